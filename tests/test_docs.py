"""Every command and example in the README and the docs runs, in a folder that holds the sample."""

import os
import re
import shlex
import tomllib
from pathlib import Path

import pytest

from support.running import command
from support.shared import ROOT
from vitalicia.cli.app import COMMANDS
from vitalicia.settings.loading import Request, load_settings

MANUAL = sorted((ROOT / "docs").glob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *MANUAL]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, *languages):
    found = re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
    return [(language, text) for language, text in found if language in languages]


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
    match words:
        case ["echo", text, ">>", path]:
            with Path(path).open("a", encoding="utf-8") as file:
                print(text, file=file)
        case ["cd", folder]:
            os.chdir(folder)
        case ["vitalicia", *arguments, ">", path]:
            Path(path).write_text(command(*arguments).succeeded().out, encoding="utf-8")
        case ["vitalicia", *arguments]:
            command(*arguments).succeeded()
        case _:
            pytest.fail(f"{words} cannot run here: put it in a console block")


@each_page
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command("init", ".").succeeded()
    names = {}
    for language, text in blocks(page, "sh", "python", "sql"):
        if language == "sql":
            answer = command("sql", text, "--format", "json")
            assert answer.json()
            assert not answer.err
            assert any(value is not None for value in answer.json()[0].values())
            continue
        if language == "python":
            exec(compile(text, page.name, "exec"), names)
            continue
        for words in command_lines(text):
            run_line(words)


@each_page
def test_commands_that_cannot_run_here_have_real_flags_and_targets(page):
    makefile = (ROOT / "Makefile").read_text()
    for _, text in blocks(page, "console"):
        for name, rest in re.findall(r"\bvitalicia ([a-z]+)\b(.*)", text):
            assert name in COMMANDS
            assert set(re.findall(r" (--[\w-]+)", rest)) <= set(re.findall(r"--[\w-]+", command(name, "--help").out))
        for target in re.findall(r"\bmake (\w+)", text):
            assert f"\n{target}:" in makefile


@each_page
def test_the_run_file_examples_are_valid(page):
    for _, text in blocks(page, "toml"):
        rest = {"valuation_date": "2020-12-31", "portfolio": {"path": "policies.csv"}}
        assert load_settings(Request(keys=rest | tomllib.loads(text))).scenario_names


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    listed = {Path(name).name for name in re.findall(r"\]\((docs/[\w.-]+\.md)\)", PAGES[0].read_text(encoding="utf-8"))}
    assert listed == {page.name for page in MANUAL}
