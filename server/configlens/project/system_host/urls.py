"""Takes the user and password out of a URL, and decides where they may be sent."""

from urllib.parse import unquote_to_bytes, urlsplit

_DEFAULT_PORTS = {"http": 80, "https": 443}


def credentials_of(url: str) -> tuple[bytes, bytes] | None:
    """Return the URL's user and password, if it has either."""
    parts = urlsplit(url)
    if not parts.username and not parts.password:
        return None
    return unquote_to_bytes(parts.username or ""), unquote_to_bytes(parts.password or "")


def without_credentials(url: str) -> str:
    """Return the URL without its user, password and fragment."""
    parts = urlsplit(url)
    return parts._replace(netloc=parts.netloc.rpartition("@")[2], fragment="").geturl()


def with_credentials_of(source: str, url: str) -> str:
    """Give `url` the user and password of `source`, provided that both have the same origin."""
    if not is_same_origin(source, url):
        return url
    return urlsplit(url)._replace(netloc=urlsplit(source).netloc).geturl()


def is_same_origin(one: str, other: str) -> bool:
    return _origin(one) == _origin(other)


def _origin(url: str) -> tuple[str, str | None, int | None]:
    parts = urlsplit(url)
    return parts.scheme, parts.hostname, parts.port or _DEFAULT_PORTS.get(parts.scheme)
