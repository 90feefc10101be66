"""The date of a curve table, and the one curve to take from a table of many dates."""

from dataclasses import field, replace
from datetime import date

import polars as pl

from vitalicia.errors import InputError, InputNotReady
from vitalicia.frozen import frozen
from vitalicia.reading.curves.columns import CurveTable
from vitalicia.reading.tabular.grid import is_blank
from vitalicia.reading.tabular.grid_selection import shared_labels
from vitalicia.reading.values.dates import decide_order, parse_dates
from vitalicia.reading.values.evidence import ColumnEvidence, Evidence
from vitalicia.reading.values.title_dates import DAY, date_in, possible_dates
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import curves as said
from vitalicia.saying.wording import Message
from vitalicia.settings.basis import CurveSettings
from vitalicia.settings.fields import refuse_idle


@frozen
class Dating:
    day: date | None
    is_firm: bool = False  # it stands beside the rates, and not in a title or the file's name
    doubts: list[Message] = field(default_factory=list)


def of_one_date(table: CurveTable, name: str, settings: CurveSettings, on: date | None) -> tuple[CurveTable, Dating]:
    on = settings.date or on
    if "date" not in table.columns:
        return table, _from_text(table, name, [table.header(table.value_role)], settings, on)
    written = list(dict.fromkeys(table.texts("date")))
    if table.is_across and len(written) == 1 and DAY.search(written[0]):
        return table, _from_text(table, name, written, settings, on)
    days = _days(table, settings, on)
    if len(set(days)) > 1 and len(set(table.texts("maturity"))) == len(table.rows):
        # Each row has the date on which it matures.
        return table, _from_text(table, name, [], settings.model_copy(update={"date_order": None}), on)
    # A holiday may have a row, and no rates.
    known = {day for day, text in zip(days, table.texts(table.value_role), strict=True) if not is_blank(text)} or set(
        days
    )
    earlier = known if len(known) == 1 else {day for day in known if on is None or day <= on}
    if not earlier:
        raise InputNotReady(f"{table.grid.name} has no curve dated {on} or earlier. Its earliest is of {min(known)}.")
    chosen = max(earlier)
    rows = [row for row, day in zip(table.rows, days, strict=True) if day == chosen]
    return replace(table, rows=rows), Dating(chosen, is_firm=True)


def _days(table: CurveTable, settings: CurveSettings, on: date | None) -> list[date]:
    cells = table.texts("date")
    lines = dict(zip(reversed(cells), (row.line for row in reversed(table.rows)), strict=True))
    texts = pl.Series(list(dict.fromkeys(cells)))
    seen = ColumnEvidence(Evidence(), "date", texts, pl.Series([lines[text] for text in texts]))
    days = parse_dates(texts, "date", settings.date_order or "day_first", None, on or date.today(), seen)
    if settings.date_order is None:
        order = decide_order(table.grid.name, seen.evidence)
        days = parse_dates(texts, "date", order, None, on or date.today(), seen)
    for position in days.is_null().arg_true():
        raise InputError(f"{table.at(cells.index(texts[position]))}: '{texts[position]}' is not a date.")
    by_text = dict(zip(texts, days, strict=True))
    return [by_text[text] for text in cells]


def _from_text(table: CurveTable, name: str, beside: list[str], settings: CurveSettings, on: date | None) -> Dating:
    """A date beside the rates outranks the file's name. One in a title does not: it may be when the file was made."""
    others = set(range(len(table.headers))) - set(table.columns.values())
    labels = [*shared_labels(table.rows, others).values(), *_shared_dates(table, others)]
    own = possible_dates(beside, on, settings.date_order)
    inside, named = own or possible_dates([*table.titles, *labels], on, settings.date_order), date_in(name)
    if not inside:
        refuse_idle(settings, "date_order", because=f"{table.grid.name} has no dates")
        return Dating(named)
    if named in inside:
        return Dating(named, is_firm=bool(own))
    day = inside[0] if own or not named else named
    possible = sorted({*inside[:3], *([named] if named and not own else [])})
    doubts: list[Message] = []
    if named or (len(possible) > 1 and day != on):
        says = sorted(inside[:3])
        problem = (
            said.NAMED_OTHERWISE(place=name, named=named, says=says, day=day)
            if named
            else said.SEVERAL_DATES(place=name, says=says, day=day)
        )
        doubts.append(Doubt(problem, None, [Choice(said.IF_OF_DATE(day=each), {"date": each}) for each in possible]))
    return Dating(day, bool(own) and (len(own) == 1 or day == on), doubts)


def _shared_dates(table: CurveTable, columns: set[int]) -> list[str]:
    """A column of one date, under a header that does not say so."""
    cells = ({row.cells[index] for row in table.rows} for index in sorted(columns))
    return [cell for cell, *others in cells if not others and isinstance(cell, str) and DAY.match(cell)]
