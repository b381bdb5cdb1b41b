"""Tells whether any option of any group could supply a key that a composition lacks."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import cast

from configlens.core.paths import Path
from configlens.dialects.registry import dialect_named
from configlens.engine.cache import Cache
from configlens.engine.inputs import parsed_file
from configlens.frameworks.hydra.compositions import Composition, Compositions
from configlens.frameworks.hydra.config_tree import Config
from configlens.frameworks.hydra.defaults_list import Part
from configlens.frameworks.hydra.outline import MANDATORY
from configlens.syntax import tree
from configlens.syntax.parsed_file import ParsedFile

_REFERENCE = re.compile(r"\$\{\s*([\w.]+)\s*\}")
_MOST_COMPARED = 30


def is_supplied(cache: Cache, compositions: Compositions, path: Path) -> bool:
    """Say whether Hydra itself, or a config at any package that it can have, has the key."""
    return path[:1] == ("hydra",) or any(
        supplies(cache, part, path) for part in _possible_parts(compositions)
    )


def best_for(cache: Cache, compositions: Compositions, config: Config) -> Composition:
    """Return the simplest of the compositions in which the most of a file's references resolve."""
    candidates = compositions.candidates_for(config) or [compositions.own_of(config)]
    references, first = list(_references_in(cache, config)), candidates[0]

    reference_path = dialect_named("omegaconf").reference_path

    def count_lacking(composition: Composition) -> int:
        parts = composition.expansion.parts
        package = next((part.package for part in parts if part.config is config), ())
        paths = (reference_path(text, (*package, *scope)) for scope, text in references)
        wanted = {path for path in paths if path and path[0] != "hydra"}
        return sum(not any(supplies(cache, part, path) for part in parts) for path in wanted)

    def others() -> Iterator[Composition]:
        yield from candidates[1:]
        # A file that a primary holds as it stands is seen there, even if a reference fails.
        if first.texts:
            yield from compositions.holding(config)[len(candidates) :]

    best, fewest = first, count_lacking(first)
    for other in islice(others(), _MOST_COMPARED if fewest else 0):
        if len(other.problems) <= len(first.problems) and (count := count_lacking(other)) < fewest:
            best, fewest = other, count
        if not fewest:
            break
    return best


def _references_in(cache: Cache, config: Config) -> Iterator[tuple[Path, str]]:
    """Yield the path of each value in a file that has a plain reference, and that reference."""
    parsed = parsed_file(cache, config.file) if config.file else None
    has_any = parsed and "${" in parsed.text.content
    stack: list[tuple[Path, tree.Node]] = (
        [((), parsed.documents[0].root)] if parsed and has_any else []
    )
    seen: set[tree.Node] = set()
    while stack:
        path, node = stack.pop()
        if isinstance(node, tree.Scalar) and isinstance(node.value, str):
            yield from ((path, text) for text in _REFERENCE.findall(node.value))
        elif node in seen or path == ("defaults",):
            continue
        elif isinstance(node, tree.Mapping):
            stack += (((*path, name), entry.value) for name, entry in node.entries.items())
        elif isinstance(node, tree.Sequence):
            stack += (((*path, index), item) for index, item in enumerate(node.items))
        seen.add(node)


def _possible_parts(compositions: Compositions) -> list[Part]:
    memo = compositions.tree.memo
    if _possible_parts not in memo:
        memo[_possible_parts] = list(dict.fromkeys(_list_parts(compositions)))
    return cast(list[Part], memo[_possible_parts])


def _list_parts(compositions: Compositions) -> Iterator[Part]:
    config_tree = compositions.tree
    slots = {slot.key: slot for one in compositions.all for slot in one.expansion.slots.values()}
    yield from (part for one in compositions.all for part in one.expansion.parts)
    for slot in slots.values():
        for option in config_tree.groups.get(slot.group, ()):
            config, entry = config_tree.configs[f"{slot.group}/{option}"], slot.entry
            package = entry.package(config.outline.package, is_modern=config_tree.is_modern)
            yield Part(config, tuple(package.split(".")) if package else ())


def supplies(cache: Cache, part: Part, path: Path) -> bool:
    """Say whether a config, at its package, has a value at the path or may have one."""
    package, config = part.package, part.config
    if len(path) <= len(package):
        return package[: len(path)] == path
    if path[: len(package)] != package:
        return False
    rest = path[len(package) :]
    text = cache.read(config.file) if config.file else None
    # Most files do not have the key at all, and need not be parsed.
    may_have = text and (isinstance(rest[0], int) or rest[0] in text.content)
    parsed = _kept(cache, text.file) if text and may_have else None
    node = parsed.documents[0].root if parsed else config.stored_node
    return node is not None and _leads_through(node, rest)


def _kept(cache: Cache, file: str) -> ParsedFile | None:
    """Parse a file, and keep it: a reference that is being typed fails again and again."""
    return cache.get_and_keep(("hydra supplier", file), lambda _: parsed_file(cache, file))


def _leads_through(node: tree.Node, path: Path) -> bool:
    """Say whether a tree has the path, or an unknown value on the way to it."""
    for step in path:
        if isinstance(node, tree.Mapping):
            if str(step) not in node.entries:
                return node.partial
            node = node.entries[str(step)].value
        elif isinstance(node, tree.Sequence):
            if not str(step).isdecimal() or int(step) >= len(node.items):
                return False
            node = node.items[int(step)]
        elif isinstance(node, tree.Scalar):
            # A reference may be to a mapping that has the key, but only in that composition.
            return node.value == MANDATORY
        else:
            return True
    return True
