"""Finds the header of a file of any format, and cuts the rows below it into batches."""

import os
import re
from collections.abc import Sequence
from dataclasses import field
from itertools import pairwise, zip_longest
from pathlib import Path
from statistics import mode

import polars as pl

from vitalicia.errors import InputError, Question
from vitalicia.frozen import frozen
from vitalicia.reading.opening import limits, text_files
from vitalicia.reading.opening.batches import RowBatch, parquet_batches, parquet_errors, with_plain_types
from vitalicia.reading.opening.files import OpenedFile, open_source, scratch_file
from vitalicia.reading.opening.splitting import Row
from vitalicia.reading.opening.text_files import RowShape, TextBatch
from vitalicia.reading.opening.workbooks import Workbook, rows_of
from vitalicia.reading.tabular.headers import Columns, HeaderSearch, match_columns
from vitalicia.reading.values.fields import Field, has_words
from vitalicia.reading.values.units import money_unit_in, period_in, unit_keys
from vitalicia.saying.choices import Choice, confirming
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common
from vitalicia.saying.messages import records as said
from vitalicia.saying.wording import Description, Message, Words
from vitalicia.settings.files import FileOptions

_TELLING_ROWS = 20_000
_FULL_SHEETS = (2**16, 2**20)  # the rows of xls and xlsx
_OPTIONS_OF = {"encoding": "text", "separator": "text", "sheet": "workbook"}


@frozen
class Layout:
    name: Words
    columns: Columns
    batches: list[RowBatch]
    description: Description
    warnings: list[Message] = field(default_factory=list)
    titles: str = ""  # the text above the header, which may say in what unit the amounts are


def open_all(
    given: Sequence[Path] | pl.DataFrame, options: FileOptions, scratch: Path, limit: int = limits.UNPACKED_BYTES
) -> Sequence[OpenedFile | pl.DataFrame]:
    if isinstance(given, pl.DataFrame):
        refuse_idle_options(options, [])
        return [given]
    root = os.path.commonpath([path.absolute().parent for path in given])
    names = [path.absolute().relative_to(root).as_posix() for path in given]
    sources = [open_source(path, scratch, name=name, limit=limit) for path, name in zip(given, names, strict=True)]
    refuse_idle_options(options, sources)
    return sources


def lay_out(source: OpenedFile | pl.DataFrame, wanted: HeaderSearch, scratch: Path) -> Layout:
    if isinstance(source, pl.DataFrame):
        return _frame(common.FRAME(), source, wanted, scratch)
    layout = {"text": _text, "workbook": _workbook, "parquet": _parquet}[source.format](source, wanted, scratch)
    if source.packing:
        layout.description["packed_in"] = ", ".join(source.packing)
    return layout


def refuse_idle_options(options: FileOptions, sources: Sequence[OpenedFile]) -> None:
    for option, needs in _OPTIONS_OF.items():
        if getattr(options, option) is not None and all(source.format != needs for source in sources):
            name = sources[0].name if sources else "a data frame"
            raise InputError(f"`{option}` has no effect on {name}: it is for {needs} files. Remove it.")


def _text(source: OpenedFile, wanted: HeaderSearch, scratch: Path) -> Layout:
    file = text_files.open_text(source, wanted.options, scratch, wanted.telling_texts())
    heads = {separator: file.head_rows(separator) for separator in file.separators}
    for rows in heads.values():
        limits.check_columns(source.name, max((len(row.cells) for row in rows), default=0))
    candidates = {
        separator: _likeliest_header(rows[: limits.TITLE_ROWS + 1], wanted) for separator, rows in heads.items()
    }
    separator = max(candidates, key=lambda separator: candidates[separator][0])
    header = _found(source.name, candidates[separator], wanted)
    warnings = list(file.doubts)
    if pair := _two_header_rows(heads[separator], header):
        header = _joined(*pair, wanted)
        heads[separator] = [row for row in heads[separator] if row is not pair[0] or sum(map(bool, row.cells)) < 2]
        if not wanted.score(pair[1].cells):
            warnings.append(
                Doubt(said.SECOND_HEADER(place=source.name, line=header.line), 0.0, [confirming("second_header")])
            )
    columns = match_columns(f"{source.name}, line {header.line}", _texts(header), wanted)

    below = [row for row in heads[separator] if row.line > header.line]
    last = max(index for index, text in enumerate(columns.headers) if text or index in _used(columns))
    last_is_required = any(each.required and columns.fields.get(each.name) == last for each in wanted.fields)
    shape = RowShape.of(header, last + 1, below, separator, last_is_required)
    line = below[0].line if below else header.line + 1 + "".join(columns.headers).count("\n")
    start, size = file.offset_of(line), file.path.stat().st_size
    whole = TextBatch(source.name, file.path, file.encoding, separator, shape, start, size, line, rows=0)
    description: Description = {
        "format": "text",
        "encoding": file.original_encoding,
        "separator": file.name_of(separator),
        "header_line": header.line,
    }
    warnings += file.cut_off_notices(separator) if last in columns.fields.values() else []
    warnings += _about_the_row_above(source.name, heads[separator], header, columns, wanted)
    batches: list[RowBatch] = list(text_files.cut(whole, text_files.BATCH_BYTES))
    return Layout(source.name, columns, batches, description, warnings, _titles(heads[separator], header))


