"""Each setting that a message proposes is applied as printed, and the file must then be read as it says."""

from datetime import date

import polars as pl
import pytest

from support.plans import MEMBERS, write_plan
from support.policy_files import CLEAN_TEXT, policies, read, refusal
from support.remedies import proposals, with_keys
from support.running import command
from vitalicia.errors import InputError
from vitalicia.reading.opening import text_files
from vitalicia.saying.choices import merged
from vitalicia.saying.doubts import Doubt, ranked
from vitalicia.saying.wording import as_message

BORN = "1950-03-25"


def file(**columns):
    """One woman with 1,200 a year, unless a column replaces hers. None removes one, and a list gives several rows."""
    columns = {
        name: cell
        for name, cell in ({"birth_date": BORN, "sex": "F", "amount": 1200} | columns).items()
        if cell is not None
    }
    count = max(len(cell) if isinstance(cell, list) else 1 for cell in columns.values())
    rows = zip(*(cell if isinstance(cell, list) else [cell] * count for cell in columns.values()), strict=True)
    return "".join(";".join(map(str, row)) + "\n" for row in [columns, *rows])


def headed(header, cell, **others):
    return file(**others, **{header: cell})


def first_message(folder, content, settings):
    try:
        return read(folder, content, **settings).warnings[0]
    except InputError as error:
        return str(error)


SPOUSE = {"spouse_birth_date": BORN, "spouse_sex": "M"}
PREMIUM = {"product": "whole_life", "premium_years": 5}
ABSENT = None

# The file, the columns to look at, and the first row's values after each proposal in turn.
CASES = [
    (file(amount="1.200"), "amount", [1200, 1.2]),
    (file(amount="1,200"), "amount", [1200, 1.2]),
    (file(birth_date="01/02/1950"), "birth_date", [date(1950, 2, 1), date(1950, 1, 2)]),
    (file(birth_date=["25/02/15", "25/04/51"]), "birth_date", [date(1915, 2, 25), date(2015, 2, 25)]),
    (file(sex=[0, 1]), "sex", ["M", "F"]),
    (file(sex=[6, 1]), "sex", ["F", "M"]),
    (file(sex=["H", "V"]), "sex", ["F", "M"]),
    (file(sex=["M", "H", "F"]), "sex", ["M", "F"]),
    (headed("Sexo", "M", sex=None), "sex", ["F", "M"]),
    (file(sex=["M"] * 40 + ["H"]), "sex", ["F", "M"]),
    (headed("Campo 3", ["Mujer", "Hombre"], sex=None), "sex", ["F"]),
    (headed("FN", BORN, birth_date=None), "birth_date", [date(1950, 3, 25)]),
    (headed("Renta bruta", 900, amount=None), "amount", [900]),
    (headed("Renta anual", 900), "amount", [1200, 900]),
    (headed("Renta mensual", 100, amount=None), "amount frequency", [(1200, 12)]),
    (headed("Renta trimestral", 100, amount=None), "amount frequency", [(400, 4)]),
    (headed("Weekly pension", 100, amount=None), "amount frequency", [(5200, 12)]),
    (
        headed("Renta mensual", 100, amount=None, first_payment_date="2020-01-31"),
        "amount frequency",
        [(1200, 12), (1400, 14)],
    ),
    (headed("Renta mensual", 100, amount=None, first_payment_date="2020-01-31", pagas=14), "amount", [1400, 1200]),
    (headed("Renta (miles)", "1,5", amount=None), "amount", [1500]),
    (headed("Pension (pence)", 150, amount=None), "amount", [1.5]),
    (headed("Importe", 100, amount=None, frequency=4), "amount", [100, 400]),
    ("Importes mensuales\n" + file(), "amount", [14400, 1200]),
    ("En miles de euros\n" + file(), "amount", [1_200_000, 1200]),
    (";;Mensual\n" + file(), "amount", [14400, 1200]),
    (file(amount="0000120000"), "amount", [1200, 120000]),
    (headed("Prima mensual", 10, **PREMIUM), "premium", [120, ABSENT]),
    (headed("Term (months)", 18), "term_years", [1.5, ABSENT]),
    (headed("Meses diferimiento", 6), "deferral_years", [0.5, ABSENT]),
    (file(guarantee=120), "guarantee_years", [10, 120]),
    (headed("Garantía pactada", 60), "guarantee_years", [60, 5, ABSENT]),
    (headed("escalaton", 0.02), "escalation", [0.02, ABSENT]),
    (headed("Sum assured", 5, amount=None), "product", ["whole_life", "annuity"]),
    (headed("Capital", 5, amount=None), "product", ["whole_life", "annuity"]),
    (
        headed("Hito", "2030-01-25"),
        "first_payment_date end_date",
        [(date(2030, 1, 25), ABSENT), (ABSENT, date(2030, 1, 25)), (ABSENT, ABSENT)],
    ),
    (headed("Forma de pago", "Anticipada"), "timing", ["advance", ABSENT]),
    (headed("Campo 9", "Trimestral"), "frequency", [4, ABSENT]),
    (headed("Campo 9", "60%", **SPOUSE, escalation=0), "reversion", [0.6, ABSENT]),
    (headed("Sexo registral", "Hombre"), "sex", ["M", "F"]),
    (headed("Certificado", [1, 2], policy_id="007"), "policy_id", ["007/1"]),
    (headed("Expediente", ["A", "B"]), "policy_id", ["A", "1"]),
    (file(amount=[1200, -1]), "amount", [1200]),
]


