"""`where`: the rows of a file that are wanted."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

import polars as pl

from vitalicia.errors import InputError, suggestion
from vitalicia.reading.tabular.headers import Condition
from vitalicia.reading.values.cells import as_text, distinct_cells
from vitalicia.reading.values.evidence import Evidence
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import records as said
from vitalicia.saying.wording import Message, Words

_VALUES_SHOWN = 12
# With three decimals, 1.000 may be a thousand, so it is compared as it is written.
_NUMBER = re.compile(r"[-+]?(?:0[.,][0-9]{3}|[0-9]{1,15}(?:[.,](?![0-9]{3}$)[0-9]{1,12})?)")


def value_key(text: str) -> str:
    """The same whatever the case, accents and spaces, and however a number or a midnight is written."""
    text = re.sub(r"(?<=[0-9])[ t]00:00:00(?:\.0+)?$", "", " ".join(text.casefold().split()))
    if _NUMBER.fullmatch(text):
        return f"{Decimal(text.replace(',', '.')).normalize():f}"
    return "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))


def is_wanted(cells: pl.DataFrame, selection: Sequence[Condition], evidence: Evidence) -> pl.Series:
    """For each row of `RowBatch.read`. One that could not be split is wanted, so that it is reported as bad."""
    [wanted] = meeting(cells, [("where", selection)], evidence)
    if "flaw" in cells.columns:
        wanted |= cells["flaw"].is_not_null()
    evidence.counts["rows", "left out"] += cells.height - int(wanted.sum())
    return wanted


def meeting(
    cells: pl.DataFrame, tests: Sequence[tuple[str, Sequence[Condition]]], evidence: Evidence
) -> Iterator[pl.Series]:
    """For each setting's conditions, under its name: which rows meet them all."""
    columns: dict[int, tuple[pl.Series, pl.Series]] = {}  # several tests may be of one column
    for setting, selection in tests:
        wanted = pl.repeat(True, cells.height, eager=True)
        for condition in selection:
            if condition.index not in columns:
                distinct, positions = distinct_cells(as_text(cells[str(condition.index)]).fill_null(""))
                columns[condition.index] = pl.Series(list(map(value_key, distinct)), dtype=pl.String), positions
                for text in distinct.head(_VALUES_SHOWN + 1):
                    evidence.counts[f"values of {condition.name}", text.strip()[:60]] += 1
            (keys, positions), chosen = columns[condition.index], list(map(value_key, condition.values))
            is_chosen = keys.is_in(chosen)
            present = set(keys.filter(is_chosen))
            for value, key in zip(condition.values, chosen, strict=True):
                evidence.counts[f"{setting} {condition.name}", value] += key in present
            wanted &= is_chosen.gather(positions)
        yield wanted.alias(setting)


def rows_left_out(evidence: Evidence) -> int:
    return evidence.counts["rows", "left out"]


def selection_notices(name: Words, selection: Sequence[Condition], evidence: Evidence, rows: int) -> list[Message]:
    if not (left_out := rows_left_out(evidence)):
        return []
    on = ", ".join(condition.name for condition in selection)
    return [said.LEFT_OUT(place=name, left_out=left_out, rows=rows + left_out, columns=on)]


def absent_values(name: Words, selection: Sequence[Condition], evidence: Evidence) -> list[Message]:
    """A misspelt value among several would leave its rows out."""
    return [
        Doubt(said.ABSENT_VALUE(place=name, value=value, column=condition.name))
        for condition in selection
        for value in condition.values
        if not evidence.counts[f"where {condition.name}", value]
    ]


def nothing_wanted(name: Words, selection: Sequence[Condition], evidence: Evidence) -> InputError:
    for condition in selection:
        if not any(evidence.on(f"where {condition.name}").values()):
            held = list(evidence.on(f"values of {condition.name}"))
            message = f"{name}: `where` leaves no row, since none has {_listed(condition.values)} in {condition.name}."
            more = " and more" if len(held) > _VALUES_SHOWN else ""
            hint = f"{suggestion(condition.values[0], held)} It holds {_listed(held[:_VALUES_SHOWN])}{more}."
            return InputError(message + hint, redacted=f"{name}: `where` leaves no row, by {condition.name}.")
    return InputError(f"{name}: `where` leaves no row, since none meets all its conditions at once. Remove one.")


def _listed(values: Iterable[str]) -> str:
    return ", ".join(f"'{value}'" for value in values)
