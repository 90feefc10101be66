"""The [report] table. It changes no figure."""

from datetime import date
from typing import Annotated, Literal

from pydantic import StringConstraints

from vitalicia.settings.fields import Day, Section

_Line = Annotated[str, StringConstraints(strict=True, strip_whitespace=True, max_length=200)]
_Paragraphs = Annotated[str, StringConstraints(strict=True, strip_whitespace=True, max_length=20_000)]


class ReportSettings(Section):
    language: Literal["en", "es"] = "en"  # of the page that a run writes
    company: _Line = ""
    currency: Annotated[str, StringConstraints(strict=True, strip_whitespace=True, max_length=30)] = ""
    title: _Line = ""
    commentary: _Paragraphs | dict[Day, _Paragraphs] = ""  # by valuation date, so that it cannot outlive its month

    def commentary_on(self, day: date) -> str:
        return self.commentary if isinstance(self.commentary, str) else self.commentary.get(day, "")
