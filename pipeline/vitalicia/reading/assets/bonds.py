"""Bond files: a market to choose from, or what is held."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import polars as pl

from vitalicia.core.assets.bonds import FREQUENCIES, PAR, Bond
from vitalicia.core.checks.rules import Rule
from vitalicia.core.interest.curve import LARGEST_RATE
from vitalicia.errors import InputError
from vitalicia.reading.tabular.table import TypedTable, read_table
from vitalicia.reading.values.fields import CURRENCY_HEADER, SCALED, Field, has_words, header_key
from vitalicia.reading.values.title_dates import STALE_AFTER_DAYS, far_from, possible_dates
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import assets as said
from vitalicia.saying.wording import Description, Message, Words
from vitalicia.settings.files import FileOptions

LONGEST_YEARS = 200
LARGEST_AMOUNT = 1e15
_SMALLEST_PRICE = 1e-6
_PER_UNIT = 2  # a redemption up to this was probably written for 1 of nominal, as Excel holds 100%

_FREQUENCY_WORDS = (
    "annual,yearly,anual",
    "semiannual,half-yearly,semestral",
    "quarterly,trimestral",
    "monthly,mensual",
)
_MATURITY = ("maturity", "vencimiento", "vto")  # may head dates or years
_FIELDS = (
    Field("bond_id", "text", ("isin",), required=True, vague=("bond", "id", "bono", "título", "código", "name")),
    Field("maturity_years", "number", ("years to maturity", "term years"), ("plazo", "años", "vencimiento años")),
    Field("maturity_date", "end_date", ("redemption date",), ("fecha de vencimiento", "f vencimiento", "fecha vto")),
    Field("coupon_rate", "rate", ("coupon",), ("cupón", "tipo de cupón", "cupón anual"), required=True),
    Field(
        "price",
        "number",
        ("dirty price", "full price"),
        ("precio", "precio sucio", "precio con cupón"),
        required=True,
        hint=r"price|precio",
        unlike=(r"clean|limpio|\bex\b", "The price includes accrued interest: add it, and call the column price."),
    ),
    Field(
        "frequency",
        "choice",
        ("freq", "coupon frequency", "coupons per year"),
        ("frecuencia", "periodicidad", "cupones al año"),
        choices={
            w: n for n, words in zip(FREQUENCIES, _FREQUENCY_WORDS, strict=True) for w in (str(n), *words.split(","))
        },
        dtype=pl.Int64(),
        hint=r"freq|frecuen|periodicid",
    ),
    Field("redemption", "number", ("redemption price",), ("reembolso", "amortización", "precio de amortización")),
)
_NOMINAL = Field("nominal", "amount", ("face value", "nominal held"), ("valor nominal", "importe nominal"))


@dataclass(frozen=True)
class BondFile:
    name: Words
    bonds: list[Bond]
    description: Description
    warnings: list[Message]


def read_bonds(source: Path | pl.DataFrame, on: date | None, options: FileOptions, *, held: bool) -> BondFile:
    """`held` asks for a nominal in each row. `on` is the valuation date, which only maturity dates need."""
    table = _read(source, on, options, replace(_NOMINAL, required=held))
    given = table.frame.columns
    if "maturity_years" not in given and "maturity_date" not in given:
        raise InputError(f"{table.name}: no column holds the maturity. Head one maturity_date or maturity_years.")
    if on is None and "maturity_date" in given and table.frame["maturity_date"].is_not_null().any():
        raise InputError(f"{table.name} gives maturities as dates. Give the valuation date too, with --date.")
    table.refuse_bad_rows(_rules(given, on))
    bonds = list(_bonds(table.frame))
    return BondFile(table.name, bonds, table.description, [*table.warnings, *_doubts(table, bonds, on, options)])


def _doubts(table: TypedTable, bonds: list[Bond], on: date | None, options: FileOptions) -> Iterator[Message]:
    """What the file says that would change the bonds' value by too little, or too evenly, for a spread to show."""
    price = table.columns.by_field["price"]
    may_be_clean = not has_words(r"dirty|full|sucio|con cupon", price)
    taken = said.TAKEN_AS_DIRTY(price=price)
    if may_be_clean and has_words(r"\bclean\b|\blimpios?\b|\b(ex|sin) cupon|\b(excl\w*|without) accrued", table.titles):
        yield Doubt(said.CLEAN_TITLE(place=table.name, taken=taken))
    for header in filter(None, table.columns.unexplained):
        if has_words(r"accru|corrido|devengad", header) and may_be_clean:
            yield Doubt(said.ACCRUED_UNUSED(place=table.name, header=header, taken=taken))
        if has_words(CURRENCY_HEADER, header):
            yield Doubt(
                said.CURRENCY_UNUSED(place=table.name, header=header),
                None,
                [Choice(said.IF_ALL_ARE(), {"ignore": [*options.ignore, header]})],
            )
    if "nominal" in table.columns.fields:
        yield from about_the_scale(table, "nominal")
    dated = possible_dates([table.titles, price], on, options.date_order)[:1] if on else []
    if on and dated and abs((dated[0] - on).days) > STALE_AFTER_DAYS:
        yield said.FAR_DATE(place=table.name, dated=dated[0], distance=far_from(dated[0], on), on=on)
    if small := [bond for bond in bonds if bond.redemption <= _PER_UNIT]:
        yield Doubt(
            said.LOW_REDEMPTION(
                place=table.name, count=len(small), bond=small[0].bond_id, redemption=small[0].redemption
            )
        )


