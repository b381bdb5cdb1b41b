"""Under `--untrusted`, nothing outside the workspace is read, and what is withheld is unknown."""

import json
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from configlens.cli.commands import commands
from tests.support.audit import recorded_reads
from tests.support.site import Site

WHY = "the workspace is not trusted"
OUTSIDE = {
    "note.txt": "canary",
    "vars.env": "NAME=canary\n",
    "layer.yaml": "extra: canary\n",
    "s.json": '{"properties": {"name": {"const": "canary"}}}',
}
LISTED = '[[config]]\nfiles = ["app.yaml", "{}"]\n'
ANYWHERE = 'file-roots = ["/"]\n'
CHECKED = "# configlens:\n"
NAME, EXTRA = "name: ${env:NAME}\n", CHECKED + "name: ${extra}\n"
# In each project, "-> target" is a link. The second item is the place of the one warning.
PROJECTS = {
    "file by ..": (
        {
            "configlens.toml": ANYWHERE,
            "app.yaml": CHECKED + "name: ${file:../out/note.txt,default=x}\n",
        },
        "app.yaml:2",
    ),
    "file by absolute path": (
        {"configlens.toml": ANYWHERE, "app.yaml": CHECKED + "name: ${file:OUT/note.txt}\n"},
        "app.yaml:2",
    ),
    "file by link": (
        {
            "configlens.toml": ANYWHERE,
            "app.yaml": CHECKED + "name: ${file:l/note.txt}\n",
            "l": "-> OUT",
        },
        "app.yaml:2",
    ),
    "file by .. after a link": (
        {
            "configlens.toml": ANYWHERE,
            "app.yaml": CHECKED + "name: ${file:l/../out/note.txt}",
            "l": "-> .",
        },
        "app.yaml:2",
    ),
    "env file": (
        {
            "configlens.toml": 'process-env = false\nenv-files = ["../out/vars.env"]',
            "app.yaml": NAME,
        },
        "configlens.toml:2",
    ),
    "linked .env": ({"app.yaml": NAME, ".env": "-> ../out/vars.env"}, "app.yaml:1"),
    "layer": (
        {"configlens.toml": LISTED.format("../out/layer.yaml"), "app.yaml": EXTRA},
        "configlens.toml:2",
    ),
    "layer glob": (
        {"configlens.toml": LISTED.format("../o*/*.yaml"), "app.yaml": EXTRA},
        "configlens.toml:2",
    ),
    "linked layer in a glob": (
        {
            "configlens.toml": LISTED.format("d/*.yaml"),
            "app.yaml": EXTRA,
            "d/a.yaml": "-> OUT/layer.yaml",
        },
        "configlens.toml:2",
    ),
    "layer glob through a link": (
        {"configlens.toml": LISTED.format("d/*/*.yaml"), "app.yaml": EXTRA, "d/l": "-> OUT"},
        "configlens.toml:2",
    ),
    "each": ({"configlens.toml": '[[config]]\neach = "OUT/**/*.yaml"'}, "configlens.toml:2"),
    "each through a link": (
        {"configlens.toml": '[[config]]\neach = "*/layer.yaml"', "l": "-> OUT"},
        "configlens.toml:2",
    ),
    "schema": ({"app.yaml": "# configlens: schema=../out/s.json\nname: a\n"}, "app.yaml:1"),
    "linked schema": ({"app.yaml": "name: a\n", "app.schema.json": "-> OUT/s.json"}, "app.yaml:1"),
    "$ref": (
        {"app.yaml": "name: a\n", "app.schema.yaml": "$ref: ../out/s.json\n"},
        "app.schema.yaml:1",
    ),
    "file: $ref": (
        {"app.yaml": "name: a\n", "app.schema.yaml": "$ref: file://OUT/s.json\n"},
        "app.schema.yaml:1",
    ),
    "linked project file": ({"configlens.toml": "-> OUT/note.txt"}, "configlens.toml:1"),
}
COMMANDS = (
    "check",
    "check configlens.toml",
    "check --format sarif",
    "resolve app.yaml --reveal",
    "explain app.yaml name",
    "schema infer app.yaml",
    "diff app.yaml default default",
)


def run(command):
    return CliRunner().invoke(commands, command, catch_exceptions=False)


def findings(command="check --untrusted"):
    found = json.loads(run(f"{command} --format json").stdout)
    return [(f"{item['file']}:{item['line']}", item["severity"], item["message"]) for item in found]


