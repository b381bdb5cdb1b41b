"""The one format of a test case: a tiny text that holds its files and what is expected of them.

    port: ${env:PO<|>RT}
          ^^^^^^^^^^^ coercion-failed: Cannot coerce "abc"
    #- .env
    PORT=abc
    #- config.schema.yaml
    properties: {port: {type: integer}}

`#- name` starts a file; text before the first is `config.yaml`. Carets mark a finding on the line
above, with its code and, after a colon, part of its message or help. `<|>` is the cursor.
"""

import re
import tempfile
import textwrap
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from configlens.engine.settings import Options, Settings
from configlens.ide.hover import hover
from configlens.ide.markup import to_markdown, to_text
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from configlens.resolution.display import export

CURSOR = "<|>"
_CARETS = re.compile(r"( *)(\^+) ([\w-]+)(?:: (.*))?")


@dataclass
class Fixture:
    """A parsed test case: its files by name, the findings that it expects, and its cursor."""

    files: dict = field(default_factory=dict)
    expected: list = field(default_factory=list)
    cursor: tuple | None = None

    @property
    def main(self):
        return self.cursor[0] if self.cursor else next(iter(self.files))

    def write(self, folder):
        for name, content in self.files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content.encode())


def nowhere(name):
    """Return an absolute path in a folder that does not exist, for a file that is only in memory."""
    return str(Path("/nowhere").absolute() / name)


def read_fixture(text, line_end="\n"):
    fixture, name = Fixture(), "config.yaml"
    for line in textwrap.dedent(text).strip("\n").split("\n"):
        content = fixture.files.get(name, "")
        if line.startswith("#- "):
            name = line[3:]
            fixture.files[name] = ""
        elif carets := _CARETS.fullmatch(line):
            place = name, content.count(line_end) - 1, len(carets[1]), len(carets[2])
            fixture.expected.append((*place, carets[3], carets[4] or ""))
        else:
            if CURSOR in line:
                fixture.cursor = name, len(content) + line.index(CURSOR)
            fixture.files[name] = content + line.replace(CURSOR, "") + line_end
    return fixture


@contextmanager
def opened(text, *, env=None, line_end="\n", structural=False, **settings):
    """Write the fixture to a temporary folder, and yield it, the folder and a workspace."""
    fixture = read_fixture(text, line_end)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        fixture.write(folder)
        options = Options(Settings(**settings), structural=structural)
        yield fixture, folder, Workspace(DiskHost(env or {}), options, [str(folder)])


def analyse(text, **options):
    with opened(text, **options) as (fixture, folder, workspace):
        return workspace.analyse(str(folder / fixture.main))


def check(text, **options):
    """Assert that the findings are exactly those marked, with CRLF and with LF. Return them."""
    for line_end in ("\r\n", "\n"):
        with opened(text, line_end=line_end, **options) as (fixture, folder, workspace):
            findings = workspace.analyse(str(folder / fixture.main)).findings
            found = sorted(
                ((*_place(f.span, folder), f.code.value), _message_and_help(f)) for f in findings
            )
            expected = sorted((mark[:5], mark[5]) for mark in fixture.expected)
            assert [where for where, _ in found] == [where for where, _ in expected], found
            for (_, message), (_, part) in zip(found, expected, strict=True):
                assert part in message
    return findings


def resolved(text, *, reveal=True, **options):
    """Assert that the config has no errors, and return its values."""
    analysis = analyse(text, **options)
    assert [finding.message for finding in analysis.findings if finding.severity == "error"] == []
    return export(analysis.views()[0].active.value, reveal=reveal)


def hovered(text, *, markdown=False, preferred=(), **options):
    with opened(text, **options) as (fixture, folder, workspace):
        found = hover(
            workspace, workspace.analyse(str(folder / fixture.main)), fixture.cursor[1], preferred
        )
        if found and markdown:
            return to_markdown(found.blocks).replace(folder.as_uri(), "file://")
        return found and to_text(found.blocks)


def fixed(text, **options):
    """Apply the fix of the only finding, assert that none is left, and return the new text."""
    with opened(text, **options) as (fixture, folder, workspace):
        file = folder / fixture.main
        (finding,) = workspace.analyse(str(file)).findings
        before, span = fixture.files[fixture.main], finding.fix.span
        after = before[: span.start] + finding.fix.replacement + before[span.end :]
        file.write_text(after, encoding="utf-8")
        workspace.refresh()
        assert workspace.analyse(str(file)).findings == ()
        return after.rstrip("\n")


@contextmanager
def at_cursor(text, **options):
    """Yield the workspace, the analysis of the file with the cursor, and the cursor's offset."""
    with opened(text, **options) as (fixture, folder, workspace):
        analysis = workspace.analyse(str(folder / fixture.main))
        yield workspace, analysis, fixture.cursor[1] if fixture.cursor else 0


def apply_edits(workspace, edits):
    """Save the edited files, and return their texts by name."""
    texts = {}
    for edit in sorted(edits, key=lambda edit: edit.span.place, reverse=True):
        content = texts.get(edit.span.file, edit.span.text.content)
        texts[edit.span.file] = content[: edit.span.start] + edit.text + content[edit.span.end :]
    for file, content in texts.items():
        Path(file).write_bytes(content.encode())
    workspace.refresh()
    return {Path(file).name: content for file, content in texts.items()}


def marked(span):
    """Show a span within its line, as in `config.yaml: a: ${«b»}`."""
    line, column = span.text.position(span.start)
    text = span.text.line(line)
    end = column + span.end - span.start
    return f"{Path(span.file).name}: {text[:column]}«{text[column:end]}»{text[end:]}"


def _place(span, folder):
    line, column = span.text.position(span.start)
    # Carets can mark only the first line of a span, and at least one character.
    length = min(span.end - span.start, len(span.text.line(line)) - column)
    return Path(span.file).relative_to(folder).as_posix(), line, column, max(length, 1)


def _message_and_help(finding):
    return f"{finding.headline}\nHelp: {finding.help}"
