"""The examples of holoconf's decision records on validation (ADR-007) and coercion (ADR-012)."""

import pytest

from tests.support.fixture import check, resolved

SCHEMA = """
    #- config.schema.yaml
    type: object
    required: [database, api]
    properties:
      database:
        type: object
        required: [host]
        properties:
          host: {type: string}
          port: {type: integer, minimum: 1, maximum: 65535, default: 5432}
          password: {type: string}
      api:
        type: object
        properties:
          timeout: {type: number, minimum: 0}
"""
COMPOSED = """
    #- config.schema.yaml
    properties:
      networking: {$ref: ./schemas/networking.yaml}
      database: {$ref: ./schemas/database.yaml}
    #- schemas/networking.yaml
    required: [vpc_id]
    properties:
      vpc_id: {type: string, pattern: "^vpc-[a-f0-9]+$"}
      subnets: {type: array, items: {type: string, pattern: "^subnet-[a-f0-9]+$"}}
    #- schemas/database.yaml
    required: [host]
    properties: {host: {type: string}, port: {type: integer, default: 5432}}
"""


def typed(kind):
    return f"\n    #- config.schema.yaml\n    properties: {{v: {{type: {kind}}}}}"


def test_missing_required_key():
    (finding,) = check(
        """
    api: {}
    database:
    ^^^^^^^^ missing-key: add "host" to database
      port: 1"""
        + SCHEMA
    )
    assert finding.path == ("database", "host")
    assert finding.schema == "config.schema.yaml#/properties/database/required"


def test_invalid_type_after_resolution():
    (finding,) = check(
        """
    api: {}
    database:
      host: h
      port: ${env:DB_PORT}
            ^^^^^^^^^^^^^^ coercion-failed"""
        + SCHEMA,
        env={"DB_PORT": "not-a-number"},
    )
    assert finding.message == (
        'Cannot coerce "not-a-number" to integer: database.port, resolved from ${env:DB_PORT}'
    )
    assert (finding.path, finding.expected) == (("database", "port"), "integer")
    assert (finding.got, finding.resolved_from) == ('string ("not-a-number")', "${env:DB_PORT}")
    assert finding.schema == "config.schema.yaml#/properties/database/properties/port"
    assert finding.help == "set DB_PORT to a whole number"


def test_constraints_apply_after_coercion():
    check(
        """
    api: {timeout: -1}
                   ^^ constraint: at least 0
    database: {host: h, port: "${env:P}"}
                               ^^^^^^^^ constraint: 70000 is too large"""
        + SCHEMA,
        env={"P": "70000"},
    )


def test_phase_one_takes_any_placeholder_and_checks_structure():
    check(
        """
    api: [1]
    ^^^ wrong-structure
    database:
      host: ${nope}
      port: ${env:P}"""
        + SCHEMA,
        env={"P": "abc"},
        structural=True,
    )


def test_extra_keys_are_allowed_and_defaults_fill():
    values = resolved("\n    {api: {}, database: {host: h}, more: 1}" + SCHEMA)
    assert values == {"api": {}, "database": {"host": "h", "port": 5432}, "more": 1}


def test_extra_keys_are_rejected_on_request():
    check("""
    more: 1
    ^^^^ unknown-key
    #- config.schema.json
    {"additionalProperties": false}
    """)


def test_composition_across_files():
    check(
        """
    networking:
      vpc_id: vpc-xyz
              ^^^^^^^ constraint: does not match ^vpc-
      subnets: [subnet-1a, net-2]
                           ^^^^^ constraint
    database: {}
    ^^^^^^^^ missing-key"""
        + COMPOSED
    )
    assert resolved("\n    database: {host: h}" + COMPOSED)["database"]["port"] == 5432


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("8080", "integer", 8080),
        ("3.14", "number", 3.14),
        ("true", "boolean", True),
        ("FALSE", "boolean", False),
        ("8080", "string", "8080"),
    ],
)
def test_coercion_rules(text, kind, value):
    found = resolved("\n    v: ${env:V}" + typed(kind), env={"V": text})["v"]
    assert (found, type(found)) == (value, type(value))


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("abc", "integer"),
        *((text, "boolean") for text in ("1", "0", "yes", "no")),
        ("a,b", "array"),
        ("{}", "object"),
    ],
)
def test_coercion_failures(text, kind):
    check("\n    v: ${env:V}\n       ^^^^^^^^ coercion-failed" + typed(kind), env={"V": text})


def test_an_integer_widens():
    assert repr(resolved("\n    v: 8080" + typed("number"))["v"]) == "8080.0"


def test_a_string_takes_any_scalar_unchanged():
    text = "\n    v: 8080\n       ^^^^ coerced: read as the integer 8080" + typed("string")
    assert [finding.severity for finding in check(text)] == ["warning"]
    assert resolved(text) == {"v": 8080}


def test_without_a_schema_nothing_is_coerced():
    assert resolved("port: ${env:PORT}", env={"PORT": "8080"}) == {"port": "8080"}
