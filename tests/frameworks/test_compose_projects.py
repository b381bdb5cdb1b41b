"""Which Compose files form a project, and the values that the project has."""

import json

import pytest
from click.testing import CliRunner

from configlens.cli.commands import commands
from configlens.resolution.display import export
from tests.support.fixture import analyse, check, opened, resolved

BASE = "#- compose.yaml\nservices:\n  web: {image: x, ports: ['80:80'], restart: always}\n"


def layers_by_environment(text):
    with opened(text) as (fixture, folder, workspace):
        (config,) = workspace.detect(str(folder / fixture.main)).configs
        start = len(str(folder)) + 1
        return {plan.environment: [layer[start:] for layer in plan.layers] for plan in config}


@pytest.mark.parametrize(
    ("base", "override", "expected"),
    [
        ("environment: [A=1, B=2]", "environment: [A=3]", ["A=3", "B=2"]),
        ("environment: [A=1, B=2]", "environment: {A: 3}", {"A": 3, "B": "2"}),
        ("environment: {A: 1}", "environment: [A]", {"A": None}),
        ("ports: ['80:80', 81]", "ports: ['80:80/tcp', '90:80']", ["80:80/tcp", 81, "90:80"]),
        ("volumes: ['./a:/a', './b:/b']", "volumes: ['./c:/a/']", ["./c:/a/", "./b:/b"]),
        ("command: [a, b]", "command: [c]", ["c"]),
        ("command: a", "command: null", None),
        ("user: a", "user: null", "a"),
        ("dns: 1.1.1.1", "dns: [8.8.8.8]", ["1.1.1.1", "8.8.8.8"]),
        ("dns: [a]", "dns: !override ['1.1.1.1']", ["1.1.1.1"]),
        ("labels: {a: 1, b: 2}", "labels: {a: !reset null}", {"b": 2}),
        ("build: ./a", "build: {target: b}", {"context": "./a", "target": "b"}),
        ("logging: {driver: a, options: {b: c}}", "logging: {driver: d}", {"driver": "d"}),
        ("expose: [5432]", "expose: [5432, 0644]", [5432, 420]),
        ("scale: 1", "scale: '${N:-3}'", 3),
    ],
)
def test_each_path_has_its_own_merge_rule(base, override, expected):
    text = f"#- compose.yaml\nservices: {{a: {{image: x, {base}}}}}\n"
    text += f"#- compose.override.yaml\nservices: {{a: {{{override}}}}}"
    assert json.dumps(resolved(text)["services"]["a"][base.partition(":")[0]]) == json.dumps(
        expected
    )


def test_an_include_has_its_own_folder_and_variables_and_the_includer_wins():
    assert resolved("""
        #- compose.yaml
        name: Shop
        include: [db/compose.yaml]
        services: {db: {user: me}}
        #- .env
        TAG=outer
        #- db/compose.yaml
        services:
          db:
            extends: {file: common/base.yaml, service: base}
            image: ${COMPOSE_PROJECT_NAME}/${NAME}:${TAG}
            user: root
            environment: [NAME, UNSET]
        #- db/.env
        TAG=inner
        NAME=store
        #- db/common/base.yaml
        services: {base: {volumes: ["../init:/init"]}, unused: {depends_on: [nothing]}}
    """)["services"] == {
        "db": {
            "volumes": ["./db/init:/init"],
            "image": "shop/store:outer",
            "user": "me",
            "environment": ["NAME=store", "UNSET"],
        }
    }


@pytest.mark.parametrize(
    ("services", "is_environment"),
    [
        ("web: {user: a}", True),
        ("web: {image: y}", True),
        ("job: {image: y, depends_on: [web]}", True),
        ("web: {image: y, ports: !reset [], restart: always}", True),
        ("job: {image: y}", False),
        ("web: {image: y, ports: ['81:80']}", False),
        ("web: {extends: {file: compose.yaml, service: web}}", False),
    ],
)
def test_a_variant_is_an_environment_unless_it_stands_alone(services, is_environment):
    text = f"#- compose.prod.yaml\nservices: {{{services}}}\n{BASE}#- compose.override.yml\nname: a"
    over_the_base = {
        "default": ["compose.yaml", "compose.override.yml"],
        "prod": ["compose.yaml", "compose.prod.yaml"],
    }
    alone = {"default": ["compose.prod.yaml"]}
    assert layers_by_environment(text) == (over_the_base if is_environment else alone)


