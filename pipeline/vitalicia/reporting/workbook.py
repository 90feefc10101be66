"""The report as a workbook: its summary, its other words, and each table on a sheet of its own with its charts."""

from collections.abc import Sequence
from pathlib import Path

from vitalicia.reporting import sheets
from vitalicia.reporting.blocks import WORDS, Block, Chart, Document, Heading, HeatMap, Table, Text
from vitalicia.reporting.language import Language
from vitalicia.reporting.look import BLUE, NAVY, RED, HeatScale
from vitalicia.reporting.native_charts import Placed, add_charts
from vitalicia.reporting.sheets import Spreadsheet, Style, new_spreadsheet
from vitalicia.reporting.styles import (
    LINE,
    SMALL,
    TITLE,
    header_style,
    height_of,
    number_style,
    on_paper,
    table_on_paper,
)
from vitalicia.reporting.text_sheet import TextSheet
from vitalicia.saying.wording import Message, as_message, words

_HEADER_ROW = 2  # under the title and the note
_SUMMARY_PAGES = 2
_TO_UNHIDE = words(
    "These hold further detail, and the charts’ points. To see one, right-click any tab and choose "
    "Unhide: {sheets:; }.",
    "Contienen más detalle, y los puntos de los gráficos. Para ver una, pulse con el botón derecho en una pestaña y "
    "elija Mostrar: {sheets:; }.",
)


def write_workbook(document: Document, lang: Language, path: Path) -> list[Message]:
    """Returns what Excel's limits left out."""
    with new_spreadsheet(path) as book:
        texts, blocks = _opened(book, document, lang("Summary", "Resumen"), lang), document.blocks
        if document.has_summary:
            summary, texts = texts, _opened(book, document, lang("Full report", "Informe completo"), lang)
            blocks = _summarise(summary, blocks)
            summary.row += 1
            summary.link(lang("The full report, and its tables", "El informe completo y sus tablas"), texts.sheet)
            summary.paragraph(document.footer, SMALL)
            on_paper(summary.sheet, _SUMMARY_PAGES)
        placed: dict[Table, Placed] = {}
        in_sight, hidden = _in_sight(blocks), []
        for block in blocks:
            if not isinstance(block, Table | Chart | HeatMap):
                texts.add(block)
                continue
            table = block if isinstance(block, Table) else block.table
            if table.rows.is_empty():
                continue
            if table not in placed:
                placed[table] = _write_table(book, table, lang)
                if table in in_sight:
                    texts.link(table.title, placed[table].sheet)
                else:
                    placed[table].sheet.hide()
                    hidden.append(placed[table].sheet.name)
            if isinstance(block, Chart):
                placed[table].charts.append(block)
            elif isinstance(block, HeatMap):
                _colour(book, block, placed[table], lang)
        for table, each in placed.items():
            add_charts(book, each, lang, lambda column: number_style(column, lang))
            table_on_paper(each, sum(_widths(table, lang)), bool(table.page_rows), lang)
        if hidden:
            texts.add(Heading(lang("More sheets", "Más hojas")))
            texts.add(Text(lang(_TO_UNHIDE(sheets=hidden))))
        texts.row += 1
        texts.paragraph(document.footer, SMALL)
        on_paper(texts.sheet)
    return book.warnings


def write_table(table: Table, document: Document, lang: Language, path: Path) -> None:
    """One of the document's tables, and then where it came from."""
    with new_spreadsheet(path) as book:
        _write_table(book, table, lang)
        source = _opened(book, document, lang("Source", "Origen"), lang)
        for line in table.sql.splitlines():
            source.add(Text(line))


def _in_sight(blocks: Sequence[Block]) -> set[Table]:
    tables = [each.table if isinstance(each, HeatMap) else each for each in blocks if isinstance(each, Table | HeatMap)]
    return {table for table in tables if table.page_rows or table.to_look_up}


def _opened(book: Spreadsheet, document: Document, name: str, lang: Language) -> TextSheet:
    sheet = TextSheet(book, lang, name)
    sheet.paragraph(document.title, TITLE | {"font_size": 18}, height=1.6 * height_of(document.title, 70))
    if document.company:
        sheet.paragraph(document.company, {"bold": True, "font_color": NAVY})
    sheet.paragraph(document.subtitle, SMALL)
    return sheet


