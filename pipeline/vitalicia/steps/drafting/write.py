"""Writes a draft as a commented run file, and never over another file.

Tables are written with dotted keys, so that any choice can be uncommented.
"""

import os
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from vitalicia.core.contracts.policies import ON_REQUEST, PRICING
from vitalicia.core.contracts.products import KINDS, ProductKind
from vitalicia.errors import InputError, Question, object_address, require_utf8
from vitalicia.reading.records.survey import ColumnSummary
from vitalicia.reading.tabular.bad_rows import likely_tables
from vitalicia.reading.values.cells import UNKNOWN_CODE
from vitalicia.saying.choices import Choice, Keys, Setting, as_toml, merged, toml_key
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages.reasons import NO_DEFAULT_TABLE
from vitalicia.saying.messages.records import IF_IRRELEVANT
from vitalicia.saying.wording import Words
from vitalicia.settings.loading import Request, load_settings
from vitalicia.settings.mortality import DEFAULT_TABLE
from vitalicia.settings.operation import checked_scheduler
from vitalicia.settings.run import RunSettings
from vitalicia.steps.drafting.decide import Draft, draft_for, holdings_draft
from vitalicia.work.parallel import Progress


def write_run_file(request: Request, target: Path, scheduler: str | None, progress: Progress) -> None:
    if request.run_file is not None or request.policies is None:
        raise InputError(
            "--write starts a run file afresh. Give --policies, --date and --rate or --curve, and no run file."
        )
    if any(object_address(given or "") for given in (request.policies, request.curve, request.table)):
        raise InputError(
            "--write reads files on this machine. Give it a copy, and then put the address in the run file."
        )
    if require_utf8(target).suffix.lower() != ".toml":
        raise InputError(f"--write writes a run file, so {target} must end in .toml.")
    if target.exists() or target.is_symlink():
        raise _in_the_way(target)
    try:
        scheduler = scheduler and checked_scheduler(scheduler)
    except ValueError as error:
        raise InputError(f"--dask: {error}") from None
    settings = load_settings(request)
    text = _run_file_text(draft_for(settings, progress), request, settings, target.absolute().parent, scheduler)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("x", encoding="utf-8") as file:
            file.write(text)
    except (FileExistsError, PermissionError, NotADirectoryError) as error:
        if target.exists():
            raise _in_the_way(target) from None
        raise InputError(f"Cannot write {target}: {error.strerror}. Choose another name or folder.") from None


def _in_the_way(target: Path) -> InputError:
    return InputError(f"{target} already exists, and --write overwrites nothing. Choose another name, or delete it.")


_WIDTH = 116
_LISTS = ("ignore", "confirmed")  # TOML allows a key once, so each has one list, with the choices commented in it
_MOST_STEPS_UP = 2
_USUAL_DEATH_TABLE = "PASEM2020_GENERAL_2"


def _run_file_text(draft: Draft, request: Request, settings: RunSettings, folder: Path, scheduler: str | None) -> str:
    """Its paths are read against `folder`."""
    assert request.policies is not None
    lines = [
        *_comment(f"A run file for {request.policies.name}, written by `vitalicia check --write`."),
        *_comment("Paths are relative to this file. To make a choice, take the # from the lines under it."),
        "",
        f"valuation_date = {settings.valuation_date}",
        *([f"store = {_path(request.store, folder)}"] if request.store else []),
        '# strict = "all"  # stop at any doubt about the inputs',
        "",
        "[portfolio]",
        f"path = {_path(request.policies, folder)}",
        *_FileTable(draft).lines(),
        "",
        "[mortality]",
        *_mortality(draft, request, folder),
        "",
        "[curve]",
        f"path = {_path(request.curve, folder)}" if request.curve else f"flat_rate = {request.rate!r}",
        *(["", "[assets]", f"path = {_path(request.assets, folder)}"] if request.assets else []),
        *(_FileTable(holdings_draft(settings), "holding").lines() if request.assets else []),
        *(["", "[dask]", f"scheduler = {as_toml(scheduler)}"] if scheduler else []),
        *_accounting(draft),
        *_lapse(draft),
    ]
    return "\n".join(lines) + "\n"