def test_compose_file_in_the_env_file_names_the_project():
    text = """
        #- deploy/b-compose.yml
        services: {a: {user: $B}}
        #- deploy/a.yml
        services: {a: {image: $A}}
        #- deploy/.env
        A=inner
        B=inner
        #- .env
        COMPOSE_PATH_SEPARATOR=,
        COMPOSE_FILE=deploy/a.yml,deploy/b-compose.yml
        A=outer
    """
    assert resolved(text)["services"] == {"a": {"image": "outer", "user": "inner"}}


@pytest.mark.parametrize("includer", ["compose.yaml", "app/compose.yaml"])
@pytest.mark.parametrize("name", ["compose.yaml", "parts.yaml"])
def test_an_included_file_is_checked_within_its_includer(includer, name):
    folder = includer.removesuffix("compose.yaml")
    check(f"""
        #- db/{name}
        services: {{db: {{image: $TAG, networks: [back, bakc]}}}}
                                                      ^^^^ bad-reference: did you mean "back"
        #- {includer}
        include: [{"../" if folder else ""}db/{name}]
        networks: {{back: {{}}}}
        #- {folder}.env
        TAG=1
    """)


@pytest.mark.parametrize("name", ["extras/compose.tools.yaml", ".devcontainer/docker-compose.yml"])
def test_a_fragment_may_use_what_another_file_of_the_repository_has(name):
    check(f"""
        #- {name}
        services:
          web: {{user: $TAG, env_file: web.env, depends_on: [cache, nothing]}}
                                                                   ^^^^^^^ bad-reference
        {BASE.replace(chr(10), chr(10) + " " * 8)}#- more/cache-compose.yaml
        services: {{cache: {{image: x}}}}
        #- web.env
        #- .env
        TAG=1
    """)


def test_a_default_project_must_be_complete_by_itself():
    check("""
        #- compose.yaml
        services: {web: {image: x, depends_on: [cache]}}
                                                ^^^^^ bad-reference
        #- other/compose.yaml
        services: {cache: {image: x}}
    """)


@pytest.mark.parametrize(
    ("text", "is_compose"),
    [
        ("services: {a: {image: x, ports: [80]}}", True),
        ("version: '3'\nservices: {a: {build: {context: .}}}", True),
        ("services: {a: {image: x}}\nsteps: []", False),
        ("services: {mailer: {class: App, arguments: [a]}}", False),
        ("services: {a: {image: x, replicaCount: 1, ingress: {}}}", False),
        ("services: {a: {image: '${base.image}'}}", False),
        ("services: {a: {image: x}}\n#- stack.schema.yaml\ntype: object", False),
        ("volumes: {a: {}}", False),
    ],
)
def test_a_file_of_another_name_is_detected_only_if_it_plainly_is_one(text, is_compose):
    framework = analyse(f"#- stack.yaml\n{text}").results[0].framework
    assert (framework.name == "compose") is is_compose


def test_commands_follow_the_environments(run):
    text = BASE + "#- compose.prod.yaml\nservices: {web: {restart: '${R:?}'}}\n#- .env\n"
    text += "#- other/compose.yaml\nservices: {a: {image: x, scale: z}}"
    checked = json.loads(run(text, "check --env prod --format json").stdout)
    assert [finding["severity"] for finding in checked] == ["warning", "error"]
    assert run(text, "resolve compose.yaml --get services.web.restart").stdout == "always\n"
    assert run(text, "check --merge compose.yaml compose.prod.yaml").exit_code == 1
    text = text.replace("${R:?}", "no")
    assert "restart" in run(text, "diff compose.yaml default prod").stdout
    assert run(text, "resolve compose.yaml --env prod --get services.web.restart").stdout == "no\n"