@pytest.mark.parametrize(("content", "names", "expected"), CASES, ids=[content.split("\n")[0] for content, *_ in CASES])
def test_each_proposal_does_what_it_says(tmp_path, content, names, expected):
    message, found = first_message(tmp_path, content, {}), []
    for keys in proposals(message):
        reading = read(tmp_path, content, **keys)
        row = policies(reading).row(0, named=True)
        values = tuple(row.get(name) for name in names.split())
        found.append(values if len(values) > 1 else values[0])
        assert str(message) not in map(str, reading.warnings)
    assert found == expected, message


def test_a_mapped_monthly_amount_needs_its_period(tmp_path):
    content, mapped = headed("Renta mensual", 100, amount=None), {"columns": {"amount": "Renta mensual"}}
    (keys,) = proposals(first_message(tmp_path, content, mapped))
    assert policies(read(tmp_path, content, **merged(mapped, keys))).select("amount", "frequency").row(0) == (1200, 12)


def test_a_monthly_amount_that_was_mapped_as_each_payment_is_doubted(tmp_path):
    content = headed("Renta mensual", 100, amount=None, frequency=4)
    keys, _ = proposals(first_message(tmp_path, content, {"columns": {"instalment": "Renta mensual"}}))
    assert policies(read(tmp_path, content, **keys))["amount"][0] == 1200


def test_a_monthly_salary_may_be_paid_12_or_14_times(tmp_path):
    def total(run_file):
        return command("check", run_file, "--format", "json").json()["plan"]["members"]["total_salary"]

    yearly = total(write_plan(tmp_path))
    run_file = write_plan(tmp_path, members=MEMBERS.replace("salary", "Salario mensual"))
    twelve, fourteen, _ = proposals(command("check", run_file).refusal().partition("Error")[2])
    assert [total(with_keys(run_file, keys, "plan")) for keys in (twelve, fourteen)] == [12 * yearly, 14 * yearly]


def test_all_problems_come_together(tmp_path):
    columns = {"Renta anual": 5, "escalaton": 0.01, "Duración": 3, "product": ["RV1"] * 99 + ["RV2"]}
    content = file(birth_date="01/02/1950", sex=[1, 2] * 50, amount=["1.200"] * 99 + ["-5"], **columns)
    error = refusal(tmp_path, content)
    for cause in ("both 'amount'", "decimal =", "date_order =", "sex_codes =", "'escalaton'", "'Duración'"):
        assert cause in str(error)
    assert str(error).count("RV1") == 1
    assert "product 'RV1', in 99 row(s)" in str(error)
    assert len(str(error)) < 2500
    assert not any(cell in error.redacted for cell in ("1950", "RV1"))


def test_unknown_codes_are_counted_over_all_pieces(tmp_path, monkeypatch):
    monkeypatch.setattr(text_files, "BATCH_BYTES", 300)
    assert "table 'X', in 30 row(s)" in str(refusal(tmp_path, file(table=["X", "GR95"] * 30)))


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"Fecha inicio pago": "25/01/2030"}, {"first_payment_date": date(2030, 1, 25)}),
        ({"Payment start date": "2030-01-25"}, {"first_payment_date": date(2030, 1, 25)}),
        ({"Fin cobro": "25/01/2030"}, {"end_date": date(2030, 1, 25)}),
        ({"gtee_mths": 60}, {"guarantee_years": 5}),
        ({"Años ciertos": 5}, {"guarantee_years": 5}),
        ({"Forma de pago": "Mensual"}, {"frequency": 12}),
        ({"Modalidad": "Vida entera"}, {"product": "whole_life"}),
        ({"escalation": 0.02, "Escalation type": "simple"}, {"escalation": 0, "escalation_step": 24}),
        (
            {"% Viudedad": 50, "F. Nac. Benef.": "25/03/1955", "Sexo 2": "H"},
            {"reversion": 0.5, "spouse_birth_date": date(1955, 3, 25), "spouse_sex": "M"},
        ),
        ({"Producto": "Renta vitalicia inmediata sin reversión"}, {"product": "annuity"}),
        ({"Importe por paga": 100, "amount": None, "Pagas": 4}, {"amount": 400}),
    ],
    ids=lambda columns: next(iter(columns)),
)
def test_plain_columns_are_read_in_every_format(tmp_path, columns, expected):
    content = file(**columns)
    frame = pl.read_csv(content.encode(), separator=";")
    frame.write_parquet(tmp_path / "book.parquet")
    for source in (content, frame, tmp_path / "book.parquet"):
        assert policies(read(tmp_path, source)).select(*expected).row(0, named=True) == expected


