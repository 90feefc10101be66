"""Excel workbooks, as text beside the cells that are numbers in their own right."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

import polars as pl

from vitalicia.errors import InputError, suggestion
from vitalicia.reading.opening import limits
from vitalicia.reading.opening.files import OpenedFile, file_errors
from vitalicia.reading.opening.sheet_xml import LINES, closed_up, with_uncalculated_marked
from vitalicia.reading.opening.splitting import Cell, Row

_ERROR_CELLS = {"NA": "#N/A", "Div0": "#DIV/0!", "Name": "#NAME?"}


class Workbook:
    def __init__(self, source: OpenedFile) -> None:
        import fastexcel

        self._name = source.name
        content = source.path.read_bytes()
        if content.startswith(b"PK"):
            _check_archive(source)
            with file_errors(source.name):
                content = _fit_to_load(content, source.name)
        with self._errors():
            self._reader = fastexcel.read_excel(content)
        self.sheet_names: list[str] = self._reader.sheet_names

    def chosen(self, sheet: str | int | None) -> list[str]:
        """The sheet that the run file names, or else all of them."""
        if sheet is None:
            return self.sheet_names
        for position, name in enumerate(self.sheet_names, 1):
            if sheet == position or str(sheet).strip().casefold() == name.strip().casefold():
                return [name]
        hint = suggestion(str(sheet), self.sheet_names)
        raise InputError(f"{self._name} has no sheet '{sheet}'.{hint} Its sheets are {', '.join(self.sheet_names)}.")

    def cells(self, sheet: str) -> pl.DataFrame:
        """In the form of `RowBatch.read`. Column "0" is the first that is used, and `line` is Excel's row number."""
        with self._errors():
            loaded = self._reader.load_sheet(sheet, header_row=None, skip_rows=0, dtypes="string")
            limits.check_columns(self._name, loaded.width)
            if not loaded.width:
                return pl.DataFrame(schema={"line": pl.Int64})
            batch, errors = loaded.to_arrow_with_errors()
            texts = pl.DataFrame(batch).get_columns()
            # As text, numbers lose digits; as floats, text such as 12.500 is read too. Only numbers read as booleans.
            floats, booleans = (
                self._reader.load_sheet(sheet, header_row=None, skip_rows=0, dtypes=dtype).to_polars().get_columns()
                for dtype in ("float", "boolean")
            )
        error_cells: dict[int, dict[int, str]] = {}
        for error in errors.errors if errors else ():
            kind = found[1] if (found := re.search(r"Error\((\w+)\)", error.detail)) else "Value"
            row, column = error.offset_position
            error_cells.setdefault(column, {})[row] = _ERROR_CELLS.get(kind, f"#{kind.upper()}!")

        columns = [pl.int_range(1, len(texts[0]) + 1, eager=True).alias("line")]
        for index, (text, number, boolean) in enumerate(zip(texts, floats, booleans, strict=True)):
            if spoilt := error_cells.get(index):
                text = text.scatter(list(spoilt), list(spoilt.values()))
            is_number = boolean.is_not_null() & ~text.is_in(["true", "false"])
            columns += [
                text.alias(str(index)),
                pl.select(pl.when(is_number).then(number).alias(f"number:{index}"))[:, 0],
            ]
        if texts[-1][0] == LINES:
            return pl.DataFrame([floats[-1].cast(pl.Int64).alias("line"), *columns[1:-2]]).slice(1)
        return pl.DataFrame(columns)

    @contextmanager
    def _errors(self) -> Iterator[None]:
        import fastexcel

        try:
            yield
        except (fastexcel.FastExcelError, pl.exceptions.PanicException):
            raise InputError(
                f"{self._name} cannot be read as a workbook. If it has a password, remove it; else save it again."
            ) from None


def rows_of(cells: pl.DataFrame) -> list[Row]:
    return [Row(line, tuple(map(_cell, rest[::2], rest[1::2]))) for line, *rest in cells.iter_rows()]


def _cell(text: str | None, number: float | None) -> Cell:
    return (text or "").strip() or None if number is None else number


def _check_archive(source: OpenedFile) -> None:
    with file_errors(source.name), zipfile.ZipFile(source.path) as archive:
        size = sum(entry.file_size for entry in archive.infolist())
        limits.check_unpacked(source.name, size, source.path.stat().st_size, limits.WORKBOOK_BYTES)
        for entry in archive.infolist():
            if entry.flag_bits & 1:
                raise InputError(f"{source.name} has a password. Remove it.")
            if not entry.filename.endswith(".xml"):
                continue
            with archive.open(entry) as part:
                start = part.read(4096)
            if b"<!DOCTYPE" in start or b"<!ENTITY" in start:
                raise InputError(f"{source.name} declares XML entities, which are never expanded. Save it from Excel.")


def _fit_to_load(content: bytes, name: str) -> bytes:
    """An xlsx file, with those of its sheets rewritten that would be misread or would fill the memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names, changed = archive.namelist(), {}
        if "xl/workbook.xml" not in names:
            return content
        is_calculated = "xl/calcChain.xml" in names  # Excel itself saved it
        awaits_calculation = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
        for sheet in (each for each in names if re.fullmatch(r"xl/worksheets/[^/]+\.xml", each)):
            xml = archive.read(sheet)
            marked = None if is_calculated else with_uncalculated_marked(xml, awaits_calculation)
            if rewritten := closed_up(marked or xml, name) or marked:
                changed[sheet] = rewritten
        if not changed:
            return content
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as whole:
            for each in dict.fromkeys(names):
                whole.writestr(each, changed.get(each) or archive.read(each))
    return copy.getvalue()
