"""Checks what must hold for any text at all. The fuzzer and the seeded tests share this."""

from configlens.core.text import SourceText
from configlens.engine.settings import Options, Settings
from configlens.ide.actions.collect import actions
from configlens.ide.completion.complete import complete
from configlens.ide.hover import hover
from configlens.ide.inlay_hints import hints
from configlens.ide.names.definition import definition
from configlens.ide.names.occurrences import highlights
from configlens.ide.outline import folds, symbols
from configlens.ide.semantic_tokens import tokens
from configlens.ide.signature import signature_at
from configlens.project.choices import CHOICES
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from tests.support.fixture import nowhere

SEEDS = {
    "config.yaml": "# configlens: mode=enabled\na: &x {b: '${env:A,default=1}'}\nc:\n- *x\n- |\n  ${a.b}\n",
    "config.json": '{"a": {"b": "${json:${env:A}}"}, "c": [1, "\\u00e9${a}"]}',
    "config.toml": 'e.f = 1979-05-27\n[a]\nb = "${env:A}\\u00e9"\n[[c]]\nd = [{x = """\n${a.b}"""}]\n',
    ".env": 'export A=1 # one\nB="x\n${A:-2}"\n',
    "config.schema.yaml": "properties:\n  a: {required: [b], properties: {b: {pattern: '^\\d[a-c]{1,2}$'}}}\n",
    "configlens.toml": '[[config]]\nfiles = ["config.yaml"]\nstubs = {"ssm:a" = "1"}\n',
}
FILES = tuple(SEEDS)


def exercise(name, content, choice):
    """Run the analysis and the editor features on a text. `choice` picks dialect and cursor."""
    host = DiskHost({})
    texts = {nowhere(f"{key}"): text for key, text in (SEEDS | {name: content}).items()}
    host.buffers = {file: SourceText(file, text) for file, text in texts.items()}
    dialect = CHOICES["dialect"][choice % len(CHOICES["dialect"])]
    workspace = Workspace(host, Options(Settings(dialect=dialect)))
    for file in {nowhere(f"{name}"), nowhere("config.yaml")}:
        analysis = workspace.analyse(file)
        length = len(texts[file])
        offset = choice % (length + 1)
        for finding in analysis.findings:
            assert 0 <= finding.span.start <= finding.span.end <= len(finding.span.text.content)
            assert finding.message.isprintable()
        hover(workspace, analysis, offset)
        highlights(analysis, offset)
        hints(analysis, 0, length)
        folds(analysis.parsed)
        for feature in (complete, signature_at, definition):
            feature(workspace, analysis, offset)
        actions(workspace, file, 0, length)
        for symbol in symbols(analysis.parsed):
            assert symbol.whole.start <= symbol.label.start <= symbol.label.end <= symbol.whole.end
        bounds = [at for start, end, _ in tokens(analysis, 0, length) for at in (start, end)]
        assert bounds == sorted(bounds)
