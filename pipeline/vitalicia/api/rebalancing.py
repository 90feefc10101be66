"""The fewest trades that restore a run's match."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from vitalicia.api.arguments import checked, warn
from vitalicia.api.frames import Frame, PathLike
from vitalicia.api.offers import SAME_PRICE, Reading, bonds_on_offer, suspect_prices
from vitalicia.api.valuation import Run
from vitalicia.core.assets.bonds import Bond, Schedule
from vitalicia.core.assets.exposure import Sensitivities
from vitalicia.core.assets.matching.rebalancing import Limits
from vitalicia.core.assets.matching.trades import Market, Rebalanced, is_tradable, rebalanced
from vitalicia.core.assets.surplus import ROUNDING_ALLOWANCE
from vitalicia.core.basis.scenarios import BASE
from vitalicia.core.contracts.segments import OTHER
from vitalicia.core.solvency.regimes import pricing_curve
from vitalicia.errors import InputError, local_path
from vitalicia.reading.assets.fields import RATINGS, TEXTS, fields_headed
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections.immunisation import part_of_the_book
from vitalicia.saying.wording import Message, as_message
from vitalicia.settings.fields import Number
from vitalicia.settings.files import DateOrder, DecimalMark
from vitalicia.steps.assets.segments import segments_of
from vitalicia.storing.assumptions import stored_curve, stored_scenario, stored_scenarios
from vitalicia.storing.holdings import save_holdings, stored_assets, stored_labels
from vitalicia.storing.results import stored_flows
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

_SAME_DAY = 0.005  # years, between a date and the same maturity in years


class _Holdings(NamedTuple):
    bonds: list[Bond]
    labels: pl.DataFrame  # the kept columns, with a row for each
    keys: Mapping[str, object]  # the run's [assets]


class Rebalancing:
    """Trades that have been checked against their conditions.

    `trades` has `bond_id`, `nominal` and `value`, which are negative for a sale. `sold` is the value of the sales, and
    so of the purchases. `before` and `after` are the surplus's `Sensitivities` under the scenario.

    >>> import vitalicia as vt
    >>> run = vt.value("run.toml")
    >>> found = vt.rebalance(run, "bonds.csv", scenario="longevity_20")
    >>> found.before.dv01 < 0, abs(round(found.after.dv01))
    (True, 0)
    """

    def __init__(self, found: Rebalanced, holdings: _Holdings, warnings: list[Message]) -> None:
        self._holdings, self._messages = holdings, warnings
        self.trades = pl.DataFrame(found.trades, {"bond_id": str, "nominal": float, "value": float}, orient="row")
        self.sold: float = sum((-trade.value for trade in found.trades if trade.value < 0), 0.0)
        self.before: Sensitivities = found.before
        self.after: Sensitivities = found.after
        self.warnings = list(map(str, warnings))

    def __repr__(self) -> str:
        return f"Rebalancing({self.trades.height:,} trades, sold {self.sold:,.2f})"

    def save(self, path: PathLike) -> Path | None:
        """All the holdings after the trades, as a CSV file that a run file's [assets] reads.

        If any have given flows, it returns the path of a second file, for the key `flows`.
        """
        bonds, labels, keys = self._holdings
        labels = labels.with_columns(labels[name].clear(len(bonds)) for name in filter(_is_restated, labels.columns))
        return save_holdings(bonds, local_path(path), labels, with_units=bool(keys.get("prices") or keys.get("unit")))


def _is_restated(header: str) -> bool:
    """A kept figure or agency's rating, which would be read again beside the saved one, though trades outdate it."""
    fields = set(fields_headed(header))
    return bool(fields) and fields.isdisjoint(set(TEXTS) - {"accrued_interest", *RATINGS[1:]})


