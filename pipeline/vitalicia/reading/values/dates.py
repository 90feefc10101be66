"""Dates as people write them. One order of day, month and year holds for a whole file."""

import re
from datetime import date
from itertools import combinations
from typing import get_args

import numpy as np
import polars as pl

from vitalicia.reading.values.evidence import ColumnEvidence, Evidence, is_stray
from vitalicia.reading.values.fields import Kind
from vitalicia.saying.choices import Choice
from vitalicia.saying.wording import Words
from vitalicia.settings.files import DateOrder

ORDERS: tuple[DateOrder, ...] = get_args(DateOrder)
FIRST_YEAR, LAST_YEAR = 1800, 2300
_OLDEST_PLAUSIBLE_AGE = 120
_YEARS_BACK = {"date": 60, "end_date": 20}
_EXCEL_EPOCH = (date(1899, 12, 30) - date(1970, 1, 1)).days
_MONTH_STARTS = (
    np.arange(f"{FIRST_YEAR}", f"{LAST_YEAR + 2}", dtype="datetime64[M]").astype("datetime64[D]").astype(int)
)

_MONTH_NAMES = (
    "january jan enero ene",
    "february feb febrero",
    "march mar marzo",
    "april apr abril abr",
    "may mayo",
    "june jun junio",
    "july jul julio",
    "august aug agosto ago",
    "september sep sept septiembre setiembre set",
    "october oct octubre",
    "november nov noviembre",
    "december dec diciembre dic",
)
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_TIME = (
    r"(?:(?:t|,?\s+|:)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?"
    r"|[-\s][0-9]{2}\.[0-9]{2}\.[0-9]{2}[.,][0-9]{3,})"  # as DB2 and Oracle write it
    r"\s*(?:[ap]\.?\s?m\.?)?\s*(?:z|utc|[+-][0-9:]{2,5})?$"
)
_PADDED = r"^[0-9]{2}/[0-9]{2}/(?:1[89]|2[0-2])[0-9]{2}$"
_BOTH = "day_first month_first"
_STATED_ORDERS = {"day_first": r"dd\W?mm\W?(?:yy|aa)", "month_first": r"mm\W?dd\W?(?:yy|aa)"}
_WEEKDAY = (
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|lunes|martes|mi[eé]rcoles|jueves|viernes|s[aá]bado|domingo)[.,]*\s+"
)


def parse_dates(
    text: pl.Series,
    kind: Kind,
    order: DateOrder,
    century: int | None,
    today: date,
    seen: ColumnEvidence,
    serials: bool = True,
) -> pl.Series:
    """Null where a cell is not a date in that order. Meant for a column's distinct values.

    Without `serials`, five digits are a compact date that has lost its leading zero.
    """
    if text.head(1).str.contains(_PADDED).any() and text.str.contains(_PADDED).all():
        return _padded_dates(text, order, seen)
    iso = text.str.to_date("%Y-%m-%d", strict=False)
    if iso.null_count() == text.null_count() and iso.dt.year().is_between(FIRST_YEAR, LAST_YEAR).all():
        return iso
    return _dates_in_any_form(text, kind, order, century, today, seen, serials)


def _padded_dates(text: pl.Series, order: DateOrder, seen: ColumnEvidence) -> pl.Series:
    """What `_dates_in_any_form` gives and notes, ten times sooner, where all are written as Excel writes them."""
    day_first, month_first = (text.str.to_date(form, strict=False, cache=False) for form in ("%d/%m/%Y", "%m/%d/%Y"))
    as_day, as_month = day_first.is_not_null(), month_first.is_not_null()
    fits = {"day_first": as_day & ~as_month, "month_first": as_month & ~as_day, _BOTH: as_day & as_month}
    for orders in sorted(fits, key=lambda orders: fits[orders].arg_max() or 0):
        seen.note("date fits", orders, text.filter(fits[orders]))
    seen.note("date differs", _BOTH, text.filter(day_first != month_first))
    return {"day_first": day_first, "month_first": month_first}.get(order, day_first.clear(len(text)))


