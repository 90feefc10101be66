"""How a mortality table was read, and what each bundled one is for and where its figures come from."""

from vitalicia.saying.wording import Wording

PROBABILITIES = Wording("tables.probabilities", "probabilities", "probabilidades")
CENTRAL_RATES = Wording(
    "tables.central_rates", "central rates, over each year of age", "tantos centrales, de cada año de edad"
)
FORCES = Wording("tables.forces", "forces at each exact age", "tantos instantáneos, a cada edad exacta")
READ_AS_CENTRAL = Wording(
    "tables.read_as_central",
    "{place} was read as central rates, with q = m / (1 + m/2), since it says '{text}'.",
    "{place} se leyó como tantos centrales, con q = m / (1 + m/2), porque dice '{text}'.",
)
READ_AS_PROBABILITIES = Wording(
    "tables.read_as_probabilities",
    "{place} says '{text}', but its rates were read as probabilities.",
    "{place} dice '{text}', pero sus tantos se leyeron como probabilidades.",
)
IF_BIRTH_YEARS = Wording("tables.if_birth_years", "If they are years of birth", "Si son años de nacimiento")
IF_CALENDAR_YEARS = Wording("tables.if_calendar_years", "If they are calendar years", "Si son años de calendario")
TITLED_BY_BIRTH = Wording(
    "tables.titled_by_birth",
    "{place}: its title speaks of generations, but its years were read as calendar years.",
    "{place}: su título habla de generaciones, pero sus años se leyeron como años de calendario.",
)
OTHER_BASE_YEAR = Wording(
    "tables.other_base_year",
    "{place} is for {declared:d}, but base_year = {used:d} was used.",
    "{place} corresponde a {declared:d}, pero se usó base_year = {used:d}.",
)
SHORT_SCALE = Wording(
    "tables.short_scale",
    "{place} covers ages {first:d} to {last:d}. Other ages take the nearest factor.",
    "{place} cubre las edades de {first:d} a {last:d}. Las demás toman el factor de mejora más próximo.",
)
ZERO_RATES = Wording(
    "tables.zero_rates",
    "{place} has a rate of 0 at {ages!w}: nobody dies there.",
    "{place} tiene un tanto de mortalidad de 0 {ages!w}: ahí no fallece nadie.",
)
ONE_AGE = Wording("tables.one_age", "age {age:d}", "a la edad {age:d}")
AGES = Wording(
    "tables.ages", "{count:d} ages, from {first:d} to {last:d}", "en {count:d} edades, de {first:d} a {last:d}"
)
CLOSED = Wording("tables.closed", "closed with a rate of 1 at age {age:d}", "cerró con un tanto de 1 a la edad {age:d}")
EXTRAPOLATED = Wording(
    "tables.extrapolated",
    "extrapolated by Gompertz's law and closed with a rate of 1 at age {age:d}",
    "extrapoló por la ley de Gompertz y se cerró con un tanto de 1 a la edad {age:d}",
)
ODD_RATES = Wording(
    "tables.odd_rates",
    "{place} has rates around {rate:.2g} at ages 60 to 90, unlike any mortality.",
    "{place} tiene tantos en torno a {rate:.2g} entre los 60 y los 90 años, impropios de una tabla de mortalidad.",
)
INTERPOLATED = Wording("tables.interpolated", "{place} was interpolated at {ages!w}.", "{place} se interpoló {ages!w}.")
NOT_CLOSED = Wording(
    "tables.not_closed", "{place} does not close. It was {how!w}.", "{place} no tiene edad de cierre. Se {how!w}."
)
IF_ALL_DIE = Wording("tables.if_all_die", "If all die at {age:d}", "Si todos fallecen a los {age:d} años")
IF_RISING = Wording(
    "tables.if_rising",
    "If the rates go on rising up to {age:d}",
    "Si los tantos siguen creciendo hasta los {age:d} años",
)
CROSSED_SEXES = Wording(
    "tables.crossed_sexes",
    "{place}: column #{column:d} is headed '{header}', but `columns` gives it as {sex!w}.",
    "{place}: la columna #{column:d} se titula '{header}', pero `columns` la asigna a {sex!w}.",
)
MEN = Wording("tables.men", "male", "hombres")
WOMEN = Wording("tables.women", "female", "mujeres")
NO_HEADER = Wording(
    "tables.no_header",
    "{place} has no header. It was read as ages and {role}.",
    "{place} no tiene encabezado. Se leyó como edades y {role}.",
)
SEX_IN_TITLE = Wording(
    "tables.sex_in_title",
    "{place} is {sex!w} by its title alone, so both take its rates.",
    "{place} es de {sex!w} solo según su título, así que sus tantos se aplican a ambos sexos.",
)
NO_SEX = Wording(
    "tables.no_sex",
    "{place} names no sex, so both take its rates.",
    "{place} no indica el sexo, así que sus tantos se aplican a ambos.",
)
OTHER_SEX = Wording(
    "tables.other_sex",
    "{place} says it is {own!w}, but is used as {used!w}.",
    "{place} dice ser de {own!w}, pero se aplica a {used!w}.",
)
IF_ONE_SEX = Wording("tables.if_one_sex", "If it is {sex!w} only", "Si es solo de {sex!w}")
INE_RATES = Wording(
    "tables.ine_rates",
    "{place}: '{header}' was read as probabilities, but the INE gives that name to central rates.",
    "{place}: '{header}' se leyó como probabilidades, pero el INE da ese nombre a los tantos centrales.",
)
UNUSED_COLUMNS = Wording(
    "tables.unused_columns",
    "{place}: these columns were not used: {columns}. If one holds improvement factors, name it in columns.",
    "{place}: no se usaron estas columnas: {columns}. Si alguna contiene factores de mejora, indíquela en columns.",
)
IF_NO_FACTORS = Wording("tables.if_no_factors", "If none does", "Si ninguna los contiene")
SELECT = Wording(
    "tables.select",
    "{place} is a select table. Its ultimate rates are used, and not its select ones.",
    "{place} es una tabla seleccionada. Se usan sus tantos últimos, y no los del periodo de selección.",
)
IF_SELECT = Wording("tables.if_select", "To use its select rates", "Para usar los tantos del periodo de selección")
SELECT_BY_ATTAINED_AGE = Wording(
    "tables.select_by_attained_age",
    "{place}: its select rates were taken to go by attained age, since the last of them nearly reach the ultimate rate "
    "of the same age. Most such files go by age at entry.",
    "{place}: se ha supuesto que sus tantos de selección van por edad alcanzada, pues los últimos casi llegan al tanto "
    "último de la misma edad. La mayoría de estos ficheros van por edad de entrada.",
)
NO_ENTRY_AGE = Wording(
    "tables.no_entry_age",
    "{table} has select rates, but this life has no entry_age or entry_date, so it takes the ultimate ones.",
    "{table} tiene tantos de selección, pero esta cabeza no tiene entry_age ni entry_date, y toma los últimos.",
)
NO_ENTRY_DATE = Wording(
    "tables.no_entry_date",
    "the table is select, but the policy has no entry_date, so it takes the ultimate rates",
    "la tabla es seleccionada, pero la póliza no tiene entry_date, y toma los tantos últimos",
)
IF_ATTAINED_AGES = Wording("tables.if_attained_ages", "If they are attained ages", "Si son edades alcanzadas")
IF_ENTRY_AGES = Wording("tables.if_entry_ages", "If they are ages at entry", "Si son edades de entrada")
CUT_OFF = Wording(
    "tables.cut_off",
    "{place} jumps from a rate of {rate:.2g} to 1 at age {age:d}, so nobody outlives that age. Its last row may be "
    "an open age group, {age:d} and over.",
    "{place} salta de un tanto de {rate:.2g} a 1 a la edad {age:d}, así que nadie supera esa edad. Su última fila "
    "puede ser un grupo de edad abierto, de {age:d} y más años.",
)
NOT_HUMAN = Wording(
    "tables.not_human",
    "{place} gives a life expectancy at 65 of {years:.1f} years, unlike any population's. Check its column, its "
    "unit, and that each rate is for one year.",
    "{place} da una esperanza de vida a los 65 de {years:.1f} años, impropia de cualquier población. Revise su "
    "columna, su unidad y que cada tanto sea anual.",
)
OTHER_EXPECTANCY = Wording(
    "tables.other_expectancy",
    "{place} gives a life expectancy at {age:d} of {years:.1f} years, but the file's own column says {stated:.1f}. "
    "Check its unit, the kind of rate and how it closes.",
    "{place} da una esperanza de vida a los {age:d} de {years:.1f} años, pero la columna del propio fichero dice "
    "{stated:.1f}. Revise su unidad, la clase de tanto y su cierre.",
)
MAY_BE_GROUPS = Wording(
    "tables.may_be_groups",
    "{place} has its ages in steps, as an abridged table does, but each rate was read as that of one year of age.",
    "{place} tiene las edades a saltos, como una tabla abreviada, pero cada tanto se leyó como el de una sola edad.",
)
READ_AS_GROUPS = Wording(
    "tables.read_as_groups",
    "{place} was read as an abridged table, as its header says: each rate covers the ages up to the next one.",
    "{place} se leyó como una tabla abreviada, según su encabezado: cada tanto abarca las edades hasta el siguiente.",
)
IF_WHOLE_GROUPS = Wording(
    "tables.if_whole_groups",
    "If each is the probability of dying before the next age given",
    "Si cada uno es la probabilidad de fallecer antes de la siguiente edad indicada",
)
IF_GROUP_MEANS = Wording(
    "tables.if_group_means",
    "If each is the mean yearly rate of its age group",
    "Si cada uno es el tanto anual medio de su grupo de edad",
)
IF_SINGLE_AGES = Wording(
    "tables.if_single_ages", "If each is the rate of that one age", "Si cada uno es el tanto de esa sola edad"
)
IDLE_CLOSE = Wording(
    "tables.idle_close",
    "close has no effect, because {place} closes by itself. Remove it.",
    "close no tiene efecto, porque {place} ya tiene edad de cierre. Elimínelo.",
)
IDLE_HOLES = Wording(
    "tables.idle_holes",
    "holes has no effect, because {place} lacks no age. Remove it.",
    "holes no tiene efecto, porque a {place} no le falta ninguna edad. Elimínelo.",
)
IDLE_YEARS = Wording(
    "tables.idle_years",
    "years has no effect, because {place} is by age alone. Remove it.",
    "years no tiene efecto, porque {place} solo depende de la edad. Elimínelo.",
)
IDLE_ALIVE = Wording(
    "tables.idle_alive",
    "alive_at_age has no effect on the tables that the run file names: none starts between the ages of 1 and {age:d}.",
    "alive_at_age no tiene efecto en las tablas de la configuración: ninguna empieza entre las edades de 1 y {age:d}.",
)
RATES_SET_ASIDE = Wording(
    "tables.rates_set_aside",
    "table {table} has rates from age {first:d}, but with alive_at_age no life on it dies before {age:d}.",
    "la tabla {table} tiene tantos desde la edad {first:d}, pero con alive_at_age nadie fallece antes de los "
    "{age:d} años.",
)


