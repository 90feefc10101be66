"""Finds a table's header, which may have two rows, and picks its columns."""

import math
import re
from dataclasses import replace
from functools import partial
from itertools import takewhile

from vitalicia.errors import InputError, suggestion
from vitalicia.frozen import frozen
from vitalicia.reading.mortality.headings import (
    KEYS,
    MEASURES,
    TableHeading,
    is_called,
    names_births,
    understand,
    with_mapping,
    words,
)
from vitalicia.reading.opening.limits import TITLE_ROWS
from vitalicia.reading.opening.splitting import Cell, Row
from vitalicia.reading.tabular.grid import (
    Grid,
    caption_in,
    filled,
    place_of,
    refuse_split_numbers,
    text_of,
    without_comments,
)
from vitalicia.reading.tabular.grid_selection import Selected, Where, select_rows
from vitalicia.reading.tabular.headers import numbered
from vitalicia.settings.files import FileOptions

_YEARS = r"(?:\s*(?:a[ñn]os?|y(?:ea)?rs?|ans?|anni|jahre?))?"
# 65, 65 años, Eurostat's Y65, a group such as 65-69, and an open one such as 85+, Y_GE85 or "80 ou mais".
_AGE = re.compile(
    r"(?:(?P<from>≥|>=?|Y_GE|over|above|(?:m[aá]s|plus|mayores) de)|≤|<=?|Y|de|age|edad)?\s*"
    r"(?P<age>-?\d+(?:[.,]\d+)?(?:e[-+]?\d\d?)?)"
    r"(?:(?<!\d{4})\s*(?:[-–]|a|to)\s*(?P<to>\d{1,3}))?"
    rf"{_YEARS}\s*(?P<on>[-–+]|plus|"
    rf"(?:[yoe&]|o[ur]|and|et|und) (?!meno|moins|less|under|young|below)[^\W\d]+)?{_YEARS}",
    re.I,
)
_INFANT = re.compile(rf"(?:<|Y_LT|under|less than|meno[sr] de|moins de)\s*1{_YEARS}", re.I)


@frozen
class Header:
    line: int
    headings: dict[int, TableHeading]  # by position, without those that the run file ignores
    body: list[Row]
    names_births: bool
    texts: list[str]  # of every column
    captions: list[str]  # what stands over each column's header, such as the name of its table
    titles: list[str]
    notes: list[str]
    selected: Selected
    chooses: frozenset[int]  # the columns that `where` names

    def having(self, *roles: str | None) -> dict[int, TableHeading]:
        """The columns with those roles; only the run file's, if it names any."""
        found = {index: heading for index, heading in self.headings.items() if heading.role in roles}
        return {index: heading for index, heading in found.items() if heading.is_mapped} or found

    def rates(self) -> dict[int, TableHeading]:
        stated = self.having("q", "l", "m")
        if any(heading.is_mapped for heading in stated.values()):
            return stated
        return self.having("q") or self.having("l") or self.having("value") or self.having("m") or self._unnamed()

    def scale(self) -> dict[int, TableHeading]:
        return self.having("improvement") or self._unnamed()

    def _unnamed(self) -> dict[int, TableHeading]:
        unknown = self.unknown_figures()
        return self.having("value") or (unknown if len(unknown) == 1 else {})

    def unknown_figures(self) -> dict[int, TableHeading]:
        return {
            index: heading
            for index, heading in self.having(None).items()
            if index not in self.chooses and any(is_figure(row.cells[index]) for row in self.body)
        }


def is_figure(cell: Cell) -> bool:
    return re.fullmatch(r"[-+\d.,%‰ eE]*\d[.,%‰ ]*", text_of(cell)) is not None


def age_in(cell: Cell) -> float | None:
    """Of a group, the first."""
    if _INFANT.fullmatch(text := text_of(cell).lstrip("'")):
        return 0.0
    found = _AGE.fullmatch(text)
    return float(found["age"].replace(",", ".")) if found else None


def last_age_in(cell: Cell) -> float:
    """Of a group of ages, and infinity if it is open. 0 for a single age."""
    found = _AGE.fullmatch(text_of(cell).lstrip("'"))
    return 0.0 if not found else math.inf if found["from"] or found["on"] else float(found["to"] or 0)


def find_header(grid: Grid, options: FileOptions, selected: Selected | None = None) -> Header | None:
    """`selected` is given if `where` has been applied already."""
    rows = grid.rows
    for position, row in enumerate(rows[:TITLE_ROWS]):
        headings = _understood(row, options)
        ages = (
            _numbered_ages(rows[position : position + 2], options)
            if "#" in options.columns.get("age", "")
            else _age_column(row, headings)
        )
        if ages is None or not _heads_ages(below := without_comments(rows[position + 1 :]), ages):
            continue
        headings[ages] = replace(headings[ages], role="age")
        lower = list(takewhile(partial(_continues_header, ages), below))
        levels, body = [headings, *(_subheadings(each, headings, options) for each in lower)], below[len(lower) :]
        top = position
        if position and rows[position - 1].line == row.line - 1 and _is_group_row(rows[position - 1]):
            levels.insert(0, _understood(rows[top := position - 1], options))
        merged = [replace(heading, position=index) for index, heading in enumerate(_merged(levels))]
        merged[ages] = replace(merged[ages], role="age")
        merged = [with_mapping(heading, options.columns) for heading in merged]
        texts = [heading.text for heading in merged]
        _check_named(grid, merged, options)
        refuse_split_numbers(grid, texts, body)
        notes = [text_of(cell) for each in rows[position + 1 :] if filled(each) == 1 for cell in each.cells if cell]
        if selected is None:
            selected = select_rows(place_of(grid), texts, body, _by_header(options.where, merged))
            body, chooses = selected.rows, selected.columns
        else:
            chooses = frozenset()
        used = {
            index: heading
            for index, heading in enumerate(merged)
            if heading.role in (*MEASURES, "value") or any(each.cells[index] is not None for each in body)
            if not any(is_called(heading, header) for header in options.ignore)
        }
        births = any(names_births(heading.text) for level in levels for heading in level)
        over = [each for each in rows[:top] if each.cells[ages] is None and filled(each) > 1 and each.line > 0]
        captions = [
            " ".join(filter(None, (caption_in(each, index) for each in over[-5:]))) for index in range(len(texts))
        ]
        titles = [" ".join(_texts(each)) for each in rows[:top] if each not in over[-5:]]
        titles += [grid.sheet] if grid.sheet else []
        return Header(row.line, _by_subscript(used), body, births, texts, captions, titles, notes, selected, chooses)
    return None


