"""Tells a Hydra project, in which other files supply keys. Its `defaults` are not composed."""

import glob
import os
import re

from configlens.engine.cache import Cache
from configlens.resolution.context import Completeness
from configlens.syntax import formats
from configlens.syntax.formats import format_of

_DEFAULTS = re.compile(r"^\ufeff?defaults:(?:\s|#.*)*+[-\[]", re.MULTILINE)
_PACKAGE = re.compile(r"\ufeff?(?:[ \t]*(?:#.*)?\r?\n)*?[ \t]*#[ \t]*@package[ \t]+(\S+)")
_TELLTALE = re.compile(r"\b(?:_self_|_target_|hydra)\b|\$\{\s*(?:oc\.|now:)")
_GROUP = re.compile(r"^ *- +(?:optional |override )?/?(\w[\w/]*):", re.MULTILINE)
_USES_HYDRA = re.compile(r"^hydra:|\$\{hydra[:.]", re.MULTILINE)
_ROOT_MARKERS = (".git", "configlens.toml", "pyproject.toml")
_LEVELS = 5
_LIST_LENGTH = 1_000
# In each folder. A primary config has few siblings, and is usually called config.
_MOST_FILES = 30


def completeness_of(cache: Cache, file: str, content: str, *, must_be_sure: bool) -> Completeness:
    """With `must_be_sure`, a `defaults` list needs another sign, as other tools have one too."""
    if package := _PACKAGE.match(content):
        return Completeness.PARTIAL if package[1] == "_global_" else Completeness.NESTED
    folder = os.path.dirname(file)
    uses_hydra = "hydra" in content and _USES_HYDRA.search(content)
    found = (
        Completeness.PARTIAL
        if uses_hydra or _is_primary(cache, folder, content, must_be_sure)
        else Completeness.COMPLETE
    )
    for level in range(_LEVELS if os.path.isabs(file) else 0):
        if _has_primary(cache, folder, must_be_sure):
            found = Completeness.NESTED if level else Completeness.PARTIAL
        if any(cache.exists(os.path.join(folder, each)) for each in _ROOT_MARKERS):
            break
        folder = os.path.dirname(folder)
    return found


def _has_primary(cache: Cache, folder: str, must_be_sure: bool) -> bool:
    def compute(_: bool | None) -> bool:
        found = cache.glob(os.path.join(glob.escape(folder), "*.y*ml"))
        files = sorted(found, key=lambda each: "config" not in os.path.basename(each))
        texts = (
            cache.read(each) for each in files[:_MOST_FILES] if format_of(each) is formats.YAML
        )
        return any(
            text and _is_primary(cache, folder, text.content, must_be_sure) for text in texts
        )

    return cache.get(("hydra", folder, must_be_sure), compute)


def _is_primary(cache: Cache, folder: str, content: str, must_be_sure: bool) -> bool:
    if "defaults:" not in content or not (start := _DEFAULTS.search(content)):
        return False
    groups = _GROUP.findall(content, start.start(), start.end() + _LIST_LENGTH)
    has_group = any(cache.exists(os.path.join(folder, each)) for each in groups)
    return not must_be_sure or has_group or _TELLTALE.search(content) is not None
