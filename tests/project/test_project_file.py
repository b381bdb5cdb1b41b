"""Finding, parsing and checking `configlens.toml` and `pyproject.toml`."""

import json
import tomllib
from pathlib import Path

import pytest

from configlens.core.text import SourceText
from configlens.project.project_schema import SETTINGS, project_schema
from configlens.syntax import formats
from configlens.syntax.parse import parse
from configlens.syntax.plain_data import to_plain
from tests.support.fixture import analyse, check, fixed, hovered, opened, resolved

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize(
    "text",
    [
        'a = 1\n"b.c" = \'x\' # c\nd . e = [1, [2.5, "]"], {f = true, g.h = "#"},\n # c\n]\n',
        '[[c]]\nx = 1\n[c.e.p]\ny = ""\n[[c]]\n[c.e.p]\n[t]\n[ c . "q" ]\nz = {}\n',
        'a = """x\n"y" \\" """"\nb = \'\'\'\n\'\'z\'\'\'\r\nc = "\\u00e9\\\\"\nd=[]',
    ],
)
def test_toml_is_read_as_tomllib_reads_it(text):
    parsed = parse(SourceText("configlens.toml", text), formats.TOML)
    assert to_plain(parsed.documents[0].root) == tomllib.loads(text)


def test_each_mistake_is_on_its_own_line():
    check("""
        #- configlens.toml
        profile = "holocnf"
                  ^^^^^^^^^ project: did you mean "holoconf"?
        env-files = ".env"
                    ^^^^^^ project: write env-files = [".env"]
        schema = "s.yaml"
        ^^^^^^ project: move it below a line [[config]]
        stubs = { "env:A" = "1" }
                  ^^^^^^^ project: never used
        [[config]]
        file = ["a.yaml"]
        ^^^^ project: did you mean "files"?
        [[config]]
          ^^^^^^ project: This config has no files
        [[config]]
        files = ["a.yaml", "b.yaml"]
                           ^^^^^^^^ project: There is no file "b.yaml"
        schema = "nowhere.yaml"
                 ^^^^^^^^^^^^^^ schema: there is no such file
        [config.environments.prod]
        process-env = "no"
                      ^^^^ project: Expected true or false
        [[config]]
        each = "x/*.yaml"
               ^^^^^^^^^^ project: No file matches
        #- a.yaml
        a: 1
    """)


@pytest.mark.parametrize(
    ("text", "help"),
    [
        ("[config]\nfiles = ['a.yaml']", "write [[config]], with two pairs of brackets"),
        ("[tool.configlens]\noffline = true", "belongs in pyproject.toml"),
        ("[[config]]\nfiles = ['a.yml']", 'did you mean "a.yaml"?'),
        ("[[config]]\nfiles = ['local.json']", 'write optional-files = ["local.json"]'),
        ("[[config]]\nfiles = ['a.yaml']\n[config.prod]", "write [config.environments.prod]"),
        ("[[config]]\nfiles = ['a.yaml']\nenvironments = ['prod']", "[config.environments.prod]"),
        ("stubs = ['ssm:/a']", 'write stubs = { "ssm:/db/port" = "5432" }'),
        ("offline = True", "write true or false in lower case"),
        ("offline: true", 'write each setting as name = "value"'),
    ],
)
def test_a_message_shows_what_to_write(text, help):
    (finding,) = analyse(f"#- configlens.toml\n{text}\n#- a.yaml\na: 1").findings
    assert help in finding.help


def test_a_single_name_is_made_a_list():
    assert fixed("#- configlens.toml\nsecrets = 'PIN'") == "secrets = ['PIN']"


def test_a_broken_project_file_causes_no_findings_in_its_configs():
    check("""
        a: ${vault:x}
        #- configlens.toml
        resolvers = ["vault]
        ^^^^^^^^^^^^^^^^^^^^ project: This quote is never closed
    """)


def test_configs_stay_as_they_were_while_the_project_file_is_half_typed():
    text = 'a: ${nope}\nb: ${vault:x}\n#- configlens.toml\nresolvers = ["vault"]'
    with opened(text) as (_, folder, workspace):
        workspace.analyse(str(folder / "config.yaml"))
        (folder / "configlens.toml").write_text("resolvers = [")
        workspace.refresh()
        findings = workspace.analyse(str(folder / "config.yaml")).findings
        assert [finding.code for finding in findings] == ["bad-reference", "project"]


def test_pyproject_counts_only_with_a_configlens_table_and_the_nearest_wins():
    text = """
        #- app/sub/config.yaml
        a: ${env:A}
        #- app/sub/pyproject.toml
        [project]
        dependencies = ["configlens"]
        #- app/pyproject.toml
        [tool.other]
        x = 1
        [tool.configlens]
        env-files = ["near"]
        #- configlens.toml
        env-files = ["far"]
        #- app/near
        A=near
        #- far
        A=far
    """
    assert resolved(text) == {"a": "near"}


def test_the_project_file_has_hover():
    assert "wins over env files" in hovered("#- configlens.toml\nproc<|>ess-env = true")
    assert hovered("#- pyproject.toml\n[project]\nna<|>me = 'x'\n[tool.configlens]") is None


def test_the_schema_and_the_manual_follow_the_settings():
    assert json.loads((DOCS / "configlens.schema.json").read_text("utf-8")) == project_schema()
    page = (DOCS / "projects.md").read_text("utf-8")
    for setting in SETTINGS:
        assert f"| `{setting.name}` | {', '.join(setting.scopes)} | {setting.description} |" in page
