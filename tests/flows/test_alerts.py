"""Alerts, against stand-ins on loopback that take what each service is documented to take."""

import json
import signal
import subprocess

import pytest

from support.nightly import SECRET, book, dead_port, write_run_file
from support.running import COMMAND, command, rows
from vitalicia_flows.alerts import Alert, body_of, format_of


def slack(body):
    return 0 < len(body.get("text", "")) <= 4000 and not {"<", ">"} & set(body["text"])


def google_chat(body):
    return body.keys() == {"text"} and len(json.dumps(body)) <= 32_000 and "<" not in body["text"]


def teams(body):
    cards = body.get("attachments", [])
    return (
        body.get("type") == "message"
        and [card["contentType"] for card in cards] == ["application/vnd.microsoft.card.adaptive"]
        and cards[0]["content"]["type"] == "AdaptiveCard"
        and cards[0]["content"].keys() >= {"version", "body"}
        and len(json.dumps(body, ensure_ascii=False).encode()) <= 28_000
    )


@pytest.mark.parametrize("service", [slack, google_chat, teams])
def test_each_service_gets_a_body_that_it_takes(tmp_path, webhook, service):
    webhook.accepts = service
    plain = command("notify", write_run_file(tmp_path, webhook.table))
    assert plain.status == (0 if service is slack else 1)

    run_file = write_run_file(tmp_path, f'{webhook.table}format = "{service.__name__}"')
    said = command("notify", run_file).succeeded().err
    assert service.__name__ in said
    assert SECRET not in said + plain.err
    assert "this is a test" in json.dumps(webhook.posts[-1])
    for messages in (["<!channel> <users/all> ``` [a](b)"], ["ñ" * 50_000], ["x"] * 5000):
        assert service(body_of(Alert("failed", "it failed.", messages), service.__name__, "run.toml"))


@pytest.mark.parametrize(
    ("place", "expected"),  # only read, never called
    [
        ("hooks.slack.com/services/T0/B0/x", "slack"),
        ("hooks.slack.com/triggers/T0/1/x", "json"),
        ("chat.googleapis.com/v1/spaces/A/messages?key=k", "google_chat"),
        ("prod-1.westeurope.logic.azure.com:443/workflows/x", "teams"),
        ("a.b.environment.api.powerplatform.com:443/powerautomate/x", "teams"),
        ("example.com/chat.googleapis.com/", "json"),
    ],
)
def test_the_format_is_told_from_the_address(place, expected):
    assert format_of(f"https://{place}") == expected


def test_the_test_message_needs_an_address_that_answers(tmp_path, webhook, monkeypatch):
    run_file = write_run_file(tmp_path)
    assert "There is no webhook" in command("notify", run_file).refusal()
    with dead_port() as port:
        monkeypatch.setenv("VITALICIA_WEBHOOK", f"http://127.0.0.1:{port}/{SECRET}")
        assert command("notify", run_file).status == 1
    monkeypatch.setenv("VITALICIA_HEARTBEAT", webhook.url)
    command("notify", run_file, "--heartbeat").succeeded()
    assert (webhook.posts, webhook.beats) == ([], 1)


def test_a_failure_has_the_run_files_date_and_is_told_despite_an_unknown_key(tmp_path, webhook):
    path = write_run_file(tmp_path, webhook.table)
    for top in ("valuation_date = 2024-12-31\n", "no_such_key = 1\n"):
        path.write_text(top + path.read_text())
        command("run", path).refusal()
    assert [(post["event"], post["valuation_date"]) for post in webhook.posts] == [
        ("failed", "2024-12-31"),
        ("failed", None),
    ]


@pytest.mark.parametrize("mistake", ["hartbeat = 'x'", "heartbeat = 'htp:/x'", "format = 'slak'"])
def test_a_mistake_beside_the_webhook_is_alerted(tmp_path, webhook, mistake):
    path = write_run_file(tmp_path, f'[notify]\nwebhook = "{webhook.url}"\n{mistake}')
    command("run", path, "--date", "2024-12-31").refusal()
    command("backfill", path, "--from", "2024-12-30", "--to", "2024-12-31").refusal()
    command("notify", path).refusal()
    assert [post["event"] for post in webhook.posts] == ["failed"] * 2


@pytest.mark.parametrize("mistake", ["", "tirl = 1"])
def test_a_run_file_that_is_a_trial_alerts_nobody(tmp_path, webhook, mistake):
    path = write_run_file(tmp_path, webhook.table)
    path.write_text(f"trial = true\n{mistake}\n" + path.read_text())
    command("run", path, "--date", "2024-12-31").refusal()
    assert not webhook.posts


def test_a_report_that_fails_is_not_a_valuation_that_failed(tmp_path, webhook):
    (tmp_path / "book_2024-12-31.csv").write_text(book(2))
    (tmp_path / "results").mkdir()
    (tmp_path / "results" / "reports").write_text("a file, where the folder should be")
    arguments = ("run", write_run_file(tmp_path, f"[report]\n{webhook.table}"), "--date", "2024-12-31")

    assert "the run is stored, but its report failed" in command(*arguments).succeeded().err
    command(*arguments, "--trial").succeeded()  # of which nobody hears

    (post,), (run,) = webhook.posts, rows(tmp_path / "results", "current_runs")
    assert (post["event"], post["run_id"], webhook.beats) == ("report_failed", run["run_id"], 0)


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs POSIX signals")
def test_a_direct_run_that_is_terminated_says_so(tmp_path, webhook):
    line = [*COMMAND, "run", write_run_file(tmp_path, webhook.table), "--date", "2024-12-31", "--wait"]
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True) as waiting:
        said = waiting.stderr.readline()
        waiting.terminate()
    assert ("Waiting" in said, waiting.returncode) == (True, -signal.SIGTERM)
    (post,) = webhook.posts
    assert (post["event"], post["valuation_date"], "SIGTERM" in post["text"]) == ("failed", "2024-12-31", True)
