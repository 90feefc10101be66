"""Brings other layouts to the usual one, which has ages down the side and a column for each function.

Ages may run across the top, or have no header. The INE's workbooks are in outline: a row names a sex, one under it an
age, and the rest have the figures. Its CSV files give each function of a life table its own rows.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from vitalicia.core.contracts.policies import OLDEST_AGE
from vitalicia.errors import InputError
from vitalicia.reading.mortality.header import Header, age_in
from vitalicia.reading.mortality.headings import TableHeading, is_both_sexes, names_births, understand, words
from vitalicia.reading.mortality.series import YEARS
from vitalicia.reading.opening.limits import TITLE_ROWS
from vitalicia.reading.opening.splitting import Cell, Row
from vitalicia.reading.tabular.grid import Grid, filled, place_of, sideways, text_of, under_header, without_titles
from vitalicia.reading.tabular.grid_selection import Selected, Where, select_rows
from vitalicia.reading.values.fields import has_words, header_key
from vitalicia.saying.wording import Words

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


_FUNCTION_HEADERS = ("funciones", "funcion", "function", "functions", "indicator", "indicador", "measure", "variable")
_PREFERRED = ("q", "l", "m", "value")
_OF_THE_INE = r"^riesgo muerte$|^funciones$|^tablas mortalidad por .* y funciones$"


def of_one_function(place: Words, header: Header) -> Header:
    """Keeps the rows of the best function, and gives its name to their figures."""
    is_the_ines = any(has_words(_OF_THE_INE, text) for text in (*header.texts, *header.titles))

    def with_role(heading: TableHeading, name: str) -> TableHeading:
        """The INE's mortality rate is the central one."""
        is_central = is_the_ines and has_words(r"\btasas? mortalidad\b", name) and understand(name, {}).role == "value"
        return replace(heading, role="m") if is_central else heading

    headings = {index: with_role(each, each.text) for index, each in header.headings.items()}
    column = next((index for index, each in headings.items() if header_key(each.text) in _FUNCTION_HEADERS), None)
    header = replace(header, headings=headings)
    if column is None or headings[column].is_mapped or not (figures := header.rates()):
        return header
    names = dict.fromkeys(filter(None, (text_of(row.cells[column]) for row in header.body)))
    functions = {name: with_role(understand(name, {}), name) for name in names}
    role = next((role for role in _PREFERRED if any(each.role == role for each in functions.values())), None)
    if role is None and any(each.role == "derived" for each in functions.values()):
        raise InputError(
            f"{place}: these rows hold {', '.join(list(names)[:8])}, and not probabilities of death or survivors. "
            "Choose or download those instead."
        )
    chosen = {name: each for name, each in functions.items() if each.role == role}
    body = [row for row in header.body if text_of(row.cells[column]) in ("", *chosen)]
    if (
        role is None
        or len(chosen) > 1
        or any(each.role in _PREFERRED[:3] and not each.is_mapped for each in figures.values())
    ):
        return header
    ((name, function),) = chosen.items()
    for index, each in figures.items():
        divisor = each.divisor or function.divisor
        headings[index] = replace(each, text=f"{each.text} ({name})", role=role, divisor=divisor)
    del headings[column]
    return replace(header, body=body)
