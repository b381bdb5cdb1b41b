"""The JSON and dotenv parsers, file encodings, and the written form of paths."""

import random

import pytest

from configlens.core.paths import format_path, parse_path
from configlens.core.text import SourceText, decode
from configlens.syntax import formats
from configlens.syntax.parse import parse
from tests.support.fixture import check, resolved


def test_json_values_and_ranges():
    assert resolved('#- a.json\n{\n\t"a": [1, -2.5e1, true, null, "\\ud83d\\ude00"]\n}') == {
        "a": [1, -25.0, True, None, "😀"]
    }
    check(r"""
        #- a.json
        {"a": "\ud83d\ude00\n${nope}", "a": 1, "b": "\u0024{no}"}
                                       ^^^ duplicate-key
                                                            ^^ bad-reference
    """)


@pytest.mark.parametrize(
    ("line", "carets"),
    [
        ('"b": "x', "     ^^ syntax: never closed"),
        ('"b', "^^ syntax: never closed"),
        ('"b"', '^^^ syntax: Expected ":"'),
        ('"b":', "   ^ syntax: Expected a value"),
        ('"b": 1', '     ^ syntax: Expected ","'),
        ('"b": tru,', "     ^^^ syntax: not a JSON value"),
        ('"b": ${env:X},', "     ^^^^^^^^ syntax: double quotes"),
        ("b: 1,", "^ syntax: double quotes"),
        ('"b": [1,],', "       ^ syntax: trailing comma"),
        ("// note", "^^^^^^^ syntax: comments"),
    ],
)
def test_a_half_typed_json_line_spoils_only_itself(line, carets):
    check(
        f'#- a.json\n{{\n"a": 1,\n{line}\n{carets}\n"z": "${{l[1]}}",\n        ^^^^ bad-reference\n"l": []\n}}'
    )


def test_jsonc_allows_comments_and_trailing_commas():
    assert resolved('#- a.jsonc\n// note\n{"a": [1,], /* x */}') == {"a": [1]}


def test_dotenv():
    values = resolved(r"""
        v: ["${env:A}", "${env:B}", "${env:C}", "${env:D}", "${env:E,default=unset}"]
        #- .env
        export A = one # note
        B="two\n${A}"
        C='multi
        line'
        D=${NOPE:-fallback}
        E
    """)
    assert values["v"] == ["one", "two\none", "multi\nline", "fallback", "unset"]


def test_a_broken_dotenv_line_is_one_finding():
    check("""
        a: ${env:A}
        #- .env
        A="open
          ^^^^^ syntax: never closed
    """)


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"],
)
def test_encodings(encoding):
    assert decode("a", "a: é😀\n".encode(encoding)).content == "a: é😀\n"


@pytest.mark.parametrize(
    ("data", "message", "position"),
    [
        (b"a: 1\nb: caf\xe9\n", "not valid UTF-8", (1, 6)),
        (b"\x89PNG\0\0\x01", "binary file", (0, 0)),
    ],
)
def test_unreadable_files(data, message, position):
    (finding,) = parse(decode("a", data), formats.YAML).findings
    assert message in finding.message
    assert finding.span.text.position(finding.span.start) == position


@pytest.mark.parametrize("path", [(), ("a", 0, "b"), (1,), ("a.b", 'say "x"', ""), ("404",)])
def test_a_path_reads_back(path):
    assert parse_path(format_path(path)) == path


DOTENV_LINES = [
    "A=1",
    "A=1",
    "export B = 'x' # c",
    "# note",
    "",
    "C",
    'D="a',
    'b"',
    'E="x\\"',
    "=",
    "F=é",
]
DOTENV_LINES += ["K=-----BEGIN KEY-----", "QUJD", "-----END KEY-----", "G=${A}\r"]


@pytest.mark.parametrize("seed", range(20))
def test_an_edited_dotenv_file_parses_as_a_fresh_one(seed):
    def described(parsed):
        root = parsed.documents[0].root
        pairs = [(p.key.place, p.value.place, getattr(p.value, "value", 0)) for p in root.pairs]
        assert all(pair.key.text is parsed.text for pair in root.pairs)
        return pairs, root.partial, [(f.span.place, f.message) for f in parsed.findings]

    chance, lines, edited, reused = random.Random(seed), ["H=0"], None, 0
    for _ in range(60):
        at = chance.randint(0, len(lines))
        lines[at : at + chance.randint(0, 1)] = chance.sample(DOTENV_LINES, chance.randint(0, 2))
        text = SourceText(".env", "\n".join(lines))
        before = set(edited.documents[0].root.pairs if edited else ())
        edited = parse(text, formats.DOTENV, edited)
        reused += len(before & set(edited.documents[0].root.pairs))
        assert described(edited) == described(parse(text, formats.DOTENV))
    assert reused
