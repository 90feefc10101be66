"""Reads a history: a policy file that is studied, and not valued."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date
from pathlib import Path

import polars as pl

from vitalicia.core.basis.assumptions import MortalityBasis
from vitalicia.core.checks.policies import history_rules
from vitalicia.core.checks.rules import Rule
from vitalicia.reading.policies import Policies, policy_files, policy_kind
from vitalicia.reading.policy_units import unit_rules
from vitalicia.reading.records.births import birth_rules
from vitalicia.reading.records.exits import unknown_reasons
from vitalicia.reading.records.parts import KEPT
from vitalicia.reading.records.people import Progress, Reading, read_records
from vitalicia.reading.records.record_kind import RowDoubt
from vitalicia.reading.records.survey import Survey
from vitalicia.reading.values.fields import Field
from vitalicia.saying.messages import experience as said
from vitalicia.saying.messages import records
from vitalicia.saying.wording import Message
from vitalicia.settings.portfolio import PortfolioSettings
from vitalicia.work.parallel import Mapper


def read_history(
    settings: PortfolioSettings,
    valuation_date: date,
    basis: MortalityBasis,
    workdir: Path,
    *,
    mapper: Mapper,
    frame: pl.DataFrame | None = None,
    keep_if_there: Sequence[str] = (),
    progress: Progress | None = None,
    surveyor: Callable[[Survey], None] | None = None,
) -> Reading:
    """As `read_policies`, but a life may be off the table today, and the terms of a contract need not be complete."""
    usual = policy_kind(settings, valuation_date, basis)
    keep_if_there = [name for name in keep_if_there if name not in settings.keep]
    optional = (Field(KEPT + name, "text", (name,), once_ignored=True, shares=True) for name in keep_if_there)
    as_history = _History(**{field.name: getattr(usual, field.name) for field in fields(usual)})
    kind = replace(as_history, fields=(*usual.fields, *optional))
    source = policy_files(settings) if frame is None else frame
    return read_records(source, kind, settings, workdir, mapper=mapper, progress=progress, surveyor=surveyor)


def about_history(reading: Reading) -> list[Message]:
    """Its warnings, settled or not. The usual one of bad rows speaks of the valuation."""
    warnings = [warning for warning in reading.warnings if warning.wording != records.SET_ASIDE]
    if bad := reading.rows_read - reading.valued:
        warnings.append(said.SET_ASIDE(bad=bad, rows=reading.rows_read))
    return warnings + reading.settled


@dataclass(frozen=True, kw_only=True)
class _History(Policies):
    def rules(self, frame: pl.DataFrame) -> Iterator[Rule]:
        for life in ("", "spouse_"):
            yield from birth_rules(frame, life)
        yield from unit_rules(frame)
        yield from history_rules(frame, self.basis, self.as_of)

    def doubts(self, frame: pl.DataFrame, headers: Mapping[str, str]) -> Iterator[RowDoubt]:
        return unknown_reasons(frame)
