"""Proxies, TLS inspection and Windows' locks, simulated on loopback."""

import os
import ssl
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from support.nightly import SECRET, Webhook, write_run_file
from support.running import command
from support.small_runs import quick_run
from vitalicia_flows.proxies import spare_from_proxy


@pytest.fixture(autouse=True)
def _plain_environment():
    plain = {name: text for name, text in os.environ.items() if not name.lower().endswith("_proxy")}
    with patch.dict(os.environ, {name: plain[name] for name in plain if not name.startswith("SSL_CERT")}, clear=True):
        yield


def test_a_call_to_this_machine_does_not_go_to_the_proxy(tmp_path, webhook):
    with Webhook() as proxy:
        os.environ |= {"HTTP_PROXY": f"http://127.0.0.1:{proxy.server_port}", "NO_PROXY": "intranet"}
        command("notify", write_run_file(tmp_path, webhook.table)).succeeded()
    assert (len(webhook.posts), proxy.posts) == (1, [])
    assert os.environ["NO_PROXY"].startswith("intranet,")


def test_the_systems_own_proxy_and_its_exemptions_are_kept(monkeypatch):
    import urllib.request

    in_environment = urllib.request.getproxies_environment
    monkeypatch.setattr(urllib.request, "getproxies", lambda: in_environment() or {"https": "http://proxy.invalid:80"})
    monkeypatch.setattr(urllib.request, "proxy_bypass", lambda host: host == "prefect.invalid")
    spare_from_proxy("http://prefect.invalid/api")  # nothing is called
    assert in_environment() == {"https": "http://proxy.invalid:80", "no": "prefect.invalid,127.0.0.1,localhost,::1"}


def test_redirects_are_followed_unless_they_would_lose_the_alert(tmp_path, webhook, caplog):
    def notify(variable, status, *flags):
        os.environ[variable] = webhook.url.replace("/hooks", f"/{status}/hooks")
        return command("notify", write_run_file(tmp_path), *flags)

    caplog.set_level("INFO", "httpx")
    notify("VITALICIA_HEARTBEAT", 301, "--heartbeat").succeeded()
    notify("VITALICIA_WEBHOOK", 307).succeeded()
    assert "302, a redirect" in notify("VITALICIA_WEBHOOK", 302).err
    assert (len(webhook.posts), webhook.beats) == (1, 1)
    assert SECRET not in caplog.text


def company_certificate(path):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=Inspection")
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
    builder = builder.add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), False)
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(builder.sign(key, hashes.SHA256()).public_bytes(pem) + private)
    return path


def test_an_inspected_connection_is_explained_and_is_trusted_once_the_system_trusts_it(tmp_path, monkeypatch):
    context, hook = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), Webhook()
    context.load_cert_chain(pem := company_certificate(tmp_path / "company.pem"))
    hook.socket = context.wrap_socket(hook.socket, server_side=True)
    with hook:
        run_file = write_run_file(tmp_path, hook.table.replace("http:", "https:"))
        said = command("notify", run_file).err
        assert "certificate is not trusted" in said and "SSL_CERT_FILE" in said and SECRET not in said
        monkeypatch.setattr(ssl.SSLContext, "load_default_certs", lambda self: self.load_verify_locations(pem))
        command("notify", run_file).succeeded()
    assert len(hook.posts) == 1


def test_a_run_outlasts_an_antivirus_that_holds_every_new_file(tmp_path, monkeypatch):
    refused = []

    def held(rename):
        def twice_refused(source, target):
            if source.is_relative_to(tmp_path) and refused.count(source) < 2:
                refused.append(source)
                raise PermissionError(13, "Access is denied")
            return rename(source, target)

        return twice_refused

    monkeypatch.setattr("vitalicia.work.held.time", SimpleNamespace(sleep=lambda seconds: None))
    for name in ("rename", "replace"):
        monkeypatch.setattr(Path, name, held(getattr(Path, name)))
    quick_run(store := tmp_path / "store")
    assert "run" in {path.name for path in refused}
    command("verify", "--store", store).succeeded()
    command("sql", "SELECT 'Núñez' AS name FROM runs", "--store", store, "--out", tmp_path / "a.csv").succeeded()
    assert (tmp_path / "a.csv").read_bytes() == "name\nNúñez\n".encode()


def test_a_line_that_powershell_added_is_explained(tmp_path):
    with write_run_file(tmp_path).open("ab") as file:
        file.write("[solvency]\r\n".encode("utf-16-le"))
    assert "PowerShell" in command("check", tmp_path / "run.toml").refusal()
