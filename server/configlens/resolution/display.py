"""Values as text for people. Unless asked to reveal, nothing here returns a secret."""

import json
import math
import re
from collections.abc import Iterator
from typing import Any

from configlens.core.messages import count, escape_controls, shorten
from configlens.core.paths import Path, name_path
from configlens.core.redaction import REDACTED, mask_url_passwords
from configlens.core.spans import Span
from configlens.resolution.secrets import secret_texts
from configlens.resolution.values import Origin, Unknown, Value
from configlens.schema.summary import show_data
from configlens.syntax.tree import Opaque, Scalar, Style
from configlens.syntax.yaml.scalars import read_plain

_SAFE_UNQUOTED = re.compile(r"[^\W\d][\w./@+-]*(?:[ :][\w./@+-]+)*|[/.][\w./@+-]+")
# Strings in YAML 1.2, but booleans to the many readers that follow 1.1.
_OLD_BOOLEANS = frozenset({"y", "n", "yes", "no", "on", "off"})


def show(value: Value, width: int = 80) -> str:
    """A value in a sentence: `"abc"`, `5`, `a list of 2 items`."""
    if value.is_secret:
        return REDACTED
    if isinstance(value.data, dict):
        return f"a mapping of {count(len(value.data), 'key')}"
    if isinstance(value.data, list):
        return f"a list of {count(len(value.data), 'item')}"
    return "unknown" if isinstance(value.data, Unknown) else show_data(value.data, width)


def show_text(value: Value, width: int) -> str:
    """Return a string value without quotes, for use inside a message."""
    text = REDACTED if value.holds_secret else mask_url_passwords(str(value.data))
    return escape_controls(shorten(text, width))


def show_inline(value: Value, width: int) -> str:
    """A value on one line, with a small collection written out."""
    if isinstance(value.data, Unknown):
        return f"unknown: {show_expression(value, width)}" if value.origin else "unknown"
    if value.is_collection and not value.is_secret and value.size <= width // 2:
        return show_data(export(value), width)
    return show(value, width)


def show_expression(value: Value, width: int | None = 80) -> str | None:
    """The placeholders that made a value, as written but for literal secrets in them."""
    origin = value.origin
    if not isinstance(origin, Origin):
        return None
    string = str(origin.scalar.value)
    position, pieces = origin.expression.start, []
    hidden = secret_texts(origin.expression, value.holds_secret)
    for text in sorted(hidden, key=lambda each: each.start):
        pieces += [string[position : text.start], REDACTED]
        position = text.end
    pieces.append(string[position : origin.expression.end])
    written = mask_url_passwords("".join(pieces))
    return written if width is None else escape_controls(shorten(written, width))


def export(value: Value, *, reveal: bool = False) -> Any:
    """Fresh plain data. An unknown value is the text of its placeholder."""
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
    return mask_url_passwords(data) if isinstance(data, str) else data


def yaml_lines(value: Value, *, reveal: bool = False) -> Iterator[str]:
    """Lazy, so that a preview of a huge section costs only the lines that it shows."""
    if not _opens_block(value, reveal):
        yield yaml_scalar(export(value, reveal=reveal))
        return
    for step, child in value.children():
        lines = yaml_lines(child, reveal=reveal)
        if isinstance(step, int):
            yield f"- {next(lines)}"
        elif _opens_block(child, reveal):
            yield f"{yaml_scalar(step)}:"
        else:
            yield f"{yaml_scalar(step)}: {next(lines)}"
        for line in lines:
            yield f"  {line}"


def omissions(value: Value, at: Path = ()) -> Iterator[str]:
    """A sentence for each mapping that is shown with fewer keys than it may have."""
    for path, each in value.walk(at) if value.holds_unknown else ():
        if each.partial:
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
    """A string in the quoting of the one that it replaces."""
    style = replacing.style if isinstance(replacing, Scalar) else Style.PLAIN
    if style is Style.SINGLE_QUOTED and text.isprintable():
        return "'" + text.replace("'", "''") + "'"
    return yaml_scalar(text) if style is Style.PLAIN else json.dumps(text, ensure_ascii=False)


def _opens_block(value: Value, reveal: bool) -> bool:
    return value.is_collection and bool(value.data) and (reveal or not value.is_secret)
