"""Finds the message behind a text that version 0.1.0 stored as English alone. Later runs store the code.

This is frozen, as are the templates that it matches. They have two marks beside `!w`: `{place!p}` is a name that may be
one of the `places.` wordings, and `{column!k}` is one word that is never translated.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from functools import cache, lru_cache
from string import Formatter
from typing import NamedTuple

from vitalicia.saying.codes import first_version
from vitalicia.saying.wording import Message, Value, Wording

_NUMBER = r"[-+]?\d(?:[\d,]*\d)?(?:\.\d+)?(?:e[-+]\d+)?%?"
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_KEY = re.compile(r"[\w/]+")
_LONGEST = 2000  # characters. Matching a longer text could take long


def recognised(english: str, is_name: bool = False) -> Message | None:
    """The message that had just this English, if there was one."""
    if len(english) > _LONGEST:
        return None
    return (_matched(english, of_places=True) if is_name else None) or _matched(english)


class _Field(NamedTuple):
    before: str
    name: str | None
    spec: str
    mark: str | None


@cache
def _fields(template: str) -> tuple[_Field, ...]:
    return tuple(_Field(words, name, spec or "", mark) for words, name, spec, mark in Formatter().parse(template))


@cache
def _most_specific_first(of_places: bool) -> list[Wording]:
    """Places are kept apart, since any text that starts with one would pass for it."""
    wordings = [each for each in first_version().values() if each.code.startswith("places.") == of_places]
    own_words = {each: sum(len(field.before) for field in _fields(each.english)) for each in wordings}
    # A reason that ends in a table's name would take the reasons after it for part of that name.
    joints = ("reasons.also", "reasons.and_more")
    return sorted(filter(own_words.get, own_words), key=lambda each: (each.code not in joints, -own_words[each]))


@lru_cache(maxsize=4096)
def _matched(text: str, of_places: bool = False) -> Message | None:
    for wording in _most_specific_first(of_places):
        fields = _fields(wording.english)
        if all(field.before in text for field in fields):
            for values in _readings(text, fields):
                with suppress(ValueError, KeyError):
                    if str(message := Message(wording, values)) == text:
                        return message
    return None


def _readings(text: str, fields: Sequence[_Field]) -> Iterator[dict[str, Value]]:
    """Each set of values with which the fields might give the text."""
    if not fields:
        yield from () if text else ({},)
        return
    field, later = fields[0], fields[1:]
    if not text.startswith(field.before):
        return
    text = text.removeprefix(field.before)
    if field.name is None:
        yield from _readings(text, later)
        return
    for end in range(len(text) + 1) if later else [len(text)]:
        if later and not text.startswith(later[0].before, end):
            continue
        if "|" in field.spec:
            if text[:end] in (forms := field.spec.split("|")):
                yield from ({field.name: 1 + forms.index(text[:end])} | rest for rest in _readings(text[end:], later))
            continue
        if (value := _value(text[:end], field)) is not None:
            yield from (rest | {field.name: value} for rest in _readings(text[end:], later))


def _value(text: str, field: _Field) -> Value | None:
    if re.fullmatch(r"\+?,?(\.\d+)?[dfg%]?", field.spec) and field.spec:
        if not re.fullmatch(_NUMBER, text):
            return None
        number = float(text.replace(",", "").removesuffix("%")) / (100 if text.endswith("%") else 1)
        return int(number) if field.spec in (",", "d") and number.is_integer() else number
    if field.spec:
        joint = f", | {field.spec} " if field.spec in ("and", "or") else re.escape(field.spec)
        items = [_value(item, field._replace(spec="")) for item in re.split(joint, text)]
        return None if None in items else [item for item in items if item is not None]
    if field.mark == "w":
        return _matched(text) if text else ""
    if field.mark == "k":
        return text if _KEY.fullmatch(text) else None
    if field.mark == "p":
        return _matched(text, of_places=True) or text
    with suppress(ValueError):
        return date.fromisoformat(text) if _DATE.fullmatch(text) else text
    return text
