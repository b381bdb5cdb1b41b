"""Finds the files that match a glob, and checks cheaply whether an earlier result still holds.

Patterns mean what they do in Python's `glob` module, except for those with `**`. Such a pattern
gives each real file once, and its wildcards do not enter tools' folders, virtual environments,
folders that git ignores, or links that lead back to an enclosing folder.

A search within a `Boundary` looks at nothing outside it. Where a matching link leads outside, there
may be more matches. They are represented by the link's path followed by the rest of the pattern,
which is a path that a confined host withholds.
"""

import fnmatch
import heapq
import os
import re
from collections.abc import Callable, Iterator
from pathlib import PurePath
from typing import Any, NamedTuple, TypeVar, cast

from configlens.project.system_host.boundary import Boundary, is_git_folder
from configlens.project.system_host.folders import (
    SKIPPED_FOLDERS,
    FolderReader,
    is_virtual_environment,
)
from configlens.project.system_host.ignore_rules import IgnoreFile, is_ignored

T = TypeVar("T")

_ANY_FOLDERS = "**"
# `glob.escape` writes a special character in brackets.
_ESCAPED = re.compile(r"\[([*?\[])\]")
_WILDCARD = re.compile(r"[*?\[]")


class Glob:
    """One pattern, with its last result and everything that was read to find it."""

    def __init__(self, pattern: str) -> None:
        self._pattern = pattern
        self._reader = FolderReader()
        self._walk: _Walk | None = None
        self._files: tuple[str, ...] = ()

    def files(self, boundary: Boundary | None = None) -> tuple[str, ...]:
        """Return the matching files, sorted. While nothing changes, this costs a stat a folder."""
        if self._walk is None or not self._walk.is_current(boundary):
            walk = _Walk(self._pattern, self._reader, boundary)
            self._files, self._walk = walk.run(), walk
            self._reader.retain(walk.paths_read())
        return self._files


class _Place(NamedTuple):
    """A path that matches the pattern's first steps. Paths through fewer links sort first."""

    links: int
    path: str
    real_path: str
    steps_matched: int
    is_inside: bool = True


class _Target(NamedTuple):
    """What a path leads to. Outside the boundary, it is not known whether that is a folder."""

    real_path: str
    is_folder: bool
    is_inside: bool = True


