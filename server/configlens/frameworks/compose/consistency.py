"""The checks that Compose makes on one service or declaration, once all files are merged."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from configlens.core.findings import Code, Finding, Related
from configlens.core.messages import join, near_miss, quote
from configlens.core.paths import Path, format_path
from configlens.core.spans import Span
from configlens.frameworks.compose import scalars
from configlens.frameworks.compose.blame import Cause, cause_of, finding_at
from configlens.frameworks.compose.mounts import volume_target
from configlens.frameworks.compose.overlays import SOURCES_OF_AN_IMAGE
from configlens.frameworks.compose.repeats import name_in, without_repeats
from configlens.frameworks.compose.values import (
    entries_of,
    is_certain,
    items_of,
    key_of,
    may_have_more_keys,
    text_of,
)
from configlens.resolution.display import show
from configlens.resolution.values import Value
from configlens.validation.reporting import correction

_TEST_KINDS = ("CMD", "CMD-SHELL", "NONE")
# Each older key of a service, with the path of its twin under `deploy.resources`.
_TWINS = {
    "cpus": ("limits", "cpus"),
    "mem_limit": ("limits", "memory"),
    "mem_reservation": ("reservations", "memory"),
    "pids_limit": ("limits", "pids"),
}
_SOURCES = {"secrets": ("file", "environment"), "configs": ("file", "environment", "content")}
_Check = Callable[[Value, Path], Iterator[Finding]]


def service_findings(service: Value, path: Path) -> list[Finding]:
    """Return the findings that need only the service. They are cached on its value."""
    key = service_findings, path
    if key not in service.memo:
        checks = _SERVICE_CHECKS if isinstance(service.data, dict) else ()
        service.memo[key] = [finding for check in checks for finding in check(service, path)]
    findings: list[Finding] = service.memo[key]
    return findings


def missing_image_finding(service: Value, path: Path, key: Span) -> Finding | None:
    if not isinstance(service.data, dict) or service.partial or text_of(service.child("image")):
        return None
    sources = (service.child(name) for name in SOURCES_OF_AN_IMAGE)
    if any(source and (source.data != "" or not is_certain(source)) for source in sources):
        return None
    if any(near_miss(name, service.data) for name in SOURCES_OF_AN_IMAGE):
        return None
    message = f"The service {quote(str(path[-1]))} has neither an image nor a build"
    return Finding(Code.MISSING_KEY, message, key, path=path, help="add image or build")


def declaration_findings(project: Value) -> Iterator[Finding]:
    for section in ("volumes", "networks", "secrets", "configs"):
        declared = project.child(section)
        for name, value in entries_of(declared).items():
            if declared and isinstance(value.data, dict):
                yield from _check_external(value, (section, name))
                yield from _check_sources(value, (section, name), key_of(declared, name))


def _check_external(value: Value, path: Path) -> Iterator[Finding]:
    external, name = value.child("external"), value.child("name")
    old_name = external.child("name") if external else None
    if name and old_name and _differ(name, old_name):
        yield _conflict(
            old_name,
            name,
            (*path, "external", "name"),
            "name and external.name differ",
            "keep only name",
        )
    if (
        path[0] == "volumes"
        and external
        and (external.data is True or isinstance(external.data, dict))
    ):
        for key in ("driver", "driver_opts", "labels"):
            if value.child(key):
                yield _exclusive(value, path, "external", key)


def _check_sources(value: Value, path: Path, key: Span) -> Iterator[Finding]:
    choices = _SOURCES.get(str(path[0]), ())
    given = [name for name in entries_of(value) if name in choices]
    external = value.child("external")
    if path[0] == "secrets":
        needs_source = external is None or external.data is False
    else:
        needs_source = bool(choices) and external is None
    if len(given) > 1:
        yield _exclusive(value, path, *given[:2])
    elif (
        needs_source
        and not _may_have(value, *choices)
        and not near_miss("external", entries_of(value))
    ):
        message = f"{format_path(path)} needs one of {join([*choices, 'external'])}"
        yield Finding(Code.MISSING_KEY, message, key, path=path, help=f"add {choices[0]}")


def _check_exclusive_keys(service: Value, path: Path) -> Iterator[Finding]:
    build, networks = service.child("build"), service.child("networks")
    if build and text_of(build.child("dockerfile")) and text_of(build.child("dockerfile_inline")):
        yield _exclusive(build, (*path, "build"), "dockerfile", "dockerfile_inline")
    if (
        text_of(service.child("network_mode"))
        and networks
        and networks.is_collection
        and networks.data
    ):
        yield _exclusive(service, path, "network_mode", "networks")
    for place in (("gpus",), ("deploy", "resources", "reservations", "devices")):
        for index, request in enumerate(items_of(service.at(place))):
            if request.child("count") and request.child("device_ids"):
                yield _exclusive(request, (*path, *place, index), "count", "device_ids")


def _check_platform(service: Value, path: Path) -> Iterator[Finding]:
    platform, built = service.child("platform"), items_of(service.at(("build", "platforms")))
    if platform and platform.data and built and all(_differ(platform, other) for other in built):
        message = f"The platform {show(platform)} is not among build.platforms"
        yield finding_at(
            cause_of(platform), Code.CONSTRAINT, message, (*path, "platform"), "add it there"
        )


def _check_health_test(service: Value, path: Path) -> Iterator[Finding]:
    first = service.at(("healthcheck", "test", 0))
    if (
        first
        and isinstance(first.data, str)
        and first.data not in _TEST_KINDS
        and is_certain(first)
    ):
        meant, cause = near_miss(first.data, _TEST_KINDS), cause_of(first)
        message = f"A health check's list starts with {join(_TEST_KINDS)}, not {show(first)}"
        help = f'did you mean "{meant}"?' if meant else "put CMD before the command"
        finding = finding_at(
            cause, Code.CONSTRAINT, message, (*path, "healthcheck", "test", 0), help
        )
        yield replace(
            finding, fix=None if first.is_secret else correction(first, cause.span, meant)
        )


def _check_scale(service: Value, path: Path) -> Iterator[Finding]:
    scale, replicas = service.child("scale"), service.at(("deploy", "replicas"))
    if (
        scale
        and replicas
        and type(scale.data) is type(replicas.data) is int
        and _differ(scale, replicas)
    ):
        yield _conflict(
            scale,
            replicas,
            (*path, "scale"),
            "scale and deploy.replicas differ",
            "keep only one of them",
        )
    name, number = service.child("container_name"), scale or replicas
    if name and name.data and number and isinstance(number.data, int) and number.data > 1:
        message = "A service with several containers cannot have a container_name"
        yield _conflict(name, number, (*path, "container_name"), message, "remove container_name")


def _check_limits(service: Value, path: Path) -> Iterator[Finding]:
    """Compose compares an old limit with its twin as soon as the twin's group exists."""
    for key, (group, twin_key) in _TWINS.items():
        old = service.child(key)
        limits = service.at(("deploy", "resources", group)) if old else None
        if (
            old is None
            or limits is None
            or may_have_more_keys(limits)
            or not (amount := _amount(old))
        ):
            continue
        twin, twin_name = limits.child(twin_key), f"deploy.resources.{group}.{twin_key}"
        if twin is None and limits.data is not None:
            message = f"{key} cannot be used beside deploy.resources.{group}"
            yield finding_at(
                Cause(key_of(service, key)),
                Code.CONSTRAINT,
                message,
                (*path, key),
                f"move it to {twin_name}",
            )
        elif twin and _amount(twin) not in (None, amount):
            yield _conflict(
                old, twin, (*path, key), f"{key} and {twin_name} differ", "keep only one of them"
            )