def _numbered_ages(rows: list[Row], options: FileOptions) -> int | None:
    """Whatever it says, the row over the first age is the header."""
    index = numbered(options.columns["age"])
    if index is None or len(rows) < 2 or not 0 <= index < len(rows[0].cells):
        return _age_column(rows[0], _understood(rows[0], options))
    return index if age_in(rows[0].cells[index]) is None and age_in(rows[1].cells[index]) is not None else None


def _by_header(where: Where, headings: list[TableHeading]) -> Where:
    """`year` and `sex` name those columns, whatever their headers."""
    of_role = {each.role: f"#{index + 1}" for index, each in enumerate(headings) if each.role in KEYS}
    return {
        name if any(is_called(each, name) for each in headings) else of_role.get(name, name): values
        for name, values in where.items()
    }


def _heads_ages(below: list[Row], ages: int) -> bool:
    """A title that mentions age yields to the header below it."""
    for row in below[:3]:
        if age_in(row.cells[ages]) is not None:
            return True
        if {"age", "edad"} & set(words(text_of(row.cells[ages]))):
            return False
    return False


def _texts(row: Row) -> list[str]:
    return [text_of(cell) for cell in row.cells if cell is not None]


def _understood(row: Row, options: FileOptions) -> list[TableHeading]:
    return [understand(text_of(cell), options.columns) for cell in row.cells]


def _subheadings(row: Row, headings: list[TableHeading], options: FileOptions) -> list[TableHeading]:
    """What stands under age or sex is only a note, such as its unit. "Year" may stand over a grid's years."""
    pairs = zip(_understood(row, options), headings, strict=True)
    return [TableHeading() if above.role in KEYS and not own.year else own for own, above in pairs]


def _age_column(row: Row, headings: list[TableHeading]) -> int | None:
    ages = [index for index, heading in enumerate(headings) if heading.role == "age"]
    if ages and len(_texts(row)) > 1:
        return next((index for index in ages if headings[index].is_mapped), ages[0])
    # A grid's corner may be empty.
    years = [index for index, heading in enumerate(headings) if heading.year]
    is_grid = len(years) > 2 and len({headings[index].year for index in years}) > 1
    return years[0] - 1 if is_grid and years[0] and row.cells[years[0] - 1] is None else None


def _continues_header(ages: int, row: Row) -> bool:
    has_rates = any(age_in(text) is not None and not understand(text, {}).year for text in _texts(row))
    return not has_rates and words(text_of(row.cells[ages])) in ([], ["x"], ["years"], ["anos"])


def _is_group_row(row: Row) -> bool:
    texts = _texts(row)
    is_title = row.cells[0] is not None and len(texts) == 1 and not understand(texts[0], {}).sex
    roles = [understand(text, {}).role for text in texts]
    are_functions = row.cells[0] is None and len(texts) > 1 and "q" in roles  # whose names may be long
    return not is_title and all(roles) and (are_functions or all(len(words(text)) <= 3 for text in texts))


def _merged(levels: list[list[TableHeading]]) -> list[TableHeading]:
    merged = levels[-1]
    for level in reversed(levels[:-1]):
        group, spread = TableHeading(), []
        for own, above in zip(merged, level, strict=True):
            group = above if above.text or group.role in KEYS or not own.text else group
            spread.append(own.under(group))
        merged = spread
    return merged


def _by_subscript(headings: dict[int, TableHeading]) -> dict[int, TableHeading]:
    """By an old custom x is a man's age and y a woman's, so qx beside qy are the two sexes."""
    measures = {index: each for index, each in headings.items() if each.role in MEASURES}
    women = {index for index, each in measures.items() if {"y", "qy", "ly"} & set(words(each.text))}
    if not women or women == measures.keys() or any(each.sex for each in measures.values()):
        return headings
    return headings | {i: replace(each, sex="female" if i in women else "male") for i, each in measures.items()}


def _check_named(grid: Grid, headings: list[TableHeading], options: FileOptions) -> None:
    texts = [heading.text for heading in headings if heading.text]
    for header in (*options.columns.values(), *options.ignore):
        if not any(is_called(heading, header) for heading in headings):
            hint = suggestion(header, texts) or f" Its headers are {', '.join(texts[:20])}."
            hint = hint if numbered(header) is None else f" Its columns are #1 to #{len(headings)}."
            raise InputError(f"{grid.name} has no column '{header}'.{hint}")
