"""Downloads one URL with the requests library, within limits on time, size and redirects."""

import http.client
import queue
import socket
import ssl
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import urljoin, urlsplit

import requests
import urllib3
from requests.adapters import HTTPAdapter
from requests.auth import HTTPBasicAuth
from requests.utils import get_environ_proxies

from configlens.core import limits
from configlens.project.system_host.urls import credentials_of, is_same_origin, without_credentials
from configlens.schema.documents import Unavailable, is_url

_MAX_REDIRECTS = 5
_CHUNK_BYTES = 65_536
_HEADERS = {
    "User-Agent": "configlens",
    "Accept": "application/schema+json, application/json, application/yaml, */*;q=0.5",
    "Accept-Encoding": "gzip, deflate",
}
_TIMED_OUT = Unavailable("the server did not answer in time")
_TOO_LARGE = Unavailable(f"it is larger than {limits.FILE_BYTES // 1_000_000} MB")
# The first entry that matches an exception, or any of its causes, gives the reason.
_REASONS: tuple[tuple[type[Exception] | tuple[type[Exception], ...], str], ...] = (
    (requests.TooManyRedirects, f"it redirects more than {_MAX_REDIRECTS} times"),
    (urllib3.exceptions.ProxyError, "the proxy cannot be reached, or it refused the request"),
    (
        (requests.exceptions.InvalidProxyURL, requests.exceptions.InvalidSchema),
        "the proxy's address is not a valid http or https URL",
    ),
    (TimeoutError, _TIMED_OUT.reason),
    (socket.gaierror, "the server's name is not known"),
    (ssl.SSLCertVerificationError, "the server's certificate is not trusted"),
    ((ssl.SSLError, urllib3.exceptions.SSLError), "no secure connection could be made"),
    (ConnectionRefusedError, "the connection was refused"),
    (urllib3.exceptions.DecodeError, "the answer cannot be decompressed"),
    (
        (http.client.HTTPException, urllib3.exceptions.ProtocolError),
        "the answer is incomplete or not HTTP",
    ),
    ((ValueError, OverflowError), "the address is not a valid URL"),
)


@dataclass(frozen=True, slots=True)
class Download:
    """The body of a response, and the URL that it came from if the request was redirected."""

    data: bytes
    # This never holds a user or a password.
    redirected_to: str | None


def download(url: str, seconds: float) -> Download | Unavailable:
    """Download a URL. This returns within `seconds`, and never raises."""
    result: queue.SimpleQueue[Download | Unavailable] = queue.SimpleQueue()

    def work() -> None:
        try:
            result.put(_get(url, seconds))
        except _RefusedRedirectError as error:
            result.put(Unavailable(str(error)))
        # An uncaught exception would be printed, and its text may quote a password.
        except Exception as error:
            result.put(_explain(error))

    # A socket's timeout covers neither the name lookup nor headers that arrive byte by byte.
    threading.Thread(target=work, name="download", daemon=True).start()
    try:
        return result.get(timeout=seconds)
    except queue.Empty:
        return _TIMED_OUT


class _RefusedRedirectError(Exception):
    """A redirect leads to an address that must not be requested."""


class _Session(requests.Session):
    """A session with stricter rules for redirects than those of requests."""

    def __init__(self) -> None:
        super().__init__()
        self.max_redirects = _MAX_REDIRECTS
        # Otherwise a repository could name a URL and have the passwords in ~/.netrc sent to it.
        self.trust_env = False
        for prefix in ("http://", "https://"):
            self.mount(prefix, _SystemAdapter())

    def get_redirect_target(self, resp: requests.Response) -> str | None:
        location = super().get_redirect_target(resp)
        if location is not None:
            # requests would read the redirect's whole body, however large it is.
            resp.close()
            target = urljoin(resp.url, location)
            if not is_url(target):
                raise _RefusedRedirectError("it redirects to an address that is not http or https")
            if (urlsplit(resp.url).scheme, urlsplit(target).scheme) == ("https", "http"):
                raise _RefusedRedirectError("it redirects from https to http, which is not secure")
        return location

    def should_strip_auth(self, old_url: str, new_url: str) -> bool:
        return not is_same_origin(old_url, new_url)


class _SystemAdapter(HTTPAdapter):
    """Connects through the system's proxies, and trusts the system's certificates."""

    def send(
        self, request: requests.PreparedRequest, *args: Any, **kwargs: Any
    ) -> requests.Response:
        # Each redirect chooses its own proxy, because `no_proxy` may name only some of the hosts.
        proxies = get_environ_proxies(request.url or "")
        kwargs["proxies"] = {name: proxies[name] for name in ("http", "https") if name in proxies}
        return super().send(request, *args, **kwargs)

    def cert_verify(self, conn: Any, url: str, verify: Any, cert: Any) -> None:
        """Name no certificate bundle, so that urllib3 verifies against the system's trust store."""
        conn.cert_reqs = "CERT_REQUIRED"


def _get(url: str, seconds: float) -> Download | Unavailable:
    deadline = time.monotonic() + seconds
    if urlsplit(url).port == 0:
        raise ValueError("requests would use the default port in place of port 0")
    credentials = credentials_of(url)
    auth = HTTPBasicAuth(*credentials) if credentials else None
    request = requests.Request("GET", without_credentials(url), _HEADERS, auth=auth)
    with (
        _Session() as session,
        session.send(request.prepare(), stream=True, timeout=seconds) as response,
    ):
        if response.status_code != http.HTTPStatus.OK:
            meaning = http.client.responses.get(response.status_code, "")
            return Unavailable(f"the server answered {response.status_code} {meaning}".rstrip())
        data = _read_body(response.raw, deadline)
        if isinstance(data, Unavailable):
            return data
        return Download(data, without_credentials(response.url) if response.history else None)


def _read_body(body: urllib3.HTTPResponse, deadline: float) -> bytes | Unavailable:
    if (body.length_remaining or 0) > limits.FILE_BYTES:
        return _TOO_LARGE
    data = bytearray()
    # urllib3 decompresses only as much as is asked for, and raises if the body ends too early.
    while chunk := body.read1(_CHUNK_BYTES, decode_content=True):
        data += chunk
        if len(data) > limits.FILE_BYTES:
            return _TOO_LARGE
        if time.monotonic() > deadline:
            return _TIMED_OUT
    return bytes(data)


def _explain(error: Exception) -> Unavailable:
    """Describe a failure by its type alone, because its text may quote a password."""
    causes = list(_causes(error))
    for types, reason in _REASONS:
        if any(isinstance(cause, types) for cause in causes):
            return Unavailable(reason)
    return Unavailable("the server cannot be reached")


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__
