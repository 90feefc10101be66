"""The unread columns of a policy file that could change its value. The first entry that suits a header counts.

Headers are matched by their words, as regular expressions.
"""

from collections.abc import Collection
from dataclasses import replace

import polars as pl

from vitalicia.core.contracts.policies import term
from vitalicia.core.contracts.products import takes
from vitalicia.reading.records.lookalikes import EUROS, NOTHING, Lookalike
from vitalicia.reading.values.fields import CURRENCY_HEADER, Needing
from vitalicia.saying.messages import lookalikes as said

DATE = r"(f|fe|fec|fch|fecha|dt|date)"
# Not the beneficiary, who in a Spanish file is often the annuitant.
SPOUSE = (
    r"(conyug\w*|cony|reversionari\w*|spouse|sp|partner|dependant|dependent|dep|surv|survivor|widow\w*|viud[ao]|joint)"
)
OTHER_LIFE = rf"({SPOUSE}|benef\w*|segund\w*|second\w*|2|2nd|[a-z]+2)"
BIRTH = r"(nac|nacim\w*|nacto|birth\w*|dob|born)"
SEX = r"(sexo?|gender|genero)"
SHARE = r"(perc\w*|porc\w*|share|prop\w*|fraction|frac|rate|tanto)"
GUARANTEE = r"(guar|gtee|gtd|guarantee\w*|gar|garant\w*|certain|ciert[oa]s?)"
GROWTH = r"(crec\w*|reval\w*|increm\w*|escal\w*|esc|increase|growth|index\w*|progresion)"
PAYMENT = r"(cobro|pagos?|renta|pension|prestacion|pay\w*|pmt|annuity|income|benefit)"
DEATH = r"(fallec\w*|falle?|fallto|defunc\w*|def|muerte|obito|death|died|dod|decease\w*)"
CAPITAL = r"(capital|cap|contraseguro|death ben\w*|db)"
ABSENT = said.ABSENT()
NO_REVERSION = said.NO_REVERSION()
FROM_NOW = said.FROM_NOW()
STARTS = ("first_payment_date", "start_date", "deferral_years")


def having(*words: str) -> str:
    """A header that has all of those words, in any order."""
    return Needing.of("^" + "".join(rf"(?=.*\b{word}\b)" for word in words), words[0])


def only(*words: str) -> str:
    """A header that has all of those words, and no other. A word that ends in ? may be absent."""
    needed = [word for word in words if not word.endswith("?")]
    pattern = having(*needed) + rf"(({'|'.join(word.removesuffix('?') for word in words)})( |$))+$"
    return Needing.of(pattern, needed[0])


_NO_SPOUSE = rf"^(?!.*\b{SPOUSE}\b)"
_SUM = r"(capital|cap|suma|importe|imp|valor|val|prestacion|sum|benefit|ben|value|amount|amt)"
_INTEREST = r"(int|interes|tipo|tasa|rate|interest|i|ti)"
_LOAN = r"(prestamo|prest|hipotec\w*|loan|mortgage)"
_TRANCHE = r"(tramo\w*|tranche|int|interes|technical)"
_TECHNICAL_RATE = (
    having(_INTEREST, r"(tec|tecn\w*|tech\w*|pricing|valuation|credit\w*|tramo\w*)")
    + "|"
    + having(r"(int|interes|interest|rentabilidad|tasa|rate)", r"(gar|garant\w*|guar|gtd|guaranteed?)")
    + r"|(int|interes|tipo)tecnico|^tipo (interes|garantizado)$|^(interes|interest( rate)?)$"
)
_NO_PAYMENT_DATE = r"\bfe vida|revisi|review|caduc|extrac|valora|valuat|proceso|informe|report|cierre"
PAID_ON_DEATH = (
    only("(capital|cap|importe|suma|prestacion)", f"({DEATH}|reservado)", "(por|caso)?") + "|^death benefit$"
)
PAID_ON_SURVIVAL = (
    having(_SUM, r"(superv\w*|sup|survival|vencimiento|venc|vto|maturity|endowment)")
    + rf"(?!.*\b{DATE}\b)|(cap|capital)superv"
)


def _may_be_a_death(rows: pl.DataFrame) -> pl.Expr:
    return pl.col("exit_reason") != "other"


