"""The visitor's own queries, with the views and the cookbook to start from."""

import re

import polars as pl

from vitalicia.browsing import confined
from vitalicia.browsing.labels import spanish
from vitalicia.browsing.visit import DOWNLOAD_ROWS, RUN, Field, Visit
from vitalicia.reporting.blocks import Block, Column, Document, Heading, Notice, Table, Text
from vitalicia.reporting.language import decimals_in
from vitalicia.saying.wording import as_message, words
from vitalicia.storing.layout import shipped
from vitalicia.storing.subjects import by_subject
from vitalicia.storing.views import described_by, scripts

_ROWS_SHOWN = 1000
_DTYPES = {"BIGINT": pl.Int64, "DOUBLE": pl.Float64, "DATE": pl.Date, "VARCHAR": pl.String}
_FAILURES = {
    "time": words(
        "The query passed its limit of time, and was stopped. Choose one run, or narrow it with WHERE.",
        "La consulta superó su límite de tiempo y se detuvo. Elija una sola ejecución, o acótela con WHERE.",
    ),
    "memory": words(
        "The query is too large for its limit of memory, and was stopped. Choose one run, or narrow it with WHERE.",
        "La consulta es demasiado grande para su límite de memoria y se detuvo. Elija una sola ejecución, o acótela.",
    ),
    "refused": words(
        "This page runs one SELECT on the views. It opens no file and changes nothing. A PIVOT needs its IN list.",
        "Esta página ejecuta un solo SELECT sobre las vistas. No abre ficheros ni cambia nada. Un PIVOT requiere IN.",
    ),
    "mistake": words(
        "The query has a mistake. The database says:", "La consulta tiene un error. La base de datos dice:"
    ),
}


def sql(visit: Visit) -> Document:
    lang, text, chosen = visit.lang, visit.asked.get("q", "").strip(), visit.asked.get("run", "")
    limits = lang.words(
        "latest.VIEW holds the latest run, and a view without latest. holds every run that is chosen here. A query has "
        "{seconds} seconds and {gigabytes} GB of memory. The page shows {shown:,} rows, and a download has {rows:,}.",
        "latest.VISTA contiene la última ejecución, y una vista sin latest. contiene todas las elegidas aquí. Cada "
        "consulta dispone de {seconds} segundos y {gigabytes} GB de memoria. La página muestra {shown:,} filas, y una "
        "descarga admite {rows:,}.",
    )(seconds=confined.SECONDS, gigabytes=confined.GIGABYTES, shown=_ROWS_SHOWN, rows=DOWNLOAD_ROWS)
    fields = [Field("q", "SQL", text, lines=8), visit.run_field("run", lang(RUN), chosen, lang("All", "Todas"))]
    blocks: list[Block] = [Heading(lang("Query", "Consulta")), visit.form(fields, button=lang("Run", "Ejecutar"))]
    blocks += [Text(limits, small=True), *(_answer(visit, text, chosen) if text else [])]

    blocks.append(Heading(lang("Views and saved queries", "Vistas y consultas guardadas")))
    for subject, listed in by_subject().items():
        entries = []
        for name, kind, gives in listed:
            query = f"SELECT * FROM latest.{name}" if kind == "view" else scripts("queries")[name].partition("\n")[2]
            columns = visit.again(q=f"DESCRIBE {name}") if kind == "view" else ""
            entries.append((name, visit.again(q=query), _said(visit, "views", name, gives), columns))
        blocks.append(visit.control("catalogue", lang(subject), entries))
    advice = lang(
        "These are written for the sample insurer. Put your own dates and kept columns in place of its.",
        "Están escritas para la aseguradora de ejemplo. Sustituya sus fechas y columnas conservadas por las suyas.",
    )
    blocks += [Heading(lang("Cookbook", "Recetario")), Text(advice, small=True)]
    for title, recipes in cookbook().items():
        asked = [(_said(visit, "cookbook", each, each), visit.again(q=query), "", "") for each, query in recipes]
        blocks.append(visit.control("catalogue", _said(visit, "cookbook", title, title), asked))
    return visit.document("SQL", lang("Ask the store anything.", "Consulte el almacén libremente."), blocks)


def cookbook() -> dict[str, list[tuple[str, str]]]:
    """The questions and queries of the manual's page, by heading."""
    _, *parts = re.split(r"(?m)^## ", (shipped("docs") / "cookbook.md").read_text("utf-8"))
    return {part.partition("\n")[0]: re.findall(r"(?s)\*\*(.+?)\*\*.*?```sql\n(.*?)\n```", part) for part in parts}


def _said(visit: Visit, table: str, key: str, english: str) -> str:
    return str(visit.lang.pick(english, spanish()[table].get(key)) or visit.lang(as_message(english)))


def _answer(visit: Visit, text: str, chosen: str) -> list[Block]:
    lang, most = visit.lang, DOWNLOAD_ROWS if visit.is_download else _ROWS_SHOWN
    run_ids = sorted({visit.store.find(each) for each in chosen.split(",") if each})
    found = confined.ask(visit.store, text, run_ids or None, most + 1)
    if found.failure:
        return [Notice(lang(_FAILURES[found.failure]), [found.detail] if found.detail else [])]
    visit.pages(len(found.rows))  # refuses a download that would be cut short
    heads, cells = found.columns, found.rows[:most]
    if described := described_by(text):
        heads = [(lang("Column", "Columna"), "VARCHAR"), (lang("Type", "Tipo"), "VARCHAR")]
        heads.append((lang("Description", "Descripción, en inglés"), "VARCHAR"))
        cells = [(name, kind, str(described.get(name, ""))) for name, kind, *_ in cells]
    rows = pl.DataFrame(cells, {str(place): _DTYPES[kind] for place, (_, kind) in enumerate(heads)}, orient="row")
    columns = [_column(values, name) for values, (name, _) in zip(rows, heads, strict=True)]
    title = lang.words("{n:,} {n:row|rows}", "{n:,} {n:fila|filas}")(n=rows.height)
    blocks: list[Block] = (
        [Notice(lang("Warnings", "Avisos"), list(map(lang, found.warnings)))] if found.warnings else []
    )
    if len(found.rows) > most:
        cut = lang.words(
            "The answer passes the limit of {n:,} rows, and only those are shown. Download it, or narrow the query.",
            "El resultado supera el límite de {n:,} filas, y solo se muestran esas. Descárguelo, o acote la consulta.",
        )(n=most)
        blocks.append(Notice(cut))
    table = Table(title, rows, columns, sheet=lang("Query", "Consulta"), page_rows=most, sql=text)
    return [*blocks, table if cells else Text(title)]


def _column(values: pl.Series, name: str) -> Column:
    if values.dtype == pl.Float64:
        shown = [value for value in values.head(_ROWS_SHOWN) if value is not None]
        decimals = max(map(decimals_in, shown), default=0)
        return Column(values.name, name, "number", min(decimals, 2) if any(abs(x) >= 1000 for x in shown) else decimals)
    return Column(
        values.name, name, "integer" if values.dtype == pl.Int64 else "date" if values.dtype == pl.Date else "text"
    )
