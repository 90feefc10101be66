"""The [experience] table."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, StrictBool, StrictStr, field_validator, model_validator

from vitalicia.core.experience.design import AMOUNT_BANDS
from vitalicia.settings.fields import Day, Number, refuse_idle
from vitalicia.settings.portfolio import PortfolioSettings


def _as_list(given: object) -> object:
    return [given] if isinstance(given, str) else given


class StudySettings(PortfolioSettings):
    """The keys that it shares with [portfolio] describe the history file."""

    start: Day
    end: Day | None = None  # None: three months before the valuation date
    with_portfolio: StrictBool | None = None  # whether the portfolio's lives join the history's. None: as they suggest
    compare: Annotated[tuple[StrictStr, ...], BeforeValidator(_as_list), Field(max_length=50)] = ()
    age_band: Annotated[int, Field(strict=True, ge=1, le=50)] = 5
    amount_bands: Annotated[tuple[Annotated[Number, Field(ge=0.01)], ...], Field(max_length=100)] = AMOUNT_BANDS

    @field_validator("amount_bands")
    @classmethod
    def _bands_ascend(cls, edges: tuple[float, ...]) -> tuple[float, ...]:
        if any(round(low, 2) >= round(high, 2) for low, high in pairwise(edges)):
            raise ValueError("give the amounts at which the bands begin, in rising order, such as [6000, 12000].")
        return edges


class ExperienceSettings(StudySettings):
    @model_validator(mode="after")
    def _file_keys_need_a_file(self) -> Self:
        if self.path is None:
            keys = PortfolioSettings.model_fields.keys() - {"confirmed"}
            because = "it describes a history file and there is no path. The policies are described under [portfolio]"
            refuse_idle(self, *keys, "with_portfolio", because=because)
        return self
