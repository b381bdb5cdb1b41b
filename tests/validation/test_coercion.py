"""Coercing values under conditions and unions, and filling in schema defaults."""

import math

import pytest

from tests.support.fixture import check, fixed, resolved
from tests.support.memory import Pipeline

FAILS = object()


def coerced(text, schema, **settings):
    analysis = Pipeline({"properties": {"v": schema}}, **settings).analyse(
        {"v": "${env:V}"}, {"V": text}
    )
    if any(finding.severity == "error" for finding in analysis.findings):
        return FAILS
    return analysis.results[0].value.plain["v"]


@pytest.mark.parametrize(
    ("text", "schema", "value"),
    [
        *((text, {"type": "integer"}, int(text)) for text in ("-5", "+5", "007")),
        *(
            (text, {"type": "integer"}, FAILS)
            for text in (" 80 ", "0xFF", "1_000", "1e3", "42.0", "")
        ),
        ("42", {"type": "number"}, 42.0),
        ("1e-3", {"type": "number"}, 0.001),
        ("inf", {"type": "number"}, math.inf),
        ("8080", {"type": ["integer", "string"]}, "8080"),
        ("8080", {"type": ["integer", "null"]}, 8080),
        ("2", {"enum": [1, 2]}, 2),
        ("true", {"const": True}, True),
        ("5", {"anyOf": [{"type": "string", "maxLength": 0}, {"type": "integer"}]}, 5),
        ("5", {"minimum": 9}, "5"),
        ("0.3", {"type": "number", "multipleOf": 0.1}, 0.3),
        ("nan", {"type": "number", "multipleOf": 0.1}, FAILS),
    ],
)
def test_holoconf_profile(text, schema, value):
    assert repr(coerced(text, schema)) == repr(value)


def test_profile_none_never_coerces():
    assert coerced("5", {"type": "integer"}, profile="none") is FAILS


def test_a_condition_sees_the_coerced_value():
    check(
        """
        tls: ${env:TLS}
        ^^^ missing-key: "cert"
        #- config.schema.yaml
        if: {properties: {tls: {const: true}}}
        then: {required: [cert]}
        """,
        env={"TLS": "true"},
    )


def test_a_condition_does_not_coerce_what_is_declared_text():
    values = resolved(
        """
        tls: ${env:TLS}
        #- config.schema.yaml
        properties: {tls: {type: string}}
        if: {properties: {tls: {const: true}}}
        then: {required: [cert]}
        """,
        env={"TLS": "true"},
    )
    assert values == {"tls": "true"}


def test_only_what_must_be_is_coerced():
    values = resolved(
        """
        list: ["${env:A}", "${env:B}"]
        other: ${env:A}
        #- config.schema.yaml
        properties: {list: {contains: {const: 2}}}
        """,
        env={"A": "1", "B": "2"},
    )
    assert values == {"list": ["1", 2], "other": "1"}


def test_a_default_fills_a_null_but_not_required_and_is_not_validated():
    schema = """
        #- config.schema.yaml
        required: [c]
        properties:
          a: {type: integer, default: oops}
          b: {type: [integer, "null"], default: 2}
          c: {default: 3}
    """
    assert resolved("\n        {a: null, b: null, c: 1}" + schema) == {
        "a": "oops",
        "b": None,
        "c": 1,
    }
    check("\n        b: 1\n        ^ missing-key" + schema)
    check("\n        c: 1\n        a:\n        ^ coercion-failed" + schema, profile="none")


@pytest.mark.parametrize(
    ("written", "schema", "expected"),
    [
        ('"8080"', "{type: integer}", "8080"),
        ("1.10", "{type: string}", '"1.10"'),
        ("yes", "{type: boolean}", "true"),
        ("${env:X,default=off}", "{type: boolean}", "${env:X,default=false}"),
        ("'inof'", "{enum: [info, debug]}", "'info'"),
    ],
)
def test_fixes(written, schema, expected):
    assert (
        fixed(f"v: {written}\n#- config.schema.yaml\nproperties: {{v: {schema}}}")
        == f"v: {expected}"
    )


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("{}", {"path": "app.db"}),
        ("{path: a}", {"path": "a"}),
        ("{host: h}", {"host": "h", "port": 5432}),
        ("{host: h, port: '${env:PORT}'}", {"host": "h", "port": 80}),
    ],
)
def test_of_the_branches_that_hold_the_one_with_the_written_keys_is_meant(written, expected):
    text = f"""
        db: {written}
        #- config.schema.yaml
        properties:
          db:
            anyOf:
              - properties: {{path: {{default: app.db}}}}
              - properties: {{host: {{}}, port: {{type: integer, default: 5432}}}}
    """
    assert resolved(text, env={"PORT": "80"}) == {"db": expected}


def test_a_closer_branch_never_spoils_a_value_that_fits():
    text = """
        port: '80'
        #- config.schema.yaml
        properties: {port: {type: string}}
        anyOf: [{properties: {path: {}}}, {properties: {port: {type: integer}}}]
    """
    assert resolved(text) == {"port": "80"}
