"""The questions that record files raise.

A question is noted, its likeliest answer is assumed, and the files are read again. So one run shows every problem,
and a file without any is read once.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

import polars as pl

from vitalicia.errors import InputError, Question
from vitalicia.reading.opening.files import OpenedFile
from vitalicia.reading.records.attempt import Attempt, Workplace, read_files
from vitalicia.reading.records.ids import with_id_parts
from vitalicia.reading.records.kind import RecordKind
from vitalicia.reading.records.lookalikes import by_its_header, signs
from vitalicia.reading.records.questions import (
    PlainUnit,
    about_absence,
    about_origins,
    about_units,
    absent_required,
    plain_readings,
    with_evident_answers,
)
from vitalicia.reading.tabular.headers import HeaderSearch
from vitalicia.reading.tabular.layout import Layout, lay_out
from vitalicia.reading.values.conventions import Conventions
from vitalicia.reading.values.fields import Field
from vitalicia.saying.choices import Keys, Setting, merged
from vitalicia.settings.portfolio import RecordSettings

_STAND_IN_AGE = 60


class Inquiry:
    def __init__(
        self, sources: Sequence[OpenedFile | pl.DataFrame], kind: RecordKind, settings: RecordSettings, place: Workplace
    ) -> None:
        self._sources, self._kind, self._settings, self._place = sources, kind, settings, place
        self.is_open = True  # the files must be read once more
        self.problems: list[InputError] = []
        self.inferred: Keys = {}  # what the files make plain
        self._assumed: Keys = {}  # answers to the problems, so as to go on

    def review(self, read: Attempt) -> Attempt:
        """Closes the inquiry, unless that reading suggests an answer that is worth trying."""
        read = self._with_plain_columns(read)
        self.is_open, answered = False, set[str]()
        evident = list(with_evident_answers(read))
        # What is sure goes first, since it may do away with the other questions.
        for each in [each for each in evident if each.choices[0].is_sure] or evident:
            if answered.isdisjoint(each.choices[0].mapped):
                answered.update(each.choices[0].mapped)
                self.is_open |= self._go_on(each, each.choices[0].keys)
        return read

    def note(self, problem: InputError) -> None:
        """Of a reading that failed. Closes the inquiry if that leaves nothing to go on."""
        if isinstance(problem, PlainUnit):
            self.inferred = merged(self.inferred, problem.choices[0].keys)
        elif isinstance(problem, Question):
            self.is_open = self._go_on(problem, problem.choices[0].keys if problem.choices else {})
        elif isinstance(problem, _AbsentColumn):
            self.is_open = self._go_on(problem.question, problem.meanwhile)
        else:
            self.is_open = False
            # A key that was only assumed, and that one of several files cannot take, is no fault of the user's.
            if not any(f"`{key}`" in str(problem) for key in self._assumed):
                self.problems.append(problem)

    def _go_on(self, question: Question, answer: Keys) -> bool:
        if str(question) in map(str, self.problems):
            return False
        self.problems.append(question)
        self._assumed = merged(self._assumed, answer)
        return bool(answer)

    def lay_out(self, more: Keys | None = None) -> tuple[list[Layout], RecordKind, RecordSettings]:
        """What to read, under the answers so far. Raises the first question about the headers."""
        settings, place = self._settings.with_keys(merged(self.inferred, self._assumed, more or {})), self._place
        kind = with_id_parts(self._kind.under(settings), settings.columns)
        watches = partial(_may_matter, kind, Conventions.assumed(settings, kind.today), place.surveys)
        wanted = HeaderSearch(kind.fields, settings, settings.keep, asks_later=True, watches=watches, tests=kind.tests)
        layouts = [lay_out(source, wanted, place.scratch) for source in self._sources]
        for columns in (layout.columns for layout in layouts):
            for question in (*about_units(columns, kind, settings), *about_origins(columns, kind, settings)):
                raise question
        absent = [
            (at, field) for at, each in enumerate(layouts) for field in absent_required(each.columns, kind, settings)
        ]
        if not absent:
            return layouts, kind, settings
        # The other columns' cells may show where it is.
        stand_ins = {field.name: _stand_in(field, kind.today) for _, field in absent}
        files = read_files(layouts, kind, settings.with_keys({"defaults": stand_ins}), place).files
        at, field = absent[0]
        question, stand_in = about_absence(files[at], field, kind), {field.name: stand_ins[field.name]}
        raise _AbsentColumn(question, question.choices[0].keys if question.choices else {"defaults": stand_in})

    def _with_plain_columns(self, first: Attempt) -> Attempt:
        """A column whose meaning is plain is read, unless that would stop a run that goes through without it."""
        readings = [plain_readings(file, first.kind) for file in first.files]
        plain = {
            name: header for name, header in readings[0].items() if all(each.get(name) == header for each in readings)
        }
        if not plain:
            return first
        while plain:
            try:
                trial = read_files(*self.lay_out({"columns": plain}), self._place)
            except InputError:
                break
            if not (new := [str(cause) for cause in trial.bad.by_cause - first.bad.by_cause]):
                self.inferred = merged(self.inferred, {"columns": plain})
                return trial
            blameless = dict(_not_named(plain, new, first.kind))
            plain = blameless if blameless != plain else {}
        return read_files(*self.lay_out(), self._place)  # the trials wrote over its parts


def _not_named(plain: dict[str, str], causes: list[str], kind: RecordKind) -> Iterator[tuple[str, str]]:
    words = set(re.findall(r"\w+", " ".join(causes)))
    for name, header in plain.items():
        if words.isdisjoint({name, kind.named(name).instead_of, *kind.named(name).qualifies}):
            yield name, header


class _AbsentColumn(InputError):
    def __init__(self, question: Question, meanwhile: Keys) -> None:
        super().__init__(str(question))
        self.question, self.meanwhile = question, meanwhile


def _may_matter(kind: RecordKind, conventions: Conventions, surveys: bool, header: str, cells: pl.Series) -> bool:
    lookalikes = [replace(each, needs=()) for each in kind.lookalikes]
    return bool(surveys or by_its_header(header, lookalikes, kind.fields, ()) or signs(cells, kind.fields, conventions))


def _stand_in(field: Field, today: date) -> Setting:
    return date(today.year - _STAND_IN_AGE, 1, 1) if field.kind == "birth_date" else "F" if field.kind == "sex" else 0
