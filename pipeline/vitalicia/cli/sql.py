"""vitalicia sql"""

import re
from pathlib import Path

from vitalicia.cli.options import DEFAULT_STORE, FormatOption
from vitalicia.cli.output import show, shown_progress, tell, warn
from vitalicia.errors import InputError, local_path
from vitalicia.storing.subjects import by_subject


def sql(
    query: str | None = None,
    /,
    *,
    run: str | None = None,
    store: list[Path] | Path = DEFAULT_STORE,
    format: FormatOption = "table",
    out: Path | None = None,
) -> None:
    """Query the stored runs with DuckDB's SQL, or run a saved query.

    `latest.VIEW` holds the latest run. A view without `latest.` covers every run, trials and superseded ones too.

        vitalicia sql longevity_ladder
        vitalicia sql "SELECT sex, sum(pv) AS pv FROM latest.book GROUP BY sex"
        vitalicia sql "DESCRIBE book"

    Parameters
    ----------
    query
        SQL, or the name of a saved query or a view. Without it, those are listed by subject.
    run
        Confines every view to one run: its id, the start of it, or its valuation date.
    store
        The folder of stored runs, by default results. Give it once for each company of a group, and every view has
        the column `entity`.
    out
        An Excel workbook (.xlsx) or a CSV file (.csv) to write instead.
    """
    if query is None and out is not None:
        raise InputError("--out needs a query. `vitalicia sql` alone lists the saved ones.")
    if query is None:
        subjects = {subject.english: listed for subject, listed in by_subject().items()}
        if format != "table":
            named_rows = [(*row, subject) for subject, listed in subjects.items() for row in listed]
            show(["name", "kind", "gives", "subject"], named_rows, format)
            return
        for subject, listed in subjects.items():
            print(f"\n{subject}\n")
            show(["name", "kind", "gives"], listed, format)
        return

    from vitalicia.reporting.target import is_for_csv, printed_to, spare_inputs
    from vitalicia.storing import querying
    from vitalicia.storing.damage import damage_warnings, glance
    from vitalicia.storing.entities import entity_of
    from vitalicia.storing.groups import Member, named_stores
    from vitalicia.storing.scaffolding import mend_scaffolding
    from vitalicia.storing.store import Store
    from vitalicia.storing.views import Description, described_by
    from vitalicia.work.parallel import counted

    as_csv = is_for_csv(out, format)
    stores = [Store(local_path(path)) for path in (store if isinstance(store, list) else [store])]
    for opened in stores:
        spare_inputs(out, opened)
    # A query that was written for a group also serves one of its companies.
    is_group = len(stores) > 1 or (re.search(r"(?i)\bentity\b", query) and entity_of(stores[0]))
    named = named_stores(stores) if is_group else {"": stores[0]}
    members = [Member(name, opened, querying.runs_read_by(opened, query, run)) for name, opened in named.items()]
    with (
        querying.query_group(members, query, lambda warning: warn([warning]))
        if is_group
        else querying.query(stores[0], query, members[0].run_ids, lambda warning: warn([warning]))
    ) as cursor:
        columns = [column[0] for column in cursor.description or ()]
        rows = querying.rows_of(cursor)
        if described := described_by(query):
            described = described | (
                {"entity": Description("Whose store the row is from.", "text")} if is_group else {}
            )
            shown = 2 if format == "table" else len(columns)  # the others are the same for every view
            columns = [*columns[:shown], "description"]
            rows = ((*row[:shown], str(described.get(str(row[0]), "Kept from your file. [text]"))) for row in rows)
        if out is None:
            show(columns, rows, format)
        elif as_csv:
            with printed_to(out), shown_progress() as progress:
                show(columns, counted(rows, "Writing rows", progress, every=1000), "csv")
            tell(f"Wrote {out}.")
        else:
            from vitalicia.reporting.sheets import write_query

            with shown_progress() as progress:
                cut = write_query(columns, rows, out, progress)
            warn(cut)
            tell(f"Wrote {out}.")
    for opened, run_ids in ((member.store, member.run_ids) for member in members):
        warn(opened.incomplete_runs(run_ids or opened.run_ids()) + mend_scaffolding(opened))
        if run_ids:  # the latest run may be among those that cannot be told from their files
            warn(damage_warnings(glance(opened, [each for each in opened.run_ids() if each not in run_ids])))
