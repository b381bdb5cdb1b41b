"""Runs the editor's features, the command line and the library on TOML."""

import subprocess
import sys

import pytest

from configlens import Config
from configlens.ide.actions.collect import actions
from configlens.ide.completion.complete import complete
from configlens.ide.inlay_hints import hints
from configlens.ide.names.definition import definition
from configlens.ide.names.rename import rename
from configlens.ide.outline import symbols
from tests.support.fixture import apply_edits, at_cursor, check, hovered, marked, opened

SCHEMA = """
#- .env
PORT=80
BAD=abc
#- config.schema.yaml
properties:
  name: {type: string}
  db:
    additionalProperties: false
    required: [host]
    properties:
      host: {type: string}
      port: {type: integer}
      mode: {enum: [fast, safe]}
      pool: {type: object, properties: {size: {type: integer}}}
  jobs: {type: array, items: {type: object, properties: {tries: {type: integer}}}}
"""


def toml(text):
    return f"#- config.toml\n{text}{SCHEMA}"


def test_findings_reach_every_way_to_write_a_table():
    check(
        toml("""\
[[jobs]]
tries = "${env:PORT}"
[db]
host = "h"
prot = 1
^^^^ unknown-key: port
pool.size = "${env:BAD}"
             ^^^^^^^^^^ coercion-failed
[[jobs]]
tries = true
        ^^^^ coercion-failed""")
    )


def test_hover_and_hints():
    text = toml('[[jobs]]\n[db]\nhost = "h"\n[[jobs]]\n<|>tries = "${env:PORT}"')
    assert hovered(text).startswith("jobs[1].tries = 80 · integer")
    with at_cursor(text) as (_, analysis, _):
        assert [hint.label for hint in hints(analysis, 0, 999)] == ["= 80"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('[db]\nhost = "h"\n<|>', {"port", "mode", "pool"}),
        ("[db]\npool.<|>", {"size"}),
        ("[db]\npool = { <|> }", {"size"}),
        ("[db]\nmode = <|>", {"fast", "safe"}),
        ("[db.<|>]", {"pool"}),
        ("[[jobs]]\n[db]\n[[jobs]]\ntr<|>", {"tries"}),
    ],
)
def test_completion(text, expected):
    with at_cursor(toml(text)) as place:
        assert {item.label for item in complete(*place).items} >= expected
        assert not {item.label for item in complete(*place).items} & {"name", "host", "db"}


def test_a_table_is_renamed_wherever_it_is_written():
    text = '#- config.toml\nx = "${<|>a.b.c}"\n[a.b]\nc = 1\n[z]\n[a.d]\n[a]\n'
    with at_cursor(text) as place:
        assert marked(definition(*place).targets[0]) == "config.toml: [«a».b]"
        assert apply_edits(place[0], rename(*place, "n")) == {
            "config.toml": 'x = "${n.b.c}"\n[n.b]\nc = 1\n[z]\n[n.d]\n[n]\n'
        }


def test_a_missing_key_is_added_to_its_table():
    with at_cursor(toml("[<|>db]\nport = 1\n\n[db.pool]\nsize = 1")) as (workspace, analysis, _):
        (action,) = [a for a in actions(workspace, analysis.file, 0, 20) if "host" in a.title]
        text = apply_edits(workspace, action.edits)["config.toml"]
        assert text == '[db]\nport = 1\nhost = ""\n\n[db.pool]\nsize = 1\n'


def test_the_outline_joins_neighbouring_headers():
    with at_cursor(toml("[db]\nhost = 'h'\n[db.pool]\n[[jobs]]\n[[jobs]]")) as (_, analysis, _):
        outline = [(top.name, len(top.children)) for top in symbols(analysis.parsed)]
        assert outline == [("db", 2), ("jobs", 2)]


@pytest.mark.parametrize(
    ("name", "text", "is_checked"),
    [
        ("app.toml", 'a = "${env:A}"', True),
        ("app.toml", "#:schema ./s.json\na = 1", True),
        ("app.toml", "a = 1", False),
        ("app.toml", "#:schema https://example.org/s.json\na = 1", False),
        ("pyproject.toml", 'a = "${env:A}"', False),
        ("Cargo.toml", "#:schema ./s.json\na = 1", False),
        ("Cargo.toml", "# configlens:\na = 1", True),
    ],
)
def test_detection(name, text, is_checked):
    with opened(f"#- {name}\n{text}") as (_, folder, workspace):
        assert workspace.detect(str(folder / name)).is_checked is is_checked


def test_layers_mix_formats(tmp_path):
    (tmp_path / "base.toml").write_text('[db]\nport = 1\nurl = "h:${.port}"\n')
    (tmp_path / "over.yaml").write_text("db: {port: 2}\n")
    assert Config.load(tmp_path / "base.toml", tmp_path / "over.yaml").db.url == "h:2"
    command = [sys.executable, "-m", "configlens", "resolve", "base.toml", "over.yaml"]
    assert "url: h:2" in subprocess.check_output(command, cwd=tmp_path, text=True)
