"""Gives each holding its price with accrued interest, and checks it against whatever else the file says.

Prices and accrued interest are for 100 of nominal, before a linker's index ratio. NaN stands for an empty cell.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

import numpy as np
import polars as pl

from vitalicia.core.assets.bonds import FREQUENCIES, PAR
from vitalicia.core.assets.coupons import DAY_COUNTS, CouponPeriod
from vitalicia.core.numerics.arrays import Booleans, Floats, Integers
from vitalicia.reading.assets.fields import PRICES, SAYS_CLEAN, SAYS_DIRTY
from vitalicia.reading.assets.lots import DAY_COUNT, Lots
from vitalicia.reading.assets.terms import HAS_COUPONS
from vitalicia.reading.assets.yields import yield_votes
from vitalicia.reading.values.cells import parse_loose
from vitalicia.reading.values.fields import Field, has_words
from vitalicia.saying.choices import Choice, confirming
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import assets, common
from vitalicia.saying.messages import holdings as said
from vitalicia.saying.wording import Message, Wording

_LAGS = (1, 2, 3, 4, 5, -1, -2, -3)  # days from the valuation date to that on which a quote settles
_EX_COUPON = 0.25  # the last share of a period, in which a bond may trade without its coupon
_LEAST_GAP = 1e-3
_FAR = 0.03  # a value that is off by this share is not explained by the day of a price
_CLEAN = Choice(said.IF_CLEAN(), {"prices": "clean"})
_DIRTY = Choice(said.IF_DIRTY(), {"prices": "dirty"})


class _Cause(NamedTuple):
    why: Message
    fits: Booleans
    choices: tuple[Choice, ...] = ()


class Quotes:
    """Its steps run in order, and each leaves what it settled for the next."""

    def __init__(self, lots: Lots) -> None:
        self.lots, self.warnings = lots, list[Message]()
        self.evidence = ""  # the header that showed what a bare price is
        self.quoted = lots.where(HAS_COUPONS | pl.col("is_given"))
        self.coupon = PAR * np.nan_to_num(lots.numbers("coupon_rate")) * self.quoted
        self.frequency: Integers = lots.frame["frequency"].fill_null(1).to_numpy()
        self.day_count = lots.frame.select(DAY_COUNT).to_series().to_numpy().astype(str)
        self.ratio = np.where(lots.frame["kind"] == "linker", lots.numbers("index_ratio"), 1.0)
        self.clean, self.dirty, self.bare = (
            np.where(self.quoted, lots.numbers(name), np.nan) for name in ("clean_price", "dirty_price", "price")
        )
        self.nominal, self.money = lots.numbers("nominal"), lots.numbers("market_value")
        self.ours = self._accrued()
        # What rounding explains, and what a few days' interest would too.
        self.tight = _LEAST_GAP + sum(map(_rounding, (self.clean, self.dirty, self.bare))) + self._cent(self.money)
        self.loose = self.tight + self.coupon * max(_LAGS) / 360 + self.coupon / 60
        self.by_frequency = {each: self._accrued(frequency=each) for each in FREQUENCIES}
        self.column, self.column_rounding = self._accrued_column()
        self.is_ex_coupon = has_words(SAYS_CLEAN, lots.header("market_value"))  # of the market values

        self._place_bare_prices()
        self._place_bare_values()
        self._find_frequencies()
        self._find_index_ratios()
        self.prices = self._with_interest()
        is_unsized = pl.col("coupon_rate").is_null() & pl.col("market_value").is_null() & ~pl.col("is_given")
        rows = lots.where(is_unsized & (pl.col("kind") == "floater")) & np.isnan(self.dirty)
        self.warnings += lots.doubt(rows, said.FLOATER_INTEREST(), [confirming("floaters_interest")], self.ours)

    def _period(self, frequency: int | None = None, lag: int = 0) -> CouponPeriod:
        lots, each = self.lots, np.full(len(self.coupon), frequency) if frequency else self.frequency
        days = lots.frame["maturity_date"].to_numpy()
        return CouponPeriod.of(days, lots.numbers("maturity_years"), each, lots.on and lots.on + timedelta(lag))

    def _accrued(self, frequency: int | None = None, day_count: str | None = None, lag: int = 0) -> Floats:
        return self.coupon * self._period(frequency, lag).accrued(day_count or self.day_count)

    def _per_hundred(self, money: Floats) -> Floats:
        held = self.nominal * self.ratio
        prices: Floats = np.divide(PAR * money, held, out=np.full(len(held), np.nan), where=self.quoted & (held != 0))
        return prices

    def _cent(self, money: Floats) -> Floats:
        """The rounding of a sum of money, for 100 of nominal."""
        step = 1.0 if not np.nan_to_num(money % 1).any() else 0.01
        return np.nan_to_num(np.abs(self._per_hundred(money * 0 + step * (self.lots.options.money_unit or 1))))

    def _is_interest(self, stated: Floats) -> Booleans:
        """At any frequency."""
        near = [np.abs(stated - each) <= self.loose for each in self.by_frequency.values()]
        return np.logical_and(np.any(near, axis=0), stated > self.tight)

    def _accrued_column(self) -> tuple[Floats, Floats]:
        """It may be in money or for 100 of nominal, and 1,256 may be either: the reading nearest to ours holds."""
        lots, cells = self.lots, self.lots.frame["accrued_interest"]
        if not lots.has("accrued_interest"):
            return self.ours * np.nan, self.ours * 0
        small = parse_loose(cells.str.strip_suffix("%"), Field("accrued", "number"), lots.table.conventions).to_numpy()
        indexed = np.abs(small / self.ratio - self.ours) < np.abs(small - self.ours)
        readings = [(np.where(self.quoted, np.where(indexed, small / self.ratio, small), np.nan), _rounding(small))]
        for mark in (".", ","):
            conventions = replace(lots.table.conventions, decimal=mark)
            money = parse_loose(cells, Field("accrued", "amount"), conventions).to_numpy()
            money = money * (lots.options.money_unit or 1)
            readings.append((self._per_hundred(money), self._cent(money)))

        def distance(reading: tuple[Floats, Floats]) -> float:
            ratios = (np.abs(reading[0]) + self.tight) / (np.abs(self.ours) + self.tight)
            return float(np.fmin(np.abs(np.log(ratios)), 5.0).sum())

        return min(readings, key=distance)

    def _place_bare_prices(self) -> None:
        """A price beside a dirty one is clean, and the other way about."""
        lots, header, bare = self.lots, self.lots.header("price"), self.bare
        is_alone = ~np.isnan(bare) & np.isnan(self.clean) & np.isnan(self.dirty)
        is_clean = lots.options.prices == "clean"
        if not (lots.options.prices or has_words(SAYS_DIRTY, header)) and (is_alone & (self.coupon > 0)).any():
            is_clean = self._seem_clean(np.where(is_alone, bare, np.nan), header)
        as_clean = np.where(is_alone, is_clean, np.isnan(self.clean)) & (bare != self.dirty)
        as_dirty = ~as_clean & np.isnan(self.dirty) & (bare != self.clean)
        self.clean, self.dirty = np.where(as_clean, bare, self.clean), np.where(as_dirty, bare, self.dirty)

    def _place_bare_values(self) -> None:
        """In a file with no prices, `prices` is of the market values."""
        lots, header = self.lots, self.lots.header("market_value")
        if any(map(lots.has, PRICES)):
            if lots.options.prices and not lots.has("price"):
                self.warnings.append(Doubt(said.IDLE_PRICES(place=lots.table.name), 0.0))
        elif lots.options.prices:
            self.is_ex_coupon = lots.options.prices == "clean"
        elif not (self.is_ex_coupon or has_words(SAYS_DIRTY, header)):
            problem = said.BARE_VALUE(value=header, interest=lots.header("accrued_interest"))
            self.warnings += lots.doubt(self.column > 0, problem, [_CLEAN, _DIRTY], self.ours * self.nominal / PAR)

    def _seem_clean(self, bare: Floats, header: str) -> bool:
        lots, rows = self.lots, ~np.isnan(bare) & (self.ours > 2 * self.tight)
        is_ours = header == "price" and lots.header("coupon_rate") == "coupon_rate"  # it follows our manual
        excess, stakes = self._per_hundred(self.money) - bare, self.ours * self.nominal / PAR
        is_equal = rows & (np.abs(excess) <= self.tight)
        has_interest = 2 * (rows & self._is_interest(self.column)).sum() > rows.sum()
        adds_up = (np.abs(excess - self.column) <= self.tight + self.column_rounding) & (excess > 2 * self.tight)
        votes = {"market_value": int((self._is_interest(excess) | adds_up).sum())}
        if self.is_ex_coupon:
            votes["market_value"] = int(is_equal.sum())
        elif not has_interest:  # beside it, a value is as often without the interest as with it
            votes["market_value"] -= int(is_equal.sum())
        if not votes["market_value"] and lots.has("yield"):
            votes["yield"] = yield_votes(lots, rows, bare, self.ours)
        votes["accrued_interest"] = int(has_interest and not (is_ours or is_equal.any()))
        if field := next((name for name, vote in votes.items() if vote), None):
            self.evidence = lots.header(field)
            if is_ours and votes[field] > 0:
                problem = said.TAKEN_AS_CLEAN(price=header, header=self.evidence)
                self.warnings += lots.doubt(rows, problem, [replace(_CLEAN, is_sure=True), _DIRTY], stakes)
            return votes[field] > 0

        place, taken = lots.table.name, assets.TAKEN_AS_DIRTY(price=header)
        interest = [each for each in lots.table.columns.unexplained if has_words(r"accrued|corrido|devengad", each)]
        at_stake = float(np.nansum(np.abs(stakes[rows])))
        if has_words(SAYS_CLEAN, lots.table.titles):
            self.warnings.append(Doubt(assets.CLEAN_TITLE(place=place, taken=taken), at_stake, [_CLEAN, _DIRTY]))
        elif unused := lots.header("accrued_interest") or next(iter(interest), ""):
            problem = assets.ACCRUED_UNUSED(place=place, header=unused, taken=taken)
            self.warnings.append(Doubt(problem, at_stake, [_CLEAN, _DIRTY]))
        elif not is_ours:
            self.warnings += lots.doubt(rows, said.BARE_PRICE(price=header), [_CLEAN, _DIRTY], stakes)
        return False

    def _between_prices(self) -> Floats:
        """A linker's dirty price often has the index ratio in it, where its clean one has not."""
        plain, indexed = self.dirty - self.clean, self.dirty / self.ratio - self.clean
        return np.where(np.isnan(indexed) | (np.abs(indexed - self.ours) < np.abs(plain - self.ours)), indexed, plain)

    def _find_frequencies(self) -> None:
        """Where none is given and the accrued interest cannot be that of a yearly coupon."""
        lots, stated = self.lots, _first(self.column, self._between_prices())
        stated = _first(stated, self._per_hundred(self.money) - self.clean)
        is_open = lots.where(pl.col("frequency").is_null()) & (self.coupon > 0)
        fits = {each: np.abs(stated - accrued) <= self.loose for each, accrued in self.by_frequency.items()}
        tells = is_open & self._is_interest(stated)
        for each in FREQUENCIES[1:]:
            if not (shown := tells & fits[each] & ~fits[1] & (self.frequency == 1)).any():
                continue
            of_all = bool(fits[each][tells].all()) and (self.frequency[is_open] == 1).all()
            self.frequency = np.where(rows := is_open if of_all else shown, each, self.frequency)
            choice = Choice(common.IF_RIGHT(), {"defaults": {"frequency": each}}, is_sure=True)
            problem = said.FREQUENCY_FOUND(frequency=each)
            self.warnings += lots.doubt(rows, problem, [choice if of_all else confirming("frequencies")])
            self.ours = self._accrued()

    def _find_index_ratios(self) -> None:
        if not (missing := np.isnan(self.ratio)).any():
            return
        real = _first(self.clean + self.ours, self.dirty)
        self.ratio = np.nan_to_num(self.ratio, nan=1.0)
        worth = self._per_hundred(self.money) / (real - self.ours * self.is_ex_coupon)
        implied = _first(worth, self.dirty / real)
        is_shown = missing & (implied > 1 + _FAR / 3) & (implied < 10)
        self.ratio = np.where(is_shown, implied, self.ratio)
        self.column, self.column_rounding = self._accrued_column()
        self.warnings += self.lots.doubt(is_shown, said.RATIO_FOUND(), [confirming("index_ratios")], real * 0)
        choice = Choice(said.IF_RATIO_IS_1(), {"confirmed": ["no_index_ratios"]})
        self.warnings += self.lots.doubt(missing & ~is_shown, said.NO_RATIO(), [choice])

    def _with_interest(self) -> Floats:
        worth = self._per_hundred(self.money) + self.ours * self.is_ex_coupon
        prices = _first(self.clean + self._between_prices(), self.dirty, self.clean + self.ours, worth)
        prices = np.where((self.ratio == 1) & ~np.isnan(self.dirty), self.dirty, prices)
        if self.evidence and self.evidence == self.lots.header("market_value"):  # then we tie to it to the cent
            prices = np.where(np.isnan(self.dirty) & (np.abs(worth - prices) <= self.tight), worth, prices)
        return prices

    def differences(self) -> Iterator[Doubt]:
        """Between what the file says twice."""
        size = self.nominal * self.ratio / PAR
        between = self._between_prices()
        is_repeated = np.abs(between - self.column) <= self.tight + self.column_rounding
        sources = {
            "accrued_interest": (self.column, self.column_rounding),
            "dirty_price": (np.where(is_repeated, np.nan, between), 0 * self.tight),
        }
        for name, (stated, rounding) in sources.items():
            gaps, tight = stated - self.ours, self.tight + rounding
            if (rows := np.abs(gaps) > tight).any():
                causes = [*self._interest_causes(gaps, tight), _Cause(said.ODD_COUPON(), rows)]
                yield from self._explained(name, said.INTEREST_DIFFERS, rows, gaps * size, causes)

        worth = self._per_hundred(self.money)
        gaps = worth + self.ours * self.is_ex_coupon - self.prices
        is_told = ~np.isnan(self.column) | ~np.isnan(between)
        # Beside the file's own interest, a value may leave it out, and any fault in it has been named above.
        rounding, own = self.tight + self.column_rounding, _first(self.column, between)
        agrees = is_told & ((np.abs(worth - self.clean) <= rounding) | (np.abs(worth - self.clean - own) <= rounding))
        if (rows := (np.abs(gaps) > self.tight) & ~agrees).any():
            causes = [*self._price_causes(gaps), *self._interest_causes(gaps, self.tight)]
            causes += self._size_causes(worth / self.prices)
            yield from self._explained("market_value", said.VALUE_DIFFERS, rows, gaps * size, causes)

    def _interest_causes(self, gaps: Floats, tight: Floats) -> Iterator[_Cause]:
        def fits(accrued: Floats, within: Floats = tight) -> Booleans:
            return np.abs(gaps + self.ours - accrued) <= within

        for rule in DAY_COUNTS:
            choices = (
                [] if self.lots.has("day_count") else [Choice(said.IF_OF_ALL(), {"defaults": {"day_count": rule}})]
            )
            yield _Cause(said.OTHER_DAY_COUNT(rule=rule), fits(self._accrued(day_count=rule)), tuple(choices))
        for lag in _LAGS if self.lots.on else ():
            yield _Cause(said.OTHER_DAY(days=lag), fits(self._accrued(lag=lag)))
        for each, accrued in self.by_frequency.items():
            yield _Cause(said.OTHER_FREQUENCY(frequency=each), fits(accrued, self.loose) & ~fits(self.ours, self.loose))
        is_due = self._period().elapsed > 1 - _EX_COUPON
        yield _Cause(said.EX_COUPON(), is_due & fits(self.ours - self.coupon / self.frequency, self.loose))

    def _price_causes(self, gaps: Floats) -> Iterator[_Cause]:
        lots, is_dirty = self.lots, ~np.isnan(self.dirty)
        choice = _CLEAN if lots.has("price") else Choice(said.IF_CLEAN(), {"columns": {"clean_price": self._dirty}})
        yield _Cause(said.PRICE_IS_CLEAN(), is_dirty & (np.abs(gaps - self.ours) <= self.tight), (choice,))
        yield _Cause(said.VALUE_IS_CLEAN(), np.abs(gaps + self.ours) <= self.tight)

    @property
    def _dirty(self) -> str:
        return self.lots.header("dirty_price") or self.lots.header("price")

    def _size_causes(self, ratios: Floats) -> Iterator[_Cause]:
        is_far, powers = np.abs(ratios - 1) > _FAR, np.log10(np.abs(ratios) + 1e-300)
        is_foreign = self.lots.where(is_foreign_currency())
        yield _Cause(said.OTHER_SIGN(), ratios < 0)
        yield _Cause(said.OTHER_SCALE(), (np.abs(powers) > 0.9) & (np.abs(powers - powers.round()) < _FAR))
        yield _Cause(said.INDEXED_TWICE(), (self.ratio != 1) & (np.abs(ratios * self.ratio - 1) < _FAR / 3))
        yield _Cause(said.OTHER_CURRENCY(), is_foreign)
        yield _Cause(said.MAY_BE_INDEXED(), is_far & (ratios > 1) & ~is_foreign)
        yield _Cause(said.MAY_BE_REPAID(), is_far & (ratios < 1) & (ratios > 0) & ~is_foreign)
        yield _Cause(said.OTHER_PRICE(), ~np.isnan(ratios))

    def _explained(
        self, name: str, wording: Wording, rows: Booleans, gaps: Floats, causes: list[_Cause]
    ) -> Iterator[Doubt]:
        """A cause that explains every row holds before those that come earlier, since a few rows may fit by chance."""
        header = self._dirty if name == "dirty_price" else self.lots.header(name)
        exact = [each for each in causes if each.why.wording in (said.OTHER_DAY_COUNT, said.OTHER_DAY)]
        for cause in [*(each for each in exact if each.fits[rows].all()), *causes]:
            if (own := rows & cause.fits).any():
                problem = wording(header=header, gap=float(np.nansum(gaps[own])), cause=cause.why)
                yield from self.lots.doubt(own, problem, [*cause.choices, confirming(name)], gaps)
                rows = rows & ~own


def is_foreign_currency() -> pl.Expr:
    return ~pl.col("currency").str.to_uppercase().is_in(["EUR", "EURO", "EUROS", "€", "-"])


def _first(*columns: Floats) -> Floats:
    """In each row, the first that is not empty."""
    return np.select([~np.isnan(each) for each in columns], columns, np.nan)


def _rounding(column: Floats) -> Floats:
    """Half of the last decimal that the column shows, for each cell that it fills."""
    given = column[~np.isnan(column)]
    places = next((each for each in (2, 3) if np.allclose(given, given.round(each), rtol=0, atol=1e-9)), 4)
    return np.where(np.isnan(column), 0.0, 0.5 * 10.0**-places)
