"""Times a plan of synthetic members with exact dates, under the standard scenarios, as a whole process."""

from pathlib import Path

import numpy as np
import polars as pl

from books import WORK
from timing import Timing
from valuing import timed_run

SAMPLE = Path(__file__).parents[1] / "sample_data"
_RUN = f"""valuation_date = 2020-12-31
[curve]
path = '{SAMPLE / "euro_2020-12-31.csv"}'
[plan]
retirement_age = 65
accrual_rate = 0.015
salary_growth = 0.02
turnover_table = '{SAMPLE / "plan_turnover.csv"}'
disability_table = '{SAMPLE / "plan_disability.csv"}'
"""
CASES = {
    "a yearly retirement pension": "",
    "monthly, with every benefit": """cost_method = "entry_age"
technical_rate = 0.03
service_cap = 35
final_average_years = 5
pension_frequency = 12
pension_indexation = 0.015
deferred_indexation = 0.01
vesting_years = 2
disability_pension = { service = "prospective" }
disabled_mortality_table = "GK80"
survivor_pension = { share = 0.6, married = 0.8, age_difference = 3 }
""",
}


def write_members(path: Path, count: int) -> None:
    """All are active, which is the most work, and spread evenly over every day of a working life."""
    draw, on = np.random.default_rng(9), np.datetime64("2020-12-31")
    days_old = draw.integers(20 * 366, 65 * 365, count)
    columns = {
        "member_id": np.arange(count),
        "birth_date": on - days_old,
        "sex": draw.choice(["M", "F"], count),
        "entry_date": on - draw.integers(0, days_old - 18 * 366),
        "salary": np.round(30_000 * draw.lognormal(0, 0.3, count), 2),
    }
    pl.DataFrame(columns).write_csv(path)


def _timed_run(members: Path, rules: str, repeats: int) -> Timing:
    run_file = members.with_name("plan.toml")
    run_file.write_text(f"{_RUN}members = '{members.name}'\n{rules}", encoding="utf-8")
    return timed_run(run_file, repeats)


def measure(count: int, repeats: int) -> dict[str, Timing]:
    WORK.mkdir(exist_ok=True)
    write_members(WORK / "members.csv", count)
    return {case: _timed_run(WORK / "members.csv", rules, repeats) for case, rules in CASES.items()}
