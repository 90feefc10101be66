"""One plan member's provision, redone term by term from the store alone."""

from dataclasses import asdict

import polars as pl

from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.segments import PLAN
from vitalicia.core.plan.events import RECORD_COLUMNS
from vitalicia.core.plan.explaining import member_payments
from vitalicia.core.plan.members import ages, table_names
from vitalicia.core.plan.membership import VALUED_AS, Outcome, members_of, with_outcomes
from vitalicia.saying.wording import Wording, words
from vitalicia.steps.explain.explanation import Explanation, Fact, remark
from vitalicia.storing.assumptions import stored_basis
from vitalicia.storing.plan import stored_plan, stored_records
from vitalicia.storing.run import StoredRun
from vitalicia.storing.tables import TABLES

_OUTCOMES: dict[Outcome, Wording] = {
    "retired": words(
        "has reached the retirement age since as_of, and draws the formula's pension",
        "ha alcanzado la edad de jubilación desde la fecha de los datos, y cobra la pensión de la fórmula",
    ),
    "vested": words("has left service, and keeps a pension", "ha cesado, y conserva una pensión"),
    "spouse_assumed": words(
        "is dead; the value is that of the spouse whom survivor_pension assumes, for the share married",
        "ha fallecido; el valor es el del cónyuge que supone survivor_pension, por la proporción de casados",
    ),
    "dead": words(
        "is dead, and no pension passes on in this row; a survivor may have a row of their own",
        "ha fallecido, y en esta fila no pasa pensión a nadie; un beneficiario puede tener su propia fila",
    ),
    "left": words("has left service, and keeps no pension", "ha cesado, y no conserva pensión"),
    "ended": words("has left the plan, and is owed nothing", "ha dejado el plan, y no se le debe nada"),
    "not_started": words(
        "is the spouse of a member who is still alive on the valuation date, and is valued in that row",
        "es el cónyuge de un partícipe que vive en la fecha de valoración, y se valora en la fila de este",
    ),
}


def explain_member(run: StoredRun, member_id: str, scenario: Scenario) -> Explanation | None:
    if (plan := stored_plan(run)) is None:
        return None
    basis, records, is_the_one = stored_basis(run), stored_records(run), pl.col("member_id") == member_id
    if (record := with_outcomes(records, plan, basis).filter(is_the_one)).is_empty():
        return None
    outcome, member = record["outcome"].item(), members_of(records, plan, basis).filter(is_the_one)
    terms = {name: record[name].item() for name in RECORD_COLUMNS if name != "member_id"}
    facts: dict[str, Fact] = {"valuation_date": basis.valuation_date, "age_basis": basis.mortality.age_basis}
    facts |= {"as_of": plan.extract.as_of} if plan.extract.as_of else {}
    remarks = (remark("The member {so}.", "El partícipe {so}.", so=said()),) if (said := _OUTCOMES.get(outcome)) else ()
    if member.is_empty():
        kept = _kept(run, "member_events", member_id)
        nothing = pl.DataFrame(schema={"leg": pl.String, "time": pl.Float64, "payment": pl.Float64, "pv": pl.Float64})
        return Explanation(run.id, member_id, scenario.name, _given(terms), kept, facts, nothing, 0.0, remarks)

    row = run.scan("members").filter(is_the_one).collect().row(0, named=True)
    values = run.scan("plan_members").filter(is_the_one, scenario=scenario.name).collect().row(0, named=True)
    terms |= {f"valued_as.{name}": row[name] for name in VALUED_AS if row[name] != terms[name]}
    if plan.cost_method == "entry_age":
        terms["contribution_rate"] = row["contribution_rate"]
    for name, rule in asdict(plan).items():
        if not isinstance(rule, dict) and name != "weights_final_salary":
            terms[name] = rule
        elif name.endswith("_pension"):
            terms |= {f"{name}.{key}": value for key, value in rule.items()}
    terms["mortality_table"], terms["disabled_mortality_table"] = table_names(plan, basis.mortality)
    facts["age"] = float(ages(member, basis)[0])
    facts |= {name: values[name] for name in ("pv_benefits", "provision", "normal_cost")}
    return Explanation(
        run.id,
        member_id,
        scenario.name,
        _given(terms),
        _kept(run, "members", member_id),
        facts,
        member_payments(member, plan, basis, scenario.on(PLAN), row["contribution_rate"] or 0.0),
        values["provision"],
        remarks,
    )


def _given(terms: dict[str, Fact | None]) -> dict[str, Fact]:
    return {name: value for name, value in terms.items() if value is not None}


def _kept(run: StoredRun, table: str, member_id: str) -> dict[str, str | None]:
    row = run.scan(table).filter(member_id=member_id).collect().row(0, named=True)
    return {name: value for name, value in row.items() if name not in TABLES[table]}
