"""Compares the TOML reader with tomli on whole files, and checks its positions and its recovery."""

from random import Random

import pytest
import tomli

from configlens.core.text import SourceText
from configlens.engine.settings import Options
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from configlens.resolution.display import export
from tests.support.fixture import check, fixed, nowhere, resolved

STATEMENTS = (
    *("[a]", "[a.b]", "[a.b.c]", "[b]", "[[a]]", "[[a.b]]", "[[a.b.c]]", '["a".c]', "[[b]]"),
    *("a = 1", "b = 2", "c = 3", "a.b = 1", "b.c = 2", "b.c.d = 3", "b.d = []", "c = {d.e = 1}"),
    *("b = [{c = 1}]", "d = '''\n[a]\n'''", "e = [\n[1],\n]", "# [a]", ""),
)
FILE = nowhere("config.toml")


@pytest.mark.parametrize("seed", range(4))
def test_tables_are_joined_and_refused_as_tomli_does_after_each_edit(seed):
    random, host, lines = Random(seed), DiskHost({}), []
    workspace = Workspace(host, Options())
    verdicts = []
    for _ in range(500):
        if len(lines) > random.randrange(8):
            del lines[random.randrange(len(lines))]
        else:
            lines.insert(random.randint(0, len(lines)), random.choice(STATEMENTS))
        text = "\n".join(lines)
        host.buffers = {FILE: SourceText(FILE, text)}
        workspace.refresh()
        analysis = workspace.analyse(FILE)
        try:
            expected = tomli.loads(text)
        except tomli.TOMLDecodeError:
            assert {finding.code for finding in analysis.findings} == {"duplicate-key"}, text
        else:
            assert (analysis.findings, export(analysis.results[0].value)) == ((), expected), text
        verdicts.append(bool(analysis.findings))
    assert 20 < sum(verdicts) < 480


def test_dates_and_times_are_their_text():
    assert resolved("#- config.toml\na = 1979-05-27\nb = 07:32\nc = [1979-05-27T07:32:00Z]") == {
        "a": "1979-05-27",
        "b": "07:32",
        "c": ["1979-05-27T07:32:00Z"],
    }


def test_a_placeholder_is_underlined_exactly_in_each_kind_of_string():
    check(r'''
        #- config.toml
        a = "\u00e9\t${gone}"
                       ^^^^ bad-reference
        b = '\t${gone}'
                 ^^^^ bad-reference
        c = """
          one \
          ${gone}"""
            ^^^^ bad-reference
        d = [{e = "${gone}"}]
                     ^^^^ bad-reference
    ''')


@pytest.mark.parametrize(
    "broken", ['a = "x', "a = [1, 2", "a = {b = 1", "a", "a = ", "a = yes", "= 1", "a = 1 2"]
)
def test_one_broken_line_is_one_finding_and_the_rest_is_checked(broken):
    host = DiskHost({})
    text = f'[t]\n{broken}\n[u]\nport = "${{gone}}"\n'
    host.buffers = {FILE: SourceText(FILE, text)}
    findings = Workspace(host, Options()).analyse(FILE).findings
    assert [(finding.code, finding.span.line) for finding in findings] == [
        ("syntax", 2),
        ("bad-reference", 4),
    ]


def test_no_key_is_missing_from_a_table_with_a_broken_line():
    check("""
        #- config.toml
        [db]
        host = localhost
               ^^^^^^^^^ syntax
        #- config.schema.yaml
        properties: {db: {required: [host]}}
    """)


def test_a_broken_header_is_one_finding_and_later_tables_are_checked():
    check("""
        #- config.toml
        [x
        ^^ syntax
        [u]
        port = "${env:GONE}"
                      ^^^^ env-unset
    """)


def test_typographic_quotes_are_fixed():
    assert fixed("#- config.toml\nhost = \u201clocalhost\u201d") == 'host = "localhost"'
