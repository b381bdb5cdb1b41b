"""A file such as `config.prod.yaml` is an environment of the config beside it."""

import pytest

from configlens.ide.actions.collect import actions
from tests.support.fixture import analyse, check, opened

BASE = """
#- config.yaml
workers: 2
host: ${env:HOST,default=localhost}
#- config.schema.yaml
required: [workers, host]
properties: {workers: {type: integer, minimum: 1}, host: {type: string}, debug: {type: boolean}}"""
PROD = "#- config.prod.yaml\nworkers: 8"


def environments(text, **settings):
    with opened(BASE + "\n" + text, **settings) as (_, folder, workspace):
        return list(workspace.analyse(str(folder / "config.yaml")).environments)


@pytest.mark.parametrize("name", ["config.prod.yaml", "config-prod.yaml", "config.prod.yml"])
def test_an_overlay_is_checked_with_its_bases_schema(name):
    (finding,) = check(f"#- {name}\nworkers: 0\n         ^ constraint{BASE}")
    assert finding.environments == ("prod",)


@pytest.mark.parametrize(
    "text",
    [
        "debug: true",
        "wokers: 1",
        "",
        "workers: [1",
        "# configlens:\nworkers: 1",
        "host: ${env:OTHER}",
    ],
)
def test_files_that_fit(text):
    assert environments(f"#- config.prod.yaml\n{text}") == ["default", "prod"]


@pytest.mark.parametrize(
    "text",
    [
        "#- config.example.yaml\nworkers: 0",
        "#- config-sample.yaml\nworkers: 0",
        "#- config.prod.bak.yaml\nworkers: 0",
        "#- config.2024.yaml\nworkers: 0",
        "#- config.prod.json\n{}",
        "#- config-map.yaml\napiVersion: v1\nkind: ConfigMap\nhost: a",
        "#- config.prod.yaml\n- workers",
        "#- config.prod.yaml\nworkers: 1\n---\nworkers: 2",
        "#- config.prod.yaml\nworkers: '{{ workers }}'",
        "#- config.prod.yaml\n# configlens: schema=config.schema.yaml\nworkers: 1",
        "#- config.prod.yaml\n# configlens: framework=none\nworkers: 1",
        f"{PROD}\n#- config.prod.schema.yaml\n{{}}",
        f'{PROD}\n#- configlens.toml\n[[config]]\nfiles = ["config.prod.yaml"]',
        f'{PROD}\n#- configlens.toml\n[[config]]\nfiles = ["config.yaml"]',
        f'{PROD}\n#- configlens.toml\nframework = "none"',
    ],
)
def test_files_that_are_no_overlays(text):
    assert environments(text) == ["default"]


def test_an_unchecked_file_has_no_overlays():
    with opened(f"{PROD}\n#- config.yaml\nworkers: 1") as (_, folder, workspace):
        assert not workspace.detect(str(folder / "config.prod.yaml")).is_checked


def test_an_open_overlay_stays_checked_whatever_is_typed():
    with opened(PROD + BASE) as (_, folder, workspace):
        file = folder / "config.prod.yaml"
        assert workspace.detect(str(file)).is_checked
        file.write_text("x: 1\ny: 2\nworkers: 0\n")
        workspace.refresh()
        assert [finding.code for finding in workspace.analyse(str(file)).findings] == ["constraint"]


def test_an_environment_has_its_own_env_file_over_the_usual_one(run):
    text = f"#- .env\nHOST=dev\nWORKER_COUNT=3\n#- .env.prod\nHOST=big\n#- config.prod.yaml\nworkers: ${{env:WORKER_COUNT}}{BASE}"
    assert run(text, "resolve config.yaml --env prod").stdout == "workers: 3\nhost: big\n"
    assert run(text, "resolve config.yaml").stdout == "workers: 2\nhost: dev\n"
    assert run(text, "resolve config.prod.yaml").stdout == 'workers: "3"\n'
    assert run(text, "resolve config.yaml config.prod.yaml").stdout == "workers: 3\nhost: dev\n"
    assert '"big"' in run(text, "diff config.yaml default prod").stdout


def test_a_bad_variable_is_underlined_in_the_environments_env_file():
    text = f"#- .env.prod\nWORKER_COUNT=many\n#- config.prod.yaml\nworkers: ${{env:WORKER_COUNT}}{BASE}"
    assert [finding.code for finding in analyse(text).findings] == ["coercion-failed"]


def test_a_longer_name_is_layered_over_a_shorter_one(run):
    text = f"{PROD}\nzone: a\ndebug: true\n#- config.prod.eu.yaml\nhost: ${{zone}}.eu{BASE}"
    assert run(text, "resolve config.yaml --env prod.eu --get host").stdout == "a.eu\n"


def test_a_detected_environment_makes_check_skip_no_config(run):
    other = "#- jobs.yaml\na: ${env:A,default=1}\nb: ${nope}\n#- jobs.dev.yaml\na: 2"
    assert "bad-reference" in run(f"{PROD}{BASE}\n{other}", "check --env prod").stdout


PROJECT = f"""\
#- config.prod.yaml
workers: ${{env:WORKER_COUNT}}
#- config.prod.eu.yaml
debug: 3
#- .env
WORKER_COUNT=1
#- .env.prod
WORKER_COUNT=0
#- jobs/[a].yaml
a: ${{env:UNSET}}
#- compose.yaml
services: {{web: {{image: x, ports: [80a]}}}}{BASE}"""


def test_init_lists_what_is_detected_and_changes_no_finding(run, tmp_path):
    before = run(PROJECT, "check --format json").stdout
    assert all(code in before for code in ("constraint", "env-unset", "compose.yaml"))
    assert run(PROJECT, "init").stdout == "Wrote configlens.toml\n"
    written = (tmp_path / "configlens.toml").read_text()
    assert '.prod]\nfiles = ["config.prod.yaml"]\nenv-files = [".env", ".env.prod"]' in written
    assert "Compose is detected in 1 file" in written
    assert run(PROJECT, "check --format json").stdout == before


@pytest.mark.parametrize(
    "existing", ["configlens.toml\n# mine", "pyproject.toml\n[tool.configlens]"]
)
def test_init_leaves_an_existing_project_file_alone(run, tmp_path, existing):
    result = run(f"#- {existing}", "init")
    assert (result.exit_code, "is already the project file" in result.stderr) == (2, True)
    assert [file.read_text() for file in tmp_path.iterdir()] == [existing.split("\n")[1] + "\n"]


def test_the_editor_writes_the_same_project_file(run, tmp_path):
    run(PROJECT, "init")
    with opened(PROJECT) as (_, folder, workspace):
        offered = actions(workspace, str(folder / "config.prod.yaml"), 0, 0)
    (action,) = (action for action in offered if "configlens.toml" in action.title)
    assert action.creates == (str(folder / "configlens.toml"),)
    assert action.edits[0].text == (tmp_path / "configlens.toml").read_text()
