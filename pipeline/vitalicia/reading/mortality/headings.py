"""What the headers of a mortality table mean."""

import re
from dataclasses import replace

from vitalicia.errors import InputError, suggestion
from vitalicia.frozen import frozen
from vitalicia.reading.mortality.series import YEARS
from vitalicia.reading.tabular.headers import numbered
from vitalicia.reading.values.fields import code_key, header_key, header_words

KEYS = ("age", "sex", "year", "birth_year", "base_year", "duration")
MEASURES = ("q", "l", "m", "improvement")
_MAPPABLE = (*KEYS, *MEASURES, *(f"{measure}_{sex}" for measure in MEASURES for sex in ("male", "female")))


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_AGE = _set("age ages edad edades alter idade")
_SEX = _set("sex sexo sexe gender genero geschlecht")
_YEAR = _set("year years ano anos anno anio periodo period calendar calendario ejercicio")
_BIRTH = _set(
    "birth born yob nac nacim nacimiento gen generation generations generacion generaciones cohort cohorte naissance"
)
_Q = _set("q qx qy probability prob probabilidad riesgo")
# A "mortality rate" may be the central rate, so it counts only where there is no q.
_PERHAPS_Q = _set("mortality mortalidad rate rates tasa tasas tanto")
_L = _set("l lx ly survivors supervivientes sobrevivientes vivos")
_IMPROVEMENT = _set("improvement mejora lambda")
_FACTOR = _set("fac factor factores factors")
# Central rates, and forces of mortality.
_M = _set("mx nmx mu mux")
_M_BESIDE_A_RATE = _set("central centrales force fuerza instantaneo")
_DERIVED = _set(
    "p px py d dx dy e ex ey ax tx nx cx central centrales survival supervivencia expectancy esperanza defunciones "
    "expectativa esperance vividos vivir estacionaria"
)
_EXPECTANCY = _set("e ex ey expectancy expectation esperanza esperance expectativa")
_MALE = _set(
    "male males men man hombre hombres varon varones masculino masculina masc hom grm gkm perm "
    "homme hommes manner maenner tgh"
)
_FEMALE = _set(
    "female females women woman mujer mujeres femenino femenina fem muj grf gkf perf femme femmes frauen tgf"
)
_BOTH_SEXES = _set("ambos ambossexos total both bothsexes persons t")
_LETTERS = _set("h m f v")
_SUBSCRIPTS = _set("x y t")
# Beside any other word, a year may be part of a table's name: PER2020 is based on 2012.
_BESIDE_A_YEAR = (
    _AGE | _YEAR | _BIRTH | _Q | _PERHAPS_Q | _L | _MALE | _FEMALE | _LETTERS | _SUBSCRIPTS | {"base", "and", "later"}
) - {"perm", "perf"}
_DIVISORS = (
    (r"(?<!\d)100[.,]?000(?!\d)|cien mil", 100_000),
    (r"‰|(?<!\d)1[.,]?000(?!\d)|per.?mille|por.mil\b|thousand|0/00", 1000),
    (r"%|per.?cent|por.ciento", 100),
)


@frozen
class TableHeading:
    text: str = ""
    # One of KEYS or MEASURES; "value" if it may be any measure; "derived", as p or e; or unknown.
    role: str | None = None
    sex: str | None = None  # "male", "female", or a letter that the other headers decide
    year: int | None = None
    divisor: int | None = None
    is_mapped: bool = False
    position: int | None = None  # once the header is whole

    def under(self, group: "TableHeading") -> "TableHeading":
        """Completed by the cell above it, which may span several columns."""
        if self.role in KEYS or not group.text:
            return self
        # A word for the sex outranks a letter, which may be a unit.
        return replace(
            self,
            text=f"{group.text} {self.text}".strip(),
            role=self.role if self.role not in (None, "value") or not self._can_follow(group) else group.role,
            sex=max(self.sex or "", group.sex or "", key=lambda code: min(len(code), 2)) or None,
            year=self.year or group.year,
            divisor=self.divisor or group.divisor,
        )

    def _can_follow(self, group: "TableHeading") -> bool:
        return group.role is not None and (not self.text or group.role not in KEYS)