def about_the_scale(table: TypedTable, name: str) -> list[Message]:
    """Of a column of money under a header or a title that speaks of thousands."""
    texts = [text for text in (table.columns.header_of(name), table.titles) if has_words(SCALED, text)]
    return [Doubt(said.SCALED(place=table.name, text=text[:80], field=name)) for text in texts[:1]]


def _read(source: Path | pl.DataFrame, on: date | None, options: FileOptions, nominal: Field) -> TypedTable:
    def with_maturity_as(name: str) -> TypedTable:
        fields = [replace(field, vague=_MATURITY) if field.name == name else field for field in _FIELDS]
        return read_table(source, [*fields, nominal], options, on)

    table = with_maturity_as("maturity_date")
    columns = table.columns.by_field
    is_vague = header_key(columns.get("maturity_date", "")) in _MATURITY and "maturity_date" not in options.columns
    if is_vague and "maturity_years" not in columns and table.frame["maturity_date"].is_null().all():
        return with_maturity_as("maturity_years")
    return table


def _rules(given: list[str], on: date | None) -> Iterator[Rule]:
    def column(name: str, absent: float | None = None) -> pl.Expr:
        return pl.coalesce(name, pl.lit(absent)) if name in given else pl.lit(absent, pl.Float64)

    years, day, price = column("maturity_years"), column("maturity_date"), pl.col("price")
    coupon, redemption = pl.col("coupon_rate"), column("redemption", PAR)
    maturity = "maturity_years" if "maturity_years" in given else "maturity_date"
    yield Rule(
        "bond_id",
        ~pl.col("bond_id").is_first_distinct(),
        "is repeated; give each bond one row, or choose rows with `where`",
    )
    is_total = pl.col("bond_id").str.contains(r"(?i)^(sub|grand )?(totals?|totales|suma|sum):?$")
    yield Rule("bond_id", is_total, "looks like a total; remove the row, or rename the bond")
    yield Rule(maturity, years.is_null() & day.is_null(), "is missing")
    if "maturity_years" in given:
        yield Rule(maturity, years.is_not_null() & day.is_not_null(), "and maturity_date are both given; keep one")
        yield Rule(maturity, ~years.is_between(0, LONGEST_YEARS), f"is not a number of years from 0 to {LONGEST_YEARS}")
        yield Rule("price", (years == 0) & (price != redemption), "must equal the redemption: maturity 0 is cash")
        yield Rule("coupon_rate", (years == 0) & (coupon != 0), "must be 0: maturity 0 is cash")
    if "maturity_date" in given and on is not None:
        yield Rule("maturity_date", day <= on, f"is not after {on}; remove the bond, or enter it as cash")
        yield Rule("maturity_date", day.dt.year() > on.year + LONGEST_YEARS, f"is over {LONGEST_YEARS} years away")
    yield Rule("coupon_rate", coupon < 0, "is negative")
    yield Rule("coupon_rate", coupon >= LARGEST_RATE, "looks like a percentage; write 0.035 or 3.5% for 3.5%")
    for name in ("price", "redemption", "nominal"):
        if name not in given:
            continue
        if name == "nominal":
            yield Rule(name, pl.col(name) < 0, "is negative; short positions are not valued")
        else:
            yield Rule(name, pl.col(name) < _SMALLEST_PRICE, "must be above 0, for 100 of nominal")
        yield Rule(name, pl.col(name) > LARGEST_AMOUNT, "is too large to be true")


def _bonds(frame: pl.DataFrame) -> Iterator[Bond]:
    for row in frame.iter_rows(named=True):
        terms = {name: value for name, value in row.items() if value is not None and name in Bond.__dataclass_fields__}
        yield Bond(maturity=row.get("maturity_date") or row["maturity_years"], **terms)
