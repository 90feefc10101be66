"""What a run stores in English is reported in Spanish, whichever release stored it."""

import shutil
from dataclasses import replace

import polars as pl
import pytest

import vitalicia as vt
from support.running import command
from support.shared import DATA
from support.small_runs import CLEAN, run_arguments, run_ids
from vitalicia.reporting.language import Language
from vitalicia.reporting.warnings import warnings_of
from vitalicia.saying.codes import catalogue
from vitalicia.saying.messages import change, reasons, records
from vitalicia.storing.assumptions import stored_basis
from vitalicia.storing.run import StoredRun

SPANISH, ENGLISH = Language("es"), Language("en")
UNTRANSLATED = "[original en inglés]"
RELEASED = DATA / "store_format_1"
TEXTS = {
    "rejects": "reason",
    "guards": "message",
    "change_notes": "message",
    "scr": "note",
    "scr_parameters": "article",
    "flat_equivalents": "reason",
    "break_even": "reason",
}


def runs_of(store):
    return [StoredRun(run_id, store / "runs" / run_id) for run_id in run_ids(store)]


def in_spanish(run):
    texts = [text for table, column in TEXTS.items() if run.files(table) for text in run.table(table)[column]]
    texts += [table.source for table in stored_basis(run).mortality.tables.values()]
    return [
        *(each.in_full for each in warnings_of(run, SPANISH)),
        *(run.message(text).said("es") for text in texts if text),
    ]


def valued(folder, policies, *, keys=""):
    run_file = folder / "run.toml"
    portfolio = f'[portfolio]\non_bad_rows = "set_aside"\ntolerance = 0.95\n{keys}'
    run_file.write_text(f"standard_scenarios = false\n{portfolio}", encoding="utf-8")
    command("run", run_file, *run_arguments(folder / "store", policies=policies)[1:]).succeeded()
    (run,) = runs_of(folder / "store")
    return run


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("inputs/bad_rows.csv", ""),
        ("inputs/two_digit_years.csv", ""),
        ("published/15_kind_of_growth.csv", ""),
        ("published/17_table_column.csv", "[mortality]\ntable = 'GR95'"),
    ],
)
def test_the_warnings_and_reasons_of_untidy_files_are_in_both_languages(tmp_path, name, keys):
    run = valued(tmp_path, DATA / name, keys=keys)
    assert run.manifest.warnings
    assert [each.in_full for each in warnings_of(run, ENGLISH)] == run.manifest.warnings
    assert not [text for text in in_spanish(run) if UNTRANSLATED in text]


def test_a_row_with_several_faults_has_them_all_in_spanish(tmp_path):
    (book := tmp_path / "book.csv").write_text(CLEAN.read_text(encoding="utf-8") + "9,1850-01-01,F,-3\n9,x,?,\n")
    run = valued(tmp_path, book)
    assert [run.message(text).said("es") for text in run.table("rejects")["reason"]] == [
        "es negativo; además, birth_date da una edad superior a la última de la tabla PER2020_IND_2; policy_id está "
        "repetido; elimine las filas que sean copias, y dé a cada una de las demás su propio identificador",
        "no es una fecha posible, con día, mes y un año entre 1800 y 2300; además, sex no es un código de sexo "
        "conocido; corríjalo, o añádalo a `sex_codes`; amount no consta; policy_id está repetido; elimine las filas "
        "que sean copias, y dé a cada una de las demás su propio identificador",
    ]
    (warning,) = warnings_of(run, SPANISH)
    assert warning.text == "2 de 6 filas se rechazaron y no se valoraron. Figuran en `rejects`."
    assert warning.is_of_bad_rows and warning.could_change_decision


def test_claims_that_have_arisen_are_only_a_note(tmp_path):
    book, store = tmp_path / "book.csv", tmp_path / "results"
    book.write_text("birth_date,sex,amount,death_benefit,death_date\n1950-01-01,F,9000,50000,2020-11-30\n")
    command("run", "--policies", book, "--date", "2020-12-31", "--rate", 0.02, "--store", store, "--direct").succeeded()
    (run,) = runs_of(store)
    changes = {each.code: each.could_change_decision for each in warnings_of(run, SPANISH)}
    assert changes["policies.claims_arisen"] is False
    assert not [text for text in in_spanish(run) if UNTRANSLATED in text]


def spanish_page(store, out):
    command("report", "--store", store, "--lang", "es", "--out", out).succeeded()
    return out.read_text(encoding="utf-8")


def reword(patch, *wordings):
    for each in wordings:
        patch.setitem(vars(each), "english", f"In other words, {each.english}")


