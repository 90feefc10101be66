"""vitalicia immunise"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter

from vitalicia.cli.options import DEFAULT_STORE, Format, FormatOption
from vitalicia.cli.output import as_json, show_frame, tell, warn
from vitalicia.errors import InputError

if TYPE_CHECKING:
    from vitalicia.api.immunising import Match


def immunise(
    *,
    bonds: Path,
    strategy: Literal["cashflow", "duration", "horizon"],
    liabilities: Path | None = None,
    run: str | None = None,
    store: Path | None = None,
    scenario: Annotated[list[str] | None, Parameter(consume_multiple=True)] = None,
    horizon: float | None = None,
    reinvest: float | None = None,
    curve: Path | None = None,
    rate: float | None = None,
    margin: float = 0.0,
    cap: float | None = None,
    period: Literal["year", "month"] | None = None,
    market_value: bool = False,
    save: Path | None = None,
    date: str | None = None,
    prices: Literal["clean", "dirty"] | None = None,
    unit: Literal["percent"] | None = None,
    decimal: Literal[".", ","] | None = None,
    date_order: Literal["day_first", "month_first", "year_first"] | None = None,
    bonds_where: Annotated[list[str] | None, Parameter(negative="")] = None,
    liabilities_where: Annotated[list[str] | None, Parameter(negative="")] = None,
    format: FormatOption = "table",
) -> None:
    """Find the cheapest bonds that match a stored run's payments, or those in a file.

    What falls due at once, or before any bond pays, is met from cash, which counts in the cost. Where no portfolio
    exists, it says why, and the exit status is 2.

        vitalicia immunise --bonds bonds.csv --strategy duration --save matched.csv
        vitalicia immunise --bonds bonds.csv --strategy cashflow --reinvest 0 --scenario longevity_20
        vitalicia immunise --bonds bonds.csv --liabilities payments.csv --strategy horizon --horizon 5 --rate 0.03

    Parameters
    ----------
    bonds
        The bonds on offer: bond_id, maturity_years or maturity_date, coupon_rate, and price with accrued interest.
    strategy
        cashflow covers every payment. duration meets Redington's conditions. horizon adds cover for the first years.
    liabilities
        A file of time (in years) and amount, instead of a run.
    run
        A stored run's id or date. By default, the latest.
    store
        The folder of stored runs. By default, results.
    scenario
        The run's scenario to match; by default base. Name several, with spaces between, to cover them all at once.
    horizon
        The years in which horizon matching covers every payment.
    reinvest
        The rate that unspent receipts earn: 0.01 for 1%. Without it, they are lost at the end of their period.
    curve
        The curve for value and duration: EIOPA's workbook, or a CSV of maturity,rate. By default, the run's.
    rate
        A flat rate instead of a curve.
    margin
        A solvency margin on the payments: 0.04 for 4%.
    cap
        The most nominal to hold of any one bond.
    period
        Whether a run's payments are covered by year, the default, or by month.
    market_value
        Measure bonds at their prices and spreads, as a run does, instead of on the curve.
    save
        Also write the holdings to this CSV file, for a run file's assets table.
    date
        The valuation date, for a liability file and bonds with maturity dates.
    prices
        Whether a bare price in the bond file leaves out the accrued interest, or includes it.
    unit
        percent, if the bond file's coupons are written as 3.5 for 3.5%.
    decimal
        The files' decimal mark, where it is in doubt.
    date_order
        The order of day and month in the bond file, where it is in doubt.
    bonds_where
        Read only the bonds with this COLUMN=VALUE. Repeat it for other columns, or for other values of one.
    liabilities_where
        The same for the file of payments.
    """
    from vitalicia.api import immunising
    from vitalicia.api.valuation import open_run

    if liabilities is not None and (run is not None or store is not None):
        raise InputError("Match either a file, with --liabilities, or a stored run, with --run and --store; not both.")
    if save is not None:
        refuse_overwriting(save, bonds, liabilities, curve)
    with without_a_run_file("immunise"):
        found = immunising.immunise(
            bonds,
            liabilities or open_run(store or DEFAULT_STORE, run),
            strategy,
            scenarios=scenario,
            curve=curve,
            rate=rate,
            horizon=horizon,
            reinvest=reinvest,
            margin=margin,
            cap=cap,
            period=period,
            market_value=market_value,
            valuation_date=date,
            prices=prices,
            unit=unit,
            decimal=decimal,
            date_order=date_order,
            bonds_where=conditions(bonds_where),
            liabilities_where=conditions(liabilities_where),
        )
    if save is not None:
        found.save(save)
    _show(found, format)
    if save is not None:
        tell(f"Saved the holdings in {save}. To hold them in a run, name that file as path under [assets].")


def refuse_overwriting(save: Path, *inputs: Path | None) -> None:
    if save.exists() and any(path and path.exists() and save.samefile(path) for path in inputs):
        raise InputError(f"--save would overwrite {save}, which is one of the inputs. Choose another name.")


@contextmanager
def without_a_run_file(command: str) -> Iterator[None]:
    """The readers' remedies are keys of a run file, and the command shows the warnings itself."""
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            yield
    except InputError as error:
        if any(words in str(error) for words in ("run file", "columns = ", "[curve]", "ignore = ", "unit = ")):
            flags = "--prices, --unit, --decimal or --date-order"
            raise InputError(
                f"{error}\n{command} takes no run file: change the file itself, or give {flags}."
            ) from None
        raise


def conditions(flags: list[str] | None) -> dict[str, list[str]]:
    where: dict[str, list[str]] = {}
    for flag in flags or ():
        column, sign, value = flag.partition("=")
        if not sign:
            raise InputError(f"'{flag}' does not say which rows to read. Write COLUMN=VALUE, as in Currency=EUR.")
        where.setdefault(column.strip(), []).append(value)
    return where


def _show(found: "Match", form: Format) -> None:
    sides = {"portfolio": found.measures, "liabilities": found.liability_measures}
    measured = {side: measures for side, measures in sides.items() if measures is not None}
    if form == "json":
        content = {"cost": found.cost, "holdings": found.holdings.to_dicts()}
        print(as_json(content | {side: asdict(measures) for side, measures in measured.items()}, indent=2))
    else:
        show_frame(found.holdings, form, {"nominal": ",.2f", "cost": ",.2f"})
    total = f"Total cost: {found.cost:,.2f}" + (f", of which {found.cash:,.2f} is cash." if found.cash else ".")
    if form == "table":
        print(f"\n{total}")
        for side, measures in measured.items():
            ratios = f", duration {measures.duration:.4f}, convexity {measures.convexity:.2f}" if measures.pv else ""
            print(f"{side.capitalize() + ':':<12} value {measures.pv:,.2f}{ratios}")
    elif form == "csv":
        tell(total)
    warn(found._messages)
