"""Numbers as people write them. One decimal mark holds for all the amounts of a file."""

import numpy as np
import polars as pl

from vitalicia.reading import compiled
from vitalicia.reading.values.evidence import ColumnEvidence, Evidence, is_stray
from vitalicia.saying.choices import Choice, confirming
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common
from vitalicia.saying.messages import records as said
from vitalicia.saying.wording import Message, Words
from vitalicia.settings.files import DecimalMark

_OTHER: dict[DecimalMark, DecimalMark] = {".": ",", ",": "."}
_MARKS = {
    ",": Choice("If 1.200 is over a thousand and 1,200 is not", {"decimal": ","}),
    ".": Choice("If 1,200 is over a thousand and 1.200 is not", {"decimal": "."}),
}
_CURRENCY = r"(?i)^(?:[€$£]|eur|usd|gbp)\s*|\s*(?:[€$£]|euros?|eur|usd|gbp)$"
_CURRENCIES = {"euros": ["€", "EUR", "eur"], "dollars": ["$", "USD"], "pounds": ["£", "GBP"]}
_CURRENCY_NAMES = {"euros": said.EUROS(), "dollars": said.DOLLARS(), "pounds": said.POUNDS()}
_ZERO_PADDED = r"^\s*[+-]?0[0-9]{6,}[+-]?\s*$"
_EITHER_WAY = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"


def parse_small(text: pl.Series, seen: ColumnEvidence, percentages: bool) -> pl.Series:
    """Numbers without thousands marks. Null where a cell is not one."""
    values = text.cast(pl.Float64, strict=False)
    if values.null_count() == text.null_count():
        seen.note("small decimal", ".", text.filter(text.str.contains(".", literal=True)))
        return values
    tidy = _signed(_tidied(text))
    is_percentage = tidy.str.ends_with("%") & percentages
    bare = tidy.str.strip_suffix("%").str.strip_chars().str.replace(",", ".", literal=True)
    # The exponent moves the point exactly, so 2.3% is the very same number as 0.023.
    values = pl.select(pl.when(is_percentage).then(bare + "e-2").when(~tidy.str.ends_with("%")).then(bare)).to_series()
    values = values.cast(pl.Float64, strict=False)
    for mark in _OTHER:
        seen.note("small decimal", mark, text.filter(values.is_not_null() & text.str.contains(mark, literal=True)))
    return values


def parse_amounts(text: pl.Series, decimal: DecimalMark, seen: ColumnEvidence) -> pl.Series:
    """Null where a cell is not an amount with that decimal mark. What it notes does not depend on the mark."""
    # Excel's euro format marks every cell, which is worth a short cut.
    tidy = text
    if (first := text.head(1)).str.ends_with(" €").any():
        tidy = text.str.strip_suffix(" €")
        seen.note("currency", "euros", first)
    elif first.str.contains(_ZERO_PADDED).any():
        seen.note("zero padded", "", first)
    values = _first_reading(tidy, decimal)
    if len(unread := (values.is_null() & text.is_not_null()).arg_true()):
        odd = text.gather(unread)
        cleaned = _without_currency(_tidied(odd))
        for currency, signs in _CURRENCIES.items():
            seen.note("currency", currency, odd.filter(odd.str.contains_any(signs)))
        reread = _read(cleaned, decimal)
        values, tidy = values.scatter(unread, reread), tidy.clone().scatter(unread, cleaned)
        failed = reread.is_null()
        seen.note(
            "decimal",
            _OTHER[decimal],
            odd.filter(failed).filter(_read(cleaned.filter(failed), _OTHER[decimal]).is_not_null()),
        )

    # A fraction on a thousand or more shows the mark beyond doubt. Only the other cells need a closer look.
    numbers = values.to_numpy()
    telling = (np.abs(numbers) >= 1000) & (numbers != np.floor(numbers))
    if count := int(np.count_nonzero(telling)):
        seen.note("decimal", decimal, text.slice(int(telling.argmax()), 1), count=count)
    others = np.flatnonzero(~telling & values.is_not_null().to_numpy() if values.has_nulls() else ~telling)
    text, tidy = text.gather(others), tidy.gather(others)
    marked, doubtful = tidy.str.contains("[.,]"), tidy.str.contains(_EITHER_WAY)
    seen.note("decimal", decimal, text.filter(marked & ~doubtful))
    for mark in _OTHER if doubtful.any() else ():
        seen.note("either way", mark, text.filter(doubtful & tidy.str.contains(mark, literal=True)))
    return values


