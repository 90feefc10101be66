"""`immunise` as a whole process: 2,000 synthetic bonds against 100 years of monthly payments."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

from timing import VITALICIA, Timing, timed
from vitalicia.core.assets.bonds import PAR, Bond, Schedule

BONDS, MONTHS, RATE = 2000, 1200, 0.03
STRATEGIES = {
    "cash flow": ("--strategy", "cashflow"),
    "cash flow, reinvested": ("--strategy", "cashflow", "--reinvest", 0.01),
    "duration": ("--strategy", "duration"),
    "horizon": ("--strategy", "horizon", "--horizon", 30),
}


def write_files(folder: Path) -> tuple[Path, Path]:
    """A bond matures in every month. Coupons are yearly, half-yearly, quarterly, monthly or none."""
    random, months = np.random.default_rng(1997), np.arange(1, MONTHS + 1)
    terms = pl.DataFrame(
        {
            "bond_id": [f"B{number:04}" for number in range(BONDS)],
            "maturity_years": np.append(months, random.choice(months, BONDS - MONTHS)) / 12,
            "coupon_rate": random.integers(0, 25, BONDS) / 400,
            "frequency": random.choice([1, 2, 4, 12], BONDS),
        }
    )
    schedule = Schedule.of([Bond(name, years, coupon, frequency=n) for name, years, coupon, n in terms.rows()], None)
    yields = RATE + random.normal(0, 0.002, BONDS)
    prices = PAR * schedule.by_bond(schedule.amounts * (1 + yields[schedule.payer]) ** -schedule.times)
    terms.with_columns(price=prices.round(4)).write_csv(folder / "bonds.csv")
    amounts = (1e7 * np.exp(-((months / 400) ** 2))).round(2)
    pl.DataFrame({"time": months / 12, "amount": amounts}).write_csv(folder / "payments.csv")
    return folder / "bonds.csv", folder / "payments.csv"


def measure(repeats: int) -> dict[str, Timing]:
    with TemporaryDirectory() as folder:
        bonds, payments = write_files(Path(folder))
        command = (*VITALICIA, "immunise", "--bonds", bonds, "--liabilities", payments, "--rate", RATE)
        return {name: timed([*command, *flags, "--format", "json"], repeats) for name, flags in STRATEGIES.items()}
