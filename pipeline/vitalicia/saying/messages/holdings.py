"""How a file of holdings was read, and where it contradicts itself."""

from vitalicia.saying.wording import Wording

SOME = Wording("holdings.some", "{place}: {problem!w} See {lots!w:and}.", "{place}: {problem!w} Vea {lots!w:and}.")
LOT = Wording(
    "holdings.lot", "line {line:d} ({bond}, worth {value:,.2f})", "la línea {line:d} ({bond}, que vale {value:,.2f})"
)
UNVALUED_LOT = Wording("holdings.unvalued_lot", "line {line:d} ({bond})", "la línea {line:d} ({bond})")
OTHER_LOTS = Wording("holdings.other_lots", "{count:,} more", "{count:,} más")
NOTED = Wording("holdings.noted", "{problem!w}", "{problem!w}")
IF_THAT_IS_RIGHT = Wording("holdings.if_that_is_right", "To confirm it", "Para confirmarlo")
IF_OF_ALL = Wording("holdings.if_of_all", "If that holds for all", "Si vale para todos")
IF_SCALED = Wording("holdings.if_scaled", "Or, if they are in that unit", "O bien, si están en esa unidad")

NOT_UNDERSTOOD = Wording(
    "holdings.not_understood",
    "some rows could not be understood, and are missing from the assets. Remove on_bad_rows to see why.",
    "algunas filas no se entendieron, y faltan en el activo. Quite on_bad_rows para ver por qué.",
)
HEADINGS = Wording(
    "holdings.headings",
    "rows with a word and nothing else were taken as headings. They say nothing of the kind of the rows below them.",
    "las filas con un texto y nada más se tomaron como títulos. No determinan la clase de las filas que les siguen.",
)
NOT_FIXED = Wording(
    "holdings.not_fixed",
    "{place}: only fixed bonds are bought, which leaves out {count:,}, such as '{bond}'.",
    "{place}: solo se compran bonos de pagos fijos, lo que deja fuera {count:,}, como '{bond}'.",
)
COPIES = Wording(
    "holdings.copies",
    "some rows repeat an earlier one in every cell. Each was counted, as another lot.",
    "algunas filas repiten otra anterior en todas sus celdas. Se contó cada una, como otro lote.",
)
TWO_PRICES = Wording(
    "holdings.two_prices",
    "lots of one bond have different prices, which may be those at which they were bought. Give today's.",
    "lotes de un mismo bono tienen precios distintos, que podrían ser los de compra. Indique el de hoy.",
)
EMPTY_SEGMENT = Wording(
    "holdings.empty_segment",
    "Segment '{segment}' has no holdings: none in {place} meets its `assets`, or an earlier segment takes them all.",
    "El segmento '{segment}' no tiene activos: ninguno de {place} cumple su `assets`, o los toma un segmento anterior.",
)
UNKNOWN_KIND = Wording(
    "holdings.unknown_kind",
    "the kind '{word}' is not understood, and was valued as a {taken}. Give its meaning in `codes`, as {kinds:or}; or "
    "its payments in `flows`.",
    "no se entiende la clase '{word}', y se valoró como {taken}. Indique su significado en `codes`, como {kinds:or}; o "
    "sus pagos en `flows`.",
)
RIVALS = Wording(
    "holdings.rivals",
    "{place}: the columns {headers:and} could each be {field}, so none of them was read.",
    "{place}: las columnas {headers:and} podrían ser {field}, así que no se leyó ninguna.",
)
IF_IT_IS = Wording("holdings.if_it_is", "If it is '{header}'", "Si es '{header}'")
UNKNOWN_CODE = Wording(
    "holdings.unknown_code",
    "{column} has {words:and}, which we do not understand and took as {taken}. Give the "
    "meaning in `codes`, such as {known:or}.",
    "{column} contiene {words:and}, que no entendemos y tomamos como {taken}. "
    "Indique el significado en `codes`, por ejemplo {known:or}.",
)
SOUNDS_LIKE = Wording(
    "holdings.sounds_like",
    "some names suggest a {kind}, but were valued as fixed bonds. If they are not fixed, say so in a column `kind`.",
    "algunos nombres sugieren la clase {kind}, pero se valoraron como bonos fijos. Si no lo son, indíquelo en una "
    "columna `kind`.",
)
COUPONS_UNUSED = Wording(
    "holdings.coupons_unused",
    "some rows have a coupon and a maturity, but by their kind were valued as cash, shares, funds or property. If they "
    "are bonds, say so in `codes`.",
    "algunas filas tienen cupón y vencimiento, pero por su clase se valoraron como efectivo, acciones, fondos o "
    "inmuebles. Si son bonos, indíquelo en `codes`.",
)
NO_COUPON = Wording(
    "holdings.no_coupon",
    "bonds whose coupon is not given were taken as zero-coupon bonds.",
    "los bonos cuyo cupón no consta se tomaron como bonos cupón cero.",
)
OTHER_GOVERNMENT = Wording(
    "holdings.other_government",
    "`government` is for a member state in its own currency, and some ISINs are from elsewhere. Those are usually "
    "`other_government`.",
    "`government` es para un Estado miembro en su moneda, y algunos ISIN son de otro país. Esos suelen ser "
    "`other_government`.",
)

