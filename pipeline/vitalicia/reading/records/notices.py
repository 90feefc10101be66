"""The warnings about record files that were read, less those that the run file has settled."""

from collections.abc import Iterator, Sequence
from typing import cast

from vitalicia.reading.records.attempt import Attempt, ReadFile
from vitalicia.reading.records.questions import about_rows, about_unread, remedies_for
from vitalicia.reading.tabular.rows import ignored_notices, row_notices
from vitalicia.reading.tabular.selection import rows_left_out
from vitalicia.reading.values.conventions import convention_notices
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common
from vitalicia.saying.messages import records as said
from vitalicia.saying.wording import Message
from vitalicia.settings.portfolio import RecordSettings


def notices_about(file: ReadFile, read: Attempt) -> Iterator[Message]:
    layout, kind, settings = file.layout, read.kind, read.settings
    name, headers = layout.name, layout.columns.by_field
    unread = dict(about_unread(file, kind, settings))
    yield from (each for each in unread.values() if isinstance(each, Doubt))
    yield from about_rows(file, (result.doubts for result in file.results))
    yield from remedies_for(file)
    if not file.rows and not rows_left_out(file.evidence):
        yield said.NO_ROWS(place=name)
    for doubt in (*kind.notices(headers, settings), *kind.title_notices(headers, layout.titles)):
        yield _of_the_file(
            Doubt(common.IN_FILE(place=name, problem=doubt.problem), doubt.at_stake, doubt.choices), file
        )
    for notice in (
        *row_notices(name, layout.columns, file.evidence, file.rows),
        *convention_notices(name, file.evidence, settings, kind.money_unit is not None),
        *layout.warnings,
    ):
        yield _of_the_file(notice, file)
    yield from _about_a_kept_reason(file)
    # A dormant column is not named, since to list it in `ignore` would silence it on the day that it is filled.
    watched = {*unread, *(layout.columns.headers[index] for index in file.dormant)}
    yield from ignored_notices(name, (each for each in layout.columns.unexplained if each not in watched))


def is_settled(notice: Message, settings: RecordSettings) -> bool:
    choices = notice.choices if isinstance(notice, Doubt) else ()
    return any(settings.has_made(each) for each in choices if each.keys.keys() <= RecordSettings.model_fields.keys())


def unsettled(notices: Sequence[Message], settings: RecordSettings) -> list[Message]:
    """Of all that were raised under one table of the run file, with a word on each name that confirms none."""
    choices = (choice for each in notices if isinstance(each, Doubt) for choice in each.choices)
    known = {name for choice in choices for name in cast(list[str], choice.keys.get("confirmed", []))}
    idle = [said.IDLE_CONFIRMED(name=name) for name in settings.confirmed if name not in known]
    return [*(each for each in notices if not is_settled(each, settings)), *idle]


def _about_a_kept_reason(file: ReadFile) -> Iterator[Doubt]:
    """A run file may keep that column, or choose rows by it, from a time when it changed no value."""
    columns = file.layout.columns
    others = [index for name, index in columns.fields.items() if name != "exit_reason"]
    if columns.fields.get("exit_reason") in (
        *columns.kept.values(),
        *(each.index for each in columns.selection),
        *others,
    ):
        header = columns.name_of(columns.fields["exit_reason"])
        choice = Choice(common.IF_RIGHT(), {"columns": {"exit_reason": header}})
        yield Doubt(said.REASON_READ(place=file.layout.name, header=header), 0.0, [choice])


def _of_the_file(notice: Message, file: ReadFile) -> Message:
    """With the file's whole amount at stake, where no part of it is named."""
    if not isinstance(notice, Doubt) or notice.at_stake is not None:
        return notice
    return Doubt(notice.problem, file.amount, notice.choices)
