"""Writing cells and sheets: text stays text, and numbers and dates are real ones."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from vitalicia.errors import InputError
from vitalicia.reporting.look import NAVY, fitted
from vitalicia.reporting.target import draft_of
from vitalicia.saying.wording import Message, as_message
from vitalicia.work.parallel import Progress, counted

MOST_ROWS = 1_048_576
_LONGEST_TEXT = 32_767
_LONGEST_NAME = 31
_FIRST_DAY = date(1900, 3, 1)  # Excel has no earlier dates, or has them a day out
_MOST_DIGITS = 10**15
_RESERVED_NAMES = ("history", "historial")

Style = dict[str, str | float]  # XlsxWriter's properties of a cell
HEADER: Style = {"bold": True, "font_color": "#ffffff", "bg_color": NAVY, "text_wrap": True, "valign": "vcenter"}
_ROWS_SAMPLED = 1000


class Spreadsheet:
    def __init__(self, workbook: xlsxwriter.Workbook) -> None:
        self.workbook = workbook
        self.warnings: list[Message] = []
        self._formats: dict[tuple[object, ...], Format] = {}
        self._names = set(_RESERVED_NAMES)

    def add_sheet(self, wanted: str) -> Worksheet:
        """Under the nearest name that Excel allows and that is still free."""
        stem = " ".join(re.sub(r"""[][:*?/\\'"!]""", " ", fitted(wanted, 200)).split()) or "_"
        stem = re.sub("[\U00010000-\U0010ffff]", "_", stem)  # Excel counts these twice
        name, copy = fitted(stem, _LONGEST_NAME), 1
        while name.casefold() in self._names:
            copy += 1
            name = f"{fitted(stem, _LONGEST_NAME - len(str(copy)) - 1)} {copy}"
        self._names.add(name.casefold())
        return self.workbook.add_worksheet(name)

    def format(self, style: Style) -> Format:
        if (key := tuple(style.items())) not in self._formats:
            self._formats[key] = self.workbook.add_format(style)
        return self._formats[key]

    def put(self, sheet: Worksheet, row: int, column: int, value: object, style: Style) -> None:
        if value is None or (isinstance(value, float) and math.isnan(value)):
            sheet.write_blank(row, column, None, self.format(style))
        elif isinstance(value, bool):
            sheet.write_boolean(row, column, value, self.format(style))
        elif _is_number(value):
            sheet.write_number(row, column, value, self.format(style))
        elif isinstance(value, datetime) and value.date() >= _FIRST_DAY:
            sheet.write_datetime(row, column, value, self.format({"num_format": "yyyy-mm-dd hh:mm:ss"} | style))
        elif type(value) is date and value >= _FIRST_DAY:
            sheet.write_datetime(row, column, value, self.format({"num_format": "yyyy-mm-dd"} | style))
        else:
            self._put_text(sheet, row, column, str(value), style)

    def put_rows(self, sheet: Worksheet, first: int, rows: Iterable[Sequence[object]], styles: Sequence[Style]) -> None:
        for row, values in enumerate(rows, start=first):
            for column, (value, style) in enumerate(zip(values, styles, strict=True)):
                self.put(sheet, row, column, value, style)

    def _put_text(self, sheet: Worksheet, row: int, column: int, text: str, style: Style) -> None:
        if len(text) > _LONGEST_TEXT:
            text = text[: _LONGEST_TEXT - 1] + "…"
            warning = as_message(
                f"sheet '{sheet.name}' has text cut to the {_LONGEST_TEXT:,} characters that a cell can hold."
            )
            self.warnings += [] if warning in self.warnings else [warning]
        # The prefix keeps it text even after someone edits the cell.
        cell = self.format(style | {"quote_prefix": True} if text.startswith(("=", "+", "-", "@")) else style)
        sheet.write_string(row, column, text, cell)


@contextmanager
def new_spreadsheet(path: Path, streamed: bool = False) -> Iterator[Spreadsheet]:
    """A streamed book takes little memory, but its rows must be written in order, and it can have no charts."""
    with TemporaryDirectory(prefix="vitalicia-", ignore_cleanup_errors=True) as scratch, path.open("wb") as file:
        options = {"constant_memory": streamed, "tmpdir": scratch, "remove_timezone": True, "use_zip64": streamed}
        workbook = xlsxwriter.Workbook(file, options)
        yield Spreadsheet(workbook)
        try:
            workbook.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None


def _is_number(value: object) -> bool:
    """Excel would round an id of more than 15 digits, so that stays text."""
    if isinstance(value, float):
        return math.isfinite(value)
    return isinstance(value, int | Decimal) and -_MOST_DIGITS < value < _MOST_DIGITS


def write_query(
    columns: Sequence[str], rows: Iterable[Sequence[object]], out: Path, progress: Progress
) -> list[Message]:
    """As one sheet. Returns warnings of cut text. Too many rows are refused: a cut sheet's sum passes for a total."""
    table = list(islice(rows, MOST_ROWS))
    if len(table) + 1 > MOST_ROWS:
        raise InputError(
            f"The result passes Excel's limit of {MOST_ROWS:,} rows, so nothing was written. "
            "Narrow the query with WHERE or GROUP BY, or give --out a name that ends in .csv."
        )
    samples = list(zip(columns, *table[:_ROWS_SAMPLED], strict=True))
    with draft_of(out) as draft, new_spreadsheet(draft, streamed=True) as book:
        sheet = book.add_sheet("Query")
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(table), len(columns) - 1)
        for position, sample in enumerate(samples):
            sheet.set_column(position, position, min(max(8, *(len(str(value)) for value in sample)) + 4, 60))
        book.put_rows(sheet, 0, [columns], [HEADER] * len(columns))
        written = counted(table, "Writing rows", progress, len(table), every=1000)
        book.put_rows(sheet, 1, written, [_style(sample) for sample in samples])
    return book.warnings


def _style(sample: Sequence[object]) -> Style:
    """Large figures are taken for money. Excel's general format suits the rest."""
    return {"num_format": "#,##0.00"} if any(isinstance(x, float) and abs(x) >= 1000 for x in sample) else {}
