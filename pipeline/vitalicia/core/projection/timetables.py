"""Lays streams on shared lists of exact payment times.

Streams that pay on the same days share one list, so each time is discounted once, however many cohorts use it.
"""

from collections.abc import Iterator
from datetime import date

import numpy as np

from vitalicia.core.arrays import Floats
from vitalicia.core.distinct import in_order_of
from vitalicia.core.projection.streams import LAST_MONTH, PHASES, payment_times, rows_of
from vitalicia.core.projection.survival import Records
from vitalicia.errors import InputError

# About this many times are in memory at once, also when no two streams share any.
BATCH_TIMES = 8192


def timetables(streams: Records, valuation_date: date) -> Iterator[tuple[Records, Floats]]:
    """Batches of streams, with the times into which their `position` points."""
    if not len(streams):
        return
    every, month = streams["every"], streams["month"]
    rhythm = ((streams["day"] * 13 + every) * 12 + month % every) * PHASES + streams["phase"]
    if np.any(rhythm[1:] < rhythm[:-1]):
        order = in_order_of(rhythm if (rhythm % PHASES).any() else rhythm // PHASES)
        streams, rhythm = rows_of(streams, order), rhythm.take(order)
        every, month = streams["every"], streams["month"]
    opens = np.flatnonzero(np.diff(rhythm, prepend=-1))
    closes = np.append(opens[1:], len(streams))

    first_month = np.minimum.reduceat(month, opens)
    last_month = np.maximum.reduceat(month + (streams["count"] - 1) * every, opens)
    if last_month.max() >= LAST_MONTH - 1:
        raise InputError(f"A guarantee runs for over {LAST_MONTH // 12 - 1} years. Correct its length or end date.")
    lengths = (last_month - first_month) // every[opens] + 1
    batch_of_list = (np.cumsum(lengths) - lengths) // BATCH_TIMES

    for lists in np.split(np.arange(len(opens)), np.flatnonzero(np.diff(batch_of_list)) + 1):
        offsets, sharing = np.cumsum(lengths[lists]) - lengths[lists], closes[lists] - opens[lists]
        batch = streams[opens[lists[0]] : closes[lists[-1]]]
        waits = (batch["month"] - np.repeat(first_month[lists], sharing)) // batch["every"]
        batch["position"] = np.repeat(offsets, sharing) + waits
        batch["timetable"] = np.repeat(np.arange(len(lists)), sharing)

        owner = np.repeat(opens[lists], lengths[lists])
        k = np.arange(len(owner)) - np.repeat(offsets, lengths[lists])
        months = np.repeat(first_month[lists], lengths[lists]) + k * every[owner]
        yield batch, payment_times(months, streams["day"][owner], streams["phase"][owner], valuation_date)
