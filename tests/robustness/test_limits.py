"""Inputs that would take minutes or gigabytes without the limits, and large ones that must pass."""

import json

import pytest

from configlens import Config, ConfigError
from tests.support.client import Client
from tests.support.fixture import analyse, opened


def lines(pattern, count):
    return "".join(
        pattern.replace("@", str(n + 1)).replace("%", str(n)) + "\n" for n in range(count)
    )


def bomb(leaf, levels=30):
    return f"a0: &a0 [{leaf}]\n" + lines("a@: &a@ [" + "*a%," * 9 + "]", levels)


def schema(contents):
    return f"\n#- config.schema.json\n{json.dumps(contents)}"


def chain(count, link, last):
    links = {f"d{n}": link({"$ref": f"#/$defs/d{n + 1}"}) for n in range(count)}
    return schema({"$ref": "#/$defs/d0", "$defs": links | {f"d{count}": last}})


def documents(text, count):
    return f"{text}\n---\n" * count


def environments(count):
    tables = lines("[config.environments.e@]", count)
    return f"\n#- configlens.toml\n[[config]]\nfiles = ['config.yaml']\n{tables}"


OMEGACONF = "# configlens: dialect=omegaconf\n"
ITEMS = "1," * 20_000 + "1"
LONG_STRING = "a0: xxxxxxxx\n" + lines("a@: " + "${a%}" * 9, 6)
LISTS = {"anyOf": [{"type": "integer"}, {"type": "array", "items": {"$ref": "#/$defs/lists"}}]}
RUNAWAY = schema({"additionalProperties": {"pattern": "^(a|aa)+$"}})
CASES = {
    "aliases": lambda: bomb("x"),
    "aliases of a relative reference": lambda: "x: 1\n" + bomb('"${.x}"'),
    "merges": lambda: "a0: &a0 {x: 1}\n" + lines("a@: &a@ {<<: *a%, k@: 1}", 9_000),
    "references": lambda: "a0: [x]\n" + lines("a@: [" + '"${a%}",' * 9 + "]", 30),
    "strings": lambda: "a0: xxxxxxxx\n" + lines("a@: " + "${a%}" * 9, 30),
    "a list as text": lambda: bomb("x" * 99_999, 5) + "t: x${a5}",
    "variables": lambda: "a: ${env:A9}\n#- .env\nA0=xxxxxxxx\n" + lines("A@=" + "${A%}" * 9, 9),
    "a chain": lambda: lines("a%: ${a@}", 5_000) + "a5000: 1",
    "brackets": lambda: "[" * 10**6,
    "brackets in JSON": lambda: "#- config.json\n" + "[" * 10**6,
    "brackets in TOML": lambda: "#- config.toml\na = " + "[" * 10**6,
    "inline tables in TOML": lambda: "#- config.toml\na = " + "{a=" * 10**5,
    "a dotted key in TOML": lambda: "#- config.toml\n" + "a." * 10**5 + "a = 1",
    "a header in TOML": lambda: "#- config.toml\n[" + "a." * 10**5 + "a]",
    "nodes in TOML": lambda: "#- config.toml\na = [" + "1," * 2 * 10**6 + "]",
    "bytes in TOML": lambda: "#- config.toml\na = '" + "x" * 10**7 + "'",
    "broken lines in TOML": lambda: "#- config.toml\n" + 'a = [\nb = "\n' * 10**5,
    "indentation": lambda: "".join(" " * n + "a:\n" for n in range(1_500)),
    "dashes": lambda: "- " * 10**5 + "x",
    "placeholders": lambda: "a: " + "${a" * 10**5,
    "bytes": lambda: "a: " + "x" * 10**7,
    "nodes": lambda: "[" + "1," * 2 * 10**6 + "]",
    "nodes in JSON": lambda: "#- config.json\n[" + "1," * 2 * 10**6 + "1]",
    "split": lambda: "a: ${split:${file:b}}\n#- b\n" + "a," * 2 * 10**6,
    "json": lambda: "a: ${json:${file:b}}\n#- b\n[" + "1," * 2 * 10**6 + "1]",
    "many calls": lambda: "t: " + "a," * 10**5 + "a\n" + lines("z@: ${split:${t}}", 3_000),
    "broken lines": lambda: 'a: "x\nb\n' * 10**5,
    "broken lines in JSON": lambda: "#- config.json\n{" + "x\n" * 10**5,
    "broken lines in an env file": lambda: "#- .env\n" + "a b\n" * 10**5,
    "a pattern": lambda: "a: " + "a" * 60 + "!" + RUNAWAY,
    "many slow matches": lambda: lines("k@: " + "a" * 28 + "!@", 3_000) + RUNAWAY,
    "many slow patterns": lambda: (
        lines("k@: " + "a" * 26 + "!", 1_000)
        + schema({"properties": {f"k{n}": {"pattern": f"^(a|aa)+$|{n}"} for n in range(1_001)}})
    ),
    "aliases of a long string": lambda: bomb("x" * 99_999, 5),
    "references to a long string": lambda: LONG_STRING + lines("z@: ${a6}", 3_000),
    "references to a wide list": lambda: f"t: [{ITEMS}]\n" + lines("z@: ${t}", 10_000),
    "a wide list with an unknown, as text": lambda: (
        f"t: [{ITEMS}, '${{ssm:x}}']\n" + lines("z@: x${t}", 10_000)
    ),
    "one text, parsed often": lambda: f"t: '[{ITEMS}]'\n" + lines("z@: ${yaml:${t}}", 3_000),
    "many texts that do not parse": lambda: f"t: '[{ITEMS}'\n" + lines("z@: ${yaml:${t}@}", 900),
    "many texts that give nothing": lambda: (
        "t: a" + "," * 10**5 + "\n" + lines("z@: ${split:${t}@,skip_empty=true}", 3_000)
    ),
    "many passwords": lambda: "t: " + "a://b:c@d," * 10**4 + "\n" + lines("z@: ${split:${t}}", 900),
    "copies": lambda: f"{OMEGACONF}t: [{ITEMS}]\n" + lines("z@: ${oc.create:${t}}", 3_000),
    "decoding what decodes": lambda: (
        f"{OMEGACONF}t0: '1'\n"
        + lines("t@: '[" + "\\${oc.decode:\\${t%}}," * 9 + "1]'", 12)
        + "z: ${oc.decode:${t12}}"
    ),
    "a schema's default": lambda: (
        lines("z@: {}", 3_000)
        + schema({"additionalProperties": {"properties": {"a": {"default": [1] * 10**5}}}})
    ),
    "unused defaults": lambda: (
        f"t: [{ITEMS}]\na: 1\n"
        + lines("z@: ${a,default=${t}}", 3_000)
        + schema({"additionalProperties": {"items": {"type": "integer"}}})
    ),
    "lists by coercion": lambda: (
        f"# configlens: profile=env-loader\nt: {ITEMS}\n"
        + lines("z@: ${t}", 900)
        + schema({"additionalProperties": {"type": "array", "items": {"type": "integer"}}})
    ),
    "aliases of mistakes under a union": lambda: (
        documents(bomb("x", 5), 30)
        + schema({"$defs": {"lists": LISTS}, "additionalProperties": {"$ref": "#/$defs/lists"}})
    ),
    "documents of relative references": lambda: documents("x: 1\n" + bomb('"${.x}"', 4), 100),
    "documents of merges": lambda: documents(
        "a0: &a0 {x: 1}\n" + lines("a@: &a@ {<<: *a%, k@: 1}", 700), 9
    ),
    "documents of strings": lambda: documents(LONG_STRING, 1_000),
    "documents that read a file": lambda: documents("a: ${file:b}", 3_000) + "#- b\n" + "x" * 10**6,
    "documents under a pattern": lambda: documents("a: " + "a" * 60 + "!", 3_000) + RUNAWAY,
    "broken documents": lambda: documents('a: "x', 30_000),
    "empty documents": lambda: "---\r" * 600_000,
    "documents over one layer": lambda: (
        f"t: [{ITEMS}]\n#- over.yaml\n"
        + documents("a: 1", 3_000)
        + "#- configlens.toml\n[[config]]\nfiles = ['config.yaml', 'over.yaml']"
    ),
    "variables that expand, then are parsed": lambda: (
        lines("z@: ${yaml:[${env:A5}@]}", 100) + "#- .env\nA0=1,\n" + lines("A@=" + "${A%}" * 9, 5)
    ),
    "many matches that are each a little slow": lambda: (
        lines("k@: " + "a" * 14 + "!@", 3_000)
        + schema({"additionalProperties": {"allOf": [{"not": {"pattern": "^(a|aa)+$"}}] * 300}})
    ),
    "documents of repeated mistakes": lambda: (
        documents(bomb("x", 4), 300)
        + schema(
            {
                "$defs": {"l": {"type": "array", "items": {"$ref": "#/$defs/l"}}},
                "additionalProperties": {"$ref": "#/$defs/l"},
            }
        )
    ),
    "environments": lambda: LONG_STRING + lines("z@: x${a6}", 100) + environments(300),
}
# Each is large, or repeats much, and is within the limits.
HONEST = {
    "a large file, parsed once": lambda: "a: ${json:${file:b}}\n#- b\n[" + "[1]," * 300_000 + "1]",
    "a large file, decoded and parsed": lambda: (
        "a: ${yaml:${base64:${file:b}}}\n#- b\n" + "LSAxCi0gMQotIDEK" * 20_000
    ),
    "one file, parsed for each service": lambda: (
        lines("s@: ${yaml:${file:b}}", 500) + "#- b\n" + lines("key@: value", 100)
    ),
    "a small text for each key": lambda: (
        "host: db.example.com\n" + lines("s@: ${yaml:[${host}-@]}", 5_000)
    ),
    "a URL for each key": lambda: "host: db\n" + lines("s@: pg://app${host}/n@", 20_000),
    "aliases with relative references": lambda: (
        "base: &b\n  x: 1\n" + lines("  k@: ${.x}", 20) + lines("s@: *b", 2_000)
    ),
    "references to near the limit": lambda: f"t: [{ITEMS}]\n" + lines("z@: ${t}", 48),
    "defaults for each key": lambda: (
        lines("z@: {}", 10_000)
        + schema(
            {"additionalProperties": {"properties": {k: {"default": 1} for k in "abcdefghij"}}}
        )
    ),
    "a bundle of certificates for each service": lambda: (
        "ca: ${file:b}\n" + lines("s@: ${ca}", 200) + "#- b\n" + "pwd= ://@ " * 20_000
    ),
    "a mapping as the default for each item": lambda: (
        lines("- {}", 10_000)
        + schema({"items": {"properties": {"a": {"default": dict.fromkeys(map(str, range(40)))}}}})
    ),
    "documents that each alias much": lambda: documents(
        "a: &a\n" + lines("  k@: 1", 100) + lines("s@: *a", 50), 250
    ),
    "a long enum": lambda: (
        lines("- v%", 20_000) + schema({"items": {"enum": [f"v{n}" for n in range(20_000)]}})
    ),
    "documents with aliases": lambda: documents("a: &a {x: 1}\nb: {<<: *a}\nc: x${a.x}", 3_000),
}


