"""Finds where a service names another service, a volume, a network, a secret or a config."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from configlens.core.findings import Finding
from configlens.core.paths import Path
from configlens.core.redaction import REDACTED
from configlens.core.spans import Span
from configlens.engine.framework import Suggestions
from configlens.engine.references import NamedReference, broken_reference
from configlens.frameworks.compose.blame import Cause, cause_of, with_variable
from configlens.frameworks.compose.field_types import FIELD_TYPES
from configlens.frameworks.compose.folders import VALID_NAME
from configlens.frameworks.compose.mounts import mount_of
from configlens.frameworks.compose.path_table import PathTable, each
from configlens.frameworks.compose.values import entries_of, is_certain, key_of, text_of
from configlens.resolution.values import Value

# The top-level keys that declare names, each with the noun for one of its entries.
SECTIONS = {
    "services": "service",
    "volumes": "volume",
    "networks": "network",
    "secrets": "secret",
    "configs": "config",
    "models": "model",
}
DEFAULT_NETWORK = "default"
_NETWORK_MODES = ("host", "none", "bridge")
_SERVICE_PREFIX = "service:"


class NameUse(NamedTuple):
    """One use of a name from a section, and the value or the mapping in which it is written."""

    section: str
    name: str
    value: Value
    cause: Cause
    # The path within the service.
    path: Path = ()

    @property
    def is_dependency(self) -> bool:
        """Say whether Compose starts the named service first."""
        return self.section == "services" and self.path[0] != "build"

    def reference(self, declared: Mapping[str, Span]) -> NamedReference:
        span = self.cause.span
        reference = NamedReference(span, SECTIONS[self.section], declared)
        if self.cause.placeholder or reference.name != self.name:
            return replace(reference, computed_name=self.name)
        if self.name in declared or not VALID_NAME.fullmatch(self.name):
            return reference
        return replace(
            reference, sample_declaration=(self.section, _sample(self.section, self.name))
        )


# Returns the range of the name within a string, or None if the string names nothing.
_Finder = Callable[[Value, str], tuple[int, int] | None]


def _whole(_: Value, text: str) -> tuple[int, int]:
    return 0, len(text)


def _before_colon(_: Value, text: str) -> tuple[int, int] | None:
    return None if text.startswith("container:") else (0, len(text.partition(":")[0]))


def _after_prefix(_: Value, text: str) -> tuple[int, int] | None:
    return (len(_SERVICE_PREFIX), len(text)) if text.startswith(_SERVICE_PREFIX) else None


def _in_context(_: Value, text: str) -> tuple[int, int] | None:
    name, __, context = text.partition("=")
    return (
        (len(f"{name}={_SERVICE_PREFIX}"), len(text))
        if context.startswith(_SERVICE_PREFIX)
        else None
    )


def _volume_source(value: Value, _: str) -> tuple[int, int] | None:
    mount = mount_of(value)
    return (0, len(mount.source)) if mount and mount.source and not mount.is_bind else None


# The rule of a mapping whose keys are names has no finder.
_USES: PathTable[tuple[str, _Finder | None]] = PathTable(
    {
        "depends_on": ("services", None),
        "depends_on[]": ("services", _whole),
        **each("links[] volumes_from[]", ("services", _before_colon)),
        **each("network_mode ipc pid uts build.additional_contexts.*", ("services", _after_prefix)),
        "build.additional_contexts[]": ("services", _in_context),
        "networks": ("networks", None),
        "networks[]": ("networks", _whole),
        "models": ("models", None),
        "models[]": ("models", _whole),
        **each(
            "secrets[] secrets[].source build.secrets[] build.secrets[].source", ("secrets", _whole)
        ),
        **each("configs[] configs[].source", ("configs", _whole)),
        "volumes[]": ("volumes", _volume_source),
        "volumes[].source": ("volumes", _whole),
    }
)
_PATHS = PathTable(
    each("include[] include[].path include[].path[] include[].env_file include[].env_file[]", True)
    | each(
        "env_file env_file[] env_file[].path label_file label_file[] extends.file",
        True,
        "services.*.",
    )
)


def names_used_by(service: Value) -> list[NameUse]:
    """List the names in a service, other than its base. The list is cached on the value."""
    uses: list[NameUse] | None = service.recall(names_used_by)
    if uses is None:
        uses = service.memo[names_used_by] = list(_names_used_by(service))
    return uses


def declarations_in(section: Value | None) -> dict[str, Span]:
    return {name: key_of(section, name) for name in entries_of(section)} if section else {}


def missing_name_finding(reference: NamedReference, value: Value, cause: Cause) -> Finding:
    finding = broken_reference(reference)
    if value.is_secret:
        finding = replace(
            finding, message=f"There is no {reference.kind} {REDACTED}", help=None, fix=None
        )
    if finding.help is None and reference.file:
        finding = replace(finding, help="correct the path, or create the file")
    elif finding.help is None and reference.sample_declaration:
        finding = replace(
            finding, help=f"declare it under {reference.sample_declaration[0]} at the top level"
        )
    return with_variable(finding, cause)


def suggestions(root: Value, path: Path, *, for_key: bool) -> Suggestions | None:
    """Return the names or the words that can be written at a path of a service."""
    if (field_type := FIELD_TYPES.rule_at(path)) and field_type.choices and not for_key:
        return Suggestions(field_type.choices)
    if _PATHS.rule_at(path) and not for_key:
        return Suggestions((), is_path=True)
    is_base = path[2:] in (("extends",), ("extends", "service")) and not root.at(
        (*path[:3], "file")
    )
    rule = ("services", _whole) if is_base else _USES.rule_at(path[2:])
    if path[:1] != ("services",) or rule is None or for_key != (rule[1] is None):
        return None
    section, finder = rule
    prefix = _SERVICE_PREFIX if finder is _after_prefix else ""
    modes = _NETWORK_MODES if path[2:] == ("network_mode",) else ()
    names = [name for name in entries_of(root.child(section)) if (section, name) != path[:2]]
    return (
        None
        if finder is _in_context
        else Suggestions(
            [*(prefix + name for name in names), *modes], "" if modes else SECTIONS[section]
        )
    )


def _names_used_by(service: Value) -> Iterator[NameUse]:
    for path, value, (section, finder) in _USES.matches(service):
        if finder is None:
            for name in entries_of(value):
                yield NameUse(section, name, value, Cause(key_of(value, name)), (*path, name))
        elif isinstance(value.data, str) and is_certain(value) and not _is_host_path(service, path):
            place = finder(value, value.data)
            if place and place[0] < place[1]:
                yield NameUse(
                    section, value.data[slice(*place)], value, cause_of(value, *place), path
                )


def _is_host_path(service: Value, path: Path) -> bool:
    """Say whether this is the `source` of a mount in the long form that is not a volume."""
    is_source = path[0] == "volumes" and path[-1] == "source"
    return is_source and text_of(service.at((*path[:-1], "type"))) != "volume"


def _sample(section: str, name: str) -> dict[str, Any]:
    samples: dict[str, dict[str, Any]] = {
        "services": {"image": name},
        "secrets": {"file": f"./{name}"},
        "configs": {"file": f"./{name}"},
        "models": {"model": name},
    }
    return samples.get(section, {})
