"""What an unread column looks like, and what the run did without it."""

from vitalicia.saying.wording import Wording

NO_PART = Wording("lookalikes.no_part", "it takes no part in the value", "no interviene en el valor")
NO_REVERSION = Wording("lookalikes.no_reversion", "nothing passes to a survivor", "nada revierte a un superviviente")
FROM_NOW = Wording(
    "lookalikes.from_now", "payments were taken to have started", "se supuso que los pagos ya han empezado"
)
ABSENT = Wording("lookalikes.absent", "no column holds it", "ninguna columna lo contiene")
SEX = Wording("lookalikes.sex", "sex", "el sexo")
SPOUSE_SEX = Wording("lookalikes.spouse_sex", "a survivor's sex", "el sexo del reversionario")
SPOUSE_BIRTH = Wording("lookalikes.spouse_birth", "a survivor's birth date", "la fecha de nacimiento del reversionario")
SPOUSE_AGE = Wording("lookalikes.spouse_age", "a survivor's age", "la edad del reversionario")
SPOUSE_SHARE = Wording("lookalikes.spouse_share", "a survivor's share", "el porcentaje de reversión")
BIRTH = Wording("lookalikes.birth", "a birth date", "una fecha de nacimiento")
AGE = Wording("lookalikes.age", "an age", "una edad")
SECOND_SEX = Wording("lookalikes.second_sex", "a second sex", "una segunda columna de sexo")
OTHER_COLUMN = Wording(
    "lookalikes.other_column",
    "the other column's was used where they differ",
    "donde difieren, se usó el de la otra columna",
)
NOT_COUNTED = Wording(
    "lookalikes.not_counted",
    "those deaths and exits were not counted",
    "no se contaron esos fallecimientos ni esas bajas",
)
SPOUSE_DEATH = Wording(
    "lookalikes.spouse_death", "the date of a spouse's death", "la fecha de fallecimiento del cónyuge"
)
DEATH = Wording("lookalikes.death", "the date of a death", "una fecha de fallecimiento")
EXIT = Wording("lookalikes.exit", "the date of an exit", "una fecha de baja")
STATUS = Wording("lookalikes.status", "a status", "la situación de la póliza")
ALL_IN_FORCE = Wording(
    "lookalikes.all_in_force",
    "every row without a date of death or exit was valued as in force",
    "toda fila sin fecha de fallecimiento ni de baja se valoró como en vigor",
)
CURRENCY = Wording("lookalikes.currency", "a currency", "una divisa")
ONE_CURRENCY = Wording(
    "lookalikes.one_currency",
    "all amounts were taken to be in one currency",
    "se supuso que todos los importes están en la misma moneda",
)
POLICY_COUNT = Wording("lookalikes.policy_count", "a number of policies", "un número de pólizas")
ONE_POLICY = Wording(
    "lookalikes.one_policy",
    "each row was valued as one policy, with its amount as it stands",
    "cada fila se valoró como una póliza, con su importe tal cual",
)
ID = Wording("lookalikes.id", "an id", "un identificador")
POLICIES_NUMBERED = Wording(
    "lookalikes.policies_numbered",
    "the rows were numbered, so a contract that is listed twice was valued twice",
    "las filas se numeraron, así que un contrato que figure dos veces se valoró dos veces",
)
SECOND_ID = Wording("lookalikes.second_id", "a second id", "un segundo identificador")
FIRST_ID_ALONE = Wording(
    "lookalikes.first_id_alone", "the first alone names each policy", "cada póliza se identifica solo por el primero"
)
ESCALATION = Wording("lookalikes.escalation", "escalation", "una revalorización")
GUARANTEE_END = Wording("lookalikes.guarantee_end", "the end of a guarantee", "el fin de un periodo garantizado")
NO_GUARANTEE = Wording(
    "lookalikes.no_guarantee", "nothing is paid after death", "no se paga nada tras el fallecimiento"
)
GUARANTEE_MONTHS = Wording("lookalikes.guarantee_months", "a guarantee in months", "un periodo garantizado en meses")
GUARANTEE = Wording("lookalikes.guarantee", "a guarantee", "un periodo garantizado")
START = Wording("lookalikes.start", "the start of payment", "el inicio del cobro")
START_AGE = Wording("lookalikes.start_age", "the age at which payment starts", "la edad de inicio del cobro")
UNLESS_DEFERRED = Wording(
    "lookalikes.unless_deferred",
    "{instead!w}; if they have not, give first_payment_date or deferral_years",
    "{instead!w}; si no es así, indique first_payment_date o deferral_years",
)
END = Wording("lookalikes.end", "the end of payment", "el fin del cobro")
FOR_LIFE = Wording("lookalikes.for_life", "payments were taken to last for life", "los pagos se supusieron vitalicios")
GROWTH_KIND = Wording("lookalikes.growth_kind", "a kind of growth", "un tipo de crecimiento")
COMPOUNDED = Wording(
    "lookalikes.compounded",
    "`escalation` was compounded in every row, and nothing else rises",
    "`escalation` se aplicó de forma geométrica en todas las filas, y no hay otro crecimiento",
)
LEVEL = Wording("lookalikes.level", "payments were taken as level", "los pagos se supusieron constantes")
PAYMENTS_A_YEAR = Wording("lookalikes.payments_a_year", "the number of payments a year", "el número de pagas al año")
OTHER_FREQUENCY = Wording(
    "lookalikes.other_frequency", "another column's frequency was used", "se usó la periodicidad de otra columna"
)
FREQUENCY = Wording("lookalikes.frequency", "the frequency", "la periodicidad")
YEARLY = Wording("lookalikes.yearly", "payments were taken as yearly", "los pagos se supusieron anuales")
PRODUCT = Wording("lookalikes.product", "the product", "el producto")
ONE_PRODUCT = Wording(
    "lookalikes.one_product",
    "every row was valued as the same product",
    "todas las filas se valoraron como el mismo producto",
)
AMOUNT = Wording("lookalikes.amount", "the amount", "el importe")
LEVEL_CAPITAL = Wording(
    "lookalikes.level_capital",
    "the death benefit was taken as level",
    "el capital por fallecimiento se supuso constante",
)
CAPITAL_STEP = Wording(
    "lookalikes.capital_step",
    "the yearly change in a death benefit",
    "la variación anual de un capital por fallecimiento",
)
CAPITAL_FLOOR = Wording(
    "lookalikes.capital_floor", "the floor of a death benefit", "el mínimo de un capital por fallecimiento"
)
NO_FLOOR = Wording("lookalikes.no_floor", "it may fall to zero", "puede bajar hasta cero")
REFUND = Wording(
    "lookalikes.refund",
    "a share of the premium that is returned at death",
    "un porcentaje de la prima que se devuelve al fallecimiento",
)
NO_REFUND = Wording(
    "lookalikes.no_refund",
    "no annuity pays anything at death; if some do, give the sum as death_benefit",
    "ninguna renta paga nada al fallecimiento; si alguna lo hace, indique el capital en death_benefit",
)
CAPITAL = Wording("lookalikes.capital", "a death benefit", "un capital por fallecimiento")
NO_CAPITAL = Wording(
    "lookalikes.no_capital", "no annuity pays anything at death", "ninguna renta paga nada al fallecimiento"
)
INCREASE_MONTH = Wording(
    "lookalikes.increase_month", "the month of the yearly increase", "el mes de la revalorización anual"
)
OWN_ANNIVERSARY = Wording(
    "lookalikes.own_anniversary",
    "each annuity rises on its own anniversary",
    "cada renta se revaloriza en su propio aniversario",
)
PREMIUM_FREQUENCY = Wording(
    "lookalikes.premium_frequency", "the frequency of the premiums", "el fraccionamiento de las primas"
)
YEARLY_PREMIUMS = Wording("lookalikes.yearly_premiums", "they were taken as yearly", "se supusieron anuales")
LOADING = Wording("lookalikes.loading", "a loading on mortality", "una sobremortalidad")
NO_LOADING = Wording(
    "lookalikes.no_loading",
    "the table was used as it is; a loading of 50% is a mortality_multiplier of 150%",
    "la tabla se usó tal cual; un recargo del 50 % es un mortality_multiplier del 150 %",
)
OTHER_TERM = Wording(
    "lookalikes.other_term", "a term that has no column here", "una condición que aquí no tiene columna"
)
SECOND_SEX_BY_CELLS = Wording(
    "lookalikes.second_sex_by_cells", "a second sex, by its cells", "una segunda columna de sexo, por sus celdas"
)
SPOUSE_BIRTH_BY_CELLS = Wording(
    "lookalikes.spouse_birth_by_cells",
    "a survivor's birth date, by its cells",
    "la fecha de nacimiento del reversionario, por sus celdas",
)
START_OR_END_BY_CELLS = Wording(
    "lookalikes.start_or_end_by_cells",
    "the start or end of payment, since it has future dates",
    "el inicio o el fin del cobro, pues tiene fechas futuras",
)
AND_FOR_LIFE = Wording(
    "lookalikes.and_for_life", "{instead!w}, and to last for life", "{instead!w}, y que son vitalicios"
)
END_BY_CELLS = Wording(
    "lookalikes.end_by_cells",
    "the end of payment, since it has future dates",
    "el fin del cobro, pues tiene fechas futuras",
)
START_BY_CELLS = Wording(
    "lookalikes.start_by_cells",
    "the start of payment, since it has future dates",
    "el inicio del cobro, pues tiene fechas futuras",
)
PERCENTAGES = Wording(
    "lookalikes.percentages",
    "an increase or a survivor's share, by its percentages",
    "una revalorización o una reversión, por sus porcentajes",
)
DEATH_OR_EXIT = Wording(
    "lookalikes.death_or_exit", "the date of a death or an exit", "una fecha de fallecimiento o de baja"
)
NOBODY_LEFT = Wording(
    "lookalikes.nobody_left", "it decided nobody's death or exit", "no determinó ningún fallecimiento ni ninguna baja"
)
OWN_RETIREMENT = Wording("lookalikes.own_retirement", "a member's own retirement", "la jubilación de cada partícipe")
ONE_RETIREMENT_AGE = Wording(
    "lookalikes.one_retirement_age",
    "active and deferred members all retire at the plan's retirement_age",
    "todos los partícipes, en activo o en suspenso, se jubilan a la retirement_age del plan",
)
SURVIVOR_TERMS = Wording("lookalikes.survivor_terms", "a survivor's terms", "las condiciones de viudedad")
PLAN_SURVIVORS = Wording(
    "lookalikes.plan_survivors",
    "spouses' pensions come from the plan's survivor_pension alone",
    "las pensiones de viudedad salen solo de la survivor_pension del plan",
)
A_FREQUENCY = Wording("lookalikes.a_frequency", "a frequency", "una periodicidad")
YEARLY_SALARIES = Wording(
    "lookalikes.yearly_salaries",
    "salaries and pensions were read as a whole year's",
    "los salarios y las pensiones se leyeron como anuales",
)
OWN_INCREASE = Wording(
    "lookalikes.own_increase",
    "a member's own increase or guarantee",
    "una revalorización o una garantía propia de cada partícipe",
)
PLAN_RULES = Wording(
    "lookalikes.plan_rules", "the plan's rules apply to all", "las especificaciones del plan se aplican a todos"
)
MEMBER_COUNT = Wording("lookalikes.member_count", "a number of members", "un número de partícipes")
ONE_MEMBER = Wording(
    "lookalikes.one_member", "each row was valued as one member", "cada fila se valoró como una sola persona"
)
MEMBERS_NUMBERED = Wording(
    "lookalikes.members_numbered",
    "the rows were numbered, so a member who is listed twice was valued twice",
    "las filas se numeraron, así que quien figure dos veces se valoró dos veces",
)
RETIREMENT_BY_CELLS = Wording(
    "lookalikes.retirement_by_cells",
    "a retirement or an exit, since it has future dates",
    "una jubilación o una baja, pues tiene fechas futuras",
)
EXIT_CAUSE = Wording("lookalikes.exit_cause", "the reason for an exit", "el motivo de una baja")
NO_EXIT_BY_DEATH = Wording(
    "lookalikes.no_exit_by_death", "it made no exit a death", "ninguna baja se tomó por ello como fallecimiento"
)
SURRENDER_VALUE = Wording("lookalikes.surrender_value", "a surrender value", "un valor de rescate")
NO_SURRENDER = Wording(
    "lookalikes.no_surrender",
    "no policy is surrendered, and its value may be below that one; add [lapse] to value surrenders and the risk of "
    "a mass lapse, or [accounting] to floor the provision at it",
    "ninguna póliza se rescata, y su valor puede quedar por debajo de ese; añada [lapse] para valorar los rescates y "
    "el riesgo de caída masiva, o [accounting] para que sea el mínimo de la provisión matemática",
)
TECHNICAL_RATE = Wording("lookalikes.technical_rate", "a technical rate", "un tipo de interés técnico")
ON_THE_CURVE = Wording(
    "lookalikes.on_the_curve",
    "every policy was discounted on the run's curve, and none at its own rate; add [accounting] for the provision "
    "at that rate",
    "todas las pólizas se descontaron con la curva de la ejecución, y ninguna a su propio tipo; añada "
    "[accounting] para obtener la provisión matemática a ese tipo",
)
SURVIVAL_SUM = Wording("lookalikes.survival_sum", "a sum paid on survival", "un capital de supervivencia")
PROFIT_SHARE = Wording("lookalikes.profit_share", "a share in profits", "una participación en beneficios")
OTHER_BENEFIT = Wording("lookalikes.other_benefit", "a further benefit", "otra prestación")
NOT_VALUED = Wording(
    "lookalikes.not_valued",
    "it was not valued, so the liability may be too low",
    "no se valoró, así que el pasivo puede quedarse corto",
)
RATE_CHANGE = Wording(
    "lookalikes.rate_change",
    "the day on which a technical rate changes",
    "la fecha en que cambia un tipo de interés técnico",
)
PRICING_TABLE = Wording(
    "lookalikes.pricing_table", "the table on which a policy was priced", "la tabla con la que se tarificó la póliza"
)
NO_PRICING_TABLE = Wording(
    "lookalikes.no_pricing_table",
    "the best estimate does not use it; add [accounting] for the provision on that table",
    "la mejor estimación no la usa; añada [accounting] para obtener la provisión matemática con esa tabla",
)
UNKNOWN_HEADER = Wording(
    "lookalikes.unknown_header",
    "the run has a use for that, and went without it",
    "la ejecución usa ese dato, y prescindió de él",
)
LOAN_RATE = Wording(
    "lookalikes.loan_rate", "the rate of a loan that is insured", "el tipo de interés de un préstamo asegurado"
)
LEVEL_COVER = Wording(
    "lookalikes.level_cover",
    "the sum insured stays level, and does not run down with the loan's balance",
    "el capital se mantiene constante, y no decrece con el saldo del préstamo",
)
NEXT_PREMIUM = Wording("lookalikes.next_premium", "the day of the next premium", "la fecha del próximo recibo")
FROM_AS_OF = Wording(
    "lookalikes.from_as_of",
    "premiums fall due on the date of the extract and its anniversaries",
    "las primas vencen en la fecha de los datos y en sus aniversarios",
)
TABLE_NAME = Wording("lookalikes.table_name", "the name of a mortality table", "el nombre de una tabla de mortalidad")
PRODUCT_NAME = Wording("lookalikes.product_name", "the name of the product", "el nombre del producto")
REDUCED_VALUE = Wording(
    "lookalikes.reduced_value", "a paid-up or transfer value", "un valor de reducción o de traspaso"
)
DISABILITY = Wording("lookalikes.disability", "a sum paid on disability", "un capital por invalidez")
