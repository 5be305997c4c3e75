"""Who may do what: the origin, the Host header, the token and the size of a request."""

import hmac
import ipaddress
from dataclasses import dataclass
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from selector.files import MEGABYTE

LARGEST_UPLOAD = 20 * MEGABYTE
LARGEST_BODY = 5 * LARGEST_UPLOAD // 2  # a preview carries its file in Base64, and may be sent with another
TOO_LARGE = (
    f"file: is larger than the limit of {LARGEST_UPLOAD // MEGABYTE} MB for an upload; use the command line for it"
)
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; script-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


@dataclass(frozen=True)
class Access:
    loopback: bool
    token: str | None

    @property
    def may_write(self) -> bool:
        return self.loopback or self.token is not None

    def require_token(self, headers: Headers, field: str) -> None:
        """A token that is configured is needed on any address."""
        given = field or headers.get("authorization", "").removeprefix("Bearer ")
        if not self.may_write:
            raise HTTPException(403, "This server is read-only. Start it with SELECTOR_TOKEN set to allow changes.")
        if self.token and not hmac.compare_digest(given.encode(errors="replace"), self.token.encode(errors="replace")):
            raise HTTPException(403, "token: is missing or wrong; ask whoever runs this server for it")


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


class Guard:
    """Refuses a request before its body is read."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self.app, self.access = app, access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        received = 0

        async def limited() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > LARGEST_BODY:
                raise HTTPException(413, TOO_LARGE)
            return message

        async def marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope["method"], Headers(scope=scope))
        await (PlainTextResponse(refusal, 403) if refusal else self.app)(scope, limited, marked)

    def _refusal(self, method: str, headers: Headers) -> str | None:
        host, origin = headers.get("host", ""), headers.get("origin") or headers.get("referer")
        try:
            # A foreign name that resolves to this machine would let another site's page use this server.
            if self.access.loopback and not is_loopback(urlsplit(f"//{host}").hostname or ""):
                return "Host: this server answers only as localhost."
            foreign = origin is not None and urlsplit(origin).netloc.lower() != host.lower()
        except ValueError:
            return "Host or Origin: cannot be read."
        if method not in ("GET", "HEAD") and (foreign or headers.get("sec-fetch-site") in ("cross-site", "same-site")):
            return "Origin: changes are taken only from this server's own pages."
        return None
