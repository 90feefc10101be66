"""Reads a batch: sets apart the rows that are not data, and gives the others their types."""

from collections.abc import Iterable, Iterator, Sequence

import polars as pl

from vitalicia.core.checks.rules import Rule, breaches
from vitalicia.frozen import frozen
from vitalicia.reading.opening.batches import RowBatch
from vitalicia.reading.tabular.headers import Columns, is_named
from vitalicia.reading.tabular.layout import Layout
from vitalicia.reading.tabular.other_rows import set_apart
from vitalicia.reading.tabular.selection import is_wanted, meeting, selection_notices
from vitalicia.reading.values.cells import NO_PROBLEMS, parse_column, problem_rows, recoded, trimmed
from vitalicia.reading.values.conventions import Conventions
from vitalicia.reading.values.evidence import Evidence
from vitalicia.reading.values.fields import Field, code_key
from vitalicia.saying.choices import Choice, confirming
from vitalicia.saying.codes import decoded
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import reasons
from vitalicia.saying.messages import records as said
from vitalicia.saying.wording import Message, Words
from vitalicia.settings.files import FileOptions

BAD_ROWS = {"line": pl.Int64, "column": pl.String, "value": pl.String, "reason": pl.String}
_NOTICES = {
    "notes": said.CLOSING_NOTES,
    "stray cells": said.STRAY_CELLS,
    "commented out": said.COMMENTED_OUT,
    "marked": said.MARKED,
    "inner quotes": said.INNER_QUOTES,
}
_LONGEST_VALUE = 200


@frozen
class Rows:
    cells: pl.DataFrame  # of the data rows
    values: pl.DataFrame  # `line` and the fields
    problems: pl.DataFrame  # by position in those frames
    totals: pl.DataFrame  # the cells of total rows
    columns: Columns
    evidence: Evidence
    left_out: pl.DataFrame  # the cells of the rows that `where` does not want

    def written(self, name: str) -> pl.Series:
        """A field's cells, as the file has them."""
        return self.cells[str(self.columns.fields[name])]

    def breaking(self, frame: pl.DataFrame, rules: Iterable[Rule]) -> pl.DataFrame:
        """The problems, and the rules broken by rows whose cells could all be read."""
        broken = [problem_rows(rows, rule.column, rule.reason) for rule, rows in breaches(frame, rules)]
        if not broken:
            return self.problems
        return pl.concat([self.problems, pl.concat(broken).join(self.problems, "row", "anti", maintain_order="left")])

    def faults(self, problems: pl.DataFrame, stand_ins: dict[str, str] | None = None) -> pl.DataFrame:
        """The first problem of each cell, with its line and its value as written, in the order of the rows."""
        if problems.is_empty():
            return pl.DataFrame(schema={"row": pl.UInt32, **BAD_ROWS})
        problems = problems.with_columns(pl.col("column").replace(stand_ins or {}))
        bad = problems.unique(["row", "column"], keep="first", maintain_order=True).sort("row", maintain_order=True)
        cells = self.cells[bad["row"]]
        value = pl.lit(None, pl.String)
        for name, index in self.columns.fields.items():
            value = pl.when(pl.col("column") == name).then(trimmed(cells[str(index)])).otherwise(value)
        return bad.select(
            "row", line=cells["line"], column="column", value=value.str.slice(0, _LONGEST_VALUE), reason="reason"
        )


def by_row(faults: pl.DataFrame) -> tuple[pl.DataFrame, list[Message]]:
    """One for each bad row, and the messages behind their reasons, which are now in English.

    A row's first fault gives the column and value, and the reason tells the others too.
    """
    # Rows are many and reasons few, so each set of faults is worded once.
    fault = pl.format("{} {}", pl.col("column").fill_null(""), pl.col("reason").cast(pl.Categorical).to_physical())
    faults = faults.with_columns(kind=fault.str.join(";").over("row"))
    examples = faults.filter(pl.col("row") == pl.col("row").first().over("kind"))
    by_kind = examples.group_by("kind", maintain_order=True).agg("column", "reason")
    worded = {kind: _one_reason(columns, list(map(decoded, each))) for kind, columns, each in by_kind.rows()}
    english = pl.col("kind").replace_strict({kind: str(each) for kind, each in worded.items()})
    rows = faults.filter(pl.col("row").is_first_distinct())
    return rows.with_columns(reason=english).drop("kind"), list(worded.values())


