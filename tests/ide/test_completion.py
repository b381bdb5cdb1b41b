import json
from pathlib import Path

import pytest

from configlens.ide.completion.complete import MOST_ITEMS, complete
from configlens.ide.markup import to_text
from configlens.ide.signature import signature_at
from tests.support.fixture import opened

SCHEMA = """
#- config.schema.yaml
required: [name]
properties:
  debug: {type: boolean}
  name: {type: string, description: The service}
  level: {enum: [info, "no", "1"], default: info}
  db: {$ref: "#/$defs/db"}
  stores: {type: array, items: {$ref: "#/$defs/store"}}
$defs:
  db:
    type: object
    properties: {host: {type: string}, port: {type: integer, default: 5432}, tls: {type: boolean}}
    if: {required: [tls], properties: {tls: {const: true}}}
    then: {required: [cert], properties: {cert: {type: string}}}
  store:
    oneOf:
      - {required: [kind, bucket], properties: {kind: {const: s3}, bucket: {}}}
      - {required: [kind, folder], properties: {kind: {const: disk}, folder: {}}}
"""
TOP = ["name", "debug", "level", "db", "stores"]
JSON = "#- config.json\n"


def offered(text, trigger=None, **options):
    with opened(text, **options) as (fixture, folder, workspace):
        analysis = workspace.analyse(str(folder / fixture.main))
        found = complete(workspace, analysis, fixture.cursor[1], trigger=trigger)
        return {item.label: item for item in found.items}, fixture.files[fixture.main]


def labels(text, **options):
    return list(offered(text, **options)[0])


def applied(text, label, **options):
    items, content = offered(text, **options)
    item = items[label]
    content = f"{content[: item.start]}{item.text}<|>{item.after}{content[item.end :]}"
    if item.comma_at is not None:
        content = f"{content[: item.comma_at]},{content[item.comma_at :]}"
    return content.rstrip("\r\n")


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<|>", TOP),
        ("name: a\n<|>", TOP[1:]),
        ("de<|>\nname: a", ["debug"]),
        ("na<|>me: a", ["name"]),
        ("name: a\n---\n<|>", TOP),
        ("db:\n  <|>\n  host: a", ["port", "tls"]),
        ("db:\n  tls: true\n  <|>", ["cert", "host", "port"]),
        ("db:\n  tls: false\n  t<|>", ["host", "port"]),
        ("db:\n    host: a\n  <|>", []),
        ("db: {host: a, <|>}", ["port", "tls"]),
        ("db: {\n  tls: <|>\n}", ["true", "false"]),
        ("stores:\n  - <|>", ["kind", "bucket", "folder"]),
        ("stores:\n- kind: s3\n- kind: disk\n  <|>", ["folder"]),
        ("stores:\n  - kind: s3\n    b<|>\n  - kind: disk", ["bucket"]),
        ("stores:\n  - kind: <|>s3", ["s3", "disk"]),
        ("stores:\n  - kind: s3\n  <|>", ["- kind", "- bucket", "- folder"]),
        ("level: <|>", ["info", '"no"', '"1"']),
        ("debug: t<|>", ["true"]),
        ("name: a\n  <|>", []),
        ("db: |\n  <|>", []),
        ("db: |\n  # configlens: ignore[<|>", []),
        ("debug: # <|>", []),
        ("# <|>\nname: a", []),
        (JSON + '{"name": "a", <|>}', TOP[1:]),
        (JSON + '{"db": {"<|>": 1, "host": "a"}}', ["port", "tls"]),
        (JSON + '{"db": {"host": "a"}, "le<|>', ["level"]),
        (JSON + '{"stores": [{"kind": "s3"}, {"kind": "disk", <|>}]}', ["folder"]),
        (JSON + '{"debug": <|>}', ["true", "false"]),
        ("#- config.jsonc\n{ // <|>\n}", []),
    ],
)
def test_keys_and_values(text, expected, line_end):
    assert labels(text + SCHEMA, line_end=line_end) == expected


