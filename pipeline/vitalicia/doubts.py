"""Warnings about an input that may be right as it is."""

import math
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Literal, Self

from vitalicia.choices import Choice, as_toml, offering
from vitalicia.errors import InputError
from vitalicia.messages import common, records
from vitalicia.wording import Message, Value

# Old doubts that deaths may raise, where they are found in a column that version 0.1.0 only kept.
_OF_DEATHS = ("experience.", "plan.", "change.late_deaths", "policies.undated_deaths", "policies.paid_twice")
# These word the stake of a doubt on a mixed book, and make it no new doubt.
_STAKES_APART = ("records.at_stake_apart", "policies.code_in_rows_apart")


class Amounts(float):
    """Yearly amounts and sums insured, which are never added to each other. As a number it is the larger of the two."""

    yearly: float
    insured: float

    def __new__(cls, yearly: float = 0.0, insured: float = 0.0) -> Self:
        amounts = super().__new__(cls, max(yearly, insured, key=abs))
        amounts.yearly, amounts.insured = float(yearly), float(insured)
        return amounts

    @classmethod
    def total(cls, parts: Iterable["Amounts"]) -> Self:
        pairs = [(each.yearly, each.insured) for each in parts]
        return cls(*map(math.fsum, zip(*pairs, strict=True)))

    @property
    def are_mixed(self) -> bool:
        return bool(self.yearly and self.insured)


class Doubt(Message):
    """Its text says what settles it, and ends with its `choices`.

    `at_stake` is the yearly amount, or the `Amounts`, that rest on it. None stands for the whole valuation, as with a
    table or a curve.
    """

    problem: str  # the text without the choices
    at_stake: float | None
    choices: tuple[Choice, ...]

    def __new__(cls, text: str, at_stake: float | None = None, choices: Iterable[Choice] = ()) -> Self:
        choices = tuple(choices)
        doubt = str.__new__(cls, offering(text, choices))
        worded = text if isinstance(text, Message) else common.IN_ENGLISH(text=text)
        doubt.wording, doubt.values = worded.wording, worded.values
        doubt.problem, doubt.at_stake, doubt.choices = text, at_stake, choices
        return doubt

    def __getnewargs__(self) -> tuple[object, ...]:  # type: ignore[override]
        return self.problem, self.at_stake, self.choices


def ranked(warnings: Iterable[str]) -> list[str]:
    """The doubts by the money at stake, then the other warnings, and last the doubts with nothing known at stake."""

    def rank(warning: str) -> tuple[int, float]:
        if not isinstance(warning, Doubt):
            return 3, 0.0
        if warning.at_stake is None:
            return 1, 0.0
        return 0 if warning.at_stake == math.inf else 2 if warning.at_stake else 4, -abs(warning.at_stake)

    return sorted(warnings, key=rank)


def refuse_doubts(warnings: Iterable[str], strict: bool | Literal["all"]) -> None:
    """`strict = true` stops only at the doubts that version 0.1.0 had, so that an upgrade never stops a night."""
    doubts = [each for each in ranked(warnings) if isinstance(each, Doubt)] if strict else []
    if strict is True and any(each.code == records.REASON_READ.code for each in doubts):
        doubts = [each for each in doubts if not each.code.startswith(_OF_DEATHS)]
    if stopping := [each for each in doubts if strict == "all" or _is_of_first_version(each)]:
        count = "this doubt is" if len(stopping) == 1 else f"these {len(stopping)} doubts are"
        heading = f"With strict = {as_toml(strict)}, the run stops until {count} settled:"
        raise InputError("\n".join([heading, *(f"- {each}" for each in stopping)]))


def _is_of_first_version(value: Value) -> bool:
    """Whether it is worded only as that version could word it. So a doubt about anything new needs a new code."""
    if isinstance(value, Message):
        return (value.code in _first_codes() or value.code in _STAKES_APART) and all(
            map(_is_of_first_version, value.values.values())
        )
    return not isinstance(value, list | tuple) or all(map(_is_of_first_version, value))


@cache
def _first_codes() -> frozenset[str]:
    return frozenset(files("vitalicia.messages").joinpath("codes_0.1.0.txt").read_text(encoding="utf-8").split())
