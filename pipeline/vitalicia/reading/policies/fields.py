"""The headers and spellings under which a policy's columns come."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Unpack

from vitalicia.core.contracts.policies import COLUMNS
from vitalicia.core.contracts.products import KINDS
from vitalicia.reading.records.exits import EXIT_REASON
from vitalicia.reading.records.ids import PERSON_ID
from vitalicia.reading.values.fields import (
    PART_OF_YEAR,
    SCALED,
    YES_OR_NO,
    Field,
    Kind,
    Traits,
    spellings,
)

_FOR_LIFE = r"^(?:vitalici[ao]|de por vida|(?:for |whole (?:of )?)?life(?:time)?)$"
_NEVER = r"^[29]999-?12-?31|^(?:31\W?12|12\W?31|31\Wdec|0?1\W0?1)\W?9999|^(?:31\W?12|12\W?31)\W?2999|^9999-01-01|^9{8}$"
_SPOUSE = r"(conyug|spouse|benefic|depend|partner|viud|segund|second|2)"


def _field(
    name: str, kind: Kind, english: str = "", spanish: str = "", vague: str = "", **more: Unpack[Traits]
) -> Field:
    def listed(headers: str) -> tuple[str, ...]:
        return tuple(header.strip() for header in headers.split(",") if header)

    dtype = COLUMNS[stored].dtype if kind == "choice" and (stored := more.get("beside", name)) in COLUMNS else None
    return Field(name, kind, listed(english), listed(spanish), vague=listed(vague), dtype=dtype, **more)


def _each(firsts: str, seconds: str) -> str:
    """Every header made of one of the first words and one of the second."""
    return ",".join(f"{first} {second}" for first in firsts.split(",") for second in seconds.split(","))


def _either_way(firsts: str, seconds: str) -> str:
    return f"{_each(firsts, seconds)},{_each(seconds, firsts)}"


_DATE_OF = "fecha,fecha de,f,fec,fch,fe"
_BIRTH = "birth date,date of birth,dob,birthday,born,birth dt"
_NACIMIENTO = _each(_DATE_OF, "nacimiento,nac,nacim,nacto") + ",nacimiento"
_HOLDER, _TITULAR = "annuitant,insured,policyholder,member", "asegurado,titular,rentista"
_PARTNER, _CONYUGE = "spouse,dependant,dependent,partner", "cónyuge,reversionario"
_NUMERO = "n,no,num,nro,número,número de,id,cod,código"

_PRODUCTS = spellings(**{name: kind.spellings for name, kind in KINDS.items()})
# An annuity certain is paid dead or alive, and one for disability or orphans ends for causes that are not modelled.
_NO_LIFE_ANNUITY = (
    r"(?!.*(financier|renta\w* cierta|annuity certain|orfandad|orphan|invalid|incapac|disab|depend|unit|fija|variable))"
)
_PRODUCT_PATTERNS: tuple[tuple[str, str], ...] = (
    (
        rf"^{_NO_LIFE_ANNUITY}((seguro )?(rentas?|rta|rv)|pension|.*annuity)\b"
        r"(?=.*(vitalici|\bvit\b|temporal|inmediat|diferid|revers|jubilacion|viudedad))",
        "annuity",
    ),
    (
        rf"^{_NO_LIFE_ANNUITY}(?=.*\bannuity\b)(?=.*\b(life|lifetime|immediate|deferred|joint|reversionary|temporary|pension)\b)",
        "annuity",
    ),
    (r"^(seguro )?(vida entera|whole life)( (individual|colectivo|insurance|assurance))*$", "whole_life"),
    (r"^(seguro )?capital diferido( (individual|colectivo|sin (reembolso|contraseguro)))*$", "pure_endowment"),
)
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
    _field(
        "policy_id",
        "text",
        "policy," + _each("policy,pol,contract", "number,no,num,nr,ref,reference,id"),
        "póliza," + _each(_NUMERO, "póliza,contrato,pol"),
        vague="id,contract,contrato,ref,reference,referencia,identificador",
    ),
    _field(
        "birth_date",
        "birth_date",
        f"{_BIRTH},birth,{_each(_HOLDER, _BIRTH)}",
        f"{_NACIMIENTO},{_each(_NACIMIENTO, _TITULAR)}",
        required=True,
    ),
    _field(
        "birth_year",
        "number",
        "year of birth,yob",
        _each("año,año de,anyo,anio", "nacimiento,nac"),
        instead_of="birth_date",
    ),
    _field(
        "age",
        "number",
        _each(f"{_HOLDER},current,attained", "age"),
        "edad," + _each("edad", f"actual,actuarial,{_TITULAR}"),
        instead_of="birth_date",
    ),
    _field(
        "entry_age",
        "number",
        "issue age," + _each("age at,age on", "entry,issue,inception,purchase"),
        _each("edad,edad a,edad al", "entrada,alta,ingreso,efecto,emisión,contratación"),
        instead_of="birth_date",
        counts_from="entry_date",
    ),
    _field(
        "sex",
        "sex",
        "gender," + _each(_HOLDER, "sex,gender"),
        "sexo,género," + _each("sexo", _TITULAR),
        required=True,
    ),
)
_BENEFIT = (
    _field(
        "amount",
        "amount",
        _either_way("annual,yearly", "amount,annuity,pension,income,benefit,payment")
        + ",annuity,annuity amount,sum insured,sum assured,face amount,"
        + _each("amount,pension,annuity,annual amount,annual pension", "pa,per annum"),
        _each("renta,importe,pensión,prestación,cuantía,importe renta,imp", "anual,bruta anual,anual bruta")
        + ",renta,importe renta,imp renta,capital asegurado,suma asegurada",
        vague="importe,pensión,prestación,cuantía,capital,benefit",
        required=True,
        hint=rf"^(?=.*(rent|import|pension|prestac|amount|annuit|income|benefit|pay))(?=.*({PART_OF_YEAR}|{SCALED}))",
        yearly=True,
    ),
    _field("instalment", "amount", instead_of="amount"),
    _field(
        "product",
        "choice",
        "product type",
        "producto,tipo de producto,tipo de seguro",
        choices=_PRODUCTS,
        patterns=_PRODUCT_PATTERNS,
    ),
    _field(
        "frequency",
        "choice",
        "freq,payment frequency,payments per year",
        "pagas,pagas al año,pagos al año,fraccionamiento,"
        + _each(_NUMERO, "pagas,pagos")
        + ",frecuencia,periodicidad,"
        + _each("frecuencia,periodicidad", "de pago,renta"),
        choices=_FREQUENCIES,
        hint=r"frecuenc|freq|periodicid|\bpagas\b",
    ),
    _field(
        "periodicity",
        "choice",
        "frequency,freq,payment frequency",
        "fraccionamiento,frecuencia,periodicidad," + _each("frecuencia,periodicidad", "de pago,renta"),
        choices=_FREQUENCIES,
        beside="frequency",
        qualifies=("frequency",),
    ),
    _field("timing", "choice", "payment timing", "momento de pago", choices=_TIMINGS, hint=r"pagable|arrears|advance"),
    _field(
        "deferral_years",
        "number",
        "deferral,deferment,deferment years,deferred years,deferral period",
        "diferimiento," + _either_way("años,periodo", "diferimiento"),
        hint=r"defer|diferi",
        yearly=True,
    ),
    _field(
        "term_years",
        "number",
        "term",
        "plazo,temporalidad," + _either_way("años", "plazo,duración"),
        hint=r"\bterm\b|\bplazo\b|\bduracion\b|\bduration\b|temporal",
        empty=_FOR_LIFE,
        yearly=True,
    ),
    _field(
        "first_payment_date",
        "date",
        "first payment,date of first payment",
        "primer pago," + _each(_DATE_OF, "primer pago,primer cobro"),
        hint=r"(first|next|primer|proximo) (pay|pago|cobro)",
    ),
    _field("start_date", "date", "", _each(_DATE_OF, "inicio renta,inicio cobertura"), hint=r"^f\w* inicio$"),
    _field(
        "end_date",
        "end_date",
        "maturity date,expiry date",
        _each(_DATE_OF, "fin,vencimiento,vto,fin renta"),
        hint=r"vencimiento|maturity|expir|last payment|ultimo pago",
        empty=f"{_FOR_LIFE}|{_NEVER}",
    ),
    _field(
        "escalation",
        "rate",
        "escalation rate,indexation,increase rate,annual increase",
        "revalorización,crecimiento,reval,"
        + _each("revalorización,crecimiento,incremento", "anual")
        + ",tasa de revalorización",
        hint=r"escalat|revalor|revalu|crecim|increment|increase|indexa|growth|\bipc\b|\b[cr]pi\b|\bcola\b",
    ),
    _field("escalation_step", "amount", "", "incremento fijo,crecimiento aritmético", yearly=True),
    # Only `columns` or its lookalike reads it, so that a code that is not understood stops no run.
    _field(
        "escalation_type",
        "choice",
        choices=_GROWTHS,
        beside="escalation_type",
        qualifies=("escalation", "escalation_step"),
    ),
    _field(
        "guarantee_years",
        "number",
        "guarantee,guarantee period,guaranteed years,years certain",
        "garantía,años garantizados,periodo garantizado,periodo cierto," + _either_way("años,periodo", "garantía"),
        hint=r"^(?!.*(interes|rate|tipo|capital))(.*)(guarant|garant)",
        yearly=True,
    ),
    _field("guarantee_months", "number", "", "meses de garantía,meses garantizados", instead_of="guarantee_years"),
    _field("guarantee_end_date", "end_date", "guarantee end", "fin garantía," + _each(_DATE_OF, "fin garantía")),
    _field("revisable", "choice", choices=YES_OR_NO),
    _field("death_timing", "choice", choices=_DEATH_TIMINGS),
)
_REVERSION = (
    _field(
        "reversion",
        "rate",
        "reversion rate,reversion share," + _each(_PARTNER, "pct,share,percentage"),
        "reversión,porcentaje de reversión,porc reversión",
        hint=r"revers|viudedad|surviv|widow",
        decimals_up_to=1.0,
    ),
    _field(
        "spouse_birth_date",
        "birth_date",
        _either_way(_PARTNER, _BIRTH),
        _each(_NACIMIENTO, _CONYUGE),
        hint=rf"^(?!.*benefic)(?=.*{_SPOUSE})(?=.*(nac|birth|dob))",
    ),
    _field("spouse_birth_year", "number", "", _each("año nacimiento", _CONYUGE), instead_of="spouse_birth_date"),
    _field("spouse_age", "number", _each(_PARTNER, "age"), _each("edad", _CONYUGE), instead_of="spouse_birth_date"),
    _field("spouse_entry_age", "number", instead_of="spouse_birth_date", counts_from="entry_date"),
    _field("spouse_sex", "sex", _either_way(_PARTNER, "sex,gender"), _each("sexo,género", _CONYUGE)),
)
_PREMIUMS = (
    _field(
        "premium",
        "amount",
        "annual premium,yearly premium",
        "prima,prima anual",
        hint=r"^(?!.*(unica|single|paid|pagad))(.*)(\bprimas?\b|premium)",
        yearly=True,
    ),
    _field(
        "premium_years",
        "number",
        "premiums remaining",
        _each("años", "prima,primas") + ",primas pendientes",
        yearly=True,
    ),
    _field("premium_end_date", "end_date", "", _each(_DATE_OF, "fin primas,fin prima")),
    _field(
        "next_premium_date", "date", "next premium", "próxima prima," + _each(_DATE_OF, "próxima prima,próximo recibo")
    ),
)
_LOADINGS = (
    _field(
        "mortality_multiplier",
        "rate",
        "rating multiplier,mortality factor",
        _each("multiplicador,factor", "mortalidad"),
        hint=r"sobremort|multipli|extra mortal|mortality load",
        decimals_up_to=10.0,
    ),
    _field("spouse_mortality_multiplier", "rate", _each(_PARTNER, "rating,multiplier"), decimals_up_to=10.0),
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
_MUERTE = _each(_DATE_OF, "fallecimiento,fallec,fall,defunción,muerte")
_DEATH_BENEFIT = "capital fallecimiento,capital por fallecimiento,capital reservado,contraseguro"

# The first release ignored these columns.
_LATER = tuple(
    replace(field, once_ignored=True)
    for field in (
        _field(
            "status",
            "choice",
            "policy status",
            _each("situación,estado", "póliza,contrato") + ",situación",
            vague="estado",
            choices=_STATUSES,
            unreadable="as_written",
        ),
        _field(
            "death_date",
            "date",
            f"{_DEATH},{_each(_HOLDER, _DEATH)}",
            f"{_MUERTE},{_each(_MUERTE, _TITULAR)}",
            empty=_NEVER,
        ),
        _field("spouse_death_date", "date", _either_way(_PARTNER, _DEATH), _each(_MUERTE, _CONYUGE), empty=_NEVER),
        _field(
            "exit_date",
            "date",
            "date of exit," + _each("termination,surrender,lapse,cancellation", "date"),
            _each(_DATE_OF, "baja,anulación,rescate,cancelación"),
            empty=_NEVER,
        ),
        EXIT_REASON,
        _field(
            "entry_date",
            "date",
            "date of entry," + _each("issue,inception", "date"),
            _each(_DATE_OF, "alta,efecto"),
            unreadable="empty",
        ),
        _field(
            "previous_id", "text", "previous policy,previous policy id", _each("póliza,nº póliza", "origen,anterior")
        ),
        _field("death_benefit", "amount", "", _DEATH_BENEFIT),
        _field("death_benefit_step", "amount", "", _each("variación", _DEATH_BENEFIT)),
        _field("death_benefit_floor", "amount", "minimum death benefit", _either_way("mínimo", _DEATH_BENEFIT)),
        _field(
            "escalation_month",
            "choice",
            _each("increase,indexation,revaluation", "month"),
            _each("mes", "revalorización,reval,crecimiento"),
            choices=_MONTHS,
            empty="^0+$",
        ),
        _field(
            "indexed",
            "choice",
            "index linked",
            "indexada,indexado,indexada al IPC",
            choices=YES_OR_NO | dict.fromkeys(("ipc", "cpi", "rpi"), True),
            unreadable="empty",
        ),
        _field(
            "premium_frequency",
            "choice",
            "premiums per year",
            _each("fraccionamiento,periodicidad,frecuencia", "prima,primas"),
            choices=_FREQUENCIES,
            empty=r"^(?:0+|[uú]nica|single)$",
        ),
    )
)


def policy_fields(tables: Iterable[str]) -> tuple[Field, ...]:
    choices = {name: name for name in tables}
    table = _field("table", "choice", "mortality table", "tabla,tabla de mortalidad", choices=choices)
    return (*_PERSON, *_BENEFIT, *_REVERSION, *_PREMIUMS, table, *_LOADINGS, *_LATER, PERSON_ID)
