"""A run's basis and scenarios, stored in full so that any figure can be redone after the input files have gone."""

import json
from collections.abc import Collection, Sequence
from dataclasses import asdict, replace
from typing import Any, Literal

import numpy as np
import polars as pl

from vitalicia.core.basis.accounting import Accounting, required_tables
from vitalicia.core.basis.assumptions import Basis, Expenses, MortalityBasis, Segment
from vitalicia.core.basis.lapse import Lapse
from vitalicia.core.basis.mortality import MortalityTable, Rates
from vitalicia.core.basis.scenarios import Band, FactorGrid, Preset, Scenario
from vitalicia.core.contracts.policies import OLDEST_AGE, SEXES
from vitalicia.core.interest.curve import Curve
from vitalicia.errors import InputError, suggestion
from vitalicia.storing.manifest import to_json
from vitalicia.storing.run import StoredRun

# A definition names these only where it uses them.
_WHERE_USED = (
    "mortality_path",
    "preset",
    "fade",
    "mortality_trend",
    "tables",
    "salary_growth_add",
    "death_cover_factor",
    "twist",
    "spread_shift",
    "equity_shift",
    "property_shift",
    "segments",
)


def write_basis(run: StoredRun, basis: Basis, basic_curve: Curve, tables_used: Collection[str]) -> None:
    mortality = basis.mortality
    used = {
        *tables_used,
        *required_tables(basis),
        *mortality.by_product.values(),
        *(each.table for each in basis.segments.values() if each.table),
    }
    tables = {name: mortality.tables[name] for name in sorted(used)}
    row = {
        "as_of": basis.as_of,
        "age_basis": mortality.age_basis,
        "table_by_product": to_json(dict(mortality.by_product)),
        "table_sources": to_json({name: table.source for name, table in tables.items()}),
        "expenses": to_json(asdict(basis.expenses)),
        "accounting": basis.accounting and to_json(asdict(basis.accounting)),
        **({"lapse": to_json(asdict(basis.lapse))} if basis.lapse.rates else {}),
    }
    run.write("basis", pl.DataFrame([row]))
    if segments := [(name, at, to_json(asdict(each))) for at, (name, each) in enumerate(basis.segments.items())]:
        run.write("segments", pl.DataFrame(segments, ["segment_name", "position", "definition"], orient="row"))
    curves = [
        pl.DataFrame({"curve": name, "maturity": curve.maturities, "rate": curve.rates, "shift": curve.shift})
        for name, curve in (("valuation", basis.curve), ("basic", basic_curve))
    ]
    run.write("curves", pl.concat(curves))
    rates = [_rate_rows(name, sex, rates) for name, table in tables.items() for sex, rates in table.rates.items()]
    run.write("mortality_rates", pl.concat(rates))
    if select := [(name, *each) for name in tables if tables[name].select_years for each in tables[name].rates.items()]:
        run.write("select_factors", pl.concat(_select_rows(*each) for each in select))


def stored_basis(run: StoredRun) -> Basis:
    row, rates = run.table("basis").row(0, named=True), run.table("mortality_rates")
    tables, select = {}, run.table("select_factors")
    for name, source in json.loads(row["table_sources"]).items():
        by_sex = rates.filter(table=name).partition_by("sex", as_dict=True)
        of_sex = {sex: _rates(rows, select.filter(table=name, sex=sex)["factor"]) for (sex,), rows in by_sex.items()}
        tables[name] = MortalityTable(name, of_sex, source)
    mortality = MortalityBasis(tables, json.loads(row["table_by_product"]), row["age_basis"])
    expenses = Expenses(**json.loads(row["expenses"]))
    accounting = row["accounting"] and Accounting.restored(json.loads(row["accounting"]))
    segments = {name: _segment(json.loads(definition)) for name, _, definition in run.table("segments").rows()}
    return Basis(
        run.valuation_date,
        row["as_of"],
        mortality,
        stored_curve(run),
        expenses,
        lapse=_lapse(json.loads(row["lapse"] or "{}")),
        accounting=accounting,
        segments=segments,
    )


def _lapse(fields: dict[str, Any]) -> Lapse:
    fields |= {name: tuple(value) for name, value in fields.items() if isinstance(value, list)}
    return Lapse(**fields)


def _segment(fields: dict[str, Any]) -> Segment:
    fields["lapse"] = fields.get("lapse") and _lapse(fields["lapse"])
    fields["expenses"] = fields["expenses"] and Expenses(**fields["expenses"])
    fields["accounting"] = fields["accounting"] and Accounting.restored(fields["accounting"])
    return Segment(**fields)


def stored_curve(run: StoredRun, which: Literal["valuation", "basic"] = "valuation") -> Curve:
    """The basic curve is the one without volatility adjustment."""
    rows = run.table("curves").filter(curve=which)
    return Curve.from_spots(rows["maturity"], rows["rate"]).shifted(rows["shift"][0])


