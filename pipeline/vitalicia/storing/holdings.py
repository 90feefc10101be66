"""Saves bonds as a file that [assets] reads."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

import polars as pl

from vitalicia.core.assets.bonds import Bond
from vitalicia.errors import InputError
from vitalicia.storing.layout import written_whole

_FORMULA_STARTS = ("=", "+", "-", "@")


def save_holdings(bonds: Sequence[Bond], path: Path) -> None:
    if path.suffix.lower() != ".csv":
        raise InputError(f"Holdings are saved as CSV, so {path} needs a name that ends in .csv.")
    columns: dict[str, list[Any]] = {
        "bond_id": [_as_text(bond.bond_id) for bond in bonds],
        "maturity_years": [None if isinstance(bond.maturity, date) else float(bond.maturity) for bond in bonds],
        "maturity_date": [bond.maturity if isinstance(bond.maturity, date) else None for bond in bonds],
        **{name: [getattr(bond, name) for bond in bonds] for name in ("coupon_rate", "frequency", "redemption")},
        "price": [bond.price for bond in bonds],
        "nominal": [_unmistakable(bond.nominal) for bond in bonds],
    }
    frame = pl.DataFrame({name: cells for name, cells in columns.items() if any(cell is not None for cell in cells)})
    try:
        with written_whole(path) as draft, draft.open("wb") as file:
            frame.write_csv(file, include_bom=not all(bond.bond_id.isascii() for bond in bonds))  # for Excel
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place, or close the file.") from None


def _as_text(bond_id: str) -> str:
    """A spreadsheet takes no formula that follows a space, and the reader trims the space off."""
    return f" {bond_id}" if bond_id.startswith(_FORMULA_STARTS) else bond_id


def _unmistakable(amount: float) -> str:
    """Every digit, and never three decimals, which could be read as thousands."""
    text = repr(amount)
    return f"{text}0" if text[-4:-3] == "." and "e" not in text else text
