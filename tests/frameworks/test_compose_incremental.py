"""After any edits to a Compose project, a workspace gives what a new one would give."""

import re
from random import Random

import pytest

from configlens.engine.settings import Options
from configlens.ide.hover import hover
from configlens.ide.inlay_hints import hints
from configlens.ide.markup import to_text
from configlens.ide.resolved_view import preview
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from tests.frameworks.compose_projects import generate

EDITS = 6


def new_workspace(folder):
    return Workspace(DiskHost({}), Options(in_editor=True), [str(folder)])


def observe(workspace, file):
    analysis = workspace.analyse(str(file))
    content = analysis.parsed.text.content
    findings = [
        (
            finding.headline,
            [(span.place, span.line) for span in (finding.span, *finding.secondary_spans)],
        )
        for finding in analysis.findings
    ]
    hovers = [
        hover(workspace, analysis, word.start())
        for word in re.finditer(r"\$\{?\w|^  \w", content, re.MULTILINE)
    ]
    texts = [found and to_text(found.blocks) for found in hovers]
    return findings, texts, hints(analysis, 0, len(content)), preview(analysis, ())


def edit(random, file, variables):
    """Change one line below the first, on which detection may depend."""
    lines = file.read_text("utf-8").split("\n") if file.exists() else [""]
    row = random.randrange(1, max(len(lines), 2))
    line = "".join(lines[row : row + 1])
    choices = [["# moved", line], [re.sub(r"\d", lambda _: str(random.randrange(10)), line)]]
    if file.suffix not in (".yaml", ".yml"):
        name, other = random.choice(variables), random.choice(variables)
        choices += [[], [line + "x"], [f"{name}=${other}", line], [f"DB_PASSWORD=${name}", line]]
    elif "$" in line:
        choices += [[re.sub(r"V\d+", random.choice(variables), line)]] * 2
    lines[row : row + 1] = random.choice(choices)
    file.write_text("\n".join(lines), "utf-8")


@pytest.mark.parametrize("seed", range(12))
def test_results_follow_edits(tmp_path, seed):
    random, project = Random(seed), generate(seed)
    project.write(tmp_path)
    (tmp_path / ".git").mkdir()
    variables = [*re.findall(r"V\d+", " ".join(project.texts.values())), "SHARED"]
    workspace, main = new_workspace(tmp_path), tmp_path / project.files[0]
    observe(workspace, main)
    for _ in range(EDITS):
        edit(random, tmp_path / random.choice([*project.texts, ".env", ".env"]), variables)
        workspace.refresh()
        assert observe(workspace, main) == observe(new_workspace(tmp_path), main)
