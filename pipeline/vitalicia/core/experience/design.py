"""What a study is asked: its period, its tables and its bands."""

from collections.abc import Mapping
from dataclasses import field
from datetime import date, timedelta
from itertools import pairwise
from typing import cast

from vitalicia.core.basis.assumptions import MortalityBasis
from vitalicia.core.numerics.dates import day_in_month, month_and_day
from vitalicia.frozen import frozen

SCENARIO = "experience"
REPORTING_MONTHS = 3  # deaths take so long to be reported
FEWEST_DEATHS = 20  # with fewer, the interval is wider than −40% to +55%
LARGEST_UNPROVEN_CHANGE = 0.1  # in the scenario, for a sex with fewer deaths than that
FEWEST_IN_EXCESS = 10  # deaths, to show that there are too many. Fewer may be one accident, or one person's policies
AMOUNT_BANDS = (1e3, 2e3, 5e3, 1e4, 2e4, 5e4, 1e5, 2e5, 5e5)


@frozen
class Design:
    start: date  # the study begins after this day
    end: date
    mortality: MortalityBasis
    compared: tuple[str, ...] = ()  # keys of its tables
    age_band: int = 5
    amount_bands: tuple[float, ...] = AMOUNT_BANDS  # where each band but the first begins
    multipliers: Mapping[str, float] = field(default_factory=dict)  # of each segment that the run names

    @property
    def years(self) -> range:
        return range(self.start.year, self.end.year + 1)

    @property
    def table_numbers(self) -> Mapping[str, int]:
        return {name: number for number, name in enumerate(self.mortality.tables)}

    @property
    def amount_labels(self) -> list[str]:
        edges = [f"{edge:.2f}".removesuffix(".00") for edge in (0, *self.amount_bands)]
        return [*(f"{low}-{high}" for low, high in pairwise(edges)), f"{edges[-1]}+"]


def last_reported_day(extracted: date) -> date:
    """From a month's end it is a month's end: 31 March, from 30 June."""
    month, day = month_and_day(extracted)
    is_month_end = (extracted + timedelta(1)).day == 1
    return cast(date, day_in_month(month - REPORTING_MONTHS, 31 if is_month_end else day).item())
