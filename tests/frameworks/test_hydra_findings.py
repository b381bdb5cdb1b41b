"""The findings of Hydra configs, on their characters, and the cases that must have none."""

import pytest

from tests.support.fixture import analyse, check, fixed
from tests.support.hydra import application

GROUPS = "\n#- conf/db/mysql.yaml\nport: 3306\n#- conf/db/sqlite.yaml\nfile: a.db"
PRIMARY = "\n#- conf/config.yaml\ndefaults: [db: mysql, experiment: null]\nseed: 1" + GROUPS


def severities(text):
    return [(finding.code.value, finding.severity.value) for finding in analyse(text).findings]


@pytest.mark.parametrize(
    "text",
    [
        'defaults: [db: mysq]\n               ^^^^ bad-reference: did you mean "mysql"?',
        'defaults: [bd: mysql]\n           ^^ bad-reference: There is no config group "bd"',
        "defaults: [db: oracle]\n               ^^^^^^ bad-reference: are mysql and sqlite",
        "defaults: [db: [mysql, sqlit]]\n                       ^^^^^ bad-reference",
        "defaults: [db/mysq@a]\n           ^^^^^^^ bad-reference",
        "defaults: [override db: mysql]\n                    ^^ bad-reference: cannot be overridden",
        "defaults: [db: mysql, db: sqlite]\n                      ^^ duplicate-key: twice",
        "defaults: [_self_, _self_]\n                   ^^^^^^ wrong-structure: twice",
        "defaults: [db: 5]\n           ^^ wrong-structure: in quotes",
        "defaults: [config]\n           ^^^^^^ circular-reference",
        "defaults: [db: mysql, _self_]\ndb: [1]\n^^ wrong-structure: cannot merge a list",
        'defaults: [db: mysql]\nurl: ${db.prot}\n       ^^^^^^^ bad-reference: "db.port"',
    ],
)
def test_a_mistake_in_the_primary_is_an_error(text):
    (finding,) = check(application(text + GROUPS))
    assert finding.severity == "error"


@pytest.mark.parametrize(
    "text",
    [
        "defaults: [db: '???']\nport: ${db.port}",
        "defaults: [db: null, optional local: mine]",
        "defaults: [db: mysql]\nfile: ${db.file}",
        "defaults: [db: mysql, override hydra/launcher: submitit_slurm]",
        "a: ${hydra:runtime.cwd}/${now:%H}/${hydra.job.name}\nb: ${eval:'1/0'}\nc: ???\nd: ${c}",
        "defaults: [plugin: big]\nhydra: {searchpath: ['pkg://not_installed']}",
        "defaults: [override hydra/sweeper: optuna, override hydra/sweeper/sampler: tpe]",
        "a: ${task.size}\ntask: ${data}\ndata: {size: 1, copy: '${a}'}",
        "task: ${data}\ndata: {size: 1, twice: '${task.size}'}",
    ],
)
def test_what_hydra_may_accept_has_no_finding(text):
    check(application(text + GROUPS))


def test_an_experiment_is_checked_in_its_composition():
    text = """\
#- conf/experiment/quick.yaml
# @package _global_
defaults: [override /db: sqlte]
                         ^^^^^ bad-reference: did you mean "sqlite"?
name: ${sede}"""
    check(application(text + PRIMARY))
    repaired = text.replace("sqlte", "sqlite").splitlines()
    assert "${seed}" in fixed(application("\n".join(repaired[:3] + repaired[4:]) + PRIMARY))


def test_a_group_that_lacks_its_slash_has_a_fix():
    text = "#- conf/experiment/quick.yaml\n# @package _global_\ndefaults: [override db: sqlite]"
    assert fixed(application(text + PRIMARY)).endswith("[override /db: sqlite]")


def test_an_entry_that_holds_where_its_file_is_included_is_no_mistake():
    text = """\
#- conf/experiment/base.yaml
# @package _global_
defaults: [override /cache: big]
#- conf/experiment/full.yaml
# @package _global_
defaults: [/cache: big, base]
#- conf/cache/big.yaml
size: 1"""
    check(application(text + PRIMARY))


def test_an_entry_that_holds_in_a_group_added_on_the_command_line_is_no_mistake():
    check(
        application(
            "#- conf/db/cloud/big.yaml\ndefaults: [base]\n#- conf/db/cloud/base.yaml" + PRIMARY
        )
    )


@pytest.mark.parametrize(
    ("experiments", "expected"),
    [
        (["/stack: a, override /db: mysql"], ["error"]),
        (["/stack: b, override /db: mysql"], []),
        (["/stack: b, override /db: mysql", "/stack: b"], ["warning"]),
    ],
)
def test_a_missing_option_that_experiments_replace(experiments, expected):
    text = "#- conf/stack/b.yaml\n# @package _global_\ndefaults: [/db: nope]"
    text += "\n#- conf/stack/a.yaml\n# @package _global_\ndefaults: [/db: mysql]"
    text += "\n#- conf/config.yaml\ndefaults: [experiment: e0]\n#- conf/experiment/e0.yaml"
    text += "\n# @package _global_\ndefaults: [/stack: a]"
    for number, entries in enumerate(experiments, 1):
        text += f"\n#- conf/experiment/e{number}.yaml\n# @package _global_\ndefaults: [{entries}]"
    assert [severity for _, severity in severities(application(text + GROUPS))] == expected


