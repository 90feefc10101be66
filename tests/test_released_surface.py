"""What was written against a release keeps working: the surface may grow, and may not otherwise change."""

from dataclasses import dataclass
from importlib.metadata import version
from typing import Literal

import pytest
from cyclopts import App
from pydantic import create_model

import vitalicia
from support.shared import DATA
from support.surface import commands, current_surface, inputs, names
from support.surface.snapshot import as_text, breaks, from_text

SNAPSHOTS = sorted((DATA / "surface").glob("*.txt"))


def read(snapshot):
    return from_text(snapshot.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def current(tmp_path_factory):
    return current_surface(tmp_path_factory.mktemp("store"))


def test_the_version_that_runs_record_is_the_packages():
    assert vitalicia.__version__ == version("vitalicia")


@pytest.mark.parametrize("snapshot", SNAPSHOTS, ids=lambda path: path.stem)
def test_nothing_that_was_released_is_removed_or_changed(snapshot, current):
    found = breaks(read(snapshot), current)
    assert not found, "\n".join(found)


@pytest.mark.parametrize(("name", "counts"), [("0.1.0", [13, 43, 12, 23, 31]), ("9af6266", [16, 70, 14, 23, 35])])
def test_a_snapshot_is_whole(name, counts):
    released = read(DATA / "surface" / f"{name}.txt")
    kinds = [subject.split()[0] for subject in released]
    found = [kinds.count(kind) for kind in ("command", "view", "query", "scenario")]
    assert [*found, len(released["python vitalicia"])] == counts


def test_a_surface_reads_back_from_its_text(current):
    assert from_text(as_text(current)) == current


def function_breaks(changed):
    return breaks(*({"f": names.parameters(each)} for each in (lambda life, rate=0.0, *, on=None: 0, changed)))


@pytest.mark.parametrize(
    ("changed", "complaint"),
    [
        (lambda life, rate=0.0: 0, "on is gone"),
        (lambda life, interest=0.0, *, on=None: 0, "rate is gone"),
        (lambda life, rate=0.03, *, on=None: 0, "default 0.03"),
        (lambda life, rate=0.0, *, on: 0, "is 'by name, required'"),
        (lambda life, rate=0.0, *, on=None, sex: 0, "sex is new, so it cannot be required"),
        (lambda life, years=1, rate=0.0, *, on=None: 0, "is 'position 3"),
        (lambda life, *, rate=0.0, on=None: 0, "is 'by name, default 0.0'"),
    ],
)
def test_a_changed_signature_is_a_break(changed, complaint):
    (found,) = function_breaks(changed)
    assert complaint in found


def test_new_optional_parameters_are_no_break():
    assert function_breaks(lambda life, rate=0.0, years=1, *, sex="F", on=None: 0) == []


def test_a_lost_field_property_or_method_is_a_break():
    @dataclass
    class Released:
        pv: float
        net = property(lambda self: 0)

        def save(self, path): ...

    class Emptied: ...

    assert breaks(names.members("C", Released), names.members("C", Emptied)) == [
        "python C: net is gone",
        "python C: pv is gone",
        "python C: save is gone",
        "python C.save() is gone",
    ]


TIMING = (Literal["arrears", "advance"], "arrears")


@pytest.mark.parametrize(
    ("keys", "complaints"),
    [
        ({"timing": (Literal["arrears", "advance", "middle"], "arrears"), "cap": (float, 1.0)}, []),
        ({}, ["timing is gone"]),
        ({"timing": (Literal["arrears"], "arrears")}, ["timing does not accept 'advance'"]),
        ({"timing": (TIMING[0], "advance")}, ["timing was 'default 'arrears'', and is 'default 'advance''"]),
        ({"timing": TIMING, "cap": (float, ...)}, ["cap is new, so it cannot be required"]),
    ],
)
def test_run_file_keys_may_only_grow(keys, complaints):
    def run_file(**plan):
        return inputs.keys(create_model("Run", plan=(create_model("Plan", **plan) | None, None)))

    assert breaks(run_file(timing=TIMING), run_file(**keys)) == [f"run file [plan]: {each}" for each in complaints]


def test_a_flag_of_another_type_and_a_new_required_one_are_breaks():
    def released(*, keep: float = 1): ...
    def changed(*, keep: int = 1, before: str): ...

    app = App()
    app.command(released)
    app.command(changed)
    assert breaks(*({"prune": commands.arguments(app, name)} for name in ("released", "changed"))) == [
        "prune: --keep does not accept float",
        "prune: --before is new, so it cannot be required",
    ]


@pytest.mark.parametrize(
    ("columns", "complaints"),
    [
        ({"scenario": "VARCHAR", "lives": "BIGINT", "pv": "DOUBLE"}, []),
        ({"scenario": "VARCHAR"}, ["pv is gone"]),
        ({"scenario": "VARCHAR", "pv": "FLOAT"}, ["pv was 'DOUBLE', and is 'FLOAT'"]),
        ({"pv": "DOUBLE", "scenario": "VARCHAR"}, ["the columns have changed order"]),
    ],
)
def test_a_view_may_only_gain_columns(columns, complaints):
    released = {"view results": {"scenario": "VARCHAR", "pv": "DOUBLE"}}
    current = {"view results": columns, "view new": {"pv": "DOUBLE"}}
    assert breaks(released, current) == [f"view results: {each}" for each in complaints]
