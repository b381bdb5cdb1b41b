"""Tests document symbols, folding ranges, links and semantic tokens."""

from pathlib import Path

from configlens.ide import outline
from configlens.ide.links import links
from configlens.ide.semantic_tokens import tokens
from tests.support.fixture import analyse, at_cursor

SHAPES = """
    db:
      host: x
      ports: [1,
        2]

    # a comment
    jobs:
    - name: a
      run: |
        b
        c
    - {}
    half
    "":
"""


def tree(symbols):
    return [
        (symbol.name, tree(symbol.children)) if symbol.children else symbol.name
        for symbol in symbols
    ]


def test_symbols_survive_a_half_typed_line():
    found = outline.symbols(analyse(SHAPES).parsed)
    assert tree(found) == [
        ("db", ["host", ("ports", ["0", "1"])]),
        ("jobs", [("0", ["name", "run"]), "1"]),
        '""',
    ]
    assert found[0].whole.written == "db:\n  host: x\n  ports: [1,\n    2]"
    assert [symbol.kind for symbol in found] == ["object", "array", "null"]


def test_too_many_symbols_lose_the_deepest(monkeypatch):
    monkeypatch.setattr(outline, "MOST_SYMBOLS", 4)
    assert tree(outline.symbols(analyse(SHAPES).parsed)) == [("db", ["host"]), "jobs", '""']


def test_folds():
    assert outline.folds(analyse(SHAPES).parsed) == [(0, 3), (2, 3), (6, 11), (7, 10), (8, 10)]
    json = '#- c.json\n{\n "a": [\n  1\n ],\n "b": [\n ]\n}'
    assert outline.folds(analyse(json).parsed) == [(0, 5), (1, 2)]


def linked(text):
    with at_cursor(text) as (workspace, analysis, _):
        return [(link.span.written, Path(link.target).name) for link in links(workspace, analysis)]


def test_links_lead_only_to_files_that_may_be_read():
    assert linked("""
        #- app/config.yaml
        # configlens: schema=../s.yaml#/$defs/a
        name: a
        one: ${file:${name}.txt}
        gone: ${file:b.txt}
        outside: ${file:../s.yaml}
        hidden: ${file:${env:X,default=a,sensitive=true}.txt}
        #- app/a.txt
        #- s.yaml
        $defs: {a: {}}
    """) == [("../s.yaml#/$defs/a", "s.yaml"), ("${name}.txt", "a.txt")]


def test_links_in_a_project_file():
    text = '#- configlens.toml\n[[config]]\nfiles = ["a.yaml"]\nenv-files = ["no"]\n#- a.yaml'
    assert linked(text) == [("a.yaml", "a.yaml")]


def coloured(text):
    analysis = analyse(text)
    content = analysis.parsed.text.content
    return [(content[low:high], role.value) for low, high, role in tokens(analysis, 0, 10**6)]


def test_tokens():
    assert coloured('a: "\\t${env:A,default=x${b.c}} \\\\${no}"\nb: ${') == [
        *[("${", "operator"), ("env", "function"), (":", "operator"), ("A", "variable")],
        *[(",", "operator"), ("default", "parameter"), ("=", "operator"), ("x", "string")],
        *[("${", "operator"), ("b.c", "property"), ("}}", "operator")],
    ]


def test_no_token_runs_over_a_line_end():
    assert coloured("a: ${json:[1,\n  2]}")[3:5] == [("[1,", "string"), ("2]", "string")]
