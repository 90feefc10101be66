"""What may leave the machine: a failure without its data, an alert, and each chat service's body for it."""

import errno
import os
import re
import traceback
from collections.abc import Sequence
from pathlib import Path
from typing import Literal
from urllib.parse import urlsplit

from polars.exceptions import PanicException

from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.saying.wording import Words
from vitalicia.settings.operation import WebhookFormat

AlertEvent = Literal[
    "failed", "guard_tripped", "report_failed", "publish_failed", "backfill", "missed", "stopped", "test"
]

# Slack splits a message of over 4,000 characters, and the others refuse one of about 28 kB.
_MOST_BYTES, _MOST_LINES = 3000, 40
_SERVICES: dict[WebhookFormat, str] = {
    "slack": r"hooks\.slack(-gov)?\.com/services/.*",  # its workflows, at other paths, read named fields
    "google_chat": r"chat\.googleapis\.com/.*",
    "teams": r"[^/]+\.(logic\.azure\.(com|us)|api\.powerplatform\.com|webhook\.office\.com)/.*",
}
FAILURES = (Exception, PanicException)  # a panic is no Exception, and may quote a cell too


@frozen
class Alert:
    """It leaves the machine, so it holds nothing personal."""

    event: AlertEvent
    headline: str  # our own words
    messages: Sequence[str] = ()  # may quote the user's paths and headers
    valuation_date: str | None = None
    run_id: str | None = None


def format_of(url: str) -> WebhookFormat:
    parts = urlsplit(url)
    place = f"{parts.hostname}{parts.path or '/'}"
    return next((name for name, pattern in _SERVICES.items() if re.fullmatch(pattern, place)), "json")


def body_of(alert: Alert, form: WebhookFormat, run_file: str | None) -> dict[str, object]:
    headline = f"Vitalicia: {alert.headline}"
    source = [f"Run file: {run_file}"] if run_file else []
    lines = [*_shortened(alert.messages), *source]
    if form == "slack":
        text = "\n".join([headline, *lines]).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        return {"text": text, "mrkdwn": False}
    if form == "google_chat":  # which refuses any field that it does not know
        verbatim = _without_mentions("\n".join(lines)).replace("`", "'")
        return {"text": f"{headline}\n```\n{verbatim}\n```" if lines else headline}
    fields: dict[str, object] = {
        "event": alert.event,
        "text": _without_mentions("\n".join([headline, *alert.messages])),
        "valuation_date": alert.valuation_date,
        "run_id": alert.run_id,
        "run_file": run_file,
        "messages": list(alert.messages),
    }
    if form == "json":
        return fields
    # The fields stay, for a workflow of the user's own that reads them.
    short = _shortened(alert.messages)
    return (
        fields | {"text": _without_mentions("\n".join([headline, *short])), "messages": short} | _card(headline, lines)
    )


def _card(headline: str, lines: list[str]) -> dict[str, object]:
    """Teams reads Markdown in a TextBlock, and none in a TextRun."""
    card = {
        "$schema": "http://adaptivecards.io/schemas/adaptive-card.json",
        "type": "AdaptiveCard",
        "version": "1.2",
        "body": [
            {"type": "TextBlock", "text": headline, "weight": "bolder", "wrap": True},
            *({"type": "RichTextBlock", "inlines": [{"type": "TextRun", "text": line}]} for line in lines),
        ],
    }
    attachment = {"contentType": "application/vnd.microsoft.card.adaptive", "contentUrl": None, "content": card}
    return {"type": "message", "attachments": [attachment]}


def _shortened(messages: Sequence[str]) -> list[str]:
    text = "\n".join(messages)
    if len(text.encode(errors="replace")) > _MOST_BYTES:
        text = text.encode(errors="replace")[:_MOST_BYTES].decode(errors="ignore")
        text += "…\nThe rest is in the command's own output."
    lines = [line for line in text.splitlines() if line.strip()]
    return lines if len(lines) <= _MOST_LINES else [*lines[:_MOST_LINES], "The rest is in the command's own output."]


def _without_mentions(text: str) -> str:
    """Chat services read <…> as a link or a mention."""
    return text.replace("<", "‹").replace(">", "›")


def redacted(error: BaseException) -> str:
    if isinstance(error, InputError):
        # A mistyped [notify] table is quoted back, and a webhook's path is its secret.
        return re.sub(r"(?i)https?://[^\s'\"]+", "(an address)", error.redacted)
    if isinstance(error, OSError):
        return str(error)
    if os.strerror(errno.ENOSPC) in str(error):  # polars reports the system's errors as text
        return "The disk is full."
    # A library's message may quote the cell that it choked on.
    places = [f" at {Path(frame.filename).name}:{frame.lineno}" for frame in traceback.extract_tb(error.__traceback__)]
    return f"{type(error).__name__}{''.join(places[-1:])}. The message is in the command's own output."


def cause_of(error: BaseException) -> Words:
    """`redacted`, in both languages where the error has them."""
    told = redacted(error)
    return error.redacted_message if isinstance(error, InputError) and told == error.redacted else told
