"""Select mortality: how its files are read, and that every use of a table follows the age at entry."""

import math
from datetime import date

import polars as pl
import pytest

import vitalicia as vt
from support.running import command, rows
from support.shared import ROOT, public_file
from support.tables import AGES, q, spanish, xtbml
from vitalicia.errors import InputError

FACTORS = (0.5, 0.97, 1.0)
ULTIMATE = (["Age"], {age: q(age) for age in AGES})


def rate(age, duration):
    return q(age) if age >= 80 else q(age) * FACTORS[min(duration, 2)]


def plain(header="age,duration,q", row=lambda age, k: f"{age},{k},{rate(age, k)}"):
    return "\n".join([header, *(row(age, k) for age in AGES for k in range(3))]) + "\n"


def select_xml(later, factors=FACTORS, names=("Age", "Duration")):
    by_age = {x: {k + 1: q(x + k * later) * factors[k] for k in range(2)} for x in range(60, 80 - later)}
    by_duration = {k: {x: rates[k] for x, rates in by_age.items()} for k in (1, 2)}
    return xtbml("Male", (names, by_age if names[0] == "Age" else by_duration), ULTIMATE)


def table(folder, text, **keys):
    (path := folder / ("select.xml" if text.startswith("<") else "select.csv")).write_text(text, encoding="utf-8")
    return vt.table(path, **{"select": True, "sex": "male"} | keys)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (plain(), {}),
        (plain("Edad;Duración;qx ‰", lambda x, k: f"{x};{k}{'+' * (k == 2)};{spanish(1000 * rate(x, k), 9)}"), {}),
        (
            plain("x,years,q", lambda x, k: f"{x},{k if k < 2 else 'Ultimate'},{rate(x, k)}"),
            {"columns": {"duration": "years"}},
        ),
        (plain("Age at entry,duration,q", lambda x, k: f"{x - k},{k},{rate(x, k)}"), {}),
        (select_xml(later=1), {}),
        (select_xml(later=1, names=("Duration", "Age")), {}),
        (select_xml(later=0), {"select_ages": "attained"}),
    ],
    ids=range(7),
)
@pytest.mark.filterwarnings("error::UserWarning")
def test_each_layout_gives_the_same_rates(tmp_path, text, keys):
    read = table(tmp_path, text, **keys)
    for entry_age in (60, 70, 90):
        ours = [read.q(entry_age + k, "M", 1950, entry_age=entry_age) for k in range(4)]
        assert ours == pytest.approx([rate(entry_age + k, k) for k in range(4)], rel=1e-9)
    assert read.q(70, "M", 1950) == pytest.approx(q(70), rel=1e-12)


def test_ages_that_may_be_either_are_never_guessed_in_silence(tmp_path):
    with pytest.warns(UserWarning, match='taken to go by attained age.*select_ages = "entry"'):
        assert table(tmp_path, select_xml(later=0)).q(71, "M", 1950, entry_age=70) == pytest.approx(rate(71, 1))
    with pytest.raises(InputError, match='select_ages = "attained"'):
        table(tmp_path, select_xml(later=1, factors=(0.4, 0.6)))


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        (plain(), {"select": False}, "select = true"),
        (plain(row=lambda x, k: f"{x},{k + 1},{rate(x, k)}"), {}, "durations are 1, 2, 3"),
        (plain().replace("\n70,1,", "\n70,one,"), {}, "line 33: 'one' is not a duration"),
        (plain().replace(f"\n70,1,{rate(70, 1)}", ""), {}, "age 70 needs both a select rate for duration 1"),
        (plain().replace(f"\n70,1,{rate(70, 1)}", "\n70,1,18"), {}, "line 33, age 70: 18 is above 1"),
        (plain().replace(f"\n60,0,{rate(60, 0)}", "\n60,0,"), {}, "age 60 needs both a select rate for duration 0"),
        (plain("age,k,q"), {}, "one column of durations"),
        (xtbml("Male", ULTIMATE), {}, "no table of select rates"),
        (xtbml("Male", ULTIMATE), {"select": False, "select_ages": "entry"}, "no effect"),
    ],
    ids=range(9),
)
def test_what_is_no_select_table_is_refused(tmp_path, text, keys, cause):
    with pytest.raises(InputError, match=cause):
        table(tmp_path, text, **keys)


def test_am92():
    with pytest.warns(UserWarning, match="attained age"):
        life = vt.Life(age=60, entry_age=60, table=vt.table(public_file("xtbml/t2360.xml"), select=True))
    assert round(vt.Annuity(timing="advance").pv(life, 0.04), 3) == 14.167
    assert round(vt.WholeLife(death_timing="year_end").pv(life, 0.04), 5) == 0.45510


def test_a_life_with_no_age_at_entry_is_told_that_it_is_ultimate(tmp_path):
    with pytest.warns(UserWarning, match="takes the ultimate"):
        assert vt.Life(age=70, table=table(tmp_path, plain())).survival(1) == pytest.approx(1 - q(70))


