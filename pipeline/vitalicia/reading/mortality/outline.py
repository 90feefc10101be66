"""Tables in outline, as the INE's workbooks: a row names a sex, one under it an age, and the rest have the figures."""

import re
from dataclasses import replace
from functools import lru_cache

from vitalicia.core.contracts.policies import OLDEST_AGE
from vitalicia.reading.mortality.header import age_in
from vitalicia.reading.mortality.headings import is_both_sexes, understand, words
from vitalicia.reading.mortality.series import YEARS
from vitalicia.reading.opening.splitting import Row
from vitalicia.reading.records.grid import Grid
from vitalicia.reading.small_files import TITLE_ROWS, filled, text_of

_OTHER = "Grupo"


def flattened(grid: Grid) -> Grid:
    """With a column for each level of the outline, after the file's own. Any other grid is left as it is."""
    rows = grid.rows
    first = next((index for index, row in enumerate(rows[:TITLE_ROWS]) if _is_data(row)), 0)
    top = next((index for index in reversed(range(first)) if any(rows[index].cells[1:])), None)
    if top is None or top + 1 == first:
        return grid
    own = _level(text_of(rows[first].cells[0]))
    levels = list(dict.fromkeys(_level(text_of(row.cells[0])) for row in rows[top + 1 : first]))
    if own in levels or "Edad" not in (own, *levels):
        return grid
    last = max(index for index, row in enumerate(rows) if filled(row) > 1)
    labels: dict[str, str] = {}
    body = []
    for row in rows[top + 1 : last + 1]:
        if filled(row) == 1 and (level := _level(text_of(row.cells[0]))) in levels:
            labels[level] = text_of(row.cells[0])
        else:
            body.append(Row(row.line, (*row.cells, *(labels[level] for level in levels))))
    header = rows[top]
    if (
        header.cells[0] is not None and len({row.cells[-len(levels) :] for row in body}) == 1
    ):  # then the label is only a subtitle
        return grid
    above, notes = (
        [Row(row.line, (*row.cells, *[None] * len(levels))) for row in part] for part in (rows[:top], rows[last + 1 :])
    )
    named = Row(header.line, (header.cells[0] or own, *header.cells[1:], *levels))
    return replace(grid, rows=[*above, named, *body, *notes], description=grid.description | {"layout": "outline"})


def _is_data(row: Row) -> bool:
    has_figure = any(isinstance(cell, float) or re.fullmatch(r"[-+\d.,]*\d", cell or "") for cell in row.cells[1:])
    return has_figure and row.cells[0] is not None and _level(text_of(row.cells[0])) != _OTHER


@lru_cache(maxsize=1024)
def _level(label: str) -> str:
    """The header that the INE gives such labels in its CSV files."""
    if (number := age_in(label)) is not None:
        return "Edad" if number <= OLDEST_AGE else "Periodo" if number in YEARS else _OTHER
    heading = understand(label, {})
    if is_both_sexes(label) or (heading.sex in ("male", "female") and len(words(label)) == 1):
        return "Sexo"
    return "Funciones" if heading.role in ("q", "l", "m", "value", "derived") else _OTHER