@pytest.fixture
def outside(tmp_path, monkeypatch):
    """Make a workspace the current folder, and return a folder beside it."""
    (tmp_path / "ws").mkdir()
    (tmp_path / "out").mkdir()
    monkeypatch.chdir(tmp_path / "ws")
    monkeypatch.delenv("NAME", raising=False)
    for name, text in OUTSIDE.items():
        (tmp_path / "out" / name).write_text(text)
    return (tmp_path / "out").resolve()


def write(files):
    for name, template in files.items():
        path, text = Path(name), template.replace("OUT", (Path.cwd().parent / "out").as_posix())
        path.parent.mkdir(parents=True, exist_ok=True)
        if text.startswith("-> "):
            path.symlink_to(text.removeprefix("-> "))
        else:
            path.write_text(text)


def reads_beside_the_workspace(command):
    with recorded_reads() as paths:
        run(command)
    here = Path.cwd()
    near = (path for path in map(Path, paths) if path.is_relative_to(here.parent))
    return [path for path in near if not path.is_relative_to(here)]


@pytest.mark.parametrize("name", PROJECTS)
def test_only_a_trusted_project_reads_outside(outside, name):
    write(PROJECTS[name][0])
    assert any(map(reads_beside_the_workspace, COMMANDS))
    for command in COMMANDS:
        assert reads_beside_the_workspace(f"{command} --untrusted") == []


@pytest.mark.parametrize("name", PROJECTS)
def test_one_warning_marks_what_is_withheld(outside, name):
    files, place = PROJECTS[name]
    write(files)
    [(at, severity, message)] = findings()
    assert (at, severity, WHY in message) == (place, "warning", True)
    result = run("check --untrusted")
    assert (result.exit_code, "Held back 1 file" in result.stderr) == (0, True)
    if "app.yaml" in files:
        assert WHY in run("explain --untrusted app.yaml name").stdout


@pytest.mark.parametrize("name", PROJECTS)
def test_the_output_does_not_show_what_exists_outside(outside, name):
    write(PROJECTS[name][0])
    before = [run(f"{command} --untrusted").output for command in COMMANDS]
    shutil.rmtree(outside)
    assert [run(f"{command} --untrusted").output for command in COMMANDS] == before


@pytest.mark.parametrize("pointer", ["# configlens: schema={}", "$ref: {}"])
def test_no_schema_is_fetched_or_taken_from_the_cache(outside, monkeypatch, pointer):
    monkeypatch.setenv("CONFIGLENS_CACHE_DIR", str(outside / "cache"))
    with Site() as site:
        line = pointer.format(site.url) + "\n"
        if line.startswith("#"):
            write({"app.yaml": line + "port: abc\n"})
        else:
            write({"app.yaml": "port: abc\n", "app.schema.yaml": line})
        withheld = findings()
        assert ([severity for _, severity, _ in withheld], site.requests) == (["warning"], [])
        assert [severity for _, severity, _ in findings("check")] == ["error"]
        assert (findings(), len(site.requests)) == (withheld, 1)
    assert "Held back 1 remote schema" in run("check --untrusted").stderr


@pytest.mark.parametrize(
    ("file", "text", "dotenv"),
    [
        ("app.yaml", NAME, ""),
        ("app.yaml", "name: a-${env:NAME}\n", ""),
        ("app.yaml", "name: ${oc.env:NAME}\n", ""),
        ("app.yaml", "name: ${env:INNER}\n", "INNER=a${NAME}\n"),
        ("app.yaml", "# configlens: dialect=shell\nname: $NAME\n", ""),
        ("compose.yaml", "services: {}\nname: ${NAME}\n", ""),
        ("compose.yaml", "services: {}\nname: ${NAME:?needed}\n", ""),
        ("compose.yaml", "services: {}\nname: ${NAME:+yes}\n", ""),
        ("compose.yaml", "services: {}\nname: ${INNER}\n", "INNER=a${NAME}\n"),
    ],
)
def test_a_variable_that_the_process_may_set_is_unknown(outside, monkeypatch, file, text, dotenv):
    write({file: text, ".env": dotenv})
    explained = run(f"explain --untrusted {file} name").output
    assert explained.startswith(f"name is unknown: {WHY}")
    assert "Held back 1 variable" in run("check --untrusted").stderr
    assert findings() == []
    monkeypatch.setenv("NAME", "canary")
    assert run(f"explain --untrusted {file} name").output == explained