def test_an_interpolated_entry_need_not_have_an_option_for_every_choice():
    text = """
        #- conf/task/ant_sac.yaml
        rate: ${train.rate}
        #- conf/task/ant.yaml
        #- conf/train/ant_ppo.yaml
        rate: 3
        #- conf/config.yaml
        defaults: [task: ant, train: "${task}_ppo"]
    """
    analysis = analyse(application(text))
    assert (analysis.findings, analysis.environments) == ((), ["task=ant_sac train=ant_ppo"])


def test_a_script_that_composes_one_groups_folder_does_not_make_it_a_tree():
    script = "#- stats.py\nimport hydra\nhydra.initialize('conf/db')"
    check(application(f"#- conf/db/seeded.yaml\nseed: ${{seed}}{PRIMARY}\n{script}"))


def test_a_part_of_an_application_that_is_elsewhere_is_taken_on_trust():
    check("# @package _global_\nhydra: {run: {dir: '${env:USER}/${hydra.job.name}/${a.b}'}}")


def test_the_files_of_a_search_path_are_checked():
    text = """
        #- shared/db/mine.yaml
        port: ${sede}
                ^^^^ bad-reference
        #- conf/config.yaml
        defaults: [db: mine]
        hydra: {searchpath: ["file://shared"]}
        seed: 1
    """
    check(application(text))


def test_a_reference_that_lacks_only_its_dot_has_a_fix():
    text = application('data: {root: /x, sub: "${root}/y"}')
    assert severities(text) == [("bad-reference", "error")]
    assert fixed(text) == 'data: {root: /x, sub: "${.root}/y"}'


def test_a_reference_that_the_command_line_may_supply_is_a_warning():
    assert severities(application("a: ${checkpoint}")) == [("bad-reference", "warning")]


def test_a_broken_file_has_one_finding_and_spoils_no_other_composition():
    broken = "#- conf/db/broken.yaml\nport: [1\nhost: h"
    assert severities(application(broken + PRIMARY)) == [("syntax", "error")]
    assert severities(application(PRIMARY + "\n" + broken)) == []
    holding = "defaults: [db: broken]\nurl: ${db.host}:${db.user}\n"
    assert severities(application(holding + broken)) == [("syntax", "error")]


def test_countless_combinations_are_not_enumerated():
    groups = [f"g{number}" for number in range(40)]
    entries = "".join(f"  - {group}: '???'\n" for group in groups)
    options = "".join(f"#- conf/{group}/{name}.yaml\nv: 1\n" for group in groups for name in "abc")
    assert severities(application(f"defaults:\n{entries}x: ${{g39.v}}\n{options}")) == []


def test_lists_that_double_at_each_level_meet_a_limit():
    files = "".join(f"#- conf/c{n}.yaml\ndefaults: [c{n + 1}, c{n + 1}]\n" for n in range(30))
    findings = (
        analyse(application(f"defaults: [c0]\n{files}#- conf/c30.yaml\na: 1")).results[0].findings
    )
    assert [finding.code.value for finding in findings] == ["limit"]


@pytest.mark.parametrize(
    ("text", "severity"),
    [
        (
            '_target_: models.Nett\n                 ^^^^ bad-reference: did you mean "Net"?',
            "error",
        ),
        (
            "_target_: models.Net.load\n                     ^^^^ bad-reference: models.Net has",
            "error",
        ),
        ('_target_: models.Net\nwidht: 1\n^^^^^ unknown-key: did you mean "width"?', "warning"),
        ("_target_: models.Net\nwidth: wide\n       ^^^^ coercion-failed: expects int", "warning"),
        (
            "_target_: models.Net\nrate: '0.1'\n      ^^^^^ coercion-failed: expects float",
            "warning",
        ),
        ("_target_: models.Net\nsizes: 3\n       ^ coercion-failed: list[int]", "warning"),
    ],
)
def test_a_target_and_its_keywords(text, severity):
    files = f"#- conf/model/net.yaml\n{text}\n#- conf/config.yaml\ndefaults: [model: net]"
    (finding,) = check(application(files))
    assert finding.severity == severity


SOURCE = """
import functools
from layers.dense import Dense
class Net:
    def __init__(self, width: int, rate: float = 0.1): ...
    @classmethod
    def load(cls, file): ...
class Open(Net):
    def __init__(self, depth=1, **more): ...
Small = functools.partial(Net, width=1)
Alias = Net
def build(node): node.pop("enabled")
#- layers/dense.py
class Dense:
    def __init__(self, units): ...
#- lazy.py
def __getattr__(name): ...
"""


