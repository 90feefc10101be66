"""The payments that fall on the valuation date itself, and that the value leaves out as already made."""

from collections.abc import Iterable
from datetime import date

import numpy as np
import polars as pl

from vitalicia.core.arrays import Booleans, Floats, Integers
from vitalicia.core.basis import Basis
from vitalicia.core.dates import as_dates, month_and_day
from vitalicia.core.events import holder_lives
from vitalicia.core.legs import LEGS, Leg
from vitalicia.core.projection.contracts import Scheduled
from vitalicia.core.projection.products import Schedule, schedules_of
from vitalicia.core.projection.streams import rows_of
from vitalicia.core.projection.survival import Records
from vitalicia.core.provision import expense_share


def taken_as_paid(cohorts: pl.DataFrame, basis: Basis, schedules: Iterable[Schedule] | None = None) -> dict[Leg, float]:
    """Give the cohorts' `schedules` if they are at hand."""
    sums = dict.fromkeys(LEGS, 0.0)
    for leg, event, scheduled in schedules_of(cohorts, basis) if schedules is None else schedules:
        if event == "survival" and len(rows := _last_paid_on(basis.valuation_date, scheduled)):
            streams, last = rows_of(scheduled.streams, rows), scheduled.past[rows] - 1
            alive = cohorts.with_columns(alive=holder_lives(cohorts))["alive"].to_numpy()[streams["cohort"]]
            size = streams["size"] * (1 + (streams["first_double"] == 5))
            paid = float((streams["weight"] * size * share_payable(streams, last, alive, True)).sum())
            sums[leg] += paid
            sums["expenses"] += paid * expense_share(leg, basis.expenses, 1.0)
    return sums


def _last_paid_on(today: date, scheduled: Scheduled) -> Integers:
    """The streams whose latest payment falls on that day."""
    streams, past = scheduled
    if not past.any():
        return np.zeros(0, np.int64)
    ends_month = month_and_day(as_dates(today) + 1)[1] == 1
    day = streams["day"]
    on_the_day = (day == 0) | ((day >= today.day) if ends_month else (day == today.day))
    rows = np.flatnonzero(on_the_day & (past > 0))
    month, every, phase, count = (streams[name][rows] for name in ("month", "every", "phase", "count"))
    return rows.compress((month + (past[rows] - 1) * every == 0) & (phase == 0) & (past[rows] <= count))


def share_payable(streams: Records, payment: Integers, holder_alive: Booleans, spouse_alive: Booleans | bool) -> Floats:
    """Of that payment of each stream, where it is known who is alive."""
    is_certain = (streams["vests"] < 0) & (payment < streams["guaranteed"])
    return np.where(holder_alive | is_certain, 1.0, streams["reversion"] * spouse_alive)