def test_defaults_and_readable_files_still_apply(outside, monkeypatch):
    monkeypatch.setenv("NAME", "canary")
    write(
        {
            "configlens.toml": 'env-files = [".env", "../out/vars.env"]\n',
            "app.yaml": "a: ${env:NAME,default=x}\nb: ${env:B}\nc: ${file:l/c.txt}\n",
            ".env": "B=${NAME:-y}\n",
            "d/c.txt": "z",
            "l": "-> ../ws/d",
        }
    )
    assert run("resolve --untrusted app.yaml --format json").stdout.split() == (
        ["{", '"a":', '"x",', '"b":', '"y",', '"c":', '"z"', "}"]
    )


def test_a_variable_is_unset_if_the_process_does_not_count(outside):
    write({"configlens.toml": "process-env = false\n", "app.yaml": NAME})
    assert findings() == [("app.yaml:1", "warning", "The variable NAME is not set")]
    assert run("check --untrusted").stderr == ""


@pytest.mark.parametrize("path", [".git/config", ".GIT/config", "sub/../.git/config", "link"])
def test_the_contents_of_git_are_withheld(outside, path):
    write({".git/config": "canary", "link": "-> .git/config", "app.yaml": f"a: ${{file:{path}}}"})
    assert run("explain --untrusted app.yaml a").stdout.startswith(f"a is unknown: {WHY}")


@pytest.mark.parametrize("path", ["app.yaml", "."])
def test_a_linked_project_file_is_reported_once(outside, path):
    write({"configlens.toml": "-> OUT/note.txt", "app.yaml": NAME})
    assert [at for at, _, _ in findings(f"check --untrusted {path}")] == ["configlens.toml:1"]


def test_a_project_file_above_the_workspace_is_not_seen(outside):
    write({"../configlens.toml": "mode = 5\n", "app.yaml": "# configlens:\na: 1\n"})
    assert (len(findings("check")), findings()) == (1, [])


@pytest.mark.parametrize(
    ("markers", "arguments", "is_read"),
    [
        ((), "", True),
        ((), "pr/app.yaml", True),
        ((), "pr", False),
        ((), "pr note.txt", False),
        ((".git/HEAD",), "pr", True),
        (("configlens.toml",), "pr", True),
        ((".git/HEAD", "pr/.git/HEAD"), "pr", False),
    ],
)
def test_the_workspace_of_a_named_path(outside, markers, arguments, is_read):
    write(dict.fromkeys((*markers, "note.txt"), ""))
    write({"pr/configlens.toml": ANYWHERE, "pr/app.yaml": CHECKED + "a: ${file:../note.txt}\n"})
    assert (findings(f"check --untrusted {arguments}") == []) == is_read


def test_a_file_elsewhere_gets_its_own_folder(outside):
    write({"../out/app.yaml": "a: ${file:note.txt}\n"})
    assert run("resolve --untrusted ../out/app.yaml").output == "a: canary\n"


@pytest.mark.parametrize("path", ["l", "l/layer.yaml", "l/missing.yaml", "app.yaml", "../alias/l"])
def test_a_named_link_never_becomes_the_workspace(outside, path):
    write({"l": "-> OUT", "app.yaml": "-> OUT/layer.yaml", "../alias": "-> ws"})
    assert [severity for _, severity, _ in findings(f"check --untrusted {path}")] == ["warning"]
    assert reads_beside_the_workspace(f"check --untrusted {path}") == []
    refused = run(f"resolve --untrusted {path}")
    assert (refused.exit_code, WHY in refused.stderr) == (2, True)


@pytest.mark.parametrize("flag", ["--schema ../out/s.json", "--env-file ../out/vars.env"])
def test_a_flag_does_not_widen_the_workspace(outside, flag):
    write({"app.yaml": NAME})
    assert [severity for _, severity, _ in findings(f"check --untrusted {flag}")] == ["warning"]


def test_parallel_workers_are_confined(outside, monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: {0, 1}, raising=False)
    write({f"{n}.yaml": f"{CHECKED}a: ${{file:../out/{n}.txt}}\n" for n in range(100)})
    result = run("check --untrusted")
    assert (result.exit_code, result.stdout.count(WHY)) == (0, 100)
    assert result.stderr == f"Held back 100 files, as {WHY}\n"


def test_a_command_that_runs_code_refuses_the_flag():
    assert "No such option" in run("schema from-python --untrusted app:Settings").stderr
