"""Select tables: the rates of the first years after entry, as factors on the ultimate rate of the same attained age."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import InputError, Question
from vitalicia.reading.mortality.header import Header, age_in
from vitalicia.reading.mortality.headings import words
from vitalicia.reading.mortality.series import Contents, Series
from vitalicia.reading.opening.splitting import Row
from vitalicia.reading.tabular.grid import text_of
from vitalicia.reading.values.fields import code_key
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import tables as said
from vitalicia.saying.wording import Words
from vitalicia.settings.mortality import SelectAges

_DURATION = {"duration", "durations", "duracion", "dur", "antiguedad"}
_AT_ENTRY = {"entry", "issue", "select", "selection", "entrada", "seleccion", "contratacion", "inicial"}
_RISING = slice(40, 81)  # the ages at which a year more is plain to see in any table
_WORN_OFF = 0.95  # of the ultimate rate
_WAYS = (
    Choice(said.IF_ATTAINED_AGES(), {"select_ages": "attained"}),
    Choice(said.IF_ENTRY_AGES(), {"select_ages": "entry"}),
)


def duration_columns(header: Header) -> list[int]:
    named = (index for index, each in header.having(None, "year").items() if _DURATION & set(words(each.text)))
    return [index for index in header.having("duration") or named if index not in header.chooses]


def by_duration(place: Words, header: Header) -> list[Header]:
    """A table for each duration from 0, without that column."""
    if len(columns := duration_columns(header)) != 1:
        raise InputError(
            f"{place}, line {header.line}: select = true needs one column of durations, beside those of age and q. "
            'Name it as in columns = { duration = "ITS HEADER" }, with a row for each age and duration.'
        )
    rows, (column,), (ages, *_) = defaultdict[float, list[Row]](list), columns, header.having("age") or columns
    for row in header.body:
        text = text_of(row.cells[column])
        duration = math.inf if code_key(text).startswith("ult") else age_in(text)
        if duration is not None:
            rows[duration].append(row)
        elif age_in(row.cells[ages]) is not None:
            raise InputError(f"{place}, line {row.line}: '{text[:40]}' is not a duration. Give the completed years.")
    durations = sorted(rows)
    if len(rows) < 2 or any(each not in (k, math.inf) for k, each in enumerate(durations)):
        raise InputError(
            f"{place}: its durations are {', '.join(f'{each:g}' for each in durations[:6])}. They must be the "
            "completed years since entry, 0, 1, 2 and so on, with the ultimate rates under the last."
        )
    others = {index: each for index, each in header.headings.items() if index != column}
    return [replace(header, headings=others, body=rows[each]) for each in durations]


def ages_named_in(header: Header) -> SelectAges:
    return "entry" if any(_AT_ENTRY & set(words(each.text)) for each in header.having("age").values()) else "attained"


def by_attained_age(series: Series, duration: int) -> Series:
    """Of one that goes by the age at entry."""
    later = np.pad(series.values, ((0, 0), (duration, 0)), constant_values=np.nan)[:, : series.values.shape[1]]
    lines = {(row, age + duration): line for (row, age), line in series.lines.items()}
    return replace(series, values=later, lines=lines, open_age=None)


def evident_ages(select: list[Series], ultimate: Series, contents: Contents) -> SelectAges:
    """Selection wears off: its last rates near the ultimate ones of their attained age, and do not pass them."""
    if len(select) == 1:
        return "attained"  # which is the age at entry
    first, last, moved = (
        _typical_share(each, ultimate) for each in (select[0], select[-1], by_attained_age(select[-1], len(select) - 1))
    )
    if first <= 1 < last and moved <= 1 + 1e-9:
        return "entry"
    if first <= 1 and _WORN_OFF <= last <= 1:  # by age at entry, a deep selection could look the same
        contents.warnings.append(Doubt(said.SELECT_BY_ATTAINED_AGE(place=ultimate.place), None, _WAYS))
        return "attained"
    raise Question(f"{ultimate.place}: its select rates may go by attained age or by age at entry.", _WAYS)


def with_select(ultimate: Series, select: list[Series]) -> Series:
    """All go by attained age, and `select` by duration from 0."""
    if ultimate.years or ultimate.holds_survivors() or ultimate.rates != "probability":
        raise InputError(f"{ultimate.place}: select = true needs probabilities of death, q, by age and duration alone.")
    values, first_age = ultimate.values.copy(), int(np.isnan(ultimate.values[0]).argmin())
    for each in select:  # nobody so young has been insured for long, so the longest duration stands in
        young = np.flatnonzero(~np.isnan(each.values[0, :first_age]))
        values[0, young] = _per_unit(each)[young] * (ultimate.divisor or 1)
    ultimate = replace(ultimate, values=values)
    base, factors = _per_unit(ultimate), []
    last_age = np.flatnonzero(~np.isnan(base))[-1]
    for duration, each in enumerate(select):
        each.refuse(each.values < 0, "is negative.")
        rates = _per_unit(each)
        given = np.flatnonzero(~np.isnan(rates))
        # Whoever has a later duration's rate passed through this one, so a blank first cell is a hole too.
        youngest = min(int(np.isnan(later.values[0]).argmin()) for later in select[duration:])
        ages = np.arange(youngest, min(given[-1], last_age) + 1)
        for age in ages[np.isnan(rates[ages]) | np.isnan(base[ages]) | ((base[ages] == 0) & (rates[ages] > 0))][:1]:
            raise InputError(
                f"{ultimate.place}: age {age} needs both a select rate for duration {duration} and an ultimate rate "
                "above 0. Fill them in."
            )
        each.refuse((each.values > 1) & (np.nanmax(values) <= 1) & (each.divisor == ultimate.divisor), "is above 1.")
        factors.append(np.divide(rates, base, out=np.ones(len(base)), where=~np.isnan(rates) & (base > 0)))
    return replace(ultimate, select=np.array(factors))


def _per_unit(series: Series) -> Floats:
    """As far as the file says its unit. One that it leaves unsaid is the same for every duration."""
    rates: Floats = series.values[0] / (series.divisor or 1)
    return rates


def _typical_share(select: Series, ultimate: Series) -> float:
    rates, base = _per_unit(select)[_RISING], _per_unit(ultimate)[_RISING]
    known = ~np.isnan(rates) & (base > 0)
    return float(np.median(rates[known] / base[known])) if known.any() else np.nan
