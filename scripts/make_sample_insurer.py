"""Writes sample_data/insurer/: three month-end extracts of a synthetic Spanish annuity book, and its bonds.

Nobody in it exists. Lives die at a known share of PER2020_IND_2, lower for the larger annuities, so that the experience
study has something to find. The curves in that folder are EIOPA's, and are not made here.
"""

import tempfile
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np

import vitalicia as vt
from vitalicia.core.contracts.policies import Sex

FOLDER = Path(__file__).parents[1] / "sample_data" / "insurer"
MONTH_ENDS = (date(2026, 4, 30), date(2026, 5, 31), date(2026, 6, 30))
KEEPS_THE_DEAD_SINCE = date(2019, 1, 1)
POLICIES, LARGE, COVER, SPREAD = 5200, 9000, 1.06, 0.005
REGIONS = {"Madrid": 0.27, "Cataluña": 0.24, "Andalucía": 0.17, "Valencia": 0.13, "País Vasco": 0.11, "Galicia": 0.08}
PRODUCTS = ("Renta vitalicia", "Renta vitalicia con reversión", "Renta vitalicia con capital reservado")
HEADER = (
    "Nº Póliza;Nº Certificado;Producto;Situación;Sexo;Fecha nacimiento;Fecha alta;Fecha fallecimiento;Fecha baja;"
    "Renta anual;Nº pagas;Fecha primer pago;% Revalorización;Mes revalorización;% Reversión;Fecha nac. cónyuge;"
    "Sexo cónyuge;Fecha fallecimiento cónyuge;Capital fallecimiento;Comunidad;Canal"
)
TABLE, RANDOM = vt.table("PER2020_IND_2"), np.random.default_rng(2026)


@dataclass(frozen=True)
class Policy:
    number: int
    product: str
    sex: Sex
    born: date
    joined: date
    dies: date
    surrenders: date | None
    amount: float
    payments: int
    escalation: float
    spouse: tuple[Sex, date, date] | None  # sex, birth and death
    capital: float | None
    region: str
    channel: str


def day_of_death(sex: Sex, born: date, alive_on: date, share: float) -> date:
    years = np.arange(0, 70, 1 / 48)
    alive = vt.Life(born=born, sex=sex, table=TABLE, mortality_multiplier=share).survival(years, on=alive_on)
    return alive_on + timedelta(1 + int(365.25 * np.interp(-RANDOM.random(), -alive, years)))


def new_policy(number: int) -> Policy:
    joined = MONTH_ENDS[-1] - timedelta(int(RANDOM.uniform(0, 24 * 365.25)))
    born = joined - timedelta(int(365.25 * np.clip(RANDOM.normal(68, 5), 56, 84)))
    sex: Sex = "M" if RANDOM.random() < 0.56 else "F"
    product = str(RANDOM.choice(PRODUCTS, p=(0.45, 0.35, 0.2)))
    amount = round(float(np.clip(RANDOM.lognormal(8.6, 0.8), 600, 150_000)), 2)
    share, spouse, capital, surrenders = 0.72 if amount > LARGE else 0.97, None, None, None
    if product == PRODUCTS[1]:
        other: Sex = "F" if sex == "M" else "M"
        spouse_born = born + timedelta(int(365.25 * RANDOM.normal(3 if sex == "M" else -2, 3)))
        spouse = (other, spouse_born, day_of_death(other, spouse_born, joined, share))
    if product == PRODUCTS[2]:
        capital = round(amount * RANDOM.uniform(18, 26), -2)
        surrenders = joined + timedelta(int(RANDOM.exponential(50 * 365.25)) + 30)
    dies, escalation = day_of_death(sex, born, joined, share), 0.02 if not capital and RANDOM.random() < 0.3 else 0.0
    region = str(RANDOM.choice(list(REGIONS), p=list(REGIONS.values())))
    channel = str(RANDOM.choice(("Banca", "Agentes", "Corredores"), p=(0.6, 0.25, 0.15)))
    payments, surrenders = 12 if capital else 14, surrenders if surrenders and surrenders < dies else None
    terms = (amount, payments, escalation, spouse, capital, region, channel)
    return Policy(number, product, sex, born, joined, dies, surrenders, *terms)


