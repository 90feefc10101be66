"""Longevity risk with a probability."""

from collections.abc import Iterator

import polars as pl

from vitalicia.core.longevity.design import STANDARD_FALL, TITLES
from vitalicia.core.longevity.odds import LONGEST_PERIOD
from vitalicia.reporting.blocks import Block, Chart, Column, Heading, Table, Text
from vitalicia.reporting.language import Language, decimals_to_show
from vitalicia.reporting.sections.longevity_verdict import losses_of, odds, verdict
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store


def blocks(store: Store, run: StoredRun, lang: Language) -> list[Block]:
    if not run.files("longevity_risk"):
        return []
    losses = losses_of(run, lang)
    return [
        Heading(lang("Longevity risk with a probability", "Riesgo de longevidad y su probabilidad")),
        Text(verdict(run, lang)),
        _losses(run, losses, lang),
        *_fans(run, losses["level"][0], lang),
        *map(Text, _scope(run, lang)),
        Text(_method(run, lang), small=True),
        *_return_periods(run, losses, lang),
    ]


def _losses(run: StoredRun, losses: pl.DataFrame, lang: Language) -> Table:
    base, cost = abs(run.base_value()), losses["standard_loss"][0]
    standard = {
        "label": lang("Solvency II, mortality −20%", "Solvencia II, mortalidad −20\u00a0%"),
        "pv_change": cost,
        "pv_change_ratio": cost / base if base else None,
        "fall": STANDARD_FALL,
    }
    simulated = run.table("longevity_simulation").select("model", "horizon", "loss", "standard_error")
    rows = losses.join(simulated, on=["model", "horizon"], how="left", maintain_order="left")
    columns = [
        Column("label", lang("Model and horizon", "Modelo y horizonte")),
        Column("pv_change", lang("Loss", "Pérdida"), "money"),
        Column("pv_change_ratio", lang("Share of value", "Sobre el valor"), "percent"),
        Column("fall", lang("Equivalent fall in mortality", "Descenso equivalente de la mortalidad"), "percent", 1),
        Column("standard_return_period", lang("The 20% is 1 in", "El 20\u00a0% es 1 entre"), "count"),
    ]
    if simulated.height:
        columns.append(Column("loss", lang("Simulated loss", "Pérdida simulada"), "money"))
        columns.append(Column("standard_error", lang("Its standard error", "Su error estándar"), "money"))
    chance = odds(losses["level"][0], lang)
    return Table(
        lang(f"Losses at {chance}", f"Pérdidas a {chance}"),
        pl.concat([pl.DataFrame([standard]), rows], how="diagonal_relaxed"),
        columns,
        lang(
            "The 20% is applied here to the whole book. The SCR counts only the policies that lose by it. ",
            "El 20\u00a0% se aplica aquí a toda la cartera. El SCR solo cuenta las pólizas que pierden con él. ",
        )
        + _rough(lang),
        strong=(0,),
    )


def _rough(lang: Language) -> str:
    longest = lang.number(LONGEST_PERIOD, 0)
    return lang(
        f"Return periods are approximate, and stop at {longest}.",
        f"Los periodos de retorno son aproximados, con un tope de {longest}.",
    )


def _fans(run: StoredRun, level: float, lang: Language) -> Iterator[Chart]:
    last_fitted = run.table("longevity_models")["last_year"][0]
    ends = [lang.percent(each, None) for each in (1 - level, level)]
    opening = pl.when(year=last_fitted).then("central")
    for (sex, age), rows in run.table("longevity_expectancy").group_by("sex", "age", maintain_order=True):
        frame = rows.select("year", "observed").unique("year", maintain_order=True)
        columns = [
            Column("year", lang("Year", "Año"), "integer"),
            Column("observed", lang("Observed", "Observada"), "number"),
        ]
        for (model,), own in rows.group_by("model", maintain_order=True):
            for end, words in (
                ("low", ("lower limit", "límite inferior")),
                ("high", ("upper limit", "límite superior")),
            ):
                frame = frame.hstack(own.select(pl.coalesce(end, opening).alias(f"{model}_{end}")))
                columns.append(Column(f"{model}_{end}", f"{TITLES[model]}, {lang(*words)}", "number"))
        who = lang("men", "hombres") if sex == "M" else lang("women", "mujeres")
        title = lang(
            f"The population’s life expectancy at {age}, {who}", f"Esperanza de vida de la población a los {age}, {who}"
        )
        note = lang(f"The bands run from {ends[0]} to {ends[1]}.", f"Las bandas van del {ends[0]} al {ends[1]}.")
        table = Table(title, frame, columns, note, lang(f"Life expectancy, {who}", f"Esperanza de vida, {who}"))
        yield Chart("fan", title, table, "year", [column.key for column in columns[1:]])


