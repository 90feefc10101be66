"""The [[segment]] tables."""

from typing import Annotated, Self

from pydantic import Field, StringConstraints, model_validator

from vitalicia.core.basis.accounting import Accounting
from vitalicia.core.basis.assumptions import Segment
from vitalicia.core.basis.lapse import Lapse
from vitalicia.core.checks.policies import LARGEST_MULTIPLIER
from vitalicia.core.contracts.products import Product
from vitalicia.core.contracts.segments import OTHER, PLAN
from vitalicia.settings.accounting import AccountingSettings
from vitalicia.settings.basis import ExpenseSettings
from vitalicia.settings.fields import ContractRate, Number, Section, or_one
from vitalicia.settings.files import Where
from vitalicia.settings.lapse import LapseSettings, SegmentLapse
from vitalicia.settings.mortality import TableSource

_WIDEST_TOLERANCE = 0.1
# A segment's table of one of these names is completed from the run file's own, by that class's `over`.
INHERITED: dict[str, type[Section]] = {
    "expenses": ExpenseSettings,
    "accounting": AccountingSettings,
    "lapse": LapseSettings,
}


class MatchingSettings(Section):
    """Spain's two matching tests."""

    reinvestment_rate: ContractRate
    points: Annotated[tuple[Annotated[Number, Field(gt=0, le=200)], ...], Field(min_length=1)] = (1, 5, 10, 20, 30)
    tolerance: Annotated[Number, Field(ge=0)] = 0.0  # at each point, as a share of the payments' value

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if list(self.points) != sorted(set(self.points)):
            raise ValueError("give the points in years, in rising order, and each once.")
        if self.tolerance >= _WIDEST_TOLERANCE:
            raise ValueError("tolerance is a share of the payments' value, below 0.1: write 0.001 for 0.1%.")
        return self


class SegmentSettings(Section):
    name: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=100)]
    where: Where = {}
    product: Annotated[tuple[Product, ...], or_one(str)] = ()
    assets: Where = {}  # the holdings assigned to it
    table: TableSource | None = None
    mortality_multiplier: Annotated[Number, Field(gt=0)] = 1.0
    expenses: ExpenseSettings | None = None
    accounting: AccountingSettings | None = None
    lapse: SegmentLapse | None = None
    matching: MatchingSettings | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.name.casefold() in (OTHER, PLAN):
            raise ValueError(f"'{OTHER}' and '{PLAN}' name the policies that fit no segment, and a plan. Rename yours.")
        if not (self.where or self.product):
            raise ValueError(f"segment '{self.name}' does not say which policies it has. Give where, product or both.")
        if self.matching and not self.assets:
            raise ValueError(f"segment '{self.name}' has no holdings for its matching tests. Give it `assets`.")
        if self.mortality_multiplier >= LARGEST_MULTIPLIER:
            raise ValueError(f"in segment '{self.name}', mortality_multiplier is a factor: write 0.95 for 95%.")
        return self

    def segment(self, table: str | None, accounting: Accounting | None) -> Segment:
        """Those two are its own, with their tables as the run names them."""
        return Segment(
            table,
            self.mortality_multiplier,
            expenses=self.expenses.expenses() if self.expenses else None,
            accounting=accounting,
            lapse=None if self.lapse is None else self.lapse.lapse(annuities=True) if self.lapse else Lapse(),
        )


def with_inherited(segment: object, run_file: dict[str, object]) -> object:
    """As they are written, before either is checked, since a segment's keys may make no sense alone."""
    if not isinstance(segment, dict):
        return segment
    completed = {
        key: kind.over(top, own)
        for key, kind in INHERITED.items()
        if isinstance(own := segment.get(key), dict) and isinstance(top := run_file.get(key), dict)
    }
    return segment | completed
