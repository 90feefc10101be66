"""Tables whose ages run across the top, or have no header."""

import re
from collections.abc import Sequence

from vitalicia.core.contracts.policies import OLDEST_AGE
from vitalicia.reading.mortality.header import age_in
from vitalicia.reading.mortality.headings import names_births
from vitalicia.reading.opening.splitting import Cell, Row
from vitalicia.reading.records.grid import Grid
from vitalicia.reading.small_files import place_of, sideways, text_of, under_header, without_titles
from vitalicia.reading.small_selection import Selected, Where, select_rows

_FEWEST_AGES = 5  # in a row, to be known without a header
_MOST_LABELS = 5  # columns before the ages


def upright(grid: Grid, where: Where) -> tuple[Grid, Selected | None]:
    """With its ages down the side under a header. A table that runs across has its rows selected before it turns."""
    rows = without_titles(grid)
    if not rows:
        return grid, None
    left = min(next(index for index, cell in enumerate(row.cells) if cell is not None) for row in rows)
    top, side = rows[0].cells, [row.cells[left] for row in rows]
    if _are_ages(side):
        has_rates = all(re.fullmatch(r"[-+\d.,%‰ eE]+", text_of(cell)) for cell in top[left + 1 :] if cell is not None)
        return under_header(grid, rows[0].line, "edad") if has_rates else grid, None
    ages = next((index for index in range(left + 1, left + 1 + _MOST_LABELS) if _are_ages(top[index:])), None)
    # The durations of a select table also run across, but beside ages.
    if ages is None or any(_are_ages([row.cells[index] for row in rows[1:]]) for index in range(left, ages)):
        return grid, None
    selected = select_rows(place_of(grid), list(map(text_of, top)), rows[1:], where)
    label, *others = [index for index in range(left, ages) if index not in selected.columns] or [ages - 1]
    if others:
        return grid, None
    corner = "edad generación" if names_births(text_of(top[label])) else "edad"
    header = Row(rows[0].line, (*[None] * (ages - 1), corner, *top[ages:]))
    body = [Row(row.line, (*[None] * (ages - 1), row.cells[label], *row.cells[ages:])) for row in selected.rows]
    return sideways(grid, [header, *body]), selected


def _are_ages(cells: Sequence[Cell]) -> bool:
    first = age_in(cells[0]) if len(cells) >= _FEWEST_AGES else None
    if first is None or first > OLDEST_AGE:
        return False
    return all(age_in(cell) == first + step for step, cell in enumerate(cells[:_FEWEST_AGES]))
