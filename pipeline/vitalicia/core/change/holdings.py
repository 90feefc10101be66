"""Why the value of the holdings moved between two dates. Each step but the last revalues the opening holdings."""

from datetime import date

import numpy as np

from vitalicia.core.assets.bonds import Bond
from vitalicia.core.assets.holdings import Assets
from vitalicia.core.contracts.streams import ROUNDING
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats, Integers
from vitalicia.core.numerics.dates import years_between


def asset_steps(old: Assets, new: Assets, opens: date, closes: date) -> dict[str, float]:
    """What falls due in between stays with its holding, without interest, until `trades_and_flows`."""
    years, schedule, amounts = float(years_between(opens, closes)), old.schedule, old.payments.amounts
    places = {_identity(bond): at for at, bond in enumerate(new.schedule.bonds)}
    twin = np.array([places.get(_identity(bond), -1) for bond in schedule.bonds])
    is_kept, (terms, place) = twin >= 0, _years_left(old, years, closes)

    def worth(curve: Curve, spreads: Floats, later: float = 0.0) -> Floats:
        growth = np.log1p(curve.spot(terms + later)[place] + spreads[schedule.payer])
        return schedule.by_bond(amounts * np.exp(-(terms + later)[place] * growth))

    received = schedule.by_bond(amounts * (terms == 0)[place])
    rolled = worth(old.curve, old.spreads, years) * (1 + old.curve.spot(years) + old.spreads) ** years
    moved, respread = (worth(new.curve, z) for z in (old.spreads, np.where(is_kept, new.spreads[twin], old.spreads)))
    if old.floats.any():  # each earns its present coupon, and has no rate to be revalued at
        fixed = old.floaters_as_fixed
        coupons = fixed.nominals * [bond.coupon_rate for bond in fixed.schedule.bonds]
        earned = fixed.market_values + coupons * np.minimum(years, fixed.schedule.maturities)
        rolled[old.floats] = moved[old.floats] = respread[old.floats] = earned
        terms, place = _years_left(fixed, years, closes)
        received[old.floats] = fixed.schedule.by_bond(fixed.payments.amounts * (terms == 0)[place])
    repriced = np.where(is_kept, old.nominals * new.schedule.prices[twin] + received - respread, 0.0)

    # The files give only the value of a share, so buying more of one that is held passes for a rise in its price.
    both = np.intersect1d(old.ids[old.is_real], new.ids[new.is_real])
    before, after = (each.market_values[each.is_real & np.isin(each.ids, both)].sum() for each in (old, new))
    steps = {
        "income": (rolled - old.market_values).sum(),
        "rates": (moved - rolled).sum(),
        "spreads": (respread - moved).sum() + repriced[old.floats].sum(),
        "inflation": repriced[old.kinds == "linker"].sum(),
        "shares_and_property": after - before,
    }
    steps["trades_and_flows"] = new.market_values.sum() - old.market_values.sum() - sum(steps.values())
    return {step: float(amount) for step, amount in steps.items()}


def _identity(bond: Bond) -> tuple[object, ...]:
    return bond.bond_id, bond.kind, isinstance(bond.maturity, date) and bond.maturity


def _years_left(assets: Assets, years: float, closes: date) -> tuple[Floats, Integers]:
    """The distinct terms as the closing run counts them, and each payment's place among them. 0 is for those made."""
    schedule, (times, place) = assets.schedule, assets.schedule.distinct_times
    is_dated = np.array([bool(bond.payments) or isinstance(bond.maturity, date) for bond in schedule.bonds])
    by_date, days = is_dated[schedule.payer], np.full(len(times), closes, "datetime64[D]")
    days[place[by_date]] = schedule.dates[by_date]
    terms = np.append(times - years, years_between(closes, days))
    return np.where(terms > ROUNDING, terms, 0.0), place + len(times) * by_date
