"""The least value to sell that leaves a surplus with no DV01, and with no less convexity than the liabilities.

The variables are the money spent on each bond, and then the money raised from each, at today's prices.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from vitalicia.core.assets.bonds import Bond
from vitalicia.core.assets.exposure import BY_KEY_RATE, CONVEXITY, DV01
from vitalicia.core.assets.matching.obstacles import with_remedies, zeros_that_help
from vitalicia.core.assets.matching.programme import LARGEST_AMOUNT, new_model, solution
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import InputError
from vitalicia.frozen import frozen, frozen_by_identity

# The round numbers that a remedy may name.
_SHARES = [thousandths / 1000 for thousandths in range(1, 1001)]
_AMOUNTS = [digits * 10**power / 100 for power in range(15) for digits in range(10, 100)]
_CHECKED_TO = 1e-7  # of the size of the figures concerned


@frozen
class Limits:
    max_share: float | None = None  # of any one bond, in the market value of all that is held
    key_rate_gap: float | None = None  # on the surplus's DV01 at each key maturity, in money

    def __post_init__(self) -> None:
        if self.max_share is not None and not 0 < self.max_share <= 1:
            raise InputError(f"--max-share is a decimal above 0 and up to 1, as 0.1 for 10%, not {self.max_share:g}.")
        if self.key_rate_gap is not None and not 0 <= self.key_rate_gap < math.inf:
            raise InputError(f"--key-rate-gap is money for each basis point, 0 or more, not {self.key_rate_gap:g}.")


@frozen_by_identity
class Desk:
    """The bonds that may be traded. Figures are the rows of `exposures`, under the scenario."""

    surplus: Floats  # by figure, before any trade
    total: float  # the market value of all that is held, traded or not
    held: Floats  # by bond, at today's prices; negative if it is short
    bought: Floats  # by figure and bond, for a unit of money
    sold: Floats  # the same. The lots that are held may have other prices than the next one

    def offering(self, more: Floats) -> "Desk":
        held = np.append(self.held, np.zeros(more.shape[1]))
        return replace(self, held=held, bought=np.hstack([self.bought, more]), sold=np.hstack([self.sold, more]))


def fewest_trades(
    desk: Desk, limits: Limits, priced_on: Curve, measure: Callable[[Sequence[Bond]], Floats]
) -> tuple[Floats, Floats]:
    """The money to spend on each bond, and to raise from each. `measure` gives further bonds' figures, for remedies."""
    if (traded := _solve(desk, limits)) is not None:
        bought, sold = np.split(traded, 2)
        return bought, sold
    if _solve(desk, Limits()) is not None:
        cause, remedies = _unmet_limits(desk, limits), [*_looser(desk, limits)]
    else:
        cause, remedies = _unmet_condition(desk), []
    for kept, without in ((limits, ""), (Limits(), f", and leave out {_flags(limits)}")):
        remedies += [each + without for each in _more_to_trade(desk, kept, priced_on, measure)]
        if remedies or limits == Limits():
            break
    otherwise = "Neither further zero-coupon bonds nor more money would be enough. Only fixed bonds are traded."
    raise InputError(with_remedies(f"No trades restore the match. {cause}", remedies, otherwise))


def breach(desk: Desk, limits: Limits, after: Floats, values: Floats) -> str | None:
    """Checks the holdings that the trades leave, measured afresh: their surplus's figures, and each bond's value."""
    slack = _CHECKED_TO * (np.abs(desk.surplus) + np.abs(desk.sold) @ np.abs(desk.held)) + 0.005
    rounding = _CHECKED_TO * np.abs(desk.held).sum() + 0.005
    most = math.inf if limits.max_share is None else limits.max_share * desk.total
    gap = math.inf if limits.key_rate_gap is None else limits.key_rate_gap
    met = {
        "purchases do not equal sales": abs(values.sum() - desk.held.sum()) <= rounding,
        "a bond is sold short": np.all(values >= desk.held.clip(max=0) - rounding),
        "a bond is above its share": np.all(values <= most + rounding),
        "the DV01 is not zero": abs(after[DV01]) <= slack[DV01],
        "the convexity falls short": after[CONVEXITY] >= -slack[CONVEXITY],
        "a key rate's gap is too wide": np.all(np.abs(after[BY_KEY_RATE]) <= gap + slack[DV01]),
    }
    return next((failure for failure, holds in met.items() if not holds), None)


