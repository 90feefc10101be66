"""The life charges of a future year, the slow way: value each policy again, in each state that it may then be in."""

from functools import cache, lru_cache, partial
from math import exp, floor

from support.reference import Stress, age_on, discount, survival_from

SHOCKS = {
    "mortality": Stress(factor=1.15),
    "longevity": Stress(factor=0.8),
    "catastrophe": Stress(add=0.0015, years=1),
}
# These apply to every policy, so they need no states. They take claims by the day of payment, not of death.
ON_ALL = {
    "expense": Stress(expense_factor=1.1, expense_inflation_add=0.01),
    "revision": Stress(revision_factor=1.03),
}


@lru_cache(maxsize=16)
def _life(contract, whose, stress, year):
    """The chance of being alive at t, for one alive at `year`, when the stress starts."""
    if contract.dead[whose]:
        return _dead
    basis, terms, table = contract.basis, contract.terms, contract.table
    born, sex = terms[f"{whose}birth_date"], terms[f"{whose}sex"]
    base, shocked = {}, {}
    for age, rate in table.q[sex].items():
        improved = min(1.0, rate * exp(-table.improvement[sex][age] * (born.year + age - table.base_year)))
        base[age] = 1.0 if rate == 1 else min(1.0, improved * terms.get(f"{whose}mortality_multiplier", 1.0))
        shocked[age] = 1.0 if rate == 1 else min(1.0, base[age] * stress.factor + stress.add)
    age, lasts = age_on(born, basis.valuation_date, basis.age_basis) + year, stress.years or 999
    during, after = survival_from(age, shocked), survival_from(age + lasts, base)
    return cache(lambda t: during(max(t - year, 0)) if t <= year + lasts else during(lasts) * after(t - year - lasts))


def _dead(_):
    return 0.0


@lru_cache(maxsize=1)
def _still_due(contract, year, spots):
    """The contract's benefits on survival, premiums and upkeep, each led by its discount factor."""
    return [
        [(discount(spots, 0.0, payment[0]), *payment) for payment in payments if payment[0] > year or year == 0]
        for payments in (contract.on_survival, contract.premiums, contract.upkeep)
    ]


def provision(contract, year, holder, spouse, vested, spots, stress, by_payment=False):
    """Discounted to time 0. `vested` is the chance that the guarantee is or will be in force."""
    basis, reversion = contract.basis, contract.terms.get("reversion", 0.0)
    on_survival, premiums_due, upkeep_due = _still_due(contract, year, spots)

    def chance(t, guaranteed, share):
        own = vested if guaranteed else holder(t)
        return own + share * (1 - own) * spouse(t) if share else own

    revision = stress.revision_factor if contract.terms.get("revisable") else 1.0
    benefits = revision * sum(v * size * chance(t, sure, reversion) for v, t, size, sure in on_survival)
    both = bool(reversion)
    benefits += sum(
        discount(spots, 0.0, t) * size * (chance(a, False, both) - chance(b, False, both))
        for a, b, t, size in contract.on_death
        if not by_payment or t > year or year == 0
    )
    premiums = sum(v * size * holder(t) for v, t, size in premiums_due)
    faster = 1 + stress.expense_inflation_add / (1 + basis.inflation)
    each, past = basis.per_policy / basis.expense_frequency, floor(contract.elapsed) + year
    upkeep = each * sum(
        v * (1 + basis.inflation) ** n * faster ** (n - past) * chance(t, sure, both) for v, t, n, sure in upkeep_due
    )
    expenses = upkeep + benefits * basis.share_of_benefits + premiums * basis.share_of_premiums
    return benefits + stress.expense_factor * expenses - premiums


def charges(contract, year, spots):
    """One policy's expected share of each life charge at that year, discounted to time 0."""
    couple, vests = bool(contract.terms.get("reversion")), max(float(contract.start), 0.0)
    holder = _life(contract, "", Stress(), 0)
    spouse = _life(contract, "spouse_", Stress(), 0) if couple else _dead
    spouse_alive, by_then = spouse(year), 1.0 if contract.vested else holder(min(vests, year))
    holder_states = {"alive": holder(year), "died vested": by_then - holder(year), "died unvested": 1 - by_then}

    def in_state(state, with_spouse, stress):
        own = _life(contract, "", stress, year) if state == "alive" else _dead
        other = _life(contract, "spouse_", stress, year) if with_spouse else _dead
        vested = own(vests) if state == "alive" else float(state == "died vested")
        return provision(contract, year, own, other, vested, spots, stress)

    expected = partial(
        provision, contract, year, holder, spouse, contract.vested or holder(vests), spots, by_payment=True
    )
    total = dict.fromkeys(SHOCKS, 0.0) | {"best_estimate": expected(Stress())}
    total |= {module: expected(stress) - total["best_estimate"] for module, stress in ON_ALL.items()}
    for state, chance in holder_states.items():
        for with_spouse, weight in ((True, chance * spouse_alive), (False, chance * (1 - spouse_alive))):
            if weight > 0:
                base = in_state(state, with_spouse, Stress())
                for module, stress in SHOCKS.items():
                    total[module] += weight * max(0.0, in_state(state, with_spouse, stress) - base)
    return total
