"""Mortality tables and improvement scales in CSV files and workbooks."""

from pathlib import Path

from vitalicia.errors import InputError, Question
from vitalicia.reading.mortality.functions import of_one_function
from vitalicia.reading.mortality.header import Header, find_header
from vitalicia.reading.mortality.headings import check_mapping
from vitalicia.reading.mortality.offers import sheet_choices
from vitalicia.reading.mortality.outline import flattened
from vitalicia.reading.mortality.series import Contents
from vitalicia.reading.mortality.sheet import Sheet
from vitalicia.reading.mortality.turning import upright
from vitalicia.reading.records.grid import Grid, read_grids
from vitalicia.reading.small_files import place_of
from vitalicia.settings.fields import refuse_idle
from vitalicia.settings.mortality import TableFile


def read_sheets(path: Path, options: TableFile, *, is_scale: bool) -> Contents:
    refuse_idle(options, "part", because=f"{path.name} is not an XTbML file")
    check_mapping(options.columns)
    tables = [table for grid in read_grids(path, options) if (table := _table_in(grid, options))]
    # Bare figures on another sheet are workings, and no rival to a table with a header.
    tables = [each for each in tables if each[0].description.get("layout") != "no header"] or tables
    if not tables:
        raise InputError(
            f"{path.name} has no header row with ages below it. A table needs a column called age or edad, and one of "
            'q or l. Name other headers in the run file, as in columns = { age = "ITS HEADER", q = "ITS HEADER" }.'
        )
    parts = [Sheet(grid, header, options).contents(is_scale) for grid, header in tables]
    whole = parts[0]
    if len(parts) > 1:
        sexes = {
            str(grid.sheet): set(part.rates or part.improvement) for (grid, _), part in zip(tables, parts, strict=True)
        }
        if list(sexes.values()) not in ([{"M"}, {"F"}], [{"F"}, {"M"}]):
            raise Question(f"{path.name} has tables on several sheets. Choose in the run file.", sheet_choices(sexes))
        whole.rates |= parts[1].rates
        whole.improvement |= parts[1].improvement
        whole.description = {"sheets": [part.description for part in parts]}
        whole.warnings += parts[1].warnings
    return whole


def _table_in(grid: Grid, options: TableFile) -> tuple[Grid, Header] | None:
    grid, selected = upright(flattened(grid), options.where)
    header = find_header(grid, options, selected)
    return (grid, of_one_function(place_of(grid), header)) if header else None
