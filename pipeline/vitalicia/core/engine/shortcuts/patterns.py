"""Streams have the same pattern if their payments fall together and keep the same proportions."""

from datetime import date
from functools import cached_property

import numpy as np

from vitalicia.core.contracts.streams import Records
from vitalicia.core.engine.kernel import Outputs, Pricing
from vitalicia.core.engine.lives import Lives
from vitalicia.core.engine.shocks import Shocks
from vitalicia.core.numerics.arrays import Integers
from vitalicia.core.numerics.distinct import distinct_values, in_order_of
from vitalicia.frozen import frozen

WORTH_SORTING = 1_000_000  # payments
PATTERN = ("position", "growth", "first_rise", "indexed_from", "first_double", "revisable")


@frozen
class LaidStreams:
    """Streams that are laid on one list of times, and all that it takes to value them."""

    streams: Records
    lives: Lives
    valuation_date: date
    shocks: Shocks
    pricing: Pricing
    out: Outputs

    @cached_property
    def count(self) -> Integers:
        return np.ascontiguousarray(self.streams["count"])

    @cached_property
    def pattern(self) -> Integers:
        return distinct_values(*(self.streams[name] for name in PATTERN))[1]


def gathered(rows: Integers, *keys: Integers) -> tuple[Integers, Integers]:
    """Those rows, with equal keys together, and where each such group starts among them, with the end."""
    _, group = distinct_values(*(key.take(rows) for key in keys))
    return rows.take(in_order_of(group)), np.append(0, np.bincount(group).cumsum())
