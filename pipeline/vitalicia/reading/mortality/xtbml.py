"""XTbML, the format of the Society of Actuaries' library of tables."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from vitalicia.core.contracts.policies import Sex
from vitalicia.errors import InputError, Question
from vitalicia.reading.mortality.central import rates_said
from vitalicia.reading.mortality.select import by_attained_age, evident_ages, with_select
from vitalicia.reading.mortality.series import YEARS, Contents, Declared, Point, Series
from vitalicia.reading.opening.decoding import guessed_encoding, marked_encoding
from vitalicia.reading.opening.files import open_source
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common
from vitalicia.saying.messages import tables as said
from vitalicia.settings.fields import refuse_idle
from vitalicia.settings.files import FileOptions
from vitalicia.settings.mortality import TableFile

_LARGEST_XML = 20 * 2**20  # bytes; the library's largest file has under 1 MB
_SCALE = "22"
# The library's codes for lapses, recoveries, remarriage, claims, and selection factors.
_NOT_MORTALITY = {"5", "8", "14", "18", "50", "80", "82", "86"}
_SEX_WORDS: dict[Sex, str] = {
    "M": r"\b(males?|men|hombres?|hommes?|varones)\b",
    "F": r"\b(females?|women|mujer(es)?|femmes?)\b",
}


def is_xml(path: Path) -> bool:
    return not {".xml", ".xtbml"}.isdisjoint(suffix.lower() for suffix in path.suffixes[-2:])


def read_xtbml(path: Path, options: TableFile, *, is_scale: bool) -> Contents:
    refuse_idle(options, *FileOptions.model_fields, because=f"{path.name} is an XTbML file")
    root = _parse(path)
    title = _text(root, "ContentClassification/TableName")
    _check_content(path, root, is_scale)
    contents = Contents(description={"format": "XTbML", "title": title})
    table = _chosen(path, root.findall("Table"), options, contents)
    points = list(_points(path, table))
    declared: Declared = {"divisor": _divisor(path, table)}
    if _is_by_duration(table) or any(point.year is not None and point.year not in YEARS for point in points):
        raise InputError(
            f"{path.name} is by duration, not by age and year. Give a file or a part with ultimate rates, and "
            "select = true to use its select ones too."
        )
    if is_scale:
        # The library's scales are yearly rates of fall, but for a few continental trends.
        is_trend = re.search(r"lamb?da|trend", title, re.IGNORECASE)
        declared |= {"measure": "improvement", "compounding": None if is_trend else "yearly"}
    elif re.search(r"g[eé]n[eé]ration\b|cohort|birth year|year of birth", title, re.IGNORECASE):
        declared["year_kind"] = "birth"
    titles = (title, _text(table, "MetaData/TableDescription"), _text(root, "ContentClassification/TableDescription"))
    if not is_scale:
        declared["rates"], doubts = rates_said(path.name, "", titles[:1], titles[1:], options.rates)
        contents.warnings += doubts
    series = Series.from_points(path.name, points, **declared)
    if options.select:
        select = _by_duration(path, root.findall("Table"))
        ages = contents.description["select_ages"] = options.select_ages or evident_ages(select, series, contents)
        series = with_select(
            series, [by_attained_age(each, k) if ages == "entry" else each for k, each in enumerate(select)]
        )
    (contents.improvement if is_scale else contents.rates)[_sex(titles)] = series
    return contents


def _by_duration(path: Path, tables: list[Element]) -> list[Series]:
    """The select rates. The first year is duration 1 in most files, and 0 in some."""
    found = [table for table in tables if _is_by_duration(table)]
    if len(found) != 1 or [name[:2] for name in sorted(_axes(found[0]))] != ["ag", "du"]:
        raise InputError(
            f"{path.name} has {'several tables' if len(found) > 1 else 'no table'} of select rates by age and year of "
            "duration. Remove select, or give the rates in a file with the columns age, duration and q."
        )
    points, ages_first = defaultdict[float, list[Point]](list), _axes(found[0])[0].startswith("ag")
    for keys, rate in _cells(path, found[0]):
        age, duration = keys[0 if ages_first else -1], keys[-1 if ages_first else 0]
        points[duration].append(Point(age, None, rate))
    if sorted(points) not in ([*range(len(points))], [*range(1, len(points) + 1)]):
        raise InputError(f"{path.name}: its durations must be each whole year from the first. Download it again.")
    return [Series.from_points(path.name, points[k], divisor=_divisor(path, found[0])) for k in sorted(points)]


def _parse(path: Path) -> Element:
    with TemporaryDirectory(prefix="vitalicia-") as folder:
        content = open_source(path, Path(folder), limit=_LARGEST_XML).path.read_bytes()
    try:
        root = fromstring(_decoded(content))
    except DefusedXmlException:
        raise InputError(f"{path.name} declares XML entities, which are never expanded. Remove them.") from None
    except ParseError as error:
        raise InputError(f"{path.name} is not well-formed XML ({error}). Download it again.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "XTbML" or root.find("Table") is None:
        raise InputError(f"{path.name} is XML, but not an XTbML table. Save the table as CSV or xlsx.")
    return root


def _decoded(content: bytes) -> str:
    """Editors change a file's encoding and leave its declaration, so the bytes are believed instead."""
    encoding = marked_encoding(content) or guessed_encoding(content) or "ascii"
    return content.decode(encoding, errors="replace").lstrip("\ufeff \t\r\n").rstrip("\x1a")