def write_scenarios(run: StoredRun, scenarios: Sequence[Scenario]) -> None:
    """The tables that they name are the basis's, and go with it."""
    rows = [(scenario.name, position, to_json(_definition(scenario))) for position, scenario in enumerate(scenarios)]
    if grids := [_factor_rows(each.name, each.mortality_path) for each in scenarios if each.mortality_path]:
        run.write("scenario_factors", pl.concat(grids))
    run.write("scenarios", pl.DataFrame(rows, ["scenario", "position", "definition"], orient="row"))


def stored_scenarios(run: StoredRun) -> list[Scenario]:
    return [_scenario(json.loads(text), run) for text in run.table("scenarios")["definition"]]


def stored_scenario(run: StoredRun, name: str) -> Scenario:
    scenarios = {scenario.name: scenario for scenario in stored_scenarios(run)}
    if name not in scenarios:
        hint = suggestion(name, scenarios) or f" It has {', '.join(scenarios)}."
        raise InputError(f"Run {run.id} has no scenario '{name}'.{hint}")
    return scenarios[name]


def _rate_rows(table: str, sex: str, rates: Rates) -> pl.DataFrame:
    year, age = np.indices(rates.q.shape).reshape(2, -1)
    columns = {"year": rates.first_year + year, "age": rates.first_age + age, "improvement": rates.improvement[age]}
    return pl.DataFrame({"table": table, "sex": sex, **columns, "q": pl.Series(rates.q.ravel(), nan_to_null=True)})


def _select_rows(table: str, sex: str, rates: Rates) -> pl.DataFrame:
    duration, age = np.indices(rates.select.shape).reshape(2, -1)
    return pl.DataFrame({"table": table, "sex": sex, "duration": duration, "age": age, "factor": rates.select.ravel()})


def _rates(rows: pl.DataFrame, factors: pl.Series) -> Rates:
    q = rows["q"].to_numpy().reshape(rows["year"].n_unique(), -1)
    improvement, select = rows["improvement"].to_numpy()[: q.shape[1]], factors.to_numpy().reshape(-1, OLDEST_AGE + 1)
    return Rates(rows["age"][0], rows["year"][0], q, improvement, select=select)


def _definition(scenario: Scenario) -> dict[str, Any]:
    fields = asdict(replace(scenario, mortality_path=None, tables=()), dict_factory=_without_timeless_years)
    fields["mortality_path"] = scenario.mortality_path and scenario.mortality_path.shape
    fields = {name: value for name, value in fields.items() if not (name.startswith("lapse_") and value == 1)}
    fields["tables"] = {product: table.name for product, table in scenario.tables}
    return {name: value for name, value in fields.items() if name not in _WHERE_USED or value}


def _without_timeless_years(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if "ages" in fields and fields["years"] is None:
        del fields["years"]
    if "maturities" in fields and not fields["twist"]:
        del fields["twist"]
    return fields


def _factor_rows(scenario: str, grid: FactorGrid) -> pl.DataFrame:
    sex, age, year = np.indices(grid.shape).reshape(3, -1)
    sexes = pl.Series(SEXES if grid.shape[0] > 1 else [None], dtype=pl.String).gather(sex)
    columns = {"sex": sexes, "age": grid.first_age + age, "year": year + 1, "factor": grid.given().ravel()}
    return pl.DataFrame({"scenario": scenario, **columns})


def _scenario(fields: dict[str, Any], run: StoredRun) -> Scenario:
    for shock in ("mortality_factor", "mortality_add", "death_cover_factor"):
        if isinstance(fields.get(shock), list):
            fields[shock] = _bands(fields[shock])
    for curve in ("curve", "basic_curve"):
        fields[curve] = fields.get(curve) and Curve(**fields[curve])
    for pairs in ("twist", "spread_shift"):
        if isinstance(fields.get(pairs), list):
            fields[pairs] = tuple(map(tuple, fields[pairs]))
    if preset := fields.get("preset"):
        fields["preset"] = Preset(preset["name"], _bands(preset["bands"]))
    if shape := fields.get("mortality_path"):
        rows = run.table("scenario_factors").filter(scenario=fields["name"])
        fields["mortality_path"] = FactorGrid.of(rows["factor"].to_numpy().reshape(shape), rows["age"][0])
    if names := fields.get("tables"):
        tables = stored_basis(run).mortality.tables
        fields["tables"] = tuple((product, tables[name]) for product, name in names.items())
    fields["segments"] = tuple(fields.get("segments", ()))
    return Scenario(**fields)


def _bands(stored: list[dict[str, Any]]) -> tuple[Band, ...]:
    return tuple(
        Band(band["value"], band["sex"], tuple(band["ages"]), tuple(band["years"]) if "years" in band else None)
        for band in stored
    )
