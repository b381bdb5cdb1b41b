"""Small inputs that break comparable tools."""

import os
import subprocess
import sys

import pytest

from tests.support.client import PATIENCE, Client, span
from tests.support.fixture import analyse, check, fixed, hovered, opened, resolved

SCHEMA = "#- config.schema.yaml"
CASES = {
    "a variable under enum": """
        region: ${env:R}
        #- .env
        R=eu
        #- config.schema.yaml
        properties: {region: {enum: [eu, us]}}
    """,
    "a referenced mapping is validated": """
        presets: {db: {port: x}}
                             ^ coercion-failed
        db: ${presets.db}
        #- config.schema.yaml
        properties: {db: {type: object, properties: {port: {type: integer}}}}
    """,
    "an object or a pattern": """
        env: abc
             ^^^ constraint: does not match
        #- config.schema.yaml
        properties: {env: {oneOf: [{type: object}, {type: string, pattern: "^x"}]}}
    """,
    "a misspelt key under anyOf": """
        imgae: a
        ^^^^^ missing-key: did you mean "image"
        #- config.schema.yaml
        anyOf: [{required: [image]}, {required: [build]}]
    """,
    "merges of merges": """
        a: &a {port: x}
                     ^ coercion-failed
        b: &b {<<: *a}
        c: {<<: *b}
        #- config.schema.yaml
        additionalProperties: {required: [port], properties: {port: {type: integer}}}
    """,
    "a custom tag": """
        db: !include db.yaml
        #- config.schema.yaml
        properties: {db: {type: object, required: [port]}}
    """,
    "a sibling under an https $id": """
        a: x
           ^ coercion-failed
        #- config.schema.yaml
        {$id: "https://example.com/s/main.json", $ref: ./defs.json}
        #- defs.json
        {"properties": {"a": {"type": "integer"}}}
    """,
    "a relative path": """
        a: {b: "${..nope}"}
                  ^^^^^^ bad-reference: "..nope" (nope)
    """,
    "a password with ${": """
        pw: "a${*b}"
                ^ interpolation-syntax: \\${
    """,
    "a Unicode class": """
        a: é
        b: é1
           ^^ constraint
        #- config.schema.yaml
        additionalProperties: {pattern: '^\\p{L}+$'}
    """,
    "an empty variable": """
        port: ${env:PORT,default=8080}
              ^^^^^^^^^^^^^^^^^^^^^^^^ coercion-failed: set but empty
        #- .env
        PORT=
        #- config.schema.yaml
        properties: {port: {type: integer}}
    """,
}
TYPES = f"\n{SCHEMA}\nproperties: {{version: {{type: string}}, debug: {{type: boolean}}}}"
OTHER_TOOLS = {
    ".github/workflows/ci.yml": "env:\n  A: ${{ secrets.A }}\nrun: echo ${HOME}",
    "templates/pod.yaml": "{{- if .Values.a }}\nname: {{ .Release.Name }}\n{{- end }}",
    "serverless.yml": "stage: ${env:STAGE}\nname: ${self:service}",
    "application.yml": "server:\n  port: ${PORT:8080}\nname: ${spring.application.name}",
    ".vscode/launch.json": '{\n  // a\n  "cwd": "${workspaceFolder}/${env:HOME}",\n}',
}


@pytest.mark.parametrize("name", CASES)
def test_findings(name):
    check(CASES[name])


@pytest.mark.parametrize(
    ("text", "code", "expected"),
    [
        ("p: 1\nports: [${p}, 80]", "syntax", "p: 1\nports: ['${p}', 80]"),
        ("port: ${env:PORT,8080}", "interpolation-syntax", "port: ${env:PORT,default=8080}"),
        ("port: ${env:PORT:-8080}", "interpolation-syntax", "port: ${env:PORT,default=8080}"),
        ("version: 1.10", "coerced", 'version: "1.10"'),
        ("debug: yes", "coercion-failed", "debug: true"),
    ],
)
def test_fixes(text, code, expected):
    assert [finding.code for finding in analyse(text + TYPES).findings] == [code]
    assert fixed(text + TYPES) == expected


