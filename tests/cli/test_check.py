"""From a stranger's file to its value, in two commands."""

import re
import tomllib

import pytest

from support.running import command, rows
from support.shared import DATA

FLAGS = ("--date", "2025-12-31", "--rate", "0.03")
HEADERS = (
    "Nº Póliza;Nº Certificado;Nombre;NIF;Campo 5;Sexo;F. Nacimiento;Renta mensual;Periodicidad;F. inicio cobro;"
    "% Revaloriz.;Segmento;Campo 13;Provisión"
)
EXTRACT = f"Aseguradora de ejemplo\nCartera a 31/12/2025\n\n{HEADERS}\n" + "".join(
    f"00{n // 2};{n % 2 + 1};Zoraida Quispe;0000000{n % 2}T;{('Ana Gil', 'Luis Sanz')[n % 2]};{'HM'[n % 2]};"
    f"25/03/19{50 + n};1.000,50;Trimestral;25/03/20{20 + n};2,00;"
    f"{('Banca', 'Agentes')[n % 2]};{'AB'[n % 2]};{n}.000,25\n"
    for n in range(12)
)
OWN_COLUMNS = "policy_id,sex,birth_date,amount,frequency,first_payment_date,escalation\n" + "".join(
    f"00{n // 2}/{n % 2 + 1},{'MF'[n % 2]},19{50 + n}-03-25,12006,4,20{20 + n}-03-25,0.02\n" for n in range(12)
)


def write(folder, content, *flags, target="run.toml"):
    (folder / "book.csv").write_text(content, encoding="cp1252")
    return command("check", "--policies", folder / "book.csv", *FLAGS, *flags, "--write", folder / target)


def values(store):
    return rows(store, "select policy_id, pv from policy_values where scenario = 'base' order by 1")


def uncomment(run_file, line):
    text = run_file.read_text(encoding="utf-8")
    assert text.count(f"# {line}\n") == 1, text
    run_file.write_text(text.replace(f"# {line}\n", f"{line}\n"), encoding="utf-8")


def test_an_extract_is_valued_with_no_edit(tmp_path):
    write(tmp_path, EXTRACT).succeeded()
    text = (tmp_path / "run.toml").read_text(encoding="utf-8")
    assert tomllib.loads(text)["portfolio"]["keep"] == ["Segmento", "Campo 13"]
    assert not re.search("Zoraida|0000000|Ana Gil|TO DECIDE|IN DOUBT", text)
    uncomment(tmp_path / "run.toml", 'strict = "all"  # stop at any doubt about the inputs')
    assert "Warning" not in command("run", tmp_path / "run.toml").succeeded().err
    (tmp_path / "own.csv").write_text(OWN_COLUMNS)
    command("run", "--policies", tmp_path / "own.csv", *FLAGS, "--store", tmp_path / "own").succeeded()
    assert values(tmp_path / "results") == values(tmp_path / "own")


def test_a_book_with_deaths_under_a_title_is_valued_with_no_edit(tmp_path):
    extract = (DATA / "real_book" / "extract.csv").read_text(encoding="cp1252")
    write(tmp_path, f"Compañía de ejemplo;;\nCartera de rentas\n\n{extract}").succeeded()
    assert round(command("run", tmp_path / "run.toml", "--format", "json").json()[0]["pv"], 2) == 1_246_423.08


def test_every_column_is_accounted_for_even_in_a_file_with_problems(tmp_path):
    (tmp_path / "book.csv").write_text(EXTRACT, encoding="cp1252")
    result = command("check", "--policies", tmp_path / "book.csv", *FLAGS)
    assert "There are 2 problems" in result.refusal()
    lines = [re.split(r"\s{2,}", line.strip()) for line in result.out.splitlines()[2:]]
    assert [line[1] for line in lines] == HEADERS.split(";")
    assert lines[5][2:] == ["read as sex", "12", "H = male (6), M = female (6)"]
    assert lines[6][2:] == ["read as birth_date", "12", "1950-03-25 to 1961-03-25"]
    assert lines[11][2:] == ["ignored", "12", "Banca (6), Agentes (6)"]
    assert not re.search("Zoraida|0000000|Ana Gil", result.out)


def test_what_is_in_doubt_is_a_choice_to_uncomment(tmp_path):
    content = 'Sexo;Nacimiento;Renta;Producto;"Dura\nción";Hito "a"\nF;01/02/1950;1200;RV 1;5;2030-01-25\n'.replace(
        "Dura\nción", "Duración\nreal"
    )
    assert "Wrote" in write(tmp_path, content).refusal()
    run_file = tmp_path / "run.toml"
    assert "01/02/1950" in run_file.read_text(encoding="utf-8")
    for line in ('date_order = "month_first"', 'codes.product."RV 1" = "annuity"', r'"Duración\nreal",'):
        command("check", run_file).refusal()
        uncomment(run_file, line)
    uncomment(run_file, r'columns.end_date = "Hito \"a\""')
    result = command("check", run_file, "--format", "json")
    facts = {each["became"]: each["facts"] for each in result.json()["column_account"]["book.csv"]}
    assert (facts["read as birth_date"], facts["read as end_date"]) == ("1950-01-02", "2030-01-25")
    assert "Warning" not in result.err


