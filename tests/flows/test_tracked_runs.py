"""`run` as a flow run, against a real Prefect API."""

import httpx
import pytest

from support.nightly import (
    BAD_BOOK,
    PERSONAL,
    SECRET,
    book,
    bytes_under,
    configured_server,
    dead_port,
    eventually,
    write_run_file,
)
from support.running import command

DATE = "2024-12-31"


def tasks_of(server, flow_run, count):
    def recorded():
        tasks = [task for task in server.of_flow_run("task_runs", flow_run) if task["end_time"]]
        return len(tasks) >= count and tasks

    tasks = sorted(eventually(recorded), key=lambda task: task["start_time"])
    return [(task["name"].rpartition("-")[0], task["state_name"]) for task in tasks]


def test_a_flow_run_takes_the_same_steps_to_the_same_figures(tracked, tmp_path):
    from vitalicia.settings.loading import Request, load_settings
    from vitalicia.steps.valuation import value
    from vitalicia.steps.workspace import Host

    (tmp_path / f"book_{DATE}.csv").write_text(book(50))
    run_file, steps = write_run_file(tmp_path, '[report]\nlanguage = "es"', standard_scenarios=True), []
    direct_store = tmp_path / "direct"
    settings = load_settings(Request(run_file, valuation_date=DATE, store=direct_store))
    value(settings, host=Host(runner=lambda name, step: steps.append(name) or step()))
    direct = command("run", run_file, "--date", DATE, "--format", "csv", "--direct", "--store", direct_store)

    result = command("run", run_file, "--date", DATE, "--format", "csv").succeeded()

    assert result.out == direct.succeeded().out
    flow_run = tracked.last_flow_run()
    assert flow_run["state_name"] == "Completed"
    assert tasks_of(tracked, flow_run, len(steps) + 1) == [(step, "Completed") for step in [*steps, "report"]]
    (artifact,) = tracked.of_flow_run("artifacts", flow_run)
    assert f"{float(result.out.splitlines()[1].split(',')[1]):,.2f}" in artifact["data"]
    assert flow_run["name"] == DATE
    (report,) = (tmp_path / "results" / "reports").glob(f"{DATE}-*.es.html")
    assert 'lang="es"' in report.read_text(encoding="utf-8")


@pytest.mark.usefixtures("no_report")
def test_a_tripped_guard_flags_the_flow_run(tracked, tmp_path, webhook):
    run_file = write_run_file(tmp_path, "[guards]\nmax_policies_change = 0.05\n" + webhook.table)
    (tmp_path / "book_2024-12-30.csv").write_text(book(50))
    (tmp_path / f"book_{DATE}.csv").write_text(book(40))
    command("run", run_file, "--date", "2024-12-30", "--direct").succeeded()

    assert "incomplete" not in command("run", run_file, "--date", DATE).succeeded().err

    flow_run = tracked.last_flow_run()
    assert (flow_run["state_type"], flow_run["state_name"]) == ("FAILED", "Flagged")  # the UI's colour is the type's
    assert flow_run["name"] == f"{DATE} flagged"
    (artifact,) = tracked.of_flow_run("artifacts", flow_run)
    assert "from 50 at 2024-12-30 to 40" in artifact["data"]
    assert "` exits `" in artifact["data"]
    assert [post["event"] for post in webhook.posts] == ["guard_tripped"]
    assert SECRET.encode() not in tracked.records() + bytes_under(tmp_path / "results")


def test_users_text_stays_text_in_the_summary():
    from markdown_it import MarkdownIt

    from vitalicia_flows.summary import failure_summary

    page = MarkdownIt().render(failure_summary("a ``<img src=x>` ![b](c) *d*\n# e\n`"))
    assert "<code>a ``&lt;img src=x&gt;` ![b](c) *d*</code>" in page
    assert "<code># e</code>" in page


