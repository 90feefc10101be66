"""A company's whole solvency position and its outlook: their doubts, the notes beside their charges, and the guard."""

from vitalicia.saying.wording import Wording

DIRECTIVE = Wording("position.directive", "2009/138/EC art. {number:d}", "2009/138/CE, art. {number:d}")
GIVEN = Wording("position.given", "given in the run file", "indicado en el fichero de ejecución")
TAKEN_AS_ZERO = Wording(
    "position.taken_as_zero",
    "without {modules:and} risk, for which no charge was given",
    "sin el riesgo de los módulos no indicados: {modules:and}",
)
NO_ADJUSTMENT = Wording("position.no_adjustment", "with no symmetric adjustment", "sin ajuste simétrico")
ADJUSTMENT_LIMITED = Wording(
    "position.adjustment_limited",
    "with the symmetric adjustment held at these rules' limit of {limit:.0%}",
    "con el ajuste simétrico en el límite de estas normas, el {limit:.0%}",
)
AT_THE_FLOOR = Wording("position.at_the_floor", "the absolute floor", "el mínimo absoluto")

NO_RATING = Wording(
    "position.no_rating",
    "Solvency II: {count:,} {count:holding|holdings} worth {value:,.0f} {count:has|have} no rating (the largest is "
    "'{largest}'), and {count:is|are} charged as unrated. With a rating of A, {effect}. Give rating in the file, as NR "
    "where there is none.",
    "Solvencia II: {count:,} {count:activo|activos} por valor de {value:,.0f} no {count:indica|indican} su "
    "calificación (el mayor es '{largest}'), y se {count:trata|tratan} como no {count:calificado|calificados}. Con "
    "una calificación A, {effect}. Indique rating en el fichero, con NR si no la hay.",
)
NO_ISSUER = Wording(
    "position.no_issuer",
    "Solvency II: {count:,} {count:holding|holdings} worth {value:,.0f} {count:has|have} no issuer (the largest is "
    "'{largest}'), and each id is taken as an issuer by itself. As part of the largest exposure, {effect}. Give issuer "
    "in the file.",
    "Solvencia II: {count:,} {count:activo|activos} por valor de {value:,.0f} no {count:indica|indican} su emisor (el "
    "mayor es '{largest}'), y cada identificador se toma como un emisor distinto. Como parte de la mayor exposición, "
    "{effect}. Indique issuer en el fichero.",
)
NO_ISSUER_KIND = Wording(
    "position.no_issuer_kind",
    "Solvency II: {count:,} {count:bond|bonds} worth {value:,.0f} {count:has|have} no issuer_kind (the largest is "
    "'{largest}'), and {count:is|are} charged as corporate. As a member state's debt, {effect}. Give issuer_kind in "
    "the file.",
    "Solvencia II: {count:,} {count:bono|bonos} por valor de {value:,.0f} no {count:indica|indican} su tipo de emisor "
    "(el mayor es '{largest}'), y se {count:trata|tratan} como deuda corporativa. Como deuda de un Estado miembro, "
    "{effect}. Indique issuer_kind en el fichero.",
)
EFFECT = Wording(
    "position.effect",
    "the spread charge would change by {spread:+,.0f} and the concentration charge by {concentration:+,.0f}",
    "la carga de diferencial variaría en {spread:+,.0f} y la de concentración en {concentration:+,.0f}",
)
ON_CONCENTRATION = Wording(
    "position.on_concentration",
    "the concentration charge would change by {concentration:+,.0f}",
    "la carga de concentración variaría en {concentration:+,.0f}",
)
IF_RIGHT = Wording(
    "position.if_right",
    "If that is right, under [solvency.company]",
    "Si es correcto, en [solvency.company]",
)
NO_TAX_CAPACITY = Wording("position.no_tax_capacity", "tax_capacity is 0", "tax_capacity es 0")
NO_EQUITIES = Wording("position.no_equities", "no holding is a share or a fund", "no hay acciones ni fondos")

OLD_EXTRACT = Wording(
    "position.old_extract",
    "[{table}] as_of is {as_of}, {years:.1f} years before the valuation date. Nobody is taken to have died in between, "
    "unless the file says so: the value is that of a book that has only grown older. For the years ahead, value at "
    "{as_of} with [assets], and read the view outlook.",
    "as_of de [{table}] es el {as_of}, {years:.1f} años antes de la fecha de valoración. Se supone que nadie ha "
    "fallecido entretanto, salvo que lo diga el fichero: el valor es el de una cartera que solo ha envejecido. Para "
    "los próximos años, valore a {as_of} con [assets] y consulte la vista outlook.",
)

RATIO = Wording(
    "position.ratio",
    "Own funds are {ratio:.1%} of the SCR under the {regime} rules, and the least allowed is {allowed:.1%}.",
    "Los fondos propios son el {ratio:.1%} del SCR con las normas de {regime}, y el mínimo admitido es el "
    "{allowed:.1%}.",
)
NO_RATIO = Wording(
    "position.no_ratio",
    "There is no solvency ratio under the {regime} rules, since the SCR is zero or needs [solvency.market_rates].",
    "No hay ratio de solvencia con las normas de {regime}, porque el SCR es cero o necesita [solvency.market_rates].",
)
NOT_COMPARED = Wording(
    "position.not_compared",
    "The change in the solvency ratio since run {run} was not analysed: {cause!w}",
    "No se analizó la variación del ratio de solvencia desde la ejecución {run}: {cause!w}",
)