class _Walk:
    """One search of the disk. It records each read, so that it can tell when it is out of date."""

    def __init__(self, pattern: str, reader: FolderReader, boundary: Boundary | None) -> None:
        self._reader = reader
        self._boundary = boundary
        self._reads: dict[tuple[Callable[[str], Any], str], object] = {}
        self._permissions: dict[str, bool] = {}
        self._ignore_files_by_folder: dict[str, tuple[IgnoreFile, ...]] = {}
        self._start, self._steps = _split(pattern)
        self._is_recursive = _ANY_FOLDERS in self._steps

    def is_current(self, boundary: Boundary | None) -> bool:
        if boundary is not self._boundary:
            return False
        # A folder is checked before its contents, so no read follows a link that has replaced one.
        for (read, path), earlier in self._reads.items():
            if (result := read(path)) is not earlier and result != earlier:
                return False
        return True

    def paths_read(self) -> set[str]:
        return {path for _, path in self._reads}

    def run(self) -> tuple[str, ...]:
        real_start, is_folder, _ = self._read(self._resolve, self._start)
        queue = [_Place(0, self._start, real_start, 0)] if is_folder else []
        visited: set[tuple[str, int]] = set()
        files: set[str] = set()
        while queue:
            place = heapq.heappop(queue)
            if not place.is_inside:
                rest = (step for step in self._steps[place.steps_matched :] if step != _ANY_FOLDERS)
                files.add(os.path.join(place.path, *rest))
                continue
            key = (place.real_path if self._is_recursive else place.path, place.steps_matched)
            if key in visited:
                continue
            visited.add(key)
            if place.steps_matched == len(self._steps):
                files.add(os.path.normpath(place.path))
            else:
                for following in self._match_next_step(place):
                    heapq.heappush(queue, following)
        return tuple(sorted(files))

    def _match_next_step(self, place: _Place) -> Iterator[_Place]:
        step, folder = self._steps[place.steps_matched], place.real_path
        listing = self._read(self._reader.listing, folder)
        literal = _literal(step)
        wants_folder = place.steps_matched + 1 < len(self._steps)
        steps_matched = place.steps_matched + (step != _ANY_FOLDERS)
        if step == _ANY_FOLDERS:
            yield place._replace(steps_matched=steps_matched + 1)
        if literal is None:
            names = fnmatch.filter(listing, step)
            names = [name for name in names if step.startswith(".") or not name.startswith(".")]
        else:
            names = [literal] if self._holds(folder, literal) else []
        may_skip = self._is_recursive and wants_folder and literal is None
        for name in names:
            # A name that is not listed, such as `..`, is resolved as a link is.
            is_folder, is_link = listing.get(name, (False, True))
            if not is_link and is_folder != wants_folder:
                continue
            if self._boundary and is_git_folder(name):
                continue
            real_path, is_inside = os.path.join(folder, name), True
            if is_link:
                real_path, is_folder, is_inside = self._read(self._resolve, real_path)
            if is_inside and is_folder != wants_folder:
                continue
            if may_skip and self._is_skipped(folder, name):
                continue
            if may_skip and is_link and is_inside and self._is_skipped_target(folder, real_path):
                continue
            path = os.path.join(place.path, name)
            yield _Place(place.links + is_link, path, real_path, steps_matched, is_inside)

    def _holds(self, folder: str, name: str) -> bool:
        """Return whether a folder holds a name. The file system may not distinguish case."""
        listing = self._reads.get((self._reader.listing, folder))
        if isinstance(listing, dict) and listing and name != os.pardir:
            if name in listing:
                return True
            if name.lower() not in map(str.lower, listing):
                return False
        return self._read(os.path.lexists, os.path.join(folder, name))

    def _is_skipped(self, parent: str, name: str) -> bool:
        folder = os.path.join(parent, name)
        if name in SKIPPED_FOLDERS or is_ignored(folder, self._ignore_files(parent)):
            return True
        return self._is_allowed(folder) and is_virtual_environment(
            self._read(self._reader.listing, folder)
        )

    def _is_skipped_target(self, parent: str, target: str) -> bool:
        """Return whether a link in `parent` leads to an enclosing folder, or into a skipped one."""
        here, there = PurePath(parent), PurePath(target)
        if here.is_relative_to(there):
            return True
        return any(
            self._is_skipped(str(folder.parent), folder.name)
            for folder in reversed((there, *there.parents))
            if folder.name and not here.is_relative_to(folder)
        )

    def _ignore_files(self, folder: str) -> tuple[IgnoreFile, ...]:
        """Return the ignore files that apply within a folder, outermost first."""
        if folder not in self._ignore_files_by_folder:
            found = self._find_ignore_files(folder) if self._is_allowed(folder) else ()
            self._ignore_files_by_folder[folder] = found
        return self._ignore_files_by_folder[folder]

    def _find_ignore_files(self, folder: str) -> tuple[IgnoreFile, ...]:
        parent = os.path.dirname(folder)
        inherited: tuple[IgnoreFile, ...] = ()
        files = []
        if self._holds(folder, ".git"):
            info = self._read(self._resolve, os.path.join(folder, ".git", "info"))
            if info.is_inside:
                files.append(os.path.join(info.real_path, "exclude"))
        # An ignored folder is searched only if the pattern names it, which overrides those rules.
        elif parent != folder and not is_ignored(folder, self._ignore_files(parent)):
            inherited = self._ignore_files(parent)
        if self._holds(folder, ".gitignore"):
            files.append(os.path.join(folder, ".gitignore"))
        texts = (self._read(self._reader.text, file) for file in files)
        return (*inherited, *(IgnoreFile(folder, text) for text in texts if text))

    def _is_allowed(self, folder: str) -> bool:
        if folder not in self._permissions:
            self._permissions[folder] = not self._boundary or self._boundary.contains(folder)
        return self._permissions[folder]

    def _resolve(self, path: str) -> _Target:
        if self._boundary:
            real_path, is_inside = self._boundary.follow(path)
            return _Target(real_path, is_inside and os.path.isdir(real_path), is_inside)
        try:
            real_path = os.path.realpath(path)
        except (OSError, ValueError, RecursionError):
            return _Target(path, False)
        return _Target(real_path, os.path.isdir(real_path))

    def _read(self, read: Callable[[str], T], path: str) -> T:
        if (read, path) not in self._reads:
            self._reads[read, path] = read(path)
        return cast(T, self._reads[read, path])


def _split(pattern: str) -> tuple[str, list[str]]:
    """Split a pattern into the folder that it starts in and the steps from there."""
    steps = list(PurePath(pattern).parts) or [os.curdir]
    if steps[-1] == _ANY_FOLDERS:
        steps.append("*")
    start = ""
    while len(steps) > 1 and (name := _literal(steps[0])) is not None:
        start = os.path.join(start, name)
        del steps[0]
    return start, steps


def _literal(step: str) -> str | None:
    """Return the one name that a step matches, or None if it has a wildcard."""
    return None if _WILDCARD.search(_ESCAPED.sub("", step)) else _ESCAPED.sub(r"\1", step)
