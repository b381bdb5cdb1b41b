"""Writes placeholders in the `otel` dialect, and reads unfinished ones."""

import re
from collections.abc import Sequence

from configlens.resolution.expression import Call, Placeholder, Rewrite, subject_of
from configlens.resolution.syntax_writer import Outline, Slot, SyntaxWriter, UnfinishedPlaceholder

_BEFORE_CURSOR = re.compile(
    r"(?<!\$)(?:\$\$)*+\$\{(?:env:)?(?:(?P<name>\w*)|\w+:-(?P<default>[^${}]*))\Z", re.ASCII
)
_WORD = re.compile(r"\w*", re.ASCII)
_BARE = re.compile(r"[^${}]*")


def _variable(name: str, default: str) -> str | None:
    return f"${{env:{name}:-{default}}}" if _BARE.fullmatch(default) else None


def _with_default(_: str, placeholder: Placeholder, default: str) -> Rewrite | None:
    subject = subject_of(placeholder)
    is_variable = isinstance(placeholder, Call) and placeholder.name == "env"
    name = subject.literal if subject and is_variable and not placeholder.options else None
    written = name and _variable(name, default)
    return (
        Rewrite("Add a default", placeholder.start, placeholder.end, written) if written else None
    )


def _unfinished_placeholder_at(string: str, index: int) -> UnfinishedPlaceholder | None:
    before = _BEFORE_CURSOR.search(string, max(index - 500, 0), index)
    rest = _WORD.match(string, index)
    if before is None or rest is None:
        return None
    end = rest.end()
    closer = "" if string.startswith(("}", ":"), end) else "}"
    if before["default"] is not None:
        start = before.start("default")
        return UnfinishedPlaceholder(Slot.OPTION_VALUE, start, end, "env", "default", closer=closer)
    return UnfinishedPlaceholder(Slot.ARGUMENT, before.start("name"), end, "env", closer=closer)


def _outline(_: str | None, parameter: str, __: Sequence[str]) -> Outline:
    return [("${env:", None), (parameter, parameter), (":-default", "default"), ("}", None)]


SYNTAX_WRITER = SyntaxWriter(
    _variable,
    _with_default,
    find_unfinished=_unfinished_placeholder_at,
    outline=_outline,
    default_option="default",
    is_plain_name=str.isidentifier,
    needs_no_quotes=lambda text: _BARE.fullmatch(text) is not None,
)