def _solve(
    desk: Desk,
    limits: Limits,
    new_money: tuple[float, float] = (0.0, 0.0),
    best_of: tuple[int, int] | None = None,
) -> Floats | None:
    """Purchases exceed sales by an amount within `new_money`.

    `best_of` is a figure and a sign. That figure is then pushed that way, under only the conditions that precede it.
    """
    count, unit = len(desk.held), (np.abs(desk.held).sum() + new_money[1]) / LARGEST_AMOUNT or 1.0
    effects = np.hstack([desk.bought, -desk.sold])
    room = np.inf if limits.max_share is None else limits.max_share * (desk.total + new_money[1])
    least = np.append(np.zeros(count), np.maximum(desk.held - room, 0))
    most = np.append(np.maximum(room - desk.held, 0), np.maximum(desk.held, 0))
    if not count or (least > most).any():
        return None
    costs, ranges = np.repeat([0.0, 1.0], count), {DV01: (0.0, 0.0), CONVEXITY: (0.0, np.inf)}
    if (gap := limits.key_rate_gap) is not None:
        ranges |= dict.fromkeys(range(BY_KEY_RATE.start, BY_KEY_RATE.stop), (-gap, gap))
    if best_of:
        figure, sign = best_of
        costs = -sign * effects[figure] / np.abs(effects[figure]).max()
        ranges = {earlier: bounds for earlier, bounds in ranges.items() if earlier < figure}

    model = new_model()
    model.addCols(2 * count, costs, least / unit, most / unit, 0, [], [], [])
    rows = [(effects[row], np.array(bounds) - desk.surplus[row]) for row, bounds in ranges.items()]
    for weights, bounds in (*rows, (np.repeat([1.0, -1.0], count), np.array(new_money))):
        used, size = np.flatnonzero(weights), np.abs(weights).max() or 1.0
        model.addRow(*bounds / size / unit, len(used), used, weights[used] / size)
    return None if (found := solution(model)) is None else np.minimum(found * unit, most)


def _unmet_condition(desk: Desk) -> str:
    def best(figure: int, sign: int) -> float | None:
        traded = _solve(desk, Limits(), best_of=(figure, sign))
        if traded is None:
            return None
        return float(desk.surplus[figure] + np.append(desk.bought[figure], -desk.sold[figure]) @ traded)

    if not (desk.held > 0).any():
        return "No fixed bond is held, so there is nothing to sell."
    if (convexity := best(CONVEXITY, 1)) is not None:
        return f"With a DV01 of zero, the assets' convexity in money falls short by {-convexity:,.2f} at best."
    now = desk.surplus[DV01]
    return (
        f"The surplus's DV01 is {now:,.2f}, and it would still be {best(DV01, 1 if now < 0 else -1):,.2f} with every "
        f"fixed bond exchanged for the {'longest' if now < 0 else 'shortest'} one."
    )


def _unmet_limits(desk: Desk, limits: Limits) -> str:
    alone = [each for each in (Limits(limits.max_share), Limits(None, limits.key_rate_gap)) if each != Limits()]
    failing = [each for each in alone if _solve(desk, each) is None]
    named = _flags(failing[0] if len(failing) == 1 else limits)
    return f"The DV01 and the convexity can be matched, but not within {named}{' together' * (not failing)}."


def _flags(limits: Limits) -> str:
    return " and ".join(f"--{name.replace('_', '-')}" for name, limit in vars(limits).items() if limit is not None)


def _looser(desk: Desk, limits: Limits) -> Iterator[str]:
    def least_share(gap: float | None) -> float | None:
        shares = [share for share in _SHARES if share > (limits.max_share or 1)]
        return _least(shares, lambda share: _solve(desk, Limits(share, gap)) is not None)

    def least_gap(share: float | None) -> float | None:
        gaps = [] if limits.key_rate_gap is None else _AMOUNTS
        return _least(gaps, lambda gap: _solve(desk, Limits(share, gap)) is not None)

    if share := least_share(limits.key_rate_gap):
        yield f"raise --max-share to {share:g}"
    if gap := least_gap(limits.max_share):
        yield f"raise --key-rate-gap to {gap:.12g}"
    if share or gap:
        return
    if (share := least_share(None)) and (gap := least_gap(share)):
        yield f"raise --max-share to {share:g} and --key-rate-gap to {gap:.12g}"
    else:
        yield f"leave out {_flags(limits)}"


def _more_to_trade(
    desk: Desk, limits: Limits, priced_on: Curve, measure: Callable[[Sequence[Bond]], Floats]
) -> Iterator[str]:
    yield from zeros_that_help(lambda more: _solve(desk.offering(measure(more)), limits) is not None, priced_on)
    # More than the whole book again is no remedy. Too much can overshoot, so the amount itself is solved too.
    amounts = _AMOUNTS[: bisect_left(_AMOUNTS, max(abs(desk.total), abs(desk.surplus[0])) * 2)]
    money = _least(amounts, lambda each: _solve(desk, limits, (0.0, each)) is not None)
    if money and _solve(desk, limits, (money, money)) is not None:
        yield f"put {money:,.2f} of new money into the fixed bonds"


def _least(candidates: Sequence[float], works: Callable[[float], bool]) -> float | None:
    if not (candidates and works(candidates[-1])):
        return None
    return candidates[bisect_left(candidates, True, hi=len(candidates) - 1, key=works)]
