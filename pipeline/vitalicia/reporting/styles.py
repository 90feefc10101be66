"""How the workbook's cells look, and how its sheets go on A4."""

import math

from xlsxwriter.worksheet import Worksheet

from vitalicia.reporting.blocks import WORDS, Column, Figure
from vitalicia.reporting.language import Language, decimals_of
from vitalicia.reporting.look import MUTED, NAVY, fitted
from vitalicia.reporting.native_charts import Placed
from vitalicia.reporting.sheets import HEADER, Style

LINE = 15  # points
WRAPPED: Style = {"text_wrap": True, "valign": "top"}
TITLE: Style = {"bold": True, "font_size": 14, "font_color": NAVY}
SMALL: Style = {"font_color": MUTED}
_ROWS_UPRIGHT, _ROWS_SIDEWAYS = 70, 45  # that one page holds legibly
_WIDEST_UPRIGHT = 100  # characters
_MOST_ROWS_PRINTED = 300


def number_style(column: Column | Figure, lang: Language) -> Style:
    """Excel shows these with the separators of the reader's own settings."""
    if column.kind in WORDS:
        return {}
    if column.kind == "date":
        return {"num_format": lang.pick("yyyy-mm-dd", "dd/mm/yyyy")}
    digits = ("0" if column.kind in ("integer", "percent") else "#,##0") + "."
    digits = (digits + "0" * decimals_of(column.kind, column.decimals)).rstrip(".")
    digits += lang.pick("%", "\\ %") if column.kind == "percent" else ""
    if column.kind == "money" and lang.currency:
        symbol = fitted(lang.symbol, 30).translate(dict.fromkeys(map(ord, '"\\\n\t')))  # in quotes it is only text
        digits = lang.pick(f'"{symbol}{" " * symbol[-1:].isalnum()}"{digits}', f'{digits}" {symbol}"')
    return {"num_format": f"+{digits};-{digits};{digits}" if column.signed else digits}


def header_style(column: Column) -> Style:
    return HEADER | {"align": "left" if column.kind in WORDS else "right"}


def height_of(text: str, width: int) -> float:
    """Excel does not fit a row to merged cells."""
    return min(LINE * sum(math.ceil(len(line) / width) or 1 for line in text.split("\n")) + 3, 409)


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
    remark = lang.words("The first {some:,} of {rows:,} rows", "Las primeras {some:,} de {rows:,} filas")
    on_paper(sheet, 1 if printed <= room else 0, remark(some=printed, rows=rows) if printed < rows else "")
