"""Streams have the same pattern if their payments fall together and keep the same proportions."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from vitalicia.core.arrays import Floats, Integers
from vitalicia.core.compiling import inlined
from vitalicia.core.distinct import distinct_values, in_order_of
from vitalicia.core.projection.escalation import after_a_rise
from vitalicia.core.projection.kernels import Outputs, Pricing
from vitalicia.core.projection.lanes import every_lane, load, store
from vitalicia.core.projection.lives import Lives
from vitalicia.core.projection.shocks import Shocks
from vitalicia.core.projection.survival import Records

WORTH_SORTING = 1_000_000  # payments. A small book is spared the wait for more kernels to compile
_PATTERN = ("position", "growth", "first_rise", "indexed_from", "first_double", "revisable")


@dataclass(frozen=True)
class Batch:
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
        return distinct_values(*(self.streams[name] for name in _PATTERN))[1]


def gathered(rows: Integers, *keys: Integers) -> tuple[Integers, Integers]:
    """Those rows, with equal keys together, and where each such group starts among them, with the end."""
    _, group = distinct_values(*(key.take(rows) for key in keys))
    return rows.take(in_order_of(group)), np.append(0, np.bincount(group).cumsum())


@inlined
def size_payments(stream: np.void, count: int, block: int, pricing: Pricing, sizes: Floats) -> None:
    """That many payments of the stream's pattern, for a size of 1."""
    size, growth = load(pricing.scale, (block, stream["revisable"])), every_lane(1.0 + stream["growth"])
    next_rise, next_double = stream["first_rise"], stream["first_double"]
    for k in range(count):
        if k == next_rise:
            factor = growth + load(pricing.extra_growth, block) if k >= stream["indexed_from"] else growth
            size, next_rise = after_a_rise(size, factor, every_lane(0.0)), k + 12 // stream["every"]
        store(sizes, k, size + size if k == next_double else size)
        next_double += 6 * (k == next_double)
