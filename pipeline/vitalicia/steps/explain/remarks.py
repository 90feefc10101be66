"""In words, why a policy is worth what it is, where its payments alone do not show that."""

from collections.abc import Iterator, Mapping

import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.contracts.products import KINDS
from vitalicia.core.engine.outstanding import taken_as_paid


def remarks(cohort: pl.DataFrame, events: Mapping[str, object], payments: pl.DataFrame, basis: Basis) -> Iterator[str]:
    """`events` is the policy's row of `policy_events`, if it has one."""
    if events.get("death_date"):
        when = f"on {events['death_date']}" if events["death_is_dated"] else f"at no given date, taken as {basis.as_of}"
        yield f"The holder died {when}."
    if events.get("spouse_death_date"):
        yield f"The spouse died on {events['spouse_death_date']}, so nothing passes to a spouse."
    if events.get("exit_date"):
        yield f"The policy ended on {events['exit_date']}, so it is worth nothing."
    elif events.get("death_date"):
        yield from _after_the_death(cohort)
    elif payments.is_empty():
        yield "Its term is over and no payment remains, so it is worth nothing."
    elif events.get("status") == "suspended":
        yield "Its payments are suspended but still owed, so it is valued as in force."
    if paid := taken_as_paid(cohort, basis)["benefits"]:
        yield f"A payment of {paid:,.2f} falls on the valuation date. It is taken as already made, and is not counted."
    if counted := payments.filter(leg="benefits", time=0.0)["expected"].sum():
        yield f"A payment of {counted:,.2f} falls on the valuation date. It is taken as not yet made, and is counted."


def _after_the_death(cohort: pl.DataFrame) -> Iterator[str]:
    terms = cohort.row(0, named=True)
    standing, share = terms["standing"], 0.0 if terms["spouse_dead"] else terms["reversion"]
    if standing == "guarantee":
        then = f", and then {share:.4g} of the annuity while the spouse lives" if share else ""
        yield f"The rest of the guarantee is paid in full{then}."
    elif terms["guarantee_years"] or terms["guarantee_end_date"]:
        yield "No guaranteed payment remains: the guarantee is over, or the death came before it vested."
    if standing == "widow":
        yield f"The spouse is paid {share:.4g} of the annuity, on its own dates."
    if standing == "not_in_force":
        yield "Nothing is left to pay to anyone, so it is worth nothing."
    if KINDS[terms["product"]].pays_on_death or (terms["death_benefit_share"] and not share):
        yield "A claim that has already arisen is not part of the value."
