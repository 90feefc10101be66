"""The flat change in q, at every age and for ever, that gives a book a certain value.

The value is a smooth function of the factor on q, so it is interpolated between the factors at which the book has been
valued. The book is valued again, at eight more, only while two polynomials of different degree disagree on the answer.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.polynomial import Polynomial

from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.roots import first_root
from vitalicia.frozen import frozen
from vitalicia.saying.messages import longevity as said
from vitalicia.saying.wording import Message

COSTS_MORE = said.COSTS_MORE()
SAVES_MORE = said.SAVES_MORE()

_AT_ONCE = 8  # the kernel values that many for the price of one
_LADDER = (0.7, 1.25, 0.5, 0.85, 1.6, 0.25, 2.2, 0.0, 0.1, 3.3, 5.0, 8.0, 15.0, 30.0, 55.0, 100.0)  # likeliest first
_OFFSET = 0.1  # a factor acts much as a shift in age does, so the value is smoothest in ln(factor + this)
_NODES, _FEWEST_NODES = 9, 5
_CROWDED = 0.04  # a node this near another, for its distance from the answer, adds only rounding
_MOST_PASSES = 10
_SAME_VALUE = 1e-13

Revalue = Callable[[Sequence[float]], Floats]  # the book's value at each factor; NaN where it has none


@frozen
class Equivalent:
    q_change: float | None  # −0.2 is a fall of 20%
    reason: Message | None = None  # why there is none


@frozen
class _Estimate:
    factor: float
    is_settled: bool


class FlatShocks:
    """`known` holds the values at some factors, 1 among them.

    A book that is `costly` to value has its factors to 1e-5 and not 1e-8. They may also be extrapolated up to 1.25,
    which overlooks that rates above 0.8 would be capped at 1. No rate is capped anew below a factor of 1.
    """

    def __init__(self, known: Mapping[float, float], revalue: Revalue, costly: bool = False) -> None:
        self._values, self._revalue = dict(known), revalue
        self._tolerance, self._reach = (1e-5, 1.25) if costly else (1e-8, 1.0)

    def value_at(self, factor: float) -> float:
        if factor not in self._values:
            self._values[factor] = float(self._revalue([factor])[0])
        return self._values[factor]

    def equivalents(self, values: Sequence[float], falls_only: bool = False) -> list[Equivalent]:
        """Ask for all at once, since they share the work. Factors from 0 to 100 are searched.

        Where annuities and death cover offset each other, two changes may give the same value, and this is one of them.
        """
        most = 1.0 if falls_only else max(_LADDER)
        for passes_left in reversed(range(_MOST_PASSES + 1)):
            found = [self._estimate(value, most) for value in values]
            if not passes_left or all(each and each.is_settled for each in found):
                break
            untried = [factor for factor in _LADDER if factor <= most and factor not in self._values]
            guesses = [each.factor for each in found if each and not each.is_settled]
            wanted = [factor for factor in dict.fromkeys(guesses) if factor not in self._values]
            if not (factors := (wanted + untried)[: -(-max(len(wanted), 1) // _AT_ONCE) * _AT_ONCE]):
                break
            self._values.update(zip(factors, self._revalue(factors).tolist(), strict=True))
        return [
            Equivalent(each.factor - 1)
            if each and (each.is_settled or self._is_interpolated(each.factor))
            else Equivalent(None, COSTS_MORE if value > self._values[1.0] else SAVES_MORE)
            for each, value in zip(found, values, strict=True)
        ]

    def _points(self) -> tuple[Floats, Floats]:
        factors, values = np.array(sorted(point for point in self._values.items() if np.isfinite(point[1]))).T
        return factors, values

    def _is_interpolated(self, factor: float) -> bool:
        factors, _ = self._points()
        return bool(factors[0] <= factor <= factors[-1])

    def _estimate(self, value: float, most: float) -> _Estimate | None:
        factors, values = self._points()
        gaps = values - value
        if (met := factors[(abs(gaps) <= _SAME_VALUE * abs(value)) & (factors <= most)]).size:
            return _Estimate(float(met[np.argmin(abs(met - 1))]), True)

        crossed = [factors[at : at + 2] for at in np.flatnonzero(np.diff(np.sign(gaps))) if factors[at + 1] <= most]
        stretches = [(high, low) if high <= 1 else (low, high) for low, high in crossed]  # each runs away from 1
        if not stretches and len(factors) >= _FEWEST_NODES:
            stretches = [(factors[0], 0.0)] if factors[0] > 0 else []
            if factors[-1] == max(self._values) < most:  # else the book could not be valued any higher
                stretches.append((factors[-1], min(2 * factors[-1], most)))
        found = filter(None, (self._within(factors, gaps, near, far) for near, far in stretches))
        # Far from its points a polynomial has roots that the book has not, and those do not settle.
        return min(found, key=lambda each: (not (crossed or each.is_settled), abs(each.factor - 1)), default=None)

    def _within(self, factors: Floats, gaps: Floats, near: float, far: float) -> _Estimate | None:
        if (rough := _root(factors, gaps, near, far, around=near)) is None:
            return None
        better, other = (_root(factors, gaps, near, far, rough, fewer) for fewer in (0, 1))
        if better is None or other is None or len(factors) < _FEWEST_NODES:
            return _Estimate(rough, False)
        agree = abs(better - other) <= self._tolerance * max(better, 1.0)
        return _Estimate(better, agree and better <= max(self._reach, factors[-1]))


def _root(factors: Floats, gaps: Floats, near: float, far: float, around: float, fewer: int = 0) -> float | None:
    """Of the polynomial through the stretch's known ends and the points nearest to `around`."""
    x = np.log(factors + _OFFSET)
    distance = abs(x - np.log(around + _OFFSET))
    nodes = np.flatnonzero(np.isin(factors, (near, far))).tolist()
    ends = len(nodes)
    for node in np.argsort(distance, kind="stable"):
        if len(nodes) < _NODES and abs(x[nodes] - x[node]).min() > _CROWDED * distance[node]:
            nodes.append(node)
    nodes = nodes[: max(len(nodes) - fewer, ends)]
    if len(nodes) < 2:
        return None
    # `full` stills the warning about near nodes, whose harm the second polynomial shows.
    fitted, _ = Polynomial.fit(x[nodes], gaps[nodes], len(nodes) - 1, full=True)
    return first_root(lambda factor: fitted(np.log(factor + _OFFSET)), near, far)
