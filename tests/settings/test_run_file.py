from datetime import date
from pathlib import Path

import pytest

from vitalicia import InputError
from vitalicia.core.basis.scenarios import Band
from vitalicia.settings.loading import Request, load_settings

GOOD = 'valuation_date = 2020-12-31\n[portfolio]\npath = "pólizas_{date:%Y%m}.csv"\n[curve]\nflat_rate = 0.02\n'


@pytest.fixture
def load(tmp_path):
    def loaded(text, encoding="utf-8", **flags):
        (tmp_path / "run.toml").write_bytes(text.encode(encoding))
        return load_settings(Request(tmp_path / "run.toml", **flags))

    return loaded


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "windows-1252"])
def test_paths_are_relative_to_the_file_and_may_carry_the_date(load, tmp_path, encoding):
    settings = load(GOOD.replace("\n", "\r\n"), encoding)
    assert (settings.portfolio.path, settings.store) == (tmp_path / "pólizas_202012.csv", tmp_path / "results")


def test_flags_override_the_file_and_are_relative_to_the_working_folder(load):
    settings = load(GOOD, valuation_date="2021-06-30", curve=Path("c.csv"), store=Path("s"), table="GR95")
    assert settings.valuation_date == date(2021, 6, 30)
    assert settings.portfolio.path.name == "pólizas_202106.csv"
    assert (settings.curve.path, settings.curve.flat_rate) == (Path.cwd() / "c.csv", None)
    assert (settings.store, settings.mortality.table) == (Path.cwd() / "s", "GR95")


def test_a_rate_of_zero_overrides_too(load):
    assert load(GOOD, rate=0.0).curve.flat_rate == 0


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("2", 2.0),
        ("{ female = 1.3 }", (Band(1.3, "F"),)),
        (
            "[{ ages = [60, 79], factor = 1.2 }, { ages = [80, 99], factor = { male = 2 } }]",
            (Band(1.2, None, (60, 79)), Band(2.0, "M", (80, 99))),
        ),
        ('[{ ages = [0, 9], factor = 3, sex = "female" }]', (Band(3.0, "F", (0, 9)),)),
    ],
)
def test_a_shock_may_be_a_number_or_vary_by_sex_and_age(load, written, read):
    scenarios = load(f'{GOOD}[[scenario]]\nname = "own"\nmortality_factor = {written}').scenarios()
    assert (len(scenarios), scenarios[-1].mortality_factor) == (24, read)


def test_without_the_standard_scenarios_base_remains(load):
    settings = load(f'standard_scenarios = false\n{GOOD}[[scenario]]\nname = "own"')
    assert [scenario.name for scenario in settings.scenarios()] == ["base", "own"]


SECOND = f'{GOOD}[[scenario]]\nname = "a"\n[[scenario]]\nname = "b"\n'


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (GOOD.replace("flat_rate", "flatrate"), r"line 5: curve: unknown key 'flatrate'. Did you mean 'flat_rate'"),
        (GOOD.replace("0.02", "3.5"), r"line 5: curve.flat_rate: 3.5 looks like a percentage.*0.035"),
        (GOOD.replace("0.02", '"2%"'), r"line 5.*number with no quotes"),
        (GOOD.replace("0.02", "0,02"), r"not valid TOML.*line 5.*decimals as 0.035"),
        (GOOD.replace("0.02", "nan"), r"line 5.*finite"),
        (GOOD.replace("pólizas", r"C:\Users\x"), r"line 3.*Windows path"),
        (GOOD.replace("2020-12-31", '"31/12/2020"'), r"line 1.*year-month-day"),
        (GOOD.replace("2020-12-31", "20201231"), r"line 1.*year-month-day"),
        (GOOD.replace("valuation_date = 2020-12-31", ""), r"valuation_date: missing.*--date"),
        ("valuation_date = 2020-12-31", r"nothing to value"),
        (GOOD + '[scenario]\nname = "a"', r"line 6.*double brackets"),
        (GOOD + '[[scenario]]\nname = "Base"', r"two scenarios.*'base'"),
        (GOOD + "[expenses]\ninflation = 0.02", r"line 6.*per_policy"),
        (SECOND + "rate_shift = 1", r"line 10: scenario.2.rate_shift: 1 looks like a percentage"),
        (SECOND + "mortality_factor = -1", r"line 10.*outside"),
        (SECOND + "mortality_factor = { men = 1.2 }", r"line 10.*male and female"),
        (SECOND + "mortality_add = [{ ages = [60, 50], add = 0.1 }]", r"line 10.*first, last"),
        (SECOND + "mortality_factor = [{ ages = [0, 60], factor = 1 }, { ages = [60, 99], factor = 2 }]", r"overlap"),
        (SECOND + "years = 0", r"line 10.*greater than 0"),
    ],
)
def test_a_fault_is_named_with_its_line_and_remedy(load, text, said):
    with pytest.raises(InputError, match=f"run.toml.*{said}"):
        load(text)


def test_a_fault_in_a_flag_names_the_flag(load):
    with pytest.raises(InputError, match=r"^--rate: 3 looks like a percentage"):
        load(GOOD, rate=3.0)
