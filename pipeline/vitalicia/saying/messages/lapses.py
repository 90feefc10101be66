"""Lapses and surrenders."""

from vitalicia.saying.wording import Wording

SHARE_NEEDS_RATE = Wording(
    "lapses.share_needs_rate",
    "is missing, and {key!w} is a share of the provision at that rate; give it in the file, or as "
    "`defaults.technical_rate`",
    "no consta, y {key!w} es una parte de la provisión a ese tipo; indíquelo en el fichero o en "
    "`defaults.technical_rate`",
)
KEY_ON_LINE = Wording("lapses.key_on_line", "{key} ({file}, line {line})", "{key} ({file}, línea {line})")
FOR_NOTHING = Wording(
    "lapses.for_nothing",
    "is not paid: under {key}, a policy with savings or a surrender value lapses for nothing, which understates its "
    "value; give surrender_share or surrender_growth",
    "no se paga: con {key}, una póliza de ahorro o con valor de rescate cae sin cobrar nada, lo que reduce su valor; "
    "indique surrender_share o surrender_growth",
)
NOTHING_TO_GROW = Wording(
    "lapses.nothing_to_grow",
    "is missing, so under the surrender_growth of {key} a savings policy lapses for nothing, which understates its "
    "value",
    "no consta, así que con el surrender_growth de {key} una póliza de ahorro cae sin cobrar nada, lo que reduce su "
    "valor",
)
NO_ENTRY_DATE = Wording(
    "lapses.no_entry_date",
    "is missing, and so is start_date, so the policy takes what {key} gives for its last policy year",
    "no consta, ni tampoco start_date, así que se aplica a la póliza lo que {key} da para su última anualidad",
)
NO_MASS_LAPSE = Wording(
    "lapses.no_mass_lapse",
    "is given, but the policy has no lapse rates, so the life charge has no mass lapse for it; give rates under "
    "[lapse], or for an annuity in its segment's lapse",
    "consta, pero la póliza no tiene tasas de caída, así que el riesgo de vida no incluye su caída masiva; indique "
    "rates en [lapse] o, para una renta, en el lapse de su segmento",
)
NOBODY_LAPSES = Wording("lapses.nobody", "no policy has lapse rates", "ninguna póliza tiene tasas de caída")
NONE_UNDER_IT = Wording(
    "lapses.none_under_it",
    "no policy comes under it; an annuity lapses only by a segment's lapse",
    "no se aplica a ninguna póliza; una renta solo cae por el lapse de un segmento",
)
NO_SOLVENCY = Wording("lapses.no_solvency", "the run has no [solvency]", "la ejecución no tiene [solvency]")
VALUE_UNUSED = Wording(
    "lapses.value_unused",
    "is given, but nothing uses it, since the policy has no lapse rates; give them under [lapse], or for an annuity "
    "in its segment's lapse",
    "consta, pero no se usa, pues la póliza no tiene tasas de caída; indíquelas en [lapse] o, para una renta, en el "
    "lapse de su segmento",
)
VALUE_TOO_HIGH = Wording(
    "lapses.value_too_high",
    "is over twice the sum insured or, for an annuity, twice its payments (of {years:d} years at most) and death "
    "benefit, so it may be in another unit, such as cents; it counts in full in the accounting provision and in lapses",
    "supera el doble del capital asegurado o, en una renta, el doble de sus pagos (de {years:d} años como mucho) y su "
    "capital de fallecimiento, así que puede estar en otra unidad, como céntimos; cuenta íntegro en la provisión "
    "matemática y en las caídas",
)
