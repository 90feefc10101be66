"""Values a stream from the kinks in its chance of being paid. docs/methods.md has the formulas.

Between birthdays that chance is a + b · u + c · u², where u counts back from a payment. So it is the polynomial that
holds at the stream's last payment plus, for each kink, a correction to every payment before the kink. The value of a
polynomial over all the payments up to one needs only three moments, which the streams of a pattern share.
"""

from typing import NamedTuple

import numpy as np

from vitalicia.core.arrays import Floats, Integers
from vitalicia.core.compiling import inlined, item, kernel
from vitalicia.core.projection.kernels import Outputs, Pricing
from vitalicia.core.projection.lanes import add_to, aligned_zeros, every_lane, load, store
from vitalicia.core.projection.patterns import size_payments
from vitalicia.core.projection.shocks import CUTS, Shocks
from vitalicia.core.projection.survival import Generations, Records, Survival, blank_survival, line_at, piece_at, trace

Polynomial = tuple[Floats, Floats, Floats]  # a, b and c
Values = tuple[Floats, Floats]  # Σ PV_t and Σ t · PV_t

_KINK = np.dtype(
    [
        ("payment", np.int64),  # the last before it, counted from the stream's first
        ("lead", np.float64),  # the time from that payment to the kink
        ("piece", np.int64),  # the one that ends there
        ("share", np.float64),  # what this life is paid when it is alone: 1, or the reversion
        ("other_piece", np.int64),  # of the other life's survival
        ("other_lead", np.float64),  # the time from that payment to the end of that piece
    ]
)
# A ledger has these entries for each payment, each of them for p = 0, 1 and 2.
_PV = 0  # Σ size · v(t) · uᵖ, over the payments up to this one
_TPV = 3  # the same, times t
_OWED = 6  # Σ weight · (the factor of uᵖ), over the polynomials that apply up to this payment
_ENTRIES = 9


class Alike(NamedTuple):
    rows: Integers  # of the streams, pattern by pattern
    first_row: Integers  # by pattern, and one more
    payments: Integers  # by pattern: the most that any of its streams has


class Room(NamedTuple):
    lives: Survival  # the policyholder's pieces, and from the middle on the spouse's
    kinks: Records
    sizes: Floats  # block, payment, lane
    ledgers: Floats  # block, payment · _ENTRIES + entry, lane


def blank_room(shocks: Shocks, blocks: int, payments: int) -> Room:
    pieces = 2 * len(blank_survival(shocks).end)
    lives = Survival(np.zeros(pieces), aligned_zeros(pieces), aligned_zeros(pieces))
    sizes, ledgers = aligned_zeros(blocks, payments), aligned_zeros(blocks, payments * _ENTRIES)
    return Room(lives, np.zeros(pieces, _KINK), sizes, ledgers)


@inlined
def _open_ledger(ledger: Floats, times: Floats, sizes: Floats, discount: Floats) -> None:
    for entry in (_PV, _TPV):
        m_0 = m_1 = m_2 = every_lane(0.0)
        for k, t in enumerate(times):
            gap, at = t - item(times, max(k - 1, 0)), _ENTRIES * k + entry
            value = load(sizes, k) * load(discount, k) * (t if entry == _TPV else 1.0)
            m_0, m_1, m_2 = m_0 + value, m_1 + gap * m_0, m_2 + gap * (2.0 * m_1 + gap * m_0)
            store(ledger, at, m_0)
            store(ledger, at + 1, m_1)
            store(ledger, at + 2, m_2)


@inlined
def _close_ledger(ledger: Floats, times: Floats, sizes: Floats, flows: Floats) -> None:
    """Turns what is owed into flows. From the last payment back, so that the small late ones keep their digits."""
    a = b = c = every_lane(0.0)
    for k in range(len(times) - 1, -1, -1):
        gap, at = item(times, min(k + 1, len(times) - 1)) - item(times, k), _ENTRIES * k + _OWED
        a, b = a + gap * (b + gap * c), b + 2.0 * gap * c
        a, b, c = a + load(ledger, at), b + load(ledger, at + 1), c + load(ledger, at + 2)
        add_to(flows, k, a * load(sizes, k))
        for power in range(3):
            store(ledger, at + power, 0.0)


