import pytest

from configlens.ide.resolved_view import preview
from tests.support.fixture import analyse


def test_a_mapping_with_more_keys_than_are_shown_is_named():
    shown = preview(analyse("a:\n  <<: !include x\n  b: 1"), ())
    assert shown.split("\n")[1].startswith("# Not all keys of a are shown: it is merged")


def test_a_half_typed_line_is_not_taken_for_a_merge():
    shown = preview(analyse("a:\n  b: 1\n  c\n  d: 2"), ())
    assert "with 1 error" in shown
    assert "Not all keys" not in shown


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        (
            "a: x\nb: [1, y]\n#- config.schema.yaml\n"
            "properties: {a: {type: integer}, b: {items: {type: integer}}}",
            ["a: x  # invalid: expected integer", '  - "y"  # invalid: expected integer'],
        ),
        ("a: ${b}\nc: 1", ['a: "${b}"  # invalid']),
        (
            "#- compose.yaml\nservices: {web: {image: a, scale: '${N}'}}\n#- .env\nN=two",
            ["    scale: two  # invalid: expected count"],
        ),
        (
            "#- .env\nPORT=x\nHOST=h\n#- settings.py\nfrom pydantic_settings import BaseSettings\n"
            "class Settings(BaseSettings):\n    port: int\n    host: str",
            ["port: x  # invalid: expected integer"],
        ),
    ],
    ids=["schema", "reference", "Compose", "settings class"],
)
def test_invalid_values_are_marked(text, marked):
    lines = preview(analyse(text), ()).splitlines()
    assert [line for line in lines if "# invalid" in line] == marked
