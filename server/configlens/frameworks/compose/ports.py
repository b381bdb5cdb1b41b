"""Reads Compose's port mappings, such as `127.0.0.1:8080:80/tcp`."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from configlens.core.findings import Code
from configlens.core.messages import near_miss
from configlens.frameworks.compose.scalars import InvalidValueError, is_ip_address
from configlens.frameworks.compose.values import text_of
from configlens.resolution.values import Value

PROTOCOLS = ("tcp", "udp", "sctp")
_PORT = re.compile(r"\+?[0-9]{1,19}")
_LAST_PORT = 65_535


@dataclass(frozen=True, slots=True)
class PortMapping:
    """Container ports, and the host ports on which they are published, if those are fixed."""

    container: range
    host: range | None = None
    host_ip: str = ""
    protocol: str = "tcp"
    # Where the host ports are in the text of the short form.
    host_place: tuple[int, int] = (0, 0)

    @property
    def fixed_host_ports(self) -> range:
        """Return the host ports that must be free. From a wider range, Docker picks a free one."""
        is_fixed = self.host and self.host.start > 0 and len(self.host) == len(self.container)
        return self.host if self.host and is_fixed else range(0)


def read_port_range(text: str, start: int = 0, *, least: int = 0) -> range:
    """Read `80` or `80-81`, which is at `start` in a longer text."""
    first, dash, last = text.partition("-")
    place = start, start + len(text)
    if not _PORT.fullmatch(first) or (dash and not _PORT.fullmatch(last)):
        raise InvalidValueError("a port is a number, or a range such as 8000-8010", *place)
    low, high = int(first), int(last or first)
    if not least <= low <= _LAST_PORT or high > _LAST_PORT:
        raise InvalidValueError(f"a port is between 1 and {_LAST_PORT}", *place, Code.CONSTRAINT)
    if high < low:
        raise InvalidValueError("a range must start with its lower port", *place, Code.CONSTRAINT)
    return range(low, high + 1)


@lru_cache(maxsize=4_096)
def read_port_mapping(text: str) -> PortMapping:
    outer, _, inner = text.rpartition(":")
    address, _, host_text = outer.rpartition(":")
    container_text, _, protocol = inner.partition("/")
    host_ip = address[1:-1] if address.startswith("[") and address.endswith("]") else address
    if host_ip and not is_ip_address(host_ip):
        help = "before the two ports comes an IP address, such as 127.0.0.1"
        raise InvalidValueError(help, 0, len(address))
    host_place = len(outer) - len(host_text), len(outer)
    host = read_port_range(host_text, host_place[0]) if host_text else None
    container = read_port_range(container_text, len(text) - len(inner), least=1)
    _check_protocol(protocol, text)
    if host and len(container) > 1 and len(host) != len(container):
        help = "the host's range and the container's range must be equally long"
        raise InvalidValueError(help, host_place[0], code=Code.CONSTRAINT)
    return PortMapping(container, host, host_ip, protocol.lower() or "tcp", host_place)


def port_mapping_of(value: Value) -> PortMapping | None:
    """Read an item of `ports` in either form, or return None if it is invalid or unknown."""
    with suppress(InvalidValueError):
        if isinstance(value.data, str | int):
            return read_port_mapping(str(value.data))
        if isinstance(value.data, dict) and (target := value.child("target")):
            published = value.child("published")
            return PortMapping(
                read_port_range(str(target.data)),
                read_port_range(str(published.data)) if published and published.data else None,
                text_of(value.child("host_ip")) or "",
                text_of(value.child("protocol")) or "tcp",
            )
    return None


def describe_port_mapping(text: str) -> str:
    mapping = read_port_mapping(text)
    if mapping.host is None or mapping.host.start == 0:
        host = "any free host port"
    else:
        host = f"{'' if mapping.fixed_host_ports else 'one of the '}host {_ports(mapping.host)}"
    address = f" on {mapping.host_ip}" if mapping.host_ip else ""
    protocol = "" if mapping.protocol == "tcp" else f", over {mapping.protocol.upper()}"
    return f"{host}{address} to container {_ports(mapping.container)}{protocol}"


def check_unparsed_ports(text: str) -> None:
    """Check ports that Compose passes on unread, as in `expose`. A mistake fails only at `up`."""
    ports, _, protocol = text.partition("/")
    try:
        read_port_range(ports)
        _check_protocol(protocol, text)
    except InvalidValueError as error:
        error.is_refused = False
        raise


def _check_protocol(protocol: str, text: str) -> None:
    if protocol and protocol.lower() not in PROTOCOLS:
        start, meant = len(text) - len(protocol), near_miss(protocol, PROTOCOLS)
        help = "the protocol is tcp, udp or sctp"
        raise InvalidValueError(help, start, code=Code.CONSTRAINT, meant=meant)


def _ports(ports: range) -> str:
    return f"port {ports.start}" if len(ports) == 1 else f"ports {ports.start}-{ports[-1]}"
