"""How each language writes a currency."""

from typing import NamedTuple


class Currency(NamedTuple):
    symbol: str
    english: str  # in the plural
    spanish: str


_KNOWN = {
    "EUR": Currency("€", "euros", "euros"),
    "GBP": Currency("£", "pounds sterling", "libras"),
    "USD": Currency("US$", "US dollars", "dólares"),
}


def currency_called(name: str) -> Currency:
    """By its ISO code or its symbol. Any other is written as it is given."""
    by_symbol = {each.symbol: each for each in _KNOWN.values()}
    return _KNOWN.get(name.upper()) or by_symbol.get(name) or Currency(name, name, name)