IF_PERCENT = Wording("holdings.if_percent", "If they are percentages", "Si son porcentajes")
IF_DECIMALS = Wording("holdings.if_decimals", "If they are decimals", "Si están en tanto por uno")
READ_AS_PERCENT = Wording(
    "holdings.read_as_percent",
    "{place}: the coupons under '{header}' were read as percentages.",
    "{place}: los cupones de '{header}' se leyeron como porcentajes.",
    is_note=True,
)
YIELDS_AS_PERCENT = Wording(
    "holdings.yields_as_percent",
    "{place}: the yields under '{header}', such as {rate:g}, were read as percentages, since as decimals they would be "
    "far above what the coupons and prices give.",
    "{place}: las TIR de '{header}', como {rate:g}, se leyeron como porcentajes, porque en tanto por uno superarían "
    "con mucho lo que dan los cupones y los precios.",
)
LARGE_YIELDS = Wording(
    "holdings.large_yields",
    "{place}: the yields under '{header}' were read as decimals, so {rate:g} is {percent:g}%. The bond's coupon and "
    "price do not bear that out.",
    "{place}: las TIR de '{header}' se leyeron en tanto por uno, así que {rate:g} es un {percent:g} %. El cupón y el "
    "precio del bono no lo confirman.",
)
PRICES_PER_UNIT = Wording(
    "holdings.prices_per_unit",
    "{place}: the prices under '{header}' were read as shares of the nominal, as the market values show: {price:g} is "
    "{meant:g} for 100.",
    "{place}: los precios de '{header}' se leyeron en tanto por uno del nominal, como muestran los valores de mercado: "
    "{price:g} es {meant:g} por 100.",
    is_note=True,
)
SMALL_PRICES = Wording(
    "holdings.small_prices",
    "{place}: the prices under '{header}', such as {price:g}, were read as for 100 of nominal. If {meant:g}% is meant, "
    "which a spreadsheet holds as {price:g}, write {meant:g}.",
    "{place}: los precios de '{header}', como {price:g}, se leyeron por 100 de nominal. Si se trata de un {meant:g} %, "
    "que una hoja de cálculo guarda como {price:g}, escriba {meant:g}.",
)
SMALL_COUPONS = Wording(
    "holdings.small_coupons",
    "{place}: {count:,} {count:coupon|coupons} under '{header}', such as {coupon:g}, may be decimals, but were read as "
    "percentages like the rest.",
    "{place}: {count:,} {count:cupón|cupones} de '{header}', como {coupon:g}, podrían estar en tanto por uno, pero se "
    "leyeron como porcentajes, igual que el resto.",
)
LARGE_COUPONS = Wording(
    "holdings.large_coupons",
    "{place}: the coupons under '{header}' were read as decimals, so that {coupon:g} is {coupon:.1%} a year.",
    "{place}: los cupones de '{header}' se leyeron en tanto por uno, de modo que {coupon:g} es un {coupon:.1%} anual.",
)

