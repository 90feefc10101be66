"""What a match must achieve."""

import math
from typing import Literal, get_args

from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.interest.curve import Curve, checked_rate
from vitalicia.errors import InputError
from vitalicia.frozen import frozen

Strategy = Literal["cashflow", "duration", "horizon"]
Period = Literal["year", "month"]

_LOWEST_REINVESTMENT_RATE = -0.1


@frozen
class MatchingRules:
    strategy: Strategy
    curve: Curve | None = None
    horizon: float | None = None  # years
    reinvest: float | None = None  # None: what a period does not spend is lost
    margin: float = 0.0
    cap: float | None = None  # on the nominal of each bond
    period: Period | None = None  # None: one ends at each payment's time
    market_curve: Curve | None = None  # the basic curve, if bonds are measured at their prices, as a run measures them
    pricing_curve: Curve | None = None  # the one that their prices are on, if a scenario has moved them
    scenario: Scenario | None = None  # whose spreads the bonds have on `market_curve`

    def __post_init__(self) -> None:
        for flag, given, known in (("strategy", self.strategy, Strategy), ("period", self.period or "year", Period)):
            if given not in get_args(known):
                raise InputError(f"--{flag} is one of {', '.join(get_args(known))}, not '{given}'.")
        self._check_numbers()
        if self.strategy == "horizon" and self.horizon is None:
            raise InputError("--strategy horizon needs --horizon: the years in which every payment must be covered.")
        if self.strategy != "cashflow" and self.curve is None:
            raise InputError(f"--strategy {self.strategy} measures duration on a curve. Give --curve or --rate.")
        applies_to = {
            "horizon": (self.horizon, ("horizon",)),
            "reinvest": (self.reinvest, ("cashflow", "horizon")),
            "period": (self.period, ("cashflow", "horizon")),
            "market-value": (self.market_curve, ("duration", "horizon")),
        }
        for flag, (setting, strategies) in applies_to.items():
            if setting is not None and self.strategy not in strategies:
                raise InputError(
                    f"--{flag} has no effect on {self.strategy} matching. "
                    f"Leave it out, or use --strategy {' or '.join(strategies)}."
                )

    @property
    def covered_until(self) -> float:
        """Up to this time, receipts must cover each period's payments."""
        return math.inf if self.strategy == "cashflow" else self.horizon or 0.0

    @property
    def periods_a_year(self) -> int | None:
        return {"year": 1, "month": 12, None: None}[self.period]

    def _check_numbers(self) -> None:
        if self.horizon is not None and not 0 < self.horizon < math.inf:
            raise InputError(f"--horizon is a number of years above 0, not {self.horizon:g}.")
        if self.reinvest is not None and checked_rate(self.reinvest) < _LOWEST_REINVESTMENT_RATE:
            raise InputError(f"--reinvest cannot be below {_LOWEST_REINVESTMENT_RATE}. It is a decimal: -0.01 is -1%.")
        if not 0 <= self.margin < 1:
            raise InputError(f"--margin is a decimal from 0 to under 1, such as 0.04 for 4%, not {self.margin:g}.")
        if self.cap is not None and not 1 < self.cap < math.inf:
            raise InputError(f"--cap is the most nominal of any one bond, such as 50000000, not {self.cap:g}.")
