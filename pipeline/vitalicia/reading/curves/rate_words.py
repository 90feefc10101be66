"""What a title or a header says about the interest rates below it."""

import re

from vitalicia.frozen import frozen
from vitalicia.reading.values.fields import header_words
from vitalicia.settings.basis import RateCompounding, RateKind

_PLAIN: dict[RateKind, str] = {
    "spot": r"\b(spots?|zeros?|cero|contado|zc)\b",
    "forward": r"\b(forwards?|fwds?)\b",
    "par": r"\bpar (yields?|rates?|swaps?|curves?|coupons?)\b|\b(a|at) par\b|\bpar$",
    "discount": r"\bdiscount factors?\b|\bfactor(es)? descuento\b|^discounts?$",
}
_LOOSE: dict[RateKind, str] = {
    "forward": r"\bimplicit[oa]s?\b|\b(tipos?|tasas?)( interes)? (a )?plazo$",
    "par": r"\b(par|swaps?|irs|ytm|tir)\b|\byields? to maturity|\bconstant maturity",
}
_FALSE_FRIENDS = re.compile(
    r"\b(ultimate|last liquid|ultimo tipo|carried|brought) forward|\bforward (looking|ultimo|final|largo plazo)|"
    r"\bzero (floor|spread)"
)
# What comes after these words is the rates' origin, and not what they are.
_ORIGIN = re.compile(
    r"\b(from|derived|bootstrap\w*|constant|flat|partir|obtenid\w*|derivad\w*|calcula\w*|using|based|basad\w*|not|no|"
    r"sin|without|with|con|excluding|for|para|implied by|source|fuente)\b"
)
_ASIDE = re.compile(r"(?i)(extra|inter)pola(t|c)i|\d[.,]\d+\s*(%|$)|\d\s*%")
_LONGEST_TITLE = 16  # words; more is prose
_PERIODS: dict[RateCompounding, str] = {
    "continuous": r"continuous(ly)?|continu[oa]s?",
    "half_yearly": r"semi ?annual(ly)?|half yearly|semestral",
    "quarterly": r"quarterly|trimestral",
    "monthly": r"monthly|mensual",
    "yearly": r"(?<!semi )annual(ly)?|(?<!half )yearly|anual",
}
_COMPOUND = r"compound\w*|comp|capitaliza\w*|composicion|convertible"
_ALSO: dict[RateCompounding, str] = {
    "continuous": r"continuous (rates?|zero|spot|yields?|forward)|(tipos?|tasas?)( \w+)? continu[oa]s?|force interest",
    "half_yearly": r"bond equivalent",
    "yearly": r"effective annual|annual effective|efectiv[oa]s? anual(es)?",
}


@frozen
class RateWords:
    text: str
    kinds: frozenset[RateKind]  # that it plainly gives the rates as
    mentions: frozenset[RateKind]  # those, and any others that it speaks of
    compounding: RateCompounding | None  # if it plainly gives one
    mentions_compounding: frozenset[RateCompounding]
    is_instantaneous: bool


def rate_words(text: str, *, is_header: bool = False, in_passing: bool = False) -> RateWords:
    words = _FALSE_FRIENDS.sub(" ", " ".join(header_words(text[:500])))
    is_aside = in_passing or (not is_header and (_ASIDE.search(text[:500]) or len(words.split()) > _LONGEST_TITLE))
    subject = "" if is_aside else _ORIGIN.split(words)[0].strip()
    kinds = {kind for kind, pattern in _PLAIN.items() if re.search(pattern, subject)}
    if is_header and "par" in subject.split():
        kinds.add("par")
    mentions = {kind for kind, pattern in (*_PLAIN.items(), *_LOOSE.items()) if re.search(pattern, words)}
    periods = {
        name
        for name, period in _PERIODS.items()
        if re.search(rf"\b(({period}) ({_COMPOUND})|({_COMPOUND}) ({period})|{_ALSO.get(name, '(?!)')})\b", words)
    }
    loosely: set[RateCompounding] = {"continuous"} if re.search(rf"\b({_PERIODS['continuous']})\b", words) else set()
    periods |= loosely if is_header else set()
    is_plain = len(periods) == 1 and not in_passing and not re.search(r"\b(not|convert(ed|id[oa]s?)?)\b", words)
    return RateWords(
        text,
        frozenset(kinds),
        frozenset(mentions),
        next(iter(periods)) if is_plain else None,
        frozenset(periods | loosely),
        "instantane" in words,
    )
