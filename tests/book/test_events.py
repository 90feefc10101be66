"""Statuses and dates as files give them."""

from datetime import date

import pytest

import vitalicia as vt
from support.policy_files import LENIENT, policies, read
from support.walks import pv, valued

MAN = {"policy_id": "A", "birth_date": "1945-03-10", "sex": "M", "amount": 1000.0}
COUPLE = MAN | {"reversion": 0.6, "spouse_birth_date": "1949-08-20", "spouse_sex": "F"}
WIDOW = MAN | {"birth_date": "1949-08-20", "sex": "F", "amount": 600.0}


def value(store, policy, **settings):
    return pv(valued(store, [policy], **settings))


DECIDED = [
    ({"status": "Fallecido"}, WIDOW),
    ({"status": "Deceased", "death_date": "2021-01-01"}, COUPLE),
    ({"status": "En vigor", "death_date": "2020-12-31"}, WIDOW),
    ({"status": "Siniestro", "death_date": "2020-05-05", "exit_date": "2020-05-20"}, WIDOW),
    ({"status": "dead", "exit_date": "2020-05-20"}, WIDOW),
    ({"status": "dead", "death_date": "2020-05-05", "exit_date": "2020-05-04"}, None),
    ({"status": "Lapsed"}, None),
    ({"status": "Anulada", "exit_date": "2021-06-30"}, COUPLE),
    ({"spouse_death_date": "2019-01-01", "spouse_birth_date": None, "spouse_sex": None}, MAN),
    ({"death_date": "1999-01-01", "birth_date": "1880-01-01"}, WIDOW),  # off the table by now
]


def values_of(store, rows):
    run = valued(store, [row | {"policy_id": f"{number:02}"} for number, row in enumerate(rows)])
    return run.policy_values.sort("policy_id")["pv"].to_list()


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    """The value of a row without events, or of none."""
    rows = [MAN, COUPLE, WIDOW]
    values = values_of(tmp_path_factory.mktemp("plain"), rows)
    return lambda row: values[rows.index(row)] if row else 0


@pytest.fixture(scope="module")
def decided(tmp_path_factory):
    return values_of(tmp_path_factory.mktemp("decided"), [COUPLE | events for events, _ in DECIDED])


@pytest.mark.parametrize("case", range(len(DECIDED)))
def test_dates_decide(decided, plain, case):
    assert decided[case] == pytest.approx(plain(DECIDED[case][1]), rel=1e-12)


def test_a_date_that_means_never_is_no_death(tmp_path, plain):
    events = {"status": "Pendiente de fe de vida", "death_date": "31/12/9999"}
    assert value(tmp_path, COUPLE | events) == pytest.approx(plain(COUPLE), rel=1e-12)


def test_an_unknown_code_is_in_force_under_the_first_warning_until_it_is_settled(tmp_path):
    book = [
        MAN | {"policy_id": str(n), "status": code, "escalation": 0.2}
        for n, code in enumerate(["B2", "B2", 'x"', "Vigente"])
    ]
    run = valued(tmp_path, book)
    assert run.runs["in_force"].item() == 4
    assert "'B2' in 2 row(s) with an amount of 2,000.00; 'x\"' in 1 row(s)" in run.warnings[0]
    assert 'codes = { status = { B2 = "in_force", "x\\"" = "in_force" } }' in run.warnings[0]
    settled = valued(tmp_path, book, portfolio={"codes": {"status": {"B2": "dead", 'x"': "in_force"}}})
    assert (pv(settled), len(settled.warnings)) == (pytest.approx(pv(run) / 2), len(run.warnings) - 1)
    assert pv(valued(tmp_path, [MAN | {"status": "dead"}], portfolio={"ignore": ["status"]})) > 0


@pytest.mark.parametrize(
    ("book", "words", "name"),
    [
        (
            [COUPLE | {"death_date": "2020-05-05", "exit_date": "2020-05-05"}],
            "give the status dead",
            "exits_after_death",
        ),
        ([MAN | {"status": "dead", "guarantee_years": 5.0}], "dead with no date", "undated_deaths"),
        ([COUPLE | {"status": "dead"}, WIDOW | {"policy_id": "B", "previous_id": "A"}], "valued twice", "previous_ids"),
    ],
)
def test_a_doubt_about_a_death_can_be_settled(tmp_path, book, words, name):
    assert words in " ".join(valued(tmp_path, book).warnings)
    assert not valued(tmp_path, book, portfolio={"confirmed": [name]}).warnings


