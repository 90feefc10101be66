"""The [assets] table."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from vitalicia.settings.fields import Number, Rate, RunPath, refuse_idle
from vitalicia.settings.files import FileOptions


def _as_list(given: object) -> object:
    return given if isinstance(given, list | tuple) else [given]


Rates = Annotated[tuple[Rate, ...], BeforeValidator(_as_list), Field(min_length=1, max_length=200)]
_Years = Annotated[Number, Field(ge=0, le=100)]


class AssetSettings(FileOptions):
    """The bonds in a file, or only their market value and one of the two durations."""

    path: RunPath | None = None
    market_value: Annotated[Number, Field(gt=0)] | None = None
    duration: _Years | None = None
    modified_duration: _Years | None = None
    # One rate, or one for each year, of which the last continues. None: each scenario's forward rates.
    reinvestment_rate: Rates | None = None
    duration_tolerance: Annotated[Number, Field(gt=0, le=5)] = 0.05  # years, for Redington's second condition
    rate_shifts: Rates = (-0.02, -0.01, -0.005, 0.005, 0.01, 0.02)  # the joint stress's columns, beside 0
    outlook_years: Annotated[int, Field(strict=True, ge=1, le=50)] = 5

    @property
    def lists_holdings(self) -> bool:
        return self.market_value is None

    @model_validator(mode="after")
    def _says_what_is_held_once(self) -> Self:
        if self.path:
            refuse_idle(self, "market_value", "duration", "modified_duration", because="path lists the bonds")
        elif self.market_value is None or (self.duration is None) == (self.modified_duration is None):
            raise ValueError("give path, a file of bonds; or market_value, with either duration or modified_duration.")
        else:
            refuse_idle(self, "reinvestment_rate", *FileOptions.model_fields, because="there is no file of bonds")
        return self
