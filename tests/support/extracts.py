"""A synthetic extract of a Spanish life insurer's whole book, as a policy system writes it."""

from datetime import date, timedelta
from random import Random

from support.reference import months_after

TODAY = date(2025, 12, 31)
HEADER = (
    "NUM_POLIZA;NUM_CERTIF;DES_MODALIDAD;SITUACION;FEC_EFECTO;FEC_VENCIMIENTO;FEC_BAJA;MOTIVO_BAJA;FEC_NACIMIENTO;SEXO;"
    "IMP_RENTA;NUM_PAGAS;FEC_INI_RENTA;PCT_CRECIMIENTO;PCT_REVERSION;FEC_NAC_2CAB;SEXO_2CAB;CAP_FALLECIMIENTO;"
    "CAP_SUPERVIVENCIA;CAP_INVALIDEZ;PRIMA_ANUAL;FEC_PROX_RECIBO;INT_TECNICO;TABLA_TARIFA;INT_PRESTAMO;VALOR_RESCATE"
)
# Each line's product, its pricing tables, and its ages today.
LINES = {
    "RENTA VITALICIA INMEDIATA CON CAPITAL RESERVADO": ("annuity", ("PERM/F-2000P", "PER2020 Ind 1er orden"), 66, 92),
    "RENTAS COLECTIVAS EXTERIORIZACIÓN": ("annuity", ("GRM/F-95", "PERM/F-2000C", "PER2020 Col 1er orden"), 58, 95),
    "RENTA TEMPORAL PREJUBILACIÓN": ("annuity", ("PERM/F-2000P",), 56, 63),
    "VIDA RIESGO TEMPORAL ANUAL RENOVABLE": ("renewable_term", ("PASEM 2010", "GKM/F-95"), 28, 66),
    "TEMPORAL AMORTIZACIÓN PRÉSTAMO": ("term", ("PASEM 2010", "PASEM2020 Rel 1er orden"), 30, 58),
    "SEGURO MIXTO AHORRO CON P.B.": ("endowment", ("GKM/F-95", "GKM/F-80"), 38, 62),
    "CAPITAL DIFERIDO CON REEMBOLSO": ("pure_endowment", ("GRM/F-95", "PERM/F-2000P"), 38, 68),
    "VIDA ENTERA PRIMAS VITALICIAS": ("whole_life", ("GKM/F-95",), 45, 85),
}


def whole_book(size, seed=1):
    """Policies in the product's own columns, with their `line`, `disability` sum and `exit_reason`."""
    rng = Random(seed)
    return [_policy(rng, number, list(LINES)[number % len(LINES)]) for number in range(size)]


