"""Published figures beside ours. The tests hold each to its tolerance, and docs/validation.md prints them."""

import math
import re
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

import vitalicia as vt
from support.shared import ROOT

PAGE = ROOT / "docs" / "validation.md"

# Castaño Pantoja's table 13: the duration with q down by 1, 2, … 20%.
# fmt: off
LONGEVITY_DURATIONS = (
    10.4853, 10.5172, 10.5494, 10.5820, 10.6150, 10.6484, 10.6822, 10.7164, 10.7510, 10.7860,
    10.8214, 10.8573, 10.8936, 10.9303, 10.9676, 11.0053, 11.0435, 11.0822, 11.1214, 11.1612,
)
# fmt: on

# De la Peña: age, contract, its value at each of RATES, and its duration at 3.5%.
RATES = (0.0325, 0.035, 0.0375)
CLASSIC = {
    "Life annuity": (65, vt.Annuity(10_000, timing="advance"), (145_955.27, 142_453.82, 139_099.50), 9.9582),
    "Temporary annuity": (
        65,
        vt.Annuity(10_000, timing="advance", term_years=10),
        (81_048.24, 80_253.71, 79_472.60),
        4.0638,
    ),
    "Pure endowment": (40, vt.PureEndowment(10_000, term_years=5), (8_430.77, 8_329.43, 8_229.56), 5.0),
    "Whole life": (35, vt.WholeLife(60_000), (15_441.65, 14_082.67, 12_866.39), 37.7675),
    "Term": (35, vt.Term(60_000, term_years=30), (4_605.41, 4_408.90, 4_222.94), 17.9470),
    "Endowment": (35, vt.Endowment(60_000, term_years=30), (24_333.11, 22_756.01, 21_289.07), 27.6648),
}
PRINTED_DURATIONS = {"Whole life": 38.27, "Term": 18.45, "Endowment": 27.76}
SULT = vt.makeham(0.00022, 2.7e-6, 1.124)


@dataclass(frozen=True)
class Figure:
    label: str
    published: float
    computed: float
    decimals: int
    allowed: float | None = None  # None: it must round to the published figure

    @property
    def agrees(self):
        return abs(self.computed - self.published) <= (self.allowed or 0.5 * 10**-self.decimals)

    def row(self):
        allowed = "rounding" if self.allowed is None else f"{self.allowed:,g}"
        shown = self.decimals + (self.allowed is not None and self.allowed <= 1 and not self.decimals)
        return f"| {self.label} | {self.published:,.{self.decimals}f} | {self.computed:,.{shown}f} | {allowed} |"


def man_on_gr95(age):
    return vt.Life(age=age, sex="M", table=vt.table("GR95"))


def thesis_table():
    table = vt.table("PER2020_IND_2")
    for sex, year, q, alive in (("F", 1990, 1.4331, 97_459), ("M", 1990, 2.8724, 96_209), ("F", 2020, 0.9248, 98_668)):
        who = f"{'women' if sex == 'F' else 'men'} born in {year}"
        newborn = vt.Life(age=0, sex=sex, birth_year=year, table=table)
        yield Figure(f"q at 60, per mille, {who}", q, 1000 * table.q(60, sex, year), 4, 0.002)
        yield Figure(f"Alive at 60 of 100,000 {who}", alive, 100_000 * newborn.survival(60), 0, 1)
    man = vt.Life(age=72, sex="M", birth_year=1948, table=table)
    for fall, alive in ((0, 199), (1, 200), (20, 233)):
        computed = 436 * man.stressed(1 - fall / 100).survival(19)
        yield Figure(f"Alive at 91 of 436 men aged 72, q down {fall}%", alive, computed, 0, 0.5)


def thesis_portfolio():
    with TemporaryDirectory() as store:
        run = vt.value(ROOT / "sample_data" / "run.toml", store=store)
        results = run.results.rows_by_key("scenario", named=True, unique=True)
        survivors = dict(run.cashflows.filter(scenario="base").select("year", "survivors").rows())
    for year, alive in enumerate((4_992, 4_890, 4_780, 4_663, 4_538), start=1):
        yield Figure(f"Survivors at the end of year {year}", alive, survivors[year], 0, 1)
    yield Figure("Value", 369_365_953, results["base"]["pv"], 0, 36_936)
    yield Figure("Duration", 10.4537, results["base"]["duration"], 4, 0.001)
    for fall, duration in enumerate(LONGEVITY_DURATIONS, start=1):
        yield Figure(f"Duration, q down {fall}%", duration, results[f"longevity_{fall:02}"]["duration"], 4, 0.005)
    yield Figure("Value, `covid_2020`", 346_737_097, results["covid_2020"]["pv"], 0, 69_347)
    yield Figure("Duration, `covid_2020`", 9.9566, results["covid_2020"]["duration"], 4, 0.005)