def test_a_claim_that_has_arisen_is_said_and_not_valued(tmp_path):
    dead = {"death_date": "2020-11-30"}
    book = [
        MAN | dead | {"death_benefit": 50_000.0},
        MAN | dead | {"policy_id": "B", "product": "whole_life"},
        COUPLE | dead | {"policy_id": "C", "death_benefit": 7.0},
    ]
    run = valued(tmp_path, book)
    assert run.warnings[0].startswith("2 death claim(s) for about 51,000.00 have already arisen")
    assert run.policy_values.filter(policy_id="B")["pv"].item() == 0


def test_a_book_with_nobody_left_is_stored_and_reported(tmp_path):
    run = valued(tmp_path, [MAN | {"status": "dead"}], solvency={}, standard_scenarios=True)
    assert (pv(run), run.runs["policies"].item()) == (0, 0)
    run.report(tmp_path / "report.html")
    run.report(tmp_path / "report.xlsx", "es")


@pytest.mark.parametrize(
    ("header", "cell", "reason"),
    [
        ("F. Defunción", "1940-01-01", "is before birth_date"),
        ("Fecha baja", "1940-01-01", "is before birth_date"),
        ("F. Fallecimiento", "2020-02-30", "is not a possible date"),
        ("Mes revalorización", "13", "is not one of"),
        ("Capital reservado", "-5", "is negative"),
    ],
)
def test_an_impossible_cell_is_a_bad_row(tmp_path, header, cell, reason):
    text = f"birth_date,sex,amount,{header}\n1950-01-31,F,100,\n1950-01-31,F,100,{cell}\n"
    (bad,) = read(tmp_path, text, **LENIENT).rejects.rows(named=True)
    assert (bad["line"], bad["reason"][: len(reason)]) == (3, reason)


def test_columns_that_the_release_ignored_stop_nothing_that_ran(tmp_path):
    header = "birth_date,sex,amount,status,Fecha alta,Indexada,F. Anulación,Fecha baja,Fecha fallecimento\n"
    text = header + "25/01/1950,M,100,En vigor,01/25/2001,perhaps,,,\n26/01/1950,M,100,,ayer,,,25/01/2020,25/01/2020\n"
    reading = read(tmp_path, text, keep=["status"], sex_codes={"M": "male"})
    assert policies(reading)["kept:status"].to_list() == ["En vigor", None]
    assert policies(reading)["birth_date"][0] == date(1950, 1, 25)
    assert policies(reading)["death_date"].to_list() == [None, date(2020, 1, 25)]
    assert ["'Fecha baja' was not used" in str(warning) for warning in reading.warnings] == [True]


def test_an_annuity_and_its_death_benefit_net_in_the_charges(tmp_path):
    annuity = MAN | {"birth_date": "1955-07-04", "amount": 2964.0, "frequency": 12}
    cover = annuity | {"policy_id": "B", "product": "whole_life", "amount": 100_000.0}
    one, two = (
        valued(tmp_path, book, solvency={}) for book in ([annuity | {"death_benefit": 100_000.0}], [annuity, cover])
    )
    assert pv(one) == pytest.approx(pv(two), rel=1e-12)
    netted, apart = (run.scr.filter(module="life")["amount"].item() for run in (one, two))
    assert netted < apart / 20


def test_an_inflation_scenario_moves_indexed_annuities_alone(tmp_path):
    rising = MAN | {"escalation": 0.02, "timing": "advance"}
    book = [rising | {"indexed": True}, rising | {"policy_id": "B"}]
    run = valued(tmp_path, book, scenario=[{"name": "high", "inflation_add": 0.01}])
    stressed = dict(run.policy_values.filter(scenario="high").select("policy_id", "pv").rows())
    assert [stressed["A"], stressed["B"]] == pytest.approx(values_of(tmp_path, [rising | {"escalation": 0.03}, rising]))
    assert run.explain("A", "high").payments["payment"][2] == pytest.approx(1000 * 1.03**2)