def words(text: str) -> list[str]:
    text = re.sub(r"(?<![A-Za-z])m(?:_x|\(x\))(?![a-z])", "mx", text)  # this m is no sex
    spelt = re.sub(r"(?i)\b([qlm]x)([hmfv])(?![a-z])", r"\1 \2", text.replace("λ", " lambda ").replace("μ", " mu "))
    spelt = re.sub(r"(?<=2000)[Pp]\b", "", spelt)  # the P of PERM2000P is no probability
    return re.findall(r"[a-z]+|\d+", " ".join(header_words(spelt)))


def is_both_sexes(text: str) -> bool:
    return code_key(text) in _BOTH_SEXES


def names_expectancy(text: str) -> bool:
    """E5 is a pure endowment, and "ex 65-70" no whole life."""
    found = words(text)
    return not _EXPECTANCY.isdisjoint(found) and not any(word.isdecimal() and int(word) for word in found)


def names_births(text: str) -> bool:
    return not _BIRTH.isdisjoint(words(text))


def understand(text: str, mapped: dict[str, str]) -> TableHeading:
    """`mapped` holds the headers that the run file names, by our name for each."""
    found = words(text)
    letters = {word for word in found if not word.isdecimal()}
    years = [int(word) for word in found if word.isdecimal() and int(word) in YEARS]
    year = years[0] if len(years) == 1 and letters <= _BESIDE_A_YEAR else None
    sexes = [sex for sex, known in (("male", _MALE), ("female", _FEMALE)) if letters & known]
    sexes = sexes or list(letters & _LETTERS)
    sex = sexes[0] if len(sexes) == 1 else None
    divisor = next((divisor for pattern, divisor in _DIVISORS if re.search(pattern, text.lower())), None)
    heading = TableHeading(text, _role(letters, bool(year)) or ("value" if sex or year else None), sex, year, divisor)
    return with_mapping(heading, mapped)


def with_mapping(heading: TableHeading, mapped: dict[str, str]) -> TableHeading:
    for name, header in mapped.items():
        if is_called(heading, header):
            role, _, sex = (name, "", "") if name in KEYS else name.partition("_")
            return replace(heading, role=role, sex=sex or heading.sex, is_mapped=True)
    return heading


def is_called(heading: TableHeading, header: str) -> bool:
    if (position := numbered(header)) is not None:
        return position == heading.position
    return (header_key(heading.text) or heading.text) == (header_key(header) or header)


def check_mapping(mapped: dict[str, str]) -> None:
    for name in mapped:
        if name not in _MAPPABLE:
            hint = suggestion(name, _MAPPABLE) or f" It has {', '.join(_MAPPABLE)}."
            raise InputError(f"columns: a mortality table has no column called '{name}'.{hint}")


def _role(letters: set[str], names_a_year: bool) -> str | None:
    plain = letters - _MALE - _FEMALE - _LETTERS - _SUBSCRIPTS
    if letters & _IMPROVEMENT or (plain and plain <= _FACTOR):
        return "improvement"
    if not letters & {"q", "qx", "qy", "lx", "ly"}:
        if letters & _M or (letters & _M_BESIDE_A_RATE and letters & _PERHAPS_Q):
            return "m"
        if letters & _DERIVED:
            return "derived"
    for role, known in (("q", _Q), ("l", _L), ("age", _AGE), ("sex", _SEX), ("value", _PERHAPS_Q)):
        if letters & known:
            return role
    if names_a_year:
        return None
    if "x" in letters and plain <= _YEAR and not letters & (_MALE | _FEMALE | _LETTERS):
        return "age"
    if letters & _BIRTH:
        return "birth_year"
    if letters & _YEAR and plain <= _YEAR | {"base"}:
        return "base_year" if "base" in letters else "year"
    return None
