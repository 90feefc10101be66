"""The book of one run, filtered and grouped, and the policies of a group."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import polars as pl

from vitalicia.browsing.labels import STATUSES, label, scenario_labels, value_label
from vitalicia.browsing.visit import POLICY, Field, Visit
from vitalicia.core.basis.scenarios import BASE
from vitalicia.frozen import frozen
from vitalicia.reporting.blocks import Block, Chart, Column, Document, Heading, Notice, Table, Text
from vitalicia.reporting.drawing import MOST_BARS
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import segments, splits, terms
from vitalicia.saying.wording import words
from vitalicia.storing.run import StoredRun, scan_files
from vitalicia.storing.tables import TABLES
from vitalicia.storing.views import columns_of, quoted

_BLANK = "∅"  # stands for an empty cell in an address
_BLANK_NAME = words("(blank)", "(en blanco)")
_BAND, _MOST_OPTIONS = 5, 200
_HEADLINES = {name.removeprefix("pv_") for name in columns_of("book") if name.startswith("pv_")}


@frozen
class _Dimension:
    label: str
    sql: str
    values: dict[str, str] | None  # the labels of those that are offered. None where they are too many
    kept: str = ""  # a kept column's name, in lower case


@frozen
class _Choice:
    run: StoredRun
    scenario: str
    since: StoredRun | None
    dimensions: dict[str, _Dimension]
    filters: dict[str, str]

    def source(self, *runs: StoredRun) -> str:
        """`book` has the headline stresses already, which spares a join."""
        tests = [f"b.run_id IN ({', '.join(quoted(run.id) for run in runs)})"]
        tests += [f"{self.dimensions[name].sql} = {quoted(value)}" for name, value in self.filters.items()]
        joined = (
            "\nLEFT JOIN (SELECT run_id, policy_id, is_member, pv FROM policy_values\n"
            f"    WHERE run_id = {quoted(self.run.id)} AND scenario = {quoted(self.scenario)}) AS s\n"
            "    ON s.run_id = b.run_id AND s.policy_id = b.policy_id AND s.is_member = b.is_member"
        )
        return f"FROM book AS b{joined * (self.stressed == 's.pv')}\nWHERE " + "\n    AND ".join(tests)

    @property
    def stressed(self) -> str:
        return "b.pv" if self.scenario == BASE else f"b.pv_{self.scenario}" if self.scenario in _HEADLINES else "s.pv"


def explore(visit: Visit) -> Document:
    lang, run = visit.lang, visit.run()
    title, heading = lang("Explore", "Explorar"), Heading(lang("The book", "La cartera"))
    date = visit.run_field("run", lang(terms.VALUATION_DATE), run.id)
    if flaws := visit.flaws(run):
        totals = [] if run.has_detail or not visit.store.is_pruned(run.id) else [segments, splits]
        kept = [block for section in totals for block in section.blocks(visit.store, run, lang)]
        return visit.document(title, visit.about(run), [heading, visit.form([date]), *flaws, *kept])

    scenarios, dimensions = scenario_labels(run, visit.lang), _dimensions(visit, run)
    scenario = visit.one_of("scenario", scenarios, next(iter(terms.main_stresses(run, lang)), BASE))
    since = visit.run("since") if "since" in visit.asked else None
    filters = {name.removeprefix("f."): value for name, value in visit.asked.items() if name.startswith("f.")}
    unknown = [name for name in filters if name not in dimensions]
    by = [visit.one_of("by", dimensions, "age"), visit.one_of("and", dimensions, "")]
    names = {name: each.label for name, each in dimensions.items()}
    fields = [
        date,
        Field("scenario", lang(terms.SCENARIO), scenario, scenarios),
        visit.run_field("since", lang("Change since", "Variación desde"), since.id if since else "", "–"),
        Field("by", lang("Group by", "Agrupar por"), by[0], names),
        Field("and", lang("And by", "Y por"), by[1], {"": "–"} | names),
    ]
    folded = [
        Field(f"f.{name}", each.label, filters.get(name, ""), each.values and {"": "–"} | each.values)
        for name, each in dimensions.items()
    ]
    blocks: list[Block] = [heading, visit.form(fields, folded)]
    if unknown:
        text = lang.words("This run keeps no column {names:or}.", "Esta ejecución no conserva la columna {names:or}.")(
            names=unknown
        )
        return visit.document(title, visit.about(run), [*blocks, Text(text)])
    used = [dimensions[name] for name in (*by, *filters) if name]
    if since and (flaws := visit.flaws(since) or _not_kept_then(visit, run, since, used)):
        blocks, since = [*blocks, *flaws], None
    if short := visit.store.incomplete_runs([each.id for each in (since, run) if each]):
        blocks.append(Notice(lang("Warnings", "Avisos"), list(map(visit.said, short))))
    choice = _Choice(run, scenario, since, dimensions, filters)
    if "list" in visit.asked:
        blocks += _policies(visit, choice)
    else:
        blocks += _groups(visit, choice, list(dict.fromkeys(filter(None, by))))
    return visit.document(title, visit.about(run), blocks)


def _dimensions(visit: Visit, run: StoredRun) -> dict[str, _Dimension]:
    lang = visit.lang
    known = {
        "segment_name": [*run.table("segments")["segment_name"], "other", *["plan"] * bool(run.files("members"))],
        "product": run.table("product_values")["product"].unique(maintain_order=True).to_list(),
        "sex": ["M", "F"],
        "status": list(STATUSES)[: None if run.files("members") else 4],
    }
    found = {
        name: _Dimension(label(name, lang), f"b.{name}", {each: value_label(name, each, lang) for each in values})
        for name, values in known.items()
    }
    bands = {str(age): f"{age}–{age + _BAND - 1}" for age in range(0, 130, _BAND)}
    found["age"] = _Dimension(lang("Age band", "Tramo de edad"), f"(b.age // {_BAND} * {_BAND})", bands)
    summarised = run.table("kept_values").filter(scenario=BASE)
    kept = _kept(run)
    for key, name in {key: name for names in reversed(kept.values()) for key, name in names.items()}.items():
        column = f"kept_{name}" if key in columns_of("book") else name
        values = summarised.filter(pl.col("kept_column").str.to_lowercase() == key)["value"].unique().sort()
        options = {each: each for each in values.drop_nulls()} if len(values) <= _MOST_OPTIONS else {}
        sql = "coalesce(b.\"{}\", '{}')".format(column.replace('"', '""'), _BLANK)
        found[column] = _Dimension(name, sql, options | {_BLANK: lang(_BLANK_NAME)} if options else None, key)
    return found


def _kept(run: StoredRun) -> dict[str, dict[str, str]]:
    """The kept columns of each table that the run has, by their names in lower case: the views ignore case."""
    return {
        table: {
            name.lower(): name
            for name in scan_files(files[:1]).collect_schema()
            if name not in ("run_id", *TABLES[table])
        }
        for table in ("policies", "members")
        if (files := run.files(table))
    }


def _not_kept_then(visit: Visit, run: StoredRun, since: StoredRun, used: Iterable[_Dimension]) -> list[Block]:
    """The whole earlier book would count as blank, and each group's value would pass for its change."""
    now, then = _kept(run), _kept(since)
    lacking = {key for table in now.keys() & then.keys() for key in now[table].keys() - then[table].keys()}
    if not (names := list(dict.fromkeys(each.label for each in used if each.kept in lacking))):
        return []
    text = visit.lang.words(
        "The run of {day} did not keep {names:or}, so the change since then is not shown.",
        "La ejecución del {day} no conservó {names:or}, así que no se muestra la variación desde entonces.",
    )(day=visit.day(since.id), names=names)
    return [Notice(text)]


