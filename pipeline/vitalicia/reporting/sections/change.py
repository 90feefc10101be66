"""The analysis of change against the run of the previous date."""

from datetime import date

import polars as pl

from vitalicia.reporting.blocks import Block, Chart, Column, Heading, Notice, Table, Text
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import mortality_result, terms
from vitalicia.reporting.sections.sentences import HALF_A_CENT
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

# Each step's name and meaning, in English and in Spanish.
_STEPS = {
    "opening": (("Opening value", "As stored"), ("Valor inicial", "El almacenado")),
    "restated_opening": (
        ("Opening value restated", "Today’s engine does not give the stored value"),
        ("Reexpresión del valor inicial", "El motor actual no da el valor almacenado"),
    ),
    "service": (
        ("Plan: further service", "The pensions that active members earned in the period"),
        ("Plan: coste del servicio", "Las pensiones que los activos devengaron en el periodo"),
    ),
    "unwind": (
        ("Unwind of the discount", "Interest at the opening curve’s forward rates"),
        ("Reversión del descuento", "Intereses a los tipos implícitos de la curva inicial"),
    ),
    "payments": (
        ("Expected payments", "Benefits and expenses that fell due, less premiums"),
        ("Pagos esperados", "Prestaciones y gastos vencidos, menos las primas"),
    ),
    "survivorship": (
        ("Survivorship", "Everyone is taken as still alive; actual deaths come later"),
        ("Supervivencia", "Se supone que todos siguen vivos; los fallecimientos van aparte"),
    ),
    "staying_in_service": (
        ("Plan: staying in service", "Nobody leaves or becomes disabled; actual leavers are among the exits"),
        ("Plan: permanencia en activo", "Nadie cesa ni se invalida; los ceses reales están en las bajas"),
    ),
    "age_rounding": (
        ("Rounding of ages", "Whole ages do not keep pace with time"),
        ("Redondeo de edades", "Las edades enteras no avanzan al ritmo del tiempo"),
    ),
    "roll_down": (
        ("Roll down the curve", "The opening curve stays as it was, instead of following its forward rates"),
        ("Deslizamiento por la curva", "La curva inicial se mantiene, en vez de seguir sus tipos implícitos"),
    ),
    "plan_roll_forward": (
        ("Plan: service and survival", "The opening members, still alive and in service"),
        ("Plan: servicio y supervivencia", "Los miembros iniciales, aún vivos y en servicio"),
    ),
    "set_aside": (
        ("Rows set aside", "Valued in one run, and a bad row in the other"),
        ("Filas rechazadas", "Valoradas en una ejecución y rechazadas en la otra"),
    ),
    "deaths": (
        ("Deaths", "What the deaths release, after guarantees and reversions"),
        ("Fallecimientos", "Lo que liberan los fallecimientos, tras periodos ciertos y reversiones"),
    ),
    "exits": (
        ("Exits", "Ended, or in the opening run only"),
        ("Bajas", "Extinguidas, o solo figuran en la ejecución inicial"),
    ),
    "new": (("New entries", "In the closing run only"), ("Altas", "Solo figuran en la ejecución final")),
    "amendments": (
        ("Amendments", "Amounts or terms that differ from those expected"),
        ("Modificaciones", "Importes o condiciones distintos de los esperados"),
    ),
    "unsplit": (
        ("Changes not split", "Exits, new entries and amendments together"),
        ("Cambios sin desglosar", "Bajas, altas y modificaciones, en conjunto"),
    ),
    "as_of": (
        ("Date of the extract", "Schedules given in years start again in unchanged rows"),
        ("Fecha de los datos", "Los plazos en años empiezan de nuevo en las filas sin cambios"),
    ),
    "plan_rules": (
        ("Plan rules", "Benefits, cost method, salary growth, turnover and disability"),
        ("Reglas del plan", "Prestaciones, método de coste, salarios, rotación e invalidez"),
    ),
    "mortality": (
        ("Mortality", "The closing tables and age basis"),
        ("Mortalidad", "Las tablas y el criterio de edad finales"),
    ),
    "expenses": (("Expenses", "The closing expense assumptions"), ("Gastos", "Las hipótesis de gastos finales")),
    "curve": (("Curve", "The closing curve"), ("Curva", "La curva final")),
    "restated_closing": (
        ("Closing value restated", "Today’s engine does not give the stored value"),
        ("Reexpresión del valor final", "El motor actual no da el valor almacenado"),
    ),
    "closing": (("Closing value", "As stored"), ("Valor final", "El almacenado")),
}


def blocks(store: Store, run: StoredRun, lang: Language) -> list[Block]:
    rows = run.table("changes")
    if rows.is_empty():
        return []
    previous = rows["previous_run_id"][0]
    names, meanings = zip(*(lang(*_STEPS[step]) for step in rows["step"]), strict=True)
    rows = rows.with_columns(name=pl.Series(names), meaning=pl.Series(meanings))
    table = Table(
        lang("From opening to closing value", "Del valor inicial al final"),
        rows,
        [
            Column("name", lang("Step", "Concepto")),
            *terms.columns(lang, "amount"),
            Column("meaning", lang("What it is", "Qué recoge")),
            Column("step", lang("In the store", "En el almacén"), "code", on_page=False),
        ],
        lang(
            f"Base scenario, against run {previous}. Each step is a revaluation that keeps the changes before it, so "
            "its size depends on the order.",
            f"Escenario base, frente a la ejecución {previous}. Cada paso es una nueva valoración que conserva los "
            "cambios anteriores, por lo que su importe depende del orden.",
        ),
        sheet=lang("Analysis of change", "Análisis de la variación"),
        strong=(0, -1),
        shown=[
            row
            for row, amount in enumerate(rows["amount"])
            if abs(amount) >= HALF_A_CENT or row in (0, rows.height - 1)
        ],
    )
    notes = _notes(store, run, previous, lang)
    return [
        Heading(lang("Analysis of change", "Análisis de la variación")),
        Text(_movement(rows, date.fromisoformat(previous[:10]), lang)),
        Chart(
            "waterfall",
            lang("Analysis of change", "Análisis de la variación"),
            table,
            "name",
            ["amount"],
            on_page=False,
        ),
        table,
        *([Notice(lang("In reading these steps", "Al leer estos pasos"), notes)] if notes else []),
        *mortality_result.blocks(store, run, lang),
    ]


def _movement(rows: pl.DataFrame, since: date, lang: Language) -> str:
    change, day = lang.money(rows["amount"][-1] - rows["amount"][0], signed=True), lang.date(since)
    text = lang(f"Since {day} the value has changed by {change}.", f"Desde el {day} el valor ha variado en {change}.")
    largest = max(rows[1:-1].rows(named=True), key=lambda row: abs(row["amount"]))
    if not largest["amount"]:
        return text
    name, amount = largest["name"], lang.money(largest["amount"], signed=True)
    return text + lang(f" The largest step is “{name}”, at {amount}.", f" El mayor paso es «{name}», con {amount}.")


def _notes(store: Store, run: StoredRun, previous: str, lang: Language) -> list[str]:
    stored = run.table("change_notes").filter(pl.col("note") != "as_of")  # its step's own line says as much
    notes = [lang.said(run.message(text)).replace("`", "") for text in stored["message"]]
    if (current := store.before(run.valuation_date)) not in (previous, None):
        notes.append(
            lang(
                f"This walk starts from run {previous}, but run {current} now comes before this one. "
                "For the walk from that, use vitalicia compare.",
                f"Este análisis parte de la ejecución {previous}, pero la anterior es ahora {current}. "
                "Para partir de ella, use vitalicia compare.",
            )
        )
    return notes
