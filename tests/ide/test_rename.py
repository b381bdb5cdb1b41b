import json
import re
from random import Random

import pytest

from configlens.ide.names.rename import RefusalError, prepare_rename, rename
from configlens.resolution.display import export
from tests.support.fixture import CURSOR, apply_edits, at_cursor, read_fixture

LAYERS = """
#- configlens.toml
[[config]]
files = ["config.yaml"]
environments = {dev = {}, a = {files = ["a.yaml"]}, b = {files = ["b.yaml"], env-files = ["b.env"]}}
"""


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "text",
    [
        "«<|>x»: 1  # x\na: ${«x»} x ${ref:«x»}\nb: {x: 2, c: '${.x} ${..«x»}'}",
        "«x»: {y: [1]}\na: ${«<|>x».y[0]}\nb: ${env:x,default=${«x».y}}",
        "'«<|>x»': 1\nb: \"\\t${«x»}\"\nc: >\n  a\n  ${«x»}",
        "m: {«<|>x»: 1}\nn: ${m}\no: ${n.«x»}",
        "m: &m {«x»: 1}\nn: *m\no: {<<: *m, «<|>x»: 2}\np: ${n.«x»}\nq: {x: 1}",
        "w: m\nm: {«<|>x»: 1}\na: ${${w}.«x»}",
        "«<|>x»: 1\nhalf typed\nb: ${«x»}",
        "«<|>x»: 1\n---\nx: 2\nb: ${x}",
        '#- c.json\n{"«<|>x»": 1, "a": "${«x»}"}',
        "k: 1\n#- a.yaml\n«<|>x»: 1\n#- b.yaml\n«x»: 2\nk: ${«x»}" + LAYERS,
        "«<|>x»: 1\nk: ${«x»}\n#- a.yaml\n«x»: null\nk: 1\n#- b.yaml\nm: {x: 1}" + LAYERS,
        "a: ${env:«<|>x»}\nx: ${x}\n#- .env\n«x»=1 # x\nY=${«x»:-x}\n#- other.yaml\nb: ${env:«x»}",
        "a: ${env:«x»}\n#- a.yaml\n#- b.yaml\n#- .env\n«x»=1\n#- b.env\nexport «<|>x»=2" + LAYERS,
    ],
)
def test_just_the_marked_names_change(text, line_end):
    expected = read_fixture(re.sub("«.*?»", "fresh", text), line_end).files
    with at_cursor(re.sub("[«»]", "", text), line_end=line_end) as place:
        changed = apply_edits(place[0], rename(*place, "fresh"))
    assert changed == {name: content for name, content in expected.items() if "fresh" in content}


def test_a_name_that_needs_quotes_gets_them():
    with at_cursor("<|>x: 1") as place:
        assert apply_edits(place[0], rename(*place, "a: b")) == {"config.yaml": '"a: b": 1\n'}


@pytest.mark.parametrize(
    ("text", "new", "reason"),
    [
        ("m: {<|>x: 1, y: 2}", "y", "m.y is already in use"),
        ("<|>x: 1\n#- a.yaml\n#- b.yaml\ny: 1" + LAYERS, "y", "y is already in use"),
        ("m: &m {<|>x: 1}\nn: {<<: *m, y: 2}", "y", "n.y is already in use"),
        ("<|>x: 1\na: ${y,default=2}", "y", "y is already in use"),
        ("<|>x: 1\na: ${x}", "y.z", 'at config.yaml:2 cannot name "y.z"'),
        ("<|>x: 1\nw: x\na: ${${w}}", "y", "not written out at config.yaml:3"),
        ("<|>x: 1\na: ${x", "y", "Fix the mistake at config.yaml:2"),
        ("<|>x: 1", " ", "cannot be empty"),
        ("j: ${json:'{\"x\":1}'}\na: ${j.<|>x}", "y", "No layer writes j.x"),
        ("a: ${env:<|>A}\n#- .env\nB=1", "B", "B is already in use, at .env:1"),
        ("a: ${env:<|>A}", "SET", "process environment"),
        ("a: ${env:<|>A}", "a b", "letters, digits and _"),
        ("# configlens: framework=none\ndefaults: [_self_]\n<|>x: 1", "y", "Hydra composes"),
        ("a: ${oc.env:<|>A}", "TRUE", "would not read TRUE as a name"),
        ("<|>m: {}\na: ${oc.dict.keys:m}", "12", "cannot name"),
        ("a: te<|>xt", "b", "Only a key or a variable"),
    ],
)
def test_refusals(text, new, reason):
    with at_cursor(text, env={"SET": "1"}) as place, pytest.raises(RefusalError) as refusal:
        rename(*place, new)
    assert reason in str(refusal.value)


@pytest.mark.parametrize(
    "text", ["a: ${e<|>nv:A}", "a: {<<|><: {}}", "l: [1]\na: ${l[<|>0]}", "<|>on: ${{ x }}"]
)
def test_what_cannot_be_renamed_is_not_prepared(text):
    with at_cursor(text) as place:
        assert prepare_rename(*place) is None


def generated(random):
    """Generate three flow-style layers whose references all resolve in the first."""
    paths, anchors = [], []

    def reference(at):
        target = random.choice(paths)
        shared = random.randint(0, len(at) - 1)
        if target[:shared] == at[:shared] and len(target) > shared and random.random() < 0.6:
            return "." * (len(at) - shared) + ".".join(target[shared:])
        return ".".join(target)

    def value(at, is_base):
        kind = random.random()
        if len(at) < 3 and (kind < 0.4 or not at):
            inherited = f"<<: *{random.choice(anchors)}, " if anchors and kind < 0.15 else ""
            pairs = [f"{k}: {value((*at, k), is_base)}" for k in random.sample("pqrs", 3)]
            written = f"{{{inherited}{', '.join(pairs)}}}"
            if at and "${" not in written:
                anchors.append(f"n{len(anchors)}")
                written = f"&{anchors[-1]} {written}"
        elif kind < 0.6 and paths and is_base:
            written = f'"${{{reference(at)}{random.choice(["", "", ".p"])},default=none}}"'
        elif kind < 0.7:
            written = f'"${{env:{random.choice("UVW")},default=none}}"'
        else:
            written = f"*{random.choice(anchors)}" if anchors and kind < 0.8 else str(kind)
        paths.extend([at] if at else [])
        return written

    text = ""
    for name in ("config", "a", "b"):
        anchors.clear()
        text += f"#- {name}.yaml\n{value((), name == 'config')}\n"
    return text + "#- .env\nU=1\nV=${U}2\n#- b.env\nW=3\nU=4" + LAYERS


def test_a_rename_leaves_the_resolved_config_equal_but_for_the_name():
    random, wide = Random(6), 0
    for _ in range(150):
        text = generated(random)
        names = list(re.finditer(r"\b[pqrsUVW]\b", text.partition("#- .env")[0]))
        name = random.choice(names)
        with at_cursor(text[: name.start()] + CURSOR + text[name.start() :]) as place:
            workspace, analysis, _ = place
            before = [export(result.value) for result in analysis.results]
            if any(finding.severity == "error" for finding in analysis.findings):
                continue
            try:
                edits = rename(*place, "fresh")
            except RefusalError as refusal:
                assert "No layer writes" in str(refusal)  # noqa: PT017
                continue
            apply_edits(workspace, edits)
            after = [export(result.value) for result in workspace.analyse(analysis.file).results]
        assert json.dumps(after).replace("fresh", name.group()) == json.dumps(before), text
        wide += len(edits) > 2
    assert wide > 40
