"""vitalicia explain and compare: what makes up a policy's value, or a change in the book's."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from vitalicia.cli.options import DEFAULT_STORE, FormatOption, StoreOption
from vitalicia.cli.output import as_json, printable, show_frame, shown_progress, tell, warn
from vitalicia.errors import InputError
from vitalicia.saying.wording import Message

if TYPE_CHECKING:
    from vitalicia.steps.explain.explanation import Explanation

_Facts = Mapping[str, Mapping[str, object]]  # by heading
_MONEY = ("payment", "expected", "pv")
_YEARS = ("time", "age", "service")
_OF_THE_RATIO = {"amount": "z,.2f", "ratio": "z.2%"}
_RULE = "pv = payment × probability × discount. Time is in years from the valuation date. Premiums are negative."
_RULE_OF_HOLDINGS = "pv = payment × discount, at the spot rate plus the holding's spread. Time is in years."
_RULE_OF_EXITS = (
    "pv = payment × probability × annuity × discount. The payment is the yearly pension that the exit starts, and the "
    "annuity is the value then of 1 a year of it. Contributions are negative."
)


def explain(
    policy_id: str,
    /,
    *,
    store: StoreOption = DEFAULT_STORE,
    run: str | None = None,
    scenario: str = "base",
    basis: Literal["best_estimate", "accounting"] = "best_estimate",
    member: bool = False,
    holding: bool = False,
    format: FormatOption = "table",
    out: Path | None = None,
) -> None:
    """Show one policy's or holding's terms, and each payment that makes up its value.

    It needs only the store, and checks that the payments add up to the stored value:

        vitalicia explain P00001
        vitalicia explain P00001 --scenario longevity_20 --out P00001.xlsx

    A holding's id gives its payments too, and what Solvency II charges for it.

    With --format csv the payments alone go to stdout, and the terms to stderr.

    Parameters
    ----------
    policy_id
        As in the file of policies, members or holdings, with any leading zeros.
    run
        A run's id, the start of it, or its valuation date. By default, the latest run.
    scenario
        Any of the run's scenarios.
    basis
        With accounting, the payments behind the accounting provision, and the rule that sets it.
    member
        Show the plan member, where a policy has the same id.
    holding
        Show the holding, where a policy or a member has the same id.
    out
        An Excel workbook (.xlsx) to write instead, or a CSV file (.csv) of the payments.
    """
    from vitalicia.reporting.language import Language
    from vitalicia.reporting.sections.sentences import definition
    from vitalicia.reporting.target import is_for_csv, printed_to, spare_inputs
    from vitalicia.steps.explain import finding
    from vitalicia.storing.assumptions import stored_scenario
    from vitalicia.storing.run import open_run
    from vitalicia.storing.store import Store

    as_csv = is_for_csv(out, format)
    spare_inputs(out, Store(store))
    stored = open_run(Store(store), run)
    found = finding.explain(stored, policy_id, scenario, member=member, holding=holding, basis=basis)
    stress = definition(stored_scenario(stored, scenario), Language("en")).replace("\u00a0", " ")
    identity = {"bond_id" if _is_held(found) else "policy_id": policy_id}
    identity |= {"run": found.run_id, "scenario": scenario, "stress": stress}
    facts: _Facts = {
        "Valuation": identity | found.basis,
        "Terms as understood": found.terms,
        "Kept columns": found.kept,
    }
    facts = {heading: _in_words(items) for heading, items in facts.items() if items}

    if out is not None:
        if as_csv:
            with printed_to(out):
                show_frame(found.payments, "csv")
        else:
            warn(_write_workbook(found, facts, out))
        tell(f"{_tie(found)} Wrote them to {out}.")
    elif format == "json":
        print(as_json(vars(found) | {"payments": found.payments.to_dicts()}, indent=2))
    elif format == "csv":
        tell(_outline(facts))
        for remark in found.remarks:
            tell(remark)
        show_frame(found.payments, "csv")
        tell(_tie(found))
    else:
        print(printable(_outline(facts)))
        if found.remarks:
            print(" ".join(found.remarks), end="\n\n")
        payments = found.payments.select(_filled_columns(found))
        show_frame(payments, "table", {name: f"z,.{_decimals(name)}f" for name in payments.columns})
        print(f"\n{_rule(found)}\n{_tie(found)}")


def _in_words(items: Mapping[str, object]) -> dict[str, object]:
    """To a Spanish reader, M is mujer."""
    sexes: dict[object, object] = {"M": "male", "F": "female"}
    return {name: sexes.get(value, value) if name in ("sex", "spouse_sex") else value for name, value in items.items()}


def _outline(facts: _Facts) -> str:
    def plain(value: object) -> str:
        return f"{value:,.12g}" if isinstance(value, float) else "" if value is None else str(value)

    width, lines = max(len(name) for items in facts.values() for name in items), []
    for heading, items in facts.items():
        lines += [heading, *(f"  {name:<{width}}  {plain(value)}" for name, value in items.items()), ""]
    return "\n".join(lines)


def _is_held(found: "Explanation") -> bool:
    return "rate" in found.payments.columns


def _rule(found: "Explanation") -> str:
    if _is_held(found):
        return _RULE_OF_HOLDINGS
    return _RULE_OF_EXITS if "annuity" in found.payments.columns else _RULE


def _tie(found: "Explanation") -> str:
    total = math.fsum(found.payments["pv"])
    if _is_held(found):
        return f"The present values add up to {total:z,.2f}. The market value is {found.basis['market_value']:z,.2f}."
    return f"The present values add up to {total:z,.2f}. The stored value is {found.pv:z,.2f}."


def _filled_columns(found: "Explanation") -> list[str]:
    return [column.name for column in found.payments if column.count() or column.name == "pv"]


def _decimals(column: str) -> int:
    return 2 if column in _MONEY else 4 if column in _YEARS else 8


def _write_workbook(found: "Explanation", facts: _Facts, out: Path) -> list[Message]:
    import polars as pl

    from vitalicia import __version__
    from vitalicia.reporting.blocks import Block, Column, Document, Facts, Figure, Figures, Heading, Table, Text
    from vitalicia.reporting.language import Language
    from vitalicia.reporting.target import draft_of
    from vitalicia.reporting.workbook import write_workbook

    columns = [
        Column(name, name, "number" if dtype.is_numeric() else "date" if dtype == pl.Date else "text", _decimals(name))
        for name, dtype in found.payments.select(_filled_columns(found)).schema.items()
    ]
    totals = [Figure("Stored value", found.pv), Figure("Sum of the present values", math.fsum(found.payments["pv"]))]
    blocks: list[Block] = [
        Figures(totals),
        *map(Text, found.remarks),
        Table("Payments", found.payments, columns, _rule(found)),
    ]
    for heading, items in facts.items():
        blocks += [Heading(heading), Facts(list(items.items()))]
    document = Document(
        f"{'Holding' if _is_held(found) else 'Policy'} {found.policy_id}",
        "Its value, payment by payment",
        f"Vitalicia {__version__}",
        blocks,
    )
    with draft_of(out) as draft:
        return write_workbook(document, Language("en"), draft)


def compare(
    old: str,
    new: str,
    /,
    *,
    store: StoreOption = DEFAULT_STORE,
    inputs: bool = False,
    solvency: bool = False,
    by_segment: bool = False,
    format: FormatOption = "table",
) -> None:
    """Say why the value moved between two runs: interest, payments, exits, new policies, mortality, the curve.

    For example:

        vitalicia compare 2025-11-30 2025-12-31
        vitalicia compare 2024-12-31 latest --format csv

    Each step is a revaluation under the base scenario, from the store alone. Those between opening and closing add up
    to the difference. It then lists what the two runs were given that differs: settings, tables, files and the engine.

    Parameters
    ----------
    old
        The opening run: its id, the start of it, or its valuation date.
    new
        The closing run, of the same date or a later one. It may be `latest`.
    inputs
        Give only that list, as rows. It works for pruned runs too.
    solvency
        Say only why the solvency ratio moved: own funds by cause, and the SCR by module.
    by_segment
        Give the steps of each segment, which add up to those of the whole.
    """
    from vitalicia.steps.compare import walk
    from vitalicia.steps.compare.differences import differences
    from vitalicia.storing.run import open_run
    from vitalicia.storing.store import Store

    if inputs + solvency + by_segment > 1:
        raise InputError("Give only one of --inputs, --solvency and --by-segment.")
    opened = Store(store)
    opening, closing = open_run(opened, old), open_run(opened, new)
    if solvency:
        from vitalicia.steps.solvency.change import compare_ratios

        show_frame(compare_ratios(opening, closing), format, _OF_THE_RATIO)
        tell(
            f"From run {opening.id} to run {closing.id}. The first and last rows of `ratio` are the ratios themselves."
        )
        return
    changed = differences(opening, closing)
    if inputs:
        show_frame(changed, format)
        return
    with shown_progress() as progress:
        found = walk.compare(opening, closing, progress)
    show_frame(found.by_segment if by_segment else found.steps, format, {"amount": "z,.2f"})
    tell(f"From run {opening.id} to run {closing.id}, under the base scenario.")
    actual, expected = found.mortality.select("actual_claims", "expected_claims").row(0)
    if actual is not None and (actual or expected):
        tell(f"Death claims, which are no step, come to {actual:z,.2f} against {expected:,.2f} expected.")
    if (lapses := found.lapses.drop_nulls()).height:
        of = lapses.drop("segment_name").sum().row(0, named=True)
        result = of["persistency"] + of["exits"] + of["actual_surrenders"] - of["expected_surrenders"]
        tell(
            f"Lapses: {of['lapses']:,.0f} against {of['expected_lapses']:,.1f} expected, with surrenders of "
            f"{of['actual_surrenders']:,.2f} against {of['expected_surrenders']:,.2f}. The lapse result is a "
            f"{'loss' if result > 0 else 'gain'} of {abs(result):,.2f}."
        )
    if opening.files("solvency_position") and closing.files("solvency_position"):
        from vitalicia.steps.solvency.change import solvency_walk

        if format == "table":
            print("\nWhy the solvency ratio moved:")
            show_frame(solvency_walk(opening, closing, found.steps).drop("position"), format, _OF_THE_RATIO)
        else:
            tell("For the change in the solvency ratio, add --solvency.")
    tell("What changed:" if changed.height else "The settings, tables, files and engine are the same.")
    for kind, name, before, after in changed.rows():
        tell(f"  {kind} {name}: from {before or 'none'} to {after or 'none'}")
    if opening == closing:
        tell("Note: That is one run. To compare two of one date, give their ids: `vitalicia sql list_runs` has them.")
    for note in found.messages(restated=False):
        tell(f"Note: {note}")
    warn(found.messages(restated=True))
