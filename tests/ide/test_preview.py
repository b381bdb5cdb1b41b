from configlens.ide.resolved_view import preview
from tests.support.fixture import analyse


def test_a_mapping_with_more_keys_than_are_shown_is_named():
    shown = preview(analyse("a:\n  <<: !include x\n  b: 1"), ())
    assert shown.split("\n")[1].startswith("# Not all keys of a are shown: it is merged")


def test_a_half_typed_line_is_not_taken_for_a_merge():
    shown = preview(analyse("a:\n  b: 1\n  c\n  d: 2"), ())
    assert "with 1 error" in shown
    assert "Not all keys" not in shown
