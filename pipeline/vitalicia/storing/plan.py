"""A run's pension plan and its members, stored in full so that they can be valued again without the input files."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import date

import numpy as np
import polars as pl

from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.policies import with_defaults
from vitalicia.core.plan.events import HAS_NEWS, RECORD_COLUMNS
from vitalicia.core.plan.members import MEMBER_COLUMNS
from vitalicia.core.plan.membership import IS_VALUED
from vitalicia.core.plan.rules import Decrement, DisabilityPension, Extract, Plan, SurvivorPension
from vitalicia.core.plan.valuation import Members, MemberValues
from vitalicia.storing.manifest import to_json
from vitalicia.storing.run import StoredRun
from vitalicia.storing.tables import TABLES


def write_plan(run: StoredRun, plan: Plan) -> None:
    rules = asdict(plan)
    plain = {name: value for name, value in rules.items() if not isinstance(value, dict)}
    run.write("plan_rules", pl.DataFrame([plain | {"as_of": plan.extract.as_of, "rules": to_json(rules)}]))


def stored_plan(run: StoredRun) -> Plan | None:
    """None where the run has no plan."""
    if not run.files("plan_rules"):
        return None
    rules = json.loads(run.table("plan_rules")["rules"].item())
    for name in ("turnover", "disability"):
        rates = rules[name]
        rules[name] = Decrement(tuple(rates["entry_ages"]), tuple(rates["first_ages"]), tuple(map(tuple, rates["q"])))
    for name, kind in (("disability_pension", DisabilityPension), ("survivor_pension", SurvivorPension)):
        rules[name] = rules[name] and kind(**rules[name])
    extract = rules.get("extract", {})
    rules["extract"] = Extract(**extract | {"as_of": extract.get("as_of") and date.fromisoformat(extract["as_of"])})
    return Plan(**{"weights_final_salary": False, "indexed": False} | rules)


def write_events(run: StoredRun, outcomes: pl.DataFrame, kept: Mapping[str, str]) -> None:
    """The records of which `members` does not say all. `kept` has the stored name of each of the user's columns."""
    rows = outcomes.filter(HAS_NEWS | (pl.col("outcome") != "in_force")).with_columns(is_valued=IS_VALUED)
    if rows.height:
        own = {name.casefold() for name in TABLES["member_events"]}
        kept = {column: name for column, name in kept.items() if name.casefold() not in own}
        rows = rows.select(*TABLES["member_events"], *kept).rename(dict(kept))
        run.write("member_events", rows, extra=tuple(kept.values()))


def stored_records(run: StoredRun) -> pl.DataFrame:
    """The good rows of the member file, as they were understood."""
    run.require_detail()
    events = run.scan("member_events").select(*RECORD_COLUMNS).collect()
    others = (
        run.scan("members").select(*MEMBER_COLUMNS).collect().join(events, "member_id", "anti", maintain_order="left")
    )
    return with_defaults(pl.concat([others, events], how="diagonal"), RECORD_COLUMNS)


def member_rows(book: Members, values: MemberValues, scenarios: Sequence[Scenario]) -> pl.DataFrame:
    """Those of `plan_members`, under the plan's cost method."""
    names, ids, provision = pl.Series([each.name for each in scenarios]), book.rows["member_id"], pl.col("provision")
    return pl.DataFrame(
        {
            "member_id": ids.gather(np.tile(np.arange(len(ids), dtype=np.uint32), len(names))),
            "scenario": names.gather(np.repeat(np.arange(len(names), dtype=np.uint32), len(ids))),
            "pv_benefits": values.pv_benefits.ravel(),
            "provision": values.provision[book.plan.cost_method].ravel(),
            "normal_cost": values.normal_cost[book.plan.cost_method].ravel(),
            "duration": values.tpv.ravel(),
            "service_annuity": values.service_annuity.ravel(),
        }
    ).with_columns(  # at entry, two large values cancel and leave only rounding
        duration=pl.when(provision.abs() > 1e-9 * pl.col("pv_benefits")).then(pl.col("duration") / provision)
    )
