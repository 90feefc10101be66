"""Columns about what a policy pays, and when."""

from vitalicia.reading.policy_lookalikes.words import (
    ABSENT,
    CAPITAL,
    DATE,
    DEATH,
    FROM_NOW,
    GROWTH,
    GUARANTEE,
    NO_REVERSION,
    PAYMENT,
    STARTS,
    having,
    only,
)
from vitalicia.reading.records.lookalikes import NOTHING, Lookalike
from vitalicia.saying.messages import lookalikes as said

DATES = (
    Lookalike(
        said.GUARANTEE_END(),
        said.NO_GUARANTEE(),
        ("guarantee_end_date",),
        having(GUARANTEE, rf"({DATE}|fin|end|expiry|hasta|until)"),
        plain=only(GUARANTEE, "(fin|end|expiry|hasta|until)", f"({DATE}|periodo?)?"),
        harmless_with=("guarantee_years", "guarantee_end_date"),
    ),
    Lookalike(
        said.GUARANTEE_MONTHS(),
        said.NO_GUARANTEE(),
        ("guarantee_months",),
        having(GUARANTEE, "(months|mths?|meses)"),
        plain=only(GUARANTEE, "(months|mths?|meses)", "(periodo?|n|num)?"),
        harmless_with=("guarantee_years", "guarantee_end_date"),
    ),
    Lookalike(
        said.GUARANTEE(),
        said.NO_GUARANTEE(),
        ("guarantee_years", "guarantee_months"),
        rf"^(?!.*(interes|rate|tipo|capital|tasa))(.*)\b{GUARANTEE}\b",
        plain=only(GUARANTEE, "(years|yrs?|anos|anios|anyos)", "(periodo?|n|num)?"),
        harmless_with=("guarantee_years", "guarantee_end_date"),
    ),
    Lookalike(
        said.START(),
        FROM_NOW,
        ("first_payment_date", "start_date"),
        having(r"(inicio|ini|comienzo|desde|start\w*|commenc\w*|primer\w*|first|1er|1st|from|efecto)", PAYMENT)
        + rf"|\b(vesting|commencement)\b|{having(DATE, '(jubilacion|retirement|devengo)')}|^nrd$",
        plain=only(
            r"(inicio|ini|comienzo|start|commencement|primer|first|1er|1st)",
            r"(cobro|pagos?|pay|payments?|pmt)",
            f"{DATE}?",
        ),
        harmless_with=("first_payment_date", "deferral_years"),
    ),
    Lookalike(
        said.START_AGE(),
        said.UNLESS_DEFERRED(instead=FROM_NOW),
        header=having("(age|edad)", r"(jubilacion|retirement|vesting|inicio|cobro|start|commenc\w*)") + "|^nra$",
        harmless_with=STARTS,
    ),
    Lookalike(
        said.END(),
        said.FOR_LIFE(),
        ("end_date", "term_years"),
        having(r"(fin|final|hasta|end|cease|cessation|ultimo|last)", PAYMENT),
        plain=only("(fin|final|end)", PAYMENT, f"{DATE}?"),
        harmless_with=("end_date", "term_years"),
        neutral=rf"{NOTHING}|.*9999.*|vitalici[ao]|life",
    ),
)
TERMS = (
    Lookalike(
        said.GROWTH_KIND(),
        said.COMPOUNDED(),
        ("escalation_type",),
        having(GROWTH, "(tipo|clase|forma|modo|modalidad|type|kind|basis|method)"),
        plain=only(GROWTH, "(tipo|clase|forma|modo|modalidad|type|kind|basis|method)"),
        needs=("escalation",),
        harmless_with=("escalation_type",),
        neutral=rf"{NOTHING}|geom.tric[oa]?|compuest[oa]|compound|acumulativ[oa]|fixed|level",
    ),
    Lookalike(
        said.ESCALATION(),
        said.LEVEL(),
        ("escalation",),
        r"\b(esc|incr?|crec|reval\w*|progresion|inflation|inflacion|indice|index)\b",
        plain=only("(esc|crec)", r"(rate|tasa|perc|porc\w*)", "(anual|annual)?"),
        likely=only(
            r"(reval\w*|crec\w*|escal\w*|increm\w*|increase)",
            r"(rate|tasa|tipo|perc|porc\w*|anual|annual|renta|pension)?",
        ),
        harmless_with=("escalation", "escalation_step"),
    ),
    Lookalike(
        said.PAYMENTS_A_YEAR(),
        said.OTHER_FREQUENCY(),
        ("frequency",),
        r"\bpagas\b",
        needs=("frequency",),
        second="frequency",
    ),
    Lookalike(
        said.FREQUENCY(),
        said.YEARLY(),
        ("frequency",),
        r"^(forma|tipo|modo|modalidad) (pago|cobro)$|^(pay\w* )?mode$",
        plain=r"^(forma|tipo|modo|modalidad) cobro$|^(forma|modo) pago$|^pay\w* mode$",
        harmless_with=("frequency",),
        neutral=rf"{NOTHING}|transf.*|cheque|check|domicil.*|bacs|ach",
    ),
    Lookalike(
        said.PRODUCT(),
        said.ONE_PRODUCT(),
        ("product",),
        r"^(modalidad|ramo|tipo (renta|poliza|contrato|prestacion)"
        r"|(policy|plan|contract|cover|benefit|annuity) type|product\w* \w+)$",
        plain=r"^(modalidad|ramo|(policy|plan|contract|cover|benefit) type)$",
        harmless_with=("product",),
        neutral=rf"{NOTHING}|(life )?annuity|renta( vitalicia)?|vitalicia|vida|life|individual|colectiv[oa]",
    ),
)
AMOUNT = Lookalike(
    said.AMOUNT(),
    ABSENT,
    ("amount",),
    r"^(?!.*\b(f|fecha|date|tipo|type)\b)(.*)"
    r"(rent|import|pension|prestac|amount|amt|annuit|income|benefit|capital|assured|insured|cuantia)",
    harmless_with=("amount",),
)
_LEVEL_CAPITAL = said.LEVEL_CAPITAL()
DEATH_BENEFITS = (
    Lookalike(
        said.CAPITAL_STEP(),
        _LEVEL_CAPITAL,
        ("death_benefit_step",),
        having(
            CAPITAL, r"(var\w*|increm\w*|decrem\w*|decrec\w*|reduc\w*|dismin\w*|crec\w*|step|change|increase|decrease)"
        ),
        # Not a fall, which a file may give without its sign.
        plain=only(CAPITAL, "(var|variacion|incremento|step|change)", f"({DEATH}|anual|annual|reservado)?"),
        needs=("death_benefit",),
        harmless_with=("death_benefit_step",),
    ),
    Lookalike(
        said.CAPITAL_FLOOR(),
        said.NO_FLOOR(),
        ("death_benefit_floor",),
        having(CAPITAL, r"(min\w*|suelo|floor)"),
        plain=only(CAPITAL, "(min|minimo|minimum|suelo|floor)", f"({DEATH}|garantizado|reservado)?"),
        needs=("death_benefit",),
        harmless_with=("death_benefit_floor",),
    ),
    Lookalike(
        said.REFUND(),
        said.NO_REFUND(),
        header=having(r"(capital|contraseguro|vp|value protect\w*|refund|reembolso|devolucion)", r"(perc|porc\w*)"),
        harmless_with=("death_benefit",),
    ),
    Lookalike(
        said.CAPITAL(),
        said.NO_CAPITAL(),
        ("death_benefit",),
        r"^(?!.*\b(tipo|type|basis)\b|cap$)(.*)\b"
        rf"({CAPITAL}|refund|value protect\w*|sum (insured|assured)|suma asegurada)\b",
        plain=only("(capital|cap|importe|suma|prestacion)", f"({DEATH}|reservado)", "(por|caso)?"),
        needs=("amount",),
        harmless_with=("death_benefit",),
    ),
)
OTHER_TERMS = (
    Lookalike(
        said.INCREASE_MONTH(),
        said.OWN_ANNIVERSARY(),
        ("escalation_month",),
        having(GROWTH, f"(mes|month|mth|{DATE})"),
        plain=only(GROWTH, "(mes|month|mth)"),
        harmless_with=("escalation_month",),
    ),
    Lookalike(
        said.PREMIUM_FREQUENCY(),
        said.YEARLY_PREMIUMS(),
        ("premium_frequency",),
        having(r"(primas?|premiums?|prem|recibos?)", r"(frec\w*|freq\w*|periodicidad|fracc\w*|forma|mode)"),
        plain=only(r"(primas?|premiums?|prem|recibos?)", r"(frec\w*|freq\w*|periodicidad|fracc\w*)", "(pago|payment)?"),
        needs=("premium",),
        harmless_with=("premium_frequency",),
        neutral=rf"{NOTHING}|1|anual|annual|yearly|.nica|single",
    ),
    Lookalike(
        said.LOADING(),
        said.NO_LOADING(),
        header=r"sobreprima|extraprima|recargo (mort|salud|medic)|\bloading\b|\brating\b|rated age",
        harmless_with=("mortality_multiplier",),
    ),
    Lookalike(
        said.OTHER_TERM(),
        said.NO_PART(),
        header=r"^(overlap|proportion|with proportion)$|\b(pagas?|rentas?) extra|coaseguro|coinsurance",
    ),
)
_SUM = r"(capital|cap|suma|importe|imp|valor|val|prestacion|sum|benefit|ben|value|amount|amt)"
UNVALUED = tuple(
    Lookalike(what, instead, header=header, needs=("amount",))
    for what, instead, header in (
        (
            said.SURRENDER_VALUE(),
            said.NO_SURRENDER(),
            rf"^(?!.*\b{DATE}\b).*(rescate|\bresc\b|surrender|\bsurr\b|cash val|\b(csv|gsv|vr)\b|valor(es)? garantiz)"
            + f"|{having('(valor|val|value)', '(reduccion|reducido|paid up|paidup|transfer)')}",
        ),
        (
            said.TECHNICAL_RATE(),
            said.ON_THE_CURVE(),
            having(r"(int|interes|tipo|tasa|rate|interest|i|ti)", r"(tec|tecn\w*|tech\w*|pricing|valuation|credit\w*)")
            + "|"
            + having(r"(int|interes|interest|rentabilidad|tasa|rate)", r"(gar|garant\w*|guar|gtd|guaranteed?)")
            + r"|(int|interes|tipo)tecnico|^tipo (interes|garantizado)$|^(interes|interest( rate)?)$",
        ),
        (
            said.SURVIVAL_SUM(),
            said.NOT_VALUED(),
            having(_SUM, r"(superv\w*|sup|survival|vencimiento|venc|vto|maturity|endowment)")
            + rf"(?!.*\b{DATE}\b)|(cap|capital)superv",
        ),
        (said.PROFIT_SHARE(), said.NOT_VALUED(), r"\bpart\w* benef\w*s\b|\bpb\b|profit|\bbonus"),
    )
)
OTHER_BENEFIT = Lookalike(
    said.OTHER_BENEFIT(),
    said.NOT_VALUED(),
    header=r"^(capital|cap|suma|sum)\b.|lump sum|\b(valor fondo|(fund|account) value)\b|"
    + having(f"({_SUM}|renta|pension)", r"(invalid\w*|incapac\w*|disab\w*|accident\w*|dependencia|orfandad|illness)"),
    needs=("amount",),
)
_NO_PAYMENT_DATE = r"\bfe vida|revisi|review|caduc|extrac|valora|valuat|proceso|informe|report|cierre"
BY_CELLS = (
    Lookalike(
        said.SECOND_SEX_BY_CELLS(),
        said.OTHER_COLUMN(),
        ("spouse_sex", "sex"),
        cells="sexes",
        harmless_with=("spouse_sex",),
        second="sex",
    ),
    Lookalike(
        said.SPOUSE_BIRTH_BY_CELLS(),
        NO_REVERSION,
        ("spouse_birth_date",),
        cells="births",
        harmless_with=("spouse_birth_date",),
    ),
    Lookalike(
        said.START_OR_END_BY_CELLS(),
        said.AND_FOR_LIFE(instead=FROM_NOW),
        ("first_payment_date", "end_date"),
        cells="future dates",
        unless=_NO_PAYMENT_DATE,
        harmless_with=(*STARTS, "end_date", "term_years"),
    ),
    Lookalike(
        said.END_BY_CELLS(),
        said.FOR_LIFE(),
        ("end_date",),
        cells="future dates",
        unless=_NO_PAYMENT_DATE,
        harmless_with=("end_date", "term_years"),
    ),
    Lookalike(
        said.START_BY_CELLS(),
        FROM_NOW,
        ("first_payment_date",),
        cells="future dates",
        unless=_NO_PAYMENT_DATE,
        harmless_with=STARTS,
    ),
    Lookalike(
        said.PERCENTAGES(),
        said.NO_PART(),
        ("escalation", "reversion"),
        cells="percentages",
        unless=r"irpf|retenc|\btax|gasto|expens|comisi|commiss|interes|tecnic|\btir\b|yield",
    ),
)
