"""How a file with a header and rows was read."""

from vitalicia.saying.wording import Wording

BY_BIRTH_YEAR = Wording(
    "records.by_birth_year",
    "{prefix}birth_year stands in for a birth date, which is taken as 1 July.",
    "{prefix}birth_year sustituye a la fecha de nacimiento, que se toma como el 1 de julio.",
)
BY_AGE = Wording(
    "records.by_age",
    "{prefix}age stands in for a birth date, and is taken as the exact age on {on}.",
    "{prefix}age sustituye a la fecha de nacimiento, y se toma como la edad exacta a {on}.",
)
AT_STAKE = Wording(
    "records.at_stake",
    "At stake: {rows:,} row(s), with amounts of {amount:,.2f}.",
    "Afecta a {rows:,} {rows:fila|filas}, por un importe de {amount:,.2f}.",
)
AT_STAKE_APART = Wording(
    "records.at_stake_apart",
    "At stake: {rows:,} rows, with yearly amounts of {yearly:,.2f} and sums insured of {insured:,.2f}.",
    "Afecta a {rows:,} filas, por importes anuales de {yearly:,.2f} y capitales asegurados de {insured:,.2f}.",
)
ROWS_AT_STAKE = Wording("records.rows_at_stake", "At stake: {rows:,} row(s).", "Afecta a {rows:,} {rows:fila|filas}.")
NO_ROWS = Wording(
    "records.no_rows", "{place} has a header and no rows.", "{place} tiene encabezado, pero ninguna fila."
)
ON_LINE = Wording(
    "records.on_line",
    "{place}: as on line {line:d}, {problem!w}. {stake!w}",
    "{place}: en filas como la de la línea {line:d}, {problem!w}. {stake!w}",
)
SET_ASIDE = Wording(
    "records.set_aside",
    "{bad:,} of {rows:,} rows were set aside and not valued. They are listed in `rejects`.",
    "{bad:,} de {rows:,} filas se {bad:rechazó|rechazaron} y no se {bad:valoró|valoraron}. {bad:Figura|Figuran} en "
    "`rejects`.",
)
NOT_USED = Wording(
    "records.not_used",
    "{place}: '{header}' was not used, but looks like {what!w}: {instead!w}.",
    "{place}: no se usó '{header}', pero parece {what!w}: {instead!w}.",
)
UNHEADED_NOT_USED = Wording(
    "records.unheaded_not_used",
    "{place}: column {column:d}, which has no header, was not used, but looks like {what!w}: {instead!w}.",
    "{place}: no se usó la columna {column:d}, que no tiene encabezado, pero parece {what!w}: {instead!w}.",
)
WITH_STAKE = Wording("records.with_stake", "{problem!w} {stake!w}", "{problem!w} {stake!w}")
WITH_REPEATS = Wording(
    "records.with_repeats",
    "{problem!w} Some of its values are repeated, as on line {line:d}. {stake!w}",
    "{problem!w} Algunos de sus valores se repiten, como en la línea {line:d}. {stake!w}",
)
ONCE_CODED = Wording(
    "records.once_coded",
    "{when!w}, and once `codes` gives the meaning of its cells",
    "{when!w}, y una vez que `codes` dé el significado de sus celdas",
)
IF_JOINT_ID = Wording("records.if_joint_id", "If they name a row together", "Si identifican la fila conjuntamente")
IF_SO = Wording("records.if_so", "If it is", "Si lo es")
IF_IRRELEVANT = Wording("records.if_irrelevant", "If it does not bear on the value", "Si no influye en el valor")
IF_FIELD = Wording("records.if_field", "If it is {field}{gloss!w}", "Si es {field}{gloss!w}")
GLOSS_END = Wording("records.gloss_end", ", after which nothing is paid", ", fecha tras la cual no se paga nada")
GLOSS_EXIT_REASON = Wording(
    "records.gloss_exit_reason",
    ", so that a death in it makes the row dead, whatever its status",
    ", de modo que un fallecimiento en ella da la fila por fallecida, sea cual sea su situación",
)
GLOSS_FIRST_PAYMENT = Wording(
    "records.gloss_first_payment",
    ", from which the term, the guarantee and the increases count",
    ", fecha desde la que cuentan el plazo, el periodo garantizado y las revalorizaciones",
)
GLOSS_TERM = Wording(
    "records.gloss_term",
    ", as they remain today or from first_payment_date",
    ", en años pendientes a hoy o desde first_payment_date",
)
GLOSS_DEFERRAL = Wording("records.gloss_deferral", ", as they remain today", ", en años pendientes a hoy")
GLOSS_PREMIUM = Wording("records.gloss_premium", ", still to be paid each year", ", la que queda por pagar cada año")
MILLIONS = Wording("records.millions", "millions", "millones")
THOUSANDS = Wording("records.thousands", "thousands", "miles")
CENTS = Wording("records.cents", "cents", "céntimos")
AND_SCALED = Wording(
    "records.and_scaled",
    "{when!w}, and all the file's amounts are in {unit!w}",
    "{when!w}, y todos los importes del fichero están en {unit!w}",
)
SCALED_TITLE = Wording(
    "records.scaled_title",
    "its title speaks of {unit!w}, but the amounts were read as they stand.",
    "su título habla de {unit!w}, pero los importes se leyeron tal cual.",
)
IF_MONTHLY = Wording("records.if_monthly", "If it is monthly", "Si es mensual")
IF_YEARLY = Wording("records.if_yearly", "If it is yearly", "Si es anual")
MONTHLY_TITLE = Wording(
    "records.monthly_title",
    "its title speaks of monthly amounts, but '{header}' was read as a whole year's.",
    "su título habla de importes mensuales, pero '{header}' se leyó como importe anual.",
)
CLOSING_NOTES = Wording(
    "records.closing_notes",
    "{place}: {count:,} line(s) of text after the last row were taken as notes.",
    "{place}: {count:,} {count:línea|líneas} de texto tras la última fila se "
    "{count:tomó como nota|tomaron como notas}.",
    is_note=True,
)
STRAY_CELLS = Wording(
    "records.stray_cells",
    "{place}: {count:,} cell(s) stand alone in their rows, under no header, and were left out.",
    "{place}: se {count:omitió|omitieron} {count:,} {count:celda aislada|celdas aisladas} en su fila y sin encabezado.",
    is_note=True,
)
COMMENTED_OUT = Wording(
    "records.commented_out",
    "{place}: {count:,} row(s) of data are marked as comments, and were left out.",
    "{place}: se {count:omitió|omitieron} {count:,} {count:fila de datos marcada|filas de datos marcadas} como "
    "comentario.",
)
MARKED = Wording(
    "records.marked",
    "{place}: {count:,} row(s) start with # or % but hold data, and were read as data.",
    "{place}: {count:,} {count:fila empieza|filas empiezan} por # o %, pero {count:contiene|contienen} datos, y "
    "como tales se leyeron.",
)
INNER_QUOTES = Wording(
    "records.inner_quotes",
    "{place}: {count:,} row(s) have a quote within a cell, which was read as part of the text.",
    "{place}: {count:,} {count:fila tiene|filas tienen} comillas dentro de una celda, que se leyeron como parte del "
    "texto.",
    is_note=True,
)
IF_ALL_IRRELEVANT = Wording(
    "records.if_all_irrelevant", "If none of them bears on the value", "Si ninguna influye en el valor"
)
IGNORED = Wording(
    "records.ignored",
    "{place}: these columns were ignored: {columns}.",
    "{place}: no se tuvieron en cuenta estas columnas: {columns}.",
    is_note=True,
)
LEFT_OUT = Wording(
    "records.left_out",
    "{place}: `where` left out {left_out:,} of {rows:,} rows, by {columns}.",
    "{place}: `where` excluyó {left_out:,} de {rows:,} filas, según {columns}.",
    is_note=True,
)
ABSENT_VALUE = Wording(
    "records.absent_value",
    "{place}: `where` asks for '{value}' in {column}, and no row has it. Correct it, or remove it.",
    "{place}: `where` pide '{value}' en {column}, y ninguna fila lo tiene. Corríjalo o quítelo.",
)
UNCHECKED_TOTAL = Wording(
    "records.unchecked_total",
    "{place}: the total on line {lines} could not be checked, for lack of amounts.",
    "{place}: no se pudo cuadrar el total de la línea {lines}, por falta de importes.",
)
IF_NO_ROW_MISSING = Wording("records.if_no_row_missing", "If no row is missing", "Si no falta ninguna fila")
SHEET_NOT_READ = Wording(
    "records.sheet_not_read",
    "{place}: the sheet {other} was not read. It has no header, but is as wide as {chosen}, and may continue it.",
    "{place}: no se leyó la hoja {other}. No tiene encabezado, pero es tan ancha como {chosen}, y puede ser su "
    "continuación.",
)
IF_NO_SEQUEL = Wording("records.if_no_sequel", "If it does not", "Si no lo es")
FULL_SHEET = Wording(
    "records.full_sheet",
    "{place}: the sheet {sheet} ends on Excel's last row, so rows may be lost. Export it as CSV.",
    "{place}: la hoja {sheet} termina en la última fila de Excel, así que pueden faltar filas. Expórtela como CSV.",
)
IF_NONE_LOST = Wording("records.if_none_lost", "If none is", "Si no falta ninguna")
ROW_ABOVE = Wording(
    "records.row_above",
    "{place}: '{header}' was read as {field}, in spite of '{above}' above it.",
    "{place}: '{header}' se leyó como {field}, aunque encima pone '{above}'.",
)
IF_IT_APPLIES = Wording("records.if_it_applies", "If that applies to it", "Si eso se refiere a esa columna")
CUT_SHORT = Wording(
    "records.cut_short",
    "{place} may be cut short: its last line has no line end, and its last number has fewer digits than those above "
    "it. Check that number, and end the line if it is right.",
    "{place} puede estar cortado: su última línea no tiene fin de línea, y su último número tiene menos cifras que "
    "los anteriores. Compruebe ese número y, si es correcto, termine la línea.",
)
COPIES = Wording(
    "records.copies",
    "{one} and {other} hold the same rows, which were valued twice. Remove the copy.",
    "{one} y {other} contienen las mismas filas, que se valoraron dos veces. Elimine la copia.",
)
IF_DIFFERENT_PEOPLE = Wording(
    "records.if_different_people", "If they are different people", "Si son personas distintas"
)
TWO_DIGIT_YEARS = Wording(
    "records.two_digit_years",
    "{place} has two-digit years. The century chosen for them is the {centuries!w:and}.",
    "{place} tiene años de dos cifras, que se leyeron como {centuries!w:and}.",
)
CENTURY = Wording("records.century", "{hundreds:d}00s", "{hundreds:d}xx")
CURRENCIES = Wording(
    "records.currencies",
    "{place} has amounts in {currencies!w:and}. They were added up as one currency.",
    "{place} tiene importes en {currencies!w:and}. Se sumaron como si fueran una sola moneda.",
)
EUROS = Wording("records.euros", "euros", "euros")
DOLLARS = Wording("records.dollars", "dollars", "dólares")
POUNDS = Wording("records.pounds", "pounds", "libras")
ZERO_PADDED = Wording(
    "records.zero_padded",
    "{place} pads its amounts with zeros and has no decimal mark, so they may be in cents. They were read as whole "
    "units.",
    "{place} rellena sus importes con ceros y no tiene separador decimal, así que pueden estar en céntimos. Se "
    "leyeron como unidades enteras.",
)
CODE_MEANS = Wording("records.code_means", "{code} is {sex!w}", "{code} es {sex!w}")
IF_CODES_MEAN = Wording("records.if_codes_mean", "If {meanings!w: and }", "Si {meanings!w: y }")
STRAY_SEX = Wording(
    "records.stray_sex",
    "{place}: M was read as {sex!w} in {rows:,} rows, only because {count:d} row(s) have {code}, as on line {line:d}.",
    "{place}: M se leyó como {sex!w} en {rows:,} filas, solo porque {count:d} {count:fila tiene|filas tienen} "
    "{code}, como la de la línea {line:d}.",
)
PAID_TIMES = Wording(
    "records.paid_times", "{when!w}, paid {times:d} times a year", "{when!w}, con {times:d} pagas al año"
)
MAYBE_MISREAD = Wording(
    "records.maybe_misread",
    "{place} was read as {encoding}, in which it has '{read}'. In {other} that is '{meant}', so a header, a code "
    "or a value of `where` may have been missed. If its parts differ in encoding, export it again as UTF-8.",
    "{place} se leyó como {encoding}, y así contiene '{read}'. En {other} eso es '{meant}', por lo que puede no "
    "haberse reconocido un encabezado, un código o un valor de `where`. Si sus partes tienen distinta codificación, "
    "expórtelo de nuevo como UTF-8.",
)
IF_ENCODED = Wording("records.if_encoded", "If it is all in {encoding}", "Si todo él está en {encoding}")
SECOND_HEADER = Wording(
    "records.second_header",
    "{place}: line {line:d} is shorter than the rows and has no figure, so it was taken as a part of the header.",
    "{place}: la línea {line:d} es más corta que las filas y no tiene cifras, así que se tomó como parte del "
    "encabezado.",
)
OTHER_TOTAL = Wording(
    "records.other_total",
    "{place}: the total on line {line:d} stands under '{header}' and is not the sum of the amounts, so it does not "
    "show that the file is whole.",
    "{place}: el total de la línea {line:d} está bajo '{header}' y no es la suma de los importes, así que no prueba "
    "que el fichero esté completo.",
)
BY_ENTRY_AGE = Wording(
    "records.by_entry_age",
    "{prefix}entry_age stands in for a birth date, and is taken as the exact age on entry_date.",
    "{prefix}entry_age sustituye a la fecha de nacimiento, y se toma como la edad exacta en entry_date.",
)
IF_AT_ENTRY = Wording(
    "records.if_at_entry", "If it is the age on the date in '{header}'", "Si es la edad en la fecha de '{header}'"
)
THE_CODE = Wording("records.the_code", "'{code}'", "'{code}'")
OTHER_CODES = Wording("records.other_codes", "a further code, which `check` lists", "otro código, que `check` enumera")
UNKNOWN_REASON = Wording(
    "records.unknown_reason",
    "is {code!w}. That does not plainly say whether the holder died, and was not taken for a death",
    "es {code!w}. Eso no dice con claridad si falleció el titular, y no se tomó por un fallecimiento",
)
WHOSE_DEATH = Wording(
    "records.whose_death",
    "is {code!w}. On a survivor's row that may be the death that began the pension, so the survivor was taken as alive",
    "es {code!w}. En la fila de un superviviente puede ser el fallecimiento que causó la pensión, así que se le tomó "
    "por vivo",
)
IF_OWN_DEATH = Wording(
    "records.if_own_death", "If it means that the row's own person died", "Si significa que falleció esa misma persona"
)
IF_NONE_DIED = Wording("records.if_none_died", "If no such code means that", "Si ningún código así significa eso")
REASON_IGNORED = Wording(
    "records.reason_ignored",
    "is not read, since `ignore` lists '{header}'. If such an exit was a death, its reversion or guarantee is still "
    "owed, and was not valued",
    "no se lee, pues '{header}' figura en `ignore`. Si una de esas bajas fue un fallecimiento, su reversión o su "
    "periodo garantizado se sigue debiendo, y no se valoró",
)
TO_READ_IT = Wording("records.to_read_it", "To read it", "Para leerla")
SPOUSE_HAS_A_ROW = Wording(
    "records.spouse_has_a_row",
    "Where exit_reason is a death, the spouse has the birth date and sex of another row's holder. "
    "That may be the spouse's own row. {taken!w} {stake!w} To decide row by row, give previous_id "
    "to the spouse's row, or the status dead to the holder's.",
    "Donde exit_reason es un fallecimiento, el cónyuge tiene la fecha de nacimiento y el "
    "sexo del titular de otra fila. Puede ser la fila del propio cónyuge. {taken!w} {stake!w} "
    "Para decidir fila a fila, indique previous_id en la del cónyuge, o la situación dead en la del titular.",
)
SAME_AMOUNT = Wording(
    "records.same_amount",
    "Its amount is the reversion's, so nothing more was valued.",
    "Su importe es el de la reversión, así que no se valoró nada más.",
)
OTHER_AMOUNT = Wording(
    "records.other_amount",
    "Its amount is not the reversion's, so both were valued.",
    "Su importe no es el de la reversión, así que se valoraron ambas.",
)
IF_OWN_ROWS = Wording(
    "records.if_own_rows", "If the spouses have their own rows", "Si los cónyuges tienen su propia fila"
)
IF_STILL_OWED = Wording(
    "records.if_still_owed", "If the reversions are owed as well", "Si además se deben las reversiones"
)
LATE_DEATH_EXIT = Wording(
    "records.late_death_exit",
    "is a death, over a year after the holder's, and the spouse is still valued. If it was the spouse who died then, "
    "give spouse_death_date",
    "es un fallecimiento, más de un año después del del titular, y el cónyuge se sigue valorando. Si quien falleció "
    "entonces fue el cónyuge, indique spouse_death_date",
)
DEATH_WITHOUT_SPOUSE = Wording(
    "records.death_without_spouse",
    "is a death, and the row has a reversion but no spouse's birth date or sex, so no survivor was valued",
    "es un fallecimiento, y la fila tiene reversión pero no la fecha de nacimiento o el sexo del cónyuge, así que no "
    "se valoró ningún superviviente",
)
REASON_READ = Wording(
    "records.reason_read",
    "{place}: '{header}' was also read as exit_reason, so a row whose reason is a death was taken as dead.",
    "{place}: '{header}' se leyó también como exit_reason, así que toda fila cuyo motivo es un fallecimiento se tomó "
    "como fallecida.",
)
IDLE_IGNORE = Wording(
    "records.idle_ignore",
    "{place}: '{header}' in `ignore` has no effect, since there is no such column, or `columns` has it read. Correct "
    "it, or remove it.",
    "{place}: '{header}' en `ignore` no tiene efecto, pues no hay tal columna, o `columns` hace que se lea. "
    "Corríjalo o quítelo.",
)
IDLE_CODES = Wording(
    "records.idle_codes",
    "{place}: `{key}` has no effect, since no cell holds any of its codes. Correct it, or remove it.",
    "{place}: `{key}` no tiene efecto, pues ninguna celda contiene sus códigos. Corríjalo o quítelo.",
)
IDLE_DEFAULT = Wording(
    "records.idle_default",
    "{place}: the default for {column} has no effect, since each row has its own value or takes none. To apply it "
    "in place of the file's column, list that in `ignore`.",
    "{place}: el valor por defecto de {column} no tiene efecto, pues cada fila tiene el suyo o no admite ninguno. "
    "Para aplicarlo en lugar de la columna del fichero, incluya esta en `ignore`.",
)
IDLE_ENCODING = Wording(
    "records.idle_encoding",
    "{place}: `encoding` has no effect, since the file's first bytes show another. Remove it.",
    "{place}: `encoding` no tiene efecto, pues los primeros bytes del fichero indican otra codificación. Quítelo.",
)
IDLE_TOLERANCE = Wording(
    "records.idle_tolerance",
    '{place}: `tolerance` has no effect without on_bad_rows = "set_aside". Add that, or remove it.',
    '{place}: `tolerance` no tiene efecto sin on_bad_rows = "set_aside". Añádalo, o quite `tolerance`.',
)
IDLE_CONFIRMED = Wording(
    "records.idle_confirmed",
    "'{name}' in `confirmed` has no effect, since no doubt of that name arose. Correct it, or remove it.",
    "'{name}' en `confirmed` no tiene efecto, pues no surgió ninguna duda con ese nombre. Corríjalo o quítelo.",
)
UNWANTED_DEFAULT = Wording(
    "records.unwanted_default",
    "The default for {column} has no effect, since only [accounting] and [lapse] use that column.",
    "El valor por defecto de {column} no tiene efecto, pues solo [accounting] y [lapse] usan esa columna.",
)
