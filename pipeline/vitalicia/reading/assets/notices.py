"""Doubts about a file of holdings as a whole: its titles, its totals, its currency and what was left unread."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import polars as pl

from vitalicia.errors import InputError
from vitalicia.reading.assets.fields import FIELDS, PRICES, SHARING_CODES, fields_headed
from vitalicia.reading.assets.flows import GivenFlows
from vitalicia.reading.assets.lots import Lots
from vitalicia.reading.assets.prices import is_foreign_currency
from vitalicia.reading.records.totals import TotalledRows, check_totals, totalled_column, totalled_rows
from vitalicia.reading.tabular.table import TypedTable, within_reach
from vitalicia.reading.values.fields import CURRENCY_HEADER, SCALED, Field, has_words
from vitalicia.reading.values.title_dates import STALE_AFTER_DAYS, far_from, possible_dates
from vitalicia.reading.values.units import money_unit_in
from vitalicia.saying.choices import Choice, confirming
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import assets, common, records
from vitalicia.saying.messages import holdings as said
from vitalicia.saying.wording import Message
from vitalicia.settings.files import FileOptions

_PER_UNIT = 2  # a redemption up to this was probably written for 1 of nominal, as Excel holds 100%


def about_the_file(lots: Lots, flows: GivenFlows) -> Iterator[Message]:
    table, options, on = lots.table, lots.options, lots.on
    for notice in table.warnings:  # a release had no key to settle some of these, and only warned
        yield notice if isinstance(within_reach(notice, FileOptions()), Doubt) else _as_new(notice)
    yield from (said.OF_FLOWS(problem=each.problem if isinstance(each, Doubt) else each) for each in flows.warnings)
    if unheld := [bond for bond in flows.by_id if bond not in lots.frame["bond_id"] and flows.by_id[bond]]:
        problem = said.FLOWS_NOT_HELD(place=table.name, count=len(unheld), bond=unheld[0][:60])
        total = sum(amount for bond in unheld for _, amount in flows.by_id[bond])
        yield Doubt(problem, total, [confirming("flows_not_held")])
    for name in options.codes:
        names = [name, *(other for first, other in SHARING_CODES if first == name)]
        if not any(rows.evidence.counts["codes", each] for rows in table.batches for each in names):
            yield records.IDLE_CODES(place=table.name, key=f"codes.{name}")

    yield from _about_rivals(lots)
    yield from _about_currencies(lots)
    for name in filter(lots.has, ("nominal", "market_value")) if options.money_unit is None else ():
        for doubt in about_the_scale(table, name):
            unit = money_unit_in(str(doubt.values["text"])) or 1000
            choices = [Choice(said.IF_SCALED(), {"money_unit": unit}), Choice(common.IF_NOT(), {"money_unit": 1})]
            yield Doubt(doubt.problem, None, choices)
    headers = map(lots.header, PRICES)
    dated = possible_dates([table.titles, *headers], on, options.date_order)[:1] if on else []
    if on and dated and abs((dated[0] - on).days) > STALE_AFTER_DAYS:
        yield assets.FAR_DATE(place=table.name, dated=dated[0], distance=far_from(dated[0], on), on=on)
    if (small := lots.frame.filter(pl.col("redemption") <= _PER_UNIT)).height:
        bond, redemption = small.select("bond_id", "redemption").row(0)
        yield Doubt(assets.LOW_REDEMPTION(place=table.name, count=small.height, bond=bond, redemption=redemption))


def _as_new(notice: Message) -> Message:
    """Under a code at which `strict = true` does not stop."""
    if not isinstance(notice, Doubt):
        return notice
    return Doubt(said.NOTED(problem=notice.problem), notice.at_stake, notice.choices)


def _about_rivals(lots: Lots) -> Iterator[Doubt]:
    """Two columns of kinds stop no run, but then every linker and floater is a plain bond."""
    columns = lots.table.columns
    meanings = {columns.name_of(index): fields_headed(columns.headers[index]) for index in columns.unread}
    for field in (each.name for each in FIELDS if each.name != "name" and not lots.has(each.name)):
        if len(rivals := [header for header, fields in meanings.items() if field in fields]) > 1:
            choices = [Choice(said.IF_IT_IS(header=each), {"columns": {field: each}}) for each in rivals]
            yield Doubt(said.RIVALS(place=lots.table.name, headers=rivals, field=field), None, choices)


def _about_currencies(lots: Lots) -> Iterator[Doubt]:
    columns, is_foreign = lots.table.columns, lots.where(is_foreign_currency())
    headers = [header for header in columns.unexplained if has_words(CURRENCY_HEADER, header)]
    if is_foreign.any() and all(each.index != columns.fields["currency"] for each in columns.selection):
        headers.append(lots.header("currency"))
    for header in headers:
        at_stake = float(abs(lots.numbers("value")[is_foreign]).sum()) if is_foreign.any() else None
        choice = Choice(assets.IF_ALL_ARE(), {"ignore": [*lots.options.ignore, header]})
        yield Doubt(assets.CURRENCY_UNUSED(place=lots.table.name, header=header), at_stake, [choice])


def about_the_scale(table: TypedTable, name: str) -> list[Doubt]:
    """Of a column of money under a header or a title that speaks of thousands."""
    texts = [text for text in (table.columns.header_of(name), table.titles) if has_words(SCALED, text)]
    return [Doubt(assets.SCALED(place=table.name, text=text[:80], field=name)) for text in texts[:1]]


def about_totals(table: TypedTable, fields: Sequence[Field]) -> Iterator[Message]:
    """A total that is off is a doubt, and no error, since a release did not read it. It notes those that agree."""
    if not any(rows.totals.height for rows in table.batches):
        return
    amounts = [replace(field, required=False) for field in fields if field.kind == "amount"]
    parts = [totalled_rows(rows, amounts, table.conventions) for rows in table.batches]

    def of_column(index: int) -> list[TotalledRows]:
        return [part for rows in table.batches for part in totalled_column(rows, index, table.conventions)]

    checked = 0
    for field in amounts:
        sections = [section for each in parts for section in each[field.name]]
        try:
            agreed, unchecked = check_totals(table.name, table.columns.headers, sections, of_column)
        except InputError as error:
            choice = Choice(records.IF_NO_ROW_MISSING(), {"confirmed": ["whole_file"]})
            yield Doubt(said.NOTED(problem=error.message), None, [choice])
        else:
            checked += agreed
            yield from map(_as_new, unchecked)
    table.description["totals_checked"] = checked
