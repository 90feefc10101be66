"""Delimited text files, and the byte ranges in which they are read."""

import codecs
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

import polars as pl

from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.reading import compiled
from vitalicia.reading.opening import limits
from vitalicia.reading.opening.aligned import alignment_of, rewrite_with_tabs
from vitalicia.reading.opening.batches import BATCH_ROWS
from vitalicia.reading.opening.decoding import (
    accented_words,
    as_utf8,
    encoding_of,
    is_bytewise,
    marked_encoding,
    misread_words,
    rewrite,
    without_marks,
)
from vitalicia.reading.opening.files import OpenedFile, scratch_file
from vitalicia.reading.opening.splitting import Row, count_lines, rest_of_row, split_frame, split_rows
from vitalicia.saying.choices import Choice
from vitalicia.saying.codes import encoded
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import reasons
from vitalicia.saying.messages import records as said
from vitalicia.saying.wording import Message
from vitalicia.settings.files import FileOptions

BATCH_BYTES = 12 * 2**20
SEPARATORS = ("\t", ";", "|", ",")  # the comma comes last, since it may be a decimal mark
_HEAD_BYTES = 2**16
_HEAD_ROWS = 200
_SPARE_CELLS = 16
_TELLING_ROWS = 30
_LAST_NUMBER = re.compile(rb" *[-+]?[0-9][0-9.,]*?([.,][0-9]*)?")
_SEPARATOR_LINE = re.compile(rb'"?sep=([^\r\n\w"])"?[^\w\n]*\n', re.IGNORECASE)


@frozen
class TextFile:
    name: str
    path: Path  # rewritten as UTF-8 where lines cannot be found in the original's bytes
    encoding: str  # of `path`
    original_encoding: str
    doubts: tuple[Message, ...]  # about an encoding that was guessed
    separators: tuple[str, ...]  # those that it may have
    start: int  # past the byte-order mark and the `sep=` line
    first_line: int
    head: bytes  # whole lines from `start`
    is_aligned: bool = False  # the original has spaces between its columns, and `path` has tabs

    def name_of(self, separator: str) -> str:
        return "spaces" if self.is_aligned else "tab" if separator == "\t" else separator

    def head_rows(self, separator: str) -> list[Row]:
        text = self.head.decode(self.encoding, "replace")
        return list(islice(split_rows(text, separator, self.first_line), limits.TITLE_ROWS + _TELLING_ROWS))

    def all_rows(self, separator: str) -> list[Row]:
        data = self.path.read_bytes()[self.start :]
        for line, content in enumerate(data.split(b"\n"), self.first_line):
            if len(content) > limits.LINE_BYTES:
                raise limits.refuse_long_line(self.name, line)
        data = as_utf8(data, self.encoding, self.name, self.first_line)
        return list(split_rows(data.decode(), separator, self.first_line))

    def cut_off_notices(self, separator: str) -> list[Message]:
        """A file may stop in the middle of its last number, which then is shorter than those above it."""
        with self.path.open("rb") as file:
            file.seek(start := max(self.start, file.seek(0, os.SEEK_END) - _HEAD_BYTES))
            *above, last = file.read().split(b"\n")[start > self.start :] or [b""]
        mark = separator.encode()
        if not (number := _LAST_NUMBER.fullmatch(last.rpartition(mark)[2])):
            return []
        cells = (line.rstrip(b"\r").rpartition(mark)[2] for line in above[-_HEAD_ROWS:])
        others = [found for cell in cells if (found := _LAST_NUMBER.fullmatch(cell))]
        decimals = {len(other[1] or b"") for other in others}
        lacks_decimals = len(others) > 1 and len(decimals) == 1 and len(number[1] or b"") < min(decimals)
        is_shortest = len(others) >= _TELLING_ROWS and all(len(number[0]) < len(other[0]) for other in others)
        if not (lacks_decimals or is_shortest):
            return []
        problem = said.CUT_SHORT(place=self.name)
        return [Doubt(problem)]

    def offset_of(self, line: int) -> int:
        """Where a line of the head starts."""
        return self.start + sum(len(text) + 1 for text in self.head.split(b"\n")[: line - self.first_line])


def open_text(source: OpenedFile, options: FileOptions, scratch: Path, known: Iterable[str] = ()) -> TextFile:
    """`known` are the headers and codes that the reader looks for, beside those that the options name."""
    path, head = source.path, _head_of(source.path)
    with path.open("rb") as file:
        words = set() if (stated := marked_encoding(head) or options.encoding) else accented_words(file)
    telling = [*known, *options.columns.values(), *options.sex_codes, *options.where, *chain(*options.where.values())]
    encoding = original = stated or encoding_of(words, telling)
    doubts = tuple(islice(_encoding_doubts(source.name, words, encoding, telling), 1)) if words else ()
    old_mac_lines = head.count(b"\r") > 2 * head.count(b"\n") + 1 or (b"\r" in head and b"\n" not in head)
    if old_mac_lines or not is_bytewise(encoding):
        path = scratch_file(scratch)
        rewrite(source.path, encoding, path, source.name)
        encoding, head = "utf-8", _head_of(path)
    is_binary = head.rstrip(b"\0").count(b"\0") > 1 + len(head) // 100 or b"\0" in head.partition(b"\n")[0]
    if is_binary or re.match(rb"\W*<(\?xml|html|!doctype|table)", head, re.IGNORECASE):
        raise InputError(f"{source.name} is not a CSV, Excel or Parquet file. Save it as one of those.")

    start = len(codecs.BOM_UTF8) if head.startswith(codecs.BOM_UTF8) else 0
    separators: tuple[str, ...] = SEPARATORS
    if (declared := _SEPARATOR_LINE.match(head, start)) and declared[1].isascii():
        start, separators = declared.end(), (declared[1].decode(),)
    first_line = 1 + head.count(b"\n", 0, start)
    if len(head) - head.rfind(b"\n") > limits.LINE_BYTES:
        raise limits.refuse_long_line(source.name, 1 + head.count(b"\n"))
    if separators is SEPARATORS and (alignment := alignment_of(head, options.separator)):
        rewrite_with_tabs(path, alignment, path := scratch_file(scratch), source.name)
        return TextFile(source.name, path, encoding, original, doubts, ("\t",), 0, 1, _head_of(path), is_aligned=True)
    separators = tuple(each for each in separators if each.encode() in head) or separators[-1:]
    separators = (options.separator,) if options.separator else separators
    return TextFile(source.name, path, encoding, original, doubts, separators, start, first_line, head[start:])


