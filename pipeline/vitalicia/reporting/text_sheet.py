"""A sheet of a report's words and key figures, filled from the top down."""

import textwrap
from dataclasses import replace

from xlsxwriter.worksheet import Worksheet

from vitalicia.reporting.blocks import WORDS, Block, Commentary, Facts, Figure, Figures, Heading, Notice, Table, Text
from vitalicia.reporting.language import Language, money_decimals
from vitalicia.reporting.look import NAVY, RULE, WASH
from vitalicia.reporting.sheets import Spreadsheet, Style
from vitalicia.reporting.styles import LINE, SMALL, TITLE, WRAPPED, header_style, height_of, number_style

_WIDTHS = (34, 21, 17, 10, 9, 9, 17)  # in characters
_ALERT: Style = {"bg_color": "#fff6e5"}
_LETTERS_IN_A_ROW = 1500  # a row cannot be made high enough for many more


class TextSheet:
    def __init__(self, book: Spreadsheet, lang: Language, name: str) -> None:
        self.book, self.lang, self.row = book, lang, 0
        self.sheet = book.add_sheet(name)
        self.sheet.hide_gridlines(2)
        self.sheet.freeze_panes(1, 0)
        for column, width in enumerate(_WIDTHS):
            self.sheet.set_column(column, column, width)

    def add(self, block: Block) -> None:
        match block:
            case Heading(text, level):
                self.row += 1
                self.paragraph(text, TITLE | {"bottom": 1} if level == 1 else {"bold": True}, height=21)
            case Text(text, small):
                self.paragraph(text, SMALL if small else {})
            case Notice(title, items):
                self.paragraph(title, _ALERT | {"bold": True})
                for item in items:
                    self.paragraph(item, _ALERT)
            case Commentary(title, paragraphs):
                if title:
                    self.add(Heading(title, 2))
                for paragraph in paragraphs:
                    for part in textwrap.wrap(paragraph, _LETTERS_IN_A_ROW, replace_whitespace=False):
                        self.paragraph(part, {})
            case Facts(facts):
                for name, fact in facts:
                    self.book.put(self.sheet, self.row, 0, name, SMALL | WRAPPED)
                    self.paragraph(fact, {"align": "left"}, first=1, height=height_of(name, _WIDTHS[0]))
            case Figures(figures):
                for figure in figures:
                    self._figure(figure)
            case Table():
                self._table(block)

    def paragraph(self, text: object, style: Style, first: int = 0, height: float = 0) -> None:
        self.sheet.merge_range(self.row, first, self.row, len(_WIDTHS) - 1, "", self.book.format(WRAPPED | style))
        self.book.put(self.sheet, self.row, first, text, WRAPPED | style)
        self.sheet.set_row(self.row, max(height, height_of(str(text), sum(_WIDTHS[first:]))))
        self.row += 1

    def link(self, title: str, target: Worksheet) -> None:
        self.sheet.write_url(self.row, 0, f"internal:'{target.name}'!A1")
        self.book.put(self.sheet, self.row, 0, f"→ {title}", {"font_color": NAVY, "underline": 1})
        self.row += 1

    def _figure(self, figure: Figure) -> None:
        wash: Style = WRAPPED | {"bg_color": WASH}
        value: Style = {**wash, "bold": True, "align": "right", **number_style(figure, self.lang)}
        self.book.put_rows(self.sheet, self.row, [(figure.label, figure.value)], [wash, value])
        self.paragraph(figure.note.replace("\n", "; "), wash | SMALL | {"align": "left", "indent": 1}, first=2)

    def _table(self, table: Table) -> None:
        """A small one, whose first column is its only text."""
        rows, styles = table.cells(), []
        for column, values in zip(table.columns, rows, strict=True):
            shown = replace(column, decimals=money_decimals(values)) if column.kind == "money" else column
            wraps = WRAPPED if column.kind in WORDS else {}
            styles.append({"bottom": 1, "bottom_color": RULE, **wraps, **number_style(shown, self.lang)})
        labels = [column.label for column in table.columns]
        self.book.put_rows(self.sheet, self.row, [labels], [header_style(column) for column in table.columns])
        self.sheet.set_row(self.row, 3 * LINE)
        for number, values_in_row in enumerate(rows.iter_rows()):
            self.row += 1
            weight: Style = {"bold": True} if table.is_strong(number) else {}
            self.book.put_rows(self.sheet, self.row, [values_in_row], [style | weight for style in styles])
        self.row += 1
        if table.note:
            self.paragraph(table.note, SMALL)
