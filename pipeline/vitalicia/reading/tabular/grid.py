"""Raw cells with their line numbers, and the means to work out the shape of a curve or a mortality table in them."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, NamedTuple

import polars as pl

from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.reading.opening import limits
from vitalicia.reading.opening.batches import parquet_errors, with_plain_types
from vitalicia.reading.opening.files import OpenedFile, open_source
from vitalicia.reading.opening.splitting import Cell, Row
from vitalicia.reading.opening.text_files import TextFile, open_text
from vitalicia.reading.opening.workbooks import Workbook, rows_of
from vitalicia.reading.tabular.layout import refuse_idle_options
from vitalicia.reading.values.cells import EXCEL_ERROR, as_text
from vitalicia.reading.values.evidence import ColumnEvidence, Evidence
from vitalicia.reading.values.numbers import parse_amounts, parse_small
from vitalicia.saying.messages import common
from vitalicia.saying.wording import Description, Message, Words
from vitalicia.settings.files import DecimalMark, FileOptions

_FIGURE = re.compile(r"[-+(]?[.,]?[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?[ %‰)]*")


class _Contents(NamedTuple):
    rows: list[Row]
    description: dict[str, str]
    cut_off: tuple[Message, ...] = ()
    doubts: tuple[Message, ...] = ()


@frozen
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
    doubts: tuple[Message, ...] = ()  # about its encoding

    def numbers(
        self, cells: Sequence[Cell], kind: Literal["number", "rate", "amount"] = "number"
    ) -> list[float | None]:
        """None where a cell is not a finite number. The kinds are those of a `Field`. An amount needs `decimal`."""
        text = pl.Series([cell if isinstance(cell, str) else None for cell in cells], dtype=pl.String)
        seen = ColumnEvidence(Evidence(), "the number", text, pl.Series(range(len(cells))))
        if kind == "amount":
            assert self.decimal is not None
            values = parse_amounts(text, self.decimal, seen)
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
                _Contents(rows_of(workbook.cells(sheet)), {"sheet": sheet})
                for sheet in filter(sheets, workbook.chosen(options.sheet))
            )
        else:
            only = _parquet_rows(source) if source.format == "parquet" else _text_rows(source, options, Path(folder))
            found = (each for each in [only])
    for rows, description, cut_off, doubts in found:
        if used := [row for row in rows if any(cell is not None for cell in row.cells)]:
            limits.check_columns(source.name, width := max(len(row.cells) for row in used))
            padded = [Row(row.line, row.cells + (None,) * (width - len(row.cells))) for row in used]
            described: Description = {"file": source.name, "format": source.format, **description}
            yield Grid(source.name, description.get("sheet"), padded, described, options.decimal, cut_off, doubts)


def _text_rows(source: OpenedFile, options: FileOptions, scratch: Path) -> _Contents:
    file = open_text(source, options, scratch)
    separator = _separator(file)
    rows = file.all_rows(separator)
    for row in rows:
        if row.stray_quote and not str(row.cells[0]).startswith("#"):
            raise InputError(f"{source.name}, line {row.line}: a quote opens a cell and does not close it. Remove it.")
    description = {"encoding": file.original_encoding, "separator": file.name_of(separator)}
    return _Contents(rows, description, tuple(file.cut_off_notices(separator)), file.doubts)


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


def _parquet_rows(source: OpenedFile) -> _Contents:
    with parquet_errors(source.name):
        frame = with_plain_types(pl.read_parquet(source.path, glob=False))
    cells = pl.DataFrame(
        [column.cast(pl.Float64) if column.dtype.is_numeric() else as_text(column) for column in frame]
    )
    rows = (Row(line, row) for line, row in enumerate(cells.iter_rows(), 1))
    return _Contents([Row(0, tuple(frame.columns)), *rows], {})


_CAPTION_ROWS = 5
_NOTHING = ("", "-", "–", "—", ".", "..", "na", "n/a", "n/d", "null")


def text_of(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else (cell or "")


def is_blank(cell: Cell) -> bool:
    return text_of(cell).lower() in _NOTHING


def without_comments(rows: list[Row]) -> list[Row]:
    return [row for row in rows if not (text := text_of(row.cells[0])).startswith("#") or re.match(EXCEL_ERROR, text)]


def place_of(grid: Grid) -> Words:
    return common.SHEET(file=grid.name, sheet=grid.sheet) if grid.sheet else grid.name


def filled(row: Row) -> int:
    return sum(cell is not None for cell in row.cells)


def without_titles(grid: Grid) -> list[Row]:
    """Titles and notes fill one cell."""
    return [row for row in without_comments(grid.rows) if filled(row) > 1]


def titles_over(grid: Grid, line: int, column: int | None) -> list[str]:
    """The sheet's name, and each line of text above a header. Of a row that heads columns, only that column's cell."""
    titles = [grid.sheet] if grid.sheet else []
    for row in takewhile(lambda row: row.line < line, grid.rows):
        heads = column is not None and filled(row) > 1 and line - row.line <= _CAPTION_ROWS and _has_captions(row)
        cells = [caption_in(row, column)] if heads and column is not None else list(map(text_of, row.cells))
        titles.append(" ".join(filter(None, cells)))
    return list(filter(None, titles))


def caption_in(row: Row, column: int) -> str:
    """A cell that spans columns is stored in the first of them."""
    return next((text_of(cell) for cell in reversed(row.cells[: column + 1]) if cell is not None), "")


def _has_captions(row: Row) -> bool:
    """Unlike a label with its value beside it, or a title that a comma has cut in two."""
    return row.cells[0] is None


def sideways(grid: Grid, rows: list[Row]) -> Grid:
    """A table that runs across, with its columns as rows, under its titles and notes."""
    columns = zip(*(row.cells for row in rows), strict=True)
    turned = [Row(number, cells) for number, cells in enumerate(columns, 1) if any(cell is not None for cell in cells)]
    titles = [
        Row(-1, (" ".join(filter(None, map(text_of, row.cells))), *[None] * (len(rows) - 1)))
        for row in grid.rows[: limits.TITLE_ROWS]
        if rows and (filled(row) == 1 or not without_comments([row]))
    ]
    name = f"{grid.name} (read across, so that a line is a column)"
    return replace(
        grid, name=name, rows=titles + turned, description=grid.description | {"layout": "across"}, cut_off=()
    )


def under_header(grid: Grid, line: int, first: str) -> Grid:
    """The rows from that line on, under `first`, "#2", "#3" and so on; unless words above them may be a header."""
    rows = [row for row in without_comments(grid.rows) if row.line >= line]
    used = [index for index in range(len(rows[0].cells)) if any(row.cells[index] is not None for row in rows)]
    titles = [row for row in grid.rows if row.line < line]
    if any(map(str.isalpha, "".join(text_of(row.cells[index]) for row in titles for index in used[1:]))):
        return grid
    names = {index: f"#{index + 1}" for index in used} | {used[0]: first}
    header = Row(rows[0].line, tuple(names.get(index) for index in range(len(rows[0].cells))))
    above = [Row(-1, row.cells) for row in titles]  # not next to the header, so never taken for a part of it
    return replace(grid, rows=[*above, header, *rows], description=grid.description | {"layout": "no header"})


def refuse_split_numbers(grid: Grid, headers: list[str], rows: list[Row]) -> None:
    """In a file separated by commas, 0,018 is two cells."""
    headed = max(index for index, header in enumerate(headers, start=1) if header)
    for row in rows if grid.description.get("separator") == "," else ():
        if any(text_of(cell)[:1].isdigit() for cell in row.cells[headed:]):
            raise InputError(
                f"{grid.name}, line {row.line}: the row has more cells than the header. If a comma is its decimal "
                "mark, separate the columns with semicolons."
            )
