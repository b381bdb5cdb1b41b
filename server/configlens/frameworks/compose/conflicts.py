"""Finds services that run together and claim one host port or one container name."""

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
_MOST_CLAIMS = 50
# With more conflicts than this, a project is a catalogue whose services are started by name.
_MOST_CONFLICTS = 10


class _Claim(NamedTuple):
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
    owners: defaultdict[str, list[str]] = defaultdict(list)
    for name, service in services.items():
        container = service.child("container_name")
        if (
            container
            and isinstance(container.data, str)
            and container.data
            and is_certain(container)
        ):
            earlier = owners[container.data]
            if other := next(
                (
                    other
                    for other in earlier[:_MOST_CLAIMS]
                    if _run_together(service, services[other])
                ),
                None,
            ):
                message = (
                    f"The service {quote(other)} already has the container name {show(container)}"
                )
                path: Path = ("services", name, "container_name")
                yield finding_at(
                    cause_of(container), Code.CONSTRAINT, message, path, "give each service its own"
                )
            earlier.append(name)


def _port_conflicts(services: dict[str, Value]) -> Iterator[Finding]:
    claimed: defaultdict[tuple[int, str], list[tuple[str, _Claim]]] = defaultdict(list)
    for name, service in services.items():
        for claim in _claims(service):
            conflict = None
            for port in claim.mapping.fixed_host_ports[:_MOST_PORTS_IN_RANGE]:
                earlier = claimed[port, claim.mapping.protocol]
                for other, other_claim in () if conflict else earlier[:_MOST_CLAIMS]:
                    is_repeat = other_claim.mapping.container == claim.mapping.container
                    is_rival = (
                        _run_together(service, services[other]) if other != name else not is_repeat
                    )
                    if is_rival and _overlap(claim.mapping.host_ip, other_claim.mapping.host_ip):
                        conflict = _port_finding(port, name, claim, other, other_claim)
                        break
                earlier.append((name, claim))
            yield from filter(None, [conflict])


def _claims(service: Value) -> list[_Claim]:
    """List the host ports that a service needs. The list is cached on its value."""
    claims: list[_Claim] | None = service.recall(_claims)
    if claims is None:
        number = service.child("scale") or service.at(("deploy", "replicas"))
        is_off = number is not None and (number.data == 0 or number.holds_unknown)
        shares_host = text_of(service.child("network_mode")) == "host"
        items = [] if is_off or shares_host or service.partial else items_of(service.child("ports"))
        found = (
            (port_mapping_of(item), item, index)
            for index, item in enumerate(items)
            if is_certain(item)
        )
        claims = service.memo[_claims] = [
            _Claim(mapping, item, index) for mapping, item, index in found if mapping
        ]
    return claims


def _port_finding(port: int, name: str, claim: _Claim, other: str, other_claim: _Claim) -> Finding:
    shown = REDACTED if claim.value.holds_secret or other_claim.value.holds_secret else port
    message = f"The services {quote(other)} and {quote(name)} both publish the host port {shown}"
    help = "only one of them can start: choose another port, or give them different profiles"
    if other == name:
        message = f"The service {quote(name)} publishes the host port {shown} twice"
        help = "Compose joins the ports of all files: put !override before the list to replace them"
    finding = finding_at(
        claim.cause, Code.CONSTRAINT, message, ("services", name, "ports", claim.position), help
    )
    related = Related(other_claim.cause.span, f"{quote(other)} publishes it here")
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
