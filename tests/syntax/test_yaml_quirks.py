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
    assert [each.message for each in findings] == ["YAML cannot be indented with tabs"]


def test_a_pasted_space():
    check("a: 1\nb:\xa02\n  ^ syntax: U+00A0\nc: 3")
