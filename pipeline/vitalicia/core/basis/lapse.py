"""How many policyholders give up their contracts, and what they are paid for them."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from vitalicia.core.contracts.products import is_kind
from vitalicia.core.numerics.arrays import Floats


@dataclass(frozen=True)
class Lapse:
    """Yearly `rates` by policy year, of which the last continues. With none, nobody lapses.

    A lapse pays that year's `surrender_share` of the pricing provision, or the policy's own surrender value as it grows
    by `surrender_growth`, or else nothing.

    >>> import vitalicia as vt
    >>> man = vt.Life(age=45, sex="M", table=vt.table("GR95"))
    >>> savings = vt.PureEndowment(50_000, term_years=20, technical_rate=0.02, lapse=vt.Lapse([0.05], [0.95]))
    >>> round(savings.pv(man, 0.035), 2)  # 21,974.29 without lapses
    23811.3
    """

    rates: tuple[float, ...] = ()
    surrender_share: tuple[float, ...] = ()
    surrender_growth: float | None = None
    mass: float | None = None  # the share that leaves in Solvency II's mass lapse; None: the regime's own
    annuities: bool = False  # whether they lapse too

    @property
    def applies(self) -> pl.Expr:
        """To which cohorts."""
        return self.applies_to(pl.col("product"))

    def applies_to(self, product: pl.Expr) -> pl.Expr:
        return is_kind(lambda kind: bool(self.rates) and (self.annuities or not kind.pays_instalments), product)

    def force_until(self, duration: Floats) -> Floats:
        """The force of lapse, added up from entry to that many years after it. W is exp of minus its rise."""
        forces = -np.log1p(-np.array(self.rates or [0.0]))
        within = np.interp(duration, np.arange(len(forces) + 1), np.append(0.0, forces.cumsum()))
        total: Floats = within + forces[-1] * np.maximum(duration - len(forces), 0.0)
        return total

    @property
    def pays(self) -> bool:
        return any(self.surrender_share) or self.surrender_growth is not None
