"""Longevity risk with a probability, and why no flat change in q matches a scenario."""

from vitalicia.saying.wording import Wording

INE = Wording(
    "longevity.ine",
    "Spain: our own work on data from the INE, www.ine.es. Deaths are derived from its rates",
    "España: elaboración propia con datos extraídos del sitio web del INE: www.ine.es. Las defunciones se derivan de "
    "sus tasas",
)
LONG_HISTORY = Wording(
    "longevity.long_history",
    "longevity: the fit runs from {first} to {last}, so old wars and epidemics set its trend and its variance. Choose "
    "the period with years under [longevity], such as years = [{recent}, {last}].",
    "longevidad: el ajuste va de {first} a {last}, de modo que guerras y epidemias antiguas determinan su tendencia y "
    "su varianza. Elija el periodo con years en [longevity], por ejemplo years = [{recent}, {last}].",
)
ONE_SEX = Wording(
    "longevity.one_sex",
    "longevity: {place} has one sex only, and its uncertainty is applied to both. Add the other sex if the book "
    "has it.",
    "longevidad: {place} solo tiene un sexo, y su incertidumbre se aplica a ambos. Añada el otro sexo si la cartera "
    "lo tiene.",
    is_note=True,
)
MAY_MISLEAD = Wording(
    "longevity.may_mislead",
    "longevity: annuities and death cover nearly cancel in this book, so the single adverse path may mislead in "
    "{names:and}. Set paths = 10000 under [longevity] to simulate the loss.",
    "longevidad: en esta cartera las rentas y la cobertura de fallecimiento casi se compensan, así que la trayectoria "
    "adversa única puede inducir a error en {names:and}. Indique paths = 10000 en [longevity] para simular la pérdida.",
)
SIMULATION_DIFFERS = Wording(
    "longevity.simulation_differs",
    "longevity: in {name} the simulation gives a loss of {simulated:,.2f} and the single adverse path "
    "{single:,.2f}, which may mislead. Use the simulated loss, in the view longevity_simulation.",
    "longevidad: en {name} la simulación da una pérdida de {simulated:,.2f} y la trayectoria adversa única, "
    "{single:,.2f}, que puede inducir a error. Use la pérdida simulada, en la vista longevity_simulation.",
)
FEW_PATHS = Wording(
    "longevity.few_paths",
    "longevity: {paths:,} paths are too few to bound a loss at this level. Raise paths to {enough:,} or more.",
    "longevidad: {paths:,} trayectorias son pocas para acotar una pérdida a este nivel. Suba paths a {enough:,} o más.",
)


COSTS_MORE = Wording(
    "equivalents.costs_more", "No flat change in q costs that much.", "Ninguna variación uniforme de q cuesta tanto."
)
SAVES_MORE = Wording(
    "equivalents.saves_more", "No flat change in q saves that much.", "Ninguna variación uniforme de q ahorra tanto."
)