DGSFP_2020 = Wording(
    "provenance.dgsfp_2020",
    "DGSFP, resolution of 17 December 2020 (BOE-A-2020-17154)",
    "DGSFP, Resolución de 17 de diciembre de 2020 (BOE-A-2020-17154)",
)
SWISS = Wording(
    "provenance.swiss",
    "Swiss group-insurance tables, as published by the Society of Actuaries",
    "Tablas suizas de seguros colectivos, según las publica la Society of Actuaries",
)
TWO_COPIES = Wording(
    "provenance.two_copies",
    "Secondary copies, not the BOE; two agree within rounding",
    "Copias secundarias, no el BOE; dos coinciden salvo redondeos",
)
LOADED = Wording(
    "provenance.loaded",
    "Secondary copies, not the BOE; first order equals second order times the statutory factors",
    "Copias secundarias, no el BOE; el primer orden es igual al segundo por los recargos reglamentarios",
)
ONE_COPY = Wording("provenance.one_copy", "One secondary copy", "Una sola copia secundaria")
DGSFP_2000 = Wording("provenance.dgsfp_2000", "DGSFP, 2000", "DGSFP, 2000")
NEW_IN_2000 = Wording(
    "provenance.new_in_2000",
    "annuitants, new business from 2000 (PERM/F-2000P)",
    "supervivencia, nueva producción desde 2000 (PERM/F-2000P)",
)
IN_FORCE_IN_2000 = Wording(
    "provenance.in_force_in_2000",
    "annuitants, business in force in 2000 (PERM/F-2000C)",
    "supervivencia, cartera en vigor en 2000 (PERM/F-2000C)",
)
RELATED_COPIES = Wording(
    "provenance.related_copies",
    "Two secondary copies agree, but may share a source",
    "Dos copias secundarias coinciden, pero pueden tener una fuente común",
)
MEN_ONE_COPY = Wording(
    "provenance.men_one_copy",
    "{checked!w}; the men's rates have one copy",
    "{checked!w}; los tantos de los hombres tienen una sola copia",
)
AS_THE_THESIS = Wording(
    "provenance.as_the_thesis",
    "Secondary copies, not the BOE; agrees with Castaño (2022), annex 3",
    "Copias secundarias, no el BOE; coincide con Castaño (2022), anexo 3",
)
PARTLY_ONE_SOURCE = Wording(
    "provenance.partly_one_source",
    "{checked!w}, but ages 86-96 have one source",
    "{checked!w}, pero las edades de 86 a 96 tienen una sola fuente",
)
AS_DE_LA_PENA = Wording(
    "provenance.as_de_la_pena",
    "Reproduces De la Peña's values to the cent",
    "Reproduce al céntimo los valores de De la Peña",
)
COPIES_DISAGREE = Wording(
    "provenance.copies_disagree",
    "Copies disagree for men at age 102",
    "Las copias difieren para los hombres a los 102 años",
)
UNCHECKED = Wording("provenance.unchecked", "No independent check", "Sin comprobación independiente")
INDIVIDUAL_ANNUITIES = Wording(
    "provenance.individual_annuities", "annuitants, individual", "supervivencia, seguros individuales"
)
GROUP_ANNUITIES = Wording("provenance.group_annuities", "annuitants, group", "supervivencia, seguros colectivos")
ANNUITIES = Wording("provenance.annuities", "annuitants", "supervivencia")
DEATH_COVER = Wording("provenance.death_cover", "death cover", "vida-riesgo")
RELATED = Wording("provenance.related", "death cover, related", "vida-riesgo, seguros relacionados")
UNRELATED = Wording("provenance.unrelated", "death cover, unrelated", "vida-riesgo, seguros no relacionados")
FUNERAL = Wording("provenance.funeral", "death cover, funeral", "decesos")
DGSFP = Wording("provenance.dgsfp", "DGSFP", "DGSFP")
