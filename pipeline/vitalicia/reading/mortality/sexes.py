"""Whose rates a table's cells are."""

import polars as pl

from vitalicia.core.contracts.policies import Sex
from vitalicia.errors import InputError
from vitalicia.reading.mortality.header import Header
from vitalicia.reading.mortality.headings import TableHeading, is_both_sexes, understand, words
from vitalicia.reading.opening.splitting import Row
from vitalicia.reading.tabular.grid import Grid, place_of, text_of
from vitalicia.reading.values.evidence import ColumnEvidence, Evidence
from vitalicia.reading.values.fields import code_key
from vitalicia.reading.values.sexes import decide_codes
from vitalicia.saying.messages import tables as said
from vitalicia.saying.wording import Message, Words
from vitalicia.settings.fields import refuse_idle
from vitalicia.settings.files import FileOptions

Sexes = dict[tuple[int, int], Sex | None]  # by line and column
_OF_WORD: dict[str | None, Sex] = {"male": "M", "female": "F"}


def sexes_of(
    grid: Grid, header: Header, options: FileOptions, column: int | None, rows: list[Row], used: dict[int, TableHeading]
) -> Sexes:
    """The sex may be in a column, in the headers or in the sheet's name."""
    place = place_of(grid)
    if column is not None and not all(is_both_sexes(text_of(row.cells[column])) for row in rows):
        by_row = _decided(place, header, options, [(text_of(row.cells[column]), row.line) for row in rows])
        if named := [heading.text for heading in used.values() if heading.sex in _OF_WORD]:
            raise InputError(f"{place} gives the sex twice: in a column, and in the header {named[0]}.")
        return {(row.line, index): sex for row, sex in zip(rows, by_row, strict=True) for index in used}
    of_sheet = understand(grid.sheet or "", {}).sex
    codes = {index: code for index, each in used.items() if (code := each.sex)}
    if not codes and of_sheet and of_sheet in _OF_WORD:
        codes = dict.fromkeys(used, of_sheet)
    if not codes:
        refuse_idle(options, "sex_codes", because=f"{place} names no sex")
    decided = _decided(place, header, options, [(code, header.line) for code in codes.values()])
    by_column = dict(zip(codes, decided, strict=True))
    return {(row.line, index): by_column.get(index) for row in rows for index in used}


def sex_in_titles(header: Header) -> Sex | None:
    return _OF_WORD.get(understand(" ".join(header.titles)[:1000], {}).sex)


def crossed_sexes(place: Words, used: dict[int, TableHeading]) -> list[Message]:
    """A column that is named by its number is easily one out."""
    return [
        said.CROSSED_SEXES(
            place=place, column=index + 1, header=each.text, sex=said.MEN() if each.sex == "male" else said.WOMEN()
        )
        for index, each in used.items()
        if each.is_mapped and each.sex in _OF_WORD and understand(each.text, {}).sex in _OF_WORD.keys() - {each.sex}
    ]


def _decided(place: Words, header: Header, options: FileOptions, cells: list[tuple[str, int]]) -> list[Sex]:
    texts, lines = [text for text, _ in cells], [line for _, line in cells]
    seen = ColumnEvidence(Evidence(), "sex", pl.Series(texts, dtype=pl.String), pl.Series(lines, dtype=pl.Int64))
    keys = {text: _sex_key(text) for text in dict.fromkeys(texts)}
    for text, key in keys.items():
        seen.note("sex", key, pl.Series([text]))
    in_english = any("age" in words(heading.text) for heading in header.headings.values())
    given = {code_key(code): sex for code, sex in options.sex_codes.items()}
    codes = decide_codes(place, seen.evidence, given, in_english)
    sexes = {}
    for text, key in keys.items():
        if (sex := codes.get(code_key(text)) or codes.get(key)) is None:
            line = lines[texts.index(text)]
            raise InputError(f"{place}, line {line}: '{text}' is not a sex. Correct it, or add it to sex_codes.")
        sexes[text] = sex
    return [sexes[text] for text in texts]


def _sex_key(text: str) -> str:
    word = understand(text, {}).sex
    return word if word and word in _OF_WORD and len(words(text)) == 1 else code_key(text)
