"""Decides which folders git ignores, from the text of `.gitignore` files."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

_WILDCARDS = re.compile(r"\*+")
# Each wildcard multiplies the time that a failing match can take, so longer rules are left out.
_MAX_WILDCARDS = 4
# pathspec also matches a rule against a path's ancestors, so `!a` would bring back ignored `a/b`.
# To match only the folder itself, rules and paths both end in this name, which no file can have.
_END = "\0"


@dataclass(frozen=True, slots=True)
class IgnoreFile:
    """The text of an ignore file, and the folder that its rules are relative to."""

    folder: str
    text: str


def is_ignored(folder: str, ignore_files: Sequence[IgnoreFile]) -> bool:
    """Return whether git ignores a folder. Later files in `ignore_files` override earlier ones."""
    for file in reversed(ignore_files):
        relative = folder[len(file.folder) :].lstrip(os.sep)
        verdict = _folder_rules(file.text).check_file(f"{relative}/{_END}").include
        if verdict is not None:
            return verdict
    return False


@lru_cache(maxsize=256)
def _folder_rules(text: str) -> "GitIgnoreSpec":
    from pathspec import GitIgnoreSpec

    patterns: list[Any] = []
    for line in text.splitlines():
        if rule := _folder_rule(line):
            # Git skips a malformed rule too.
            with suppress(ValueError, re.error):
                patterns += GitIgnoreSpec.from_lines([rule]).patterns
    return GitIgnoreSpec(patterns)


def _folder_rule(line: str) -> str | None:
    """Rewrite a line to match `FOLDER/_END` for just the folders that git matches with it."""
    negation = "!" if line.startswith("!") else ""
    path = line.removeprefix(negation).rstrip(" ").removesuffix("/")
    if not path or line.startswith("#") or path.endswith("\\"):
        return None
    if len(_WILDCARDS.findall(path)) > _MAX_WILDCARDS:
        return None
    # A rule without a slash applies at any depth, and a final `**` needs at least one name.
    if "/" not in path:
        path = f"**/{path}"
    if path.endswith("/**"):
        path += "/*"
    return f"{negation}{path}/{_END}"
