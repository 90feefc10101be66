"""Reads files of people, and gathers their problems, warnings and description."""

import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from vitalicia.errors import InputError, Question
from vitalicia.frozen import frozen
from vitalicia.reading.opening.files import copy_notices
from vitalicia.reading.records.attempt import Attempt, Progress, ReadFile, Workplace, read_files
from vitalicia.reading.records.batch import BatchResult
from vitalicia.reading.records.inquiry import Inquiry
from vitalicia.reading.records.kind import RecordKind, typed_defaults
from vitalicia.reading.records.notices import is_settled, notices_about
from vitalicia.reading.records.questions import about_unread
from vitalicia.reading.records.survey import Survey
from vitalicia.reading.records.totals import TotalledRows, check_totals, totalled_column
from vitalicia.reading.tabular.layout import open_all
from vitalicia.reading.tabular.rows import BAD_ROWS, idle_options, read_rows
from vitalicia.reading.tabular.selection import absent_values, nothing_wanted, rows_left_out
from vitalicia.reading.tabular.table import describe
from vitalicia.reading.values.evidence import Evidence
from vitalicia.saying.choices import confirming
from vitalicia.saying.doubts import Amounts, Doubt, ranked
from vitalicia.saying.messages import common, segments
from vitalicia.saying.messages import records as said
from vitalicia.saying.wording import Description, Message, Words, words
from vitalicia.settings.portfolio import RecordSettings
from vitalicia.work.parallel import Mapper, map_on_threads

REJECTS = {"file": pl.String, **BAD_ROWS, "id": pl.String}


@frozen
class Reading:
    """`rows_read` is `valued` plus the rows of `rejects`. Only `parts` and `rejects` hold personal data."""

    parts: list[Path]  # Arrow IPC files of the good rows, in order; kept columns are named "kept:" + name
    rejects: pl.DataFrame  # file, line, column, value, reason, id: one for each bad row
    reasons: list[Message]  # behind the English of `rejects`
    rows_read: int
    valued: int
    has_ids: bool
    description: Description
    warnings: list[Message]
    settled: list[Message]  # doubts, by which `unsettled` knows that a name in `confirmed` had an effect


def read_records(
    given: Sequence[Path] | pl.DataFrame,
    kind: RecordKind,
    settings: RecordSettings,
    workdir: Path,
    *,
    mapper: Mapper = map_on_threads,
    progress: Progress = lambda done, total: None,
    surveyor: Callable[[Survey], None] | None = None,
) -> Reading:
    """Writes the good rows to parts in `workdir`, or raises all the files' problems as one error.

    A `surveyor` is first told all that was found, whatever it is.
    """
    unwanted = {field.name for field in kind.unwanted}
    idle = [said.UNWANTED_DEFAULT(column=name) for name in settings.defaults if name in unwanted]
    settings = settings.without(unwanted)
    _check_kept_names(settings.keep, kind)
    typed_defaults(kind, settings.defaults)
    workdir.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=workdir, prefix="reading-", ignore_cleanup_errors=True) as folder:
        place = Workplace(workdir, Path(folder), mapper, progress, surveys=surveyor is not None)
        inquiry, read = Inquiry(open_all(given, settings, place.scratch), kind, settings, place), None
        while inquiry.is_open:
            try:
                read = inquiry.review(read_files(*inquiry.lay_out(), place))
            except InputError as problem:
                read = None
                inquiry.note(problem)
        problems, warnings, files = list(inquiry.problems), list[Message](), list[Description]()
        if read:
            problems += _problems(read, settings)
            for file in read.files:
                files.append(_described(file, read, problems, warnings))
                warnings += notices_about(file, read)
            warnings += [*_about_the_settings(read, settings), *(Doubt(each, 0.0) for each in idle)]
            if not read.has_ids and not isinstance(given, pl.DataFrame):
                warnings += copy_notices(given)
            if (bad := len(read.bad)) and not problems:
                warnings.append(said.SET_ASIDE(bad=bad, rows=read.rows))
        settled = [warning for warning in warnings if is_settled(warning, settings)]
        warnings = ranked(warning for warning in warnings if warning not in settled)
        if surveyor:
            surveyor(Survey(read, problems, warnings, inquiry.inferred))
        if problems or read is None:
            raise _together(problems, assumed=bool(inquiry.problems))
        rejects = [pl.read_ipc(path.read_bytes()).select(*REJECTS) for path in read.reject_files]
        return Reading(
            parts=[task.part for task, result in zip(read.tasks, read.results, strict=True) if result.valued],
            rejects=pl.concat([pl.DataFrame(schema=REJECTS), *rejects]),
            reasons=list(dict.fromkeys(each for result in read.results for each in result.reasons)),
            rows_read=read.rows,
            valued=read.rows - len(read.bad),
            has_ids=read.has_ids,
            description={"files": files, **_counts(read.results, kind)},
            warnings=warnings,
            settled=settled,
        )


