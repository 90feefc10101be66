"""Reads record files until all their problems are known.

A question is noted, its likeliest answer is assumed, and the files are read again. So one run shows every problem,
and a file without any is read once.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date

import polars as pl

from vitalicia.errors import InputError, Question
from vitalicia.reading.records.attempt import Attempt, Workplace, attempt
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
from vitalicia.reading.tabular.layout import Layout
from vitalicia.reading.values.conventions import Conventions
from vitalicia.reading.values.fields import Field
from vitalicia.saying.choices import Keys, Setting, merged
from vitalicia.settings.portfolio import RecordSettings

_STAND_IN_AGE = 60


class Inquiry:
    def __init__(
        self,
        lay_out: Callable[[HeaderSearch], list[Layout]],
        kind: RecordKind,
        settings: RecordSettings,
        place: Workplace,
    ) -> None:
        self._lay_out, self._kind, self._settings, self._place = lay_out, kind, settings, place
        self.problems: list[InputError] = []
        self.inferred: Keys = {}  # what the files make plain
        self._assumed: Keys = {}  # answers to the problems, so as to go on

    def read(self) -> Attempt | None:
        """None if a problem leaves nothing to go on."""
        while True:
            try:
                read = self._with_plain_columns(self._attempt())
                if (evident := next(with_evident_answers(read), None)) is None:
                    return read
                if not self._go_on(evident, evident.choices[0].keys):
                    return read
            except PlainUnit as plain:
                self.inferred = merged(self.inferred, plain.choices[0].keys)
            except Question as question:
                if not self._go_on(question, question.choices[0].keys if question.choices else {}):
                    return None
            except _Absent as absent:
                if not self._go_on(absent.question, absent.meanwhile):
                    return None
            except InputError as error:
                # A key that was only assumed, and that one of several files cannot take, is no fault of the user's.
                if not any(f"`{key}`" in str(error) for key in self._assumed):
                    self.problems.append(error)
                return None

    def _go_on(self, question: Question, answer: Keys) -> bool:
        if str(question) in map(str, self.problems):
            return False
        self.problems.append(question)
        self._assumed = merged(self._assumed, answer)
        return bool(answer)

    def _attempt(self, more: Keys | None = None) -> Attempt:
        settings = self._settings.with_keys(merged(self.inferred, self._assumed, more or {}))
        kind = with_id_parts(self._kind.under(settings), settings.columns)
        watches = _Watching(kind, Conventions.assumed(settings, kind.today), self._place.surveys)
        layouts = self._lay_out(HeaderSearch(kind.fields, settings, settings.keep, settings.defaults, True, watches))
        for layout in layouts:
            for question in (
                *about_units(layout.columns, kind, settings),
                *about_origins(layout.columns, kind, settings),
            ):
                raise question
        absent = [
            (at, field) for at, each in enumerate(layouts) for field in absent_required(each.columns, kind, settings)
        ]
        if not absent:
            return attempt(layouts, kind, settings, self._place)
        # The other columns' cells may show where it is.
        stand_ins = {field.name: _stand_in(field, kind.today) for _, field in absent}
        files = attempt(layouts, kind, settings.with_keys({"defaults": stand_ins}), self._place).files
        at, field = absent[0]
        question = about_absence(files[at], field, kind, settings)
        raise _Absent(
            question,
            question.choices[0].keys if question.choices else {"defaults": {field.name: stand_ins[field.name]}},
        )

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
                trial = self._attempt({"columns": plain})
            except (InputError, _Absent):
                break
            if not (new := [str(cause) for cause in trial.bad.by_cause - first.bad.by_cause]):
                self.inferred = merged(self.inferred, {"columns": plain})
                return trial
            blameless = dict(_not_named(plain, new, first.kind))
            plain = blameless if blameless != plain else {}
        return self._attempt()  # the trials wrote over its parts


def _not_named(plain: dict[str, str], causes: list[str], kind: RecordKind) -> Iterator[tuple[str, str]]:
    words = set(re.findall(r"\w+", " ".join(causes)))
    for name, header in plain.items():
        if words.isdisjoint({name, kind.named(name).instead_of, *kind.named(name).qualifies}):
            yield name, header


class _Absent(Exception):
    def __init__(self, question: Question, meanwhile: Keys) -> None:
        self.question, self.meanwhile = question, meanwhile


class _Watching:
    def __init__(self, kind: RecordKind, conventions: Conventions, surveys: bool) -> None:
        self._kind, self._conventions, self._surveys = kind, conventions, surveys

    def __call__(self, header: str, cells: pl.Series) -> bool:
        kind = self._kind
        lookalikes = [replace(each, needs=()) for each in kind.lookalikes]
        return bool(
            self._surveys
            or by_its_header(header, lookalikes, kind.fields, ())
            or signs(cells, kind.fields, self._conventions)
        )


def _stand_in(field: Field, today: date) -> Setting:
    return date(today.year - _STAND_IN_AGE, 1, 1) if field.kind == "birth_date" else "F" if field.kind == "sex" else 0