def _named(lang: Language, dimension: _Dimension, value: object) -> str:
    return lang(_BLANK_NAME) if value == _BLANK else (dimension.values or {}).get(str(value), str(value))


def _scope(visit: Visit, choice: _Choice) -> str:
    chosen = [(choice.dimensions[name], value) for name, value in choice.filters.items()]
    filters = "".join(f"{each.label}: {_named(visit.lang, each, value)}. " for each, value in chosen)
    return filters + visit.about(choice.run)


def _stress_columns(visit: Visit, choice: _Choice) -> list[Column]:
    if choice.scenario == BASE:
        return []
    name = scenario_labels(choice.run, visit.lang)[choice.scenario]
    change = visit.lang.words("{name}: change", "{name}: variación")(name=name)
    return [Column("stressed", name, "money"), Column("stress_change", change, "money", signed=True)]


def _groups(visit: Visit, choice: _Choice, by: list[str]) -> list[Block]:
    lang, since, now = visit.lang, choice.since, f"FILTER (b.run_id = {quoted(choice.run.id)})"
    keys, chosen = [f"group_{number}" for number in range(1, len(by) + 1)], [choice.dimensions[name] for name in by]
    value, runs = f"coalesce(sum(b.pv) {now}, 0)", [choice.run, *([since] if since else [])]
    measures = {key: each.sql for key, each in zip(keys, chosen, strict=True)} | {
        "lives": f"count(*) FILTER (b.run_id = {quoted(choice.run.id)} AND b.state <> 'not_in_force')",
        "pv": value,
        "duration": f"sum(b.pv * b.duration) {now} / nullif({value}, 0)",
    }
    columns = [*terms.columns(lang, "lives", "pv", "duration"), *_stress_columns(visit, choice)]
    if choice.scenario != BASE:
        stressed = f"coalesce(sum({choice.stressed}) {now}, 0)"
        measures |= {"stressed": stressed, "stress_change": f"{stressed} - {value}"}
    if since:
        then, day = f"coalesce(sum(b.pv) FILTER (b.run_id = {quoted(since.id)}), 0)", visit.day(since.id)
        measures |= {"earlier": then, "change_since": f"{value} - {then}"}
        columns += [
            Column("earlier", lang.words("Value at {day}", "Valor a {day}")(day=day), "money"),
            Column(
                "change_since", lang.words("Change since {day}", "Variación desde {day}")(day=day), "money", signed=True
            ),
        ]
    groups, places = ", ".join(each.sql for each in chosen), ", ".join(str(place + 1) for place in range(len(by)))
    sql = "SELECT\n" + ",\n".join(f"    {formula} AS {name}" for name, formula in measures.items())
    sql += f"\n{choice.source(*runs)}\nGROUP BY GROUPING SETS (({groups}), ())\nORDER BY {places}"
    found = visit.query(sql, *runs)  # the total comes last, since no group is null
    if found.height == 1:
        return [Text(lang("No policy meets these filters.", "Ninguna póliza cumple estos filtros."))]

    def labelled(rows: pl.DataFrame) -> pl.DataFrame:
        made = []
        for group in rows.select(keys).rows():
            is_total = group[0] is None
            names = ["Total", ""][: len(by)] if is_total else list(map(partial(_named, lang), chosen, group))
            narrower = {} if is_total else {f"f.{name}": str(each) for name, each in zip(by, group, strict=True)}
            made.append((*names, ", ".join(names), visit.again(list=1, page=None, run=choice.run.id, **narrower)))
        return rows.drop(keys).hstack(pl.DataFrame(made, [*keys, "name", "link"], orient="row"))

    first, size, pager = visit.pages(found.height - 1)
    note = lang(
        " Value and duration are those of the base scenario.", " El valor y la duración son los del escenario base."
    )
    if since:
        note += lang(
            " A policy counts in the group that it had on each date.",
            " Cada póliza cuenta en el grupo que tenía en cada fecha.",
        )
    table = Table(
        lang.words("By {names:and}", "Por {names:and}")(
            names=[each.label if each.kept else each.label.lower() for each in chosen]
        ),
        labelled(pl.concat([found[:-1].slice(first, size), found[-1]])),
        [*(Column(key, each.label, link="link") for key, each in zip(keys, chosen, strict=True)), *columns],
        _scope(visit, choice) + note,
        strong=(-1,),
        page_rows=size + 1,
        sql=sql,
    )
    charts, most = (
        [],
        lang.words(": the {n} largest", ": los {n} mayores")(n=MOST_BARS) * (found.height > MOST_BARS + 1),
    )
    for colour, column in enumerate([columns[1], *[each for each in columns if each.signed][-1:]]):
        largest = found[:-1].filter(pl.col(column.key).abs().rank("ordinal", descending=True) <= MOST_BARS)
        drawn = replace(table, rows=labelled(largest), columns=[Column("name", ""), column])
        charts.append(Chart("bar", column.label + most, drawn, "name", [column.key], first_colour=colour))
    return [table, *pager, *charts]


