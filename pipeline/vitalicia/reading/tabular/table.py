"""Small files with a header, read whole into declared fields."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from vitalicia.core.checks.rules import Rule
from vitalicia.errors import InputError, require_utf8
from vitalicia.frozen import frozen
from vitalicia.reading.opening import limits
from vitalicia.reading.tabular.bad_rows import BadRows
from vitalicia.reading.tabular.headers import Columns, HeaderSearch
from vitalicia.reading.tabular.layout import Layout, lay_out, open_all
from vitalicia.reading.tabular.rows import Rows, idle_options, ignored_notices, read_rows, row_notices
from vitalicia.reading.tabular.selection import absent_values, nothing_wanted, rows_left_out
from vitalicia.reading.values.cells import as_text
from vitalicia.reading.values.conventions import Conventions, convention_notices
from vitalicia.reading.values.evidence import Evidence
from vitalicia.reading.values.fields import Field
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.wording import Description, Message, Words
from vitalicia.settings.files import FileOptions


@frozen
class TypedTable:
    name: Words
    frame: pl.DataFrame  # `line`, and each field that the file has; null where a cell is empty or bad
    columns: Columns
    description: Description
    warnings: list[Message]
    titles: str  # the text above the header
    batches: list[Rows]
    conventions: Conventions

    def written(self, name: str) -> pl.Series:
        """A field's cells, as the file has them."""
        return pl.concat(as_text(rows.written(name)) for rows in self.batches)

    def refuse_bad_rows(self, rules: Iterable[Rule] = ()) -> None:
        """Raises an error that lists the rows with bad cells, and those that break a rule over `frame`."""
        if bad := BadRows.of(str(self.name), self.faults(list(rules))):
            raise bad.error(f"{self.name} has {len(bad):,} bad row(s):", "Correct them in the file.")

    def faults(self, rules: list[Rule], needed: Mapping[str, pl.Expr] | None = None) -> pl.DataFrame:
        """`needed` says, of some fields, in which rows a cell that cannot be read matters."""
        # A rule may compare rows, so it is judged on the whole frame.
        verdicts = self.frame.with_columns(rule.broken.alias(f"rule {number}") for number, rule in enumerate(rules))
        judged = [rule._replace(broken=pl.col(f"rule {number}")) for number, rule in enumerate(rules)]
        bad, offset = [], 0
        for rows in self.batches:
            frame, problems = verdicts.slice(offset, rows.values.height), rows.problems
            for name, matters in needed.items() if needed and problems.height else ():
                spared = frame.select(pl.arg_where(~matters)).to_series()
                problems = problems.filter(pl.col("column").ne_missing(name) | ~pl.col("row").is_in(spared.implode()))
            bad.append(rows.faults(replace(rows, problems=problems).breaking(frame, judged)))
            offset += rows.values.height
        return pl.concat(bad)


def read_table(
    source: Path | pl.DataFrame,
    fields: Sequence[Field],
    options: FileOptions | None = None,
    today: date | None = None,
    keep: Sequence[str] | None = None,
) -> TypedTable:
    """Two-digit years are read against `today`: give the valuation date. Total rows are left out.

    With `keep`, even an empty one, the batches also have the cells of the columns that are no field.
    """
    options = options or FileOptions()
    given = source if isinstance(source, pl.DataFrame) else [require_utf8(source)]
    with TemporaryDirectory(prefix="vitalicia-") as folder:
        wanted = HeaderSearch(fields, options, keep or (), watches=lambda header, cells: keep is not None)
        (opened,) = open_all(given, options, Path(folder), limits.SMALL_FILE_BYTES)
        layout = lay_out(opened, wanted, Path(folder))
        conventions, assumed = Conventions.assumed(options, today or date.today()), None
        while conventions != assumed:
            assumed = conventions
            batches = [read_rows(batch, layout.columns, fields, assumed) for batch in layout.batches]
            evidence = Evidence.total(rows.evidence for rows in batches)
            conventions = assumed.decided(layout.name, evidence, options, layout.columns.in_english)
    if not (height := sum(rows.values.height for rows in batches)):
        if rows_left_out(evidence):
            raise nothing_wanted(layout.name, layout.columns.selection, evidence)
        raise InputError(f"{layout.name} has a header and no rows.")
    notices = [
        *ignored_notices(layout.name, layout.columns.unexplained),
        *row_notices(layout.name, layout.columns, evidence, height),
        *convention_notices(layout.name, evidence, options),
        *absent_values(layout.name, layout.columns.selection, evidence),
        *idle_options(layout.name, [layout], evidence, options),
        *layout.warnings,
    ]
    warnings = [within_reach(notice, options) for notice in notices]
    description = describe(layout, conventions, evidence) | {"rows": height}
    frame = pl.concat(rows.values for rows in batches)
    return TypedTable(layout.name, frame, layout.columns, description, warnings, layout.titles, batches, conventions)


def within_reach(notice: Message, options: FileOptions) -> Message:
    """Without the choices for which this file has no key. With none left, it is a plain warning."""
    if not isinstance(notice, Doubt) or not notice.choices:
        return notice
    choices = [choice for choice in notice.choices if choice.keys.keys() <= type(options).model_fields.keys()]
    return Doubt(notice.problem, notice.at_stake, choices) if choices else notice.problem


def describe(layout: Layout, conventions: Conventions, evidence: Evidence) -> Description:
    return {
        "file": layout.name,
        **layout.description,
        "columns": layout.columns.by_field,
        "ignored_columns": list(layout.columns.ignored),
        **({"left_out_by_where": rows_left_out(evidence)} if layout.columns.selection else {}),
        **conventions.describe(evidence),
        **({"unreadable_cells": dict(unread)} if (unread := +evidence.on("unreadable")) else {}),
    }
