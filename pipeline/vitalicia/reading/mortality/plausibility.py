"""Judges a table by what it means. That catches a misread file, whatever its layout."""

import numpy as np

from vitalicia.core.basis.mortality import life_expectancy
from vitalicia.core.numerics.arrays import Floats
from vitalicia.reading.mortality.series import Series
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common
from vitalicia.saying.messages import tables as said
from vitalicia.saying.wording import Message
from vitalicia.settings.mortality import TableSettings

AGE = 65
# At 65. The disabled and the tables of the 1800s have about 10 years, and generations just born about 32.
_HUMAN = 8.0, 35.0
# What a file's own figure may exceed ours by. A curtate one is half a year less, and closing a table moves it a little.
_AGREES = -0.85, 0.35
_MANY_LEFT, _FEW_LEFT_FROM = 0.1, 100


def cuts_lives_short(q: Floats, closing: int) -> bool:
    """Whether closing at that age matters: it comes before 100, or takes a tenth of those who reached 65."""
    return closing < _FEW_LEFT_FROM or bool(np.nanprod(1 - q[AGE:closing]) > _MANY_LEFT)


def about_expectancy(series: Series, q: Floats, settings: TableSettings) -> list[Message]:
    """The first doubt about a closed table, before any improvement."""
    if "life_expectancy" in settings.confirmed:
        return []
    right = Choice(common.IF_RIGHT(), {"confirmed": [*settings.confirmed, "life_expectancy"]})
    # A grid is judged by its middle row, since it may hold a famine or a far future.
    by_row = [life_expectancy(rates, AGE) for rates in q if rates[AGE] < 1]
    if by_row and not _HUMAN[0] <= (years := float(np.median(by_row))) <= _HUMAN[1]:
        return [Doubt(said.NOT_HUMAN(place=series.place, years=years), None, [right])]
    for row, rates in enumerate(q):
        ages = np.flatnonzero(rates < 1)
        if series.expectancies is None or not (ages := ages[series.expectancies[row, ages] > 0]).size:
            continue
        age = int(ages[np.abs(ages - AGE).argmin()])
        years, stated = life_expectancy(rates, age), float(series.expectancies[row, age])
        if not _AGREES[0] <= stated - years <= _AGREES[1]:
            return [
                Doubt(said.OTHER_EXPECTANCY(place=series.place, age=age, years=years, stated=stated), None, [right])
            ]
    return []
