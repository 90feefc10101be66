"""Dates within titles, headers and the names of files."""

import calendar
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date

import polars as pl

from vitalicia.reading.values.dates import parse_dates
from vitalicia.reading.values.evidence import ColumnEvidence, Evidence
from vitalicia.saying.messages import common
from vitalicia.saying.wording import Words
from vitalicia.settings.files import DateOrder

STALE_AFTER_DAYS = 45

_YEAR = r"(?:19|20|21)\d\d"
_YEAR_FIRST = re.compile(rf"(?<!\d)({_YEAR})[-_. ]?(\d\d)[-_. ]?(\d\d)(?!\d)")
_YEAR_LAST = re.compile(rf"(?<!\d)(\d\d)[-_. ]?(\d\d)[-_. ]?({_YEAR})(?!\d)")
_MONTH = r"(?:jan|ene|feb|mar|apr|abr|may|jun|jul|aug|ago|sep|oct|nov|dec|dic)[a-z]{0,7}\.?"
DAY = re.compile(
    rf"(?<![\d.,/])(?:{_YEAR}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]{_YEAR}|\d\d?/\d\d?/\d\d|{_YEAR}[01]\d[0-3]\d"
    rf"|\d\d?(?:st|nd|rd|th)?(?: de | of |[- ])?{_MONTH}(?: del? |[-, ]*)(?:{_YEAR}|\d\d)"
    rf"|\b{_MONTH} \d\d?(?:st|nd|rd|th)?,? {_YEAR})(?!\d)",
    re.IGNORECASE,
)
_WHOLE_MONTH = re.compile(rf"\b({_MONTH})(?: del? |[-, ]+)({_YEAR})(?!\d)", re.IGNORECASE)
# What follows these words dates the file or a law, and not the figures.
_OTHER_DATE = re.compile(
    r"(?i)\b(publi[cs]|modifi|print|impres|updated|actualizad[oa] el|download|descarg|generated|generad|created|"
    r"resoluci|regulation|reglamento|directiv|circular|decreto|methodolog|metodolog).*"
)


def possible_dates(titles: Iterable[str], on: date | None, order: DateOrder | None = None) -> list[date]:
    """Every reading of every date, the nearest to `on` first. A month alone stands for its end, or for `on`."""
    texts, today = [_OTHER_DATE.sub("", title[:500]) for title in titles], on or date.today()
    days = _read([day for text in texts for day in DAY.findall(text)], order, today)
    months = [f"1 {month} {year}" for text in texts for month, year in _WHOLE_MONTH.findall(text)]
    for first in () if days else _read(months, None, today):
        last = first.replace(day=calendar.monthrange(first.year, first.month)[1])
        days.add(on if on and first <= on <= last else last)
    return sorted(days, key=lambda day: (abs((day - today).days), day))


def far_from(dated: date, on: date) -> Words:
    """How a date lies against the valuation date, or nothing if it is shortly before."""
    if dated > on:
        return common.AFTER_THE_DATE(on=on)
    days = (on - dated).days
    return common.DAYS_BEFORE(days=days, on=on) if days > STALE_AFTER_DAYS else ""


def _read(texts: list[str], order: DateOrder | None, today: date) -> set[date]:
    if not texts:
        return set()
    cells = pl.Series(texts)
    seen = ColumnEvidence(Evidence(), "date", cells, pl.Series(range(len(texts))))
    orders: tuple[DateOrder, ...] = (order,) if order else ("day_first", "month_first")
    return {day for each in orders for day in parse_dates(cells, "date", each, None, today, seen).drop_nulls()}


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
