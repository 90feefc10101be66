"""What a move in rates leaves to fund, and the level contribution that pays it off by retirement."""

from collections.abc import Sequence

import numpy as np

from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats


def funding_sums(provision: Floats, retrospective: Floats, service_annuity: Floats) -> Floats:
    """What `funding` needs of some members. `provision` and `service_annuity` are by scenario and member.

    The retrospective provision, the supplementary one and its absolute size are each added up in three ways: over
    everyone, over those with no service left, and as a level contribution of the others.
    """
    serving, supplementary = service_annuity > 0, provision - retrospective
    per_year = np.divide(1.0, service_annuity, out=np.zeros(serving.shape), where=serving)
    weights, amounts = (np.ones(serving.shape), ~serving, per_year), (retrospective, supplementary, abs(supplementary))
    return np.array([[(amount * weight).sum(axis=1) for weight in weights] for amount in amounts])


def funding(sums: Floats, fund: tuple[Sequence[float], float] | None) -> dict[str, Floats | None]:
    """By scenario. Each active member's part is spread over that member's own service. The others' are due now.

    Members share the change in the fund by the size of their supplementary provisions, so that an immunised fund
    leaves nobody anything to pay. `fund` is its value under each scenario, and at the technical rate.
    """
    (retrospective, _, _), (supplementary, due, level), (size, size_due, size_level) = sums
    change = np.zeros(len(size)) if fund is None else np.array(fund[0]) - fund[1]
    cover = np.divide(change, size, out=np.zeros(len(size)), where=size > 0)
    return {
        "retrospective_provision": retrospective,
        "prospective_provision": retrospective + supplementary,
        "supplementary_provision": supplementary,
        "fund_change": None if fund is None else change,
        "fund_cover": None if fund is None else cover,
        "to_fund": supplementary - change,
        "due_now": due - np.where(size > 0, cover * size_due, change),
        "level_contribution": level - cover * size_level,
        "fund_value": None if fund is None else np.array(fund[0]),
        "deficit": None if fund is None else retrospective + supplementary - fund[0],
    }


def fund_value(market_value: float, duration: float, market: Curve, curve: Curve) -> float:
    """A fund of which only the duration is known moves as one payment at that time would."""
    return float(market_value * curve.discount(duration) / market.discount(duration))
