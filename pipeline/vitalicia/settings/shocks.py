"""Reads a shock to mortality: a number, a number for each sex, or a list of bands that each hold either."""

from itertools import combinations

from vitalicia.core.basis.scenarios import YEARS, Band
from vitalicia.core.contracts.policies import OLDEST_AGE, Sex
from vitalicia.frozen import frozen
from vitalicia.settings.fields import plain_number

Shock = float | tuple[Band, ...]
_Span = tuple[int, int]

_SEXES: dict[str, Sex] = {"male": "M", "female": "F"}
_ALL_AGES = (0, OLDEST_AGE)


@frozen
class ShockForm:
    key: str  # of the number in a band
    least: float
    most: float
    by_year: bool

    def read(self, given: object) -> Shock:
        if isinstance(given, dict):
            return tuple(self._by_sex(given, _ALL_AGES, None))
        if not isinstance(given, list):
            return self._number(given)
        bands = tuple(part for each in given for part in self._band(each))
        for one, other in combinations(bands, 2):
            _refuse_overlap(one, other)
        return bands

    @property
    def _forms(self) -> str:
        return f"Write a number, {{ male = …, female = … }}, or [{{ ages = [60, 79], {self.key} = … }}, …]."

    def _number(self, given: object) -> float:
        if not self.least <= (number := plain_number(given, self._forms)) <= self.most:
            raise ValueError(f"{given} is outside {self.least:g} to {self.most:g}. It is a decimal, not a percentage.")
        return number

    def _by_sex(self, given: object, ages: _Span, years: _Span | None) -> list[Band]:
        if not isinstance(given, dict):
            return [Band(self._number(given), None, ages, years)]
        if (unknown := given.keys() - _SEXES.keys()) or not given:
            raise ValueError(f"the keys here are male and female, not {sorted(unknown)}. {self._forms}")
        return [Band(self._number(value), _SEXES[sex], ages, years) for sex, value in given.items()]

    def _band(self, given: object) -> list[Band]:
        rest, years = dict(given) if isinstance(given, dict) else {}, None
        if self.by_year and "year" in rest:
            years, rest = _years(rest.pop("year")), {"ages": list(_ALL_AGES)} | rest
        match rest:
            case {"ages": [int(first), int(last)], **rest} if 0 <= first <= last:
                if rest.keys() == {self.key, "sex"}:
                    return self._by_sex({str(rest["sex"]): rest[self.key]}, (first, last), years)
                if rest.keys() == {self.key}:
                    return self._by_sex(rest[self.key], (first, last), years)
        where = "ages = [first, last], or year, or both," if self.by_year else "ages = [first, last]"
        raise ValueError(f"a band has {where} and {self.key}, and may have sex; this one is {given}.")


FACTOR = ShockForm("factor", 0, 1e9, by_year=True)
ADDITION = ShockForm("add", -1, 1, by_year=False)


def _years(given: object) -> _Span:
    match [given, given] if isinstance(given, int) else given:
        case [int(first), int(last)] if 1 <= first <= last <= YEARS and not isinstance(first, bool):
            return first, last
    raise ValueError(
        f"year cannot be {given}. It counts from the valuation date, not by the calendar: write 1 for the first "
        f"twelve months, or [from, to], up to {YEARS}."
    )


def _refuse_overlap(one: Band, other: Band) -> None:
    def meet(a: _Span | None, b: _Span | None) -> bool:
        return not a or not b or (a[0] <= b[1] and b[0] <= a[1])

    same_people = None in (one.sex, other.sex) or one.sex == other.sex
    if same_people and meet(one.ages, other.ages) and meet(one.years, other.years):
        if not (one.years or other.years):
            raise ValueError(f"ages {list(one.ages)} and {list(other.ages)} overlap. A band includes both ends.")
        first, second = (
            f"ages {list(band.ages)} in {f'years {list(band.years)}' if band.years else 'every year'}"
            for band in (one, other)
        )
        raise ValueError(f"{first} and {second} overlap. A band includes both ends: give each age and year once.")
