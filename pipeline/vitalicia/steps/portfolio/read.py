"""Reads and checks the policies."""

from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

import polars as pl

from vitalicia.core.basis.accounting import required_tables
from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.contracts.policies import Wanted
from vitalicia.frozen import frozen
from vitalicia.reading.policies.kind import PolicyRecords, policy_files
from vitalicia.reading.policies.lapses import LapseChecks
from vitalicia.reading.policies.segments import Segmenting
from vitalicia.reading.records.notices import unsettled
from vitalicia.reading.records.read import read_records
from vitalicia.saying.wording import Description
from vitalicia.settings.portfolio import PortfolioSettings
from vitalicia.steps.inputs import Findings
from vitalicia.steps.old_extract import about_an_old_extract
from vitalicia.steps.portfolio.census import pay_spouses_once, take_census
from vitalicia.steps.portfolio.segments import count_segments
from vitalicia.steps.workspace import Workspace


@frozen
class PortfolioReading:
    parts: list[Path]  # the good rows
    findings: Findings
    wanted: Wanted
    segmenting: Segmenting | None = None


def read_portfolio(
    settings: PortfolioSettings,
    frame: pl.DataFrame | None,
    wanted: Wanted,
    basis: Basis,
    work: Workspace,
    segmenting: Segmenting | None = None,
    lapses: LapseChecks | None = None,
) -> PortfolioReading:
    """A `frame` is read in place of the files."""
    kind = PolicyRecords.of(settings, basis.valuation_date, basis.mortality, wanted).in_segments(segmenting)
    if required_tables(basis):
        kind = replace(kind, requiring=basis)
    reading = read_records(
        policy_files(settings) if frame is None else frame,
        replace(kind, lapses=lapses) if lapses else kind,
        settings,
        work.scratch,
        mapper=work.host.mapper,
        progress=partial(work.host.progress, "Reading policies"),
        surveyor=work.host.surveyor("portfolio"),
    )
    work.run.write("rejects", reading.rejects, part=0)
    work.run.note(reading.reasons)
    understood: Description = {**reading.description, "has_ids": reading.has_ids}
    valued, rejected, warnings = reading.valued, reading.rows_read - reading.valued, list(reading.warnings)
    warnings += pay_spouses_once(reading.parts, settings.confirmed)
    if counted := take_census(reading.parts, rejected, basis, work):
        census, valued = counted[0], counted[0].valued
        understood |= {"valued": valued, "census": {"rows_read": census.rows_read, **asdict(census)}}
        warnings += counted[1]
    warnings += about_an_old_extract("portfolio", reading.parts, settings.as_of, basis.valuation_date)
    found: Description = {"portfolio": understood}
    if basis.segments:
        found["segments"], empty = count_segments(reading.parts, list(basis.segments))
        warnings += empty
    warnings = unsettled([*warnings, *reading.settled], settings)
    return PortfolioReading(reading.parts, Findings(found, warnings, valued, rejected), wanted, segmenting)
