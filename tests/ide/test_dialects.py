"""Runs the same editor features in each dialect."""

import pytest

from configlens.ide.actions.collect import actions
from configlens.ide.completion.complete import complete
from configlens.ide.inlay_hints import hints
from configlens.ide.names.definition import definition
from configlens.ide.names.occurrences import references
from configlens.ide.names.rename import rename
from configlens.ide.semantic_tokens import tokens
from configlens.ide.signature import signature_at
from tests.support.fixture import apply_edits, at_cursor, hovered, marked

# Each dialect has a way to write a variable, and a variable with a default.
FORMS = {
    "holoconf": ("${env:%s}", "${env:%s,default=%s}"),
    "omegaconf": ("${oc.env:%s}", "${oc.env:%s,%s}"),
    "otel": ("${env:%s}", "${env:%s:-%s}"),
    "shell": ("${%s}", "${%s:-%s}"),
}
FILES = """
#- .env
PORT=80
#- config.schema.yaml
properties: {port: {type: integer, minimum: 2}, hosts: {type: array}}
"""


@pytest.fixture(params=FORMS)
def dialect(request):
    return request.param


def variable(dialect, *parts):
    return FORMS[dialect][len(parts) - 1] % parts


def port(dialect, *parts):
    return at_cursor(f"port: {variable(dialect, *parts)}{FILES}", dialect=dialect)


def act(place, title):
    workspace, analysis, offset = place
    found = {action.title: action for action in actions(workspace, analysis.file, offset, offset)}
    changed = apply_edits(workspace, found[title].edits)
    assert workspace.analyse(analysis.file).findings == ()
    return changed


def test_hover_hints_and_colours(dialect):
    said = hovered(f"<|>port: {variable(dialect, 'PORT', 8)}{FILES}", dialect=dialect)
    assert said.startswith('port = 80 · integer, coerced from the string "80"\n')
    assert "from PORT in .env:1 · default 8 not used" in said
    with port(dialect, "PORT", 8) as (_, analysis, _):
        assert [hint.label for hint in hints(analysis, 0, 99)] == ["= 80"]
        text = analysis.parsed.text.content
        roles = {text[low:high]: role.value for low, high, role in tokens(analysis, 0, 99)}
        assert (roles["PORT"], roles["8"], roles["}"]) == ("variable", "string", "operator")


def test_a_bad_default_is_underlined_on_its_own_text(dialect):
    for name, code in (("PORT", "bad-default"), ("UNSET", "coercion-failed")):
        with port(dialect, name, "abc") as (_, analysis, _):
            assert [(finding.code, finding.span.written) for finding in analysis.findings] == [
                (code, "abc")
            ]


def test_completion_and_signature_in_a_half_typed_placeholder(dialect):
    with at_cursor(f"port: {variable(dialect, 'PO')[:-1]}<|>{FILES}", dialect=dialect) as place:
        assert [(item.text, item.after) for item in complete(*place).items] == [("PORT", "}")]
        assert signature_at(*place).active == 0
    with port(dialect, "PORT", "<|>") as place:
        assert (
            "default"
            in (found := signature_at(*place)).label[found.parameters[found.active].start :]
        )


def test_navigation_and_rename(dialect):
    with port(dialect, "<|>PORT", 8) as place:
        assert [marked(target) for target in definition(*place).targets] == [".env: «PORT»=80"]
        assert len(references(*place)) == 2
        assert apply_edits(place[0], rename(*place, "P")) == {
            "config.yaml": f"port: {variable(dialect, 'P', 8)}\n",
            ".env": "P=80\n",
        }


def test_actions(dialect):
    with port(dialect, "<|>X") as place:
        assert act(place, "Add a default") == {
            "config.yaml": f"port: {variable(dialect, 'X', 2)}\n"
        }
    with port(dialect, "<|>X") as place:
        assert act(place, "Add X to .env") == {".env": "PORT=80\nX=2\n"}
    with at_cursor(f"port: <|>9{FILES}", dialect=dialect) as place:
        moved = act(place, "Move into the variable PORT_2")
        assert moved == {"config.yaml": f"port: {variable(dialect, 'PORT_2', 9)}\n"}


@pytest.mark.parametrize("literal", ["a, b", "it's", "a\\b\\", "$x", "1.10", "é=(1)", " a "])
def test_moving_a_literal_keeps_its_value(dialect, literal):
    if dialect == "otel":
        # A default cannot hold a dollar sign there.
        literal = literal.replace("$", "")
    literal = literal.replace("$", "$$" if dialect == "shell" else "$").replace("'", "''")
    with at_cursor(f"# configlens:\nname: <|>'{literal}'", dialect=dialect) as (
        workspace,
        analysis,
        offset,
    ):
        before = analysis.results[0].value.plain
        apply_edits(workspace, actions(workspace, analysis.file, offset, offset)[0].edits)
        assert "$" in workspace.analyse(analysis.file).parsed.text.content
        assert workspace.analyse(analysis.file).results[0].value.plain == before


def test_renaming_a_key_in_omegaconf():
    text = "m:\n  l:\n  - <|>x: 1\n    y: ${.x}\na: ${m.l.0.x} ${m[l][-1][x]}\nb: ${oc.select:m.l.0.x,x}"
    with at_cursor(text) as place:
        renamed = apply_edits(place[0], rename(*place, "z"))["config.yaml"]
    assert renamed == text.replace("<|>", "").replace("x", "z").replace(",z", ",x") + "\n"


def test_references_and_a_list_in_omegaconf():
    with at_cursor("m: {k: 1}\nl:\n- ${..m.<|>", dialect="omegaconf") as place:
        assert [(item.label, item.detail) for item in complete(*place).items] == [("k", "1")]
    with at_cursor(f"hosts: <|>${{oc.env:PORT}}{FILES}") as place:
        assert (
            "${oc.decode:'[${oc.env:PORT}]'}" in act(place, "Split it into a list")["config.yaml"]
        )


@pytest.mark.parametrize(
    ("text", "modeline"),
    [("a: ${A:-1}", " dialect=shell"), ("a: $HOME", " dialect=shell"), ("a: 1\nb: ${a}", "")],
)
def test_the_modeline_that_is_offered(text, modeline):
    with at_cursor(f"<|>{text}") as (workspace, analysis, offset):
        action, *_ = actions(workspace, analysis.file, offset, offset)
        assert action.edits[0].text == f"# configlens:{modeline}\n"