def test_a_run_is_reported_in_spanish_after_its_messages_are_reworded(tmp_path, monkeypatch):
    (book := tmp_path / "book.csv").write_text(CLEAN.read_text(encoding="utf-8") + "9,1950-01-01,F,-3\n")
    with monkeypatch.context() as patch:
        reword(patch, reasons.NEGATIVE, records.SET_ASIDE, change.NO_EARLIER_RUN)
        run = valued(tmp_path, book, keys="[guards]\nmax_pv_change = 0.1")
    stored = [run.table("rejects")["reason"][0], run.table("guards")["message"][0], *run.manifest.warnings]
    assert [text.startswith("In other words") for text in stored] == [True] * 3
    assert {"es negativo", change.NO_EARLIER_RUN.spanish} <= set(in_spanish(run))
    page = spanish_page(tmp_path / "store", tmp_path / "informe.html")
    assert "es negativo" in page and "1 de 5 filas" in page and "In other words" not in page


def test_a_new_run_needs_no_parser(sample, tmp_path, monkeypatch):
    monkeypatch.delattr("vitalicia.storing.run.recognised")
    runs = runs_of(sample / "results")
    assert runs and not [text for run in runs for text in in_spanish(run) if UNTRANSLATED in text]
    page = spanish_page(sample / "results", tmp_path / "informe.html")
    assert "Resolución de 17 de diciembre" in page and UNTRANSLATED not in page


def test_what_python_gives_is_plain_text_and_is_reported_in_spanish(tmp_path):
    table = replace(vt.table("GR95"))
    with pytest.warns(UserWarning, match="the data frame"):
        run = vt.value(
            pl.read_csv(CLEAN).with_columns(colour=1),
            valuation_date="2020-12-31",
            rate=0.02,
            table=table,
            store=tmp_path,
        )
    assert {type(each) for each in (*run.warnings, table.name, table.source)} == {str}
    page = spanish_page(tmp_path, tmp_path / "informe.html")
    assert all(words in page for words in ("(una tabla de datos)", "GR95 (facilitada)", "Tablas suizas"))


def test_all_that_the_release_stored_is_in_spanish_whatever_todays_english(monkeypatch):
    reword(monkeypatch, *(each for each in catalogue().values() if each.code.startswith("guards.")))
    texts = [text for run in runs_of(RELEASED) for text in in_spanish(run)]
    assert not [text for text in texts if UNTRANSLATED in text]
    guard = "el número de pólizas pasó de 4 el 30/11/2025 a 7 (+75,00\u00a0%); el límite es el 2\u00a0%."
    assert f"ha saltado el control max_policies_change: {guard}" in texts


def test_the_spanish_report_of_a_released_store_has_no_english_original(tmp_path):
    page = spanish_page(shutil.copytree(RELEASED, tmp_path / "store"), tmp_path / "informe.html")
    assert "solo se aplica a las pólizas" in page and UNTRANSLATED not in page


@pytest.mark.parametrize(
    ("english", "spanish"),
    [
        (
            "t.xlsx, sheet Base, column qx does not close. It was closed with a rate of 1 at age 116.",
            "t.xlsx, hoja Base, columna qx no tiene edad de cierre. Se cerró con un tanto de 1 a la edad 116.",
        ),
        (
            "p.csv: in 1,200 row(s), as on line 2, product was read as term insurance, though the amounts are headed "
            "as annuities; if it is one, use `codes`.",
            "p.csv: en 1.200 filas, como la de la línea 2, product se leyó como seguro temporal, aunque el encabezado "
            "de los importes habla de rentas; si es una renta, use `codes`.",
        ),
        (
            "p.csv: 'Divisa' was not used: all amounts were taken to be in one currency. To confirm it, list it in "
            "`ignore`.",
            "p.csv: no se usó 'Divisa': se supuso que todos los importes están en la misma moneda. Para confirmarlo, "
            "inclúyala en `ignore`.",
        ),
        (
            "The curve in c.csv is dated 2020-01-31, 335 days before the valuation date, 2020-12-31.",
            "La curva de c.csv es del 31/01/2020, 335 días antes de la fecha de valoración, 31/12/2020.",
        ),
        (
            "gives a spouse who has no rates in table T; also pension is negative",
            "da un cónyuge sin tantos de mortalidad en la tabla T; además, pension es negativo",
        ),
        ("t.xlsx, sheet Base says something new.", f"{UNTRANSLATED} t.xlsx, sheet Base says something new."),
    ],
)
def test_the_english_of_a_released_run_is_recognised_or_else_marked(english, spanish):
    message = runs_of(RELEASED)[0].message(english)
    assert (message.said("en"), message.said("es")) == (english, spanish)


@pytest.mark.parametrize(
    ("english", "spanish"),
    [
        ("my table.csv + scale.xml", "my table.csv + scale.xml"),
        ("DGSFP", "DGSFP"),
        ("c.csv, forward rates, half-yearly", "c.csv, tipos a plazo, con capitalización semestral"),
        (
            "EIOPA, Euro, 2025-12-31, with a volatility adjustment of 14 bp",
            "EIOPA, Euro, 31/12/2025, con un ajuste por volatilidad de 14 pb",
        ),
        ("(a data frame)", "(una tabla de datos)"),
    ],
)
def test_a_source_is_translated_unless_it_is_the_users_own_name(english, spanish):
    message = runs_of(RELEASED)[0].message(english, is_name=True)
    assert (message.said("en"), message.said("es")) == (english, spanish)
