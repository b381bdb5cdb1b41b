"""Tests the default dialect's resolvers: their results, the coercion of those, and their errors."""

import json

import pytest

from tests.support.fixture import analyse, check, resolved

INTEGERS = {"type": "array", "items": {"type": "integer", "maximum": 100}}
SERVER = {
    "type": "object",
    "properties": {"port": {"type": "integer", "maximum": 100}, "tls": {"type": "boolean"}},
    "required": ["port"],
    "additionalProperties": False,
}
SERVERS = {"type": "array", "items": SERVER}
PORT = {"type": "integer", "maximum": 100}


def config(written, schema, carets=""):
    return "\n".join(
        [
            f"v: {written}",
            *filter(None, [carets]),
            "other: ${env:X}",
            "#- data.txt",
            '{"port": "800"}',
            "#- config.schema.json",
            json.dumps({"properties": {"v": schema}}),
        ]
    )


@pytest.mark.parametrize(
    ("written", "text", "schema", "value"),
    [
        ("${env:X}", "80", PORT, 80),
        ("${ref:other}", "80", PORT, 80),
        ("${base64:${env:X}}", "ODA=", PORT, 80),
        ("${split:${env:X}}", "1, 2", INTEGERS, [1, 2]),
        ("${split:${env:X},delim=' ',skip_empty=true}", "1  2", INTEGERS, [1, 2]),
        ("${split:${env:X},delim=,,limit=1,trim=false}", "1, 2,3", {}, ["1", " 2,3"]),
        ("${split:'',skip_empty=true}", "", INTEGERS, []),
        (
            "${json:${env:X}}",
            '[{"port": "80", "tls": "true"}]',
            SERVERS,
            [{"port": 80, "tls": True}],
        ),
        (
            "${json:${file:data.txt}}",
            "",
            {"additionalProperties": {"type": "integer"}},
            {"port": 800},
        ),
        ("${yaml:${env:X}}", "- port: '80'\n  tls: 'false'", SERVERS, [{"port": 80, "tls": False}]),
        ("${csv:${env:X},trim=true}", "port, tls\n80, true", SERVERS, [{"port": 80, "tls": True}]),
        ("${csv:${env:X},header=false,delim=;}", "1;2\n3;4", {"items": INTEGERS}, [[1, 2], [3, 4]]),
    ],
)
def test_a_result_is_coerced_down_to_its_leaves(written, text, schema, value):
    found = resolved(config(written, schema), env={"X": text})["v"]
    assert json.dumps(found) == json.dumps(value)


@pytest.mark.parametrize(
    ("written", "text", "schema", "finding"),
    [
        ("${env:X}", "800", PORT, "constraint: 100"),
        ("${ref:other}", "abc", PORT, 'coercion-failed: "abc"'),
        ("${file:data.txt}", "", PORT, "coercion-failed: integer"),
        ("${base64:${env:X}}", "ODAw", PORT, "constraint: 100"),
        ("${split:${env:X}}", "1,x", INTEGERS, "coercion-failed: v[1]"),
        ("${split:${env:X}}", "1,2,800", INTEGERS, "constraint: v[2]"),
        ("${json:${env:X}}", '[{"port": "x"}]', SERVERS, "coercion-failed: v[0].port"),
        ("${json:${env:X}}", "[{}]", SERVERS, "missing-key: port"),
        ("${json:${file:data.txt}}", "", SERVER, "constraint: v.port"),
        ("${yaml:${env:X}}", "port: 1\ntsl: true", SERVER, "unknown-key: tsl"),
        ("${yaml:${env:X}}", "port: [1]", SERVER, "wrong-structure: v.port"),
        ("${csv:${env:X}}", "port,tls\n1,true\n2,maybe", SERVERS, "coercion-failed: v[1].tls"),
    ],
)
def test_a_bad_leaf_is_reported_on_the_placeholder(written, text, schema, finding):
    check(config(written, schema, f"   {'^' * len(written)} {finding}"), env={"X": text})


