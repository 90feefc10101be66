"""The appendix on the data: what was read, what was set aside, and every warning with its remedy."""

from pathlib import PureWindowsPath

import polars as pl

from vitalicia.reporting.blocks import Block, Column, Heading, Notice, Table, Text
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import census
from vitalicia.reporting.warnings import warnings_of
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

_ROLES_IN_SPANISH = {
    "portfolio": "cartera",
    "curve": "curva",
    "mortality": "mortalidad",
    "assets": "activos",
    "solvency": "solvencia",
    "experience": "experiencia",
    "longevity": "longevidad",
}


def blocks(store: Store, run: StoredRun, lang: Language) -> list[Block]:
    command = f"vitalicia explain ID --run {run.id}"
    redo = lang(
        f"To redo any one value, payment by payment: {command}", f"Para rehacer cualquier valor, pago a pago: {command}"
    )
    if not run.has_detail:
        redo = lang(
            "This run was pruned: its totals are whole, but single policies can no longer be traced.",
            "Se eliminó el detalle de esta ejecución: conserva los totales, pero no cada póliza.",
        )
    return [
        Heading(lang("Appendix: Data", "Anexo: Datos")),
        *_warnings(run, lang),
        *census.blocks(run, lang),
        *_rejects(run, lang),
        _inputs(run, lang),
        Text(redo, small=True),
    ]


def _warnings(run: StoredRun, lang: Language) -> list[Notice]:
    titles = {True: lang("Warnings", "Avisos"), False: lang("Notes on the data", "Notas sobre los datos")}
    found, notices = warnings_of(run, lang), []
    for is_grave, title in titles.items():
        if items := [
            " ".join(filter(None, (each.sentence, each.stake(lang), each.remedy)))
            for each in found
            if each.could_change_decision == is_grave
        ]:
            notices.append(Notice(title, items))
    return notices


def _inputs(run: StoredRun, lang: Language) -> Table:
    # Without their folders, which name people and servers. A Windows path takes either kind of slash.
    rows = [
        (
            _role(file["role"].partition(".")[0], lang),
            lang.said(run.message(PureWindowsPath(file["path"]).name, is_name=True)),
            file["sha256"],
        )
        for file in run.manifest.inputs
    ]
    return Table(
        lang("Input files", "Ficheros de entrada"),
        pl.DataFrame(rows, dict.fromkeys(("role", "file", "sha256"), pl.String), orient="row"),
        [
            Column("role", lang("Input", "Entrada")),
            Column("file", lang("File", "Fichero")),
            Column("sha256", "SHA-256", "code"),
        ],
    )


def _role(table: str, lang: Language) -> str:
    """The run file's table that names the file."""
    return lang(table, _ROLES_IN_SPANISH.get(table, table)).capitalize()


def _rejects(run: StoredRun, lang: Language) -> list[Table]:
    """The cells themselves are personal data, and stay in the store."""
    rows = run.scan("rejects").select("file", "line", "column", "reason").collect()
    reasons = {each: lang.said(run.message(each)) for each in rows["reason"].unique()}
    rows = rows.with_columns(pl.col("reason").replace(reasons))
    counts = (
        rows.group_by("column", "reason", maintain_order=True).len().sort("len", descending=True, maintain_order=True)
    )
    why = [Column("column", lang("Column", "Columna")), Column("reason", lang("Reason", "Motivo"))]
    where = [Column("file", lang("File", "Fichero")), Column("line", lang("Line", "Línea"), "integer")]
    note = lang(
        "The cells themselves are personal data, and stay in the store: vitalicia sql rejects",
        "El contenido de las celdas es un dato personal y queda en el almacén: vitalicia sql rejects",
    )
    by_reason = lang("Rows set aside, by reason", "Filas rechazadas, por motivo")
    return [
        Table(by_reason, counts, [*why, Column("len", lang("Rows", "Filas"), "count")], note, page_rows=20),
        Table(lang("Rows set aside", "Filas rechazadas"), rows, [*where, *why], note, page_rows=0, to_look_up=True),
    ]
