"""Which files are checked, which schema they get, and how modelines are read."""

import pytest

from configlens.engine.settings import SchemaPointer
from configlens.frameworks.plain.detection import DETECTED
from configlens.project.detection import MODELINE, NOT_DETECTED, SIBLING_SCHEMA
from tests.support.fixture import check, nowhere, opened, resolved


def reason_for(text):
    with opened(text) as (fixture, folder, workspace):
        return workspace.detect(str(folder / fixture.main)).reason


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# configlens:\na: ${{ x }}", MODELINE),
        ("a: 1\n#- config.schema.yml\n{}", SIBLING_SCHEMA),
        ("a: ${env:A}\nb: ${a} # {{ note }}", DETECTED),
        ("a: ${evn:A}", DETECTED),
        ("a: ${env:A}\nb: ${typo}", DETECTED),
        ("# yaml-language-server: $schema=s.json\na: 1", DETECTED),
        ("# $schema: s.json\na: 1", DETECTED),
        ("$schema: s.json", DETECTED),
        ("a: 1\n# configlens: schema=s.json", NOT_DETECTED),
        ("$schema: https://json-schema.org/draft/2020-12/schema", NOT_DETECTED),
        ('#- launch.json\n{"a": "${env:A}"}', NOT_DETECTED),
        ("a: ${server.port}", NOT_DETECTED),
    ],
)
def test_why_a_file_is_checked(text, expected):
    assert reason_for(text) is expected


@pytest.mark.parametrize(
    "other",
    [
        *("${{ github.ref }}", "'{{ .Values.x }}'", "${TAG:-latest}", "${TAG-x}", "${HOME}"),
        *(
            "${self:custom.x}",
            "$${name}",
            "${1}",
            "${file(./x.yml)}",
            "${env:STAGE, 'dev'}",
            "${PORT:8080}",
            "${env:A:-x}",
        ),
    ],
)
def test_another_tools_placeholder_keeps_a_file_from_being_detected(other):
    reason = reason_for(f"a: ${{env:A}} # {{{{\nb: {other}")
    assert (reason.is_checked, reason.text) == (False, "line 2 has another tool's placeholder")


@pytest.mark.parametrize("own", ["${env:A}", "${oc.env:A}"])
@pytest.mark.parametrize("text", ['"Hello {{ name }}"', "|\n  {% if a %}b{% endif %} c"])
def test_a_template_within_text_does_not_switch_a_config_off(own, text):
    assert reason_for(f"a: {own}\nb: {text}") is DETECTED
    released = f'a: {own}\nb: {text}\n#- configlens.toml\nframework = "none"'
    assert not reason_for(released).is_checked
    assert reason_for(f"# $schema: s.json\nb: {text}").belongs_to_another_tool


def test_a_schema_comment_does_not_get_another_tools_references_checked():
    assert reason_for("# $schema: pulumi.json\na: ${bucket.id}").belongs_to_another_tool


def test_a_file_stays_detected_while_it_is_open():
    with opened("a: ${env:A}") as (_, folder, workspace):
        file = folder / "config.yaml"
        assert workspace.detect(str(file)).reason is DETECTED
        file.write_text("a: ${en")
        workspace.refresh()
        assert workspace.detect(str(file)).reason is DETECTED
        workspace.retain([])
        assert workspace.detect(str(file)).reason is NOT_DETECTED


def test_a_flag_beats_a_modeline_then_a_sibling_schema_then_a_schema_key():
    def schema(name, value):
        return f"\n#- {name}\nproperties: {{from: {{default: {value}}}}}"

    files = schema("modeline.yaml", "modeline") + schema("other-tool.yaml", "other-tool")
    sibling = schema("config.schema.yaml", "sibling")
    body = "$schema: other-tool.yaml"
    modeline = "# configlens: schema=modeline.yaml\n"
    assert resolved(body + files)["from"] == "other-tool"
    assert resolved(body + files + sibling)["from"] == "sibling"
    assert resolved(modeline + body + files + sibling)["from"] == "modeline"
    check(modeline + "a: 1\n^ schema: nowhere" + files, schema=SchemaPointer(nowhere("flag.yaml")))


def test_the_schema_key_is_never_unknown():
    text = "$schema: s.yaml\n#- s.yaml\nadditionalProperties: false"
    assert resolved(text) == {"$schema": "s.yaml"}


def test_a_modeline_holds_until_the_next():
    check("""
        # configlens: schema=my schema.yaml profile=none  # note
        a: "1"
           ^^^ coercion-failed
        ---
        a: "1"
           ^^^ coercion-failed
        # configlens: schema="my schema.yaml"
        ---
        a: "1"
           ^^^ coerced
        #- my schema.yaml
        properties: {a: {type: integer}}
    """)


def test_mistakes_in_a_modeline():
    check("""
        # configlens: shema=x
                      ^^^^^ project: did you mean "schema"?
        a: 1
        ---
        # configlens: profile=holoconv
                              ^^^^^^^^ project: did you mean "holoconf"?
        a: 1
    """)
