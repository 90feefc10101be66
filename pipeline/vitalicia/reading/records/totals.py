"""A total row is a control: it must agree with the rows above it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import polars as pl

from vitalicia.errors import InputError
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


@dataclass(frozen=True)
class TotalledRows:
    """Rows up to a total row, or up to the end of a batch."""

    rows: int
    amount: float
    unread: int  # rows whose amount is not known
    total_line: int | None = None
    stated: float | None = None  # under the amount's header
    other_figures: tuple[float, ...] = ()  # elsewhere in the row: the amount, or a count
    other_column: str | None = None  # the header over one of those, which may be that column's own total
    is_control: bool = True  # False where the total row is about another column


def totalled_rows(rows: Rows, fields: Sequence[Field], conventions: Conventions) -> dict[str, list[TotalledRows]]:
    """A total row that has no figure under any of these fields is about the first."""
    sections = {field.name: _sections(rows, field, conventions) for field in fields}
    for index in range(rows.totals.height):
        about = [name for name, each in sections.items() if each[index].stated is not None] or list(sections)[:1]
        for name, each in sections.items():
            each[index] = replace(each[index], is_control=name in about)
    return sections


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
        for (start, stop), total in zip(pairwise(bounds), [*totals, (None, None, (), None)], strict=True)
    ]


def _figures(
    rows: Rows, index: int, field: Field, conventions: Conventions
) -> tuple[int, float | None, tuple[float, ...], str | None]:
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
        other
        for at, other in enumerate(rows.columns.headers)
        if other and at not in labels and str(at) in row.columns
        if as_text(row[str(at)]).str.contains(_LONE_FIGURE).any()
    )
    return row["line"][0], stated[0], tuple(others.drop_nulls()), next(summed, None)


def check_totals(name: Words, sections: list[TotalledRows]) -> tuple[int, list[Message]]:
    """How many totals agree, and a warning for those that cannot be checked. Each covers its section or all above."""
    agreed, unchecked, elsewhere = 0, [], []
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
        if not section.is_control:
            continue
        figures = section.other_figures if section.stated is None else (section.stated,)
        if any(
            _agrees(figure, total, count) or (section.stated is None and figure == count)
            for figure in figures
            for count, total in spans
        ):
            agreed += 1
        elif section.stated is None and section.other_column:
            elsewhere.append(said.OTHER_TOTAL(place=name, line=section.total_line, header=section.other_column))
        elif unread or not figures:
            unchecked.append(section.total_line)
        else:
            where = f"{name}, line {section.total_line}"
            remedy = "The file may be cut short: export it again, or correct or remove the total."
            count, total = spans[0]
            raise InputError(
                f"{where}: the total row says {figures[-1]:,.2f}, but the {count:,} rows add up to {total:,.2f}. "
                + remedy,
                redacted=f"{where}: the total row does not match the rows. {remedy}",
            )
    doubts = [said.UNCHECKED_TOTAL(place=name, lines=", ".join(map(str, unchecked[:5])))] if unchecked else []
    choices = [Choice(said.IF_NO_ROW_MISSING(), {"confirmed": ["whole_file"]})]
    return agreed, [Doubt(problem, 0.0, choices) for problem in (*doubts, *elsewhere[-1:])]


def _agrees(stated: float, total: float, rows: int) -> bool:
    """A spreadsheet adds unrounded cells, and shows each of them and the total rounded."""
    shown_to = 0.5 if stated.is_integer() else 0.005
    return abs(stated - total) <= shown_to + 0.01 * math.sqrt(rows) + 1e-12 * abs(total)