def _text(element: Element, path: str) -> str:
    return " ".join(element.findtext(path, "").split())


def _check_content(path: Path, root: Element, is_scale: bool) -> None:
    kind = root.find("ContentClassification/ContentType")
    if kind is None:
        return
    code, label = kind.get("tc"), (kind.text or "").strip()
    holds_scale = code == _SCALE or "projection scale" in label.lower()
    if holds_scale and not is_scale:
        raise InputError(
            f"{path.name} is an improvement scale, not a mortality table. Give it as a table's improvement."
        )
    if code in _NOT_MORTALITY or is_scale != holds_scale:
        raise InputError(
            f"{path.name} holds '{label}', not {'an improvement scale' if is_scale else 'mortality rates'}."
        )


def _is_by_duration(table: Element) -> bool:
    return any(name.startswith(("du", "week", "month", "day")) for name in _axes(table))


def _axes(table: Element) -> list[str]:
    """An ultimate table may declare a duration too, but has only one."""
    names = [(axis.findtext("AxisName") or axis.get("id", "")).lower() for axis in table.iterfind("MetaData/AxisDef")]
    return names[: 1 if table.find("Values/Axis/Axis") is None else 2]


def _chosen(path: Path, tables: list[Element], options: TableFile, contents: Contents) -> Element:
    part, titles = options.part, [_text(table, "MetaData/TableDescription") for table in tables]
    if part is not None and part <= len(tables):
        contents.description["part"] = titles[part - 1]
        return tables[part - 1]
    if part is None and len(tables) == 1:
        return tables[0]
    ultimate = [
        table
        for table, title in zip(tables, titles, strict=True)
        if not _is_by_duration(table)
        and (any(map(_is_by_duration, tables)) or not re.search("select age", title, re.IGNORECASE))
    ]
    if part is None and len(ultimate) == 1:
        if not options.select:
            contents.description["select"] = "the ultimate rates are used"
            right = Choice(common.IF_RIGHT(), {"part": tables.index(ultimate[0]) + 1})
            select = [Choice(said.IF_SELECT(), {"select": True})] * any(map(_is_by_duration, tables))
            contents.warnings.append(Doubt(said.SELECT(place=path.name), None, [right, *select]))
        return ultimate[0]
    ways = [Choice(f"For '{title}'", {"part": number}) for number, title in enumerate(titles, start=1)]
    raise Question(f"Say which of the tables in {path.name} to use.", ways)


def _points(path: Path, table: Element) -> Iterator[Point]:
    for keys, rate in _cells(path, table):
        # Files give the axes in either order, and some swap their names, but no age is as large as a year.
        age, *year = sorted(keys)
        yield Point(age, year[0] if year else None, rate)


def _cells(path: Path, table: Element) -> Iterator[tuple[list[float], float]]:
    for outer in table.iterfind("Values/Axis"):
        for value in outer.iter("Y"):
            keys = [_number(path, key) for key in (outer.get("t"), value.get("t", "")) if key is not None]
            text = (value.text or "").strip()
            yield keys, _number(path, text) if text else np.nan


def _number(path: Path, text: str) -> float:
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", text.strip()):
        raise InputError(f"{path.name} has '{text[:40]}' where XTbML needs a number, such as 0.0123.")
    return float(text)


def _divisor(path: Path, table: Element) -> float | None:
    """The scaling factor is a power of ten. Whatever its sign, nobody writes probabilities smaller than they are."""
    power = abs(_number(path, _text(table, "MetaData/ScalingFactor") or "0"))
    if power not in range(10):
        raise InputError(f"{path.name} has a ScalingFactor of {power:g}. It should be a power of ten: 3 for per mille.")
    return 10 ** int(power) if power else None


def _sex(titles: tuple[str, ...]) -> Sex | None:
    if re.search(r"blend|unisex|\d ?% ?(fe)?male", " ".join(titles), re.IGNORECASE):
        return None
    for title in titles:
        named = [sex for sex, words in _SEX_WORDS.items() if re.search(words, title, re.IGNORECASE)]
        if len(named) == 1:
            return named[0]
    return None
