"""Globs on a real disk, compared with Python's `glob` and with git."""

import glob
import os
import random
import subprocess

import pytest

from configlens.engine.cache import Cache
from configlens.project.project_file import project_at
from configlens.project.system_host.boundary import Boundary
from configlens.project.system_host.disk import DiskHost
from tests.support.required import required_program
from tests.support.systems import IS_WINDOWS


def make(root, *files, **links):
    for file in files:
        (root / file).parent.mkdir(parents=True, exist_ok=True)
        (root / file).touch()
    for link, target in links.items():
        (root / link).symlink_to(target)


def matches(root, pattern, host=None, boundary=None):
    found = (host or DiskHost({})).glob(os.path.join(glob.escape(str(root)), pattern), boundary)
    return [os.path.relpath(file, root).replace(os.sep, "/") for file in found]


def age(root):
    """Make every change so old that signatures are trusted."""
    for path in (root, *root.rglob("*")):
        os.utime(path, (1, 1), follow_symlinks=not path.is_symlink())


@pytest.fixture
def listed(monkeypatch):
    folders, scandir = [], os.scandir
    monkeypatch.setattr(os, "scandir", lambda folder: folders.append(folder) or scandir(folder))
    return folders


def test_each_beside_link_loops_and_node_modules(tmp_path):
    make(tmp_path, "app.yaml", "web/app.yaml", "node_modules/x/app.yaml", a=".", b=".")
    (tmp_path / "configlens.toml").write_text('[[config]]\neach = "**/app.yaml"\n')
    project = project_at(Cache(DiskHost({})), str(tmp_path / "configlens.toml"))
    assert sorted(project.configs_by_layer) == [
        str(tmp_path / "app.yaml"),
        str(tmp_path / "web/app.yaml"),
    ]


@pytest.mark.parametrize(
    "pattern",
    [
        "*",
        ".*",
        "*/*",
        "*/*/*",
        "*.y*ml",
        "**/*.yaml",
        "**",
        "a/**",
        "**/b/**",
        "**/**/x.yaml",
        "*/x.yaml",
        "[ab]/?.yaml",
        "*/../x.yaml",
        ".h/**",
        "**/.h/*",
        "a[[]1]/*",
        "nothing/**",
        "x.yaml/*",
        "x.yaml",
    ],
)
def test_a_pattern_means_what_it_does_in_python(tmp_path, pattern):
    root = tmp_path / ("[x]" if IS_WINDOWS else "[x]*")
    make(root, "x.yaml", ".x.yaml", "a/x.yaml", "a/b/y.yml", "a/b/c/x.yaml", ".h/x.yaml", "a[1]/z")
    found = glob.glob(pattern, root_dir=root, recursive=True)
    expected = {os.path.normpath(file) for file in found if (root / file).is_file()}
    assert matches(root, pattern) == [file.replace(os.sep, "/") for file in sorted(expected)]


def test_each_real_file_once_by_the_path_without_links(tmp_path):
    root = tmp_path / "project"
    make(tmp_path, "shared/app.yaml", "beside/app.yaml")
    make(root, "z/deep/app.yaml", "y/other", a="z/deep", out="../shared", up="..", self="self")
    make(root, **{"y/app.yaml": "../z/deep/app.yaml", "y/to_z": "../z", "z/to_y": "../y"})
    assert matches(root, "**/app.yaml") == ["out/app.yaml", "z/deep/app.yaml"]
    assert matches(root, "a/**/app.yaml") == ["a/app.yaml"]


@pytest.mark.parametrize("name", ["node_modules", "__pycache__", ".git", "env", "conda", "build"])
def test_a_skipped_folder_is_searched_only_by_name(tmp_path, name):
    file = f"{name}/inner/app.yaml"
    make(tmp_path, file, "env/pyvenv.cfg", "conda/conda-meta/history", link=f"{name}/inner")
    (tmp_path / ".gitignore").write_text("build/\n")
    for pattern in ("**/app.yaml", "*/**/app.yaml", "**/*/inner/app.yaml"):
        assert matches(tmp_path, pattern) == []
    for pattern in (f"{name}/**/app.yaml", f"**/{name}/**/app.yaml"):
        assert matches(tmp_path, pattern) == [file]


