"""`where` in a curve or a mortality table, and the `where` to propose for a file that holds several."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import field

import polars as pl

from vitalicia.frozen import frozen
from vitalicia.reading.opening.splitting import Row
from vitalicia.reading.tabular.grid import filled, text_of
from vitalicia.reading.tabular.headers import conditions, name_of
from vitalicia.reading.tabular.selection import absent_values, is_wanted, nothing_wanted
from vitalicia.reading.values.evidence import Evidence
from vitalicia.saying.choices import Choice
from vitalicia.saying.wording import Description, Message, Words

Where = Mapping[str, tuple[str, ...]]
MOST_CHOICES = 12


@frozen
class Selected:
    rows: list[Row]
    columns: frozenset[int] = frozenset()  # those that chose the rows
    description: Description = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)


def select_rows(place: Words, headers: Sequence[str], rows: list[Row], where: Where) -> Selected:
    if not where:
        return Selected(rows)
    selection, evidence = conditions(place, headers, where), Evidence()
    cells = {str(each.index): [text_of(row.cells[each.index]) for row in rows] for each in selection}
    wanted = is_wanted(pl.DataFrame(cells, schema=dict.fromkeys(cells, pl.String)), selection, evidence)
    if not wanted.any():
        raise nothing_wanted(place, selection, evidence)
    left_out = sum(not keep and filled(row) > 1 for row, keep in zip(rows, wanted, strict=True))  # but not notes
    return Selected(
        [row for row, keep in zip(rows, wanted, strict=True) if keep],
        frozenset(each.index for each in selection),
        {"left_out_by_where": left_out},
        absent_values(place, selection, evidence),
    )


def ways_to_choose(
    headers: Sequence[str], rows: list[Row], rivals: tuple[Row, Row], used: Collection[int], where: Where
) -> list[Choice]:
    """A `where` for each value of a column that tells two rival rows apart. Empty if no column does."""
    for index in range(len(headers)):
        values = list(dict.fromkeys(text_of(row.cells[index]) for row in rows))
        differs = text_of(rivals[0].cells[index]) != text_of(rivals[1].cells[index])
        if differs and index not in used and 2 * len(values) <= len(rows):
            name = name_of(headers, index)
            others = {key: each[0] if len(each) == 1 else each for key, each in where.items()}
            return [Choice(f"For '{value}'", {"where": {**others, name: value}}) for value in values[:MOST_CHOICES]]
    return []


def shared_labels(rows: list[Row], columns: Collection[int]) -> dict[int, str]:
    """Words that are the same in every row say what the figures are, as a title does."""
    texts = {index: {text_of(row.cells[index]) for row in rows} for index in columns}
    return {index: text for index, (text, *others) in texts.items() if not others and any(map(str.isalpha, text))}
