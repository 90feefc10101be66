"""How a file is read. Each option is worked out from the file unless it is given."""

import codecs
from datetime import date
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from vitalicia.core.contracts.policies import Sex
from vitalicia.settings.fields import Section

DateOrder = Literal["day_first", "month_first", "year_first"]
DecimalMark = Literal[".", ","]


def is_absent(setting: object) -> bool:
    """Such a key is left out of the stored settings, which then equal those of runs from before it existed."""
    return setting is None


def _known_encoding(name: str) -> str:
    try:
        "".encode(name)
    except LookupError:
        raise ValueError(f"'{name}' is not an encoding. Usual ones are utf-8, windows-1252 and utf-16.") from None
    return codecs.lookup(name).name


def _one_character(given: str) -> str:
    separator = "\t" if given.lower() in ("tab", "\\t") else given
    if len(separator) != 1 or not separator.isascii() or separator.isalnum() or separator in '"\r\n':
        raise ValueError('the separator is one character, such as ";", or "tab".')
    return separator


def _sex_letter(given: object) -> object:
    return {"male": "M", "m": "M", "female": "F", "f": "F"}.get(str(given).lower(), given)


def _as_texts(given: object) -> object:
    values = given if isinstance(given, list | tuple) else [given]
    if not values or not all(isinstance(value, str | int | float | date) for value in values):
        raise ValueError('give the value that a row must have, as "A" or 2024, or a list of values, as ["A", "B"].')
    return tuple(map(str, values))


Where = dict[str, Annotated[tuple[str, ...], BeforeValidator(_as_texts)]]


class FileOptions(Section):
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    separator: Annotated[str, AfterValidator(_one_character)] | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    century: Literal[1900, 2000] | None = None  # of birth dates with two-digit years
    sheet: str | Annotated[int, Field(strict=True, ge=1)] | None = None  # a name, or a position from 1
    sex_codes: dict[str, Annotated[Sex, BeforeValidator(_sex_letter)]] = {}  # the file's code: "male" or "female"
    columns: dict[str, str] = {}  # our name: the file's header, or "#4" for its fourth column
    ignore: tuple[str, ...] = ()  # headers
    where: Where = {}  # header: the values to read
