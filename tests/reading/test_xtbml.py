import math
import re

import numpy as np
import pytest

import vitalicia as vt
from support.shared import public_file
from support.tables import AGES, q, xtbml
from vitalicia.errors import InputError
from vitalicia.reading.mortality.bundled import bundled_table
from vitalicia.reading.mortality.table import read_own_table
from vitalicia.settings.mortality import TableSettings

ULTIMATE = (["Age"], {age: q(age) for age in AGES})
SELECT = (["Age", "Duration"], {age: {1: q(age) / 2, 2: q(age)} for age in range(60, 80)})
SCALE = 'tc="22">Projection Scale'


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, scale=None, encoding="utf-8-sig", **keys):
        (tmp_path / "t1.xml").write_text(text, encoding=encoding)
        if scale:
            (tmp_path / "t2.xml").write_text(scale, encoding=encoding)
            keys["improvement"] = tmp_path / "t2.xml"
        return read_own_table(TableSettings(path=tmp_path / "t1.xml", **keys))

    return write_and_read


@pytest.mark.parametrize(
    ("title", "sexes"), [("Own – Male", "M"), ("Own Female, ANB", "F"), ("80% Male Blend", "MF"), ("Own", "MF")]
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_title_gives_the_sex(read, title, sexes, encoding):
    table = read(xtbml(title, ULTIMATE), encoding=encoding).table
    assert "".join(table.rates) == sexes
    assert table.q(70, sexes[0], 1950) == q(70)


@pytest.mark.parametrize("scaling", [3, -3])
def test_the_scaling_factor(read, scaling):
    per_mille = (["Age"], {60: 8, 61: 9})
    assert read(xtbml("Male", per_mille, scaling=scaling), close="next_age").table.q(61, "M", 1950) == 0.009


def test_a_select_table_gives_its_ultimate_rates_and_says_so(read):
    reading = read(xtbml("Male", SELECT, ULTIMATE))
    assert reading.table.q(60, "M", 1950) == q(60)
    assert "ultimate rates are used" in str(reading.warnings[0])


def test_one_of_several_tables_is_chosen_by_part(read):
    text = xtbml("Male", ULTIMATE, (["Age"], {60: 0.5, 61: 1}))
    with pytest.raises(InputError, match="Part 2', write part = 2"):
        read(text)
    assert read(text, part=2).table.q(60, "M", 1950) == 0.5


def test_scales_compound_yearly_from_the_year_after_the_base(read):
    by_age = xtbml("Male", (["Age"], dict.fromkeys(AGES, 0.02)), content=SCALE)
    assert read(xtbml("Male", ULTIMATE), by_age, base_year=2012).table.q(70, "M", 1950) == pytest.approx(
        q(70) * 0.98**8
    )
    years = {year: dict.fromkeys(AGES, factor) for year, factor in ((2012, 0.1), (2013, 0.03), (2014, 0.01))}
    by_year = xtbml("Male", (["Year", "Age"], years), content=SCALE)
    table = read(xtbml("Male", ULTIMATE), by_year, base_year=2012).table
    expected = [q(70) * factor for factor in (1 / 0.9, 1, 0.97, 0.97 * 0.99, 0.97 * 0.99**2)]
    assert [table.q(70, "M", born) for born in range(1941, 1946)] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "scale", "cause"),
    [
        (xtbml("Male", SELECT), None, "by duration"),
        (xtbml("Male", ULTIMATE, content=SCALE), None, "is an improvement scale"),
        (xtbml("Male", ULTIMATE, content='tc="5">Termination Voluntary'), None, "not mortality rates"),
        (xtbml("Male", ULTIMATE, scaling=3), None, "far too low"),
        (xtbml("Male", ULTIMATE, scaling=1000), None, "power of ten"),
        (xtbml("Male", (["Age"], {60: "NaN"})), None, "'NaN' where XTbML needs a number"),
        (xtbml("Male", ULTIMATE)[:-20], None, "not well-formed"),
        ("<Workbook/>", None, "not an XTbML table"),
        ('<!DOCTYPE XTbML [<!ENTITY one "1">]><XTbML><Table>&one;</Table></XTbML>', None, "never expanded"),
        ('<!DOCTYPE XTbML [<!ENTITY own SYSTEM "t1.xml">]><XTbML><Table>&own;</Table></XTbML>', None, "never expanded"),
        (xtbml("Male", ULTIMATE), xtbml("Male", ULTIMATE), "not an improvement scale"),
        (xtbml("Male", ULTIMATE), xtbml("Female", (["Age"], {60: 0.01}), content=SCALE), "no male factors"),
        (xtbml("Male", ULTIMATE), xtbml("Male", (["Age"], {60: 0.01}), content=SCALE), "base_year"),
    ],
)
def test_refusals(read, text, scale, cause):
    with pytest.raises(InputError, match=cause):
        read(text, scale)


def soa(number):
    return public_file(f"xtbml/t{number}.xml")


def test_the_societys_gr95_is_the_bundled_one():
    table = vt.table(male=soa(34060), female=soa(34059))
    for sex in "MF":
        np.testing.assert_array_equal(table.of(sex).generation(1950), bundled_table("GR95").of(sex).generation(1950))


def test_2012_iam_with_scale_g2():
    table = vt.table(
        male=soa(2585), female=soa(2586), improvement={"male": soa(2583), "female": soa(2584)}, base_year=2012
    )
    assert table.q(65, "M", 1960) == pytest.approx(0.008106 * 0.985**13)
    assert table.q(65, "F", 1960) == pytest.approx(0.006146 * 0.987**13)
    assert [table.q(age, "M", 1960) for age in (110, 120)] == [0.4, 1]


def test_2012_iam_with_scale_mp_2020():
    at_70 = soa(3610).read_text(encoding="utf-8").split('<Axis t="70">')[1].split("</Axis>")[0]
    factors = {int(year): float(factor) for year, factor in re.findall(r't="(\d+)">([^<]+)', at_70)}
    with pytest.warns(UserWarning, match="covers ages 20 to 120"):
        table = vt.table(soa(2585), improvement=soa(3610), base_year=2012)
    base = vt.table(soa(2585)).q(70, "M", 1900)
    expected = base * math.prod(1 - factors[min(year, 2036)] for year in range(2013, 2051))
    assert table.q(70, "M", 1980) == pytest.approx(expected, rel=1e-13)


def test_am92_is_read_as_ultimate():
    with pytest.warns(UserWarning, match="select table"):
        assert vt.table(soa(2360)).q(65, "M", 1950) == 0.014243


def test_tgh05_holds_survivors_by_generation():
    column = soa(1578).read_text(encoding="utf-8").split('<Y t="1950">')[1:]
    at_65, at_66 = (float(column[age].partition("<")[0]) for age in (65, 66))
    reading = read_own_table(TableSettings(path=soa(1578)))
    assert reading.table.q(65, "M", 1950) == pytest.approx(1 - at_66 / at_65)
    assert reading.table.of("M").covered_ages(1950).start == 46  # the table starts in 1996
