"""The YAML parser: values, positions, error recovery and incremental parsing."""

from random import Random

import pytest

from configlens.core.text import SourceText
from configlens.syntax import formats
from configlens.syntax.parse import parse
from configlens.syntax.plain_data import to_plain
from configlens.syntax.tree import Mapping, Scalar, Sequence
from tests.robustness.mutation import edit_of
from tests.support.fixture import check, fixed, hovered, resolved


def read(content, earlier=None):
    return parse(SourceText("a.yaml", content), formats.YAML, earlier)


def test_scalars_follow_the_core_schema():
    assert resolved(
        "[yes, 017, 2001-01-01, 0o17, 0x1F, 1_000, 1e3, +5, ~, True, !!str 1, '1']"
    ) == [*("yes", "017", "2001-01-01", 15, 31, "1_000", 1000.0, 5, None, True, "1", "1")]


def test_keys_are_text():
    assert resolved("{404: a, true: b, ~: c, 1.10: d}") == {
        "404": "a",
        "true": "b",
        "~": "c",
        "1.10": "d",
    }


def test_valid_yaml_that_the_c_parser_refuses():
    assert resolved("a: [http://x:80/y, a?b]") == {"a": ["http://x:80/y", "a?b"]}


def test_old_line_ends_are_ordinary_characters():
    assert to_plain(read("a: x\u2028y\x85z\n").documents[0].root) == {"a": "x\u2028y\x85z"}


def test_merge_keys():
    values = resolved("""
        a: &a {x: 1, y: 1}
        b: &b {y: 2, z: 2}
        c: {<<: [*a, *b], x: 3}
        d: {"<<": 1}
    """)
    assert (values["c"], values["d"]) == ({"x": 3, "y": 1, "z": 2}, {"<<": 1})


def test_each_document_is_checked_by_itself():
    check("""
        a: 1
        ---
        b: ${a}
             ^ bad-reference
        ---
    """)


def test_placeholders_map_back_to_their_characters():
    check(r"""
        plain: 😀 é ${no1}
                     ^^^ bad-reference
        single: 'it''s ${no2}'
                         ^^^ bad-reference
        double: "\t\u00e9\x41\"\ud83d\ude00 \
          \ ${no3}"
              ^^^ bad-reference
        literal: &x !!str |+ # ${comment}
          one
            ${no4}
              ^^^ bad-reference

        folded: >-
          one
          two

          ${no5}
            ^^^ bad-reference
        long: one
          two ${no6}
                ^^^ bad-reference
    """)


@pytest.mark.parametrize(
    ("line", "carets"),
    [
        ('b: "x', "   ^^ syntax: never closed"),
        ("b: 'x", "   ^^ syntax: never closed"),
        ("b: [1, 2", "   ^ syntax: never closed"),
        ("b: {x: 1", "   ^ syntax: never closed"),
        ("b", '^ syntax: Expected ":"'),
        ("b:1", '^^^ syntax: Expected ":"'),
        ("b: x: y", "    ^ syntax: cannot contain"),
        ("b: @x", "   ^^ syntax: cannot start"),
        ('b: "x" y', "       ^ syntax: Unexpected text"),
        (r'b: "C:\dir"', "      ^^ syntax: not an escape"),
        ("b: - 1", "   ^ syntax: next line"),
        ("b: *nope", "   ^^^^^ syntax: No anchor"),
        ("b: [${p}, 80]", "    ^^^^ syntax: quote the placeholder"),
    ],
)
@pytest.mark.parametrize("padding", [0, 300])
def test_a_half_typed_line_spoils_only_itself(line, carets, padding):
    filler = "".join(f'  k{number}: "v"\n' for number in range(padding))
    text = f"top:\n  a: 1\n  {line}\n  {carets}\n{filler}  <|>z: x\n     ^ coercion-failed\nend: 1"
    text += "\n#- config.schema.yaml\n"
    text += "properties: {top: {required: [b], properties: {z: {type: integer}}}}"
    check(text)
    assert hovered(text).startswith('top.z = "x"')


def test_recovery_inside_lists_and_bad_indentation():
    check("""
        list:
        - a: "x
             ^^ syntax
          b: ${list[9]}
               ^^^^^^^ bad-reference
        section:
            a: 1
            b: 2
          c: 3
          ^^^^ syntax: indentation
        scalar:
          a: 1
            b: 2
            ^ syntax: indented below
        tabs:
        \ta: 1
        ^ syntax: tabs
        last: ${list[9]}
                ^^^^^^^ bad-reference
    """)


def test_an_anchor_in_a_broken_line_is_not_missed():
    check("""
        a: &a "x
              ^^ syntax
        b: *a
    """)


