"""A Compose file is detected, and gets its values and findings, with no settings."""

import json

import pytest

from configlens import Config, ConfigError
from configlens.ide.actions.collect import actions
from configlens.ide.inlay_hints import hints
from configlens.ide.names.rename import rename
from configlens.ide.status import status
from tests.support.fixture import (
    apply_edits,
    at_cursor,
    check,
    hovered,
    opened,
    read_fixture,
    resolved,
)

SERVICE = "services:\n  a:\n    image: ${IMAGE:-x}\n"


def compose(value, env_file=None, name="compose.yaml"):
    """Return a fixture whose one service has `value` as its image."""
    text = f"#- {name}\nservices:\n  a:\n    image: {value}"
    return text if env_file is None else f"{text}\n#- .env\n{env_file}"


def image(text, **options):
    return resolved(text, **options)["services"]["a"]["image"]


def framework_of(text, **options):
    with opened(text, **options) as (fixture, folder, workspace):
        return workspace.analyse(str(folder / fixture.main)).results[0].framework.name


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"#- {name}\n{SERVICE}"
            for name in (
                "compose.yaml",
                "docker-compose.yml",
                "compose.override.yml",
                "docker-compose.prod.yaml",
                "docker-compose-dev.yml",
                "test-compose.yml",
                "db.compose.yml",
                "Docker_Compose.YML",
            )
        ),
        "#- compose.yaml\n",
        "#- compose.yaml\nservices:",
        "#- compose.yaml\nservices: [a]",
        "#- docker-compose.yml\nweb: {image: x}",
        "#- compose.yaml\nservces: {a: {image: x}}",
        "#- compose.yaml\ninclude: [a.yaml]\nx-a: 1",
        f"#- compose.yaml\n{SERVICE}    half typed\n    tag: '{{{{.Name}}}}'",
        f"#- compose.yaml\n{SERVICE}    command: $${{env:A}} ${{env:-dev}} # ${{env:A}}",
        f"#- compose.yaml\n# configlens:\n{SERVICE}",
        f"#- stack.yaml\n# configlens: framework=compose\n{SERVICE}",
        f"#- compose.yaml\n# configlens: dialect=shell framework=compose\n{SERVICE}",
        f'#- a.yaml\n{SERVICE}#- configlens.toml\n[[config]]\nfiles = ["a.yaml"]\nframework = "compose"',
    ],
)
def test_what_is_a_compose_file(text):
    assert framework_of(text) == "compose"
    with opened(text) as (fixture, folder, workspace):
        assert workspace.detect(str(folder / fixture.main)).is_checked


@pytest.mark.parametrize(
    "text",
    [
        "#- serverless-compose.yml\nservices: {a: {path: a}}",
        "#- values.yaml\nservices: {a: {image: x}}",
        "#- compose.yaml\nservices: {a: {image: x, ports: ['{{ port }}:80']}}",
        "#- compose.yaml\nservices:\n  a:\n    image: {{ cookiecutter.x }}",
        "#- composer.yaml\nservices: {a: {user: x}}",
        "#- decompose.yaml\nservices: {a: {user: x}}",
        "#- compose.yaml\n_target_: transforms.Compose\nsize: ${data.size}",
        "#- docker-compose.yml\n- name: Install it\n  apt: docker-compose",
        "#- test-compose.yml\non: push\njobs: {a: {if: '${{ github.ref }}'}}",
        "#- ci-compose.yml\nservices: [docker]\nscript: echo $CI_JOB",
        "#- compose.yaml\nservices:\n{% if db %}\n  db: {}\n{% endif %}",
        "#- compose.yaml\nservices: {a: {port: '${env:PORT}'}}",
        f"#- compose.yaml\n# configlens: framework=none\n{SERVICE}",
        f"#- compose.yaml\n# configlens: dialect=shell\n{SERVICE}",
        f'#- compose.yaml\n{SERVICE}#- configlens.toml\nframework = "none"',
        f'#- compose.yaml\n{SERVICE}#- configlens.toml\ndialect = "shell"',
        f'#- compose.yaml\n{SERVICE}#- configlens.toml\n[[config]]\nfiles = ["compose.yaml"]',
    ],
)
def test_what_is_not_read_as_a_compose_file(text):
    assert framework_of(text) == "none"


def test_a_flag_outranks_detection_and_the_modeline(run):
    assert framework_of(compose("x"), framework="none") == "none"
    assert framework_of(compose("x"), dialect="shell") == "none"
    text = "#- a.yaml\n# configlens: framework=none\na: $A\n#- .env\nA: 1"
    assert run(text, "resolve a.yaml --framework compose").stdout == 'a: "1"\n'


