"""What costs a run nothing to speak of, and the tests much, since they do it a thousand times."""

import re
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

import certifi

from vitalicia.storing import querying

_ONLY_READS = re.compile(r"(?is)\s*((from|select|with)\b[^;]*|[\w.-]+)")


def share_the_database(patch):
    """DuckDB takes as long to start as to answer. A lone SELECT gets a new connection to a database that is running.

    What it defines there is rolled back. Any other SQL, and any other process, starts a database as users' do.
    """
    opened, started, idle, only_reads = querying._opened, querying._database, [], ContextVar("only_reads")

    def watched(stores, text, define):
        only_reads.set(_ONLY_READS.fullmatch(text))
        return opened(stores, text, define)

    @contextmanager
    def shared(spill):
        try:
            database = idle.pop()
        except IndexError:
            (database := started(spill)).execute("SET GLOBAL enable_external_file_cache = false")
        try:
            with database.cursor() as connection:
                yield connection.begin()
        finally:
            idle.append(database)

    patch.setattr(querying, "_opened", watched)
    patch.setattr(querying, "_database", lambda spill: (shared if only_reads.get() else started)(spill))


def trust_one_certificate(patch, folder):
    """Every client of Prefect's would load a hundred, and no test calls a server that has one of them."""
    end = "-----END CERTIFICATE-----\n"
    (first := folder / "first.pem").write_text(
        Path(certifi.where()).read_text("utf-8").partition(end)[0] + end, "utf-8"
    )
    patch.setenv("SSL_CERT_FILE", str(first))
    patch.setenv("PREFECT_API_SSL_CERT_FILE", str(first))