def _dates_in_any_form(
    text: pl.Series, kind: Kind, order: DateOrder, century: int | None, today: date, seen: ColumnEvidence, serials: bool
) -> pl.Series:
    parts = _parts(text, serials)
    readings = pl.DataFrame(
        [text.alias("text"), *(_dates(parts, each, kind, century, today).alias(each) for each in ORDERS)]
    )
    valid = {each: pl.col(each).is_not_null() for each in ORDERS}
    dates = readings.filter(pl.any_horizontal(valid.values()))["text"]
    if (digits := dates.str.strip_chars().str.len_bytes()).is_between(5, 6).any():
        for count in (5, 6):
            seen.note("date digits", str(count), dates.filter((digits == count) & ~dates.str.contains(r"[^0-9\s]")))
    fits = pl.concat_str([pl.when(valid[each]).then(pl.lit(each)) for each in ORDERS], separator=" ", ignore_nulls=True)
    telling = readings.filter(pl.any_horizontal(valid.values()) & ~pl.all_horizontal(valid.values()))
    for (orders,), rows in telling.group_by(fits, maintain_order=True):
        seen.note("date fits", str(orders), rows["text"])
    for one, other in combinations(ORDERS, 2):
        seen.note("date differs", f"{one} {other}", readings.filter(pl.col(one) != pl.col(other))["text"])

    short = readings.filter(parts.select(_year_digits(order) == 2).to_series(), valid[order])
    for (hundreds,), rows in short.group_by(pl.col(order).dt.year() // 100, maintain_order=True):
        seen.note("century", f"{hundreds}00s", rows["text"])
    if kind == "birth_date" and century is None:
        seen.note("century in doubt", "", short.filter(pl.col(order).dt.offset_by("100y") <= today)["text"])
    return readings[order]


def decide_order(name: Words, evidence: Evidence) -> DateOrder:
    fits, differs = evidence.on("date fits"), evidence.on("date differs")

    def count(order: str, but_not: str = "none") -> int:
        return sum(times for orders, times in fits.items() if order in orders and but_not not in orders)

    best = max(ORDERS, key=count)
    for rival in ORDERS:
        if rival == best:
            continue
        for_best, for_rival = count(best, rival), count(rival, best)
        if not is_stray(for_rival, for_best):
            examples = [
                next(orders for orders in fits if one in orders and other not in orders)
                for one, other in ((best, rival), (rival, best))
            ]
            problem = "the dates are not all in one order. Correct those that are wrong."
            raise evidence.question(name, "date fits", examples, problem, map(_in_order, (best, rival)))
        pair = " ".join(sorted((best, rival), key=ORDERS.index))
        if not for_best and differs[pair]:
            if len(stated := evidence.on("date order stated")) == 1 and (order := next(iter(stated))) in pair:
                return next(each for each in ORDERS if each == order)
            either = " or ".join(pair.split()).replace("_", " ")
            problem = f"every date can be read {either}."
            raise evidence.question(name, "date differs", [pair], problem, map(_in_order, pair.split()))
    return best


def _in_order(order: str) -> Choice:
    return Choice(f"If the {order.removesuffix('_first')} comes first", {"date_order": order})


def note_first_date(seen: ColumnEvidence, first: pl.Series) -> None:
    """A header such as DOB (dd/mm/yyyy) settles the order where the dates themselves do not."""
    seen.note("dates", "", first)
    for order, pattern in _STATED_ORDERS.items():
        if re.search(pattern, seen.header, re.IGNORECASE):
            seen.note("date order stated", order, first)


def has_serials(evidence: Evidence) -> bool:
    """Beside 250348, the date 21139 is 2 November 1939, and not Excel's serial for a day in 1957."""
    digits = evidence.on("date digits")
    return is_stray(digits["6"], digits["5"])


def check_century(name: Words, evidence: Evidence) -> None:
    if evidence.on("century in doubt"):
        problem = (
            "with a two-digit year, this may be the birth of someone very old or young. If the file has both, "
            "export four-digit years."
        )
        choices = [Choice("If they are old", {"century": 1900}), Choice("If they are young", {"century": 2000})]
        raise evidence.question(name, "century in doubt", [""], problem, choices)


def _parts(text: pl.Series, serials: bool) -> pl.DataFrame:
    """Three parts `a`, `b` and `c` as written, the number of a named month, and an Excel serial."""
    tidy = pl.col("text")
    if has_words := text.str.contains(r"[^0-9/-]").any():
        tidy = tidy.str.strip_chars().str.to_lowercase().str.strip_prefix("'").str.replace(_TIME, "")
        tidy = tidy.str.replace(_WEEKDAY, "").str.replace_all(r"\s(?:del?|of)\s|([0-9])(?:st|nd|rd|th|º)\b", "${1} ")
        tidy = tidy.str.replace(r"^([0-9]+)([a-z]+)([0-9]+)$", "${1} ${2} ${3}")
        tidy = tidy.str.replace(r"^([0-9]{4,8})[.,]0+$|^([0-9]{5})[.,][0-9]+$", "${1}${2}")
        tidy = tidy.str.replace_all(r"[\s.,/-]+", "/").str.strip_suffix("/")
    if not serials:
        tidy = tidy.str.replace(r"^[0-9]{5}$", "0${0}")
    frame = text.to_frame("text").with_columns(tidy=tidy.str.replace_all("-", "/", literal=True))

    tidy, number = pl.col("tidy"), pl.col("tidy").cast(pl.Int32, strict=False)
    frame = frame.with_columns(
        serial=pl.when(number.is_between(LAST_YEAR, 99_999) & ~tidy.str.starts_with("0")).then(number)
    )
    if frame.select((number.is_not_null() & pl.col("serial").is_null()).any()).item():
        compact = tidy.str.replace(r"^((?:18|19|2[0-2])[0-9]{2})(0[1-9]|1[0-2])([0-9]{2})$", "${1}/${2}/${3}")
        compact = compact.str.replace(r"^([0-9]{1,2})([0-9]{2})((?:18|19|2[0-2])[0-9]{2})$", "${1}/${2}/${3}")
        frame = frame.with_columns(tidy=compact.str.replace(r"^([0-9]{2})([0-9]{2})([0-9]{2})$", "${1}/${2}/${3}"))
    frame = frame.with_columns(tidy.str.splitn("/", 3).struct.rename_fields(["a", "b", "c"])).unnest("tidy")

    a, b = pl.col("a"), pl.col("b")
    named_month = pl.lit(None, pl.Int32)
    if has_words:
        leads = a.is_in(list(_MONTHS))
        frame = frame.with_columns(a=pl.when(leads).then(b).otherwise(a), b=pl.when(leads).then(a).otherwise(b))
        named_month = b.replace_strict(_MONTHS, default=None, return_dtype=pl.Int32)
    return frame.select(
        pl.col("a", "b", "c").cast(pl.Int32, strict=False),
        "serial",
        a_digits=a.str.len_bytes(),
        c_digits=pl.col("c").str.len_bytes(),
        named_month=named_month,
    )


def _year_leads(order: DateOrder) -> pl.Expr:
    # 25-mar-48 has its year last, whatever the order of the file's other dates.
    return (pl.col("a_digits") == 4) | (pl.col("named_month").is_null() & (order == "year_first"))


def _year_digits(order: DateOrder) -> pl.Expr:
    return pl.when(_year_leads(order)).then("a_digits").otherwise("c_digits")


def _dates(parts: pl.DataFrame, order: DateOrder, kind: Kind, century: int | None, today: date) -> pl.Series:
    month_leads = ~_year_leads(order) & pl.col("named_month").is_null() & (order == "month_first")
    last_as_day = pl.when(pl.col("c_digits") <= 2).then("c")  # not the year of 01/01/0001
    year, month, day, is_short, serial = (
        column.fill_null(0).to_numpy().astype(np.int64)
        for column in parts.select(
            year=pl.when(_year_leads(order)).then("a").otherwise("c"),
            month=pl.coalesce("named_month", pl.when(month_leads).then("a").otherwise("b")),
            day=pl.when(_year_leads(order)).then(last_as_day).when(month_leads).then("b").otherwise("a"),
            is_short=((_year_digits(order) == 2) & pl.col("c").is_not_null() & pl.col("a").is_not_null()).cast(pl.Int8),
            serial="serial",
        )
    )
    if kind == "birth_date":
        past = (2000 + year) * 10_000 + month * 100 + day <= int(f"{today:%Y%m%d}")
        too_old = today.year - (1900 + year) > _OLDEST_PLAUSIBLE_AGE
        full_year = year + np.where(past & (too_old if century is None else century == 2000), 2000, 1900)
    else:
        earliest = today.year - _YEARS_BACK[kind]
        full_year = earliest + (year - earliest) % 100
    year = np.where(is_short, full_year, year)

    possible = (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(possible, (year - FIRST_YEAR) * 12 + month - 1, 0)
    days = _MONTH_STARTS[months] + day - 1
    possible &= days < _MONTH_STARTS[months + 1]
    days = np.where(possible, days, np.where(serial > 0, serial + _EXCEL_EPOCH, np.nan))
    return pl.Series(days, nan_to_null=True).cast(pl.Int32).cast(pl.Date)
