"""The bonds held, and the surplus that they leave."""

from vitalicia.saying.wording import Wording

TAKEN_AS_DIRTY = Wording(
    "assets.taken_as_dirty",
    "'{price}' was taken to include accrued interest.",
    "se supuso que '{price}' incluye el cupón corrido.",
)
CLEAN_TITLE = Wording(
    "assets.clean_title",
    "{place}: its title speaks of clean prices, but {taken!w}",
    "{place}: su título habla de precios ex cupón, pero {taken!w}",
)
ACCRUED_UNUSED = Wording(
    "assets.accrued_unused",
    "{place}: '{header}' was not used, and {taken!w}",
    "{place}: no se usó '{header}', y {taken!w}",
)
CURRENCY_UNUSED = Wording(
    "assets.currency_unused",
    "{place}: '{header}' was not used: every bond was taken to be in the liabilities' currency. If some are not, "
    "leave them out with `where`.",
    "{place}: no se usó '{header}': se supuso que todos los bonos están en la moneda del pasivo. Si alguno no lo "
    "está, exclúyalo con `where`.",
)
IF_ALL_ARE = Wording("assets.if_all_are", "If all are", "Si todos lo están")
FAR_DATE = Wording(
    "assets.far_date",
    "{place} is dated {dated}, {distance!w}. Its prices were taken as those of {on}.",
    "{place} es del {dated}, {distance!w}. Sus precios se tomaron como los del {on}.",
)
LOW_REDEMPTION = Wording(
    "assets.low_redemption",
    "{place}: {count:,} bond(s), such as '{bond}', repay only {redemption:g} for 100 of nominal. For a bond that is "
    "repaid at par, the redemption is 100.",
    "{place}: {count:,} {count:bono|bonos}, como '{bond}', solo {count:amortiza|amortizan} {redemption:g} por 100 "
    "de nominal. En un bono que se amortiza a la par, el reembolso es 100.",
)
SCALED = Wording(
    "assets.scaled",
    "{place} says '{text}', but each {field} was taken as it is written. Write them in whole money, and take "
    "those words out.",
    "{place} dice '{text}', pero cada {field} se tomó tal como está escrito. Escríbalos en unidades monetarias, y "
    "quite esas palabras.",
)
WIDE_SPREADS = Wording(
    "assets.wide_spreads",
    "{place}: {count:,} price(s) imply a spread of over {wide:.0%} either way; '{bond}' has {spread:.1%}. Check "
    "that prices are those of {on}, for 100 of nominal with accrued interest, and that coupons are decimals.",
    "{place}: {count:,} {count:precio implica|precios implican} un diferencial de más del {wide:.0%} en valor "
    "absoluto; el de '{bond}' es del {spread:.1%}. Compruebe que los precios son los del {on}, por 100 de nominal y "
    "con cupón corrido, y que los cupones están en tanto por uno.",
)
NO_SURPLUS = Wording("assets.no_surplus", "There is no surplus to use up.", "No hay excedente que consumir.")
OUTLASTS_LONGEVITY = Wording(
    "assets.outlasts_longevity", "The surplus outlasts any fall in q.", "El excedente resiste cualquier descenso de q."
)
OUTLASTS_FALL = Wording(
    "assets.outlasts_fall",
    "The surplus outlasts a fall in rates of {points:g} points.",
    "El excedente resiste una bajada de tipos de {points:g} puntos.",
)
OUTLASTS_RISE = Wording(
    "assets.outlasts_rise",
    "The surplus outlasts a rise in rates of {points:g} points.",
    "El excedente resiste una subida de tipos de {points:g} puntos.",
)
