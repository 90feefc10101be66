"""Every view and column says what it holds, in what unit."""

import pytest

from support.running import rows
from support.small_runs import plain_rows
from vitalicia.storing.views import columns_of, scripts

KEPT = "region"
COMMENTS = """SELECT 'latest' IN (database_name, schema_name) AS is_latest, table_name, column_name, comment FROM (
    FROM duckdb_columns() UNION ALL BY NAME SELECT *, view_name AS table_name, '' AS column_name FROM duckdb_views()
) WHERE NOT internal ORDER BY ALL"""


def faults(view, columns):
    """What to change in the view's file, as lines to paste."""
    described, found = columns_of(view), []
    if not scripts("views")[view].startswith("-- "):
        found.append("Open the file with one line that says what the view holds:\n-- What it holds.")
    if "run_id" not in columns:
        found.append("Give the view a column run_id, by which the schema `latest` chooses its rows.")
    if missing := [column for column in columns if column not in described]:
        found.append(
            "Add these under its first line. A unit is such as money, years, decimal, count, date, text, or true or "
            "false. For a column that means the same in another view, write `-- NAME, NAME: as in VIEW`."
        )
        for column in missing:
            usual = column in ("run_id", "scenario")
            found.append(f"-- {column}: as in results" if usual else f"-- {column} [UNIT]: What it holds.")
    if stale := [column for column in described if column not in columns]:
        found.append(f"Remove the description of {', '.join(stale)}: the view has no such column.")
    return "\n".join([f"sql/views/{view}.sql:", *found]) if found else ""


def test_every_view_and_column_is_described(sample):
    listed = " UNION ALL ".join(
        f"SELECT '{view}' AS view, column_name FROM (DESCRIBE {view})" for view in scripts("views")
    )
    columns = {view: [] for view in scripts("views")}
    for row in rows(sample / "results", listed):
        if row["column_name"] != KEPT:
            columns[row["view"]].append(row["column_name"])
    if found := [fault for view in columns if (fault := faults(view, columns[view]))]:
        pytest.fail("\n\n".join(found), pytrace=False)


def test_a_column_with_no_description_is_told_what_to_add():
    said = faults("flows", ["run_id", "scenario", "leg", "amount", "currency"])
    assert "sql/views/flows.sql" in said
    assert "\n-- currency [UNIT]: What it holds." in said
    assert "Remove the description of time" in said


def test_the_descriptions_are_duckdb_comments_in_the_command_and_in_a_plain_client(sample):
    ours, plain = (
        [row for row in ask(sample / "results", COMMENTS) if row["column_name"] != KEPT] for ask in (rows, plain_rows)
    )
    assert ours == plain
    assert all(row["comment"] for row in ours)
    assert {row["table_name"] for row in ours if row["is_latest"]} == set(scripts("views"))
    said = {(row["table_name"], row["column_name"]): row["comment"] for row in ours}
    assert said["history", "dv01"] == "The rise in value when rates fall one basis point. [money]"
