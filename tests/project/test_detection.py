import pytest

from configlens.engine.settings import SchemaPointer
from configlens.project.detection import Claim
from tests.support.fixture import check, opened, resolved


def claim(text):
    with opened(text) as (fixture, folder, workspace):
        return workspace.claim(str(folder / fixture.main))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# configlens:\na: ${{ x }}", Claim.MODELINE),
        ("a: 1\n#- config.schema.yml\n{}", Claim.SIBLING),
        ("a: ${env:A}\nb: ${a} # {{ note }}", Claim.ADOPTED),
        ("a: ${evn:A}", Claim.ADOPTED),
        ("a: ${env:A}\nb: ${typo}", Claim.ADOPTED),
        ("# yaml-language-server: $schema=s.json\na: 1", Claim.ADOPTED),
        ("# $schema: s.json\na: 1", Claim.ADOPTED),
        ("$schema: s.json", Claim.ADOPTED),
        ("a: 1\n# configlens: schema=s.json", Claim.UNCLAIMED),
        ("$schema: https://json-schema.org/draft/2020-12/schema", Claim.UNCLAIMED),
        ('#- launch.json\n{"a": "${env:A}"}', Claim.UNCLAIMED),
        ("a: ${server.port}", Claim.UNCLAIMED),
    ],
)
def test_claims(text, expected):
    assert claim(text) is expected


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
def test_another_tools_placeholder_keeps_a_file_from_being_adopted(other):
    assert claim(f"a: ${{env:A}}\nb: {other}") is Claim.FOREIGN


def test_a_borrowed_pointer_does_not_adopt_foreign_references():
    assert claim("# $schema: pulumi.json\na: ${bucket.id}") is Claim.FOREIGN


def test_a_file_stays_adopted_while_it_is_open():
    with opened("a: ${env:A}") as (_, folder, workspace):
        file = folder / "config.yaml"
        assert workspace.claim(str(file)) is Claim.ADOPTED
        file.write_text("a: ${en")
        workspace.refresh()
        assert workspace.claim(str(file)) is Claim.ADOPTED
        workspace.retain([])
        assert workspace.claim(str(file)) is Claim.UNCLAIMED


def test_which_schema():
    def schema(name, value):
        return f"\n#- {name}\nproperties: {{from: {{default: {value}}}}}"

    files = schema("modeline.yaml", "modeline") + schema("borrowed.yaml", "borrowed")
    sibling = schema("config.schema.yaml", "sibling")
    body = "$schema: borrowed.yaml"
    modeline = "# configlens: schema=modeline.yaml\n"
    assert resolved(body + files)["from"] == "borrowed"
    assert resolved(body + files + sibling)["from"] == "sibling"
    assert resolved(modeline + body + files + sibling)["from"] == "modeline"
    check(modeline + "a: 1\n^ schema: /nowhere" + files, schema=SchemaPointer("/nowhere/flag.yaml"))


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
