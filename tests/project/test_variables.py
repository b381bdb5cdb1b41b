"""The index of variables, the findings about templates and typos, and `configlens env`."""

import json
import subprocess

import pytest
from dotenv import dotenv_values

from configlens.ide.names.definition import definition
from configlens.ide.names.occurrences import references
from configlens.ide.names.rename import RefusalError, rename
from tests.support.client import Client
from tests.support.fixture import apply_edits, at_cursor, check, hovered, marked, opened
from tests.support.required import required_program

PROJECT = """
#- .env
POOL=8
TOKEN=hunter2-from-file
REGION=region-from-file
#- .env.example
# The token for the shop's API.
TOKEN=

# POOL=4
REGION=
#- compose.yaml
services:
  api:
    build: api
    environment:
      API_POOL: ${POOL:-4}
      API_SIGNER: ${TOKEN}
      ZONE: ${REGION}-a
#- job.yaml
size: ${env:POOL,default=4}
twice: [1, "${size}"]
#- job.schema.yaml
properties: {size: {type: integer}}
#- .git/HEAD
#- api/Dockerfile
FROM python
COPY . .
#- api/conf.py
from pydantic import Field, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict

class Conf(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="API_")
    pool: int = Field(5, description="Open | idle <connections>.")
    signer: SecretStr = SecretStr("default-hunter2")
    motto: str = "it's ${cheap} # really"
    title: str = "Two words"
    hosts: list[str] = ["a"]
"""
WORKER = """
#- worker.py
from pydantic_settings import BaseSettings, SettingsConfigDict

class Worker(BaseSettings):
    model_config = SettingsConfigDict(env_file=".env", extra="ignore")
    pool: float
    region: str = Field(description="Where it runs.")
""".replace("from pyd", "from pydantic import Field\nfrom pyd")
PLACES = {
    "env file": ("POOL=8", "PO<|>OL=8"),
    "Compose file": ("${POOL:", "${PO<|>OL:"),
    "config": ("env:POOL", "env:PO<|>OL"),
}


@pytest.mark.parametrize("place", PLACES)
def test_hover_lists_every_reader_with_what_it_gets(place):
    lines = {
        " ".join(line.split())
        for line in hovered((PROJECT + WORKER).replace(*PLACES[place])).split("\n")
    }
    assert lines >= {
        'services.api.environment.API_POOL "8" compose.yaml:5',
        "size 8 job.yaml:1",
        'twice[1] "8" job.yaml:2',
        "Conf.pool in the service api 8 conf.py:6",
        "Worker.pool 8.0 worker.py:6",
    }


def test_hover_follows_a_variable_through_another_of_the_env_file():
    shown = hovered(PROJECT.replace("POOL=8", "BA<|>SE=8\nPOOL=${BASE}"))
    assert "Conf.pool in the service api" in shown


def test_hover_on_the_only_reader_lists_none():
    assert "What reads" not in hovered(PROJECT.replace("${REGION", "${REG<|>ION"))


@pytest.mark.parametrize("place", PLACES)
def test_references_cross_every_file(place):
    with at_cursor((PROJECT + WORKER).replace(*PLACES[place])) as (workspace, analysis, offset):
        assert sorted(marked(found.span) for found in references(workspace, analysis, offset)) == [
            ".env.example: # «POOL»=4",
            ".env: «POOL»=8",
            "compose.yaml:       API_POOL: ${«POOL»:-4}",
            'conf.py:     «pool»: int = Field(5, description="Open | idle <connections>.")',
            "job.yaml: size: ${env:«POOL»,default=4}",
            "worker.py:     «pool»: float",
        ]


@pytest.mark.parametrize(
    ("edits", "target"),
    [
        ([PLACES["env file"]], "conf.py:     «pool»"),
        ([("API_POOL", "API_PO<|>OL")], "conf.py:     «pool»"),
        ([("${TOKEN", "${TO<|>KEN"), ("TOKEN=hunter2-from-file\n", "")], ".env.example: «TOKEN»="),
    ],
)
def test_definition(edits, target):
    text = PROJECT
    for edit in edits:
        text = text.replace(*edit)
    with at_cursor(text) as (workspace, analysis, offset):
        (found,) = definition(workspace, analysis, offset).targets
        assert marked(found).startswith(target)


@pytest.mark.parametrize(
    "cursor",
    [("${REGION", "${REG<|>ION"), ("REGION=\n", "REG<|>ION=\n"), ("REGION=r", "REG<|>ION=r")],
)
def test_rename_includes_the_template(cursor):
    with at_cursor(PROJECT.replace(*cursor)) as (workspace, analysis, offset):
        changed = apply_edits(workspace, rename(workspace, analysis, offset, "AREA"))
    assert sorted(changed) == [".env", ".env.example", "compose.yaml"]
    assert not any("REGION" in text for text in changed.values())


