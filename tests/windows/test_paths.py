"""What differs on Windows and macOS: drives, separators, file servers, case and encodings."""

import json
import os
import shutil
import subprocess
import sys
import threading
import unicodedata
from pathlib import Path

import pytest

from configlens import Config
from configlens.core import file_names
from configlens.core.text import SourceText
from configlens.engine.settings import Options, Settings
from configlens.ide.actions.collect import actions
from configlens.project.system_host import schema_copies
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from tests.support.client import Client
from tests.support.fixture import analyse, apply_edits, at_cursor, opened, read_fixture
from tests.support.systems import only_on_windows

EXAMPLES = Path(__file__).parents[2] / "examples"
INTEGER = "properties: {a: {type: integer}}"
COMMAND = [sys.executable, "-m", "configlens"]


class ForgivingHost(DiskHost):
    """Finds a file by its name in any case and with accents in either encoding, as macOS does."""

    def exists(self, path):
        return super().exists(self._found(path))

    def is_file(self, path):
        return super().is_file(self._found(path))

    def real_path(self, file):
        return super().real_path(self._found(file))

    def _found(self, path):
        folder, name = os.path.split(path)
        if not name or os.path.exists(path) or not os.path.isdir(folder := self._found(folder)):
            return path
        names = {file_names.folded(other): other for other in os.listdir(folder)}
        return os.path.join(folder, names.get(file_names.folded(name), name))


class VsCode(Client):
    """Writes URIs as VS Code does, with a drive letter in lower case and its colon escaped."""

    def uri(self, name):
        uri = super().uri(name)
        return f"file:///{uri[8].lower()}%3A{uri[10:]}" if uri[9] == ":" else uri


def codes(analysis):
    return [finding.code for finding in analysis.findings]


@pytest.mark.parametrize(
    ("saved", "listed"),
    [("conf/base.yaml", "Conf/Base.yaml"), (unicodedata.normalize("NFD", "é.yaml"), "é.yaml")],
)
def test_a_listed_name_in_another_form_is_the_open_file(tmp_path, saved, listed):
    project = f"#- configlens.toml\n[[config]]\nfiles = ['{listed}']\nschema = 's.yaml'"
    read_fixture(f"#- {saved}\na: 1\n#- s.yaml\n{INTEGER}\n{project}").write(tmp_path)
    file, host = str(tmp_path / saved), ForgivingHost({})
    host.buffers = {file: SourceText(file, "a: unsaved")}
    assert codes(Workspace(host).analyse(file)) == ["coercion-failed"]


@pytest.mark.parametrize(
    ("example", "name", "hovered", "said", "code"),
    [
        ("compose", "compose.yaml", "${TAG", "1.4.2", "coercion-failed"),
        ("settings", ".env", "WORKERS", "Settings.workers", "coercion-failed"),
        ("hydra", "conf/config.yaml", "run_name", "width128", "bad-reference"),
    ],
)
def test_a_client_with_the_uris_of_vs_code(tmp_path, example, name, hovered, said, code):
    folder = shutil.copytree(EXAMPLES / example, tmp_path / "my project")
    text = (folder / name).read_text("utf-8") + "x: ${gone}\n" * (example == "hydra")
    line, row = next((n, row) for n, row in enumerate(text.split("\n")) if hovered in row)
    with VsCode(folder) as client:
        client.open(name, text)
        client.settled(name, [code])
        assert said in client.hover(name, line, row.index(hovered) + 3)


def test_output_under_a_code_page_is_utf_8(tmp_path):
    (tmp_path / "a.yaml").write_text("Größe: 東京", "utf-8")
    env = os.environ | {"PYTHONIOENCODING": "cp1252"}
    output = subprocess.check_output([*COMMAND, "resolve", "a.yaml"], cwd=tmp_path, env=env)
    assert output.decode().strip() == "Größe: 東京"


def test_a_program_named_git_in_the_project_is_not_run(tmp_path):
    (tmp_path / "a.yaml").write_text("# configlens:\na: 1")
    for name in ("git", "git.exe"):
        shutil.copy(sys.executable, tmp_path / name)
    script = (
        "import sys; from configlens.__main__ import main;"
        "sys.addaudithook(lambda e, a: e == 'subprocess.Popen' and print('RAN', a[1]));"
        "sys.argv[1:] = ['check']; main()"
    )
    env = os.environ | {"PATH": os.pathsep.join([os.curdir, ""])}
    output = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=env)
    assert output.decode().strip() == "Checked 1 file: no findings"


@pytest.mark.parametrize("form", ["json", "sarif", "github", "text"])
def test_reports_write_paths_with_slashes(run, form):
    output = run("#- sub/a.yaml\na: ${env:UNSET_HERE}", f"check --format {form}").output
    assert "sub/a.yaml" in output
    assert "sub\\" not in output


