"""Decides who is answered, and turns a page's document into HTML or a workbook."""

import base64
import ipaddress
import re
import traceback
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, RedirectResponse, Response
from starlette.types import Receive, Scope, Send

from vitalicia.browsing import compare, explore, history, policy, sql
from vitalicia.browsing.keys import is_same, mark, was_issued
from vitalicia.browsing.visit import POLICY, Unanswerable, Visit
from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.reporting.blocks import Block, Document, Heading, HeatMap, Notice, Table, is_shown
from vitalicia.reporting.language import Language
from vitalicia.reporting.page import rendered
from vitalicia.reporting.workbook import write_table, write_workbook
from vitalicia.saying.wording import words
from vitalicia.storing.covers import cover_of
from vitalicia.storing.layout import RUN_ID
from vitalicia.storing.store import Store

_PAGES: dict[str, Callable[[Visit], Document]] = {
    "": history.history,
    "report": history.report,
    "explore": explore.explore,
    "policy": policy.policy,
    "compare": compare.compare,
    "sql": sql.sql,
}
_MENU = {
    "": words("History", "Evolución"),
    "explore": words("Explore", "Explorar"),
    "policy": POLICY,
    "compare": words("Compare", "Comparar"),
    "sql": words("SQL", "SQL"),
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; "
    "base-uri 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
}
_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_MOST_ROWS = 1000


@frozen
class Site:
    """An ASGI application. It serves a team if it has a password."""

    store: Path
    key: str
    lang: str = "en"
    password: str = ""
    names: Collection[str] = ()  # by which it may be reached, besides loopback's
    complain: Callable[[str], object] = print
    seal: str = ""  # of its keys. Without one, it knows no earlier key

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            response = await self._respond(Request(scope))
            response.headers.update(_HEADERS)
            await response(scope, receive, send)

    async def _respond(self, request: Request) -> Response:
        key, slash, page = request.scope["path"].removeprefix("/").partition("/")
        has_key = is_same(key, self.key)
        if not self._is_ours(request.headers.get("host", "")) or not (has_key or self._is_bookmark(key, request)):
            return Response(status_code=403)
        if self.password and not is_same(_password_in(request.headers.get("authorization", "")), self.password):
            return Response(status_code=401, headers={"WWW-Authenticate": 'Basic realm="Vitalicia", charset="UTF-8"'})
        if request.method not in ("GET", "HEAD"):
            return Response(status_code=405, headers={"Allow": "GET, HEAD"})
        if "/" in page:  # its links would lead nowhere
            return PlainTextResponse("404", 404)
        if not (has_key and slash):
            return RedirectResponse(f"{'../' * len(slash)}{self.key}/{quote(page)}?{request.query_params}".rstrip("?"))
        asked = {name: text for name, text in request.query_params.items() if text}
        response = await run_in_threadpool(self.answer, page, asked)
        if self.seal:
            response.set_cookie(*self._cookie, httponly=True, samesite="strict")
        return response

    @property
    def _cookie(self) -> tuple[str, str]:
        return f"vitalicia-{mark(self.seal, 'cookie')}", mark(self.key, "cookie", None)

    def _is_bookmark(self, key: str, request: Request) -> bool:
        """An earlier start's address, in a browser that has opened this start's."""
        name, proof = self._cookie
        return bool(self.seal) and was_issued(key, self.seal) and is_same(request.cookies.get(name, ""), proof)

    def _is_ours(self, host: str) -> bool:
        """Another's name that resolves to this machine would let that site's scripts read the pages."""
        name = re.sub(r":\d*$", "", host).strip("[]").lower()
        with suppress(ValueError):
            return ipaddress.ip_address(name).is_loopback or bool(self.password)
        return name in ("localhost", *self.names)

    def answer(self, page: str, asked: dict[str, str]) -> Response:
        code = asked["lang"] if asked.get("lang") in ("en", "es") else self.lang
        visit, status = Visit(Store(self.store), Language(code), page, asked), 200
        try:
            if page not in _PAGES:
                status = 404
                raise Unanswerable(words("There is no such page.", "Esa página no existe.")())
            if not (run_ids := visit.store.run_ids()):
                raise Unanswerable(
                    words(
                        "The store {store} has no runs yet. Make one with vitalicia run, and reload this page.",
                        "El almacén {store} aún no tiene ejecuciones. Haga una con vitalicia run, y recargue.",
                    )(store=str(self.store))
                )
            cover, _ = cover_of(visit.store, visit.run().id if page == "report" else run_ids[-1])
            visit = replace(visit, lang=Language(code, cover.currency))
            document = replace(_PAGES[page](visit), company=cover.company)
            return (visit.is_download and _download(visit, document)) or _page(visit, document, status)
        except (InputError, Unanswerable) as error:
            notice = visit.trouble(error)
        except BaseException as error:  # a panic in polars is no Exception
            self.complain("".join(traceback.format_exception(error)))
            title = visit.lang(
                "This page could not be made. The server’s output says why. vitalicia verify checks the store.",
                "No se pudo generar esta página. El servidor anota el motivo. vitalicia verify revisa el almacén.",
            )
            notice, status = Notice(title), 500
        title = visit.lang(_MENU.get(page, _MENU[""]))
        return _page(visit, visit.document(title, "", [Heading(visit.lang("Notice", "Aviso")), notice]), status)


def _password_in(authorization: str) -> str:
    """Any user name will do."""
    with suppress(ValueError):
        return base64.b64decode(authorization.partition(" ")[2]).decode().partition(":")[2]
    return ""


def _table_of(block: Block) -> Table | None:
    table = block.table if isinstance(block, HeatMap) else block
    return table if isinstance(table, Table) and is_shown(table) else None


def _page(visit: Visit, document: Document, status: int) -> Response:
    blocks, number = list[Block](), 0
    for block in document.blocks:
        blocks.append(block)
        if table := _table_of(block):
            number += 1
            runs = ",".join(dict.fromkeys(re.findall(f"'({RUN_ID})'", table.sql)))
            blocks.append(visit.control("tools", table, number, runs))
    style, menu = files(__package__).joinpath("controls.css").read_text("utf-8"), visit.control("menu", _MENU)
    return HTMLResponse(rendered(replace(document, blocks=blocks), visit.lang, menu.html, style, _MOST_ROWS), status)


def _download(visit: Visit, document: Document) -> Response | None:
    tables = {str(number): table for number, table in enumerate(filter(None, map(_table_of, document.blocks)), 1)}
    wanted = visit.asked["download"]
    with TemporaryDirectory(prefix="vitalicia-") as scratch:
        path = Path(scratch) / f"vitalicia-{visit.page or 'history'}.xlsx"
        if wanted in tables:
            write_table(tables[wanted], document, visit.lang, path)
        elif (visit.page, wanted) == ("report", "report"):
            write_workbook(document, visit.lang, path)
        else:
            return None
        return Response(
            path.read_bytes(), 200, {"Content-Disposition": f'attachment; filename="{path.name}"'}, _WORKBOOK
        )
