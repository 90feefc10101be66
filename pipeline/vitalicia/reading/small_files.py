"""What the readers of curves and of mortality tables both need, beyond a grid of cells."""

import re
from dataclasses import replace
from itertools import takewhile

from vitalicia.errors import InputError
from vitalicia.reading.opening.splitting import Cell, Row
from vitalicia.reading.records.grid import Grid
from vitalicia.reading.values.cells import EXCEL_ERROR
from vitalicia.saying.messages import common
from vitalicia.saying.wording import Words

TITLE_ROWS = 200  # a header is sought this far down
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
        for row in grid.rows[:TITLE_ROWS]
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
