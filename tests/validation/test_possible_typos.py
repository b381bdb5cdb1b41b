"""Under a schema that allows other keys, a near miss for an absent key is a warning."""

import pytest

from configlens.ide.names.rename import RefusalError, rename
from tests.support.fixture import analyse, at_cursor, check, fixed

SCHEMA = """
#- config.schema.yaml
properties:
  log_level: {enum: [debug, info, warning], default: info}
  host: {type: string, default: localhost}
  ssl: {type: boolean}
  port1: {type: integer}
  db: {properties: {timeout: {type: integer}}, patternProperties: {"^timeout.": {}}}"""


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("log_levle: debug", "log_level: debug"),
        ("logLevel: debug", "log_level: debug"),
        ("log-level: debug", "log_level: debug"),
        ("Host: a", "host: a"),
        ("db: {timout: 1}", "db: {timeout: 1}"),
    ],
)
def test_a_slip_is_reported_and_fixed(text, meant):
    (finding,) = analyse(text + SCHEMA).findings
    assert (finding.code, finding.severity) == ("possible-typo", "warning")
    assert fixed(text + SCHEMA) == meant


@pytest.mark.parametrize(
    "text",
    [
        "log_levle: debug\nlog_level: info",
        "sql: true\nport2: 1\nlog_file: a\nhostname: b",
        "_host: a\nx-host: b",
        "db: {timeouts: 1}",
        "# configlens: framework=none\nlog_levle: debug",
        "# configlens: mode=disabled\nlog_levle: debug",
    ],
)
def test_a_key_of_its_own_is_left_alone(text):
    check(text + SCHEMA)


@pytest.mark.parametrize(
    ("more", "code"),
    [("required: [host]", "missing-key"), ("additionalProperties: false", "unknown-key")],
)
def test_one_mistake_has_one_finding(more, code):
    assert [finding.code for finding in analyse(f"hots: a{SCHEMA}\n{more}").findings] == [code]


def test_a_shortened_member_has_a_fix():
    assert fixed("log_level: warn" + SCHEMA) == "log_level: warning"


def test_rename_refuses_a_key_that_the_schema_names():
    with at_cursor("<|>host: a" + SCHEMA) as place, pytest.raises(RefusalError) as refusal:
        rename(*place, "hostname")
    assert (
        str(refusal.value) == "The schema names host at config.schema.yaml:3: rename it there first"
    )


def test_rename_takes_a_key_to_the_schemas_name():
    with at_cursor("<|>server: a\nb: ${server}" + SCHEMA) as place:
        assert [edit.text for edit in rename(*place, "host")] == ["host", "host"]
