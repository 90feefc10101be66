"""Rows that are not data: empty ones, comments, repeated headers, totals and closing notes.

A row that is none of these beyond doubt stays among the data, where at worst it is a bad row.
"""

import polars as pl

from vitalicia.reading.tabular.headers import Columns
from vitalicia.reading.values.cells import EXCEL_ERROR, may_sort_before, trimmed
from vitalicia.reading.values.evidence import Evidence
from vitalicia.reading.values.fields import NUMBER_KINDS, Field

_COMMENT_MARK = r"^(?:#|%|//)"
_RULING = r"^[-=_*+`\s]+$"
_TOTAL = r"(?i)^(?:(?:sub|grand? ?)?total(?:es|s)?|sumas?|sum)(?:$|[\s:(=])"
_PROSE = r"\p{L}{2,}:|\p{L}{2,}\W* \W*\p{L}{2,}|^(?i:fin|end|eof)$|^\(?[0-9]+ \p{L}{4,}"
_FIGURES = r"^[^\p{L}#%]*[0-9][^\p{L}]*$"
_DATE = r"[0-9]+\W\w+\W[0-9]+"
_SKIP, _SUM = pl.lit("skip"), pl.lit("total")


def set_apart(
    frame: pl.DataFrame, columns: Columns, fields: list[Field], is_last: bool, evidence: Evidence
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The data rows and the total rows."""
    names = [name for name in frame.columns if name.isdigit()]
    usual = [each for each in fields if each.required or each.usual] or fields
    keys = {str(columns.fields[field.name]): field for field in usual}
    is_odd = frame.select(_may_not_be_data(frame, names[0], list(keys), columns)).to_series()
    if not is_odd.any():
        return frame, frame.clear()

    odd = frame.filter(is_odd)
    odd = odd.with_columns(trimmed(odd[name]) for name in names)
    cells = [pl.col(name) for name in names]
    labels = [pl.col(name) for name, field in keys.items() if field.kind not in NUMBER_KINDS]
    amounts = [pl.col(str(columns.fields[field.name])) for field in fields if field.kind == "amount"]
    naming = [pl.col(str(columns.fields[field.name])) for field in fields if field.names_a_row]

    is_empty = pl.all_horizontal(cell.str.contains(_RULING).fill_null(True) for cell in cells)
    is_header = pl.all_horizontal(pl.col(name) == columns.headers[int(name)] for name in keys)
    # Data may start with a comment's mark too: the id #17, or an Excel error.
    marked = _has(cells[0], _COMMENT_MARK) & ~_has(cells[0], EXCEL_ERROR)
    holds_data = pl.any_horizontal(_has(pl.col(name), _FIGURES) for name in keys)
    if "flaw" in frame.columns:
        holds_data &= pl.col("flaw").is_null()
    is_comment = marked & (_has(cells[0], _COMMENT_MARK + r"\s") | ~(holds_data | _has(cells[0], r"^#\S*[0-9]$")))
    # The policy of a company named Total Ltd still has its date.
    is_total = (
        pl.any_horizontal(_has(cell, _TOTAL) for cell in cells)
        & pl.any_horizontal(pl.col(name).is_null() | _has(pl.col(name), _TOTAL) for name in keys)
        & ~pl.any_horizontal(False, *(_has(label, _DATE) & ~_has(label, _TOTAL) for label in labels))
        & (pl.sum_horizontal(0, *(cell.is_not_null() & ~_has(cell, _TOTAL) for cell in naming)) < 2)
    )
    filled = pl.sum_horizontal(cell.is_not_null() for cell in cells)
    used = {*columns.fields.values(), *columns.kept.values(), *(at for at, text in enumerate(columns.headers) if text)}
    is_aside = pl.all_horizontal(pl.col(name).is_null() for name in names if int(name) in used) & (filled == 1)
    if "flaw" in frame.columns:
        is_aside &= pl.col("flaw").is_null()
    unread = [str(at) for at, text in enumerate(columns.headers) if text and at not in columns.fields.values()]
    sums = (amounts, [pl.when(_has(pl.col(name), _FIGURES)).then(name) for name in unread if name in names])
    only_sums = pl.any_horizontal(
        filled == pl.sum_horizontal(0, *(cell.is_not_null() for cell in each)) for each in sums
    )
    odd = odd.with_columns(
        aside=is_aside & ~(is_empty | is_comment | is_total),
        role=pl.when(is_empty | is_header | is_comment)
        .then(_SKIP)
        .when(is_total)
        .then(_SUM)
        .when(is_aside)
        .then(_SKIP),
        marked=marked & ~is_comment,
        commented_out=is_comment & holds_data,
        prose=(filled == 1) & _has(pl.coalesce(cells), _PROSE) & (len(keys) > 1),
        only_amounts=only_sums & (len(labels) > 1),
    )
    if is_last:
        odd = _with_closing_rows(odd, frame["line"], evidence)
    evidence.counts["rows", "stray cells"] += int(odd["aside"].sum())
    evidence.counts["rows", "marked"] += int(odd["marked"].sum())
    evidence.counts["rows", "commented out"] += int(odd["commented_out"].sum())
    apart = odd.filter(pl.col("role").is_not_null())
    data = frame.filter(~pl.col("line").is_in(apart["line"].implode())) if apart.height else frame
    return data, apart.filter(role="total").select(frame.columns)


def _has(cell: pl.Expr, pattern: str) -> pl.Expr:
    return cell.str.contains(pattern).fill_null(False)


def _may_not_be_data(frame: pl.DataFrame, first: str, keys: list[str], columns: Columns) -> pl.Expr:
    """A cheap test that nearly every row of data passes. Marks and spaces sort before digits and letters."""
    texts = [name for name in keys if frame[name].dtype == pl.String]
    return pl.any_horizontal(
        *(pl.col(name).is_null() for name in keys),
        *(pl.col(name) < "!" for name in texts if name != first and may_sort_before(frame[name], "!")),
        *(pl.col(name) == columns.headers[int(name)] for name in texts[:1]),
        pl.col(first) < "0" if frame[first].dtype == pl.String and may_sort_before(frame[first], "0") else False,
        pl.col("flaw").is_not_null() if "flaw" in frame.columns else False,
    )


def _with_closing_rows(odd: pl.DataFrame, lines: pl.Series, evidence: Evidence) -> pl.DataFrame:
    """Text after the last row is a note, and a last row with nothing but amounts is their sum."""
    closing = odd.filter(pl.col("role").is_not_null() | pl.col("prose"))["line"]
    body = lines.filter(~lines.is_in(closing.implode()))
    last_line = body[-1] if len(body) else 0
    is_note = pl.col("role").is_null() & (pl.col("line") > last_line)
    is_sum = (pl.col("line") == last_line) & pl.col("only_amounts") & (len(body) > 2)
    evidence.counts["rows", "notes"] += odd.filter(is_note).height
    return odd.with_columns(role=pl.when(is_note).then(_SKIP).when(is_sum).then(_SUM).otherwise("role"))
