"""A heat map's colours. Each side of zero has its own scale, so that a small deficit shows beside a large surplus."""

from typing import NamedTuple, Self

from vitalicia.reporting.blocks import Table

DEFICIT, NEUTRAL, SURPLUS = "#b2182b", "#f7f7f7", "#2166ac"
_PALEST = 0.12  # so that the sign of every cell shows
_DARK = 0.6  # from here the figures are white


class Scale(NamedTuple):
    lowest: float  # at most 0
    highest: float  # at least 0

    @classmethod
    def of(cls, table: Table) -> Self:
        values = [value or 0.0 for column in table.cells().get_columns()[1:] for value in column]
        return cls(min([*values, 0.0]), max([*values, 0.0]))

    def style(self, value: float) -> str:
        if not value:
            return f"background:{NEUTRAL}"
        depth = _PALEST + (1 - _PALEST) * value / (self.lowest if value < 0 else self.highest)
        ends = (bytes.fromhex(colour[1:]) for colour in (NEUTRAL, DEFICIT if value < 0 else SURPLUS))
        mixed = bytes(round(pale + depth * (deep - pale)) for pale, deep in zip(*ends, strict=True))
        return f"background:#{mixed.hex()}" + ";color:#fff" * (depth > _DARK)

    def gradient(self) -> str:
        colours = [DEFICIT] * (self.lowest < 0) + [NEUTRAL] + [SURPLUS] * (self.highest > 0)
        return f"background:linear-gradient(to right,{','.join(colours * (1 + (len(colours) == 1)))})"

    def marks(self) -> list[float]:
        return [self.lowest] * (self.lowest < 0) + [0.0] + [self.highest] * (self.highest > 0)