def _summarise(sheet: TextSheet, blocks: Sequence[Block]) -> Sequence[Block]:
    """Writes the first section, with its tables in place, and returns the rest."""
    opens = [place for place, block in enumerate(blocks) if isinstance(block, Heading) and block.level == 1]
    end, written = [*opens, len(blocks)][1], list[Block]()
    for block in blocks[:end]:
        if (shown := block.table if isinstance(block, Chart) else block) not in written:
            sheet.add(shown)
            written.append(shown)
    return blocks[end:]


def _write_table(book: Spreadsheet, table: Table, lang: Language) -> Placed:
    sheet, first = book.add_sheet(table.sheet or table.title), _HEADER_ROW + 1
    rows = table.cells().head(sheets.MOST_ROWS - first)
    placed = Placed(table, sheet, _HEADER_ROW, _HEADER_ROW + rows.height)
    book.put(sheet, 0, 0, table.title, TITLE)
    if rows.height < table.rows.height:
        _note(book, placed, _cut_short(rows.height, table, lang), {"bold": True, "font_color": RED}, lang)
        book.warnings.append(as_message(f"sheet '{sheet.name}': {_cut_short(rows.height, table, Language('en'))}"))
    elif table.note:
        _note(book, placed, table.note, SMALL, lang)

    book.put_rows(sheet, _HEADER_ROW, [[each.label for each in table.columns]], list(map(header_style, table.columns)))
    styles = [number_style(column, lang) for column in table.columns]
    book.put_rows(sheet, first, rows.iter_rows(), styles)
    for row in (row % table.rows.height for row in table.strong):
        if row < rows.height:
            book.put_rows(sheet, first + row, [rows.row(row)], [style | {"bold": True} for style in styles])

    for position, width in enumerate(_widths(table, lang)):
        sheet.set_column(position, position, width)
    sheet.set_row(_HEADER_ROW, 2 * LINE + 3)
    sheet.freeze_panes(first, 0)
    return placed


def _note(book: Spreadsheet, placed: Placed, text: str, style: Style, lang: Language) -> None:
    """Wrapped over the table's width, so that it is printed whole."""
    style, widths = style | {"text_wrap": True, "valign": "top"}, _widths(placed.table, lang)
    if len(widths) > 1 and not placed.sheet.merge:
        placed.sheet.merge_range(1, 0, 1, len(widths) - 1, "", book.format(style))
    book.put(placed.sheet, 1, 0, text, style)
    placed.sheet.set_row(1, height_of(text, sum(widths)))


def _widths(table: Table, lang: Language) -> list[int]:
    widths = []
    for column, values in zip(table.columns, table.cells(), strict=True):
        ends = values.head(1000) if column.kind in WORDS else (values.min(), values.max())
        longest = max(len(lang.cell(value, column.kind, column.decimals, column.signed)) for value in ends)
        longest += len(lang.symbol) + 1 if column.kind == "money" and lang.currency else 0
        widths.append(min(max(longest, len(column.label) // 2 + 2, 10) + 3, 70))
    return widths


def _cut_short(kept: int, table: Table, lang: Language) -> str:
    return lang.words(
        "Only {kept:,} of {rows:,} rows fit under Excel's row limit. `vitalicia sql --format csv` gives them all.",
        "Solo caben {kept:,} de {rows:,} filas por el límite de Excel. `vitalicia sql --format csv` las da todas.",
    )(kept=kept, rows=table.rows.height)


def _colour(book: Spreadsheet, heat_map: HeatMap, placed: Placed, lang: Language) -> None:
    table, (lowest, highest) = heat_map.table, HeatScale.of(heat_map.table)
    scale: Style = {"type": "3_color_scale"}
    for end, value, colour in (("min", lowest or -1, RED), ("mid", 0, "#ffffff"), ("max", highest or 1, BLUE)):
        scale |= {f"{end}_type": "num", f"{end}_value": value, f"{end}_color": colour}
    placed.sheet.conditional_format(placed.header + 1, 1, placed.last, len(table.columns) - 1, scale)
    if heat_map.across:
        _note(book, placed, f"{heat_map.across} →  {table.note}".strip(), SMALL, lang)
