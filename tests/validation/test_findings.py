"""The locations and wording of validation findings."""

import pytest

from tests.support.fixture import analyse, check

PORT = """
    #- config.schema.yaml
    additionalProperties: {type: integer, maximum: 99}
"""


def test_the_range_is_the_literal_else_the_used_default_else_the_placeholder():
    check(
        """
    a: "abc"
       ^^^^^ coercion-failed
    b: ${env:NOPE,default=abc}
                          ^^^ coercion-failed: change the default
    c: "${env:NOPE,default=${env:BAD}}"
                           ^^^^^^^^^^ coercion-failed: set BAD to
    d: '${env:BAD,default=1}'
        ^^^^^^^^^^^^^^^^^^^^ coercion-failed
    e: ${env:EMPTY,default=1}
       ^^^^^^^^^^^^^^^^^^^^^^ coercion-failed: EMPTY is set but empty
    f: ${env:NOPE,default=}
       ^^^^^^^^^^^^^^^^^^^^ coercion-failed"""
        + PORT,
        env={"BAD": "abc", "EMPTY": ""},
    )


def test_related_locations_are_the_origin_and_the_rule():
    (finding,) = check(
        "\n    a: ${env:P}\n       ^^^^^^^^ constraint\n    #- .env\n    P=100" + PORT
    )
    assert [related.span.written for related in finding.related] == ["100", "maximum"]
    assert [span.written for span in finding.secondary_spans] == ["100"]


def test_bad_defaults():
    findings = check(
        """
    a: ${env:P,default=abc}
                       ^^^ bad-default: Cannot coerce "abc"
    b: 1${env:P,default=00}
                        ^^ bad-default: 100 is too large
    c: ${env:P,default=${nope}}
                         ^^^^ bad-default: names nothing
    d: ${ssm:/x,default=${env:NOPE,default=x}}
                        ^^^^^^^^^^^^^^^^^^^^^ bad-default
    e: ${env:P,default=${env:NOPE}}"""
        + PORT,
        env={"P": "5"},
    )
    assert {finding.severity for finding in findings} == {"warning"}


def test_a_default_that_picks_another_branch_is_not_bad():
    check(
        """
        kind: ${env:KIND,default=b}
        size: ${env:SIZE,default=big}
        #- config.schema.yaml
        oneOf:
          - properties: {kind: {const: a}, size: {type: integer}}
          - properties: {kind: {const: b}, size: {enum: [big]}}
        """,
        env={"KIND": "a", "SIZE": "1"},
    )


def test_structure():
    check("""
        db: text
            ^^^^ wrong-structure: Expected a mapping
        port:
        ^^^^ wrong-structure: found a list of 1 item
          - 1
        servers:
          - hots: a
            ^^^^ unknown-key: did you mean "host"?
          - {}
            ^^ missing-key
        #- config.schema.yaml
        properties:
          db: {type: object}
          port: {type: integer}
          servers:
            items: {required: [host], properties: {host: {}}, additionalProperties: false}
    """)


def test_a_misspelt_key_is_named_where_extra_keys_are_allowed():
    check("""
        hots: a
        ^^^^ missing-key: did you mean "host" where "hots" is written?
        #- config.schema.yaml
        anyOf: [{required: [url]}, {required: [host]}]
    """)


UNION = """
    #- config.schema.yaml
    additionalProperties:
      oneOf:
        - {type: string, pattern: "^s3://"}
        - type: object
          required: [kind, port]
          properties: {kind: {const: tcp}, port: {type: integer}}
        - {type: object, required: [kind, path], properties: {kind: {const: unix}}}
"""


def test_a_failed_union_blames_the_branch_that_was_meant():
    check(
        """
    a: abc
       ^^^ constraint: does not match ^s3://
    b: {kind: tcp, port: x}
                         ^ coercion-failed
    c: {kind: unix}
    ^ missing-key: "path"
    d: {kind: udp, port: 1}
              ^^^ constraint: "udp" is not "tcp" or "unix"
    e: [1]
    ^ wrong-structure: Expected text or a mapping"""
        + UNION
    )


def test_alternatives_are_listed_in_one_sentence():
    check("""
        a: fast
           ^^^^ constraint: "fast" is not a whole number or "auto"
        b: {}
        ^ missing-key: it needs "url" or both "host" and "port"
        c: {url: u, host: h, port: 1}
                             ^^^^ constraint: cannot be used together
        #- config.schema.yaml
        properties:
          a: {anyOf: [{type: integer}, {const: auto}]}
        additionalProperties:
          oneOf: [{required: [url]}, {required: [host, port]}]
    """)


def test_a_value_that_is_repeated_is_reported_where_it_is_written():
    check("""
        a: &a {port: x}
                     ^ coercion-failed
        b: &b {<<: *a}
        c: {<<: *b}
        d: ${a}
        e: {port: "${a.port}"}
        #- config.schema.yaml
        additionalProperties: {properties: {port: {type: integer}}}
    """)


def test_an_unresolved_value_raises_nothing_where_it_is_used():
    check(
        """
    a: ${env:NOPE}
             ^^^^ env-unset
    b: ${a}
    c: x${b}
    d: !include db.yaml"""
        + PORT
    )


@pytest.mark.parametrize(
    "schema",
    [
        "{if: {properties: {a: {const: 1}}}, then: {required: [b]}, else: {required: [b]}}",
        "{not: {required: [a]}}",
        "{properties: {a: false}}",
        "{oneOf: [{required: [a]}, {type: object}]}",
        "{const: {b: 1}}",
        "{unevaluatedProperties: false}",
    ],
)
def test_a_mistake_that_holds_for_every_unknown_is_reported(schema):
    findings = analyse(f"a: ${{ssm:x}}\n#- config.schema.yaml\n{schema}").findings
    assert [(finding.severity, finding.span.written) for finding in findings] == [("error", "a")]


def test_format_is_a_warning_and_tells_branches_apart():
    (finding,) = check("""
        a: 10.0.0.1
        b: nope
           ^^^^ format: not a valid ipv4
        #- config.schema.yaml
        additionalProperties: {oneOf: [{format: ipv4}, {format: ipv6}]}
    """)
    assert finding.severity == "warning"


def test_constraints_on_collections():
    check("""
        twice: [1, 2, 1.0]
                      ^^^ constraint: in the list twice
        few: []
        ^^^ constraint: at least 1 item
        pair: [1, 2]
                  ^ constraint: one too many
        names: {Bad: 1}
                ^^^ unknown-key: ^[a-z]+$
        needs: {tls: 1}
        ^^^^^ missing-key: which "tls" needs
        #- config.schema.yaml
        properties:
          twice: {uniqueItems: true}
          few: {minItems: 1}
          pair: {prefixItems: [{}], items: false}
          names: {propertyNames: {pattern: "^[a-z]+$"}}
          needs: {dependentRequired: {tls: [cert]}}
    """)
