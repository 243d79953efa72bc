"""HTTP to an indexer: credentials, retries, and messages that give no secret away.

This uses http.client, which follows no redirect and no proxy setting: the credentials and the
documents reach the host that the user named, and no other.
"""

import base64
import http.client
import os
import socket
import ssl
import time
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import quote, urlsplit

from st32.diagnostics import refusal
from st32.export.feeds.format import FeedFormat
from st32.version import VERSION

#: Seconds to wait before each further try.
PAUSES = (0.5, 1, 2, 4, 8, 16, 30)
_LONGEST_PAUSE = 120
_TIMEOUT = 120
_BUSY = (429, 502, 503, 504)
_LONGEST_REPLY = 64 << 20
_LONGEST_QUOTE = 400
_URL_MARKS = "%/:=&?+,;@*"


class Reply(NamedTuple):
    status: int
    body: bytes
    retry_after: str
    location: str


class Connection:
    """Posts to one endpoint. Raises `Error` if the URL or the credentials cannot be used."""

    def __init__(self, url: str, format: FeedFormat) -> None:
        try:
            parts = urlsplit(url)
            host, port = parts.hostname, parts.port
            if parts.scheme not in ("http", "https") or not host:
                raise ValueError(url)
            secure = parts.scheme == "https"
            connect = http.client.HTTPSConnection if secure else http.client.HTTPConnection
            self._http = connect(host.encode("idna").decode(), port, timeout=_TIMEOUT)
        except (ValueError, http.client.InvalidURL):
            raise refusal("url-invalid", "--url must be an http:// or https:// address") from None
        if "@" in parts.netloc:
            message = "--url must not hold credentials: set ST32_USER and ST32_PASSWORD"
            raise refusal("url-invalid", message)
        path, query = format.endpoint(parts.path, parts.query)
        self._target = quote(f"{path or '/'}?{query}".removesuffix("?"), safe=_URL_MARKS)
        #: For messages. The query is left out, since it may hold a key.
        self.name = f"{parts.scheme}://{parts.netloc}{path}"
        self._headers = {"Content-Type": format.content_type, "User-Agent": f"st32/{VERSION}"}
        if authorization := _authorization():
            self._headers["Authorization"] = authorization
        secrets = (authorization.rpartition(" ")[2], os.environ.get("ST32_PASSWORD"))
        self._secrets = [secret for secret in secrets if secret]
        self._reached = False

    def post(self, body: bytes) -> Reply:
        """The first reply that is not "busy", or the last. Raises `Error` if none comes."""
        for pause in (*PAUSES, None):
            try:
                reply = self._request(body)
            except (OSError, http.client.HTTPException) as error:
                # A server that was never there is a wrong address, which waiting does not mend.
                wrong = isinstance(error, ConnectionRefusedError | socket.gaierror | ssl.SSLError)
                if pause is None or (wrong and not self._reached):
                    cause = self.quote(getattr(error, "strerror", None) or str(error))
                    raise refusal("server-unreachable", f"{self.name}: {cause}") from None
                time.sleep(pause)
                continue
            if reply.status not in _BUSY or pause is None:
                break
            asked = float(reply.retry_after) if reply.retry_after.isdecimal() else 0
            time.sleep(max(pause, min(asked, _LONGEST_PAUSE)))
        return reply

    def quote(self, text: str) -> str:
        """What a server said, fit to print: one short line with no credentials in it."""
        for secret in self._secrets:
            text = text.replace(secret, "***")
        line = " ".join(text.split())[:_LONGEST_QUOTE]
        return "".join(filter(str.isprintable, line))

    def _request(self, body: bytes) -> Reply:
        try:
            # A server may answer and hang up before it has read a body that it finds too large.
            with suppress(BrokenPipeError, ConnectionResetError):
                self._http.request("POST", self._target, body, self._headers)
            response = self._http.getresponse()
            self._reached = True
            headers = (response.getheader(name, "") for name in ("Retry-After", "Location"))
            return Reply(response.status, response.read(_LONGEST_REPLY), *headers)
        finally:
            self._http.close()


def _authorization() -> str:
    whole = os.environ.get("ST32_AUTHORIZATION", "").strip()
    if not (whole.isascii() and whole.isprintable()):
        raise refusal("credentials-invalid", "ST32_AUTHORIZATION must be one line of ASCII")
    user = os.environ.get("ST32_USER")
    if whole or not user:
        return whole
    pair = os.fsencode(f"{user}:{os.environ.get('ST32_PASSWORD', '')}")
    return f"Basic {base64.b64encode(pair).decode()}"