def test_a_file_stays_a_compose_file_while_it_is_open():
    with opened(compose("x")) as (_, folder, workspace):
        file = folder / "compose.yaml"
        assert workspace.detect(str(file)).is_checked
        file.write_text("other: 1")
        workspace.refresh()
        assert workspace.analyse(str(file)).results[0].framework.name == "compose"
        workspace.retain([])
        assert not workspace.detect(str(file)).is_checked


@pytest.mark.parametrize(
    ("text", "first_line"),
    [
        (f"# configlens: dialect=shell # x\n{SERVICE}", "# configlens: dialect=shell framework=compose # x"),
        (f'{SERVICE}#- configlens.toml\ndialect = "shell"', "# configlens: framework=compose"),
        (f'{SERVICE}#- configlens.toml\n[[config]]\neach = "*.yaml"', "# configlens: framework=compose"),
    ],
)  # fmt: skip
def test_an_action_names_the_framework_where_settings_turn_detection_off(text, first_line):
    title = "Check this file by the rules of Compose"
    with at_cursor(f"#- compose.yaml\n{text}") as (workspace, analysis, _):
        (action,) = (a for a in actions(workspace, analysis.file, 0, 0) if a.title == title)
        assert apply_edits(workspace, action.edits)["compose.yaml"].startswith(f"{first_line}\n")
        assert workspace.analyse(analysis.file).results[0].framework.name == "compose"
        assert title not in [action.title for action in actions(workspace, analysis.file, 0, 0)]


def test_the_library_detects_nothing_and_refuses_a_file_that_names_compose(tmp_path):
    read_fixture(compose("${A:-x}", "A: 1")).write(tmp_path)
    file = tmp_path / "compose.yaml"
    for load in (Config.load, Config.from_project):
        with pytest.raises(ConfigError):
            load(file, env={}).to_dict()
    file.write_text(f"# configlens: framework=compose\n{file.read_text()}")
    with pytest.raises(ConfigError, match="does not load Compose files"):
        Config.load(file, env={})


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("A=$BASE/data", "/srv/data"),
        ("A='${BASE}'", "${BASE}"),
        ('A="$$2y$$05"', "$2y$05"),
        ("A=${U:-${BASE}}", "/srv"),
        ("E=\nA=${E:-fast}", "fast"),
        ("A: 4", "4"),
        ("A=${U:-{a}/b", "{a/b"),
        ('export A="a\\tb \\$BASE \\q" # note', "a\tb $BASE \\q"),
        ("A='it\\'s\\n'", "it's\\n"),
        ("A=a#b # note", "a#b"),
        ("A=1\nA", "1"),
        ("A=1\nA=${A}2", "12"),
        ('B="x" A=2', "2"),
    ],
)
def test_the_env_file_has_composes_rules(lines, expected):
    assert image(compose("${A}", f"BASE=/srv\n{lines}")) == expected


def test_the_process_wins_also_within_the_env_file():
    assert image(compose("${A}", "B=file\nA=$B"), env={"B": "process"}) == "process"


def test_only_the_env_file_beside_it_is_read_unless_the_user_names_others():
    text = compose("${A:-default}", "A: above", name="app/compose.yaml")
    assert image(text) == "default"
    assert image(f'{text}\n#- configlens.toml\nenv-files = [".env"]') == "above"


def test_an_unset_variable_is_empty_and_causes_nothing_further():
    text = """
        #- compose.yaml
        services:
          a:
            image: ${TAG}
                     ^^^ env-unset: so the empty string is used
        #- .env
        #- compose.schema.yaml
        properties: {services: {additionalProperties: {properties: {image: {minLength: 1}}}}}
    """
    assert [finding.severity for finding in check(text)] == ["warning"]
    assert image(text) == ""


@pytest.mark.parametrize(
    ("name", "severity"),
    [("compose.yaml", "error"), ("compose.override.yml", "error"), ("compose.prod.yml", "warning")],
)
def test_a_required_variable(name, severity):
    text = compose(
        "${TAG:?choose one}\n             ^^^ env-unset: is not set: choose one", name=name
    )
    assert [finding.severity for finding in check(text)] == [severity]


def test_without_an_env_file_unset_variables_are_one_note():
    (note,) = check(compose("$A/${B}/${A}\n            ^ env-unset: so A and B are empty"))
    assert note.severity == "info"


def test_mistakes_in_the_env_file_leave_the_rest_working():
    text = """
        #- compose.yaml
        services: {a: {image: "${OK}${MAYBE}"}}
        #- .env
        what? no
        ^^^^^^^^ syntax: Expected NAME=value
        MY NAME=1
        ^^^^^^^ syntax: space
        BRACE=${
              ^^ interpolation-syntax
        OK=${UNSET}1
             ^^^^^ env-unset: UNSET is not set
        QUOTE="open
              ^^^^^ syntax: never closed
    """
    check(text)


