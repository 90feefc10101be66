"""What became of the rows that were read, and what falls due on the valuation date itself."""

import polars as pl

from vitalicia.reporting.blocks import Block, Column, Table, Text
from vitalicia.reporting.language import Language
from vitalicia.storing.results import stored_census
from vitalicia.storing.run import StoredRun


def blocks(run: StoredRun, lang: Language) -> list[Block]:
    return [*_census(run, lang), *_due_today(run, lang)]


def _census(run: StoredRun, lang: Language) -> list[Block]:
    if not run.files("census"):
        return []
    census = stored_census(run)
    rows = {
        lang("In force", "En vigor"): census.in_force,
        lang("Widows in payment", "Reversiones en curso"): census.widows,
        lang("Guarantees still running", "Periodos ciertos en curso"): census.guarantees,
        lang("Not in force", "Fuera de vigor"): census.not_in_force,
        lang("Set aside", "Rechazadas"): census.rejected,
        lang("Rows read", "Filas leídas"): census.rows_read,
    }
    note = lang(
        "The first three lines are valued. A reversion in payment is listed under the spouse’s age and sex.",
        "Se valoran las tres primeras líneas. Una reversión en curso figura con la edad y el sexo del cónyuge.",
    )
    columns = [Column("what", lang("Standing", "Situación")), Column("rows", lang("Rows", "Filas"), "count")]
    frame = pl.DataFrame({"what": list(rows), "rows": list(rows.values())})
    return [Table(lang("Census", "Censo"), frame, columns, note, strong=(-1,))]


def _due_today(run: StoredRun, lang: Language) -> list[Block]:
    counted, paid = run.table("due_today").filter(leg="benefits").select("counted", "taken_as_paid").sum().row(0)
    sentences = []
    if counted:
        sentences.append(
            lang(
                f"The value includes {lang.money(counted)} of benefits that fall due on the valuation date itself.",
                f"El valor incluye {lang.money(counted)} de prestaciones que vencen en la propia fecha de valoración.",
            )
        )
    if paid:
        sentences.append(
            lang(
                f"Benefits of {lang.money(paid)} that fall due on the valuation date are taken as already paid.",
                f"Se dan por pagadas {lang.money(paid)} de prestaciones que vencen en la fecha de valoración.",
            )
        )
    return [Text(" ".join(sentences))] if sentences else []
