"""What the yardsticks start from, already in memory, and how they hand in their answer.

Each is run as: python YARDSTICK.py BOOK.csv ROWS CURVE.csv ANSWER.npy
"""

import sys
import time
from collections.abc import Callable
from datetime import date

import numpy as np
import polars as pl

import vitalicia as vt
from vitalicia.core.numerics.dates import age_on

BOOK, ROWS, CURVE, ANSWER = sys.argv[1:]
FIRST_YEAR, LAST_YEAR, AGES = 1900, 2000, 122

# The 23 standard scenarios: the factor on q for men and women, and the years it lasts.
FACTORS = np.array([(1 - n / 100,) * 2 for n in range(21)] + [(1.172172, 1.182550)] * 2)
YEARS = np.array([np.inf] * 22 + [1.0])


def book() -> pl.DataFrame:
    return pl.read_csv(BOOK, n_rows=int(ROWS), try_parse_dates=True)


def discount(times: np.ndarray) -> np.ndarray:
    return vt.Curve.from_spots(*pl.read_csv(CURVE, comment_prefix="#")).discount(times)


def lives(policies: pl.DataFrame, whose: str = "", basis: str = "exact") -> tuple[np.ndarray, np.ndarray]:
    """Each life's row of `rates`, and its age."""
    born, female = policies[f"{whose}birth_date"], (policies[f"{whose}sex"] == "F").to_numpy()
    generation = 2 * (born.dt.year().to_numpy() - FIRST_YEAR) + female
    return generation, age_on(born.to_numpy(), date(2020, 12, 31), basis)


def rates() -> np.ndarray:
    """q by scenario, generation and age."""
    table, q = vt.table("PER2020_IND_2"), np.ones((len(FACTORS), 2 * (LAST_YEAR - FIRST_YEAR), AGES))
    for row in range(q.shape[1]):
        base = table.of("MF"[row % 2]).generation(FIRST_YEAR + row // 2)[:-1]
        q[:, row, : len(base)] = np.minimum(1, base * FACTORS[:, row % 2, np.newaxis])
    return q


def survivors() -> np.ndarray:
    """l by scenario, generation and age. It runs on in zeros, so that no look-up needs a test."""
    alive = np.cumprod(1 - rates(), axis=2)
    return np.concatenate([np.ones((*alive.shape[:2], 1)), alive, np.zeros_like(alive)], axis=2)


def hand_in(valuation: Callable[[], np.ndarray]) -> None:
    """Prints the time taken, and saves Σ PV and Σ t · PV by policy and scenario."""
    start = time.perf_counter()
    values = valuation()
    print(time.perf_counter() - start)
    np.save(ANSWER, values)
