"""One HTTP download, bounded in time, size and redirects."""

import base64
import errno
import http.client
import queue
import socket
import ssl
import threading
import time
import urllib.request
from urllib.error import URLError
from urllib.parse import SplitResult, quote, unquote_to_bytes, urljoin, urlsplit

from configlens.core import limits
from configlens.schema.documents import Unavailable, is_url

_MOST_REDIRECTS = 5
_REDIRECTS = frozenset({301, 302, 303, 307, 308})
_CHUNK_BYTES = 65_536
_HEADERS = {
    "User-Agent": "configlens",
    "Accept": "application/schema+json, application/json, application/yaml, */*;q=0.5",
}
_TIMED_OUT = Unavailable("the server did not answer in time")
_TOO_LARGE = Unavailable(f"it is larger than {limits.FILE_BYTES // 1_000_000} MB")
_CUT_SHORT = Unavailable("the answer is incomplete or not HTTP")


def download(url: str, seconds: float) -> bytes | Unavailable:
    """Returns within `seconds`, and never raises."""
    deadline = time.monotonic() + seconds
    result: queue.SimpleQueue[bytes | Unavailable] = queue.SimpleQueue()

    def work() -> None:
        try:
            result.put(_follow(url, deadline))
        except (OSError, ValueError, OverflowError, http.client.HTTPException) as error:
            result.put(_explain(error))

    # A socket's time-out covers neither the name look-up nor headers that come byte by byte.
    threading.Thread(target=work, name="download", daemon=True).start()
    try:
        return result.get(timeout=seconds)
    except queue.Empty:
        return _TIMED_OUT


def _follow(url: str, deadline: float) -> bytes | Unavailable:
    first = urlsplit(url)
    opener = _opener()
    for _ in range(_MOST_REDIRECTS + 1):
        seconds = deadline - time.monotonic()
        if seconds <= 0:
            return _TIMED_OUT
        with opener.open(_request(urlsplit(url), first), timeout=seconds) as response:
            if response.status == http.HTTPStatus.OK:
                return _read(response, deadline)
            if response.status not in _REDIRECTS or "Location" not in response.headers:
                meaning = http.client.responses.get(response.status, "")
                return Unavailable(f"the server answered {response.status} {meaning}".rstrip())
            url = urljoin(url, response.headers["Location"])
        if not is_url(url):
            return Unavailable("it redirects to an address that is not http or https")
    return Unavailable(f"it redirects more than {_MOST_REDIRECTS} times")


def _opener() -> urllib.request.OpenerDirector:
    """The default opener would also follow redirects by itself, and open `file:` and `ftp:`."""
    opener = urllib.request.OpenerDirector()
    opener.add_handler(urllib.request.ProxyHandler())
    opener.add_handler(urllib.request.HTTPHandler())
    opener.add_handler(urllib.request.HTTPSHandler())
    opener.add_handler(urllib.request.UnknownHandler())
    return opener


def _request(address: SplitResult, first: SplitResult) -> urllib.request.Request:
    """The user and password in the `first` address go to no other server."""
    if not address.hostname or address.port == 0:
        raise ValueError("no server is named")
    headers = dict(_HEADERS)
    user = first.netloc.rpartition("@")[0]
    if user and _origin(address) == _origin(first):
        pair = unquote_to_bytes(user if ":" in user else f"{user}:")
        headers["Authorization"] = f"Basic {base64.b64encode(pair).decode()}"
    path, query = (quote(each, safe="%/?:@!$&'()*+,;=[]") for each in address[2:4])
    plain = SplitResult(address.scheme, address.netloc.rpartition("@")[2], path, query, "")
    return urllib.request.Request(plain.geturl(), headers=headers)


def _origin(address: SplitResult) -> tuple[str, str | None, int | None]:
    return address.scheme, address.hostname, address.port


def _read(response: http.client.HTTPResponse, deadline: float) -> bytes | Unavailable:
    if (response.length or 0) > limits.FILE_BYTES:
        return _TOO_LARGE
    data = bytearray()
    while chunk := response.read1(_CHUNK_BYTES):
        data += chunk
        if len(data) > limits.FILE_BYTES:
            return _TOO_LARGE
        if time.monotonic() > deadline:
            return _TIMED_OUT
    # The first half of a YAML file is often a valid file.
    return _CUT_SHORT if response.length else bytes(data)


def _explain(error: Exception) -> Unavailable:
    """An exception's own text may quote the address with its password, so it is never used."""
    cause = error.reason if isinstance(error, URLError) else error
    match cause:
        case TimeoutError():
            return _TIMED_OUT
        case socket.gaierror():
            return Unavailable("the server's name is not known")
        case ssl.SSLCertVerificationError():
            return Unavailable("the server's certificate is not trusted")
        case ssl.SSLError():
            return Unavailable("no secure connection could be made")
        case OSError(errno=errno.ECONNREFUSED):
            return Unavailable("the connection was refused")
        case ValueError() | OverflowError() | http.client.InvalidURL():
            return Unavailable("the address is not a valid URL")
        case http.client.HTTPException():
            return _CUT_SHORT
    return Unavailable("the server cannot be reached")
