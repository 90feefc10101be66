"""Remedies as data. A message prints the very keys that `check --write` writes and that the tests apply."""

import json
import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import TypeAlias

from vitalicia.frozen import frozen
from vitalicia.saying.messages import common
from vitalicia.saying.wording import Message, Words, as_message, words

Setting: TypeAlias = str | int | float | bool | date | Sequence["Setting"] | Mapping[str, "Setting"]
Keys: TypeAlias = Mapping[str, Setting]  # of the run file's table for one input file

_OFFERING = words("{parts!w: }", "{parts!w: }")


@frozen
class Choice:
    """One way to read a file."""

    when: Words  # "If it is each payment"
    keys: Keys
    is_sure: bool = False  # the file allows no other reading

    @property
    def mapped(self) -> list[str]:
        """The fields to which it gives a column."""
        return list(columns) if isinstance(columns := self.keys.get("columns"), Mapping) else []

    @property
    def message(self) -> Message:
        return common.WRITE(when=self.when, keys=[f"{key} = {as_toml(value)}" for key, value in self.keys.items()])


def offering(problem: Words, choices: Sequence[Message]) -> Message:
    """The problem, and then what would settle it."""
    return _OFFERING(parts=[problem, *choices]) if choices else as_message(problem)


def confirming(name: str) -> Choice:
    """For a doubt that no other setting speaks to."""
    return Choice(common.IF_RIGHT(), {"confirmed": [name]})


def merged(*layers: Keys) -> dict[str, Setting]:
    """Later keys win. Tables are merged, and lists such as `ignore` are joined."""
    whole: dict[str, Setting] = {}
    for key, value in (item for keys in layers for item in keys.items()):
        under = whole.get(key)
        if isinstance(under, list | tuple) and isinstance(value, list | tuple):
            value = [*under, *(each for each in value if each not in under)]
        whole[key] = _over(under, value)
    return whole


def _over(under: Setting | None, value: Setting) -> Setting:
    if isinstance(under, Mapping) and isinstance(value, Mapping):
        return {**under, **{key: _over(under.get(key), each) for key, each in value.items()}}
    return value


def as_toml(value: Setting) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{toml_key(key)} = {as_toml(each)}' for key, each in value.items())} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_toml, value))}]"
    return (
        value.isoformat()
        if isinstance(value, date)
        else json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
    )


def toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else as_toml(key)
