"""Warnings about an input that may be right as it is."""

import math
from collections.abc import Iterable
from typing import Literal, Self

from vitalicia.frozen import frozen_by_identity
from vitalicia.saying.choices import Choice, offering
from vitalicia.saying.codes import first_version
from vitalicia.saying.messages import policies, records
from vitalicia.saying.wording import Message, Tongue, Value, Writer

# Version 0.1.0 only kept a column of reasons for leaving. A run that reads deaths from it, and says so with
# REASON_READ, may raise these old doubts where that version raised none.
_RAISED_BY_DEATHS = ("experience.", "plan.", "change.late_deaths", "policies.undated_deaths", "policies.paid_twice")
# Later words for the stake of a doubt on a mixed book. They make no old doubt a new one.
_STAKES_APART = (records.AT_STAKE_APART, policies.CODE_IN_ROWS_APART)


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


@frozen_by_identity
class Doubt(Message):
    """It says its problem, and then the `choices` that would settle it.

    `at_stake` is the yearly amount, or the `Amounts`, that rest on it. None stands for the whole valuation, as with a
    table or a curve.
    """

    at_stake: float | None
    choices: tuple[Choice, ...]

    def __init__(self, problem: Message, at_stake: float | None = None, choices: Iterable[Choice] = ()) -> None:
        vars(self).update(wording=problem.wording, values=problem.values, at_stake=at_stake, choices=tuple(choices))

    @property
    def problem(self) -> Message:
        return Message(self.wording, self.values)

    def said(self, tongue: Tongue, writer: Writer | None = None) -> str:
        return offering(self.problem, [each.message for each in self.choices]).said(tongue, writer)


def ranked(warnings: Iterable[Message]) -> list[Message]:
    """The doubts by the money at stake, then the other warnings, and last the doubts with nothing known at stake."""

    def rank(warning: Message) -> tuple[int, float]:
        if not isinstance(warning, Doubt):
            return 3, 0.0
        if warning.at_stake is None:
            return 1, 0.0
        return 0 if warning.at_stake == math.inf else 2 if warning.at_stake else 4, -abs(warning.at_stake)

    return sorted(warnings, key=rank)


def stopping(warnings: Iterable[Message], strict: bool | Literal["all"]) -> list[Doubt]:
    """`strict = true` stops only where version 0.1.0 would have, so that an upgrade never stops a night."""
    doubts = [each for each in ranked(warnings) if isinstance(each, Doubt)]
    if strict is not True:
        return doubts if strict else []
    if any(each.wording == records.REASON_READ for each in doubts):
        doubts = [each for each in doubts if not each.code.startswith(_RAISED_BY_DEATHS)]
    return [each for each in doubts if _is_of_first_version(each)]


def _is_of_first_version(value: Value) -> bool:
    """Whether it is worded only as that version could word it. So a doubt about anything new needs a new code."""
    if isinstance(value, Message):
        is_old = value.code in first_version() or value.wording in _STAKES_APART
        return is_old and all(map(_is_of_first_version, value.values.values()))
    return not isinstance(value, list | tuple) or all(map(_is_of_first_version, value))