def test_a_sum_insured_needs_a_product_and_a_table(tmp_path):
    write(tmp_path, "dob,sex,term,sum assured\n1980-01-25,F,10,1000\n").refusal()
    uncomment(tmp_path / "run.toml", 'defaults.product = "term"')
    uncomment(tmp_path / "run.toml", 'products.term = "PASEM2020_GENERAL_2"')
    command("check", tmp_path / "run.toml").succeeded()


def test_the_other_flags_are_written_and_paths_are_relative_to_the_file(tmp_path):
    flags = ("--table", "GR95", "--store", tmp_path / "kept", "--dask", "tcp://127.0.0.1:8786")
    write(tmp_path, OWN_COLUMNS, *flags, target="runs/a.toml").succeeded()
    written = tomllib.loads((tmp_path / "runs" / "a.toml").read_text(encoding="utf-8"))
    assert (written["store"], written["portfolio"]["path"]) == ("../kept", "../book.csv")
    assert (written["mortality"]["table"], written["dask"]["scheduler"]) == ("GR95", "tcp://127.0.0.1:8786")
    assert not (tmp_path / "kept").exists()


@pytest.mark.parametrize(("target", "cause"), [("run.toml", "overwrites nothing"), ("book.csv", "must end in .toml")])
def test_nothing_is_overwritten(tmp_path, target, cause):
    (tmp_path / "run.toml").write_text("mine")
    assert cause in write(tmp_path, OWN_COLUMNS, target=target).refusal()
    assert ((tmp_path / "run.toml").read_text(), (tmp_path / "book.csv").read_text()) == ("mine", OWN_COLUMNS)


def test_no_run_file_is_written_for_what_is_no_policy_file(tmp_path):
    assert "no header row" in write(tmp_path, "a,b\n1,2\n").refusal()
    assert not (tmp_path / "run.toml").exists()


def test_a_doubt_is_left_for_the_user_to_settle(tmp_path):
    content = "issue_date,age,gender,amount\n2007-12-31,64,F,9900\n"
    assert "If it is the age on the date in 'issue_date'" in write(tmp_path, content).succeeded().err
    uncomment(tmp_path / "run.toml", 'columns.entry_age = "age"')
    assert "Warning" not in command("run", tmp_path / "run.toml").succeeded().err
    assert rows(tmp_path / "results", "select birth_year from birth_year_values limit 1") == [{"birth_year": 1943}]


def test_what_was_inferred_is_not_written_where_it_would_answer_a_doubt(tmp_path):
    content = "dob;sex;Renta mensual;pagas;first_payment_date\n1950-03-25;F;100;14;2020-01-31\n"
    assert "14" in write(tmp_path, content).succeeded().err.partition("Wrote")[0]
    assert tomllib.loads((tmp_path / "run.toml").read_text(encoding="utf-8"))["portfolio"] == {"path": "book.csv"}


def test_unknown_figures_are_left_for_the_user_to_ignore(tmp_path):
    figures = {"TIPO_INT": "2,5%", "VAL_RES": "1.200,50", "GMDB": "n/d", "Carencia": "0"}
    content = f"dob;sex;amount;Provisión;CP;Alta en web;{';'.join(figures)}\n" + "".join(
        f"1950-03-25;F;1200,50;9000,25;28001;25.03.2020;{';'.join(cells)}\n" for cells in (figures.values(), "3330")
    )
    assert "GMDB" in write(tmp_path, content).succeeded().err
    run_file = tmp_path / "run.toml"
    assert tomllib.loads(run_file.read_text("utf-8"))["portfolio"]["ignore"] == ["Provisión", "CP", "Alta en web"]
    for header in figures:
        uncomment(run_file, f'"{header}",')
    assert "Warning" not in command("check", run_file).succeeded().err


def test_no_column_that_looks_like_a_term_is_ignored_even_while_it_is_empty(tmp_path):
    terms = {
        "a surrender value": ["VALOR_RESCATE", "Val. Resc.", "Surrender value", "CashValue"],
        "a technical rate": ["INT_TECNICO", "Tipo de interés técnico", "Technical rate", "Interés garantizado"],
        "a sum paid on survival": ["CAP_SUPERVIVENCIA", "Maturity value", "Capital superv."],
        "a share in profits": ["Participación en beneficios", "Bonus"],
        "a sum paid on disability": ["Capital invalidez"],
        "a further benefit": ["Lump sum"],
    }
    headers = [header for each in terms.values() for header in each]
    content = (
        f"dob;sex;amount;reversion;death_benefit;end_date;Nombre;Años garantía pactada;Rescate 2;{';'.join(headers)}\n"
        f"1950-03-25;F;1200;0;0;;Ana;;0{';5' * len(headers)}\n"
    )
    said = write(tmp_path, content).succeeded().err
    assert tomllib.loads((tmp_path / "run.toml").read_text(encoding="utf-8"))["portfolio"]["ignore"] == ["Nombre"]
    for what, header in ((what, header) for what, each in terms.items() for header in each):
        assert f"'{header}' was not used, but looks like {what}" in said
    # A column of sums has its own at stake, and any other the amounts of its rows.
    assert (said.count("Warning"), said.count("amounts of 5.00"), said.count("amounts of 1,200.00")) == (15, 8, 7)
