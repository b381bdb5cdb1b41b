"""Hover, hints, completion, navigation, rename and fixes across the files of a Hydra project."""

from pathlib import Path

import pytest

from configlens.ide.actions.collect import actions
from configlens.ide.completion.complete import complete
from configlens.ide.inlay_hints import hints
from configlens.ide.names.definition import definition
from configlens.ide.names.occurrences import references
from configlens.ide.names.rename import RefusalError, rename
from configlens.ide.resolved_view import preview
from tests.support.client import Client, span
from tests.support.fixture import CURSOR, apply_edits, at_cursor, hovered, marked, read_fixture

PROJECT = '''\
#- pyproject.toml
#- train.py
import hydra
@hydra.main(version_base=None, config_path="conf", config_name="config")
def main(config): ...
#- nets/small.py
class Net:
    """A small network.

    More about it."""
    def __init__(self, width: int = 8, depth: int = 2, rate=None): ...
def build(heads: int): ...
#- conf/config.yaml
defaults:
  - _self_
  - model: net
  - db: mysql
  - optional local: mine
  - experiment: null
lr: 0.1
name: run-${model.width}
out: ${hydra:runtime.output_dir}/${now:%H}/${mine:1}/${name}
#- conf/model/net.yaml
_target_: nets.small.Net
width: 16
rate: ${lr}
#- conf/model/built.yaml
_target_: nets.small.build
heads: 4
#- conf/db/mysql.yaml
host: localhost
url: mysql://${.host}
#- conf/db/sqlite.yaml
host: none
#- conf/experiment/fast.yaml
# @package _global_
defaults:
  - override /db: sqlite
lr: 0.5
label: ${db.host} at ${lr}
model:
  width: 32
'''
EXPERIMENT = "#- conf/experiment/new.yaml\n# @package _global_\n"
OPTION = "#- conf/model/new.yaml\n"
PRIMARY = "#- conf/config.yaml\n"
LISTED = """\
#- configlens.toml
[[config]]
files = ["conf/config.yaml"]
framework = "hydra"
[config.environments.dev]
[config.environments.prod]
overrides = ["lr=0.25"]
"""


def pointing(at, more=""):
    """Put the cursor where `at` has a bar. A file in `more` replaces the project's own."""
    before, after = PROJECT, more
    if at.replace("|", "") in more:
        after = more.replace(at.replace("|", ""), at.replace("|", CURSOR), 1)
    else:
        assert at.replace("|", "") in PROJECT
        before = PROJECT.replace(at.replace("|", ""), at.replace("|", CURSOR), 1)
    return before + after


def hover_lines(at, more=""):
    return [" ".join(line.split()) for line in hovered(pointing(at, more)).splitlines()]


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        (
            "wid|th: 16",
            [
                "model.width = 16 · integer",
                "Net(width: int = 8) · small.py:5",
                "Elsewhere Value From",
                "experiment=fast 32 experiment/fast.yaml:7",
            ],
        ),
        ("width: 3|2", ["model.width = 32 · integer", "overrides model/net.yaml:2"]),
        (
            "rate: ${l|r}",
            [
                "model.rate = 0.1 · number",
                "from lr in config.yaml:7",
                "Elsewhere Value From",
                "experiment=fast 0.5 model/net.yaml:3",
            ],
        ),
        (
            "small.N|et",
            ["Net(width: int = 8, depth: int = 2, rate=None)", "A small network.", "small.py:1"],
        ),
        ("- mo|del: net", ["model/net is merged under model", "model/net.yaml:1"]),
        ("/db: sql|ite", ["db/sqlite is merged under db", "db/sqlite.yaml:1"]),
        ("_se|lf_", ["This file's own values are merged at this point"]),
        ("exper|iment: null", ["No option of experiment is chosen. Its options are fast"]),
        ("local: mi|ne", ["There is no config local/mine, so this optional entry is skipped"]),
    ],
)
def test_hover(at, expected):
    assert hover_lines(at) == expected


