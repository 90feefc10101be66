"""A few facts about each column, by which an actuary can tick a file off. They quote cells, so they are not stored.

They also tell a column that groups people from one that names them.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import field
from datetime import date

import polars as pl

from vitalicia.frozen import frozen
from vitalicia.reading.tabular.rows import Rows
from vitalicia.reading.values.cells import UNKNOWN_CODE, parse_column, trimmed
from vitalicia.reading.values.conventions import Conventions
from vitalicia.reading.values.evidence import Evidence
from vitalicia.reading.values.fields import DATE_KINDS, NUMBER_KINDS, YES_OR_NO, Field, has_words
from vitalicia.reading.values.memory import recalled

MOST_CODES = 100
_TELLING_CELLS = 200
_GUESSES = {
    r"^[0-9]{1,4}[-/.](?:[0-9]{1,2}|[A-Za-z]{3})[-/.][0-9]{2,4}(?:$|[ T])": Field("dates", "date"),
    r"^[-+(€$£ ]*(?:0|0?[.,][0-9]+|[1-9][0-9.,]*)[ €)-]*$": Field("numbers", "amount"),
    r"^[-+]?[0-9]+(?:[.,][0-9]+)? ?%$": Field("percentages", "rate"),
}


@frozen
class Profile:
    filled: int = 0
    codes: Counter[str] | None = field(default_factory=Counter)  # None: more than MOST_CODES
    meanings: dict[str, object] = field(default_factory=dict)  # of the codes of a field
    span: tuple[float, float] | tuple[date, date] | None = None
    unknown: frozenset[str] = frozenset()  # the codes of a field that have no meaning
    has_figures: bool = False  # of an unread column: some of its first cells are numbers or percentages

    def __add__(self, other: "Profile") -> "Profile":
        codes = None if self.codes is None or other.codes is None else self.codes + other.codes
        span = self.span or other.span
        if self.span and other.span and type(self.span[0]) is type(other.span[0]):
            span = _span(pl.Series([*self.span, *other.span]))
        few = codes if codes is not None and len(codes) <= MOST_CODES else None
        meanings, unknown = self.meanings | other.meanings, self.unknown | other.unknown
        return Profile(self.filled + other.filled, few, meanings, span, unknown, self.has_figures or other.has_figures)


def profiles_of(rows: Rows, fields: Sequence[Field], conventions: Conventions) -> dict[int, Profile]:
    by_position = {rows.columns.fields[each.name]: each for each in reversed(fields)}

    def profile(name: str, read_as: Field | None) -> Profile:
        read = [rows.cells.get_column(each, default=None) for each in (name, f"number:{name}", "flaw")]
        return recalled(
            lambda: _profile(rows, name, read_as, conventions),
            [*read, rows.values[read_as.name] if read_as else None],
            "profile",
            read_as,
            conventions,
        )

    return {
        int(name): profile(name, by_position.get(int(name)))
        for name in rows.cells.columns
        if name.isdigit() and int(name) < len(rows.columns.headers)
    }


def _profile(rows: Rows, name: str, read_as: Field | None, conventions: Conventions) -> Profile:
    text = trimmed(rows.cells[name]).alias("text")
    filled = text.drop_nulls()
    codes, meanings, span, has_figures = None, {}, None, False
    if filled.head(2 * MOST_CODES).n_unique() <= MOST_CODES and filled.n_unique() <= MOST_CODES:
        codes = Counter(dict(filled.to_frame().group_by("text", maintain_order=True).len().iter_rows()))
    if read_as is None:
        for pattern, guess in _GUESSES.items():
            fits = filled.head(_TELLING_CELLS).str.contains(pattern)
            has_figures |= guess.kind != "date" and fits.any()
            if len(filled) and fits.all():
                values = parse_column(rows.cells, name, "", guess, conventions, Evidence())[0]
                span = _span(values) if values.count() == len(filled) else None
                break
    elif read_as.kind in (*NUMBER_KINDS, *DATE_KINDS):
        span = _span(rows.values[read_as.name])
    elif read_as.kind != "text" and codes:
        meanings = dict(pl.DataFrame([text, rows.values[read_as.name]]).drop_nulls().unique("text").iter_rows())
        unread = rows.problems.filter(
            pl.col("column") == read_as.name, pl.col("reason").str.contains_any(list(UNKNOWN_CODE))
        )
        as_written = [
            code
            for code, meaning in meanings.items()
            if read_as.unreadable == "as_written" and meaning not in read_as.meanings
        ]
        return Profile(
            len(filled), codes, meanings, None, frozenset([*text.gather(unread["row"]).unique(), *as_written])
        )
    return Profile(len(filled), codes, meanings, span, has_figures=has_figures)


def _span(values: pl.Series) -> tuple[float, float] | tuple[date, date] | None:
    low, high = values.min(), values.max()
    if isinstance(low, date) and isinstance(high, date):
        return low, high
    return (low, high) if isinstance(low, float) and isinstance(high, float) else None


_PERSONAL_HEADER = (
    r"nombre|apellid|\bnom\b|name|surname|initials|\b(nif|dni|nie|cif|ssn|nino|ni|nss|naf|tin|vat|iban|ccc|cp|zip)\b|"
    r"\btax|fiscal|document|pasaporte|passport|identi|seguridad social|social security|national|"
    r"cuenta|account|direccion|domicilio|address|calle|street|postal|post ?code|mail|correo|\btel|phone|movil|"
    r"observ|coment|comment|\bnot[ae]s?\b|salud|health|diagn|enfermedad|causa|cause|"
    r"^(?!.*\b(tipo|type|clase|class)\b).*(titular|asegurado\b|tomador|beneficiari|rentista|cliente|participe|empleado|"
    r"conyuge|holder|insured|annuitant|member|employee|client|customer|spouse|person|contact|"
    r"mediador|agente|gestor|agent|advis[eo]r|usuario|user)"
)
_GROUPING_HEADER = (
    r"segment|cartera|colectiv|\bgrup|\bgroup|canal|channel|oficina|office|sucursal|branch|provincia|comunidad|"
    r"\bccaa\b|region|\bzona\b|\bzone\b|territor|\bpais\b|country|\bramo\b|modalidad|negocio|business|\blob\b|"
    r"\bfondo\b|\bfund\b|empresa|company|employer|entidad|entity|centro|\bsite\b|\bplan\b|scheme|portfolio|\bbook\b|"
    r"\bblock\b|categor|\bclase\b|\bclass\b|departa?ment|division|tarifa|origen|source|\bred\b"
)
_PERSONAL_CELL = re.compile(
    r"(?i)[0-9][0-9 .-]{6,}|@"  # tax ids, social security and account numbers, telephones, email
    r"|^\w[\w'. -]+, \w"  # García López, Ana
)
_COMMON_NAME = (
    r"\b(antonio|manuel|jose|francisco|david|juan|javier|carlos|jesus|miguel|pedro|luis|angel|rafael|pablo|maria|"
    r"carmen|ana|isabel|laura|cristina|marta|dolores|pilar|teresa|lucia|josefa|garcia|rodriguez|gonzalez|fernandez|"
    r"lopez|martinez|sanchez|perez|gomez|martin|jimenez|ruiz|hernandez|diaz|moreno|munoz|alvarez|john|james|robert|"
    r"michael|william|mary|patricia|linda|susan|margaret|elizabeth|sarah|smith|jones|williams|brown|taylor|mrs?)\b"
)
_FIGURES_OF_NO_TERM = (  # what another valuation gave, and numbers that only name something
    r"^(provision|reserva?|reserves?)( (matematica|mathematical|total))?$|"
    r"\b(nif|dni|ssn|nss|naf|ccc|cp|zip|postal|postcode|tel|telefono|telephone|phone|movil)\b"
)
_MOST_UNNAMED_GROUPS = 20
_LEAST_ROWS_IN_A_GROUP = 5  # on average


def is_personal(header: str, profile: Profile) -> bool:
    """In doubt, it is."""
    cells = list(profile.codes or ())
    if has_words(_PERSONAL_HEADER, header) or any(map(_PERSONAL_CELL.search, cells)):
        return True
    named = sum(has_words(_COMMON_NAME, cell) for cell in cells)
    return 4 * named > len(cells)


def may_be_a_term(header: str, profile: Profile) -> bool:
    """Any figures may be money, a rate or a period, unless their header is known to mean something else."""
    return profile.has_figures and not has_words(_FIGURES_OF_NO_TERM, header)


def is_grouping(header: str, profile: Profile) -> bool:
    """A few codes that many rows share, or any few under a header such as Segmento."""
    if not profile.codes or is_personal(header, profile):
        return False
    if has_words(_GROUPING_HEADER, header):
        return not profile.span or all(code.isdigit() for code in profile.codes)
    count = len(profile.codes)
    is_shared = 1 < count <= _MOST_UNNAMED_GROUPS and profile.filled >= _LEAST_ROWS_IN_A_GROUP * count
    may_be_names = sum(len(code.split()) > 1 and (code.istitle() or code.isupper()) for code in profile.codes) == count
    is_flag = all(code.lower() in YES_OR_NO for code in profile.codes)
    return is_shared and not (profile.span or may_be_names or is_flag)