@pytest.mark.parametrize(
    ("text", "label", "expected"),
    [
        ("na<|>", "name", "name: <|>"),
        ("n<|>m: a", "name", "name<|>: a"),
        ("d<|>", "db", "db:\n  <|>"),
        ("db:\n    host: a\ns<|>", "stores", "db:\n    host: a\nstores:\n    - <|>"),
        ("db:<|>", "host", "db:\n  host: <|>"),
        ("stores:<|>", "- kind", "stores:\n  - kind: <|>"),
        ("stores:\n  -<|>", "kind", "stores:\n  - kind: <|>"),
        ("level:<|>", '"no"', 'level: "no"<|>'),
        ("level: 'i<|>' # why", "info", "level: 'info'<|> # why"),
        (JSON + "<|>", "{}", "{<|>}"),
        (JSON + '{"n<|>"}', "name", '{"name": "<|>"}'),
        (JSON + '{"d<|>, "name": "a"}', "db", '{"db": {<|>}, "name": "a"}'),
        (JSON + '{\n  d<|>\n  "name": "a"\n}', "db", '{\n  "db": {<|>},\n  "name": "a"\n}'),
        (JSON + '{"name": "a"\n  <|>}', "debug", '{"name": "a",\n  "debug": <|>}'),
        (JSON + '{"level": i<|>}', "info", '{"level": "info"<|>}'),
        (JSON + '{"name": "${e<|>"}', "env:", '{"name": "${env:<|>"}'),
        ("debug: true\nname: ${deb<|>", "debug", "debug: true\nname: ${debug<|>}"),
        ("l: [1]\nname: ${l.<|>}", "[0]", "l: [1]\nname: ${l[0]<|>}"),
        ("l: [1]\nname: ${l[<|>]}", "[0]", "l: [1]\nname: ${l[0]<|>}"),
        ("name: ${env:A,d<|>}", "default=", "name: ${env:A,default=<|>}"),
        (
            "name: ${env:A,default=${env:<|>}\n#- .env\nB=1",
            "B",
            "name: ${env:A,default=${env:B<|>}}",
        ),
    ],
)
def test_accepting_an_item_inserts_its_text(text, label, expected):
    assert applied(text + SCHEMA, label) == expected


def test_a_block_opens_with_the_files_line_end():
    assert applied("d<|>" + SCHEMA, "db", line_end="\r\n") == "db:\r\n  <|>"


def test_a_key_is_described():
    name = offered("<|>" + SCHEMA)[0]["name"]
    assert (name.detail, to_text(name.documentation)) == ("required · string", "The service")
    assert offered("db:\n  <|>" + SCHEMA)[0]["port"].detail == "integer · default 5432"


def test_punctuation_opens_no_list_that_enter_would_accept():
    assert labels("db:<|>" + SCHEMA, trigger=":") == []
    assert labels("debug: <|>" + SCHEMA, trigger=" ") == ["true", "false"]