class _FileTable:
    def __init__(self, draft: Draft, row: str = "policy") -> None:
        self._draft, self._row = draft, row
        self._written = dict(_assignments(draft.keys))
        self._listed: dict[str, list[str]] = {key: [] for key in _LISTS}  # what open choices would add

    def lines(self) -> Iterator[str]:
        draft, groupings = self._draft, self._draft.groupings()
        for columns in draft.columns[:1]:
            yield from ["", *_comment("What became of each column:")]
            for column in columns:
                became = "kept" if column.header in groupings else column.became
                yield from _comment(f"{column.position:>3}  {column.header}: {became}", "       ")
        unwritten = dict(self._written)
        for decision in draft.decisions:
            # A later decision may have replaced this one's value.
            if keys := [key for key, value in _assignments(decision.keys) if unwritten.get(key) == value]:
                yield from ["", *_comment(str(decision.when)), *(f"{key} = {unwritten.pop(key)}" for key in keys)]
        yield from self._open_points()
        yield from self._for_other_tables(draft.on_request) if draft.on_request else ()
        ignorable, figures = draft.unread()
        for name in figures:
            problem = f"'{name}' is not read, but holds figures, which may be a term of the contract."
            yield from self._point("IN DOUBT", problem, [Choice(IF_IRRELEVANT(), {"ignore": [name]})])
        if groupings:
            yield from [
                "",
                *_comment(f"Stored with each {self._row}, to group the results by."),
                f"keep = {as_toml(groupings)}",
            ]
        yield from self._list("ignore", "Neither valued nor stored. Check that none bears on the value.", ignorable)
        yield from self._list("confirmed", "Doubts that you have looked into.", [])

    def _open_points(self) -> Iterator[str]:
        survey, read = self._draft.survey, self._draft.survey.read
        for problem in survey.problems:
            if isinstance(problem, Question):
                yield from self._point("TO DECIDE, before it can run", problem.problem, problem.choices)
            elif not (
                read
                and "bad row" in str(problem)
                and all(each.reason.code in (*UNKNOWN_CODE, NO_DEFAULT_TABLE.code) for each in read.bad.by_cause)
            ):
                # A run file is shared and kept, so it quotes no bad row.
                yield from self._point("TO CORRECT, before it can run", problem.redacted, ())
        offered = [choice.keys for each in survey.warnings if isinstance(each, Doubt) for choice in each.choices]
        for column in {each.header: each for columns in self._draft.columns for each in columns}.values():
            stops = column.field is not None and column.field.unreadable == "bad_row"
            yield from _unknown_codes(column, "TO DECIDE" if stops else "IN DOUBT", () if stops else offered)
        asked = [choice for each in survey.problems if isinstance(each, Question) for choice in each.choices]
        for doubt in survey.warnings:
            is_the_list = isinstance(doubt, Doubt) and any(
                each.is_sure and "ignore" in each.keys for each in doubt.choices
            )
            if isinstance(doubt, Doubt) and not is_the_list and not any(each in asked for each in doubt.choices):
                yield from self._point("IN DOUBT", doubt.problem, doubt.choices)

    def _for_other_tables(self, more: Draft) -> Iterator[str]:
        """These keys wait, and change nothing, until the run file has a table that uses their columns."""
        found = [column for name in ON_REQUEST if (column := more.column_of(name)) and column.field]
        keys = merged({"columns": {column.field.name: column.name for column in found if column.field}}, more.keys)
        lines = [(key, value) for key, value in _assignments(keys) if {*key.split(".")} & {*ON_REQUEST}]
        yield from (
            ["", *_comment("Read only once [accounting] or [lapse], below, has a use for them.")] if lines else ()
        )
        yield from (f"{key} = {value}" for key, value in lines)
        label = "TO DECIDE, before [accounting] can run"
        for column in found:
            yield from _unknown_codes(column, label)
        for each in (*more.survey.problems, *more.survey.warnings):
            if isinstance(each, Question | Doubt) and any(name in str(each) for name in ON_REQUEST):
                yield from self._point(label if isinstance(each, Question) else "IN DOUBT", each.problem, each.choices)
        for cause, rows in more.survey.read.bad.by_cause.items() if more.survey.read else ():
            if cause.column in ON_REQUEST and cause.reason.code not in UNKNOWN_CODE:
                yield from self._point("TO CORRECT, before [accounting] can run", f"in {rows:,} row(s), {cause}.", ())

    def _point(self, label: str, problem: Words, choices: Sequence[Choice]) -> Iterator[str]:
        yield ""
        for line in f"{label}: {problem}".splitlines():
            yield from _comment(line)
        for choice in choices:
            lines = [(key, value) for key, value in _assignments(choice.keys) if self._written.get(key) != value]
            notes = [f"remove the line above that sets {key}" for key, _ in lines if key in self._written]
            for key in _LISTS:
                if isinstance(entries := choice.keys.get(key), list):
                    self._listed[key] += map(as_toml, entries)
                    notes.append(f"uncomment {', '.join(map(as_toml, entries))} in `{key}` below")
            yield from _comment(", ".join([str(choice.when), *notes]) + (":" if lines else "."))
            yield from (f"# {key} = {value}" for key, value in lines)

    def _list(self, key: str, why: str, entries: Sequence[str]) -> Iterator[str]:
        if entries or self._listed[key]:
            yield from ["", *_comment(why), f"{key} = ["]
            yield from (f"  {as_toml(entry)}," for entry in entries)
            yield from (f"  # {entry}," for entry in dict.fromkeys(self._listed[key]))
            yield "]"


