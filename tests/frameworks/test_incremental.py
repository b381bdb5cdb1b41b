"""In every framework, an analysis after any edits equals a fresh one."""

from random import Random

import pytest

from configlens.engine.settings import Options
from configlens.frameworks.registry import FRAMEWORK_NAMES
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from tests.frameworks import compose_projects, hydra_projects, settings_projects
from tests.robustness.mutation import edit_of
from tests.support.observing import observable_results

COLLECTOR = """\
receivers:
  otlp:
    endpoint: ${env:HOST}:${env:PORT:-4317}
exporters:
  debug: {verbosity: "${env:LEVEL:-basic}"}
service:
  pipelines:
    traces:
      receivers: [otlp]
      exporters: [debug, file]
"""


def write(folder, texts):
    for name, text in texts.items():
        (folder / name).write_text(text, "utf-8")
    return folder / next(iter(texts))


def compose(folder, seed):
    project = compose_projects.generate(seed)
    project.write(folder)
    return folder / project.files[0]


def settings(folder, seed):
    write(folder, settings_projects.generate(seed).files)
    return folder / ".env"


def hydra(folder, seed):
    return hydra_projects.generate(seed).write(folder) / "config.yaml"


def otel(folder, seed):
    more = {"otel-extra.yaml": "exporters:\n  file:\n", ".env": f"HOST=a\nPORT={seed}\n"}
    return write(folder, {"otel.yaml": COLLECTOR} | more)


def plain(folder, seed):
    texts = {"app.yaml": "name: a\nport: ${env:PORT}\nurl: x://${name}:${port}\n"}
    texts["app.schema.yaml"] = "properties:\n  port: {type: integer}\n"
    return write(folder, texts | {"app.prod.yaml": "name: b\n", ".env": f"PORT={seed}\n"})


# Each function writes a project, and returns the file to look at.
PROJECTS = {
    "compose": compose,
    "pydantic-settings": settings,
    "hydra": hydra,
    "otel": otel,
    "none": plain,
}


def new_workspace(folder):
    return Workspace(DiskHost({}), Options(in_editor=True), [str(folder)])


def detected(workspace, files):
    detections = (workspace.detect(str(file)) for file in files)
    return [(found.reason, found.match and found.match[0], found.configs) for found in detections]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("framework", FRAMEWORK_NAMES)
def test_an_edited_analysis_equals_a_fresh_one(framework, seed, tmp_path):
    (tmp_path / ".git").mkdir()
    random, main = Random(seed), PROJECTS[framework](tmp_path, seed)
    # A broken class keeps its last good reading on purpose, so Python files are not edited here.
    files = sorted(file for file in tmp_path.rglob("*") if file.is_file() and file.suffix != ".py")
    originals = {file: text for file in files if (text := file.read_bytes().decode())}
    workspace, results = new_workspace(tmp_path), []
    assert workspace.analyse(str(main)).results[0].framework.name == framework
    for _ in range(20):
        file = random.choice([main, random.choice(list(originals))])
        text = file.read_bytes().decode()
        start, end, typed = edit_of(random, text, originals[file])
        file.write_bytes((text[:start] + typed + text[end:]).encode())
        workspace.refresh()
        fresh = new_workspace(tmp_path)
        # A file stays detected while it is typed in, so an edit that hides what it is gets undone.
        if detected(workspace, originals) != detected(fresh, originals):
            file.write_bytes(text.encode())
            workspace, fresh = new_workspace(tmp_path), new_workspace(tmp_path)
        offsets = [random.randint(0, len(main.read_text("utf-8"))) for _ in range(6)]
        results.append(observable_results(fresh, str(main), offsets))
        assert observable_results(workspace, str(main), offsets) == results[-1]
    assert len({repr(result[:2]) for result in results}) > 2
