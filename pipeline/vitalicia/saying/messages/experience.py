"""The experience study."""

from vitalicia.saying.wording import Wording

IF_RIGHT = Wording("experience.if_right", "If that is right, under [experience]", "Si es correcto, en [experience]")
NOBODY = Wording(
    "experience.nobody",
    "experience: no life is observed between start and end. Check those dates, and entry_date.",
    "experiencia: no se observa a nadie entre start y end. Revise esas fechas y entry_date.",
)
NO_DEATHS = Wording(
    "experience.no_deaths",
    "experience: the study has no deaths at all, against {expected:,.1f} expected. If the extract drops the dead, "
    "give a history file that has them, with their death_date, as path under [experience].",
    "experiencia: el estudio no tiene ningún fallecimiento, frente a {expected:,.1f} esperados. Si el fichero omite a "
    "los fallecidos, indique en path de [experience] un histórico que los incluya, con su death_date.",
)
HOLDERS = Wording("experience.holders", "the policyholders", "los asegurados")
SPOUSES = Wording("experience.spouses", "the widowed spouses", "los cónyuges viudos")
MEMBERS = Wording("experience.members", "the plan's members", "los miembros del plan")
NONE_AMONG = Wording(
    "experience.none_among",
    "experience: there are no deaths among {who!w}, against {expected:,.1f} expected. If their file does not record "
    "them, the ratio is too low: give their dates of death.",
    "experiencia: no hay fallecimientos entre {who!w}, frente a {expected:,.1f} esperados. Si su fichero no los "
    "registra, el cociente es demasiado bajo: indique sus fechas de fallecimiento.",
)
DROPPED = Wording(
    "experience.dropped",
    "experience: the extract seems to drop the dead of earlier years. The ratio of actual to expected deaths is "
    "{before:.2f} before {year}, and {after:.2f} from then on. Give a history file as path, or start = {start}.",
    "experiencia: el fichero parece omitir a los fallecidos de años anteriores. El cociente entre fallecimientos "
    "reales y esperados es {before:.2f} antes de {year}, y {after:.2f} desde entonces. Indique un histórico en path, "
    "o start = {start}.",
)
FAR_OFF = Wording(
    "experience.far_off",
    "experience: deaths are {ratio:.2f} times those expected, which is too far off for a usual table. Check that the "
    "files hold both the living and the dead of the whole period.",
    "experiencia: los fallecimientos son {ratio:.2f} veces los esperados, demasiado lejos para una tabla habitual. "
    "Compruebe que los ficheros incluyen a los vivos y a los fallecidos de todo el periodo.",
)
NO_ENTRY = Wording(
    "experience.no_entry",
    "experience: {rows:,} of {observed:,} rows {rows:has|have} no entry_date, and {rows:is|are} observed from the "
    "start of the study. Whoever joined later is counted before they joined, when they could not die, so the ratio "
    "is too low.{cells!w} Give entry_date.",
    "experiencia: {rows:,} de {observed:,} filas no {rows:tiene|tienen} entry_date, y se {rows:observa|observan} desde "
    "el inicio del estudio. Quien entró después se cuenta antes de su alta, cuando no podía fallecer, y el cociente "
    "resulta demasiado bajo.{cells!w} Indique entry_date.",
)
UNREADABLE_ENTRIES = Wording(
    "experience.unreadable_entries",
    " In that column, {cells:,} {cells:cell|cells} could not be read as a date: correct the file, or give its "
    "date_order.",
    " En esa columna, {cells:,} {cells:celda no se pudo|celdas no se pudieron} leer como fecha: corrija el fichero, o "
    "indique su date_order.",
)
UNDATED_DEATHS = Wording(
    "experience.undated_deaths",
    "experience: {rows:,} {rows:death has|deaths have} no date, and {rows:is|are} put on the file's as_of. A study "
    "that ends earlier counts those people as alive, so its ratio is too low. Give death_date.",
    "experiencia: {rows:,} {rows:fallecimiento no tiene|fallecimientos no tienen} fecha, y se {rows:sitúa|sitúan} en "
    "el as_of del fichero. Un estudio que termina antes cuenta a esas personas como vivas, y su cociente resulta "
    "demasiado bajo. Indique death_date.",
)
UNDATED_EXITS = Wording(
    "experience.undated_exits",
    "experience: {rows:,} ended {rows:contract has|contracts have} no date, and {rows:is|are} observed up to the "
    "file's as_of, so the ratio is too low. Give exit_date.",
    "experiencia: {rows:,} {rows:contrato extinguido no tiene|contratos extinguidos no tienen} fecha, y se "
    "{rows:observa|observan} hasta el as_of del fichero, por lo que el cociente resulta demasiado bajo. Indique "
    "exit_date.",
)
EXPIRED = Wording(
    "experience.expired",
    "experience: {rows:,} {rows:contract is|contracts are} still observed after the end_date, when deaths are seldom "
    "reported, so the ratio may be too low. Give that day as exit_date too.",
    "experiencia: {rows:,} {rows:contrato se sigue|contratos se siguen} observando tras su end_date, cuando rara vez "
    "se comunica un fallecimiento, y el cociente puede resultar demasiado bajo. Indique ese día también en exit_date.",
)
DIED_BEFORE_ENTRY = Wording(
    "experience.died_before_entry",
    "experience: {rows:,} {rows:death falls|deaths fall} on or before the row's entry_date, and {rows:is|are} not "
    "counted. Correct one of the two dates.",
    "experiencia: {rows:,} {rows:fallecimiento ocurre|fallecimientos ocurren} en la entry_date de su fila o antes, y "
    "no se {rows:cuenta|cuentan}. Corrija una de las dos fechas.",
)
NO_AMOUNT = Wording(
    "experience.no_amount",
    "experience: {rows:,} of {deaths:,} deaths {rows:has|have} an amount of 0. If the extract clears the amount at "
    "death, the ratio by amount is too low, and so is the scenario's mortality. Give each one's last amount.",
    "experiencia: {rows:,} de {deaths:,} fallecimientos {rows:tiene|tienen} importe 0. Si el fichero anula el importe "
    "al fallecer, el cociente por importe resulta demasiado bajo, y también la mortalidad del escenario. Indique el "
    "último importe de cada uno.",
)
LATE_MONTHS = Wording(
    "experience.late_months",
    "experience: the study ends on {end}, and the file is of {extracted}. Deaths are reported late, so the last months "
    "are under-reported and the ratio is too low. Give an end no later than {last}.",
    "experiencia: el estudio termina el {end}, y el fichero es de {extracted}. Los fallecimientos se comunican con "
    "retraso, así que los últimos meses están incompletos y el cociente resulta demasiado bajo. Indique en end una "
    "fecha no posterior al {last}.",
)
THIN_QUARTER = Wording(
    "experience.thin_quarter",
    "experience: the study's last three months have {deaths:,} {deaths:death|deaths}, against {usual:,.0f} in a "
    "quarter of the year before. They seem under-reported, since deaths are reported late. Give an earlier end.",
    "experiencia: los tres últimos meses del estudio tienen {deaths:,} {deaths:fallecimiento|fallecimientos}, frente a "
    "{usual:,.0f} en un trimestre del año anterior. Parecen incompletos, pues los fallecimientos se comunican con "
    "retraso. Indique en end una fecha anterior.",
)
SEVERAL_POLICIES = Wording(
    "experience.several_policies",
    "experience: {repeats:,} of {deaths:,} deaths {repeats:has|have} another's sex and dates of birth and death, so "
    "some people seem to hold several policies. That makes the interval too narrow. To count each person once, give a "
    "column person_id, or name one in that file's `columns`. It is never stored.",
    "experiencia: {repeats:,} de {deaths:,} fallecimientos {repeats:coincide|coinciden} con otro en sexo y fechas de "
    "nacimiento y fallecimiento, así que algunas personas parecen tener varias pólizas. Eso estrecha de más el "
    "intervalo. Para contar a cada persona una vez, incluya una columna person_id, o indique cuál es en `columns` de "
    "ese fichero. Nunca se guarda.",
)
LEFT_OUT = Wording(
    "experience.left_out",
    "experience: {exposure:,.1f} years of exposure and {deaths:,} {deaths:death|deaths} are left out, at ages where "
    "the table's rate is 1 or it has none.",
    "experiencia: se excluyen {exposure:,.1f} años de exposición y {deaths:,} {deaths:fallecimiento|fallecimientos}, "
    "en edades en que el tanto de la tabla es 1 o no existe.",
)
NO_MEMBERS = Wording(
    "experience.no_members",
    "experience: the plan's members are not studied, since their file has no death_date.",
    "experiencia: no se estudia a los miembros del plan, pues su fichero no tiene death_date.",
)
NO_POLICIES = Wording(
    "experience.no_policies",
    "experience: the policies are not studied, since their file has no death_date.",
    "experiencia: no se estudian las pólizas, pues su fichero no tiene death_date.",
)
MOSTLY_GONE = Wording(
    "experience.mostly_gone",
    "experience: the history is studied alone, though {share:.0%} of its rows are dead or ended. If the living are in "
    "the portfolio, the ratio is far too high: write with_portfolio = true under [experience].",
    "experiencia: se estudia solo el histórico, aunque el {share:.0%} de sus filas son fallecidos o bajas. Si los "
    "vivos están en la cartera, el cociente resulta muy alto: escriba with_portfolio = true en [experience].",
)
UNLIKE_FILES = Wording(
    "experience.unlike_files",
    "experience: the portfolio has {names:and}, and the history does not, so the dead are not measured as the living "
    "are. The keys of [portfolio] do not apply to the history: give the same in its file, or under [experience].",
    "experiencia: la cartera tiene {names:and}, y el histórico no, así que los fallecidos no se miden como los vivos. "
    "Las claves de [portfolio] no se aplican al histórico: indique lo mismo en su fichero, o en [experience].",
)
SET_ASIDE = Wording(
    "experience.set_aside",
    "experience: {bad:,} of the history's {rows:,} rows {bad:is|are} bad, and left out of the study. See "
    "`experience_rejects`.",
    "experiencia: {bad:,} de las {rows:,} filas del histórico {bad:es errónea y se excluye|son erróneas y se excluyen} "
    "del estudio. Véase `experience_rejects`.",
)
SURVIVAL = Wording("experience.survival", "survival business", "los seguros de supervivencia")
DEATH_COVER = Wording("experience.death_cover", "death cover", "los seguros de fallecimiento")
BUSINESS = {"survival": SURVIVAL, "death_cover": DEATH_COVER}
IN_BUSINESS = Wording(
    "experience.in_business",
    "{problem!w} This concerns {business!w}, which is studied apart.",
    "{problem!w} Esto afecta a {business!w}, que se estudian por separado.",
)
NOT_OBSERVED = Wording(
    "experience.not_observed",
    "experience: no life of {business!w} is observed, so the scenario leaves that mortality as the table has it.",
    "experiencia: no se observa a nadie en {business!w}, así que el escenario deja su mortalidad como la de la tabla.",
)
NO_PRODUCT = Wording(
    "experience.no_product",
    "experience: the portfolio has both survival business and death cover, and the history names no product, so all "
    "its lives were taken for annuitants. Give it a column product.",
    "experiencia: la cartera tiene seguros de supervivencia y de fallecimiento, y el histórico no indica el producto, "
    "así que todas sus cabezas se tomaron por rentistas. Añádale una columna product.",
)
NOT_FITTED = Wording(
    "experience.not_fitted",
    "experience: {names:and} in `compare` cannot be tested, since {count:it expects|each expects} fewer than 5 deaths "
    "among these lives, or has no rates for their ages and sex.",
    "experiencia: no se {count:puede|pueden} contrastar {names:and}, de `compare`, pues {count:espera|esperan} menos "
    "de 5 fallecimientos entre estas cabezas, o no {count:tiene|tienen} tantos para sus edades y sexo.",
)
PARTLY_FITTED = Wording(
    "experience.partly_fitted",
    "experience: {names:and} in `compare` {count:lacks|lack} a sex or some of the lives' ages, so "
    "{count:it is|they are} tested on the rest, and not ranked.",
    "experiencia: {names:and}, de `compare`, no {count:cubre|cubren} un sexo o algunas edades, así que se "
    "{count:contrasta|contrastan} con el resto y no se {count:clasifica|clasifican}.",
)
BY_LIVES = Wording("experience.by_lives", "by lives", "por cabezas")
BY_AMOUNT = Wording("experience.by_amount", "by amount", "por importe")
GUARD_TRIPPED = Wording(
    "experience.guard_tripped",
    "deaths are {ratio:.3f} times those expected {by!w}, and the 95% interval, {low:.3f} to {high:.3f}, excludes 1.",
    "los fallecimientos son {ratio:.3f} veces los esperados {by!w}, y el intervalo del 95 %, de {low:.3f} a "
    "{high:.3f}, excluye el 1.",
)
GUARD_HELD = Wording(
    "experience.guard_held",
    "deaths are {ratio:.3f} times those expected {by!w}, and the 95% interval, {low:.3f} to {high:.3f}, includes 1.",
    "los fallecimientos son {ratio:.3f} veces los esperados {by!w}, y el intervalo del 95 %, de {low:.3f} a "
    "{high:.3f}, incluye el 1.",
)
GUARD_APART = Wording(
    "experience.guard_apart",
    "in survival business, {survival!w} In death cover, {death_cover!w}",
    "en los seguros de supervivencia, {survival!w} En los de fallecimiento, {death_cover!w}",
)
GUARD_IDLE = Wording(
    "experience.guard_idle", "the study expects no deaths.", "el estudio no espera ningún fallecimiento."
)
MAY_BE_MATURITIES = Wording(
    "experience.may_be_maturities",
    "Some exits ({rows:,}) are of contracts with a term that the file does not give, so the study counts them as "
    "lapses though they may be maturities. Give it their end_date.",
    "Algunas bajas ({rows:,}) son de contratos cuyo plazo no consta en el fichero, así que el estudio las cuenta como "
    "caídas aunque pueden ser vencimientos. Añada su fecha de vencimiento.",
)
NO_LAPSES = Wording(
    "experience.no_lapses",
    "The study finds no lapse, against {expected:,.1f} expected. It needs the policies that have left, each with its "
    "exit_date: keep them in the file, or give a history under [experience] path.",
    "El estudio no encuentra ninguna caída, frente a {expected:,.1f} esperadas. Necesita las pólizas dadas de baja, "
    "con su fecha: consérvelas en el fichero, o indique un histórico en [experience] path.",
)