def cell(value: object) -> str:
    if isinstance(value, date):
        return f"{value:%d/%m/%Y}"
    if isinstance(value, float):
        return f"{value:,.2f}".translate(str.maketrans(",.", ".,"))
    return "" if value is None else str(value)


def row(policy: Policy, on: date) -> str | None:
    """As the policy system shows it on that day."""
    left = policy.surrenders if policy.surrenders and policy.surrenders <= on else None
    died = policy.dies if policy.dies <= on and not left else None
    spouse_sex, spouse_born, spouse_dies = policy.spouse or (None, None, None)
    ended = left or (died and max(died, spouse_dies or died))
    if policy.joined > on or (ended and ended < KEEPS_THE_DEAD_SINCE):
        return None
    first_payment = (policy.joined.replace(day=28) + timedelta(35)).replace(day=1) - timedelta(1)
    letters, rises = {"M": "H", "F": "M", None: None}, min(ended or on, on).year - first_payment.year
    cells = (
        *(f"{90_000 + policy.number // 3:07}", policy.number % 3 + 1, policy.product),
        "Rescatada" if left else "Fallecido" if died else "En vigor",
        *(letters[policy.sex], policy.born, policy.joined, died, left),
        *(round(policy.amount * (1 + policy.escalation) ** max(rises, 0), 2), policy.payments, first_payment),
        *((100 * policy.escalation, 1) if policy.escalation else (None, None)),
        *(60.0 if policy.spouse else None, spouse_born, letters[spouse_sex]),
        spouse_dies if spouse_dies and spouse_dies <= on else None,
        *(policy.capital, policy.region, policy.channel),
    )
    return ";".join(map(cell, cells))


def write_bonds() -> None:
    """A ladder a little shorter than the liabilities, bought at the first month end and held."""
    years, weights = np.array([1, 2, 3, 5, 7, 10, 12, 15, 20, 25, 30]), np.array([4, 5, 7, 9, 11, 13, 12, 13, 12, 8, 6])
    with tempfile.TemporaryDirectory() as store:
        settings = dict.fromkeys(["assets", "solvency", "experience", "longevity", "report"])
        run = vt.value(FOLDER / "run.toml", valuation_date=MONTH_ENDS[0], store=store, settings=settings)
        owed = run.results["pv"][0]
    nominals = None
    for on in MONTH_ENDS:
        curve = vt.read_curve(FOLDER / f"euro_{on}.csv")
        times = [np.array([(date(2027 + k, 4, 30) - on).days / 365.25 for k in range(n)]) for n in years]
        discounts = [(1 + curve.spot(each) + SPREAD) ** -each for each in times]
        prices = np.array([3.5 * each.sum() + 100 * each[-1] for each in discounts])
        nominals = np.round(COVER * owed * weights / prices, -4) if nominals is None else nominals
        # The coupons of 30 April are paid on the first date, so no cash builds up between the three.
        lines = [
            f"B{2026 + n},{2026 + n}-04-30,0.035,{p:.4f},{x:.0f}"
            for n, p, x in zip(years, prices, nominals, strict=True)
        ]
        top = ["# Synthetic bonds. Prices are for 100 of nominal.", "bond_id,maturity_date,coupon_rate,price,nominal"]
        (FOLDER / f"bonos_{on}.csv").write_text("\n".join([*top, *lines, ""]), encoding="utf-8", newline="\n")


def main() -> None:
    policies = [new_policy(number) for number in range(POLICIES)]
    for on in MONTH_ENDS:
        title = f"Cartera de rentas a {cell(on)} (datos sintéticos)"
        lines = [title, HEADER, *filter(None, (row(policy, on) for policy in policies))]
        (FOLDER / f"cartera_{on}.csv").write_bytes("".join(f"{line}\r\n" for line in lines).encode("cp1252"))
    write_bonds()


if __name__ == "__main__":
    main()