def _check_required_fields(service: Value, path: Path) -> Iterator[Finding]:
    """Report the keys that Compose needs although its schema calls them optional."""
    for place in (("ports",), ("volumes",), ("devices",), ("develop", "watch")):
        for index, entry in enumerate(items_of(service.at(place))):
            needed = ["target", *(["source"] if text_of(entry.child("type")) == "bind" else [])]
            copies_files = (text_of(entry.child("action")) or "").startswith("sync")
            for key in (
                needed if isinstance(entry.data, dict) and (len(place) == 1 or copies_files) else ()
            ):
                if not _may_have(entry, key):
                    where = (*path, *place, index)
                    message = f"Missing required key {quote(key)} in {format_path(where)}"
                    yield Finding(
                        Code.MISSING_KEY,
                        message,
                        entry.node.label,
                        path=(*where, key),
                        help=f"add {quote(key)}",
                    )


def _check_mounts(service: Value, path: Path) -> Iterator[Finding]:
    temporary = without_repeats(items_of(service.child("tmpfs")), name_in)
    mounted: dict[str, Value] = {}
    for key, mounts in (
        ("tmpfs", temporary),
        ("volumes", without_repeats(items_of(service.child("volumes")), volume_target)),
    ):
        for mount in filter(is_certain, mounts if temporary else ()):
            target = (
                (text_of(mount) or "").partition(":")[0] if key == "tmpfs" else volume_target(mount)
            )
            if target and (first := mounted.setdefault(target, mount)) is not mount:
                yield _conflict(
                    mount.child("target") or mount,
                    first,
                    (*path, key),
                    "Two mounts have the same target",
                    "remove one of them",
                )


def _may_have(mapping: Value, *keys: str) -> bool:
    """Say whether a key is there, or hidden by a typo or a broken line that has its own finding."""
    written = entries_of(mapping)
    return mapping.partial or any(key in written or near_miss(key, written) for key in keys)


def _differ(one: Value, other: Value) -> bool:
    return is_certain(one) and is_certain(other) and one.data != other.data


def _amount(value: Value) -> float | None:
    with suppress(scalars.InvalidValueError):
        if isinstance(value.data, str) and is_certain(value):
            return scalars.read_bytes(value.data)
    return value.data if isinstance(value.data, int | float) else None


def _exclusive(mapping: Value, path: Path, first: str, second: str) -> Finding:
    message = f"{first} and {second} cannot be used together in {format_path(path)}"
    related = Related(key_of(mapping, first), f"{first} is set here")
    return Finding(
        Code.CONSTRAINT,
        message,
        key_of(mapping, second),
        path=(*path, second),
        help="remove one of them",
        related=(related,),
    )


def _conflict(value: Value, other: Value, path: Path, problem: str, help: str) -> Finding:
    finding = finding_at(
        cause_of(value), Code.CONSTRAINT, f"{problem}: {format_path(path)}", path, help
    )
    return replace(
        finding, related=(*finding.related, Related(cause_of(other).span, "it conflicts with this"))
    )


_SERVICE_CHECKS: tuple[_Check, ...] = (
    _check_exclusive_keys,
    _check_platform,
    _check_health_test,
    _check_scale,
    _check_limits,
    _check_required_fields,
    _check_mounts,
)
