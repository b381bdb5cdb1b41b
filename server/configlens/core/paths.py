"""The address of a value within a config, and its written form `servers[0].host`."""

import json
import re
from typing import TypeAlias

from configlens.core.messages import quote

Step: TypeAlias = str | int
Path: TypeAlias = tuple[Step, ...]

_BARE_KEY = re.compile(r'[^\s.\[\]"]+')
_STEP = re.compile(r'\[([0-9]{1,18})\]|\[("(?:[^"\\]|\\.)*")\]|(?:^|\.)([^.\[\]]+)')


def format_path(path: Path) -> str:
    """Write a path as `servers[0].host`. A key that would be misread is quoted: `["a.b"]`."""
    parts: list[str] = []
    for step in path:
        if isinstance(step, int):
            parts.append(f"[{step}]")
        elif _BARE_KEY.fullmatch(step) and step.isprintable():
            parts.append(f".{step}" if parts else step)
        else:
            parts.append(f"[{quote(step, width=None)}]")
    return "".join(parts)


def name_path(path: Path) -> str:
    """Write a path for use in a sentence. The empty path is "the top level"."""
    return format_path(path) or "the top level"


def parse_path(written: str) -> Path | None:
    """Read a path as `format_path` writes it. Return None if the text is not a path."""
    steps: list[Step] = []
    position = 0
    while position < len(written):
        match = _STEP.match(written, position)
        if match is None:
            return None
        index, quoted, key = match.groups()
        try:
            steps.append(int(index) if index else json.loads(quoted) if quoted else key)
        except ValueError:
            return None
        position = match.end()
    return tuple(steps)
