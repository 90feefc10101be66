"""The report as a workbook. It opens on its summary, an index, and a sheet for each subject.

Each table also has a sheet of its own, with every row and nothing else, for programs and for filtering. Those are
hidden, and since Excel follows no link to a hidden sheet, the index leads to the table's place among its subject.
"""

from collections.abc import Sequence
from dataclasses import field, replace
from functools import partial
from itertools import pairwise
from pathlib import Path

from xlsxwriter.worksheet import Worksheet

from vitalicia.frozen import frozen
from vitalicia.reporting import sheets
from vitalicia.reporting.blocks import WORDS, Block, Chart, Document, Heading, HeatMap, Subject, Table, Text
from vitalicia.reporting.language import Language
from vitalicia.reporting.look import BLUE, NAVY, RED, WASH, HeatScale, fitted
from vitalicia.reporting.native_charts import Placed, add_chart, native_of
from vitalicia.reporting.sheets import HEADER, Spreadsheet, Style, new_spreadsheet
from vitalicia.reporting.styles import (
    LINE,
    SMALL,
    TITLE,
    header_style,
    height_of,
    number_style,
    table_on_paper,
)
from vitalicia.reporting.text_sheet import TextSheet
from vitalicia.saying.wording import Message, as_message, words

_HEADER_ROW = 2  # under the title and the note
_SUMMARY_PAGES = 2
_MOST_ROWS_IN_PLACE, _FIRST_ROWS = 130, 10
_INDEX = words("Index", "Índice")
_INDEX_WIDTHS = (52, 76, 8, 34)
_SUBJECT: Style = {"bold": True, "bg_color": WASH}
_HOW = words(
    "Click a name to go there, and “Index”, at the top of any sheet, to come back. Each table also has a sheet of its "
    "own, with every row, and its title links back here. To see one that is hidden, right-click any tab and choose "
    "Unhide.",
    "Pulse un nombre para ir allí, e «Índice», arriba en cualquier hoja, para volver. Cada tabla tiene además su "
    "propia hoja, con todas las filas, y su título enlaza aquí. Para ver una oculta, pulse con el botón derecho en una "
    "pestaña y elija Mostrar.",
)


def write_workbook(document: Document, lang: Language, path: Path) -> list[Message]:
    """Returns what Excel's limits left out."""
    with new_spreadsheet(path) as book:
        if document.has_summary:
            _write_report(book, document, lang)
        else:
            texts = _opened(book, document, lang("Summary", "Resumen"), lang)
            tables = _Tables(book, lang)
            for block in document.blocks:
                if not isinstance(block, Table | Chart | HeatMap):
                    texts.add(block)
                elif (placed := tables.add(block)) and block is placed.table:
                    texts.link(block.title, placed.sheet)
            tables.close()
            texts.close(document.footer)
    return book.warnings


@frozen
class _Tables:
    """The tables' own sheets."""

    book: Spreadsheet
    lang: Language
    index: Worksheet | None = None
    placed: dict[Table, Placed] = field(default_factory=dict)

    def add(self, block: Table | Chart | HeatMap) -> Placed | None:
        book, lang, table = self.book, self.lang, block if isinstance(block, Table) else block.table
        if table.rows.is_empty():
            return None
        if table not in self.placed:
            self.placed[table] = _write_table(book, table, lang, self.index)
            if self.index and not table.to_look_up:
                self.placed[table].sheet.hide()
        placed = self.placed[table]
        if isinstance(block, Chart):
            add_chart(book, placed, block, lang, partial(number_style, lang=lang))
        elif isinstance(block, HeatMap):
            _colour(placed.sheet, placed.header, table)
            if block.across:
                _note(book, placed, f"{block.across} →  {table.note}".strip(), SMALL, lang)
        return placed

    def close(self) -> None:
        for table, each in self.placed.items():
            table_on_paper(each, sum(_widths(table, self.lang)), bool(table.page_rows), self.lang)


def _write_report(book: Spreadsheet, document: Document, lang: Language) -> None:
    opens = [place for place, block in enumerate(document.blocks) if isinstance(block, Subject)]
    opening, *subjects = (document.blocks[a:b] for a, b in pairwise([0, *opens, None]))
    summary = _opened(book, document, lang("Summary", "Resumen"), lang, lang(_INDEX))
    index = TextSheet(book, lang, lang(_INDEX), _INDEX_WIDTHS)
    index.paragraph(lang(_INDEX), TITLE | {"font_size": 18}, height=28)
    index.paragraph(lang(_HOW), SMALL)
    labels = lang("Subject and table", "Tema y tabla"), lang("What it holds", "Qué contiene")
    index.line((*labels, lang("Rows", "Filas"), lang("Its own sheet", "Su propia hoja")), HEADER)
    index.line((summary.sheet.name, _headings(opening, 2), None, None), _SUBJECT, summary.sheet)
    # The numbers keep a subject from taking the name of a table's sheet.
    titles = [block.title for block in document.blocks if isinstance(block, Subject)]
    pages = [TextSheet(book, lang, f"{number} {title}") for number, title in enumerate(titles, 1)]
    texts = _opened(book, document, lang("Full report", "Informe completo"), lang, index.sheet.name)
    texts.sheet.hide()

    shown = [block.table if isinstance(block, Chart) else block for block in opening]
    for place, block in enumerate(shown):
        if not isinstance(block, Table) or block not in shown[:place]:
            summary.add(block)
    summary.row += 1
    summary.link(lang("The full report, and its tables", "El informe completo y sus tablas"), index.sheet)
    summary.close(document.footer, _SUMMARY_PAGES)
    tables = _Tables(book, lang, index.sheet)
    for title, sheet, blocks in zip(titles, pages, subjects, strict=True):
        sheet.title(title, index.sheet.name)
        index.line((sheet.sheet.name, _headings(blocks, 1), None, None), _SUBJECT, sheet.sheet)
        _write_subject(blocks, sheet, index, texts, tables)
        sheet.close(document.footer)
        sheet.sheet.set_landscape()
    words_alone = lang("All the words, without the tables.", "Todo el texto, sin las tablas.")
    index.line((None, words_alone, None, texts.sheet.name), SMALL)
    tables.close()
    texts.close(document.footer)
    index.close(document.footer)


