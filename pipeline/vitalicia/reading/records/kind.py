"""What sets one kind of record file apart from another."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, field, replace
from datetime import date
from typing import NamedTuple, Self

import polars as pl

from vitalicia.core.checks.rules import Rule
from vitalicia.errors import InputError, Question, suggestion
from vitalicia.frozen import frozen
from vitalicia.reading.records.lookalikes import Lookalike
from vitalicia.reading.tabular.headers import Columns
from vitalicia.reading.values.cells import parse_column
from vitalicia.reading.values.conventions import Conventions
from vitalicia.reading.values.evidence import Evidence
from vitalicia.reading.values.fields import Field, has_words
from vitalicia.reading.values.units import money_unit_in, times_a_year, unit_keys
from vitalicia.saying.choices import Choice
from vitalicia.saying.codes import decoded
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common
from vitalicia.saying.messages import records as said
from vitalicia.settings.files import FileOptions, Where
from vitalicia.settings.portfolio import Period, RecordSettings

# Not the month alone, which heads any monthly report.
_MONTHLY_AMOUNTS = (
    r"\b(importe|renta|pension|prestacion|cuantia|salario|sueldo)\w* (mensual|al mes|por mes)"
    r"|\bmonthly (amount|annuit|pension|benefit|pay|salar)|\b(per|a) month\b"
)
WRITTEN = "written:"  # for `doubts`, a field with patterns also comes as it is written, under this prefix
# Where a column that only seems to be one of these would give a wrong value, and no error.
_GLOSSES = {
    "end_date": said.GLOSS_END(),
    "first_payment_date": said.GLOSS_FIRST_PAYMENT(),
    "deferral_years": said.GLOSS_DEFERRAL(),
    "term_years": said.GLOSS_TERM(),
    "premium": said.GLOSS_PREMIUM(),
    "exit_reason": said.GLOSS_EXIT_REASON(),
}
_SCALES = {10**6: said.MILLIONS(), 1000: said.THOUSANDS(), 0.01: said.CENTS()}


class RowDoubt(NamedTuple):
    """A rule whose breach is only a warning, until one of its choices is made."""

    rule: Rule
    choices: Sequence[Choice]


@frozen
class RecordKind:
    """Subclass it for `rules`, and for `complete` if need be. It must pickle, since workers receive it."""

    _: KW_ONLY
    plural: str  # "policies"
    fields: tuple[Field, ...]
    unwanted: tuple[Field, ...] = ()  # read only for a feature that this run lacks
    id_field: str  # a text field that is not required: without its column, rows are numbered
    total_fields: tuple[str, ...]  # the amounts that a total row adds up; the first is the main one
    today: date  # the valuation date
    reserved: tuple[str, ...] = ()  # names that a kept column may not have
    lookalikes: tuple[Lookalike, ...] = ()  # the first that suits an unread column counts
    marks: tuple[str, ...] = ()  # columns that `complete` may add, and that the parts keep
    money_unit: float | None = None  # these two come from the run file
    period: Mapping[str, Period] = field(default_factory=dict)

    @property
    def tests(self) -> Mapping[str, Where]:
        """On the file's own cells. `complete` is given a column of each name, which says whether a row meets it."""
        return {}

    def under(self, settings: RecordSettings) -> Self:
        """With the run file's codes and units."""
        names = [field.name for field in self.fields if field.kind not in ("text", "sex")]
        for name in sorted(settings.codes.keys() - names):
            hint = " Use `sex_codes`." if name.endswith("sex") else suggestion(name, names)
            raise InputError(f"`codes` names '{name}', which is not a column that can have codes.{hint}")
        yearly = [field.name for field in self.fields if field.yearly]
        for name in sorted(settings.period.keys() - yearly):
            raise InputError(f"`period` names '{name}', but only these can have one: {', '.join(yearly)}.")
        period = {name: each for name, each in settings.period.items() if each != "payment"}
        for name in sorted(settings.period.keys() - period.keys()):
            raise InputError(f'`period` of {name} cannot be "payment". That is for the amount of a policy.')
        rates = [field.name for field in self.fields if field.kind == "rate"]
        for name in sorted(settings.unit.keys() - rates):
            raise InputError(f"`unit` names '{name}', but only these can have one: {', '.join(rates) or 'none'}.")
        # An age at entry takes the place of no default, unless the run file names its column.
        defaulted = {each.name for each in self.fields if each.counts_from and each.instead_of in settings.defaults}
        fields = tuple(
            replace(field, codes=settings.codes.get(field.name, {}), unit=settings.unit.get(field.name))
            for field in self.fields
            if field.name not in defaulted or field.name in settings.columns
        )
        return replace(self, fields=fields, money_unit=settings.money_unit, period=period)

    def named(self, name: str) -> Field:
        return next(field for field in self.fields if field.name == name)

    def in_units(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Amounts for a year in whole money, and spans in years."""
        for each in (each for each in self.fields if each.name in frame.columns):
            times = times_a_year(self.period.get(each.name, "year"))
            if each.kind == "amount" and (self.money_unit or times > 1):
                # Rounded, so that 1250050 cents are the very same number as 12500.50.
                frame = frame.with_columns((pl.col(each.name) * ((self.money_unit or 1) * times)).round_sig_figs(15))
            elif times > 1:
                frame = frame.with_columns(pl.col(each.name) / times)
        return frame

    def complete(self, frame: pl.DataFrame, defaults: Mapping[str, pl.Expr]) -> pl.DataFrame:
        """Applies defaults to `line` and the file's fields, and turns stand-in fields into the real ones."""
        return frame.with_columns(with_default(frame, name, value) for name, value in defaults.items())

    def rules(self, frame: pl.DataFrame) -> Iterable[Rule]:
        """Over a completed frame, which may lack any field that is not required."""
        return ()

    def doubts(self, frame: pl.DataFrame, headers: Mapping[str, str]) -> Iterable[RowDoubt]:
        """`headers` has each field's own."""
        return ()

    def remedies(self, frame: pl.DataFrame, cells: pl.DataFrame, columns: Columns) -> Iterable[RowDoubt]:
        """As `doubts`, for whole columns that one setting would mend. Where bad rows stop the run, each is asked."""
        return ()

    def notices(self, headers: Mapping[str, str], settings: RecordSettings) -> Iterable[Doubt]:
        """About a file with those fields. Its name goes before each, and its whole amount is at stake by default."""
        return ()

    def questions(self, headers: Mapping[str, str], settings: RecordSettings) -> Iterable[Question]:
        """As `notices`, where the value would certainly be wrong."""
        return ()

    def ways_to_read(self, header: str, field: Field, present: Collection[str]) -> list[Choice]:
        """As that field, in the unit that the header states. `present` has the fields with a column or a default."""
        unit, when = unit_keys(field, header), said.IF_FIELD(field=field.whole, gloss=_GLOSSES.get(field.name, ""))
        if scale := "money_unit" in unit and money_unit_in(header):
            when = said.AND_SCALED(when=when, unit=_SCALES[scale])
        keys = {**field.read_from(header), **unit}
        if field.kind == "amount" and unit.get("period") == {field.name: "month"}:
            return self.ways_to_read_monthly(Choice(when, keys), field)
        return [Choice(when, keys)]

    def ways_to_read_monthly(self, twelve: Choice, field: Field) -> list[Choice]:
        return [twelve]

    def title_notices(self, headers: Mapping[str, str], titles: str) -> Iterator[Doubt]:
        """About the text above the headers."""
        if self.money_unit is None and (unit := money_unit_in(titles)):
            choices = [
                Choice(common.IF_THEY_ARE(what=_SCALES[unit]), {"money_unit": unit}),
                Choice(common.IF_NOT(), {"money_unit": 1}),
            ]
            yield Doubt(said.SCALED_TITLE(unit=_SCALES[unit]), None, choices)
        for name in self.total_fields if has_words(_MONTHLY_AMOUNTS, titles) else ():
            header = headers.get(name)
            if header and name not in self.period and not has_words(r"ann?ual|annum|year|\bpa\b", header):
                choices = self.ways_to_read_monthly(
                    Choice(said.IF_MONTHLY(), {"period": {name: "month"}}), self.named(name)
                )
                choices.append(Choice(said.IF_YEARLY(), {"columns": {name: header}}))
                problem = said.MONTHLY_TITLE(header=header)
                yield Doubt(problem, None, choices)


def with_default(frame: pl.DataFrame, name: str, value: pl.Expr) -> pl.Expr:
    return (pl.col(name).fill_null(value) if name in frame.columns else value).alias(name)


def typed_defaults(kind: RecordKind, given: Mapping[str, object]) -> pl.DataFrame:
    """The run file's defaults as one row, each read as a cell of its column would be."""
    fields = {field.name: field for field in kind.fields if field.name != kind.id_field and not field.instead_of}
    conventions, typed = Conventions.assumed(FileOptions(), kind.today), []
    for name, value in given.items():
        if name not in fields:
            hint = suggestion(name, fields) or f" The known ones are {', '.join(fields)}."
            raise InputError(f"`defaults` names '{name}', which is not a column that can have a default.{hint}")
        evidence, cell = Evidence(), pl.DataFrame({"0": [value], "line": [0]})
        values, problems = parse_column(cell, "0", "", fields[name], conventions, evidence)
        if problems.height or values[0] is None:
            raise InputError(
                f"`defaults`: {name} = {value!r} {decoded(problems['reason'][0]) if problems.height else 'is empty'}."
            )
        if evidence.on("date differs") or evidence.on("either way") or evidence.on("century"):
            raise InputError(
                f"`defaults`: {name} = {value!r} can be read in two ways. Write it as 2020-12-31 or 1200.5."
            )
        typed.append(values)
    return pl.DataFrame(typed)
