"""The page and the workbook."""

import os
import re
import shutil
import zipfile
from datetime import date, datetime, timedelta
from itertools import product

import openpyxl
import polars as pl
import pytest

import vitalicia as vt
from support.reports import ANNUITANT, Page, cells, records, valued
from support.running import command
from vitalicia.reporting import page as page_writer
from vitalicia.reporting import sheets
from vitalicia.reporting.blocks import Chart, Column, Document, Heading, HeatMap, Table
from vitalicia.reporting.drawing import drawn
from vitalicia.reporting.language import Language
from vitalicia.reporting.look import RULE
from vitalicia.reporting.workbook import write_workbook

AWKWARD = ["<script>alert(1)</script>", "=1+1", r"$\frac{$", "<r>x</r>", "Sheet!A1", "[red]&amp;", "{=A1}", "日本"]
ENGLISH = Language("en")


@pytest.fixture(scope="module")
def page(sample, tmp_path_factory):
    out = tmp_path_factory.mktemp("page") / "new folder" / "informe.html"
    command("report", "--store", sample / "results", "--out", out, "--lang", "es").succeeded()
    return out


def test_the_page_needs_no_other_file(page):
    read = Page(page)
    assert read.tags.count("svg") >= 10
    assert not {"script", "link", "img", "image", "iframe"} & set(read.tags)
    ids = [value for name, value in read.attributes if name == "id"]
    assert len(ids) == len(set(ids))
    targets = [value for name, value in read.attributes if name.endswith("href")]
    targets += re.findall(r"url\(([^)]*)\)", page.read_text(encoding="utf-8"))
    assert set(targets) <= {f"#{each}" for each in ids}


def test_the_page_is_in_spanish_with_the_hashes(page, sample):
    run, text = vt.open_run(sample / "results"), Page(page).text
    assert f"{run.results['pv'][0]:,.0f}".replace(",", ".") in text
    assert "Bases técnicas" in text
    assert "Present value" not in text
    assert all(digest in text for digest in re.findall("[0-9a-f]{64}", run.runs["input_hashes"][0]))
    assert str(sample) not in text


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_page_fits_a_desktop_a_phone_and_paper(page):
    from playwright.sync_api import sync_playwright

    spills = """selector => [...document.querySelectorAll(selector)].filter(each => {
        const box = each.getBoundingClientRect();
        return box.width && (box.left < 0 || box.right > innerWidth);
    }).map(each => each.textContent)"""
    smallest_chart_text = """Math.min(...[...document.querySelectorAll('svg text')]
        .map(each => each.getBoundingClientRect().height).filter(Boolean))"""
    is_root = os.name == "posix" and os.geteuid() == 0
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), chromium_sandbox=not is_root)
        tab, requests, errors = browser.new_page(offline=True), [], []
        tab.on("request", lambda request: requests.append(request.url))
        tab.on("console", lambda message: errors.append(message.text))
        tab.goto(page.as_uri())
        # A phone scrolls a table within its frame. 680 pixels is the width of A4 inside its margins.
        views = ("screen", 1280, ", table"), ("screen", 360, ""), ("print", 680, ", table")
        for font, (media, width, whole) in product(["", "DejaVu Sans, Verdana"], views):  # its own, and a wide one
            tab.evaluate("font => document.body.style.fontFamily = font", font)
            tab.emulate_media(media=media)
            tab.set_viewport_size({"width": width, "height": 800})
            assert tab.evaluate("document.documentElement.scrollWidth") <= width
            assert tab.evaluate(spills, "p, dd, svg text" + whole) == []
            assert tab.evaluate(smallest_chart_text) >= 9
            assert tab.locator("svg:visible").count() == tab.locator(".chart").count()
        browser.close()
    assert (requests, errors) == ([page.as_uri()], [])