def test_rename_says_which_fields_keep_the_old_name(tmp_path):
    with Client(tmp_path) as client:
        client.write(PROJECT + WORKER)
        client.open(".env")
        changes = client.at("rename", ".env", 0, 1, newName="SIZE")["changes"]
        (shown,) = (m["params"] for m in client.received if m.get("method") == "window/showMessage")
    assert len(changes) == 4
    assert (
        shown["message"]
        == "Worker.pool at worker.py:6 still reads POOL: rename that field in Python too"
    )


def test_rename_refuses_a_variable_that_only_a_services_class_reads():
    text = PROJECT.replace("    build: api\n", "    build: api\n    env_file: conf/api.env\n")
    with (
        at_cursor(text + "#- conf/api.env\nAPI_TI<|>TLE=a") as (workspace, analysis, offset),
        pytest.raises(RefusalError, match=r"Conf\.title at conf\.py:9 reads this name"),
    ):
        rename(workspace, analysis, offset, "API_NAME", warn=print)


def test_a_needed_variable_that_the_template_lacks():
    check("""
        a: ${env:NEEDED}
                 ^^^^^^ env-undocumented: NEEDED is missing from .env.example, and a needs it
        again: ${env:NEEDED}
        b: ${env:OPTIONAL,default=${env:FALLBACK}}
        c: ${env:LISTED}${env:COMMENTED}${env:ELSEWHERE}${env:HOME}
        #- .env
        NEEDED=1
        OPTIONAL=1
        LISTED=1
        COMMENTED=1
        ELSEWHERE=1
        HOME=/
        #- .env.example
        export LISTED=
        # COMMENTED=1
        #- .env.docker.example
        ELSEWHERE=
    """)


def test_a_variable_that_a_hydra_application_sets_needs_no_line_in_the_template():
    check("""
        #- conf/config.yaml
        root: ${oc.env:PROJECT_ROOT}
        #- .env
        #- .env.example
        #- .git/HEAD
        #- train.py
        import hydra, rootutils
        rootutils.setup_root(__file__)
        @hydra.main(config_path="conf", config_name="config")
        def main(config): ...
    """)


def test_composes_operators_decide_what_is_needed():
    check("""
        #- compose.yaml
        services:
          a:
            image: a${A:+x}${B-}${C:?}
                                  ^ env-undocumented
            environment: [D]
        #- .env
        A=1
        C=1
        D=1
        #- .env.example
    """)


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("edits", "more", "added"),
    [
        ([("POOL:-4", "POOL"), ("# POOL=4\n", "")], "", ["# Open | idle <connections>.", "POOL="]),
        ([("REGION=\n", "POOL=1\n"), ("${REGION}", "")], WORKER, ["# Where it runs.", "REGION="]),
    ],
    ids=["placeholder", "field"],
)
def test_the_fix_adds_the_name_and_the_description(edits, more, added, line_end):
    text = PROJECT + more
    for edit in edits:
        text = text.replace(*edit)
    with opened(text, line_end=line_end) as (fixture, folder, workspace):
        (finding,) = workspace.analyse(str(folder / ".env")).findings
        assert (finding.code, finding.severity) == ("env-undocumented", "warning")
        assert finding.fix.replacement == "".join(line + line_end for line in added)
        template = fixture.files[".env.example"] + finding.fix.replacement
        (folder / ".env.example").write_bytes(template.encode())
        workspace.refresh()
        assert workspace.analyse(str(folder / ".env")).findings == ()


def test_a_fresh_clone_gets_one_finding_for_a_variable_that_the_template_lacks(run):
    text = "#- compose.yaml\nservices: {a: {image: '${A}${B}'}}\n#- .env.example\nA=a"
    shown = run(text, "check").stdout
    assert "warning[env-unset]: The variable B" in shown
    assert shown.endswith("1 warning, 1 info\n")


def test_an_unread_variable_that_is_a_near_miss_for_an_unset_one():
    check("""
        level: ${env:LOG_LEVEL,default=info}
        #- .env
        LOG_LEVLE=debug
        ^^^^^^^^^ possible-typo: did you mean LOG_LEVEL?
        SOME_LIBRARY_FLAG=1
    """)


