"""What a file is expected to hold."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import field
from functools import cached_property, lru_cache
from typing import Literal

import polars as pl

from vitalicia.frozen import frozen
from vitalicia.saying.choices import Keys
from vitalicia.settings.portfolio import JOINER, RateUnit

Kind = Literal[
    "text",
    "number",  # small, so that a point or a comma is always the decimal mark: an age, a price per 100
    "rate",  # a number that may be written with %
    "amount",  # may have thousands marks and a currency sign
    "date",  # a two-digit year is at most 60 years back
    "end_date",  # a two-digit year is at most 20 years back
    "birth_date",
    "sex",
    "choice",
]
# What a cell that cannot be read is. One taken as empty is counted, and its column decides none of the file's
# conventions. Only a choice among texts can be left as written.
Unreadable = Literal["bad_row", "empty", "as_written"]
NUMBER_KINDS = ("number", "rate", "amount")
DATE_KINDS = ("date", "end_date", "birth_date")
CURRENCY_HEADER = r"^(currency|ccy|divisa|moneda)\b"
PART_OF_YEAR = r"mensual|\bmens?\b|\bmes\b|month|\bmth|\bp ?m\b|trimestr|quarter|semestr|semanal|week|\bpaga\b"
SCALED = r"\bmiles\b|thousand|millon|million|(?<![0-9] )\b000s?\b|\bk\b|centim|\bcents\b|\bpence\b"

_FILLER = {"de", "del", "la", "el", "en", "of", "the", "in", "eur", "euro", "euros", "usd", "gbp", "pct"}
_WORD = re.compile("[a-z0-9]+")
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|[ºª°\s]")
# Notes on how the cells are written. Others, such as (mensual) or (miles), change what a column means.
_FORMAT_NOTE = re.compile(r"[(\[]\s*([dmay]+([-/. ][dmay]+){2}|[dmay]{8}|[hmfv] ?/ ?[hmfv]|anos|years)\s*[)\]]")


@lru_cache(maxsize=4096)
def _all_words(text: str) -> tuple[str, ...]:
    plain = unicodedata.normalize("NFKD", _WORD_BREAK.sub(" ", text)).encode("ascii", "ignore").decode().lower()
    return tuple(_WORD.findall(_FORMAT_NOTE.sub(" ", plain)))


def header_words(text: str) -> tuple[str, ...]:
    """Lower case, without accents, punctuation, currencies or words such as "de"."""
    return _without_filler(_all_words(text))


def _without_filler(words: Sequence[str]) -> tuple[str, ...]:
    return tuple(word for word in words if word not in _FILLER) or tuple(words)


def header_key(text: str) -> str:
    """The same for every spelling of a header: "F. Nacimiento" and "f_nacimiento" give "fnacimiento"."""
    return "".join(header_words(text))


class Needing(str):
    """A pattern, with a word that it needs. Most texts lack that word, and then the rest is never compiled."""

    word: str

    @classmethod
    def of(cls, pattern: str, word: str) -> "Needing":
        needing = cls(pattern)
        needing.word = rf"\b{word}\b"
        return needing


def has_words(pattern: str, text: str) -> bool:
    if isinstance(pattern, Needing) and not has_words(pattern.word, text):
        return False
    return re.search(pattern, " ".join(header_words(text))) is not None


def code_key(text: str) -> str:
    """The same for every spelling of a code. A number keeps its sign and its point, but 012,0 is 12."""
    if number := re.fullmatch(r"([+-]?[0-9]+)(?:[.,]0*)?|[-+0-9.,\s]+", text := text.strip()):
        return str(int(number[1][:30])) if number[1] else text
    return header_key(text) or text


@frozen
class Field:
    name: str
    kind: Kind
    english: Sequence[str] = ()  # other headers, besides the name; or one text with commas between them
    spanish: Sequence[str] = ()
    required: bool = False  # the column must be there, and no cell of it empty
    vague: Sequence[str] = ()  # headers that count only when no other does
    instead_of: str | None = None  # stands in for that field, and is read only when the file lacks it
    counts_from: str | None = None  # a date that must then be sound in every row, and decides the order of dates
    hint: str | None = None  # regular expression: an unknown header with these words may mean this field
    unlike: tuple[str, str] | None = None  # regular expression for headers that never are this field, and why not
    yearly: bool = False  # an amount for a year, or a number of years: `period` may say otherwise
    qualifies: tuple[str, ...] = ()  # it is not stored itself, but goes into these fields
    beside: str | None = None  # its header counts only as the second of two that could both be that field
    choices: Mapping[str, object] = field(default_factory=dict)  # each spelling's value
    patterns: tuple[tuple[str, object], ...] = ()  # for other spellings: a regular expression over words, and its value
    codes: Mapping[str, object] | None = None  # the run file's meaning for a cell; None if it can give none
    empty: str | None = None  # regular expression for other ways to leave a cell empty, such as 31/12/9999
    dtype: pl.DataType | None = None  # of a choice; text by default
    least_percentage: float = 0.1  # under a header with %, a smaller rate may be a decimal already, and is refused
    decimals_up_to: float = 0.0  # under such a header, a rate this small makes sense only as a decimal
    per_hundred: bool = False  # a price, in which 97.25% is 97.25
    unit: RateUnit | None = None  # the run file's, which overrides the header
    # A release ignored this column. So its header never stops a run, and `keep` stores it as it is written.
    once_ignored: bool = False
    prefers_own_name: bool = False  # of several columns that could be it, one headed with its very name holds
    shares: bool = False  # its column may also be read as one of those
    unreadable: Unreadable = "bad_row"
    usual: bool = False  # not required, but a row that leaves it empty may be a total or a note
    names_a_row: bool = False  # a row with two such cells is data, even if it is of a company called Total

    def __post_init__(self) -> None:
        for name in ("english", "spanish", "vague"):
            if isinstance(headers := getattr(self, name), str):
                object.__setattr__(self, name, tuple(header.strip() for header in headers.split(",") if header))

    @cached_property
    def whole(self) -> str:
        """The field of which this one is a part, or else itself."""
        return self.name.partition(JOINER)[0]

    def read_from(self, header: str) -> Keys:
        part = self.name.partition(JOINER)[2]
        return {"columns": {self.whole: {part: header} if part else header}}

    @property
    def meanings(self) -> list[object]:
        return list(dict.fromkeys(self.choices.values()))

    def by_pattern(self, text: str) -> object:
        return next((value for pattern, value in self.patterns if has_words(pattern, text[:200])), None)

    @cached_property
    def choice_keys(self) -> frozenset[str]:
        return frozenset(map(code_key, self.choices))

    @cached_property
    def english_keys(self) -> frozenset[str]:
        return _keys(self.name, *self.english)

    @cached_property
    def keys(self) -> frozenset[str]:
        return self.english_keys | _keys(*self.spanish)


@lru_cache(maxsize=1024)
def _keys(*headers: str) -> frozenset[str]:
    # In FECHADENACIMIENTO the filler cannot be told apart, so it is also kept.
    spelt = [[word for part in header.split() for word in _all_words(part)] for header in headers]  # parts repeat
    return frozenset("".join(words) for each in spelt for words in (each, _without_filler(each)))


def paired(firsts: str, seconds: str) -> str:
    """Every header made of one of the first words and one of the second."""
    return ",".join(f"{first} {second}" for first in firsts.split(",") for second in seconds.split(","))


def spellings(**values: str) -> dict[str, object]:
    """Choices from each value's other spellings, separated by commas."""
    return {word.strip(): value for value, words in values.items() for word in (value, *words.split(",")) if word}


YES_OR_NO: dict[str, object] = {
    **dict.fromkeys(("true", "yes", "y", "t", "1", "sí", "s", "verdadero", "x"), True),
    **dict.fromkeys(("false", "no", "n", "f", "0", "falso"), False),
}
