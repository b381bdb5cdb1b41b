"""Finds the Compose file that includes or extends a file, without evaluating any project."""

import os
from collections.abc import Iterator

from configlens.engine.cache import Cache
from configlens.engine.inputs import parsed_file
from configlens.frameworks.compose.folders import (
    files_with_compose_names,
    folders_in_repository,
    has_default_name,
)
from configlens.syntax.cursor import find
from configlens.syntax.tree import Mapping, Node, Scalar, Sequence

# A file, the folder from which its paths start, and whether it is included and not extended.
_Link = tuple[str, str, bool]
_MOST_FILES = 1_000


def outermost_includer(cache: Cache, file: str) -> str | None:
    """Return the file at the top of the chain that leads to this one, if there is a chain."""
    chain = [file]
    while includer := _includer_of(cache, chain[-1]):
        if includer in chain:
            # Every file of a cycle chooses the same top, so that the cycle is reported once.
            cycle = chain[chain.index(includer) :]
            chain.append(
                min(cycle, key=lambda other: (not has_default_name(other), len(other), other))
            )
            break
        chain.append(includer)
    return None if chain[-1] == file else chain[-1]


def files_included_from(cache: Cache, folder: str, *subfolders: str) -> dict[str, str]:
    """Map each file that the Compose files here lead to, to the first that leads to it."""

    def compute() -> dict[str, str]:
        found: dict[str, str] = {}
        for root in files_with_compose_names(cache, folder, *subfolders)[:_MOST_FILES]:
            for file, is_included in files_reached_from(cache, root).items():
                # A variant that builds on the `compose.yaml` beside it does not own that file.
                is_beside = os.path.dirname(file) == os.path.dirname(root)
                if file != root and not (has_default_name(file) and (is_beside or not is_included)):
                    found.setdefault(file, root)
        return found

    return cache.get_stable(("Compose includers", folder, subfolders), compute)


def files_reached_from(cache: Cache, root: str) -> dict[str, bool]:
    """Return the files that a file leads to at any depth, and whether each is included."""
    reached: dict[str, bool] = {}
    pending = [(root, os.path.dirname(root))]
    while pending and len(reached) < _MOST_FILES:
        for file, folder, is_included in _links(cache, *pending.pop()):
            if file not in reached:
                pending.append((file, folder))
            reached[file] = is_included or reached.get(file, False)
    return reached


def _includer_of(cache: Cache, file: str) -> str | None:
    """Look in the file's folder and those above it, then in the folders beside its own."""
    folders = folders_in_repository(cache, os.path.dirname(file))
    places = [*((folder,) for folder in folders), *((parent, "*") for parent in folders[1:2])]
    return next(
        filter(None, (files_included_from(cache, *place).get(file) for place in places)), None
    )


def _links(cache: Cache, file: str, folder: str) -> tuple[_Link, ...]:
    def compute() -> tuple[_Link, ...]:
        text = cache.read(file)
        has_links = text and ("include" in text.content or "extends" in text.content)
        parsed = parsed_file(cache, file) if has_links else None
        roots = (document.root for document in parsed.documents) if parsed else ()
        return tuple(
            dict.fromkeys(link for root in roots for link in _links_in(cache, root, folder))
        )

    return cache.get_stable(("Compose links", file, folder), compute)


def _links_in(cache: Cache, root: Node, folder: str) -> Iterator[_Link]:
    for entry in _items(_child(root, "include")):
        paths = _child(entry, "path") if isinstance(entry, Mapping) else entry
        files = [file for path in _items(paths) if (file := _path(cache, path, folder))]
        directory = _path(cache, _child(entry, "project_directory"), folder)
        yield from ((file, directory or os.path.dirname(files[0]), True) for file in files)
    services = _child(root, "services")
    for service in services.entries.values() if isinstance(services, Mapping) else ():
        if file := _path(cache, _child(service.value, "extends", "file"), folder):
            yield file, os.path.dirname(file), False


def _child(node: Node, *path: str) -> Node | None:
    found = find(node, path)
    return found[1] if found else None


def _items(node: Node | None) -> list[Node]:
    return node.items if isinstance(node, Sequence) else [node] if node else []


def _path(cache: Cache, node: Node | None, folder: str) -> str | None:
    text = node.value if isinstance(node, Scalar) and isinstance(node.value, str) else None
    if node and text and "$" in text:
        from configlens.frameworks.compose.variables import read_variables, substitute

        text = substitute(
            cache, node, read_variables(cache, (os.path.join(folder, ".env"),), process_env=True)
        )
    return os.path.normpath(os.path.join(folder, text)) if text and "\0" not in text else None
