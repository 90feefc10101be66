"""The headers and spellings under which a policy's columns come."""

from collections.abc import Iterable
from dataclasses import replace

from vitalicia.core.contracts.policies import COLUMNS
from vitalicia.core.contracts.products import KINDS
from vitalicia.reading.policies.names import PRODUCT_NAMES, TABLE_NAMES
from vitalicia.reading.records.exits import EXIT_REASON
from vitalicia.reading.records.ids import PERSON_ID
from vitalicia.reading.values.fields import PART_OF_YEAR, SCALED, YES_OR_NO, Field, paired, spellings

_FOR_LIFE = r"^(?:vitalici[ao]|de por vida|(?:for |whole (?:of )?)?life(?:time)?)$"
_NEVER = r"^[29]999-?12-?31|^(?:31\W?12|12\W?31|31\Wdec|0?1\W0?1)\W?9999|^(?:31\W?12|12\W?31)\W?2999|^9999-01-01|^9{8}$"
_SPOUSE = r"(conyug|spouse|benefic|depend|partner|viud|segund|second|2)"


def _either_way(firsts: str, seconds: str) -> str:
    return f"{paired(firsts, seconds)},{paired(seconds, firsts)}"


_DATE_OF = "fecha,fecha de,f,fec,fch,fe"
_BIRTH = "birth date,date of birth,dob,birthday,born,birth dt"
_NACIMIENTO = paired(_DATE_OF, "nacimiento,nac,nacim,nacto") + ",nacimiento"
_HOLDER, _TITULAR = "annuitant,insured,policyholder,member", "asegurado,titular,rentista"
_PARTNER, _CONYUGE = "spouse,dependant,dependent,partner", "cónyuge,reversionario"
_NUMERO = "n,no,num,nro,número,número de,id,cod,código"

_PRODUCTS = spellings(**{name: kind.spellings for name, kind in KINDS.items()})
_FREQUENCIES: dict[str, object] = {
    spelling: payments
    for payments, words in {
        1: "1,annual,annually,yearly,anual,a,y",
        2: "2,half-yearly,semiannual,semiannually,semestral,s,h",
        4: "4,quarterly,trimestral,q,t",
        12: "12,monthly,mensual,12 pagas,m",
        14: "14,14 pagas",
    }.items()
    for spelling in words.split(",")
}
_TIMINGS = spellings(
    arrears="in arrears,arrear,pospagable,postpagable,vencida,vencido",
    advance="in advance,due,prepagable,anticipada,anticipado",
)
_GROWTHS = spellings(
    compound="geometric,fixed,geométrico,geométrica,compuesto,compuesta,acumulativo,acumulativa,acumulado,acumulada",
    simple="arithmetic,linear,aritmético,aritmética,lineal,no acumulativo,no acumulativa",
    level="flat,none,constante,sin crecimiento,sin revalorización,ninguno,ninguna",
)
_DEATH_TIMINGS = spellings(mid_year="mitad de año", year_end="end of year,fin de año,final de año")