def test_an_overlay_is_offered_the_keys_of_its_base():
    text = """
    #- prod.yaml
    db:
      host: b
      <|>
    #- base.yaml
    db: {host: a, port: 1}
    #- configlens.toml
    [[config]]
    files = ["base.yaml", "prod.yaml"]
    """
    assert labels(text) == ["port"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("db: {host: a, port: 1}\nx: ${db.<|>}", ["host", "port"]),
        ("db:\n  host: a\n  url: x${.<|>", ["host"]),
        ("top: 1\ndb:\n  url: ${..t<|>}", ["top"]),
        ("top: 1\nx: ${ref:<|>}", ["top"]),
        ("top: 1\nx: |\n  a ${to<|>", ["top"]),
        ('top: 1\nx: ["${to<|>"]', ["top"]),
        ("x: ${split:${env:<|>}}\n#- .env\nZ=1", ["Z", "HOME"]),
        (
            "x: ${split:a,trim=true,<|>,limit=1}",
            ["delim=", "skip_empty=", "default=", "sensitive="],
        ),
        ("x: ${env:A,sensitive=<|>}", ["true", "false"]),
        ("level: ${env:A,default=<|>}" + SCHEMA, ["info", "no", "1"]),
        ('x: ${va<|>}\n#- configlens.toml\nresolvers = ["vault"]', ["vault:"]),
        ("x: \\${<|>", []),
        ("x: ${env:A} <|>", []),
        ("x: 1 # ${<|>", []),
        ("a: ${{ b }}\nx: ${<|>", []),
        ("x: ${file:./<|>}\n#- a.txt\n#- keys/b.pem", ["a.txt", "keys/"]),
        ("#- app/c.yaml\nx: ${file:../<|>}\n#- a.txt\n#- other/b.txt", ["app/"]),
        ("#- app/c.yaml\nx: ${file:../other/<|>}\n#- other/b.txt", []),
        ("# conf<|>", ["configlens:"]),
        ("# configlens: mode=strict <|>\na: 1", ["schema=", "profile=", "dialect=", "framework="]),
        ("# configlens: mode=st<|>", ["strict"]),
        ("# configlens: schema=./<|>\n#- s.json\n#- a.txt", ["s.json"]),
        ("a: 1 # configlens: <|>", ["ignore[]"]),
        ("a: 1 # configlens: ignore[syntax, env-uns<|>]", ["env-unset"]),
        ("a: ${env:A,default=1}${env:B}${env:C}\n#- .env\nC=1\n<|>", ["B", "A"]),
        (
            '#- configlens.toml\n[[config]]\nfiles = ["a"]\nfiles<|>',
            ["optional-files", "env-files", "file-roots"],
        ),
        ('#- configlens.toml\nmode = "st<|>"', ["strict"]),
        ("#- pyproject.toml\n[tool.configlens]\nprof<|>", ["profile"]),
    ],
)
def test_placeholders_comments_and_other_files(text, expected):
    assert labels(text, env={"HOME": "/home/a"}) == expected


def test_a_reference_shows_its_value():
    assert offered("a: ${env:A}\nb: ${<|>}\n#- .env\nA=7")[0]["a"].detail == '"7"'


@pytest.mark.parametrize(
    "line",
    ["<|>", "pin: <|>", "x: ${<|>}", "x: ${db.<|>}", "x: ${env:<|>}", "pin: ${env:A,default=<|>}"],
)
def test_no_secret_is_shown(line):
    text = f"""
    db: {{password: "${{env:A}}", url: "x://u:hunter2@h"}}
    {line}
    #- .env
    A=hunter2
    #- config.schema.yaml
    properties:
      pin: {{writeOnly: true, enum: [hunter2], default: hunter2}}
      auth: {{default: {{code: hunter2}}, properties: {{code: {{format: password}}}}}}
    """
    items = offered(text, env={"B": "hunter2"})[0]
    assert bool(items) != line.startswith("pin")
    assert "hunter2" not in repr(items)


def test_a_long_list_is_cut_after_filtering():
    schema = json.dumps({"properties": {f"key{number}": {} for number in range(500)}})
    assert len(labels(f"<|>\n#- config.schema.json\n{schema}")) == MOST_ITEMS
    assert labels(f"key499<|>\n#- config.schema.json\n{schema}") == ["key499"]


@pytest.mark.parametrize("name", ["config.yaml", "config.json"])
def test_typing_a_config_gives_edits_around_the_cursor(name):
    example = Path(__file__).parents[2] / "examples" / "quickstart"
    data = {"database": {"port": "${env:P,default=${.a[0]}}", "a": [1, {"b": None}]}, "cache": {}}
    whole = json.dumps(data, indent=1) if name.endswith("json") else (example / name).read_text()
    offers = 0
    with opened(f"#- {name}") as (_, folder, workspace):
        for schema in ("schema.yaml", "config.schema.yaml"):
            (folder / schema).write_text((example / "schema.yaml").read_text())
        for offset in range(len(whole) + 1):
            (folder / name).write_bytes(whole[:offset].encode())
            workspace.refresh()
            analysis = workspace.analyse(str(folder / name))
            signature_at(workspace, analysis, offset)
            for item in complete(workspace, analysis, offset).items:
                assert item.start <= offset <= item.end
                assert "\n" not in whole[item.start : item.end]
                offers += 1
    assert offers > 100
