"""The fits, against the R package StMoMo, and the files that they read."""

import numpy as np
import polars as pl
import pytest

import vitalicia as vt
from support.shared import ROOT, public_file
from vitalicia.core.longevity.design import HORIZONS
from vitalicia.core.longevity.walk import RandomWalk

SPAIN = pl.read_csv(ROOT / "pipeline/vitalicia/reading/bundled/populations/ES.csv")
AGE, YEAR = pl.col("age"), pl.col("year")


@pytest.mark.parametrize(
    ("model", "log_likelihood", "deviance"), [("lee_carter", -15163.7795, 11534.1398), ("cbd", -20085.4328, 21377.4464)]
)
def test_england_and_wales_match_stmomo(model, log_likelihood, deviance):
    fit = vt.fit_mortality(public_file("population/england_wales_men.csv"), model, ages=(55, 89))
    assert (fit.log_likelihood, fit.deviance) == pytest.approx((log_likelihood, deviance), abs=5e-5)
    if model == "lee_carter":
        assert fit.trend["drift", "sigma"].row(0) == pytest.approx((-0.663604, 0.861260), abs=5e-7)


def test_spain_matches_the_reference():
    fit = vt.fit_mortality()
    assert fit.trend["deviance"][0] == pytest.approx(3595.7741, abs=5e-5)
    assert fit.trend["drift"].to_list() == pytest.approx([-0.689535, -0.724534], abs=5e-7)
    assert fit.trend["sigma"].to_list() == pytest.approx([0.979512, 1.167911], abs=5e-7)
    assert fit.covariance[0, 1] / fit.trend["sigma"].product() == pytest.approx(0.957176, abs=5e-7)


@pytest.mark.parametrize("model", ["lee_carter", "cbd"])
def test_the_frames_rebuild_the_fit_and_solve_the_likelihood_equations(model):
    fit = vt.fit_mortality("ES", model, sex="F")
    rows = fit.residuals.join(fit.age_parameters, on=["sex", "age"]).join(fit.indices, on=["sex", "year"])
    pairs = [(name.replace("k", "b"), name) for name in fit.trend["index"]]
    rebuilt = rows["exposure"] * (rows["a"] + sum(rows[b] * rows[k] for b, k in pairs)).exp()
    np.testing.assert_allclose(rebuilt, rows["fitted"], rtol=1e-12)
    for b, _ in pairs:
        scores = rows.group_by("year").agg(((pl.col("deaths") - pl.col("fitted")) * pl.col(b)).sum())
        assert scores["deaths"].abs().max() < 1e-5
    assert (rows["residual"] ** 2).sum() == pytest.approx(fit.deviance)
    assert not {2020, 2021, 2022} & set(rows["year"])
    if model == "lee_carter":
        assert (fit.age_parameters["b"].sum(), fit.indices["k"].sum()) == pytest.approx((1, 0))


@pytest.mark.parametrize("horizon", HORIZONS)
def test_simulated_paths_have_the_stated_covariance(horizon):
    walk = RandomWalk(np.zeros(2), np.array([[1.0, 0.9], [0.9, 2.0]]), 5)
    drawn = walk.draw(np.random.default_rng(1), 200_000, horizon, 4).reshape(-1, 8)
    np.testing.assert_allclose(np.cov(drawn.T), np.kron(walk.covariance, walk.through_time(horizon, 4)), rtol=0.02)


def test_the_projected_table_follows_the_drift_and_can_be_valued():
    fit = vt.fit_mortality()
    table, (a, b) = fit.table(), fit.age_parameters.filter(sex="M", age=70)["a", "b"].row(0)
    m = np.exp(a + b * (fit.indices.filter(sex="M", year=2024)["k"].item() + 10 * fit.trend["drift"][0]))
    assert table.q(70, "M", birth_year=1964) == pytest.approx(m / (1 + m / 2))
    young = SPAIN.filter(YEAR.is_in([2017, 2018, 2019, 2023, 2024]), age=40, sex="M")
    rates = np.array([table.q(40, "M", birth_year=year - 40) for year in young["year"]])
    assert (young["exposure"] * rates / (1 - rates / 2)).sum() == pytest.approx(young["deaths"].sum())
    book = {"birth_date": ["1960-12-31"], "sex": ["M"], "amount": [1]}
    run = vt.value(book, valuation_date="2025-12-31", rate=0.0, table=table, settings={"standard_scenarios": False})
    alive = np.cumprod([1 - table.q(age, "M", 1960) for age in range(65, 121)])
    assert run.results["pv"].item() == pytest.approx(alive.sum())

    paths = fit.simulate(5, 20, seed=7)
    assert paths.equals(fit.simulate(5, 20, seed=7))
    assert not paths.equals(fit.simulate(5, 20))
    m = np.exp(a + b * (paths.filter(path=2, sex="M", year=2044)["k"].item() + 3 * fit.trend["drift"][0]))
    assert fit.table(paths.filter(path=2)).q(70, "M", birth_year=1977) == pytest.approx(m / (1 + m / 2))
    with pytest.raises(vt.InputError, match="one whole path"):
        fit.table(paths)


