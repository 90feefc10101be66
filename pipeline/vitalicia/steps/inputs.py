"""What a run starts from, and what reading it found."""

from dataclasses import field
from functools import cached_property
from pathlib import Path

import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.basis.mortality import MortalityTable
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.interest.curve import Curve
from vitalicia.frozen import frozen
from vitalicia.saying.doubts import ranked
from vitalicia.saying.wording import Description, Message
from vitalicia.settings.run import RunSettings
from vitalicia.storing.store import Store


@frozen
class Objects:
    """Inputs that a Python program gives in place of files."""

    policies: pl.DataFrame | None = None
    curve: Curve | None = None
    table: MortalityTable | None = None
    assets: pl.DataFrame | None = None


@frozen
class InputFile:
    role: str  # the run file's key
    path: Path
    sha256: str
    stamp: tuple[int, int]  # size and time of last change, before it was hashed


@frozen
class Source:
    """Where a file that lasts only for the run came from."""

    address: str  # without its password
    query: str | None = None


@frozen
class Findings:
    """What reading some inputs showed. It goes to Prefect and to webhooks, so it holds no personal data."""

    understood: Description = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)
    valued: int = 0
    rejected: int = 0

    def __add__(self, other: "Findings") -> "Findings":
        return Findings(
            {**self.understood, **other.understood},
            ranked(self.warnings + other.warnings),
            self.valued + other.valued,
            self.rejected + other.rejected,
        )


@frozen
class Inputs:
    settings: RunSettings
    objects: Objects
    run_id: str
    basis: Basis
    basic_curve: Curve  # without volatility adjustment
    scenarios: list[Scenario]  # the standard ones and the run file's
    files: list[InputFile]
    findings: Findings  # of the tables and the curve
    sources: dict[Path, Source] = field(default_factory=dict)

    @property
    def store(self) -> Store:
        return Store(self.settings.store)


@frozen
class Assumptions:
    """Complete once every input is read: a plan may bring tables of its own, and Solvency II adds scenarios.

    Only the adverse paths of [longevity] come later, since they depend on the book.
    """

    basis: Basis
    basic_curve: Curve
    scenarios: list[Scenario]  # `base` comes first

    def with_scenarios(self, more: list[Scenario]) -> "Assumptions":
        return Assumptions(self.basis, self.basic_curve, self.scenarios + more)

    @cached_property
    def curves(self) -> dict[str, Curve]:
        """The one that each scenario's liabilities are discounted on."""
        return {scenario.name: self.basis.curve_under(scenario) for scenario in self.scenarios}

    @property
    def names(self) -> list[str]:
        return [scenario.name for scenario in self.scenarios]