@pytest.mark.parametrize("timing", ["advance", "arrears"])
def test_the_template_has_one_years_flows_in_each_year(tmp_path, timing):
    immortal = {"birth_date": "1980-12-31", "mortality_multiplier": 1e-15, "premium_years": 3.0, "term_years": 3.0}
    book = [
        MAN | immortal | {"timing": timing, "premium": 50.0},
        MAN
        | immortal
        | {"policy_id": "B", "frequency": 12, "timing": "advance", "premium": 24.0, "premium_frequency": 4},
    ]
    template = valued(tmp_path, book, expenses={"per_policy": 5.0, "share_of_benefits": 0.01}).sql("s13_01")
    figures = template.head(4).select("benefits", "expenses", "premiums").to_numpy().ravel()
    assert figures == pytest.approx([2000, 30, 74] * 3 + [0, 0, 0], abs=1e-6)


def test_what_falls_on_the_valuation_date_is_stated_either_way(tmp_path):
    book = [
        MAN | {"start_date": "2015-12-31", "timing": "advance"},
        MAN | {"policy_id": "B", "first_payment_date": "2015-12-31", "amount": 700.0},
        MAN | {"policy_id": "C", "first_payment_date": "2015-12-30"},
    ]
    run = valued(tmp_path, book)
    assert run.due_today.filter(leg="benefits").row(0) == ("benefits", pytest.approx(1000), 700)
    assert ["is counted" in " ".join(run.explain(name).remarks) for name in "ABC"] == [True, False, False]


class TestContracts:
    ON, TABLE = date(2025, 12, 31), vt.table("PER2020_IND_2")

    def lives(self, his, hers):
        return vt.Life(born=his, sex="M", table=self.TABLE), vt.Life(born=hers, sex="F", table=self.TABLE)

    @pytest.mark.parametrize(
        ("terms", "expected"),
        [
            ({"death_date": date(2025, 2, 10)}, 109_467.35),
            ({"spouse_death_date": date(2024, 11, 2)}, 125_090.11),
            ({"status": "dead", "first_payment_date": date(2021, 1, 31), "guarantee_years": 10}, 136_524.73),
            ({"exit_date": date(2025, 10, 31)}, 0),
            ({"reversion": None, "spouse": None, "escalation": 0.02, "escalation_month": 1}, 144_567.00),
        ],
    )
    def test_they_give_the_extracts_values(self, terms, expected):
        man, wife = self.lives(date(1945, 3, 10), date(1949, 8, 20))
        usual = {"frequency": 14, "first_payment_date": date(2010, 4, 30), "reversion": 0.6, "spouse": wife}
        annuity = vt.Annuity(14_000, **usual | terms)
        assert annuity.pv(man, 0.03, on=self.ON) == pytest.approx(expected, abs=0.005)
        assert annuity.provisions(man, 0.03, on=self.ON)["prospective"][0] == pytest.approx(expected, abs=0.005)
        assert (annuity.variance(man, 0.03, on=self.ON) > 0) == (expected > 0)

    def test_a_benefit_on_the_second_death_is_an_insurance_on_the_last_survivor(self):
        man, wife = self.lives(date(1955, 7, 4), date(1957, 1, 12))
        falling = {"death_benefit_step": -5000, "death_benefit_floor": 50_000}
        annuity = vt.Annuity(1e-6, reversion=1, spouse=wife, death_benefit=90_000, **falling)
        insurance, both = vt.WholeLife(90_000, **falling), vt.LastSurvivor(man, wife)
        for measure in ("pv", "variance"):
            expected = getattr(insurance, measure)(both, 0.03, on=self.ON)
            assert getattr(annuity, measure)(man, 0.03, on=self.ON) == pytest.approx(expected, rel=1e-8)

    def test_a_widows_variance_is_that_of_her_own_annuity(self):
        man, wife = self.lives(date(1945, 3, 10), date(1949, 8, 20))
        found = vt.Annuity(1000, reversion=0.6, spouse=wife, status="dead").variance(man, 0.03, on=self.ON)
        assert found == pytest.approx(vt.Annuity(600).variance(wife, 0.03, on=self.ON), rel=1e-12)
