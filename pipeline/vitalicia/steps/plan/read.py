"""Reads and checks a pension plan's rules, tables and members."""

from collections.abc import Collection
from dataclasses import asdict, fields, replace
from functools import partial
from pathlib import Path
from typing import cast

import polars as pl

from vitalicia.core.basis.assumptions import Basis, Expenses
from vitalicia.core.contracts.events import Census
from vitalicia.core.interest.curve import Curve
from vitalicia.core.plan.events import EVENT_COLUMNS, HAS_NEWS
from vitalicia.core.plan.member_rules import member_warnings
from vitalicia.core.plan.members import table_names
from vitalicia.core.plan.membership import IS_VALUED, members_of, with_outcomes
from vitalicia.core.plan.rules import DisabilityPension, Extract, Plan, SurvivorPension
from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.reading.mortality.basis import expectancies_at_65, read_basis
from vitalicia.reading.plan.decrements import read_decrement
from vitalicia.reading.plan.members import MemberRecords
from vitalicia.reading.records.batch import KEPT
from vitalicia.reading.records.notices import unsettled
from vitalicia.reading.records.read import read_records
from vitalicia.saying.choices import confirming
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import plan as said
from vitalicia.saying.wording import Description, Message
from vitalicia.settings.mortality import MortalitySettings, TableSource
from vitalicia.settings.plan import FundSettings, PlanSettings
from vitalicia.settings.run import RunSettings
from vitalicia.steps.inputs import Findings
from vitalicia.steps.old_extract import about_an_old_extract
from vitalicia.steps.plan.doubts import event_doubts
from vitalicia.steps.workspace import Workspace
from vitalicia.storing.plan import write_events
from vitalicia.storing.results import write_census
from vitalicia.storing.run import StoredRun
from vitalicia.work.scratch import write_whole

# Above these, a rate is likelier to be a percentage: Spain's pensions long rose by 0.25%.
_LARGEST_USUAL = {"accrual_rate": 0.09, "salary_growth": 0.15, "pension_indexation": 0.15, "deferred_indexation": 0.15}


@frozen
class PlanReading:
    plan: Plan
    fund: FundSettings | None
    basis: Basis  # the run's, with the plan's own tables
    members: Path  # those to value, as `members_of` gives them
    findings: Findings
    records: list[Path]  # the good rows of the file


def read_plan(settings: PlanSettings, run_file: RunSettings, basis: Basis, work: Workspace) -> PlanReading:
    if settings.as_of and settings.as_of > basis.valuation_date:
        raise InputError(
            f"[plan] `as_of` ({settings.as_of}) is after the valuation date ({basis.valuation_date}). Use an earlier "
            "file, or leave `as_of` out to take this one's salaries and pensions as those of the valuation date."
        )
    warnings = _about_expenses(basis.expenses, has_policies=run_file.portfolio is not None)
    for key, largest in _LARGEST_USUAL.items():
        if (rate := getattr(settings, key)) > largest:
            problem = said.HIGH_RATE(key=key, written=f"{rate:g}", rate=rate, percent=rate, meant=f"{rate / 100:g}")
            warnings.append(Doubt(problem, None, [confirming(key)]))
    plan, basis, of_tables = _plan(settings, run_file.mortality, basis)
    assert settings.members is not None  # a query is a file by now
    progress = partial(work.host.progress, "Reading members")
    kind, mapper, surveyor = MemberRecords.of(plan, basis), work.host.mapper, work.host.surveyor("plan")
    reading = read_records(
        [settings.members], kind, settings, work.scratch, mapper=mapper, progress=progress, surveyor=surveyor
    )
    work.run.write("rejects", reading.rejects, part=1)
    work.run.note(reading.reasons)

    records = pl.scan_ipc(reading.parts, glob=False, hive_partitioning=False).collect()
    (file,) = cast(list[dict[str, Description]], reading.description["files"])
    _require_leavers(settings, records, file["columns"])
    outcomes, tables = with_outcomes(records, plan, basis), table_names(plan, basis.mortality)
    write_events(
        work.run, outcomes, {name: name.removeprefix(KEPT) for name in records.columns if name.startswith(KEPT)}
    )
    members = members_of(records, plan, basis)
    write_whole(members, path := work.scratch / "valued-members.arrow")
    warnings += [*event_doubts(outcomes, plan), *of_tables.warnings, *reading.warnings]
    warnings += about_an_old_extract("plan", reading.parts, settings.as_of, basis.valuation_date)
    warnings = unsettled([*warnings, *member_warnings(members, plan, basis), *reading.settled], settings)
    counts: Description = {"valued": members.height}
    if (census := _census(outcomes, file["columns"], reading.rows_read - reading.valued, work.run)) is not None:
        counts["census"] = {"rows_read": census.rows_read, **asdict(census)}
    by_outcome = dict(outcomes["outcome"].value_counts().sort("outcome").rows())
    understood = {
        "members": {**reading.description, "has_ids": reading.has_ids, **counts},
        "by_status": dict(members["status"].value_counts().sort("status").rows()),
        **({"by_outcome": by_outcome} if by_outcome.keys() != {"in_force"} else {}),
        **({"as_of": str(settings.as_of)} if settings.as_of else {}),
        "total_pension": round(float(members["pension"].fill_null(0.0).to_numpy().sum()), 2),
        "cost_method": plan.cost_method,
        "technical_rate": plan.technical_rate,
        **dict(zip(("mortality_table", "disabled_mortality_table"), tables, strict=True)),
        **of_tables.understood,
        **expectancies_at_65(basis.mortality, tables, basis.valuation_date.year),
    }
    findings = Findings({"plan": understood}, warnings, members.height, reading.rows_read - reading.valued)
    return PlanReading(plan, settings.fund, basis, path, findings, reading.parts)