def _may_be_an_exit_by_death(rows: pl.DataFrame) -> pl.Expr:
    """A live beneficiary's row may say Fallecimiento too, under a header such as Contingencia."""
    has_gone = pl.col("^exit_date$").is_not_null(), pl.col("^status$").cast(pl.String).is_in(["ended", "left"])
    return _may_be_a_death(rows) & pl.any_horizontal(*has_gone, False)


def _is_term_cover(rows: pl.DataFrame) -> pl.Expr:
    """Or may be, once `codes` says what its product is."""
    return takes("loan_rate", pl.col("product") if "product" in rows.columns else term(rows, "product")).fill_null(True)


HOLDER = (
    Lookalike(said.SEX(), ABSENT, ("sex",), _NO_SPOUSE + having(SEX), harmless_with=("sex",)),
    Lookalike(
        said.BIRTH(), ABSENT, ("birth_date", "birth_year"), _NO_SPOUSE + having(BIRTH), harmless_with=("birth_date",)
    ),
    Lookalike(said.AGE(), ABSENT, ("age",), _NO_SPOUSE + having("(age|edad)"), harmless_with=("birth_date",)),
    Lookalike(said.SEX(), ABSENT, ("sex",), cells="sexes", harmless_with=("sex",)),
    Lookalike(said.BIRTH(), ABSENT, ("birth_date",), cells="births", harmless_with=("birth_date",)),
)
SECOND_SEX = Lookalike(said.SECOND_SEX(), said.OTHER_COLUMN(), ("sex",), having(SEX), second="sex")
EXIT_CAUSE = Lookalike(
    said.EXIT_CAUSE(),
    said.NO_EXIT_BY_DEATH(),
    ("exit_reason",),
    having(r"(motivo|mot|causa|reason|cause)", r"(baja|anul\w*|cancel\w*|extinc\w*|salida|cese|exit|term\w*|leav\w*)")
    + "|^(motivo|causa|reason|cause)$",
    harmless_with=("exit_reason",),
    bears_on=_may_be_a_death,
)
FAINT_EXIT_CAUSE = replace(
    EXIT_CAUSE, header=None, needs=("status", "exit_date"), bears_on=_may_be_an_exit_by_death, is_fallback=True
)
PERSON_LOOKALIKES = (*HOLDER, SECOND_SEX, EXIT_CAUSE, FAINT_EXIT_CAUSE)

