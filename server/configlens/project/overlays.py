"""Finds the files that are environments of a config by their names, such as `config.prod.yaml`."""

import glob
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass

from configlens.core.messages import near_miss
from configlens.engine.cache import Cache
from configlens.engine.inputs import parsed_file
from configlens.engine.settings import DEFAULT_ENVIRONMENT, ConfigPlans, Plan, Settings
from configlens.schema.loading import Schema
from configlens.syntax import formats
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Mapping

MOST_ENVIRONMENTS = 16

_SEPARATOR = re.compile(r"(?<=\w)[.-](?=\w)")
_NAME = re.compile(r"[A-Za-z][\w.-]*")
_WORD = re.compile(r"[a-z]+")
# A file with one of these words in its name is a model, a description or a copy of the config.
_NO_ENVIRONMENT = frozenset(
    {
        *("example", "examples", "sample", "samples", "template", "tmpl", "tpl", "dist"),
        *("schema", "default", "defaults", "base", "common", "lock", "enc", "sops"),
        *("bak", "backup", "old", "orig", "copy"),
    }
)


@dataclass(frozen=True, slots=True)
class Overlay:
    """A file whose name makes it the environment `name` of the config in `base`."""

    file: str
    base: str
    name: str


def overlays_of(cache: Cache, base: str) -> tuple[Overlay, ...]:
    return _by_base(cache, os.path.dirname(base)).get(base, ()) if os.path.isabs(base) else ()


def readings_of(file: str) -> Iterator[Overlay]:
    """Yield each way to read a file's name as that of an overlay, with the shortest base first."""
    folder, (stem, extension) = os.path.dirname(file), os.path.splitext(os.path.basename(file))
    format = formats.format_of(file)
    if format is None or format.is_env_file:
        return
    for separator in _SEPARATOR.finditer(stem):
        name = stem[separator.end() :]
        if _NAME.fullmatch(name) and _NO_ENVIRONMENT.isdisjoint(_WORD.findall(name.lower())):
            for ending in (".yaml", ".yml") if format is formats.YAML else (extension,):
                yield Overlay(file, os.path.join(folder, stem[: separator.start()] + ending), name)


def keys_fit(cache: Cache, overlay: Overlay, schema: Schema | None) -> bool:
    """Say whether at least half of a file's top-level keys are those of its base or its schema."""
    own, known = (_keys_in(parsed_file(cache, file)) for file in (overlay.file, overlay.base))
    if own is None or known is None:
        return False
    rules = schema.root.possibly if schema and schema.root else ()
    known += (key for rule in rules for key in rule.properties)
    fitting = sum(key in known or near_miss(key, known) is not None for key in own[:100])
    return 2 * fitting >= len(own[:100])


def plans_with(base: str, overlays: list[Overlay], settings: Settings) -> ConfigPlans:
    """Return the base alone, and then each environment. `prod.eu` is layered over `prod`."""
    by_name = {overlay.name: overlay.file for overlay in reversed(overlays)}
    plans = [Plan((base,), DEFAULT_ENVIRONMENT, settings)]
    for name in sorted(by_name):
        steps = name.split(".")
        names = (".".join(steps[: count + 1]) for count in range(len(steps)))
        layers = (base, *filter(None, map(by_name.get, names)))
        plans.append(Plan(layers, name, settings, is_guessed=True))
    return tuple(plans)


def _by_base(cache: Cache, folder: str) -> dict[str, tuple[Overlay, ...]]:
    """Index a folder once, so that a folder of many configs is not listed for each of them."""

    def compute() -> dict[str, tuple[Overlay, ...]]:
        files = dict.fromkeys(cache.glob(os.path.join(glob.escape(folder), "*")))
        found: dict[str, list[Overlay]] = {}
        for overlay in (one for file in files for one in readings_of(file) if one.base in files):
            found.setdefault(overlay.base, []).append(overlay)
        return {base: tuple(overlays) for base, overlays in found.items()}

    return cache.get_stable(("overlays", folder), compute)


def _keys_in(parsed: ParsedFile | None) -> list[str] | None:
    """Return the top-level keys, or None if the file is not one mapping. A broken file has none."""
    documents = [one for one in parsed.documents if not one.is_empty] if parsed else []
    if parsed is None or len(documents) > 1:
        return None
    if documents and isinstance(documents[0].root, Mapping):
        return [key for key in documents[0].root.entries if key != "$schema"]
    return [] if parsed.findings or not documents else None
