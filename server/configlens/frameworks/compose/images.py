"""Works out which of the project's files a service's container has, and what else sets it up."""

import os
import posixpath
import re
from collections.abc import Iterator, Mapping
from fnmatch import fnmatchcase
from functools import cached_property, lru_cache

from pathspec import PathSpec, Pattern

from configlens.core import file_names
from configlens.core.file_names import is_inside
from configlens.core.spans import Span
from configlens.core.text import SourceText
from configlens.engine.cache import Cache
from configlens.frameworks.compose.dockerfile import Stage, read_stage
from configlens.frameworks.compose.mounts import mount_of
from configlens.frameworks.compose.pairs import pairs_in
from configlens.frameworks.compose.values import field_of, is_certain, items_of, text_of
from configlens.resolution.secret_names import NO_SECRET_NAMES
from configlens.resolution.values import Value

# A command with one of these loads variables from a file, or from a store of secrets.
_LOADS_VARIABLES = re.compile(
    r"--env-file|--dotenv|\bset -a\b|\ballexport\b|\bexport +[\"']?\$|\beval\b"
    r"|(?:\bsource|(?:^|[\s;&\"'])\.) +(?![^\s;&]*activate\b)[\w/.$\"~]"
    r"|\b(?:dotenvx?|doppler|infisical|chamber|envconsul|envdir|berglas|sops|bws|op run|vault"
    r"|honcho|foreman|pipenv|supervisord|make|just|task|poe|pdm)\b|\bUV_ENV_FILE\b",
    re.MULTILINE,
)
_OTHER_RUNTIMES = re.compile(
    r"(?:.*/)?(?:node|bun|deno|nginx[\w-]*|caddy|httpd|traefik|haproxy|postgres|postgis|mysql|mariadb"
    r"|mongo|redis|rabbitmq|elasticsearch|golang|rust|php|ruby|openjdk|eclipse-temurin|maven|gradle)"
    r"(?:[:@].*)?"
)
_PATH = re.compile(r"[\w./-]+")
_MOST_WORDS = 40


