"""Works out what each row is: its kind, the unit of its rates, its ratings and its conventions."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import polars as pl

from vitalicia.core.assets.bonds import KINDS, PAR, REAL_ASSETS, WITH_COUPONS
from vitalicia.core.assets.coupons import DAY_COUNTS
from vitalicia.core.assets.credit import ISSUER_KINDS, steps_in
from vitalicia.core.interest.curve import LARGEST_RATE
from vitalicia.errors import Question
from vitalicia.reading.assets.fields import FIELDS, FLOATER, KIND_COLUMNS, LINKER, NO_COUPON, PRICES, RATINGS, TEXTS
from vitalicia.reading.assets.lots import Lots
from vitalicia.reading.records.kind import RecordKind, typed_defaults
from vitalicia.reading.tabular.table import TypedTable
from vitalicia.reading.values.cells import PERCENT_HEADER
from vitalicia.saying.choices import Choice, confirming
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common
from vitalicia.saying.messages import holdings as said
from vitalicia.saying.messages import records as of_records
from vitalicia.saying.wording import Message

_MAY_BE_DECIMAL = 0.1  # under a header with %, a rate up to this may be either
_LARGEST_YIELD = 0.2  # where half the column is above this, it holds percentages
_YIELD_MARGIN = 0.04  # by which a yield may exceed both the coupon and the yield at the price
_MOST_PER_UNIT = 2  # a price up to this may be for 1 of nominal
_CODES_NAMED = 5
_BESIDE = " / "  # between the ratings of several columns
_AS_A_BOND = (0.2, 5.0)  # a market value over the one at the price, in any currency
_SAME_PRICE = 0.011
# The first letters of the ISIN of the usual government bonds from outside the European Economic Area.
_OUTSIDE = r"^(US|GB|CH|JP|CA|AU|NZ|CN|KR|MX|BR|IL|TR|ZA)[0-9A-Z]{9}[0-9]$"
_IN_PERCENT = Choice(said.IF_PERCENT(), {"unit": "percent"})
_IN_DECIMALS = Choice(said.IF_DECIMALS(), {"unit": "per_unit"})
HAS_PRICE = pl.any_horizontal(pl.col(PRICES).is_not_null())
HAS_MATURITY = pl.col("maturity_date").is_not_null() | (pl.col("maturity_years") > 0).fill_null(False)
HAS_COUPONS = pl.col("kind").is_in(WITH_COUPONS)


def understood(lots: Lots, kind: RecordKind, scheduled: Collection[str]) -> tuple[Lots, list[Message]]:
    """`scheduled` are the ids whose payments another file gives. Each row's `value` is a first estimate."""
    frame, warnings = kind.in_units(lots.frame).with_row_index("row"), list[Message]()
    if lots.has("coupon_rate"):
        coupons, warnings = _coupons(lots)
        frame = frame.with_columns(coupons)
    types = {"maturity_date": pl.Date(), "frequency": pl.Int64(), **dict.fromkeys(TEXTS, pl.String())}
    frame = frame.with_columns(
        pl.lit(None, types.get(each.name, pl.Float64)).alias(each.name) for each in FIELDS if not lots.has(each.name)
    )
    ratings = pl.concat_str(RATINGS, separator=_BESIDE, ignore_nulls=True).replace("", None)
    frame = frame.with_columns(
        rating=ratings, kind=pl.coalesce("kind", "asset_class"), is_heading=_is_heading(lots.table)
    )
    for default in typed_defaults(kind, lots.options.defaults):
        if not frame[default.name].has_nulls():
            warnings.append(of_records.IDLE_DEFAULT(place=lots.table.name, column=default.name))
        frame = frame.with_columns(pl.col(default.name).fill_null(pl.lit(default[0], default.dtype)))

    for name in filter(lots.has, PRICES):
        frame = frame.with_columns(_for_a_hundred(lots, frame, name, warnings))
    frame = frame.with_columns(
        _yields(lots, frame, name, warnings) for name in ("book_yield", "yield") if lots.has(name)
    )

    price = pl.coalesce(*PRICES, PAR) / PAR * pl.col("index_ratio").fill_null(1.0)
    is_floater = pl.any_horizontal(pl.col(KIND_COLUMNS) == "floater").fill_null(False)
    frame = frame.with_columns(
        value=pl.coalesce("market_value", pl.col("nominal") * price),
        # Of a swap's two rows under one id, the floater stays one.
        is_given=pl.col("bond_id").is_in(list(scheduled)).fill_null(False)
        & (~is_floater | is_floater.all().over("bond_id")),
        is_zero=_says(lots, NO_COUPON, *KIND_COLUMNS, "name", "frequency"),
        has_word=_says(lots, "^n ?[ad]$|^$", "coupon_rate"),
    )
    return replace(lots, frame=_with_kinds(frame)), warnings


