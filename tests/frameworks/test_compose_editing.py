"""Hover, hints, completion, navigation, rename and fixes across the files of a Compose project."""

from pathlib import Path

import pytest

from configlens.ide.actions.collect import actions
from configlens.ide.completion.complete import complete
from configlens.ide.inlay_hints import hints
from configlens.ide.links import links
from configlens.ide.names.definition import definition
from configlens.ide.names.occurrences import references
from configlens.ide.names.rename import RefusalError, rename
from tests.support.fixture import apply_edits, at_cursor, hovered, marked

PROJECT = """\
#- compose.yaml
include: [parts/db.yaml]
services:
  web:
    image: x
    depends_on: [db]
    volumes: ["data:/d"]
    env_file: web.env
    environment: [REGION, LEVEL=warning]
#- parts/db.yaml
services:
  "db": {image: x}
  copy: {extends: db}
volumes:
  data:
#- compose.override.yaml
services:
  web:
    links: ["db:alias"]
    environment:
      LEVEL: debug
      REGION:
  db: {user: a}
#- compose.prod.yaml
services:
  job: {image: x, network_mode: "service:db", depends_on: {db: {condition: service_started}}}
#- .env
REGION=eu
#- web.env
LEVEL=error
ZONE=${REGION}-1
"""


def pointing(at, text=PROJECT):
    """Put the cursor where `at` has a bar."""
    assert at.replace("|", "") in text
    return text.replace(at.replace("|", ""), at.replace("|", "<|>"), 1)


@pytest.mark.parametrize(
    ("setting", "meaning"),
    [
        ("mem_limit: 51<|>2m", "536,870,912 bytes"),
        ("stop_grace_period: 1m<|>30s", "90 seconds"),
        ("ports: ['${P:-<|>8080}:80']", "host port 8080 to container port 80"),
        (
            "ports: ['127.0.0.1::5<|>3/udp']",
            "any free host port on 127.0.0.1 to container port 53, over UDP",
        ),
        ("volumes: ['./a:<|>/b:ro']", "the host path ./a at /b, read-only"),
        ("scale: '${N:-<|>3}'", '3 · integer, coerced from the string "3"'),
        ("image<|>: x", "image"),
        ("hostname: $COMPOSE_<|>PROJECT_NAME", "which is the project's name"),
    ],
)
def test_hover_says_what_a_value_means(setting, meaning):
    assert meaning in hovered(
        f"#- compose.yaml\nname: a\nservices:\n  a:\n    build: .\n    {setting}"
    )


def test_hover_on_a_service_lists_its_containers_environment():
    rows = [line.split() for line in hovered(pointing("  w|eb:")).splitlines()[3:6]]
    assert rows == [
        ["LEVEL", '"debug"', "compose.override.yaml:5", "compose.yaml:8", "·", "web.env:1"],
        ["ZONE", '"eu-1"', "web.env:2"],
        ["REGION", '"eu"', "compose.override.yaml:6", "via", ".env:1", "compose.yaml:8"],
    ]


def test_hover_says_what_overrides_a_value_but_not_of_a_list_that_is_joined():
    assert "overridden by compose.override.yaml:4" in hovered(pointing("LEVEL=w|arning"))
    text = "#- compose.yaml\nservices: {a: {image: x, dns: [a]}}\n"
    text += "#- compose.override.yaml\nservices: {a: {image: y, dns: [b]}}"
    assert 'overridden by compose.override.yaml:1 with "y"' in hovered(pointing("image: |x", text))
    assert "overrides compose.yaml:1" in hovered(pointing("image: |y", text))
    assert "overrid" not in hovered(pointing("dns: [|a]", text))


def test_hover_in_env_files_names_their_readers():
    assert "services.web.environment[0]" in hovered(pointing("REG|ION=eu"))
    assert hovered(pointing("ZO|NE=")) == 'ZONE = "eu-1"\nThis file is passed to the service web'
    text = "#- conf/app/a.env\n<|>A: 1\n#- compose.yaml\nservices: {a: {image: x, env_file: conf/app/a.env}}"
    assert hovered(text) == 'A = "1"\nThis file is passed to the service a'


@pytest.mark.parametrize("at", ["[REG|ION,", "      REG|ION:"])
def test_a_variable_that_is_passed_through_has_a_hint_and_a_definition(at):
    with at_cursor(pointing(at)) as (workspace, analysis, offset):
        assert [hint.label for hint in hints(analysis, 0, 1_000)] == ['= "eu"']
        (target,) = definition(workspace, analysis, offset).targets
        assert marked(target) == ".env: «REGION»=eu"


def test_renaming_such_a_variable_keeps_its_name_in_the_container():
    with at_cursor(pointing("REG|ION=eu")) as (workspace, analysis, offset):
        changed = apply_edits(workspace, rename(workspace, analysis, offset, "AREA"))
        assert "[REGION=$AREA, " in changed["compose.yaml"]
        assert "REGION: $AREA\n" in changed["compose.override.yaml"]
        assert "ZONE=${AREA}-1" in changed["web.env"]
        assert workspace.analyse(analysis.file).findings == ()


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        ("[d|b]", 'db.yaml:   «"db"»: {image: x}'),
        ('"da|ta:/d"', "db.yaml:   «data»:"),
        ("service:d|b", 'db.yaml:   «"db"»: {image: x}'),
        ("parts/d|b.yaml]", "db.yaml: «»"),
        ("env_file: w|eb.env", "web.env: «»"),
    ],
)
def test_definition(at, expected):
    with at_cursor(pointing(at)) as (workspace, analysis, offset):
        (target,) = definition(workspace, analysis, offset).targets
        assert marked(target) == expected


