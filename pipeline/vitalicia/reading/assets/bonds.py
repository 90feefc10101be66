"""Files of holdings, as a custodian or a fund lists them, and of the bonds that a market offers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from vitalicia.core.assets.bonds import PAR, Bond, Schedule
from vitalicia.core.checks.rules import Rule
from vitalicia.core.interest.curve import LARGEST_RATE
from vitalicia.errors import InputError, Question
from vitalicia.frozen import frozen
from vitalicia.reading.assets.fields import FIELDS, MATURITY, PRICES, RATINGS, SHARING_CODES
from vitalicia.reading.assets.flows import GivenFlows, read_flows
from vitalicia.reading.assets.lots import Lots, bonds_in
from vitalicia.reading.assets.notices import about_the_file, about_totals
from vitalicia.reading.assets.prices import Quotes
from vitalicia.reading.assets.terms import HAS_COUPONS, HAS_MATURITY, HAS_PRICE, about_the_terms, understood
from vitalicia.reading.assets.yields import about_yields
from vitalicia.reading.records.kind import RecordKind
from vitalicia.reading.records.notices import unsettled
from vitalicia.reading.records.survey import Survey, table_summaries
from vitalicia.reading.tabular.bad_rows import BadRows
from vitalicia.reading.tabular.table import TypedTable, read_table
from vitalicia.reading.values.cells import trimmed
from vitalicia.reading.values.fields import Field, has_words, header_key
from vitalicia.saying.choices import Choice, confirming
from vitalicia.saying.doubts import Doubt, ranked
from vitalicia.saying.messages import holdings as said
from vitalicia.saying.wording import Description, Message, Words
from vitalicia.settings.assets import HoldingsOptions
from vitalicia.settings.files import FileOptions

LONGEST_YEARS = 200
LARGEST_AMOUNT = 1e15
_SMALLEST_PRICE = 1e-6
_USUAL_INFLATION = 0.02
_IS_QUOTED = HAS_COUPONS & ~pl.col("is_given")
_IS_SAVED = pl.col("maturity_years").eq_missing(0) & pl.col("nominal").is_not_null()  # worth nominal times price


@frozen
class BondFile:
    name: Words
    bonds: list[Bond]
    schedule: Schedule
    kept: pl.DataFrame  # with a row for each
    description: Description
    warnings: list[Message]  # those that the options have not settled
    raised: list[Message]  # the settled ones too


def read_bonds(
    source: Path | pl.DataFrame,
    on: date | None,
    options: FileOptions,
    *,
    held: bool,
    surveyor: Callable[[Survey], None] | None = None,
) -> BondFile:
    """`on` is the valuation date, which only dates need. Unless they are `held`, it gives only fixed bonds and cash.

    A `surveyor` is told what became of each column, even of a file that is refused.
    """
    options = options if isinstance(options, HoldingsOptions) else HoldingsOptions.model_construct(**dict(options))
    kind, table, warnings, problems = _kind(options, on), None, list[Message](), list[InputError]()
    try:
        table, fields = _read(source, on, options, kind.fields)
        flows = read_flows(options, on)
        _require_columns(table, held, on, bool(flows.by_id))
        lots, warnings = understood(Lots(table, table.frame, options, on), kind, flows.by_id)
        warnings += about_totals(table, fields)
        lots = _good_rows(lots, flows, held, warnings)
        return _holdings(lots, flows, warnings)
    except InputError as error:
        problems.append(error)
        raise
    finally:
        if surveyor:
            columns = {str(table.name): table_summaries(table, fields)} if table else {}
            surveyor(Survey(None, problems, ranked(unsettled(warnings, options)), {}, columns))


def _kind(options: HoldingsOptions, on: date | None) -> RecordKind:
    """Where the run file names the column of a rating or a price, no other is looked for."""
    others = [*RATINGS[1:] * ("rating" in options.columns), *["dirty_price"] * ("price" in options.columns)]
    fields = tuple(each for each in FIELDS if each.name not in others or each.name in options.columns)
    kind = RecordKind(plural="holdings", fields=fields, id_field="bond_id", total_fields=(), today=on or date.today())
    known = {each.name for each in fields}
    shared = {name: options.codes[first] for first, name in SHARING_CODES if first in options.codes and name in known}
    kind = kind.under(options.model_copy(update={"codes": shared | options.codes}))
    # Units are for `terms` to apply. A saved file has our names beside the user's kept columns.
    return replace(kind, fields=tuple(replace(each, unit=None, prefers_own_name=True) for each in kind.fields))


def _read(
    source: Path | pl.DataFrame, on: date | None, options: HoldingsOptions, known: Sequence[Field]
) -> tuple[TypedTable, list[Field]]:
    def with_maturity_as(name: str) -> tuple[TypedTable, list[Field]]:
        fields = [replace(field, vague=MATURITY) if field.name == name else field for field in known]
        table = read_table(source, fields, options, on, options.keep)
        return table, [field for field in fields if field.name in table.columns.fields]

    table, fields = with_maturity_as("maturity_date")
    columns = table.columns.by_field
    is_vague = header_key(columns.get("maturity_date", "")) in MATURITY and "maturity_date" not in options.columns
    if is_vague and "maturity_years" not in columns and table.frame["maturity_date"].is_null().all():
        return with_maturity_as("maturity_years")
    return table, fields


def _require_columns(table: TypedTable, held: bool, on: date | None, has_flows: bool) -> None:
    given, unread = table.columns.fields.keys(), table.columns.unexplained
    if "bond_id" not in given and "name" not in given:
        raise _absent(table, "bond_id", [header for header in unread if has_words(r"isin|\bid\b|cod|cusip", header)])
    if not (has_flows or given & {"maturity_years", "maturity_date", "kind", "asset_class"}):
        raise InputError(f"{table.name}: no column holds the maturity. Head one maturity_date or maturity_years.")
    if not given & {*PRICES, "market_value"}:
        raise _absent(table, "price", [header for header in unread if has_words("price|precio", header)])
    if held and not given & {"nominal", "market_value"}:
        raise _absent(table, "nominal", [header for header in unread if has_words("nominal|face|quantity", header)])
    if on is None and "maturity_date" in given and table.frame["maturity_date"].is_not_null().any():
        raise InputError(f"{table.name} gives maturities as dates. Give the valuation date too, with --date.")


def _absent(table: TypedTable, name: str, candidates: list[str]) -> Question:
    problem, headers = f"{table.columns.where}: no column holds {name}.", ", ".join(filter(None, table.columns.headers))
    if candidates:
        return Question(problem, [Choice(f"If it is '{each}'", {"columns": {name: each}}) for each in candidates])
    return Question(f'{problem} Name it with columns = {{ {name} = "ITS HEADER" }}. The headers are: {headers}.')


def _good_rows(lots: Lots, flows: GivenFlows, held: bool, warnings: list[Message]) -> Lots:
    """Raises an error that lists the bad ones, unless the options set them aside."""
    # Cash has no ISIN.
    is_named = pl.col("bond_id").is_not_null() & (pl.col("bond_id") != "-")
    other_name = pl.coalesce("name", pl.when(~HAS_COUPONS).then(pl.format("{} {}", "kind", "line")))
    frame = lots.frame.with_columns(bond_id=pl.when(is_named).then("bond_id").otherwise(other_name))
    is_wanted = ~pl.col("is_heading") & (pl.lit(held) | pl.col("kind").is_in(["bond", "cash"]))
    needed = dict.fromkeys(lots.table.columns.fields, is_wanted & _IS_QUOTED) | {
        "nominal": is_wanted & HAS_COUPONS | is_wanted & pl.col("market_value").is_null(),
        "market_value": is_wanted & ~(HAS_COUPONS & HAS_PRICE & (pl.col("nominal").is_not_null() | ~pl.lit(held))),
        **dict.fromkeys(PRICES, is_wanted & HAS_COUPONS),
        "coupon_rate": is_wanted & _IS_QUOTED & (pl.col("kind") != "floater"),
        "frequency": is_wanted & _IS_QUOTED & (pl.col("coupon_rate") != 0).fill_null(False),
    }
    rules = [rule._replace(broken=rule.broken & is_wanted) for rule in _rules(lots, flows, held)]
    faults = replace(lots.table, frame=frame).faults(rules, needed)
    lots = replace(lots, frame=frame.with_columns(pl.col("bond_id").fill_null("")))
    is_bad, options = frame["line"].is_in(faults["line"].implode()).to_numpy(), lots.options
    for aside in lots.doubt(is_bad, said.NOT_UNDERSTOOD()):
        if options.on_bad_rows == "stop" or is_bad.mean() > options.tolerance or is_bad.all():
            worth = f", worth {aside.at_stake:,.2f}" if held and aside.at_stake else ""
            over = " They are too many to set aside: see `tolerance`." * (options.on_bad_rows != "stop")
            bad, source = BadRows.of(str(lots.table.name), faults), "database" if options.query else "file"
            raise bad.error(
                f"{lots.table.name} has {len(bad):,} bad row(s){worth}:", f"Correct them in the {source}.{over}"
            )
        warnings.append(aside)
    warnings += lots.doubt(pl.col("is_heading"), said.HEADINGS(), [confirming("headings")])
    if len(others := lots.frame.filter(~is_wanted, ~pl.col("is_heading"))["bond_id"]):
        warnings.append(said.NOT_FIXED(place=lots.table.name, count=len(others), bond=others[0]))
    good = lots.frame.filter(pl.Series(~is_bad), is_wanted)
    if good.is_empty():
        raise InputError(f"{lots.table.name} lists no {'holding' if held else 'bond with fixed payments'}.")
    return replace(lots, frame=good)


def _rules(lots: Lots, flows: GivenFlows, held: bool) -> Iterator[Rule]:
    on, kind, bond = lots.on, pl.col("kind"), pl.col("bond_id")
    years, day, coupon = pl.col("maturity_years"), pl.col("maturity_date"), pl.col("coupon_rate")
    nominal, value, redemption = pl.col("nominal"), pl.col("market_value"), pl.col("redemption").fill_null(PAR)
    maturity = "maturity_years" if lots.has("maturity_years") else "maturity_date"
    price = next(filter(lots.has, PRICES), "price")

    yield Rule("bond_id", bond.is_null(), "is missing")
    has_new_terms = pl.struct(bond, kind, years, day, coupon).is_first_distinct()
    is_another = _IS_QUOTED & has_new_terms & ~pl.struct(bond, kind).is_first_distinct()
    yield Rule("bond_id", is_another, "is repeated with another maturity or coupon; give each bond an id of its own")
    is_total = bond.str.contains(r"(?i)^(sub|grand )?(totals?|totales|suma|sum):?$") & (kind != "equity")
    yield Rule("bond_id", is_total, "looks like a total; remove the row, or rename the bond")
    is_over = bond.is_in([name for name, payments in flows.by_id.items() if not payments])
    yield Rule("bond_id", pl.col("is_given") & is_over, f"has no payment after {on} in `flows`; remove the holding")
    is_offset = pl.coalesce(nominal, value).sum().over(bond, "is_given") == 0
    yield Rule("nominal", pl.col("is_given") & is_offset, "adds up to 0 for that id, so it can have no payments")

    yield Rule(maturity, _IS_QUOTED & years.is_null() & day.is_null(), "is missing; give it, or the holding's kind")
    yield Rule(maturity, years.is_not_null() & day.is_not_null(), "and maturity_date are both given; keep one")
    yield Rule(maturity, ~years.is_between(0, LONGEST_YEARS), f"is not a number of years from 0 to {LONGEST_YEARS}")
    yield Rule(maturity, _IS_QUOTED & (years == 0), "must be above 0: maturity 0 is cash")
    is_cash = (kind == "cash") & (years == 0)
    yield Rule(price, is_cash & (pl.coalesce(PRICES) != redemption), "must equal the redemption: maturity 0 is cash")
    yield Rule("coupon_rate", is_cash & (coupon != 0), "must be 0: maturity 0 is cash")
    if on is not None:
        yield Rule(
            "maturity_date", _IS_QUOTED & (day <= on), f"is not after {on}; remove the bond, or enter it as cash"
        )
        is_far = day.dt.year() > on.year + LONGEST_YEARS
        yield Rule("maturity_date", _IS_QUOTED & is_far, f"is over {LONGEST_YEARS} years away")

    is_fixed = _IS_QUOTED & (kind != "floater")
    is_blank = coupon.is_null() & ~pl.col("is_zero") & ~pl.col("has_word")
    yield Rule("coupon_rate", is_fixed & HAS_MATURITY & is_blank, "is missing; write 0 for a zero-coupon bond")
    yield Rule("coupon_rate", is_fixed & (coupon < 0), "is negative")
    in_percent = 'looks like a percentage; write 0.035 or 3.5% for 3.5%, or unit = "percent" in the run file'
    yield Rule("coupon_rate", _IS_QUOTED & (coupon >= LARGEST_RATE), in_percent)
    yield Rule("book_yield", pl.col("book_yield").abs() >= LARGEST_RATE, "is not in the unit of the rest of its column")
    yield Rule(
        "index_ratio", (kind == "linker") & ~pl.col("index_ratio").is_between(0.5, 10), "is not a ratio such as 1.287"
    )

    has_value = nominal.is_not_null() & value.is_not_null()
    is_priced = HAS_PRICE | (has_value & (nominal != 0)) | (pl.col("is_given") & value.is_not_null())
    yield Rule(price, HAS_COUPONS & ~is_priced, "is missing")
    yield Rule("nominal", pl.lit(held) & HAS_COUPONS & nominal.is_null() & value.is_null(), "is missing")
    yield Rule("market_value", _IS_QUOTED & ~HAS_PRICE & (value * nominal <= 0), "must have the sign of the nominal")
    yield Rule("nominal", _IS_QUOTED & (nominal == 0) & (value != 0), "is 0 beside a market value")
    has_amount = value.is_not_null() | _IS_SAVED | ((kind == "cash") & nominal.is_not_null())
    yield Rule(
        "market_value", pl.lit(held) & ~HAS_COUPONS & ~has_amount, "is missing, and this kind has no other value"
    )
    for name in (*PRICES, "redemption"):
        yield Rule(name, _IS_QUOTED & (pl.col(name) < _SMALLEST_PRICE), "must be above 0, for 100 of nominal")
    for name in (*PRICES, "redemption", "nominal", "market_value"):
        yield Rule(name, pl.col(name).abs() > LARGEST_AMOUNT, "is too large to be true")


def _holdings(lots: Lots, flows: GivenFlows, warnings: list[Message]) -> BondFile:
    """It adds to the `warnings`, so that a survey has them."""
    table, options, quotes = lots.table, lots.options, Quotes(lots)
    lots = replace(lots, frame=_priced(lots.frame, quotes))
    frame = lots.frame
    payments = {
        bond: tuple((day, amount / nominal) for day, amount in flows.by_id[bond])
        for bond, nominal in frame.filter("is_given").group_by("bond_id").agg(pl.col("nominal").sum()).rows()
    }
    bonds = bonds_in(frame, payments, _USUAL_INFLATION if options.inflation is None else options.inflation)
    schedule = Schedule.of(bonds, lots.on)

    warnings += [*about_the_file(lots, flows), *quotes.warnings, *about_the_terms(lots), *quotes.differences()]
    warnings += about_yields(lots, schedule, quotes.ours)
    if options.inflation is None:
        choice = Choice(said.IF_THAT_IS_RIGHT(), {"inflation": _USUAL_INFLATION})
        warnings += lots.doubt(pl.col("kind") == "linker", said.USUAL_INFLATION(rate=_USUAL_INFLATION), [choice])
    elif "linker" not in frame["kind"]:
        warnings.append(Doubt(said.IDLE_INFLATION(place=table.name), 0.0))

    description = table.description | ({"flows": flows.description} if flows.description else {})
    if quotes.evidence:
        description["prices"] = f"{'dirty' if np.isnan(quotes.clean).all() else 'clean'}, as '{quotes.evidence}' shows"
    cells = {name: [trimmed(rows.cells[str(at)]) for rows in table.batches] for name, at in table.columns.kept.items()}
    kept = pl.DataFrame({name: pl.concat(parts).gather(frame["row"]) for name, parts in cells.items()})
    return BondFile(table.name, bonds, schedule, kept, description, unsettled(warnings, options), warnings)


def _priced(frame: pl.DataFrame, quotes: Quotes) -> pl.DataFrame:
    """With one price, a nominal and a value in each row. What has no coupons keeps no terms of a bond."""
    frame = frame.with_columns(
        quote=pl.Series(quotes.prices * quotes.ratio, nan_to_null=True),
        frequency=quotes.frequency,
        index_ratio=quotes.ratio,
    )
    nominal, value, has_terms = pl.col("nominal"), pl.col("market_value"), HAS_COUPONS | pl.col("is_given")
    is_quoted = has_terms | _IS_SAVED & (value.is_null() | (pl.col("kind") == "cash"))
    price = pl.when(is_quoted).then(pl.coalesce("quote", *PRICES)).fill_null(PAR)
    by_value = pl.when(price == PAR).then(value).otherwise(value * PAR / price)
    return frame.with_columns(
        pl.when(_IS_QUOTED)
        .then(pl.col("coupon_rate", "frequency", "day_count", "maturity_date", "maturity_years"))
        .name.keep(),
        redemption=pl.when(is_quoted).then("redemption"),
        price=price,
        nominal=pl.when(is_quoted).then(pl.coalesce(nominal, by_value)).otherwise(pl.coalesce(value, nominal)),
    ).with_columns(value=pl.col("nominal") * pl.col("price") / PAR)