@pytest.mark.parametrize(
    "text",
    [
        "m: {_target_: models.Net}",
        "m: {_target_: models.Net, _partial_: true, _convert_: all, _args_: [1], rate: 1e-3}",
        "m: {_target_: models.Net, width: null, rate: 1}",
        "m: {_target_: models.Net, width: '???', rate: '${eval:1/2}'}",
        "m: {_target_: models.Net, width: {_target_: builtins.int}}",
        "m: {_target_: models.Net.load, file: a}",
        "m: {_target_: models.Net, width: 1, rate: 1, enabled: true}",
        "m: {_target_: models.Open, width: 1}",
        "m: {_target_: models.Small, rate: 1}",
        "m: {_target_: models.Alias, width: 1}",
        "m: {_target_: models.Dense, units: 1}",
        "m: {_target_: layers.dense.Dense, units: 1}",
        "m: {_target_: lazy.Anything, units: 1}",
        "m: {_target_: not_installed.Net, units: 1}",
        "_target_: models.Net\nname: run\nepochs: 3\nlogging: {every: 5}\nseed: 1",
    ],
)
def test_a_target_that_may_work_has_no_finding(text):
    findings = analyse(application(text, SOURCE)).findings
    assert [finding.message for finding in findings if finding.severity != "info"] == []


@pytest.mark.parametrize("target", ["models.Alias", "models.Dense", "layers.dense.Dense"])
def test_an_alias_a_re_export_and_a_plain_folder_are_followed(target):
    key = "widht" if "Alias" in target else "untis"
    text = application(f"m: {{_target_: {target}, {key}: 1}}", SOURCE)
    assert severities(text) == [("unknown-key", "warning")]


STORED = """
import hydra
from dataclasses import dataclass
from hydra.core.config_store import ConfigStore
@dataclass
class Db:
    port: int = 3306
    host: str = "localhost"
ConfigStore.instance().store(group="db", name="base", node=Db)
@hydra.main(version_base=None, config_path="conf", config_name="config")
def main(config): ...
"""


def test_a_stored_dataclass_gives_types():
    text = """
        #- conf/db/mine.yaml
        defaults: [base]
        port: many
              ^^^^ coercion-failed
        hots: h
        ^^^^ unknown-key: host
        #- conf/config.yaml
        defaults: [_self_, db: mine]
    """
    check(application(text, main=STORED))


def test_a_file_that_no_list_names_is_not_held_against_the_dataclass():
    main = STORED.replace('group="db", ', "")
    check(
        application(
            "#- conf/samples/a.yaml\nb: 1\n#- conf/config.yaml\ndefaults: [base]", main=main
        )
    )


def test_the_dataclass_of_another_application_is_not_used():
    text = "#- tools/tool/conf/config.yaml\ndefaults: [base_schema, _self_]\nname: x"
    check(application(text, main=STORED.replace('group="db", name="base"', 'name="base_schema"')))


def test_an_application_among_tests_has_its_stored_configs():
    check(
        f"#- tests/apps/a/conf/config.yaml\ndefaults: [db: base]\n#- .git/HEAD\n#- pyproject.toml\n#- tests/apps/a/app.py{STORED}"
    )


@pytest.mark.parametrize(("option", "expected"), [("oracle", []), ("myslq", ["warning"])])
def test_where_a_plugin_may_supply_configs_only_a_slip_is_reported(option, expected):
    plugin = "\n#- plugin.py\nfrom hydra.plugins import *\nclass More(SearchPathPlugin): ..."
    text = application(f"defaults: [db: {option}]{GROUPS}{plugin}")
    assert [severity for _, severity in severities(text)] == expected


def test_the_usual_primary_comes_first():
    script = "#- eval.py\nimport hydra\n@hydra.main('conf', 'eval')\ndef main(c): ..."
    text = f"#- conf/db/other.yaml{PRIMARY}\n#- conf/eval.yaml\ndefaults: [db: mysql]\n{script}"
    assert analyse(application(text)).environments == ["db=other"]


def test_a_variable_that_the_program_sets_is_not_unset():
    main = STORED.replace("import hydra", 'import hydra, os\nos.environ["ROOT"] = "/"')
    assert severities(application("a: ${oc.env:ROOT}", main=main)) == []
    assert severities(application("a: ${oc.env:ROOT}")) == [("env-unset", "info")]


@pytest.mark.parametrize("first_line", ["---", "# A comment."])
def test_an_ignored_package_header_is_named_as_the_cause(first_line):
    experiment = f"{first_line}\n# @package _global_\ndefaults: [override /db: mysql]"
    primary = "#- conf/config.yaml\ndefaults: [db: mysql, experiment: null]"
    files = f"#- conf/experiment/a.yaml\n{experiment}\n{primary}\n#- conf/db/mysql.yaml\na: 1"
    (finding,) = analyse(application(files)).findings
    assert "# @package line to the top" in finding.help
