"""Turns a column of cells into values of a field's kind, with a reason for each cell that is not one."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from vitalicia.core.contracts.policies import SEX
from vitalicia.core.numerics.arrays import Integers
from vitalicia.reading import compiled
from vitalicia.reading.opening.sheet_xml import UNCALCULATED
from vitalicia.reading.values.conventions import Conventions
from vitalicia.reading.values.dates import FIRST_YEAR, LAST_YEAR, note_first_date, parse_dates
from vitalicia.reading.values.evidence import ColumnEvidence, Evidence
from vitalicia.reading.values.fields import DATE_KINDS, NUMBER_KINDS, Field, code_key
from vitalicia.reading.values.memory import recalled
from vitalicia.reading.values.numbers import parse_amounts, parse_small
from vitalicia.saying.codes import encoded
from vitalicia.saying.messages import reasons as said
from vitalicia.saying.wording import Message, Words, as_message

EXCEL_ERROR = (
    r"^#(?:N/[AD]|[¡¿]?(?:DIV/0|VALUE|VALOR|REF|NAME|NOMBRE|NUM|NULL|NULO|SPILL|CALC|UNCALCULATED)[!?]|#{2,})$"
)
_NOTHING = ["", "-", "–", "—", "na", "n/a", "n/d", "n.a.", "null", "(null)", "<na>", "none", "\\n"]
# What databases and Excel put in a date that has no value.
_NO_DATE = r"^(?:[0./-]+|0001-?01-?01|0?1[./-]0?1[./-]0001|0?0/0?1/1900|0?1/0?0/1900|1899-12-3[01]|nat)(?:[ t][0:.]+)?$"
PERCENT_HEADER = re.compile("%|pct|percent|porc", re.IGNORECASE)
UNKNOWN_CODE = said.NOT_AMONG.code, said.UNKNOWN_CODE.code, said.UNKNOWN_SEX.code  # the reasons that say so
_MOST_CODES_NOTED = 50
_FEW_CODES = 8
NO_PROBLEMS = pl.DataFrame(schema={"row": pl.UInt32, "column": pl.String, "reason": pl.String})


def as_text(cells: pl.Series) -> pl.Series:
    """A typed column as it would be written. A whole number has no decimals, so that it can be an id."""
    if cells.dtype == pl.String:
        return cells
    if cells.dtype.is_nested() or cells.dtype in (pl.Binary, pl.Duration):
        return pl.Series(cells.name, [None if cell is None else str(cell) for cell in cells.to_list()], pl.String)
    text = cells.cast(pl.String)
    return text.str.strip_suffix(".0") if cells.dtype.is_float() else text


def trimmed(cells: pl.Series) -> pl.Series:
    text = as_text(cells)
    if compiled.pays_for(len(text)):
        from vitalicia.reading.compiled.short_cells import is_surely_trimmed

        if is_surely_trimmed(text):
            return text
    text = text.str.strip_chars()
    return text.replace("", None) if text.str.len_bytes().min() == 0 else text


def may_sort_before(text: pl.Series, character: str) -> bool:
    """False only where a quick look shows that no cell does."""
    if not compiled.pays_for(len(text)):
        return True
    from vitalicia.reading.compiled.views import least_first_byte

    return least_first_byte(text) < ord(character)


def distinct_cells(cells: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The texts in order of first appearance, and each cell's position among them. A null cell has none."""
    if found := _few_short_cells(cells):
        return found
    texts = cells.unique(maintain_order=True).drop_nulls()
    return texts, cells.cast(pl.Enum(texts)).to_physical().cast(pl.UInt32)


def _few_short_cells(cells: pl.Series) -> tuple[pl.Series, pl.Series] | None:
    if not compiled.pays_for(len(cells)):
        return None
    from vitalicia.reading.compiled.short_cells import distinct_short_cells

    return distinct_short_cells(cells)


def parse_column(
    frame: pl.DataFrame, column: str, header: str, field: Field, conventions: Conventions, evidence: Evidence
) -> tuple[pl.Series, pl.DataFrame]:
    """The values of one column of `RowBatch.read`, and its problems."""

    def parsed() -> tuple[pl.Series, pl.DataFrame, Evidence]:
        shown = Evidence()
        return *_parsed(frame, column, header, field, conventions, shown), shown

    read = [frame.get_column(name, default=None) for name in (column, f"number:{column}", "line")]
    values, problems, shown = recalled(parsed, read, header, field, conventions)
    evidence.counts.update(shown.counts)
    evidence.examples = shown.examples | evidence.examples
    return values.clone(), problems


