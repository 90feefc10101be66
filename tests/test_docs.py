"""Every command and example in the README and the docs runs, in a folder that holds the sample."""

import os
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

from support.running import command, rows
from support.shared import ROOT
from vitalicia.cli.app import COMMANDS
from vitalicia.settings.loading import Request, load_settings

MANUAL = sorted((ROOT / "docs").glob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *MANUAL]
TUTORIALS = [page for page in MANUAL if page.name.startswith("tutorial.")]
RUNNABLE = ("sh", "python", "sql")
# The tutorial's dates, shocks and limits. Every other number in its prose is a result.
NO_RESULTS = r"2026|04:00|30 (de )?[Jj]un|día 1|1(-in-| entre )200|(below|inferior a) 1|(?<![.,\d])(5|10|20) ?%"


def blocks(page, *languages):
    found = re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
    return [(language, text) for language, text in found if language in languages]


def links(page):
    return re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))


def console_commands(page):
    return [
        each for _, text in blocks(page, "console") for each in re.findall(r"\b(vitalicia|make) ([a-z]+)\b(.*)", text)
    ]


def each_page_with(found, pages=PAGES):
    """With no such page at all, the search has gone wrong."""
    chosen = list(filter(found, pages))
    assert chosen
    return pytest.mark.parametrize("page", chosen, ids=lambda page: page.name)


def command_lines(script):
    """The words of each command. One may run over several lines, in quotes or after a backslash."""
    pending = ""
    for line in script.replace("\\\n", " ").splitlines(keepends=True):
        try:
            words, pending = shlex.split(pending + line, comments=True), ""
        except ValueError:
            pending += line
            continue
        if words:
            yield words


def run_line(words):
    """What it shows."""
    match words:
        case _ if words[0] == "echo" or {">", ">>"} & set(words):
            pytest.fail(f"{words} breaks in PowerShell or cmd: use --out, or a toml block under `# Add to run.toml`")
        case ["cd", folder]:
            os.chdir(folder)
        case ["vitalicia", *arguments]:
            result = command(*arguments).succeeded()
            return result.out + result.err
        case _:
            pytest.fail(f"{words} cannot run here: put it in a console block")
    return ""


@pytest.fixture(scope="module", autouse=True)
def _each_night_projected_once(tmp_path_factory):
    """Several pages value the same nights. A run's id and the run before it decide all its tables."""
    from vitalicia.steps.valuation import _project_and_measure

    nights = {}

    def projected_once(inputs, read, work):
        key = inputs.run_id, inputs.settings.compare and inputs.store.before(inputs.settings.valuation_date)
        if key in nights:
            shutil.copytree(nights[key][1], work.run.folder, dirs_exist_ok=True)
        else:
            findings = _project_and_measure(inputs, read, work)
            nights[key] = findings, shutil.copytree(work.run.folder, tmp_path_factory.mktemp("night") / "tables")
        return nights[key][0]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("vitalicia.steps.valuation._project_and_measure", projected_once)
        yield


def run_examples(page):
    """In the current folder. Returns all that its commands show."""
    names, shown = {}, []
    for language, text in blocks(page, *RUNNABLE, "toml", "csv"):
        if language == "toml":
            if addition := re.match(r"# (?:Add to|Añada a) (\S+)\n", text):
                with Path(addition[1]).open("a", encoding="utf-8") as file:
                    file.write(f"\n{text}")
        elif language == "csv":
            if name := re.search(re.escape(text) + r"```\s+With that saved as `(.+?)`", page.read_text("utf-8")):
                Path(name[1]).write_text(text, encoding="utf-8")
        elif language == "sql":
            answer = command("sql", text, "--format", "json")
            assert answer.json()
            assert not answer.err
            assert any(value is not None for value in answer.json()[0].values())
        elif language == "python":
            exec(compile(text, page.name, "exec"), names)
        else:
            shown += map(run_line, command_lines(text))
    return "\n".join(shown)


@each_page_with(lambda page: page not in TUTORIALS and blocks(page, *RUNNABLE))
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command("init", ".").succeeded()
    run_examples(page)


def tutorial_figures():
    """All that the tutorial's prose and table quote, in their order, from the store that its commands leave."""

    def ask(query):
        return [value for row in rows("results", query) for value in row.values()]

    def millions(*amounts, form=".1f"):
        return [format(amount / 1e6, form) for amount in amounts]

    pv, duration = ask("SELECT pv, duration FROM latest.results WHERE scenario = 'base'")
    (shocked,) = ask("SELECT pv FROM latest.results WHERE scenario = 'longevity_20'")
    deaths, expected = ask("SELECT deaths, expected FROM latest.experience_summary WHERE dimension = 'all'")
    losses = ask("SELECT loss FROM latest.longevity_risk WHERE horizon = 'one_year' ORDER BY loss")
    surpluses = ask("SELECT surplus FROM latest.surplus WHERE scenario = 'base' OR scenario LIKE '% %' ORDER BY 1 DESC")
    walk = command("compare", "2026-05-31", "2026-06-30", "--format", "json").json()
    steps = {row["step"]: row["amount"] for row in walk}
    rise = steps.pop("closing") - steps.pop("opening")
    released = -steps["survivorship"], steps["deaths"]

    def row(*names):
        return millions(sum(steps.pop(name) for name in names), form="+.1f")

    table = [
        *row("unwind", "roll_down"),
        *row("payments"),
        *row("survivorship", "deaths"),
        *millions(*(-amount for amount in released)),
        *row("new", "exits"),
        *row("curve"),
    ]
    assert set(millions(*steps.values(), form="z.1f")) <= {"0.0"}  # the steps that the table leaves out
    return [
        *millions(pv),
        f"{duration:.2f}",
        f"{shocked / pv * 100 - 100:.1f}",
        f"{deaths:.0f}",
        f"{expected:.0f}",
        *millions(*losses, form=".0f"),
        *millions(*surpluses, rise),
        *table,
    ]


@each_page_with(lambda page: blocks(page, "text"), TUTORIALS)
def test_the_tutorial_runs_and_gives_the_figures_that_it_quotes(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shown = [line.split() for line in run_examples(page).splitlines()]
    for _, text in blocks(page, "text"):
        assert [line for line in text.splitlines() if line.split() not in shown] == []

    prose = re.sub(r"```.*?```|`.*?`|^#.*?$", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)
    quoted = re.findall(r"[+−]?\d+(?:[.,]\d+)*", re.sub(NO_RESULTS, "", " ".join(prose.split())))
    assert [figure.replace("−", "-").replace(",", ".") for figure in quoted] == tutorial_figures()


@each_page_with(console_commands)
def test_commands_that_cannot_run_here_have_real_flags_and_targets(page):
    for program, name, rest in console_commands(page):
        if program == "make":
            assert f"\n{name}:" in (ROOT / "Makefile").read_text()
        else:
            assert name in COMMANDS
            assert set(re.findall(r" (--[\w-]+)", rest)) <= set(re.findall(r"--[\w-]+", command(name, "--help").out))


@each_page_with(lambda page: blocks(page, "toml"))
def test_the_run_file_examples_are_valid(page):
    for _, text in blocks(page, "toml"):
        rest = {"valuation_date": "2020-12-31", "portfolio": {"path": "policies.csv"}}
        assert load_settings(Request(keys=rest | tomllib.loads(text))).scenario_names


@each_page_with(links)
def test_links_lead_somewhere(page):
    for target, anchor in links(page):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    listed = {Path(name).name for name in re.findall(r"\]\((docs/[\w.-]+\.md)\)", PAGES[0].read_text(encoding="utf-8"))}
    assert listed == {page.name for page in MANUAL}