FAILURES = [
    ("json", "hunter2", "not JSON at line 1, column 1"),
    ("json", '{"hunter2": 1,\n}', "trailing comma"),
    ("json", " ", "it is empty"),
    ("json", '\ufeff"hunter2"', "byte order mark"),
    ("json", '{"hunter2": 1e999}', "too large"),
    ("json", '{"hunter2\\ud800": 1}', "surrogate"),
    ("yaml", "a: 1\nb: 'hunter2", "not YAML at line 2, column 4"),
    ("yaml", "a: *hunter2", "not YAML at line 1"),
    ("yaml", "a: hunter2\n---\nb: 2", "more than one document"),
    ("yaml", "a: [!hunter2 x]", "tag"),
    ("csv", "a,b\nhunter2", "Row 2 of the CSV has 1 field, but the first has 2"),
    ("base64", "hunter2", "padding"),
    ("base64", "hunter2=\nhunter2=", "join its lines"),
    ("base64", "/w==", "not UTF-8"),
]


@pytest.mark.parametrize(("resolver", "text", "message"), FAILURES)
def test_bad_text_is_one_finding_on_the_argument(resolver, text, message):
    carets = f"{' ' * len(f'v: ${{{resolver}:')}^^^^^^^^ resolver-failed: {message}"
    written = f"${{{resolver}:${{env:X}},default=unused}}"
    (finding,) = check(config(written, {"minProperties": 1}, carets), env={"X": text})
    assert "hunter2" not in f"{finding.headline} {finding.help}"


def test_a_bad_option_is_one_finding_on_it():
    check("""
        a: ${split:x,limit=-1}
                           ^^ resolver-failed: limit must be a whole number
        b: ${split:x,trim=no}
                          ^^ resolver-failed: trim must be true or false
        c: ${split:x,skip_emtpy=true}
                     ^^^^^^^^^^ resolver-failed: did you mean "skip_empty"?
        d: ${split:x,delim=}
                     ^^^^^^ resolver-failed: delim is empty
        e: ${csv:x,delim=;;}
                         ^^ resolver-failed: one character
        f: ${csv:x,header=1}
                          ^ resolver-failed: header must be true or false
        g: ${file:a.txt,encoding=rot13}
                                 ^^^^^ resolver-failed: not a text encoding
        h: ${file:a.txt,encoding=ascii}
                                 ^^^^^ resolver-failed: not in this encoding
        i: ${file:a.txt,parse=json}
                              ^^^^ resolver-failed: ${json:…}
        #- a.txt
        é
    """)


def test_a_bad_argument_is_one_finding_on_it():
    check("""
        a: ${split:}
           ^^^^^^^^^ resolver-failed: needs some text
        b: ${split:x,y}
                     ^ interpolation-syntax: quotes
        c: ${json:${env:NOPE}}
                        ^^^^ env-unset
        d: ${file:gone.txt}
                  ^^^^^^^^ resolver-failed: There is no file
        e: ${file://a.txt}
                  ^^^^^^^ resolver-failed: ${file:./name.txt}
        f: ${ref:gone}
                 ^^^^ bad-reference
        g: ${split:${d}} ${f.x}
    """)


@pytest.mark.parametrize("resolver", ["json", "yaml"])
def test_deeply_nested_text_gives_a_limit_finding(resolver):
    analysis = analyse(f"v: ${{{resolver}:${{env:X}}}}", env={"X": "[" * 5000 + "]" * 5000})
    assert [finding.code for finding in analysis.findings] == ["limit"]


def test_an_unclosed_bracket_does_not_swallow_an_option():
    text = "l: [1]\nv: ${env:X,default=[,sensitive=true} ${l[0]}"
    assert resolved(text)["v"] == "[ 1"
    assert resolved(text, reveal=False)["v"] == "[REDACTED]"
