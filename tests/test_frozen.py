"""Our frozen classes behave as the standard library's do."""

import pickle
from dataclasses import FrozenInstanceError, asdict, dataclass, field, replace
from itertools import product

import pytest

from vitalicia.frozen import frozen, frozen_by_identity
from vitalicia.saying.wording import words


def defined_by(decorator):
    @decorator
    class Base:
        age: int
        rate: float = 0.02
        secret: str = field(default="", repr=False, kw_only=True)
        read: dict = field(default_factory=dict, init=False, compare=False)

    @decorator
    class Life(Base):
        tables: tuple = field(default_factory=tuple)

        def __post_init__(self):
            object.__setattr__(self, "age", int(self.age))

    return Life


def outcome(cls, given, named):
    try:
        made = cls(*given, **dict.fromkeys(named, 7))
    except TypeError:
        return None
    other = cls(7.5, 7)
    shown = repr(made), list(vars(made).items()), asdict(replace(made, rate=1)), made.read is other.read
    return shown, made == other, hash(made) == hash(other), made == (7, 7)


@pytest.mark.parametrize(("ours", "eq"), [(frozen, True), (frozen_by_identity, False)])
def test_any_call_makes_the_same_or_is_refused_alike(ours, eq):
    classes = defined_by(ours), defined_by(dataclass(frozen=True, eq=eq))
    for count, named in product(range(5), product(("age", "rate", "secret", "read", "tables", "unknown"), repeat=2)):
        assert outcome(classes[0], [7] * count, named) == outcome(classes[1], [7] * count, named)
        assert outcome(classes[0], [7] * count, ()) == outcome(classes[1], [7] * count, ())
    life = classes[0](60)
    for change in (lambda: setattr(life, "age", 1), lambda: setattr(life, "new", 1), lambda: delattr(life, "age")):
        with pytest.raises(FrozenInstanceError):
            change()


def test_a_class_keeps_its_own_equality_and_goes_to_a_worker():
    message = words("{n} lives", "{n} vidas")(n=2)
    assert pickle.loads(pickle.dumps(message)) == message == words("2 lives", "2 vidas")()
