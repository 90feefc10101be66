"""A run's warnings, each as a code with its values beside the English."""

import math
from collections.abc import Iterable
from contextlib import suppress

import polars as pl

from vitalicia.frozen import frozen
from vitalicia.saying.choices import offering
from vitalicia.saying.codes import catalogue, decoded, encoded
from vitalicia.saying.doubts import Amounts, Doubt
from vitalicia.saying.wording import Message, as_message
from vitalicia.storing.run import StoredRun, schema_of


@frozen
class StoredWarning:
    problem: Message
    choices: list[Message]
    at_stake: float | None
    is_doubt: bool
    could_change_decision: bool

    @property
    def message(self) -> Message:
        return offering(self.problem, self.choices)


def write_warnings(run: StoredRun, warnings: Iterable[Message]) -> None:
    rows = []
    for position, warning in enumerate(warnings):
        choices, at_stake = (warning.choices, warning.at_stake) if isinstance(warning, Doubt) else ((), None)
        mixed = at_stake if isinstance(at_stake, Amounts) and at_stake.are_mixed else None
        rows.append(
            {
                "position": position,
                "code": warning.code,
                "text": str(warning),
                "values": encoded(warning.values),
                "choices": encoded([choice.message for choice in choices]),
                "at_stake": at_stake if at_stake is not None and math.isfinite(at_stake) else None,
                "is_doubt": isinstance(warning, Doubt),
                "could_change_decision": not warning.is_note,
                "yearly_at_stake": mixed and mixed.yearly,
                "insured_at_stake": mixed and mixed.insured,
            }
        )
    if rows:
        run.write("warnings", pl.DataFrame(rows, schema_of("warnings")))


def read_warnings(run: StoredRun) -> list[StoredWarning]:
    if not run.files("warnings"):
        problems = map(run.message, run.manifest.warnings)
        return [StoredWarning(each, [], None, False, not each.is_note) for each in problems]
    warnings = []
    for row in run.table("warnings").sort("position").iter_rows(named=True):
        problem, choices = as_message(row["text"]), []
        with suppress(KeyError):  # a later release stored it
            problem, choices = catalogue()[row["code"]](**decoded(row["values"])), decoded(row["choices"])
        yearly, insured = row["yearly_at_stake"], row["insured_at_stake"]
        at_stake = row["at_stake"] if yearly is None else Amounts(yearly, insured)
        warnings.append(StoredWarning(problem, choices, at_stake, row["is_doubt"], row["could_change_decision"]))
    return warnings
