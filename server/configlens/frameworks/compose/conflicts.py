"""Finds services that run together and need the same host port or container name."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from configlens.core.findings import Code, Finding, Related, Severity
from configlens.core.messages import quote
from configlens.core.paths import Path
from configlens.core.redaction import REDACTED
from configlens.frameworks.compose.blame import Cause, cause_of, finding_at
from configlens.frameworks.compose.ports import PortMapping, port_mapping_of
from configlens.frameworks.compose.values import is_certain, items_of, text_of
from configlens.resolution.display import show
from configlens.resolution.values import Value

_EVERY_ADDRESS = ("", "0.0.0.0", "::")
# A range is compared with others by its first ports, which bounds the work for a huge one.
_MOST_PORTS_IN_RANGE = 2_000
# A port or a name is compared with this many of its earlier uses.
_MOST_EARLIER_USES = 50
# With more conflicts than this, a project is a catalogue whose services are started by name.
_MOST_CONFLICTS = 10


class _PublishedPort(NamedTuple):
    """One item of a service's `ports` that needs certain host ports."""

    mapping: PortMapping
    value: Value
    position: int

    @property
    def cause(self) -> Cause:
        published = self.value.child("published")
        return cause_of(published) if published else cause_of(self.value, *self.mapping.host_place)


def conflict_findings(services: dict[str, Value]) -> Iterator[Finding]:
    ports = list(_port_conflicts(services))
    is_catalogue = len(ports) > _MOST_CONFLICTS
    yield from (
        replace(found, severity=Severity.HINT) if is_catalogue else found for found in ports
    )
    yield from _container_name_conflicts(services)


def _container_name_conflicts(services: dict[str, Value]) -> Iterator[Finding]:
    owners: defaultdict[str, list[str]] = defaultdict(list)
    for name, service in services.items():
        container = service.child("container_name")
        if not (container and isinstance(container.data, str) and container.data):
            continue
        if not is_certain(container):
            continue
        earlier = owners[container.data]
        rivals = (
            other
            for other in earlier[:_MOST_EARLIER_USES]
            if _run_together(service, services[other])
        )
        if rival := next(rivals, None):
            message = f"The service {quote(rival)} already has the container name {show(container)}"
            path: Path = ("services", name, "container_name")
            yield finding_at(
                cause_of(container), Code.CONSTRAINT, message, path, "give each service its own"
            )
        earlier.append(name)


def _port_conflicts(services: dict[str, Value]) -> Iterator[Finding]:
    publishers: defaultdict[tuple[int, str], list[tuple[str, _PublishedPort]]] = defaultdict(list)
    for name, service in services.items():
        for item in _published_ports(service):
            conflict = None
            for port in item.mapping.fixed_host_ports[:_MOST_PORTS_IN_RANGE]:
                earlier = publishers[port, item.mapping.protocol]
                for other, other_item in () if conflict else earlier[:_MOST_EARLIER_USES]:
                    is_repeat = other_item.mapping.container == item.mapping.container
                    is_rival = (
                        _run_together(service, services[other]) if other != name else not is_repeat
                    )
                    if is_rival and _overlap(item.mapping.host_ip, other_item.mapping.host_ip):
                        conflict = _port_finding(port, name, item, other, other_item)
                        break
                earlier.append((name, item))
            if conflict:
                yield conflict


def _published_ports(service: Value) -> list[_PublishedPort]:
    """List the host ports that a service needs. The list is cached on its value."""
    published: list[_PublishedPort] | None = service.recall(_published_ports)
    if published is None:
        number = service.child("scale") or service.at(("deploy", "replicas"))
        is_off = number is not None and (number.data == 0 or number.holds_unknown)
        shares_host = text_of(service.child("network_mode")) == "host"
        items = [] if is_off or shares_host or service.partial else items_of(service.child("ports"))
        found = (
            (port_mapping_of(item), item, index)
            for index, item in enumerate(items)
            if is_certain(item)
        )
        published = service.memo[_published_ports] = [
            _PublishedPort(mapping, item, index) for mapping, item, index in found if mapping
        ]
    return published


def _port_finding(
    port: int, name: str, item: _PublishedPort, other: str, other_item: _PublishedPort
) -> Finding:
    shown = REDACTED if item.value.holds_secret or other_item.value.holds_secret else port
    message = f"The services {quote(other)} and {quote(name)} both publish the host port {shown}"
    help = "only one of them can start: choose another port, or give them different profiles"
    if other == name:
        message = f"The service {quote(name)} publishes the host port {shown} twice"
        help = "Compose joins the ports of all files: put !override before the list to replace them"
    finding = finding_at(
        item.cause, Code.CONSTRAINT, message, ("services", name, "ports", item.position), help
    )
    related = Related(other_item.cause.span, f"{quote(other)} publishes it here")
    return replace(finding, severity=Severity.WARNING, related=(*finding.related, related))


def _overlap(one: str, other: str) -> bool:
    if not one or not other:
        return True
    is_same_family = (":" in one) == (":" in other)
    return one == other or (is_same_family and (one in _EVERY_ADDRESS or other in _EVERY_ADDRESS))


def _run_together(one: Value, other: Value) -> bool:
    """Say whether starting one service also starts the other, by their profiles."""
    first, second = (items_of(service.child("profiles")) for service in (one, other))
    if not all(map(is_certain, (*first, *second))):
        return False
    shared = {text_of(profile) for profile in first} & {text_of(profile) for profile in second}
    return not first or not second or bool(shared)
