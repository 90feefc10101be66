"""Why a row is bad. Each follows its column's name, and quotes no cell."""

from vitalicia.saying.wording import Wording

OF_COLUMN = Wording("reasons.of_column", "{column} {reason!w}", "{column} {reason!w}")
ALSO = Wording("reasons.also", "{reason!w}; also {others!w}", "{reason!w}; además, {others!w}")
AND_MORE = Wording("reasons.and_more", "{column} {reason!w}; {others!w}", "{column} {reason!w}; {others!w}")
PAST_THE_TABLE = Wording(
    "reasons.past_the_table",
    "gives an age past the last age of table {table}",
    "da una edad superior a la última de la tabla {table}",
)
STARTS_WITHIN = Wording(
    "reasons.starts_within",
    "gives an age below the first age of table {table}, but the contract starts within it; if no life on that table "
    "dies before then, write alive_at_age = {age:d} under [mortality]",
    "da una edad inferior a la primera de la tabla {table}, pero el contrato empieza dentro de ella; si nadie "
    "fallece antes en esa tabla, escriba alive_at_age = {age:d} en [mortality]",
)
STARTS_TOO_SOON = Wording(
    "reasons.starts_too_soon",
    "gives cover or payments before the age of {age:d}, below which `alive_at_age` leaves table {table} no deaths",
    "da cobertura o pagos antes de los {age:d} años, edad hasta la que `alive_at_age` deja sin fallecimientos la "
    "tabla {table}",
)
BELOW_THE_TABLE = Wording(
    "reasons.below_the_table",
    "gives an age below the first age of table {table}",
    "da una edad inferior a la primera de la tabla {table}",
)
MISSING = Wording("reasons.missing", "is missing", "no consta")
NOT_FINITE = Wording("reasons.not_finite", "is not a finite number", "no es un número finito")
NEGATIVE = Wording("reasons.negative", "is negative", "es negativo")
TOO_LARGE = Wording(
    "reasons.too_large", "is too large to be an amount of money", "es demasiado grande para ser un importe"
)
NOT_YEARS = Wording(
    "reasons.not_years", "must be a number of years from 0 to {most:d}", "debe ser un número de años entre 0 y {most:d}"
)
TOO_FAR = Wording("reasons.too_far", "is over {most:d} years away", "dista más de {most:d} años")
NO_MULTIPLIER = Wording(
    "reasons.no_multiplier",
    "must be above 0; 1 leaves the table as it is",
    "debe ser mayor que 0; con 1, la tabla queda como está",
)
MULTIPLIER_IN_PERCENT = Wording(
    "reasons.multiplier_in_percent",
    "looks like a percentage; write 1.5 or 150% for 150%",
    "parece un porcentaje; para el 150 %, escriba 1.5 o 150%",
)
UNKNOWN_TABLE = Wording(
    "reasons.unknown_table", "is not one of the run's tables", "no es ninguna de las tablas de la ejecución"
)
NO_DEFAULT_TABLE = Wording(
    "reasons.no_default_table",
    "has no default for the product {product}; name a table under [mortality], or in a `table` column",
    "no tiene valor por defecto para el producto {product}; indique una tabla en [mortality] o en una columna `table`",
)
IN_THE_FUTURE = Wording("reasons.in_the_future", "is after the valuation date", "es posterior a la fecha de valoración")
NO_RATES = Wording(
    "reasons.no_rates", "has no rates in table {table}", "no tiene tantos de mortalidad en la tabla {table}"
)
BEFORE_BIRTH_COLUMN = Wording(
    "reasons.before_birth_column",
    "is before {born}; correct one of them",
    "es anterior a {born}; corrija una de las dos fechas",
)
LONG_AFTER_BIRTH = Wording(
    "reasons.long_after_birth", "is over {most:d} years after {born}", "es más de {most:d} años posterior a {born}"
)
NO_TERM = Wording(
    "reasons.no_term",
    "is missing; this product needs term_years or an end_date",
    "no consta; este producto necesita term_years o end_date",
)
TERM_FOR_LIFE = Wording(
    "reasons.term_for_life",
    "contradicts {product}, which has no term; leave it empty, or make the product term",
    "contradice a {product}, que no tiene plazo; déjelo vacío, o cambie el producto a term",
)
ANNUITIES_ONLY = Wording(
    "reasons.annuities_only", "is for annuities only; leave it empty", "es solo para rentas; déjelo vacío"
)
BOTH_GIVEN = Wording(
    "reasons.both_given",
    "and {other} are both given; keep one of them",
    "y {other} constan a la vez; deje solo uno",
)
ZERO_TERM = Wording(
    "reasons.zero_term",
    "is 0, which may mean ended or for life; leave it empty for life",
    "es 0, que puede significar vencida o vitalicia; si es vitalicia, déjelo vacío",
)
TWO_STARTS = Wording(
    "reasons.two_starts",
    "contradicts first_payment_date; keep one of them",
    "contradice a first_payment_date; deje solo uno",
)
BEFORE_THE_START = Wording(
    "reasons.before_the_start", "is before the contract starts", "es anterior al inicio del contrato"
)
FREQUENCY = Wording("reasons.frequency", "must be 1, 2, 4, 12 or 14", "debe ser 1, 2, 4, 12 o 14")
UNDATED_EXTRAS = Wording(
    "reasons.undated_extras",
    "needs a first_payment_date, to place the extra payments of June and December",
    "necesita first_payment_date, para situar las pagas extraordinarias de junio y diciembre",
)
NOT_A_SHARE = Wording(
    "reasons.not_a_share",
    "must be a share from 0 to 1; write 0.6 or 60% for 60%",
    "debe ser una proporción entre 0 y 1; para el 60 %, escriba 0.6 o 60%",
)
REVERSION_NEEDS = Wording(
    "reasons.reversion_needs", "is missing, and a reversion needs it", "no consta, y la reversión lo necesita"
)
OUTLASTS_ANNUITY = Wording(
    "reasons.outlasts_annuity", "runs past the end of the annuity", "va más allá del final de la renta"
)
NOT_A_MONTH = Wording("reasons.not_a_month", "must be a month, from 1 to 12", "debe ser un mes, de 1 a 12")
RATE_IN_PERCENT = Wording(
    "reasons.rate_in_percent",
    "looks like a percentage; rates are decimals, so write 0.03 or 3% for 3%",
    "parece un porcentaje; los tipos van en tanto por uno, así que para el 3 % escriba 0.03 o 3%",
)
NEEDS_AMOUNT = Wording("reasons.needs_amount", "needs an amount above 0", "necesita un importe mayor que 0")
BELOW_ZERO = Wording(
    "reasons.below_zero",
    "takes the payments below zero; give a term that ends before then",
    "lleva los pagos por debajo de cero; indique un plazo que termine antes",
)
DEATH_ALONE = Wording(
    "reasons.death_alone",
    "needs an amount above 0; a sum that is paid on death alone is the product whole_life or term",
    "necesita un importe mayor que 0; un capital que solo se paga por fallecimiento es el producto whole_life o term",
)
DEATH_COVER_ONLY = Wording(
    "reasons.death_cover_only",
    "is for annuities, term and whole_life only; leave it empty",
    "es solo para rentas, term y whole_life; déjelo vacío",
)
UNENDING_PREMIUM = Wording(
    "reasons.unending_premium",
    "is missing or 0; a premium needs premium_years or a premium_end_date",
    "no consta o es 0; una prima necesita premium_years o premium_end_date",
)
OUTLASTS_CONTRACT = Wording(
    "reasons.outlasts_contract", "runs past the end of the contract", "va más allá del final del contrato"
)
PREMIUM_FREQUENCY = Wording("reasons.premium_frequency", "must be 1, 2, 4 or 12", "debe ser 1, 2, 4 o 12")
ACTIVE_NEEDS = Wording(
    "reasons.active_needs",
    "is missing, and an active member needs it",
    "no consta, y un partícipe en activo lo necesita",
)
INACTIVE_NEEDS = Wording(
    "reasons.inactive_needs",
    "is missing, and a member who is not active needs it",
    "no consta, y quien no está en activo lo necesita",
)
ACTIVE_WITH_PENSION = Wording(
    "reasons.active_with_pension",
    "is given for an active member, whose pension comes from the plan's formula; give the status, or empty it",
    "consta para un partícipe en activo, cuya pensión sale de la fórmula del plan; indique su situación, o déjelo "
    "vacío",
)
TOO_YOUNG = Wording("reasons.too_young", "is before the age of {age:d}", "es anterior a los {age:d} años de edad")
BEFORE_BIRTH = Wording("reasons.before_birth", "is before the birth date", "es anterior a la fecha de nacimiento")
BEFORE_ENTRY = Wording("reasons.before_entry", "is before the entry date", "es anterior a la fecha de alta")
SPOUSE_WITHOUT_RATES = Wording(
    "reasons.spouse_without_rates",
    "gives a spouse who has no rates in table {table}",
    "da un cónyuge sin tantos de mortalidad en la tabla {table}",
)
SPOUSE_BELOW_THE_TABLE = Wording(
    "reasons.spouse_below_the_table",
    "gives a spouse below the first age of table {table}",
    "da un cónyuge de edad inferior a la primera de la tabla {table}",
)
INSTALMENT_NEEDS = Wording(
    "reasons.instalment_needs",
    "is missing, and an instalment needs it",
    "no consta, y el importe de cada pago lo necesita",
)
TWO_FREQUENCIES = Wording(
    "reasons.two_frequencies",
    "contradicts the number of payments a year; correct it, or list the wrong column in `ignore`",
    "contradice el número de pagos al año; corríjalo, o incluya la columna errónea en `ignore`",
)
LEVEL_WITH_INCREASE = Wording(
    "reasons.level_with_increase",
    "says that the amount is level, but it has an increase",
    "indica que la renta es constante, pero tiene revalorización",
)
NOT_A_YEAR = Wording("reasons.not_a_year", "is not a year of four digits", "no es un año de cuatro cifras")
NOT_AN_AGE = Wording("reasons.not_an_age", "is not from 0 to {most:d}", "no está entre 0 y {most:d}")
REPEATED = Wording(
    "reasons.repeated",
    "is repeated; remove any row that is a copy, and give each of the others its own id",
    "está repetido; elimine las filas que sean copias, y dé a cada una de las demás su propio identificador",
)
STRAY_QUOTE = Wording(
    "reasons.stray_quote",
    "a quote opens a cell and does not close it; remove it, or double it within quotes",
    "unas comillas abren una celda y no la cierran; quítelas, o duplíquelas dentro de otras comillas",
)
SHORT_ROW = Wording(
    "reasons.short_row",
    "the row is cut short: it has fewer cells than the header's {cells:d}",
    "la fila está cortada: tiene menos celdas que las {cells:d} del encabezado",
)
LONG_ROW = Wording(
    "reasons.long_row",
    "the row has more cells than the header's {cells:d}; quote any that holds the separator",
    "la fila tiene más celdas que las {cells:d} del encabezado; entrecomille las que contengan el separador",
)
NOT_AMONG = Wording("reasons.not_among", "is not one of {known}", "no es ninguno de estos valores: {known}")
UNKNOWN_CODE = Wording(
    "reasons.unknown_code",
    "is not one of {known}; give its meaning in `codes`",
    "no es ninguno de estos valores: {known}; indique su significado en `codes`",
)
PERCENT_OR_DECIMAL = Wording(
    "reasons.percent_or_decimal",
    "may be a percentage, as the header says, or a decimal; write % after it, or take % out of the header",
    "puede ser un porcentaje, como dice el encabezado, o un tanto por uno; escriba % detrás, o quítelo del encabezado",
)
UNCALCULATED = Wording(
    "reasons.uncalculated",
    "is a formula saved without its value; open the workbook in Excel, and save it",
    "es una fórmula guardada sin su valor; abra el libro en Excel y guárdelo",
)
YEAR_FOR_DATE = Wording(
    "reasons.year_for_date",
    "is not a possible date; for years of birth, give its header in `columns` as {field}",
    "no es una fecha posible; si son años de nacimiento, indique su encabezado en `columns` como {field}",
)
EXCEL_ERROR = Wording(
    "reasons.excel_error", "is an Excel error; repair the formula", "es un error de Excel; corrija la fórmula"
)
NOT_A_DATE = Wording(
    "reasons.not_a_date",
    "is not a possible date, with day, month and a year from {first:d} to {last:d}",
    "no es una fecha posible, con día, mes y un año entre {first:d} y {last:d}",
)
NOT_AN_AMOUNT = Wording(
    "reasons.not_an_amount",
    "is not a finite number with '{mark}' as its decimal mark",
    "no es un número finito con '{mark}' como separador decimal",
)
UNKNOWN_SEX = Wording(
    "reasons.unknown_sex",
    "is not a known code for sex; correct it, or add it to `sex_codes`",
    "no es un código de sexo conocido; corríjalo, o añádalo a `sex_codes`",
)
ACCOUNTING_NEEDS = Wording(
    "reasons.accounting_needs",
    "is missing, and the accounting provision needs it; give it in the file, or as `defaults.{column}`",
    "no consta, y la provisión matemática lo necesita; indíquelo en el fichero o en `defaults.{column}`",
)
NO_LATER_RATE = Wording(
    "reasons.no_later_rate",
    "is missing, though technical_rate_until falls before the contract ends; write 0 if nothing is guaranteed after it",
    "no consta, aunque technical_rate_until es anterior al fin del contrato; escriba 0 si después no se garantiza nada",
)
NO_RATE_DATE = Wording(
    "reasons.no_rate_date",
    "is missing, so later_technical_rate has no date from which to hold",
    "no consta, así que later_technical_rate no tiene fecha desde la que aplicarse",
)
NO_ANNIVERSARY = Wording(
    "reasons.no_anniversary",
    "is missing or is no date; renewable term needs it, since its cover ends on the next anniversary",
    "no consta o no es una fecha; el temporal anual renovable la necesita, pues vence en el siguiente aniversario",
)
NO_AMOUNT_COLUMN = Wording(
    "reasons.no_amount_column",
    "has no column for the product {product}; name one as `columns.amount.{product}`",
    "no tiene columna para el producto {product}; indíquela en `columns.amount.{product}`",
)
