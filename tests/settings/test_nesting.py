"""Nesting that no key needs is refused, before it can exhaust the stack."""

import pytest

import vitalicia as vt
from support.running import command


@pytest.mark.parametrize(
    "line",
    [
        *(f"strict = {'[' * depth}{']' * depth}" for depth in (100, 5000)),
        f"portfolio = {'{ a = ' * 5000}1{' }' * 5000}",
        f"portfolio.keep{'.a' * 2000} = 1",
    ],
    ids=["lists", "more lists", "tables", "dots"],
)
def test_in_a_run_file(tmp_path, line):
    (path := tmp_path / "run.toml").write_text(line, encoding="utf-8")
    assert f"{path} nests lists or tables" in command("check", path).refusal()


def test_from_python():
    endless = {}
    endless["plan"] = endless
    with pytest.raises(vt.InputError, match="nests"):
        vt.value(settings=endless)
