"""A total row is a control: it must agree with the rows above it."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import polars as pl

from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.reading.tabular.rows import Rows
from vitalicia.reading.values.cells import as_text, parse_column, parse_loose
from vitalicia.reading.values.conventions import Conventions
from vitalicia.reading.values.evidence import Evidence
from vitalicia.reading.values.fields import Field
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import records as said
from vitalicia.saying.wording import Message, Words

_FIGURE = r"-?[0-9](?:[0-9.,]*[0-9])?"
_LONE_FIGURE = r"^(?:EUR)?[^\p{L}]*[0-9][^\p{L}]*(?:EUR)?$"


@frozen
class TotalledRows:
    """Rows up to a total row, or up to the end of a batch."""

    rows: int
    amount: float
    unread: int  # rows whose amount is not known
    total_line: int | None = None
    stated: float | None = None  # under the amount's header
    other_figures: tuple[float, ...] = ()  # elsewhere in the row: the amount, or a count
    other_columns: tuple[int, ...] = ()  # where such a figure stands alone, and may be that column's own total
    is_control: bool = True  # False where the total row is about another column


def totalled_rows(rows: Rows, fields: Sequence[Field], conventions: Conventions) -> dict[str, list[TotalledRows]]:
    """A total row that has no figure under any of these fields is about the first."""
    sections = {field.name: _sections(rows, field, conventions) for field in fields}
    for index in range(rows.totals.height):
        about = [name for name, each in sections.items() if each[index].stated is not None] or list(sections)[:1]
        for name, each in sections.items():
            each[index] = replace(each[index], is_control=name in about)
    return sections


def totalled_column(rows: Rows, index: int, conventions: Conventions) -> list[TotalledRows]:
    """Of any column, read as amounts."""
    field = Field("totalled", "amount")
    values, problems = parse_column(rows.cells, str(index), rows.columns.headers[index], field, conventions, Evidence())
    columns = replace(rows.columns, fields={**rows.columns.fields, field.name: index})
    rows = replace(rows, values=rows.values.with_columns(totalled=values), problems=problems, columns=columns)
    return _sections(rows, field, conventions)


def _sections(rows: Rows, field: Field, conventions: Conventions) -> list[TotalledRows]:
    amounts = rows.values[field.name].to_numpy()
    unread = np.isnan(amounts)
    if not field.required:  # then an empty cell is no fault, and adds nothing
        unread &= np.isin(np.arange(len(amounts)), rows.problems["row"].to_numpy())
    lines = rows.values["line"]
    if rows.left_out.height:  # a total covers them too
        column, header = str(rows.columns.fields[field.name]), rows.columns.header_of(field.name)
        others, problems = parse_column(rows.left_out, column, header, field, conventions, Evidence())
        lines = pl.concat([lines, rows.left_out["line"]])
        order = lines.arg_sort().to_numpy()
        unread = np.append(unread, np.isin(np.arange(len(others)), problems["row"].to_numpy()))[order]
        amounts, lines = np.append(amounts, others.to_numpy())[order], lines.gather(order)
    bounds = [0, *lines.search_sorted(rows.totals["line"]), len(amounts)]
    totals = [_figures(rows, index, field, conventions) for index in range(rows.totals.height)]
    return [
        TotalledRows(stop - start, float(np.nansum(amounts[start:stop])), int(unread[start:stop].sum()), *total)
        for (start, stop), total in zip(pairwise(bounds), [*totals, (None, None, (), ())], strict=True)
    ]


def _figures(
    rows: Rows, index: int, field: Field, conventions: Conventions
) -> tuple[int, float | None, tuple[float, ...], tuple[int, ...]]:
    row = rows.totals.slice(index, 1)
    column, header = str(rows.columns.fields[field.name]), rows.columns.header_of(field.name)
    stated, _ = parse_column(row, column, header, field, conventions, rows.evidence)
    text = " ".join(as_text(row[name])[0] or "" for name in row.columns if name.isdigit())
    undated = pl.Series([text]).str.replace_all(r"[0-9]+[-/][0-9]+[-/][0-9]+", "")
    others = parse_loose(undated.str.extract_all(_FIGURE)[0], field, conventions)
    # A count may stand under the ids or the dates.
    labels = {
        at for name, at in rows.columns.fields.items() if rows.values[name].dtype != pl.Float64 or name == field.name
    }
    summed = (
        at
        for at, other in enumerate(rows.columns.headers)
        if other and at not in labels and str(at) in row.columns
        if as_text(row[str(at)]).str.contains(_LONE_FIGURE).any()
    )
    return row["line"][0], stated[0], tuple(others.drop_nulls()), tuple(summed)


def check_totals(
    name: Words, headers: Sequence[str], sections: list[TotalledRows], of_column: Callable[[int], list[TotalledRows]]
) -> tuple[int, list[Message]]:
    """How many totals agree, and a warning for those that cannot be checked.

    `of_column` adds up another column, which is asked for only where a total stands under it.
    """
    agreed, unchecked, elsewhere = 0, [], []
    controls_of = cache(lambda index: {each.line: each for each in _controls(of_column(index))})
    for control in _controls(sections):
        line, section, under = control.line, control.section, ""
        figures = section.other_figures if section.stated is None else (section.stated,)
        is_count = section.stated is None and any(count in figures for count, _ in control.spans)
        if is_count or control.agrees(figures):
            agreed += 1
            continue
        if section.stated is None and section.other_columns:
            own = [controls_of(index)[line] for index in section.other_columns]
            if any(each.agrees([each.section.stated]) for each in own):
                agreed += 1
                continue
            header, stated = headers[section.other_columns[0]], own[0].section.stated
            if control.unread or own[0].unread or stated is None:
                elsewhere.append(said.OTHER_TOTAL(place=name, line=line, header=header))
                continue
            control, figures, under = own[0], (stated,), f" under '{header}'"
        if control.unread or not figures:
            unchecked.append(line)
            continue
        where, (count, total) = f"{name}, line {line}", control.spans[0]
        remedy = "The file may be cut short: export it again, or correct or remove the total."
        raise InputError(
            f"{where}: the total row says {figures[-1]:,.2f}{under}, but the {count:,} rows add up to {total:,.2f}. "
            + remedy,
            redacted=f"{where}: the total row does not match the rows. {remedy}",
        )
    doubts = [said.UNCHECKED_TOTAL(place=name, lines=", ".join(map(str, unchecked[:5])))] if unchecked else []
    choices = [Choice(said.IF_NO_ROW_MISSING(), {"confirmed": ["whole_file"]})]
    return agreed, [Doubt(problem, 0.0, choices) for problem in (*doubts, *elsewhere[-1:])]


@frozen
class _Control:
    line: int
    section: TotalledRows
    spans: list[tuple[int, float]]  # the rows and the amount that it may cover
    unread: int

    def agrees(self, figures: Sequence[float | None]) -> bool:
        return any(_agrees(each, total, count) for each in figures if each is not None for count, total in self.spans)


def _controls(sections: list[TotalledRows]) -> Iterator[_Control]:
    """A total covers its own section, or any number of those above it too."""
    rows, amounts, unread = 0, [], 0
    openings = [(0, 0.0)]  # the rows and the amount before each section
    for section in sections:
        rows, unread = rows + section.rows, unread + section.unread
        amounts.append(section.amount)
        if section.total_line is None:
            continue
        amount = math.fsum(amounts)
        spans = [(rows - earlier, amount - before) for earlier, before in openings if earlier < rows]
        if not rows:  # a total that stands above its rows
            spans = [(sum(each.rows for each in sections), math.fsum(each.amount for each in sections))]
        openings.append((rows, amount))
        if section.is_control:
            yield _Control(section.total_line, section, spans, unread)


def _agrees(stated: float, total: float, rows: int) -> bool:
    """A spreadsheet adds unrounded cells, and shows each of them and the total rounded."""
    shown_to = 0.5 if stated.is_integer() else 0.005
    return abs(stated - total) <= shown_to + 0.01 * math.sqrt(rows) + 1e-12 * abs(total)
