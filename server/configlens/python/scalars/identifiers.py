"""Reads UUIDs, IP addresses and paths."""

import ipaddress
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Literal
from uuid import UUID

from configlens.python.scalars.text import require_text
from configlens.schema.python_keywords import RefusedValueError, ScalarReader
from configlens.syntax.tree import Atom

_GROUPS = r"[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"
_UUID = re.compile(rf"[0-9a-fA-F]{{32}}|(?:urn:uuid:)?{_GROUPS}|\{{{_GROUPS}\}}")

IpKind = Literal["address", "interface", "network"]

_IP_CLASSES: dict[tuple[IpKind, int], Callable[[object], object]] = {
    ("address", 4): ipaddress.IPv4Address,
    ("address", 6): ipaddress.IPv6Address,
    ("interface", 4): ipaddress.IPv4Interface,
    ("interface", 6): ipaddress.IPv6Interface,
    ("network", 4): ipaddress.IPv4Network,
    ("network", 6): ipaddress.IPv6Network,
}
_IP_EXAMPLES = {
    "address": ("192.0.2.1", "2001:db8::1"),
    "interface": ("192.0.2.1/24", "2001:db8::1/64"),
    "network": ("192.0.2.0/24", "2001:db8::/32"),
}


@dataclass(frozen=True, slots=True)
class UuidReader(ScalarReader):
    version: int | None = None

    @property
    def noun(self) -> str:
        return "a UUID" if self.version is None else f"a version {self.version} UUID"

    @property
    def example(self) -> str:
        return f"00000000-0000-{self.version or 4}000-8000-000000000000"

    def read(self, data: Atom) -> Atom:
        text = require_text(data)
        if not _UUID.fullmatch(text):
            raise RefusedValueError("it must be 32 hexadecimal digits, grouped 8-4-4-4-12")
        identifier = UUID(text)
        if self.version is not None and identifier.version != self.version:
            raise RefusedValueError("it is a UUID of another version")
        return str(identifier)


@dataclass(frozen=True, slots=True)
class IpReader(ScalarReader):
    kind: IpKind
    # None stands for either version.
    version: int | None = None
    normalises: bool = True

    @property
    def noun(self) -> str:
        return f"an IPv{self.version} {self.kind}" if self.version else f"an IP {self.kind}"

    @property
    def example(self) -> str:
        version_4, version_6 = _IP_EXAMPLES[self.kind]
        return version_6 if self.version == 6 else version_4

    @property
    def json_types(self) -> tuple[str, ...]:
        return ("string", "integer", "boolean")

    def read(self, data: Atom) -> Atom:
        written = self._parse(self.kind, data)
        if written is not None:
            return written if self.normalises else data
        if self.kind != "interface" and self._parse("interface", data) is not None:
            if self.kind == "address":
                raise RefusedValueError("it must not have a prefix length")
            raise RefusedValueError("the bits of its address after the prefix must be zero")
        raise RefusedValueError(f"write it like {self.example}")

    def _parse(self, kind: IpKind, data: Atom) -> str | None:
        if isinstance(data, int) and data.bit_length() > 128:
            return None
        for version in (self.version,) if self.version else (4, 6):
            with suppress(ValueError):
                return str(_IP_CLASSES[kind, version](data))
        return None


@dataclass(frozen=True, slots=True)
class PathReader(ScalarReader):
    """Reads a path as a POSIX system does, without looking at the file system."""

    @property
    def noun(self) -> str:
        return "a path"

    @property
    def example(self) -> str:
        return "path/to/name"

    def read(self, data: Atom) -> Atom:
        return str(PurePosixPath(require_text(data)))
