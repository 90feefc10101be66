"""Conditions that make a row bad."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import polars as pl

from vitalicia.saying.wording import Words


class Rule(NamedTuple):
    """`broken` is true on the bad rows; null counts as false. The reason quotes no cell, so it is not personal data."""

    column: str
    broken: pl.Expr
    reason: Words


def breaches(frame: pl.DataFrame, rules: Iterable[Rule]) -> Iterator[tuple[Rule, pl.Series]]:
    """Each rule that some row breaks, with the positions of those rows."""
    rules = list(rules)
    if not rules or frame.is_empty():
        return
    any_broken = frame.select(rule.broken.any().alias(str(number)) for number, rule in enumerate(rules)).row(0)
    for rule, broken in zip(rules, any_broken, strict=True):
        if broken:
            yield rule, frame.with_columns(_broken=rule.broken)["_broken"].arg_true()