def _scope(run: StoredRun, lang: Language) -> Iterator[str]:
    yield lang(
        "The run’s own table stays the best estimate. The models say only how far the trend of a whole population "
        "may stray from its course. They do not cover an error in the table’s level, or a gap between these lives "
        "and the population. The choice of model matters more than anything else, and this is not an approved "
        "internal model.",
        "La tabla de la valoración sigue siendo la mejor estimación. Los modelos solo indican cuánto puede desviarse "
        "la tendencia de toda una población. No cubren un error en el nivel de la tabla ni la diferencia entre este "
        "colectivo y la población. La elección del modelo pesa más que ninguna otra, y esto no es un modelo interno "
        "aprobado.",
    )
    deviation, largest = run.table("small_numbers").select("standard_deviation", "largest_share").row(0)
    if largest is not None:
        size, share = lang.money(deviation), lang.percent(largest, decimals_to_show(100 * largest, 0))
        if base := abs(run.base_value()):
            size += f" ({lang.percent(deviation / base, decimals_to_show(100 * deviation / base, 1))})"
        yield lang(
            f"Apart from the trend, the chance of who dies gives the value a standard deviation of {size}. The ten "
            f"largest risks make up {share} of its variance.",
            f"Aparte de la tendencia, el azar de quién fallece da al valor una desviación típica de {size}. Los diez "
            f"mayores riesgos suponen el {share} de su varianza.",
        )


def _method(run: StoredRun, lang: Language) -> str:
    fit = run.table("longevity_models").row(0, named=True)
    ages, years = (f"{fit[f'first_{span}']}–{fit[f'last_{span}']}" for span in ("age", "year"))
    years += lang(", without ", ", sin ") + fit["omitted"] if fit["omitted"] else ""
    return (
        lang(
            "Over one year, one more year of deaths is seen and the trend is estimated again, which is Solvency II’s "
            f"view. The run-off lasts until the last life dies. Fitted to ages {ages} and years {years}. Source: ",
            "A un año, se observa un año más de defunciones y se estima de nuevo la tendencia, como en Solvencia II. "
            f"Hasta la extinción abarca toda la vida del colectivo. Ajuste a las edades {ages} y los años {years}. "
            "Fuente: ",
        )
        + f"{lang.said(run.message(fit['population'], is_name=True))}."
    )


def _return_periods(run: StoredRun, losses: pl.DataFrame, lang: Language) -> list[Table]:
    if (periods := run.table("longevity_return_periods")).is_empty():
        return []
    rungs = periods["scenario"].unique(maintain_order=True)
    rows = pl.DataFrame({"fall": rungs.str.tail(2).cast(pl.Float64) / 100})
    columns = [Column("fall", lang("Fall in mortality", "Descenso de la mortalidad"), "percent", 0)]
    for model, horizon, name, label in losses.select("model", "horizon", "scenario", "label").rows():
        rows = rows.with_columns(periods.filter(model=model, horizon=horizon)["return_period"].alias(name))
        columns.append(Column(name, label, "count"))
    title = lang("Return periods of the ladder", "Periodos de retorno")
    return [Table(title, rows, columns, _rough(lang), page_rows=0, to_look_up=True)]
