"""The names that policy systems give to products and to mortality tables, as patterns over their words.

Only what can mean one thing is understood. Any other name is an unknown code, which the run lists.
"""

from vitalicia.core.contracts.products import KINDS, Product
from vitalicia.reading.values.fields import Needing


def _named(*needed: str, unless: str) -> str:
    return Needing.of(f"^(?!.*({unless}))" + "".join(rf"(?=.*\b({words})\b)" for words in needed), f"({needed[0]})")


# An annuity certain is paid dead or alive, and one for disability or orphans ends for causes that are not modelled.
_NO_LIFE_ANNUITY = (
    r"(?!.*(financier|renta\w* cierta|annuity certain|orfandad|orphan|invalid|incapac|disab|depend|unit|fija|variable))"
)
_NO_LIFE_COVER = r"renta|\brta\b|annuit|pension|unit|linked|fondo|fund|accident|salud|decesos|depend|universal|inversa"
_NO_PURE_RISK = rf"{_NO_LIFE_COVER}|mixto|ahorro|saving|reembolso|devolucion|contraseguro|return|entera|diferid"
PRODUCT_NAMES: tuple[tuple[str, str], ...] = (
    (
        rf"^{_NO_LIFE_ANNUITY}((seguro )?(rentas?|rta|rv)|pension|.*annuity)\b"
        r"(?=.*(vitalici|\bvit\b|temporal|inmediat|diferid|revers|jubilacion|viudedad|colectiv|exterioriz))",
        "annuity",
    ),
    (
        rf"^{_NO_LIFE_ANNUITY}(?=.*\bannuity\b)(?=.*\b(life|lifetime|immediate|deferred|joint|reversionary|temporary|pension)\b)",
        "annuity",
    ),
    (_named("vida entera|whole life", unless=rf"{_NO_LIFE_COVER}|mixto|ahorro|diferid|cabezas|joint"), "whole_life"),
    (_named(r"cap(ital)? dif(erido)?|pure endowment", unless=f"{_NO_LIFE_COVER}|mixto"), "pure_endowment"),
    (_named("mixto|endowment", unless=f"{_NO_LIFE_COVER}|pure|doble|plazo fijo|cabezas|joint"), "endowment"),
    (
        _named(
            r"tar|t a r|yrt|(temp\w*|anual) renov\w*|(yearly|annual\w*) renewable",
            unless=rf"{_NO_PURE_RISK}|garant|guarant|quinquen|[0-9] (anos|years?)",
        ),
        "renewable_term",
    ),
    (
        _named(
            r"temporal|term|amortizacion",
            r"vida|riesgo|fallecimiento|amortiz\w*|hipotec\w*|prestamos?|prima|decreciente|level|decreasing|mortgage",
            unless=rf"{_NO_PURE_RISK}|renov|renew|\btar\b|inmediat|vitalici|superviv|cabezas|joint|long term",
        ),
        "term",
    ),
)

_SEXES = r"(m|f|m ?f|m (per|gr|gk) ?f)?"
_INDIVIDUAL, _GROUP = r"(i|ind|indiv\w*)", r"(c|col|colect\w*)"
_FIRST, _SECOND = r"(1|1 ?er|1 ?o|1st|primer)( ?(orden|order))?", r"(2|2 ?n?do|2 ?o|2nd|segundo)( ?(orden|order))?"
_TABLES = {
    "PER2000_P": rf"per ?{_SEXES} ?(20)?00 ?(n? ?p|(nueva )?produccion)",
    "PER2000_C": rf"per ?{_SEXES} ?(20)?00 ?(c|cartera)",
    **{
        f"PER2020_{business}_{number}": rf"per ?{_SEXES} ?2020 ?({whose} ?{order}|{order} ?{whose})"
        for business, whose in (("IND", _INDIVIDUAL), ("COL", _GROUP))
        for number, order in ((1, _FIRST), (2, _SECOND))
    },
    **{f"{use}{year}": rf"{use.lower()} ?{_SEXES} ?(19)?{year}" for use in ("GR", "GK") for year in (80, 95)},
    "PASEM2010": r"pasem ?(m ?f|h ?m)? ?2010",
    "PASEM2020_GENERAL_2": rf"pasem ?2020 ?(gen|general|gral) ?({_SECOND})?",
    "PASEM2020_REL_1": rf"pasem ?2020 ?(rel|relacionad\w*) ?({_FIRST})?",
    "PASEM2020_NOREL_1": rf"pasem ?2020 ?no ?(rel|relacionad\w*) ?({_FIRST})?",
    "PASEM2020_DECESOS_1": rf"pasem ?2020 ?decesos ?{_FIRST}",
    "PASEM2020_DECESOS_2": rf"pasem ?2020 ?decesos ?{_SECOND}",
}
TABLE_NAMES = tuple((Needing.of(rf"^(tablas? )?{words}$", r"\w*[0-9]\w*"), name) for name, words in _TABLES.items())
ONE_SEX = {sex: rf"^(tablas? )?(per|gr|gk) ?{sex.lower()} ?[0-9]" for sex in "MF"}  # GRM95 is the men's half of GR95


def is_for_the_opposite_risk(table: object, product: Product) -> bool:
    """A bundled table of annuitants on death cover, or the reverse."""
    is_bundled = isinstance(table, str) and table in _TABLES
    return is_bundled and str(table).startswith(("PER", "GR")) == KINDS[product].pays_on_death
