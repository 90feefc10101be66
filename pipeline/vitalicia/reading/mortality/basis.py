"""The run's mortality tables, and which product takes which."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from vitalicia.core.basis.accounting import Accounting
from vitalicia.core.basis.assumptions import MortalityBasis
from vitalicia.core.basis.mortality import TELLING_AGE, MortalityTable
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.policies import SEX_NAMES
from vitalicia.core.contracts.products import KINDS, with_like_products
from vitalicia.core.contracts.segments import OTHER
from vitalicia.errors import InputError, suggestion
from vitalicia.frozen import frozen
from vitalicia.reading.mortality.bundled import BUNDLED, BUNDLED_LATER, bundled_table
from vitalicia.saying.messages import tables as said
from vitalicia.saying.wording import Description, Message
from vitalicia.settings.accounting import AccountingSettings
from vitalicia.settings.mortality import DEFAULT_TABLE, MortalitySettings, TableSettings, TableSource
from vitalicia.settings.scenarios import ScenarioSettings
from vitalicia.settings.segments import SegmentSettings

if TYPE_CHECKING:
    from vitalicia.reading.mortality.table import TableReading


@frozen
class BasisReading:
    basis: MortalityBasis
    files: list[Path]
    description: Description  # how each user's table was understood, by its name
    warnings: list[Message]
    scenarios: list[Scenario]  # those given, with the tables that they name
    of_segments: dict[str, str]  # the table of each that names one
    accounting: dict[str, Accounting]  # of each segment that has its own, and the run's as that of OTHER

    @property
    def named(self) -> list[str]:
        """The tables of the products and of the scenarios, and the user's own."""
        of_scenarios = [table.name for scenario in self.scenarios for _, table in scenario.tables]
        required = [table for each in self.accounting.values() for table in each.tables.values()]
        of_policies = *self.basis.by_product.values(), *self.of_segments.values()
        return list(dict.fromkeys([*of_policies, *of_scenarios, *required, *self.description]))


def read_basis(
    settings: MortalitySettings,
    scenarios: Sequence[ScenarioSettings] = (),
    segments: Sequence[SegmentSettings] = (),
    accounting: AccountingSettings | None = None,
) -> BasisReading:
    library = _Library()
    for name, source in settings.tables.items():
        library.define(name, source)
    default = library.key(settings.table) if settings.table is not None else None
    by_product, named = {}, with_like_products(settings.products)
    for product, kind in KINDS.items():
        if product in named:
            by_product[product] = library.key(named[product])
        elif default or kind.has_default_table:
            by_product[product] = default or DEFAULT_TABLE
    with_tables = [_with_tables(scenario, library) for scenario in scenarios]
    of_segments = {each.name: _table_of(each.name, each.table, library) for each in segments if each.table is not None}
    given = {OTHER: accounting, **{each.name: each.accounting for each in segments}}
    rules = {name: each.accounting(library.key) for name, each in given.items() if each}
    readings = library.readings.values()
    return BasisReading(
        MortalityBasis(library.tables, by_product, settings.age_basis),
        list(dict.fromkeys(path for reading in readings for path in reading.files)),
        {name: reading.description for name, reading in library.readings.items()},
        list(dict.fromkeys(warning for reading in readings for warning in reading.warnings)),
        with_tables,
        of_segments,
        rules,
    )


class _Library:
    """The tables that a run can name: the bundled ones, and its own."""

    def __init__(self) -> None:
        self.tables: dict[str, MortalityTable] = {name: bundled_table(name) for name in BUNDLED}
        self.readings: dict[str, TableReading] = {}
        self._named: set[str] = set()  # bundled tables that are in use, or that have given up their name
        self._unnamed: list[tuple[Path | TableSettings, str]] = []

    def define(self, name: str, source: TableSource) -> None:
        self._make_room(name, source)
        if self._find(name):
            raise InputError(f"[mortality.tables]: there is already a table called {name}. Choose another name.")
        if isinstance(source, str):
            self.tables[name] = self.tables[self.key(source)]
        else:
            self._add(name, _read(source))

    def key(self, source: TableSource) -> str:
        """The name of that table, which is read if it is a file."""
        if isinstance(source, str):
            if name := self._find(source):
                self._named.add(name)
                return name
            hint = suggestion(source, self.tables) or " `vitalicia tables` lists the bundled ones."
            raise InputError(f"No mortality table is called '{source}'.{hint}")
        for earlier, name in self._unnamed:
            if earlier == source:
                return name
        reading = _read(source)
        name = reading.table.name
        self._make_room(name, source)
        if name in self.tables:
            name = f"{name} ({len(self._unnamed) + 1})"
        self._unnamed.append((source, name))
        self._add(name, reading)
        return name

    def _make_room(self, name: str, source: TableSource) -> None:
        known = self._find(name)
        is_itself = isinstance(source, str) and self._find(source) == known
        if known in BUNDLED_LATER and known not in self._named and not is_itself:
            self._named.add(known)
            del self.tables[known]

    def _find(self, name: str) -> str | None:
        return next((known for known in self.tables if known.casefold() == name.strip().casefold()), None)

    def _add(self, name: str, reading: "TableReading") -> None:
        self.tables[name] = replace(reading.table, name=name)
        self.readings[name] = reading


def surviving_to(age: int, reading: BasisReading) -> BasisReading:
    """With no deaths below that age, in the tables that lack the youngest ages."""
    own = reading.basis.tables
    tables = {name: table.surviving_to(age) for name, table in own.items()}
    scenarios = [
        replace(each, tables=tuple((product, tables[table.name]) for product, table in each.tables))
        for each in reading.scenarios
    ]
    first_ages = {
        name: own[name].rates[sex].first_age
        for name in reading.named
        for sex, rates in tables[name].rates.items()
        if rates.assumed_below
    }
    # A scenario's table also serves lives that their own table lets in at any age.
    of_scenarios = {table.name for each in scenarios for _, table in each.tables}
    warnings = [
        said.RATES_SET_ASIDE(table=name, first=first, age=age)
        for name, first in first_ages.items()
        if first < age or name in of_scenarios
    ]
    found = [*reading.warnings, *(warnings if first_ages else [said.IDLE_ALIVE(age=age)])]
    return replace(reading, basis=replace(reading.basis, tables=tables), scenarios=scenarios, warnings=found)


def expectancies_at_65(basis: MortalityBasis, names: Sequence[str], year: int) -> Description:
    """For `check`, where a misread table shows at a glance."""
    by_table = {
        name: {
            SEX_NAMES[sex]: round(years, 2)
            for sex, years in basis.tables[name].life_expectancy_at(TELLING_AGE, year).items()
        }
        for name in names
    }
    return {"life_expectancy_at_65": by_table}


def _with_tables(scenario: ScenarioSettings, library: _Library) -> Scenario:
    try:
        return scenario.scenario(lambda source: library.tables[library.key(source)])
    except InputError as error:
        raise type(error)(f"Scenario '{scenario.name}': {error}") from None


def _table_of(segment: str, source: TableSource, library: _Library) -> str:
    try:
        return library.key(source)
    except InputError as error:
        raise type(error)(f"Segment '{segment}': {error}") from None


def _read(source: Path | TableSettings) -> "TableReading":
    from vitalicia.reading.mortality.table import read_own_table  # a run on bundled tables needs none of the readers

    return read_own_table(TableSettings(path=source) if isinstance(source, Path) else source)
