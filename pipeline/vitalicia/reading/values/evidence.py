"""What the cells show about how a file writes numbers, dates and sexes. It adds up over the batches of a file."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import polars as pl

from vitalicia.errors import Question
from vitalicia.frozen import frozen
from vitalicia.saying.choices import Choice
from vitalicia.saying.wording import Words

# A rival spelling this rare is a mistake in those rows, and no reason to doubt the others.
_STRAY_SHARE = 0.05
_NEAR_THE_TOP = 4096  # rows


class Example(NamedTuple):
    line: int
    header: str
    value: str


@dataclass
class Evidence:
    counts: Counter[tuple[str, str]] = field(default_factory=Counter)  # by topic and finding
    examples: dict[tuple[str, str], Example] = field(default_factory=dict)

    @classmethod
    def total(cls, parts: Iterable["Evidence"]) -> "Evidence":
        whole = cls()
        for part in parts:
            whole.counts.update(part.counts)
            whole.examples = part.examples | whole.examples
        return whole

    def on(self, topic: str) -> Counter[str]:
        return Counter({finding: count for (about, finding), count in self.counts.items() if about == topic})

    def question(
        self, name: Words, topic: str, findings: Iterable[str], problem: str, choices: Iterable[Choice]
    ) -> Question:
        """An error that quotes an example of each finding."""
        examples = sorted({self.examples[topic, finding] for finding in findings})
        quoted = " and ".join(f"line {line}, {header} '{value}'" for line, header, value in examples)
        bare = " and ".join(f"line {line}, {header}" for line, header, _ in examples)
        return Question(f"{name}, {quoted}: {problem}", choices, redacted=f"{name}, {bare}: {problem}")


@frozen
class ColumnEvidence:
    """Notes what one column shows."""

    evidence: Evidence
    header: str
    cells: pl.Series
    lines: pl.Series

    def note(self, topic: str, finding: str, values: pl.Series, count: int | None = None) -> None:
        if values.is_empty():
            return
        self.evidence.counts[topic, finding] += count or len(values)
        if (topic, finding) not in self.evidence.examples:
            row = self.cells.head(_NEAR_THE_TOP).index_of(values[0])  # polars compares every cell that it is given
            line = self.lines[(self.cells.index_of(values[0]) or 0) if row is None else row]
            self.evidence.examples[topic, finding] = Example(line, self.header, values[0].strip()[:60])


def is_stray(count: int, usual: int) -> bool:
    return count <= _STRAY_SHARE * usual