_FIRST = (
    *HOLDER,
    # Deaths and exits.
    Lookalike(
        said.SPOUSE_DEATH(),
        said.NOT_COUNTED(),
        ("spouse_death_date",),
        having(OTHER_LIFE, DEATH, DATE) + "|" + having(OTHER_LIFE, "dod"),
        plain=only(SPOUSE, DEATH, f"{DATE}?"),
    ),
    Lookalike(
        said.DEATH(),
        said.NOT_COUNTED(),
        ("death_date",),
        having(DATE, f"({DEATH}|siniestro)") + r"|\bdod\b",
        plain=only(
            DATE, r"(fallec\w*|fallto|defunc\w*|muerte|obito|death|died|decease\w*)", "(asegurado|titular|rentista)?"
        ),
    ),
    Lookalike(
        said.EXIT(),
        said.NOT_COUNTED(),
        ("exit_date",),
        having(DATE, r"(baja|anul\w*|rescate|cancel\w*|extincion|salida|exit|lapse|surrender|terminat\w*)"),
        neutral=rf"{NOTHING}|.*9999.*",
    ),
    Lookalike(
        said.STATUS(),
        said.ALL_IN_FORCE(),
        ("status",),
        r"^(?!.*(civil|marital|smok|salud|health|fiscal|laboral))(.*)\b(status|estado|situacion|sit|situac)\b"
        r"|^((ind|indicador|flag|is) )?"
        r"(deceased|dead|alive|fallecid[oa]|vivo|baja|anulad[oa]|vigor|vigente|inforce|force)$",
        harmless_with=("status",),
    ),
    EXIT_CAUSE,
    FAINT_EXIT_CAUSE,
    # Their words are newer than version 0.1.0, so that they stop no run under `strict = true`.
    Lookalike(
        said.LOAN_RATE(),
        said.LEVEL_COVER(),
        ("loan_rate",),
        having(_INTEREST, _LOAN),
        likely=only(_INTEREST, _LOAN, r"(perc|anual|annual)?"),
        harmless_with=("loan_rate",),
        bears_on=_is_term_cover,
    ),
    Lookalike(
        said.NEXT_PREMIUM(),
        said.FROM_AS_OF(),
        ("next_premium_date",),
        likely=only(f"{DATE}?", r"(prox|proxim[oa]|sig|siguiente|next)", "(recibo|rec|prima|premium|prem)", "(due)?"),
        needs=("premium",),
        harmless_with=("next_premium_date",),
        neutral=rf"{NOTHING}|.*9999.*",
    ),
    Lookalike(said.TABLE_NAME(), said.NO_PART(), ("table",), is_fallback=True),
)
# As they are where the run has a use for them, and their headers are not known.
_ON_REQUEST = (
    Lookalike(
        said.SURRENDER_VALUE(),
        said.NO_SURRENDER(),
        ("surrender_value",),
        rf"^(?!.*\b{DATE}\b).*(rescate|\bresc\b|surrender|\bsurr\b|cash val|\b(csv|gsv|vr)\b|valor(es)? garantiz)",
        likely=only(f"{_SUM}?", "(rescate|resc|surrender|surr)", r"(garantiz\w*|actual|bruto|guaranteed)?"),
        is_money=True,
    ),
    Lookalike(
        said.RATE_CHANGE(), said.ON_THE_CURVE(), ("technical_rate_until",), having(_TRANCHE, "(fin|hasta|until|end)")
    ),
    Lookalike(
        said.TECHNICAL_RATE(),
        said.ON_THE_CURVE(),
        ("technical_rate", "later_technical_rate"),
        _TECHNICAL_RATE,
    ),
    Lookalike(
        said.PRICING_TABLE(),
        said.NO_PRICING_TABLE(),
        ("pricing_table",),
        having("(tablas?|tab|table)", r"(tarif\w*|primas?|origen|tecn\w*|pricing|premium)"),
    ),
)
_LAST = (
    # Benefits that are not valued.
    Lookalike(
        said.REDUCED_VALUE(),
        said.NOT_VALUED(),
        header=having("(valor|val|value)", "(reduccion|reducido|paid up|paidup|transfer)"),
        needs=("amount",),
        is_money=True,
    ),
    Lookalike(said.SURVIVAL_SUM(), said.NOT_VALUED(), header=PAID_ON_SURVIVAL, needs=("amount",), is_money=True),
    Lookalike(
        said.PROFIT_SHARE(), said.NOT_VALUED(), header=r"\bpart\w* benef\w*s\b|\bpb\b|profit|\bbonus", needs=("amount",)
    ),
    Lookalike(
        said.DISABILITY(),
        said.NOT_VALUED(),
        header=having(_SUM, r"(invalid\w*|inval|incapac\w*|disab\w*|ipa|iap|tpd)"),
        needs=("amount",),
        is_money=True,
    ),
    # Death benefits, and lesser terms.
    Lookalike(
        said.CAPITAL_STEP(),
        said.LEVEL_CAPITAL(),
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
        plain=PAID_ON_DEATH,
        needs=("amount",),
        harmless_with=("death_benefit",),
    ),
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
    # Beside a reversion and the holder's own columns, any other life is the one to whom it passes.
    *(
        Lookalike(
            what,
            NO_REVERSION,
            fields,
            plain=only(
                f"({OTHER_LIFE}|2a?(cab|cabeza|aseg))", *words, "(vida|life|asegurado|titular|annuitant|cabeza|cab)?"
            ),
            needs=("reversion",),
            harmless_with=(taken,),
        )
        for what, fields, words, taken in (
            (said.SPOUSE_SEX(), ("spouse_sex",), (SEX,), "spouse_sex"),
            (
                said.SPOUSE_BIRTH(),
                ("spouse_birth_date", "spouse_birth_year"),
                (BIRTH, f"({DATE}|year|ano)?"),
                "spouse_birth_date",
            ),
            (said.SPOUSE_AGE(), ("spouse_age",), ("(age|edad)",), "spouse_birth_date"),
        )
    ),
    # A second life.
    Lookalike(
        said.SPOUSE_SEX(),
        NO_REVERSION,
        ("spouse_sex",),
        having(OTHER_LIFE, SEX) + rf"|^{SEX}2$",
        plain=only(SPOUSE, SEX),
        harmless_with=("spouse_sex",),
    ),
    Lookalike(
        said.SPOUSE_BIRTH(),
        NO_REVERSION,
        ("spouse_birth_date", "spouse_birth_year"),
        having(OTHER_LIFE, BIRTH) + rf"|{BIRTH}2$",
        plain=only(SPOUSE, BIRTH, f"({DATE}|year|ano)?"),
        harmless_with=("spouse_birth_date",),
    ),
    Lookalike(
        said.SPOUSE_AGE(),
        NO_REVERSION,
        ("spouse_age",),
        having(OTHER_LIFE, "(age|edad)") + r"(?!.*dif)|^(age|edad)2$",
        plain=only(SPOUSE, "(age|edad)"),
        harmless_with=("spouse_birth_date",),
    ),
    Lookalike(
        said.SPOUSE_SHARE(),
        NO_REVERSION,
        ("reversion",),
        having(OTHER_LIFE, SHARE)
        + rf"|{having(SPOUSE, PAYMENT)}|^{SPOUSE}( life)?$"
        + r"|\b(rev|revers\w*|viudedad|supervivencia|continuation|continuance)\b|^j ?s\b",
        plain=only(f"({SPOUSE}|revers[a-z]*|viudedad)", SHARE),
        harmless_with=("reversion",),
    ),
    # When it pays.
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
        neutral=rf"{NOTHING}|.*9999.*",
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
    # What it pays.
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
    Lookalike(
        said.PRODUCT_NAME(),
        said.ONE_PRODUCT(),
        ("product",),
        likely=only(r"(des|desc|descr|descripcion|nom|nombre|literal)", "(modalidad|producto|prod)"),
        harmless_with=("product",),
        neutral=rf"{NOTHING}|(life )?annuity|renta( vitalicia)?|vitalicia",
    ),
    SECOND_SEX,
    Lookalike(
        said.AMOUNT(),
        ABSENT,
        ("amount",),
        r"^(?!.*\b(f|fecha|date|tipo|type)\b)(.*)"
        r"(rent|import|pension|prestac|amount|amt|annuit|income|benefit|capital|assured|insured|cuantia)",
        harmless_with=("amount",),
    ),
    # What a row stands for.
    Lookalike(said.CURRENCY(), said.ONE_CURRENCY(), header=CURRENCY_HEADER, neutral=EUROS),
    Lookalike(
        said.POLICY_COUNT(),
        said.ONE_POLICY(),
        header=r"^((policy|pol) )?count$|^lives$|^pols if|^(no?|num\w*) (asegurados|polizas|vidas|lives|policies)$",
        neutral=r"1([.,]0*)?",
    ),
    Lookalike(
        said.ID(),
        said.POLICIES_NUMBERED(),
        ("policy_id",),
        r"^(?!.*\b(tax|fiscal|national|product\w*|agent\w*|plan|office|oficina|group|grupo)\b)"
        r"(.*)\b(id|ref|certificado|certificate|poliza|expediente|matricula)\b",
        harmless_with=("policy_id",),
    ),
    Lookalike(
        said.SECOND_ID(),
        said.FIRST_ID_ALONE(),
        ("policy_id",),
        rf"^(?!.*\b({DATE}|{DEATH}|vida|medic\w*)\b)(.*)\b(cert|certif|certificado|certificate|subpoliza)\b"
        r"|^(n|no|num|nro|numero) (asegurado|adhesion|boletin|orden|rentista)$",
        needs=("policy_id",),
    ),
    Lookalike(
        said.OTHER_BENEFIT(),
        said.NOT_VALUED(),
        header=r"^(capital|cap|suma|sum)\b.|lump sum|\b(valor fondo|(fund|account) value)\b|"
        + having(
            f"({_SUM}|renta|pension)", r"(invalid\w*|incapac\w*|disab\w*|accident\w*|dependencia|orfandad|illness)"
        ),
        needs=("amount",),
    ),
    # By the cells, whatever the header.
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


def policy_lookalikes(wanted: Collection[str]) -> tuple[Lookalike, ...]:
    on_request = (
        replace(each, instead=said.UNKNOWN_HEADER(), needs=("amount",))
        if each.fields[0] in wanted
        else replace(each, fields=(), likely=None, needs=("amount",), awaits=each.fields[0])
        for each in _ON_REQUEST
    )
    return (*_FIRST, *on_request, *_LAST)
