"""Frozen dataclasses that are quick to define.

`dataclass(frozen=True)` compiles six methods for each class, and ours would take an eighth of a small run. Here only
`__init__` is compiled. A public class keeps the standard decorator, since users' own dataclasses may extend it.
"""

from collections.abc import Callable
from dataclasses import FrozenInstanceError, dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

Class = TypeVar("Class", bound=type)


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(cls: Class) -> Class:
    """As `dataclass(frozen=True)`."""
    cls.__doc__ = cls.__doc__ or cls.__name__  # or its signature would be worked out to make one
    dataclass(eq=False, repr=False)(cls)
    compared = attrgetter("__class__", *(each.name for each in fields(cls) if each.compare))
    names = {each.name for each in fields(cls)}

    def set_once(self: Any, name: str, value: object) -> None:
        if name not in names or name in self.__dict__:
            _refuse(self, name)
        self.__dict__[name] = value

    def equals(self: Any, other: Any) -> Any:
        return compared(self) == compared(other) if other.__class__ is self.__class__ else NotImplemented

    methods: dict[str, Callable[..., Any]] = {
        "__setattr__": set_once,
        "__delattr__": _refuse,
        "__eq__": equals,
        "__hash__": lambda self: hash(compared(self)),
        "__repr__": _shown,
    }
    for name, method in methods.items():
        if cls.__dict__.get(name) is None:
            setattr(cls, name, method)
    return cls


def _refuse(self: Any, name: str) -> None:
    raise FrozenInstanceError(f"cannot change '{name}' of a {type(self).__name__}")


def _shown(self: Any) -> str:
    values = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(values)})"
