"""A language's words, numbers and dates."""

import datetime
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeVar, cast

from vitalicia.errors import InputError
from vitalicia.reporting.blocks import WORDS, Kind
from vitalicia.reporting.currencies import currency_called
from vitalicia.saying.wording import SPANISH_MARKS, Message

Said = TypeVar("Said")

NO_FIGURE = "–"
_MONTHS = (
    "January February March April May June July August September October November December",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)
_MOST_DECIMALS = 6
_CENTS_BELOW = 10_000


@dataclass(frozen=True)
class Language:
    code: str
    currency: str = ""  # an ISO code, or any text

    def __post_init__(self) -> None:
        if self.code not in ("en", "es"):
            raise InputError(f"There is no report in '{self.code}'. The languages are en and es.")

    def __call__(self, english: Said, spanish: Said) -> Said:
        return english if self.code == "en" else spanish

    def said(self, message: Message) -> str:
        return message.said(self("en", "es"))

    def number(self, value: float, decimals: int | None = 2, signed: bool = False) -> str:
        """With `decimals` None, as many as the value has, up to six."""
        digits = f"{abs(value):,.{decimals_in(value) if decimals is None else decimals}f}"
        sign = "" if not digits.strip("0.,") else "−" if value < 0 else "+" if signed else ""
        return sign + self(digits, digits.translate(SPANISH_MARKS))

    def percent(self, share: float, decimals: int | None = 1, signed: bool = False) -> str:
        return self.number(100 * share, decimals, signed) + self("%", "\u00a0%")

    @property
    def symbol(self) -> str:
        return currency_called(self.currency).symbol

    @property
    def currency_name(self) -> str:
        currency = currency_called(self.currency)
        return self(currency.english, currency.spanish)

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
        return self(f"{digits.removesuffix(figure)}{self.symbol}{gap}{figure}", f"{digits}\u00a0{self.symbol}")

    def years(self, years: float, signed: bool = False) -> str:
        return self.number(years, decimals_to_show(years, 2), signed) + self("\u00a0years", "\u00a0años")

    def counted(self, count: float, english: tuple[str, str], spanish: tuple[str, str]) -> str:
        """Each noun is given in the singular and the plural."""
        return f"{self.number(count, None)} {self(english, spanish)[count != 1]}"

    def date(self, day: datetime.date) -> str:
        month = self(*_MONTHS).split()[day.month - 1]
        return self(f"{day.day} {month} {day.year}", f"{day.day} de {month} de {day.year}")

    def listed(self, words: Sequence[str], joint: Literal["and", "or"] = "and") -> str:
        last = self(" and ", " y ") if joint == "and" else self(" or ", " o ")
        return last.join(filter(None, [", ".join(words[:-1]), *words[-1:]]))

    def cell(self, value: object, kind: Kind, decimals: int | None = None, signed: bool = False) -> str:
        if kind in WORDS:
            return "" if value is None else str(value)
        if value is None:
            return NO_FIGURE
        if kind == "date":
            return f"{value:{self('%Y-%m-%d', '%d/%m/%Y')}}"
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
