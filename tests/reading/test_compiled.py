"""The compiled short cuts give what the general code gives, or decline."""

import csv
import io
import re
from datetime import date

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

from support.policy_files import CLEAN_TEXT, HEADER, LENIENT, policies, read, refusal
from support.shared import DATA
from vitalicia.errors import InputError
from vitalicia.reading import compiled
from vitalicia.reading.compiled import regular_rows, short_cells
from vitalicia.reading.compiled.regular_rows import split_regular
from vitalicia.reading.compiled.short_cells import distinct_short_cells, is_surely_trimmed, plain_amounts
from vitalicia.reading.opening import limits, text_files
from vitalicia.reading.opening.splitting import split_frame
from vitalicia.reading.values import dates
from vitalicia.reading.values.cells import distinct_cells
from vitalicia.reading.values.evidence import ColumnEvidence, Evidence

quick = settings(derandomize=True, deadline=None, max_examples=150)
SPACES = [chr(code) for code in range(0x3001) if chr(code).isspace()]


def text_column(cells):
    """Part of a longer column, since that shifts its place in memory."""
    return pl.Series(["before", *cells, "after"], dtype=pl.String).slice(1, len(cells))


def use_short_cuts(monkeypatch):
    monkeypatch.setattr(compiled, "LEAST_ROWS_IN_A_BOOK", 1)
    monkeypatch.setattr(compiled, "LEAST_CELLS", 1)


def split(text, width):
    return split_regular(text.encode(), ";", width, text.count("\n"), limits.LINE_BYTES)


@quick
@given(st.integers(1, 4), st.sampled_from(["\n", "\r\n"]), st.booleans(), st.data())
def test_regular_rows_come_back_as_they_were_written(width, line_end, ends_in_one, data):
    cell = st.text("a9 ,\0ñ€😀", max_size=5) | st.text("ab", min_size=10, max_size=15)
    rows = data.draw(st.lists(st.tuples(*[cell] * width), min_size=1, max_size=10))
    text = line_end.join(";".join(row) for row in rows) + line_end * (ends_in_one or not any(rows[-1]))
    frame, expected = split(text, width), [tuple(each or None for each in row) for row in rows]
    assert frame.rows() == expected
    # polars compares and hashes the views themselves, so their padding must be as its own.
    its_own = pl.DataFrame(expected, frame.schema, orient="row")
    assert frame.equals(its_own)
    assert frame.hash_rows().equals(its_own.hash_rows())


@quick
@given(st.text('a;;\n\n"', max_size=10), st.integers(1, 3))
def test_only_regular_rows_are_split(text, width):
    cell = '(?:[a]*|"(?:[a;]|"")*")'
    is_regular = all(re.fullmatch(";".join([cell] * width), line) for line in text.removesuffix("\n").split("\n"))
    assert (split(text, width) is not None) == is_regular


@quick
@given(
    st.sampled_from(["\n", "\r\n"]),
    st.lists(st.tuples(*[st.text('a;"ñ ', max_size=16) | st.text('a;"', min_size=60, max_size=140)] * 2), min_size=1),
    st.booleans(),
)
def test_quoted_cells_come_back_as_the_general_code_gives_them(line_end, rows, quotes_all):
    quoting = csv.QUOTE_ALL if quotes_all else csv.QUOTE_MINIMAL
    csv.writer(text := io.StringIO(), delimiter=";", lineterminator=line_end, quoting=quoting).writerows(rows)
    general = split_frame(text.getvalue().encode(), ";", 2, "file", 1).select(pl.col("0", "1").replace("", None))
    assert split(text.getvalue(), 2).equals(general)
    in_code_page = split_regular(text.getvalue().encode("cp1252"), ";", 2, len(rows), limits.LINE_BYTES, "cp1252")
    assert in_code_page.equals(general)
    assert in_code_page.hash_rows().equals(general.hash_rows())


@pytest.mark.parametrize(
    "text", ['"a\nb";c\n', '"a\r";c\n', 'a"b";c\n', '"a"b"c";d\n', '"a"\r;c\n', ' "a";c\n', '="a";c\n']
)
def test_doubtful_quotes_are_left_to_the_general_code(text):
    assert split(text, 2) is None


@pytest.mark.parametrize("line_ends", [0, 1, 3, 100])
def test_text_that_changed_after_its_lines_were_counted_is_not_split(line_ends):
    assert split_regular(b"a;b\nc;d\n", ";", 2, line_ends, limits.LINE_BYTES) is None