@pytest.mark.parametrize("name", CASES)
def test_a_limit(name):
    findings = analyse(CASES[name]()).findings
    assert "limit" in [finding.code for finding in findings]
    assert len(findings) <= 1_001
    assert all(finding.span.file for finding in findings)


@pytest.mark.parametrize("name", HONEST)
def test_no_limit(name):
    assert analyse(HONEST[name]()).findings == ()


def test_the_first_of_many_bad_defaults_under_a_condition_are_reported():
    rules = {"if": {"required": ["x"]}, "then": {"additionalProperties": {"type": "integer"}}}
    findings = analyse(lines("k@: ${x,default=a}", 2_000) + "x: 1" + schema(rules)).findings
    assert [(finding.code, finding.span.line) for finding in findings] == [
        ("bad-default", line) for line in range(1, 25)
    ]


def test_every_part_of_a_wide_all_of_is_checked():
    parts = [{"properties": {f"k{n}": {"type": "integer", "default": n}}} for n in range(5_000)]
    parts.append({"patternProperties": {"^p": {"type": "boolean"}}})
    analysis = analyse("k7: ${s}\np: ${t}\ns: '1'\nt: 'true'" + schema({"allOf": parts}))
    values = analysis.results[0].value.plain
    assert (analysis.findings, values["k7"], values["p"], values["k4999"]) == ((), 1, True, 4_999)


