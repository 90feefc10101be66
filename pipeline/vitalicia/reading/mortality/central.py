"""Whether a column holds probabilities or central rates, as its header and titles say. A header outranks a title."""

import re
from collections.abc import Sequence

import numpy as np

from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import Question
from vitalicia.reading.mortality.headings import words
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common, tables
from vitalicia.saying.wording import Message, Words
from vitalicia.settings.mortality import DeathRates

_FORCE = r"\b(forces? mortality|fuerza mortalidad|tantos? instantane|hazard rates?\b|mux?\b)"
_SAYS: dict[DeathRates, str] = {
    "probability": r"\b(q|qx|qy|probabilit\w+|probabilidad(es)?|riesgos? muerte)\b",
    "central": (
        r"\bcentral( death| mortality| withdrawal| turnover| disability| incidence)? rates?\b|\bn?mx\b|"
        r"\b(tasas?|tantos?|taux)( mortalidad| mortalite| rotacion| invalidez)? centra(l|les|ux)\b|"
        r"\bdeath rates (period|cohort) \d+ x"  # as the Human Mortality Database titles them
    ),
    "force": rf"^((fe)?males? |hombres |mujeres )?{_FORCE}",
}
_HINTS: dict[DeathRates, str] = {"central": rf"\bcentral(es)?\b|{_SAYS['central']}", "force": _FORCE}
_NAMES: dict[DeathRates, Message] = {
    "probability": tables.PROBABILITIES(),
    "central": tables.CENTRAL_RATES(),
    "force": tables.FORCES(),
}
_OTHER_CENTRAL = re.compile(
    r"\bcentral (scenario|estimate|projection|assumption|case|basis|bank|statistic\w*|bureau|office)|"
    r"\b(escenario|hipotesis|proyeccion|estimacion|banco) central"
)
_ORIGIN = re.compile(
    r"\b(from|derived|converted|based|using|not|partir|obtenid\w*|derivad\w*|calcula\w*|source|fuente)\b"
)
_LONGEST_TITLE = 24  # words; more is prose


def rates_said(
    place: Words, header: str, titles: Sequence[str], notes: Sequence[str], stated: DeathRates | None
) -> tuple[DeathRates, list[Message]]:
    """`notes` can raise a doubt, and cannot decide."""
    if stated:
        return stated, []
    own = _said(header)
    plain = {kind: title for title in reversed(titles) for kind in _said(title)}
    kinds = own or set(plain)
    kind = next(iter(kinds)) if len(kinds) == 1 else "probability"
    source = header if own else plain.get(kind, "")
    if kind == "force":
        raise Question(
            f"{place}: '{source[:80]}' says that this is a force of mortality, and not a probability.",
            rate_choices("force", "central", "probability"),
        )
    if kind == "central":
        notice = tables.READ_AS_CENTRAL(place=place, text=source[:80])
        return kind, [] if own else [notice]
    # Probabilities that come from central rates are probabilities.
    texts = [header, *(title for title in titles if _said(title) != {"probability"}), *(() if kinds else notes)]
    for text in texts:
        others = [each for each, pattern in _HINTS.items() if re.search(pattern, _words(text))]
        if others:
            problem = tables.READ_AS_PROBABILITIES(place=place, text=text[:80])
            return kind, [Doubt(problem, None, rate_choices(*others, "probability"))]
    return kind, []


def rate_choices(*kinds: DeathRates) -> list[Choice]:
    return [Choice(common.IF_THEY_ARE(what=_NAMES[kind]), {"rates": kind}) for kind in kinds]


def as_probabilities(rates: Floats, kind: DeathRates) -> Floats:
    """By age along the last axis. A central rate of 2 or more leaves nobody."""
    if kind == "central":
        return np.minimum(1.0, rates / (1 + rates / 2))
    if kind == "force":
        following = np.append(rates[..., 1:], rates[..., -1:], axis=-1)
        return -np.expm1(-(rates + np.where(np.isnan(following), rates, following)) / 2)
    return rates


def _words(text: str) -> str:
    return _OTHER_CENTRAL.sub(" ", " ".join(words(re.sub(r"\bM[XU]\b", "", text[:500]))))  # MX is Mexico


def _said(text: str) -> set[DeathRates]:
    subject = _ORIGIN.split(_words(text))[0] if len(words(text[:500])) <= _LONGEST_TITLE else ""
    return {kind for kind, pattern in _SAYS.items() if re.search(pattern, subject)}
