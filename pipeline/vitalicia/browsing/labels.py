"""What a policy's terms, its payments and their values are called."""

import tomllib
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Any

from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import terms
from vitalicia.reporting.sections.segments import segment_label

# A policy's four, and then a member's.
STATUSES = ("in_force", "suspended", "dead", "ended", "active", "deferred", "retired", "disabled", "survivor")
_WORDED = ("sex", "status", "timing", "age_basis", "cost_method", "leg", "event", "kind")


@cache
def spanish() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("spanish.toml").read_text("utf-8"))


def label(name: str, lang: Language) -> str:
    """In English it is the column's own name, as the docs have it. A dot leads to a key of a table."""
    english = {"segment_name": "segment", "pv": "present value", "q": "rate of mortality"}
    parts = [lang.pick(english, spanish()["terms"]).get(part, part.replace("_", " ")) for part in name.split(".")]
    text = ": ".join(parts)
    return text[:1].upper() + text[1:]


def value_label(name: str, value: object, lang: Language) -> str:
    if isinstance(value, bool):
        return lang("yes", "sí") if value else "no"
    if isinstance(value, date):
        return lang.cell(value, "date")
    if isinstance(value, int | float):
        return lang.number(value, None)
    text = "" if value is None else str(value)
    if name == "product":
        return terms.product_name(text, lang)
    if name == "segment_name":
        return segment_label(text, lang)
    if name.endswith(_WORDED):
        return str(lang.pick({"M": "male", "F": "female"}, spanish()["values"]).get(text, text.replace("_", " ")))
    return text