def decide_decimal(name: Words, evidence: Evidence) -> DecimalMark:
    shown, doubtful = evidence.on("decimal"), evidence.on("either way")
    if shown:
        mark: DecimalMark = "," if shown[","] > shown["."] else "."
        if shown[_OTHER[mark]] == shown[mark] or (doubtful and not is_stray(shown[_OTHER[mark]], shown[mark])):
            problem = "the amounts mix decimal points and commas. Correct those that are wrong."
            raise evidence.question(name, "decimal", shown, problem, [_MARKS[mark], _MARKS[_OTHER[mark]]])
        return mark
    if not doubtful:
        return "."
    # Other columns may show that the mark separates thousands. Money with three decimals needs better proof.
    for mark, other in _OTHER.items():
        if set(evidence.on("small decimal")) == {mark} and set(doubtful) == {other}:
            return mark
    if set(doubtful) == {","} and evidence.on("currency") and not evidence.on("currency")["euros"]:  # $12,500
        return "."
    likelier: DecimalMark = "," if doubtful["."] >= doubtful[","] else "."  # money seldom has three decimals
    problem = "the mark may separate thousands or decimals."
    raise evidence.question(name, "either way", doubtful, problem, [_MARKS[likelier], _MARKS[_OTHER[likelier]]])


def amount_notices(name: Words, evidence: Evidence, unit_is_known: bool) -> list[Message]:
    notices: list[Message] = []
    if len(currencies := sorted(evidence.on("currency"))) > 1:
        problem = said.CURRENCIES(place=name, currencies=[_CURRENCY_NAMES[each] for each in currencies])
        notices.append(Doubt(problem, None, [confirming("one_currency")]))
    if evidence.on("zero padded") and not (unit_is_known or evidence.on("decimal") or evidence.on("either way")):
        problem = said.ZERO_PADDED(place=name)
        choices = [
            Choice(common.IF_THEY_ARE(what=said.CENTS()), {"money_unit": 0.01}),
            Choice(common.IF_NOT(), {"money_unit": 1}),
        ]
        notices.append(Doubt(problem, None, choices))
    return notices


def _first_reading(text: pl.Series, decimal: DecimalMark) -> pl.Series:
    if compiled.pays_for(len(text)):
        from vitalicia.reading.compiled.short_cells import plain_amounts

        if (values := plain_amounts(text, decimal)) is not None:
            return values
    return text.cast(pl.Float64, strict=False) if decimal == "." else _read(text, decimal)


def _read(text: pl.Series, decimal: DecimalMark) -> pl.Series:
    thousands = _OTHER[decimal]
    whole = rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{thousands}][0-9]{{3}})+)"
    valid = text.str.contains(rf"^[+-]?{whole}(?:[{decimal}][0-9]*)?(?:[eE][+-]?[0-9]+)?$")
    plain = text.str.replace_all(thousands, "", literal=True)
    if decimal == ",":
        plain = plain.str.replace(",", ".", literal=True)
    return pl.select(pl.when(valid).then(plain.cast(pl.Float64, strict=False))).to_series()


def _tidied(text: pl.Series) -> pl.Series:
    return text.str.strip_chars().str.strip_prefix("'").str.replace("−", "-", literal=True)


def _signed(text: pl.Series) -> pl.Series:
    """Turns an accountant's (300) or a mainframe's 300- into -300, and 300+ into 300."""
    if not text.str.contains(r"[-+)]$").any():
        return text
    return text.str.replace(r"^\((.*)\)$|^([^-]+)-$", "-${1}${2}").str.replace(r"([0-9])\+$", "${1}")


def _without_currency(text: pl.Series) -> pl.Series:
    """Also closes up thousands marked by spaces or apostrophes."""
    if text.str.contains("-", literal=True).any():
        text = text.str.replace(r"^(?:-\s*[€$£]|[€$£]\s*-)$", "0")  # zero, in Excel's accounting format
    bare = _signed(text.str.replace_all(_CURRENCY, ""))
    if bare.str.contains(r"[-'’]").any():
        bare = bare.str.replace(r"^-\s*[€$£]?\s*", "-")
        bare = bare.str.replace(r"^([-+0-9.]+)['’]([0-9]{1,2})$", "${1},${2}")  # 1.200'50, as written by hand in Spain
    spaced = bare.str.contains(r"^[+-]?[0-9]{1,3}(?:[\s'’][0-9]{3})+(?:[.,][0-9]*)?$")
    if not spaced.any():
        return bare
    return pl.select(pl.when(spaced).then(bare.str.replace_all(r"[\s'’]", "")).otherwise(bare)).to_series()
