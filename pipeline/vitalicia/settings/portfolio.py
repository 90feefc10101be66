"""The [portfolio] and [experience] tables, and what they share with every file of people, such as a plan's members."""

from collections.abc import Collection
from datetime import date
from itertools import pairwise
from operator import not_
from typing import Annotated, Literal, Self

from pydantic import (
    Field,
    StrictBool,
    StrictFloat,
    StrictInt,
    StrictStr,
    field_validator,
    model_validator,
)

from vitalicia.core.experience.design import AMOUNT_BANDS
from vitalicia.saying.choices import Choice, Keys, merged
from vitalicia.settings.addresses import Database, Query, around_date
from vitalicia.settings.fields import Day, Number, RunPath, or_one, refuse_idle
from vitalicia.settings.files import FileOptions, is_absent

_Value = StrictBool | StrictInt | StrictFloat | StrictStr | date
JOINER = "/"  # between the parts of an id that spans columns, and before the product of an amount's column
NamedPeriod = Literal["week", "month", "quarter", "half_year", "year"]
Period = NamedPeriod | Annotated[int, Field(strict=True, ge=1, le=366)]  # or how many of it make a year
RateUnit = Literal["percent", "per_unit"]
TIMES_A_YEAR: dict[NamedPeriod, int] = {"week": 52, "month": 12, "quarter": 4, "half_year": 2, "year": 1}


class RecordSettings(FileOptions):
    database: Database | None = Field(None, exclude_if=is_absent)  # with `query`, in place of a file
    query: Query | None = Field(None, exclude_if=is_absent)
    keep: tuple[str, ...] = ()
    on_bad_rows: Literal["stop", "set_aside"] = "stop"
    tolerance: Annotated[Number, Field(ge=0, le=1)] = 0.01  # the share of rows that may be set aside
    defaults: dict[str, _Value] = {}
    codes: dict[str, dict[str, _Value]] = {}  # by column, the file's code: what it stands for, or "" for nothing
    money_unit: Annotated[Number, Field(gt=0)] | None = None  # what an amount of 1 stands for: 1000, or 0.01 for cents
    # By column, what it is stated for or counted in, if that is not a year.
    period: dict[str, Period | Literal["payment"]] = {}
    unit: Annotated[dict[str, RateUnit], Field(exclude_if=not_)] = {}  # by column of rates; else its header decides
    confirmed: tuple[str, ...] = ()  # the names of doubts that were looked into

    @field_validator("columns", mode="before")
    @classmethod
    def _one_header_for_each_part(cls, given: object) -> object:
        """`id = ["A", "B"]` becomes `id = "A"` and `id/2 = "B"`, and `amount.term = "C"` becomes `amount/term`."""
        if not isinstance(given, dict):
            return given
        if isinstance(by_product := given.get("amount"), dict) and by_product:
            given = {name: headers for name, headers in given.items() if name != "amount"}
            given |= {f"amount{JOINER}{product}": header for product, header in by_product.items()}
        return {
            name if place == 1 else f"{name}{JOINER}{place}": header
            for name, headers in given.items()
            for place, header in enumerate(headers if isinstance(headers, list | tuple) and headers else [headers], 1)
        }

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.database is None) != (self.query is None):
            raise ValueError('give both database and query. The address may be in the environment, as "${NAME}".')
        if self.query:
            refuse_idle(self, self.file_key(), "encoding", "separator", "sheet", because="the rows come from a query")
        return self

    @classmethod
    def file_key(cls) -> str:
        return "members" if "members" in cls.model_fields else "path"

    @property
    def asks_by_date(self) -> bool:
        return len(around_date(self.query or "")) > 1

    def with_keys(self, keys: Keys) -> Self:
        """As if the run file had those too."""
        checked = RecordSettings.model_validate(keys)
        whole = merged({key: getattr(self, key) for key in keys}, {key: getattr(checked, key) for key in keys})
        return self.model_copy(
            update={key: tuple(each) if isinstance(each, list) else each for key, each in whole.items()}
        )

    def without(self, names: Collection[str]) -> Self:
        """As if the run file said nothing of those columns."""
        return self.model_copy(
            update={
                key: {name: each for name, each in getattr(self, key).items() if name not in names}
                for key in ("columns", "defaults", "codes", "unit")
            }
        )

    def has_made(self, choice: Choice) -> bool:
        return self.with_keys(choice.keys) == self


class PortfolioSettings(RecordSettings):
    path: RunPath | None = None  # may be a glob; None when the policies come as a frame
    as_of: Day | None = None  # None: the valuation date


class StudySettings(PortfolioSettings):
    """The keys that it shares with [portfolio] describe the history file."""

    start: Day
    end: Day | None = None  # None: three months before the valuation date
    with_portfolio: StrictBool | None = None  # whether the portfolio's lives join the history's. None: as they suggest
    compare: Annotated[tuple[StrictStr, ...], or_one(str), Field(max_length=50)] = ()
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
        if self.path is None and self.query is None:
            keys = PortfolioSettings.model_fields.keys() - {"confirmed"}
            because = "it describes a history file and there is no path. The policies are described under [portfolio]"
            refuse_idle(self, *keys, "with_portfolio", because=because)
        return self
