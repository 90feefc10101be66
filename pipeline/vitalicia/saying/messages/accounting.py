"""The accounting provision."""

from vitalicia.saying.wording import Wording

NO_PRICING_TABLE = Wording(
    "accounting.no_pricing_table",
    "Accounting provision: some policies have no pricing_table, and no table is required of them ({stake!w}). They "
    "are reserved on the table of their best estimate, which may have no safety margin. Give [accounting] table or "
    "products, or pricing_table in the file or in [portfolio] defaults.",
    "Provisión matemática: hay pólizas sin pricing_table a las que no se exige ninguna tabla ({stake!w}). Se calculan "
    "con la tabla de su mejor estimación, que puede no tener recargo de seguridad. Indique table o products en "
    "[accounting], o pricing_table en el fichero o en defaults de [portfolio].",
)
UNSUITED_TABLE = Wording(
    "accounting.unsuited_table",
    "Accounting provision: {table} is required of the product {product}, although it is prudent for the opposite risk "
    '({stake!w}). Name its table in {place}, as in products = {{ {product} = "{suited}" }}, also if it is this one.',
    "Provisión matemática: se exige {table} al producto {product}, aunque es prudente para el riesgo contrario "
    '({stake!w}). Indique la tabla de ese producto en {place}, como en products = {{ {product} = "{suited}" }}, '
    "aunque sea esta.",
)
OVERRULED_TABLE = Wording(
    "accounting.overruled_table",
    "Accounting provision: in {place}, the product {product} takes {table} from `products` of [accounting], and not "
    "the segment's `table` ({stake!w}). In the segment, give `products` in place of `table`.",
    "Provisión matemática: en {place}, el producto {product} toma {table} de `products` de [accounting], y no el "
    "`table` del segmento ({stake!w}). En el segmento, indique `products` en lugar de `table`.",
)
PRODUCTS_WIN = Wording(
    "accounting.products_win",
    "`products` gives a table to each of its products, and a segment inherits those of [accounting]",
    "`products` da una tabla a cada uno de sus productos, y un segmento hereda los de [accounting]",
)
PLAN_LEFT_OUT = Wording(
    "accounting.plan_left_out",
    "The accounting provision and its bridge cover the policies alone. The plan's provision is that of its cost "
    "method.",
    "La provisión matemática y su conciliación solo recogen las pólizas. La provisión del plan es la de su método de "
    "coste.",
)
YIELD_FALLS_SHORT = Wording(
    "accounting.yield_falls_short",
    "Accounting provision, segment '{segment}': the earned yield of {earned:.3%} is below the mean rate of "
    "{mean:.3%}, so it is the maximum rate (Real Decreto 2486/1998, art. 33.1). That adds {cost:,.2f} to the "
    "provision.",
    "Provisión matemática, segmento '{segment}': el rendimiento real, del {earned:.3%}, es inferior al tipo medio, del "
    "{mean:.3%}, y pasa a ser el tipo máximo (Real Decreto 2486/1998, art. 33.1). La provisión aumenta en {cost:,.2f}.",
)
