"""The spread, equity, property and concentration charges of some holdings."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.solvency.capital import aggregated
from vitalicia.core.solvency.company_rules import WORST_STEP
from vitalicia.core.solvency.rules import RegimeRules
from vitalicia.frozen import frozen

_EQUITIES = ("equity_type_1", "equity_type_2")
_MODULES = {"cash": None, "equity": _EQUITIES[0], "fund": _EQUITIES[1], "property": "property"}
_ROUNDING = 1e-9  # a duration or a mean step this near an edge is on it
_KIND, _STEP = pl.col("kind"), pl.col("credit_step")
IS_DEBT = ~_KIND.is_in(list(_MODULES))
IS_EXEMPT = (IS_DEBT & (pl.col("issuer_kind") == "government")) | (_KIND == "cash")
_IS_COVERED = (IS_DEBT & (pl.col("issuer_kind") == "covered") & (_STEP <= 1)).fill_null(False)


@frozen
class MarketCharges:
    holdings: pl.DataFrame  # each with its `module`, `factor` and `charge`
    issuers: pl.DataFrame
    modules: dict[str, float]


def single_names(holdings: pl.DataFrame) -> pl.DataFrame:
    """With each one's `exposure`, null if it is exempt, and `name`: its issuer, whatever its capitals and spaces."""
    apart = pl.when(_KIND == "property").then(_KIND).when(_IS_COVERED).then("issuer_kind").otherwise(pl.lit("issuer"))
    return holdings.with_columns(
        exposure=pl.when(~IS_EXEMPT).then(apart),
        name=pl.col("issuer").str.to_lowercase().str.replace_all(r"\s+", " ").str.strip_chars(),
    )


class Exposures:
    """Holdings, sorted once into modules, tables of spread factors and single names, to be charged in any year.

    They are a frame of `kind`, `issuer`, `issuer_kind`, `credit_step` (null if unrated), `market_value` and `duration`,
    which is the modified one at the bond's own spread.
    """

    def __init__(self, holdings: pl.DataFrame, rules: RegimeRules) -> None:
        has_own_table = _IS_COVERED | (pl.col("issuer_kind") == "other_government")
        rated = pl.format("{}_{}", pl.when(has_own_table).then("issuer_kind").otherwise(pl.lit("corporate")), _STEP)
        self.rules = rules
        self.holdings = single_names(holdings).with_columns(
            module=_KIND.replace_strict(_MODULES, default="spread", return_dtype=pl.String),
            table=pl.when(IS_DEBT & ~IS_EXEMPT).then(rated.fill_null("unrated")),
        )
        rows = self.holdings.with_row_index()
        self._modules, self._tables = (
            {key: some["index"].to_numpy() for (key,), some in rows.select("index", by).drop_nulls().group_by(by)}
            for by in ("module", "table")
        )
        named = rows.drop_nulls("exposure").with_columns(first=pl.first("index").over("exposure", "name"))
        first, self._name = np.unique(named["first"].to_numpy(), return_inverse=True)
        self._named, self._names = named["index"].to_numpy(), rows[first].select("issuer", "exposure", "name")
        self._steps = named["credit_step"].fill_null(rules["concentration_unrated_step"]).to_numpy()

    def charged(self, values: Floats | None = None, durations: Floats | None = None) -> MarketCharges:
        """At today's values and durations, or others. A short position offsets the rest, but no module is a gain."""
        rules, nothing = self.rules, np.zeros(0, np.int64)
        values = self.holdings["market_value"].to_numpy() if values is None else values
        factors = self._spread_factors(self.holdings["duration"].to_numpy() if durations is None else durations)
        for module in (*_EQUITIES, "property"):
            adjustment = rules["symmetric_adjustment"] * (module in _EQUITIES)
            factors[self._modules.get(module, nothing)] = rules[module] + adjustment
        charges, issuers = values * factors, self._concentrations(values)
        modules = {
            module: max(0.0, float(charges[self._modules.get(module, nothing)].sum()))
            for module in (*_EQUITIES, "property", "spread")
        }
        modules["equity"] = float(aggregated({name: modules[name] for name in _EQUITIES}, rules))
        modules["concentration"] = float(np.sqrt((issuers["charge"].to_numpy() ** 2).sum()))
        return MarketCharges(self.holdings.with_columns(factor=factors, charge=charges), issuers, modules)

    def _spread_factors(self, durations: Floats) -> Floats:
        """min(1, a + b · (d − the band's start)). Bands are closed on the right."""
        durations, factors = np.maximum(durations, self.rules["spread_least_duration"]), np.zeros(len(durations))
        for table, rows in self._tables.items():
            a, b = (self.rules.parameters[f"spread_{letter}_{table}"].value for letter in "ab")
            assert isinstance(a, Mapping) and isinstance(b, Mapping)
            bands = np.array([list(a), list(a.values()), list(b.values())])
            start, at_start, slope = bands[:, np.searchsorted(bands[0], durations[rows] - _ROUNDING) - 1]
            factors[rows] = np.minimum(1.0, at_start + slope * (durations[rows] - start))
        return factors

    def _concentrations(self, values: Floats) -> pl.DataFrame:
        """A row for each single name. Its charge is g · max(0, its value − CT · all holdings but cash)."""
        assets = max(0.0, values[self.holdings["module"].is_not_null().to_numpy()].sum())
        long = np.maximum(values[self._named], 0.0)  # a short position has no say in the step
        weighted, whole, held = (
            np.bincount(self._name, each).astype(float) for each in (long * self._steps, long, values[self._named])
        )
        steps = np.ceil(weighted / np.maximum(whole, np.finfo(float).tiny) - _ROUNDING).astype(np.int64)

        def by_class(parameter: str, *apart: str) -> Floats:
            by_step = np.array([self.rules[f"concentration_{parameter}_{step}"] for step in range(WORST_STEP + 1)])
            found: Floats = by_step[steps]
            for exposure in apart:
                is_apart = (self._names["exposure"] == exposure).to_numpy()
                found[is_apart] = self.rules[f"concentration_{parameter}_{exposure}"]
            return found

        threshold, factor = by_class("threshold", "covered", "property") * assets, by_class("factor", "property")
        return self._names.with_columns(
            credit_step=pl.when(pl.col("exposure") != "property").then(pl.Series(steps)),
            market_value=held,
            threshold=threshold,
            factor=factor,
            charge=factor * np.maximum(held - threshold, 0.0),
        )