_PERSON = (
    Field(
        "policy_id",
        "text",
        "policy," + paired("policy,pol,contract", "number,no,num,nr,ref,reference,id"),
        "póliza," + paired(_NUMERO, "póliza,contrato,pol"),
        vague="id,contract,contrato,ref,reference,referencia,identificador",
    ),
    Field(
        "birth_date",
        "birth_date",
        f"{_BIRTH},birth,{paired(_HOLDER, _BIRTH)}",
        f"{_NACIMIENTO},{paired(_NACIMIENTO, _TITULAR)}",
        required=True,
    ),
    Field(
        "birth_year",
        "number",
        "year of birth,yob",
        paired("año,año de,anyo,anio", "nacimiento,nac"),
        instead_of="birth_date",
    ),
    Field(
        "age",
        "number",
        paired(f"{_HOLDER},current,attained", "age"),
        "edad," + paired("edad", f"actual,actuarial,{_TITULAR}"),
        instead_of="birth_date",
    ),
    Field(
        "entry_age",
        "number",
        "issue age," + paired("age at,age on", "entry,issue,inception,purchase"),
        paired("edad,edad a,edad al", "entrada,alta,ingreso,efecto,emisión,contratación"),
        instead_of="birth_date",
        counts_from="entry_date",
    ),
    Field(
        "sex",
        "sex",
        "gender," + paired(_HOLDER, "sex,gender"),
        "sexo,género," + paired("sexo", _TITULAR),
        required=True,
    ),
)
_BENEFIT = (
    Field(
        "amount",
        "amount",
        _either_way("annual,yearly", "amount,annuity,pension,income,benefit,payment")
        + ",annuity,annuity amount,sum insured,sum assured,face amount,"
        + paired("amount,pension,annuity,annual amount,annual pension", "pa,per annum"),
        paired("renta,importe,pensión,prestación,cuantía,importe renta,imp", "anual,bruta anual,anual bruta")
        + ",renta,importe renta,imp renta,capital asegurado,suma asegurada",
        vague="importe,pensión,prestación,cuantía,capital,benefit",
        required=True,
        hint=rf"^(?=.*(rent|import|pension|prestac|amount|annuit|income|benefit|pay))(?=.*({PART_OF_YEAR}|{SCALED}))",
        yearly=True,
    ),
    Field("instalment", "amount", instead_of="amount"),
    Field(
        "product",
        "choice",
        "product type",
        "producto,tipo de producto,tipo de seguro",
        choices=_PRODUCTS,
        patterns=PRODUCT_NAMES,
    ),
    Field(
        "frequency",
        "choice",
        "freq,payment frequency,payments per year",
        "pagas,pagas al año,pagos al año,fraccionamiento,"
        + paired(_NUMERO, "pagas,pagos")
        + ",frecuencia,periodicidad,"
        + paired("frecuencia,periodicidad", "de pago,renta"),
        choices=_FREQUENCIES,
        patterns=(("^0+( 0+)?$", 0),),  # as in the rows of other products. It is a bad row of an annuity
        hint=r"frecuenc|freq|periodicid|\bpagas\b",
    ),
    Field(
        "periodicity",
        "choice",
        "frequency,freq,payment frequency",
        "fraccionamiento,frecuencia,periodicidad," + paired("frecuencia,periodicidad", "de pago,renta"),
        choices=_FREQUENCIES,
        beside="frequency",
        qualifies=("frequency",),
    ),
    Field("timing", "choice", "payment timing", "momento de pago", choices=_TIMINGS, hint=r"pagable|arrears|advance"),
    Field(
        "deferral_years",
        "number",
        "deferral,deferment,deferment years,deferred years,deferral period",
        "diferimiento," + _either_way("años,periodo", "diferimiento"),
        hint=r"defer|diferi",
        yearly=True,
    ),
    Field(
        "term_years",
        "number",
        "term",
        "plazo,temporalidad," + _either_way("años", "plazo,duración"),
        hint=r"\bterm\b|\bplazo\b|\bduracion\b|\bduration\b|temporal",
        empty=_FOR_LIFE,
        yearly=True,
    ),
    Field(
        "first_payment_date",
        "date",
        "first payment,date of first payment",
        "primer pago," + paired(_DATE_OF, "primer pago,primer cobro"),
        hint=r"(first|next|primer|proximo) (pay|pago|cobro)",
        empty=_NEVER,
    ),
    Field(
        "start_date", "date", "", paired(_DATE_OF, "inicio renta,inicio cobertura"), hint=r"^f\w* inicio$", empty=_NEVER
    ),
    Field(
        "end_date",
        "end_date",
        "maturity date,expiry date",
        paired(_DATE_OF, "fin,vencimiento,vto,fin renta"),
        hint=r"vencimiento|maturity|expir|last payment|ultimo pago",
        empty=f"{_FOR_LIFE}|{_NEVER}",
    ),
    Field(
        "escalation",
        "rate",
        "escalation rate,indexation,increase rate,annual increase",
        "revalorización,crecimiento,reval,"
        + paired("revalorización,crecimiento,incremento", "anual")
        + ",tasa de revalorización",
        hint=r"escalat|revalor|revalu|crecim|increment|increase|indexa|growth|\bipc\b|\b[cr]pi\b|\bcola\b",
    ),
    Field("escalation_step", "amount", "", "incremento fijo,crecimiento aritmético", yearly=True),
    # Only `columns` or its lookalike reads it, so that a code that is not understood stops no run.
    Field(
        "escalation_type",
        "choice",
        choices=_GROWTHS,
        beside="escalation_type",
        qualifies=("escalation", "escalation_step"),
    ),
    Field(
        "guarantee_years",
        "number",
        "guarantee,guarantee period,guaranteed years,years certain",
        "garantía,años garantizados,periodo garantizado,periodo cierto," + _either_way("años,periodo", "garantía"),
        hint=r"^(?!.*(interes|rate|tipo|capital))(.*)(guarant|garant)",
        yearly=True,
    ),
    Field("guarantee_months", "number", "", "meses de garantía,meses garantizados", instead_of="guarantee_years"),
    Field("guarantee_end_date", "end_date", "guarantee end", "fin garantía," + paired(_DATE_OF, "fin garantía")),
    Field("revisable", "choice", choices=YES_OR_NO),
    Field("death_timing", "choice", choices=_DEATH_TIMINGS),
)
_REVERSION = (
    Field(
        "reversion",
        "rate",
        "reversion rate,reversion share," + paired(_PARTNER, "pct,share,percentage"),
        "reversión,porcentaje de reversión,porc reversión",
        hint=r"revers|viudedad|surviv|widow",
        decimals_up_to=1.0,
    ),
    Field(
        "spouse_birth_date",
        "birth_date",
        _either_way(_PARTNER, _BIRTH),
        paired(_NACIMIENTO, _CONYUGE),
        hint=rf"^(?!.*benefic)(?=.*{_SPOUSE})(?=.*(nac|birth|dob))",
        empty=_NEVER,
    ),
    Field("spouse_birth_year", "number", "", paired("año nacimiento", _CONYUGE), instead_of="spouse_birth_date"),
    Field("spouse_age", "number", paired(_PARTNER, "age"), paired("edad", _CONYUGE), instead_of="spouse_birth_date"),
    Field("spouse_entry_age", "number", instead_of="spouse_birth_date", counts_from="entry_date"),
    Field("spouse_sex", "sex", _either_way(_PARTNER, "sex,gender"), paired("sexo,género", _CONYUGE), empty="^0+$"),
)
_PREMIUMS = (
    Field(
        "premium",
        "amount",
        "annual premium,yearly premium",
        "prima,prima anual",
        hint=r"^(?!.*(unica|single|paid|pagad))(.*)(\bprimas?\b|premium)",
        yearly=True,
    ),
    Field(
        "premium_years",
        "number",
        "premiums remaining",
        paired("años", "prima,primas") + ",primas pendientes",
        yearly=True,
    ),
    Field("premium_end_date", "end_date", "", paired(_DATE_OF, "fin primas,fin prima")),
    Field(
        "next_premium_date",
        "date",
        "next premium",
        "próxima prima," + paired(_DATE_OF, "próxima prima,próximo recibo"),
        empty=_NEVER,
    ),
    # For the rows that give no end to their premiums. Only `defaults` or `columns` gives it.
    Field(
        "premiums_due",
        "choice",
        choices=spellings(to_the_end="", if_dated="", none=""),
        beside="premiums_due",
        qualifies=("premium", "premium_years", "premium_end_date"),
    ),
)
_LOADINGS = (
    Field(
        "mortality_multiplier",
        "rate",
        "rating multiplier,mortality factor",
        paired("multiplicador,factor", "mortalidad"),
        hint=r"sobremort|multipli|extra mortal|mortality load",
        decimals_up_to=10.0,
    ),
    Field("spouse_mortality_multiplier", "rate", paired(_PARTNER, "rating,multiplier"), decimals_up_to=10.0),
)

