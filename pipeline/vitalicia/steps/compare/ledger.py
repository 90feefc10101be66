"""The steps of a walk, and the notes that go with it."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

from vitalicia.frozen import frozen
from vitalicia.saying.messages import change as said

# In the walk's order, and whether each is shown when it is zero.
STEPS = {
    "opening": True,
    "restated_opening": False,
    "service": False,
    "unwind": True,
    "payments": True,
    "survivorship": False,
    "persistency": False,
    "staying_in_service": False,
    "age_rounding": False,
    "roll_down": False,
    "plan_roll_forward": False,  # only in walks that an earlier release stored
    "set_aside": False,
    "deaths": False,
    "exits": True,
    "new": True,
    "transfers": False,
    "amendments": True,
    "unsplit": False,
    "as_of": False,
    "plan_rules": False,
    "mortality": True,
    "lapse_rates": False,
    "expenses": False,
    "curve": True,
    "restated_closing": False,
    "closing": True,
}

NOTES = {
    "restated_opening": said.RESTATED_OPENING,
    "restated_closing": said.RESTATED_CLOSING,
    "set_aside_closing": said.SET_ASIDE_CLOSING,
    "set_aside_opening": said.SET_ASIDE_OPENING,
    "no_policy_ids": said.NO_POLICY_IDS,
    "no_member_ids": said.NO_MEMBER_IDS,
    "nobody_in_common": said.NOBODY_IN_COMMON,
    "past_the_table": said.PAST_THE_TABLE,
    "late_deaths": said.LATE_DEATHS,
    "exits_as_claims": said.EXITS_AS_CLAIMS,
    "exits_as_lapses": said.EXITS_AS_LAPSES,
    "as_of": said.AS_OF,
    "plan_roll_forward": said.PLAN_ROLL_FORWARD,
    "members_off_basis": said.MEMBERS_OFF_BASIS,
}

# No steps, since a claim that has arisen is no part of the value. `actual_claims` includes `claims_on_exits`.
CLAIMS = ("actual_claims", "expected_claims", "claims_on_exits")
# What the lapse result needs besides the step `persistency`. `exits` is the part of that step that lapses make.
LAPSES = ("exits", "actual_surrenders", "expected_surrenders", "lapses", "expected_lapses")


@frozen
class Trace:
    """Gathers each person's part in each step, if it is given somewhere to put them."""

    parts: dict[str, list[pl.DataFrame]] | None = None  # by step: id, amount, is_member

    def add(self, step: str, rows: pl.DataFrame, amount: pl.Expr, id: str = "policy_id", member: bool = False) -> None:
        if self.parts is not None and rows.height:
            found = rows.select(id=id, amount=amount, is_member=member).filter(pl.col("amount") != 0)
            self.parts.setdefault(step, []).append(found)


@dataclass
class Ledger:
    amounts: dict[str, float] = field(default_factory=lambda: dict.fromkeys(STEPS, 0.0))
    notes: dict[str, int] = field(default_factory=dict)  # keys of NOTES, with the count that each quotes
    claims: dict[str, float] = field(default_factory=lambda: dict.fromkeys(CLAIMS, 0.0))  # NaN: not known
    lapses: dict[str, float] = field(default_factory=lambda: dict.fromkeys(LAPSES, 0.0))  # the same
    # The two runs' values by today's engine.
    opening: float = 0.0
    closing: float = 0.0

    @property
    def change(self) -> float:
        return sum(self.amounts.values())

    def add(self, steps: Mapping[str, float]) -> None:
        for step, amount in steps.items():
            self.amounts[step] += float(amount)

    def note(self, name: str, count: int = 0) -> None:
        self.notes[name] = self.notes.get(name, 0) + count

    def include(self, other: "Ledger") -> None:
        self.add(other.amounts)
        for mine, theirs in ((self.claims, other.claims), (self.lapses, other.lapses)):
            for name, amount in theirs.items():
                mine[name] += amount
        self.opening += other.opening
        self.closing += other.closing
        for name, count in other.notes.items():
            self.note(name, count)


class Ledgers(defaultdict[str, Ledger]):
    """One for each segment."""

    def __init__(self, blank: type[Ledger] = Ledger) -> None:  # pickle passes it
        super().__init__(blank)

    def include(self, others: Mapping[str, Ledger]) -> None:
        for segment, ledger in others.items():
            self[segment].include(ledger)

    def whole(self) -> Ledger:
        whole = Ledger()
        for ledger in self.values():
            whole.include(ledger)
        return whole