def _parsed(
    frame: pl.DataFrame, column: str, header: str, field: Field, conventions: Conventions, evidence: Evidence
) -> tuple[pl.Series, pl.DataFrame]:
    cells, lines = frame[column], frame["line"]
    reasons: list[tuple[pl.Series, Message]] = []
    if field.kind == "text":
        values = trimmed(cells)
        if may_sort_before(values, "$") and (marked := values.str.starts_with("#")).any():
            values = values.set(marked & values.str.contains(EXCEL_ERROR), None)
    elif field.kind in NUMBER_KINDS:
        if cells.dtype.is_float() and not field.required:
            cells = cells.fill_nan(None)  # as a data frame may mark an empty cell
        own, seen = frame.get_column(f"number:{column}", default=None), ColumnEvidence(evidence, header, cells, lines)
        values, in_doubt = _numbers(cells, own, field, conventions, seen)
        if in_doubt is not None:
            reasons.append((in_doubt.arg_true(), said.PERCENT_OR_DECIMAL()))
    elif field.kind in DATE_KINDS and cells.dtype in (pl.Date, pl.Datetime):
        values = cells if cells.dtype == pl.Date else cells.dt.date()
        values = pl.select(pl.when(values.dt.year().is_between(FIRST_YEAR, LAST_YEAR)).then(values)).to_series()
    else:
        cells = as_text(cells.fill_nan(None) if cells.dtype.is_float() else cells)
        values = _codes_or_dates(field, conventions, ColumnEvidence(evidence, header, cells, lines))

    problems = [problem_rows(rows, field.name, reason) for rows, reason in reasons]
    if values.null_count() > (0 if field.required else cells.null_count()):
        problems.append(_unread(cells, values, field, conventions))
    return values.alias(field.name), pl.concat(problems) if problems else NO_PROBLEMS


def parse_loose(cells: pl.Series, field: Field, conventions: Conventions) -> pl.Series:
    """Of cells that stand on no line, and are evidence of nothing."""
    return parse_column(cells.to_frame("0").with_columns(line=0), "0", "", field, conventions, Evidence())[0]


def recoded(frame: pl.DataFrame, column: str, codes: Mapping[str, object]) -> pl.DataFrame:
    """With the run file's meaning in place of each of the file's own codes."""
    text = as_text(frame[column])
    meanings = {code_key(code): str(meaning) or None for code, meaning in codes.items()}
    found = {cell: meanings[key] for cell in text.unique().drop_nulls() if (key := code_key(cell)) in meanings}
    if not found:
        return frame
    if (own := f"number:{column}") in frame.columns:
        frame = frame.with_columns(frame[own].set(text.is_in(list(found)), None))
    return frame.with_columns(text.replace(found))


def problem_rows(rows: pl.Series, column: str | None, reason: Words | pl.Series) -> pl.DataFrame:
    """A frame holds each reason `encoded`."""
    text = reason if isinstance(reason, pl.Series) else encoded(as_message(reason))
    return rows.cast(pl.UInt32).to_frame("row").with_columns(column=pl.lit(column, pl.String), reason=pl.lit(text))


def _numbers(
    cells: pl.Series, own: pl.Series | None, field: Field, conventions: Conventions, seen: ColumnEvidence
) -> tuple[pl.Series, pl.Series | None]:
    """The values, and which of them may be a percentage or a decimal, if any may."""
    positions = None
    if cells.dtype.is_numeric():
        # Through text, so that the single-precision 0.03 stays 0.03.
        values = (cells.cast(pl.String) if cells.dtype in (pl.Float32, pl.Decimal) else cells).cast(pl.Float64)
    else:
        text = as_text(cells) if own is None else cells.set(own.is_not_null(), None)
        if field.per_hundred:
            text = text.str.replace(r"([0-9])\s*%\s*$", "${1}")
        seen = replace(seen, cells=text)
        if field.kind == "amount":
            values = parse_amounts(text, conventions.decimal, seen)
        else:
            if own is None and (found := _few_short_cells(text)):  # rates and counts repeat
                cells = text = found[0]
                positions = found[1]
            values = parse_small(text, seen, percentages=field.kind == "rate")
        values = values if own is None else values.fill_null(own)
    if not (is_finite := values.is_finite()).all():
        values = values.set(~is_finite, None)
    in_doubt = None
    if field.unit == "percent":
        values, _ = _percentages(values, cells, None, replace(field, decimals_up_to=0.0))
    elif field.kind == "rate" and not field.unit and PERCENT_HEADER.search(seen.header):
        values, in_doubt = _percentages(values, cells, own, field)
    if positions is None:
        return values, in_doubt
    return values.gather(positions), None if in_doubt is None else in_doubt.gather(positions)