_MONTHS: dict[str, object] = {
    spelling: number
    for names in (
        "january february march april may june july august september october november december",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    )
    for number, name in enumerate(names.split(), start=1)
    for spelling in (str(number), name, name[:3])
}
_STATUSES = spellings(
    in_force="active,alive,live,in payment,paying,deferred,paid up,en vigor,vigor,vigente,activa,activo,en pago,"
    "en cobro,alta,vivo,viva,diferida,reducida",
    suspended="suspendida,suspendido,en suspenso,pendiente de fe de vida,pendiente fe de vida,retenida",
    dead="deceased,died,death,fallecido,fallecida,fallecimiento,defunción,siniestro,siniestrada,baja por fallecimiento",
    ended="lapsed,surrendered,matured,expired,cancelled,canceled,terminated,anulada,anulado,rescatada,rescatado,"
    "vencida,vencido,cancelada,cancelado,extinguida",
)
_DEATH = "death date,date of death,dod"
_MUERTE = paired(_DATE_OF, "fallecimiento,fallec,fall,defunción,muerte")
_DEATH_BENEFIT = "capital fallecimiento,capital por fallecimiento,capital reservado,contraseguro"

# The first release ignored these columns.
_LATER = tuple(
    replace(field, once_ignored=True)
    for field in (
        Field(
            "status",
            "choice",
            "policy status",
            paired("situación,estado", "póliza,contrato") + ",situación",
            vague="estado",
            choices=_STATUSES,
            unreadable="as_written",
        ),
        Field(
            "death_date",
            "date",
            f"{_DEATH},{paired(_HOLDER, _DEATH)}",
            f"{_MUERTE},{paired(_MUERTE, _TITULAR)}",
            empty=_NEVER,
        ),
        Field("spouse_death_date", "date", _either_way(_PARTNER, _DEATH), paired(_MUERTE, _CONYUGE), empty=_NEVER),
        Field(
            "exit_date",
            "date",
            "date of exit," + paired("termination,surrender,lapse,cancellation", "date"),
            paired(_DATE_OF, "baja,anulación,rescate,cancelación"),
            empty=_NEVER,
        ),
        EXIT_REASON,
        Field(
            "entry_date",
            "date",
            "date of entry," + paired("issue,inception", "date"),
            paired(_DATE_OF, "alta,efecto"),
            unreadable="empty",
        ),
        Field(
            "previous_id", "text", "previous policy,previous policy id", paired("póliza,nº póliza", "origen,anterior")
        ),
        Field("death_benefit", "amount", "", _DEATH_BENEFIT),
        Field("death_benefit_step", "amount", "", paired("variación", _DEATH_BENEFIT)),
        Field("death_benefit_floor", "amount", "minimum death benefit", _either_way("mínimo", _DEATH_BENEFIT)),
        Field(
            "escalation_month",
            "choice",
            paired("increase,indexation,revaluation", "month"),
            paired("mes", "revalorización,reval,crecimiento"),
            choices=_MONTHS,
            empty="^0+$",
        ),
        Field(
            "indexed",
            "choice",
            "index linked",
            "indexada,indexado,indexada al IPC",
            choices=YES_OR_NO | dict.fromkeys(("ipc", "cpi", "rpi"), True),
            unreadable="empty",
        ),
        Field(
            "premium_frequency",
            "choice",
            "premiums per year",
            paired("fraccionamiento,periodicidad,frecuencia", "prima,primas"),
            choices=_FREQUENCIES,
            empty=r"^(?:0+|[uú]nica|single)$",
        ),
    )
)


