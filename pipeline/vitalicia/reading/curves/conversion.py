"""A curve as one file gives it, and how it is made from a table's quotes."""

import re
from dataclasses import field
from datetime import date

import numpy as np

from vitalicia.core.interest.curve import Curve
from vitalicia.core.interest.fitting.bootstrap import bootstrap_swaps
from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import InputError, Question
from vitalicia.frozen import frozen
from vitalicia.reading.curves.kinds import NAMES, Quotes
from vitalicia.reading.values.fields import header_words
from vitalicia.saying.choices import Choice
from vitalicia.saying.wording import Description, Message, Words
from vitalicia.settings.basis import RateCompounding


@frozen
class FoundCurve:
    curve: Curve
    dated: date | None
    description: Description
    basic: Curve | None = None  # only EIOPA's workbook has both
    warnings: list[Message] = field(default_factory=list)
    date_is_firm: bool = False  # it stands with the rates, and not only in a title or the file's name
    date_doubts: list[Message] = field(default_factory=list)  # those that the run file's `date` settles


_TIMES_A_YEAR = {"yearly": 1, "half_yearly": 2, "quarterly": 4, "monthly": 12}
_COUNTS = {"one": 1, "un": 1, "three": 3, "tres": 3, "six": 6, "seis": 6, "five": 5, "cinco": 5}
_LENGTH = re.compile(rf"\b(\d\d?|{'|'.join(_COUNTS)}) ?(y|yr|years?|anos?|m|months?|mes|meses)\b")


def curve_from(place: Words, maturities: list[float], values: list[float], quotes: Quotes) -> Curve:
    """The maturities rise, and may start at 0."""
    times, figures = np.array(maturities), np.array(values)
    # A rate at time 0 discounts nothing, unless it is a forward rate from then.
    if times[0] == 0 and not ("forward" in quotes.kind and figures[0]):
        times, figures = times[1:], figures[1:]
    if not times.any():
        raise InputError(f"{place} has no rates.")
    if quotes.kind == "forward":
        if times[0] == 0:  # then each runs from its own maturity to the next
            times = np.append(times[1:], 2 * times[-1] - times[-2])
        _check_lengths(place, times, quotes.named_by)
    if quotes.kind == "par" and quotes.compounding == "continuous":
        raise InputError(f"{place}: par yields with a continuous coupon cannot be bootstrapped. Give spot rates.")
    try:
        return _converted(times, figures, quotes)
    except InputError:
        remedy = "Write 1 for par." if quotes.kind == "discount" else "Look for a mistyped one."
        raise InputError(f"{place}: no plausible rates give these {NAMES[quotes.kind]}. {remedy}") from None


def compounded_yearly(rates: Floats, compounding: RateCompounding) -> Floats:
    periods = _TIMES_A_YEAR.get(compounding)
    return rates if periods == 1 else np.expm1(rates if periods is None else periods * np.log1p(rates / periods))


def _converted(times: Floats, figures: Floats, quotes: Quotes) -> Curve:
    if quotes.kind == "discount":
        return Curve.from_discounts(times, figures)
    if quotes.kind == "par":
        return bootstrap_swaps(times, figures, _TIMES_A_YEAR[quotes.compounding])
    yearly = compounded_yearly(figures, quotes.compounding)
    if quotes.kind == "instantaneous_forward":
        forces = np.log1p(yearly)
        # Level up to the first maturity, and straight between the others.
        means = (forces + np.append(forces[0], forces[:-1])) / 2
        return Curve.from_forwards(times[times > 0], np.expm1(means[times > 0]))
    return Curve.from_forwards(times, yearly) if quotes.kind == "forward" else Curve.from_spots(times, yearly)


def _check_lengths(place: Words, ends: Floats, named_by: str) -> None:
    """The one-year rate at 10 says nothing of the years since the maturity of 5."""
    if not (named := _LENGTH.search(" ".join(header_words(named_by)))):
        return
    length = (_COUNTS.get(named[1]) or int(named[1])) / (12 if named[2].startswith("m") else 1)
    if not np.allclose(np.diff(ends, prepend=0.0), length, atol=0.01):
        raise Question(
            f"{place} says '{named_by[:80]}', but its maturities do not follow each other at that step from 0, so some "
            "periods have no rate. Fill them in, or settle it in [curve].",
            [Choice("If each rate holds since the maturity before it", {"rates": "forward"})],
        )
