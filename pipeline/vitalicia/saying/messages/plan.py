"""A pension plan's rules and members."""

from vitalicia.saying.wording import Wording

ON_VALUATION_DATE = Wording("plan.on_valuation_date", "the valuation date", "en la fecha de valoración")
ON_AS_OF = Wording("plan.on_as_of", "{day}, the file's as_of", "el {day}, el as_of del fichero")
TABLE = Wording("plan.table", "table {table}", "la tabla {table}")
TURNOVER_TABLE = Wording("plan.turnover_table", "turnover_table", "la tabla de rotación (turnover_table)")
DISABILITY_TABLE = Wording("plan.disability_table", "disability_table", "la tabla de invalidez (disability_table)")
PAST_RETIREMENT = Wording(
    "plan.past_retirement",
    "{count:,} active or deferred member(s) are past the retirement age, and retire on {day!w}.",
    "{count:,} {count:partícipe|partícipes} en activo o en suspenso {count:supera|superan} la edad de jubilación, y "
    "se {count:jubila|jubilan} {day!w}.",
)
BELOW_THE_TABLE = Wording(
    "plan.below_the_table",
    "{count:,} active member(s) need an age below the first of {table!w}, and take its first rate.",
    "{count:,} {count:partícipe|partícipes} en activo {count:necesita|necesitan} una edad inferior a la primera de "
    "{table!w}, y se {count:le|les} aplica su primer tanto.",
)
HIGH_RATE = Wording(
    "plan.high_rate",
    "[plan] {key} = {written} is {rate:.0%} a year. For {percent:g}%, write {meant}.",
    "[plan] {key} = {written} es un {rate:.0%} anual. Para el {percent:g} %, escriba {meant}.",
)
POLICY_EXPENSES = Wording(
    "plan.policy_expenses",
    "[expenses] {key} applies to the policies alone. The plan bears share_of_benefits only.",
    "[expenses] {key} solo se aplica a las pólizas. El plan solo soporta share_of_benefits.",
)
SPOUSE_ASSUMED = Wording(
    "plan.spouse_assumed",
    "[plan] {count:,} dead member(s) have no survivor in the file, so the spouse that the plan assumes was valued: "
    "{yearly:,.0f} a year.",
    "[plan] {count:,} {count:fallecido no tiene|fallecidos no tienen} beneficiario de viudedad en el fichero, así que "
    "se valoró el cónyuge que supone el plan: {yearly:,.0f} al año.",
)
SPOUSE_NOT_LISTED = Wording(
    "plan.spouse_not_listed",
    "[plan] {count:,} dead member(s) were valued at nothing, since the file lists survivors in rows of their own. The "
    "spouses that the plan assumes would get {yearly:,.0f} a year.",
    "[plan] {count:,} {count:fallecido se valoró|fallecidos se valoraron} en cero, pues el fichero recoge a los "
    "beneficiarios de viudedad en filas propias. Los cónyuges que supone el plan cobrarían {yearly:,.0f} al año.",
)
PENSIONERS_WITH_EXIT = Wording(
    "plan.pensioners_with_exit",
    "[plan] {count:,} pensioner(s) or deferred member(s) have an exit_date, and their pensions are still valued: "
    "{yearly:,.0f} a year.",
    "[plan] {count:,} {count:pensionista o partícipe en suspenso tiene|pensionistas o partícipes en suspenso tienen} "
    "exit_date, y sus pensiones se siguen valorando: {yearly:,.0f} al año.",
)
SURVIVORS_OF_LATER_DEATHS = Wording(
    "plan.survivors_of_later_deaths",
    "[plan] {count:,} survivor(s) have no previous_id, and the file has deaths after the valuation date. So some of "
    "their {yearly:,.0f} a year may be valued beside the member who is still alive.",
    "[plan] {count:,} {count:beneficiario de viudedad no tiene|beneficiarios de viudedad no tienen} previous_id, y el "
    "fichero tiene fallecimientos posteriores a la fecha de valoración. Parte de sus {yearly:,.0f} al año puede estar "
    "valorándose junto con el causante, aún vivo.",
)
DEAD_SURVIVORS = Wording(
    "plan.dead_survivors",
    "[plan] {count:,} survivor(s) have a death_date, which was taken as their own and not the member's, so "
    "{yearly:,.0f} a year is not valued.",
    "[plan] {count:,} {count:beneficiario de viudedad tiene|beneficiarios de viudedad tienen} death_date, que se tomó "
    "como la suya y no la del causante, así que no se valoran {yearly:,.0f} al año.",
)
UNVESTED_LEAVERS = Wording(
    "plan.unvested_leavers",
    "[plan] {count:,} leaver(s) keep nothing of the {yearly:,.0f} a year that they had earned, since the plan has no "
    "vesting_years and their rows have no pension.",
    "[plan] {count:,} {count:partícipe que causó baja no conserva|partícipes que causaron baja no conservan} nada de "
    "los {yearly:,.0f} al año devengados, pues el plan no tiene vesting_years y sus filas no tienen pensión.",
)
GONE_WITHOUT_AMOUNTS = Wording(
    "plan.gone_without_amounts",
    "[plan] {count:,} member(s) who have left or died have neither a pension nor a salary and entry_date, so nothing "
    "is valued for them or their spouses.",
    "[plan] {count:,} {count:partícipe fallecido o de baja no tiene|partícipes fallecidos o de baja no tienen} ni "
    "pensión ni salario con entry_date, así que no se valora nada para "
    "{count:él ni para su cónyuge|ellos ni para sus cónyuges}.",
)
KIND_OF_PENSION = Wording(
    "plan.kind_of_pension",
    "[plan] {count:,} member(s) who die or leave after the valuation date have a pension, {yearly:,.0f} a year, but "
    "their status does not say of which kind. It was taken as a retirement pension; the status that they had, beside "
    "the date, would decide.",
    "[plan] {count:,} {count:persona que fallece o causa|personas que fallecen o causan} baja tras la fecha de "
    "valoración {count:tiene|tienen} pensión, {yearly:,.0f} al año, pero su situación no dice de qué clase. Se tomó "
    "como de jubilación; lo aclararía su situación anterior, junto a la fecha.",
)
IF_SURVIVORS_LISTED = Wording(
    "plan.if_survivors_listed", "If every survivor has a row", "Si cada beneficiario de viudedad tiene su fila"
)
IF_SURVIVORS_ASSUMED = Wording(
    "plan.if_survivors_assumed",
    "If all the dead leave a spouse as assumed, unless a previous_id names them",
    "Si todos los fallecidos dejan el cónyuge supuesto, salvo que los cite un previous_id",
)
IF_LEFT_SERVICE = Wording(
    "plan.if_left_service", "If it is the end of their service", "Si es el fin de su relación laboral"
)
IF_LEFT_PLAN = Wording(
    "plan.if_left_plan", "If nothing is owed to anyone after it", "Si después no se debe nada a nadie"
)
