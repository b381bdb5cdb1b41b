"""The workarounds for the places where ruamel's parsers depart from YAML 1.2."""

import pytest

from tests.support.fixture import analyse, check, resolved


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a: 1\n\t# note\nb:\n-\tx\n- -\t-1", {"a": 1, "b": ["x", [-1]]}),
        ("a: |\n  x\n  -\ty\nb:\n-\tz", {"a": "x\n-\ty\n", "b": ["z"]}),
        ("# json\n\t{}", {}),
        ("%YAML 1.3\n---\na: 1", {"a": 1}),
        ("a: &x:y 1\nb: *x:y", {"a": 1, "b": 1}),
        ("a: ['x', \"#\", b#c, -1]  # d]#\nb: x?y", {"a": ["x", "#", "b#c", -1], "b": "x?y"}),
        ("a: [1,\n2]\nb: 'c\nd'", {"a": [1, 2], "b": "c d"}),
    ],
)
def test_what_is_accepted(text, expected):
    assert resolved(text) == expected


def test_what_a_parser_would_let_pass():
    check("""
        a: "x"# note
              ^ syntax: needs a space
        b: [cat, -]
                 ^ syntax: needs quotes
        c: [?x]
            ^^ syntax: needs quotes
        d: 1
    """)


@pytest.mark.parametrize("padding", [0, 500])
@pytest.mark.parametrize("start", ["", "top:\n"])
def test_a_first_line_with_a_tab_is_not_lost(start, padding):
    rest = "".join(f"{'  ' * bool(start)}k{n}: 1\n" for n in range(padding + 1))
    findings = analyse(f"# a\n{start}\tname: a\n{rest}").findings
    assert [finding.message for finding in findings] == ["YAML cannot be indented with tabs"]


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("a:\n    b: 1\n    c: 1\n    d: 1\n  e: 1\n  f: 1\nz: 1", 1),
        ("a: 1\nb:\xa02\nc:\xa03\nd: 4", 1),
        ("a: 1\nb:\xa02\nc:\u30003\nd: 4", 2),
        ("a: 1\nb\nc\nd: 4", 2),
    ],
)
def test_only_repeated_spacing_errors_are_merged(text, count):
    assert len(analyse(text).findings) == count


def test_a_pasted_space():
    check("a: 1\nb:\xa02\n  ^ syntax: U+00A0\nc: 3")
