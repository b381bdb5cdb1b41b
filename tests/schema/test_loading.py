"""Loading schemas: references, drafts, malformed schemas and patterns."""

import pytest
import regress

from configlens.schema.patterns import compile_pattern
from tests.support.fixture import check


def test_the_sibling_file_comes_before_the_web():
    check("""
        port: x
              ^ coercion-failed
        #- config.schema.json
        {"$id": "https://example.com/s/app.json", "properties": {"port": {"$ref": "./defs.json#/port"}}}
        #- defs.json
        {"port": {"$ref": "more/port.json"}}
        #- more/port.json
        {"type": "integer"}
    """)


def test_older_drafts():
    check("""
        a: 5
           ^ constraint: below 5
        b: [1, x]
               ^ coercion-failed
        c: 1
        #- config.schema.yaml
        $schema: https://json-schema.org/draft-04/schema
        properties:
          a: {maximum: 5, exclusiveMaximum: true}
          b: {items: [{}], additionalItems: {type: integer}}
          c: {$ref: "#/definitions/any", maximum: 0}
        definitions: {any: {}}
    """)


def test_a_recursive_schema_is_fine():
    check("""
        child: {child: {n: x}}
                           ^ coercion-failed
        #- config.schema.yaml
        properties: {child: {$ref: "#"}, n: {type: integer}}
    """)


def test_a_missing_schema_is_reported_where_it_is_named():
    check("""
        # configlens: schema=./nope.yaml
                             ^^^^^^^^^^^ schema: no such file
        a: ${nope}
             ^^^^ bad-reference
    """)


@pytest.mark.parametrize(
    ("rule", "carets"),
    [
        ("{type: int}", '       ^^^ schema: did you mean "integer"?'),
        ("{type: [string, null]}", ' ^^^^ schema: "null" in quotes'),
        ("{required: true}", "           ^^^^ schema: its parent"),
        ("{minimum: one}", "          ^^^ schema: must be a number"),
        ('{pattern: "("}', "          ^^^ schema: not a valid pattern"),
        ('{$ref: "#/nope"}', "       ^^^^^^^^ schema: refers to nothing"),
        ("{$ref: nope.yaml}", "       ^^^^^^^^^ schema: no such file"),
        ('{$ref: "#/properties/a"}', "       ^^^^^^^^^^^^^^^^ schema: refers to itself"),
        (
            "{properties: 5, additionalProperties: false}",
            "             ^ schema: a mapping of schemas",
        ),
        ("text", "^^^^ schema: must be a mapping"),
    ],
)
def test_a_flaw_is_one_finding_and_the_rest_of_the_schema_holds(rule, carets):
    check(f"""
        a: {{x: 1}}
        b: x
           ^ coercion-failed
        #- config.schema.yaml
        properties:
          b: {{type: integer}}
          a: {rule}
             {carets}
    """)


def test_a_schema_that_does_not_parse():
    check("""
        a: 1
        #- config.schema.json
        {"type": "object"
        ^ schema: never closed
    """)


@pytest.mark.parametrize(
    "pattern",
    [
        *(r"^\p{L}+$", r"^\d+$", r"^\w+$", r"^\s$", r"^\S+$", r"^.$", r"\bb", r"\Bb", r"^a$"),
        *(r"[^]", r"[]", r"[\d\-a]", r"[^\W_]", r"[[]", r"[a&&b]", r"[a||b]", r"\cJ", r"\u{1F600}"),
        *(r"\ud83d\ude00", r"(?<x>a)\k<x>", r"(?<=a)b", r"^a{1,2}$", r"\/", r"[\b]", r"[+--]"),
    ],
)
def test_patterns_mean_what_they_do_in_ecma_262(pattern):
    texts = [
        "",
        "a",
        "aa",
        "ab",
        "éb",
        "é",
        "a\n",
        "\n",
        "\r",
        "٣",
        "3",
        "😀",
        "\ufeff",
        "\x85",
        *"[&|-_/,\b",
    ]
    compiled, oracle = compile_pattern(pattern), regress.Regex(pattern, "u")
    assert [compiled.matches(text) for text in texts] == [bool(oracle.find(text)) for text in texts]
