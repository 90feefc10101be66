"""The holdings as the market charges take them, and the doubts about what their file leaves unsaid."""

from functools import cache

import numpy as np
import polars as pl

from vitalicia.core.assets.credit import GRADES, UNRATED
from vitalicia.core.assets.holdings import Assets
from vitalicia.core.solvency.market import IS_DEBT, IS_EXEMPT, Exposures
from vitalicia.core.solvency.rules import RegimeRules
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import idle
from vitalicia.saying.messages import position as said
from vitalicia.saying.wording import Message
from vitalicia.settings.fields import changed
from vitalicia.settings.solvency import CompanySettings

_HAS_AN_ISSUER = ~IS_EXEMPT & (pl.col("kind") != "property")


def exposures(assets: Assets) -> pl.DataFrame:
    return pl.DataFrame(
        {
            "position": np.arange(len(assets.ids)),
            "bond_id": assets.ids,
            "kind": assets.kinds,
            "issuer": assets.issuers,
            "issuer_kind": assets.issuer_kinds,
            "credit_step": pl.Series(assets.steps).replace(UNRATED, None),
            "market_value": assets.market_values,
            "duration": assets.spread_durations,
        }
    )


def about_the_holdings(settings: CompanySettings, assets: Assets, rules: RegimeRules) -> list[Message]:
    """Each gap is charged again as if it were filled in another way, to show what rests on it."""
    rows, doubts = exposures(assets), list[Message]()
    as_given = cache(lambda: Exposures(rows, rules).charged())  # a file without gaps need not wait for it
    gaps = (
        ("rating", said.NO_RATING, _HAS_AN_ISSUER, "credit_step", GRADES.index("A")),
        ("issuer", said.NO_ISSUER, _HAS_AN_ISSUER, "issuer", None),  # the largest
        ("issuer_kind", said.NO_ISSUER_KIND, IS_DEBT, "issuer_kind", "government"),
    )
    for field, wording, matters, column, otherwise in gaps:
        is_missing = matters & pl.Series([getattr(bond, field) is None for bond in assets.schedule.bonds])
        if f"{field}s" in settings.confirmed or (missing := rows.filter(is_missing)).is_empty():
            continue
        charged = as_given()
        names = charged.issuers.filter(exposure="issuer").sort("market_value", maintain_order=True)["issuer"]
        value = names.last() if otherwise is None else otherwise
        filled = rows.with_columns(pl.when(is_missing).then(pl.lit(value)).otherwise(column).alias(column))
        then = Exposures(filled, rules).charged().modules
        spread, concentration = (then[name] - charged.modules[name] for name in ("spread", "concentration"))
        if (at_stake := abs(spread) + abs(concentration)) < 0.5:
            continue
        effect = said.EFFECT(spread=spread, concentration=concentration)
        sizes = missing["market_value"].abs().to_numpy()
        problem = wording(
            count=missing.height,
            value=float(sizes.sum()),
            largest=missing["bond_id"][int(sizes.argmax())],
            effect=effect if spread else said.ON_CONCENTRATION(concentration=concentration),
        )
        confirm = Choice(said.IF_RIGHT(), {"confirmed": [*settings.confirmed, f"{field}s"]})
        doubts.append(Doubt(problem, at_stake, [confirm]))

    for key, acts, because in (
        ("tax_rate", settings.tax_capacity, said.NO_TAX_CAPACITY()),
        ("symmetric_adjustment", rows["kind"].is_in(["equity", "fund"]).any(), said.NO_EQUITIES()),
    ):
        if key in changed(settings) and not acts:
            doubts.append(Doubt(idle.SETTING(key=f"[solvency.company] {key}", because=because), 0.0))
    return doubts
