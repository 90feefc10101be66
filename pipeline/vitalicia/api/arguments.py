"""Checks what is typed into a notebook: a slip is an InputError that names the argument, and a doubt is a warning."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import fields
from datetime import date
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike
from pydantic import ConfigDict, Field, TypeAdapter, ValidationError

from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import InputError
from vitalicia.settings.fields import Day, Number, Section
from vitalicia.settings.problems import explained

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Value = TypeVar("Value")
Settings = TypeVar("Settings", bound=Section)
Positive = Annotated[Number, Field(gt=0)]
Interest = Curve | float  # a number is a flat yearly rate
_MOST_YEARS = 1000  # far past any life, and short of where survival and discount factors overflow


def checked(name: str, value: Value, annotation: object) -> Value:
    plain = value.item() if isinstance(value, np.generic) else value
    try:
        return cast(Value, _adapter(annotation).validate_python([plain])[0])
    except ValidationError as error:
        cause = error.errors()[0]["msg"].removeprefix("Value error, ").replace("Input should", "it should").rstrip(".")
        raise InputError(f"{name} cannot be {value!r}: {cause}.", redacted=f"{name} is not valid.") from None


def section_of(kind: type[Settings], keys: Mapping[str, object]) -> Settings:
    """A table of the run file, given as arguments."""
    with explained(keys):
        return kind.model_validate(keys)


def warn(messages: Iterable[object]) -> None:
    """At the line of the user's that called the function which calls this."""
    for message in messages:
        warnings.warn(str(message), stacklevel=3)


def check_fields(instance: "DataclassInstance") -> None:
    """Holds each field of a frozen dataclass to its annotation."""
    for field in fields(instance):
        object.__setattr__(instance, field.name, checked(field.name, getattr(instance, field.name), field.type))


def curve_of(interest: Interest) -> Curve:
    return interest if isinstance(interest, Curve) else Curve.flat(checked("The rate", interest, Number))


def date_of(on: date | str | None, name: str = "on") -> date | None:
    return cast(date | None, checked(name, on, Day | None))


def years_of(years: ArrayLike) -> Floats:
    refusal = f"years cannot be {years!r}. Give a number from 0 to {_MOST_YEARS}, or several."
    try:
        times = np.asarray(years)
    except ValueError:  # lists of unequal length
        raise InputError(refusal) from None
    if times.dtype.kind not in "iuf" or not np.all((times >= 0) & (times <= _MOST_YEARS)):
        raise InputError(refusal)
    return times.astype(float)


@cache
def _adapter(annotation: Any) -> TypeAdapter[list[object]]:
    # Of a list, because pydantic takes no configuration for a bare dataclass.
    return TypeAdapter(list[annotation], config=ConfigDict(allow_inf_nan=False))
