"""Writes the sample's synthetic bond market, and holdings from it that immunise the sample's base scenario."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

import vitalicia as vt
from vitalicia.core.assets.bonds import PAR, Bond, Schedule

SAMPLE = Path(__file__).parents[1] / "sample_data"
COUPONS = (0.005, 0.015, 0.0075, 0.025, 0.01, 0.04, 0.0125)
COUPON_YEARS = (*range(1, 31), 35, 40, 45, 50)
ZERO_YEARS = (5, 10, 15, 20, 25, 30, 40, 50)
# The first ten years' payments are covered. With two bonds for all the rest, the match is one of duration only.
HORIZON = 10
HELD = (*(f"BOND-{years:02}" for years in range(1, HORIZON + 1)), "BOND-14", "BOND-35")
LOT = 1000


def market(curve: vt.Curve) -> pl.DataFrame:
    """Priced on the liabilities' curve, so that a bond's value there is its market value."""
    bonds = [Bond(f"BOND-{years:02}", years, COUPONS[years % len(COUPONS)]) for years in COUPON_YEARS]
    bonds += [Bond(f"ZERO-{years:02}", years) for years in ZERO_YEARS]
    schedule = Schedule.of(bonds, None)
    prices = np.round(PAR * schedule.by_bond(schedule.amounts * curve.discount(schedule.times)), 4)
    rows = [(bond.bond_id, bond.maturity, bond.coupon_rate, price) for bond, price in zip(bonds, prices, strict=True)]
    return pl.DataFrame(rows, ["bond_id", "maturity_years", "coupon_rate", "price"], orient="row")


def holdings(bonds: pl.DataFrame, run: vt.Run) -> pl.DataFrame:
    offered = bonds.filter(pl.col("bond_id").is_in(HELD))
    match = vt.immunise(offered, run, "horizon", horizon=HORIZON, market_value=True)
    cash = pl.DataFrame([("cash", 0, 0.0, PAR)], bonds.schema, orient="row")
    lots = match.holdings.select("bond_id", nominal=(pl.col("nominal") / LOT).ceil().cast(int) * LOT)
    return pl.concat([cash, offered]).join(lots, "bond_id", maintain_order="left")


def write(path: Path, note: str, frame: pl.DataFrame) -> None:
    path.write_text(f"# {note}\n{frame.write_csv()}", encoding="ascii", newline="\n")


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else SAMPLE
    with TemporaryDirectory() as store:
        run = vt.value(SAMPLE / "run.toml", store=store, settings={"assets": None})
        bonds = market(run.curve())
        write(folder / "bonds.csv", "A synthetic bond market at 2020-12-31. Prices are for 100 of nominal.", bonds)
        write(folder / "holdings.csv", "Synthetic holdings that immunise the base scenario.", holdings(bonds, run))