def _percentages(
    values: pl.Series, cells: pl.Series, own: pl.Series | None, field: Field
) -> tuple[pl.Series, pl.Series | None]:
    """Under a header that speaks of percentages, where Excel still holds 60% as 0.6."""
    in_percent = ~as_text(cells).str.contains("%", literal=True) & (values.abs() > field.decimals_up_to)
    if own is not None and not (own.abs() > field.least_percentage).any():  # cells formatted as percentages
        in_percent &= own.is_null()
    in_doubt = in_percent & (values.abs() <= field.least_percentage)
    meant = pl.select(pl.when(in_percent).then((values / 100).round(14)).otherwise(values)).to_series()
    return meant, in_doubt if in_doubt.any() else None


def _codes_or_dates(field: Field, conventions: Conventions, seen: ColumnEvidence) -> pl.Series:
    """They repeat, so each spelling is parsed once."""
    distinct, positions = distinct_cells(seen.cells)
    if field.kind in DATE_KINDS:
        note_first_date(seen, distinct.head(1))
        order, century, today = conventions.date_order, conventions.century, conventions.today
        return parse_dates(distinct, field.kind, order, century, today, seen, conventions.serials).gather(positions)
    texts = distinct.to_list()
    keys = [code_key(text) for text in texts]
    if field.kind == "sex":
        rows = _counts(positions.drop_nulls().to_numpy(), len(keys))
        for index, key in enumerate(keys):
            if index < _MOST_CODES_NOTED or key in conventions.sex_codes:
                seen.note("sex", key, distinct.slice(index, 1), int(rows[index]))
        return pl.Series([conventions.sex_codes.get(key) for key in keys], dtype=SEX).gather(positions)
    by_key = {code_key(spelling): value for spelling, value in field.choices.items()}
    values = [field.choices.get(text.strip(), by_key.get(key)) for text, key in zip(texts, keys, strict=True)]
    if field.patterns:
        values = [field.by_pattern(text) if value is None else value for value, text in zip(values, texts, strict=True)]
    if field.unreadable == "as_written":
        written = (None if text.strip().lower() in _NOTHING else text.strip() for text in texts)
        values = [value or text for value, text in zip(values, written, strict=True)]
    return pl.Series(values, dtype=field.dtype or pl.String).gather(positions)


def _counts(positions: Integers, kinds: int) -> list[int]:
    """A few comparisons are several times quicker than `bincount`."""
    if kinds > _FEW_CODES:
        return list(np.bincount(positions, minlength=kinds))
    return [int(np.count_nonzero(positions == kind)) for kind in range(kinds)]


def _unread(cells: pl.Series, values: pl.Series, field: Field, conventions: Conventions) -> pl.DataFrame:
    rows = (values.is_null() if field.required else values.is_null() & cells.is_not_null()).arg_true()
    text = as_text(cells.gather(rows)).fill_null("").str.strip_chars()
    lower = text.str.to_lowercase()
    by_year = field.name.replace("date", "year")
    is_empty = lower.is_in(_NOTHING)
    for pattern in filter(None, (field.empty, _NO_DATE if field.kind in DATE_KINDS else None)):
        is_empty |= lower.str.contains(pattern)
    reason = (
        pl.when(is_empty)
        .then(pl.lit(encoded(said.MISSING()) if field.required else None, pl.String))
        .when(text == UNCALCULATED)
        .then(pl.lit(encoded(said.UNCALCULATED())))
        .when(text.str.contains(r"^(?:19|20)[0-9]{2}$") & (field.kind == "birth_date"))
        .then(pl.lit(encoded(said.YEAR_FOR_DATE(field=by_year))))
        .when(text.str.contains(EXCEL_ERROR))
        .then(pl.lit(encoded(said.EXCEL_ERROR())))
        .otherwise(pl.lit(encoded(_expected(field, conventions))))
    )
    return problem_rows(rows, field.name, pl.select(reason).to_series()).drop_nulls("reason")


def _expected(field: Field, conventions: Conventions) -> Message:
    if field.kind in DATE_KINDS:
        return said.NOT_A_DATE(first=FIRST_YEAR, last=LAST_YEAR)
    if field.kind == "amount":
        return said.NOT_AN_AMOUNT(mark=conventions.decimal)
    if field.kind == "sex":
        return said.UNKNOWN_SEX()
    if field.kind == "choice":
        known = list(map(str, field.meanings))
        return said.NOT_AMONG(known=known) if field.codes is None else said.UNKNOWN_CODE(known=known)
    return said.NOT_FINITE()
