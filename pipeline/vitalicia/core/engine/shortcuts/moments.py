"""What the streams of one pattern share, so that a polynomial in time is paid without visiting the payments.

The polynomial is a + b · u + c · u², where u counts back from the last payment that it applies to. Its value needs only
three moments of the payments up to that one. Its flows are noted at that payment, and spread out once, at the end.
"""

from typing import NamedTuple

from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.compiling import inlined, item
from vitalicia.core.numerics.lanes import add_to, every_lane, load, store

Polynomial = tuple[Floats, Floats, Floats]  # a, b and c
Values = tuple[Floats, Floats]  # Σ PV_t and Σ t · PV_t

POWERS = 3
MOMENTS = 2 * POWERS
_PV, _TPV = 0, POWERS


class PatternSums(NamedTuple):
    moments: Floats  # payment · MOMENTS + p, lane: Σ size · v(t) · uᵖ up to that payment, and then the same times t
    owed: Floats  # payment · POWERS + p, lane: Σ weight · (the factor of uᵖ), over the polynomials that end there


@inlined
def take_moments(moments: Floats, times: Floats, sizes: Floats, discount: Floats) -> None:
    for measure in (_PV, _TPV):
        m_0 = m_1 = m_2 = every_lane(0.0)
        for k, t in enumerate(times):
            gap, at = t - item(times, max(k - 1, 0)), MOMENTS * k + measure
            value = load(sizes, k) * load(discount, k) * (t if measure == _TPV else 1.0)
            m_0, m_1, m_2 = m_0 + value, m_1 + gap * m_0, m_2 + gap * (2.0 * m_1 + gap * m_0)
            store(moments, at, m_0)
            store(moments, at + 1, m_1)
            store(moments, at + 2, m_2)


@inlined
def pay_up_to(k: int, chance: Polynomial, weight: float, ledger: PatternSums, so_far: Values) -> Values:
    (a, b, c), (pv, tpv), moments, at = chance, so_far, ledger.moments, MOMENTS * k
    add_to(ledger.owed, POWERS * k, weight * a)
    add_to(ledger.owed, POWERS * k + 1, weight * b)
    add_to(ledger.owed, POWERS * k + 2, weight * c)
    return (
        pv + (a * load(moments, at + _PV) + b * load(moments, at + _PV + 1) + c * load(moments, at + _PV + 2)),
        tpv + (a * load(moments, at + _TPV) + b * load(moments, at + _TPV + 1) + c * load(moments, at + _TPV + 2)),
    )


@inlined
def pay_line_up_to(k: int, a: Floats, b: Floats, weight: float, ledger: PatternSums, so_far: Values) -> Values:
    """The same where c is 0, in half the time."""
    (pv, tpv), moments, at = so_far, ledger.moments, MOMENTS * k
    add_to(ledger.owed, POWERS * k, weight * a)
    add_to(ledger.owed, POWERS * k + 1, weight * b)
    return (
        pv + (a * load(moments, at + _PV) + b * load(moments, at + _PV + 1)),
        tpv + (a * load(moments, at + _TPV) + b * load(moments, at + _TPV + 1)),
    )


@inlined
def settle(owed: Floats, times: Floats, sizes: Floats, flows: Floats) -> None:
    """Turns what is owed into flows. From the last payment back, so that the small late ones keep their digits."""
    a = b = c = every_lane(0.0)
    for k in range(len(times) - 1, -1, -1):
        gap, at = item(times, min(k + 1, len(times) - 1)) - item(times, k), POWERS * k
        a, b = a + gap * (b + gap * c), b + 2.0 * gap * c
        a, b, c = a + load(owed, at), b + load(owed, at + 1), c + load(owed, at + 2)
        add_to(flows, k, a * load(sizes, k))
        for power in range(POWERS):
            store(owed, at + power, 0.0)
