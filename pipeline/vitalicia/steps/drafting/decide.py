"""Settles what an extract leaves only one way to read, and gathers what it leaves open."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from vitalicia.core.contracts.policies import ON_REQUEST, Wanted
from vitalicia.errors import InputError, Question
from vitalicia.reading.assets.bonds import read_bonds
from vitalicia.reading.records.notices import is_settled
from vitalicia.reading.records.profiles import is_grouping, may_be_a_term
from vitalicia.reading.records.survey import ColumnSummary, Survey
from vitalicia.saying.choices import Choice, Keys, merged
from vitalicia.saying.doubts import Doubt
from vitalicia.settings.run import RunSettings
from vitalicia.steps.valuation import check
from vitalicia.steps.workspace import Host
from vitalicia.storing.tables import TABLES
from vitalicia.work.parallel import Progress


@dataclass
class Draft:
    """Of the table [portfolio] or [assets]."""

    survey: Survey  # under the decisions
    decisions: list[Choice] = field(default_factory=list)  # each with its reason as `when`
    on_request: "Draft | None" = None  # what [accounting] and [lapse] would add, where the file has columns for them

    @property
    def keys(self) -> Keys:
        return merged(*(decision.keys for decision in self.decisions))

    @cached_property
    def columns(self) -> list[list[ColumnSummary]]:
        """For each file."""
        return list(self.survey.columns.values())

    def column_of(self, name: str) -> ColumnSummary | None:
        return next((each for file in self.columns for each in file if each.field and each.field.name == name), None)

    def groupings(self) -> list[str]:
        """Those that every file has, under a name that the results do not use."""
        if not self.columns:
            return []
        read = self.survey.read
        own = (*read.kind.reserved, *(each.name for each in read.kind.fields)) if read else TABLES["holdings"]
        taken = {name.casefold() for name in own}
        found = [
            [
                column.header
                for column in columns
                if column.use == "ignored" and not column.remarks and column.name == column.header
                if is_grouping(column.header, column.profile) and column.header.casefold() not in taken
            ]
            for columns in self.columns
        ]
        return [header for header in found[0] if all(header in others for others in found)]

    def unread(self) -> tuple[list[str], list[str]]:
        """The columns about which no file has a doubt: those to ignore, and figures that only the user can judge."""
        columns, kept = [column for each in self.columns for column in each], self.groupings()
        wanted = {column.name for column in columns if column.use != "ignored" or column.remarks}
        names = list(dict.fromkeys(each.name for each in columns if each.name not in (*wanted, *kept)))
        figures = {each.name for each in columns if may_be_a_term(each.header, each.profile)}
        return [name for name in names if name not in figures], [name for name in names if name in figures]


class _WantingAll(RunSettings):
    @property
    def wanted_columns(self) -> Wanted:
        return Wanted().also(*ON_REQUEST, needed=("technical_rate",))


def draft_for(settings: RunSettings, progress: Progress) -> Draft:
    draft = _decided(settings, progress)
    read = draft.survey.read
    if read and any(match.lookalike.awaits for file in read.files for match in file.matches.values()):
        # With the first answer to each open question, so that none is asked twice.
        answered = _WantingAll.model_construct(**dict(settings)).model_copy(update={"portfolio": read.settings})
        draft.on_request = _decided(answered, progress)
    return draft


def _decided(settings: RunSettings, progress: Progress) -> Draft:
    """Each decision may bring another question to light, so the files are read until none is added."""
    draft = Draft(_survey(settings, {}, progress))
    tried: list[Keys] = []
    while fresh := [each for each in _sure(draft.survey, settings) if each.keys not in tried]:
        tried += [each.keys for each in fresh]
        trial = _survey(settings, merged(draft.keys, *(each.keys for each in fresh)), progress)
        # A column that only looked like the id may repeat a value far apart in the file.
        if _has_new_repeats(trial, draft.survey):
            fresh = [each for each in fresh if "policy_id" not in each.mapped]
            trial = _survey(settings, merged(draft.keys, *(each.keys for each in fresh)), progress)
        draft = Draft(trial, draft.decisions + fresh)
    return draft


def holdings_draft(settings: RunSettings) -> Draft:
    """No decision about holdings hides another question, so two readings are enough."""

    def survey(keys: Keys) -> Survey:
        assert settings.assets is not None and settings.assets.path is not None
        surveys, options = list[Survey](), settings.assets.with_keys(keys)
        with suppress(InputError):  # the survey has it
            read_bonds(settings.assets.path, settings.valuation_date, options, held=True, surveyor=surveys.append)
        return surveys[0]

    decisions = list(_sure(survey({}), settings))
    return Draft(survey(merged(*(each.keys for each in decisions))), decisions)


def _survey(settings: RunSettings, keys: Keys, progress: Progress) -> Survey:
    assert settings.portfolio is not None
    surveys: dict[str, Survey] = {}
    try:
        check(
            settings.model_copy(update={"portfolio": settings.portfolio.with_keys(keys)}),
            Host(progress=progress, surveys=surveys),
        )
    except InputError:
        survey = surveys.get("portfolio")
        if survey is None or (survey.read is None and not any(isinstance(each, Question) for each in survey.problems)):
            raise  # there is nothing to write about
    return surveys["portfolio"]


def _sure(survey: Survey, settings: RunSettings) -> Iterator[Choice]:
    assert settings.portfolio is not None
    # Written down, they would pass for the user's answer to a doubt. Left out, they are inferred again in each run.
    as_written = settings.portfolio.with_keys(survey.inferred)
    if survey.inferred and not any(is_settled(each, as_written) for each in survey.warnings):
        yield Choice("These headers are not the usual ones, but their meaning is plain.", survey.inferred)
    for each in (*survey.problems, *survey.warnings):
        if isinstance(each, Question | Doubt):
            yield from (Choice(str(each.problem), choice.keys) for choice in each.choices[:1] if _settles(choice))


def _settles(choice: Choice) -> bool:
    """What to ignore is decided last, once the groupings are known."""
    return choice.is_sure and "ignore" not in choice.keys


def _has_new_repeats(trial: Survey, before: Survey) -> bool:
    return bool(before.read and not before.read.has_ids and trial.read and trial.read.has_repeated_ids)