@pytest.mark.parametrize("at", ["${hy|dra:", "${no|w:", "${mi|ne:"])
def test_what_only_the_running_application_knows_is_unknown(at):
    headline, part, *_ = hover_lines(at)
    assert headline == "out is unknown: it is resolved when the application runs"
    assert part.startswith(at.replace("|", ""))
    assert part.endswith("is unknown")


def test_hover_names_an_unset_variable_behind_a_reference():
    lines = hover_lines("${ro|ot}", PRIMARY + "root: ${oc.env:ROOT}\ndata: ${root}")
    assert lines == ["data is unknown: from root in config.yaml:1, but ROOT is not set"]


def test_the_table_stays_short_and_has_the_project_files_environments():
    more = "".join(
        f"#- conf/experiment/e{number:03}.yaml\n# @package _global_\nlr: {number % 10}\n"
        for number in range(100)
    )
    lines = hover_lines("l|r: 0.1", LISTED + more)
    assert lines[2:4] == [
        "prod 0.25 configlens.toml:6",
        "experiment=e000 and 9 more 0 experiment/e000.yaml:2",
    ]
    assert lines[7:] == ["and 7 other values"]


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        ("out|:", ['= "run-16"']),
        ("rate|:", ["= 0.1"]),
        ("url|:", ['= "mysql://localhost"']),
        ("label|:", ['= "none at 0.5"']),
    ],
)
def test_hints_show_the_values_of_the_files_own_composition(at, expected):
    with at_cursor(pointing(at)) as (_, analysis, _):
        assert [hint.label for hint in hints(analysis, 0, 1000)] == expected


@pytest.mark.parametrize(
    ("own", "other", "more"),
    [
        ("password: a", "password: hunter2", ""),
        ("password: null", "password: hunter2", ""),
        ("note: a", "note: postgres://me:hunter2@db/x", ""),
        ("note: a", "note: ${db.password}\ndb: {password: hunter2}", ""),
        ("note: a", "note: {token: hunter2}", ""),
        ("note: [a]", "note: [--password, hunter2]", ""),
        ("note: a", "note: ${oc.env:API_TOKEN}", "#- .env\nAPI_TOKEN=hunter2\n"),
        ("note: a", "note: ${oc.env:X}\npassword: ${oc.env:X}", "#- .env\nX=hunter2\n"),
        ("note: a", "note: hunter2", '#- configlens.toml\nsecrets = ["note"]\n'),
        (
            "note: a",
            "note: ${code}\ncode: hunter2",
            "#- conf/config.schema.yaml\nproperties: {code: {writeOnly: true}}\n",
        ),
    ],
)
def test_the_table_shows_no_secret_of_another_composition(own, other, more):
    primary = f"{PRIMARY}defaults: [_self_, experiment: null]\n{own[0]}{CURSOR}{own[1:]}\n"
    shown = hovered(f"{PROJECT}{primary}{EXPERIMENT}{other}\n{more}")
    assert "REDACTED" in shown.partition("experiment=new")[2]
    assert "hunter2" not in shown


def test_the_table_hides_what_another_primarys_schema_calls_secret():
    more = "#- conf/eval.yaml\ndefaults: [model: net]\nlr: hunter2\n"
    more += "#- conf/eval.schema.yaml\nproperties: {lr: {writeOnly: true}}\n"
    assert "eval [REDACTED] model/net.yaml:3" in hover_lines("rate: ${l|r}", more)


def test_a_secret_default_in_the_source_is_not_shown():
    source = f"#- login.py\ndef login(password='hunter2', url='db://me:hunter2{'0' * 60}@h'): ...\n"
    text = f"{source}{OPTION}_target_: login.login\npassword: a\n"
    assert hover_lines("pass|word: a", text)[1].startswith("login(password=[REDACTED])")
    assert "hunter2" not in hovered(pointing("login.lo|gin", text))
    with at_cursor(PROJECT + text.replace("password: a", CURSOR)) as found:
        details = [item.detail for item in complete(*found).items]
    assert details == ["password=[REDACTED]", "url='db://me:[REDACTED]@h'"]


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        ("model: n|et", "net.yaml: «»"),
        ("override /d|b", "sqlite.yaml: «»"),
        ("small.bu|ild", "small.py: def «build»(heads: int): ..."),
        ("hea|ds: 4", "small.py: def build(«heads»: int): ..."),
        ("rate: ${l|r}", "config.yaml: «lr»: 0.1"),
        ("${model.wi|dth}", "net.yaml: «width»: 16"),
        ("${db.ho|st}", "sqlite.yaml: «host»: none"),
        ("${.ho|st}", "mysql.yaml: «host»: localhost"),
    ],
)
def test_definition(at, expected):
    with at_cursor(pointing(at)) as found:
        assert list(map(marked, definition(*found).targets)) == [expected]


