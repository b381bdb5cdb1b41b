import pytest

from configlens.ide.names.definition import definition
from configlens.ide.names.occurrences import highlights, references
from tests.support.fixture import at_cursor, marked

PROJECT = """
#- prod.yaml
db: {port: 2}
only: 1
#- .env
A=1
B=${A}x
#- .env.prod
export A=2
P=3
#- schema.yaml
properties: {db: {$ref: "#/$defs/db"}}
$defs:
  db: {type: object}
#- note.txt
#- configlens.toml
[[config]]
files = ["config.yaml"]
schema = "schema.yaml"
stubs = {"ssm:/x" = "1"}
environments = {dev = {}, prod = {files = ["prod.yaml"], env-files = [".env.prod"]}}
"""


def defined(text, preferred=()):
    with at_cursor(text + PROJECT) as place:
        found = definition(*place, preferred)
        return found and [marked(target) for target in found.targets]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("db: {port: 1}\na: ${db.po<|>rt}", "config.yaml: db: {«port»: 1}"),
        ("db: {port: 1}\na: ${d<|>b.port}", "config.yaml: «db»: {port: 1}"),
        ("db: {port: 1}\na: $<|>{db.port}", "config.yaml: db: {«port»: 1}"),
        ("m: {x: 1, y: '${.x<|>}'}", "config.yaml: m: {«x»: 1, y: '${.x}'}"),
        ("l: [a, b]\nc: ${l[<|>1]}", "config.yaml: l: [a, «b»]"),
        ("m: {x: 1}\nn: ${m}\no: ${n.<|>x}", "config.yaml: m: {«x»: 1}"),
        ("a: ${env:A,default=${<|>b}}\nb: 1", "config.yaml: «b»: 1"),
        ("a: ${on<|>ly}", "prod.yaml: «only»: 1"),
        ("a: ${env:<|>A}", ".env: «A»=1"),
        ("half\na: ${env:A<|>}", ".env: «A»=1"),
        ("a: ${env:<|>P}", ".env.prod: «P»=3"),
        ("a: ${file:no<|>te.txt}", "note.txt: «»"),
        ("a: ${ssm:/<|>x}", 'configlens.toml: stubs = {"ssm:/x" = «"1"»}'),
        ("a: &x 1\nb: &x 2\nc: *<|>x\nd: &x 3", "config.yaml: b: «&x» 2"),
        ("a: &x\n  k: 1\nb: {<<: [*<|>x]}", "config.yaml: a: «&x»"),
        ("d<|>b: {}", "schema.yaml:   «db»: {type: object}"),
        ("# configlens: schema=sch<|>ema.yaml\na: 1", "schema.yaml: «»"),
        ("a: ${env:<|>NONE}", None),
        ("a: ${no<|>pe}", None),
        ("a: te<|>xt", None),
        ("ot<|>her: 1", None),
    ],
)
def test_definition(text, expected):
    assert defined(text) == (expected and [expected])


def test_definition_follows_the_active_environment():
    assert defined("a: ${env:<|>A}", ("prod",)) == [".env.prod: export «A»=2"]
    assert defined("db: {port: 1}\na: ${db.<|>port}", ("prod",)) == ["prod.yaml: db: {«port»: 2}"]


def test_the_references_of_a_key_are_in_every_layer_and_exclude_other_keys_of_that_name():
    text = "db: {po<|>rt: 1, u: '${.port}'}\nport: ${db.port}\nb: ${port}"
    with at_cursor(text + PROJECT) as (workspace, analysis, offset):
        found = references(workspace, analysis, offset)
        assert [(marked(occurrence.span), occurrence.is_definition) for occurrence in found] == [
            ("config.yaml: db: {«port»: 1, u: '${.port}'}", True),
            ("config.yaml: db: {port: 1, u: '${.«port»}'}", False),
            ("config.yaml: port: ${db.«port»}", False),
            ("prod.yaml: db: {«port»: 2}", True),
        ]
        assert [occurrence.span.place for occurrence in highlights(analysis, offset)] == [
            occurrence.span.place for occurrence in found[:3]
        ]


@pytest.mark.parametrize("cursor", ["${env:A", "export A", "B=${A"])
def test_the_references_of_a_variable_are_found_from_any_occurrence(cursor):
    text = "A: ${env:A}\nb: ${env:AB}${A}" + PROJECT
    with at_cursor(text.replace(cursor, f"{cursor}<|>", 1)) as place:
        assert [marked(occurrence.span) for occurrence in references(*place)] == [
            ".env: «A»=1",
            ".env: B=${«A»}x",
            ".env.prod: export «A»=2",
            "config.yaml: A: ${env:«A»}",
        ]
