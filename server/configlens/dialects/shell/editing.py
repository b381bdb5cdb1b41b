"""Writes placeholders in the `shell` dialect, and reads unfinished ones."""

import re
from collections.abc import Sequence

from configlens.resolution.expression import Placeholder, Rewrite, subject_of
from configlens.resolution.syntax_writer import Outline, Slot, SyntaxWriter, UnfinishedPlaceholder

_BEFORE_CURSOR = re.compile(
    r"(?<!\$)(?:\$\$)*+\$(?:(?P<brace>\{)?(?P<name>\w*)|\{\w+:?-(?P<default>[^${}]*))\Z", re.ASCII
)
_WORD = re.compile(r"\w*", re.ASCII)
_BARE = re.compile(r"[^${}]*")


def _variable(name: str, default: str) -> str | None:
    return (
        None if "{" in default or "}" in default else f"${{{name}:-{default.replace('$', '$$')}}}"
    )


def _with_default(_: str, placeholder: Placeholder, default: str) -> Rewrite | None:
    subject = subject_of(placeholder)
    written = subject and not placeholder.options and _variable(subject.literal or "", default)
    return (
        Rewrite("Add a default", placeholder.start, placeholder.end, written) if written else None
    )


def _unfinished_placeholder_at(string: str, index: int) -> UnfinishedPlaceholder | None:
    before, rest = (
        _BEFORE_CURSOR.search(string, max(index - 500, 0), index),
        _WORD.match(string, index),
    )
    if before is None or rest is None:
        return None
    end = rest.end()
    closer = "" if string.startswith(tuple("}:-?+"), end) else "}"
    if before["default"] is not None:
        return UnfinishedPlaceholder(
            Slot.OPTION_VALUE, before.start("default"), end, "env", "default", closer=closer
        )
    return UnfinishedPlaceholder(
        Slot.ARGUMENT, before.start("name"), end, "env", closer=closer * bool(before["brace"])
    )


def _outline(_: str | None, parameter: str, __: Sequence[str]) -> Outline:
    return [("${", None), (parameter, parameter), (":-default", "default"), ("}", None)]


SYNTAX_WRITER = SyntaxWriter(
    _variable,
    _with_default,
    find_unfinished=_unfinished_placeholder_at,
    outline=_outline,
    default_option="default",
    is_plain_name=str.isidentifier,
    needs_no_quotes=lambda text: _BARE.fullmatch(text) is not None,
)
