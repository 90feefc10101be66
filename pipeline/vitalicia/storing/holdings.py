"""Holdings in a run's store, and as a file that [assets] reads."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from vitalicia.core.assets.bonds import Bond, Schedule, accrued_interest
from vitalicia.core.assets.credit import UNRATED
from vitalicia.core.assets.holdings import Assets
from vitalicia.errors import InputError
from vitalicia.storing.assumptions import stored_curve
from vitalicia.storing.layout import written_whole
from vitalicia.storing.run import StoredRun, scan_files, schema_of

_FORMULA_STARTS = ("=", "+", "-", "@")
_TERMS = [name for name in Bond.__dataclass_fields__ if name not in ("maturity", "payments")]
_OPTIONAL = ("kind", "day_count", "index_ratio", "rating", "issuer", "issuer_kind", "book_yield")


def write_holdings(run: StoredRun, assets: Assets, kept: pl.DataFrame) -> None:
    """All that `stored_assets` needs, with each holding's measures."""
    schedule, bonds, types = assets.schedule, assets.schedule.bonds, schema_of("holdings")
    years = schedule.maturities
    if assets.floats.any():
        years[assets.floats] = assets.floaters_as_fixed.schedule.maturities
    columns = {
        **{name: pl.Series([getattr(bond, name) for bond in bonds], dtype=types[name]) for name in _TERMS},
        "position": np.arange(len(bonds)),
        "maturity_years": years,
        "maturity_date": pl.Series(list(map(_maturity_date, bonds)), dtype=pl.Date),
        "credit_step": pl.Series(assets.steps).replace(UNRATED, None),
        "market_value": assets.market_values,
        "accrued_interest": assets.nominals * accrued_interest(bonds, schedule.on),
        "spread": assets.spreads,
        "duration": assets.durations(assets.curve),
        "modified_duration": assets.durations(assets.curve, modified=True),
        "spread_duration": assets.spread_durations,
    }
    run.write("holdings", pl.DataFrame(columns))
    if given := [(place, *payment) for place, bond in enumerate(bonds) for payment in bond.payments]:
        run.write("holding_flows", pl.DataFrame(given, schema_of("holding_flows"), orient="row"))
    if kept.width:
        run.write("holding_labels", kept.with_row_index("position"), extra=tuple(kept.columns))


def stored_assets(run: StoredRun) -> Assets | None:
    """As the run held them, priced on its basic curve. An earlier version stored each maturity in years alone."""
    given = defaultdict[int, list[tuple[date, float]]](list)
    for place, day, share in run.table("holding_flows").iter_rows():
        given[place].append((day, share))
    rows, usual = run.table("holdings"), Bond("", 1.0)
    # Column by column, since a night's comparison waits for this. What an earlier version lacks takes its default.
    columns = {
        name: (rows[name] if (default := getattr(usual, name)) is None else rows[name].fill_null(default)).to_list()
        for name in _TERMS
    }
    columns["maturity"] = [day or years for day, years in rows.select("maturity_date", "maturity_years").rows()]
    columns["payments"] = [tuple(given.get(place, ())) for place in range(rows.height)]
    bonds = list(map(Bond, *(columns[name] for name in Bond.__dataclass_fields__)))
    if not bonds:
        return None
    spreads = None if rows["kind"].has_nulls() else rows["spread"].to_numpy(writable=True)
    return Assets.priced_on(Schedule.of(bonds, run.valuation_date), stored_curve(run, "basic"), spreads)


def stored_labels(run: StoredRun) -> pl.DataFrame:
    """The holdings' kept columns, in their order."""
    files = run.files("holding_labels")
    return scan_files(files).drop("run_id", "position").collect() if files else pl.DataFrame()


def save_holdings(
    bonds: Sequence[Bond], path: Path, kept: pl.DataFrame | None = None, with_units: bool = False
) -> Path | None:
    """`kept` has a row for each. Given payments go to a second file, for the key `flows`, whose path is returned.

    `with_units`, it reads the same whatever the run file's `prices` and `unit` say.
    """
    if path.suffix.lower() != ".csv":
        raise InputError(f"Holdings are saved as CSV, so {path} needs a name that ends in .csv.")
    usual = [Bond("", bond.maturity) for bond in bonds]
    columns: dict[str, list[Any]] = {
        "bond_id": [bond.bond_id for bond in bonds],
        "maturity_years": [None if isinstance(bond.maturity, date) else float(bond.maturity) for bond in bonds],
        "maturity_date": list(map(_maturity_date, bonds)),
        **{name: [getattr(bond, name) for bond in bonds] for name in ("coupon_rate", "frequency", "redemption")},
        "dirty_price" if with_units else "price": [bond.price / bond.index_ratio for bond in bonds],
        "nominal": [_unmistakable(bond.nominal) for bond in bonds],
    }
    for name in _OPTIONAL:
        if (cells := [getattr(bond, name) for bond in bonds]) != [getattr(bond, name) for bond in usual]:
            columns[name] = cells
    for name in columns.keys() & {"coupon_rate", "book_yield"} if with_units else ():
        columns[name] = [None if rate is None else f"{100 * rate:.13f}%" for rate in columns[name]]
    columns = {name: cells for name, cells in columns.items() if any(cell is not None for cell in cells)}
    columns |= {each.name: each.to_list() for each in ([] if kept is None else kept) if each.name not in columns}
    _save(columns, path)

    flows = defaultdict[tuple[str, date], float](float)
    for bond in bonds:
        for day, share in bond.payments:
            flows[bond.bond_id, day] += share * bond.nominal
    if not flows:
        return None
    ids, days = map(list, zip(*flows, strict=True))
    beside = path.with_stem(f"{path.stem}_flows")
    _save({"bond_id": ids, "date": days, "amount": list(map(_unmistakable, flows.values()))}, beside)
    return beside


def _save(columns: dict[str, list[Any]], path: Path) -> None:
    texts = {
        name: [_as_text(cell) if isinstance(cell, str) else cell for cell in cells]
        for name, cells in columns.items()
        if name not in ("nominal", "amount")
    }
    content = pl.DataFrame(columns | texts, strict=False).write_csv()
    try:
        with written_whole(path) as draft:
            draft.write_bytes(content.encode("utf-8" if content.isascii() else "utf-8-sig"))  # for Excel
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place, or close the file.") from None


def _maturity_date(bond: Bond) -> date | None:
    return bond.maturity if isinstance(bond.maturity, date) else None


def _as_text(text: str) -> str:
    """A spreadsheet takes no formula that follows a space, and the reader trims the space off."""
    return f" {text}" if text.startswith(_FORMULA_STARTS) else text


def _unmistakable(amount: float) -> str:
    """Every digit, and never three decimals, which could be read as thousands."""
    text = repr(float(amount))
    return f"{text}0" if text[-4:-3] == "." and "e" not in text else text