IF_CLEAN = Wording("holdings.if_clean", "If the prices are clean", "Si los precios son ex cupón")
IF_DIRTY = Wording("holdings.if_dirty", "If they include it", "Si lo incluyen")
BARE_PRICE = Wording(
    "holdings.bare_price",
    "'{price}' was taken to include accrued interest, but quotes are usually clean, and nothing in the file tells.",
    "se supuso que '{price}' incluye el cupón corrido, pero suele cotizarse ex cupón, y el fichero no lo aclara.",
)
BARE_VALUE = Wording(
    "holdings.bare_value",
    "'{value}' was taken to include the interest under '{interest}', but no price shows that it does.",
    "se supuso que '{value}' incluye el cupón corrido de '{interest}', pero ningún precio lo confirma.",
)
TAKEN_AS_CLEAN = Wording(
    "holdings.taken_as_clean",
    "'{header}' shows that '{price}' is clean, so the accrued interest was added to it.",
    "'{header}' muestra que '{price}' es ex cupón, así que se le sumó el cupón corrido.",
)
IDLE_PRICES = Wording(
    "holdings.idle_prices",
    "{place}: `prices` has no effect, since no price is under a header that leaves it open. Remove it.",
    "{place}: `prices` no tiene efecto, pues ningún encabezado de precios deja lugar a dudas. Quítelo.",
)
FREQUENCY_FOUND = Wording(
    "holdings.frequency_found",
    "no frequency is given, but the accrued interest shows {frequency:d} coupons a year, and that was taken.",
    "no consta la frecuencia, pero el cupón corrido muestra {frequency:d} cupones al año, y así se tomó.",
)
FLOATER_INTEREST = Wording(
    "holdings.floater_interest",
    "some floaters have a clean price and no coupon, so no accrued interest was added. Give the current coupon.",
    "algunos bonos flotantes tienen precio ex cupón y ningún cupón, así que no se sumó el corrido. Indique el vigente.",
)
RATIO_FOUND = Wording(
    "holdings.ratio_found",
    "some linkers have no index_ratio, so it was worked out from their market value or dirty price.",
    "algunos bonos indexados no tienen index_ratio, así que se dedujo de su valor de mercado o de su precio con cupón.",
    is_note=True,
)
NO_RATIO = Wording(
    "holdings.no_ratio",
    "some linkers have no index_ratio, and it was taken as 1, which leaves out all inflation since they were issued. "
    "Give that column, or their market value.",
    "algunos bonos indexados no tienen index_ratio, y se tomó 1, lo que omite toda la inflación desde su emisión. "
    "Añada esa columna, o su valor de mercado.",
)
IF_RATIO_IS_1 = Wording("holdings.if_ratio_is_1", "If they are new", "Si son de nueva emisión")
USUAL_INFLATION = Wording(
    "holdings.usual_inflation",
    "[assets] gives no inflation, so the linkers' payments were taken to grow by {rate:.0%} a year.",
    "[assets] no indica inflation, así que se supuso que los pagos de los bonos indexados crecen un {rate:.0%} al año.",
)
IDLE_INFLATION = Wording(
    "holdings.idle_inflation",
    "[assets] inflation has no effect, because no holding in {place} is a linker. Remove it, or correct the kinds.",
    "[assets] inflation no tiene efecto, porque {place} no tiene bonos indexados. Quítelo, o corrija las clases.",
)
OF_FLOWS = Wording("holdings.of_flows", "In `flows`: {problem!w}", "En `flows`: {problem!w}")
FLOWS_NOT_HELD = Wording(
    "holdings.flows_not_held",
    "`flows` has the payments of {count:,} {count:id|ids} that {place} does not hold, such as '{bond}'. They were not "
    "counted. Give each a row with its market value.",
    "`flows` tiene los pagos de {count:,} {count:código|códigos} que {place} no incluye, como '{bond}'. No se "
    "contaron. Dé a cada uno una fila con su valor de mercado.",
)

