"""Every text of the report, as its source has it. No sample reaches them all."""

import ast
from datetime import date
from pathlib import Path
from string import Formatter

import vitalicia.reporting
from vitalicia.reporting.language import Language

FOLDER = Path(vitalicia.reporting.__file__).parent
MODULES = {path: ast.parse(path.read_text("utf-8")) for path in FOLDER.rglob("*.py") if path.name != "language.py"}


def calls_in(*nodes):
    return [each for node in nodes for each in ast.walk(node) if isinstance(each, ast.Call)]


def pairs():
    """Each call that gives an English and a Spanish text, with its place and the statement that holds it."""
    for path, module in MODULES.items():
        for statement in module.body:
            for call in calls_in(statement):
                if ast.unparse(call.func) in ("lang", "lang.words", "words") and len(call.args) == 2:
                    yield f"{path.name}:{call.lineno}", call, statement


def formats_in(text):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(text.value) if name is not None}


def fillings_of(pair, statement):
    """The calls that give it values: at once, or through the name that it is given."""
    for node in ast.walk(statement):
        if isinstance(node, ast.Assign) and node.value is pair:
            scope = MODULES.values() if node is statement else [statement]
            name = ast.unparse(node.targets[0])
            return [
                call for call in calls_in(*scope) if name == getattr(call.func, "id", getattr(call.func, "attr", ""))
            ]
    return [call for call in calls_in(statement) if call.func is pair]


def test_texts_are_templates_written_out():
    """An f-string would format each figure twice, and make a template of the user's own words."""
    assert len(list(pairs())) > 400
    assert not [place for place, pair, _ in pairs() if not all(isinstance(text, ast.Constant) for text in pair.args)]


def test_both_languages_take_the_values_that_they_are_given():
    for place, pair, statement in pairs():
        english, spanish = ({name for name, _ in formats_in(text)} for text in pair.args)
        assert english == spanish, place
        if english or ast.unparse(pair.func) == "lang.words":
            given = {frozenset(keyword.arg for keyword in call.keywords) for call in fillings_of(pair, statement)}
            assert given == {frozenset(english)}, place


def test_each_figure_has_one_known_format_in_both_languages():
    def is_of_words(spec):
        return "|" in spec or " " in spec or spec in ("and", "or")

    for place, pair, _ in pairs():
        english, spanish = ({each for each in formats_in(text) if not is_of_words(each[1])} for text in pair.args)
        assert english == spanish, place
        for _, spec in english:
            written = Language("en").words(f"{{x:{spec}}}", "")(x=date(2020, 3, 2) if spec == "date" else 2)
            assert "2" in written, place
