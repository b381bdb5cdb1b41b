"""How a Hydra application is found, and what the command line makes of its configs."""

import json

import pytest

from tests.frameworks.compose_oracle import run_configlens
from tests.support.fixture import opened, resolved
from tests.support.hydra import MAIN, application

TREE = """\
defaults: [db: mysql, _self_, experiment: null]
url: ${db.host}:${db.port}
#- conf/db/mysql.yaml
host: my
port: 3306
#- conf/db/postgres.yaml
host: pg
port: 5432
copy: ${url}
#- conf/experiment/small.yaml
# @package _global_
db: {port: 1}
#- conf/experiment/other.yaml
# @package _global_
defaults: [override /db: postgres]"""


def run(text, line):
    with opened(text) as (_, folder, _):
        return run_configlens(folder, *line.split())


def values(text, line):
    verdict = run(text, f"resolve {line} --format json")
    assert verdict.accepted, verdict.message
    return json.loads(verdict.output)


@pytest.mark.parametrize(
    "main",
    [
        "import hydra\n@hydra.main('trees/one', 'start')\ndef main(c): ...",
        "from hydra import main as entry\n@entry(config_path='trees/one', config_name='start.yaml')\ndef main(c): ...",
        "import hydra, pathlib\n@hydra.main(config_path=str(pathlib.Path(__file__).parent.joinpath('trees', 'one')))\ndef main(c): ...",
        "import hydra, os\nROOT = os.path.join(os.path.dirname(__file__), 'trees/one')\nhydra.initialize_config_dir(ROOT)",
        "from hydra import compose, initialize\ndef load():\n    with initialize(config_path='trees/one'):\n        return compose('start')",
        "from toolkit.config import hydra_runner\n@hydra_runner(config_path='trees/one', config_name='start')\ndef main(c): ...",
    ],
)
def test_the_source_names_the_config_folder(main):
    files = "#- trees/one/start.yaml\na: 1\n#- trees/two/start.yaml\na: 1"
    with opened(application(files, main=main)) as (_, folder, workspace):
        checked = [
            workspace.detect(str(folder / f"trees/{name}/start.yaml")) for name in ("one", "two")
        ]
    assert [detection.is_checked for detection in checked] == [True, False]


def test_without_source_the_shape_of_the_tree_tells():
    assert values(f"#- conf/config.yaml\n{TREE}", "conf/config.yaml --get url") == "my:3306"
    assert (
        run(f"#- conf/config.yaml\n{TREE}", "check conf").output == "Checked 5 files: no findings\n"
    )


def test_other_tools_files_beside_the_configs_are_left_alone():
    files = "#- config.yaml\na: 1\n#- environment.yaml\nname: x\n#- .github/ci.yaml\non: push"
    main = "import hydra\n@hydra.main('.', 'config')\ndef main(c): ..."
    assert run(application(files, main=main), "check").output == "Checked 1 file: no findings\n"


@pytest.mark.parametrize(
    ("flags", "url"),
    [
        ("", "my:3306"),
        ("--override db=postgres", "pg:5432"),
        ("--override db=postgres --override db.port=7", "pg:7"),
        ("--override experiment=other", "pg:5432"),
        ("--env experiment=small", "my:1"),
        ("--env small", "my:1"),
    ],
)
def test_overrides_and_named_compositions(flags, url):
    assert values(application(TREE), f"conf/config.yaml {flags}")["url"] == url


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("db=postgers", 'There is no config "db/postgers.yaml"'),
        ("db.prot=1", "There is no db.prot to override"),
        ("+db.port=1", "db.port is already in the config"),
        ("db.port=1,2", "Hydra reads it as a sweep"),
        ("nonsense", "An override must be key=value"),
    ],
)
def test_an_override_that_hydra_refuses(override, message):
    verdict = run(application(TREE), f"resolve conf/config.yaml --override {override}")
    assert not verdict.accepted
    assert message in verdict.message


def test_an_override_needs_a_hydra_config():
    verdict = run("a: ${env:A,default=1}", "resolve config.yaml --override a=2")
    assert not verdict.accepted
    assert "Hydra" in verdict.message


