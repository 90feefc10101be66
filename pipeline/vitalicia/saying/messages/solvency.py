"""Solvency II: its warnings, the notes beside its charges, and the articles behind its parameters."""

from vitalicia.saying.wording import Wording

NO_ASSETS = Wording(
    "solvency.no_assets",
    "Solvency II: the run has no [assets], so the interest charge is on liabilities alone.",
    "Solvencia II: la ejecución no tiene [assets], así que el capital por riesgo de tipo de interés se calcula solo "
    "sobre el pasivo.",
)
NO_MARKET_RATES = Wording(
    "solvency.no_market_rates",
    "Solvency II, 2027 rules: interest_up, interest_down, interest and basic are left empty. The new shocks apply to "
    "the market's rates, and a finished curve cannot give them. Give [solvency.market_rates].",
    "Solvencia II, normas de 2027: interest_up, interest_down, interest y basic quedan vacíos. Los nuevos choques se "
    "aplican a los tipos de mercado, que no se pueden obtener de una curva ya construida. Indique "
    "[solvency.market_rates].",
)
OWN_CURVE = Wording(
    "solvency.own_curve",
    "Solvency II, {regime} rules: the figures stand on the run's curve as it is. They leave out the change of "
    "extrapolation of {reform}, unless that curve already follows the {regime} rules.",
    "Solvencia II, normas de {regime}: las cifras se basan en la curva de la ejecución tal cual. No recogen el "
    "cambio de extrapolación del {reform}, salvo que esa curva ya siga las normas de {regime}.",
)
CURVES_DIFFER = Wording(
    "solvency.curves_differ",
    "Solvency II, 2027 rules: the curve built from the market rates is {gap:.1f} basis points from the run's at "
    "maturity {maturity:g}. The 2027 figures stand on the former (scenario {scenario}). If the two should agree, "
    "check the date of the rates and the settings of [solvency.market_rates].",
    "Solvencia II, normas de 2027: la curva construida con los tipos de mercado dista {gap:.1f} puntos básicos de la "
    "de la ejecución en el plazo {maturity:g}. Las cifras de 2027 se basan en la primera (escenario {scenario}). Si "
    "ambas deberían coincidir, revise la fecha de los tipos y los parámetros de [solvency.market_rates].",
)
BELOW = Wording("solvency.below", "below", "inferior")
ABOVE = Wording("solvency.above", "above", "superior")
PROPORTIONAL = Wording("solvency.proportional", "proportional", "método proporcional")
PROJECTED = Wording("solvency.projected", "projected", "proyección de cada submódulo")
NOT_COMPUTED = Wording(
    "solvency.not_computed",
    "not computed: needs [solvency.market_rates]",
    "sin calcular: necesita [solvency.market_rates]",
)
NO_EARNED_PREMIUMS = Wording(
    "solvency.no_earned_premiums",
    "Solvency II: the book has premiums, but the operational charge takes those of the last 12 months as zero. Give "
    "[solvency] earned_premiums.",
    "Solvencia II: la cartera tiene primas, pero el capital por riesgo operacional toma como cero las imputadas en "
    "los últimos 12 meses. Indique earned_premiums en [solvency].",
)
UNFIT_MARGIN = Wording(
    "solvency.unfit_margin",
    "Solvency II, {regime} rules: the proportional risk margin is unfit for this book. The best estimate is "
    "negative in {years:d} future year(s), in which it holds no capital.",
    "Solvencia II, normas de {regime}: el margen de riesgo proporcional no es adecuado para esta cartera. La mejor "
    "estimación es negativa en {years:d} {years:año futuro|años futuros}, sin capital alguno.",
)
MARGINS_DIFFER = Wording(
    "solvency.margins_differ",
    "Solvency II, {regime} rules: the proportional risk margin is {gap:.0%} {side!w} the one that projecting each "
    "charge gives.",
    "Solvencia II, normas de {regime}: el margen de riesgo proporcional es un {gap:.0%} {side!w} al que resulta de "
    "proyectar cada submódulo.",
)
LIABILITIES_ALONE = Wording(
    "solvency.liabilities_alone",
    "liabilities alone: the run has no [assets]",
    "solo el pasivo: la ejecución no tiene [assets]",
)
ONE_PAYMENT = Wording(
    "solvency.one_payment",
    "approximate: the assets are taken as one payment at their duration",
    "aproximado: los activos se toman como un único pago al plazo de su duración",
)
TESTED_ONCE = Wording(
    "solvency.tested_once",
    "each policy is tested once, where the law tests each future exercise of its option",
    "cada póliza se comprueba una vez, mientras que la norma comprueba cada ejercicio futuro de su opción",
)
WITH_LAPSE_AND_INTEREST = Wording(
    "solvency.with_lapse_and_interest",
    "life and interest only: no spread, equity, default or other module",
    "solo vida y tipo de interés: sin diferencial, acciones, contraparte ni otros módulos",
)
LIFE_AND_INTEREST = Wording(
    "solvency.life_and_interest",
    "life and interest only: no spread, equity, lapse, default or other module",
    "solo vida y tipo de interés: sin diferencial, acciones, caídas, contraparte ni otros módulos",
)
ZERO_PREMIUMS = Wording("solvency.zero_premiums", "earned premiums taken as zero", "primas imputadas tomadas como cero")
ARTICLE = Wording("solvency.article", "2015/35 art. {number:d}", "2015/35, art. {number:d}")
AMENDED = Wording(
    "solvency.amended", "2015/35 art. {number}, amended by 2026/269", "2015/35, art. {number}, modificado por 2026/269"
)
ANNEX_IV = Wording("solvency.annex_iv", "2009/138/EC annex IV", "2009/138/CE, anexo IV")
RECITALS = Wording("solvency.recitals", "2026/269, recitals", "2026/269, considerandos")