BOOK = """policy_id,product,birth_date,sex,amount,term_years,entry_date,reversion,spouse_birth_date,spouse_sex
new,term,1955-12-31,M,100000,5,2025-12-31,,,
second year,term,1955-12-31,M,100000,5,2025-06-30,,,
old,term,1955-12-31,M,100000,5,2020-06-30,,,
undated,term,1955-12-31,M,100000,5,,,,
couple,annuity,1955-12-31,M,1000,5,2025-12-31,1,1960-12-31,F
"""
RUN = """standard_scenarios = false
[portfolio]
path = "book.csv"
as_of = 2025-12-31
[mortality.table]
path = "select.csv"
sex = "unisex"
select = {}
{}
[curve]
flat_rate = 0
[experience]
start = 2024-12-31
end = 2025-12-31
[[scenario]]
name = "its own table again"
table = {{ path = "select.csv", sex = "unisex", select = true }}
"""


def test_a_run_follows_each_lifes_age_at_entry(tmp_path):
    def alive(age, duration, years=5):
        return math.prod(1 - rate(age + k, duration + k) for k in range(years))

    def run(on, *keys):
        text = RUN.format(*keys)
        (tmp_path / "run.toml").write_text(text if keys[0] == "true" else text.partition("[experience]")[0])
        return command("run", tmp_path / "run.toml", "--date", on, "--direct").succeeded()

    store = tmp_path / "results"
    (tmp_path / "book.csv").write_text(BOOK)
    (tmp_path / "select.csv").write_text(plain())
    assert "no entry_date" in run("2025-12-31", "true", "").err
    expected = {name: 100_000 * (1 - alive(70, k)) for name, k in {"new": 0, "second year": 1, "old": 2}.items()}
    expected["undated"] = expected["old"]
    expected["couple"] = sum(1000 * (1 - (1 - alive(70, 0, t)) * (1 - alive(65, 0, t))) for t in range(1, 6))
    for scenario in ("base", "its own table again"):
        values = rows(store, f"SELECT policy_id, pv FROM policy_values WHERE scenario = '{scenario}'")
        assert {row["policy_id"]: row["pv"] for row in values} == pytest.approx(expected, rel=1e-12)

    (study,) = rows(store, "SELECT expected FROM experience_summary WHERE dimension = 'all'")
    lived = 184 / 365  # of age 69, by the policy that entered in June
    select = math.log((1 - (1 - lived) * rate(69, 0)) / (1 - rate(69, 0)))
    assert study["expected"] == pytest.approx(select - 2 * math.log(1 - q(69)), rel=1e-12)

    (tmp_path / "select.csv").rename(tmp_path / "away.csv")  # the store has the rates
    payments = command("explain", "new", "--store", store, "--format", "json").json()["payments"]
    assert sum(row["pv"] for row in payments) == pytest.approx(expected["new"], rel=1e-12)
    (tmp_path / "away.csv").rename(tmp_path / "select.csv")

    # To drop the last select table is a change of mortality, though the closing cohorts have no dates of entry.
    run("2026-01-01", "false", "where = { duration = 2 }")
    walk = command("compare", "2025-12-31", "2026-01-01", "--store", store, "--format", "json").json()
    steps = {row["step"]: row["amount"] for row in walk}
    assert steps["mortality"] == pytest.approx(
        2 * expected["old"] - expected["new"] - expected["second year"], rel=0.01
    )
    assert (steps["amendments"], steps.get("as_of", 0)) == pytest.approx((0, 0), abs=1e-6)


def test_lifelibs_basic_term(tmp_path):
    points, on = pl.read_csv(public_file("basic_term/points.csv")), date(2025, 12, 31)
    points.select(
        "sex",
        policy_id="point_id",
        birth_date=pl.date(on.year - pl.col("age_at_entry"), 12, 31),
        amount="sum_assured",
        term_years="policy_term",
        premium=12 * pl.col("monthly_premium"),
        premium_years="policy_term",
    ).write_csv(tmp_path / "book.csv")
    (tmp_path / "run.toml").write_text(
        f"""valuation_date = {on}
        standard_scenarios = false
        portfolio.path = "book.csv"
        portfolio.defaults = {{ product = "term", premium_frequency = 12, entry_date = {on} }}
        mortality.table = {{ path = '{public_file("basic_term/mortality.csv")}', select = true, sex = "unisex" }}
        curve.path = '{public_file("basic_term/curve.csv")}'
        lapse.rates = [0.10, 0.08, 0.06, 0.04, 0.02]"""
    )
    command("run", tmp_path / "run.toml", "--direct").succeeded()
    ours = {row["leg"]: row["pv"] for row in rows(tmp_path / "results", "FROM legs")}
    assert (round(ours["premiums"], 2), round(ours["benefits"], 2)) == (99_647_653.56, 66_315_635.38)
    page = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")
    assert all(f"| {ours[leg]:,.2f} |" in page for leg in ("premiums", "benefits"))
