"""How the workbook's sheets go on A4."""

from xlsxwriter.worksheet import Worksheet

from vitalicia.reporting.language import Language
from vitalicia.reporting.native_charts import Placed

_ROWS_UPRIGHT, _ROWS_SIDEWAYS = 70, 45  # that one page holds legibly
_WIDEST_UPRIGHT = 100  # characters
_MOST_ROWS_PRINTED = 300


def on_paper(sheet: Worksheet, pages: int = 0, remark: str = "") -> None:
    """One page wide, and at most so many tall; with 0, as many as it takes."""
    sheet.set_paper(9)
    sheet.fit_to_pages(1, pages)
    sheet.set_margins(0.6, 0.6, 0.7, 0.8)
    sheet.set_footer(f"&L&8&A&C&8{remark}&R&8&P / &N")


def table_on_paper(placed: Placed, width: float, is_to_read: bool, lang: Language) -> None:
    """A table to look things up in, or a chart's points, would fill dozens of pages. Only its start is printed."""
    sheet, rows = placed.sheet, placed.last - placed.header
    is_sideways = bool(placed.charts) or width > _WIDEST_UPRIGHT
    room = _ROWS_SIDEWAYS if is_sideways else _ROWS_UPRIGHT
    printed = min(rows, _MOST_ROWS_PRINTED if is_to_read and not placed.charts else room)
    last_row, last_column = placed.corner()
    if sheet.hidden:  # LibreOffice would print it, if it had a print area
        printed = rows
    else:
        sheet.print_area(0, 0, max(placed.header + printed, last_row), last_column)
    sheet.repeat_rows(placed.header)
    if is_sideways:
        sheet.set_landscape()
    some, every = lang.number(printed, 0), lang.number(rows, 0)
    remark = lang(f"The first {some} of {every} rows", f"Las primeras {some} de {every} filas") * (printed < rows)
    on_paper(sheet, 1 if printed <= room else 0, remark)
