"""A run's warnings, each as a code with its values beside the English."""

import json
import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import polars as pl

from vitalicia.doubts import Amounts, Doubt
from vitalicia.messages import common
from vitalicia.storing.messages import decoded, encoded, encoded_values, recognised
from vitalicia.storing.run import StoredRun, schema_of
from vitalicia.wording import Message


@dataclass(frozen=True)
class StoredWarning:
    problem: Message
    choices: list[Message]
    at_stake: float | None
    is_doubt: bool
    could_change_decision: bool


def write_warnings(run: StoredRun, warnings: Iterable[str]) -> None:
    rows = []
    for position, text in enumerate(warnings):
        warning = text if isinstance(text, Message) else common.IN_ENGLISH(text=text)
        choices, at_stake = (warning.choices, warning.at_stake) if isinstance(warning, Doubt) else ((), None)
        mixed = at_stake if isinstance(at_stake, Amounts) and at_stake.are_mixed else None
        rows.append(
            {
                "position": position,
                "code": warning.code,
                "text": str(warning),
                "values": json.dumps(encoded_values(warning), ensure_ascii=False),
                "choices": json.dumps([encoded(choice.message) for choice in choices], ensure_ascii=False),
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
        return [_from_english(text) for text in run.manifest.warnings]
    warnings = []
    for row in run.table("warnings").sort("position").iter_rows(named=True):
        problem, choices = common.IN_ENGLISH(text=row["text"]), []
        with suppress(KeyError):  # a later release stored it
            problem, choices = (
                decoded(row["code"], json.loads(row["values"])),
                [decoded(each["code"], each["values"]) for each in json.loads(row["choices"])],
            )
        yearly, insured = row["yearly_at_stake"], row["insured_at_stake"]
        at_stake = row["at_stake"] if yearly is None else Amounts(yearly, insured)
        warnings.append(StoredWarning(problem, choices, at_stake, row["is_doubt"], row["could_change_decision"]))
    return warnings


def _from_english(text: str) -> StoredWarning:
    message = recognised(text)
    return StoredWarning(message, [], None, False, not message.is_note)
