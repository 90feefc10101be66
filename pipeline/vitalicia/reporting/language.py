"""A language's words, numbers and dates."""

import datetime
import math
import re
from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast

from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.reporting.blocks import WORDS, Kind
from vitalicia.saying.wording import SPANISH_MARKS, Message, Wording, words

Choice = TypeVar("Choice")

NO_FIGURE = "–"
_MONTHS = words(
    "January February March April May June July August September October November December",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)
_SYMBOLS = {"EUR": "€", "GBP": "£", "USD": "US$"}
_CURRENCIES = {
    "€": words("euros", "euros"),
    "£": words("pounds sterling", "libras"),
    "US$": words("US dollars", "dólares"),
}
_FORMAT = re.compile(r"(?P<sign>\+)?(?P<kind>money|number|percent|share|years|date)(\.(?P<decimals>\d))?")
_MOST_DECIMALS = 6
_CENTS_BELOW = 10_000


@frozen
class Language:
    code: str
    currency: str = ""  # an ISO code or a symbol. Any other text is written as it is

    def __post_init__(self) -> None:
        if self.code not in ("en", "es"):
            raise InputError(f"There is no report in '{self.code}'. The languages are en and es.")

    def __call__(self, text: str | Wording | Message, spanish: str = "", /) -> str:
        """A message, a wording that takes no values, or such a wording's English and Spanish."""
        text = words(text, spanish) if isinstance(text, str) else text
        return (text() if isinstance(text, Wording) else text).said(self.pick("en", "es"), self._figure)

    def words(self, english: str, spanish: str) -> Callable[..., str]:
        """A wording that is written in place, and said as soon as it is given its values."""
        return lambda **values: self(words(english, spanish)(**values))

    def pick(self, english: Choice, spanish: Choice) -> Choice:
        """For what is not words, such as a format."""
        return english if self.code == "en" else spanish

    def _figure(self, value: Any, spec: str) -> str | None:
        """The formats that a report adds to a wording's: each is the method of its name."""
        if not (found := _FORMAT.fullmatch(spec)):
            return None
        options: dict[str, object] = {"signed": True} if found["sign"] else {}
        if found["kind"] in ("number", "percent"):
            options["decimals"] = int(found["decimals"]) if found["decimals"] else None
        return str(getattr(self, found["kind"])(value, **options))

    def number(self, value: float, decimals: int | None = 2, signed: bool = False) -> str:
        """With `decimals` None, as many as the value has, up to six."""
        digits = f"{abs(value):,.{decimals_in(value) if decimals is None else decimals}f}"
        sign = "" if not digits.strip("0.,") else "−" if value < 0 else "+" if signed else ""
        return sign + self.pick(digits, digits.translate(SPANISH_MARKS))

    def percent(self, share: float, decimals: int | None = 1, signed: bool = False) -> str:
        return self.number(100 * share, decimals, signed) + self.pick("%", "\u00a0%")

    def share(self, share: float, least_decimals: int = 1) -> str:
        """A percentage, with enough decimals that a small one is not written as zero."""
        return self.percent(share, decimals_to_show(100 * share, least_decimals))

    @property
    def symbol(self) -> str:
        return _SYMBOLS.get(self.currency.upper(), self.currency)

    @property
    def currency_name(self) -> str:
        return self(_CURRENCIES[self.symbol]) if self.symbol in _CURRENCIES else self.currency

    def money(self, amount: float, signed: bool = False, brief: bool = False) -> str:
        """Rounded for a sentence or, if `brief`, a label. Millions go on past a thousand: a billion is no billón."""
        if abs(amount) < 1e6:
            return self._priced(self.number(amount, money_decimals([amount]), signed))
        millions = self.number(amount / 1e6, 2 if abs(amount) < 1e8 else 1 if abs(amount) < 1e9 else 0, signed)
        if self.code == "en":
            return self._priced(millions) + ("m" if brief else "\u00a0million")
        if brief:
            return f"{millions}\u00a0M" + (self.symbol if len(self.symbol) < 2 else f"\u00a0{self.symbol}")
        return f"{millions}\u00a0millones" + (f" de {self.currency_name}" if self.currency else "")

    def _priced(self, digits: str) -> str:
        if not self.currency:
            return digits
        figure, gap = digits.lstrip("+−"), "\u00a0" * self.symbol[-1].isalnum()
        return self.pick(f"{digits.removesuffix(figure)}{self.symbol}{gap}{figure}", f"{digits}\u00a0{self.symbol}")

    def years(self, years: float, signed: bool = False) -> str:
        return self.number(years, decimals_to_show(years, 2), signed) + self("\u00a0years", "\u00a0años")

    def date(self, day: datetime.date) -> str:
        month = self(_MONTHS).split()[day.month - 1]
        return self.pick(f"{day.day} {month} {day.year}", f"{day.day} de {month} de {day.year}")

    def cell(self, value: object, kind: Kind, decimals: int | None = None, signed: bool = False) -> str:
        if kind in WORDS:
            return "" if value is None else str(value)
        if value is None:
            return NO_FIGURE
        if kind == "date":
            return f"{value:{self.pick('%Y-%m-%d', '%d/%m/%Y')}}"
        if kind == "integer":
            return f"{value:{'+' if signed and value else ''}.0f}".replace("-", "−")
        write = self.percent if kind == "percent" else self.number
        return write(cast(float, value), decimals_of(kind, decimals), signed)


def decimals_in(value: float) -> int:
    return len(f"{value:.{_MOST_DECIMALS}f}".rstrip("0").partition(".")[2])


def decimals_of(kind: Kind, chosen: int | None) -> int:
    return chosen if chosen is not None else 0 if kind in ("count", "integer") else 2


def money_decimals(amounts: Iterable[float | None]) -> int:
    return 2 if all(abs(amount or 0) < _CENTS_BELOW for amount in amounts) else 0


def decimals_to_show(value: float, least: int) -> int:
    """Enough that a small figure is not written as zero."""
    return min(max(least, -math.floor(math.log10(abs(value)))), _MOST_DECIMALS) if value else least