def test_a_line_over_the_limit_is_still_refused(tmp_path, monkeypatch):
    use_short_cuts(monkeypatch)
    rows = "".join(f"A{number},1950-01-01,M,1\n" for number in range(5000))
    error = refusal(tmp_path, CLEAN_TEXT + rows + "x" * limits.LINE_BYTES + ",1950-01-01,M,1\n")
    assert "line 5006: the line is longer" in str(error)


def assert_coded_in_order_of_appearance(cells, found):
    values, positions = found
    assert values.to_list() == list(dict.fromkeys(cell for cell in cells if cell is not None))
    assert values.gather(positions).to_list() == cells


@quick
@given(
    st.lists(st.sampled_from([None, "", "\0", "M", "m", "1950-01-01", "1950-01-02", "1950-01-01 00:00"]), max_size=8)
)
def test_cells_are_coded_in_order_of_appearance(cells):
    assert_coded_in_order_of_appearance(cells, distinct_cells(text_column(cells)))
    if cells and "1950-01-01 00:00" not in cells:
        assert_coded_in_order_of_appearance(cells, distinct_short_cells(text_column(cells)))
    else:
        assert distinct_short_cells(text_column(cells)) is None


@pytest.mark.parametrize("kinds", [60_000, 300_000])
def test_cells_are_told_apart_when_they_crowd_or_outnumber_the_slots(kinds):
    numbers = np.random.default_rng(1).integers(0, kinds, 200_000)
    cells = [str(number) if number % 1000 else None for number in numbers]
    assert_coded_in_order_of_appearance(cells, distinct_cells(text_column(cells)))


def test_no_kind_of_space_passes_for_trimmed():
    assert is_surely_trimmed(text_column(["A1", None, "Ñ 000000001", "x"]))
    for space in SPACES:
        for cell in (space, space + "A", "A" + space, "A" * 12 + space):
            assert not is_surely_trimmed(text_column(["A1", cell]))


@pytest.mark.parametrize("mark", ".,")
def test_amounts_are_the_nearest_numbers_to_their_text(mark):
    draw = np.random.default_rng(2)
    digits = [str(number)[-count:] for number, count in draw.integers([10**11, 1], [10**12, 12], (20_000, 2))]
    cells = [f"{text[:at]}.{text[at:]}" for text, at in zip(digits, draw.integers(0, 12, len(digits)), strict=True)]
    cells += ["999999999999", "0", "007"]
    found = plain_amounts(text_column([None, *(cell.replace(".", mark) for cell in cells)]), mark)
    assert found.to_list() == [None, *map(float, cells)]


@pytest.mark.parametrize("cell", ["", ",", "1.5", "1,2,3", "1.200,5", "-1", " 1", "1e3", "1/", "1:", "1234567890123"])
def test_other_amounts_are_left_to_the_general_code(cell):
    assert plain_amounts(text_column(["1,5", cell]), ",") is None


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "mac-roman", "iso8859-15", "euc_jp"])
def test_code_pages_are_decoded_as_python_does(encoding):
    for byte in range(ord("<"), 256):
        cells = bytes([byte, *b"a"]), bytes([byte] * 70)
        try:
            expected = [tuple(cell.decode(encoding) for cell in cells)]
        except UnicodeDecodeError:
            expected = None
        frame = split_regular(b'%b;"%b"\n' % cells, ";", 2, 1, limits.LINE_BYTES, encoding)
        assert (None if frame is None else frame.rows()) == expected


@quick
@given(
    st.lists(
        st.tuples(*[st.integers(0, 13) | st.integers(27, 32)] * 2, st.integers(1800, 2299)), min_size=1, max_size=8
    ),
    st.sampled_from(dates.ORDERS),
)
def test_padded_dates_give_the_same_values_and_evidence_as_any_others(parts, order):
    text = pl.Series([f"{a:02}/{b:02}/{year}" for a, b, year in parts])
    soon, slowly = (ColumnEvidence(Evidence(), "born", text, pl.int_range(len(text), eager=True)) for _ in range(2))
    expected = dates._dates_in_any_form(text, "birth_date", order, None, date(2026, 6, 30), slowly, True)
    found = dates._padded_dates(text, order, soon)
    assert (found.dtype, found.to_list()) == (pl.Date, expected.to_list())
    assert list(soon.evidence.counts.items()) == list(slowly.evidence.counts.items())
    assert soon.evidence.examples == slowly.evidence.examples


