"""The columns of a file of holdings, under the headers that custodians and funds give them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import polars as pl

from vitalicia.core.assets.bonds import FREQUENCIES, KINDS
from vitalicia.reading.values.fields import Field, header_key, paired, spellings

MATURITY = ("maturity", "vencimiento", "vto")  # may head dates or years
RATINGS = ("rating", "rating/2", "rating/3", "rating/4", "rating/5")
KIND_COLUMNS = ("kind", "asset_class", "coupon_type")
SHARING_CODES = [(names[0], name) for names in (RATINGS, KIND_COLUMNS) for name in names[1:]]
PRICES = ("price", "clean_price", "dirty_price")
SAYS_CLEAN = r"\bclean\b|\blimpi[oa]s?\b|\b(ex|sin) ?(cupon|coupon)|\b(ex|excl\w*|without) accrued"
SAYS_DIRTY = r"dirty|full|sucio|con cupon|\b(incl\w*|with) (accrued|cupon)|cupon incluido"
NO_COUPON = r"\b(strips?|zeros?|cero|letras?|t?bills?|pagares?|commercial paper|descuento|discount|segregad\w+)\b"
LINKER = r"inflation|inflacion|index linked|indexad|\blinkers?\b|\b(tips|ilb|i ?l|ipc|cpi|hicp|rpi|(oat|btp) ?e?i)\b"
FLOATER = r"float|flotante|\bvariable\b|\b(frn|cct\w*)\b|euribor"

_PLAIN = (
    r"^(?!.*(swap|permuta|future|futuro|option|opcion|forward|deriva|estructur|structur|convertib|step|invers[ao]\b|"
    r"inverse|fixed to|fij[ao] a |\bnon?\b))"
)
_BOND_WORDS = (
    "bonds?|bonos?|obligacion(es)?|renta|fij[ao]|fixed|income|rate|tipo|coupon|cupon|notes?|debt|deuda|publica|privada|"
    "government|govt|gobierno|estado|tesoro|treasury|treasuries|gilts?|sovereign|soberan[ao]s?|corporate|"
    "corporativ[ao]s?|corp|covered|cedulas?|hipotecarias?|territoriales|senior|conventional|nominal|plain|vanilla|"
    "bullet|straight|rf|agency|supranational|strips?|zeros?|cero|letras?|t|bills?|pagares?|principal|segregad[ao]s?|"
    "commercial|paper|discount|descuento"
)
_KIND_PATTERNS = (
    (r"\b(funds?|fondos?|etfs?|iic|sicav|ucits|private equity|capital riesgo|unlisted|no cotizad\w+)\b", "fund"),
    (_PLAIN + r".*\b(equity|equities|shares?|stocks?|accion(es)?|renta variable|rv)\b", "equity"),
    (f"{_PLAIN}.*({LINKER})", "linker"),
    (f"{_PLAIN}.*({FLOATER})", "floater"),
    (_PLAIN + r"(property|properties|real estate|inmuebles?|inmobiliario|edificios?|terrenos?)\b", "property"),
    (_PLAIN + r"(cash|efectivo|liquidez|tesoreria|cuentas? corrientes?|caja|deposit\w*|money market)\b", "cash"),
    (rf"^(({_BOND_WORDS})( |$))+$", "bond"),
)
_FREQUENCY_WORDS = (
    "annual,annually,yearly,anual,12m",
    "semiannual,semiannually,half-yearly,semestral,6m",
    "quarterly,trimestral,3m",
    "monthly,mensual,1m",
)
_DAY_COUNTS = {
    "ACT/ACT": "actual/actual,act/act icma,actual/actual icma,act/act isma,actual/actual isma,icma,a/a,real/real",
    "30/360": "30/360 us,30u/360,30/360 bond basis,bond basis,360/360",
    "30E/360": "30/360e,30/360 icma,30/360 isma,isma 30/360,eurobond basis",
    "ACT/360": "actual/360,a/360,real/360",
    "ACT/365": "actual/365,act/365f,act/365 fixed,actual/365 fixed,a/365,a/365f,real/365",
}
_ISSUER_KINDS = spellings(
    corporate="corp,corporativo,corporativa,empresa,privado,privada,financial,financiero,credit",
    covered="covered bond,cédula,cédulas,cédula hipotecaria,cédulas hipotecarias,garantizado",
    government="govt,sovereign,gobierno,estado,soberano,soberana,deuda pública,tesoro",
    other_government="other sovereign,otro gobierno,otros gobiernos,otro estado",
)

_later = partial(Field, once_ignored=True)  # a release left these unread, so their headers never stop a run
_word = partial(_later, unreadable="as_written")
_check = partial(_later, unreadable="empty")


def _kind(name: str, english: str, spanish: str, vague: str = "") -> Field:
    choices = {kind: kind for kind in KINDS}
    return _word(name, "choice", english, spanish, vague=vague, choices=choices, patterns=_KIND_PATTERNS)


def _rating(name: str, agency: str) -> Field:
    headers = f"{agency},{paired(agency, 'rating')},{paired('rating,calificación', agency)}"
    return _word(name, "choice", headers)


FIELDS: Sequence[Field] = (
    Field(
        "bond_id",
        "text",
        ("isin",),
        vague=("bond", "id", "bono", "título", "código", "name"),
        usual=True,
        names_a_row=True,
    ),
    _later("name", "text", "security name,description,security,gilt name", "nombre,descripción,denominación"),
    replace(
        _kind(
            "kind",
            paired("security,instrument,asset,holding", "type"),
            paired("tipo de", "activo,instrumento,valor,título,producto"),
            vague="type,tipo",
        ),
        names_a_row=True,
    ),
    replace(_kind("asset_class", "", "clase de activo"), names_a_row=True),
    Field(
        "maturity_years",
        "number",
        ("years to maturity", "term years"),
        ("plazo", "años", "vencimiento años"),
        yearly=True,
        usual=True,
    ),
    Field(
        "maturity_date",
        "end_date",
        ("redemption date",),
        ("fecha de vencimiento", "f vencimiento", "fecha vto"),
        usual=True,
        names_a_row=True,
    ),
    # Whether rates are percentages is decided for a whole column, so no cell is converted by its header alone.
    Field("coupon_rate", "rate", "coupon", "cupón,cupón anual", vague="tipo de cupón,cpn", decimals_up_to=math.inf),
    _kind("coupon_type", "rate type,interest type", "tipo de cupón,clase de cupón"),
    _later(
        "clean_price",
        "number",
        "price clean",
        "precio limpio,precio ex cupón,precio excupón,precio sin cupón",
        per_hundred=True,
    ),
    Field(
        "dirty_price",
        "number",
        "dirty price,full price,price dirty",
        "precio sucio,precio con cupón,precio con cupón corrido",
        per_hundred=True,
    ),
    Field(
        "price",
        "number",
        spanish="precio",
        vague="market price,precio de mercado,cotización",
        unlike=(r"clean|limpio|\bex\b", "The price includes accrued interest: name that column as clean_price."),
        per_hundred=True,
    ),
    Field(
        "frequency",
        "choice",
        ("freq", "coupon frequency", "coupons per year"),
        ("frecuencia", "periodicidad", "cupones al año"),
        choices={
            w: n for n, words in zip(FREQUENCIES, _FREQUENCY_WORDS, strict=True) for w in (str(n), *words.split(","))
        },
        dtype=pl.Int64(),
        hint=r"freq|frecuen|periodicid",
    ),
    Field(
        "redemption",
        "number",
        ("redemption price",),
        ("reembolso", "amortización", "precio de amortización"),
        per_hundred=True,
    ),
    Field(
        "nominal",
        "amount",
        ("face value", "nominal held"),
        ("valor nominal", "importe nominal"),
        vague="par value,par,par amount,face,face amount,nominal amount,nominal value",
        usual=True,
    ),
    _later(
        "market_value",
        "amount",
        "dirty value,dirty market value,market value dirty,market value incl accrued,fair value",
        "valor de mercado,valor razonable,valor de realización,valor de mercado con cupón",
        vague="value,mv,valoración,valor efectivo,efectivo,valor de mercado ex cupón,clean value,clean market value",
        usual=True,
    ),
    _later("accrued_interest", "text", "accrued", "cupón corrido,intereses devengados,cupón devengado"),
    _word(
        "day_count",
        "choice",
        "day count convention,day count basis,accrual basis",
        "base de cálculo,convención,cómputo de días",
        vague="base,basis",
        choices=spellings(**_DAY_COUNTS),
    ),
    _check("index_ratio", "number", "inflation factor,index factor", "coeficiente de indexación,coef indexación"),
    _word("rating", "choice", "credit rating,credit quality step,cqs", "calificación,calificación crediticia"),
    *map(_rating, RATINGS[1:], ("s&p,standard & poor's", "moody's,moody", "fitch", "dbrs")),
    _later("issuer", "text", "issuer name,issuer group", "emisor,grupo emisor,nombre del emisor"),
    _word("issuer_kind", "choice", "issuer type", "tipo de emisor,clase de emisor", choices=_ISSUER_KINDS),
    _check(
        "book_yield",
        "rate",
        "purchase yield,yield at purchase,acquisition yield",
        "tir de compra,tir de adquisición,tir contable",
        decimals_up_to=math.inf,
    ),
    _check("yield", "rate", "ytm,yield to maturity,market yield", "tir,tir de mercado", decimals_up_to=math.inf),
    _check("duration", "number", "macaulay duration", "duración,duración de macaulay"),
    _check("modified_duration", "number", "mod duration,mod dur", "duración modificada,dur mod"),
    _later("currency", "text", "ccy", "divisa,moneda"),
)
TEXTS = [each.name for each in FIELDS if each.kind in ("text", "choice") and each.dtype is None]


def fields_headed(header: str) -> list[str]:
    """The fields that a column may be taken for."""
    key = header_key(header)
    return [each.name for each in FIELDS if key in each.keys or key in map(header_key, each.vague)]
