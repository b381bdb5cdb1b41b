"""The confined host as the server uses it: with open buffers, changing roots and editor features."""

import pytest

from configlens.core.text import SourceText
from configlens.engine.settings import Options
from configlens.ide.actions.collect import actions
from configlens.ide.links import links
from configlens.ide.names.rename import RefusalError, rename
from configlens.project.system_host.confined import ConfinedHost
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from configlens.resolution.values import Unknown


class Editor:
    """An untrusted folder `ws`, beside a folder `out` with an env file and a schema."""

    def __init__(self, top):
        self.inside, self.outside = top / "ws", top / "out"
        self.inside.mkdir()
        self.outside.mkdir()
        (self.outside / ".env").write_text("NAME=outer\n")
        (self.outside / "s.json").write_text("{}")
        self.file = str(self.inside / "app.yaml")
        self.disk = DiskHost({"NAME": "process"})
        self.host = ConfinedHost(self.disk, [str(self.inside)])
        self.workspace = Workspace(self.host, Options(in_editor=True), self.host.roots)

    def open(self, text):
        self.disk.buffers = {self.file: SourceText(self.file, text)}
        return self.analyse()

    def analyse(self):
        self.workspace.refresh()
        return self.workspace.analyse(self.file)

    def name(self):
        return self.analyse().results[0].value.at(("name",)).data


@pytest.fixture
def editor(tmp_path):
    return Editor(tmp_path)


def test_a_value_follows_the_roots_and_the_env_file(editor):
    editor.open("name: ${env:NAME}\n")
    assert editor.name() is Unknown.UNTRUSTED
    (editor.inside / ".env").symlink_to(editor.outside / ".env")
    assert editor.name() is Unknown.UNTRUSTED
    editor.host.roots = [str(editor.inside), str(editor.outside)]
    assert editor.name() == "outer"
    editor.host.roots = [str(editor.inside)]
    assert editor.name() is Unknown.UNTRUSTED


def test_an_open_file_outside_is_served_but_not_its_neighbours(editor):
    editor.file = str(editor.outside / "app.yaml")
    text = "name: ${env:NAME}\n"
    assert editor.open(text).findings == ()
    assert editor.name() is Unknown.UNTRUSTED
    offered = actions(editor.workspace, editor.file, 0, len(text))
    assert [action.title for action in offered if action.creates] == []


def test_no_link_or_rename_reaches_outside(editor):
    (editor.inside / "s.json").symlink_to(editor.outside / "s.json")
    (editor.inside / ".env").symlink_to(editor.outside / ".env")
    text = "# configlens: schema=s.json\nname: ${env:NAME}\n"
    analysis = editor.open(text)
    assert links(editor.workspace, analysis) == []
    with pytest.raises(RefusalError, match="not trusted"):
        rename(editor.workspace, analysis, text.index("NAME"), "OTHER")


def test_a_root_may_be_reached_through_a_link(editor, tmp_path):
    (tmp_path / "alias").symlink_to(editor.inside)
    (editor.inside / "a.txt").write_text("a")
    editor.host.roots = [str(tmp_path / "alias")]
    assert editor.host.read_bytes(str(tmp_path / "alias/a.txt")) == b"a"
    assert editor.host.read_bytes(str(editor.inside / "a.txt")) == b"a"


def test_a_path_may_not_leave_and_come_back(editor):
    (editor.inside / "a.txt").write_text("a")
    (editor.outside / "back").symlink_to(editor.inside)
    (editor.inside / "loop").symlink_to("loop")
    for path in ("../out/back/a.txt", "../out/../ws/a.txt", "loop/../a.txt", "../ws2/a.txt"):
        assert editor.host.withholds(f"{editor.inside}/{path}"), path


def test_git_exists_but_cannot_be_read_or_listed(editor):
    git = editor.inside / ".git"
    git.mkdir()
    (git / "config").write_text("token")
    assert editor.host.exists(str(git))
    assert not editor.host.exists(str(git / "config"))
    assert editor.host.glob(f"{git}/*") == ()
    assert str(git / "config") not in editor.host.glob(f"{editor.inside}/.*/*")


@pytest.mark.parametrize(
    "pattern",
    ["*", ".*", "*/*", "**", "**/*.yaml", "d/**/e/*", "?/[ab].yaml", "[[]x]/*", "d/a.yaml", "*/no"],
)
def test_a_glob_inside_matches_what_it_does_when_trusted(editor, pattern):
    for name in ("a.yaml", ".b.yaml", "d/a.yaml", "d/e/c.json", "d/.h/a.yaml", "[x]/a.yaml"):
        (editor.inside / name).parent.mkdir(parents=True, exist_ok=True)
        (editor.inside / name).touch()
    (editor.inside / "link.yaml").symlink_to("d/a.yaml")
    whole = f"{editor.inside}/{pattern}"
    assert editor.host.glob(whole) == editor.disk.glob(whole)


def test_a_glob_ends_among_links_to_its_own_folder(editor):
    (editor.inside / "a.yaml").touch()
    for name in "xyz":
        (editor.inside / name).symlink_to(".")
    assert editor.host.glob(f"{editor.inside}/**/*.yaml") == (str(editor.inside / "a.yaml"),)
