"""Gathers the sections, and writes them in the format that the file's name asks for."""

from importlib import import_module
from pathlib import Path

from vitalicia.reporting.blocks import Block, Document
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import summary
from vitalicia.reporting.target import draft_of, kind_of, spare_inputs
from vitalicia.saying.wording import Message
from vitalicia.settings.operation import ReportSettings
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

# The modules of `sections` that follow the summary, in the report's order. The last two are its appendices.
SECTIONS = (
    "accounting",
    "plan",
    "change",
    "history",
    "stresses",
    "longevity",
    "experience",
    "segments",
    "splits",
    "lapses",
    "solvency",
    "outlook",
    "immunisation",
    "matching",
    "rates",
    "book",
    "run_off",
    "basis",
    "data_notes",
)


def write_report(
    store: Store, run: StoredRun, out: Path, lang: str = "en", cover: ReportSettings | None = None
) -> list[Message]:
    """Writes a page (.html) or a workbook (.xlsx). Returns warnings of what Excel's limits left out."""
    kind, language = kind_of(out, ".html", ".xlsx"), Language(lang, cover.currency if cover else "")
    spare_inputs(out, store)
    document = compose(store, run, language, cover)
    with draft_of(out) as draft:
        if kind == ".xlsx":
            from vitalicia.reporting.workbook import write_workbook

            return write_workbook(document, language, draft)
        from vitalicia.reporting.page import write_page

        write_page(document, language, draft)
        return []


def compose(store: Store, run: StoredRun, lang: Language, cover: ReportSettings | None = None) -> Document:
    cover = cover or ReportSettings()
    blocks: list[Block] = summary.blocks(store, run, lang, cover.commentary_on(run.valuation_date))
    for name in SECTIONS:
        blocks += import_module(f"vitalicia.reporting.sections.{name}").blocks(store, run, lang)
    made = run.manifest.created_at
    usual = lang.words("Valuation of liabilities at {day:date}", "Valoración de obligaciones a {day:date}")(
        day=run.valuation_date
    )
    unit = lang.currency_name or lang("the currency of the input files", "la moneda de los ficheros de entrada")
    return Document(
        title=cover.title or usual,
        subtitle=(f"{usual}. " if cover.title else "")
        + lang.words("Amounts in {unit}. Run {run}.", "Importes en {unit}. Ejecución {run}.")(unit=unit, run=run.id),
        footer=lang.words(
            "Run {run}, valued by Vitalicia {version} on {day:date}, {time} UTC.",
            "Ejecución {run}, calculada con Vitalicia {version} el {day:date}, {time} UTC.",
        )(run=run.id, version=run.manifest.version, day=made, time=f"{made:%H:%M}"),
        blocks=blocks,
        company=cover.company,
        has_summary=True,
    )
