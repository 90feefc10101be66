"""Columns about the lives of a policy, what has happened to them, and what a row stands for."""

from vitalicia.reading.policy_lookalikes.words import (
    ABSENT,
    BIRTH,
    DATE,
    DEATH,
    NO_REVERSION,
    OTHER_LIFE,
    PAYMENT,
    SEX,
    SHARE,
    SPOUSE,
    having,
    only,
)
from vitalicia.reading.records.lookalikes import EUROS, NOTHING, Lookalike
from vitalicia.reading.values.fields import CURRENCY_HEADER
from vitalicia.saying.messages import lookalikes as said

# Beside a reversion and the holder's own columns, any other life is the one to whom it passes.
BESIDE_A_REVERSION = tuple(
    Lookalike(
        what,
        NO_REVERSION,
        fields,
        plain=only(OTHER_LIFE, *words, "(vida|life|asegurado|titular|annuitant|cabeza)?"),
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
)
SECOND_LIFE = (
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
)
_NO_SPOUSE = rf"^(?!.*\b{SPOUSE}\b)"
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
)
_NOT_COUNTED = said.NOT_COUNTED()
EVENTS = (
    Lookalike(
        said.SPOUSE_DEATH(),
        _NOT_COUNTED,
        ("spouse_death_date",),
        having(OTHER_LIFE, DEATH, DATE) + "|" + having(OTHER_LIFE, "dod"),
        plain=only(SPOUSE, DEATH, f"{DATE}?"),
    ),
    Lookalike(
        said.DEATH(),
        _NOT_COUNTED,
        ("death_date",),
        having(DATE, f"({DEATH}|siniestro)") + r"|\bdod\b",
        plain=only(
            DATE, r"(fallec\w*|fallto|defunc\w*|muerte|obito|death|died|decease\w*)", "(asegurado|titular|rentista)?"
        ),
    ),
    Lookalike(
        said.EXIT(),
        _NOT_COUNTED,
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
)
ROWS = (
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
)
