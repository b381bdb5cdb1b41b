"""Runs the examples in the README and the docs, and checks their links.

A block whose first line is a comment with a file name writes that file. A `console` block runs
its `$ configlens` commands and compares their output. A `pycon` block is run as a doctest.

In findings.md, each code's section has the files of a mistake, then `**Fix:**`, then the files
that change to fix it.
"""

import doctest
import json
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
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# ([\w./-]*\.[\w.]+)\n")
VARIABLE = re.compile(r"\$\{?(?:(?:oc\.)?env:)?([A-Z][A-Z_]*)")
RUNNABLE = [
    page
    for page in PAGES
    if re.search("^```(console|pycon)$", page.read_text("utf-8"), re.MULTILINE)
]
FINDINGS = (ROOT / "docs/findings.md").read_text("utf-8")
CODE_SECTIONS = dict(
    re.findall(r"^### `([\w-]+)`\n(.*?)(?=^##|\Z)", FINDINGS, re.MULTILINE | re.DOTALL)
)
USUAL_SEVERITIES = dict(re.findall(r"^\| \[`([\w-]+)`\]\S+ \| (\w+) \|", FINDINGS, re.MULTILINE))


def run(line):
    return CliRunner().invoke(commands, shlex.split(line), catch_exceptions=False)


def write_if_named(block):
    """Write a block that starts with a file name, and return whether it does."""
    if named := FILE_NAME.match(block):
        Path(named[1]).parent.mkdir(parents=True, exist_ok=True)
        Path(named[1]).write_text(block, "utf-8")
    return named is not None


def unset_variables_of(markdown, monkeypatch):
    """Keep the developer's own variables, such as LOG_LEVEL, from changing an example's result."""
    for name in VARIABLE.findall(markdown):
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    markdown = page.read_text("utf-8")
    if "examples/" in "".join(text for _, text in BLOCK.findall(markdown)):
        shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    unset_variables_of(markdown, monkeypatch)
    names, examples = {}, 0
    for language, text in BLOCK.findall(markdown):
        if write_if_named(text):
            continue
        if language == "console":
            for call in re.split(r"^\$ configlens ", text, flags=re.MULTILINE)[1:]:
                line, _, output = call.partition("\n")
                assert run(line).output.strip() == output.strip(), line
                examples += 1
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert doctest.DocTestRunner().run(test, clear_globs=False).failed == 0
            names = test.globs
            examples += len(test.examples)
    assert examples, "the page has console or pycon blocks, but none of them was run"


def anchors_in(page):
    """Return the anchor that GitHub gives each heading."""
    headings = re.findall(r"^#+ (.+)", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def leads_somewhere(link, page):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors_in(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub("`[^`]*`", "", BLOCK.sub("", page.read_text("utf-8")))
    links = re.findall(r"\]\((?!https?:)([^)]+)", prose)
    assert [link for link in links if not leads_somewhere(link, page)] == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    listed = re.findall(r"^\| \[.+?\]\((.+?)\)", readme, re.MULTILINE)
    assert set((ROOT / "docs").glob("*.md")) <= {ROOT / path for path in listed}


def test_every_finding_code_has_a_row_and_a_section():
    assert list(USUAL_SEVERITIES) == list(Code)
    assert list(CODE_SECTIONS) == list(Code)


def findings_after_writing(markdown):
    """Write the files in this text, and return the code and severity of each finding."""
    blocks = [text for _, text in BLOCK.findall(markdown)]
    assert blocks, "the example has no files"
    for block in blocks:
        assert write_if_named(block), "each block must start with its file name"
    config = "config.yaml" if Path("config.yaml").exists() else ".env"
    findings = json.loads(run(f"check {config} --format json").stdout)
    return [(finding["code"], finding["severity"]) for finding in findings]


@pytest.mark.parametrize("code", [code.value for code in Code])
def test_a_codes_example_gives_that_finding_and_its_fix_clears_it(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    unset_variables_of(CODE_SECTIONS[code], monkeypatch)
    mistake, fix = CODE_SECTIONS[code].split("**Fix:**")
    assert findings_after_writing(mistake) == [(code, USUAL_SEVERITIES[code])]
    assert findings_after_writing(fix) == []