def completions(text, trigger=None):
    """Return the cursor's line as each offered item would leave it."""
    with at_cursor(PROJECT + text.replace("|", CURSOR)) as (workspace, analysis, offset):
        content = analysis.parsed.text.content
        start, end = content.rfind("\n", 0, offset) + 1, content.index("\n", offset)
        return [
            (content[start : item.start] + item.text + item.after + content[item.end : end]).strip()
            for item in complete(workspace, analysis, offset, trigger=trigger).items
        ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (PRIMARY + "defaults:\n  - |", ["- db:", "- experiment:", "- model:", "- _self_"]),
        (PRIMARY + "defaults:\n  - _self_\n  - mo|", ["- model:"]),
        (PRIMARY + "defaults:\n  - _self_\n  mo|", ["- model:"]),
        (PRIMARY + "defaults:\n  mo|", ["- model:"]),
        (PRIMARY + "defaults:\n  - mo|l@a: net", ["- model@a: net"]),
        (PRIMARY + "defaults:\n  - optional mo|", ["- optional model:"]),
        (PRIMARY + "defaults:\n  - db: |", ["- db: mysql", "- db: sqlite"]),
        (PRIMARY + "defaults:\n  - db@backup: my|", ["- db@backup: mysql"]),
        (
            PRIMARY + "defaults:\n  - db: [mysql, sql|]",
            ["- db: [mysql, sqlite]", "- db: [mysql, mysql]"],
        ),
        (PRIMARY + "defaults:\n  - db/my|", ["- db/mysql"]),
        (PRIMARY + "defaults:\n  - override hydra/laun|", ["- override hydra/launcher:"]),
        (EXPERIMENT + "defaults:\n  - override /mo|", ["- override /model:"]),
        (EXPERIMENT + "defaults:\n  - override /model: b|", ["- override /model: built"]),
        (OPTION + "defaults:\n  - bui|", ["- built"]),
        (OPTION + "_target_: ne|", ["_target_: nets"]),
        (
            OPTION + "_target_: nets.small.|",
            ["_target_: nets.small.Net", "_target_: nets.small.build"],
        ),
        (OPTION + "_target_: 'nets.sm|'", ["_target_: 'nets.small'"]),
        (OPTION + "_target_: nets.s|.Net", ["_target_: nets.small.Net"]),
        (OPTION + "_target_: nets.small.Net\nwidth: 1\n|", ["depth:", "rate:"]),
        (
            OPTION + "_tar|",
            [
                "_target_:",
            ],
        ),
        (EXPERIMENT + "model:\n  |", ["width:", "depth:", "rate:", "_target_:"]),
        (EXPERIMENT + "model:\n  dep|", ["depth:"]),
        (EXPERIMENT + "model: {de|}", ["model: {depth: }"]),
        (EXPERIMENT + "db:\n  ho|", ["host:"]),
        (EXPERIMENT + "|", ["lr:", "name:", "out:", "model:", "db:"]),
        (OPTION + "a: ${db.ho|}", ["a: ${db.host}"]),
        (OPTION + "abc: 1\nb: ${.a|}", ["b: ${.abc}"]),
    ],
)
def test_completion(text, expected):
    assert completions(text) == expected


