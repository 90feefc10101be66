"""How a setting names a column: by its header, or by its place, as "#4"."""

import re
from collections.abc import Sequence

from vitalicia.errors import InputError, suggestion
from vitalicia.reading.values.fields import header_key
from vitalicia.saying.wording import Words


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