def _is_heading(table: TypedTable) -> pl.Series:
    """A row with a word and nothing else, such as Renta fija."""
    filled = pl.concat(rows.cells.select(pl.selectors.matches(r"^\d+$").is_not_null()) for rows in table.batches)
    figures = [name for name in table.columns.fields if name not in TEXTS]
    is_figure = pl.any_horizontal(False, *(pl.col(name).is_not_null() for name in figures))
    return (filled.sum_horizontal() == 1) & ~table.frame.with_columns(figure=is_figure)["figure"]


def _says(lots: Lots, pattern: str, *names: str) -> pl.Series:
    """Whether any of those cells has such words."""
    found = pl.repeat(False, lots.table.frame.height, eager=True)
    words = pl.first().str.normalize("NFKD").str.replace_all(r"\p{M}", "").str.to_lowercase()
    words = words.str.replace_all("€", "e").str.replace_all("[^a-z0-9]+", " ").str.strip_chars()
    for name in filter(lots.has, names):
        found |= lots.table.written(name).to_frame().select(words.str.contains(pattern).fill_null(False)).to_series()
    return found


def _with_kinds(frame: pl.DataFrame) -> pl.DataFrame:
    """`unknown` has the word that was not understood. Such a row is valued by the terms that it has."""
    stated, said_of = pl.col("kind"), pl.col(KIND_COLUMNS)
    unknown = pl.coalesce(pl.when(~each.is_in(KINDS)).then(each) for each in (stated, pl.col("coupon_type")))
    has_terms = HAS_MATURITY & (pl.col("nominal").is_not_null() | HAS_PRICE)
    at_price = pl.col("nominal") * pl.coalesce(*PRICES, PAR) / PAR
    is_no_bond = ~(pl.col("market_value") / at_price).is_between(*_AS_A_BOND)  # as with a future or a forward
    is_indexed = (pl.col("index_ratio") > 1) & has_terms & stated.ne_missing("floater")
    # With no other value, a bond of a securitisation fund or of a property company can only be a bond.
    is_only_a_bond = has_terms & HAS_PRICE & pl.col("coupon_rate").is_not_null() & pl.col("market_value").is_null()
    kind = (
        pl.when(stated.is_in(REAL_ASSETS) & ~is_only_a_bond)
        .then(stated)
        .when(pl.any_horizontal(said_of == "linker") | is_indexed)
        .then(pl.lit("linker"))
        .when(pl.any_horizontal(said_of == "floater"))
        .then(pl.lit("floater"))
        .when(pl.col("is_given"))
        .then(pl.lit("bond"))
        .when((stated == "cash") & ~(has_terms & HAS_PRICE) | (pl.col("maturity_years") == 0))
        .then(pl.lit("cash"))
        .when(unknown.is_not_null() & (~has_terms | is_no_bond))
        .then(pl.lit("fund"))
        .otherwise(pl.lit("bond"))
    )
    return frame.with_columns(
        kind=kind,
        unknown=pl.when(~pl.col("is_given")).then(unknown),
        value=pl.when(kind.is_in(REAL_ASSETS)).then("market_value").otherwise("value"),
        has_coupons=has_terms & (pl.col("coupon_rate") > 0),
    )


def _bare(table: TypedTable, name: str) -> tuple[pl.Series, pl.Series]:
    """Which cells have no % sign, and the sizes of those of them that are not 0."""
    is_bare = ~table.written(name).str.contains("%", literal=True).fill_null(False)
    sizes = table.frame[name].filter(is_bare).drop_nulls().abs()
    return is_bare, sizes.filter(sizes > 0)


def _in_decimals(table: TypedTable, name: str, is_bare: pl.Series) -> pl.Series:
    rates = table.frame[name]
    return (rates / 100).round(14).zip_with(is_bare, rates)


