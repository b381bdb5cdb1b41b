"""Knows which list items Compose treats as one entry, so that the later replaces the earlier."""

import posixpath
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import partial
from typing import TypeVar

from configlens.core.findings import Code, Finding, Related, Severity
from configlens.core.paths import format_path
from configlens.frameworks.compose.mounts import volume_target
from configlens.frameworks.compose.path_table import PathTable, each
from configlens.frameworks.compose.ports import port_mapping_of
from configlens.frameworks.compose.values import field_of, is_certain, text_of
from configlens.resolution.display import show
from configlens.resolution.values import Value
from configlens.validation.locations import cause_span

T = TypeVar("T")
# Returns what identifies an item, or None if that cannot be told.
Identity = Callable[[Value], Hashable | None]


def name_in(item: Value) -> str | None:
    """Return the name in `NAME=value` or `NAME`, even if a placeholder leaves the value unknown."""
    if isinstance(item.data, str):
        return item.data.partition("=")[0]
    name, equals, _ = str(getattr(item.node, "value", "")).partition("=")
    is_named = equals or item.origin is not None
    return name if item.holds_unknown and is_named and "$" not in name else None


def _text(item: Value) -> str | None:
    return str(item.data) if isinstance(item.data, str | int) else None


def _port(item: Value) -> Hashable | None:
    mapping = port_mapping_of(item)
    if mapping is None:
        return None
    # To Compose, `published: 80` and `published: "80"` are different entries.
    published = item.child("published")
    is_number = published is not None and not isinstance(published.data, str)
    return (
        mapping.host_ip or "0.0.0.0",
        mapping.host,
        is_number,
        mapping.container,
        mapping.protocol,
    )


def _device(item: Value) -> str | None:
    sections = item.data.split(":") if isinstance(item.data, str) else None
    return sections[:2][-1] if sections else text_of(item.child("target"))


def _mounted_file(folder: str, item: Value) -> str | None:
    source = text_of(field_of(item, "source"))
    return text_of(item.child("target")) or (source and posixpath.join(folder, source))


def _env_file(item: Value) -> str | None:
    return text_of(field_of(item, "path"))


_SERVICE = "services.*."
IDENTITIES: PathTable[Identity] = PathTable(
    {
        **each("annotations environment labels sysctls deploy.labels", name_in, _SERVICE),
        **each("args additional_contexts labels tags", name_in, f"{_SERVICE}build."),
        **each("cap_add cap_drop dns dns_opt dns_search links profiles tmpfs", name_in, _SERVICE),
        **each("aliases link_local_ips", name_in, f"{_SERVICE}networks.*."),
        "networks.*.labels": name_in,
        f"{_SERVICE}expose": _text,
        f"{_SERVICE}ports": _port,
        f"{_SERVICE}volumes": volume_target,
        f"{_SERVICE}devices": _device,
        f"{_SERVICE}secrets": partial(_mounted_file, "/run/secrets"),
        f"{_SERVICE}configs": partial(_mounted_file, "/"),
        f"{_SERVICE}env_file": _env_file,
    }
)
# Compose refuses a file that repeats an item in one of these lists.
_WITHOUT_REPEATS = PathTable(
    each(
        "security_opt group_add volumes_from external_links device_cgroup_rules"
        " depends_on networks models extra_hosts build.extra_hosts build.ssh",
        True,
        _SERVICE,
    )
    | {"volumes.*.labels": True}
)


def without_repeats(items: Iterable[T], identity: Callable[[T], Hashable]) -> list[T]:
    """Let each item replace an earlier one with the same identity, in that one's place."""
    return list({identity(item) or item: item for item in items}.values())


def repeat_findings(root: Value) -> Iterator[Finding]:
    for path, value, _ in _WITHOUT_REPEATS.matches(root):
        seen: dict[Hashable, Value] = {}
        for index, item in enumerate(value.data if isinstance(value.data, list) else ()):
            text = repr(item.data) if _text(item) and is_certain(item) else None
            if text is not None and text in seen:
                message = f"{show(item)} is listed twice in {format_path(path)}"
                related = Related(cause_span(seen[text]), "it is first listed here")
                yield Finding(
                    Code.CONSTRAINT,
                    message,
                    cause_span(item),
                    Severity.ERROR,
                    (*path, index),
                    "remove one of them",
                    related=(related,),
                )
            seen.setdefault(text, item)
