"""What projecting the policies or a plan gives, and what measuring them gives."""

from dataclasses import field

from vitalicia.core.interest.cashflows import CashFlows, Leg, Legs
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.group_sums import GroupSums
from vitalicia.frozen import frozen
from vitalicia.storing.run import StoredRun


@frozen
class OfSegment:
    legs: dict[str, Legs]  # by scenario
    survivors: Floats


@frozen
class Projected:
    """The totals of a portfolio or of a plan."""

    legs: dict[str, Legs]  # by scenario
    survivors: Floats  # by scenario and whole year from 0
    groups: GroupSums  # by product, sex and birth year
    kept: GroupSums  # by kept column and value
    tables: frozenset[str]  # of mortality, that it stands on
    opening: dict[Leg, Floats] = field(default_factory=dict, kw_only=True)  # as in `Totals`
    taken_as_paid: dict[Leg, float] = field(default_factory=dict, kw_only=True)  # due on the valuation date
    segments: dict[str, OfSegment] = field(default_factory=dict, kw_only=True)  # if the run names any
    # The part of the benefits that is paid on lapses, by scenario, for each segment that has policies with lapse rates.
    surrenders: dict[str, dict[str, CashFlows]] = field(default_factory=dict, kw_only=True)


@frozen
class Measured:
    """All of the run's liabilities."""

    legs: dict[str, Legs]  # by scenario
    run: StoredRun  # which holds their measures and the assumptions by now
    # By segment and scenario. A run that names none has `other`, `plan` or both. One that has no policy is left out.
    by_segment: dict[str, dict[str, Legs]] = field(default_factory=dict)