_INTEREST = (
    paired("interés,int,tipo,tipo de interés,tipo int,tasa", "técnico,técnica,tec,garantizado") + ",tipo int tec"
)
_FIRST_TRANCHE, _SECOND_TRANCHE = "primer tramo,1er tramo,tramo 1,1º tramo", "segundo tramo,2º tramo,2do tramo,tramo 2"
_PRICING = (
    Field(
        "technical_rate",
        "rate",
        paired("technical,guaranteed,pricing", "rate,interest,interest rate") + ",tech rate",
        f"{_INTEREST},{paired(_INTEREST, '1')},{paired(_INTEREST + ',interés,int', _FIRST_TRANCHE)}",
        vague="interés,tipo de interés,interest rate",
    ),
    Field(
        "technical_rate_until",
        "end_date",
        "",
        paired(f"fin,{paired(_DATE_OF, 'fin')}", f"{_FIRST_TRANCHE},tramo,{_INTEREST}"),
        empty=f"{_FOR_LIFE}|{_NEVER}",
    ),
    Field(
        "later_technical_rate",
        "rate",
        "second technical rate,technical rate 2",
        f"{paired(_INTEREST, '2,posterior')},{paired(_INTEREST + ',interés,int', _SECOND_TRANCHE)}",
    ),
    Field(
        "surrender_value",
        "amount",
        "cash value,cash surrender value,guaranteed surrender value",
        paired("valor,val,importe,imp", "rescate,rescate garantizado"),
        vague="rescate",
    ),
)
# A release ignored INT_PRESTAMO and the like, and level cover may be right. So only `columns` reads those.
LOAN_RATE = Field("loan_rate", "rate", once_ignored=True)
_PRICING_TABLE = paired("tabla,tablas,tabla de mortalidad", "tarifa,tarificación,prima,origen,técnica")


def fields_on_request(tables: Iterable[str]) -> tuple[Field, ...]:
    """Those of ON_REQUEST."""
    table = _of_tables("pricing_table", "", _PRICING_TABLE, tables)
    return tuple(replace(field, once_ignored=True) for field in (*_PRICING, table))


def policy_fields(tables: Iterable[str]) -> tuple[Field, ...]:
    table = _of_tables("table", "mortality table", "tabla,tabla de mortalidad", tables)
    fields = (*_PERSON, *_BENEFIT, *_REVERSION, *_PREMIUMS, table, *_LOADINGS, *_LATER, LOAN_RATE, PERSON_ID)
    return tuple(map(_with_stored_type, fields))


def _of_tables(name: str, english: str, spanish: str, tables: Iterable[str]) -> Field:
    choices = {each: each for each in tables}
    patterns = tuple((words, table) for words, table in TABLE_NAMES if table in choices)
    return Field(
        name, "choice", english, spanish, choices=choices, patterns=patterns, empty="^0+$" if name != "table" else None
    )


def _with_stored_type(field: Field) -> Field:
    stored = COLUMNS.get(field.beside or field.name)
    return replace(field, dtype=stored.dtype) if stored and field.kind == "choice" else field
