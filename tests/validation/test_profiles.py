"""Every cell of the coercion matrix, and the examples of the documents that define the profiles."""

import math
from pathlib import Path

import pytest

from configlens import ConfigError, validate_input
from tests.support.fixture import check, fixed, hovered
from tests.support.matrix import FAILS, PROFILE_NAMES, matrix, result

X = FAILS
INF = math.inf
# holoconf, arkenv, env-loader, ptc
CELLS = [
    ("8080", "integer", 8080, 8080, 8080, 8080),
    ("-5", "integer", -5, -5, -5, -5),
    ("+5", "integer", 5, 5, 5, 5),
    ("007", "integer", 7, 7, 7, 7),
    (" 80 ", "integer", X, 80, 80, X),
    ("0xFF", "integer", X, 255, 255, X),
    ("0o77", "integer", X, 63, 63, X),
    ("1_000", "integer", X, X, 1000, X),
    ("1e3", "integer", X, 1000, X, X),
    ("42.0", "integer", X, 42, X, X),
    *(
        (text, "integer", X, X, X, X)
        for text in (
            "12.5",
            "",
            " ",
            "abc",
            "+",
            "-",
            "1,5",
            "0x",
            "1e999",
            "9" * 5000,
            "²",
            "1__0",
        )
    ),
    ("-0", "integer", 0, 0, 0, 0),
    ("٤٢", "integer", X, X, 42, X),
    ("3.14", "number", 3.14, 3.14, 3.14, 3.14),
    ("1e-3", "number", 0.001, 0.001, 0.001, 0.001),
    ("inf", "number", INF, X, INF, X),
    ("nan", "number", math.nan, X, math.nan, X),
    ("Infinity", "number", INF, INF, INF, X),
    ("1e999", "number", INF, INF, INF, X),
    ("9" * 5000, "number", INF, INF, INF, X),
    ("-0", "number", -0.0, 0, -0.0, -0.0),
    *((text, "number", X, X, X, X) for text in ("3,14", "", " ", ".", "-", "e5", "ınf")),
    ("true", "boolean", True, True, True, True),
    ("false", "boolean", False, False, False, False),
    ("TRUE", "boolean", True, X, True, X),
    (" true ", "boolean", X, X, True, X),
    *((text, "boolean", X, X, True, X) for text in ("1", "yes", "Y", "t")),
    *((text, "boolean", X, X, False, X) for text in ("0", "NO", "n", "f")),
    *((text, "boolean", X, X, X, X) for text in ("maybe", "", "on", "falſe")),
    ("a, b,,", "array", X, X, ["a", "b"], X),
    ('["a",1,true,null]', "array", X, X, ["a", 1, True, None], X),
    ("[NaN]", "array", X, X, ["[NaN]"], X),
    ("[" * 5000 + "]" * 5000, "array", X, X, ["[" * 5000 + "]" * 5000], X),
    ("{}", "object", X, X, X, X),
    (42, "number", 42.0, 42, 42.0, 42.0),
    ("42", "number", 42.0, 42, 42.0, 42.0),
    (42.0, "integer", 42.0, 42.0, 42.0, X),
    (8080, "string", 8080, X, X, X),
    (True, "string", True, X, X, X),
    ("8080", "string", "8080", "8080", "8080", "8080"),
    ("8080", ["integer", "string"], "8080", 8080, "8080", "8080"),
    (["1"], {"items": {"type": "integer"}}, [1], X, [1], [1]),
    ([{"n": "1"}], {"items": {"properties": {"n": {"type": "integer"}}}}, *[[{"n": 1}]] * 4),
    ("1,2", {"type": "array", "items": {"type": "integer"}}, X, X, [1, 2], X),
    (":a", "string", ":a", ":a", ":a", "a"),
    ("a", {"type": "string", "format": "keyword"}, "a", "a", "a", ":a"),
    (":a", {"type": "string", "format": "keyword"}, ":a", ":a", ":a", ":a"),
    (":8080", "string", ":8080", ":8080", ":8080", ":8080"),
]


@pytest.mark.parametrize("cell", CELLS, ids=lambda cell: f"{cell[0]!r:.20} to {cell[1]}")
def test_cell(cell):
    value, wanted, *expected = cell
    found = [result(value, wanted, name)[0] for name in PROFILE_NAMES[:4]]
    assert repr(found) == repr(expected)