def _unknown_codes(column: ColumnSummary, label: str, offered: Sequence[Keys] = ()) -> Iterator[str]:
    """But for those that a doubt has `offered` a meaning for, since TOML allows a key once."""
    for code, rows in column.unknown_codes.items():
        if any(keys in offered for keys in _meanings(column, code)):
            continue
        evidence = f"'{column.header}' has the code '{code}' in {rows:,} row(s), and its meaning is not known."
        yield from ["", *_comment(f"{label}: {evidence} Choose one:")]
        yield from (f"# {key} = {value}" for keys in _meanings(column, code) for key, value in _assignments(keys))


def _meanings(column: ColumnSummary, code: str) -> Iterator[Keys]:
    assert column.field is not None
    if column.field.kind == "sex":
        yield from ({"sex_codes": {code: sex}} for sex in ("male", "female"))
    meanings = column.field.meanings
    for meaning in likely_tables(code, map(str, meanings)) if column.field.name.endswith("table") else meanings:
        if isinstance(meaning, str | int):
            yield {"codes": {column.field.name: {code: meaning}}}


def _mortality(draft: Draft, request: Request, folder: Path) -> Iterator[str]:
    if request.table:
        is_file = bool(Path(request.table).suffix)
        yield f"table = {_path(Path(request.table), folder) if is_file else as_toml(request.table)}"
        return
    yield f'# table = "{DEFAULT_TABLE}"  # the default; `vitalicia tables` lists the others'
    said = " ".join(str(each) for each in (*draft.survey.problems, *draft.survey.warnings))
    products = draft.column_of("product")
    may_be_any = products is not None and products.unknown_codes and len(_products_in(draft)) > 1
    if covers := [
        name
        for name, kind in KINDS.items()
        if not kind.has_default_table and (may_be_any or f"product {name};" in said or f'product = "{name}"' in said)
    ]:
        yield from _comment("TO DECIDE: death cover has no default table. Name the one that you use, such as:")
        yield from (f'# products.{name} = "{_USUAL_DEATH_TABLE}"' for name in covers)


def _products_in(draft: Draft) -> list[ProductKind]:
    column = draft.column_of("product")
    return [kind for name, kind in KINDS.items() if column and name in column.profile.meanings.values()]


def _accounting(draft: Draft) -> Iterator[str]:
    if not (draft.on_request and any(map(draft.on_request.column_of, PRICING))):
        return
    yield ""
    yield from _comment("For the accounting provision (provisión matemática), on each policy's own terms:")
    yield "# [accounting]"
    yield from _comment("It may also have the tables and the highest rate that your supervisor sets, such as:")
    yield '# table = "PER2020_IND_1"'
    present = _products_in(draft)
    covers = (name for name, kind in KINDS.items() if kind in present and kind.pays_on_death and not kind.renews)
    yield from (f'# products.{name} = "PASEM2020_REL_1"' for name in covers)
    yield "# max_rate = 0.025"


def _lapse(draft: Draft) -> Iterator[str]:
    has_values = draft.on_request and draft.on_request.column_of("surrender_value")
    if not all(kind.pays_instalments for kind in _products_in(draft)):
        yield from ["", *_comment("For lapses, of every product but annuities. Give your own rates, by policy year:")]
        yield from ["# [lapse]", "# rates = [0.10, 0.08, 0.06, 0.04]"]
        if has_values:
            yield "# surrender_growth = 0.02  # a surrender pays the file's value, which grows at this rate"


def _assignments(keys: Mapping[str, Setting], above: str = "") -> Iterator[tuple[str, str]]:
    for key, value in keys.items():
        if isinstance(value, Mapping):
            yield from _assignments(value, f"{above}{toml_key(key)}.")
        elif above or key not in _LISTS:
            yield above + toml_key(key), as_toml(value)


def _comment(text: str, hanging: str = "  ") -> list[str]:
    """A header may hold a line break, or a character that TOML forbids."""
    printable = "".join(each if each.isprintable() else " " for each in text)
    return textwrap.wrap(
        printable, _WIDTH, initial_indent="# ", subsequent_indent=f"# {hanging}", break_on_hyphens=False
    )


def _path(path: Path, folder: Path) -> str:
    """Relative where the two are near, so that they can be moved together."""
    whole = path.expanduser().absolute().parent.resolve() / path.name
    try:
        relative = Path(os.path.relpath(whole, folder.resolve()))
    except ValueError:  # another drive
        relative = whole
    is_near = relative.parts.count("..") <= _MOST_STEPS_UP and not relative.parts[0].startswith("~")
    return as_toml((relative if is_near else whole).as_posix())
