"""Connects to a database through SQLAlchemy, and tells its errors without the password."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError, DBAPIError, NoSuchModuleError, SQLAlchemyError

from vitalicia.errors import InputError, InputUnavailable
from vitalicia.saying.wording import Message, words
from vitalicia.settings.addresses import Address

_SECONDS_TO_CONNECT = 30
_BECAUSE = words("{failure}: {cause!w}", "{failure}: {cause!w}")
_WITHHELD = words(
    "{failure}: {name}. The database's message is in the command's own output.",
    "{failure}: {name}. El mensaje de la base de datos está en la salida de la propia orden.",
)
_LASTING = re.compile(r"(?i)password|authenticat|login|denied|does not exist|unknown database|pg_hba|invalid")
_SECRET_OPTION = re.compile(r"(?i)pass|pwd|token|secret|key|connect$")


def url_of(address: Address) -> sa.URL:
    """Of an address that is `expanded`."""
    try:
        url = sa.make_url(re.sub(r"^postgres://", "postgresql://", address.text))
    except (ArgumentError, ValueError):
        raise InputError(
            "The database's address cannot be read. Write it as SQLAlchemy does, such as postgresql://HOST/DATABASE."
        ) from None
    if url.get_backend_name() == "sqlite":
        if url.host or url.database in (None, "", ":memory:"):
            raise InputError("The address of an SQLite database has three slashes and a file, as sqlite:///book.db.")
        return url.set(database=str(address.folder / Path(str(url.database)).expanduser()))
    if url.drivername in ("postgresql", "postgresql+psycopg") and "connect_timeout" not in url.query:
        return url.update_query_dict({"connect_timeout": str(_SECONDS_TO_CONNECT)})
    return url


@contextmanager
def connected(address: Address, failure: Message) -> Iterator[sa.Connection]:
    """`failure` opens each error of the block."""
    url = url_of(address)
    try:
        connection = sa.create_engine(url, poolclass=sa.NullPool, hide_parameters=True).connect()
    except ImportError as error:
        remedy = "Vitalicia's extra, as vitalicia[postgresql]" if error.name == "psycopg" else "it"
        cause = f"its driver, {error.name}, is not installed. Install {remedy}."
        raise InputError(_BECAUSE(failure=failure, cause=cause)) from None
    except NoSuchModuleError:
        cause = f"SQLAlchemy does not know {url.drivername}. Correct it, or install it."
        raise InputError(_BECAUSE(failure=failure, cause=cause)) from None
    except Exception as error:  # a driver may raise anything of an option that it does not know
        cause = _cause(error, url)
        is_lasting = _LASTING.search(cause) or not isinstance(error, DBAPIError)
        raise (InputError if is_lasting else InputUnavailable)(_BECAUSE(failure=failure, cause=cause)) from None
    with database_errors(connection, failure), connection:
        yield connection


@contextmanager
def database_errors(connection: sa.Connection, failure: Message) -> Iterator[None]:
    """The database's own words may quote a cell, so they stay on this machine."""
    try:
        yield
    except (SQLAlchemyError, connection.dialect.loaded_dbapi.Error) as error:
        cause, name = _cause(error, connection.engine.url), type(getattr(error, "orig", None) or error).__name__
        may_pass = getattr(error, "connection_invalidated", False) or "database is locked" in cause
        raise (InputUnavailable if may_pass else InputError)(
            _BECAUSE(failure=failure, cause=cause), _WITHHELD(failure=failure, name=name)
        ) from None


def _cause(error: Exception, url: sa.URL) -> str:
    text = " ".join(str(getattr(error, "orig", None) or error).partition("\nLINE ")[0].split())
    options = [each for name, given in url.normalized_query.items() if _SECRET_OPTION.search(name) for each in given]
    # After a mistyped separator, a password is within the option before it.
    options += [each.partition("=")[2] for given in url.normalized_query.values() for each in given]
    for secret in filter(None, [url.password, *options]):
        text = re.sub(rf"(?<!\w)({re.escape(secret)}|{re.escape(quote(secret, safe=''))})(?!\w)", "…", text)
    return f"{text.rstrip('.?')}."
