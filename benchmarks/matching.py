"""`immunise` and `rebalance` as whole processes, among 2,000 synthetic bonds that run for up to 100 years."""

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
LIMITS = {"rebalanced": (), "rebalanced within limits": ("--max-share", 0.01, "--key-rate-gap", 2000)}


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


def run_holding(bonds: Path, folder: Path) -> Path:
    """The store of a run of the sample's annuitants, paid monthly, that holds every one of those bonds."""
    timed([*VITALICIA, "init", folder])
    pl.read_csv(bonds).with_columns(nominal=1.5e7 / pl.col("price")).write_csv(folder / "holdings.csv")
    settings = (folder / "run.toml").read_text(encoding="utf-8").replace('timing = "advance"', "frequency = 12", 1)
    curve = settings[settings.index("[curve]") : settings.index("[assets]")]
    (folder / "run.toml").write_text(settings.replace(curve, f"[curve]\nflat_rate = {RATE}\n"), encoding="utf-8")
    timed([*VITALICIA, "run", folder / "run.toml", "--direct"])
    return folder / "results"


def measure(repeats: int) -> dict[str, Timing]:
    with TemporaryDirectory() as folder:
        bonds, payments = write_files(Path(folder))
        immunise = ("immunise", "--liabilities", payments, "--rate", RATE)
        rebalance = ("rebalance", "--store", run_holding(bonds, Path(folder) / "run"), "--scenario", "longevity_20")
        commands = {name: (*immunise, *flags) for name, flags in STRATEGIES.items()}
        commands |= {name: (*rebalance, *flags) for name, flags in LIMITS.items()}
        common = ("--bonds", bonds, "--format", "json")
        return {name: timed([*VITALICIA, *command, *common], repeats) for name, command in commands.items()}