def test_a_dot_or_a_slash_opens_the_list_only_in_a_target_or_an_entry():
    assert completions(OPTION + "_target_: nets.|", ".") == ["_target_: nets.small"]
    assert completions(PRIMARY + "defaults:\n  - db/|", "/") == ["- db/mysql", "- db/sqlite"]
    assert completions(OPTION + "_target_: nets.small.Net\nrate: 0.|", ".") == []
    assert completions(OPTION + "_target_: nets.small.Net\nrate: |", " ") == []


def test_references_are_found_in_every_option_and_experiment():
    with at_cursor(pointing("ho|st: localhost")) as found:
        assert [marked(occurrence.span) for occurrence in references(*found)] == [
            "mysql.yaml: «host»: localhost",
            "mysql.yaml: url: mysql://${.«host»}",
            "sqlite.yaml: «host»: none",
            "fast.yaml: label: ${db.«host»} at ${lr}",
        ]


def resolved_views(workspace, folder):
    files = sorted(folder.rglob("*.yaml"))
    return [preview(workspace.analyse(str(file)), ()) for file in files]


@pytest.mark.parametrize(
    ("at", "more", "changed"),
    [
        ("l|r: 0.1", "", {"config.yaml", "fast.yaml", "net.yaml"}),
        ("${db.ho|st}", "", {"mysql.yaml", "sqlite.yaml", "fast.yaml"}),
        # The target has no such parameter, so this is how a typo is corrected.
        ("wdi|th", OPTION + "_target_: nets.small.Net\nwdith: 1", {"new.yaml"}),
        # In a defaults list, `${mode}` is the group and not the key.
        (
            "mo|de: quick",
            f"{PRIMARY}defaults: [mode: a, db: '${{mode}}']\n#- conf/db/a.yaml\nx: 1\n"
            "#- conf/mode/a.yaml\n# @package _global_\nmode: quick",
            {"a.yaml"},
        ),
        # Either option can be chosen for either package.
        (
            "${main.ho|st}",
            PRIMARY + "defaults: [db@main: mysql, db@spare: sqlite]\na: ${main.host}",
            {"config.yaml", "mysql.yaml", "sqlite.yaml"},
        ),
    ],
)
def test_a_rename_changes_nothing_but_the_name(at, more, changed):
    with at_cursor(pointing(at, more)) as (workspace, analysis, offset):
        folder = Path(workspace.roots[0])
        before, edits = resolved_views(workspace, folder), rename(workspace, analysis, offset, "zz")
        old = edits[0].span.written
        assert apply_edits(workspace, edits).keys() == changed
        assert [view.replace("zz", old) for view in resolved_views(workspace, folder)] == before


STORED = """\
#- stored.py
from dataclasses import dataclass
from hydra.core.config_store import ConfigStore
@dataclass
class Postgres:
    host: str = "a"
ConfigStore.instance().store(group="db", name="postgres", node=Postgres)
"""


@pytest.mark.parametrize(
    ("at", "more", "new", "reason"),
    [
        ("- d|b: mysql", "", "zz", "The defaults list names files"),
        ("${d|b.host}", "", "zz", "db is where db/mysql is merged"),
        ("_tar|get_", "", "zz", "one of Hydra's own keys"),
        ("ur|l: mysql", "", "_target_", "one of Hydra's own keys"),
        ("ur|l: mysql", "", "defaults", "one of Hydra's own keys"),
        ("l|r: 0.1", "", "db", "db is already in use"),
        ("l|r: 0.1", "", "label", "label is already in use"),
        ("wid|th: 32", "", "zz", "passed by name to the _target_ in model/net"),
        ("ho|st: none", "#- conf/db/other.yaml\n_target_: unseen.Db", "zz", "_target_ in db/other"),
        ("ho|st: none", STORED, "zz", "The Python source of db/postgres"),
        ("l|r: 0.1", LISTED, "zz", "The override at configlens.toml:6"),
        ("l|r: 0.1", EXPERIMENT + "hydra: {sweeper: {params: {lr: '1,2'}}}", "zz", "The sweep in"),
        ("ho|st: none", EXPERIMENT + "a: ${oc.dict.keys:db}", "zz", "oc.dict.keys"),
        ("l|r: 0.1", EXPERIMENT + "a: ${lr", "zz", "Fix the mistake at new.yaml:2"),
        ("l|r: 0.1", EXPERIMENT + "a: lr\nb: ${${a}}", "zz", "not written out at new.yaml:3"),
    ],
)
def test_a_rename_that_would_change_a_job_is_refused(at, more, new, reason):
    with at_cursor(pointing(at, more)) as found, pytest.raises(RefusalError, match=reason):
        rename(*found, new)


