"""Value and duration by group, added in a fixed order so that every run gives the same bits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
import polars as pl

from vitalicia.core.numerics.arrays import Floats, Integers
from vitalicia.core.numerics.compiling import item, kernel
from vitalicia.core.numerics.distinct import distinct_rows

Key = tuple[str | int, ...]
Holding = tuple[Floats, Floats, Floats]  # how many each item holds; a unit's pv and tpv, by scenario and cohort
AMOUNTS = ("yearly_amount", "sum_insured")
_ROWS_AT_ONCE = 256  # short sums lose fewer digits


@kernel
def _add_up(values: Floats, cohort: Integers, held: Floats, kinds: Integers, sums: Floats) -> None:
    first = 0
    for stop in range(1, len(kinds) + 1):
        if stop == len(kinds) or kinds[stop] != kinds[first] or stop - first == _ROWS_AT_ONCE:
            for scenario in range(len(values)):
                total, own = 0.0, values[scenario]
                for row in range(first, stop):
                    total += item(held, row) * item(own, item(cohort, row))
                sums[scenario, kinds[first]] += total
            first = stop


@dataclass
class GroupSums:
    """For each key: lives, the two AMOUNTS, then Σ PV_t under each scenario, then Σ t · PV_t under each."""

    sums: dict[Key, Floats] = field(default_factory=dict)

    @classmethod
    def of(cls, keys: pl.DataFrame, lives: Floats, yearly: Floats, pv: Floats, tpv: Floats) -> Self:
        """One row of `keys` for each item. `pv` and `tpv` are by scenario and item."""
        amounts = yearly, np.zeros(keys.height)
        return cls.of_units(keys, lives, amounts, np.arange(keys.height), [(np.ones(keys.height), pv, tpv)])

    @classmethod
    def of_units(
        cls, keys: pl.DataFrame, lives: Floats, amounts: Sequence[Floats], cohort: Integers, units: Sequence[Holding]
    ) -> Self:
        """Each item holds some units of its `cohort`."""
        if not keys.height:
            return cls()
        examples, kinds = distinct_rows(keys)
        sums = np.zeros((2, len(units[0][1]), len(examples)))
        for held, *measures in units:
            for values, total in zip(measures, sums, strict=True):
                _add_up(np.ascontiguousarray(values), cohort, np.array(held, float), kinds, total)
        parts = *(np.bincount(kinds, each) for each in (lives, *amounts)), *sums
        return cls(dict(zip(keys[examples].rows(), np.vstack(parts).T, strict=True)))

    def include(self, other: "GroupSums", rekey: Callable[[Key], Key] = tuple) -> Self:
        for key, sums in other.sums.items():
            self.sums[rekey(key)] = self.sums.get(rekey(key), 0.0) + sums
        return self

    def frame(self, key_names: Sequence[str], scenarios: Sequence[str]) -> pl.DataFrame:
        """A row for each scenario and key."""
        keys = pl.DataFrame(list(self.sums), dict.fromkeys(key_names), orient="row", infer_schema_length=None)
        count = len(scenarios)
        sums = np.array(list(self.sums.values())).reshape(-1, 3 + 2 * count).T
        rows = pl.DataFrame({"scenario": scenarios}).with_row_index("position")
        rows = rows.join(keys, how="cross", maintain_order="left_right").with_columns(
            lives=np.tile(sums[0], count),
            yearly_amount=np.tile(sums[1], count),
            sum_insured=np.tile(sums[2], count),
            pv=sums[3 : 3 + count].ravel(),
            tpv=sums[3 + count :].ravel(),
        )
        duration = pl.when(pl.col("pv") != 0).then(pl.col("tpv") / pl.col("pv"))
        return rows.with_columns(duration=duration).sort("position", *key_names).drop("position", "tpv")