def test_ignored_folders_are_those_that_git_ignores(tmp_path):
    git = required_program("git")
    subprocess.run([git, "init", tmp_path], check=True, capture_output=True)
    folders = [f"{a}/{b}/{c}" for a in "ab" for b in "abc" for c in "bc"]
    folders = sorted({folder[:length] for folder in folders for length in (1, 3, 5)})
    make(tmp_path, *(f"{folder}/app.yaml" for folder in folders))
    rules = "a b/ /b c /a/b a/*/ a/**/ b/** * **/c a/**/c [bc]/ */c/ #a \\ [ !"
    rules = [*rules.split(), "!b", "!c/", "!/a/b/", "!a", "!*/"]
    host = DiskHost({})
    for seed in range(150):
        rng = random.Random(seed)
        for file in (".gitignore", "a/.gitignore", ".git/info/exclude"):
            (tmp_path / file).write_text(
                "\n".join([*rng.sample(rules, rng.randint(0, 3)), "!*.yaml"])
            )
        command = [
            git,
            "-c",
            "core.excludesFile=",
            "ls-files",
            "-o",
            "--exclude-standard",
            "*.yaml",
        ]
        output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
        assert matches(tmp_path, "**/app.yaml", host) == sorted(output.split()), seed


def test_rules_come_from_above_the_pattern_but_not_from_another_repository(tmp_path):
    make(tmp_path, "s/out/app.yaml", "s/nested/.git", "s/nested/out/app.yaml", "s/kept/app.yaml")
    (tmp_path / ".gitignore").write_text("out\napp.yaml\nkept/**\n" + "*a" * 40 + "b\n")
    assert matches(tmp_path, "s/**/app.yaml") == ["s/kept/app.yaml", "s/nested/out/app.yaml"]


def test_only_a_changed_folder_is_listed_again(tmp_path, listed):
    make(tmp_path, "a/app.yaml", "b/c/other", ".gitignore", ".git")
    age(tmp_path)
    host = DiskHost({})
    assert matches(tmp_path, "**/app.yaml", host) == ["a/app.yaml"]
    listed.clear()
    assert matches(tmp_path, "**/app.yaml", host) == ["a/app.yaml"]
    assert listed == []
    make(tmp_path, "b/c/app.yaml")
    assert matches(tmp_path, "**/app.yaml", host) == ["a/app.yaml", "b/c/app.yaml"]
    assert set(listed) == {str(tmp_path / "b/c")}
    (tmp_path / ".gitignore").write_text("a")
    assert matches(tmp_path, "**/app.yaml", host) == ["b/c/app.yaml"]


def test_a_link_whose_target_appears_later(tmp_path):
    make(tmp_path, "project/other", **{"project/out": "../shared"})
    age(tmp_path)
    host = DiskHost({})
    assert matches(tmp_path, "project/**/app.yaml", host) == []
    make(tmp_path, "shared/app.yaml")
    assert matches(tmp_path, "project/**/app.yaml", host) == ["project/out/app.yaml"]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("**/*.yaml", ["in/app.yaml", "out/*.yaml"]),
        ("*/app.yaml", ["in/app.yaml", "out/app.yaml"]),
        ("out/*", []),
        ("../shared/app.yaml", []),
    ],
)
def test_a_boundary_keeps_the_search_inside(tmp_path, listed, pattern, expected):
    root = tmp_path / "project"
    make(tmp_path, "project/in/app.yaml", "shared/app.yaml", **{"project/out": "../shared"})
    host = DiskHost({}, is_polled=True)
    everything = matches(root, pattern, host)
    assert any(not file.startswith("in/") for file in everything)
    listed.clear()
    assert matches(root, pattern, host, Boundary([str(root)])) == expected
    assert all(folder.startswith(str(root)) for folder in listed)
    assert matches(root, pattern, host) == everything


def test_a_confined_search_skips_the_same_folders(tmp_path):
    make(tmp_path, "project/app.yaml", "project/node_modules/app.yaml", "project/build/app.yaml")
    root = tmp_path / "project"
    make(root, a=".", result="../elsewhere")
    (root / ".gitignore").write_text("build\nresult\n")
    assert matches(root, "**/app.yaml", boundary=Boundary([str(root)])) == ["app.yaml"]


def test_a_confined_search_reads_no_ignore_file_above_its_boundary(tmp_path):
    make(tmp_path, "project/build/app.yaml")
    (tmp_path / ".gitignore").write_text("build\n")
    root = tmp_path / "project"
    assert matches(root, "**/app.yaml") == []
    assert matches(root, "**/app.yaml", boundary=Boundary([str(root)])) == ["build/app.yaml"]


def test_a_folder_that_becomes_a_link_to_the_outside_is_not_listed_again(tmp_path, listed):
    make(tmp_path, "project/a/b/app.yaml")
    root, host = tmp_path / "project", DiskHost({})
    boundary = Boundary([str(root)])
    assert matches(root, "**/app.yaml", host, boundary) == ["a/b/app.yaml"]
    (root / "a").rename(tmp_path / "moved")
    (root / "a").symlink_to("../moved")
    listed.clear()
    assert matches(root, "**/app.yaml", host, boundary) == ["a/app.yaml"]
    assert set(listed) == {str(root)}