@pytest.mark.parametrize("encoding", ["raw-unicode-escape", "mac-arabic", "cp864", "utf-7"])
def test_an_encoding_that_is_more_than_ascii_with_letters_is_left_to_python(encoding):
    assert split_regular(b"a\n", ";", 1, 1, limits.LINE_BYTES, encoding) is None


def all_that_is_read(folder, content):
    try:
        reading = read(folder, content, **LENIENT)
    except InputError as error:
        return str(error)
    return policies(reading).rows(), reading.rejects.rows(), reading.description, reading.warnings


@pytest.mark.parametrize("path", sorted((DATA / "inputs").glob("*.csv")), ids=lambda path: path.name)
def test_awkward_files_are_read_alike_with_and_without_them(tmp_path, monkeypatch, path):
    general = all_that_is_read(tmp_path, path)
    use_short_cuts(monkeypatch)
    assert all_that_is_read(tmp_path, path) == general


def test_a_large_book_takes_every_short_cut_and_a_small_one_none(tmp_path, monkeypatch):
    taken = set()

    def watch(module, name):
        function = getattr(module, name)

        def watched(*arguments):
            if (outcome := function(*arguments)) is not None and outcome is not False:
                taken.add(name)
            return outcome

        monkeypatch.setattr(module, name, watched)

    short_cuts = {"split_regular": regular_rows}
    short_cuts |= dict.fromkeys(
        ["is_surely_trimmed", "plain_amounts", "distinct_short_cells", "surely_ascend"], short_cells
    )
    for name, module in short_cuts.items():
        watch(module, name)
    rows = [
        f"Ñ{n:05};{1 + n % 28}/{1 + n % 12}/{1930 + n % 31};{1 + n % 28:02}/03/2010;{n % 3};{'HM'[n % 2]};{n},{n % 100}"
        for n in range(25_000)
    ]
    rows[7], rows[-1] = "Ñ00007;30/02/1950;01/03/2010;2;H;1,5", rows[0]
    content = "\r\n".join(["Póliza;F. Nacimiento;Fecha alta;% Revalorización;Sexo;Renta anual", *rows]).encode("cp1252")
    monkeypatch.setattr(text_files, "BATCH_BYTES", len(content) // 3)
    slowly = read(tmp_path, content, **LENIENT)
    compiled.load_for(tmp_path / "policies.csv")
    assert not taken

    monkeypatch.setattr(compiled, "LEAST_ROWS_IN_A_BOOK", 20_000)  # more than any one batch has
    quickly = read(tmp_path, content, **LENIENT)
    assert taken == set(short_cuts)
    assert quickly.rejects["line"].to_list() == [2, 9, 25_001]
    assert_frame_equal(policies(quickly), policies(slowly), check_exact=True)
    assert (quickly.description, quickly.warnings) == (slowly.description, slowly.warnings)


@pytest.mark.parametrize("row", [0, 4095, 4096, 9999])
def test_evidence_quotes_the_first_line_that_shows_it_however_far_down(row):
    cells = pl.Series(["1"] * row + ["1,5"] * (10_000 - row))
    seen = ColumnEvidence(Evidence(), "amount", cells, pl.int_range(2, 10_002, eager=True))
    seen.note("decimal", ",", pl.Series(["1,5"]))
    assert seen.evidence.examples["decimal", ","] == (row + 2, "amount", "1,5")


def test_warming_leaves_nothing_for_a_file_to_compile(tmp_path, monkeypatch):
    kernels = [each for module in (regular_rows, short_cells) for each in vars(module).values() if is_kernel(each)]
    compiled.warm()
    assert [len(each.signatures) for each in kernels] == [1] * 5
    use_short_cuts(monkeypatch)
    text = f"{HEADER},premium\nÑ1,1950-01-01,M,1.5,\nÑ2,1950-01-01,F,2,0\n"
    frame = pl.read_csv(text.encode(), infer_schema=False)
    for content in (text, text.encode("cp1252"), text + "x\n", frame):
        assert read(tmp_path, content, **LENIENT).valued == 2
    assert [len(each.signatures) for each in kernels] == [1] * 5


def is_kernel(value):
    return hasattr(value, "signatures") and not value.targetoptions.get("forceinline")
