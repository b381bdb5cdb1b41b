"""Runs the examples in the README and the docs.

A block whose first line is a comment with a file name writes that file. A `console` block runs
its `$ configlens` commands and compares their output. A `pycon` block is run as a doctest.
"""

import doctest
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from configlens.cli.commands import commands
from configlens.core.findings import Code

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# ([\w./-]*\.[\w.]+)\n")
RUNNABLE = [
    page
    for page in PAGES
    if re.search("^```(console|pycon)$", page.read_text("utf-8"), re.MULTILINE)
]


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    names, examples = {}, 0
    for language, text in BLOCK.findall(page.read_text("utf-8")):
        if named := FILE_NAME.match(text):
            Path(named[1]).parent.mkdir(parents=True, exist_ok=True)
            Path(named[1]).write_text(text, "utf-8")
        elif language == "console":
            for call in re.split(r"^\$ configlens ", text, flags=re.MULTILINE)[1:]:
                line, _, output = call.partition("\n")
                result = CliRunner().invoke(commands, shlex.split(line), catch_exceptions=False)
                assert result.output.strip() == output.strip(), line
                examples += 1
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert doctest.DocTestRunner().run(test, clear_globs=False).failed == 0
            names = test.globs
            examples += len(test.examples)
    assert examples, "the page has console or pycon blocks, but none of them was run"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub("`[^`]*`", "", BLOCK.sub("", page.read_text("utf-8")))
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [each for each in targets if not (page.parent / each).exists()] == []


def test_every_finding_code_is_documented():
    table = re.findall(
        r"^\| `([\w-]+)` \|", (ROOT / "docs/findings.md").read_text("utf-8"), re.MULTILINE
    )
    assert table == list(Code)
