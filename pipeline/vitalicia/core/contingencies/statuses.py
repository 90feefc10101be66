"""What a payment may hang on: one life, two lives together, or the last of two. Lives are independent."""

from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.policies import OLDEST_AGE
from vitalicia.core.contracts.streams import LIFE
from vitalicia.core.engine.lives import Lives
from vitalicia.core.engine.payments import SurvivalCurve, survival_curve
from vitalicia.core.engine.survival import Generations
from vitalicia.core.numerics.arrays import Floats
from vitalicia.frozen import frozen, frozen_by_identity


@frozen_by_identity
class Person:
    """Someone who is alive now."""

    q: Floats  # by age, from 0 to the closing age
    age: float
    multiplier: float
    stress: Scenario
    sex: int = 0  # its place in SEXES

    @property
    def years_left(self) -> float:
        return len(self.q) - self.age

    @cached_property
    def survival(self) -> SurvivalCurve:
        lives = lives_from(self, self)
        return survival_curve(lives.holder, lives.generations, self.stress)

    def bends(self) -> Floats:
        """The times between which survival is a straight line."""
        birthdays = np.arange(np.ceil(self.age), len(self.q) + 1) - self.age
        shocks = np.append(self.stress.turns(), [0.0, self.stress.years or 0.0])
        return np.append(birthdays, np.minimum(shocks, self.years_left))


def lives_from(holder: Person, spouse: Person) -> Lives:
    q = np.ones((2, OLDEST_AGE + 1))
    records = np.zeros(2, LIFE)
    for row, person in enumerate((holder, spouse)):
        q[row, : len(person.q)] = person.q
        records["generation"][row], records["age"][row], records["multiplier"][row] = row, person.age, person.multiplier
    closing_ages = np.array([len(holder.q), len(spouse.q)], np.int64) - 1
    return Lives(Generations(q, closing_ages, np.array([holder.sex, spouse.sex], np.int64)), records[:1], records[1:])


@frozen
class Status:
    """Lasts while all of its people live or, as a `last_survivor`, while any does. Calling it gives S(t)."""

    people: tuple[Person, ...]
    last_survivor: bool = False
    all_alive_at: float = 0.0  # survival is conditional on this

    def __call__(self, times: Floats) -> Floats:
        if not self.people:  # nobody has to last
            return np.ones(len(times))
        since = np.append(np.maximum(times, self.all_alive_at), self.all_alive_at)
        each: list[Floats] = [alive[:-1] / alive[-1] for alive in (person.survival(since) for person in self.people)]
        first, *others = each
        for other in others:
            first = first + (1 - first) * other if self.last_survivor else first * other
        return first

    @property
    def longest_lived(self) -> Person:
        return max(self.people, key=lambda person: person.years_left)

    def given_alive_at(self, time: float) -> Self:
        return replace(self, all_alive_at=time)

    def complete_expectation(self) -> float:
        """∫ S(t) dt. Between bends S is at most a parabola, for which Simpson's rule is exact."""
        edges = np.unique(np.concatenate([person.bends() for person in self.people]))
        alive, halfway = self(edges), self((edges[:-1] + edges[1:]) / 2)
        return float((np.diff(edges) * (alive[:-1] + 4 * halfway + alive[1:])).sum() / 6)

    def curtate_expectation(self) -> float:
        return float(self(np.arange(1.0, self.longest_lived.years_left + 1)).sum())


class Dead(Status):
    """In place of a life that has died. It was alive before time 0, when a guarantee may have vested."""

    def __call__(self, times: Floats) -> Floats:
        return (times < 0).astype(float)