def test_a_groups_file_resolves_to_its_part_of_a_composition():
    text = application(TREE)
    assert values(text, "conf/db/postgres.yaml") == {"host": "pg", "port": 5432, "copy": "pg:5432"}
    assert values(text, "conf/db/postgres.yaml --get port") == 5432
    assert values(text, "conf/db/postgres.yaml --get url") == "pg:5432"


def test_a_file_is_seen_where_its_references_resolve():
    text = """
        defaults: [data: a, loader: plain, experiment: null]
        #- conf/data/a.yaml
        #- conf/data/text.yaml
        length: ${..loader.length}
        #- conf/loader/plain.yaml
        #- conf/loader/text.yaml
        length: 512
        #- conf/experiment/words.yaml
        # @package _global_
        defaults: [override /data: text, override /loader: text]
    """
    assert values(application(text), "conf/data/text.yaml") == {"length": 512}


def test_resolve_leaves_out_hydras_section_and_keeps_unknown_values():
    text = "hydra: {run: {dir: x}}\na: ${now:%H}\nb: ${eval:1+1}\nc: ???\nd: ${nowhere}"
    expected = {"a": "${now:%H}", "b": "${eval:1+1}", "c": "???", "d": "${nowhere}"}
    assert values(application(text), "conf/config.yaml") == expected


def test_resolve_needs_a_choice_for_a_mandatory_group():
    text = application(TREE.replace("db: mysql", "db: '???'"))
    assert "An option must be chosen for db" in run(text, "resolve conf/config.yaml").message
    assert values(text, "conf/config.yaml --override db=mysql")["url"] == "my:3306"


def test_diff_compares_two_experiments():
    output = run(application(TREE), "diff conf/config.yaml small other").output
    assert all(part in output for part in ("db.host", '"my"', '"pg"', "5432"))


def test_the_project_file_names_the_primary_and_its_environments():
    project = """
#- configlens.toml
[[config]]
files = ["conf/config.yaml"]
framework = "hydra"
[config.environments.dev]
[config.environments.prod]
overrides = ["db=postgres", "db.host=big"]"""
    text = f"#- conf/config.yaml\n{TREE}{project}"
    assert values(text, "conf/config.yaml --env prod")["url"] == "big:5432"
    verdict = run(text.replace("db=postgres", "db=postgers"), "check")
    assert "configlens.toml:6" in verdict.message


def test_a_mapping_is_merged_over_a_reference_to_a_mapping():
    text = "defaults: [base, _self_]\nb: {y: 3}\n#- conf/base.yaml\na: {x: 1, y: 2}\nb: ${a}"
    assert resolved(application(text)) == {"a": {"x": 1, "y": 2}, "b": {"x": 1, "y": 3}}


def test_a_file_at_two_packages_has_values_of_its_own_at_each():
    text = "defaults: [up, up@a.b, _self_]\na: {x: 1}\n#- conf/up.yaml\ny: ${..x}"
    assert values(application(text), "conf/config.yaml")["a"]["b"] == {"y": 1}


def test_a_repeated_top_level_config_comes_with_the_changes_made_to_it():
    text = "defaults: [base, _self_, base@copy]\na: {x: 2}\n#- conf/base.yaml\na: {x: 1}"
    assert resolved(application(text))["copy"] == {"a": {"x": 2}}


def test_a_path_with_a_python_tag_is_its_text():
    assert resolved(application("p: !!python/object/apply:pathlib.PosixPath [data]")) == {
        "p": "data"
    }


def test_a_search_path_adds_groups():
    text = """
        defaults: [data: big]
        hydra: {searchpath: ["pkg://extra.conf"]}
        #- extra/conf/__init__.py
        #- extra/conf/data/big.yaml
        rows: 9
    """
    assert resolved(application(text)) == {"data": {"rows": 9}}


def test_a_stored_dataclass_gives_defaults_and_converts_values():
    main = f"""
        import hydra
        from dataclasses import dataclass, field
        from hydra.core.config_store import ConfigStore
        @dataclass
        class Config:
            port: int = 1
            tags: list[str] = field(default_factory=lambda: ["a"])
            host: str = "h"
        store = ConfigStore.instance()
        store.store(name="schema", node=Config)
        {MAIN}
        def main(config): ...
    """
    text = application("defaults: [schema, _self_]\nport: '80'", main=main)
    assert resolved(text) == {"port": 80, "tags": ["a"], "host": "h"}
