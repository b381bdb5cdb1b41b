"""Reads what composing needs to know of a config: its `defaults` list and its package header.

The records hold no positions, so an edit of a value leaves them equal, and nothing is composed
again.
"""

import re
from dataclasses import dataclass, replace
from itertools import takewhile

from configlens.core.text import SourceText
from configlens.syntax import formats
from configlens.syntax.cursor import find
from configlens.syntax.parse import parse
from configlens.syntax.tree import Mapping, Node, Scalar, Sequence
from configlens.syntax.yaml.scalars import read_plain_1_1, reread

SELF = "_self_"
MANDATORY = "???"

# Hydra looks for the header in this many characters.
_HEADER_LENGTH = 512
_PACKAGE_LINE = re.compile(r"^[ \t]*#[ \t]*@package[ \t]", re.MULTILINE)
_HEADER_LINE = re.compile(r"#\s*@")
_DEFAULTS_BLOCK = re.compile(r"^\ufeff?defaults:.*(?:\n(?:[\s#-].*)?(?=\n|\Z))*", re.MULTILINE)


@dataclass(frozen=True, slots=True)
class Default:
    """One entry of a `defaults` list: a group with its option, or the path of a config."""

    # This is None for an entry that is only a path.
    group: str | None
    # The option or the path. A group may have several options, or none.
    value: str | tuple[str, ...] | None
    package: str | None = None
    is_optional: bool = False
    is_override: bool = False
    # Why Hydra cannot read the entry. This is empty text if a syntax error is the reason.
    mistake: str | None = None

    @property
    def is_self(self) -> bool:
        return self.value == SELF


@dataclass(frozen=True, slots=True)
class Outline:
    """The parts of a config that decide how it is composed."""

    defaults: tuple[Default, ...] = ()
    package: str | None = None
    # Why Hydra cannot read the header, or why it cannot read the list as a whole.
    header_mistake: str | None = None
    list_mistake: str | None = None


def outline_of(text: SourceText) -> Outline:
    """Read a file's outline. Only its `defaults` list is parsed, where that can be cut out."""
    package, mistake = _header(text.content)
    outline = Outline(package=package, header_mistake=mistake)
    if "defaults" not in text.content:
        return outline
    block = _DEFAULTS_BLOCK.search(text.content)
    part = SourceText(text.file, block[0]) if block and "*" not in block[0] else text
    root = parse(part, formats.YAML).documents[0].root
    found = find(root, ("defaults",))
    return with_defaults(outline, found[1]) if found else outline


def with_defaults(outline: Outline, node: Node) -> Outline:
    """Add the entries of a `defaults` list."""
    if isinstance(node, Sequence):
        return replace(outline, defaults=tuple(map(_default, node.items)))
    if isinstance(node, Scalar | Mapping):
        return replace(outline, list_mistake="defaults must be a list")
    return replace(outline, defaults=(Default(None, None, mistake=""),))


def _header(content: str) -> tuple[str | None, str | None]:
    """Return the header's package and its mistake. Only blank lines may come before it."""
    package = None
    for line in filter(None, map(str.strip, content[:_HEADER_LENGTH].splitlines())):
        if not _HEADER_LINE.match(line):
            break
        words = list(filter(None, line.lstrip("#").strip().split(" ")))
        if len(words) != 2:
            return package, 'A header must be two words, as in "# @package _global_"'
        package = words[1].strip() if words[0].strip() == "@package" else package
    return package, None


def has_ignored_header(content: str) -> bool:
    """Say whether a `# @package` line comes too late for Hydra, as after `---` or a comment."""
    return _PACKAGE_LINE.search(content) is not None and _header(content) == (None, None)


def _default(node: Node) -> Default:
    if isinstance(node, Scalar):
        written = reread(node, read_plain_1_1)
        if not isinstance(written, str):
            return _mistaken('An entry must be a name or "group: option"')
        path, package = _without_package(written)
        if path == SELF and package is not None:
            return _mistaken("_self_ cannot have a package")
        return Default(None, path, package)
    if isinstance(node, Sequence):
        return _mistaken('An entry must be a name or "group: option"')
    if not isinstance(node, Mapping) or node.partial:
        return _mistaken("")
    entries = dict(node.entries)
    # Hydra 1.0 had `optional: true` beside the group.
    flag = entries.pop("optional", None) if len(entries) > 1 else None
    if len(entries) != 1:
        return _mistaken("An entry must name exactly one group")
    ((key, entry),) = entries.items()
    written_group, package = _without_package(key)
    *words, group = written_group.split(" ")
    keywords = set(takewhile(("optional", "override").__contains__, words))
    is_flagged = flag is not None and isinstance(flag.value, Scalar) and flag.value.value is True
    default = Default(
        group, None, package, "optional" in keywords or is_flagged, "override" in keywords
    )
    return _with_options(default, entry.value)


def _with_options(default: Default, node: Node) -> Default:
    nodes = node.items if isinstance(node, Sequence) else [node]
    if not all(isinstance(item, Scalar | Mapping | Sequence) for item in nodes):
        return replace(default, mistake="")
    values = [reread(item, read_plain_1_1) if isinstance(item, Scalar) else item for item in nodes]
    names = tuple(value for value in values if isinstance(value, str))
    if len(names) == len(values):
        return replace(default, value=names if isinstance(node, Sequence) else names[0])
    if values == [None] and isinstance(node, Scalar):
        return default
    return replace(default, mistake="An option must be text, so put a number in quotes")


def _without_package(written: str) -> tuple[str, str | None]:
    name, mark, package = written.partition("@")
    package = package.partition(":")[0]
    return name, ("" if package == "_here_" else package) if mark else None


def _mistaken(message: str) -> Default:
    return Default(None, None, mistake=message)
