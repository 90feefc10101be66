"""What 10,000 synthetic holdings add to a run, and what the whole solvency position adds to that."""

import shutil
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl

from books import VALUATION_DATE, WORK
from timing import VITALICIA, Timing, in_turns, timed
from valuing import run_file

HOLDINGS = 10_000
_MARKETS = """[[scenario]]
name = "flatter"
rate_shift = [{ years = 10, shift = 0.005 }, { years = 30, shift = -0.005 }]
[[scenario]]
name = "low"
curve = 0.01
[[scenario]]
name = "crash"
spread_shift = 0.01
equity_shift = -0.3
"""


def write_holdings(path: Path, count: int) -> Path:
    """Bonds of up to 40 years from 500 issuers, and a twentieth in shares and property."""
    random, today = np.random.default_rng(2015), date.fromisoformat(str(VALUATION_DATE))
    days, is_bond = random.integers(90, 14_600, count), pl.col("kind") == "bond"
    rows = pl.DataFrame(
        {
            "bond_id": [f"H{number:05}" for number in range(count)],
            "kind": random.choice(["bond", "equity", "fund", "property"], count, p=[0.95, 0.02, 0.02, 0.01]),
            "issuer": [f"Issuer {number}" for number in random.integers(0, 500, count)],
            "issuer_kind": random.choice(["corporate", "covered", "government", "other_government"], count),
            "rating": random.choice(["AAA", "AA", "A", "BBB", "BB", "NR"], count),
            "nominal": random.integers(1, 100, count) * 1000,
            "coupon_rate": random.integers(0, 9, count) / 400,
            "frequency": random.choice([1, 2], count),
            "maturity_date": [today + timedelta(int(each)) for each in days],
            "clean_price": (100 + random.normal(0, 0.3, count) * days / 365).clip(50).round(2),
        }
    )
    terms = ("nominal", "coupon_rate", "frequency", "maturity_date", "clean_price")
    rows.with_columns(pl.when(is_bond).then(pl.col(*terms)), market_value=pl.when(~is_bond).then("nominal")).write_csv(
        path
    )
    return path


def with_and_without(book: Path, repeats: int, count: int = HOLDINGS) -> list[Timing]:
    """Each is the second of two nights, so that it has a run to be compared with."""
    assets, store = f"[assets]\npath = '{write_holdings(WORK / 'holdings.csv', count)}'\n", WORK / "nights"
    next_day = date.fromisoformat(str(VALUATION_DATE)) + timedelta(1)

    def second_night(table: str) -> Timing:
        shutil.rmtree(store, ignore_errors=True)
        command = [*VITALICIA, "run", run_file(book, more=assets + table), "--direct", "--store", store]
        timed(command)
        return timed([*command, "--date", next_day])

    return in_turns([lambda: second_night("[solvency.company]"), lambda: second_night("[solvency]")], repeats)


def with_many_and_ten(book: Path, repeats: int, count: int = HOLDINGS) -> list[Timing]:
    """A run with that many holdings, and one with ten, each under the standard scenarios and three of the market."""

    def holding(many: int) -> Timing:
        assets = f"[assets]\npath = '{write_holdings(WORK / 'holdings.csv', many)}'\n{_MARKETS}"
        shutil.rmtree(store := WORK / "nights", ignore_errors=True)
        return timed([*VITALICIA, "run", run_file(book, more=assets), "--direct", "--store", store])

    return in_turns([lambda: holding(count), lambda: holding(10)], repeats)