def _census(outcomes: pl.DataFrame, columns: Collection[str], rejected: int, run: StoredRun) -> Census | None:
    """Stored where the file says who is still there. Survivors count as widows."""
    if not (set(columns) & EVENT_COLUMNS.keys() or outcomes.select(HAS_NEWS.any()).item()):
        return None
    valued = outcomes.filter(IS_VALUED)
    widows = valued.filter(valued_status="survivor").height
    census = Census(valued.height - widows, widows, 0, outcomes.height - valued.height, rejected)
    write_census(run, "plan", census, gives_deaths="death_date" in columns or (outcomes["status"] == "dead").any())
    return census


def _require_leavers(settings: PlanSettings, records: pl.DataFrame, columns: Collection[str]) -> None:
    """Tonight's file may have no leaver yet, so a column for them will do."""
    has_leavers = (records["status"] == "left").any() or "exit_date" in columns
    if settings.vesting_years is not None and settings.turnover_table is None and not has_leavers:
        raise InputError(
            "[plan] vesting_years would have no effect, because nobody leaves without a turnover_table or an "
            "exit_date. Remove it."
        )


def _plan(settings: PlanSettings, mortality: MortalitySettings, basis: Basis) -> tuple[Plan, Basis, Findings]:
    """The rules, the basis with the tables that they name, and how those tables were read."""
    rules = {field.name: getattr(settings, field.name) for field in fields(Plan) if hasattr(settings, field.name)}
    rules["technical_rate"], findings = _technical_rate(settings, basis.curve), Findings()
    for name, kind in (("disability_pension", DisabilityPension), ("survivor_pension", SurvivorPension)):
        rules[name] = rules[name] and kind(**dict(rules[name]))
    for name in ("mortality_table", "disabled_mortality_table"):
        if rules[name]:
            rules[name], basis, found = _with_table(rules[name], name, mortality, basis)
            findings += found
    for name, file in (("turnover", settings.turnover_table), ("disability", settings.disability_table)):
        if file is not None:
            rules[name], table = read_decrement(file, settings.retirement_age, by_entry_age=name == "turnover")
            findings += Findings({f"{name}_table": table.description}, list(table.warnings))
    return Plan(**rules, extract=Extract(settings.as_of, settings.exit_date_means, settings.survivors)), basis, findings


def _technical_rate(settings: PlanSettings, curve: Curve) -> float | None:
    if settings.technical_rate is not None:
        return settings.technical_rate
    if len(set(curve.rates)) == 1:
        return curve.rates[0] + curve.shift
    for needs, what in ((settings.cost_method == "entry_age", 'cost_method = "entry_age"'), (settings.fund, "fund")):
        if needs:
            raise InputError(f"[plan] {what} needs a technical_rate when the run has a curve. Give technical_rate.")
    return None


def _with_table(
    source: TableSource, key: str, mortality: MortalitySettings, basis: Basis
) -> tuple[str, Basis, Findings]:
    """The table's name in the basis, which a table that comes as a file joins."""
    named = mortality.tables if isinstance(source, str) else {}
    reading = read_basis(MortalitySettings().model_copy(update={"table": source, "tables": named}))
    name = reading.basis.by_product["annuity"]
    if isinstance(source, str):
        return name, basis, Findings()
    # A policy's table never has this name, since the names of the run's own tables hold no dot.
    own_name = f"{name} (plan.{key})"
    tables = {**basis.mortality.tables, own_name: reading.basis.tables[name]}
    findings = Findings({f"{key}_file": reading.description[name]}, list(reading.warnings))
    return own_name, replace(basis, mortality=replace(basis.mortality, tables=tables)), findings


def _about_expenses(expenses: Expenses, has_policies: bool) -> list[Message]:
    given = [key for key in ("per_policy", "share_of_premiums") if getattr(expenses, key)]
    if given and not has_policies:
        raise InputError(
            f"[expenses] {given[0]} would have no effect, because it applies to policies and the run has only a plan. "
            "Remove it: a plan's expenses are given as share_of_benefits."
        )
    return [said.POLICY_EXPENSES(key=key) for key in given]
