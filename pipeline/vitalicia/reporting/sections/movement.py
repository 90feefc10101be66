"""Why value and duration moved, since the last date and since the year began, in a few large steps."""

from contextlib import suppress
from datetime import date

import polars as pl

from vitalicia.core.basis.scenarios import BASE
from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.reporting.blocks import Block, Chart, Column, Heading, Table, Text
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import terms
from vitalicia.reporting.sections.lapse_result import LAPSE_RESULT
from vitalicia.reporting.sections.sentences import HALF_A_CENT
from vitalicia.saying.wording import Wording, words
from vitalicia.storing.assumptions import stored_curve
from vitalicia.storing.results import stored_flows
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

_NOT_ANALYSED = words("Not analysed", "Sin analizar")
_OTHERS = words("Exits and other changes", "Bajas y otros cambios")
_CAUSES: dict[Wording, tuple[str, ...]] = {
    words("Restated", "Reexpresión"): ("restated_opening", "restated_closing"),
    terms.INTEREST: ("unwind", "roll_down"),
    terms.PAYMENTS: ("payments",),
    words("Plan service", "Servicio en el plan"): ("service", "staying_in_service", "plan_roll_forward"),
    terms.MORTALITY_RESULT: ("survivorship", "deaths"),
    LAPSE_RESULT: ("persistency",),
    terms.NEW_ENTRIES: ("new",),
    _OTHERS: ("exits", "transfers", "amendments", "unsplit", "as_of", "age_rounding"),
    terms.SET_ASIDE: ("set_aside",),
    words("Assumptions", "Hipótesis"): ("plan_rules", "mortality", "lapse_rates", "expenses"),
    terms.CURVE: ("curve",),
    _NOT_ANALYSED: (),
}
_CAUSE_OF = {step: cause for cause, steps in _CAUSES.items() for step in steps}
_ROUNDING = 1e-8  # of the value
# Each result takes its own exits, and leaves the payments with the actual claims and surrenders.
_IN_THE_RESULTS = """
    SELECT run_id, r.exits, r.claims, coalesce(m.staying_in_service, if(r.exits <> 0, c.amount, 0), 0) AS staying, l.*
    FROM mortality_results AS r LEFT JOIN stored('change_mortality') AS m USING (run_id)
    LEFT JOIN (FROM stored('changes') WHERE step = 'staying_in_service') AS c USING (run_id)
    LEFT JOIN (
        SELECT run_id AS id, sum(exits) AS lapsed, sum(surrenders) AS surrenders FROM lapse_results GROUP BY id
    ) AS l ON id = run_id ORDER BY run_id
"""


@frozen
class _Period:
    title: str
    opening: float
    amounts: dict[Wording, float]
    sentence: str


def blocks(store: Store, run: StoredRun, lang: Language) -> list[Block]:
    periods: list[_Period] = []
    results: pl.DataFrame | None = None
    for title, run_ids in reversed(_spans(store, run, lang)):  # one query for the longer serves both
        with suppress(InputError):  # a run is damaged, and the history says so
            opening, *walked = (StoredRun(run_id, store.folder(run_id)) for run_id in run_ids)
            results = terms.queried(store, _IN_THE_RESULTS, run_ids[1:]) if results is None else results
            amounts = _amounts(walked, results, opening.base_value(), run.base_value())
            periods.insert(0, _Period(title, opening.base_value(), amounts, _sentence(title, opening, run, lang)))
    if not periods:
        return []
    texts: list[Block] = [
        Heading(lang("Why the value moved", "Por qué ha variado el valor"), 2),
        *(Text(each.sentence) for each in periods),
    ]
    if not (periods := [each for each in periods if each.amounts.keys() - {_NOT_ANALYSED}]):
        return texts
    causes = [cause for cause in _CAUSES if any(cause in each.amounts for each in periods)]
    names = [lang(name) for name in (terms.OPENING_VALUE, *causes, terms.CLOSING_VALUE)]
    figures = {
        each.title: [each.opening, *(each.amounts.get(cause, 0.0) for cause in causes), run.base_value()]
        for each in periods
    }
    columns = [Column("cause", lang("Cause", "Causa")), *(Column(title, title, "money") for title in figures)]
    rows = pl.DataFrame({"cause": names, **figures})
    table = Table(lang("Movement", "Variación"), rows, columns, strong=(0, -1), page_rows=0)
    return [*texts, *(Chart("waterfall", title, table, "cause", [title]) for title in figures)]


