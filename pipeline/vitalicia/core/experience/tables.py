"""A study's tables, from its sums."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from vitalicia.core.basis.scenarios import Band, Scenario
from vitalicia.core.contracts.policies import SEXES, Sex
from vitalicia.core.contracts.products import BUSINESSES, Business
from vitalicia.core.experience.design import SCENARIO, Design
from vitalicia.core.experience.exposure import SUMS
from vitalicia.core.experience.fit import fit_of
from vitalicia.core.experience.ratios import FIGURES, figures_of, is_conclusive, scenario_factor
from vitalicia.core.experience.sums import Sums
from vitalicia.core.numerics.arrays import Floats

DIMENSIONS = ("all", "sex", "year", "age", "amount", "product", "life")  # and then the kept columns
_SUMMARY = {"dimension": pl.String, "value": pl.String, **dict.fromkeys((*SUMS, *FIGURES), pl.Float64)}


@dataclass(frozen=True, eq=False)
class Tables:
    """Each is named as its view is. Where both kinds of business are observed, only `by_business` goes by amount."""

    experience: pl.DataFrame
    experience_summary: pl.DataFrame
    experience_deviations: pl.DataFrame
    experience_fit: pl.DataFrame
    experience_study: pl.DataFrame
    by_business: Mapping[Business, "Tables"] = field(default_factory=dict, kw_only=True)  # those that are observed

    @property
    def is_mixed(self) -> bool:
        return len(self.by_business) > 1

    @property
    def factors(self) -> dict[Sex, float]:
        """Both are None in a mixed study, where each of `by_business` has its own."""
        return {"M": self.experience_study["factor_male"].item(), "F": self.experience_study["factor_female"].item()}

    @property
    def scenario(self) -> Scenario:
        return self.scenario_for(())

    def scenario_for(self, valued: Collection[Business]) -> Scenario:
        """A kind of business that is valued and not observed keeps its table."""
        if len({*valued, *self.by_business}) < len(BUSINESSES):
            return Scenario(SCENARIO, _bands(self))
        survival, death_cover = (_bands(self.by_business.get(business)) for business in BUSINESSES)
        return Scenario(SCENARIO, survival, death_cover_factor=death_cover)


def _bands(study: Tables | None) -> tuple[Band, ...]:
    return tuple(Band(study.factors[sex] if study else 1.0, sex) for sex in SEXES)


def tables_of(sums: Mapping[Business | None, Sums], design: Design) -> Tables:
    """`sums` has the whole book's under None."""
    whole, observed = _tables(sums[None], design), [each for each in BUSINESSES if sums[each].lives]
    if len(observed) < len(BUSINESSES):
        return replace(whole, by_business=dict.fromkeys(observed, whole))
    by_amount, dimension = pl.selectors.ends_with("_amount"), pl.col("dimension")
    summary = whole.experience_summary.filter(dimension != "amount")
    return Tables(
        _emptied(whole.experience, by_amount),
        summary.with_columns(
            pl.when(dimension == "product").then(by_amount).name.keep(), position=pl.int_range(pl.len(), dtype=pl.Int32)
        ),
        _emptied(whole.experience_deviations, by_amount),
        _emptied(whole.experience_fit, by_amount),
        _emptied(whole.experience_study, pl.col("factor_male", "factor_female")),
        by_business={each: _tables(sums[each], design) for each in observed},
    )


def _emptied(frame: pl.DataFrame, columns: pl.Expr) -> pl.DataFrame:
    return frame.with_columns(pl.when(False).then(columns).name.keep())


def _tables(sums: Sums, design: Design) -> Tables:
    rows = []
    for dimension, value, each in _groups(sums, design):
        if each[0] or dimension == "all":
            named = dict(zip(SUMS, each.tolist(), strict=True))
            rows.append({"dimension": dimension, "value": value, **named, **figures_of(named)})
    summary = pl.DataFrame(rows, _SUMMARY).with_columns(position=pl.int_range(pl.len(), dtype=pl.Int32))
    own = " + ".join(name for name, number in design.table_numbers.items() if number in sums.tables)
    frames = (_cells(sums.cells[0], design), summary, *fit_of(sums.cells, own, design))
    cells, summary, deviations, fit = (frame.cast({"deaths": pl.Int64}) for frame in frames)
    return Tables(cells, summary, deviations, fit, _study(summary, own, sums, design))


def _cells(cells: Floats, design: Design) -> pl.DataFrame:
    sex, age, year = np.nonzero(cells[..., 0])
    keys = {"sex": pl.Series(SEXES).gather(sex), "age": age, "year": year + design.years[0]}
    frame = pl.DataFrame(keys | dict(zip(SUMS, cells[sex, age, year].T, strict=True)))
    return frame.cast({"age": pl.Int32, "year": pl.Int32})


def _groups(sums: Sums, design: Design) -> Iterator[tuple[str, str | None, Floats]]:
    cells, width = sums.cells[0], design.age_band
    yield "all", "all", cells.sum(axis=(0, 1, 2))
    for sex, each in zip(SEXES, cells.sum(axis=(1, 2)), strict=True):
        yield "sex", sex, each
    for year, each in zip(design.years, cells.sum(axis=(0, 1)), strict=True):
        yield "year", str(year), each
    by_age = cells.sum(axis=(0, 2))
    for age in range(0, len(by_age), width):
        yield "age", f"{age}-{age + width - 1}" if width > 1 else str(age), by_age[age : age + width].sum(axis=0)
    for dimension, groups in sums.groups.items():
        values = sorted(groups or {}, key=lambda value: (value is None, value))
        for value in design.amount_labels if dimension == "amount" else values:
            if groups and value in groups:
                yield dimension, value, groups[value]


def _study(summary: pl.DataFrame, own: str, sums: Sums, design: Design) -> pl.DataFrame:
    by_sex = summary.filter(dimension="sex").select("value", "deaths", "factor_amount")
    factors = {sex: scenario_factor(deaths, factor) for sex, deaths, factor in by_sex.rows()}
    row = {
        "start_date": design.start,
        "end_date": design.end,
        "mortality_table": own,
        "lives": sums.lives,
        "is_conclusive": is_conclusive(summary.row(0, named=True)),
        "factor_male": factors.get("M", 1.0),
        "factor_female": factors.get("F", 1.0),
        "exposure_left_out": float(sums.left_out[0]),
        "deaths_left_out": int(sums.left_out[1]),
    }
    return pl.DataFrame([row])