def test_an_open_quote_above_good_lines():
    text = 'a: "x\n' + "".join(f"k{n}: {n}\n" for n in range(200)) + "la<|>st: ${k7}"
    assert [(finding.code, finding.span.line) for finding in analyse(text).findings] == [
        ("syntax", 1)
    ]
    assert hovered(text).startswith("last = 7")


def test_aliases_share_their_work():
    text = "base: &base {a: '${env:A,default=1}'}\n" + "".join(
        f"k{n}: *base\n" for n in range(2000)
    )
    assert resolved(text)["k1999"] == {"a": "1"}
    assert len({id(child) for _, child in analyse(text).results[0].value.children()}) == 1


@pytest.mark.parametrize("name", OTHER_TOOLS)
def test_the_files_of_other_tools(name):
    with opened(f"#- {name}\n{OTHER_TOOLS[name]}") as (_, folder, workspace):
        assert not workspace.detect(str(folder / name)).is_checked


@pytest.mark.parametrize("in_buffer", [False, True])
@pytest.mark.parametrize(
    ("name", "text"), [("config.schema.yaml", "{}"), ("defs.yaml", "{}"), (".env", "A=1")]
)
def test_a_change_without_watch_events(tmp_path, name, text, in_buffer):
    with Client(tmp_path) as client:
        client.write(f"a: ${{env:A}}\n#- .env\nA=x\n{SCHEMA}\n$ref: defs.yaml")
        client.write("#- defs.yaml\nproperties: {a: {type: integer}}")
        client.open("config.yaml")
        client.settled("config.yaml", ["coercion-failed"])
        client.open(name, text) if in_buffer else (tmp_path / name).write_text(text)
        client.settled("config.yaml", [])


@pytest.mark.parametrize(("line", "character"), [(0, 2), (2, 0)])
def test_completion_with_crlf(tmp_path, line, character):
    with Client(tmp_path) as client:
        client.write(f"{SCHEMA}\nproperties: {{abc: {{}}, c: {{}}}}")
        client.open("config.yaml", "ab\r\nc: 1\r\n")
        items = client.at("completion", "config.yaml", line, character)["items"]
        assert [item["label"] for item in items] == ["abc"]


@pytest.mark.parametrize(("encoding", "width"), [("utf-8", 6), ("utf-16", 3), ("utf-32", 2)])
def test_position_encodings(tmp_path, encoding, width):
    with Client(tmp_path, capabilities={"general": {"positionEncodings": [encoding]}}) as client:
        client.open("a.yaml", "a: é😀 ${env:A}")
        client.edit("a.yaml", "${no}", (0, 3 + width))
        found = client.settled("a.yaml", ["bad-reference", "env-unset"])
        assert found[0]["range"] == span((0, 5 + width), (0, 7 + width))


@pytest.mark.skipif(os.name != "posix", reason="only there can a process be asked about")
def test_the_server_ends_with_its_client(tmp_path):
    editor = subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
    with Client(tmp_path, processId=editor.pid) as client:
        client.open("a.yaml", "a: 1")
        client.settled("a.yaml")
        editor.communicate(b"\n")
        assert client.process.wait(PATIENCE) == 1


@pytest.mark.parametrize(
    ("uri", "again"),
    [
        ("file:///c%3A/x.yaml", "file:///C:/x.yaml"),
        ("file:///no/a%20b/%C3%A9.yaml", "file:///no/a b/é.yaml"),
        ("untitled:Untitled-1", "untitled:Untitled-1"),
    ],
)
def test_equivalent_forms_of_a_uri(tmp_path, uri, again):
    with Client(tmp_path) as client:
        client.open(uri, "a: ${env:A}\nb: 7")
        client.settled(uri, ["env-unset"])
        assert "`7`" in client.hover(again, 1, 0)


@pytest.mark.parametrize("answers", [False, True])
def test_configuration_that_is_null_or_never_comes(tmp_path, answers):
    with Client(tmp_path, capabilities={"workspace": {"configuration": True}}) as client:
        request = client.asked("workspace/configuration")
        if answers:
            client.reply(request, [None])
        client.open("a.yaml", "a: ${env:A,default=1}")
        assert client.about("inlayHint", "a.yaml", range=span((0, 0), (1, 0)))
