"""A file of the payments of holdings that have a schedule of their own."""

from dataclasses import field, replace
from datetime import date

import polars as pl

from vitalicia.frozen import frozen
from vitalicia.reading.assets.fields import FIELDS
from vitalicia.reading.assets.lots import Payments
from vitalicia.reading.tabular.table import read_table
from vitalicia.reading.values.fields import Field
from vitalicia.saying.wording import Description, Message
from vitalicia.settings.assets import HoldingsOptions
from vitalicia.settings.files import FileOptions

_FIELDS = (
    replace(FIELDS[0], required=True),  # the id, under the same headers
    Field("date", "end_date", "payment date,pay date", "fecha,fecha de pago,fecha de cobro", required=True),
    Field("amount", "amount", "payment,cash flow,flow", "importe,flujo,cobro,pago", required=True),
)


@frozen
class GivenFlows:
    by_id: dict[str, Payments] = field(default_factory=dict)  # in money, after the valuation date; perhaps none
    description: Description = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)


def read_flows(options: HoldingsOptions, on: date | None) -> GivenFlows:
    """It is written as the file of holdings is, and in the same unit of money."""
    if options.flows is None:
        return GivenFlows()
    table = read_table(options.flows, _FIELDS, FileOptions(decimal=options.decimal, date_order=options.date_order), on)
    table.refuse_bad_rows()
    sums: dict[str, dict[date, float]] = {bond: {} for bond in table.frame["bond_id"].unique(maintain_order=True)}
    to_come = table.frame.filter(pl.col("date") > on, pl.col("amount") != 0).sort("date", maintain_order=True)
    for bond, day, amount in to_come.select("bond_id", "date", "amount").rows():
        sums[bond][day] = sums[bond].get(day, 0.0) + amount * (options.money_unit or 1)
    by_id = {bond: tuple(payments.items()) for bond, payments in sums.items()}
    return GivenFlows(by_id, table.description | {"to_come": to_come.height}, table.warnings)