def _check_kept_names(names: Sequence[str], kind: RecordKind) -> None:
    taken = {name.casefold(): f"the results' own column {name}" for name in kind.reserved}
    for name in names:
        if not name.strip() or name.casefold() in taken:
            clash = taken.get(name.casefold(), "no header")
            raise InputError(f"`keep` names '{name}', which clashes with {clash}. Remove it, or rename the column.")
        taken[name.casefold()] = f"the kept column '{name}'"


def _problems(read: Attempt, written: RecordSettings) -> Iterator[InputError]:
    for key, names in (("codes", written.codes), ("period", written.period), ("unit", written.unit)):
        for name in names:
            if all(name != read.kind.named(each).whole for file in read.files for each in file.layout.columns.fields):
                yield InputError(f"`{key}` has no effect on {name}, since no column holds it. Remove it.")
    for file in read.files:
        columns = file.layout.columns
        for question in read.kind.questions(columns.by_field, read.settings):
            yield Question(f"{columns.where}: {question.problem}", question.choices)
        yield from (each for _, each in about_unread(file, read.kind, read.settings) if isinstance(each, Question))
    yield from _about_bad_rows(read)


def _about_bad_rows(read: Attempt) -> Iterator[InputError]:
    settings, bad, rows = read.settings, read.bad, read.rows
    name = _name_of(read)
    for file in read.files if not rows else ():
        if rows_left_out(file.evidence):
            yield nothing_wanted(file.layout.name, file.layout.columns.selection, file.evidence)
            return
    if not rows:
        yield InputError(f"{name} has a header and no rows, so there are no {read.kind.plural} to value.")
    if not bad:
        return
    share = len(bad) / rows
    source = words("the database", "la base de datos")() if settings.query else words("the file", "el fichero")()
    if len(bad) == rows:
        remedy = words(
            "No row is left to value. Correct them in {source}.",
            "No queda ninguna fila que valorar. Corríjalas en {source}.",
        )(source=source)
    elif settings.on_bad_rows == "stop":
        keys = ['on_bad_rows = "set_aside"']
        keys += [f"tolerance = {math.ceil(100 * share) / 100:g}"] * (share > settings.tolerance)
        remedy = words(
            "Correct them in {source}. To go on without them, write {keys:and}.",
            "Corríjalas en {source}. Para seguir sin ellas, escriba {keys:and}.",
        )(source=source, keys=keys)
    elif share > settings.tolerance:
        remedy = words(
            "That is {share:.3g}%, over the tolerance of {most:g}%. Correct them, or raise `tolerance` in the run "
            "file.",
            "Son el {share:.3g} %, más que la tolerancia del {most:g} %. Corríjalas, o eleve `tolerance`.",
        )(share=100 * share, most=100 * settings.tolerance)
    else:
        return
    headline = words(
        "{name} has {n:,} bad {n:row|rows} among {rows:,}:",
        "{name} tiene {n:,} {n:fila errónea|filas erróneas} de {rows:,}:",
    )
    yield bad.error(headline(name=name, n=len(bad), rows=rows), remedy)


