"""Expands a glob without looking at anything outside a workspace."""

import fnmatch
import os
import re
from collections import deque
from collections.abc import Iterator
from pathlib import PurePath

from configlens.project.system_host.boundary import Boundary, is_git_folder

_ANY_DEPTH = "**"
# `glob.escape` writes a literal `*`, `?` or `[` in brackets.
_ESCAPED = re.compile(r"\[([*?[])\]")
_WILDCARD = re.compile(r"[*?[]")


def glob_within(boundary: Boundary, pattern: str) -> Iterator[str]:
    """Yield the files that match an absolute pattern, as `glob.iglob` would within the boundary.

    Where a matching link leads outside, there may be more matches. They are represented by the
    link's path followed by the rest of the pattern, which is a path that the host withholds.
    """
    steps = list(PurePath(pattern).parts)
    start = ""
    while len(steps) > 1 and not _WILDCARD.search(_ESCAPED.sub("", steps[0])):
        start = os.path.join(start, _ESCAPED.sub(r"\1", steps.pop(0)))
    if not steps or not boundary.contains(start):
        return
    if steps[-1] == _ANY_DEPTH:
        steps.append("*")
    # Each item is a path, and the number of steps that it has matched.
    pending = deque([(start, 0)])
    # Under `**`, links could lead to the same folder without end, so each is searched once.
    searched: set[tuple[str, int]] = set()
    while pending:
        path, matched = pending.popleft()
        real_path, is_inside = boundary.follow(path)
        if not is_inside:
            rest = (step for step in steps[matched:] if step != _ANY_DEPTH)
            yield os.path.join(path, *rest)
        elif matched == len(steps):
            yield from () if os.path.isdir(path) else (path,)
        elif steps[matched] != _ANY_DEPTH:
            names = _matching_names(path, steps[matched], files_too=matched == len(steps) - 1)
            pending += ((os.path.join(path, name), matched + 1) for name in names)
        elif (real_path, matched) not in searched:
            searched.add((real_path, matched))
            pending.append((path, matched + 1))
            names = _matching_names(path, "*", files_too=False)
            pending += ((os.path.join(path, name), matched) for name in names)


def _matching_names(folder: str, step: str, *, files_too: bool) -> list[str]:
    """List the folders and links that match one step. A hidden name needs a leading dot in it."""
    try:
        with os.scandir(folder) as entries:
            names = [
                entry.name
                for entry in entries
                if files_too or entry.is_symlink() or entry.is_dir(follow_symlinks=False)
            ]
    except OSError:
        return []
    return sorted(
        name
        for name in fnmatch.filter(names, step)
        if (step.startswith(".") or not name.startswith(".")) and not is_git_folder(name)
    )