def _policy(rng, number, line):
    product, tables, youngest, oldest = LINES[line]

    def days_ago(least, most):
        return TODAY - timedelta(rng.randint(round(365.25 * least), round(365.25 * most)))

    def money(least, most):
        return round(rng.uniform(least, most), 2)

    entry, is_group = days_ago(1.1, 9), "COLECTIVAS" in line
    policy = {
        "line": line,
        "policy_id": f"{7000 + number // 400:08}/{number}" if is_group else f"{100_000 + number:08}/0",
        "product": product,
        "birth_date": days_ago(youngest, oldest),
        "sex": rng.choice("MF"),
        "entry_date": entry,
        "technical_rate": rng.choice([0.0025, 0.01, 0.0175, 0.025, 0.04]),
        "pricing_table": rng.choice(tables),
    }
    renewal = next(day for years in range(1, 12) if (day := months_after(entry, 12 * years)) > TODAY)
    if product == "annuity":
        start = months_after(entry, 12 * rng.choice([0, 0, 12]) * is_group + 1)
        payments = rng.choice([12, 14]) if is_group else 12
        policy |= {"amount": round(money(200, 2500) * payments, 2), "frequency": payments, "first_payment_date": start}
        policy["escalation"] = rng.choice([0.0, 0.015, 0.02]) * is_group
        if "TEMPORAL" in line:
            policy["end_date"] = months_after(policy["birth_date"], 12 * 65)
        elif rng.random() < 0.5:
            spouse = policy["birth_date"] + timedelta(rng.randint(-1500, 2500))
            policy |= {"reversion": rng.choice([0.5, 0.6, 1.0]), "spouse_birth_date": spouse}
            policy["spouse_sex"] = "MF"[policy["sex"] == "M"]
        if "RESERVADO" in line:
            policy["death_benefit"] = round(policy["amount"] * 20, 2)
            policy["surrender_value"] = round(policy["amount"] * 19, 2)
    else:
        policy |= {"amount": money(20_000, 180_000), "next_premium_date": renewal}
        policy["premium"] = round(policy["amount"] * (0.003 if "term" in product else 0.03), 2)
        if product not in ("whole_life", "renewable_term"):
            policy["end_date"] = months_after(entry, 12 * rng.randint(10, 25))
        if product == "renewable_term":
            policy |= {"end_date": renewal, "technical_rate": None, "disability": rng.choice([None, policy["amount"]])}
        elif product == "term":
            policy["loan_rate"] = rng.choice([0.0125, 0.029, 0.035])
        else:
            policy["surrender_value"] = round(policy["premium"] * (TODAY - entry).days / 365, 2)
        if product == "pure_endowment":
            policy["death_benefit"] = round(policy["surrender_value"] * 1.05, 2)
    day, luck = days_ago(0.02, 1), rng.random()
    if luck < 0.04:
        policy |= {"status": "dead", "exit_date": day, "exit_reason": "FALLECIMIENTO"}
    elif luck < 0.12 and product != "annuity":
        reason = "RESCATE TOTAL" if "surrender_value" in policy else "IMPAGO DE PRIMAS"
        policy |= {"status": "ended", "exit_date": day, "exit_reason": reason}
    elif luck < 0.16 and "endowment" in product:
        policy |= {"status": "ended", "exit_date": day, "end_date": day, "exit_reason": "VENCIMIENTO"}
    return policy | ({"next_premium_date": None} if "status" in policy else {})


def as_written(book, *, percent=True, zeros=True, never="31/12/9999"):
    """The bytes of the file. IMP_RENTA is each payment. Cells that do not apply are 0 and `never`, or else empty."""

    def figure(value, places=2):
        if not value:
            return "0,00" if zeros else ""
        return f"{value:,.{places}f}".translate(str.maketrans(",.", ".,"))

    def rate(value):
        return figure(100 * (value or 0)) if percent else figure(value, 4)

    def day(value, otherwise=""):
        return value.strftime("%d/%m/%Y") if value else otherwise

    statuses = {
        "FALLECIMIENTO": "SINIESTRADA",
        "VENCIMIENTO": "VENCIDA",
        "RESCATE TOTAL": "RESCATADA",
        None: "EN VIGOR",
    }
    sexes, lines = {"M": "H", "F": "M", None: ""}, [HEADER]
    for policy in book:
        get, product = policy.get, policy["product"]
        covers = product in ("term", "renewable_term", "endowment", "whole_life")
        cells = [
            *policy["policy_id"].split("/"),
            get("line"),
            statuses.get(get("exit_reason"), "ANULADA"),
            day(get("entry_date")),
            day(get("end_date"), never),
            day(get("exit_date"), never),
            get("exit_reason", ""),
            day(get("birth_date")),
            sexes[get("sex")],
            figure(get("frequency") and get("amount") / get("frequency")),
            str(get("frequency", "0" if zeros else "")),
            day(get("first_payment_date"), never),
            rate(get("escalation")),
            rate(get("reversion")),
            day(get("spouse_birth_date"), never),
            sexes[get("spouse_sex")],
            figure(get("amount") if covers else get("death_benefit")),
            figure("endowment" in product and get("amount")),
            figure(get("disability")),
            figure(get("premium")),
            day(get("next_premium_date"), never),
            rate(get("technical_rate")),
            get("pricing_table"),
            rate(get("loan_rate")),
            figure(get("surrender_value")),
        ]
        lines.append(";".join(cells))
    return "".join(line + "\r\n" for line in lines).encode("cp1252")
