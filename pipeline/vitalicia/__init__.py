"""Vitalicia values life and pension liabilities. The names listed here are the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vitalicia.api.accounting import AccountingProvision as AccountingProvision
    from vitalicia.api.basis import read_curve as read_curve
    from vitalicia.api.basis import table as table
    from vitalicia.api.contracts import Annuity as Annuity
    from vitalicia.api.contracts import Contract as Contract
    from vitalicia.api.contracts import Endowment as Endowment
    from vitalicia.api.contracts import PureEndowment as PureEndowment
    from vitalicia.api.contracts import RenewableTerm as RenewableTerm
    from vitalicia.api.contracts import Term as Term
    from vitalicia.api.contracts import WholeLife as WholeLife
    from vitalicia.api.experience import Study as Study
    from vitalicia.api.experience import study_experience as study_experience
    from vitalicia.api.immunising import Match as Match
    from vitalicia.api.immunising import immunise as immunise
    from vitalicia.api.lives import JointLife as JointLife
    from vitalicia.api.lives import LastSurvivor as LastSurvivor
    from vitalicia.api.lives import Life as Life
    from vitalicia.api.longevity import MortalityFit as MortalityFit
    from vitalicia.api.longevity import fit_mortality as fit_mortality
    from vitalicia.api.rebalancing import Rebalancing as Rebalancing
    from vitalicia.api.rebalancing import rebalance as rebalance
    from vitalicia.api.valuation import Run as Run
    from vitalicia.api.valuation import compare as compare
    from vitalicia.api.valuation import open_run as open_run
    from vitalicia.api.valuation import value as value
    from vitalicia.cli.calling import run as run
    from vitalicia.core.assets.exposure import Sensitivities as Sensitivities
    from vitalicia.core.basis.assumptions import Expenses as Expenses
    from vitalicia.core.basis.lapse import Lapse as Lapse
    from vitalicia.core.basis.mortality import gompertz as gompertz
    from vitalicia.core.basis.mortality import makeham as makeham
    from vitalicia.core.interest.cashflows import CashFlows as CashFlows
    from vitalicia.core.interest.cashflows import Legs as Legs
    from vitalicia.core.interest.cashflows import Measures as Measures
    from vitalicia.core.interest.curve import Curve as Curve
    from vitalicia.core.interest.fitting.bootstrap import bootstrap_bonds as bootstrap_bonds
    from vitalicia.core.interest.fitting.bootstrap import bootstrap_swaps as bootstrap_swaps
    from vitalicia.core.interest.fitting.graduation import graduate_forwards as graduate_forwards
    from vitalicia.core.interest.fitting.graduation import whittaker_henderson as whittaker_henderson
    from vitalicia.core.interest.fitting.smith_wilson import SmithWilson as SmithWilson
    from vitalicia.core.interest.fitting.yields import yield_to_maturity as yield_to_maturity
    from vitalicia.errors import InputError as InputError
    from vitalicia.errors import RunFlagged as RunFlagged

# Each is imported on first use, so that the command starts quickly.
_NAMES = {
    "api.accounting": ["AccountingProvision"],
    "api.basis": ["table", "read_curve"],
    "api.contracts": ["Annuity", "Contract", "Endowment", "PureEndowment", "RenewableTerm", "Term", "WholeLife"],
    "api.experience": ["Study", "study_experience"],
    "api.immunising": ["Match", "immunise"],
    "api.lives": ["JointLife", "LastSurvivor", "Life"],
    "api.longevity": ["MortalityFit", "fit_mortality"],
    "api.rebalancing": ["Rebalancing", "rebalance"],
    "api.valuation": ["Run", "open_run", "value", "compare"],
    "cli.calling": ["run"],
    "core.assets.exposure": ["Sensitivities"],
    "core.basis.assumptions": ["Expenses"],
    "core.basis.lapse": ["Lapse"],
    "core.basis.mortality": ["gompertz", "makeham"],
    "core.interest.cashflows": ["Legs", "CashFlows", "Measures"],
    "core.interest.curve": ["Curve"],
    "core.interest.fitting.bootstrap": ["bootstrap_bonds", "bootstrap_swaps"],
    "core.interest.fitting.graduation": ["graduate_forwards", "whittaker_henderson"],
    "core.interest.fitting.smith_wilson": ["SmithWilson"],
    "core.interest.fitting.yields": ["yield_to_maturity"],
    "errors": ["InputError", "RunFlagged"],
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names}
__all__ = list(_HOMES)
__version__ = "0.2.0"  # as in pyproject.toml. Looking it up would slow every start


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'vitalicia' has no attribute '{name}'")
    return getattr(import_module(f"vitalicia.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
