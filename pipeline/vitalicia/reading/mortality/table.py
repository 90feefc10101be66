"""A user's table, put together from its files."""

from dataclasses import replace
from pathlib import Path

from vitalicia.core.basis.mortality import MortalityTable, Rates
from vitalicia.core.contracts.policies import SEX_NAMES, SEXES, Sex
from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.reading.mortality.generations import grid_rates, improved_rates, static_rates
from vitalicia.reading.mortality.probabilities import probabilities
from vitalicia.reading.mortality.series import Contents, Notes, Series
from vitalicia.reading.mortality.sheet import read_sheets
from vitalicia.reading.mortality.xtbml import is_xml, read_xtbml
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common
from vitalicia.saying.messages import tables as said
from vitalicia.saying.wording import Description, Message
from vitalicia.settings.fields import changed, refuse_idle
from vitalicia.settings.mortality import TableFile, TableFiles, TableSettings

_WHOSE = {"M": said.MEN(), "F": said.WOMEN()}


@frozen
class TableReading:
    table: MortalityTable
    files: list[Path]
    description: Description
    warnings: list[Message]


@frozen
class _RatesOfOneSex:
    """One sex's share of a file."""

    file: TableFile
    series: Series
    factors: Series | None  # those that stand beside the rates


def read_own_table(settings: TableSettings) -> TableReading:
    """The table is named after its files."""
    reader = _Reader()
    sources = reader.rates(settings)
    scales = reader.scales(settings.improvement) if settings.improvement else None
    rates, by_sex, used = {}, {}, set[str]()
    for sex, source in sources.items():
        if scales is not None and sex not in scales:
            raise InputError(
                f"The improvement scale has no {SEX_NAMES[sex]} factors. "
                "Give improvement = { male = ..., female = ... }."
            )
        notes = Notes({"from": source.series.place}, reader.warnings, used)
        rates[sex] = _rates(source, scales[sex] if scales else None, settings, notes)
        if (select := source.series.select) is not None:
            rates[sex], notes.description["select_years"] = replace(rates[sex], select=select), len(select)
        by_sex[SEX_NAMES[sex]] = {"ages": [rates[sex].ages[0], rates[sex].ages[-1]], **notes.description}
    files = list(dict.fromkeys(reader.files))
    origin = " + ".join(path.name for path in files)
    for key, idle in (("close", said.IDLE_CLOSE), ("holes", said.IDLE_HOLES)):
        if key in changed(settings) and key not in used:
            reader.warnings.append(idle(place=files[0].name))
    table = MortalityTable(origin, rates, origin)
    return TableReading(table, files, {"files": reader.descriptions, **by_sex}, list(dict.fromkeys(reader.warnings)))


def _rates(source: _RatesOfOneSex, scale: _RatesOfOneSex | None, settings: TableSettings, notes: Notes) -> Rates:
    series = source.series
    if series.holds_survivors():
        refuse_idle(source.file, "rates", because=f"{series.place} holds survivors")
        series = replace(series.from_first_survivor(), rates="probability")
    elif source.file.rates:
        series = replace(series, rates=source.file.rates)
    if scale and source.factors:
        raise InputError(f"{series.place} has its own improvement factors. Remove improvement, or ignore that column.")
    factors = scale.series if scale else source.factors
    grid_years = series.years if len(series.values) > 1 else None
    if factors and grid_years:
        raise InputError(f"{series.place} already has rates for each year, so it takes no improvement factors.")
    if not factors and (idle := [key for key in ("base_year", "compounding") if getattr(settings, key)]):
        raise InputError(
            f"{series.place} has no improvement factors, so {' and '.join(idle)} would have no effect. "
            "Remove that, or give improvement (a file), or name the factors' column as improvement in columns."
        )
    if source.file.years and not grid_years:
        raise InputError(f"{series.place} is not a grid of ages and years, so years would have no effect. Remove it.")
    q = probabilities(series, source.file.unit, settings, notes)
    if grid_years:
        return grid_rates(series, grid_years, q, source.file.years, notes)
    if factors:
        return improved_rates(series, q, factors, scale.file.unit if scale else None, settings, notes)
    return static_rates(q)


