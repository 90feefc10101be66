"""Term cover like that of lifelib's BasicTerm, but sold over the years to people born on any day."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

import vitalicia as vt
from books import VALUATION_DATE, WORK, written
from timing import Timing, timed
from valuing import check_policies_add_up, run_file, timed_run

_SELECT_YEARS = 5
_BASIS = """[mortality.products.term]
path = "select.csv"
select = true
sex = "unisex"
[expenses]
per_policy = 60
inflation = 0.01
frequency = 12
[lapse]
rates = [0.10, 0.08, 0.06, 0.04, 0.02]
"""


def term_cover(size: int, draw: np.random.Generator) -> pl.DataFrame:
    """Sold at ages 20 to 59, for 10, 15 or 20 years, in the last ten."""
    entry = pl.Series(VALUATION_DATE - draw.integers(1, 3640, size))
    end = entry.dt.offset_by(pl.Series(draw.choice(["10y", "15y", "20y"], size)))
    amount = draw.integers(10, 1001, size) * 1000.0
    return pl.DataFrame(
        {
            "policy_id": "T" + pl.int_range(size, eager=True).cast(pl.String).str.zfill(8),
            "product": "term",
            "birth_date": entry.to_numpy() - draw.integers(20 * 366, 60 * 365, size),
            "sex": pl.Series(["M", "F"]).gather(draw.integers(0, 2, size)),
            "amount": amount,
            "entry_date": entry,
            "end_date": end,
            "premium": (amount * draw.uniform(0.001, 0.004, size)).round(2),
            "premium_frequency": 12,
            "next_premium_date": entry,
            "premium_end_date": end,
        }
    )


def ours(size: int) -> Timing:
    table = vt.table("PASEM2020_GENERAL_2")
    rows = [
        (age, duration, min(1.0, q if (q := table.q(age, "M", 1970)) == 1 else q / 1.1 ** (_SELECT_YEARS - duration)))
        for age in table.of("M").ages[18:]
        for duration in range(_SELECT_YEARS + 1)
    ]
    pl.DataFrame(rows, ["age", "duration", "q"], orient="row").write_csv(WORK / "select.csv")
    timing = timed_run(run_file(written(term_cover, size), frequency=None, more=_BASIS), 1)
    check_policies_add_up()
    return timing


def lifelibs(size: int) -> Timing:
    """Timed on a tenth, and scaled: the whole would not fit in memory."""
    timing = timed([sys.executable, Path(__file__).parent / "yardsticks" / "lifelib_basic_term.py", size // 10])
    return replace(timing, seconds=10 * float(timing.output))