def test_the_fan_agrees_with_the_ine_and_with_simulation():
    fit = vt.fit_mortality("ES", "cbd", sex="M")
    fan = fit.life_expectancy(years=15, level=0.9)
    assert fan.filter(year=2019)["observed"].item() == pytest.approx(19.52, abs=0.1)  # the INE's own figure
    k1, k2 = fit.simulate(20_000, 15).filter(year=2039)["k1", "k2"].to_numpy().T
    m = np.exp(k1 + np.outer(np.arange(65, 120) - 75, k2))
    simulated = 0.5 + np.cumprod(1 - np.minimum(m / (1 + m / 2), 1), axis=0).sum(axis=0)
    assert np.quantile(simulated, [0.1, 0.5, 0.9]) == pytest.approx(fan["low", "central", "high"].row(-1), abs=0.03)


def write_pair(folder, kinds=("Deaths (period 1x1)", "Exposure to risk (period 1x1)"), places=("Spain", "Spain")):
    """Spain's figures, laid out as the Human Mortality Database lays out its own."""
    for name, kind, place in zip(("deaths", "exposure"), kinds, places, strict=True):
        rows = SPAIN.pivot("sex", index=["year", "age"], values=name).sort("year", "age").rows()
        lines = [f"{y:>6}{'99+' if x == 99 else x:>13}{f:>19.2f}{m:>16.2f}{f + m:>16.2f}" for y, x, m, f in rows]
        lines[98] = "  1991           98                  .               .               ."
        head = f"{place}, {kind}, \tLast modified: 01 Jan 2026;  Methods Protocol: v6 (2017)\n\n"
        head += "  Year          Age             Female            Male           Total\n"
        (folder / f"{name}.txt").write_text(head + "\n".join(lines) + "\n")
    return folder / "deaths.txt", folder / "exposure.txt"


def test_a_pair_of_files_and_a_spanish_table_give_the_same_fit(tmp_path):
    spanish = SPAIN.with_columns(pl.col("sex").replace({"M": "Hombre", "F": "Mujer"})).reverse()
    spanish.columns = ["Año", "Edad", "Sexo", "Defunciones", "Exposición"]
    spanish.write_csv(tmp_path / "es.csv", separator=";", decimal_comma=True)
    for source in (write_pair(tmp_path), tmp_path / "es.csv", SPAIN):
        assert vt.fit_mortality(source).residuals.equals(vt.fit_mortality().residuals)


def test_the_databases_own_files_are_read():
    pair = [public_file(f"population/hmd_GBRTENW.{name}_1x1.txt") for name in ("Deaths", "Exposures")]
    with pytest.warns(UserWarning, match="from 1841"):
        cell = vt.fit_mortality(pair, "cbd", ages=(0, 20)).residuals.filter(sex="M", age=0, year=1841)
    assert cell["deaths", "exposure"].row(0) == (41525.00, 245435.36)


def test_a_wrong_pair_is_refused(tmp_path):
    deaths, exposures = write_pair(tmp_path)
    for source, cause in [((exposures, deaths), "given as the deaths"), (deaths, "Give both"), ([deaths] * 2, "both")]:
        with pytest.raises(vt.InputError, match=cause):
            vt.fit_mortality(source)
    with pytest.raises(vt.InputError, match="no figure for deaths at age 98 in 1991"):
        vt.fit_mortality((deaths, exposures), ages=(60, 98))
    with pytest.raises(vt.InputError, match="cohort"):
        vt.fit_mortality(write_pair(tmp_path, ("Deaths (period 1x1)", "Exposure to risk (cohort 1x1)")))
    with pytest.raises(vt.InputError, match="France and Spain"):
        vt.fit_mortality(write_pair(tmp_path, places=("Spain", "France")))


def at_70_in_2000(column, value):
    return SPAIN.with_columns(pl.when((AGE == 70) & (YEAR == 2000)).then(value).otherwise(column).alias(column))


BAD = {
    "no figure for deaths at age 70 in 2000": SPAIN.filter((AGE != 70) | (YEAR != 2000)),
    "no exposure at age 70 in 2000": at_70_in_2000("exposure", 0.0),
    "is negative": at_70_in_2000("deaths", -1.0),
    "no rows for 2005": SPAIN.filter(YEAR != 2005),
    "leaves 7 year": SPAIN.filter(YEAR >= 2015),
    "from age 0 to 90": SPAIN.filter(AGE <= 90),
    "is repeated": pl.concat([SPAIN, SPAIN.head(1)]),
    "not swapped": SPAIN.rename({"deaths": "exposure", "exposure": "deaths"}),
    "no column of exposure": SPAIN.drop("exposure"),
    "no deaths at all at age 60": SPAIN.with_columns(pl.col("deaths") * (AGE != 60)),
    "does not converge": SPAIN.with_columns(pl.col("deaths") * ((AGE != 60) | (YEAR == 1991))),
}


@pytest.mark.parametrize("cause", BAD)
def test_bad_data_get_an_error_and_never_a_number(cause):
    with pytest.raises(vt.InputError, match=cause):
        vt.fit_mortality(BAD[cause])


def test_a_hole_outside_the_fit_does_not_matter():
    holed = BAD["no exposure at age 70 in 2000"]
    assert vt.fit_mortality(holed, omit=[2000]).deviance == vt.fit_mortality(omit=[2000]).deviance