def test_duplicate_keys_and_recursive_aliases():
    check("""
        a: 1
        a: 2
        ^ duplicate-key
        b: &b [*b]
               ^^ circular-reference
    """)


@pytest.mark.parametrize(
    ("before", "after"),
    [("a: [${p}, 80]", "a: ['${p}', 80]"), ("a: {b: x${p}y}", "a: {b: 'x${p}y'}")],
)
def test_the_fix_for_a_placeholder_in_flow(before, after):
    assert fixed(f"{before}\np: 1") == f"{after}\np: 1"


def test_a_bracket_may_close_in_the_first_column_of_a_large_file():
    filler = "".join(f"k{number}: 1\n" for number in range(500))
    parsed = read(f"{filler}a: [\n1,\nb: 2\n]\nz: 1\n")
    assert parsed.findings == ()
    assert to_plain(parsed.documents[0].root)["a"] == [1, {"b": 2}]


def test_an_edit_reuses_the_entries_that_it_did_not_touch():
    content = "top:\n" + "".join(f"  s{n}:\n    a: {n}\n    b: [x, y]\n" for n in range(300))
    before = read(content)
    old = before.documents[0].root.entries["top"].value.entries["s299"]
    edited = content.replace("a: 3\n", "a: 3\n    new: 1\n")
    new = read(edited, before).documents[0].root.entries["top"].value.entries["s299"]
    assert new is old
    assert edited[new.key.start : new.key.end] == "s299"


@pytest.mark.parametrize("seed", range(4))
def test_parsing_after_edits_equals_parsing_afresh(seed):
    random = Random(seed)
    section = "  s{0}: &a{0}\n    t: |\n      x\n    l:\n    - k: 1\n      m: 'q'\n    - *a0\n"
    content = "top:\n" + "".join(section.format(number % 50) for number in range(70))
    parsed = read(content)
    for _ in range(60):
        at = random.randrange(len(content))
        typed = random.choice(["", "\n", " ", "x", ":", '"', "- ", "[", "#", "\n---\n", "\t"])
        content = content[:at] + typed + content[at + random.randrange(3) :]
        parsed = read(content, parsed)
        assert _described(parsed) == _described(read(content))


@pytest.mark.parametrize(
    "entry",
    ["k{0}: {0}\n", "- a: {0}\n  b: 2\n", "  s{0}:\n    <<: *b\n    l:\n    - *b\n", "- {0}\n"],
)
@pytest.mark.parametrize("seed", range(2))
def test_parsing_a_wide_block_after_edits_equals_parsing_afresh(seed, entry):
    random = Random(seed)
    original = "# A comment.\n" + "base: &b {x: 1}\ntop:\n" * (entry[-4:] != "{0}\n")
    content = original = original + "".join(entry.format(number) for number in range(400))
    parsed = read(content)
    for _ in range(60):
        start, end, typed = edit_of(random, content, original)
        content = content[:start] + typed + content[end:]
        parsed = read(content, parsed)
        assert _described(parsed) == _described(read(content))


def _described(parsed):
    def describe(node, linked):
        if isinstance(node, Mapping):
            pairs = node.entries.values() if linked else node.pairs
            return (
                node.place,
                [(pair.key.place, describe(pair.value, linked)) for pair in pairs],
                node.partial,
            )
        if isinstance(node, Sequence):
            return [describe(item, linked) for item in node.items]
        return node.place, node.value if isinstance(node, Scalar) else type(node)

    findings = [(finding.span.place, finding.message) for finding in parsed.findings]
    trees = [(describe(one.written, False), describe(one.root, True)) for one in parsed.documents]
    return trees, findings


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_the_lines_of_an_edited_text_are_those_of_a_new_one(line_end):
    random, text = Random(0), SourceText("a.yaml", f"a: 1{line_end}" * 20)
    for _ in range(300):
        start = random.randint(0, len(text.content))
        end = min(start + random.randrange(4), len(text.content))
        text = text.replaced(start, end, random.choice(["", "x", "\n", "\r", "b\r\n", "\n\nc"]))
        assert text.line_starts == SourceText(text.file, text.content).line_starts


@pytest.mark.parametrize("value", ['"one\ntwo"', "[1,\n2]"])
def test_a_value_that_continues_at_the_margin_is_valid_far_down_in_a_file(value):
    content = "top:\n" + "".join(f"  k{number}: {number}\n" for number in range(2000))
    assert not read(content.replace(": 1500\n", f": {value}\n")).findings
    unclosed = read(content.replace(": 1500\n", f": {value[:-1]}\n"))
    assert "never closed" in unclosed.findings[0].message
