"""How the workbook's cells look."""

import math

from vitalicia.reporting.blocks import WORDS, Column, Figure
from vitalicia.reporting.language import Language, decimals_of
from vitalicia.reporting.look import MUTED, NAVY, fitted
from vitalicia.reporting.sheets import HEADER, Style

LINE = 15  # points
WRAPPED: Style = {"text_wrap": True, "valign": "top"}
TITLE: Style = {"bold": True, "font_size": 14, "font_color": NAVY}
SMALL: Style = {"font_color": MUTED}


def number_style(column: Column | Figure, lang: Language) -> Style:
    """Excel shows these with the separators of the reader's own settings."""
    if column.kind in WORDS:
        return {}
    if column.kind == "date":
        return {"num_format": lang("yyyy-mm-dd", "dd/mm/yyyy")}
    digits = ("0" if column.kind in ("integer", "percent") else "#,##0") + "."
    digits = (digits + "0" * decimals_of(column.kind, column.decimals)).rstrip(".")
    digits += lang("%", "\\ %") if column.kind == "percent" else ""
    if column.kind == "money" and lang.currency:
        symbol = fitted(lang.symbol, 30).translate(dict.fromkeys(map(ord, '"\\\n\t')))  # in quotes it is only text
        digits = lang(f'"{symbol}{" " * symbol[-1:].isalnum()}"{digits}', f'{digits}" {symbol}"')
    return {"num_format": f"+{digits};-{digits};{digits}" if column.signed else digits}


def header_style(column: Column) -> Style:
    return HEADER | {"align": "left" if column.kind in WORDS else "right"}


def height_of(text: str, width: int) -> float:
    """Excel does not fit a row to merged cells."""
    return min(LINE * sum(math.ceil(len(line) / width) or 1 for line in text.split("\n")) + 3, 409)
