"""vitalicia rebalance"""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter

from vitalicia.cli.immunise import conditions, refuse_overwriting, without_a_run_file
from vitalicia.cli.options import DEFAULT_STORE, Format, FormatOption
from vitalicia.cli.output import as_json, show, show_frame, tell, warn

if TYPE_CHECKING:
    from vitalicia.api.rebalancing import Rebalancing
    from vitalicia.core.assets.exposure import Sensitivities

_OF_THE_OLD_FILE = (
    "encoding",
    "separator",
    "decimal",
    "date_order",
    "sheet",
    "columns",
    "ignore",
    "where",
    "defaults",
    "codes",
    "prices",
    "unit",
    "money_unit",
    "database",
    "query",
)
_MOVES = {
    "rise": "rates rise 100 bp",
    "fall": "rates fall 100 bp",
    "steeper": "100 bp steeper",
    "flatter": "100 bp flatter",
}


def rebalance(
    *,
    bonds: Path | None = None,
    run: str | None = None,
    scenario: str = "base",
    store: Path = DEFAULT_STORE,
    segment: str | None = None,
    max_share: float | None = None,
    key_rate_gap: float | None = None,
    save: Path | None = None,
    prices: Literal["clean", "dirty"] | None = None,
    unit: Literal["percent"] | None = None,
    decimal: Literal[".", ","] | None = None,
    date_order: Literal["day_first", "month_first", "year_first"] | None = None,
    bonds_where: Annotated[list[str] | None, Parameter(negative="")] = None,
    format: FormatOption = "table",
) -> None:
    """Find the fewest trades that restore a stored run's match under a scenario.

    It sells the least value that leaves the surplus with a DV01 of zero, and the assets with no less convexity than
    the liabilities. Purchases equal sales. Where no trades can do it, it says why, and the exit status is 2.

        vitalicia rebalance --scenario longevity_20
        vitalicia rebalance --bonds bonds.csv --scenario longevity_20 --max-share 0.2 --save rebalanced.csv

    Parameters
    ----------
    bonds
        Further bonds on offer, as for immunise. Without it, only the fixed bonds held are traded.
    run
        A stored run's id or date. By default, the latest.
    scenario
        The run's scenario under which to restore the match.
    store
        The folder of stored runs.
    segment
        Trade only this segment's holdings, against its own liabilities.
    max_share
        The most that any fixed bond may be of the holdings' market value: 0.1 for 10%.
    key_rate_gap
        The most that the surplus's DV01 may be at any key maturity, either way, in money.
    save
        Also write all the holdings after the trades to this CSV file, for a run file's assets table.
    prices
        Whether a bare price in the bond file leaves out the accrued interest, or includes it.
    unit
        percent, if the bond file's coupons are written as 3.5 for 3.5%.
    decimal
        The bond file's decimal mark, where it is in doubt.
    date_order
        The order of day and month in the bond file, where it is in doubt.
    bonds_where
        Read only the bonds with this COLUMN=VALUE. Repeat it for other columns, or for other values of one.
    """
    from vitalicia.api import rebalancing
    from vitalicia.api.valuation import open_run
    from vitalicia.reporting.target import spare_inputs
    from vitalicia.storing.store import Store

    opened = open_run(store, run)
    if save is not None:
        refuse_overwriting(save, bonds)
        for written in (save, save.parent / f"{save.stem}_flows{save.suffix}"):
            spare_inputs(written, Store(opened.store))
    with without_a_run_file("rebalance"):
        found = rebalancing.rebalance(
            opened,
            bonds,
            scenario=scenario,
            segment=segment,
            max_share=max_share,
            key_rate_gap=key_rate_gap,
            prices=prices,
            unit=unit,
            decimal=decimal,
            date_order=date_order,
            bonds_where=conditions(bonds_where),
        )
    flows = found.save(save) if save is not None else None
    _show(found, f"under {scenario}" if segment is None else f"{segment}, under {scenario}", format)
    warn(found._messages)
    if save is not None:
        keys = f"that file as path, and {flows} as flows," if flows else "that file as path"
        stale = [key for key, value in found._holdings.keys.items() if value and key in _OF_THE_OLD_FILE]
        remove = f", and remove its {', '.join(stale)}" if stale else ""
        tell(f"Saved the holdings in {save}. To hold them in a run, name {keys} under [assets]{remove}.")


def _show(found: "Rebalancing", subject: str, form: Format) -> None:
    if form == "json":
        sides = {"before": found.before, "after": found.after}
        measured = {side: asdict(each) | {"worst_loss": each.worst_loss} for side, each in sides.items()}
        print(as_json({"sold": found.sold, "trades": found.trades.to_dicts(), **measured}, indent=2))
        return
    total = f"Sold, and bought: {found.sold:,.2f}." if found.trades.height else "No trades are needed."
    if form == "csv":
        show_frame(found.trades, form)
        tell(total)
        return
    if found.trades.height:
        rows = [("sell" if value < 0 else "buy", *row, value) for *row, value in found.trades.iter_rows()]
        show(["trade", *found.trades.columns], rows, form, dict.fromkeys(("nominal", "value"), ",.2f"))
        print()
    print(f"{total}\n")
    before, after = map(_by_name, (found.before, found.after))
    figures = [(name, before[name], after[name]) for name in before]
    show([subject, "before", "after"], figures, form, dict.fromkeys(("before", "after"), "z,.2f"))


def _by_name(figures: "Sensitivities") -> dict[str, float]:
    return {
        "Surplus": figures.surplus,
        "DV01": figures.dv01,
        "Convexity, in money": figures.convexity,
        "Worst loss": figures.worst_loss,
        **{f"Change, {_MOVES[move]}": change for move, change in figures.moves.items()},
        **{f"DV01 at year {years}": dv01 for years, dv01 in figures.key_rates.items()},
    }
