"""How a curve, or the market's rates, were read."""

from vitalicia.saying.wording import Wording

NAMED_OTHERWISE = Wording(
    "curves.named_otherwise",
    "{place} is named for {named}, but says {says: or }. It was taken to be of {day}. Settle it in [curve].",
    "{place} lleva en su nombre el {named}, pero dice {says: o }. Se tomó como del {day}. Aclárelo en [curve].",
)
SEVERAL_DATES = Wording(
    "curves.several_dates",
    "{place} may be of {says: or }. It was taken to be of {day}. Settle it in [curve].",
    "{place} puede ser del {says: o del }. Se tomó como del {day}. Aclárelo en [curve].",
)
IF_OF_DATE = Wording("curves.if_of_date", "If it is of {day}", "Si es del {day}")
WITHOUT_VA = Wording("curves.without_va", "without volatility adjustment", "sin ajuste por volatilidad")
NO_VA = Wording(
    "curves.no_va",
    "{place} has no volatility adjustment for {country}, so none is applied.",
    "{place} no tiene ajuste por volatilidad para {country}, así que no se aplica ninguno.",
)
WITH_VA = Wording(
    "curves.with_va", "with a volatility adjustment of {points:g} bp", "con un ajuste por volatilidad de {points:g} pb"
)
MISNAMED = Wording(
    "curves.misnamed",
    "{place} holds the curves of {dated}, in spite of its name. Confirm it in [curve].",
    "{place} contiene las curvas del {dated}, pese a su nombre. Confírmelo en [curve].",
)
IF_THOSE = Wording("curves.if_those", "If those are the ones you mean", "Si son las que quiere")
UNDATED = Wording(
    "curves.undated",
    "{place} does not say its date. Check that it is the right month, and give that as date in [curve].",
    "{place} no indica su fecha. Compruebe que es el mes correcto, e indíquela como date en [curve].",
)
EIOPA = Wording("curves.eiopa", "EIOPA, {country}, {dated}, {how!w}", "EIOPA, {country}, {dated}, {how!w}")
EIOPA_UNDATED = Wording(
    "curves.eiopa_undated", "EIOPA, {country}, undated, {how!w}", "EIOPA, {country}, sin fecha, {how!w}"
)
SAYS = Wording("curves.says", "says '{text}'", "dice '{text}'")
YEARLY = Wording("curves.yearly", "yearly", "anual")
HALF_YEARLY = Wording("curves.half_yearly", "half-yearly", "semestral")
QUARTERLY = Wording("curves.quarterly", "quarterly", "trimestral")
MONTHLY = Wording("curves.monthly", "monthly", "mensual")
CONTINUOUS = Wording("curves.continuous", "continuous", "continua")
SPOT = Wording("curves.spot", "spot rates", "tipos al contado")
FORWARD = Wording("curves.forward", "forward rates", "tipos a plazo")
INSTANTANEOUS = Wording("curves.instantaneous", "instantaneous forward rates", "tipos a plazo instantáneos")
PAR = Wording("curves.par", "par yields", "rendimientos a la par")
DISCOUNT = Wording("curves.discount", "discount factors", "factores de descuento")
READ_AS = Wording(
    "curves.read_as",
    "{place} was read as {kind!w}, since it says '{text}'.",
    "{place} se leyó como {kind!w}, porque dice '{text}'.",
)
CONVERTED = Wording(
    "curves.converted",
    "{place} was converted to yearly compounding, since it says '{text}'.",
    "{place} se convirtió a capitalización anual, porque dice '{text}'.",
)
LIKE_BANK_OF_ENGLAND = Wording(
    "curves.like_bank_of_england",
    "looks like the Bank of England's, whose rates are continuously compounded",
    "parece del Banco de Inglaterra, cuyos tipos son de capitalización continua",
)
OTHER_COMPOUNDING = Wording(
    "curves.other_compounding",
    "{place} {cause!w}, but its compounding was taken to be {used!w}. Settle it in [curve].",
    "{place} {cause!w}, pero su capitalización se tomó como {used!w}. Aclárelo en [curve].",
)
IF_COMPOUNDED = Wording("curves.if_compounded", "If it is {how!w}", "Si es {how!w}")
OTHER_KIND = Wording(
    "curves.other_kind",
    "{place} {cause!w}, but was read as {kind!w}. Settle it in [curve].",
    "{place} {cause!w}, pero se leyó como {kind!w}. Aclárelo en [curve].",
)
TO_BOOTSTRAP = Wording(
    "curves.to_bootstrap",
    "To bootstrap par yields with one coupon a year",
    "Para obtener la curva cupón cero de rendimientos a la par con un cupón al año",
)
WITH_TWO_COUPONS = Wording("curves.with_two_coupons", "With two", "Con dos")
LIKE_THE_TREASURY = Wording(
    "curves.like_the_treasury",
    "has the maturities of the US Treasury's par yields",
    "tiene los plazos de los rendimientos a la par del Tesoro de EE. UU.",
)
COMPOUNDED = Wording("curves.compounded", "{kind!w}, {how!w}", "{kind!w}, con capitalización {how!w}")
FILE_OF = Wording("curves.file_of", "{file}, {rates!w}", "{file}, {rates!w}")
YEARS = Wording("curves.years", "years", "años")
MONTHS = Wording("curves.months", "months", "meses")
DAYS = Wording("curves.days", "days", "días")
MATURITY = Wording("curves.maturity", "{years:g}", "{years:g}")
ODD_FACTORS = Wording(
    "curves.odd_factors",
    "{place}: as discount factors, these give a rate of {rate:.2%}. If they are accumulation factors, give their "
    "inverses. Else confirm them in [curve].",
    "{place}: como factores de descuento, dan un tipo del {rate:.2%}. Si son factores de capitalización, indique "
    "sus inversos. Si no, confírmelos en [curve].",
)
NO_HEADER = Wording(
    "curves.no_header",
    "{place} has no header. It was read as maturities and {kind!w}. Confirm that in [curve].",
    "{place} no tiene encabezado. Se leyó como plazos y {kind!w}. Confírmelo en [curve].",
)
LIKE_MONTHS = Wording(
    "curves.like_months",
    "{place}: the maturities look like months, but were read as years. Settle it in [curve].",
    "{place}: los plazos parecen meses, pero se leyeron como años. Aclárelo en [curve].",
)
GAPS = Wording(
    "curves.gaps",
    "{place} has no rate at {maturities!w} years, so the curve there follows from the other rates.",
    "{place} no tiene tipo a {maturities!w:; } años, así que ahí la curva se deduce de los demás tipos.",
)
HIGH_RATE = Wording(
    "curves.high_rate",
    "{place}: {text} may be {low:g}% or {high:g}%. It was read as the second. Say which in [curve].",
    "{place}: {text} puede ser el {low:g} % o el {high:g} %. Se leyó como lo segundo. Indique cuál en [curve].",
)
PERCENT_IN_TITLE = Wording(
    "curves.percent_in_title",
    "{place}: {text} may be {low:g}% or {high:g}%. The title speaks of percentages, but it was read as the second. "
    "Say which in [curve].",
    "{place}: {text} puede ser el {low:g} % o el {high:g} %. El título habla de porcentajes, pero se leyó como lo "
    "segundo. Indique cuál en [curve].",
)
PERCENTAGES = Wording("curves.percentages", "percentages", "porcentajes")
DECIMALS = Wording("curves.decimals", "decimals", "tantos por uno")
BASIS_POINTS = Wording("curves.basis_points", "basis points", "puntos básicos")
FLAT = Wording("curves.flat", "flat, {percent:g}%", "tipo constante del {percent:g} %")
TWO_DATES = Wording(
    "curves.two_dates",
    "The curve is of {dated}, but the one without volatility adjustment of {basic}. Give path and basic_path curves "
    "of one date.",
    "La curva es del {dated}, pero la curva sin ajuste por volatilidad es del {basic}. Indique en path y basic_path "
    "curvas de la misma fecha.",
)
TO_WAIT = Wording("curves.to_wait", "To wait for the month's own", "Para esperar a la del propio mes")
IF_LATEST = Wording("curves.if_latest", "If the last one will do", "Si basta con la última")
EARLIER_MONTH = Wording(
    "curves.earlier_month",
    "The folder has no curve of {on}, so this month's end is valued on that of {dated}. Choose in [curve].",
    "La carpeta no tiene la curva del {on}, así que este cierre de mes se valora con la del {dated}. Elija en [curve].",
)
FAR_DATE = Wording(
    "curves.far_date",
    "The curve in {file} is dated {dated}, {distance!w}. Use another, or confirm it in [curve].",
    "La curva de {file} es del {dated}, {distance!w}. Use otra, o confírmela en [curve].",
)
IF_THAT_ONE = Wording("curves.if_that_one", "If that is the one you mean", "Si es la que quiere")
SWAP_RATES = Wording("curves.swap_rates", "swap rates", "tipos swap")
ZERO_RATES = Wording("curves.zero_rates", "zero rates", "tipos cupón cero")
HEAD_THE_COLUMN = Wording(
    "curves.head_the_column",
    "If they are {rates!w} after all, head their column {instrument}_rate.",
    "Si en efecto son {rates!w}, titule su columna {instrument}_rate.",
)
OTHER_INSTRUMENT = Wording(
    "curves.other_instrument",
    "{place} says '{text}', but was read as {rates!w}. {remedy!w}",
    "{place} dice '{text}', pero se leyó como {rates!w}. {remedy!w}",
)
IF_FIXED_LEG = Wording("curves.if_fixed_leg", "If the fixed leg is paid so", "Si la rama fija se paga así")
OTHER_COUPONS = Wording(
    "curves.other_coupons",
    "{place} says '{text}', but its rates were taken as {paid!w}. Convert them, or take those words out.",
    "{place} dice '{text}', pero sus tipos se tomaron con periodicidad {paid!w}. Conviértalos, o quite esas palabras.",
)
FAR_MARKET_DATE = Wording(
    "curves.far_market_date",
    "The market rates in {file} are dated {dated}, {distance!w}. Give those of the valuation date.",
    "Los tipos de mercado de {file} son del {dated}, {distance!w}. Indique los de la fecha de valoración.",
)
