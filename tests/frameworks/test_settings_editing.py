"""Hover, hints, completion, navigation, rename and fixes in the files of a settings class."""

import random

import pytest

from configlens.ide.actions.collect import actions
from configlens.ide.completion.complete import complete
from configlens.ide.inlay_hints import hints
from configlens.ide.names.definition import definition
from configlens.ide.names.rename import RefusalError, rename
from configlens.ide.resolved_view import preview
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from tests.frameworks.settings_projects import generate
from tests.support.client import Client
from tests.support.fixture import apply_edits, at_cursor, hovered, marked, opened
from tests.support.settings import project

PARTS = """
    class Mode(enum.Enum):
        DEV = "dev"
        PROD = "prod"
    class Db(BaseModel):
        host: str
        port: int = 5432
"""
FIELDS = """
    debug: bool = False
    # How many processes serve requests.
    workers: int = Field(4, ge=1)
    mode: Mode | None = None
    hosts: list[str]
    db: Db
    signer: SecretStr = SecretStr("hush")
    other: make_type() = None
"""
OPTIONS = 'env_file=(".env", ".env.local"), env_nested_delimiter="__", extra="ignore"'


def env(files, options=OPTIONS):
    return project(files, FIELDS, options, PARTS)


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (
            "WORK<|>ERS=8",
            'WORKERS = 8 · integer, coerced from the string "8"\n'
            "Settings.workers: int · at least 1 · default 4 · settings.py:12\n"
            "How many processes serve requests.",
        ),
        ("db__port=<|>x", 'db__port = "x" · string · invalid: expected integer\nDb.port: int'),
        ("WORKERS=<|>8\n#- .env.local\nWORKERS=2", "overridden by .env.local:1"),
        ("UNREAD=<|>1", "No field of Settings reads it"),
        ("OTHER=<|>1", "Any value is accepted, as configlens cannot follow its type"),
        ("SIGNER=<|>abc", "[REDACTED] · string\nSettings.signer: SecretStr · default [REDACTED]"),
        ('HOSTS=<|>["a"]', "HOSTS · a list of 1 item, coerced from a string"),
        ("#- .env.example\nWORKERS=<|>", "unknown: the template has no real value for it"),
    ],
)
def test_hover(files, expected):
    assert expected in hovered(env(files))


@pytest.mark.parametrize(
    ("line", "labels"),
    [
        ("DEBUG=1", ["= true"]),
        ("DEBUG=True", []),
        ("WORKERS=8", []),
        ("WORKERS=1_000", ["= 1000"]),
        ("WORKERS=x", []),
        ("WORKERS=", ["= 4"]),
        ("A=db\nDB__HOST=${A}.internal", ['= "db.internal"']),
        ("A=x\nSIGNER=${A}", []),
        ('HOSTS=["a"]', []),
    ],
)
def test_a_hint_is_shown_only_where_it_tells_something(line, labels):
    with at_cursor(env(line, f"{OPTIONS}, env_ignore_empty=True")) as (_, analysis, _):
        assert [hint.label for hint in hints(analysis, 0, 1_000)] == labels


@pytest.mark.parametrize(
    ("line", "target"),
    [
        ("work<|>ers=1", "settings.py:     «workers»: int = Field(4, ge=1)"),
        ("DB__P<|>ORT=1", "settings.py:     «port»: int = 5432"),
    ],
)
def test_definition_is_the_field(line, target):
    with at_cursor(env(line)) as (workspace, analysis, offset):
        assert list(map(marked, definition(workspace, analysis, offset).targets)) == [target]


@pytest.mark.parametrize(
    ("files", "labels"),
    [
        ("debug=1\n<|>", ["HOSTS", "DB__HOST", "WORKERS", "MODE", "DB__PORT", "SIGNER", "OTHER"]),
        ("HOSTS=[]\nDB_<|>", ["DB__HOST", "DB__PORT"]),
        ("MODE=<|>", ["dev", "prod"]),
        ("DEBUG=<|>", ["true", "false"]),
        ("SIGNER=<|>", []),
    ],
)
def test_completion(files, labels):
    with at_cursor(env(files)) as (workspace, analysis, offset):
        assert [item.label for item in complete(workspace, analysis, offset).items] == labels