def test_cells_reach_the_terminal_but_not_prefect(tracked, tmp_path, webhook, monkeypatch):
    from prefect.logging.handlers import APILogWorker

    run_file = write_run_file(tmp_path, webhook.table)
    (tmp_path / f"book_{DATE}.csv").write_text(BAD_BOOK)
    refusal = command("run", run_file, "--date", DATE).refusal()
    assert PERSONAL in refusal
    assert refusal.endswith(command("run", run_file, "--date", DATE, "--direct").refusal().partition("Error:")[2])
    refused = tracked.last_flow_run()

    def choke(parts):
        raise ArithmeticError(f"cannot add {PERSONAL}") from KeyError(PERSONAL)

    (tmp_path / f"book_{DATE}.csv").write_text(book(5))
    monkeypatch.setattr("vitalicia.steps.portfolio.group._to_merge", choke)
    result = command("run", run_file, "--date", DATE)
    assert result.status == 1
    assert PERSONAL in result.err

    APILogWorker.drain_all()
    assert tasks_of(tracked, refused, 2)[-1] == ("read_portfolio", "Failed")
    assert tasks_of(tracked, tracked.last_flow_run(), 3)[-1] == ("group_policies", "Failed")
    assert "failed" in tracked.of_flow_run("artifacts", refused)[0]["data"]
    assert b"ArithmeticError at" in tracked.records()
    assert PERSONAL.encode() not in tracked.records()
    assert [post["event"] for post in webhook.posts] == ["failed"] * 3
    assert PERSONAL not in str(webhook.posts)


def test_a_databases_password_does_not_reach_prefect(tracked, tmp_path):
    from prefect.logging.handlers import APILogWorker

    run_file = write_run_file(tmp_path)
    with dead_port() as port:
        source = f'database = "postgresql://ana:{SECRET}@127.0.0.1:{port}/life"\nquery = "SELECT 1"'
        run_file.write_text(run_file.read_text().replace('path = "book_{date}.csv"', source))
        assert "Cannot read [portfolio]" in command("run", run_file, "--date", DATE).refusal()
    APILogWorker.drain_all()
    assert tasks_of(tracked, tracked.last_flow_run(), 1) == [("fetch", "Failed")]
    assert SECRET.encode() not in tracked.records()


def test_a_configured_server_that_is_down(tmp_path, webhook, monkeypatch):
    monkeypatch.delenv("VITALICIA_DEBUG")
    with dead_port() as port, configured_server(port, monkeypatch):
        result = command("run", write_run_file(tmp_path, webhook.table), "--date", DATE)
    assert result.status == 1
    assert result.err.startswith(f"Error: The Prefect server at http://127.0.0.1:{port}/api does not answer.")
    assert "--direct" in result.err
    assert len(webhook.posts) == 1


def test_neither_a_busy_server_nor_a_report_that_fails_fails_the_run(tracked, tmp_path, monkeypatch):
    (tmp_path / "results").mkdir()
    (tmp_path / "results" / "reports").write_text("a file, where the folder should be")
    send, refusals = httpx.HTTPTransport.handle_request, [httpx.Response(503, headers={"Retry-After": "0"})]

    def busy_once(transport, request):
        return refusals.pop() if refusals and request.url.path.endswith("/flows/filter") else send(transport, request)

    monkeypatch.setattr(httpx.HTTPTransport, "handle_request", busy_once)
    (tmp_path / f"book_{DATE}.csv").write_text(book(5))
    command("run", write_run_file(tmp_path), "--date", DATE).succeeded()
    assert not refusals
    flow_run = tracked.last_flow_run()
    assert (flow_run["name"], flow_run["state_type"]) == (f"{DATE} no report", "COMPLETED")


@pytest.mark.usefixtures("no_report")
def test_a_companys_own_flow_calls_ours_and_is_given_no_cell(tracked, tmp_path):
    from prefect import flow

    from vitalicia import InputError
    from vitalicia_flows import valuation_flow

    run_file = write_run_file(tmp_path)
    (tmp_path / f"book_{DATE}.csv").write_text(book(5))
    (tmp_path / "book_2025-01-31.csv").write_text(BAD_BOOK)

    @flow
    def month_end():
        with pytest.raises(InputError, match="birth_date"):
            valuation_flow(run_file, valuation_date="2025-01-31")
        with pytest.raises(InputError):
            valuation_flow(run_file, policies=(address := f"postgresql://ana:{PERSONAL}@127.0.0.1/life"))
        with pytest.raises(InputError):
            valuation_flow.with_options(name="ours")(run_file, policies=address)
        return valuation_flow(run_file, valuation_date=DATE, fail_on="guard")

    outcome = month_end()

    assert (outcome["standing"], outcome["census"]["policies"]) == ("stands", 5)
    ours = tracked.post("/flow_runs/filter", sort="START_TIME_DESC")[0]
    assert (ours["name"], ours["state_name"], bool(ours["parent_task_run_id"])) == (DATE, "Completed", True)
    assert PERSONAL.encode() not in tracked.records()