@pytest.mark.parametrize(
    "columns",
    [
        {"F. inicio cobro": ["25/01/2030", "pendiente"]},
        {"F. inicio cobro": "01/02/2030"},
        {"surv_pct": 0.6},
        {"% Capital reservado": 100},
        {"escalation": 0.02, "Escalation type": "lpi5"},
        {"term_years": 3, "guar_years": 10},
    ],
    ids=str,
)
def test_a_column_that_cannot_be_read_stops_no_run_that_went_through(tmp_path, columns):
    reading = read(tmp_path, file(**columns))
    assert policies(reading).equals(policies(read(tmp_path, file(**columns), ignore=list(columns)[-1:])))
    assert f"'{list(columns)[-1]}' was not used" in str(reading.warnings[0])


def test_doubts_are_ranked_by_their_amounts_above_the_ignored_names(tmp_path):
    content = file(
        amount=[100, 20, 3], Nombre="Ana", gtd=["", 5, 0], Moneda=["", "", "USD"], vesting=["2030-01-25", "", ""]
    )
    found = read(tmp_path, content, keep=["gtd"]).warnings
    assert [(str(each).split("'")[1], each.at_stake) for each in found[:-1]] == [
        ("vesting", 100),
        ("gtd", 20),
        ("Moneda", 3),
    ]
    assert "were ignored: Nombre." in str(found[-1])
    assert read(tmp_path, content, keep=["gtd"], ignore=["Nombre", "GTD", "Moneda", "vesting"]).warnings == []
    a, b, c, d, e = map(as_message, "abcde")
    assert list(map(str, ranked([a, Doubt(b, 0.0), Doubt(c, 5.0), Doubt(d), Doubt(e, 7.0)]))) == list("decab")


def test_a_name_that_promises_a_term_is_doubted_where_the_row_lacks_it(tmp_path):
    content = file(product="Renta vitalicia a dos cabezas", amount=[5, 7], reversion=[0.5, 0], **SPOUSE)
    (doubt,) = read(tmp_path, content).warnings
    assert "named as having a reversion" in str(doubt) and doubt.at_stake == 7
    assert "'Renta financiera'" in str(refusal(tmp_path, file(product="Renta financiera")))


def test_ordinary_columns_raise_no_doubt_of_their_own(tmp_path):
    columns = {
        "Nombre": "Ana",
        "NIF": "1Z",
        "Canal": "Banca",
        "Provisión": "2,5",
        "Fecha extracción": "31/12/2020",
        "Moneda": "EUR",
        "Edad": 70,
        "Estado civil": "Viuda",
    }
    (only,) = read(tmp_path, file(policy_id=1, **columns)).warnings
    assert "these columns were ignored" in str(only)


def test_strict_stops_at_every_doubt_until_each_is_settled(tmp_path):
    (tmp_path / "book.csv").write_text(
        file(age=70, birth_date=None, escalation=0.2, Nombre="Ana", gtd=5) + "End of the report\n"
    )
    run_file = tmp_path / "run.toml"
    run_file.write_text(
        'valuation_date = 2020-12-31\nportfolio = { path = "book.csv" }\ncurve = { flat_rate = 0.03 }\n'
    )
    command("run", run_file).succeeded()
    run_file.write_text("strict = true\n" + run_file.read_text())
    doubts = command("run", run_file).refusal().splitlines()[1:]
    assert len(doubts) == 5
    settled = with_keys(run_file, merged(*(proposals(doubt)[0] for doubt in doubts)))
    assert "Warning" not in command("run", settled).succeeded().err


def test_a_period_needs_a_column_that_can_have_one(tmp_path):
    assert "only these" in str(refusal(tmp_path, CLEAN_TEXT, period={"sex": "month"}))
    assert "no effect" in str(refusal(tmp_path, CLEAN_TEXT, period={"premium": "month"}))