def _workbook(source: OpenedFile, wanted: HeaderSearch, scratch: Path) -> Layout:
    if (chosen := wanted.options.sheet) not in source.sheets:
        workbook = Workbook(source)
        source.sheets[chosen] = {sheet: workbook.cells(sheet) for sheet in workbook.chosen(chosen)}
    sheets = source.sheets[chosen]
    heads = {name: rows_of(cells.head(limits.TITLE_ROWS + 1)) for name, cells in sheets.items()}
    candidates = {name: _likeliest_header(rows, wanted) for name, rows in heads.items()}
    ranked = sorted(candidates, key=lambda sheet: -candidates[sheet][0])
    sheet = ranked[0] if ranked else ""
    header = _found(source.name, candidates.get(sheet, (0, None)), wanted)
    enough = min(candidates[sheet][0], max(2, sum(each.required or each.usual for each in wanted.fields)))
    if len(rivals := [name for name in sheets if candidates[name][0] >= enough]) > 1:
        choices = [Choice(f"To read {name}", {"sheet": name}) for name in ranked if name in rivals]
        raise Question(f"{source.name} has such rows on several sheets: {', '.join(rivals)}.", choices)
    columns = match_columns(f"{source.name}, sheet {sheet}, line {header.line}", _texts(header), wanted)
    batches = _staged(source.name, sheets[sheet].filter(pl.col("line") > header.line), scratch)
    description: Description = {"format": "workbook", "sheet": sheet, "header_line": header.line}
    warnings = _about_other_rows(source.name, sheets, sheet)
    warnings += _about_the_row_above(source.name, heads[sheet], header, columns, wanted)
    return Layout(source.name, columns, batches, description, warnings, _titles(heads[sheet], header))


def _about_other_rows(name: str, sheets: dict[str, pl.DataFrame], chosen: str) -> list[Message]:
    """Rows that did not fit on a sheet are lost, or go on in another that has no header."""
    notices: list[Message] = [
        Doubt(
            said.SHEET_NOT_READ(place=name, other=other, chosen=chosen),
            None,
            [Choice(said.IF_NO_SEQUEL(), {"sheet": chosen})],
        )
        for other, cells in sheets.items()
        if other != chosen and cells.width == sheets[chosen].width
    ]
    lines = sheets[chosen]["line"]
    if lines[-1] in _FULL_SHEETS and 2 * len(lines) > lines[-1]:
        problem = said.FULL_SHEET(place=name, sheet=chosen)
        notices.append(Doubt(problem, None, [Choice(said.IF_NONE_LOST(), {"confirmed": ["whole_file"]})]))
    return notices


def _about_the_row_above(
    name: str, rows: list[Row], header: Row, columns: Columns, wanted: HeaderSearch
) -> list[Message]:
    """A header of two rows may have Mensual over Renta."""
    above = next((_texts(row) for row in rows if row.line == header.line - 1), [])
    return [
        Doubt(
            said.ROW_ABOVE(place=name, header=columns.header_of(each.name), field=each.name, above=above[index]),
            None,
            [*_restating(each, above[index]), confirming("row_above")],
        )
        for each in wanted.fields
        if 0 < (index := columns.fields.get(each.name, 0)) < len(above)
        if _restating(each, above[index]) or (each.unlike and has_words(each.unlike[0], above[index]))
    ]


def _restating(field: Field, text: str) -> list[Choice]:
    unit = unit_keys(field, text)
    return [Choice(said.IF_IT_APPLIES(), unit)] if unit else []


def _titles(rows: list[Row], header: Row) -> str:
    return " ".join(text for row in rows if row.line < header.line for text in _texts(row) if text)


