"""Everything that a valuation assumes."""

from dataclasses import dataclass, field
from datetime import date

from vitalicia.core.curve import Curve
from vitalicia.core.mortality_basis import MortalityBasis
from vitalicia.core.scenarios import Scenario


@dataclass(frozen=True)
class Expenses:
    """What it costs to run a policy: a yearly sum that grows with `inflation`, and shares of benefits and premiums.

    >>> import vitalicia as vt
    >>> man = vt.Life(age=65, sex="M", table=vt.table("GR95"))
    >>> annuity = vt.Annuity(10_000, term_years=1, timing="advance", expenses=vt.Expenses(40, share_of_benefits=0.01))
    >>> round(annuity.legs(man).expenses.pv(0.03), 2)
    140.0
    """

    per_policy: float = 0.0  # a year, in advance, while the policy is in force
    inflation: float = 0.0
    share_of_benefits: float = 0.0
    share_of_premiums: float = 0.0
    frequency: int = 1  # `per_policy` is paid in this many equal parts a year


@dataclass(frozen=True)
class Basis:
    valuation_date: date
    as_of: date  # when the policies' amounts and year counts were true
    mortality: MortalityBasis
    curve: Curve
    expenses: Expenses = field(default_factory=Expenses)

    def curve_under(self, scenario: Scenario) -> Curve:
        return scenario.discount_curve(self.curve)
