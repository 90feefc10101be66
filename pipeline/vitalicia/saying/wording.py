"""A `Wording` has the words in both languages, and a `Message` is a wording with its values.

A template is a format string, and the Spanish one writes its numbers and dates the Spanish way. A value may itself be a
message. Any other text is the user's, and stays as it is. A template also takes:

    {rows:row|rows}   the singular or the plural, as that number needs
    {names:and}       a list, with "and" or "or" before its last item. Anything else, or a comma, goes between all items
    {cause!w}         a value that must be worded, or a list of such. Plain text there is marked as English
"""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cached_property
from numbers import Real
from string import Formatter
from typing import Any, Literal, TypeAlias

from vitalicia.frozen import frozen, frozen_by_identity

Tongue: TypeAlias = Literal["en", "es"]
Writer: TypeAlias = Callable[[Any, str], str | None]  # of a value and its format. None leaves it to the rules above

SPANISH_MARKS = str.maketrans(",.", ".,")
_LAST_JOINTS = {("and", "en"): " and ", ("and", "es"): " y ", ("or", "en"): " or ", ("or", "es"): " o "}


@frozen
class Wording:
    """Runs store the code and the values by name, so neither is ever renamed. The words may change."""

    code: str  # empty in one that is never stored
    english: str
    spanish: str
    is_note: bool = False  # on the data: it could change no decision

    def __call__(self, /, **values: "Value") -> "Message":
        return Message(self, values)


def words(english: str, spanish: str) -> Wording:
    """A wording that is never stored, so that it needs no code and can be written where it is used."""
    return Wording("", english, spanish)


@frozen_by_identity
class Message:
    """`str` gives its English. Two that read alike are equal, so that a run does not say the same thing twice."""

    wording: Wording
    values: Mapping[str, "Value"]

    @property
    def code(self) -> str:
        return self.wording.code

    @property
    def is_note(self) -> bool:
        """A message that only passes on a note is one too."""
        return self.wording.is_note or any(isinstance(each, Message) and each.is_note for each in self.values.values())

    def said(self, tongue: Tongue, writer: Writer | None = None) -> str:
        """A `writer` has the first say on each value, so that a report can add formats such as {amount:money}."""
        template = self.wording.english if tongue == "en" else self.wording.spanish.replace(" %", "\u00a0%")
        return "".join(
            before + ("" if name is None else _written(self.values[name], spec or "", mark == "w", tongue, writer))
            for before, name, spec, mark in Formatter().parse(template)
        )

    @cached_property
    def _english(self) -> str:
        return self.said("en")

    def __str__(self) -> str:
        return self._english

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and self._english == other._english

    def __hash__(self) -> int:
        return hash(self._english)


Words: TypeAlias = str | Message  # where plain text is at home too, as the name of a file is
Value: TypeAlias = Words | int | float | date | Sequence["Value"]

# How a file was understood. It is stored and shown as JSON, with each message as its English.
Detail: TypeAlias = Words | int | float | bool | Sequence["Detail"] | Mapping[str, "Detail"] | None
Description: TypeAlias = dict[str, Detail]

IN_ENGLISH = Wording("common.in_english", "{text}", "[original en inglés] {text}")


def as_message(text: Words) -> Message:
    """Plain text becomes a message that has English alone."""
    return text if isinstance(text, Message) else IN_ENGLISH(text=text)


def _written(value: Value, spec: str, is_worded: bool, tongue: Tongue, writer: Writer | None) -> str:
    if writer and (text := writer(value, spec)) is not None:
        return text
    if "|" in spec:
        return spec.split("|")[(len(value) if isinstance(value, Sequence) else value) not in (1, -1)]
    if isinstance(value, Message) or (is_worded and value and isinstance(value, str)):
        return as_message(value).said(tongue, writer)
    if isinstance(value, date):
        return value.isoformat() if tongue == "en" else f"{value:%d/%m/%Y}"
    if isinstance(value, Sequence) and not isinstance(value, str):
        *others, last = [_written(each, "", is_worded, tongue, writer) for each in value] or [""]
        joint = _LAST_JOINTS.get((spec, tongue))
        return f"{', '.join(others)}{joint}{last}" if joint and others else (spec or ", ").join([*others, last])
    text = format(value, spec)
    return text.translate(SPANISH_MARKS).replace("%", "\u00a0%") if tongue == "es" and isinstance(value, Real) else text
