"""An active member's life charges in a future year, the slow way: value again each state that the member may be in."""

from functools import cache
from math import inf
from types import SimpleNamespace

from support.nested import SHOCKS
from support.nested import _life as shocked_life
from support.plan_reference import Member, over
from support.reference import Stress


class Later(Member):
    """Under a stress that starts in that year."""

    def __init__(self, row, plan, basis, stress, year):
        self.year, self.shock = year, stress
        super().__init__(row, plan, basis)

    def life(self, born, sex, multiplier, table):
        before = super().life(born, sex, multiplier, table)
        if not (alive := before(self.year)):
            return before
        person = SimpleNamespace(basis=self.basis, table=table, dead={"": False})
        person.terms = {"birth_date": born, "sex": sex, "mortality_multiplier": multiplier}
        after = shocked_life.__wrapped__(person, "", self.shock, self.year)  # a stand-in cannot be a key of its cache
        return cache(lambda t: before(t) if t <= self.year else alive * after(t))


def charges(row, plan, basis, year, contribution_rate=0.0):
    """The expected rise in the provision under each shock, where it rises, discounted to time 0."""
    base, *shocked = (Later(row, plan, basis, stress, year) for stress in (Stress(), *SHOCKS.values()))
    measure = "total" if plan.cost_method == "entry_age" else plan.cost_method
    exits, served = base.career()
    states = []  # each has its probability, and the provision as a function of the assumptions

    def in_service(member):
        return member.pv(member.benefits(year)[measure]) - contribution_rate * member.pv(member.salaries(year))

    states += [(active, in_service) for start, _, active in served if start == year]
    for cause, its_year, time, service, probability in exits:
        if time <= year:
            states += _pension_states(base, cause, time, probability, _size(base, cause, its_year, time, service))

    total = dict.fromkeys(SHOCKS, 0.0)
    for probability, provision in states:
        if probability:
            unshocked = provision(base)
            for module, member in zip(SHOCKS, shocked, strict=True):
                total[module] += probability * max(provision(member) - unshocked, 0.0)
    return total


def _size(member, cause, year, time, served):
    """The yearly pension of that exit, or the part of it that the provision covers."""
    plan, cap = member.plan, member.plan.service_cap or inf
    _, share, counted = member.on_exit(cause, time, served)
    salary = member.pensionable(year, served)
    if plan.cost_method == "unit_credit":
        salary = member.pensionable(-1, member.service)
    covered = min(served if plan.cost_method == "entry_age" else member.service, cap)
    return float(share * plan.accrual_rate * over(min(counted, cap), min(served, cap)) * salary * covered)


def _pension_states(base, cause, time, probability, size):
    plan, year = base.plan, base.year
    whose = {"death": "spouse", "disability": "disabled"}.get(cause, "own")
    reversion = 0.0 if cause == "death" else plan.reversion
    first = float(base.retires if cause == "turnover" else time)
    per_year, late = plan.pension_frequency, plan.pension_timing == "arrears"
    payments = [
        (t, size / per_year * (1 + plan.pension_indexation) ** (k // per_year) * base.discount(t))
        for k in range(per_year * int(125 - base.age - first))
        if (t := first + (k + late) / per_year) > year or year == 0
    ]
    alive, married = (over(life(year), life(float(time))) for life in (getattr(base, whose), base.spouse))
    for is_alive, has_spouse in ((True, True), (True, False), (False, True)):

        def provision(member, is_alive=is_alive, has_spouse=has_spouse):
            life, total = getattr(member, whose), 0.0
            for t, value in payments:
                own = is_alive and over(life(t), life(year))
                total += value * (
                    own + reversion * (1 - own) * has_spouse * over(member.spouse(t), member.spouse(year))
                )
            return total

        chance = (alive if is_alive else 1 - alive) * (married if has_spouse else 1 - married)
        yield probability * chance * bool(size), provision