INTEREST_DIFFERS = Wording(
    "holdings.interest_differs",
    "the accrued interest by '{header}' differs from ours by {gap:+,.2f}. Most likely {cause!w}.",
    "el cupón corrido según '{header}' difiere del nuestro en {gap:+,.2f}. Lo más probable es que {cause!w}.",
)
VALUE_DIFFERS = Wording(
    "holdings.value_differs",
    "'{header}' differs by {gap:+,.2f} from the market value at the price, which was used. Most likely {cause!w}.",
    "'{header}' difiere en {gap:+,.2f} del valor de mercado según el precio, que es el usado. Lo más probable es que "
    "{cause!w}.",
)
YIELD_DIFFERS = Wording(
    "holdings.yield_differs",
    "'{header}' is not the yield at the price: {stated:.2%} against {ours:.2%}, for one. Most likely {cause!w}.",
    "'{header}' no es la TIR que da el precio: {stated:.2%} frente a {ours:.2%}, por ejemplo. Lo más probable es que "
    "{cause!w}.",
)
DURATION_DIFFERS = Wording(
    "holdings.duration_differs",
    "'{header}' is not the duration of the payments: {stated:.2f} against {ours:.2f}, for one. Most likely {cause!w}.",
    "'{header}' no es la duración de los pagos: {stated:.2f} frente a {ours:.2f}, por ejemplo. Lo más probable es que "
    "{cause!w}.",
)
OTHER_DAY_COUNT = Wording("holdings.other_day_count", "the day count is {rule}", "la base de cálculo sea {rule}")
OTHER_DAY = Wording(
    "holdings.other_day",
    "interest runs to a settlement date, {days:+d} {days:day|days} from the valuation date",
    "el cupón se devengue hasta una fecha de liquidación, a {days:+d} {days:día|días} de la de valoración",
)
OTHER_FREQUENCY = Wording(
    "holdings.other_frequency", "the frequency is {frequency:d} a year", "la frecuencia sea de {frequency:d} al año"
)
EX_COUPON = Wording(
    "holdings.ex_coupon",
    "the bond trades ex-dividend, without the next coupon, which we count",
    "el bono cotice ya sin derecho al próximo cupón, que nosotros sí contamos",
)
ODD_COUPON = Wording(
    "holdings.odd_coupon",
    "the first coupon is irregular, or the coupon or the maturity is not as we read it",
    "el primer cupón sea irregular, o que el cupón o el vencimiento no sean los que leímos",
)
PRICE_IS_CLEAN = Wording(
    "holdings.price_is_clean", "the price is clean, without accrued interest", "el precio sea ex cupón"
)
PRICE_IS_DIRTY = Wording(
    "holdings.price_is_dirty", "the price already includes accrued interest", "el precio ya incluya el cupón corrido"
)
VALUE_IS_CLEAN = Wording(
    "holdings.value_is_clean",
    "that column leaves out the accrued interest, or a price taken as clean already includes it",
    "esa columna excluya el cupón corrido, o que un precio tomado como ex cupón ya lo incluya",
)
OTHER_SIGN = Wording(
    "holdings.other_sign",
    "the position is short, and its nominal should be negative",
    "la posición sea corta, y su nominal deba ser negativo",
)
OTHER_SCALE = Wording(
    "holdings.other_scale",
    "one column is in thousands, the nominal is a number of bonds, or the price is not for 100",
    "una columna esté en miles, el nominal sea un número de títulos, o el precio no sea por 100",
)
INDEXED_TWICE = Wording(
    "holdings.indexed_twice",
    "the price or the nominal already includes the index ratio",
    "el precio o el nominal ya incluyan el coeficiente de indexación",
)
OTHER_CURRENCY = Wording(
    "holdings.other_currency", "the nominal is in another currency", "el nominal esté en otra moneda"
)
MAY_BE_INDEXED = Wording(
    "holdings.may_be_indexed",
    "the bond is a linker without its index_ratio, or is in another currency",
    "sea un bono indexado sin su index_ratio, o esté en otra moneda",
)
MAY_BE_REPAID = Wording(
    "holdings.may_be_repaid",
    "part of the nominal has been repaid, or it is in another currency",
    "parte del nominal esté ya amortizada, o esté en otra moneda",
)
OTHER_PRICE = Wording(
    "holdings.other_price",
    "the price and the value are of different days or sources",
    "el precio y el valor sean de días o fuentes distintos",
)
OTHER_YIELD = Wording(
    "holdings.other_yield",
    "it is the yield at purchase (book_yield) or to a call, or the bond's coupon is not fixed",
    "sea la TIR de compra (book_yield) o hasta una amortización anticipada, o que el cupón no sea fijo",
)
MAY_FLOAT = Wording(
    "holdings.may_float",
    "the bond is a floater, which a column `kind` should say",
    "el bono sea flotante (floater), lo que debe indicar una columna `kind`",
)
MAY_END_EARLY = Wording(
    "holdings.may_end_early",
    "the bond is callable or amortises, and needs its payments in `flows`",
    "el bono se amortice antes o por partes, y necesite sus pagos en `flows`",
)
MAY_PAY_LESS = Wording(
    "holdings.may_pay_less",
    "the maturity is later, or the coupon lower, than we read",
    "el vencimiento sea posterior, o el cupón menor, de lo que leímos",
)
