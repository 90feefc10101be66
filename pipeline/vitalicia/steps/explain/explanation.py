"""What `explain` gives."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

import polars as pl

from vitalicia.saying.wording import Message, Value, words

BasisName = Literal["best_estimate", "accounting"]
Fact = str | float | bool | date


class Remark(str):
    """Its English, with the message that says it in any language."""

    message: Message


def remark(english: str, spanish: str, **values: Value) -> Remark:
    said = Remark(message := words(english, spanish)(**values))
    said.message = message
    return said


@dataclass(frozen=True)
class Explanation:
    """`payments["pv"]` adds up to `pv`, the stored value."""

    run_id: str
    policy_id: str
    scenario: str
    terms: dict[str, Fact]  # as understood; one that is left out is absent or at its default
    kept: dict[str, str | None]
    basis: dict[str, Fact]
    payments: pl.DataFrame
    pv: float
    remarks: tuple[Remark, ...] = ()  # what the payments alone do not show: a death, an exit, a payment taken as made
