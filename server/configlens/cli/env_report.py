"""Prints a project's variables as a table, as JSON, as Markdown or as a template."""

import json
import os
import re
import textwrap
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from configlens.cli.text_report import relative
from configlens.core.messages import escape_controls, shorten
from configlens.core.redaction import REDACTED
from configlens.engine.undocumented import comment_lines, is_writable_name
from configlens.project.variables.inventory import VariableSummary

_DEFAULT_WIDTH = 24
_MOST_FILES = 2
# Both python-dotenv and Compose read these as they are written: without quotes, and within them.
_PLAIN = re.compile(r"[\w./:@,+%-]*", re.ASCII)
_QUOTABLE = re.compile(r"[^'\\$]*")
_MARKDOWN = re.compile(r"[\\|<>\[\]*_&]")


def as_text(variables: Sequence[VariableSummary]) -> str:
    """Return a table. A description goes on a line of its own, which keeps the table narrow."""
    rows = [["Variable", "Type", "Default", "Set in", "Read by"]]
    files = {f for v in variables for f in (*v.set_in, *(file for file, _, _ in v.read_by))}
    counts = Counter(map(os.path.basename, files))
    names = {
        file: os.path.basename(file) if counts[os.path.basename(file)] == 1 else relative(file)
        for file in files
    }
    for found in variables:
        default = found.default
        shown = "-" if default is None else shorten(default, _DEFAULT_WIDTH) or '""'
        readers = _few(names[file] for file, _, _ in found.read_by)
        set_in = _few(names[file] for file in found.set_in) or "-"
        cells = found.name, _type_of(found), "required" if found.is_required else shown
        rows.append([*map(escape_controls, (*cells, set_in, readers))])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines: list[str] = []
    for row, description in zip(rows, [None, *(v.description for v in variables)], strict=True):
        lines.append("  ".join(map(str.ljust, row, widths)).rstrip())
        lines += textwrap.wrap(description or "", 100, initial_indent="  ", subsequent_indent="  ")
    return "\n".join(lines) if variables else ""


def as_json(variables: Sequence[VariableSummary]) -> str:
    records = [
        {
            "name": found.name,
            "type": found.type,
            "required": found.is_required,
            "default": found.default,
            "secret": found.is_secret,
            "description": found.description,
            "set_in": list(map(_path, found.set_in)),
            "read_by": [f"{_path(file)}:{line}: {name}" for file, line, name in found.read_by],
        }
        for found in variables
    ]
    return json.dumps(records, indent=2)


def as_markdown(variables: Sequence[VariableSummary]) -> str:
    """Return a table for a README, which leaves out what is true of one checkout only."""
    rows = [["Variable", "Type", "Required", "Default", "Description"], ["---"] * 5]
    for found in variables:
        default = "" if found.default in (None, "", REDACTED) else _code(found.default or "")
        # Text between backticks is code already.
        pieces = re.split(r"(`[^`]+`)", found.description or "")
        prose = (
            _code(p[1:-1]) if i % 2 else _MARKDOWN.sub(r"\\\g<0>", p) for i, p in enumerate(pieces)
        )
        required = "yes" if found.is_required else "no"
        rows.append([_code(found.name), _type_of(found), required, default, "".join(prose)])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def as_dotenv(variables: Sequence[VariableSummary]) -> str:
    """Return a template, required variables first. Copying it changes no default."""
    entries: list[str] = []
    for found in sorted(variables, key=lambda summary: not summary.is_required):
        value = "" if found.is_required else _written(found.default)
        # An empty value would take the place of a default that cannot be written.
        is_set = value is not None and is_writable_name(found.name)
        note = f"# {'Required' if found.is_required else 'Optional'}: {_type_of(found)}"
        line = f"{'' if is_set else '# '}{escape_controls(found.name)}={value or ''}"
        entries.append("\n".join((*comment_lines(found.description), note, line)))
    return "\n\n".join(entries)


REPORTS: dict[str, Callable[[Sequence[VariableSummary]], str]] = {
    "text": as_text,
    "json": as_json,
    "markdown": as_markdown,
    "dotenv": as_dotenv,
}


def _type_of(variable: VariableSummary) -> str:
    return variable.type + (", secret" if variable.is_secret else "")


def _path(file: str) -> str:
    return relative(file).replace("\\", "/")


def _few(files: Iterable[str]) -> str:
    names = list(dict.fromkeys(files))
    more = len(names) - _MOST_FILES
    return ", ".join(names[:_MOST_FILES]) + (f" and {more:,} more" if more > 0 else "")


def _code(text: str) -> str:
    shown = escape_controls(shorten(text, 100)).replace("|", "\\|")
    return f"`` {shown} ``" if "`" in shown else f"`{shown}`"


def _written(default: str | None) -> str | None:
    """Return a default as an env file's value, or None if it cannot be one."""
    if not default or REDACTED in default or not default.isprintable():
        return None
    if _PLAIN.fullmatch(default):
        return default
    return f"'{default}'" if _QUOTABLE.fullmatch(default) else None
