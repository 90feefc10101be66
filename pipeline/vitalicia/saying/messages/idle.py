"""Settings and scenarios that have no effect on the book."""

from vitalicia.saying.wording import Wording

SETTING = Wording(
    "idle.setting",
    "{key} has no effect, because {because!w}. Remove it, or correct the input.",
    "{key} no tiene efecto, porque {because!w}. Quítelo, o corrija los datos.",
)
IN_SCENARIO = Wording(
    "idle.in_scenario",
    "In scenario '{scenario}', {key} has no effect, because {because!w}. Remove it, or correct the input.",
    "En el escenario '{scenario}', {key} no tiene efecto, porque {because!w}. Quítelo, o corrija los datos.",
)
AS_BASE = Wording(
    "idle.as_base",
    "Scenario '{scenario}' gives exactly the base value, so it stresses nothing in this book. Check its ages, sexes, "
    "years and table, or remove it.",
    "El escenario '{scenario}' da exactamente el valor base, así que no afecta a esta cartera. Revise sus edades, "
    "sexos, años y tabla, o quítelo.",
)
ON_PAST_SALARY = Wording(
    "idle.on_past_salary",
    "In scenario '{scenario}', salary_growth_add leaves the provision as it is, because unit_credit takes it on last "
    "year's salary. Its effect is in the views plan_values and plan_methods.",
    "En el escenario '{scenario}', salary_growth_add no altera la provisión, porque unit_credit la calcula sobre el "
    "último salario. Su efecto está en las vistas plan_values y plan_methods.",
)
NOT_INDEXED = Wording(
    "idle.not_indexed",
    "no annuity is marked `indexed`, and no plan has indexed pensions",
    "ninguna renta está marcada como `indexed`, y ningún plan tiene pensiones indexadas",
)
NO_EXPENSES = Wording("idle.no_expenses", "the book bears no [expenses]", "la cartera no soporta gastos en [expenses]")
NO_PER_POLICY = Wording("idle.no_per_policy", "[expenses] has no per_policy", "[expenses] no tiene per_policy")
NOTHING_TO_END = Wording(
    "idle.nothing_to_end",
    "it ends only a mortality_factor or mortality_add that names no year",
    "solo limita un mortality_factor o mortality_add que no indique el año",
)
NO_PREMIUMS = Wording("idle.no_premiums", "no policy has a premium", "ninguna póliza tiene prima")
NO_PRODUCT = Wording(
    "idle.no_product", "nothing is valued on that product's table", "nada se valora con la tabla de ese producto"
)
OTHER_TABLES = Wording(
    "idle.other_tables",
    "the plan or each product has a table of its own",
    "el plan o cada producto tiene su propia tabla",
)
NOT_NAMED = Wording(
    "idle.not_named", "no key and no policy names that table", "ninguna clave ni póliza menciona esa tabla"
)
NO_DISABLED = Wording(
    "idle.no_disabled",
    "no member is disabled, and the plan has no disability_pension",
    "ningún partícipe es inválido, y el plan no tiene disability_pension",
)
NO_DEFERRED = Wording(
    "idle.no_deferred",
    "no member is deferred, and the plan has no vesting_years",
    "ningún partícipe está en suspenso, y el plan no tiene vesting_years",
)