def classic_values():
    for name, (age, contract, values, _) in CLASSIC.items():
        for rate, value in zip(RATES, values, strict=True):
            yield Figure(f"{name} at {rate:.2%}", value, contract.pv(man_on_gr95(age), rate), 2)


def classic_durations():
    for name, (age, contract, _, duration) in CLASSIC.items():
        life, curve = man_on_gr95(age), vt.Curve.flat(0.035)
        if name not in PRINTED_DURATIONS:
            yield Figure(name, duration, contract.cashflows(life).duration(curve), 4)
        else:
            payments = contract.payments(life, curve)
            late = payments.select((pl.col("time").ceil() * pl.col("pv")).sum() / pl.col("pv").sum()).item()
            yield Figure(f"{name}, deaths weighted with k + 1", PRINTED_DURATIONS[name], late, 2)


def standard_ultimate():
    life, cover = vt.Life(age=65, table=SULT), vt.WholeLife(death_timing="year_end")
    due, insurance = vt.Annuity(timing="advance"), cover.pv(life, 0.05)
    yield Figure("Annuity in advance", 13.5498, due.pv(life, 0.05), 4)
    yield Figure("Whole-life cover", 0.35477, insurance, 5)
    yield Figure("Its second moment", 0.15420, cover.variance(life, 0.05) + insurance**2, 5)
    yield Figure("Discount factor, 10 years", 0.55305, life.discount_factor(10, 0.05), 5)
    yield Figure("Joint-life annuity in advance, both 65", 11.6831, due.pv(vt.JointLife(life, replace(life)), 0.05), 4)


def select_makeham_rate(age, duration):
    """Dickson, Hardy and Waters: μ([x] + s) = 0.9^(2 − s) · μ(x + s) for two years, integrated over one."""
    if age == 130 or duration >= 2:
        return SULT.q(age, "M", 1950)
    a, b, c, g = 0.00022, 2.7e-6, 1.124, 1 / 0.9
    return -math.expm1(
        -(g ** (duration - 2)) * (a * (g - 1) / math.log(g) + b * c**age * (g * c - 1) / math.log(g * c))
    )


def standard_select():
    rows = [(age, duration, select_makeham_rate(age, duration)) for age in range(20, 131) for duration in range(3)]
    with TemporaryDirectory() as folder:
        pl.DataFrame(rows, ["age", "duration", "q"], orient="row").write_csv(path := Path(folder) / "select.csv")
        table = vt.table(path, select=True, sex="unisex")
    at = {age: vt.Life(age=age, entry_age=age, sex="M", table=table) for age in (40, 50, 60)}
    endowment = vt.Endowment(500_000, term_years=20, death_timing="year_end")
    yield Figure("Annuity in advance on [40]", 18.45956, vt.Annuity(timing="advance").pv(at[40], 0.05), 5)
    yield Figure("Whole-life cover on [60]", 0.28984, vt.WholeLife(death_timing="year_end").pv(at[60], 0.05), 5)
    premium = endowment.net_premium(at[50], 0.05, years=20)
    yield Figure("Yearly premium of a 20-year endowment of 500,000 on [50]", 15_114.33, premium, 2)


@cache
def figures(group):
    return tuple(group())


def _comparison(group):
    head = ["| Figure | Published | Vitalicia | Allowed |", "|---|--:|--:|--:|"]
    return head + [figure.row() for figure in figures(group)]


def _true_durations():
    lines = ["| Contract | Printed | Vitalicia | From the value at 3.5% ± 1 basis point |", "|---|--:|--:|--:|"]
    for name, printed in PRINTED_DURATIONS.items():
        age, contract, *_ = CLASSIC[name]
        flows = contract.cashflows(man_on_gr95(age))
        low, middle, high = (flows.pv(vt.Curve.flat(rate)) for rate in (0.0349, 0.035, 0.0351))
        slope = (low - high) / 0.0002 * 1.035 / middle
        lines.append(f"| {name} | {printed} | {flows.duration(vt.Curve.flat(0.035)):.4f} | {slope:.2f} |")
    return lines


def with_current_tables(page):
    """The page, with the table after each <!-- figures: name --> computed afresh."""
    groups = (thesis_table, thesis_portfolio, classic_values, classic_durations, standard_ultimate, standard_select)
    tables = {group.__name__: _comparison(group) for group in groups} | {"true_durations": _true_durations()}
    for name, lines in tables.items():
        marker = f"<!-- figures: {name} -->\n"
        page, found = re.subn(rf"{marker}(\n?(\|.*\n)+)?", marker + "\n" + "\n".join(lines) + "\n", page)
        assert found == 1, f"the page must hold {marker!r} once"
    return page