def _spans(store: Store, run: StoredRun, lang: Language) -> list[tuple[str, list[str]]]:
    """Each period's title, its opening run, and the runs whose walks lead from there to this one."""
    earlier, walk, year = store.history(before=run.valuation_date), run.table("changes"), str(run.valuation_date.year)
    if not (previous := walk["previous_run_id"][0] if walk.height else earlier[-1] if earlier else None):
        return []
    since = lang.words("Since {day:date}", "Desde el {day:date}")
    spans = [(since(day=date.fromisoformat(previous[:10])), [previous, run.id])]
    this_year = [run_id for run_id in earlier if run_id.startswith(year)]
    run_ids = [*(run_id for run_id in earlier if run_id < year)][-1:] + this_year
    if this_year and run_ids[0][:10] != previous[:10]:
        first = date.fromisoformat(run_ids[0][:10])
        if (run.valuation_date.replace(month=1, day=1) - first).days in range(8):  # a run at the year's end
            since = lang.words("Since the year began ({day:date})", "Desde el inicio del año ({day:date})")
        elif first.year == int(year):
            since = lang.words("This year, since {day:date}", "En el año, desde el {day:date}")
        spans.append((since(day=first), [*run_ids, run.id]))
    return spans


def _amounts(walked: list[StoredRun], results: pl.DataFrame, opening: float, closing: float) -> dict[Wording, float]:
    amounts = dict.fromkeys(_CAUSES, 0.0)
    for step, amount in (row for run in walked for row in run.table("changes").select("step", "amount").rows()):
        if step in _CAUSE_OF:
            amounts[_CAUSE_OF[step]] += amount
    rows = results.filter(pl.col("run_id").is_in([run.id for run in walked]))
    for result, source, part in (
        (terms.MORTALITY_RESULT, _OTHERS, rows["exits"] - rows["staying"]),
        (terms.MORTALITY_RESULT, _CAUSE_OF["staying_in_service"], rows["staying"]),
        (terms.MORTALITY_RESULT, terms.PAYMENTS, rows["claims"]),
        (LAPSE_RESULT, _OTHERS, rows["lapsed"]),
        (LAPSE_RESULT, terms.PAYMENTS, rows["surrenders"]),
    ):
        amounts[result] += float(part.sum())
        amounts[source] -= float(part.sum())
    amounts[_NOT_ANALYSED] = closing - opening - sum(amounts.values())
    least = max(HALF_A_CENT, _ROUNDING * max(abs(opening), abs(closing)))
    return {cause: amount for cause, amount in amounts.items() if abs(amount) >= least}


def _sentence(title: str, opening: StoredRun, run: StoredRun, lang: Language) -> str:
    before, change = opening.base_value(), run.base_value() - opening.base_value()
    moved = lang.money(change, signed=True) + (f" ({lang.percent(change / abs(before), 2, True)})" if before else "")
    text = title + lang.words(", the value has changed by {moved}.", ", el valor ha variado en {moved}.")(moved=moved)
    then, now, curve = stored_flows(opening, BASE).net, stored_flows(run, BASE).net, stored_curve(opening)
    start, on_old_curve, end = then.duration(curve), now.duration(curve), now.duration(stored_curve(run))
    if start is None or on_old_curve is None or end is None:
        return text
    return text + lang.words(
        " The duration went from {start:number.2} to {end:years}: {by_book:+number.2} from time, the book and its "
        "assumptions, and {by_curve:+number.2} from the curve.",
        " La duración pasó de {start:number.2} a {end:years}: {by_book:+number.2} por el tiempo, la cartera y sus "
        "hipótesis, y {by_curve:+number.2} por la curva.",
    )(start=start, end=end, by_book=on_old_curve - start, by_curve=end - on_old_curve)