def test_a_long_list_that_is_left_open_has_the_finding_of_a_short_one():
    short, long = (analyse(f"a: [{items}").findings for items in ("1,1", ITEMS))
    assert [(finding.message, finding.span.start) for finding in long] == [
        (finding.message, finding.span.start) for finding in short
    ]
    assert [finding.code for finding in long] == ["syntax"]


def test_the_documents_after_a_bomb_are_checked():
    text = LONG_STRING + lines("z@: x${a6}", 100) + "---\na: " + "x" * 999 + "${b}${env:A}\nb: 1"
    assert [finding.code for finding in analyse(text).findings] == ["limit", "env-unset"]


def test_after_ten_bombs_the_rest_is_said_to_be_unchecked():
    *bombs, rest = analyse(documents("a: " + "a" * 60 + "!", 20) + RUNAWAY).findings
    assert len(bombs) == 10
    assert (rest.span.line, rest.message) == (21, "The documents from here on are not checked")


def test_an_environment_is_checked_whatever_becomes_of_another():
    text = (
        "a: ${env:A}\n#- bomb.yaml\n"
        + LONG_STRING
        + lines("z@: x${a6}", 100)
        + environments(0)
        + "environments = {one = {files = ['bomb.yaml']}, two = {}}"
    )
    findings = {(finding.code, finding.environments) for finding in analyse(text).findings}
    assert findings == {("limit", ("one",)), ("env-unset", ())}


