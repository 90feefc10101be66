"""Gathers the sections, and writes them in the format that the file's name asks for."""

from importlib import import_module
from pathlib import Path

from vitalicia.reporting.blocks import Block, Document
from vitalicia.reporting.language import Language
from vitalicia.reporting.target import draft_of, kind_of, spare_inputs
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

# The modules of `sections`, in the report's order. `basis` stays last.
SECTIONS = (
    "summary",
    "book",
    "plan",
    "run_off",
    "stresses",
    "splits",
    "longevity",
    "experience",
    "rates",
    "key_rates",
    "immunisation",
    "solvency",
    "change",
    "history",
    "basis",
)  # fmt: skip


def write_report(store: Store, run: StoredRun, out: Path, lang: str = "en") -> list[str]:
    """Writes a page (.html) or a workbook (.xlsx). Returns warnings of what Excel's limits left out."""
    kind, language = kind_of(out, ".html", ".xlsx"), Language(lang)
    spare_inputs(out, store)
    document = compose(store, run, language)
    with draft_of(out) as draft:
        if kind == ".xlsx":
            from vitalicia.reporting.workbook import write_workbook

            return write_workbook(document, language, draft)
        from vitalicia.reporting.page import write_page

        write_page(document, language, draft)
        return []


def compose(store: Store, run: StoredRun, lang: Language) -> Document:
    blocks: list[Block] = []
    for name in SECTIONS:
        blocks += import_module(f"vitalicia.reporting.sections.{name}").blocks(store, run, lang)
    manifest, day = run.manifest, lang.date(run.valuation_date)
    made = f"{lang.date(manifest.created_at)}, {manifest.created_at:%H:%M} UTC"
    return Document(
        title=lang(f"Valuation of liabilities at {day}", f"Valoración de obligaciones a {day}"),
        subtitle=lang(
            f"Run {run.id}. Amounts are in the currency of the input files.",
            f"Ejecución {run.id}. Importes en la moneda de los ficheros de entrada.",
        ),
        footer=lang(
            f"Run {run.id}, valued by Vitalicia {manifest.version} on {made}.",
            f"Ejecución {run.id}, calculada con Vitalicia {manifest.version} el {made}.",
        ),
        blocks=blocks,
    )
