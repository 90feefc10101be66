"""Assigns each holding to the first segment whose `assets` it meets."""

from collections.abc import Mapping, Sequence

import polars as pl

from vitalicia.core.assets.bonds import Bond
from vitalicia.core.assets.credit import credit_step, grade
from vitalicia.reading.tabular.selection import value_key

Tests = Mapping[str, Mapping[str, Sequence[str]]]  # by segment and column, the values that a holding may have
_TERMS = ("bond_id", "kind", "issuer", "issuer_kind", "rating")


def labels_tested(tests: Tests) -> list[str]:
    """The file's own columns, as against the terms, which are tested as they were understood."""
    return list(dict.fromkeys(name for test in tests.values() for name in test if name.casefold() not in _TERMS))


def segments_of(bonds: Sequence[Bond], labels: pl.DataFrame, tests: Tests) -> list[str | None]:
    """`labels` has a row for each. A rating is met as it is written, or by its grade."""
    found: list[str | None] = [None] * len(bonds)
    for segment, test in reversed(list(tests.items())):
        fits = [_meets(_texts(bonds, labels, name), values) for name, values in test.items()]
        found = [segment if all(each) else later for later, *each in zip(found, *fits, strict=True)]
    return found


def _texts(bonds: Sequence[Bond], labels: pl.DataFrame, name: str) -> list[tuple[str, ...]]:
    if (term := name.casefold()) not in _TERMS:
        return [(cell or "",) for cell in labels[next(each for each in labels.columns if each.casefold() == term)]]
    if term == "rating":
        return [(bond.rating or "", grade(credit_step(bond.rating))) for bond in bonds]
    return [(getattr(bond, term) or ("corporate" if term == "issuer_kind" else ""),) for bond in bonds]


def _meets(texts: list[tuple[str, ...]], values: Sequence[str]) -> list[bool]:
    wanted = set(map(value_key, values))
    verdicts = {each: not wanted.isdisjoint(map(value_key, each)) for each in set(texts)}
    return [verdicts[each] for each in texts]