def _write_subject(
    blocks: Sequence[Block], sheet: TextSheet, index: TextSheet, texts: TextSheet, tables: _Tables
) -> None:
    lang = tables.lang
    for block in blocks:
        if not isinstance(block, Table | Chart | HeatMap):
            sheet.add(block)
            texts.add(block)
            continue
        is_new = (table := block if isinstance(block, Table) else block.table) not in tables.placed
        if not (placed := tables.add(block)):
            continue
        if isinstance(block, Chart):
            row = sheet.chart(native_of(tables.book, placed, block, lang, partial(number_style, lang=lang)))
        else:
            row = _in_place(sheet, block, placed, lang)
        if is_new:
            target = (sheet.sheet, row) if placed.sheet.hidden else (placed.sheet, 0)
            holds = fitted(" · ".join(column.label for column in table.columns), _INDEX_WIDTHS[1] - 2)
            index.line((table.title, holds, table.rows.height, placed.sheet.name), {}, *target)
            texts.link(table.title, *target)


def _in_place(sheet: TextSheet, block: Table | HeatMap, placed: Placed, lang: Language) -> int:
    """The table among its subject's words, and the row at which it starts. Of a long one, only the first rows."""
    table = placed.table
    row, across = sheet.row, f". {block.across} →" if isinstance(block, HeatMap) and block.across else ""
    sheet.paragraph(table.title + across, {"bold": True})
    if table.rows.height <= _MOST_ROWS_IN_PLACE:
        if isinstance(block, HeatMap):
            _colour(sheet.sheet, sheet.row, table)
        sheet.add(table)
        return row
    rest = lang.words(
        "Only the first {some} of {rows:,} rows. The sheet “{name}” has them all.",
        "Solo las primeras {some} de {rows:,} filas. La hoja «{name}» las tiene todas.",
    )(some=_FIRST_ROWS, rows=table.rows.height, name=placed.sheet.name)
    if placed.sheet.hidden:
        rest += lang(
            " Right-click a tab and choose Unhide.", " Pulse una pestaña con el botón derecho y elija Mostrar."
        )
    sheet.paragraph(rest, {"font_color": RED})
    sheet.add(replace(table, rows=table.rows.head(_FIRST_ROWS), strong=()))
    return row


def _headings(blocks: Sequence[Block], level: int) -> str:
    return " · ".join(block.text for block in blocks if isinstance(block, Heading) and block.level == level)


def write_table(table: Table, document: Document, lang: Language, path: Path) -> None:
    """One of the document's tables, and then where it came from."""
    with new_spreadsheet(path) as book:
        _write_table(book, table, lang)
        source = _opened(book, document, lang("Source", "Origen"), lang)
        for line in table.sql.splitlines():
            source.add(Text(line))


def _opened(book: Spreadsheet, document: Document, name: str, lang: Language, index: str = "") -> TextSheet:
    sheet = TextSheet(book, lang, name)
    sheet.title(document.title, index)
    if document.company:
        sheet.paragraph(document.company, {"bold": True, "font_color": NAVY})
    sheet.paragraph(document.subtitle, SMALL)
    return sheet


def _write_table(book: Spreadsheet, table: Table, lang: Language, index: Worksheet | None = None) -> Placed:
    sheet, first = book.add_sheet(table.sheet or table.title), _HEADER_ROW + 1
    rows = table.cells().head(sheets.MOST_ROWS - first)
    placed = Placed(table, sheet, _HEADER_ROW, _HEADER_ROW + rows.height)
    if index:  # a cell of its own would be one more column to a program that reads the sheet
        sheet.write_url(0, 0, f"internal:'{index.name}'!A1", tip=f"← {index.name}")
    book.put(sheet, 0, 0, table.title, TITLE | ({"underline": 1} if index else {}))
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


def _colour(sheet: Worksheet, header: int, table: Table) -> None:
    lowest, highest = HeatScale.of(table)
    scale: Style = {"type": "3_color_scale"}
    for end, value, colour in (("min", lowest or -1, RED), ("mid", 0, "#ffffff"), ("max", highest or 1, BLUE)):
        scale |= {f"{end}_type": "num", f"{end}_value": value, f"{end}_color": colour}
    sheet.conditional_format(header + 1, 1, header + table.rows.height, len(table.columns) - 1, scale)
