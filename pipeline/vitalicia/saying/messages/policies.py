"""What a policy file says that could change its value. Those in lower case follow a column's name."""

from vitalicia.saying.wording import Wording

WEEK = Wording("policies.week", "week", "semana")
MONTH = Wording("policies.month", "month", "mes")
QUARTER = Wording("policies.quarter", "quarter", "trimestre")
HALF_YEAR = Wording("policies.half_year", "half year", "semestre")
IF_TERM = Wording(
    "policies.if_term", "If it is paid on death within a term", "Si se paga por fallecimiento dentro de un plazo"
)
IF_WHOLE_LIFE = Wording(
    "policies.if_whole_life", "If it is paid on death at any time", "Si se paga por fallecimiento en cualquier momento"
)
IF_ENDOWMENT = Wording(
    "policies.if_endowment",
    "If it is paid on death or at the end of a term",
    "Si se paga por fallecimiento o al vencimiento",
)
IF_PURE_ENDOWMENT = Wording(
    "policies.if_pure_endowment", "If it is paid at the end of a term", "Si se paga al vencimiento"
)
IF_ANNUITY = Wording("policies.if_annuity", "If it is a yearly annuity after all", "Si en realidad es una renta anual")
IF_EACH_PAYMENT = Wording("policies.if_each_payment", "If it is each payment", "Si es el importe de cada pago")
TAKEN_AS_YEARLY = Wording(
    "policies.taken_as_yearly",
    "'{header}' was read as a whole year's amount.",
    "'{header}' se leyó como importe anual.",
)
MAYBE_LUMP_SUM = Wording(
    "policies.maybe_lump_sum",
    "'{header}' may be a lump sum, but was paid as a yearly annuity.",
    "'{header}' puede ser un capital, pero se valoró como renta anual.",
)
SPOUSE_WITHOUT_REVERSION = Wording(
    "policies.spouse_without_reversion",
    "is given, but there is no reversion, so nothing passes to the spouse; give its share in `defaults`",
    "consta, pero no hay reversión, así que nada revierte al cónyuge; indique su porcentaje en `defaults`",
)
IF_NO_REVERSION = Wording("policies.if_no_reversion", "If nothing should", "Si no debe revertir nada")
LIKE_MONTHS = Wording(
    "policies.like_months", "looks like months, but was read as years", "parece estar en meses, pero se leyó en años"
)
IF_MONTHS = Wording("policies.if_months", "If it is in months", "Si está en meses")
IF_YEARS = Wording("policies.if_years", "If it is in years", "Si está en años")
HIGH_ESCALATION = Wording(
    "policies.high_escalation",
    "is over {most:.0%} a year; note that 0.25 is 25%, and not 0.25%",
    "supera el {most:.0%} anual; tenga en cuenta que 0.25 es el 25 %, y no el 0,25 %",
)
SIMPLE_GROWTH = Wording(
    "policies.simple_growth",
    "is simple, so each year adds `escalation` times the amount in the file; if it is a share of an earlier amount, "
    "give escalation_step",
    "es aritmético, así que cada año se suma `escalation` por el importe del fichero; si es un porcentaje de un "
    "importe anterior, indique escalation_step",
)
DEATH_BENEFIT_ON_INSURANCE = Wording(
    "policies.death_benefit_on_insurance",
    "is not read for death cover, which pays its amount, and that is here another sum",
    "no se lee en los seguros de riesgo, que pagan su capital asegurado, y este es aquí otro importe",
)
IF_ON_ANNUITIES_ALONE = Wording(
    "policies.if_on_annuities_alone",
    "If only annuities pay it, and no savings do",
    "Si solo lo pagan las rentas, y ningún seguro de ahorro",
)
AS_AN_ENDOWMENT = Wording(
    "policies.as_an_endowment",
    "repeats the amount of a pure endowment, so that sum is paid on death too",
    "repite el capital de un capital diferido, así que este se paga también por fallecimiento",
)
LOAN_ON_OTHERS = Wording(
    "policies.loan_on_others",
    "is read for the product term only, so these amounts stay level",
    "solo se lee en el producto term, así que estos capitales se mantienen constantes",
)
TERM_INSURANCE = Wording(
    "policies.term_insurance",
    "was read as term insurance, though the amounts are headed as annuities; if it is one, use `codes`",
    "se leyó como seguro temporal, aunque el encabezado de los importes habla de rentas; si es una renta, use `codes`",
)
NO_PRODUCT = Wording(
    "policies.no_product",
    "is empty, so a lump sum was paid as a yearly annuity; give the product in the file or in `defaults`",
    "está vacío, así que un capital se valoró como renta anual; indique el producto en el fichero o en `defaults`",
)
IF_ANNUITIES = Wording("policies.if_annuities", "If they are annuities", "Si son rentas")
OWN_FREQUENCY = Wording(
    "policies.own_frequency",
    "was paid at each row's own frequency, though its header speaks of a {period!w}",
    "se valoró con la periodicidad de cada fila, aunque su encabezado indica un importe por {period!w}",
)
IF_HEADER_RIGHT = Wording(
    "policies.if_header_right",
    "If the header is right, then in place of instalment",
    "Si el encabezado es correcto, en lugar de instalment",
)
IF_TWELFTH = Wording(
    "policies.if_twelfth", "If it is a twelfth of the year's", "Si es la doceava parte del importe anual"
)
FOURTEEN_TIMES = Wording(
    "policies.fourteen_times", "is monthly, and was taken 14 times a year", "es mensual, y se tomó con 14 pagas al año"
)
ROUNDED_UP = Wording(
    "policies.rounded_up",
    "is just over a whole number of payments, and so adds one; if it was rounded, give {field} instead",
    "supera por poco un número entero de pagos, y por eso añade uno; si está redondeado, indique {field} en su lugar",
)
OFF_ANNIVERSARY = Wording(
    "policies.off_anniversary",
    "is not on an anniversary of {as_of}, where the premiums were put, so one too many may be counted; give "
    "next_premium_date",
    "no cae en un aniversario del {as_of}, fecha en que se situaron las primas, así que puede contarse una de más; "
    "indique next_premium_date",
)
IF_EACH_PAYMENT_INSTEAD = Wording(
    "policies.if_each_payment_instead",
    "If it is each payment, then in place of amount",
    "Si es el importe de cada pago, en lugar de amount",
)
AND_MONTHLY = Wording("policies.and_monthly", "{when!w}, and paid monthly", "{when!w}, y se paga mensualmente")
IF_PAID_TIMES = Wording(
    "policies.if_paid_times", "If it is paid {times:d} times a year", "Si se paga {times:d} {times:vez|veces} al año"
)
A_REVERSION = Wording("policies.a_reversion", "a reversion", "reversión")
A_GUARANTEE = Wording("policies.a_guarantee", "a guarantee", "periodo garantizado")
A_DEATH_BENEFIT = Wording("policies.a_death_benefit", "a death benefit", "capital por fallecimiento")
AN_INCREASE = Wording("policies.an_increase", "an increase", "revalorización")
A_TERM = Wording("policies.a_term", "a term", "duración temporal")
UNKEPT_PROMISE = Wording(
    "policies.unkept_promise",
    "is named as having {what!w}, but was valued without one, since the row has no {columns:or}",
    "indica por su nombre {what!w}, pero la póliza se valoró sin esa condición, pues la fila no tiene {columns:or}",
)
IDLE_TABLE = Wording(
    "policies.idle_table",
    "{place}: every row names its own table in '{header}', so the table that --table or [mortality] gives values no "
    "policy. If that is as meant, remove it.",
    "{place}: todas las filas indican su propia tabla en '{header}', así que la tabla de --table o de [mortality] "
    "no valora ninguna póliza. Si es lo que se pretende, quítela.",
)
TO_USE_THE_TABLE = Wording("policies.to_use_the_table", "To value them all on it", "Para valorarlas todas con ella")
CODE_IN_ROWS = Wording(
    "policies.code_in_rows",
    "'{code}' in {rows:,} row(s) with an amount of {amount:,.2f}",
    "'{code}' en {rows:,} {rows:fila|filas}, por un importe de {amount:,.2f}",
)
CODE_IN_ROWS_APART = Wording(
    "policies.code_in_rows_apart",
    "'{code}' in {rows:,} rows with yearly amounts of {yearly:,.2f} and sums insured of {insured:,.2f}",
    "'{code}' en {rows:,} filas, por importes anuales de {yearly:,.2f} y capitales asegurados de {insured:,.2f}",
)
MORE_CODES = Wording("policies.more_codes", "and {count:,} more codes", "y {count:,} {count:código|códigos} más")
IF_IN_FORCE = Wording(
    "policies.if_in_force",
    "If they are in force (or with suspended, dead or ended in its place)",
    "Si están en vigor (o con suspended, dead o ended en su lugar)",
)
EXITS_AFTER_DEATH = Wording(
    "policies.exits_after_death",
    "{count:,} annuities of {amount:,.2f} a year ended on or after the holder's death, so their reversion or "
    "guarantee is not valued. If the exit only records the death, give the status dead.",
    "{count:,} {count:renta|rentas}, por {amount:,.2f} al año, {count:causó|causaron} baja al fallecer el asegurado o "
    "después, así que no se valora su reversión ni su periodo garantizado. Si la baja solo refleja el fallecimiento, "
    "indique la situación dead.",
)
UNDATED_DEATHS = Wording(
    "policies.undated_deaths",
    "{count:,} holder(s) of guaranteed annuities of {amount:,.2f} a year are dead with no date, and were taken to "
    "have died on {as_of}. That decides whether a guarantee vested: give death_date.",
    "{count:,} {count:asegurado|asegurados} con rentas garantizadas por {amount:,.2f} al año "
    "{count:consta como fallecido|constan como fallecidos} sin fecha, y se tomó la del {as_of}. De ella depende que "
    "se haya causado la garantía: indique death_date.",
)
PAID_TWICE = Wording(
    "policies.paid_twice",
    "{count:,} row(s) name in previous_id a policy that is itself still valued after its holder's death, so a spouse "
    "may be valued twice. Give the old row the status ended, or leave it out of the extract.",
    "{count:,} {count:fila indica|filas indican} en previous_id una póliza que se sigue valorando tras el "
    "fallecimiento de su asegurado, así que un cónyuge puede valorarse dos veces. Dé a la fila antigua la situación "
    "ended, o exclúyala del fichero.",
)
UNKNOWN_STATUS = Wording(
    "policies.unknown_status",
    "status has codes that are not understood, and their rows were valued as in force: {codes!w:; }.",
    "status tiene códigos que no se reconocen, y sus filas se valoraron como en vigor: {codes!w:; }.",
)
CLAIMS_ARISEN = Wording(
    "policies.claims_arisen",
    "{count:,} death claim(s) for about {amount:,.2f} have already arisen, and are not part of the value. Hold those "
    "that are still unpaid in the provision for claims.",
    "Ya se {count:ha|han} producido {count:,} {count:siniestro|siniestros} por fallecimiento, por un importe "
    "aproximado de {amount:,.2f}, que no {count:forma|forman} parte del valor. Lo que siga pendiente de pago debe "
    "figurar en la provisión de prestaciones.",
    is_note=True,
)
CLAIMS_OF_THE_YEAR = Wording(
    "policies.claims_of_the_year",
    "{arisen!w} That counts the last year's deaths, and leaves out {older:,} earlier {older:claim|claims}.",
    "{arisen!w} Se cuentan los fallecimientos del último año, sin {older:,} "
    "{older:siniestro anterior|siniestros anteriores}.",
    is_note=True,
)
AMOUNT_ELSEWHERE = Wording(
    "policies.amount_elsewhere",
    "is empty or 0 in every row of some products, whose figures are in another column",
    "está vacío o es 0 en todas las filas de algunos productos, cuyas cifras están en otra columna",
)
IF_OWN_COLUMNS = Wording(
    "policies.if_own_columns", "If each product has its own column", "Si cada producto tiene su columna"
)
NO_PREMIUM_TERM = Wording(
    "policies.no_premium_term",
    "needs premium_years or premium_end_date to say for how long it is paid, and the file has neither",
    "necesita premium_years o premium_end_date para saber hasta cuándo se paga, y el fichero no tiene ninguna",
)
IF_TO_THE_END = Wording(
    "policies.if_to_the_end",
    "If premiums go on until an insurance ends, or an annuity starts",
    "Si las primas se pagan hasta el fin del seguro, o hasta el inicio de la renta",
)
IF_ALREADY_PAID = Wording(
    "policies.if_already_paid",
    "If no more are due, as after a single premium",
    "Si no queda ninguna por pagar, como tras una prima única",
)
IN_PERCENT = Wording(
    "policies.in_percent",
    "looks like a percentage in most rows, which makes them bad rows; rates are decimals, so 60% is 0.6",
    "parece un porcentaje en la mayoría de las filas, que no serían válidas; los tipos van en tanto por uno, así que "
    "el 60 % es 0.6",
)
IF_PERCENT = Wording("policies.if_percent", "If 2.5 there means 2.5%", "Si ahí 2,5 significa el 2,5 %")
PERCENT_OR_NOT = Wording(
    "policies.percent_or_not",
    "may be a percentage, as its header says, or a decimal, as its small figures suggest",
    "puede ser un porcentaje, como dice su encabezado, o un tanto por uno, como sugieren sus cifras tan pequeñas",
)
IF_DECIMAL = Wording("policies.if_decimal", "If 0.02 there means 2%", "Si ahí 0,02 significa el 2 %")
TINY_RATE = Wording(
    "policies.tiny_rate",
    "was read as a percentage, and is below 0.1%, so it may have been a decimal",
    "se leyó como porcentaje, y es inferior al 0,1 %, así que podría estar en tanto por uno",
)
HIGH_GUARANTEE = Wording(
    "policies.high_guarantee",
    "is over {most:.0%} a year; note that 0.1 is 10%, and not 0.1%",
    "supera el {most:.0%} anual; tenga en cuenta que 0.1 es el 10 %, y no el 0,1 %",
)
UNLIKE_OTHER_RATE = Wording(
    "policies.unlike_other_rate",
    "was read as a decimal, so that 0.1 is 10%, although {other} is a percentage",
    "se leyó en tanto por uno, de modo que 0.1 es el 10 %, aunque {other} es un porcentaje",
)
FLOOR_AFTER_DEATH = Wording(
    "policies.floor_after_death",
    "is the least provision of a policy whose holder has died; if it dates from before the death, empty it",
    "es la provisión mínima de una póliza cuyo titular ha fallecido; si es anterior al fallecimiento, déjelo vacío",
)
AGE_SHIFT = Wording(
    "policies.age_shift",
    "ends in what may be a shift of age, and no shift was applied",
    "termina en lo que podría ser un desplazamiento de edad, y no se aplicó ninguno",
)
OTHER_SEXS_TABLE = Wording(
    "policies.other_sexs_table",
    "names one sex's half of a table, and the holder is of the other; each life was given its own sex's rates",
    "nombra la tabla de un sexo, y el titular es del otro; a cada cabeza se le aplicaron los tantos de su sexo",
)
TABLE_OF_PRICING = Wording(
    "policies.table_of_pricing",
    "was used for the best estimate, but names a table of the kind that premiums are set on",
    "se usó para la mejor estimación, pero nombra una tabla de las que se usan para tarificar",
)
IF_PRICING_TABLE = Wording(
    "policies.if_pricing_table", "If it is the table of the premium", "Si es la tabla de la tarifa"
)
IGNORED_ON_REQUEST = Wording(
    "policies.ignored_on_request",
    "'{header}' is listed in `ignore`, so the run has no {field}, though it has a use for it.",
    "'{header}' figura en `ignore`, así que la ejecución carece de {field}, aunque lo usaría.",
)
RENEWAL_IS_PAST = Wording(
    "policies.renewal_is_past",
    "of renewable term has passed, so the policy was taken as not renewed, and is worth nothing",
    "del temporal anual renovable ya pasó, así que la póliza se dio por no renovada, y no vale nada",
)
OFF_THE_RENEWAL = Wording(
    "policies.off_the_renewal",
    "of renewable term does not fit yearly premiums from entry_date, so instalments may be missing; give "
    "premium_frequency",
    "del temporal anual renovable no encaja con primas anuales desde entry_date, así que pueden faltar recibos; "
    "indique premium_frequency",
)
NAMED_BUT_LACKING = Wording(
    "policies.named_but_lacking",
    "is named as having {what!w}, but the row gives no {column}, so it was valued without",
    "indica por su nombre que tiene {what!w}, pero la fila no da {column}, así que se valoró sin ello",
)
A_LOAN = Wording("policies.a_loan", "cover that follows a loan", "un capital que sigue a un préstamo")
NAMED_BUT_UNVALUED = Wording(
    "policies.named_but_unvalued",
    "is named as having {what!w}, which is not valued, so the liability may be too low",
    "indica por su nombre que tiene {what!w}, que no se valora, así que el pasivo puede quedarse corto",
)
MAY_BE_PAID_UP = Wording(
    "policies.may_be_paid_up",
    "was taken to go on, though the row has no next_premium_date, as if the policy were paid up",
    "se supuso que sigue pagándose, aunque la fila no tiene next_premium_date, como si la póliza estuviera reducida",
)
IF_DATED = Wording(
    "policies.if_dated",
    "If they go on only in the rows that have a next_premium_date",
    "Si solo siguen pagándose en las filas que tienen next_premium_date",
)
