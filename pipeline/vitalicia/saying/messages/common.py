"""Words that every subject uses, and the places where something was found."""

from vitalicia.saying.wording import Wording

WRITE = Wording("common.write", "{when!w}, write {keys: and }.", "{when!w}, escriba {keys: y }.")
IF_RIGHT = Wording("common.if_right", "If that is right", "Si es correcto")
AS_WRITTEN = Wording("common.as_written", "{text}", "{text}")
IN_FILE = Wording("common.in_file", "{place}: {problem!w}", "{place}: {problem!w}")
IF_NOT = Wording("common.if_not", "If not", "Si no")
IF_THEY_ARE = Wording("common.if_they_are", "If they are {what!w}", "Si son {what!w}")
MALE = Wording("common.male", "male", "hombre")
FEMALE = Wording("common.female", "female", "mujer")
AFTER_THE_DATE = Wording(
    "common.after_the_date", "after the valuation date, {on}", "posterior a la fecha de valoración, {on}"
)
DAYS_BEFORE = Wording(
    "common.days_before",
    "{days:,} days before the valuation date, {on}",
    "{days:,} días antes de la fecha de valoración, {on}",
)


SHEET = Wording("places.sheet", "{file}, sheet {sheet}", "{file}, hoja {sheet}")
COLUMN = Wording("places.column", "{place}, column {column}", "{place}, columna {column}")
LINE = Wording("places.line", "{place}, line {line:d}", "{place}, línea {line:d}")
FRAME = Wording("places.frame", "the data frame", "la tabla de datos")
FILES = Wording("places.files", "The set of {count:d} files", "El conjunto de {count:d} ficheros")
A_FRAME = Wording("places.a_frame", "(a data frame)", "(una tabla de datos)")
GIVEN = Wording("places.given", "{table} (given)", "{table} (facilitada)")
UNHEADED = Wording("places.unheaded", "one without a header", "una sin encabezado")