@inlined
def _find_kinks(stream: np.void, times: Floats, lives: Survival, kinks: Records) -> tuple[int, tuple[int, int]]:
    """Fills `kinks`. Returns how many there are, and the two lives' pieces that hold the last payment."""
    per_year, ends, opens, closes = 12 / stream["every"], lives.end, times[0], times[-1]
    count, piece, spouse_piece = 0, piece_at(lives, 0, opens), piece_at(lives, len(ends) // 2, opens)
    while min(item(ends, piece), item(ends, spouse_piece)) < closes:
        kink, is_holder = item(kinks, count), item(ends, piece) <= item(ends, spouse_piece)
        own, other = (piece, spouse_piece) if is_holder else (spouse_piece, piece)
        k = int((item(ends, own) - opens) * per_year + 0.5)  # the nearest payment: months are nearly even
        k -= item(times, k) > item(ends, own)
        kink["payment"], kink["piece"], kink["other_piece"] = k, own, other
        kink["lead"], kink["other_lead"] = item(ends, own) - item(times, k), item(ends, other) - item(times, k)
        kink["share"] = 1.0 if is_holder else stream["reversion"]
        if is_holder:
            piece += 1
        else:
            spouse_piece += 1
        count += 1
    return count, (piece, spouse_piece)


@inlined
def _pay_up_to(k: int, chance: Polynomial, weight: float, ledger: Floats, so_far: Values) -> Values:
    (a, b, c), (pv, tpv), at = chance, so_far, _ENTRIES * k
    add_to(ledger, at + _OWED, weight * a)
    add_to(ledger, at + _OWED + 1, weight * b)
    add_to(ledger, at + _OWED + 2, weight * c)
    return (
        pv + (a * load(ledger, at + _PV) + b * load(ledger, at + _PV + 1) + c * load(ledger, at + _PV + 2)),
        tpv + (a * load(ledger, at + _TPV) + b * load(ledger, at + _TPV + 1) + c * load(ledger, at + _TPV + 2)),
    )


@inlined
def _value(
    stream: np.void, times: Floats, lives: Survival, kinks: Records, last_pieces: tuple[int, int], ledger: Floats
) -> Values:
    """A kink adds bend · (lead + u) · (share − reversion · the other life's S). For a size of 1."""
    weight, reversion = stream["weight"] * stream["size"], stream["reversion"]
    values = every_lane(0.0), every_lane(0.0)
    for kink in kinks:
        bend = load(lives.dying, kink["piece"]) - load(lives.dying, kink["piece"] + 1)
        dying = load(lives.dying, kink["other_piece"])
        alive = load(lives.alive, kink["other_piece"]) + dying * kink["other_lead"]
        level, slope = bend * (kink["share"] - reversion * alive), bend * (-reversion * dying)
        chance = kink["lead"] * level, level + kink["lead"] * slope, slope
        values = _pay_up_to(kink["payment"], chance, weight, ledger, values)

    alive, dying = line_at(lives, last_pieces[0], times[-1])
    spouse_alive, spouse_dying = line_at(lives, last_pieces[1], times[-1])
    reverted, reverting = reversion * (1.0 - alive), reversion * dying
    a, b = alive + reverted * spouse_alive, dying + reverted * spouse_dying - reverting * spouse_alive
    return _pay_up_to(len(times) - 1, (a, b, 0.0 - reverting * spouse_dying), weight, ledger, values)


@kernel
def pay_at_kinks(
    streams: Records,
    alike: Alike,
    generations: Generations,
    shocks: Shocks,
    pricing: Pricing,
    blocks: Integers,
    room: Room,
    out: Outputs,
) -> None:
    lives, middle = room.lives, len(room.lives.end) // 2
    spouse = Survival(lives.end[middle:], lives.alive[middle:], lives.dying[middle:])
    for pattern, count in enumerate(alike.payments):
        rows = alike.rows[alike.first_row[pattern] : alike.first_row[pattern + 1]]
        first = streams[rows[0]]["position"]
        times = pricing.times[first : first + count]
        for place, block in enumerate(blocks):
            size_payments(streams[rows[0]], count, block, pricing, room.sizes[place])
            discount = pricing.discount[pricing.curve_set[block]][first:]
            _open_ledger(room.ledgers[place], times, room.sizes[place], discount)

        for row in rows:
            stream = item(streams, row)
            due = times[: stream["count"]]
            spouse_until = due[-1] if stream["reversion"] > 0.0 else -1.0
            for place, block in enumerate(blocks):
                trace(lives, stream["life"], generations, shocks, block, due[-1])
                trace(spouse, stream["spouse"], generations, shocks, block, spouse_until)
                if place == 0 or shocks.layout[block, CUTS] != shocks.layout[blocks[place - 1], CUTS]:
                    kinks, last_pieces = _find_kinks(stream, due, lives, room.kinks)
                pv, tpv = _value(stream, due, lives, room.kinks[:kinks], last_pieces, room.ledgers[place])
                add_to(out.pv, (block, stream["cohort"]), stream["size"] * pv)
                add_to(out.tpv, (block, stream["cohort"]), stream["size"] * tpv)

        for place, block in enumerate(blocks):
            _close_ledger(room.ledgers[place], times, room.sizes[place], out.flows[block][first:])
