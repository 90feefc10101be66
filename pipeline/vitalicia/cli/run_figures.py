"""The main figures of a run's census, plan, assets and Solvency II, in a line each."""

from collections.abc import Iterator

import polars as pl

from vitalicia.core.basis.scenarios import BASE
from vitalicia.core.contracts.events import Census
from vitalicia.storing.results import stored_census, studied_apart
from vitalicia.storing.run import StoredRun


def main_figures(run: StoredRun) -> Iterator[str]:
    if run.files("census"):
        yield _census(stored_census(run))
    yield from _due_today(run)
    if run.files("segments"):
        values = run.table("segment_values").filter(scenario=BASE).select("segment_name", "pv").rows()
        yield f"By segment: {'; '.join(f'{name} {pv:z,.2f}' for name, pv in values)}. See the view segment_values."
    lines = {"plan_values": _plan, "plan_funding": _fund, "surplus": _assets, "break_even": _break_even}
    lines |= {"accounting_summary": _accounting}
    lines |= {"scr": _solvency, "experience_summary": _experience, "longevity_risk": _longevity}
    lines |= {"matching_tests": _matching}
    lines |= {"lapse_experience": _lapse_experience}
    for table, line in lines.items():
        if table == "scr" and run.files("solvency_position"):
            yield f"{_position(run)} See the views solvency_position, scr and outlook."
        elif run.files(table) and (said := line(run)):
            is_apart = line is _experience and None not in studied_apart(run, table)
            yield f"{said} See the view {table}{'_by_business' * is_apart}."


def _census(census: Census) -> str:
    return (
        f"Of {census.rows_read:,} rows read: {census.in_force:,} in force, {census.widows:,} widows in payment, "
        f"{census.guarantees:,} guarantees still running, {census.not_in_force:,} not in force, "
        f"{census.rejected:,} rejected."
    )


def _due_today(run: StoredRun) -> Iterator[str]:
    rows, parts = run.table("due_today").filter(pl.col("leg") != "expenses"), []
    for column, fate in (("counted", "counted in the value"), ("taken_as_paid", "taken as already paid")):
        if sums := [f"{amount:,.2f} of {leg}" for leg, amount in rows.select("leg", column).rows() if amount]:
            parts.append(f"{' and '.join(sums)}, {fate}")
    if parts:
        yield f"Due on the valuation date itself: {'; '.join(parts)}."


def _accounting(run: StoredRun) -> str:
    rows, previous = run.table("accounting_summary"), run.table("accounting_previous")
    provision, names = float(rows["provision"].sum()), ("rate_top_up", "table_top_up", "floor", "unearned_premium")
    parts = [f"{name} {rows[name].sum():,.2f}" for name in names if rows[name].sum()]
    said = f"Accounting provision: {provision:,.2f}" + f", of which {', '.join(parts)}" * bool(parts)
    if previous.height:
        said += f"; {provision - float(previous['provision'].sum()):+z,.2f} since {previous['previous_run_id'][0][:10]}"
    return f"{said}."


def _experience(run: StoredRun) -> str:
    from vitalicia.reporting.language import Language
    from vitalicia.reporting.sections.experience import verdict

    return verdict(run, Language("en")).replace("\u00a0", " ")


def _lapse_experience(run: StoredRun) -> str:
    from vitalicia.reporting.language import Language
    from vitalicia.reporting.sections.lapse_experience import verdict

    return verdict(run, Language("en"))


def _longevity(run: StoredRun) -> str:
    from vitalicia.reporting.language import Language
    from vitalicia.reporting.sections.longevity import verdict

    return verdict(run, Language("en")).replace("\u00a0", " ")


def _plan(run: StoredRun) -> str:
    base = run.table("plan_values").filter(scenario=BASE, status="all").row(0, named=True)
    method = run.table("plan_rules")["cost_method"].item().replace("_", " ")
    return f"Plan, by {method}: provision {base['provision']:z,.2f}, normal cost {base['normal_cost']:z,.2f}."


def _fund(run: StoredRun) -> str:
    fund, deficit = run.table("plan_funding").filter(scenario=BASE).select("fund_value", "deficit").row(0)
    if fund is None:
        return ""
    return f"Plan's fund: {fund:,.2f}, a {'deficit' if deficit > 0 else 'surplus'} of {abs(deficit):,.2f}."


def _assets(run: StoredRun) -> str:
    from vitalicia.reporting.language import Language
    from vitalicia.reporting.sections.immunisation import in_a_line

    return in_a_line(run, Language("en")).replace("\u00a0", " ")


def _matching(run: StoredRun) -> str:
    from vitalicia.reporting.language import Language
    from vitalicia.reporting.sections.matching import in_brief

    return in_brief(run, Language("en")).replace("\u00a0", " ")


def _break_even(run: StoredRun) -> str:
    rows, totals_only = run.table("break_even"), not run.files("cash_balance")
    causes = [
        f"a fall of {-shock:.1%} in mortality"
        if risk == "longevity"
        else f"a {risk.removeprefix('rate_')} of {abs(shock) * 10_000:,.0f} bp in rates"
        for risk, shock in rows.drop_nulls("shock").select("risk", "shock").iter_rows()
    ]
    found = f"the surplus would be used up by {', or by '.join(causes)}." if causes else rows["reason"][0].lower()
    return f"Break-even: {found}" + " The assets are taken as one payment at their duration." * totals_only


def _solvency(run: StoredRun) -> str:
    parts = []
    for (regime,), rows in run.table("scr").group_by("regime", maintain_order=True):
        scr = dict(rows.select("module", "amount").iter_rows())
        capital = f"life charge {scr['life']:,.2f}"
        if scr["basic"] is not None:
            capital = f"life, interest and operational capital {scr['basic'] + scr['operational']:,.2f}"
        parts.append(f"{regime} rules: {capital}, risk margin {scr['risk_margin']:,.2f}.")
    if run.files("surplus"):
        from vitalicia.reporting.language import Language
        from vitalicia.reporting.sections.position import partial_shortfall

        parts += [each.replace("\u00a0", " ") for each in partial_shortfall(run, Language("en"))]
    return f"Solvency II, {' '.join(parts)}"


def _position(run: StoredRun) -> str:
    from vitalicia.reporting.language import Language
    from vitalicia.reporting.sections import position

    parts, lang = [], Language("en")
    for row in run.table("solvency_position").iter_rows(named=True):
        capital = "SCR not computed" if row["scr"] is None else f"SCR {row['scr']:,.2f}, MCR {row['mcr']:,.2f}"
        ratio = "" if row["ratio"] is None else f", ratio {row['ratio']:z.1%}"
        parts.append(f"{row['regime']} rules: own funds {row['own_funds']:z,.2f}, {capital}{ratio}.")
    parts += [*position.verdict(run, lang), position.scope(run, lang)]
    return f"Solvency II, {' '.join(parts)}".replace("\u00a0", " ")
