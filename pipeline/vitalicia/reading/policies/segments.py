"""Puts each policy in the first segment that it fits."""

from collections.abc import Iterator, Sequence
from typing import Self

import polars as pl

from vitalicia.core.basis.assumptions import Basis, MortalityBasis
from vitalicia.core.checks.rules import Rule
from vitalicia.core.contracts.policies import term
from vitalicia.core.contracts.segments import OTHER, SEGMENT
from vitalicia.frozen import frozen
from vitalicia.reading.policies.names import is_for_the_opposite_risk
from vitalicia.reading.records.kind import RowDoubt
from vitalicia.saying.choices import confirming
from vitalicia.saying.messages import segments as said
from vitalicia.settings.files import Where
from vitalicia.settings.segments import SegmentSettings


@frozen
class Segmenting:
    segments: tuple[SegmentSettings, ...]
    tables: dict[str, str]  # of the segments that have their own

    @classmethod
    def of(cls, segments: Sequence[SegmentSettings], basis: Basis) -> Self | None:
        tables = {name: each.table for name, each in basis.segments.items() if each.table}
        return cls(tuple(segments), tables) if segments else None

    @property
    def tests(self) -> dict[str, Where]:
        return {_test_of(each): each.where for each in self.segments if each.where}

    def assign(self, policies: pl.DataFrame) -> pl.DataFrame:
        """A policy that names no table is given its segment's, so that it is checked against the right one."""
        names = pl.Enum([*(each.name for each in self.segments), OTHER])

        def if_it_fits(segment: SegmentSettings) -> pl.Expr:
            fits = [pl.col(_test_of(segment))] if segment.where else []
            fits += [term(policies, "product").is_in(segment.product)] if segment.product else []
            return pl.when(fits).then(pl.lit(segment.name, names))

        first = pl.coalesce(*map(if_it_fits, self.segments), pl.lit(OTHER, names))
        policies = policies.with_columns(first.alias(SEGMENT))
        if not self.tables:
            return policies
        table = pl.lit(pl.Series([self.tables.get(name) for name in names.categories], dtype=pl.String))
        own = term(policies, "table").cast(pl.String)
        return policies.with_columns(table=pl.coalesce(own, table.gather(pl.col(SEGMENT).to_physical())))

    def doubts(self, policies: pl.DataFrame, basis: MortalityBasis) -> Iterator[RowDoubt]:
        """A segment's table is for all its products, and so may displace one that suited a product better."""
        for name, table in self.tables.items():
            if unsuited := [
                product
                for product, usual in basis.by_product.items()
                if is_for_the_opposite_risk(table, product) and not is_for_the_opposite_risk(usual, product)
            ]:
                rows = (pl.col(SEGMENT) == name) & term(policies, "product").is_in(unsuited)
                rule = Rule("product", rows & (pl.col("table") == table), said.UNSUITED_TABLE(name=name, table=table))
                yield RowDoubt(rule, [confirming("segment_tables")])


def _test_of(segment: SegmentSettings) -> str:
    return f"segment.{segment.name}.where"