@pytest.mark.parametrize(
    "more",
    [
        "LOG_LEVEL=info",
        "COPY=${LOG_LEVELS}",
        "#- other.yaml\na: ${env:LOG_LEVELS}",
        "#- main.py\nos.getenv('LOG_LEVELS')",
        "#- compose.yaml\nservices: {a: {image: a, env_file: .env}}",
        "#- compose.yaml\nservices: {a: {image: a, environment: [LOG_LEVELS]}}",
        "#- s.py\nfrom pydantic_settings import BaseSettings\nclass S(BaseSettings):\n  log_levels: str",
        "#- configlens.toml\nframework = 'none'",
    ],
)
def test_a_variable_that_something_may_read_is_no_typo(more):
    check(
        "a: ${env:LOG_LEVEL,default=1}${env:HTTPS_PORT,default=1}\n#- .env\nLOG_LEVELS=a\nHTTP_PORT=1\n"
        + more
    )


def test_env_as_json(run):
    listed = {
        found.pop("name"): found for found in json.loads(run(PROJECT, "env --format json").stdout)
    }
    assert listed["POOL"] == {
        "type": "integer",
        "required": False,
        "default": "4",
        "secret": False,
        "description": "Open | idle <connections>.",
        "set_in": [".env"],
        "read_by": ["compose.yaml:5: services.api.environment.API_POOL", "job.yaml:1: size"],
    }
    assert [name for name, found in listed.items() if found["required"]] == ["REGION", "TOKEN"]
    assert [name for name, found in listed.items() if found["secret"]] == ["API_SIGNER", "TOKEN"]
    assert listed["TOKEN"]["description"] == "The token for the shop's API."
    assert listed["API_POOL"]["set_in"] == ["compose.yaml"]


@pytest.mark.parametrize("output", ["text", "json", "markdown", "dotenv"])
def test_env_prints_no_value_and_no_secret(run, monkeypatch, output):
    monkeypatch.setenv("API_TITLE", "from-process")
    shown = run(PROJECT + WORKER, f"env --format {output}").output
    assert "REGION" in shown
    assert not any(text in shown for text in ("from-file", "from-process", "hunter2"))


def test_env_as_markdown_escapes_its_cells(run):
    row = "| `POOL` | integer | no | `4` | Open \\| idle \\<connections\\>. |"
    assert row in run(PROJECT, "env --format markdown").stdout.split("\n")


def test_both_dotenv_and_compose_read_the_template_alike(run, tmp_path):
    (tmp_path / "out").mkdir()
    template = run(PROJECT, "env --format dotenv").stdout
    (tmp_path / "out/.env").write_text(template, "utf-8")
    expected = {
        "REGION": "",
        "TOKEN": "",
        "API_HOSTS": '["a"]',
        "API_POOL": "5",
        "API_TITLE": "Two words",
        "POOL": "4",
    }
    assert dotenv_values(tmp_path / "out/.env") == expected
    assert "\n# API_MOTTO=\n" in template
    (tmp_path / "out/compose.yaml").write_text("services: {a: {image: a, env_file: .env}}")
    command = [required_program("docker-compose"), "config", "--format", "json"]
    project = json.loads(subprocess.check_output(command, cwd=tmp_path / "out", env={}))
    assert project["services"]["a"]["environment"] == expected


def test_the_template_sets_no_default_that_would_change_the_settings(run):
    text = """
        #- .git/HEAD
        #- conf.py
        from pathlib import Path
        from pydantic import BaseModel, Field
        from pydantic_settings import BaseSettings
        class Db(BaseModel):
            port: int = 25
        class Conf(BaseSettings, env_nested_delimiter="__"):
            base: Path = Path(__file__).parent
            optional: Db | None = None
            changed: Db = Db(port=26)
            required: Db
    """
    lines = run(text, "env --format dotenv").stdout.split("\n")
    assert [line for line in lines if line[:1].isalpha()] == ["REQUIRED__PORT=25"]


def test_env_for_one_environment_one_file_and_a_class_with_no_file(run):
    text = "a: ${env:BASE}\n#- config.prod.yaml\na: ${env:ONLY_PROD}\n#- .git/HEAD" + WORKER

    def names(arguments):
        return [
            found["name"]
            for found in json.loads(run(text, f"env --format json {arguments}").stdout)
        ]

    assert names("") == ["BASE", "ONLY_PROD", "POOL", "REGION"]
    assert names("config.yaml --env prod") == ["ONLY_PROD"]
    assert run(text, "env --env qa").exit_code == 2


def test_env_says_when_it_finds_nothing_or_may_have_missed_something(run):
    assert "reads a variable" in run("#- notes.txt", "env").stderr
    assert "config.yaml:2 may hide a variable" in run("a: ${env:A}\nb: ${env:B", "env").stderr
