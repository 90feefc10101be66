"""One contract's lapses."""

from collections.abc import Iterator
from dataclasses import asdict
from datetime import date

import numpy as np
import polars as pl

from vitalicia.api.accounting import on_table
from vitalicia.api.arguments import section_of
from vitalicia.api.lives import Insured, Life
from vitalicia.core.basis.lapse import Lapse
from vitalicia.core.basis.mortality import MortalityTable
from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.checks.rules import breaches
from vitalicia.core.contingencies.statuses import Person, lives_from
from vitalicia.core.contracts.events import Events
from vitalicia.core.engine.lives import Lives
from vitalicia.errors import InputError
from vitalicia.reading.policies.lapses import LapseChecks
from vitalicia.settings.lapse import LapseSettings

_DEAD = Person(np.ones(1), 1.0, 1.0, Scenario(BASE))  # past a closing age of 0


def checked_lapse(lapse: Lapse) -> Lapse:
    """As a segment's, it holds for any product."""
    keys = {name: value for name, value in asdict(lapse).items() if name != "annuities"}
    return section_of(LapseSettings, keys).lapse(annuities=True)


def doubts_about(lapse: Lapse, terms: pl.DataFrame, on: date) -> Iterator[str]:
    """Those that a run would have about a policy with these terms. It raises what would make the row bad."""
    checks, events = LapseChecks.of_one(lapse), Events(terms, on, on)
    if any(breaches(terms, checks.rules(terms, events))):
        raise InputError("surrender_share is a share of the pricing provision. Give the contract its technical_rate.")
    for rule, _ in breaches(terms, (doubt.rule for doubt in checks.doubts(terms, events))):
        yield f"{rule.column} {rule.reason}."


def lives_as_priced(people: list[tuple[Insured, bool]], table: MortalityTable | None, on: date | None) -> Lives:
    """From the holder and the spouse, and whether each is alive."""
    if not all(isinstance(life, Life) for life, _ in people):
        raise InputError("surrender_share needs a Life, with or without a spouse. For two, give surrender_growth.")
    priced = [(on_table(life, table) if table else life, is_alive) for life, is_alive in people]
    return lives_from(*(life._status(on).longest_lived if is_alive else _DEAD for life, is_alive in priced))
