import pytest

from configlens.ide.signature import signature_at
from tests.support.fixture import opened


def signature(text):
    """Return the label, with the active parameter in angle brackets."""
    with opened(text) as (fixture, folder, workspace):
        analysis = workspace.analyse(str(folder / fixture.main))
        found = signature_at(workspace, analysis, fixture.cursor[1])
    if found is None or found.active is None:
        return found and found.label
    label, active = found.label, found.parameters[found.active]
    return f"{label[: active.start]}<{label[active.start : active.end]}>{label[active.end :]}"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a: ${env:<|>", "${env:<NAME>, default=…, sensitive=…}"),
        ("# configlens:\na: ${env:A,s<|>}", "${env:NAME, default=…, <sensitive=…>}"),
        ("a: ${env:A,default='x,<|>'}", "${env:NAME, <default=…>, sensitive=…}"),
        ("a: ${env:A,other=<|>}", "${env:NAME, default=…, sensitive=…}"),
        ("a: ${json:${env:<|>}}", "${env:<NAME>, default=…, sensitive=…}"),
        ("a: ${json:${env:A}<|>}", "${json:<text>, default=…, sensitive=…}"),
        ("a: ${b,<|>}", "${path, <default=…>, sensitive=…}"),
        ('#- a.json\n{"a": "${env:<|>"}', "${env:<NAME>, default=…, sensitive=…}"),
        ("a: ${env:A}<|>", None),
        ("a: ${nope:<|>}", None),
        ("a: 1 # ${env:<|>", None),
    ],
)
def test_signature(text, expected):
    assert signature(text) == expected
