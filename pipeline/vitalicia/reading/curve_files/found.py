"""A curve as one file gives it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

from vitalicia.core.interest.curve import Curve
from vitalicia.saying.wording import Description, Message

_YEAR = r"(?:19|20|21)\d\d"
_YEAR_FIRST = re.compile(rf"(?<!\d)({_YEAR})[-_. ]?(\d\d)[-_. ]?(\d\d)(?!\d)")
_YEAR_LAST = re.compile(rf"(?<!\d)(\d\d)[-_. ]?(\d\d)[-_. ]?({_YEAR})(?!\d)")


@dataclass(frozen=True)
class FoundCurve:
    curve: Curve
    dated: date | None
    description: Description
    basic: Curve | None = None  # only EIOPA's workbook has both
    warnings: list[Message] = field(default_factory=list)
    date_is_firm: bool = False  # it stands with the rates, and not only in a title or the file's name
    date_doubts: list[Message] = field(default_factory=list)  # those that the run file's `date` settles


def date_in(text: str) -> date | None:
    """The one date in a name, if it can be read in one way only."""
    dates = set(_possible(_YEAR_FIRST.findall(text)))
    for one, other, year in () if dates else _YEAR_LAST.findall(text):
        dates |= set(_possible([(year, one, other), (year, other, one)]))
    return dates.pop() if len(dates) == 1 else None


def _possible(candidates: list[tuple[str, str, str]]) -> Iterator[date]:
    for parts in candidates:
        with suppress(ValueError):
            yield date(*map(int, parts))
