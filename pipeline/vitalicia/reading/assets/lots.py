"""The rows of a file of holdings, and the doubts that name some of them."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

import numpy as np
import polars as pl

from vitalicia.core.assets.bonds import PAR, Bond
from vitalicia.core.assets.coupons import DAY_COUNTS
from vitalicia.core.assets.credit import ISSUER_KINDS
from vitalicia.core.numerics.arrays import Booleans, Floats
from vitalicia.frozen import frozen
from vitalicia.reading.tabular.table import TypedTable
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import holdings as said
from vitalicia.saying.wording import Message
from vitalicia.settings.assets import HoldingsOptions

_NAMED = 5
DAY_COUNT = pl.when(pl.col("day_count").is_in(DAY_COUNTS)).then("day_count").otherwise(pl.lit(DAY_COUNTS[0]))
Payments = tuple[tuple[date, float], ...]


@frozen
class Lots:
    table: TypedTable
    frame: pl.DataFrame  # every field, null where the file lacks it; `row` is the place in the table's own frame
    options: HoldingsOptions
    on: date | None

    def has(self, field: str) -> bool:
        return field in self.table.columns.fields

    def header(self, field: str) -> str:
        return self.table.columns.header_of(field) if self.has(field) else ""

    def numbers(self, name: str) -> Floats:
        """NaN where there is none."""
        return self.frame[name].cast(pl.Float64).to_numpy()

    def where(self, test: pl.Expr) -> Booleans:
        return self.frame.select(test.fill_null(False)).to_series().to_numpy()

    def doubt(
        self, rows: Booleans | pl.Expr, problem: Message, choices: Sequence[Choice] = (), stakes: Floats | None = None
    ) -> Iterator[Doubt]:
        """If there are such rows. By default all that they are worth is at stake."""
        if not (chosen := self.where(rows) if isinstance(rows, pl.Expr) else rows).any():
            return
        values = np.nan_to_num(self.numbers("value"))
        sizes = np.abs(values if stakes is None else np.nan_to_num(stakes))
        some = self.frame.with_columns(value=values, size=sizes).filter(chosen)
        named = some.sort("size", descending=True, maintain_order=True).head(_NAMED).sort("line")
        listed = [
            said.LOT(line=line, bond=bond[:60], value=value) if value else said.UNVALUED_LOT(line=line, bond=bond[:60])
            for line, bond, value in named.select("line", "bond_id", "value").rows()
        ]
        listed += [said.OTHER_LOTS(count=some.height - _NAMED)] if some.height > _NAMED else []
        yield Doubt(said.SOME(place=self.table.name, problem=problem, lots=listed), float(sizes[chosen].sum()), choices)


def bonds_in(frame: pl.DataFrame, payments: Mapping[str, Payments] | None = None, inflation: float = 0.0) -> list[Bond]:
    """Of rows that are understood. `payments` are for a unit of nominal."""
    defaults = {"coupon_rate": 0.0, "price": PAR, "frequency": 1, "redemption": PAR, "nominal": 0.0, "index_ratio": 1.0}
    issuer_kind = pl.col("issuer_kind")
    frame = frame.with_columns(
        *(pl.col(name).fill_null(value) for name, value in defaults.items()),
        day_count=DAY_COUNT,
        issuer_kind=pl.when(issuer_kind.is_in(ISSUER_KINDS)).then(issuer_kind),
        inflation=pl.when(kind="linker").then(inflation).otherwise(0.0),
    )
    columns = {name: frame[name].to_list() for name in Bond.__dataclass_fields__ if name in frame.columns}
    terms = frame.select("bond_id", "is_given", "maturity_date", "maturity_years").rows()
    columns["payments"] = [payments[bond] if payments and is_given else () for bond, is_given, *_ in terms]
    columns["maturity"] = [
        given[-1][0] if given else day or years or 0.0
        for given, (*_, day, years) in zip(columns["payments"], terms, strict=True)
    ]
    return [Bond(**dict(zip(columns, terms, strict=True))) for terms in zip(*columns.values(), strict=True)]