def test_the_manual_has_the_matrix_that_the_profiles_give():
    """`python -m tests.support.matrix` prints it."""
    assert matrix() in (Path(__file__).parents[2] / "docs/coercion.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "rule", "expected"),
    [
        ("50", {"type": "number", "exclusiveMinimum": 0, "exclusiveMaximum": 100}, 50),
        ("100", {"type": "number", "exclusiveMinimum": 0, "exclusiveMaximum": 100}, X),
        ("18", {"type": "number", "minimum": 18}, 18),
        ("17", {"type": "number", "minimum": 18}, X),
        ("4", {"type": "number", "multipleOf": 2}, 4),
        ("3", {"type": "number", "multipleOf": 2}, X),
        ("hello", {"anyOf": [{"type": "number"}, {"const": "hello"}]}, "hello"),
        ("5", {"anyOf": [{"type": "number"}, {"const": "hello"}]}, 5),
        ("true", {"anyOf": [{"type": "string"}, {"type": "boolean"}]}, True),
        ("1", {"enum": [1, 2]}, 1),
        ("3", {"enum": [1, 2]}, X),
        (
            {"a": {"b": "1"}},
            {"properties": {"a": {"properties": {"b": {"type": "number"}}}}},
            {"a": {"b": 1}},
        ),
        ({"v": "2"}, {"oneOf": [{"properties": {"v": {"const": n}}} for n in (1, 2)]}, {"v": 2}),
    ],
)
def test_arkenv_checks_constraints_after_coercion(text, rule, expected):
    assert repr(result(text, rule, "arkenv")[0]) == repr(expected)


@pytest.mark.parametrize(
    ("value", "wanted", "warning"),
    [
        ("42", "integer", 'Coerced string "42" to integer: x'),
        ("3.14", "number", 'Coerced string "3.14" to number: x'),
        ("false", "boolean", 'Coerced string "false" to boolean: x'),
        (":atom", "string", 'Coerced keyword ":atom" to string: x'),
        ("atom", {"format": "keyword"}, 'Coerced string "atom" to keyword: x'),
        (42, "number", None),
    ],
)
def test_ptc_warns(value, wanted, warning):
    assert result(value, wanted, "ptc")[1] == ([warning] if warning else [])


def test_a_failure_names_the_profiles_that_would_accept_the_value():
    check("""
        # configlens: profile=ptc
        a: ${env:A,default=0xFF}
                           ^^^^ coercion-failed: profile arkenv or env-loader would accept it
        b: 42.0
           ^^^^ coercion-failed: profile holoconf, arkenv, env-loader or none would accept it
        c: ${env:C,default=1}
                           ^ coerced: Coerced string "1" to integer
        #- config.schema.yaml
        additionalProperties: {type: integer}
    """)


def test_hover_names_the_rule():
    text = "a<|>: '0xFF'\n#- config.schema.yaml\nproperties: {a: {type: integer}}"
    assert "arkenv rule: a 0x, 0o or 0b prefix" in hovered(text, profile="arkenv")


def test_a_list_made_from_a_string_is_one_coercion():
    schema = "\n#- config.schema.yaml\nproperties: {a: {type: array, items: {type: integer}}}"
    assert fixed("a: 1, 2" + schema, profile="env-loader") == "a: [1, 2]"
    check("a: ${env:A,default='1,2'}" + schema, profile="env-loader", env={"A": "3"})
    check(
        "a: ${split:${env:A},default=x}\n#- config.schema.yaml\nproperties: {a: {items: {type: integer}}}",
        env={"A": "3"},
    )


MODES = """
        # configlens: mode={}
        port: "80"
{}        size: -1
{}        extra: 1
{}        #- config.schema.yaml
        properties: {{port: {{type: integer}}, size: {{minimum: 0}}}}
"""


@pytest.mark.parametrize(
    ("mode", "port", "size", "extra", "severities"),
    [
        ("enabled", "coerced", "constraint", None, ["hint", "error"]),
        ("warn_only", "coerced", "constraint", None, ["hint", "warning"]),
        (
            "strict",
            "coercion-failed: mode strict coerces nothing",
            "constraint",
            "unknown-key",
            ["error"] * 3,
        ),
        ("disabled", None, None, None, []),
    ],
)
def test_modes(mode, port, size, extra, severities):
    carets = zip(("      ^^^^", "      ^^", "^^^^^"), (port, size, extra), strict=True)
    marks = [f"        {under} {code}\n" if code else "" for under, code in carets]
    assert [finding.severity for finding in check(MODES.format(mode, *marks))] == severities


def test_an_unknown_profile_is_refused():
    with pytest.raises(ConfigError, match='did you mean "arkenv"'):
        validate_input(1, {}, profile="arknv")
