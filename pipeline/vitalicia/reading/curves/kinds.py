"""What kind of rates a table holds, and how they compound. A header outranks a title."""

from dataclasses import dataclass, field
from pathlib import PurePath

from vitalicia.errors import Question
from vitalicia.reading.curves.columns import CurveTable, role_of
from vitalicia.reading.curves.rate_words import RateWords, rate_words
from vitalicia.reading.tabular.grid import place_of
from vitalicia.reading.tabular.grid_selection import shared_labels
from vitalicia.reading.values.fields import has_words
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common, curves
from vitalicia.saying.wording import Message
from vitalicia.settings.basis import CurveSettings, RateCompounding, RateKind
from vitalicia.settings.fields import refuse_idle

NAMES: dict[RateKind, Message] = {
    "spot": curves.SPOT(),
    "forward": curves.FORWARD(),
    "instantaneous_forward": curves.INSTANTANEOUS(),
    "par": curves.PAR(),
    "discount": curves.DISCOUNT(),
}
COMPOUNDINGS: dict[str, Message] = {
    "yearly": curves.YEARLY(),
    "half_yearly": curves.HALF_YEARLY(),
    "quarterly": curves.QUARTERLY(),
    "monthly": curves.MONTHLY(),
    "continuous": curves.CONTINUOUS(),
}
_SAY_WHICH = "Settle it in [curve]."
_TREASURY_TENORS = {"3 Mo", "6 Mo", "1 Yr", "2 Yr", "3 Yr", "5 Yr", "7 Yr", "10 Yr"}
_BANK_OF_ENGLAND = r"^uk (instantaneous )?(nominal|real|ois|implied real|commercial bank liability)\b.* curve\b"


@dataclass
class Quotes:
    kind: RateKind = "spot"
    compounding: RateCompounding = "yearly"  # of par yields, how often the coupon is paid
    named_by: str = ""  # the header or title that gave the kind, unless the run file did
    warnings: list[Message] = field(default_factory=list)


def quoted_as(table: CurveTable, name: str, settings: CurveSettings) -> Quotes:
    if table.value_role == "discount" or settings.rates == "discount":
        if settings.rates not in (None, "discount"):
            refuse_idle(settings, "rates", because=f"{table.grid.name} holds discount factors")
        quotes = Quotes("discount")
    else:
        wording = _QuoteReader(table, name, settings)
        quotes = wording.quotes
        wording.settle_kind()
        wording.settle_compounding()
    if quotes.kind == "discount":
        refuse_idle(settings, "unit", "compounding", because=f"{table.grid.name} holds discount factors")
    return quotes