def test_no_finding_shows_a_piece_of_a_password(run):
    lines = "DB_PASSWORD=pa$wordtail\nAPI_TOKEN: head=tokentail${"
    result = run(compose("${DB_PASSWORD}", lines), "check")
    assert "for a literal $" in result.output
    assert "interpolation-syntax" in result.output
    assert not any(piece in result.output for piece in ("wordtail", "head", "tokentail"))


def test_an_env_file_that_doubles_its_values_meets_a_limit():
    lines = "A=" + "x" * 1_000 + "\nA=$A$A" * 40
    with opened(compose("$A", lines)) as (_, folder, workspace):
        assert [f.code for f in workspace.analyse(str(folder / "compose.yaml")).findings] == [
            "limit"
        ]


@pytest.mark.parametrize("template", [".env.example", ".env.dist", "env.example", "example.env"])
def test_check_takes_a_fresh_clones_variables_from_its_template(run, template):
    text = compose("${TAG:?}${KEY:?}${EMPTY:?}${HOST:?}")
    text += f"\n#- {template}\nTAG=1\nKEY=<your key>\nEMPTY=\nHOST=changeme"
    checked = run(text, "check --format json")
    (note,) = json.loads(checked.stdout)
    assert (checked.exit_code, note["severity"]) == (0, "info")
    assert template in note["message"]
    explained = run(text, "explain compose.yaml services.a.image").stdout
    assert f'= "1" · from TAG in {template}:1' in explained
    assert "${KEY:?} is unknown" in explained
    assert run(text, "resolve compose.yaml").exit_code == 1
    assert run(f"{text}\n#- .env\nTAG=2", "check").exit_code == 1


def test_resolve(run):
    result = run(compose("a${UNSET}", "B=1"), "resolve compose.yaml --get services.a.image")
    assert (result.exit_code, result.stdout) == (0, "a\n")
    assert "env-unset" in result.stderr
    assert run(compose("${A:?}", name="compose.a.yml"), "resolve compose.a.yml").exit_code == 1
    assert run(compose("$B", "B=1"), "resolve .env").stdout == 'B: "1"\n'


def test_several_files_merge_with_their_tags(run):
    text = """
        #- compose.yaml
        services: {a: {image: x, dns: [a], ports: ["80"], labels: {a: b}, init: false}}
        volumes: {data: {}}
        #- compose.b.yaml
        services:
          a: {dns: !override ["${A:-b}"], ports: !reset [], labels: !override {c: d}, init: !override true}
        volumes: {data: null}
    """
    result = run(text, "resolve compose.yaml compose.b.yaml --format json")
    service = {"image": "x", "dns": ["b"], "labels": {"c": "d"}, "init": True}
    assert json.loads(result.stdout)["services"] == {"a": service}
    assert "data" in json.loads(result.stdout)["volumes"]


def test_hints_hover_and_status():
    text = compose(
        "${IM<|>AGE}\n    dns: !override ['$DNS', '${PASSWORD}']", "IMAGE: api\nDNS=1\nPASSWORD=x"
    )
    assert hovered(text).startswith('services.a.image = "api" · string\nfrom IMAGE in .env:1\n')
    with at_cursor(text) as (workspace, analysis, _):
        labels = [hint.label for hint in hints(analysis, 0, 1_000)]
        assert labels == ['= "api"', '= "1"', "= [REDACTED]"]
        assert status(analysis, workspace.detect(analysis.file).reason, (), []).summary == "Compose"
        assert actions(workspace, analysis.file, 0, 0) == []


def test_hover_in_the_env_file_lists_the_services_key():
    shown = hovered(compose("${A}", "B=1\n<|>A: $B/x"))
    assert shown.startswith('A = "1/x"')
    assert "services.a.image" in shown


def test_an_env_file_that_two_tools_read_keeps_each_ones_value():
    shown = hovered(compose("${A}", "B=1\n<|>A=$B\n#- app.yaml\nkey: ${env:A}"))
    rows = [line.split()[:2] for line in shown.splitlines()[2:]]
    assert sorted(rows) == [["key", '"$B"'], ["services.a.image", '"1"']]


def test_renaming_a_variable_follows_composes_expansions():
    text = compose("$<|>A", "A=1\nB=$A ${A:-x} $$A\nC='$A'\nD=\"\\$A $A\"")
    with at_cursor(text) as (workspace, analysis, offset):
        changed = apply_edits(workspace, rename(workspace, analysis, offset, "Z"))
    assert changed[".env"] == "Z=1\nB=$Z ${Z:-x} $$A\nC='$A'\nD=\"\\$A $Z\"\n"
    assert changed["compose.yaml"].endswith("image: $Z\n")
