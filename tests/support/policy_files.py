"""Reads policy files that a test writes."""

from datetime import date
from functools import cache
from pathlib import Path
from tempfile import mkdtemp

import polars as pl
import pytest

from vitalicia.core.basis.assumptions import MortalityBasis
from vitalicia.core.contracts.policies import Wanted
from vitalicia.errors import InputError
from vitalicia.reading.mortality.bundled import bundled_table
from vitalicia.reading.policies.kind import PolicyRecords, policy_files
from vitalicia.reading.records.read import read_records
from vitalicia.settings.portfolio import PortfolioSettings

ON = date(2020, 12, 31)
HEADER = "policy_id,birth_date,sex,amount"
CLEAN = [
    ("0001", date(1948, 3, 25), "M", 12500.5),
    ("0002", date(1952, 2, 29), "F", 4156.45),
    ("0003", date(1939, 11, 2), "M", 980.0),
    ("0004", date(1961, 7, 14), "F", 1200.0),
]
CLEAN_TEXT = "".join(f"{','.join(map(str, row))}\n" for row in [HEADER.split(","), *CLEAN])
LENIENT = {"on_bad_rows": "set_aside", "tolerance": 1.0}


@cache
def basis(age_basis="exact"):
    tables = {name: bundled_table(name) for name in ("PER2020_IND_2", "PASEM2010", "GR95")}
    by_product = {"annuity": "PER2020_IND_2", "pure_endowment": "PER2020_IND_2", "term": "PASEM2010"}
    return MortalityBasis(tables, by_product | {"whole_life": "PASEM2010"}, age_basis)


def read(folder, content, *, age_basis="exact", mapper=map, wanted=(), **settings):
    """`content` is a path, a frame, or the text or bytes of a file."""
    if isinstance(content, str | bytes):
        path = folder / "policies.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        content = path
    frame = content if isinstance(content, pl.DataFrame) else None
    portfolio = PortfolioSettings(path=content if frame is None else None, **settings)
    kind = PolicyRecords.of(portfolio, ON, basis(age_basis), Wanted().also(*wanted))
    given = policy_files(portfolio) if frame is None else frame
    return read_records(given, kind, portfolio, Path(mkdtemp(dir=folder)), mapper=mapper)


def policies(reading):
    return pl.concat(pl.read_ipc(part) for part in reading.parts)


def refusal(folder, content, **settings):
    with pytest.raises(InputError) as caught:
        read(folder, content, **settings)
    return caught.value