def _about_the_settings(read: Attempt, settings: RecordSettings) -> Iterator[Message]:
    """Those that match nothing in any of the files."""
    name, evidence = _name_of(read), Evidence.total(file.evidence for file in read.files)
    yield from absent_values(name, read.files[0].layout.columns.selection, evidence)
    for key, test in read.files[0].layout.columns.tests:
        for each in (each for each in test if len(each.values) > 1):  # with one, the segment is empty, and says so
            for value in (value for value in each.values if not evidence.counts[f"{key} {each.name}", value]):
                problem = segments.ABSENT_VALUE(key=key, value=value, column=each.name)
                yield Doubt(problem, 0.0, [confirming("segment_values")])
    yield from idle_options(name, [file.layout for file in read.files], evidence, settings)
    for column in settings.codes:
        if not evidence.counts["codes", column]:
            yield said.IDLE_CODES(place=name, key=f"codes.{column}")
    for column in settings.defaults:
        if not evidence.counts["defaults", column]:
            yield said.IDLE_DEFAULT(place=name, column=column)
    if settings.on_bad_rows == "stop" and settings.tolerance != RecordSettings().tolerance:
        yield said.IDLE_TOLERANCE(place=name)


def _name_of(read: Attempt) -> Words:
    return read.files[0].layout.name if len(read.files) == 1 else common.FILES(count=len(read.files))


def _together(problems: list[InputError], assumed: bool) -> InputError:
    if len(problems) == 1:
        return problems[0]
    headline = words("There are {n} problems.{note}\n{items:\n}", "Hay {n} problemas.{note}\n{items:\n}")
    note = words(
        " After each question, reading went on as if its first answer were right.",
        " Tras cada pregunta, la lectura siguió como si su primera respuesta fuera la correcta.",
    )

    def listed(texts: list[Words]) -> Message:
        items = [words("{n}. {text}", "{n}. {text}")(n=number, text=text) for number, text in enumerate(texts, 1)]
        return headline(n=len(texts), note=note() if assumed else "", items=items)

    return InputError(listed([each.message for each in problems]), str(listed([each.redacted for each in problems])))


def _described(file: ReadFile, read: Attempt, problems: list[InputError], warnings: list[Message]) -> Description:
    """Also checks its total rows, and adds what is amiss with them to those lists."""
    results, checked = file.results, 0
    description = describe(file.layout, file.conventions, file.evidence) | _counts(results, read.kind)
    columns = file.layout.columns

    def of_column(index: int) -> list[TotalledRows]:
        """By a second reading, so that a file without such a total pays nothing."""
        again = (read_rows(each.batch, columns, read.job.fields_of(columns), file.conventions) for each in file.tasks)
        return [part for rows in again for part in totalled_column(rows, index, file.conventions)]

    for name in results[0].sections if results else ():
        sections = [part for each in results for part in each.sections[name]]
        try:
            agreed, unchecked = check_totals(file.layout.name, columns.headers, sections, of_column)
        except InputError as error:
            problems.append(error)
        else:
            checked += agreed
            warnings += unchecked
    return description | ({"totals_checked": checked} if checked else {})


def _counts(results: list[BatchResult], kind: RecordKind) -> Description:
    amounts = Amounts.total(result.amount for result in results)
    apart = {"of_which_yearly": round(amounts.yearly, 2), "of_which_sums_insured": round(amounts.insured, 2)}
    return {
        "rows_read": sum(result.rows for result in results),
        "valued": sum(result.valued for result in results),
        "rejected": sum(len(result.bad) for result in results),
        f"total_{kind.total_fields[0]}": round(amounts.yearly + amounts.insured, 2),  # to tie to the file's own
        **(apart if amounts.are_mixed else {}),
    }
