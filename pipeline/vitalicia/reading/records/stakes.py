"""How much of a file rests on a doubt."""

from dataclasses import field

import polars as pl

from vitalicia.core.contracts.products import is_sum_insured
from vitalicia.frozen import frozen
from vitalicia.saying.doubts import Amounts
from vitalicia.saying.messages import records as said
from vitalicia.saying.wording import Message


def money_of(rows: pl.DataFrame, amount: pl.Expr) -> pl.DataFrame:
    """Each row's amount, and whether it is a sum insured."""
    is_sum = is_sum_insured().fill_null(False) if "product" in rows.columns else pl.lit(False)
    return rows.with_columns(money=amount.fill_null(0.0), is_sum=is_sum).select("money", "is_sum")


def amounts_in(money: pl.DataFrame) -> Amounts:
    """Of rows of `money_of`."""
    amounts, is_sum = (column.to_numpy() for column in money)
    return Amounts(amounts[~is_sum].sum(), amounts[is_sum].sum()) if is_sum.any() else Amounts(amounts.sum())


@frozen
class Stake:
    rows: int = 0
    amount: Amounts = field(default_factory=Amounts)
    line: int = 0  # the first

    @classmethod
    def of(cls, positions: pl.Series, money: pl.DataFrame, lines: pl.Series) -> "Stake":
        if positions.is_empty():
            return cls()
        return cls(len(positions), amounts_in(money[positions]), lines[positions[0]])

    def __add__(self, other: "Stake") -> "Stake":
        return Stake(self.rows + other.rows, Amounts.total([self.amount, other.amount]), self.line or other.line)

    @property
    def message(self) -> Message:
        if self.amount.are_mixed:
            return said.AT_STAKE_APART(rows=self.rows, yearly=self.amount.yearly, insured=self.amount.insured)
        return said.AT_STAKE(rows=self.rows, amount=self.amount) if self.amount else said.ROWS_AT_STAKE(rows=self.rows)