def test_many_files_are_checked_without_fork(run, monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin" if sys.platform == "linux" else sys.platform)
    files = "".join(f"#- {n}.yaml\na: ${{env:UNSET_HERE}}\n" for n in range(120))
    assert len(json.loads(run(files, "check --format json").output)) == 120


@pytest.mark.parametrize("title", [".env", "Ignore", "b"])
def test_edits_keep_crlf(title):
    text = "<|>a: ${env:X}\n#- .env\nY=1\n#- config.schema.yaml\nrequired: [b]"
    with at_cursor(text, line_end="\r\n") as (workspace, analysis, _):
        offered = actions(workspace, analysis.file, 0, 12)
        action = next(
            action for action in offered if title in action.title.replace('"', " ").split()
        )
        (changed,) = apply_edits(workspace, action.edits).values()
        assert changed.count("\n") == changed.count("\r\n") == 2


def test_packages_are_found_in_the_layout_of_windows():
    files = """
        # configlens: schema=shared:Model
        a: x
        #- pyproject.toml
        #- .venv/pyvenv.cfg
        #- .venv/Scripts/python.exe
        #- .venv/Lib/site-packages/shared.py
        from pydantic import BaseModel
        class Model(BaseModel):
            a: int
    """
    assert codes(analyse(files)) == ["coercion-failed"]


def test_a_cached_schema_that_is_being_read_is_replaced(tmp_path):
    file = str(tmp_path / "copy")
    schema_copies.write_copy(file, b"old", None)
    with open(file, "rb") as reader:
        threading.Timer(0.02, reader.close).start()
        schema_copies.write_copy(file, b"new", None)
    assert (schema_copies.read_copy(file), os.listdir(tmp_path)) == ((b"new", None), ["copy"])


@only_on_windows
@pytest.mark.parametrize(
    "files",
    [
        "# configlens: schema=sub\\s.yaml\na: x",
        "a: x\n#- configlens.toml\n[[config]]\nfiles = ['.\\CONFIG.yaml']\nschema = 'sub\\s.yaml'",
        "#- sub/b/c.yaml\na: x\n#- configlens.toml\n[[config]]\neach = 'sub\\**\\C.*'\nschema = 'sub\\s.yaml'",
    ],
)
def test_backslashes(files):
    assert codes(analyse(f"{files}\n#- sub/s.yaml\n{INTEGER}")) == ["coercion-failed"]


@only_on_windows
def test_compose_file_with_semicolons_and_backslashes():
    files = "#- sub/compose.b.yaml\nservices: {a: {depends_on: [b]}}\n#- .git/HEAD\n"
    files += "#- compose.yaml\nservices: {a: {image: x}, b: {image: x}}\n"
    analysis = analyse(files + "#- .env\nCOMPOSE_FILE=Compose.yaml;sub\\compose.b.yaml")
    assert (analysis.findings, len(analysis.results)) == ((), 2)


@only_on_windows
def test_a_drive_letter_in_either_case(tmp_path):
    project = "#- configlens.toml\n[[config]]\nfiles = ['config.yaml']\nschema = 's.yaml'"
    read_fixture(f"a: x\n#- s.yaml\n{INTEGER}\n{project}").write(tmp_path)
    lower = str(tmp_path)[0].lower() + str(tmp_path)[1:]
    command = [*COMMAND, "check", "--format", "json", str(tmp_path), f"{lower}\\config.yaml"]
    output = subprocess.run(command, cwd=lower, capture_output=True, check=False).stdout
    assert [finding["file"] for finding in json.loads(output)] == ["config.yaml"]


@only_on_windows
def test_variables_in_any_case(tmp_path, monkeypatch):
    monkeypatch.setenv("MY_NAME", "x")
    (tmp_path / "a.yaml").write_text("a: ${env:My_Name}")
    assert Config.load(tmp_path / "a.yaml").a == "x"


@only_on_windows
@pytest.mark.parametrize("offline", [True, False])
def test_a_schema_on_a_file_server_refers_to_the_file_beside_it(offline):
    texts = {
        "a.yaml": "# configlens: schema=s.yaml\na: x",
        "s.yaml": "$ref: d.yaml",
        "d.yaml": INTEGER,
    }

    class InMemory(DiskHost):
        def _contents(self, file):
            return None

        def exists(self, path):
            return path in self.buffers

        def glob(self, pattern, boundary=None):
            return ()

        is_file = exists

    host, folder = InMemory({}), "\\\\wsl.localhost\\Ubuntu\\p\\"
    host.buffers = {folder + name: SourceText(folder + name, text) for name, text in texts.items()}
    workspace = Workspace(host, Options(Settings(offline=offline)))
    assert codes(workspace.analyse(folder + "a.yaml")) == ["coercion-failed"]


@only_on_windows
@pytest.mark.parametrize("schema", ["//server.invalid/share/s.json", "s.yaml"])
def test_offline_no_other_file_server_is_contacted(monkeypatch, schema):
    asked = []
    for name in ("_contents", "exists", "is_file", "real_path", "glob"):
        real = getattr(DiskHost, name)

        def guarded(host, path, *more, real=real):
            return asked.append(path) if "server.invalid" in path else real(host, path, *more)

        monkeypatch.setattr(DiskHost, name, guarded)
    files = (
        f"# configlens: schema={schema}\na: 1\n#- s.yaml\n$ref: file://server.invalid/share/s.json"
    )
    with opened(files, offline=True) as (_, folder, workspace):
        (finding,) = workspace.analyse(str(folder / "config.yaml")).findings
    assert (asked, "offline" in finding.message) == ([], True)