def _coupons(lots: Lots) -> tuple[pl.Series, list[Message]]:
    table, unit, header = lots.table, lots.options.unit.get("coupon_rate"), lots.header("coupon_rate")
    (is_bare, sizes), as_written = _bare(table, "coupon_rate"), table.frame["coupon_rate"]
    is_small, converted = sizes <= _MAY_BE_DECIMAL, _in_decimals(table, "coupon_rate", is_bare)
    # A spreadsheet holds 3.5% as 0.035, whatever it shows.
    if unit == "per_unit" or sizes.is_empty() or (is_small.all() and table.description["format"] == "workbook"):
        return as_written, []
    if unit == "percent":
        return converted, []
    if PERCENT_HEADER.search(header):
        if is_small.all():
            problem = f"{table.name}: the coupons under '{header}' may be percentages or decimals."
            raise Question(problem, [_IN_DECIMALS, _IN_PERCENT])
        if not (small := sizes.filter(sizes < _MAY_BE_DECIMAL)).is_empty():
            doubt = said.SMALL_COUPONS(place=table.name, header=header, count=len(small), coupon=small[0])
            return converted, [Doubt(doubt, 0.0, [_IN_PERCENT])]
        return converted, []
    if 2 * is_small.sum() >= len(sizes) or header == "coupon_rate":  # under our own name, rates are decimals
        return as_written, []
    if (sizes >= LARGEST_RATE).any():
        choice = Choice(common.IF_RIGHT(), _IN_PERCENT.keys, is_sure=True)
        return converted, [Doubt(said.READ_AS_PERCENT(place=table.name, header=header), 0.0, [choice])]
    doubt = said.LARGE_COUPONS(place=table.name, header=header, coupon=sizes[0])
    return as_written, [Doubt(doubt, None, [_IN_PERCENT, _IN_DECIMALS])]


def _for_a_hundred(lots: Lots, frame: pl.DataFrame, name: str, warnings: list[Message]) -> pl.Expr:
    """A spreadsheet holds a price of 97.25% as 0.9725."""
    price, is_bond = pl.col(name), HAS_MATURITY & HAS_COUPONS.fill_null(True)
    is_small = is_bond & price.is_between(0, _MOST_PER_UNIT, "right")
    bonds = frame.filter(is_bond, price.is_not_null())
    if 2 * (small := bonds.filter(is_small)).height <= bonds.height:
        return price
    place, header, first = lots.table.name, lots.header(name), small[name][0]
    ratios = (small["market_value"] / small["nominal"] / small[name]).drop_nulls()
    if 2 * ratios.is_between(*_AS_A_BOND).sum() > len(ratios):
        problem = said.PRICES_PER_UNIT(place=place, header=header, price=first, meant=first * PAR)
        warnings.append(Doubt(problem, 0.0, [confirming("prices_per_unit")]))
        return pl.when(is_small).then((price * PAR).round(12)).otherwise(price)
    problem = said.SMALL_PRICES(place=place, header=header, price=first, meant=first * PAR)
    at_stake = float((small["nominal"] * small[name]).abs().sum()) * (1 - 1 / PAR)
    warnings.append(Doubt(problem, at_stake or None, [confirming("small_prices")]))
    return price


def _highest_yield(lots: Lots) -> pl.Expr:
    """That a bond's coupon and price make believable, now or when it was bought."""
    days = (pl.col("maturity_date") - pl.lit(lots.on, pl.Date)).dt.total_days()
    years = pl.coalesce("maturity_years", days / 365.25).clip(lower_bound=1)
    coupon, price = (
        pl.col("coupon_rate").fill_null(0),
        pl.coalesce(*PRICES, PAR * pl.col("market_value") / pl.col("nominal")),
    )
    current = coupon * PAR / price + (PAR / price) ** (1 / years) - 1
    return pl.max_horizontal(coupon, current.fill_nan(None)) + _YIELD_MARGIN


def _yields(lots: Lots, frame: pl.DataFrame, name: str, warnings: list[Message]) -> pl.Series:
    table, unit = lots.table, lots.options.unit.get(name)
    is_bare, sizes = _bare(table, name)
    is_percent = 2 * (sizes > _LARGEST_YIELD).sum() >= len(sizes)
    if PERCENT_HEADER.search(table.columns.header_of(name)) and table.description["format"] != "workbook":
        is_percent = (sizes > _MAY_BE_DECIMAL).any()
    as_written, converted = table.frame[name], _in_decimals(table, name, is_bare)
    if unit or is_percent:
        return as_written if unit == "per_unit" else converted
    # Small figures may still be percentages: many bonds were bought at 0.15%.
    is_high = frame.select(as_written.abs() > _highest_yield(lots)).to_series()
    if (high := as_written.filter(is_bare & is_high)).is_empty():
        return as_written
    header, rate = lots.header(name), high[0]
    choices = [replace(each, keys={"unit": {name: each.keys["unit"]}}) for each in (_IN_PERCENT, _IN_DECIMALS)]
    has_terms = lots.has("coupon_rate") and header != name  # under our own name, rates are decimals
    if has_terms and 2 * len(high) > len(sizes):
        warnings.append(Doubt(said.YIELDS_AS_PERCENT(place=table.name, header=header, rate=rate), None, choices))
        return converted
    if name == "book_yield":  # the other is checked against each price
        problem = said.LARGE_YIELDS(place=table.name, header=header, rate=rate, percent=100 * rate)
        warnings.append(Doubt(problem, None, choices))
    return as_written


