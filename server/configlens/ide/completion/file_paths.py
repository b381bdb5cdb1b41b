"""Completes file paths, one folder at a time."""

import glob
import os
import re
from collections.abc import Callable, Iterator, Sequence

from configlens.core import file_names
from configlens.core.file_names import is_inside
from configlens.ide.completion.context import CompletionContext
from configlens.ide.completion.items import Item, Kind, matching

# A host lists only files, so a folder is found only if it has a file at one of these depths.
_DEPTHS = ("", "*", os.path.join("*", "*"))
# These characters would end or change the string that the path is written in.
_NEEDS_ESCAPING = re.compile(r"""["'\\]|\s#|:\s""")
_REST_OF_NAME = re.compile(r"[\w.-]*")


def file_items(
    context: CompletionContext,
    typed: str,
    accepts: Callable[[str], bool],
    roots: Sequence[str] | None = None,
    closer: str = "",
) -> Iterator[Item]:
    """Offer the files and folders that continue `typed`, a path relative to the file's folder.

    `accepts` filters file names, and `closer` is inserted after one. If `roots` is given, only what
    is inside them or on the way to them is offered.
    """
    if not os.path.isabs(context.analysis.file) or "\0" in typed:
        return
    cache = context.workspace.cache
    typed_folder, slash, typed_name = typed.rpartition("/")
    folder = cache.real_path(
        os.path.join(os.path.dirname(context.analysis.file), typed_folder + slash)
    )
    real_roots = None if roots is None else [cache.real_path(root) for root in roots]

    def is_permitted(path: str) -> bool:
        return real_roots is None or any(is_inside(path, root) for root in real_roots)

    names = _listing(context, folder, typed_name) if is_permitted(folder) else {}
    for root in real_roots or ():
        if root != folder and is_inside(root, folder):
            names[file_names.relative(root, folder).split(os.sep)[0]] = True
    rest = _REST_OF_NAME.match(context.content, context.offset)
    start, end = context.offset - len(typed_name), rest.end() if rest else context.offset
    for name in matching(typed_name, sorted(names)):
        path = os.path.join(folder, name)
        leads_to_root = any(is_inside(root, path) for root in real_roots or ())
        if not name.isprintable() or _NEEDS_ESCAPING.search(name):
            continue
        if not (leads_to_root or is_permitted(cache.real_path(path))):
            continue
        if names[name]:
            slash = "" if context.content.startswith("/", end) else "/"
            yield Item(f"{name}/", Kind.FOLDER, start, end, name + slash)
        elif path != cache.real_path(context.analysis.file) and accepts(name):
            yield Item(name, Kind.FILE, start, end, name, closer)


def _listing(context: CompletionContext, folder: str, typed_name: str) -> dict[str, bool]:
    """Map each name in a folder to whether it is a folder.

    Hidden names are listed only if `typed_name` starts with a dot.
    """
    first = os.path.join(glob.escape(folder), ".*" if typed_name.startswith(".") else "*")
    prefix = len(os.path.join(folder, ""))
    names: dict[str, bool] = {}
    for depth in _DEPTHS:
        for file in context.workspace.cache.glob(os.path.join(first, depth) if depth else first):
            names[file[prefix:].partition(os.sep)[0]] = bool(depth)
    return names