def test_the_workbook_has_the_results_as_numbers(sample, tmp_path):
    run = vt.open_run(sample / "results")
    run.report(tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    results = book["Results, all scenarios"]
    assert [row["Present value"] for row in records(results)] == pytest.approx(run.results["pv"].to_list(), rel=1e-15)
    assert results["B4"].number_format == "#,##0.00"
    assert all(sheet.freeze_panes for sheet in book)
    assert len(book["The longevity ladder"]._charts) == 2


def test_users_text_stays_text(tmp_path):
    book = [ANNUITANT | {"policy_id": f"A{n}", "<b>=x": text} for n, text in enumerate(AWKWARD)]
    own = [{"name": text, "mortality_factor": 0.9} for text in AWKWARD]
    run = valued(tmp_path, book, portfolio={"keep": ["<b>=x"]}, scenario=own, standard_scenarios=False)
    run.report(tmp_path / "r.html")
    run.report(tmp_path / "r.xlsx")
    read, written = Page(tmp_path / "r.html"), cells(tmp_path / "r.xlsx")
    assert not {"script", "b", "r"} & set(read.tags)
    assert set(AWKWARD) <= set(read.texts)
    assert set(AWKWARD) <= {cell.value for cell in written}
    assert not [cell.value for cell in written if cell.data_type == "f"]


def test_a_charts_labels_stay_text(tmp_path):
    page_writer.write_page(every_block(2, name=r"$\frac{$"), ENGLISH, tmp_path / "r.html")
    assert r"$\frac{$0</text>" in (tmp_path / "r.html").read_text(encoding="utf-8")


def every_block(rows, name="x"):
    frame = pl.DataFrame(
        {
            "name": [f"{name}{n}" for n in range(rows)],
            "day": [date(2020, 1, 1) + timedelta(n) for n in range(rows)],
            "n": range(rows),
            "a": [(-1.0) ** n * n**2 for n in range(rows)],
        }
    )
    kinds = {"name": "text", "day": "date", "n": "integer", "a": "money"}
    table = Table("History", frame, [Column(key, key, kind) for key, kind in kinds.items()], page_rows=rows)
    grid = Table("Grid", frame, [table.column("name"), table.column("a")])
    charts = [("line", "day"), ("bar", "name"), ("stacked", "n")]
    blocks = [Heading("All"), table, HeatMap(grid), *(Chart(kind, "Sheet!A1", table, x, ["a"]) for kind, x in charts)]
    return Document("Title", "", "", blocks)


def test_the_page_stays_small_whatever_it_is_given(tmp_path):
    page_writer.write_page(every_block(5000, name="<" * 5000), ENGLISH, tmp_path / "r.html")
    assert (tmp_path / "r.html").stat().st_size < 400_000
    assert "of 5,000 rows are shown" in Page(tmp_path / "r.html").text


def test_a_sheet_that_passes_the_row_limit_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "MOST_ROWS", 13)
    assert write_workbook(every_block(10), ENGLISH, tmp_path / "r.xlsx") == []
    warnings = write_workbook(every_block(11), ENGLISH, tmp_path / "r.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "r.xlsx")["History 2"]  # Excel keeps "History" for itself
    assert "Only 10 of 11 rows fit" in sheet["A2"].value
    assert "Only 10 of 11 rows fit" in str(warnings[0])
    assert (sheet.max_row, sheet["B4"].value) == (13, datetime(2020, 1, 1))
    with zipfile.ZipFile(tmp_path / "r.xlsx") as archive:
        assert "<c:f>Sheet!A1" not in archive.read("xl/charts/chart1.xml").decode()


def test_a_waterfall_steps_from_level_to_level(tmp_path):
    rows = pl.DataFrame({"step": ["opening", "up", "down", "closing"], "amount": [10.0, 5.0, -18.0, -3.0]})
    table = Table("Walk", rows, [Column("step", "Step"), Column("amount", "Amount", "money")])
    document = Document("Title", "", "", [Heading("All"), Chart("waterfall", "Walk", table, "step", ["amount"])])
    write_workbook(document, ENGLISH, tmp_path / "r.xlsx")
    page_writer.write_page(document, ENGLISH, tmp_path / "r.html")
    stacks = [row[-6:] for row in openpyxl.load_workbook(tmp_path / "r.xlsx")["Walk"].iter_rows(4, values_only=True)]
    assert stacks == [(0, 10, 0, 0, 0, 0), (10, 0, 5, 0, 0, 0), (0, 0, 0, 0, 15, -3), (0, -3, 0, 0, 0, 0)]
    assert {"+5.00", "−18.00"} <= set(Page(tmp_path / "r.html").texts)


def test_a_failure_leaves_the_earlier_file(sample, tmp_path, monkeypatch):
    def half_written(document, lang, path):
        path.write_text("half", encoding="utf-8")
        raise OSError("the share has gone")

    monkeypatch.setattr(page_writer, "write_page", half_written)
    (out := tmp_path / "r.html").write_text("earlier", encoding="utf-8")
    assert command("report", "--store", sample / "results", "--out", out).status == 1
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == ["earlier"]


def test_bad_requests_are_refused(sample, tmp_path):
    def refusal(*arguments):
        return command("report", "--store", sample / "results", *arguments).refusal()

    (tmp_path / "folder.xlsx").mkdir()
    assert ".html or .xlsx" in refusal("--out", tmp_path / "r.pdf")
    assert "Cannot write" in refusal("--out", tmp_path / "folder.xlsx")
    assert "No run matches" in refusal("1999-12-31", "--out", tmp_path / "r.html")
    with pytest.raises(vt.InputError, match="en and es"):
        vt.open_run(sample / "results").report(tmp_path / "r.html", lang="fr")


def test_a_query_goes_to_excel_with_its_types(sample, tmp_path):
    query = """SELECT '=1+1' AS a, '007' AS a, 1234.5::DOUBLE, 2.5, DATE '2020-12-31', DATE '1899-12-31', true, NULL,
        12345678901234567, 'nan'::DOUBLE, [1, 2]"""
    command("sql", query, "--store", sample / "results", "--out", tmp_path / "q.xlsx").succeeded()
    sheet = openpyxl.load_workbook(tmp_path / "q.xlsx").active
    dates = [datetime(2020, 12, 31), "1899-12-31"]
    expected = ["=1+1", "007", 1234.5, 2.5, *dates, True, None, "12345678901234567", None, "[1, 2]"]
    assert [cell.value for cell in sheet[2]] == expected
    assert (sheet["A2"].data_type, sheet.freeze_panes) == ("s", "A2")


def test_a_long_export_or_check_shows_its_progress(sample, tmp_path, monkeypatch):
    def said(*arguments):
        return command(*arguments, "--store", sample / "results").succeeded().err

    for name in ("_QUIET_SECONDS", "_SECONDS_BETWEEN_LINES"):
        monkeypatch.setattr(f"vitalicia.cli.output.{name}", 0)
    assert "Writing rows: 50%" in said("sql", "FROM range(2000)", "--out", tmp_path / "q.xlsx")
    assert "Writing rows: 1,000" in said("sql", "FROM range(2000)", "--out", tmp_path / "q.csv")
    assert pl.read_csv(tmp_path / "q.csv")["range"].to_list() == list(range(2000))
    assert "Checking runs: 0%" in said("verify")


def test_a_query_too_long_for_excel_is_refused(sample, tmp_path, monkeypatch):
    def written(rows):
        return command("sql", f"FROM range({rows})", "--store", sample / "results", "--out", tmp_path / f"{rows}.xlsx")

    monkeypatch.setattr(sheets, "MOST_ROWS", 10)
    written(0).succeeded()
    written(9).succeeded()
    assert "Excel's limit" in written(10).refusal()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["0.xlsx", "9.xlsx"]


def test_no_command_writes_over_an_input(tmp_path):
    pl.DataFrame([ANNUITANT]).write_excel(book := tmp_path / "book.xlsx")
    before, run = book.read_bytes(), vt.value(book, valuation_date="2020-12-31", rate=0.02, store=tmp_path / "results")
    for arguments in (["report"], ["explain", "A1"], ["sql", "results"]):
        assert "is an input" in command(*arguments, "--store", run.store, "--out", book).refusal()
    assert book.read_bytes() == before


def test_a_charts_bars_are_to_scale_against_its_ticks():
    rows = pl.DataFrame({"name": ["a", "b", "c"], "pv": [40.0, -10.0, None]})
    table = Table("T", rows, [Column("name", "Name"), Column("pv", "Value", "money")])
    svg = drawn(Chart("bar", "T", table, "name", ["pv"]), ENGLISH)
    ticks = {label: float(x) for x, label in re.findall(r'<text x="([\d.]+)"[^>]*"middle"[^>]*>([^<]*)', svg)}
    bars = [(float(start), float(end)) for start, end in re.findall(r'<path d="M([\d.]+) [\d.]+H([\d.]+)', svg)]
    assert bars == [(ticks["0"], ticks["40"]), (ticks["0"], ticks["−10"])]


@pytest.mark.parametrize("kind", ["line", "bar", "stacked", "waterfall", "interval", "fan"])
def test_any_figures_are_drawn_inside_the_chart_and_against_a_scale(kind):
    cases = [[5.0], [0.0] * 3, [None] * 3, [-3.0, None, -7.0], [4e8, -5.3e8, -1.7e8], [1e13, -2e13], [1e-12, -1e-15]]
    cases += [[3e8, 3e8 + 1e-7], [1.0, None, 2.0, 3.0] * 200, *[[1.0, float("inf")]] * (kind != "waterfall")]
    for values, unit, wide in product(cases, ("money", "percent"), (False, True)):
        across = "text" if kind in ("waterfall", "interval") else "integer"
        places = [f"{n} {'long ' * 9}" if across == "text" else n if n != 2 else None for n in range(len(values))]
        rows = pl.DataFrame({"x": places, "y": pl.Series(values, dtype=pl.Float64)}).head(
            8 if across == "text" else 999
        )
        table = Table("T", rows, [Column("x", "X", across), Column("y", "Y", unit)])
        svg = drawn(Chart(kind, "T", table, "x", ["y"] * (3 if kind in ("interval", "fan") else 1)), ENGLISH, wide)
        width, height = map(int, re.search(r'viewBox="0 0 (\d+) (\d+)', svg).groups())
        points = re.findall(r"M(\S+) (\S+?)H", svg) + re.findall(r"H(\S+?)V(\S+?)H", svg)
        points += [each.split(",") for line in re.findall('points="(.*?)"', svg) for each in line.split()]
        assert all(0 <= float(x) <= width and 0 <= float(y) <= height for x, y in points)
        ticks = re.findall(f'{RULE}"[^>]*/><text[^>]*>([^<]*)', svg)
        assert len(set(ticks)) == len(ticks) >= 2