def about_the_terms(lots: Lots) -> Iterator[Doubt]:
    """Words that were not understood, and signs that a row is not what it was taken for."""
    kind, frame = pl.col("kind"), lots.frame
    for (word, taken), _ in frame.drop_nulls("unknown").group_by("unknown", "kind", maintain_order=True):
        choice = Choice(said.IF_THAT_IS_RIGHT(), {"codes": {"kind": {word: taken}}})
        problem = said.UNKNOWN_KIND(word=word[:60], taken=taken, kinds=list(KINDS))
        yield from lots.doubt((pl.col("unknown") == word) & (kind == taken), problem, [choice])
    for name, known in (("day_count", DAY_COUNTS), ("issuer_kind", ISSUER_KINDS)):
        rows = ~pl.col(name).is_in(known) & HAS_COUPONS
        yield from _about_codes(lots, name, rows, frame.filter(rows)[name], list(known), known[0])
    unread = [text for text in frame["rating"].drop_nulls().unique(maintain_order=True) if steps_in(text) is None]
    words = pl.Series(
        [each for text in unread for each in text.split(_BESIDE) if steps_in(each) is None], dtype=pl.String
    )
    yield from _about_codes(lots, "rating", pl.col("rating").is_in(unread), words, ["AAA", "Baa1", "BB+"], "NR")

    is_plain = lots.where((kind == "bond") & ~pl.col("is_given"))
    for pattern, other in ((LINKER, "linker"), (FLOATER, "floater")):
        sounds = _says(lots, pattern, "name", "bond_id").gather(frame["row"]).to_numpy()
        yield from lots.doubt(is_plain & sounds, said.SOUNDS_LIKE(kind=other), [confirming(f"no_{other}s")])
    is_unpaid = ~HAS_COUPONS & pl.col("has_coupons") & pl.col("unknown").is_null()
    yield from lots.doubt(is_unpaid, said.COUPONS_UNUSED(), [confirming("no_bonds")])
    is_assumed = pl.col("coupon_rate").is_null() & ~pl.col("is_zero") & ~pl.col("is_given") & (kind != "floater")
    choice = Choice(common.IF_RIGHT(), {"defaults": {"coupon_rate": 0}})
    yield from lots.doubt(HAS_COUPONS & is_assumed, said.NO_COUPON(), [choice])
    is_foreign = (pl.col("issuer_kind") == "government") & pl.col("bond_id").str.contains(_OUTSIDE)
    yield from lots.doubt(is_foreign, said.OTHER_GOVERNMENT(), [confirming("governments")])
    if frame["bond_id"].is_duplicated().any():
        apart = (pl.col("price").max() - pl.col("price").min()).over("bond_id", "kind")
        yield from lots.doubt(HAS_COUPONS & (apart > _SAME_PRICE), said.TWO_PRICES(), [confirming("prices_of_lots")])
        cells = pl.concat(rows.cells.select(pl.selectors.matches(r"^\d+$")) for rows in lots.table.batches)
        is_copy = ~cells[frame["row"]].select(pl.struct(pl.all()).is_first_distinct()).to_series().to_numpy()
        yield from lots.doubt(is_copy, said.COPIES(), [confirming("equal_lots")])


def _about_codes(
    lots: Lots, name: str, rows: pl.Expr, cells: pl.Series, known: list[str], taken: str
) -> Iterator[Doubt]:
    if words := cells.unique(maintain_order=True).head(_CODES_NAMED).to_list():
        problem = said.UNKNOWN_CODE(column=name, words=[word[:60] for word in words], taken=taken, known=known)
        choice = Choice(said.IF_THAT_IS_RIGHT(), {"codes": {name: dict.fromkeys(words, taken)}})
        yield from lots.doubt(rows, problem, [choice])