def rebalance(
    run: Run,
    bonds: PathLike | Frame | None = None,
    *,
    scenario: str = BASE,
    segment: str | None = None,
    max_share: float | None = None,
    key_rate_gap: float | None = None,
    prices: str | None = None,
    unit: str | None = None,
    decimal: DecimalMark | None = None,
    date_order: DateOrder | None = None,
    bonds_where: Mapping[str, object] | None = None,
) -> Rebalancing:
    """The least value to sell, and what to buy with it, for a surplus with no DV01 and no less convexity.

    `bonds` is a file or a table of what is on offer, beside what the run holds. The other arguments are the flags of
    `vitalicia rebalance`. Where no trades can do it, InputError says why, and what would help.

    >>> import vitalicia as vt
    >>> run = vt.value("run.toml")
    >>> vt.rebalance(run, "bonds.csv", scenario="longevity_20").trades.columns
    ['bond_id', 'nominal', 'value']
    """
    if not isinstance(run, Run):
        raise InputError("rebalance starts from a run: give it what vitalicia.value or vitalicia.open_run returns.")
    numbers = {"max_share": max_share, "key_rate_gap": key_rate_gap}
    limits = Limits(**{name: checked(name, number, Number | None) for name, number in numbers.items()})
    stored, on = StoredRun(run.id, Store(run.store).folder(run.id)), run.valuation_date
    if not stored.files("cash_balance") or (assets := stored_assets(stored)) is None:
        raise InputError(
            f"Run {run.id} lists no holdings to trade. Give them as path under [assets] and run it again, or find a "
            "portfolio from nothing with `vitalicia immunise`."
        )
    chosen, basic = stored_scenario(stored, checked("scenario", scenario, str)), stored_curve(stored, "basic")
    owed = stored_flows(stored, scenario, checked("segment", segment, str | None)).net
    lots = assets.schedule.bonds
    places = [place for place, lot in enumerate(lots) if segment in (None, lot.segment_name or OTHER)]
    if not (held := [lots[place] for place in places]):
        raise InputError(f"Segment '{segment}' has no holdings. Assign some with `assets` in its [[segment]].")

    reading = Reading(prices=prices, unit=unit, decimal=decimal, date_order=date_order, bonds_where=bonds_where)
    if bonds is None and (idle := [name for name, given in reading._asdict().items() if given]):
        raise InputError(f"--{idle[0].replace('_', '-')} says how to read --bonds. Give that file, or leave it out.")
    offered, messages = ([], []) if bonds is None else bonds_on_offer(bonds, on, reading)
    cautions = [*_priced_twice(held, offered, assets.schedule)]
    labels = stored_labels(stored)
    blank, fitting = _in_segment(stored, labels, offered, segment)
    if left_out := {bond.bond_id for bond in offered} - {bond.bond_id for bond in (*fitting, *held)}:
        cautions.append(f"{len(left_out):,} of the bonds on offer would not belong to '{segment}', so are not bought.")
    market = Market(on, pricing_curve(chosen, stored_scenarios(stored), basic), chosen, chosen.asset_curve(basic))
    found = rebalanced(held, fitting, market, owed, chosen.discount_curve(stored_curve(stored)), limits)

    cautions += [*suspect_prices([lot for lot, _ in found.bought], on), *_cautions(stored, found, held, segment)]
    after, rows = _lots_after(lots, places, found)
    holdings = _Holdings(
        after, pl.concat([labels, blank])[rows] if labels.width else labels, stored.manifest.settings["assets"]
    )
    result = Rebalancing(found, holdings, [*messages, *map(as_message, cautions)])
    warn(result.warnings)
    return result


def _in_segment(
    run: StoredRun, labels: pl.DataFrame, offered: list[Bond], segment: str | None
) -> tuple[pl.DataFrame, list[Bond]]:
    """A row of kept columns that puts a purchase in the segment, and the bonds that its `assets` would then take."""
    tests = {each["name"]: each["assets"] for each in run.manifest.settings.get("segment", ()) if each.get("assets")}
    values = {name.casefold(): wanted[0] for name, wanted in tests.get(segment, {}).items()}
    blank = pl.DataFrame({name: [values.get(name.casefold())] for name in labels.columns}, labels.schema)
    if segment is None or not offered:
        return blank, offered
    homes = segments_of(offered, pl.concat([blank] * len(offered)), tests)
    return blank, [bond for bond, home in zip(offered, homes, strict=True) if (home or OTHER) == segment]


