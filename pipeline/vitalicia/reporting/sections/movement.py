"""Why value and duration moved, since the last date and since the year began, in a few large steps."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date

import polars as pl

from vitalicia.core.basis.scenarios import BASE
from vitalicia.reporting.blocks import Block, Chart, Column, Heading, Table, Text
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections.sentences import HALF_A_CENT
from vitalicia.storing.assumptions import stored_curve
from vitalicia.storing.manifest import DamagedRun
from vitalicia.storing.results import stored_flows
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

_Name = tuple[str, str]
_MORTALITY = "Mortality result", "Resultado de mortalidad"
_PAYMENTS = "Payments", "Pagos"
_NOT_ANALYSED = "Not analysed", "Sin analizar"
_CAUSES: dict[_Name, tuple[str, ...]] = {
    ("Restated", "Reexpresión"): ("restated_opening", "restated_closing"),
    ("Interest", "Intereses"): ("unwind", "roll_down"),
    _PAYMENTS: ("payments",),
    ("Plan service", "Servicio en el plan"): ("service", "staying_in_service", "plan_roll_forward"),
    _MORTALITY: ("survivorship", "deaths"),
    ("New entries", "Altas"): ("new",),
    ("Exits and other changes", "Bajas y otros cambios"): ("exits", "amendments", "unsplit", "as_of", "age_rounding"),
    ("Rows set aside", "Filas rechazadas"): ("set_aside",),
    ("Assumptions", "Hipótesis"): ("plan_rules", "mortality", "expenses"),
    ("Curve", "Curva de tipos"): ("curve",),
    _NOT_ANALYSED: (),
}
_CAUSE_OF = {step: cause for cause, steps in _CAUSES.items() for step in steps}
_ROUNDING = 1e-8  # of the value


@dataclass(frozen=True)
class _Period:
    title: str
    opening: float
    amounts: dict[_Name, float]
    sentence: str


def blocks(store: Store, run: StoredRun, lang: Language) -> list[Block]:
    periods = []
    for title, run_ids in _spans(store, run, lang):
        with suppress(DamagedRun):  # the history says so
            opening, *walked = (StoredRun(run_id, store.folder(run_id)) for run_id in run_ids)
            amounts = _amounts(walked, opening.base_value(), run.base_value())
            periods.append(_Period(title, opening.base_value(), amounts, _sentence(title, opening, run, lang)))
    if not periods:
        return []
    words: list[Block] = [
        Heading(lang("Why the value moved", "Por qué ha variado el valor"), 2),
        *(Text(each.sentence) for each in periods),
    ]
    if not (periods := [each for each in periods if each.amounts.keys() - {_NOT_ANALYSED}]):
        return words
    causes = [cause for cause in _CAUSES if any(cause in each.amounts for each in periods)]
    names = [
        lang("Opening value", "Valor inicial"),
        *(lang(*cause) for cause in causes),
        lang("Closing value", "Valor final"),
    ]
    figures = {
        each.title: [each.opening, *(each.amounts.get(cause, 0.0) for cause in causes), run.base_value()]
        for each in periods
    }
    columns = [Column("cause", lang("Cause", "Causa")), *(Column(title, title, "money") for title in figures)]
    rows = pl.DataFrame({"cause": names, **figures})
    table = Table(lang("Movement", "Variación"), rows, columns, strong=(0, -1), page_rows=0)
    return [*words, *(Chart("waterfall", title, table, "cause", [title]) for title in figures)]


def _spans(store: Store, run: StoredRun, lang: Language) -> list[tuple[str, list[str]]]:
    """Each period's title, its opening run, and the runs whose walks lead from there to this one."""
    earlier, walk, year = store.history(before=run.valuation_date), run.table("changes"), str(run.valuation_date.year)
    if not (previous := walk["previous_run_id"][0] if walk.height else earlier[-1] if earlier else None):
        return []
    since = lang.date(date.fromisoformat(previous[:10]))
    spans = [(lang(f"Since {since}", f"Desde el {since}"), [previous, run.id])]
    this_year = [run_id for run_id in earlier if run_id.startswith(year)]
    run_ids = [*(run_id for run_id in earlier if run_id < year)][-1:] + this_year
    if this_year and run_ids[0][:10] != previous[:10]:
        first = date.fromisoformat(run_ids[0][:10])
        day, is_whole = lang.date(first), (run.valuation_date.replace(month=1, day=1) - first).days in range(8)
        title = lang(f"Since the year began ({day})", f"Desde el inicio del año ({day})")
        if not is_whole:  # the store has no run at the year's end
            title = (
                lang(f"This year, since {day}", f"En el año, desde el {day}")
                if first.year == int(year)
                else lang(f"Since {day}", f"Desde el {day}")
            )
        spans.append((title, [*run_ids, run.id]))
    return spans


def _amounts(walked: list[StoredRun], opening: float, closing: float) -> dict[_Name, float]:
    amounts = dict.fromkeys(_CAUSES, 0.0)
    for run in walked:
        steps = dict(run.table("changes").select("step", "amount").iter_rows())
        # As in the view mortality_results. An earlier release's walk has only its steps.
        of_mortality = next(run.table("change_mortality").iter_rows(named=True), None)
        of_mortality = of_mortality or ({} if run.table("census")["gives_deaths"].any() else steps)
        for step, amount in steps.items():
            if step in _CAUSE_OF:
                without_cause = of_mortality.get(step, 0.0) if step in ("exits", "staying_in_service") else 0.0
                amounts[_MORTALITY] += without_cause
                amounts[_CAUSE_OF[step]] += amount - without_cause
        if (actual := of_mortality.get("actual_claims")) is not None:  # so the payments hold the actual claims
            amounts[_MORTALITY] += actual - of_mortality["expected_claims"]
            amounts[_PAYMENTS] -= actual - of_mortality["expected_claims"]
    amounts[_NOT_ANALYSED] = closing - opening - sum(amounts.values())
    least = max(HALF_A_CENT, _ROUNDING * max(abs(opening), abs(closing)))
    return {cause: amount for cause, amount in amounts.items() if abs(amount) >= least}


def _sentence(title: str, opening: StoredRun, run: StoredRun, lang: Language) -> str:
    before, change = opening.base_value(), run.base_value() - opening.base_value()
    moved = lang.money(change, signed=True) + (f" ({lang.percent(change / abs(before), 2, True)})" if before else "")
    text = lang(f"{title}, the value has changed by {moved}.", f"{title}, el valor ha variado en {moved}.")
    then, now, curve = stored_flows(opening, BASE).net, stored_flows(run, BASE).net, stored_curve(opening)
    start, on_old_curve, end = then.duration(curve), now.duration(curve), now.duration(stored_curve(run))
    if start is None or on_old_curve is None or end is None:
        return text
    span = lang.number(start) + lang(" to ", " a ") + lang.years(end)
    by_book, by_curve = lang.number(on_old_curve - start, signed=True), lang.number(end - on_old_curve, signed=True)
    return text + lang(
        f" The duration went from {span}: {by_book} from time, the book and its assumptions, and {by_curve} from the "
        "curve.",
        f" La duración pasó de {span}: {by_book} por el tiempo, la cartera y sus hipótesis, y {by_curve} por la curva.",
    )
