"""A column that is read again is parsed once, with the same result."""

from dataclasses import replace
from datetime import date
from unittest import mock

import polars as pl

from vitalicia.reading.values import cells
from vitalicia.reading.values.conventions import Conventions
from vitalicia.reading.values.evidence import Evidence
from vitalicia.reading.values.fields import Field
from vitalicia.reading.values.memory import remembering
from vitalicia.settings.files import FileOptions

POINT, MONEY = Conventions.assumed(FileOptions(), date(2025, 12, 31)), Field("amount", "amount")
FRAME = pl.DataFrame({"line": [2, 3], "0": ["1.200", "3,5"]})
CASES = [
    (FRAME, "0", "Renta", MONEY, POINT),
    (FRAME, "0", "Renta", MONEY, replace(POINT, decimal=",")),
    (FRAME, "0", "Capital", MONEY, POINT),
    (FRAME, "0", "Renta", replace(MONEY, kind="number"), POINT),
    (FRAME.reverse(), "0", "Renta", MONEY, POINT),
    (FRAME.with_columns(line=9), "0", "Renta", MONEY, POINT),
]


def parsed(case):
    values, problems = cells.parse_column(*case, evidence := Evidence())
    found = values.to_list(), problems.rows(), evidence
    values.scatter(0, -1.0)  # what a caller does with its values is its own affair
    return found


def test_only_the_same_cells_under_the_same_terms_are_recalled():
    expected = list(map(parsed, CASES))
    with mock.patch.object(cells, "_parsed", wraps=cells._parsed) as parsing:
        with remembering():
            assert list(map(parsed, CASES * 2)) == expected * 2
        assert parsing.call_count == len(CASES)
        parsed(CASES[0])
        assert parsing.call_count == len(CASES) + 1
