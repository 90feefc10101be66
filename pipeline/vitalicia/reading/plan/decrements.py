"""Tables of turnover and disability: a yearly probability for each age, and for turnover each entry age."""

import math
import re
from dataclasses import replace

import numpy as np
import polars as pl

from vitalicia.core.checks.rules import Rule
from vitalicia.core.contracts.policies import OLDEST_AGE
from vitalicia.core.plan.rules import Decrement
from vitalicia.errors import InputError, Question
from vitalicia.reading.mortality.central import as_probabilities, rates_said
from vitalicia.reading.mortality.headings import understand
from vitalicia.reading.mortality.series import DIVISORS
from vitalicia.reading.tabular.table import TypedTable, read_table
from vitalicia.reading.values.cells import PERCENT_HEADER
from vitalicia.reading.values.fields import Field
from vitalicia.saying.choices import Choice
from vitalicia.settings.fields import refuse_idle
from vitalicia.settings.plan import DecrementFile

_FIELDS = (
    Field("age", "number", ("x", "attained age"), ("edad", "edad alcanzada"), required=True),
    Field(
        "entry_age",
        "number",
        ("age at entry",),
        ("edad de entrada", "edad de ingreso", "edad de alta"),
        hint=r"entry|entrada|ingreso",
    ),
    Field(
        "q",
        "rate",
        ("qx", "rate", "probability"),
        ("tasa", "tanto", "probabilidad"),
        vague=("ix", "wx", "turnover", "disability", "rotación", "invalidez", "mx", "central rate", "tasa central"),
        required=True,
    ),
)
_UNIT_IN_TITLE = re.compile(r"(?i)‰|\(%\)|\b[ei]n %|\bp[eo]r.?(mil|mille|thousand|1[.,]?000|cent|ciento)\b|porcentaje")


def read_decrement(file: DecrementFile, retirement_age: float, *, by_entry_age: bool) -> tuple[Decrement, TypedTable]:
    """The rates must run without a hole up to the last age before retirement."""
    assert file.path is not None
    # A unit in the run file applies to the figures as they are written.
    fields = [replace(field, kind="number") for field in _FIELDS] if file.unit else _FIELDS
    table = read_table(file.path, fields, file)
    has_entry_ages, divisor = "entry_age" in table.frame.columns, _divisor(file, table)
    if has_entry_ages and not by_entry_age:
        raise InputError(f"{table.name}: only turnover may depend on the entry age. Give one rate for each age.")
    if of_women := [header for header in table.columns.unexplained if re.fullmatch(r"(?i)[qiw]_?y", header)]:
        raise Question(
            f"{table.name}: '{of_women[0]}' seems to hold women's rates, but one rate serves both sexes. Give a "
            "blended one.",
            [Choice("If the other column is for both", {"ignore": [*file.ignore, of_women[0]]})],
        )
    if (over := table.frame.filter(pl.col("q") > divisor)).height and (ways := _larger_units(file, table, divisor)):
        raise Question(f"{table.name}, line {over['line'][0]}: {over['q'][0]:g} is not a probability.", ways)
    age, entry_age = pl.col("age"), pl.col("entry_age") if has_entry_ages else pl.col("line") * 0
    not_an_age = f"must be a whole age from 0 to {OLDEST_AGE}"
    table.refuse_bad_rows(
        [
            Rule("age", ~age.is_between(0, OLDEST_AGE) | (age % 1 != 0), not_an_age),
            Rule("entry_age", entry_age.is_null() | (entry_age < 0) | (entry_age % 1 != 0), not_an_age),
            Rule("entry_age", entry_age > age, "is above the age"),
            Rule(
                "age",
                ~pl.struct(age, entry_age).is_first_distinct(),
                "is repeated; give one rate for each age, or choose rows with `where`",
            ),
            Rule("q", pl.col("q") < 0, "is negative"),
            Rule("q", pl.col("q") > divisor, "is not a probability"),
        ]
    )

    rates = table.frame.select(age.cast(pl.Int64), entry_age.cast(pl.Int64).alias("entry_age"), pl.col("q") / divisor)
    kind, warnings = rates_said(table.name, table.columns.header_of("q"), [table.titles], [], file.rates)
    rows = rates.sort("entry_age", "age").group_by("entry_age", maintain_order=True).agg("age", "q").rows()
    for entered, ages, _ in rows:
        if missing := sorted(set(range(ages[0], max(math.ceil(retirement_age), ages[-1]))) - set(ages)):
            which = f"age {missing[0]}" + (f" and {len(missing) - 1} more" if missing[1:] else "")
            raise InputError(
                f"{table.name} has no rate at {which}{f', for entry age {entered}' if has_entry_ages else ''}. "
                f"Give every age up to retirement at {retirement_age:g}, with q = 0 where nobody leaves."
            )
    entry_ages, ages, q = zip(*rows, strict=True)
    probabilities = tuple(tuple(as_probabilities(np.array(each), kind).tolist()) for each in q)
    table = replace(table, description=table.description | {"rates": kind}, warnings=[*table.warnings, *warnings])
    return Decrement(entry_ages, tuple(each[0] for each in ages), probabilities), table


def _larger_units(file: DecrementFile, table: TypedTable, divisor: int) -> list[Choice]:
    """Each unit under which every rate would be a probability, unless one is given."""
    is_bare = not (file.unit or divisor > 1 or table.written("q").str.contains("%", literal=True).any())
    is_bare &= not PERCENT_HEADER.search(table.columns.header_of("q"))
    fitting = [unit for unit, per in DIVISORS.items() if is_bare and per > 1 and (table.frame["q"] <= per).all()]
    return [Choice(f"If they are per {DIVISORS[unit]:,}", {"unit": unit}) for unit in reversed(fitting)]


def _divisor(file: DecrementFile, table: TypedTable) -> int:
    """What the rates, as they were read, are still to be divided by."""
    header = table.columns.by_field["q"]
    stated = 100 if PERCENT_HEADER.search(header) else understand(header, {}).divisor
    if table.written("q").str.contains("%", literal=True).any():
        refuse_idle(file, "unit", because=f"the rates of {table.name} have their own % signs")
        return 1
    if file.unit:
        # Excel shows 0.05 as 5%, and such a column is often headed %.
        if stated not in (None, DIVISORS[file.unit]) and (stated, file.unit) != (100, "per_unit"):
            raise InputError(f"{table.name}: the header '{header}' gives another unit. Remove unit, or correct it.")
        return DIVISORS[file.unit]
    if stated is None and _UNIT_IN_TITLE.search(table.titles):
        ways = [
            Choice(f"If they are per {per:,}", {"unit": unit})
            for unit, per in reversed(DIVISORS.items())
            if (table.frame["q"] <= per).all()
        ]
        raise Question(f"{table.name}: its title speaks of a unit that the rates do not show.", ways)
    return 1 if stated is None or PERCENT_HEADER.search(header) else stated
