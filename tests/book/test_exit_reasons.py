"""An exit whose reason is a death is that death, for all that reads the file."""

import polars as pl
import pytest

from support.plans import write_plan
from support.policy_files import policies, read
from support.remedies import proposals
from support.running import command, rows

HEADER = "id;dob;sex;amount;reversion;spouse_birth_date;spouse_sex;entry_date;Situación;Fecha baja;Motivo baja\n"
RUN = 'valuation_date = 2025-12-31\nstandard_scenarios = false\ncurve.flat_rate = 0.03\nportfolio.path = "book.csv"\n'
SURVIVORS = "survivor_pension = { share = 0.6, married = 1 }"


def book(*events):
    couple = "1950-03-25;M;12000;0.6;1953-05-20;F;2015-01-31"
    return HEADER + "".join(f"{number};{couple};{event}\n" for number, event in enumerate(events, 1))


def test_the_widow_is_valued_and_the_column_is_kept_as_written(tmp_path):
    (tmp_path / "book.csv").write_text(book("Anulada;15/06/2025;Fallecimiento"), encoding="utf-8")
    (tmp_path / "run.toml").write_text(RUN + 'portfolio.keep = ["exit_reason"]', encoding="utf-8")
    assert round(command("run", tmp_path / "run.toml", "--format", "json").json()[0]["pv"], 2) == 105_455.57
    assert rows(tmp_path / "results", "select distinct exit_reason from policy_values") == [
        {"exit_reason": "Fallecimiento"}
    ]


def test_only_the_holders_death_counts_and_other_codes_are_doubted(tmp_path):
    deaths = ["Baja por fallecimiento", "DEFUNCIÓN TITULAR", "Siniestro", "Death claim", "Óbito"]
    others = ["Rescate total", "Siniestro invalidez", "Lapse", ""]
    unknown = ["Fallecimiento cónyuge", "No fallecido", "Second death", "03"]
    content = book(*(f"Anulada;15/06/2020;{reason}" for reason in deaths + others + unknown))
    reading = read(tmp_path, content)
    assert policies(reading)["status"].to_list() == ["dead"] * 5 + ["ended"] * 8
    (doubt,) = reading.warnings
    assert doubt.at_stake == 4 * 12000
    coded = read(tmp_path, content, codes={"exit_reason": {"3": "death"}}, **proposals(doubt)[0])
    assert (policies(coded)["status"][-1], coded.warnings) == ("dead", [])


def test_an_exit_by_death_is_not_before_it_and_one_long_after_is_doubted(tmp_path):
    content = book("Anulada;31/05/2020;Death;15/06/2020", "Anulada;31/05/2020;Death;15/06/2016")
    reading = read(tmp_path, content.replace("Motivo baja", "Motivo baja;death_date"))
    assert policies(reading)["exit_date"].cast(pl.String).to_list() == ["2020-06-15", "2020-05-31"]
    assert [("line 3" in str(each), each.at_stake) for each in reading.warnings] == [(True, 12000)]


def test_a_death_whose_spouse_was_cleared_stops_no_run(tmp_path):
    content = book("Anulada;31/05/2020;Death", "Anulada;31/05/2020;Death").replace("1953-05-20;F", ";", 1)
    reading = read(tmp_path, content)
    assert policies(reading).select("status", "reversion").rows() == [("dead", None), ("dead", 0.6)]
    assert [("no survivor was valued" in str(each), each.at_stake) for each in reading.warnings] == [(True, 12000)]


def test_the_walk_and_the_study_of_a_history_see_a_death(tmp_path):
    def figures(name, event):
        (folder := tmp_path / name).mkdir()
        study = 'portfolio.keep = ["Motivo baja"]\n[experience]\nstart = 2019-12-31\npath = "old.csv"\n'
        (folder / "run.toml").write_text(RUN + study + "with_portfolio = true", encoding="utf-8")
        (folder / "old.csv").write_text(book(event.replace("2025", "2022")).replace("\n1;", "\n9;"), encoding="utf-8")
        for day, now in (("2024-12-31", ";;"), ("2025-12-31", event)):
            (folder / "book.csv").write_text(book(now, ";;"), encoding="utf-8")
            command("run", folder / "run.toml", "--date", day).succeeded()
        store = folder / "results"
        deaths = "select max(deaths) as n from experience_summary where dimension = 'Motivo baja' and value = 'Death'"
        return rows(store, "select step, amount from changes order by 1, 2"), rows(store, deaths)

    walk, deaths = figures("reason", "Anulada;15/06/2025;Death")
    assert (walk, deaths) == figures("status", "Fallecido;15/06/2025;Death")
    assert min(row["amount"] for row in walk if row["step"] == "deaths") < 0 and deaths == [{"n": 2}]


def test_a_reason_needs_no_other_column(tmp_path):
    reading = read(tmp_path, "dob;sex;amount;Exit reason\n1950-03-25;F;1;Death\n1950-03-25;F;1;\n")
    assert (policies(reading)["status"].to_list(), reading.warnings) == (["dead", "in_force"], [])


def test_a_kept_reason_does_not_begin_to_stop_a_strict_run(tmp_path):
    content = book("Anulada;;Fallecimiento;2030-01-31").replace("Motivo baja", "Motivo baja;guarantee_end_date")
    (tmp_path / "book.csv").write_text(content, encoding="utf-8")
    (run_file := tmp_path / "run.toml").write_text(text := f'strict = true\n{RUN}portfolio.keep = ["Motivo baja"]\n')
    assert "also read as exit_reason" in command("check", run_file).succeeded().err
    run_file.write_text(text + 'portfolio.columns.exit_reason = "Motivo baja"')
    assert "undated_deaths" in command("check", run_file).refusal()
    run_file.write_text(run_file.read_text() + '\nportfolio.confirmed = ["undated_deaths", "undated_death"]')
    said = command("check", run_file).succeeded().err
    assert said.count("has no effect") == 1 and "'undated_death' in `confirmed`" in said


@pytest.mark.parametrize(
    ("by_reason", "by_date"),
    [
        ("left;30000;;;2020-06-15", "dead;30000;;2020-06-15;"),
        ("retired;;9000;;2020-06-15", "retired;;9000;2020-06-15;"),
        ("survivor;;9000;;2020-06-15", "survivor;;9000;2020-06-15;"),
    ],
)
def test_a_member_who_left_by_death_has_died(tmp_path, by_reason, by_date):
    def value(name, event):
        (folder := tmp_path / name).mkdir()
        header = "member_id;birth_date;sex;entry_date;status;salary;pension;death_date;exit_date;Causa de baja"
        members = f"{header}\n1;1960-03-25;M;1990-01-31;{event}\n2;1940-03-25;F;;retired;;100;;;\n"
        return command("run", write_plan(folder, SURVIVORS, members=members), "--format", "json").json()[0]["pv"]

    assert (
        value("reason", f"{by_reason};Fallecimiento") == value("date", f"{by_date};") != value("not", f"{by_reason};")
    )