class _QuoteReader:
    def __init__(self, table: CurveTable, name: str, settings: CurveSettings) -> None:
        self.table, self.settings, self.place, self.quotes = table, settings, place_of(table.grid), Quotes()
        others = sorted(set(range(len(table.headers))) - set(table.columns.values()))
        labels = shared_labels(table.rows, others)
        self.header = rate_words(table.header("rate"), is_header=True)
        self.titles = [rate_words(text, in_passing=table.is_confirmed) for text in (*table.titles, *labels.values())]
        self.titles += [rate_words(text, in_passing=True) for text in (*table.notes, PurePath(name).stem) if text]
        # A title may be about another column.
        self.elsewhere = [
            rate_words(table.headers[index], is_header=True)
            for index in others
            if index not in labels and not table.is_across
        ]

    def settle_kind(self) -> None:
        quotes = self.quotes
        if self.settings.rates:
            quotes.kind = self.settings.rates
            return
        explained = {kind for said in self.elsewhere for kind in said.mentions}
        plain = {kind: said for said in reversed(self.titles) for kind in said.kinds - explained}
        source = self.header if self.header.kinds else next(iter(plain.values()), self.header)
        kinds = self.header.kinds or plain.keys()
        if len(kinds) == 1:
            quotes.kind, quotes.named_by = next(iter(kinds)), source.text
        if quotes.kind == "par":
            raise self._refusal("par", source, "says that these are par yields, which are not spot rates")
        if quotes.kind == "forward" and any(said.is_instantaneous for said in (self.header, *self.titles)):
            quotes.kind = "instantaneous_forward"
        if quotes.kind != "spot" and source is not self.header:
            quotes.warnings.append(curves.READ_AS(place=self.place, kind=NAMES[quotes.kind], text=source.text[:80]))

        rivals = [(kind, said) for kind, said in plain.items() if kind not in quotes.kind]
        if len(kinds) != 1:
            rivals = [(kind, self.header) for kind in sorted(self.header.mentions - {"spot"})] + rivals
            rivals += [(kind, said) for said in self._not_of_spots() for kind in sorted(said.mentions - explained)]
        for kind, said in [each for each in rivals if each[0] != quotes.kind][:1]:
            if said is self.header and "rate" not in self.settings.columns and role_of(said.text) == "other rate":
                raise self._refusal(kind, said, f"may head {NAMES[kind]}, and not spot rates")
            self._doubt(kind, curves.SAYS(text=said.text[:80]))
        if not kinds and not rivals and self._has_the_treasurys_tenors():
            self._about_the_treasury()

    def settle_compounding(self) -> None:
        quotes, stated = self.quotes, self.settings.compounding
        explained = {each for said in self.elsewhere for each in said.mentions_compounding}
        plain = {
            said.compounding: said for said in self.titles if said.compounding and said.compounding not in explained
        }
        usual: RateCompounding = "continuous" if quotes.kind == "instantaneous_forward" else "yearly"
        if quotes.kind == "par" and self._has_the_treasurys_tenors():
            usual = "half_yearly"
        if stated or self.header.compounding:
            quotes.compounding = stated or self.header.compounding or usual
        elif len(plain) == 1:
            ((quotes.compounding, said),) = plain.items()
            if quotes.compounding != usual:
                quotes.warnings.append(curves.CONVERTED(place=self.place, text=said.text[:80]))
        elif quotes.kind != "discount":
            quotes.compounding = usual
            self._doubt_compounding(explained)

    def _doubt_compounding(self, explained: set[RateCompounding]) -> None:
        used = self.quotes.compounding
        rivals = [
            (each, curves.SAYS(text=said.text[:80]))
            for said in (self.header, *self.titles)
            for each in sorted(said.mentions_compounding - explained - {used})
        ]
        if used == "yearly" and any(has_words(_BANK_OF_ENGLAND, said.text) for said in self.titles):
            rivals.append(("continuous", curves.LIKE_BANK_OF_ENGLAND()))
        for other, cause in rivals[:1]:
            problem = curves.OTHER_COMPOUNDING(place=self.place, cause=cause, used=COMPOUNDINGS[used])
            ways = [
                Choice(curves.IF_COMPOUNDED(how=COMPOUNDINGS[each]), {"compounding": each}) for each in (other, used)
            ]
            self.quotes.warnings.append(Doubt(problem, None, ways))

    def _not_of_spots(self) -> list[RateWords]:
        """Spot rates from swaps are spot rates."""
        return [said for said in self.titles if "spot" not in rate_words(said.text).kinds or len(said.kinds) > 1]

    def _doubt(self, kind: RateKind, cause: Message) -> None:
        read = self.quotes.kind
        problem = curves.OTHER_KIND(place=self.place, cause=cause, kind=NAMES[read])
        self.quotes.warnings.append(Doubt(problem, None, [*self._choices_for(kind), *self._choices_for(read)]))

    def _refusal(self, kind: RateKind, said: RateWords, cause: str) -> Question:
        problem = f"{self.place}: '{said.text[:80]}' {cause}. {_SAY_WHICH}"
        return Question(problem, [*self._choices_for(kind), *self._choices_for("spot")])

    def _choices_for(self, kind: RateKind) -> list[Choice]:
        if kind == "forward" and any(said.is_instantaneous for said in (self.header, *self.titles)):
            kind = "instantaneous_forward"
        if kind != "par" or self.settings.compounding:
            return [Choice(common.IF_THEY_ARE(what=NAMES[kind]), {"rates": kind})]
        return [
            Choice(curves.TO_BOOTSTRAP(), {"rates": kind, "compounding": "yearly"}),
            Choice(curves.WITH_TWO_COUPONS(), {"rates": kind, "compounding": "half_yearly"}),
        ]

    def _has_the_treasurys_tenors(self) -> bool:
        return set(self.table.texts("maturity")) >= _TREASURY_TENORS

    def _about_the_treasury(self) -> None:
        """Its file does not say that it holds par yields. One in decimals is no longer as it was downloaded."""
        rates = self.table.grid.numbers([row.cells[self.table.columns["rate"]] for row in self.table.rows], "rate")
        if "date" not in self.table.columns or max(abs(rate or 0) for rate in rates) < 0.2:
            self._doubt("par", curves.LIKE_THE_TREASURY())
            return
        has_unit = self.settings.unit or any("%" in text for text in self.table.texts("rate"))
        unit = {} if has_unit else {"unit": "percent"}
        raise Question(
            f"{self.place} is laid out as the US Treasury's par yields, which are not spot rates. {_SAY_WHICH}",
            [
                Choice("To bootstrap them", {"rates": "par", "compounding": "half_yearly", **unit}),
                Choice("If they are spot rates", {"rates": "spot", **unit}),
            ],
        )
