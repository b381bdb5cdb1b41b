"""Markup and control characters in a key, a value or a description are shown as plain text."""

import json
import re

import pytest
from click.testing import CliRunner
from markdown_it import MarkdownIt

from configlens.cli.commands import commands
from tests.support.fixture import hovered, read_fixture

ACTIVE = [
    "[x](command:workbench.action.quit)",
    "![x](https://example.com/x.png)",
    "<img src=x onerror=y> <https://example.com>",
    "`` ` **x** _x_ ```\n# x\n| x |",
    "\\[x\\](command:x) &lt;b&gt;",
    "\x1b[2J\x1b]8;;https://example.com\x07\x9b31m\u202e",
    "\n::error::x\r::add-mask::x\n##[error]x",
]


def files(text):
    key, value = json.dumps(text), json.dumps(text)
    schema = {"additionalProperties": {"description": text, "enum": [text + "!"], "default": text}}
    return f"<|>{key}: {value}\n#- config.schema.json\n{json.dumps(schema)}"


@pytest.mark.parametrize("text", ACTIVE)
@pytest.mark.parametrize("nested", [False, True])
def test_in_a_hover(text, nested):
    fixture = files(text).replace("<|>", "<|>top:\n  ") if nested else files(text)
    renderer = MarkdownIt("commonmark").enable("table")
    renderer.validateLink = lambda _: True
    html = renderer.render(hovered(fixture, markdown=True))
    assert set(re.findall(r"<(\w+)", html)) <= {"p", "strong", "code", "br", "a", "pre"}
    assert set(re.findall(r'href="([^"#]*)', html)) == {"file:///config.schema.json"}


@pytest.mark.parametrize("text", ACTIVE)
@pytest.mark.parametrize(
    "command",
    [
        "check",
        "check --format github",
        "explain config.yaml .",
        "resolve config.yaml --mode disabled",
    ],
)
def test_on_a_terminal_and_in_a_workflow(text, command, tmp_path, monkeypatch):
    read_fixture(files(text)).write(tmp_path)
    monkeypatch.chdir(tmp_path)
    output = CliRunner().invoke(commands, command, catch_exceptions=False, color=True).output
    assert output
    assert "Usage:" not in output
    lines = re.sub(r"\x1b\[(?:[012]|3\d)m", "", output).rstrip("\n").split("\n")
    assert all(line.isprintable() for line in lines)
    workflow_commands = [line for line in lines if line.lstrip().startswith("::")]
    assert len(workflow_commands) == ("github" in command)
