"""Counts the rows and the money that fall in each segment, and warns of one that has none."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from vitalicia.core.contracts.segments import OTHER, SEGMENT
from vitalicia.reading.records.stakes import Stake, amounts_in, money_of
from vitalicia.saying.choices import confirming
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import segments as said
from vitalicia.saying.wording import Description, Message
from vitalicia.work.parallel import map_on_threads
from vitalicia.work.scratch import read_columns


def count_segments(parts: Sequence[Path], names: Sequence[str]) -> tuple[Description, list[Message]]:
    """Of the good rows, in force or not, so that they add up to the file's own totals."""
    stakes = dict.fromkeys([*names, OTHER], Stake())
    for of_part in map_on_threads(_count, parts):
        stakes |= {name: stakes[name] + stake for name, stake in of_part.items()}
    described: Description = {
        name: {
            "rows": stake.rows,
            "yearly_amount": round(stake.amount.yearly, 2),
            "sum_insured": round(stake.amount.insured, 2),
        }
        for name, stake in stakes.items()
    }
    # The policies that it was meant for are most likely among the others.
    empty, choices = (name for name in names if not stakes[name].rows), [confirming("empty_segments")]
    return described, [Doubt(said.EMPTY(name=name), stakes[OTHER].amount, choices) for name in empty]


def _count(part: Path) -> dict[str, Stake]:
    rows = read_columns(part, (SEGMENT, "product", "amount").__contains__)
    return {
        name: Stake(some.height, amounts_in(money_of(some, pl.col("amount"))))
        for (name,), some in rows.partition_by(SEGMENT, as_dict=True).items()
    }