def _encoding_doubts(name: str, words: set[bytes], taken: str, telling: list[str]) -> Iterator[Doubt]:
    for read, meant, other in misread_words(words, taken, telling):
        choices = [Choice(said.IF_ENCODED(encoding=each), {"encoding": each}) for each in (other, taken)]
        yield Doubt(said.MAYBE_MISREAD(place=name, encoding=taken, read=read, other=other, meant=meant), None, choices)


def _head_of(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_HEAD_BYTES) + file.readline(limits.LINE_BYTES + 1)


@frozen
class RowShape:
    """How many cells a row should have."""

    least: int  # up to the last header
    most: int  # any after these must be empty
    padded: frozenset[int] | None  # the longer counts that the file is known to use; None if any is safe

    @classmethod
    def of(cls, header: Row, least: int, below: list[Row], separator: str, last_is_required: bool) -> "RowShape":
        usual = Counter(len(row.cells) for row in below if any(row.cells)).most_common(1)
        # A decimal comma among commas shifts the cells along, and may leave only an empty one over.
        padded = frozenset([len(header.cells), *(count for count, times in usual if times > 1)])
        return cls(least, least if separator == "," else len(header.cells), None if last_is_required else padded)

    def flaw(self, columns: list[str]) -> pl.Expr:
        cells = pl.col("cells")
        spare = [pl.col(name).str.strip_chars() != "" for name in columns if name.isdigit() and int(name) >= self.most]
        unusual = pl.lit(False) if self.padded is None else ~cells.is_in(list(self.padded))
        overflows = (cells > self.most) & pl.any_horizontal(unusual, cells > self.most + _SPARE_CELLS, *spare)
        return (
            pl.when("stray_quote")
            .then(pl.lit(encoded(reasons.STRAY_QUOTE())))
            .when(cells < self.least)
            .then(pl.lit(encoded(reasons.SHORT_ROW(cells=self.least))))
            .when(overflows)
            .then(pl.lit(encoded(reasons.LONG_ROW(cells=self.least))))
        )


@frozen
class TextBatch:
    name: str
    path: Path
    encoding: str
    separator: str
    shape: RowShape
    start: int
    stop: int
    first_line: int
    rows: int  # as far as can be told from its lines
    is_last: bool = False

    def read(self) -> pl.DataFrame:
        with self.path.open("rb") as file:
            file.seek(self.start)
            data = file.read(self.stop - self.start)
        if self.is_last:
            data = data.rstrip(b"\x1a")  # the end-of-file mark of DOS
        frame = None if self.encoding == "utf-8" else self._split_regular(data, self.encoding)
        if frame is None:
            data = without_marks(as_utf8(data, self.encoding, self.name, self.first_line))
            frame = self._split_regular(data)
        return self._split_any(data) if frame is None else frame

    def _split_regular(self, data: bytes, code_page: str | None = None) -> pl.DataFrame | None:
        if not compiled.pays_for(self.rows * self.shape.most):
            return None
        from vitalicia.reading.compiled.regular_rows import split_regular

        frame = split_regular(data, self.separator, self.shape.most, self.rows, limits.LINE_BYTES, code_page)
        if frame is None:
            return None
        return frame.with_columns(line=pl.int_range(self.first_line, self.first_line + frame.height))

    def _split_any(self, data: bytes) -> pl.DataFrame:
        frame = split_frame(data, self.separator, self.shape.most + _SPARE_CELLS, self.name, self.first_line)
        absent = (str(index) for index in range(self.shape.most) if str(index) not in frame.columns)
        frame = frame.with_columns(pl.lit(None, pl.String).alias(name) for name in absent)
        if frame.select(((pl.col("cells") != self.shape.least) | pl.col("stray_quote")).any()).item():
            frame = frame.with_columns(flaw=self.shape.flaw(frame.columns))
        return frame.drop("cells", "stray_quote")

    def sample(self) -> "TextBatch":
        return replace(next(cut(replace(self, is_last=False), _HEAD_BYTES)), is_last=False)


def cut(whole: TextBatch, size: int) -> Iterator[TextBatch]:
    """Batches that end with a row. Their bounds depend on the file alone."""
    start, line = whole.start, whole.first_line
    with whole.path.open("rb") as file:
        while start < whole.stop:
            lines, length = count_lines(file, start, size)
            while lines > BATCH_ROWS:
                lines, length = count_lines(file, start, length // 2)
            rest = file.readline(limits.LINE_BYTES + 1)
            if len(rest) > limits.LINE_BYTES:
                raise limits.refuse_long_line(whole.name, line + lines)
            rest += rest_of_row(file, start, whole.separator)
            stop, rows = start + length + len(rest), lines + rest.count(b"\n")
            is_last = stop >= whole.stop or stop == start
            yield replace(whole, start=start, stop=stop, first_line=line, rows=rows, is_last=is_last)
            if is_last:
                return
            start, line = stop, line + rows
