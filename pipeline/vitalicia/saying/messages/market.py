"""Scenarios that move the market, and prices that have not moved."""

from vitalicia.saying.wording import Wording

OF_ITS_CURVE = Wording(
    "market.of_its_curve",
    "In the curve of scenario '{scenario}': {problem!w}",
    "En la curva del escenario '{scenario}': {problem!w}",
)
WITHOUT_ADJUSTMENT = Wording(
    "market.without_adjustment",
    "The curve of scenario '{scenario}' has no volatility adjustment and the run's has one, so the scenario also shows "
    "the loss of it. To keep one, give that curve a basic_path.",
    "La curva del escenario '{scenario}' no tiene ajuste por volatilidad y la de la ejecución sí, así que el escenario "
    "recoge también su pérdida. Para conservarlo, indique basic_path en esa curva.",
)
PRICES_UNMOVED = Wording(
    "market.prices_unmoved",
    "The run file's curve was replaced, but the prices in [assets] have not moved, so the surplus sets liabilities on "
    "the new curve against assets at the old prices. To move both, keep the curve and add to the run file: "
    '[[scenario]] with name = "other curve" and curve = {curve}',
    "Se sustituyó la curva del fichero, pero los precios de [assets] no han cambiado: el excedente compara "
    "el pasivo con la curva nueva y el activo a los precios anteriores. Para mover ambos, conserve la curva y añada al "
    'fichero: [[scenario]] con name = "other curve" y curve = {curve}',
)
SAME_PRICES = Wording(
    "market.same_prices",
    "{place} is the same as the holdings of the run of {earlier}, so its prices may be of that day, and not of {on}. "
    'Give each date its own file, as path = "holdings_{{date}}.csv" does.',
    "{place} es igual que la cartera de la ejecución del {earlier}, así que sus precios pueden ser de ese día y no del "
    '{on}. Use un fichero para cada fecha, como con path = "holdings_{{date}}.csv".',
)
NO_HOLDINGS = Wording(
    "market.no_holdings", "the run lists no holdings under [assets]", "la ejecución no detalla activos en [assets]"
)
NONE_HELD = Wording("market.none_held", "no holding is of that kind", "no hay ningún activo de esa clase")
