"""Raw cells with their line numbers, for small files whose shape the reader must work out."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

import polars as pl

from vitalicia.errors import InputError
from vitalicia.reading.opening import limits
from vitalicia.reading.opening.pieces import parquet_errors, with_plain_types
from vitalicia.reading.opening.sources import Source, open_source
from vitalicia.reading.opening.splitting import Cell, Row
from vitalicia.reading.opening.text_files import TextFile, open_text
from vitalicia.reading.opening.workbooks import Workbook, rows_of
from vitalicia.reading.records.layout import refuse_idle_options
from vitalicia.reading.values.cells import as_text
from vitalicia.reading.values.evidence import ColumnEvidence, Evidence
from vitalicia.reading.values.numbers import decide_decimal, parse_amounts, parse_small
from vitalicia.saying.wording import Description, Message
from vitalicia.settings.files import DecimalMark, FileOptions

_FIGURE = re.compile(r"[-+(]?[.,]?[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?[ %‰)]*")
_Contents = tuple[list[Row], dict[str, str], list[Message]]  # the rows, a description, and `Grid.cut_off`


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything, titles and comments included, each with as many cells as the widest.

    A cell is trimmed text, a number that the file holds as one, or None. A workbook's dates are ISO text, and its
    errors text such as #N/A.
    """

    name: str
    sheet: str | None
    rows: list[Row]
    description: Description
    decimal: DecimalMark | None = None
    cut_off: tuple[Message, ...] = ()  # a warning, if the last number is shorter than those above it

    def numbers(
        self, cells: Sequence[Cell], kind: Literal["number", "rate", "amount"] = "number", lines: Sequence[int] = ()
    ) -> list[float | None]:
        """None where a cell is not a finite number. The kinds are those of a `Field`; `lines` serve its messages."""
        text = pl.Series([cell if isinstance(cell, str) else None for cell in cells], dtype=pl.String)
        seen = ColumnEvidence(Evidence(), "the number", text, pl.Series(lines or range(1, len(cells) + 1)))
        if kind == "amount":
            values = parse_amounts(text, self.decimal or ".", seen)
            if self.decimal is None and decide_decimal(self.name, seen.evidence) == ",":
                values = parse_amounts(text, ",", seen)
        else:
            values = parse_small(text, seen, percentages=kind == "rate")
        values = values.fill_null(
            pl.Series([None if isinstance(cell, str) else cell for cell in cells], dtype=pl.Float64)
        )
        return values.set(~values.is_finite(), None).to_list()


def read_grids(
    path: Path,
    options: FileOptions | None = None,
    *,
    member: str | None = None,
    sheets: Callable[[str], object] = lambda name: True,
) -> Iterator[Grid]:
    """A grid for each used sheet whose name `sheets` accepts. `member` is a pattern for one file of a zip."""
    options = options or FileOptions()
    with TemporaryDirectory(prefix="vitalicia-") as folder:
        source = open_source(path, Path(folder), member=member, limit=limits.SMALL_FILE_BYTES)
        refuse_idle_options(options, [source])
        if source.format == "workbook":
            workbook = Workbook(source)
            found = (
                (rows_of(workbook.cells(sheet)), {"sheet": sheet}, list[Message]())
                for sheet in filter(sheets, workbook.chosen(options.sheet))
            )
        else:
            only = _parquet_rows(source) if source.format == "parquet" else _text_rows(source, options, Path(folder))
            found = (each for each in [only])
    for rows, description, cut_off in found:
        if used := [row for row in rows if any(cell is not None for cell in row.cells)]:
            limits.check_columns(source.name, width := max(len(row.cells) for row in used))
            padded = [Row(row.line, row.cells + (None,) * (width - len(row.cells))) for row in used]
            described: Description = {"file": source.name, "format": source.format, **description}
            yield Grid(source.name, description.get("sheet"), padded, described, options.decimal, tuple(cut_off))


def _text_rows(source: Source, options: FileOptions, scratch: Path) -> _Contents:
    file = open_text(source, options, scratch)
    separator = _separator(file)
    rows = file.all_rows(separator)
    for row in rows:
        if row.stray_quote and not str(row.cells[0]).startswith("#"):
            raise InputError(f"{source.name}, line {row.line}: a quote opens a cell and does not close it. Remove it.")
    description = {
        "encoding": file.original_encoding,
        "separator": file.name_of(separator),
    }
    return rows, description, file.cut_off_notices(separator)


def _separator(file: TextFile) -> str:
    """The first that gives regular rows with figures. A semicolon within a note gives rows, but no figures."""
    regular, with_figures = {}, {}
    for separator in file.separators:
        rows = [[str(cell) for cell in row.cells] for row in file.head_rows(separator) if len(row.cells) > 1]
        rows = [cells for cells in rows if not any(cell.count('"') % 2 for cell in cells)] or rows[:1]
        regular[separator] = max(Counter(map(len, rows)).values(), default=0)
        with_figures[separator] = sum(any(map(_FIGURE.fullmatch, cells)) for cells in rows)
    likely = [each for each, count in regular.items() if count >= 0.6 * max(regular.values())]
    return next(each for each in likely if with_figures[each] >= 0.3 * max(map(with_figures.__getitem__, likely)))


def _parquet_rows(source: Source) -> _Contents:
    with parquet_errors(source.name):
        frame = with_plain_types(pl.read_parquet(source.path, glob=False))
    cells = pl.DataFrame(
        [column.cast(pl.Float64) if column.dtype.is_numeric() else as_text(column) for column in frame]
    )
    return [Row(0, tuple(frame.columns)), *(Row(line, row) for line, row in enumerate(cells.iter_rows(), 1))], {}, []
