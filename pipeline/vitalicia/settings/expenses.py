"""The [expenses] table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from vitalicia.core.basis.assumptions import Expenses
from vitalicia.settings.fields import NonNegative, Rate, Section

Share = Annotated[Rate, Field(ge=0)]


class ExpenseSettings(Section):
    per_policy: NonNegative = 0.0
    inflation: Rate = 0.0
    share_of_benefits: Share = 0.0
    share_of_premiums: Share = 0.0
    frequency: Literal[1, 2, 4, 12] = 1

    @model_validator(mode="after")
    def _each_key_has_an_effect(self) -> Self:
        for key, is_given in (("inflation", self.inflation != 0), ("frequency", self.frequency != 1)):
            if is_given and not self.per_policy:
                raise ValueError(f"{key} applies to per_policy alone. Give per_policy, or remove {key}.")
        return self

    def expenses(self) -> Expenses:
        return Expenses(**dict(self))