def _priced_twice(held: Sequence[Bond], offered: Sequence[Bond], schedule: Schedule) -> Iterator[str]:
    """A bond on offer that is also held is one bond, at the run's price."""
    by_id = {lot.bond_id: lot for lot in reversed(held)}
    if not (both := [bond for bond in offered if bond.bond_id in by_id]):
        return
    own = [by_id[bond.bond_id] for bond in both]
    apart = np.abs(Schedule.of(both, schedule.on).maturities - Schedule.of(own, schedule.on).maturities) > _SAME_DAY
    for bond, lot, is_apart in zip(both, own, apart, strict=True):
        if is_apart or abs(bond.coupon_rate - lot.coupon_rate) > 1e-9 or not is_tradable(lot):
            raise InputError(
                f"'{bond.bond_id}' is on offer with another maturity, coupon or kind than the holding of that id. "
                "Correct it, or give it an id of its own."
            )
    if others := [(bond, lot) for bond, lot in zip(both, own, strict=True) if abs(bond.price - lot.price) > SAME_PRICE]:
        bond, lot = others[0]
        yield (
            f"{len(others):,} of the bonds on offer are held at another price, and are traded at the run's: "
            f"'{bond.bond_id}' at {lot.price:.4f}, not {bond.price:.4f}."
        )


def _cautions(run: StoredRun, found: Rebalanced, held: Sequence[Bond], segment: str | None) -> Iterator[str]:
    if segment is None:
        yield from part_of_the_book(run, Language("en"))
        sold_from = {lot.segment_name for lot, left in zip(held, found.nominals, strict=True) if left != lot.nominal}
        if names := sorted(name for name in sold_from if name and name != OTHER):
            yield (
                f"these trades sell bonds that are assigned to {', '.join(map(repr, names))}, and match only the whole "
                "book. Add --segment to keep a segment's own match."
            )
    if rejected := run.manifest.rejected:
        yield f"run {run.id} set aside {rejected:,} bad rows, whose payments are not matched."
    if found.after.worst_loss > found.before.worst_loss + 0.005:
        yield (
            f"the worst loss over parallel and twisted moves rises from {found.before.worst_loss:,.2f} to "
            f"{found.after.worst_loss:,.2f}. --key-rate-gap limits the risk from a twist."
        )
    if -found.after.surplus > ROUNDING_ALLOWANCE * abs(sum(lot.cost for lot in held)):
        yield f"a deficit of {-found.after.surplus:,.2f} remains. Trades shield it from rates, but do not make it good."


def _lots_after(lots: Sequence[Bond], places: list[int], found: Rebalanced) -> tuple[list[Bond], list[int]]:
    """All of them, and the row of each one's kept columns: one past the last, for a bond that was not held.

    Where the file gives book yields, each purchase is a lot of its own.
    """
    nominals = np.array([lot.nominal for lot in lots])
    nominals[places] = found.nominals
    has_yields, new = any(lot.book_yield is not None for lot in lots), list[tuple[Bond, int]]()
    for lot, like in found.bought:
        if like is not None and not has_yields:
            nominals[places[like]] += lot.nominal
        else:
            new.append(
                (lot if has_yields else replace(lot, book_yield=None), len(lots) if like is None else places[like])
            )
    kept = [place for place, lot in enumerate(lots) if nominals[place] or not lot.nominal]
    bonds = [*(replace(lots[place], nominal=float(nominals[place])) for place in kept), *(lot for lot, _ in new)]
    return bonds, [*kept, *(row for _, row in new)]
