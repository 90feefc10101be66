"""How a file writes its cells: assumed while it is read, then decided from all of it."""

from contextlib import suppress
from dataclasses import replace
from datetime import date

from vitalicia.core.contracts.policies import Sex
from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.reading.values.dates import check_century, decide_order, has_serials
from vitalicia.reading.values.evidence import Evidence
from vitalicia.reading.values.fields import code_key
from vitalicia.reading.values.numbers import amount_notices, decide_decimal
from vitalicia.reading.values.sexes import USUAL_CODES, decide_codes, sex_notices
from vitalicia.saying.choices import Choice, confirming
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common
from vitalicia.saying.messages import records as said
from vitalicia.saying.wording import Description, Message, Words
from vitalicia.settings.files import DateOrder, DecimalMark, FileOptions


@frozen
class Conventions:
    today: date  # two-digit years are read against it
    decimal: DecimalMark
    date_order: DateOrder
    century: int | None
    sex_codes: dict[str, Sex]
    serials: bool = True  # whether a date of five digits is Excel's

    @classmethod
    def assumed(cls, options: FileOptions, today: date) -> "Conventions":
        codes = USUAL_CODES | _given_codes(options)
        return cls(today, options.decimal or ".", options.date_order or "day_first", options.century, codes)

    def decided(
        self,
        name: Words,
        evidence: Evidence,
        options: FileOptions,
        in_english: bool,
        *,
        sounds_english: bool = False,
        final: bool = True,
    ) -> "Conventions":
        """Doubt is refused once the evidence is final. Until then the assumption stands."""
        serials = self.serials and has_serials(evidence)
        if final and serials != self.serials:
            return replace(self, serials=serials)  # the dates must be read again before they are evidence of more
        conventions, undecided = replace(self, serials=serials), suppress(*(() if final else (InputError,)))
        with undecided:
            conventions = replace(conventions, decimal=options.decimal or decide_decimal(name, evidence))
        with undecided:
            conventions = replace(conventions, date_order=options.date_order or decide_order(name, evidence))
        with undecided:
            codes = decide_codes(name, evidence, _given_codes(options), in_english, sounds_english)
            conventions = replace(conventions, sex_codes=codes)
        # Which part of a date is its year is known only when it was read in the right order.
        if final and conventions == self:
            check_century(name, evidence)
        return conventions

    def describe(self, evidence: Evidence) -> Description:
        described: Description = {"decimal": self.decimal}
        if evidence.on("date fits") or evidence.on("date differs"):
            described["date_order"] = self.date_order
        elif evidence.on("dates"):
            described["date_order"] = "evident"
        if centuries := evidence.on("century"):
            described["two_digit_years"] = " and ".join(sorted(centuries))
        if seen := sorted(evidence.on("sex").keys() & self.sex_codes):
            described["sex_codes"] = {
                code.upper(): "male" if self.sex_codes[code] == "M" else "female" for code in seen
            }
        return described


def convention_notices(
    name: Words, evidence: Evidence, options: FileOptions, unit_is_known: bool = True
) -> list[Message]:
    notices = amount_notices(name, evidence, unit_is_known) + sex_notices(name, evidence, _given_codes(options))
    if (centuries := sorted(evidence.on("century"))) and options.century is None:
        chosen = [said.CENTURY(hundreds=int(each.removesuffix("00s"))) for each in centuries]
        problem = said.TWO_DIGIT_YEARS(place=name, centuries=chosen)
        choice = Choice(common.IF_RIGHT(), {"century": 1900}) if centuries == ["1900s"] else confirming("centuries")
        notices.append(Doubt(problem, 0.0, [choice]))
    return notices


def _given_codes(options: FileOptions) -> dict[str, Sex]:
    return {code_key(code): sex for code, sex in options.sex_codes.items()}
