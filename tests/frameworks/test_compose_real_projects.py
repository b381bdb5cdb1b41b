"""Where Compose accepts a real project, `check` has no error and `resolve` gives the same project.

To compare the projects within other folders, give those as arguments to
`python -m tests.frameworks.test_compose_real_projects`.
"""

import argparse
import re
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from unittest import SkipTest

import pytest
from dotenv import dotenv_values
from ruamel.yaml import YAML, YAMLError

from tests.frameworks.compose_oracle import disagreement, resolve, run_compose, run_configlens
from tests.support.required import required_program, required_suite

# Both are in Compose's order of preference.
BASE_NAMES = ("compose.yaml", "compose.yml", "docker-compose.yml", "docker-compose.yaml")
OVERRIDE_NAMES = (
    *("compose.override.yml", "compose.override.yaml"),
    *("docker-compose.override.yml", "docker-compose.override.yaml"),
)
AGREES, REFUSED, SKIPPED = "agree", "refused by Compose", "skipped for a possibly remote file"
_LOCAL_PATH = re.compile(r"(?!github\.com/)[\w./ -]+")


def is_local(file: Path, folder: Path, seen: frozenset[Path] = frozenset()) -> bool:
    """Say whether all that the file includes or extends is certainly on this disk.

    Compose would fetch anything else. Relative paths start from `folder`.
    """
    if file.resolve() in seen:
        return True
    try:
        documents = list(YAML(typ="base").load_all(file.read_text(encoding="utf-8")))
        return all(
            _LOCAL_PATH.fullmatch(path)
            and is_local(folder / path, folder / start, seen | {file.resolve()})
            for document in documents
            for path, start in _referenced_files(document or {})
        )
    except (OSError, ValueError, YAMLError, AttributeError, LookupError, TypeError):
        return False


def _referenced_files(document: dict) -> Iterator[tuple[str, Path]]:
    """Yield each included or extended path, and the folder from which its own paths start."""
    for entry in _merged(document).get("include") or ():
        entry = {"path": entry} if isinstance(entry, str) else _merged(entry)
        paths = [entry["path"]] if isinstance(entry["path"], str) else entry["path"]
        for path in paths:
            yield path, Path(entry.get("project_directory") or Path(paths[0]).parent)
    for service in _merged(_merged(document).get("services")).values():
        if path := _merged(_merged(service).get("extends")).get("file"):
            yield path, Path(path).parent


def _merged(value: object) -> dict:
    """Return a mapping with its `<<` applied. Anything else counts as an empty mapping."""
    if not isinstance(value, dict):
        return {}
    own = dict(value)
    bases = own.pop("<<", [])
    for base in bases if isinstance(bases, list) else [bases]:
        own = _merged(base) | own
    return own


def files_of(folder: Path) -> list[str]:
    """Return the files that Compose reads in a folder when it is given no `-f`."""
    variables = dotenv_values(folder / ".env")
    if listed := variables.get("COMPOSE_FILE"):
        return listed.split(variables.get("COMPOSE_PATH_SEPARATOR") or ":")
    bases, overrides = (
        [name for name in names if (folder / name).is_file()]
        for names in (BASE_NAMES, OVERRIDE_NAMES)
    )
    return bases[:1] + overrides[:1]


def compare(folder: Path) -> str:
    """Return `AGREES`, `REFUSED`, `SKIPPED`, or a line that tells the disagreement."""
    files = files_of(folder)
    start = (folder / files[0]).parent
    if not all(_LOCAL_PATH.fullmatch(file) and is_local(folder / file, start) for file in files):
        return SKIPPED
    expected = run_compose(folder, files)
    if not expected.accepted:
        return REFUSED
    for file in files:
        if not (checked := run_configlens(folder, "check", file)).accepted:
            return f"Compose accepts; check {file} {checked}"
    return disagreement(folder, files[0], expected, resolve(folder, files[:1])) or AGREES


def compare_all(root: Path) -> Iterator[tuple[Path, str]]:
    """Compare each project within a folder. That writes files, so it is done in a copy."""
    with tempfile.TemporaryDirectory() as name:
        copy = Path(name).resolve() / root.resolve().name
        ignored = shutil.ignore_patterns(".git", "node_modules", ".venv")
        shutil.copytree(root, copy, symlinks=True, ignore=ignored)
        for folder in [copy, *copy.rglob("*")]:
            if folder.is_dir() and not folder.is_symlink():
                folder.chmod(0o700)
        files = (file for base in BASE_NAMES for file in copy.rglob(base) if file.is_file())
        for folder in sorted({file.parent for file in files}):
            yield root / folder.relative_to(copy), compare(folder)


def test_every_project_of_the_suite():
    results = dict(compare_all(required_suite("compose")))
    reports = [f"{path}: {text}" for path, text in results.items() if text not in (AGREES, REFUSED)]
    assert not reports, "\n".join(reports)
    assert Counter(results.values())[AGREES] >= 40


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("include: [plain.yaml, {path: [compose.yaml]}]", True),
        ("services: {a: {ports: !reset [], extends: {file: plain.yaml, service: a}}}", True),
        ("include: [oci://registry.example/app]", False),
        ("include: [{path: [plain.yaml, 'git@example.com:app.git']}]", False),
        ("include: ['${ANYWHERE}']", False),
        ("include: [nested.yaml]", False),
        ("x-a: &a {extends: {file: nested.yaml}}\nservices: {a: {<<: *a}}", False),
    ],
)
def test_remote_files_are_recognised_without_compose(tmp_path, text, expected):
    (tmp_path / "plain.yaml").write_text("services: {a: {image: x}}")
    (tmp_path / "nested.yaml").write_text("include: [https://example.com/app.git]")
    (tmp_path / "compose.yaml").write_text(text)
    assert is_local(tmp_path / "compose.yaml", tmp_path) is expected


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    folders = parser.parse_args().folders
    try:
        required_program("docker-compose")
    except SkipTest as reason:
        parser.error(str(reason))
    if absent := [folder for folder in folders if not folder.is_dir()]:
        parser.error(f"{absent[0]} is not a folder")
    totals = Counter(dict.fromkeys((AGREES, "disagree", REFUSED, SKIPPED), 0))
    for root in folders:
        for folder, result in compare_all(root):
            totals[result if result in (AGREES, REFUSED, SKIPPED) else "disagree"] += 1
            if result != AGREES:
                print(f"{folder}: {result}", flush=True)
    print(", ".join(f"{number} {label}" for label, number in totals.items()))
    return int(totals["disagree"] > 0)


if __name__ == "__main__":
    sys.exit(main())
