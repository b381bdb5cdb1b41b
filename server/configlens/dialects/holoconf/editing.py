"""Writes placeholders in the `holoconf` dialect, for completion and quick fixes."""

import re
from collections.abc import Sequence
from functools import partial

from configlens.resolution.expression import Placeholder, Rewrite
from configlens.resolution.placeholder_checks import COMMON_OPTIONS
from configlens.resolution.syntax_writer import Outline, SyntaxWriter
from configlens.resolution.unfinished_calls import unfinished_placeholder_at

_BARE = re.compile(r"(?!\s)[^,{}\[\]'\"\\]*(?<!\s)")
_STEP = re.compile(r"[\w/@-]+")
_FLAG = ("true", "false")


def _quote_if_needed(text: str) -> str:
    if _BARE.fullmatch(text):
        return text
    return "'" + re.sub(r"['\\]|\$\{", r"\\\g<0>", text) + "'"


def _variable(name: str, default: str) -> str:
    return f"${{env:{name},default={_quote_if_needed(default)}}}"


def _with_default(_: str, placeholder: Placeholder, default: str) -> Rewrite:
    end = placeholder.end - 1
    return Rewrite("Add a default", end, end, f",default={_quote_if_needed(default)}")


def _outline(resolver: str | None, parameter: str, options: Sequence[str]) -> Outline:
    pieces: list[tuple[str, str | None]] = [(f"${{{resolver}:" if resolver else "${", None)]
    pieces.append((parameter, parameter))
    for name in options:
        pieces += [(", ", None), (f"{name}=…", name)]
    return [*pieces, ("}", None)]


SYNTAX_WRITER = SyntaxWriter(
    _variable,
    _with_default,
    ("${split:", "}"),
    find_unfinished=partial(unfinished_placeholder_at, comma_options=("delim",)),
    call="{}:".format,
    option="{}=".format,
    outline=_outline,
    common_options=COMMON_OPTIONS,
    option_values={
        "sensitive": _FLAG,
        "trim": _FLAG,
        "skip_empty": _FLAG,
        "header": _FLAG,
        "parse": ("text",),
        "encoding": ("utf-8", "utf-16", "latin-1", "ascii", "base64"),
    },
    default_option="default",
    is_plain_name=lambda key: _STEP.fullmatch(key) is not None,
    needs_no_quotes=lambda text: _BARE.fullmatch(text) is not None,
)
