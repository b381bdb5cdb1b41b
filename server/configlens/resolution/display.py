"""Turns values into text for people. Nothing here returns a secret, unless asked to reveal it."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

from configlens.core.messages import count, escape_controls, shorten
from configlens.core.paths import Path, name_path
from configlens.core.redaction import REDACTED, mask_secrets
from configlens.core.spans import Span
from configlens.resolution.secrets import secret_texts
from configlens.resolution.values import Origin, Secrecy, Unknown, Value
from configlens.syntax.tree import Opaque, Scalar, Style
from configlens.syntax.yaml.scalars import read_plain

_BARE_TOML_KEY = re.compile(r"[A-Za-z0-9_-]+")
_SAFE_UNQUOTED = re.compile(r"[^\W\d][\w./@+-]*(?:[ :][\w./@+-]+)*|[/.][\w./@+-]+")
_QUOTES = "'\"\u2018\u2019\u201c\u201d"
# These are strings in YAML 1.2, but booleans to the many readers that follow 1.1.
_OLD_BOOLEANS = frozenset({"y", "n", "yes", "no", "on", "off"})


def show(value: Value, width: int = 80) -> str:
    """Describe a value within a sentence, as in `"abc"`, `5` or `a list of 2 items`."""
    if value.is_secret:
        return REDACTED
    if isinstance(value.data, dict):
        return f"a mapping of {count(len(value.data), 'key')}"
    if isinstance(value.data, list):
        return f"a list of {count(len(value.data), 'item')}"
    return "unknown" if isinstance(value.data, Unknown) else _as_json(export(value), width)


def show_text(value: Value, width: int) -> str:
    """Return a string value without quotes, for use inside a message."""
    text = REDACTED if value.holds_secret else str(export(value))
    return escape_controls(shorten(text, width))


def show_inline(value: Value, width: int) -> str:
    """Show a value on one line. A small collection is written out."""
    if isinstance(value.data, Unknown):
        return f"unknown: {show_expression(value, width)}" if value.origin else "unknown"
    if value.is_collection and not value.is_secret and value.size <= width // 2:
        return _as_json(export(value), width)
    return show(value, width)


def show_expression(value: Value, width: int | None = 80) -> str | None:
    """Return the placeholders that made a value, as written but with literal secrets masked."""
    origin = value.origin
    if not isinstance(origin, Origin):
        return None
    string = str(origin.scalar.value)
    position, pieces = origin.expression.start, []
    hidden = secret_texts(origin.expression, value.holds_secret)
    for text in sorted(hidden, key=lambda text: text.start):
        pieces += [string[position : text.start], REDACTED]
        position = text.end
    pieces.append(string[position : origin.expression.end])
    written = mask_secrets("".join(pieces))
    return written if width is None else escape_controls(shorten(written, width))


def export(value: Value, *, reveal: bool = False) -> Any:
    """Return a new copy as plain data. An unknown value becomes the text of its placeholder."""
    data = value.data
    if isinstance(data, dict) and (reveal or not value.is_secret):
        return {key: export(child, reveal=reveal) for key, child in data.items()}
    if isinstance(data, list) and (reveal or not value.is_secret):
        return [export(child, reveal=reveal) for child in data]
    if isinstance(data, Unknown):
        if data is Unknown.MISSING and value.origin is None:
            return value.node.written.strip("'\"")
        tag = value.node.tag if isinstance(value.node, Opaque) else None
        return show_expression(value, width=None) or (f"{tag} …" if tag else "…")
    if reveal:
        return data
    if value.is_secret:
        return REDACTED
    return mask_secrets(data, value.secrecy is Secrecy.CLEARED) if isinstance(data, str) else data


def is_partly_masked(value: Value) -> bool:
    """Return whether revealing the value's secrets would show more than `export` does."""
    return any(
        inner.is_secret or (isinstance(inner.data, str) and export(inner) != inner.data)
        for _, inner in value.walk()
        if not isinstance(inner.data, Unknown)
    )


