"""Tests the omegaconf and shell dialects, and how a file's dialect is chosen."""

from pathlib import Path

import pytest
from click.testing import CliRunner

from configlens import Config, ConfigError
from configlens.cli.commands import commands
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from tests.support.fixture import check, hovered, opened, read_fixture, resolved

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_the_findings_of_omegaconf():
    check("""
        a: ${oc.evn:A}
             ^^^^^^ unknown-resolver: did you mean "oc.env"
        b: ${now:%H} ${decode:1} ${env:A} ${oc.mine:1}
        c: ${oc.env:A,a=b}
                       ^ interpolation-syntax: put the argument in quotes
        d: ${oc.env:A}
                    ^ env-unset: add a default after a comma
        e: ${oc.env:SET,${nope}}
                          ^^^^ bad-reference
        f: ${oc.env:A,1,2}
           ^^^^^^^^^^^^^^^ resolver-failed: takes at most 2 arguments
        g: ${oc.dict.keys:version}
                          ^^^^^^^ resolver-failed: mapping
        h: ${HOME}
             ^^^^ bad-reference: ${oc.env:HOME}
        i: ${oc.select:i}
                       ^ circular-reference
        version: 1.10
                 ^^^^ coerced: read as the number 1.1
        name: 12
        #- .env
        SET=1
        #- config.schema.yaml
        properties: {version: {type: string}, name: {type: string}}
    """)


def test_the_missing_marker_is_an_unknown_value():
    text = (
        "<|>a: ???\nb: ${oc.select:a}\n#- config.schema.yaml\nadditionalProperties: {type: integer}"
    )
    check(text)
    assert hovered(text).startswith("a is unknown: it must be supplied")


def test_omegaconf_features_that_the_generated_configs_do_not_cover():
    text = "n: env\na: ${oc.${n}:X,1}\nm: {k: 1, ks: '${oc.dict.keys:m}'}\nt: !!str yes\nq: \\???"
    assert resolved(text) == {
        "n": "env",
        "a": "1",
        "m": {"k": 1, "ks": ["k", "ks"]},
        "t": "yes",
        "q": "???",
    }


def test_the_findings_of_shell():
    text = """
        a: x$UNSET/$$y $ 5$
             ^^^^^ env-unset: add :- and a default
        b: ${EMPTY:?say ${SET}}
             ^^^^^ env-unset: is empty: say 1
        c: ${SET:=x}
                ^ interpolation-syntax: Expected }
        d: ${SET:-${UNSET:?x}} ${UNSET:+$OTHER} $COMPOSE_PROJECT_NAME
        e: ${SET
           ^^^^^ interpolation-syntax: never closed
        #- .env
        SET=1
        EMPTY=
    """
    assert [finding.severity for finding in check(text, dialect="shell")][:2] == [
        "warning",
        "error",
    ]
    assert "as E is empty" in hovered("<|>a: ${E:-x}", dialect="shell", env={"E": ""})


@pytest.mark.parametrize(
    ("text", "is_checked"),
    [("a: ${oc.env:A}\nb: ${now:x}", True), ("# ${oc.env:A}\na: 1", False), ("a: ${A:-x}", False)],
)
def test_which_files_are_detected_without_settings(text, is_checked):
    with opened(text) as (_, folder, workspace):
        assert workspace.detect(str(folder / "config.yaml")).is_checked == is_checked


@pytest.mark.parametrize(
    "text",
    [
        "defaults: [db: a]\nx: ${db.port} ${oc.select:db.host}",
        "defaults:\n  - db: a\nx: ${db.port}\n#- db/a.yaml\nport: 1",
        "hydra: {run: {dir: '${hydra.job.name}'}}\nx: ${now:%H}",
        "# @package _global_\nx: ${db.port}",
        "#- conf/db/a.yaml\nx: ${x} ${..y}\n#- conf/main.yaml\ndefaults:\n  - _self_",
    ],
)
def test_without_composing_other_files_are_taken_to_supply_keys(text):
    check(text + "\n#- config.schema.yaml\nrequired: [db]", framework="none")


def test_a_hydra_project_still_has_mistakes_of_its_own():
    check("""
        defaults: [_self_]
        port: x
              ^ coercion-failed
        #- config.schema.yaml
        properties: {port: {type: integer}}
    """)


def test_a_separate_project_below_a_hydra_folder_is_not_treated_as_hydra():
    check("""
        #- app/config.yaml
        a: ${nope}
             ^^^^ bad-reference
        #- app/configlens.toml
        #- main.yaml
        defaults: [_self_]
    """)


def test_a_defaults_list_alone_does_not_choose_the_dialect():
    assert resolved("defaults: [a]\nb: yes") == {"defaults": ["a"], "b": "yes"}


def test_the_library_passes_typed_arguments(tmp_path):
    read_fixture("a: ${add:1,2.5}\nb: ${none:}\nc: ???").write(tmp_path)
    resolvers = {"add": lambda x, y: x + y, "none": lambda: [1]}
    config = Config.load(tmp_path / "config.yaml", dialect="omegaconf", resolvers=resolvers)
    assert (config.a, config.get("b")) == (3.5, [1])
    with pytest.raises(ConfigError, match="it must be supplied"):
        config.get("c")


@pytest.mark.parametrize(
    ("file", "written"),
    [
        ("training/train.yaml", "${oc.env:LEARNING_RATE,1e-3}"),
        ("compose/compose.yaml", "${API_PORT:-8080}"),
    ],
)
def test_an_example_has_exactly_its_intended_finding(file, written):
    analysis = Workspace(DiskHost({})).analyse(str(EXAMPLES / file))
    assert [finding.span.written for finding in analysis.findings] == [written]


def test_the_hydra_example_has_no_findings():
    output = CliRunner().invoke(commands, ["check", str(EXAMPLES / "hydra")]).output
    assert output == "Checked 7 files: no findings\n"


def test_a_value_that_is_read_through_a_secret_reference_is_secret():
    text = "logins: {ada: hunter2}\nvault: ${logins}\ncopy: ${vault.ada}"
    text += '\n#- configlens.toml\nsecrets = ["vault"]'
    assert resolved(text, dialect="omegaconf", reveal=False)["copy"] == "[REDACTED]"
