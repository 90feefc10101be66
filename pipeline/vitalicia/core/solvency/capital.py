"""From the single charges to the capital requirement. Each function takes numbers, or arrays by year."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.solvency.rules import RegimeRules


def aggregated(charges: Mapping[str, ArrayLike], rules: RegimeRules) -> Floats:
    """√(Σ ρᵢⱼ · SCRᵢ · SCRⱼ)"""
    terms = [rules.correlation(i, j) * np.multiply(charges[i], charges[j]) for i in charges for j in charges]
    total: Floats = np.sqrt(np.sum(terms, axis=0))
    return total


def shares_of_life(charges: Mapping[str, float], rules: RegimeRules) -> dict[str, float]:
    """What each unit of a module adds to the aggregate. By Euler's theorem, the charges times these add up to it."""
    whole = float(aggregated(charges, rules)) or np.inf
    return {i: sum(rules.correlation(i, j) * charges[j] for j in charges) / whole for i in charges}


def operational(
    basic: ArrayLike, provisions: ArrayLike, earned: ArrayLike, before: ArrayLike, rules: RegimeRules
) -> Floats:
    """`earned` are the premiums of the last 12 months, and `before` those of the 12 before."""
    growth = np.maximum(0.0, np.asarray(earned) - rules["operational_growth_allowed"] * np.asarray(before))
    on_premiums = rules["operational_on_premiums"] * (np.asarray(earned) + growth)
    on_provisions = rules["operational_on_provisions"] * np.maximum(0.0, provisions)
    charge: Floats = np.minimum(rules["operational_cap"] * np.asarray(basic), np.maximum(on_premiums, on_provisions))
    return charge


def above_life(
    life: float,
    losses: Mapping[str, float] | None,
    provisions: float,
    premiums: tuple[float, float],
    rules: RegimeRules,
) -> dict[str, float | None]:
    """The modules from `interest_up` to `operational`. Those that need the interest `losses` are None without them."""
    if losses is None:
        # The cap is a share of `basic`, which is at least `life`. If even that does not bind, the charge is known.
        least, most = (float(operational(basic, provisions, *premiums, rules)) for basic in (life, np.inf))
        unknown = dict.fromkeys(("interest_up", "interest_down", "interest", "basic"))
        return {**unknown, "operational": most if least == most else None}
    charges = {module: max(0.0, loss) for module, loss in losses.items()}
    interest = max(charges.values())
    basic = float(aggregated({"life": life, "interest": interest}, rules))
    charge = float(operational(basic, provisions, *premiums, rules))
    return {**charges, "interest": interest, "basic": basic, "operational": charge}
