"""Finds every place that a config can have, and the uses of a key that a rename cannot change."""

import re
from collections.abc import Collection, Iterator
from typing import cast

from configlens.core.messages import escape_controls, quote
from configlens.core.paths import Path, name_path
from configlens.engine.cache import Cache
from configlens.engine.inputs import parsed_file
from configlens.frameworks.hydra.application import Location
from configlens.frameworks.hydra.compositions import Compositions
from configlens.frameworks.hydra.defaults_list import Part
from configlens.frameworks.hydra.targets import RESERVED_KEYS, TARGET, look_up
from configlens.syntax.cursor import find
from configlens.syntax.tree import Mapping, Node, Scalar

_SWEPT_KEYS = ("hydra", "sweeper", "params")
_KEYS_AS_VALUES = re.compile(r"oc\.dict\.keys:\W*([\w.-]+)")


def placements(compositions: Compositions) -> list[Part]:
    """Return each config with each package that a choice of one option can give it."""
    memo = compositions.tree.memo
    if placements not in memo:
        memo[placements] = list(dict.fromkeys(_list_placements(compositions)))
    return cast(list[Part], memo[placements])


def rename_refusal(
    cache: Cache, compositions: Compositions, paths: Collection[Path], new: str
) -> str | None:
    """Say why the keys at `paths` cannot be renamed without changing what some job gets."""
    location = compositions.tree.location
    for path in sorted(paths, key=name_path):
        if path[0] == "hydra" or path[-1] in RESERVED_KEYS:
            return f"{name_path(path)} is one of Hydra's own keys"
        if new in RESERVED_KEYS or (*path[:-1], new) == ("hydra",):
            return f"{quote(new)} is one of Hydra's own keys"
        for part in placements(compositions):
            if refusal := _of_package(part, path, new) or _of_content(cache, location, part, path):
                return refusal
    return None


def _list_placements(compositions: Compositions) -> Iterator[Part]:
    tried: set[str] = set()
    stored = (config for config in compositions.tree.configs.values() if config.stored)
    for composition in (*compositions.all, *map(compositions.own_of, stored)):
        yield from composition.expansion.parts
        for slot in composition.expansion.slots.values():
            # An option's own composition already has it at the group's usual package.
            if "@" in slot.key and slot.key not in tried:
                tried.add(slot.key)
                for option in compositions.tree.groups.get(slot.group, ()):
                    texts = (*composition.texts, f"{slot.key}='{option}'")
                    yield from compositions.compose(composition.primary, texts).expansion.parts


def _of_package(part: Part, path: Path, new: str) -> str | None:
    config, renamed = escape_controls(part.config.name), (*path[:-1], new)
    if part.package[: len(path)] == path:
        return f"{name_path(path)} is where {config} is merged, which a defaults list decides"
    if part.package[: len(path)] == renamed:
        return f"{name_path(renamed)} is already in use: {config} is merged there"
    if (*part.package, "defaults") == renamed:
        return f"{quote(new)} is one of Hydra's own keys"
    return None


def _of_content(cache: Cache, location: Location, part: Part, path: Path) -> str | None:
    name, config = name_path(path), escape_controls(part.config.name)
    parsed = parsed_file(cache, part.config.file) if part.config.file else None
    root = parsed.documents[0].root if parsed else part.config.stored_node
    if root is None:
        return None
    if not parsed and _node_at(root, part, path):
        return f"The Python source of {config} has {name} too: rename it there first"
    target = _node_at(root, part, (*path[:-1], TARGET))
    if target and _may_take(cache, location, target, str(path[-1])):
        return f"{name} is passed by name to the _target_ in {config}: rename that parameter first"
    swept = _node_at(root, part, _SWEPT_KEYS)
    dotted = ".".join(map(str, path))
    keys = swept.entries if isinstance(swept, Mapping) else ()
    if any(f"{key.lstrip('+~')}.".startswith(f"{dotted}.") for key in keys):
        return f"The sweep in {config} names {name}: change it there first"
    listed = _KEYS_AS_VALUES.findall(parsed.text.content) if parsed and len(path) > 1 else ()
    if any(reference.rpartition(".")[2] == path[-2] for reference in listed):
        return f"{config} reads the name of {name} as a value, by oc.dict.keys"
    return None


def _node_at(root: Node, part: Part, path: Path) -> Node | None:
    depth = len(part.package)
    found = find(root, path[depth:]) if path[:depth] == part.package else None
    return found[1] if found else None


def _may_take(cache: Cache, location: Location, target: Node, keyword: str) -> bool:
    name = target.value if isinstance(target, Scalar) else None
    signature = look_up(cache, location, name).signature if isinstance(name, str) else None
    if signature is None or signature.may_take_more:
        return True
    return any(parameter.name == keyword for parameter in signature.parameters)