class _Reader:
    """Reads files, and keeps what they tell about themselves."""

    def __init__(self) -> None:
        self.files: list[Path] = []
        self.descriptions: list[Description] = []
        self.warnings: list[Message] = []

    def rates(self, settings: TableSettings) -> dict[Sex, _RatesOfOneSex]:
        sources = {}
        for wanted, file in settings.files().items():
            contents = self._read(file, is_scale=False)
            for sex, label in self._assign(contents.rates, wanted, settings.sex).items():
                factors = contents.improvement.get(label) or contents.improvement.get(None)
                if contents.improvement and not factors:
                    raise InputError(f"{contents.rates[label].place} has no improvement factors, unlike the other sex.")
                sources[sex] = _RatesOfOneSex(file, contents.rates[label], factors)
        return sources

    def scales(self, settings: TableFiles) -> dict[Sex, _RatesOfOneSex]:
        sources = {}
        for wanted, file in settings.files().items():
            refuse_idle(file, "rates", "select", because="an improvement scale holds no rates of death")
            found = self._read(file, is_scale=True).improvement
            for sex, label in self._assign(found, wanted, "unisex" if None in found and not wanted else None).items():
                if file.years == "calendar" and found[label].years is None:
                    self.warnings.append(said.IDLE_YEARS(place=found[label].place))
                if "birth" in (file.years, found[label].year_kind):
                    raise InputError(f"{found[label].place}: an improvement scale must be by calendar year.")
                sources[sex] = _RatesOfOneSex(file, found[label], None)
        return sources

    def _read(self, file: TableFile, *, is_scale: bool) -> Contents:
        assert file.path is not None  # the settings see to it
        if not file.select:
            refuse_idle(file, "select_ages", because="select is not true")
        elif file.rates not in (None, "probability"):
            raise InputError(f"{file.path.name}: select = true needs probabilities of death. Give the table's q.")
        contents = (read_xtbml if is_xml(file.path) else read_sheets)(file.path, file, is_scale=is_scale)
        self.files.append(file.path)
        self.descriptions.append({"file": file.path.name, **contents.description})
        self.warnings += contents.warnings
        return contents

    def _assign(self, found: dict[Sex | None, Series], wanted: Sex | None, stated: str | None) -> dict[Sex, Sex | None]:
        """Which of a file's series each sex takes."""
        label, series = next(iter(found.items()))
        if len(found) > 1:
            if None in found:
                raise InputError(f"{found[None].place} names no sex, unlike other columns. Put it in ignore.")
            if stated:
                raise InputError(f"{series.place}: the file has both sexes, so sex would have no effect. Remove it.")
            return {sex: sex for sex in SEXES if wanted in (None, sex)}
        chosen = wanted or next((sex for sex in SEXES if SEX_NAMES[sex] == stated), None)
        if chosen and (own := label or series.titled_sex) and chosen != own:
            self.warnings.append(said.OTHER_SEX(place=series.place, own=_WHOSE[own], used=_WHOSE[chosen]))
        if stated != "unisex" and (only := chosen or label):
            return {only: label}
        if stated is None:
            only = series.titled_sex
            problem = (
                said.SEX_IN_TITLE(place=series.place, sex=_WHOSE[only]) if only else said.NO_SEX(place=series.place)
            )
            ways = [Choice(common.IF_RIGHT(), {"sex": "unisex"})]
            ways += [
                Choice(said.IF_ONE_SEX(sex=_WHOSE[sex]), {"sex": name})
                for sex, name in SEX_NAMES.items()
                if only in (None, sex)
            ]
            self.warnings.append(Doubt(problem, None, ways))
        return dict.fromkeys(SEXES, label)
