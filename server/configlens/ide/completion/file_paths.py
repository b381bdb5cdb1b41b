"""File paths, one folder at a time."""

import glob
import os
import re
from collections.abc import Callable, Iterator, Sequence

from configlens.ide.completion.context import CompletionContext
from configlens.ide.completion.items import Item, Kind, matching

# A host lists only files, so a folder shows through a file that is at most this far inside it.
_DEPTHS = ("", "*", os.path.join("*", "*"))
# These would end or change the string that the path is written in.
_NEEDS_ESCAPING = re.compile(r"""["'\\]|\s#|:\s""")
_REST_OF_NAME = re.compile(r"[\w.-]*")


def file_items(
    place: CompletionContext,
    typed: str,
    accepts: Callable[[str], bool],
    roots: Sequence[str] | None = None,
    closer: str = "",
) -> Iterator[Item]:
    """`typed` is a path from the file's folder. With `roots`, nothing outside them is named."""
    if not os.path.isabs(place.analysis.file) or "\0" in typed:
        return
    cache = place.workspace.cache
    written, slash, begun = typed.rpartition("/")
    folder = cache.real_path(os.path.join(os.path.dirname(place.analysis.file), written + slash))
    real_roots = None if roots is None else [cache.real_path(root) for root in roots]

    def is_permitted(path: str) -> bool:
        return real_roots is None or any(_is_within(path, root) for root in real_roots)

    names = _listing(place, folder, begun) if is_permitted(folder) else {}
    for root in real_roots or ():
        if root != folder and _is_within(root, folder):
            names[os.path.relpath(root, folder).split(os.sep)[0]] = True
    rest = _REST_OF_NAME.match(place.content, place.offset)
    start, end = place.offset - len(begun), rest.end() if rest else place.offset
    for name in matching(begun, sorted(names)):
        path = os.path.join(folder, name)
        leads_to_root = any(_is_within(root, path) for root in real_roots or ())
        if not name.isprintable() or _NEEDS_ESCAPING.search(name):
            continue
        if not (leads_to_root or is_permitted(cache.real_path(path))):
            continue
        if names[name]:
            slash = "" if place.content.startswith("/", end) else "/"
            yield Item(f"{name}/", Kind.FOLDER, start, end, name + slash)
        elif path != cache.real_path(place.analysis.file) and accepts(name):
            yield Item(name, Kind.FILE, start, end, name, closer)


def _listing(place: CompletionContext, folder: str, begun: str) -> dict[str, bool]:
    """Each name, and whether it is a folder's. Hidden ones come only after a dot."""
    first = os.path.join(glob.escape(folder), ".*" if begun.startswith(".") else "*")
    prefix = len(os.path.join(folder, ""))
    names: dict[str, bool] = {}
    for depth in _DEPTHS:
        for file in place.workspace.cache.glob(os.path.join(first, depth) if depth else first):
            names[file[prefix:].partition(os.sep)[0]] = bool(depth)
    return names


def _is_within(path: str, folder: str) -> bool:
    return path == folder or path.startswith(os.path.join(folder, ""))
