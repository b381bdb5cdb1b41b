"""Reads what a Dockerfile copies into its image, which variables it sets, and what it runs."""

import json
import posixpath
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from configlens.core.spans import Span, span_in
from configlens.core.text import SourceText

_ESCAPE = re.compile(r"\A\ufeff?(?:#[^\n]*\n){0,3}?#\s*escape\s*=\s*`", re.IGNORECASE)
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)?")
_HEREDOC = re.compile(r"""(?<![<\w])<<-?(["']?)([A-Za-z_]\w*)\1""")
_WORD = re.compile(r"""(?:[^\s"'\\]|\\.?|"(?:[^"\\]|\\.)*+"?|'[^']*+'?)++""")
_VARIABLE = re.compile(r"\$(?:(\w+)|\{(\w+)(?::?-([^{}$]*))?\})")
_REMOTE = re.compile(r"\w+://|git@|<<")
_PYTHON = re.compile(r"python|\b(?:pip3?|uv|poetry|conda|\.?venv)\b", re.IGNORECASE)
_NO_BRACKETS = str.maketrans("[],", "   ")
_LONGEST_VALUE = 2_000


@dataclass(frozen=True, slots=True)
class Copy:
    """One source of a `COPY` or an `ADD`. It counts from the build context, and may be a glob."""

    source: str
    target: str


@dataclass(slots=True, eq=False)
class Stage:
    """One `FROM` and the instructions below it. It includes what it inherits from another stage."""

    name: str
    # The image that the stage starts from, and whether any of its instructions mentions Python.
    base: str = ""
    mentions_python: bool = False
    copies: list[Copy] = field(default_factory=list)
    # The paths of the context that a `RUN` mounts, and may install from.
    mounted: list[str] = field(default_factory=list)
    variables: dict[str, Span] = field(default_factory=dict)
    # The text of the last `ENTRYPOINT` and `CMD`, by that word.
    commands: dict[str, str] = field(default_factory=dict)
    # A path or a name holds a build argument that has no known value.
    is_computed: bool = False
    values: dict[str, str] = field(default_factory=dict)

    def take_files_of(self, other: "Stage") -> None:
        """Assume that all of a stage's files come along, as a package built there brings them."""
        self.copies = list(dict.fromkeys((*other.copies, *self.copies)))
        self.mounted = list(dict.fromkeys((*other.mounted, *self.mounted)))
        self.is_computed |= other.is_computed


def read_stage(text: SourceText, target: str | None, arguments: Mapping[str, str]) -> Stage | None:
    """Return the stage that is built: `target`, or else the last. None means there is none."""
    stages: list[Stage] = []
    by_name: dict[str, Stage] = {}
    stage = top = Stage("")
    for keyword, rest, offset in _instructions(text.content):
        words = list(_WORD.finditer(rest))
        plain = [_expanded(word[0], top if keyword == "FROM" else stage) for word in words]
        if keyword == "FROM":
            stage = _new_stage([word for word in plain if not word.startswith("--")], by_name)
            by_name[stage.name] = by_name[str(len(stages))] = stage
            stages.append(stage)
        elif keyword == "ARG":
            for name, has_default, default in (word.partition("=") for word in plain):
                value = arguments.get(name, default if has_default else top.values.get(name))
                stage.values |= {} if value is None else {name: value}
        elif keyword == "ENV" and words:
            # The old form, `ENV NAME value`, sets one variable.
            is_old_form = "=" not in plain[0]
            pairs = [f"{plain[0]}={' '.join(plain[1:])}"] if is_old_form else plain
            for word, (name, _, value) in zip(
                words, (p.partition("=") for p in pairs), strict=False
            ):
                start = offset + word.start()
                stage.variables[name] = span_in(text, start, start + len(word[0].split("=")[0]))
                stage.values[name] = value
                stage.is_computed |= "$" in name
        elif keyword in ("COPY", "ADD"):
            _read_copy(stage, rest, plain, by_name)
        elif keyword == "RUN":
            _read_mounts(stage, plain, by_name)
        elif keyword in ("CMD", "ENTRYPOINT"):
            stage.commands[keyword] = " ".join(plain).translate(_NO_BRACKETS)
        stage.mentions_python |= _PYTHON.search(rest) is not None
    return by_name.get(target.lower()) if target else next(reversed(stages), None)


def _instructions(content: str) -> Iterator[tuple[str, str, int]]:
    """Yield each instruction's keyword, the rest of it, and the offset of that rest.

    Line continuations and the comments between them become spaces, so that offsets hold.
    """
    escape = "`" if _ESCAPE.match(content) else "\\"
    lines = _LINE.finditer(content.replace("\ufeff", " "))
    start, parts = 0, list[str]()
    for line in lines:
        written = line[0].rstrip()
        start = start if parts else line.start()
        if line[0] and (not written or written.lstrip().startswith("#")):
            parts += [" " * len(line[0])] if parts else []
        elif written.endswith(escape):
            parts.append(written[:-1].ljust(len(line[0])))
        else:
            whole, parts = "".join((*parts, written)), []
            if keyword := re.match(r"\s*(\w+)", whole):
                yield keyword[1].upper(), whole[keyword.end() :], start + keyword.end()
            for _, end in _HEREDOC.findall(whole):
                next((inner for inner in lines if inner[0].strip() == end), None)


def _expanded(word: str, stage: Stage) -> str:
    """Remove a word's quotes, and fill in the arguments and variables whose values are known."""

    def value_of(match: re.Match[str]) -> str:
        known = stage.values.get(match[1] or match[2])
        return known or match[3] or (match[0] if known is None else "")

    unquoted = word[:_LONGEST_VALUE].replace('"', "").replace("'", "")
    return _VARIABLE.sub(value_of, unquoted)[:_LONGEST_VALUE]


def _new_stage(words: list[str], earlier: Mapping[str, Stage]) -> Stage:
    stage = Stage(words[2].lower() if len(words) > 2 else "", "".join(words[:1]))
    if words and (base := earlier.get(words[0].lower())):
        stage.take_files_of(base)
        stage.variables, stage.commands = dict(base.variables), dict(base.commands)
        stage.base, stage.mentions_python = base.base, base.mentions_python
        stage.values = dict(base.values)
    return stage


def _read_copy(stage: Stage, written: str, words: list[str], stages: Mapping[str, Stage]) -> None:
    flags = dict(word.partition("=")[::2] for word in words if word.startswith("--"))
    if "--from" in flags:
        if other := stages.get(flags["--from"].lower()):
            stage.take_files_of(other)
        return
    paths = [word for word in words if not word.startswith("--")]
    if paths and paths[0].startswith("["):
        with suppress(ValueError, RecursionError):
            paths = [_expanded(str(p), stage) for p in json.loads(written[written.index("[") :])]
    for source in paths[:-1]:
        stage.is_computed |= "$" in source
        if not _REMOTE.match(source):
            stage.copies.append(Copy(_in_context(source), paths[-1]))


def _read_mounts(stage: Stage, words: list[str], stages: Mapping[str, Stage]) -> None:
    for mount in (word.removeprefix("--mount=") for word in words if word.startswith("--mount=")):
        options = dict(option.partition("=")[::2] for option in mount.split(","))
        if other := stages.get(options.get("from", "-").lower()):
            stage.take_files_of(other)
        elif options.get("type", "bind") == "bind" and "from" not in options:
            stage.mounted.append(_in_context(options.get("source") or options.get("src") or "."))


def _in_context(path: str) -> str:
    """Return a path with no dots or outer slashes, which is empty for the whole context."""
    return posixpath.normpath("/" + path.replace("\\", "/").lstrip("/")).strip("/")