def describe_hidden_flaw(value: Value) -> str | None:
    """Name a common accident in a secret's text, which the user cannot see through the mask."""
    text = value.data if value.is_secret and isinstance(value.data, str) else None
    if text is None:
        return None
    if not text:
        return "it is empty"
    if text.endswith(("\n", "\r")):
        return "it ends with a line break"
    if text != text.strip():
        return "it starts or ends with white space"
    if text[0] in _QUOTES and text[-1] in _QUOTES:
        return "its quotes are part of the value"
    return None if text.isprintable() else "it holds an invisible character"


def yaml_lines(
    value: Value, *, reveal: bool = False, comments: Mapping[Path, str] | None = None, at: Path = ()
) -> Iterator[str]:
    """Yield the value as YAML, lazily, so that a preview costs only the lines that it shows.

    `comments` maps a path to the comment for its value, and `at` is the path of `value` itself.
    """

    def comment(path: Path) -> str:
        return f"  # {escape_controls(comments[path])}" if comments and path in comments else ""

    if not _opens_block(value, reveal):
        yield yaml_scalar(export(value, reveal=reveal)) + comment(at)
        return
    if comment(at) and not (at and isinstance(at[-1], str)):
        yield comment(at).lstrip()
    for step, child in value.children():
        lines = yaml_lines(child, reveal=reveal, comments=comments, at=(*at, step))
        if isinstance(step, int):
            yield f"- {next(lines)}"
        elif _opens_block(child, reveal):
            yield f"{yaml_scalar(step)}:{comment((*at, step))}"
        else:
            yield f"{yaml_scalar(step)}: {next(lines)}"
        for line in lines:
            yield f"  {line}"


def omissions(value: Value, at: Path = ()) -> Iterator[str]:
    """Yield a sentence for each mapping that is shown with fewer keys than it may have."""
    for path, inner in value.walk(at) if value.holds_unknown else ():
        if inner.partial:
            yield f"Not all keys of {name_path(path)} are shown: {Unknown.MERGED.value}"


def yaml_scalar(data: Any) -> str:
    if isinstance(data, float) and not math.isfinite(data):
        return ".nan" if math.isnan(data) else ".inf" if data > 0 else "-.inf"
    if (
        isinstance(data, str)
        and _SAFE_UNQUOTED.fullmatch(data)
        and read_plain(data) == data
        and data.lower() not in _OLD_BOOLEANS
    ):
        return data
    return escape_controls(json.dumps(data, ensure_ascii=False, default=str))


def quote_like(text: str, replacing: Span) -> str:
    """Write a string with the same kind of quotes as the one that it replaces."""
    style = replacing.style if isinstance(replacing, Scalar) else Style.PLAIN
    if style is Style.SINGLE_QUOTED and text.isprintable():
        return "'" + text.replace("'", "''") + "'"
    if style is Style.DOTENV_SINGLE_QUOTED and text.isprintable() and not set(text) & set("'\\"):
        return f"'{text}'"
    if style is Style.LITERAL and text.isprintable() and "'" not in text:
        return f"'{text}'"
    if style is Style.TOML_KEY:
        return toml_key(text)
    return yaml_scalar(text) if style is Style.PLAIN else json.dumps(text, ensure_ascii=False)


def toml_key(name: str) -> str:
    return name if _BARE_TOML_KEY.fullmatch(name) else json.dumps(name, ensure_ascii=False)


def _as_json(masked: Any, width: int) -> str:
    if isinstance(masked, str):
        return escape_controls(json.dumps(shorten(masked, width), ensure_ascii=False))
    return escape_controls(shorten(json.dumps(masked, ensure_ascii=False, default=str), width))


def _opens_block(value: Value, reveal: bool) -> bool:
    return value.is_collection and bool(value.data) and (reveal or not value.is_secret)
