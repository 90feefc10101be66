"""The losses of [longevity], and how Solvency II's 20% stands beside them, in words."""

import polars as pl

from vitalicia.core.longevity.design import HORIZONS, TITLES
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections.sentences import HALF_A_CENT
from vitalicia.storing.run import StoredRun

HORIZON_NAMES = {"one_year": ("one year", "un año"), "run_off": ("run-off", "hasta la extinción")}


def losses_of(run: StoredRun, lang: Language) -> pl.DataFrame:
    """A row for each model and horizon, with its scenario's results and its `label`."""
    rows = run.table("longevity_risk")
    for table in ("results", "flat_equivalents"):
        rows = rows.join(run.table(table), on="scenario", how="left", maintain_order="left")
    labels = [f"{TITLES[model]}, {lang(*HORIZON_NAMES[horizon])}" for model, horizon in rows["model", "horizon"].rows()]
    return rows.with_columns(label=pl.Series(labels, dtype=pl.String), fall=0 - pl.col("q_change"))


def odds(level: float, lang: Language) -> str:
    once_in = lang.number(round(1 / (1 - level), 1), None)
    return lang(f"1 in {once_in}", f"1 entre {once_in}")


def verdict(run: StoredRun, lang: Language) -> str:
    rows = losses_of(run, lang)
    chance = odds(rows["level"][0], lang)
    one_year, run_off = (
        lang.listed(
            [f"{lang.money(loss)} ({TITLES[model]})" for model, loss in each["model", "pv_change"].rows()], "or"
        )
        for each in (rows.filter(horizon=horizon) for horizon in HORIZONS)
    )
    found = lang(
        f"The loss from the trend of mortality, at {chance}, is {one_year} over one year, and {run_off} over "
        "the run-off.",
        f"La pérdida por la tendencia de la mortalidad, a {chance}, es de {one_year} a un año, y {run_off} "
        "hasta la extinción.",
    )
    return f"{found} {beside_the_standard(run, lang)}"


def beside_the_standard(run: StoredRun, lang: Language) -> str:
    rows = losses_of(run, lang)
    if (standard := rows["standard_loss"][0]) < HALF_A_CENT:
        return lang(
            "A fall of 20% in mortality is no loss to this book.",
            "Un descenso del 20\u00a0% en la mortalidad no supone pérdida en esta cartera.",
        )
    soon, in_the_end = (_beside(standard, rows.filter(horizon=horizon), lang) for horizon in HORIZONS)
    return lang(
        f"Solvency II’s fall of 20% costs {lang.money(standard)}: {soon} over one year, and {in_the_end} over the "
        "run-off.",
        f"El descenso del 20\u00a0% de Solvencia II cuesta {lang.money(standard)}: {soon} a un año, y {in_the_end} "
        "hasta la extinción.",
    )


def _beside(standard: float, rows: pl.DataFrame, lang: Language) -> str:
    passed, models = (rows["pv_change"] <= standard).sum(), rows.height
    if 0 < passed < models:
        return lang("between the two models", "entre los dos modelos")
    whom = lang("either model", "ambos modelos") if models > 1 else lang("the model", "el modelo")
    return lang(f"more than {whom}", f"más que {whom}") if passed else lang(f"less than {whom}", f"menos que {whom}")
