"""The spread, equity, property and concentration charges of some holdings.

The holdings are a frame of `bond_id`, `kind`, `issuer`, `issuer_kind`, `step` (null if unrated), `value` and
`duration`, which is the modified one at the bond's own spread.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.solvency.capital import aggregated
from vitalicia.core.solvency.company_rules import WORST_STEP
from vitalicia.core.solvency.rules import RegimeRules

_MODULES = {"cash": None, "equity": "equity_type_1", "fund": "equity_type_2", "property": "property"}
_ROUNDING = 1e-9  # a duration or a mean step this near an edge is on it
_KIND, _STEP = pl.col("kind"), pl.col("step")
IS_DEBT = ~_KIND.is_in(list(_MODULES))
IS_EXEMPT = (IS_DEBT & (pl.col("issuer_kind") == "government")) | (_KIND == "cash")
_IS_COVERED = (IS_DEBT & (pl.col("issuer_kind") == "covered") & (_STEP <= 1)).fill_null(False)


@dataclass(frozen=True)
class MarketCharges:
    holdings: pl.DataFrame  # as given, with `module`, `factor` and `charge`
    issuers: pl.DataFrame
    modules: dict[str, float]


def market_charges(holdings: pl.DataFrame, rules: RegimeRules) -> MarketCharges:
    """A short position offsets the others of its module, but no module is a gain."""
    shocks = {name: rules[name] + rules["symmetric_adjustment"] for name in ("equity_type_1", "equity_type_2")}
    shocks["property"] = rules["property"]
    rows = holdings.with_columns(module=_KIND.replace_strict(_MODULES, default="spread", return_dtype=pl.String))
    rows = rows.with_columns(
        factor=pl.col("module").replace_strict(shocks, default=pl.lit(pl.Series(spread_factors(holdings, rules))))
    ).with_columns(charge=pl.col("value") * pl.col("factor"))
    total = {name: max(0.0, rows.filter(module=name)["charge"].to_numpy().sum()) for name in ("spread", *shocks)}
    types = {name: total.pop(name) for name in ("equity_type_1", "equity_type_2")}
    issuers = concentrations(holdings, rules)
    total |= {"equity": aggregated(types, rules), "concentration": np.sqrt((issuers["charge"].to_numpy() ** 2).sum())}
    return MarketCharges(rows, issuers, {name: float(amount) for name, amount in (types | total).items()})


def spread_factors(holdings: pl.DataFrame, rules: RegimeRules) -> Floats:
    """min(1, a + b · (d − the band's start)). Bands are closed on the right."""
    has_own_table = _IS_COVERED | (pl.col("issuer_kind") == "other_government")
    rated = pl.format("{}_{}", pl.when(has_own_table).then("issuer_kind").otherwise(pl.lit("corporate")), _STEP)
    tables = holdings.select(table=pl.when(IS_DEBT & ~IS_EXEMPT).then(rated.fill_null("unrated"))).with_row_index()
    durations = np.maximum(holdings["duration"].fill_null(0.0).to_numpy(), rules["spread_least_duration"])
    factors = np.zeros(holdings.height)
    for table, rows in tables.drop_nulls().group_by("table").agg("index").iter_rows():
        a, b = (rules.parameters[f"spread_{letter}_{table}"].value for letter in "ab")
        assert isinstance(a, Mapping) and isinstance(b, Mapping)
        bands = np.array([list(a), list(a.values()), list(b.values())])
        start, at_start, slope = bands[:, np.searchsorted(bands[0], durations[rows] - _ROUNDING) - 1]
        factors[rows] = np.minimum(1.0, at_start + slope * (durations[rows] - start))
    return factors


def single_names(holdings: pl.DataFrame) -> pl.DataFrame:
    """With each one's `exposure`, null if it is exempt, and `name`: its issuer, whatever its capitals and spaces."""
    apart = pl.when(_KIND == "property").then(_KIND).when(_IS_COVERED).then("issuer_kind").otherwise(pl.lit("issuer"))
    return holdings.with_columns(
        exposure=pl.when(~IS_EXEMPT).then(apart),
        name=pl.col("issuer").str.to_lowercase().str.extract_all(r"\S+").list.join(" "),
    )


def concentrations(holdings: pl.DataFrame, rules: RegimeRules) -> pl.DataFrame:
    """A row for each single name. Its charge is g · max(0, its value − CT · all holdings but cash)."""
    assets = max(0.0, holdings.filter(_KIND != "cash")["value"].to_numpy().sum())
    rows = single_names(holdings).drop_nulls("exposure")
    keys = rows.select(pl.format("{} {}", "exposure", "name").rank("dense")).to_series().to_numpy()
    _, first, name = np.unique(keys, return_index=True, return_inverse=True)
    values, steps = rows["value"].to_numpy(), rows["step"].fill_null(rules["concentration_unrated_step"]).to_numpy()
    held = np.maximum(values, 0.0)  # a short position has no say in the step
    mean = np.bincount(name, held * steps) / np.maximum(np.bincount(name, held), np.finfo(float).tiny)
    names = rows[first].select(
        "issuer",
        "exposure",
        "name",
        value=pl.Series(np.bincount(name, values), dtype=pl.Float64),
        step=pl.Series(np.ceil(mean - _ROUNDING).astype(np.int64)),
    )

    def by_class(parameter: str, *apart: str) -> pl.Expr:
        known = {
            each: rules[f"concentration_{parameter}_{each}"] for each in (*map(str, range(WORST_STEP + 1)), *apart)
        }
        its_class = pl.when(pl.col("exposure").is_in(apart)).then("exposure").otherwise(_STEP.cast(pl.String))
        return its_class.replace_strict(known, return_dtype=pl.Float64)

    return names.with_columns(
        threshold=by_class("threshold", "covered", "property") * assets, factor=by_class("factor", "property")
    ).with_columns(
        step=pl.when(pl.col("exposure") != "property").then(_STEP),
        charge=pl.col("factor") * (pl.col("value") - pl.col("threshold")).clip(0.0),
    )
