"""Tables that give each function of a life table its own rows, as the INE's CSV files do."""

from dataclasses import replace

from vitalicia.errors import InputError
from vitalicia.reading.mortality.header import Header
from vitalicia.reading.mortality.headings import Heading, understand
from vitalicia.reading.small_files import text_of
from vitalicia.reading.values.fields import has_words, header_key
from vitalicia.saying.wording import Words

_FUNCTION_HEADERS = ("funciones", "funcion", "function", "functions", "indicator", "indicador", "measure", "variable")
_PREFERRED = ("q", "l", "m", "value")
_OF_THE_INE = r"^riesgo muerte$|^funciones$|^tablas mortalidad por .* y funciones$"


def of_one_function(place: Words, header: Header) -> Header:
    """Keeps the rows of the best function, and gives its name to their figures."""
    is_the_ines = any(has_words(_OF_THE_INE, text) for text in (*header.texts, *header.titles))

    def with_role(heading: Heading, name: str) -> Heading:
        """The INE's mortality rate is the central one."""
        is_central = is_the_ines and has_words(r"\btasas? mortalidad\b", name) and understand(name, {}).role == "value"
        return replace(heading, role="m") if is_central else heading

    headings = {index: with_role(each, each.text) for index, each in header.headings.items()}
    column = next((index for index, each in headings.items() if header_key(each.text) in _FUNCTION_HEADERS), None)
    header = replace(header, headings=headings)
    if column is None or headings[column].is_mapped or not (figures := header.rates()):
        return header
    names = dict.fromkeys(filter(None, (text_of(row.cells[column]) for row in header.body)))
    functions = {name: with_role(understand(name, {}), name) for name in names}
    role = next((role for role in _PREFERRED if any(each.role == role for each in functions.values())), None)
    if role is None and any(each.role == "derived" for each in functions.values()):
        raise InputError(
            f"{place}: these rows hold {', '.join(list(names)[:8])}, and not probabilities of death or survivors. "
            "Choose or download those instead."
        )
    chosen = {name: each for name, each in functions.items() if each.role == role}
    body = [row for row in header.body if text_of(row.cells[column]) in ("", *chosen)]
    if (
        role is None
        or len(chosen) > 1
        or any(each.role in _PREFERRED[:3] and not each.is_mapped for each in figures.values())
    ):
        return header
    ((name, function),) = chosen.items()
    for index, each in figures.items():
        divisor = each.divisor or function.divisor
        headings[index] = replace(each, text=f"{each.text} ({name})", role=role, divisor=divisor)
    del headings[column]
    return replace(header, body=body)
