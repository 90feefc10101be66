"""A population's deaths and exposures: Spain's, a table of one's own, or the Human Mortality Database's pair."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from vitalicia.core.checks.rules import Rule
from vitalicia.core.contracts.policies import OLDEST_AGE, SEXES
from vitalicia.core.longevity.design import SPAIN
from vitalicia.core.longevity.population import Counts, Population
from vitalicia.errors import InputError
from vitalicia.reading.tabular.table import TypedTable, read_table
from vitalicia.reading.values.fields import Field
from vitalicia.saying.messages import longevity as said
from vitalicia.saying.wording import Description, Message
from vitalicia.settings.longevity import PopulationFiles

_OLDEST_SOUND = 95  # above it, the INE's rates come from a model
_NO_FIGURE = r"\.{1,3}|:"  # as the Human Mortality Database, the INE and Eurostat write it
_YEAR = Field("year", "number", ("calendar year", "period"), ("año", "anio", "periodo", "ejercicio"), required=True)
_AGE = Field("age", "text", ("x",), ("edad",), required=True)
_LONG = (
    _YEAR,
    _AGE,
    Field("sex", "sex", ("gender",), ("sexo", "género"), required=True),
    Field(
        "deaths", "amount", ("dx", "dxt"), ("defunciones", "fallecimientos", "fallecidos", "muertes"), empty=_NO_FIGURE
    ),
    Field(
        "rate",
        "number",
        ("mx", "mxt", "central rate", "death rate", "mortality rate"),
        ("tasa", "tasa central", "tasa de mortalidad"),
        instead_of="deaths",
        empty=_NO_FIGURE,
    ),
    Field("exposure", "amount", ("exposures", "ext", "person years"), ("exposición", "expuestos"), empty=_NO_FIGURE),
)
_BY_SEX = (
    _YEAR,
    _AGE,
    Field("male", "amount", ("males", "men"), ("hombres", "varones"), empty=_NO_FIGURE),
    Field("female", "amount", ("females", "women"), ("mujeres",), empty=_NO_FIGURE),
    Field("total", "amount", ("both",), ("ambos sexos",), empty=_NO_FIGURE, unreadable="empty"),
)
_WHOLE_AGE = r"^(\d{1,3})(?:[.,]0+)?(?: años?)?$"
_OPEN_AGE = r"(?i)^\d{1,3} ?(\+|and over|or more|y más( años)?|años y más)$"
_HMD_TITLE = re.compile(
    r"(?P<place>[^\n]*?),\s*(?P<holds>[^,(\n]+?)\s*\((?P<kind>period|cohort|1-year|abridged)[^)]*\)"
)
_HMD_HOLDS = {"deaths": "Deaths", "exposure": "Exposure to risk"}
_HMD_PAIR = 'population = { deaths = "Deaths_1x1.txt", exposures = "Exposures_1x1.txt" }'


class PopulationReading(NamedTuple):
    population: Population
    description: Description
    warnings: list[Message]


def read_population(files: PopulationFiles, frame: pl.DataFrame | None = None) -> PopulationReading:
    """A `frame` is read in place of the files. Holes are kept, since they matter only where the fit reaches."""
    if (source := files.path if frame is None else frame) is not None:
        table = _long_table(source, files)
        if "rate" in table.frame.columns:
            table = _with_deaths(table)
        rows = _checked(table, ["deaths", "exposure"], ["sex"])
        return PopulationReading(_gridded(str(table.name), rows), table.description, table.warnings)
    if files.deaths and files.exposures:
        return _read_pair(files.deaths, files.exposures, files)
    return PopulationReading(_spain(), {"bundled": SPAIN}, [])


@cache
def _spain() -> Population:
    rows = pl.read_csv((Path(__file__).parents[1] / "bundled" / "populations" / f"{SPAIN}.csv").read_bytes())
    return replace(_gridded(SPAIN, rows.filter(pl.col("age") <= _OLDEST_SOUND)), source=str(said.INE()))


def _long_table(source: Path | pl.DataFrame, files: PopulationFiles) -> TypedTable:
    try:
        table = read_table(source, _LONG, files)
    except InputError as error:
        if isinstance(source, Path) and source.is_file() and _is_half_of_a_pair(source):
            raise InputError(
                f"{source} is one of the Human Mortality Database's files. Give both: {_HMD_PAIR}."
            ) from None
        raise error
    for name in ("deaths", "exposure"):
        if {name, "rate" if name == "deaths" else name}.isdisjoint(table.frame.columns):
            raise InputError(
                f"{table.name} has no column of {name}. It needs year, age, sex, deaths (or rate) and exposure. "
                f'If it has another header, give population = {{ path = "…", columns = {{ {name} = "…" }} }}.'
            )
    return table


def _with_deaths(table: TypedTable) -> TypedTable:
    """From central rates. Only among the very old can one pass 1."""
    rate, age = pl.col("rate"), pl.col("age").cast(pl.String).str.extract(r"(\d{1,3})").cast(pl.Int64)
    per_mille = "is above 1; give the deaths for each year lived, and not for each hundred or thousand"
    table.refuse_bad_rows(
        [Rule("rate", rate < 0, "is negative"), Rule("rate", (rate > 1) & (age < _OLDEST_SOUND), per_mille)]
    )
    description = table.description | {"deaths": "rate times exposure"}
    return replace(table, frame=table.frame.with_columns(deaths=rate * pl.col("exposure")), description=description)


def _is_half_of_a_pair(path: Path) -> bool:
    with path.open("rb") as file:
        return _HMD_TITLE.search(file.readline(500).decode(errors="replace")) is not None


def _read_pair(deaths: Path, exposures: Path, files: PopulationFiles) -> PopulationReading:
    if deaths == exposures:
        raise InputError(f"{deaths} is given as both the deaths and the exposures. Give {_HMD_PAIR}.")
    tables = {"deaths": read_table(deaths, _BY_SEX, files), "exposure": read_table(exposures, _BY_SEX, files)}
    _require_a_pair(tables)
    halves = []
    for measure, table in tables.items():
        sexes = {name: sex for name, sex in zip(("male", "female"), SEXES, strict=True) if name in table.frame.columns}
        if not sexes:
            raise InputError(f"{table.name} has no column Male or Female. It needs Year, Age, Female and Male.")
        wide = _checked(table, list(sexes), []).rename(sexes)
        halves.append(
            wide.unpivot(list(sexes.values()), index=["year", "age"], variable_name="sex", value_name=measure)
        )
    rows = halves[0].join(halves[1], on=["year", "age", "sex"], how="full", coalesce=True)
    warnings = [warning for table in tables.values() for warning in table.warnings]
    name = " + ".join(str(table.name) for table in tables.values())
    return PopulationReading(_gridded(name, rows), {key: each.description for key, each in tables.items()}, warnings)


def _require_a_pair(tables: dict[str, TypedTable]) -> None:
    """The files of deaths, rates and population sizes all have the same columns. Only their titles differ."""
    places = set()
    for measure, table in tables.items():
        if title := _HMD_TITLE.search(table.titles):
            places.add(title["place"].strip())
            if (title["holds"], title["kind"]) != (_HMD_HOLDS[measure], "period"):
                raise InputError(
                    f"{table.name}, line 1: it holds '{title['holds']} ({title['kind']})', and is given as the "
                    f"{measure}. Give the period files of single ages and years: {_HMD_PAIR}."
                )
    if len(places) > 1:
        names = " and ".join(str(table.name) for table in tables.values())
        raise InputError(f"{names} are of different populations: {' and '.join(sorted(places))}. Give a matching pair.")


def _checked(table: TypedTable, measures: list[str], keys: list[str]) -> pl.DataFrame:
    """Without the open-ended last age, which is no single year of age."""
    year, written = pl.col("year"), pl.col("age").cast(pl.String).str.strip_chars()
    age, is_open = written.str.extract(_WHOLE_AGE).cast(pl.Int64), written.str.contains(_OPEN_AGE)
    repeated = ~pl.struct(year, age, *keys).is_first_distinct() & age.is_not_null()
    table.refuse_bad_rows(
        [
            Rule("year", ~year.is_between(1000, 3000) | (year % 1 != 0), "must be one calendar year, such as 2019"),
            Rule("age", (age.is_null() & ~is_open) | (age > OLDEST_AGE), "must be one whole age, and not a group"),
            Rule("age", repeated, "is repeated for that year; give one row for each, or choose rows with `where`"),
            *(Rule(name, pl.col(name) < 0, "is negative") for name in measures),
        ]
    )
    rows = table.frame.select(year.cast(pl.Int64), age, *(pl.col(key).cast(pl.String) for key in keys), *measures)
    if (rows := rows.drop_nulls("age")).is_empty():
        raise InputError(f"{table.name} has no row for a single year of age. Give one for each age and year.")
    return rows


def _gridded(name: str, rows: pl.DataFrame) -> Population:
    age = rows["age"].to_numpy()
    ages, (years, year) = range(age.min(), age.max() + 1), np.unique(rows["year"].to_numpy(), return_inverse=True)
    counts = {}
    for sex in SEXES:
        if (own := (rows["sex"] == sex).to_numpy()).any():
            grids = np.full((2, len(ages), len(years)), np.nan)
            grids[:, age[own] - ages.start, year[own]] = rows.select("deaths", "exposure").to_numpy()[own].T
            counts[sex] = Counts(*grids)
    return Population(name, ages, years.astype(np.int64), counts)