def test_the_library_reads_a_large_file_in_any_order(tmp_path):
    (tmp_path / "b").write_bytes(b"- 1\n" * 50_000)
    (tmp_path / "config.yaml").write_text("raw: ${file:b}\ndata: ${yaml:${raw}}")
    config = Config.load(tmp_path / "config.yaml")
    assert len(config.raw) == 200_000
    assert config.get("data") == [1] * 50_000


def test_edits_do_not_add_up_to_a_bomb():
    """Partial results must be discarded at a limit, or later edits would add to them."""
    wide = {"additionalProperties": {"properties": {"a": {"default": [1] * 10**5}}}}
    with opened(lines("z@: {}", 12) + lines("k@: 1", 500) + schema(wide)) as (_, folder, workspace):
        file = folder / "config.yaml"
        for number in range(2):
            file.write_text(f"{file.read_text()}more{number}: 1\n")
            workspace.refresh()
            assert [finding.code for finding in workspace.analyse(str(file)).findings] == ["limit"]


@pytest.mark.parametrize("name", ["aliases of a long string", "many texts that do not parse"])
@pytest.mark.parametrize("comment", ["", " # configlens: ignore[limit]"])
def test_the_library_stops(tmp_path, name, comment):
    file = tmp_path / "config.yaml"
    file.write_text(CASES[name]().replace("\n", f"{comment}\n"))
    with pytest.raises(ConfigError, match="expand"):
        Config.load(file).to_dict()


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (schema({"$ref": "#"}), "schema"),
        (chain(5_000, lambda ref: ref, {}), "schema"),
        ("\n#- config.schema.yaml\n" + bomb("x"), "schema"),
        (
            chain(40, lambda ref: {"allOf": [ref, ref], "anyOf": [ref, ref]}, {"required": ["b"]}),
            "missing-key",
        ),
    ],
    ids=["itself", "a chain", "aliases", "diamonds"],
)
def test_a_schema(text, code):
    assert [finding.code for finding in analyse("a: 1" + text).findings] == [code]


@pytest.mark.parametrize("name", ["aliases", "references", "decoding what decodes"])
def test_the_server_goes_on(tmp_path, name):
    with Client(tmp_path) as client:
        client.open("bomb.yaml", "# configlens:\n" + CASES[name]())
        client.open("small.yaml", "a: ${env:A}")
        client.settled("bomb.yaml", ["limit"])
        client.everything("bomb.yaml", 10, 8)
        client.settled("small.yaml", ["env-unset"])
