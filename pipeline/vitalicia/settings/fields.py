"""The building blocks of the run file's tables."""

import re
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Annotated, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator
from pydantic_core import core_schema

from vitalicia.core.interest.curve import LARGEST_CONTRACT_RATE, checked_rate
from vitalicia.errors import InputError, input_path, local_path, object_address, require_utf8, suggestion
from vitalicia.frozen import frozen

_DATE_PLACEHOLDER = re.compile(r"\{date(?::([^}]*))?\}")
Number = Annotated[float, Field(strict=True)]
NonNegative = Annotated[Number, Field(ge=0)]
Rate = Annotated[Number, AfterValidator(checked_rate)]
ContractRate = Annotated[Number, AfterValidator(lambda rate: checked_rate(rate, LARGEST_CONTRACT_RATE))]


@frozen
class Origin:
    """What a run file's paths are read against."""

    folder: Path
    valuation_date: date | None


class Section(BaseModel):
    """A table of the run file. It is immutable, and refuses keys that it does not know."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: object) -> object:
        for key in given if isinstance(given, dict) else ():
            if key not in cls.model_fields:
                hint = suggestion(str(key), cls.model_fields) or f" The known keys are {', '.join(cls.model_fields)}."
                raise ValueError(f"unknown key '{key}'.{hint}")
        return given

    @classmethod
    def over(cls, top: dict[str, object], own: dict[str, object]) -> dict[str, object]:
        """A segment's keys, with those that it leaves out taken from the top-level table."""
        return top | own


class _BuiltWhenGiven:
    """Most run files have few of the tables, and preparing to check them all would slow every start."""

    def __get_pydantic_core_schema__(self, section: type[Section], _: object) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(
            lambda given, info: section.model_validate(given, context=info.context),
            serialization=core_schema.plain_serializer_function_ser_schema(section.model_dump),
        )


Table = TypeVar("Table", bound=Section)
Given = Annotated[Table, _BuiltWhenGiven()]


def resolve_path(path: Path, info: ValidationInfo) -> Path:
    """Makes a path absolute, and puts the valuation date in place of {date} or {date:%Y%m%d}."""
    origin = info.context if isinstance(info.context, Origin) else Origin(Path.cwd(), None)
    text = str(input_path(path) if origin is info.context else local_path(path))  # only a run fetches objects
    if (on := origin.valuation_date) is not None:
        text = _DATE_PLACEHOLDER.sub(lambda found: on.strftime(found[1] or "%Y-%m-%d"), text)
    if object_address(text):
        return Path(text)
    return require_utf8((origin.folder / Path(text).expanduser()).absolute())


def or_one(*kinds: type) -> BeforeValidator:
    """For a list, of which a single item may be given without brackets."""
    return BeforeValidator(lambda given: [given] if isinstance(given, kinds) else given)


def refusing(is_wrong: Callable[[float], bool], why: str) -> Callable[[object], object]:
    """A validator. `why` may quote the number {given}, and the {decimal} that it stands for if it is a percentage."""

    def check(given: object) -> object:
        if isinstance(given, int | float) and is_wrong(given):
            raise ValueError(why.format(given=f"{given:g}", decimal=f"{given / 100:g}"))
        return given

    return check


def plain_number(given: object, forms: str) -> float:
    """For a key that takes other `forms` too."""
    if isinstance(given, bool) or not isinstance(given, int | float):
        raise ValueError(f"{given!r} is not a number. {forms}")
    return float(given)


def _refuse_number_as_date(given: object) -> object:
    # pydantic would read 20201231 as seconds since 1970.
    if isinstance(given, int | float) or (isinstance(given, str) and given.isdecimal()):
        raise ValueError(f"write the date as year-month-day, such as 2020-12-31, not {given}.")
    return given


RunPath = Annotated[Path, AfterValidator(resolve_path)]
LocalPath = Annotated[Path, AfterValidator(local_path), AfterValidator(resolve_path)]
Day = Annotated[date, BeforeValidator(_refuse_number_as_date), Field(ge=date(1900, 1, 1), le=date(2200, 1, 1))]


def changed(section: Section) -> dict[str, object]:
    """The keys that differ from their defaults."""
    return {key: value for key, value in section if value != type(section).model_fields[key].default}


def refuse_idle(section: Section, *keys: str, because: str) -> None:
    for key in changed(section):
        if key in keys:
            raise InputError(f"{key} would have no effect, because {because}. Remove it.")
