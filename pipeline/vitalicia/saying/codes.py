"""The wordings by their codes, and a message as its code and values in JSON."""

import json
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache
from importlib import import_module
from importlib.resources import files
from numbers import Integral, Real
from pkgutil import iter_modules
from typing import Any

from vitalicia.saying import messages
from vitalicia.saying.wording import IN_ENGLISH, Message, Wording


@cache
def catalogue() -> dict[str, Wording]:
    modules = [import_module(f"{messages.__name__}.{module.name}") for module in iter_modules(messages.__path__)]
    found = [each for module in modules for each in vars(module).values() if isinstance(each, Wording)]
    return {each.code: each for each in (IN_ENGLISH, *found)}


@cache
def first_version() -> dict[str, Wording]:
    """All that version 0.1.0 could word, in the words that it had. The file never changes."""
    lines = files("vitalicia.saying").joinpath("wordings_0.1.0.jsonl").read_text(encoding="utf-8").splitlines()
    return {code: Wording(code, *rest) for code, *rest in map(json.loads, lines)}


def encoded(content: Message | Sequence[Message] | Mapping[str, object]) -> str:
    return json.dumps(content, ensure_ascii=False, default=_plain)


def decoded(text: str) -> Any:
    """What was `encoded`. Raises KeyError for a message of a later release."""
    return json.loads(text, object_hook=_typed)


def _plain(value: object) -> object:
    if isinstance(value, Message):
        return {"code": value.code, "values": value.values}
    if isinstance(value, date):
        return {"date": value.isoformat()}
    if isinstance(value, Real):  # NumPy's
        return int(value) if isinstance(value, Integral) else float(value)
    return list(value) if isinstance(value, Sequence) else str(value)


def _typed(fields: dict[str, Any]) -> object:
    if fields.keys() == {"code", "values"}:
        return Message(catalogue()[fields["code"]], fields["values"])
    return date.fromisoformat(fields["date"]) if fields.keys() == {"date"} else fields
