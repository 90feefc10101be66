"""Frozen dataclasses that are quick to define.

`dataclass(frozen=True)` writes and compiles six methods for each class, and ours would take an eighth of a small run.
Here all classes share the code of theirs. One that users are given keeps the standard decorator, and its signature.
"""

from collections.abc import Callable
from dataclasses import MISSING, Field, FrozenInstanceError, dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

Class = TypeVar("Class", bound=type)


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(cls: Class) -> Class:
    """As `dataclass(frozen=True)`."""
    own = fields(frozen_by_identity(cls))
    compared = attrgetter("__class__", *(each.name for each in own if each.compare))

    def equals(self: Any, other: Any) -> Any:
        return compared(self) == compared(other) if other.__class__ is self.__class__ else NotImplemented

    return _with(cls, __eq__=equals, __hash__=lambda self: hash(compared(self)))


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(field,))
def frozen_by_identity(cls: Class) -> Class:
    """As `dataclass(frozen=True, eq=False)`, for a class that holds arrays or has an equality of its own."""
    cls.__doc__ = cls.__doc__ or cls.__name__  # or its signature would be worked out to make one
    initialise = _initialiser(fields(dataclass(init=False, eq=False, repr=False)(cls)), hasattr(cls, "__post_init__"))
    return _with(cls, __init__=initialise, __setattr__=_refuse, __delattr__=_refuse, __repr__=_shown)


def _with(cls: Class, **methods: Callable[..., Any]) -> Class:
    for name, method in methods.items():
        if cls.__dict__.get(name) is None:
            setattr(cls, name, method)
    return cls


def _initialiser(own: tuple[Field[Any], ...], has_post_init: bool) -> Callable[..., None]:
    names = [each.name for each in own if each.init and not each.kw_only]
    taken = names + [each.name for each in own if each.init and each.kw_only]
    defaults = {each.name: each.default for each in own}
    others: dict[str, Any] = {each.name: each.default_factory for each in own if each.default is MISSING}

    def initialise(self: Any, /, *given: object, **named: object) -> None:
        if len(given) > len(names) or (named and named.keys() - taken[len(given) :]):
            raise TypeError(f"{type(self).__name__} takes {', '.join(taken)}, each once")
        values = self.__dict__
        values.update(defaults)
        values.update(zip(names, given, strict=False), **named)
        for name, make in others.items():
            if values[name] is MISSING:
                if make is MISSING:
                    raise TypeError(f"{type(self).__name__} needs {name}")
                values[name] = make()
        if has_post_init:
            self.__post_init__()

    return initialise


def _refuse(self: Any, name: str, value: object = None) -> None:
    raise FrozenInstanceError(f"cannot change '{name}' of a {type(self).__name__}")


def _shown(self: Any) -> str:
    values = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(values)})"
