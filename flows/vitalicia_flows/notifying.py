"""Sends alerts to the user's webhook, and calls the heartbeat after a good night."""

import json
import logging
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from pydantic import SecretStr, ValidationError

from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.saying.wording import Words, words
from vitalicia.settings.loading import Request, as_written, load_settings, load_table
from vitalicia.settings.operation import (
    HEARTBEAT_VARIABLE,
    WEBHOOK_VARIABLE,
    NotifySettings,
    WebhookFormat,
    checked_webhook,
)
from vitalicia_flows.alerts import Alert, body_of, format_of

if TYPE_CHECKING:
    import ssl

# `serve` hands its runs the table that it started with, for the night when the run file no longer parses.
_LAST_KNOWN = "_VITALICIA_LAST_NOTIFY"
_PAUSES = (0, 1, 3)  # seconds before each try
_TIMEOUT_SECONDS = 10
_MOST_REDIRECTS = 5


@frozen
class Addresses:
    webhook: str | None
    format: WebhookFormat
    heartbeat: str | None

    def __repr__(self) -> str:
        return "Addresses(…)"  # their paths are secrets


def addresses(table: NotifySettings | None) -> Addresses:
    """The environment overrides the run file."""
    webhook = _address(WEBHOOK_VARIABLE, table.webhook if table else None)
    form = (table.format if table else None) or (format_of(webhook) if webhook else "json")
    return Addresses(webhook, form, _address(HEARTBEAT_VARIABLE, table.heartbeat if table else None))


def remember(table: NotifySettings) -> None:
    os.environ[_LAST_KNOWN] = json.dumps(table.model_dump(), default=SecretStr.get_secret_value)


def _address(variable: str, in_file: SecretStr | None) -> str | None:
    try:
        found = checked_webhook(SecretStr(url)) if (url := os.environ.get(variable)) else in_file
    except ValueError as error:
        raise InputError(f"{variable}: {error}") from None
    return found.get_secret_value() if found else None


@frozen
class Notifier:
    """Never raises: a webhook's failure must not change the outcome of a run. Each method is false if it failed."""

    request: Request
    warn: Callable[[Words], None]

    def failed(self, message: str) -> bool:
        """The message is already redacted. Nobody is called out for a trial."""
        on, is_trial = str(self.request.valuation_date or "") or None, bool(self.request.keys.get("trial"))
        with suppress(Exception):  # the run file may be what failed
            if self.request.run_file and as_written(self.request.run_file).get("trial") is True:
                is_trial = True
            settings = load_settings(self.request)
            on, is_trial = str(settings.valuation_date), settings.trial
        alert = Alert("failed", f"the valuation{f' at {on}' if on else ''} failed.", [message], on)
        return is_trial or self.send(alert)

    def send(self, alert: Alert) -> bool:
        run_file = str(self.request.run_file.absolute()) if self.request.run_file else None
        return self._try("webhook", lambda to: to.webhook and _call(to.webhook, body_of(alert, to.format, run_file)))

    def beat(self) -> bool:
        return self._try("heartbeat", lambda to: to.heartbeat and _call(to.heartbeat, None))

    def _try(self, whom: str, call: Callable[[Addresses], Words | None]) -> bool:
        try:
            problem = call(addresses(self._table()))
        except Exception as error:
            problem = type(error).__name__  # its message may hold the address
        if problem:
            untold = words(
                "Warning: the {whom} could not be told ({why}).", "Aviso: no se pudo llamar al {whom} ({why})."
            )
            self.warn(untold(whom=whom, why=problem))
        return not problem

    def _table(self) -> NotifySettings | None:
        try:
            return load_table(self.request.run_file, "notify")
        except InputError:
            if known := os.environ.get(_LAST_KNOWN):
                return NotifySettings.model_validate_json(known)
            return _webhook_alone(self.request.run_file) if self.request.run_file else None


def _webhook_alone(run_file: Path) -> NotifySettings | None:
    """A mistake elsewhere in the file fails the run, and must not silence its alert."""
    with suppress(InputError):
        if isinstance(table := as_written(run_file).get("notify"), dict):
            for keys in (("webhook", "format"), ("webhook",)):
                with suppress(ValidationError):
                    return NotifySettings.model_validate({key: table.get(key) for key in keys})
    return None


def _call(url: str, content: dict[str, object] | None) -> Words | None:
    """A POST of the content, or a GET without. Returns what went wrong, if anything."""
    import httpx

    from vitalicia_flows.proxies import spare_from_proxy

    body = None if content is None else json.dumps(content, ensure_ascii=False).encode(errors="replace")
    headers = {"Content-Type": "application/json; charset=UTF-8"} if body else {}
    spare_from_proxy(url)
    thread = threading.get_ident()  # httpx logs each address that it calls
    logging.getLogger("httpx").addFilter(unsaid := lambda record: record.thread != thread)
    try:
        with httpx.Client(timeout=_TIMEOUT_SECONDS, verify=_trusted()) as client:
            for pause in _PAUSES:
                time.sleep(pause)
                try:
                    response = client.request("POST" if body else "GET", url, content=body, headers=headers)
                    for _ in range(_MOST_REDIRECTS):
                        # Most redirects turn a POST into a GET, which would succeed without the alert.
                        if response.next_request and response.next_request.method == response.request.method:
                            response = client.send(response.next_request)
                except httpx.TransportError as error:
                    problem = _cause(error)
                    continue
                if response.is_success:
                    return None
                moved = words(
                    ", a redirect: give the address that it leads to", ", una redirección: indique su destino"
                )
                problem = words("it answered {status:d}{moved}", "respondió {status:d}{moved}")(
                    status=response.status_code, moved=moved() if response.is_redirect else ""
                )
                if response.status_code < 500 and response.status_code != 429:
                    break
        return problem
    finally:
        logging.getLogger("httpx").removeFilter(unsaid)


def _trusted() -> "ssl.SSLContext":
    """The system's authorities too, among which a company that inspects TLS installs its own."""
    import httpx

    context = httpx.create_ssl_context()
    if not (os.environ.get("SSL_CERT_FILE") or os.environ.get("SSL_CERT_DIR")):
        context.load_default_certs()
    return context


def _cause(error: BaseException) -> Words:
    """In our words and the system's, since a library's may hold the address."""
    import ssl

    kind, cause = type(error).__name__, error.__cause__ or error.__context__
    while cause is not None:
        if isinstance(cause, ssl.SSLCertVerificationError):
            return words(
                "its certificate is not trusted: {why}. If your company inspects TLS, install its root certificate on "
                "this machine, or name the PEM file in SSL_CERT_FILE",
                "su certificado no es de confianza: «{why}». Si su entidad inspecciona TLS, instale su certificado "
                "raíz en este equipo, o indique el fichero PEM en SSL_CERT_FILE",
            )(why=cause.verify_message.rstrip("."))
        if isinstance(cause, OSError) and cause.strerror:
            return f"{kind}: {cause.strerror}"
        cause = cause.__cause__ or cause.__context__
    return f"{kind}: the proxy refused the call" if kind == "ProxyError" else kind