def test_one_fix_adds_all_the_missing_variables():
    with at_cursor(env("DEB<|>UG=1")) as (workspace, analysis, offset):
        add = actions(workspace, analysis.file, offset, offset)[0]
        assert add.title == 'Add "HOSTS" and "DB__HOST"'
        assert apply_edits(workspace, add.edits) == {".env": 'DEBUG=1\nHOSTS="[]"\nDB__HOST=\n'}
        assert workspace.analyse(analysis.file).findings == ()


@pytest.mark.parametrize(
    "files",
    [
        "WORK<|>ERS=1",
        "WORKERS=1\n#- compose.yaml\nservices: {a: {image: '${WORK<|>ERS}'}}",
        "#- c.yaml\n# configlens: schema=app/settings.py:Settings\nwork<|>ers: 1",
    ],
)
def test_rename_does_not_leave_the_field_behind(files):
    refusal = "Settings.workers at settings.py:12 reads this name"
    with at_cursor(env(files)) as located, pytest.raises(RefusalError, match=refusal):
        rename(*located, "JOBS")


def test_a_variable_that_no_field_reads_can_be_renamed():
    with at_cursor(env("<|>A=1\nWORKERS=${A}")) as (workspace, analysis, offset):
        edits = rename(workspace, analysis, offset, "B")
        assert apply_edits(workspace, edits) == {".env": "B=1\nWORKERS=${B}\n"}


def test_the_resolved_view_is_by_field():
    with at_cursor(env("HOSTS=[]\nDB__HOST=a\nWORKERS=2")) as (_, analysis, _):
        assert "db:\n  host: a\n  port: 5432\n" in preview(analysis, ())


def test_a_save_that_leaves_the_class_as_it_was_redoes_nothing():
    with opened(env("DEBUG=1")) as (_, folder, workspace):
        before = workspace.analyse(str(folder / ".env"))
        with (folder / "app/settings.py").open("a") as file:
            file.write("def main(): ...\n")
        workspace.refresh()
        assert workspace.analyse(str(folder / ".env")) is before


def test_the_server_follows_the_class_and_keeps_its_last_good_reading(tmp_path):
    source = tmp_path / "app/settings.py"
    with Client(tmp_path) as client:
        client.write(project("PORT=x", "port: int"))
        text = source.read_text()
        client.open(".env")
        assert "Settings.port" in client.hover(".env", 0, 1)
        client.settled(".env", ["coercion-failed"])
        source.write_text(text.replace("port: int", "port: str = ("))
        note, _ = client.settled(".env", ["schema", "coercion-failed"])
        assert "syntax error at settings.py:" in note["message"]
        source.write_text(text.replace("port: int", "port: str"))
        client.settled(".env", [])


def test_the_server_finds_a_class_that_is_written_later(tmp_path):
    with Client(tmp_path) as client:
        client.write("#- .env\nPORT=x\n#- pyproject.toml\n#- app/settings.py")
        client.open(".env")
        client.hover(".env", 0, 1)
        client.write(project("PORT=x", "port: int"))
        assert client.settled(".env", ["coercion-failed"])


@pytest.mark.parametrize("seed", range(12))
def test_an_edited_analysis_equals_a_fresh_one(seed, tmp_path):
    def described(workspace):
        analysis = workspace.analyse(str(tmp_path / ".env"))
        findings = [(f.span.place, f.severity, f.message) for f in analysis.findings]
        return findings, preview(analysis, ())

    chance, files = random.Random(seed), generate(seed).files
    for name, content in files.items():
        (tmp_path / name).write_text(content, "utf-8")
    workspace = Workspace(DiskHost({}))
    for step in range(12):
        described(workspace)
        other = generate(seed + step).files
        if step % 4 == 3:
            (tmp_path / "settings.py").write_text(other["settings.py"], "utf-8")
        else:
            lines = [*files[".env"].splitlines(), *other[".env"].splitlines()]
            kept = chance.sample(lines, chance.randint(0, len(lines)))
            (tmp_path / ".env").write_text("\n".join(kept), "utf-8")
        workspace.refresh()
        assert described(workspace) == described(Workspace(DiskHost({})))
