"""The way that a file is saved, such as its encoding, does not change the result."""

import json

import pytest
from click.testing import CliRunner

from configlens.cli.commands import commands

FILES = {
    "base.yaml": "# é\nname: café\nport: ${env:PORT}\nnote: 'a\n  b'\nlist:\n  - ${name}\n",
    "over.json": '{\n  "debug": "${env:DEBUG}"\n}\n',
    "schema.yaml": "# é\nproperties:\n  port: {type: integer}\n  debug: {$ref: flag.json}\n",
    "flag.json": '{\n  "type": "boolean"\n}\n',
    ".env": "PORT=80\n# é\nDEBUG='true'\n",
    "configlens.toml": '# é\n[[config]]\nfiles = ["base.yaml", "over.json"]\nschema = "schema.yaml"\n',
}
RESULT = {"name": "café", "port": 80, "note": "a b", "list": ["café"], "debug": True}
WAYS = {
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a BOM": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "trailing spaces": lambda text: text.replace("\n", " \t \n").encode(),
    "lines of tabs": lambda text: f"\t\n{text}\t\n".encode(),
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    folder = tmp_path / "mes données #1"
    folder.mkdir()
    monkeypatch.chdir(folder)

    def invoke(changed, command="resolve base.yaml --format json"):
        for name, data in ({name: text.encode() for name, text in FILES.items()} | changed).items():
            (folder / name).write_bytes(data)
        return CliRunner().invoke(commands, command, catch_exceptions=False).output

    return invoke


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("way", WAYS)
def test_the_result_is_the_same(run, name, way):
    assert json.loads(run({name: WAYS[way](FILES[name])})) == RESULT


@pytest.mark.parametrize("name", ["over.json", "flag.json"])
def test_json_indented_with_tabs(run, name):
    assert json.loads(run({name: FILES[name].replace("  ", "\t").encode()})) == RESULT


@pytest.mark.parametrize("text", [b"", b"\n", b"# nothing\n", b"\xef\xbb\xbf"])
@pytest.mark.parametrize("name", ["x.yaml", "x.schema.yaml", ".env", "configlens.toml"])
def test_an_empty_file_says_nothing(run, name, text):
    assert run({"x.yaml": b"a: 1", name: text}, "check x.yaml") == "Checked 1 file: no findings\n"


def test_extensions_in_capitals(run):
    files = {"X.YML": b"a: x", "X.schema.yaml": b"properties: {a: {type: integer}}"}
    assert "X.YML:1:4: error[coercion-failed]" in run(files, "check")


@pytest.mark.parametrize("name", [name for name, text in FILES.items() if "é" in text])
def test_a_legacy_code_page_is_named(run, name):
    said = run({name: FILES[name].encode("cp1252")})
    assert f"{name}:" in said
    assert "not valid UTF-8: byte 0xE9" in said


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        (
            "base.yaml",
            b"a:\n\tb: 1\n",
            "base.yaml:2:1: error[syntax]: YAML cannot be indented with tabs",
        ),
        ("configlens.toml", b"```toml\noffline = true\n```\n", "This is a Markdown fence"),
        ("configlens.toml", "offline =\xa0true".encode(), "U+00A0 (no-break space)"),
        ("configlens.toml", "offline\u200b = true".encode(), "U+200B (zero width space)"),
        ("configlens.toml", "mode = “strict”".encode(), "typographic quotes"),
        ("schema.yaml", b"a:\n\tb: 1\n", "YAML cannot be indented with tabs"),
        ("over.json", b"{ // a\n}", "over.json:1:3: error[syntax]: JSON does not allow comments"),
        (
            "over.json",
            b'{"a": 1,}',
            "over.json:1:8: error[syntax]: JSON does not allow a trailing comma",
        ),
    ],
)
def test_the_cause_is_named(run, name, text, cause):
    assert cause in run({name: text})


def test_a_broken_project_file_is_not_taken_for_a_missing_environment(run):
    said = run({"configlens.toml": b"# \xe9"}, "resolve base.yaml --env prod")
    assert "configlens.toml:1: The file is not valid UTF-8" in said


def test_a_comment_ends_at_a_lone_carriage_return(run):
    text = b"# A comment.\ra: ${oc.env:PORT}\r"
    assert json.loads(run({"x.yaml": text}, "resolve x.yaml --format json")) == {"a": "80"}