class ServiceImage:
    """One service's image, together with what is mounted over it."""

    def __init__(
        self, cache: Cache, root: Value, service: Value, folder: str, context: str | None
    ) -> None:
        self._root = root
        self._cache, self._service, self._folder, self._context = cache, service, folder, context
        self._dockerfile = ""
        self._stage = self._read_stage(context) if context else None

    @property
    def preset_variables(self) -> Mapping[str, Span]:
        return self._stage.variables if self._stage else {}

    @property
    def is_known(self) -> bool:
        return self._stage is not None and not self._stage.is_computed

    def has_source(self, file: str) -> bool:
        stage = self._stage
        if stage and _OTHER_RUNTIMES.fullmatch(stage.base) and not stage.mentions_python:
            return False
        if stage is None or not (stage.copies or stage.mounted):
            return True
        return self.has(file) or any(self._takes(source, file) for source in stage.mounted)

    def has(self, file: str) -> bool:
        is_mounted = any(is_inside(file, source) for source, _ in self._mounts)
        copies = self._stage.copies if self._stage else ()
        return is_mounted or any(self._takes(copy.source, file) for copy in copies)

    def file_in_place_of(self, file: str) -> str | None:
        name = os.path.basename(file)
        for source, target in reversed(self._transfers):
            is_named_so = name in (posixpath.basename(target), os.path.basename(source))
            found = source if is_named_so else os.path.join(source, name)
            if self._cache.is_file(found) and self.has(found):
                return found
        return None

    def may_set(self, name: str) -> bool:
        given = (
            p.name or "" for p in pairs_in(self._service.child("environment"), NO_SECRET_NAMES)
        )
        configs = (
            text_of(field_of(one, "source")) for one in items_of(self._service.child("configs"))
        )
        inline = (
            text_of(self._root.at(("configs", config or "", "content"))) for config in configs
        )
        if any(name in content for content in inline if content):
            return True
        texts = (*self._start_up_texts, *self.preset_variables, *given)
        return any(map(_LOADS_VARIABLES.search, texts)) or self._start_up_has(
            rf"(?i:{re.escape(name)})\b"
        )

    def reads_at_start(self, name: str) -> bool:
        return self._start_up_has(rf"{re.escape(name)}\b")

    def changes_at_start(self, name: str) -> bool:
        return self._start_up_has(rf"{re.escape(name)}=")

    def _start_up_has(self, pattern: str) -> bool:
        return any(re.search(rf"(?<![\w-]){pattern}", text) for text in self._start_up_texts)

    def _read_stage(self, context: str) -> Stage | None:
        build = self._service.child("build")
        if build is None:
            return None
        named, inline = build.child("dockerfile"), text_of(build.child("dockerfile_inline"))
        if named and not (text_of(named) and is_certain(named)):
            return None
        self._dockerfile = os.path.normpath(os.path.join(context, text_of(named) or "Dockerfile"))
        text = (
            SourceText(self._dockerfile, inline) if inline else self._cache.read(self._dockerfile)
        )
        if text is None or text.unreadable:
            return None
        pairs = pairs_in(build.child("args"), NO_SECRET_NAMES)
        arguments = tuple((p.name, value) for p in pairs if p.name and (value := text_of(p.value)))
        return _stage_of(text, text_of(build.child("target")), arguments)

    def _takes(self, source: str, file: str) -> bool:
        """Say whether a path of the build context, which may be a glob, brings a file along."""
        if not (self._context and is_inside(file, self._context)):
            return False
        steps = file_names.relative(file, self._context).split(os.sep)
        patterns = source.split("/") if source else []
        matches = len(patterns) <= len(steps) and all(map(fnmatchcase, steps, patterns))
        return matches and not self._ignored.match_file("/".join(steps))

    @cached_property
    def _ignored(self) -> PathSpec[Pattern]:
        files = (
            f"{self._dockerfile}.dockerignore",
            os.path.join(self._context or "", ".dockerignore"),
        )
        text = next(filter(None, map(self._cache.read, files)), None)
        return _ignore_rules(text.content if text else "")

    @cached_property
    def _mounts(self) -> list[tuple[str, str]]:
        """Return the host path and the container's path of each mount, secret and config."""
        found: list[tuple[str | None, str | None]] = []
        for item in items_of(self._service.child("volumes")):
            if mount := mount_of(item):
                found += [(mount.source, mount.target)] if mount.is_bind else []
            elif text_of(item.child("type")) == "bind":
                found.append((text_of(item.child("source")), text_of(item.child("target"))))
        for section in ("secrets", "configs"):
            for item in items_of(self._service.child(section)):
                name = text_of(field_of(item, "source")) or ""
                file = text_of(self._root.at((section, name, "file")))
                found.append((file, text_of(item.child("target")) or name))
        return [
            (os.path.normpath(os.path.join(self._folder, source)), target)
            for source, target in found
            if source and target
        ]

    @cached_property
    def _transfers(self) -> list[tuple[str, str]]:
        """Return each copy and each mount as two paths. Later ones cover earlier ones."""
        copies = self._stage.copies if self._stage else ()
        sources = (os.path.normpath(os.path.join(self._context or "", c.source)) for c in copies)
        return [*zip(sources, (copy.target for copy in copies), strict=True), *self._mounts]

    @cached_property
    def _start_up_texts(self) -> list[str]:
        """Return the commands that start the container, and the shell scripts that they name."""
        own = (self._service.child(key) for key in ("entrypoint", "command"))
        commands = [" ".join(str(word.data) for word in items_of(value)) for value in own]
        commands += self._stage.commands.values() if self._stage else ()
        scripts = self._scripts_among(_PATH.findall(" ".join(commands)))
        inner = self._scripts_among(
            [w for w in _PATH.findall(" ".join(scripts)) if w.endswith(".sh")]
        )
        return [*commands, *scripts, *inner]

    def _scripts_among(self, words: list[str]) -> list[str]:
        """Return the text, without comments, of each shell script that a word names."""
        distinct = list(dict.fromkeys(words))[:_MOST_WORDS]
        files = dict.fromkeys(file for word in distinct for file in self._files_for(word))
        texts = filter(None, map(self._cache.read, filter(self._cache.is_file, files)))
        scripts = (t for t in texts if t.file.endswith(".sh") or re.match(r"#!.*sh\b", t.content))
        return [re.sub(r"(?m)^\s*#.*", "", script.content) for script in scripts]

    def _files_for(self, word: str) -> Iterator[str]:
        """Yield the project's files that a path in the container may be."""
        steps = [step for step in word.split("/") if step.strip(".")]
        for source, target in self._transfers if steps else ():
            if steps[-1] in (posixpath.basename(target), os.path.basename(source)):
                yield source
            yield from (os.path.join(source, *steps[start:]) for start in range(len(steps))[-3:])


@lru_cache(maxsize=256)
def _stage_of(
    text: SourceText, target: str | None, arguments: tuple[tuple[str, str], ...]
) -> Stage | None:
    return read_stage(text, target, dict(arguments))


@lru_cache(maxsize=64)
def _ignore_rules(text: str) -> PathSpec[Pattern]:
    """Read a `.dockerignore`. Unlike git's patterns, each of its own starts at the top."""
    patterns: list[Pattern] = []
    for line in map(str.strip, text.removeprefix("\ufeff").splitlines()):
        path = posixpath.normpath("/" + line.removeprefix("!").strip().lstrip("/"))
        if line and not line.startswith("#"):
            try:
                patterns += PathSpec.from_lines(
                    "gitignore", ["!" * (line[0] == "!") + path]
                ).patterns
            except ValueError:
                continue
    return PathSpec(patterns)