def _one_reason(columns: list[str], why: list[Message]) -> Message:
    if len(why) == 1:
        return why[0]
    others = reasons.OF_COLUMN(column=columns[-1], reason=why[-1])
    for column, reason in zip(columns[-2:0:-1], why[-2:0:-1], strict=True):
        others = reasons.AND_MORE(column=column, reason=reason, others=others)
    return reasons.ALSO(reason=why[0], others=others)


def read_rows(batch: RowBatch, columns: Columns, fields: Sequence[Field], conventions: Conventions) -> Rows:
    evidence = Evidence()
    present = [field for field in fields if field.name in columns.fields]
    cells, totals = set_apart(batch.read(), columns, present, batch.is_last, evidence)
    left_out = cells.clear()
    if columns.selection:
        wanted = is_wanted(cells, columns.selection, evidence)
        cells, left_out = cells.filter(wanted), cells.filter(~wanted)
        # The H of a row that is left out still shows that M is a woman.
        for field in (each for each in present if each.kind == "sex" and not each.codes):
            index = columns.fields[field.name]
            parse_column(left_out, str(index), columns.headers[index], field, conventions, evidence)
    if "inner_quote" in cells.columns:
        evidence.counts["rows", "inner quotes"] += int(cells["inner_quote"].sum())

    sound, problems = cells, [NO_PROBLEMS]
    if "flaw" in cells.columns and (flawed := cells["flaw"].is_not_null()).any():
        # Their cells may be under the wrong headers, so they are no evidence of anything.
        sound = cells.with_columns(pl.when(~flawed).then(pl.exclude("line")).name.keep())
        problems.append(problem_rows(flawed.arg_true(), None, cells["flaw"].drop_nulls()))
    values = [cells["line"], *meeting(cells, columns.tests, evidence)]
    for field in present:
        column, header = str(columns.fields[field.name]), columns.header_of(field.name)
        meant = recoded(sound, column, field.codes) if field.codes else sound
        evidence.counts["codes", field.name] += meant is not sound
        lenient = field.unreadable == "empty"
        typed, unread = parse_column(meant, column, header, field, conventions, Evidence() if lenient else evidence)
        if lenient:
            evidence.counts["unreadable", header] += unread.height
            unread = unread.clear()
        values.append(typed)
        problems.append(unread if sound is cells else unread.filter(~flawed.gather(unread["row"])))
    return Rows(cells, pl.DataFrame(values), pl.concat(problems), totals, columns, evidence, left_out)


def row_notices(name: Words, columns: Columns, evidence: Evidence, rows: int) -> list[Message]:
    counts = evidence.on("rows")
    if counts["marked"] == rows:  # then that is how its ids are written
        del counts["marked"]
    return selection_notices(name, columns.selection, evidence, rows) + [
        Doubt(notice(place=name, count=counts[topic]), 0.0, [confirming(topic.replace(" ", "_"))])
        for topic, notice in _NOTICES.items()
        if counts[topic]
    ]


def ignored_notices(name: Words, headers: Iterable[str]) -> list[Message]:
    if not (listed := list(dict.fromkeys(filter(None, headers)))):
        return []
    choice = Choice(said.IF_ALL_IRRELEVANT(), {"ignore": listed}, is_sure=True)
    return [Doubt(said.IGNORED(place=name, columns=listed), 0.0, [choice])]


def idle_options(name: Words, files: Sequence[Layout], evidence: Evidence, options: FileOptions) -> Iterator[Message]:
    """About the settings that match nothing in any of the files. They are no doubts, since they change no figure."""
    columns = [file.columns for file in files]
    unread = [
        (each.headers, at) for each in columns for at in range(len(each.headers)) if at not in each.fields.values()
    ]
    for header in options.ignore:
        if not any(is_named(headers, at, header) for headers, at in unread):
            yield said.IDLE_IGNORE(place=name, header=header)
    if options.sex_codes and evidence.on("sex").keys().isdisjoint(map(code_key, options.sex_codes)):
        yield said.IDLE_CODES(place=name, key="sex_codes")
    family = (options.encoding or "")[: len("utf-8")]  # utf-8-sig and utf-16-le agree with their marks
    if not any(str(file.description.get("encoding")).startswith(family) for file in files):
        yield said.IDLE_ENCODING(place=name)
