"""Decides whether a path stays within a workspace's folders when its links are followed."""

import os
from collections.abc import Iterable
from pathlib import PurePath
from typing import NamedTuple

# Linux gives up on a path after this many links.
_MAX_LINKS = 40


class Destination(NamedTuple):
    """Where a path leads. Once it has left the workspace, its links are not followed."""

    path: str
    is_inside: bool


class Boundary:
    """Separates the contents of some folders from all else, and from any `.git` within them.

    `os.path.realpath` cannot decide this alone. It looks at every step of a path, so its result
    would reveal which links exist outside, and on Windows it would contact a named server.
    """

    def __init__(self, roots: Iterable[str]) -> None:
        self.roots = tuple(roots)
        real_roots = [os.path.realpath(root) for root in self.roots]
        self._prefixes = tuple(map(_as_prefix, real_roots))
        # The only steps that a path may take outside are those on the way down to a root. This
        # maps each to its real path, because a root may itself be reached through a link.
        self._approaches = {
            os.path.normcase(os.path.join(os.path.realpath(step.parent), step.name)): (
                os.path.realpath(step)
            )
            for root in map(PurePath, (*self.roots, *real_roots))
            for step in (root, *root.parents)
        }

    def contains(self, path: str) -> bool:
        return self.follow(path).is_inside

    def follow(self, path: str) -> Destination:
        """Follow a path one step at a time, and stop at the first step that is not allowed."""
        if not os.path.isabs(path) or "\0" in path:
            return Destination(path, False)
        here, links, steps = "", 0, _steps_of(path)
        while steps:
            step = steps.pop()
            there = os.path.dirname(here) if step == os.pardir else os.path.join(here, step)
            if not self._is_below_root(there):
                allowed = self._approaches.get(os.path.normcase(there))
            elif step == os.pardir or os.path.isabs(step):
                allowed = there
            elif _is_git_folder(step) and self._is_below_root(here):
                allowed = None
            elif (target := _link_target(there)) is None:
                allowed = there
            else:
                links += 1
                allowed = here if links <= _MAX_LINKS else None
                steps += _steps_of(target)
            if allowed is None:
                return Destination(os.path.normpath(os.path.join(there, *reversed(steps))), False)
            here = allowed
        return Destination(here, self._is_below_root(here))

    def _is_below_root(self, real_path: str) -> bool:
        return _as_prefix(real_path).startswith(self._prefixes)


def _steps_of(path: str) -> list[str]:
    """Return the steps of a path, last first. The first step of an absolute path is its anchor."""
    if os.name == "nt":
        # Windows removes `..` before it follows links, and writes a link's target with a prefix.
        path = os.path.normpath(path.removeprefix("\\\\?\\"))
    elif path.startswith("//"):
        path = "/" + path.lstrip("/")
    return list(reversed(PurePath(path).parts))


def _link_target(path: str) -> str | None:
    try:
        return os.readlink(path)
    except (OSError, ValueError):
        return None


def _is_git_folder(name: str) -> bool:
    """Recognise `.git`, also by the other names that macOS and Windows accept for it."""
    return name.lower().partition(":")[0].rstrip(". ") in (".git", "git~1")


def _as_prefix(folder: str) -> str:
    return os.path.normcase(os.path.join(folder, ""))