@pytest.mark.parametrize(
    ("text", "mended"),
    [
        (EXPERIMENT + "defaults:\n  - override /db: sqil|te", "/db: sqlite"),
        (EXPERIMENT + "defaults:\n  - override d|b: sqlite", "override /db: sqlite"),
        (EXPERIMENT + "a: ${db.ho|ts}", "${db.host}"),
        (EXPERIMENT + "model:\n  dep|ht: 1", "  depth: 1"),
        (OPTION + "_target_: nets.small.bui|dl", "nets.small.build"),
        (OPTION + "size: 1\nother: ${si|ze}", "${.size}"),
    ],
)
def test_the_first_quick_fix_clears_the_finding(text, mended):
    with at_cursor(PROJECT + text.replace("|", CURSOR)) as (workspace, analysis, offset):
        first, *_ = actions(workspace, analysis.file, offset, offset)
        assert mended in apply_edits(workspace, first.edits)["new.yaml"]
        assert workspace.analyse(analysis.file).findings == ()


@pytest.fixture
def client(tmp_path):
    read_fixture(PROJECT).write(tmp_path)
    with Client(tmp_path) as started:
        yield started


def test_a_picked_experiment_holds_for_every_file_that_it_reads(client):
    net, primary = "conf/model/net.yaml", "conf/config.yaml"
    client.open(net)
    client.open(primary)
    info = client.command("configlens.info", client.uri(net))
    assert info["summary"] == "Hydra"
    assert info["environments"] == ["default", "db=sqlite", "experiment=fast"]
    info = client.command("configlens.selectEnvironment", client.uri(net), "experiment=fast")
    assert info["summary"] == "Hydra · experiment=fast"
    assert "overridden by [experiment/fast.yaml:7]" in client.hover(net, 1, 2)
    assert "| default and 1 more | `16` |" in client.hover(net, 1, 2)
    assert "this environment has `sqlite` in its place" in client.hover(primary, 3, 10)
    assert "`experiment/fast` is merged at the top level" in client.hover(primary, 5, 6)
    view = client.command("configlens.resolved", client.uri(primary))["text"]
    assert "in the environment experiment=fast\nlr: 0.5\nname: run-32\n" in view
    client.command("configlens.selectEnvironment", client.uri(primary), "default")
    assert "`16`" in client.hover(net, 1, 2).splitlines()[0]


def test_an_unsaved_edit_reaches_the_other_open_files(client):
    experiment, option = "conf/experiment/fast.yaml", "conf/db/sqlite.yaml"
    client.open(experiment)
    client.open(option)
    client.open("conf/config.yaml")
    assert client.settled(experiment) == []
    # A reference is reported only if no other option has the key.
    client.open("conf/db/mysql.yaml", "a: 1\n")
    client.edit(option, "hots: none\n")
    (found,) = client.settled(experiment, ["bad-reference"])
    assert found["range"] == span((4, 9), (4, 16))
    client.edit(option, "host: none\n")
    assert client.settled(experiment, []) == []
    client.edit("conf/config.yaml", "", (3, 0), (4, 0))
    client.settled(experiment, ["bad-reference"])


@pytest.mark.parametrize("name", ["config", "model/net", "experiment/fast"])
def test_every_request_is_answered_while_a_file_is_typed(client, name):
    file = f"conf/{name}.yaml"
    content = read_fixture(PROJECT).files[file]
    client.open(file, "")
    for length in range(1, len(content), 2):
        client.edit(file, content[:length])
        *above, last = content[:length].split("\n")
        client.everything(file, len(above), len(last))
    client.edit(file, content)
    assert client.settled(file, []) == []
