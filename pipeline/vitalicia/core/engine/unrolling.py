"""A stream, payment by payment: how much each is, and whom it hangs on. All that lists payments asks here."""

import numpy as np

from vitalicia.core.contracts.streams import Records
from vitalicia.core.numerics.arrays import Booleans, Floats, Integers
from vitalicia.core.numerics.compiling import formula, inlined, kernel
from vitalicia.core.numerics.lanes import aligned_zeros, every_lane, maximum, store


@inlined
def unroll(stream: np.void, count: int, size: float, scale: Floats, inflation: Floats, sizes: Floats) -> None:
    """Fills `sizes` with that many payments, from that size. A scenario gives the `scale` and the added `inflation`."""
    payment, step, growth = scale * size, scale * stream["step"], every_lane(1.0 + stream["growth"])
    next_rise, next_double, per_year = stream["first_rise"], stream["first_double"], 12 // stream["every"]
    due = maximum(payment, stream["floor"])
    for k in range(count):
        if k == next_rise:
            payment = payment * (growth + inflation if k >= stream["indexed_from"] else growth) + step
            due, next_rise = maximum(payment, stream["floor"]), k + per_year
        store(sizes, k, due)
        if k == next_double:
            store(sizes, k, due + due)
            next_double += 6


@inlined
def unroll_unstressed(stream: np.void, sizes: Floats) -> None:
    unroll(stream, stream["count"], stream["size"], every_lane(1.0), every_lane(0.0), sizes)


@formula
def is_guaranteed(stream: np.void | Records, k: Integers | int, time: Floats | float) -> Booleans:
    """Whether payment k, which falls at that time, needs the policyholder alive only when the guarantee `vests`."""
    guaranteed: Booleans = (k < stream["guaranteed"]) & (stream["vests"] < time)
    return guaranteed


@inlined
def is_death_cover(stream: np.void) -> bool:
    covers: bool = stream["covers_before"] > 0.0
    return covers


@formula
def cover_opens(stream: np.void, first_time: float) -> float:
    """Each period of death cover closes `covers_after` its payment, and the next one opens then."""
    opens: float = max(first_time - stream["covers_before"], 0.0)
    return opens


@formula
def in_force(holder: Floats, spouse: Floats | Booleans | bool, reversion: Floats | float) -> Floats:
    """The share of a contract that is expected to go on, from each life's chance of being alive."""
    return holder + (1.0 - holder) * (reversion * spouse)


def share_payable(streams: Records, payment: Integers, holder_alive: Booleans, spouse_alive: Booleans | bool) -> Floats:
    """Of that payment of each stream, where it is known who is alive today."""
    return in_force(
        (holder_alive | is_guaranteed(streams, payment, 0.0)).astype(float), spouse_alive, streams["reversion"]
    )


def sizes_of(streams: Records, counts: Integers, scale: float = 1.0, inflation: float = 0.0) -> Floats:
    """That many payments of each stream, one stream after another."""
    sizes, scratch = np.empty(counts.sum()), aligned_zeros(counts.max(initial=0))
    _list_sizes(np.array(streams), np.array(counts, np.int64), float(scale), float(inflation), scratch, sizes)
    return sizes


@kernel
def _list_sizes(
    streams: Records, counts: Integers, scale: float, inflation: float, scratch: Floats, out: Floats
) -> None:
    listed = 0
    for index, stream in enumerate(streams):
        unroll(stream, counts[index], stream["size"], every_lane(scale), every_lane(inflation), scratch)
        for k in range(counts[index]):
            out[listed + k] = scratch[k, 0]
        listed += counts[index]
