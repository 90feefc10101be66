"""Databases and object storage, as a run file names them. No message here quotes an address as it was given."""

import os
import re
from dataclasses import field
from pathlib import Path
from typing import Annotated
from urllib.parse import quote

from pydantic import AfterValidator, PlainSerializer, PlainValidator, StrictStr, ValidationInfo

from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.settings.fields import Origin

_VARIABLE = re.compile(r"\$\{(\w+)\}")
_PARTS = re.compile(
    r"(?P<scheme>[\w+]+://)(?:(?P<user>[^:/]*)(?::(?P<password>[^@]*))?@)?(?P<place>[^?]*)\??(?P<rest>.*)"
)
# Any other option may hold a password or a token.
_PLAIN_OPTION = re.compile(r"(?i)(host|port|dbname|database|service|service_name|schema|driver|sslmode)=[^;=]*")
# In SQL: a string, a quoted name, a comment, a cast, or the parameter.
_SQL_PIECE = re.compile(
    r"""'[^']*'|\b[Ee]'(?:[^'\\]|\\.|'')*'|(?<!\w)(\$\w*\$).*?\1|"[^"]*"|--[^\n]*|/\*.*?\*/|::|:date\b""", re.DOTALL
)


@frozen
class Address:
    """It prints, and is stored, without its password."""

    text: str = field(repr=False)
    folder: Path  # against which a relative path is read

    def __str__(self) -> str:
        if not (parts := _PARTS.fullmatch(self.text)):
            return self.text
        options = "&".join(filter(_PLAIN_OPTION.fullmatch, parts["rest"].split("&")))
        user = f"{parts['user']}@" if parts["user"] else ""
        return f"{parts['scheme']}{user}{parts['place']}{'?' * bool(options)}{options}"

    @property
    def is_url(self) -> bool:
        return bool(_PARTS.fullmatch(self.text))

    def checked(self) -> "Address":
        parts = _PARTS.fullmatch(self.text)
        if parts and not self.text.startswith("sqlite"):
            # The rest of the password would be taken for the host, and shown.
            if "@" in parts["place"] + parts["rest"] or re.search(r"\?\w+=", parts["password"] or ""):
                raise InputError("the address has an @ in its password or its options. Write that one as %40.")
            if re.search(r"[;\s]|:(?!\d|\$\{)", re.sub(r"\[.*\]", "", parts["place"].partition("/")[0])):
                raise InputError(
                    "the address is not in the form that SQLAlchemy takes. Its host is followed by a port or a /."
                )
        if re.search(r"(?i)(password|pwd)\s*=", str(self)) or (
            not parts and re.search(r"://|^\w+:[^\\/].*@", self.text)
        ):
            raise InputError("write the address as SQLAlchemy does, such as postgresql://HOST/DATABASE.")
        return self

    def expanded(self) -> "Address":
        """With the environment's value for each ${NAME}. Only a command that connects needs them."""

        def value(found: re.Match[str]) -> str:
            if not (text := os.environ.get(found[1], "").strip()):
                raise InputError(f"The address names the environment variable {found[1]}, which is not set. Set it.")
            is_credential = "@" in self.text[found.end() :] or "?" in self.text[: found.start()]
            return quote(text, safe=":") if is_credential else text  # it may be USER:PASSWORD

        try:
            return Address(_VARIABLE.sub(value, self.text), self.folder).checked()
        except InputError as error:
            raise InputError(f"{self}: {error}") from None


def _address(given: object, info: ValidationInfo) -> Address:
    if not isinstance(given, str | Path) or not str(given).strip():
        raise ValueError("write the address in quotes.")
    return Address(
        str(given).strip(), info.context.folder if isinstance(info.context, Origin) else Path.cwd()
    ).checked()


def _of_a_database(address: Address) -> Address:
    if not (address.is_url or _VARIABLE.match(address.text)):
        raise ValueError('write the address as SQLAlchemy does: "postgresql://HOST/DATABASE", or "sqlite:///book.db".')
    return address


def around_date(query: str) -> list[str]:
    """The query's text before, between and after each :date."""
    cuts = [found.span() for found in _SQL_PIECE.finditer(query) if found[0] == ":date"]
    starts, ends = [0, *(end for _, end in cuts)], [*(start for start, _ in cuts), len(query)]
    return [query[start:end] for start, end in zip(starts, ends, strict=True)]


def _a_query(query: str) -> str:
    if not query.strip():
        raise ValueError("give a SELECT statement.")
    if re.search(r"':date'|\{date[:}]", query):  # it might find no rows, and wait for them
        raise ValueError("write :date for the valuation date, with no quotes or braces around it.")
    return query.strip()


AnyAddress = Annotated[Address, PlainValidator(_address), PlainSerializer(str)]
Database = Annotated[AnyAddress, AfterValidator(_of_a_database)]
Query = Annotated[StrictStr, AfterValidator(_a_query)]
