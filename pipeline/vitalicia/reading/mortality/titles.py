"""What a table's titles, captions and other columns add to its header."""

import re

from vitalicia.errors import InputError
from vitalicia.reading.mortality.central import rate_choices, rates_said
from vitalicia.reading.mortality.header import Header
from vitalicia.reading.mortality.headings import KEYS, TableHeading, is_both_sexes, understand, words
from vitalicia.reading.mortality.offers import name_for
from vitalicia.reading.mortality.series import Declared
from vitalicia.reading.mortality.sexes import sex_in_titles
from vitalicia.reading.tabular.grid_selection import shared_labels
from vitalicia.reading.values.fields import has_words
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common
from vitalicia.saying.messages import tables as said
from vitalicia.saying.wording import Message, Words
from vitalicia.settings.mortality import TableFile

# As the Human Mortality Database titles its files.
_COUNTS = re.compile(r"(?i)\b(deaths|exposure to risk|population size|life expectancy)[\w ]* \((period|cohort|1-year)")
_BY_COHORT = re.compile(r"(?i)\(cohort \d+x\d+\)")
_BY_BIRTH = r"\b(by|por|par) (years? birth|birth years?|anos? nacimiento|annee naissance|genera[ct]ion|cohort)"
_PER = re.compile(r"(?i)\b(?:per|por|pour) (?:100[., ]?000|1[., ]?000|cien mil|mil|mille|thousand)\b|‰")


def declared_by_words(
    place: Words,
    header: Header,
    heading: TableHeading,
    declared: Declared,
    options: TableFile,
    warnings: list[Message],
    *,
    is_grid: bool,
) -> Declared:
    """Adds to `warnings`."""
    declared = declared.copy()
    titles = " ".join(header.titles)
    if (counts := _COUNTS.search(titles)) and declared["measure"] is None:
        raise InputError(
            f"{place} holds '{counts[1]}', and not rates. Give the file of life tables, or of death rates."
        )
    declared["titled_sex"] = sex_in_titles(header)
    if per := _PER.search(titles):
        declared["titled_divisor"] = understand(per[0].replace(" 000", "000").replace("pour", "per"), {}).divisor
    if is_grid and _BY_COHORT.search(titles):
        declared["year_kind"] = "birth"
    declared["titled_by_birth"] = has_words(_BY_BIRTH, titles)
    if declared["measure"] == "l":
        return declared

    others = {index: each for index, each in header.headings.items() if each.role is None}
    labels = list(shared_labels(header.body, others).values())
    caption = header.captions[heading.position or 0]
    # A title may be about a column of central rates that is not the one in use.
    has_both = heading.role != "m" and bool(header.having("m"))
    over = [caption] if has_both else [caption, *header.titles, *labels]
    kind, found = rates_said(place, heading.text, over, [] if has_both else header.notes, options.rates)
    # The run file, or the INE's habit, may make a column central. A central scenario does not.
    is_central = heading.role == "m" and (heading.is_mapped or "central" not in words(heading.text))
    if is_central and kind == "probability" and not options.rates:
        kind, found = "central", []
    is_a_rate = heading.role == "value" and has_words(r"\btasas? mortalidad\b", heading.text)
    source = [
        text for text in (*header.titles, *header.notes) if has_words(r"\bine\b|instituto nacional estadistica", text)
    ]
    if is_a_rate and source and kind == "probability" and not (found or options.rates):
        found = [Doubt(said.INE_RATES(place=place, header=heading.text), None, rate_choices("central", "probability"))]
    warnings += found
    declared["rates"] = kind
    return declared


def unused_columns(
    place: Words, header: Header, used: dict[int, TableHeading], options: TableFile
) -> tuple[list[str], list[Message]]:
    """Their headers, and a doubt about those that may hold improvement factors."""
    others = {
        index: each
        for index, each in header.headings.items()
        if index not in {*used, *header.chooses} and each.role not in KEYS
    }
    chosen = {each.text for each in used.values() if each.is_mapped}
    has_sexes = any(each.sex for each in used.values())

    def is_another_table(index: int) -> bool:
        is_trend = re.search(r"trend|improv|mejora|lambda|\bfac|^f\b", " ".join(words(header.captions[index])))
        return not is_trend and (others[index].text in chosen or (has_sexes and is_both_sexes(others[index].text)))

    unknown = [index for index, each in others.items() if each.role in (None, "value") and not is_another_table(index)]
    names = [others[index].text or common.UNHEADED() for index in unknown]
    ignore = [*options.ignore, *(name_for(header, index) for index in unknown)]
    doubt = Doubt(
        said.UNUSED_COLUMNS(place=place, columns=names), None, [Choice(said.IF_NO_FACTORS(), {"ignore": ignore})]
    )
    return [each.text for each in others.values()], [doubt] if unknown else []