def test_paths_are_links():
    with at_cursor(PROJECT) as (workspace, analysis, _):
        assert [Path(link.target).name for link in links(workspace, analysis)] == [
            "db.yaml",
            "web.env",
        ]


@pytest.mark.parametrize("at", ["[d|b]", '"d|b": {', "  d|b: {user", "service:d|b", "extends: d|b"])
def test_a_service_is_renamed_in_every_file_and_environment(at):
    with at_cursor(pointing(at)) as (workspace, analysis, offset):
        assert len(references(workspace, analysis, offset)) == 7
        changed = apply_edits(workspace, rename(workspace, analysis, offset, "store"))
        assert sum(text.count("store") for text in changed.values()) == 7
        assert "parts/db.yaml" in changed["compose.yaml"]
        assert workspace.analyse(analysis.file).findings == ()


@pytest.mark.parametrize(
    ("at", "new", "reason"),
    [
        ("[d|b]", "web", "already a service"),
        ("[d|b]", "a b", "not a valid name"),
        ("im|age: x", "picture", "Only the name of a service"),
        ("env_file: w|eb.env", "a.env", "A file cannot be renamed"),
    ],
)
def test_a_rename_that_would_break_the_project_is_refused(at, new, reason):
    with (
        at_cursor(pointing(at)) as (workspace, analysis, offset),
        pytest.raises(RefusalError, match=reason),
    ):
        rename(workspace, analysis, offset, new)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("depends_on: [<|>]", ["db"]),
        ("depends_on:\n      - <|>", ["db"]),
        ("depends_on:\n      <|>", ["- db"]),
        ("depends_on:\n      - d<|>", ["db"]),
        ("networks:\n      default: {}\n      <|>", ["back"]),
        ("network_mode: <|>", ["service:db"]),
        ("volumes:\n      - <|>", ["data"]),
        ("volumes: ['d<|>:/d']", ["data"]),
        ("extends:\n      service: <|>", ["db"]),
        ("env_file: w<|>", ["web.env"]),
        ("env_file: <|>", ["a.yaml", "web.env"]),
        ("env_file:\n      - ./w<|>", ["web.env"]),
        ("restart: un<|>", ["unless-stopped"]),
        ("healthch<|>", ["healthcheck"]),
    ],
)
def test_completion(lines, expected):
    text = f"#- compose.yaml\ninclude: [a.yaml]\nservices:\n  web:\n    image: x\n    {lines}\n#- web.env\n"
    text += "#- a.yaml\nservices: {db: {image: x}}\nvolumes: {data: {}}\nnetworks: {back: {}}"
    with at_cursor(text) as (workspace, analysis, offset):
        labels = [item.label for item in complete(workspace, analysis, offset).items]
        assert labels[: len(expected)] == expected


@pytest.mark.parametrize(
    ("setting", "rest"),
    [
        ("volumes: ['da<|>ta:/d']", ""),
        ("volumes: ['da<|>ta:/d']", "volumes:\n  other:\n"),
        ("volumes: ['da<|>ta:/d']", "volumes: {}\n"),
        ("volumes: ['da<|>ta:/d']", "volumes: # none yet\n"),
        ("networks: [ba<|>ck]", ""),
        ("secrets: [to<|>ken]", ""),
        ("configs: [si<|>te]", ""),
        ("depends_on: [re<|>dis]", "name: a\n"),
        ("env_file: we<|>b.env", ""),
    ],
)
def test_a_fix_declares_the_name_or_creates_the_file(setting, rest):
    text = f"#- compose.yaml\nservices:\n  web:\n    image: x\n    {setting}\n{rest}"
    with at_cursor(text) as (workspace, analysis, offset):
        offered = actions(workspace, analysis.file, offset, offset)
        (action,) = (action for action in offered if action.title.startswith(("Declare", "Create")))
        apply_edits(workspace, action.edits)
        assert workspace.analyse(analysis.file).findings == ()


@pytest.mark.parametrize(
    ("at", "changed_files"), [("PO|RT=1", {".env", "compose.yaml"}), ("PO|RT=5432", {"db.env"})]
)
def test_a_passed_variable_is_not_the_substituted_one_of_that_name(at, changed_files):
    text = "#- compose.yaml\nservices: {a: {image: $PORT, env_file: db.env}}\n"
    text += "#- .env\nPORT=1\n#- db.env\nPORT=5432"
    with at_cursor(pointing(at, text)) as (workspace, analysis, offset):
        assert (
            set(apply_edits(workspace, rename(workspace, analysis, offset, "NEW"))) == changed_files
        )


def test_a_rename_follows_a_name_that_is_reset():
    text = "#- compose.yaml\nservices: {a: {image: x, depends_on: [b]}, <|>b: {image: x}}\n"
    text += "#- compose.override.yaml\nservices: {a: {depends_on: {b: !reset null}}}"
    with at_cursor(text) as (workspace, analysis, offset):
        changed = apply_edits(workspace, rename(workspace, analysis, offset, "c"))
        assert "{c: !reset null}" in changed["compose.override.yaml"]