def test_a_missing_env_file_has_its_template_except_in_resolve(run):
    text = "#- compose.yaml\nservices: {a: {image: x, env_file: db.env}}\n#- db.env.example\nA=1"
    checked = run(text, "check")
    assert (checked.exit_code, "its template db.env.example" in checked.stdout) == (0, True)
    assert run(text, "resolve compose.yaml").exit_code == 1


def test_no_output_shows_a_secret_of_a_merged_or_passed_environment(run):
    text = """
        #- compose.yaml
        services:
          a:
            image: x
            env_file: a.env
            environment: [DB_PASSWORD=literal-secret, API_KEY, "SMTP_PASSWORD: colon-secret", $API_KEY]
            hostname: $SOURCE$MOUNTED
        secrets: {s: {environment: MOUNTED}}
        #- compose.override.yaml
        services: {a: {environment: {COPY: $API_KEY}, ports: ["$API_KEY:80"], networks: [$API_KEY]}}
        #- compose.prod.yaml
        services: {a: {environment: {OTHER: 1}}}
        #- .env
        API_KEY=project-secret
        SOURCE=source-secret
        MOUNTED=mounted-secret
        #- a.env
        SESSION_TOKEN=passed-secret
        ADMIN_PASSWORD=$SOURCE
        DERIVED=a${API_KEY}b${DB_PASSWORD}
        PLAIN=broken-secret${
    """
    for command in (
        "check",
        "explain compose.yaml services.a",
        "explain compose.yaml services.a.environment",
        "explain a.env DERIVED",
        "resolve compose.yaml compose.prod.yaml",
        "diff compose.yaml default prod",
    ):
        output = run(text, command).output
        assert "REDACTED" in output
        assert "-secret" not in output


def test_an_untrusted_project_reads_no_file_outside(run, monkeypatch):
    text = """
        #- in/compose.yaml
        include: [../outside.yaml]
        services:
          a: {extends: {file: ../outside.yaml, service: b}, env_file: ../outside.env}
        #- outside.yaml
        services: {b: {image: hidden, scale: hidden}}
        #- outside.env
        hidden line
    """
    assert "hidden" in run(text, "check in").output
    monkeypatch.chdir("in")
    result = CliRunner().invoke(commands, "check --untrusted", catch_exceptions=False)
    assert (result.exit_code, result.stdout.count("is not read")) == (0, 3)
    assert "hidden" not in result.output


def test_an_edit_of_the_env_file_redoes_only_the_files_that_read_the_variable():
    text = """
        #- compose.yaml
        include: [a.yaml, b.yaml]
        #- a.yaml
        services: {a: {image: $A}}
        #- b.yaml
        services: {b: {image: x, scale: $B}}
        #- .env
        A=1
        B=many
    """
    with opened(text) as (_, folder, workspace):
        before = workspace.analyse(str(folder / "compose.yaml")).views()[0].active.value
        (folder / ".env").write_text("# moved\nA=22\nB=many\n")
        workspace.refresh()
        analysis = workspace.analyse(str(folder / "compose.yaml"))
        after = analysis.views()[0].active.value
        assert export(after.at(("services", "a"))) == {"image": "22"}
        assert after.at(("services", "b")) is before.at(("services", "b"))
        assert [span.line for span in analysis.findings[0].secondary_spans] == [3]


def test_a_base_that_its_environments_complete_has_only_a_warning():
    text = "#- compose.yaml\nservices: {a: {init: true}}\n#- compose.dev.yaml\nservices: {a: {build: ., user: b}}"
    assert [finding.severity for finding in analyse(text).findings] == ["warning"]
    check("#- .ddev/docker-compose.redis.yaml\nservices: {web: {links: [redis]}}")


@pytest.mark.parametrize("setting", ["[DB_PASSWORD=Zq9$xK7]", "\n      DB_PASSWORD: Zq9$xK7"])
def test_no_finding_shows_the_tail_of_a_written_password(run, setting):
    output = run(
        f"#- compose.yaml\nservices:\n  a:\n    image: x\n    environment: {setting}", "check"
    ).output
    assert "for a literal $" in output
    assert "xK7" not in output
