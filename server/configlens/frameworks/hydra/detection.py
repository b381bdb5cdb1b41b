"""Recognises a Hydra project by its shape: a primary config, which has a `defaults` list."""

import glob
import os
import re

from configlens.engine.cache import Cache
from configlens.resolution.context import Completeness
from configlens.syntax import formats
from configlens.syntax.formats import format_of

_DEFAULTS = re.compile(r"^\ufeff?defaults:(?:\s|#.*)*+[-\[]", re.MULTILINE)
_PACKAGE = re.compile(r"\ufeff?(?:[ \t]*(?:#.*)?\r?\n)*?[ \t]*#[ \t]*@package[ \t]+(\S+)")
_HYDRA_SIGN = re.compile(r"\b(?:_self_|_target_|hydra)\b|\$\{\s*(?:oc\.|now:)")
_GROUP = re.compile(r"^ *- +(?:optional |override )?/?(\w[\w/]*):", re.MULTILINE)
_USES_HYDRA = re.compile(r"^hydra:|\$\{hydra[:.]", re.MULTILINE)
_ROOT_MARKERS = (".git", "configlens.toml", "pyproject.toml")
_MAX_FOLDER_LEVELS = 5
_MAX_DEFAULTS_CHARACTERS = 1_000
# A primary config has few siblings. It is usually called `config`, so such names are read first.
_MAX_FILES_IN_FOLDER = 30


def completeness_of(cache: Cache, file: str, content: str, *, must_be_sure: bool) -> Completeness:
    """Say whether the file is a whole config, or a part that Hydra merges with others.

    With `must_be_sure`, a `defaults` list counts only together with another sign of Hydra, because
    other tools have such a list too.
    """
    if package := _PACKAGE.match(content):
        return Completeness.PARTIAL if package[1] == "_global_" else Completeness.NESTED
    folder = os.path.dirname(file)
    uses_hydra = "hydra" in content and _USES_HYDRA.search(content)
    found = (
        Completeness.PARTIAL
        if uses_hydra or is_primary(cache, folder, content, must_be_sure)
        else Completeness.COMPLETE
    )
    for level in range(_MAX_FOLDER_LEVELS if os.path.isabs(file) else 0):
        if has_primary(cache, folder, must_be_sure):
            found = Completeness.NESTED if level else Completeness.PARTIAL
        if any(cache.exists(os.path.join(folder, marker)) for marker in _ROOT_MARKERS):
            break
        folder = os.path.dirname(folder)
    return found


def has_primary(cache: Cache, folder: str, must_be_sure: bool) -> bool:
    def compute(_: bool | None) -> bool:
        found = cache.glob(os.path.join(glob.escape(folder), "*.y*ml"))
        files = sorted(found, key=lambda file: "config" not in os.path.basename(file))
        texts = (
            cache.read(file)
            for file in files[:_MAX_FILES_IN_FOLDER]
            if format_of(file) is formats.YAML
        )
        return any(text and is_primary(cache, folder, text.content, must_be_sure) for text in texts)

    return cache.get(("hydra", folder, must_be_sure), compute)


def is_primary(cache: Cache, folder: str, content: str, must_be_sure: bool) -> bool:
    if "defaults:" not in content or not (start := _DEFAULTS.search(content)):
        return False
    groups = _GROUP.findall(content, start.start(), start.end() + _MAX_DEFAULTS_CHARACTERS)
    has_group = any(cache.exists(os.path.join(folder, group)) for group in groups)
    return not must_be_sure or has_group or _HYDRA_SIGN.search(content) is not None
