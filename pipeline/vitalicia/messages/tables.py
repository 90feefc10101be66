"""How a mortality table was read."""

from vitalicia.wording import Wording

PROBABILITIES = Wording("tables.probabilities", "probabilities", "probabilidades")
CENTRAL_RATES = Wording(
    "tables.central_rates", "central rates, over each year of age", "tantos centrales, de cada año de edad"
)
FORCES = Wording("tables.forces", "forces at each exact age", "tantos instantáneos, a cada edad exacta")
READ_AS_CENTRAL = Wording(
    "tables.read_as_central",
    "{place!p} was read as central rates, with q = m / (1 + m/2), since it says '{text}'.",
    "{place!p} se leyó como tantos centrales, con q = m / (1 + m/2), porque dice '{text}'.",
)
READ_AS_PROBABILITIES = Wording(
    "tables.read_as_probabilities",
    "{place!p} says '{text}', but its rates were read as probabilities.",
    "{place!p} dice '{text}', pero sus tantos se leyeron como probabilidades.",
)
IF_BIRTH_YEARS = Wording("tables.if_birth_years", "If they are years of birth", "Si son años de nacimiento")
IF_CALENDAR_YEARS = Wording("tables.if_calendar_years", "If they are calendar years", "Si son años de calendario")
TITLED_BY_BIRTH = Wording(
    "tables.titled_by_birth",
    "{place!p}: its title speaks of generations, but its years were read as calendar years.",
    "{place!p}: su título habla de generaciones, pero sus años se leyeron como años de calendario.",
)
OTHER_BASE_YEAR = Wording(
    "tables.other_base_year",
    "{place!p} is for {declared:d}, but base_year = {used:d} was used.",
    "{place!p} corresponde a {declared:d}, pero se usó base_year = {used:d}.",
)
SHORT_SCALE = Wording(
    "tables.short_scale",
    "{place!p} covers ages {first:d} to {last:d}. Other ages take the nearest factor.",
    "{place!p} cubre las edades de {first:d} a {last:d}. Las demás toman el factor de mejora más próximo.",
)
ZERO_RATES = Wording(
    "tables.zero_rates",
    "{place!p} has a rate of 0 at {ages!w}: nobody dies there.",
    "{place!p} tiene un tanto de mortalidad de 0 {ages!w}: ahí no fallece nadie.",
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
    "{place!p} has rates around {rate:.2g} at ages 60 to 90, unlike any mortality.",
    "{place!p} tiene tantos en torno a {rate:.2g} entre los 60 y los 90 años, impropios de una tabla de mortalidad.",
)
INTERPOLATED = Wording(
    "tables.interpolated", "{place!p} was interpolated at {ages!w}.", "{place!p} se interpoló {ages!w}."
)
NOT_CLOSED = Wording(
    "tables.not_closed", "{place!p} does not close. It was {how!w}.", "{place!p} no tiene edad de cierre. Se {how!w}."
)
IF_ALL_DIE = Wording("tables.if_all_die", "If all die at {age:d}", "Si todos fallecen a los {age:d} años")
IF_RISING = Wording(
    "tables.if_rising",
    "If the rates go on rising up to {age:d}",
    "Si los tantos siguen creciendo hasta los {age:d} años",
)
CROSSED_SEXES = Wording(
    "tables.crossed_sexes",
    "{place!p}: column #{column:d} is headed '{header}', but `columns` gives it as {sex!w}.",
    "{place!p}: la columna #{column:d} se titula '{header}', pero `columns` la asigna a {sex!w}.",
)
MEN = Wording("tables.men", "male", "hombres")
WOMEN = Wording("tables.women", "female", "mujeres")
NO_HEADER = Wording(
    "tables.no_header",
    "{place!p} has no header. It was read as ages and {role!k}.",
    "{place!p} no tiene encabezado. Se leyó como edades y {role!k}.",
)
SEX_IN_TITLE = Wording(
    "tables.sex_in_title",
    "{place!p} is {sex!w} by its title alone, so both take its rates.",
    "{place!p} es de {sex!w} solo según su título, así que sus tantos se aplican a ambos sexos.",
)
NO_SEX = Wording(
    "tables.no_sex",
    "{place!p} names no sex, so both take its rates.",
    "{place!p} no indica el sexo, así que sus tantos se aplican a ambos.",
)
OTHER_SEX = Wording(
    "tables.other_sex",
    "{place!p} says it is {own!w}, but is used as {used!w}.",
    "{place!p} dice ser de {own!w}, pero se aplica a {used!w}.",
)
IF_ONE_SEX = Wording("tables.if_one_sex", "If it is {sex!w} only", "Si es solo de {sex!w}")
INE_RATES = Wording(
    "tables.ine_rates",
    "{place!p}: '{header}' was read as probabilities, but the INE gives that name to central rates.",
    "{place!p}: '{header}' se leyó como probabilidades, pero el INE da ese nombre a los tantos centrales.",
)
UNUSED_COLUMNS = Wording(
    "tables.unused_columns",
    "{place!p}: these columns were not used: {columns}. If one holds improvement factors, name it in columns.",
    "{place!p}: no se usaron estas columnas: {columns}. Si alguna contiene factores de mejora, indíquela en columns.",
)
IF_NO_FACTORS = Wording("tables.if_no_factors", "If none does", "Si ninguna los contiene")
SELECT = Wording(
    "tables.select",
    "{place!p} is a select table. Its ultimate rates are used, and not its select ones.",
    "{place!p} es una tabla seleccionada. Se usan sus tantos últimos, y no los del periodo de selección.",
)
CUT_OFF = Wording(
    "tables.cut_off",
    "{place!p} jumps from a rate of {rate:.2g} to 1 at age {age:d}, so nobody outlives that age. Its last row may be "
    "an open age group, {age:d} and over.",
    "{place!p} salta de un tanto de {rate:.2g} a 1 a la edad {age:d}, así que nadie supera esa edad. Su última fila "
    "puede ser un grupo de edad abierto, de {age:d} y más años.",
)
NOT_HUMAN = Wording(
    "tables.not_human",
    "{place!p} gives a life expectancy at 65 of {years:.1f} years, unlike any population's. Check its column, its "
    "unit, and that each rate is for one year.",
    "{place!p} da una esperanza de vida a los 65 de {years:.1f} años, impropia de cualquier población. Revise su "
    "columna, su unidad y que cada tanto sea anual.",
)
OTHER_EXPECTANCY = Wording(
    "tables.other_expectancy",
    "{place!p} gives a life expectancy at {age:d} of {years:.1f} years, but the file's own column says {stated:.1f}. "
    "Check its unit, the kind of rate and how it closes.",
    "{place!p} da una esperanza de vida a los {age:d} de {years:.1f} años, pero la columna del propio fichero dice "
    "{stated:.1f}. Revise su unidad, la clase de tanto y su cierre.",
)
MAY_BE_GROUPS = Wording(
    "tables.may_be_groups",
    "{place!p} has its ages in steps, as an abridged table does, but each rate was read as that of one year of age.",
    "{place!p} tiene las edades a saltos, como una tabla abreviada, pero cada tanto se leyó como el de una sola edad.",
)
READ_AS_GROUPS = Wording(
    "tables.read_as_groups",
    "{place!p} was read as an abridged table, as its header says: each rate covers the ages up to the next one.",
    "{place!p} se leyó como una tabla abreviada, según su encabezado: cada tanto abarca las edades hasta el siguiente.",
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
    "close has no effect, because {place!p} closes by itself. Remove it.",
    "close no tiene efecto, porque {place!p} ya tiene edad de cierre. Elimínelo.",
)
IDLE_HOLES = Wording(
    "tables.idle_holes",
    "holes has no effect, because {place!p} lacks no age. Remove it.",
    "holes no tiene efecto, porque a {place!p} no le falta ninguna edad. Elimínelo.",
)
IDLE_YEARS = Wording(
    "tables.idle_years",
    "years has no effect, because {place!p} is by age alone. Remove it.",
    "years no tiene efecto, porque {place!p} solo depende de la edad. Elimínelo.",
)
IDLE_ALIVE = Wording(
    "tables.idle_alive",
    "alive_at_age has no effect on the tables that the run file names: none starts between the ages of 1 and {age:d}.",
    "alive_at_age no tiene efecto en las tablas de la configuración: ninguna empieza entre las edades de 1 y {age:d}.",
)
RATES_SET_ASIDE = Wording(
    "tables.rates_set_aside",
    "table {table!p} has rates from age {first:d}, but with alive_at_age no life on it dies before {age:d}.",
    "la tabla {table!p} tiene tantos desde la edad {first:d}, pero con alive_at_age nadie fallece antes de los "
    "{age:d} años.",
)