def _parquet(source: OpenedFile, wanted: HeaderSearch, scratch: Path) -> Layout:
    with parquet_errors(source.name):
        headers = pl.scan_parquet(source.path, glob=False).collect_schema().names()
    limits.check_columns(source.name, len(headers))
    columns = match_columns(source.name, headers, wanted)
    with parquet_errors(source.name):
        used = _loaded(columns, wanted, pl.scan_parquet(source.path, glob=False))
    batches = parquet_batches(source.name, source.path, {headers[index]: str(index) for index in used})
    return Layout(source.name, columns, batches, {"format": "parquet"})


def _frame(name: Words, frame: pl.DataFrame, wanted: HeaderSearch, scratch: Path) -> Layout:
    columns = match_columns(str(name), frame.columns, wanted)
    frame = with_plain_types(frame)
    used = pl.DataFrame([frame[:, index].alias(str(index)) for index in _loaded(columns, wanted, frame.lazy())])
    return Layout(name, columns, _staged(str(name), used, scratch), {"format": "frame"})


def _used(columns: Columns) -> list[int]:
    return sorted(
        {*columns.fields.values(), *columns.kept.values(), *columns.tested, *(each.index for each in columns.selection)}
    )


def _loaded(columns: Columns, wanted: HeaderSearch, rows: pl.LazyFrame) -> list[int]:
    head = rows.select(pl.nth(columns.unread)).head(_TELLING_ROWS).collect() if columns.unread else pl.DataFrame()
    watched = [
        index
        for index, cells in zip(columns.unread, with_plain_types(head), strict=True)
        if wanted.watches(cells.name, cells)
    ]
    return sorted({*_used(columns), *watched}) or list(columns.unread[:1])  # with no column, there would be no rows


def _staged(name: str, frame: pl.DataFrame, scratch: Path) -> list[RowBatch]:
    path = scratch_file(scratch)
    frame.write_parquet(path, compression="lz4", statistics=False)
    return parquet_batches(name, path, {column: column for column in frame.columns})


def _likeliest_header(rows: list[Row], wanted: HeaderSearch) -> tuple[int, Row | None]:
    """The first row that names the most fields. A comment that lists them yields to the header itself."""
    scored = ((wanted.score(row.cells), not str(row.cells[0]).startswith("#"), row) for row in rows if any(row.cells))
    score, _, row = max(scored, key=lambda entry: entry[:2], default=(0, False, None))
    return score, row


def _two_header_rows(rows: list[Row], header: Row) -> tuple[Row, Row] | None:
    """The header with the row above or below it, where the lower one stops short of the data's last columns."""
    at = rows.index(header)
    for upper, lower in pairwise(rows[max(at - 1, 0) : at + 2]):
        data, text = [row for row in rows if row.line > lower.line], "".join(_texts(lower))
        widths = [len(row.cells) for row in data if any(row.cells)]
        is_short = any(any(row.cells[len(lower.cells) :]) for row in data)
        is_wording = len(lower.cells) > 1 and re.fullmatch(r"(?![#%/])\D*[^\W\d_]\D*", text)
        if is_short and (lower is header or is_wording) and len(lower.cells) < mode(widths) <= len(upper.cells):
            return upper, lower
    return None


def _joined(upper: Row, lower: Row, wanted: HeaderSearch) -> Row:
    """Each column has both its texts, unless only one of them is known and the other states no unit."""
    cells = []
    for over, under in zip_longest(_texts(upper), _texts(lower), fillvalue=""):
        both = f"{over} {under}".strip()
        readings = [] if period_in(both) or money_unit_in(both) else [both, f"{under} {over}".strip(), under, over]
        cells.append(next((each for each in readings if wanted.score([each])), both))
    return Row(lower.line, tuple(cells))


def _found(name: str, candidate: tuple[int, Row | None], wanted: HeaderSearch) -> Row:
    score, header = candidate
    if header is None or not score:
        required = [each.name for each in wanted.fields if each.required] or [wanted.fields[0].name]
        raise InputError(
            f"{name} has no header row that names {', '.join(required)}. Add one, or give the file's own headers in "
            f'the run file, as in columns = {{ {required[0]} = "ITS HEADER" }}, and its `separator` if it is unusual. '
            f"{limits.OF_TITLES}, and 64 kB in a text file."
        )
    return header


def _texts(row: Row) -> list[str]:
    return [f"{cell:g}" if isinstance(cell, float) else (cell or "") for cell in row.cells]
