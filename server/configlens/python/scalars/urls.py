"""Reads URLs, including those of databases that list several hosts."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

from configlens.python.scalars.bounds import count_in
from configlens.python.scalars.text import counted, require_unicode
from configlens.schema.python_keywords import RefusedValueError, ScalarReader
from configlens.syntax.tree import Atom

if TYPE_CHECKING:
    from ada_url import URL

# Encoding an international host takes quadratic time, so a longer URL is not parsed.
_MAX_PARSED_LENGTH = 16_384

# The URL standard gives these schemes rules of their own.
_SPECIAL_SCHEMES = frozenset({"http", "https", "ws", "wss", "ftp", "file"})
_PADDING = "".join(map(chr, range(0x21)))
_IGNORED = str.maketrans("", "", "\t\n\r")

_SCHEME = re.compile(r"([A-Za-z][A-Za-z0-9+.-]*+):")
_VERSION_1_SCHEME = re.compile(r"([a-z][a-z0-9+.-]++)://", re.IGNORECASE)
_AUTHORITY = re.compile(r"([^:]*+:[/\\]*+)([^/?#]*+)")
_SPECIAL_AUTHORITY = re.compile(r"([^:]*+:[/\\]*+)([^/?#\\]*+)")
_BACKSLASH_AFTER_PORT = re.compile(r"(?:[^@]*+@)*+(?:\[[^]]*+\]|[^:]*+):[0-9]*+(?=\\)")
_BROKEN_SLASHES = re.compile(r"[^:]*+:/?[\t\n\r]")
_DRIVE = re.compile(r"/[A-Za-z]:(?:/|$)")
_PORT = re.compile(r"0*+([0-9]{0,5})")

_NO_HOST = "it has no host"


@dataclass(frozen=True, slots=True)
class UrlReader(ScalarReader):
    name: str = "a URL"
    # Any scheme is allowed if there are none.
    schemes: tuple[str, ...] = ()
    has_many_hosts: bool = False
    host_required: bool = False
    min_length: int | None = None
    max_length: int | None = None
    default_host: str | None = None
    default_port: int | None = None
    default_path: str | None = None

    @property
    def noun(self) -> str:
        return self.name

    @property
    def example(self) -> str | None:
        candidate = _example(self.schemes)
        if self.min_length is None and (self.max_length is None or self.max_length > 200):
            return candidate
        with suppress(RefusedValueError):
            self.read(candidate)
            return candidate
        return None

    def constrained(self, constraints: Mapping[str, object]) -> Self:
        reader = replace(
            self,
            min_length=count_in(constraints, "min_length", self.min_length),
            max_length=count_in(constraints, "max_length", self.max_length),
            default_port=count_in(constraints, "default_port", self.default_port),
        )
        allowed = constraints.get("allowed_schemes")
        if isinstance(allowed, set | frozenset):
            allowed = sorted(allowed, key=str)
        if isinstance(allowed, list | tuple) and all(isinstance(name, str) for name in allowed):
            name = self.name if set(allowed) <= set(self.schemes) else "a URL"
            reader = replace(reader, name=name, schemes=tuple(allowed))
        if isinstance(host_required := constraints.get("host_required"), bool):
            reader = replace(reader, host_required=host_required)
        if isinstance(host := constraints.get("default_host"), str):
            reader = replace(reader, default_host=host)
        if isinstance(path := constraints.get("default_path"), str):
            reader = replace(reader, default_path=path)
        return reader

    def read(self, data: Atom) -> Atom:
        text = require_unicode(data)
        written = self._normalise(text)
        if self.min_length is not None and written and len(written) < self.min_length:
            least = counted(self.min_length, "character")
            raise RefusedValueError(f"it must have at least {least}")
        written = written or text
        if self.max_length is not None and len(written) > self.max_length:
            # `UrlConstraints` measures the input and `Field` the result, so both must be too long.
            if len(text.encode()) > self.max_length:
                most = counted(self.max_length, "character")
                raise RefusedValueError(f"it must have at most {most}")
            return text
        # A result that would change or be refused when it is read again is not used.
        with suppress(RefusedValueError):
            if written == text or self._normalise(written) in (written, None):
                return written
        return text

    def _normalise(self, text: str) -> str | None:
        """Return the URL as Pydantic writes it, or None where that is not certain."""
        # Pydantic splits a list of hosts before it drops tabs and line breaks.
        is_uncertain = self.has_many_hosts and "," in text and _BROKEN_SLASHES.match(text)
        text = text.strip(_PADDING).translate(_IGNORED)
        match = _SCHEME.match(text)
        scheme = _check_scheme(match, self.schemes)
        if is_uncertain or len(text) > _MAX_PARSED_LENGTH:
            return None
        prefix, authority, rest = _split(text, scheme)
        *others, last = authority.split(",") if self.has_many_hosts else [authority]
        if not all(others):
            raise RefusedValueError("one of its hosts is empty")
        urls = []
        for part in (*(prefix + other for other in others), prefix + last + rest):
            url = _parse(part, scheme)
            if others and not url.hostname:
                raise RefusedValueError(_NO_HOST)
            urls.append(url)
        self._fill_defaults(urls[-1])
        written = _write(urls[-1], text)
        if not others:
            return written
        start = len(f"{scheme}://")
        hosts = "".join(f"{url.href[start:].removesuffix('/')}," for url in urls[:-1])
        return written[:start] + hosts + written[start:]

    def _fill_defaults(self, url: "URL") -> None:
        if not url.hostname:
            if self.default_host is not None:
                with suppress(ValueError):
                    url.hostname = self.default_host
            needs_host = self.host_required or self.default_host or self.default_port is not None
            if needs_host and not url.hostname:
                raise RefusedValueError(_NO_HOST)
        if self.default_port is not None and not url.port:
            with suppress(ValueError):
                url.port = str(self.default_port)
        if self.default_path is not None and url.pathname in ("", "/"):
            with suppress(ValueError):
                url.pathname = self.default_path


@dataclass(frozen=True, slots=True)
class Version1UrlReader(ScalarReader):
    """Checks only the scheme of a URL, as Pydantic 1 is lenient about the rest."""

    name: str
    schemes: tuple[str, ...]

    @property
    def noun(self) -> str:
        return self.name

    @property
    def example(self) -> str:
        return _example(self.schemes)

    def read(self, data: Atom) -> Atom:
        match = _VERSION_1_SCHEME.match(data.strip()) if isinstance(data, str) else None
        _check_scheme(match, self.schemes)
        return data


def _usual_scheme(schemes: tuple[str, ...]) -> str:
    return "https" if not schemes or "https" in schemes else schemes[0]


def _example(schemes: tuple[str, ...]) -> str:
    scheme = _usual_scheme(schemes)
    if scheme == "file":
        return "file:///path/to/name"
    return f"{scheme}://{'example.com' if scheme in _SPECIAL_SCHEMES else 'localhost'}"


def _check_scheme(match: re.Match[str] | None, schemes: tuple[str, ...]) -> str:
    if match is None:
        raise RefusedValueError(f"it must start with a scheme, such as {_usual_scheme(schemes)}://")
    scheme = match[1].lower()
    if schemes and scheme not in schemes:
        *others, last = schemes
        choices = f"{', '.join(others)} or {last}" if others else last
        raise RefusedValueError(f"its scheme must be {choices}")
    return scheme


def _split(text: str, scheme: str) -> tuple[str, str, str]:
    """Return the scheme with its slashes, the credentials with the hosts, and what follows."""
    match = (_SPECIAL_AUTHORITY if scheme in _SPECIAL_SCHEMES else _AUTHORITY).match(text)
    return (match[1], match[2], text[match.end() :]) if match else ("", "", text)


def _parse(text: str, scheme: str) -> "URL":
    # The library is slow to import, and many projects have no URL field.
    from ada_url import URL

    # Pydantic's parser departs from the standard. It accepts a lone @ as the authority and a
    # backslash as the end of a port, and it drops extra slashes at the start of a file's path.
    prefix, authority, rest = _split(text, scheme)
    if scheme not in _SPECIAL_SCHEMES and prefix.endswith("://"):
        if authority == "@":
            text = prefix + rest
        elif match := _BACKSLASH_AFTER_PORT.match(authority):
            text = f"{prefix}{match[0]}/{authority[match.end() :]}{rest}"
    try:
        url = URL(text)
        if scheme == "file" and url.pathname.startswith("//"):
            url.pathname = "/" + url.pathname.lstrip("/")
        # Pydantic also drops the host of a file URL whose path starts with a drive letter.
        if scheme == "file" and _DRIVE.match(url.pathname):
            url.hostname = ""
    except ValueError:
        raise RefusedValueError(_reason(text, scheme)) from None
    return url


def _write(url: "URL", text: str) -> str:
    written = url.href
    # The standard now escapes a caret in a path, but Pydantic's parser does not.
    if "^" in text and "%5E" not in text:
        return written.replace(url.pathname, url.pathname.replace("%5E", "^"), 1)
    return written


def _reason(text: str, scheme: str) -> str:
    _, authority, rest = _split(text, scheme)
    if "@" in rest and "@" not in authority and ":" in authority:
        return "a /, ? or # in its password must be written as %2F, %3F or %23"
    address = authority.rpartition("@")[2]
    if not address or address.startswith(":"):
        return "an IPv6 host must be in square brackets" if "::" in address else _NO_HOST
    if address.startswith("[") and "]" not in address:
        return "its host is not valid"
    port = _PORT.fullmatch(address.rpartition("]")[2].partition(":")[2])
    if port is None or int(port[1] or "0") > 65_535:
        return "its port is not a number from 0 to 65535"
    return "its host is not valid"
