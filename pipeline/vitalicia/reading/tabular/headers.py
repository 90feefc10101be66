"""Matches a file's headers to fields, and refuses those that leave room for doubt.

A setting names a column by its header, or by its place, as "#4".
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import cached_property, lru_cache

import polars as pl

from vitalicia.errors import InputError, Question, suggestion
from vitalicia.frozen import frozen
from vitalicia.reading.values.cells import PERCENT_HEADER
from vitalicia.reading.values.fields import Field, has_words, header_key
from vitalicia.saying.choices import Choice
from vitalicia.saying.wording import Words
from vitalicia.settings.files import FileOptions, Where
from vitalicia.settings.portfolio import JOINER


def numbered(name: str) -> int | None:
    """The position, from 0, that "#4" stands for."""
    found = re.fullmatch(r"\s*#\s*([0-9]{1,9})\s*", name)
    return int(found[1]) - 1 if found else None


def is_named(headers: Sequence[str], index: int, name: str) -> bool:
    if (position := numbered(name)) is not None:
        return position == index
    return (header_key(headers[index]) or headers[index]) == (header_key(name) or name)


def name_of(headers: Sequence[str], index: int) -> str:
    """What a setting must say to name that column and no other."""
    named = [other for other in range(len(headers)) if is_named(headers, other, headers[index])]
    return headers[index] if headers[index] and named == [index] else f"#{index + 1}"


def position_of(place: Words, headers: Sequence[str], name: str, setting: str) -> int:
    matches = [index for index in range(len(headers)) if is_named(headers, index, name)]
    matches = [index for index in matches if headers[index] == name] or matches
    if len(matches) > 1:
        places = " or ".join(f'"#{index + 1}"' for index in matches)
        raise InputError(f"{place}: `{setting}` names '{name}', and several columns have that header. Write {places}.")
    if not matches:
        message = f"{place}: `{setting}` names '{name}', and the file has no such column."
        if numbered(name) is not None:
            raise InputError(f"{message} Its columns are #1 to #{len(headers)}.")
        hint = suggestion(name, headers) or f" Its headers are: {', '.join(filter(None, headers))}."
        raise InputError(message + hint, redacted=message)
    return matches[0]


@frozen
class Condition:
    """A row is wanted if that column holds any of these values."""

    name: str  # of the column, as the run file has it
    index: int
    values: tuple[str, ...]


def conditions(
    place: Words, headers: Sequence[str], where: Mapping[str, tuple[str, ...]], setting: str = "where"
) -> tuple[Condition, ...]:
    return tuple(Condition(name, position_of(place, headers, name, setting), values) for name, values in where.items())


_NEARLY = 0.86
_FIGURES = re.compile(r"(?!#)\W*\d[\W\d]*")
_DATED = r"(?:a|al|at|asat|asof|as)?(?:[0-9]{4})?20[0-9]{2}"  # Renta anual 2020, or a 31/12/2020


@frozen
class HeaderSearch:
    """What to look for in a file."""

    fields: Sequence[Field]
    options: FileOptions
    keep: Sequence[str] = ()
    asks_later: bool = False  # about absent and unknown columns, once their cells have been seen
    # Of a format that stores columns apart, which unread ones to load, given the header and the first cells.
    watches: Callable[[str, pl.Series], bool] = lambda header, cells: False
    tests: Mapping[str, Where] | None = None  # see `Columns.tests`

    def __post_init__(self) -> None:
        names = [field.name for field in self.fields]
        for name in self.options.columns:
            if name not in names:
                hint = suggestion(name, names) or f" The known ones are {', '.join(names)}."
                raise InputError(f"`columns` maps '{name}', which is not a known column.{hint}")

    @cached_property
    def _names(self) -> dict[str, str]:
        known = {key: field.name for field in self.fields for key in (*field.keys, *map(header_key, field.vague))}
        mapped = self.options.columns.items()
        return known | {header_key(header): name for name, header in mapped if numbered(header) is None}

    def telling_texts(self) -> Iterator[str]:
        """The headers and cells on whose spelling the reading depends."""
        for field in self.fields:
            yield from (*field.spanish, *field.vague, *field.choices, *(field.codes or ()))

    def _by_position(self, cells: Sequence[object]) -> set[str]:
        """A column that is mapped by its place may have any header, but a row with a figure in it is data."""
        places = {name: index for name, text in self.options.columns.items() if (index := numbered(text)) is not None}
        if not places or any(isinstance(cell, float) or _FIGURES.fullmatch(str(cell)[:200]) for cell in cells):
            return set()
        return {name for name, index in places.items() if 0 <= index < len(cells) and cells[index]}

    def _may_name(self, cell: str) -> bool:
        """Saves working out a key for each date and amount."""
        return bool(self.options.columns) or any(map(str.isalpha, cell[:200]))

    def score(self, cells: Sequence[object]) -> int:
        """How many fields a row would name, if it were the header."""
        keys = {header_key(cell[:200]) for cell in cells if isinstance(cell, str) and self._may_name(cell)}
        return len({self._names[key] for key in keys if key in self._names} | self._by_position(cells))


@frozen
class Columns:
    headers: tuple[str, ...]
    fields: dict[str, int]  # each field's position
    kept: dict[str, int]
    ignored: tuple[str, ...]
    unexplained: tuple[str, ...]  # the ignored ones that `ignore` does not list
    in_english: bool  # so that M alone means male
    sounds_english: bool  # as far as can be told from headers that the run file had to name
    unread: tuple[int, ...]  # neither a field nor listed in `ignore`, though perhaps kept
    where: str  # the file and the header's line
    selection: tuple[Condition, ...] = ()
    # Each leaves out no row, but gives a column of its name that says which rows meet it. The name is its setting's.
    tests: tuple[tuple[str, tuple[Condition, ...]], ...] = ()

    @property
    def tested(self) -> set[int]:
        return {condition.index for _, test in self.tests for condition in test}

    @property
    def by_field(self) -> dict[str, str]:
        return {name: self.header_of(name) for name in self.fields}

    def name_of(self, index: int) -> str:
        """As the run file would call it."""
        return name_of(self.headers, index)

    def header_of(self, name: str) -> str:
        return self.headers[self.fields[name]]


def match_columns(where: str, headers: Sequence[str], wanted: HeaderSearch) -> Columns:
    keys, options = [header_key(header) for header in headers], wanted.options
    found = {name: position_of(where, headers, header, "columns") for name, header in options.columns.items()}
    sole = [index for name, index in found.items() if not name.startswith(f"amount{JOINER}")]  # products share theirs
    if len(set(sole)) < len(sole):
        raise InputError(f"{where}: `columns` maps one header to two columns. Give each its own.")
    dismissed = {index for index in range(len(keys)) if any(is_named(headers, index, name) for name in options.ignore)}
    selection, by_name = conditions(where, headers, options.where), {field.name: field for field in wanted.fields}
    for field in sorted(wanted.fields, key=lambda field: field.instead_of is not None):
        if field.beside or is_supplied(field.instead_of or field.name, found, wanted.fields):
            continue
        is_optional = field.counts_from and not by_name[field.instead_of or field.name].required
        if is_optional and not any(field.counts_from in (name, by_name[name].counts_from) for name in found):
            continue  # a spouse's age at entry says nothing without that date, and stops no run
        taken = {index for name, index in found.items() if not (field.shares and by_name[name].once_ignored)}
        free = [index for index in range(len(keys)) if index not in dismissed and index not in taken]
        matches = [index for index in free if keys[index] in field.keys]
        matches = matches or [index for index in free if keys[index] in map(header_key, field.vague)]
        if not matches and field.required and field.kind == "amount":
            matches = [index for index in free if re.fullmatch(f"(?:{'|'.join(field.keys)}){_DATED}", keys[index])]
        for other in (other for other in wanted.fields if other.beside == field.name and len(matches) == 2):
            if len(seconds := [index for index in matches if keys[index] in other.keys]) == 1:
                found[other.name] = matches.pop(matches.index(seconds[0]))
        if field.once_ignored and field.kind == "amount":  # % Capital reservado is no sum of money
            matches = [index for index in matches if not PERCENT_HEADER.search(headers[index])]
        if field.prefers_own_name:
            matches = [index for index in matches if headers[index] == field.name] or matches
        if len(matches) > 1 and field.once_ignored:
            continue
        if len(matches) > 1:
            raise _rivals(where, field, headers, matches)
        if matches:
            found[field.name] = matches[0]

    kept = {name: found[name] if name in found else position_of(where, headers, name, "keep") for name in wanted.keep}
    tests = tuple((name, conditions(where, headers, test, name)) for name, test in (wanted.tests or {}).items())
    used = {*kept.values(), *(condition.index for _, test in tests for condition in test)}
    read = {*found.values(), *(condition.index for condition in selection)}
    unread = [index for index in range(len(keys)) if index not in read]
    unexplained = [headers[index] for index in unread if index not in dismissed and index not in used]
    for field in wanted.fields:
        _check_field(where, field, headers, found, unexplained, wanted)
    in_english = all(
        keys[index] in by_name[name].english_keys
        or (by_name[name].kind != "sex" and keys[index] not in by_name[name].keys)
        for name, index in found.items()
        if not by_name[name].once_ignored
    )
    ignored = tuple(headers[index] for index in unread if index not in used and headers[index])
    fields = {name: found[name] for name in by_name if name in found}
    sounds_english = all(
        has_words(r"\b(sex|gender)\b", headers[index])
        if by_name[name].kind == "sex"
        else keys[index] in by_name[name].english_keys or keys[index] not in by_name[name].keys
        for name, index in found.items()
        if not by_name[name].once_ignored
    )
    watched = tuple(index for index in unread if index not in dismissed)
    return Columns(
        tuple(headers),
        fields,
        kept,
        ignored,
        tuple(unexplained),
        in_english,
        sounds_english,
        watched,
        where,
        selection,
        tests,
    )


def is_supplied(name: str, found: Collection[str], fields: Sequence[Field]) -> bool:
    """By its own column, or by one that stands in for it."""
    return any(name in (field.name, field.whole, field.instead_of) for field in fields if field.name in found)


def _rivals(where: str, field: Field, headers: Sequence[str], matches: list[int]) -> Question:
    problem = f"{where}: both '{headers[matches[0]]}' and '{headers[matches[1]]}' could be {field.name}."
    rivals = [name_of(headers, index) for index in matches]
    return Question(problem, [Choice(f"If it is '{header}'", {"columns": {field.name: header}}) for header in rivals])


def _check_field(
    where: str,
    field: Field,
    headers: Sequence[str],
    found: dict[str, int],
    unexplained: list[str],
    wanted: HeaderSearch,
) -> None:
    if field.name in found:
        if field.instead_of in found:
            raise InputError(f"{where}: `columns` maps both {field.name} and {field.instead_of}. Keep one of them.")
        if field.unlike and has_words(field.unlike[0], header := headers[found[field.name]]):
            raise InputError(f"{where}: '{header}' cannot be {field.name}. {field.unlike[1].format(header=header)}")
        return
    if wanted.asks_later or field.instead_of or field.once_ignored or is_supplied(field.name, found, wanted.fields):
        return

    for header in (header for header in unexplained if resembles(header, field, wanted.fields)):
        if field.unlike and has_words(field.unlike[0], header):
            raise InputError(f"{where}: '{header}' cannot be {field.name}. {field.unlike[1].format(header=header)}")
        raise Question(
            f"{where}: the column '{header}' is not known, but looks like {field.name}.",
            [Choice("If it is", {"columns": {field.name: header}}), Choice("If not", {"ignore": [header]})],
        )
    if field.required:
        message = f'{where}: no column holds {field.name}. Name it with columns = {{ {field.name} = "ITS HEADER" }}.'
        raise InputError(f"{message} The headers are: {', '.join(filter(None, headers))}.", redacted=message)


def resembles(header: str, field: Field, fields: Sequence[Field]) -> bool:
    """Whether an unknown header may mean that field."""
    hinted = field.hint is not None and has_words(field.hint, header)
    is_near = hinted or is_misspelt(header, field, fields)
    return is_near and not any(header_key(header) in other.keys for other in fields)


def is_misspelt(header: str, field: Field, fields: Sequence[Field]) -> bool:
    key = header_key(header)
    if len(key) <= 3 or not _is_near(key, field.keys):
        return False
    # Fecha nacimiento 2 is near Fecha vencimiento, but nearer still to another header.
    return _nearest(key, frozenset[str]().union(*(other.keys for other in fields))) in field.keys


@lru_cache(maxsize=256)
def _nearest(key: str, keys: frozenset[str]) -> str:
    return get_close_matches(key, keys, 1)[0]


@lru_cache(maxsize=4096)
def _is_near(key: str, keys: frozenset[str]) -> bool:
    """Each reading of a file asks again."""
    return bool(get_close_matches(key, keys, 1, _NEARLY))
