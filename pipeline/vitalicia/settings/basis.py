"""The [curve] and [expenses] tables. With [mortality], they make the basis."""

from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, model_validator

from vitalicia.core.basis.assumptions import Expenses
from vitalicia.settings.fields import Day, NonNegative, Rate, RunPath, Section, refuse_idle
from vitalicia.settings.files import FileOptions

EIOPA_KEYS = ("country", "volatility_adjustment")
TABLE_KEYS = (*FileOptions.model_fields, "unit", "rates", "compounding", "maturities")

RateKind = Literal["spot", "forward", "instantaneous_forward", "par", "discount"]
RateCompounding = Literal["yearly", "half_yearly", "quarterly", "monthly", "continuous"]
RateUnit = Literal["per_unit", "percent", "basis_points"]
_Share = Annotated[Rate, Field(ge=0)]


class CurveSettings(FileOptions):
    path: RunPath | None = None  # EIOPA's workbook or its zip, a table of maturities and rates, or a folder of either
    flat_rate: Rate | None = None
    country: str = "Euro"
    volatility_adjustment: StrictBool = False
    basic_path: RunPath | None = None  # the same curve without the volatility adjustment
    date: Day | None = None  # of the curve to use, where that is not the latest up to the valuation date
    require: Literal["latest", "month_end", "date"] | None = None  # on which dates the curve must be of that very day
    # Of a table, where its titles and headers do not say:
    unit: RateUnit | None = None
    rates: RateKind | None = None
    compounding: RateCompounding | None = None  # of par yields, how often the coupon is paid
    maturities: Literal["years", "months", "days"] | None = None  # of those without a unit of their own

    @model_validator(mode="after")
    def _needs_one_source(self) -> Self:
        if self.path is None and self.flat_rate is None:
            raise ValueError("give path (a curve file) or flat_rate.")
        if self.path is not None and self.flat_rate is not None:
            raise ValueError("give path or flat_rate, not both.")
        if self.path is None and self.basic_path is None:
            refuse_idle(self, *EIOPA_KEYS, *TABLE_KEYS, "date", because="the rate is flat")
        if self.path is None:
            refuse_idle(self, "require", because="the rate is flat")
        if self.date is not None:
            refuse_idle(self, "require", because="date says which curve to use")
        refuse_idle(
            self, "century", "sex_codes", "ignore", because="a curve is read from its maturities and rates alone"
        )
        return self


class ExpenseSettings(Section):
    per_policy: NonNegative = 0.0
    inflation: Rate = 0.0
    share_of_benefits: _Share = 0.0
    share_of_premiums: _Share = 0.0
    frequency: Literal[1, 2, 4, 12] = 1

    @model_validator(mode="after")
    def _each_key_has_an_effect(self) -> Self:
        for key, is_given in (("inflation", self.inflation != 0), ("frequency", self.frequency != 1)):
            if is_given and not self.per_policy:
                raise ValueError(f"{key} applies to per_policy alone. Give per_policy, or remove {key}.")
        return self

    @classmethod
    def over(cls, top: dict[str, object], own: dict[str, object]) -> dict[str, object]:
        idle = ("inflation", "frequency") if own.get("per_policy") == 0 else ()
        return {key: value for key, value in top.items() if key not in idle} | own

    def expenses(self) -> Expenses:
        return Expenses(**dict(self))
