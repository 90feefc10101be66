"""EIOPA's monthly workbook of risk-free rates, or the zip that it comes in."""

import re
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path

from vitalicia.core.interest.curve import LARGEST_RATE, Curve
from vitalicia.errors import InputError, suggestion
from vitalicia.reading.curves.conversion import FoundCurve
from vitalicia.reading.tabular.grid import Grid, place_of, read_grids, text_of
from vitalicia.reading.values.fields import header_key
from vitalicia.reading.values.title_dates import date_in
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import curves as said
from vitalicia.saying.wording import Description, Message

WORKBOOK = r"(^|/)[^/]*term[ _-]?structures?[^/]*\.xls[xmb]?$"
# The shocked sheets are never read: they are formulas, and most files store junk for their values.
_MENU, _WITHOUT_VA, _WITH_VA = "main_menu", "rfr_spot_no_va", "rfr_spot_with_va"
_MATURITIES = range(1, 151)
_PARAMETERS = {
    "llp": "last_liquid_point",
    "ufr": "ufr_percent",
    "alpha": "alpha",
    "alphafit": "alpha",
    "cra": "cra_bp",
    "va": "va_bp",
}
_SAME_COUNTRY = (
    ("euro", "eur", "eurozone", "euroarea", "zonaeuro", "eurozona"),
    ("czechrepublic", "czechia"),
    ("turkey", "turkiye"),
    ("spain", "espana", "es"),
    ("unitedkingdom", "uk", "reinounido"),
    ("unitedstates", "us", "usa", "estadosunidos"),
)


class EiopaWorkbook:
    def __init__(self, path: Path, sheets: dict[str, Grid]) -> None:
        self._path, self._sheets = path, sheets

    @classmethod
    def open(cls, path: Path) -> "EiopaWorkbook | None":
        """None if the file is of another kind."""
        if path.suffix.lower() in (".csv", ".tsv", ".txt"):
            return None
        grids = read_grids(path, member=WORKBOOK, sheets=lambda name: name.lower() in (_MENU, _WITHOUT_VA, _WITH_VA))
        sheets = {grid.sheet.lower(): grid for grid in grids if grid.sheet}
        return cls(path, sheets) if sheets.keys() - {_MENU} else None

    def dated(self) -> date | None:
        """The menu's first cell. Other titles in the workbook can be stale."""
        menu = self._sheets.get(_MENU)
        text = text_of(menu.rows[0].cells[0])[:10] if menu else ""
        for form in ("%Y-%m-%d", "%d-%m-%Y", "%d/%m/%Y"):
            with suppress(ValueError):
                return datetime.strptime(text, form).date()
        return None

    def curve(self, country: str, with_va: bool) -> FoundCurve:
        name, basic, parameters = self._column(_WITHOUT_VA, country)
        curve, warnings, how = basic, list[Message](), said.WITHOUT_VA()
        if with_va:
            _, curve, parameters = self._column(_WITH_VA, country)
            if (points := parameters.get("va_bp")) is None:
                warnings.append(said.NO_VA(place=self._path.name, country=name))
            else:
                how = said.WITH_VA(points=points)
        inside, named = self.dated(), date_in(self._path.name)
        doubts: list[Message] = []
        if inside and named and inside != named:
            problem = said.MISNAMED(place=self._path.name, dated=inside)
            doubts.append(Doubt(problem, None, [Choice(said.IF_THOSE(), {"date": inside})]))
        if not (dated := inside or named):
            doubts.append(Doubt(said.UNDATED(place=self._path.name)))
        description: Description = {
            "summary": said.EIOPA(country=name, dated=dated, how=how)
            if dated
            else said.EIOPA_UNDATED(country=name, how=how),
            "file": self._path.name,
            "format": "EIOPA",
            "country": name,
            "volatility_adjustment": with_va,
            **parameters,
        }
        return FoundCurve(curve, dated, description, basic, warnings, inside is not None, doubts)

    def _column(self, sheet: str, country: str) -> tuple[str, Curve, dict[str, float]]:
        if (grid := self._sheets.get(sheet)) is None:
            raise InputError(f"{self._path.name} lacks EIOPA's sheet {sheet}. Use the workbook as downloaded.")
        labels = next((cells.index(cell) for _, cells, _ in grid.rows for cell in cells if cell == "LLP"), None)
        countries = next((row for row in grid.rows[:3] if sum(isinstance(c, str) for c in row.cells) > 1), None)
        if labels is None or countries is None:
            raise InputError(f"{place_of(grid)} is not laid out as EIOPA's. Use the workbook as downloaded.")
        names = {text_of(cell): index for index, cell in enumerate(countries.cells) if cell and index > labels}
        name = _country(self._path.name, country, list(names))
        cells = [row.cells[names[name]] for row in grid.rows]
        rates, parameters = {}, {}
        for row, value in zip(grid.rows, grid.numbers(cells, "rate"), strict=True):
            label = header_key(text_of(row.cells[labels]))
            if label.isdecimal():
                if value is None:
                    raise InputError(
                        f"{place_of(grid)}, line {row.line}: {name} has no rate for {label} years "
                        f"(the cell holds '{text_of(row.cells[names[name]])}'). Download the workbook again."
                    )
                rates[int(label)] = value
            elif value is not None and (key := _PARAMETERS.get(label)):
                parameters[key] = round(value, 10)
        if list(rates) != list(_MATURITIES):
            raise InputError(f"{place_of(grid)} does not run from 1 to 150 years. Use the workbook as downloaded.")
        if (largest := max(map(abs, rates.values()))) >= LARGEST_RATE:
            raise InputError(
                f"{place_of(grid)}: {name} reaches {largest:.0%}. Rates of {LARGEST_RATE:.0%} are beyond the limit."
            )
        return name, Curve.from_spots(list(rates), list(rates.values())), parameters


def is_eiopas_name(path: Path) -> bool:
    return bool(re.search(WORKBOOK, path.name, re.I) or re.fullmatch(r"eiopa.*\.zip", path.name, re.I))


def _country(file: str, wanted: str, names: list[str]) -> str:
    key = header_key(wanted)
    same = next((group for group in _SAME_COUNTRY if key in group), (key,))
    for name in names:
        if header_key(name) in same:
            return name
    raise InputError(f"{file} has no country '{wanted}'.{suggestion(wanted, names)} It has {', '.join(names)}.")