def _policies(visit: Visit, choice: _Choice) -> list[Block]:
    lang, run, worded = visit.lang, choice.run, ("product", "sex", "status")
    columns = [
        Column("policy_id", lang(POLICY), link="link"),
        *(Column(name, label(name, lang)) for name in worded),
        Column("age", lang(terms.AGE), "integer"),
        *terms.columns(lang, "amount", "pv", "duration"),
        *_stress_columns(visit, choice),
    ]
    order = visit.one_of("sort", [sign + each.key for each in columns for sign in ("", "-")], "-pv")
    key, is_descending = order.removeprefix("-"), order.startswith("-")
    stress = f",\n    {choice.stressed} AS stressed, {choice.stressed} - b.pv AS stress_change" * (
        choice.scenario != BASE
    )
    names = ["policy_id", "is_member", *worded, "age", "amount", "pv", "duration", *(each.key for each in columns[8:])]
    sql = f"SELECT {', '.join(f'b.{name}' for name in names[:9])}{stress}\n{choice.source(run)}"
    sql += f"\nORDER BY {names.index(key) + 1}{' DESC' * is_descending}, 1, 2"
    count = visit.query(f"SELECT count(*) {replace(choice, scenario=BASE).source(run)}", run).item()
    first, size, pager = visit.pages(count)
    rows = visit.query(f"{sql} LIMIT {size} OFFSET {first}", run)
    links = [visit.link("policy", id=each, run=run.id, member=int(flag)) for each, flag in rows[:, :2].rows()]
    rows = rows.with_columns(
        *(pl.col(name).replace(choice.dimensions[name].values or {}) for name in worded),
        link=pl.Series(links, dtype=pl.String),
    )
    for place, each in enumerate(columns):
        arrow = (" ↓" if is_descending else " ↑") * (each.key == key and not visit.is_download)
        wanted = each.key if order == f"-{each.key}" or (each.kind == "text" and each.key != key) else f"-{each.key}"
        columns[place] = replace(each, label=each.label + arrow, sort=visit.again(sort=wanted, page=None))
    title = lang.words("{n:,} {n:policy|policies}, in force or not", "{n:,} {n:póliza|pólizas}, en vigor o no")(n=count)
    table = Table(title, rows, columns, _scope(visit, choice), lang("Policies", "Pólizas"), page_rows=size, sql=sql)
    return [table if count else Text(title), *pager]
