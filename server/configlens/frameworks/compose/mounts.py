"""Reads Compose's volume and device specifications, such as `./src:/app:ro`."""

import posixpath
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from configlens.core.findings import Code
from configlens.core.messages import escape_controls, near_miss, shorten
from configlens.frameworks.compose.scalars import InvalidValueError
from configlens.frameworks.compose.values import text_of
from configlens.resolution.values import Value

PROPAGATIONS = ("private", "rprivate", "shared", "rshared", "slave", "rslave")
CONSISTENCIES = ("consistent", "cached", "delegated", "default")
_OPTIONS = ("ro", "rw", "z", "Z", "nocopy", *PROPAGATIONS, *CONSISTENCIES)
# A single letter before a colon is a Windows drive, on every system.
_SECTION = re.compile(r"(?:[^\W\d_]:)?[^:]*")
_HOST_PATH = re.compile(r"[./~]|\\\\|[^\W\d_]:")
_VOLUME_FORM = "write SOURCE:TARGET or SOURCE:TARGET:OPTIONS"


@dataclass(frozen=True, slots=True)
class Mount:
    """A volume in the short form. An anonymous volume has no source."""

    source: str
    target: str
    options: str = ""

    @property
    def is_bind(self) -> bool:
        return _HOST_PATH.match(self.source) is not None


@lru_cache(maxsize=4_096)
def read_mount(text: str) -> Mount:
    if 0 < len(text) <= 2:
        return Mount("", text)
    sections: list[str] = []
    position = 0
    while position <= len(text) and (section := _SECTION.match(text, position)):
        if not section.group():
            raise InvalidValueError(f"a part is empty: {_VOLUME_FORM}", position, position)
        if len(sections) == 3:
            raise InvalidValueError(f"there are too many colons: {_VOLUME_FORM}", position - 1)
        sections.append(section.group())
        position = section.end() + 1
    return Mount(*sections) if len(sections) > 1 else Mount("", text)


def mount_of(value: Value) -> Mount | None:
    """Read an item of `volumes` in the short form, or return None if it is anything else."""
    with suppress(InvalidValueError):
        return read_mount(value.data) if isinstance(value.data, str) else None
    return None


def volume_target(value: Value) -> str | None:
    mount = mount_of(value)
    target = mount.target if mount else text_of(value.child("target"))
    return posixpath.normpath(target) if target else None


def describe_mount(text: str) -> str:
    mount = read_mount(text)
    start = len(text) - len(mount.options)
    for option in mount.options.split(","):
        # Podman has further options, so only a likely typo is reported.
        if option not in _OPTIONS and (meant := _option_meant(option)):
            help = f'Compose ignores this option: did you mean "{meant}"?'
            raise InvalidValueError(help, start, start + len(option), Code.CONSTRAINT, False, meant)
        start += len(option) + 1
    source = f"the {'host path' if mount.is_bind else 'volume'} {_shown(mount.source)}"
    mode = ", read-only" if "ro" in mount.options.split(",") else ""
    return f"{source if mount.source else 'an anonymous volume'} at {_shown(mount.target)}{mode}"


def describe_device(text: str) -> str | None:
    source, *rest = text.split(":")
    if len(rest) > 2:
        help = "there are too many colons: write HOST:CONTAINER:PERMISSIONS, or use the long form"
        raise InvalidValueError(help, len(":".join([source, *rest[:2]])))
    if len(rest) == 2 and set(rest[1]) - set("rwm"):
        help = "the permissions are any of the letters r, w and m"
        raise InvalidValueError(help, len(text) - len(rest[1]), None, Code.CONSTRAINT, False)
    has_target = rest and rest[0].startswith("/")
    return f"the host device {_shown(source)} at {_shown(rest[0])}" if has_target else None


def _option_meant(option: str) -> str | None:
    is_read_only = option.lower() in ("ro", "r0", "or", "r", "readonly", "read-only", "read_only")
    return "ro" if is_read_only else near_miss(option, _OPTIONS) if len(option) > 3 else None


def _shown(path: str) -> str:
    return escape_controls(shorten(path))
