"""A Compose service's environment, checked against the settings class that reads it."""

from random import Random

import pytest

from configlens.ide.completion.complete import complete
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from tests.support.fixture import analyse, at_cursor, check, fixed, hovered, marked, opened

CLASS = """
#- .git/HEAD
#- api/conf.py
from pydantic import BaseModel, Field, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict

class Conf(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="API_"%s)
    host: str
    pool: int = Field(5, description="Open connections.")
    hosts: list[str] = []
    signer: SecretStr = SecretStr("")
    pin: SecretStr = Field(SecretStr("1234"), max_length=4)
"""
API = CLASS % ""
WITH_ENV_FILE = CLASS % ', env_file=".env"' + "#- api/pyproject.toml\n"
DOCKERFILE = "#- api/Dockerfile\nFROM python\nCOPY . .\n"


def service(*lines, build="api"):
    body = "".join(f"    {line}\n" if "^" not in line else f"{line}\n" for line in lines)
    return f"#- compose.yaml\nservices:\n  api:\n    build: {build}\n{body}"


def messages(text):
    return [f"{found.severity}: {found.headline}" for found in analyse(text).findings]


BAD_POOL = service("environment: {API_HOST: h, API_POOL: many}")
NO_HOST = service("environment: {API_POOL: 1}")
LACKS_HOST = ["warning: The service api does not set API_HOST, and Conf.host requires it"]


def test_a_bad_value_is_on_the_services_line_and_underlined_in_the_env_file():
    (finding,) = check(
        service(
            "environment:",
            "  API_HOST: h",
            "  API_POOL: ${POOL}",
            '                ^^^^^^^ coercion-failed: "many" to integer: Conf.pool, from API_POOL of the service api',
        )
        + "#- .env\nPOOL=many"
        + API
        + DOCKERFILE
    )
    assert finding.severity == "warning"
    assert [span.written for span in finding.secondary_spans] == ["many"]


def test_each_way_of_writing_a_variable_is_checked():
    check(
        service(
            "env_file: api.env",
            "              ^^^^^^^ coercion-failed: API_HOSTS must be a JSON list",
            "environment:",
            "  - API_HOST",
            "  - API_POOL=many",
            "                 ^^^^ coercion-failed",
        )
        + "#- api.env\nAPI_HOSTS=a,b\nAPI_POOL=overridden"
        + API
        + DOCKERFILE
    )


def test_a_value_that_services_share_is_one_finding():
    text = service("env_file: api.env") + "  worker: {build: api, env_file: api.env}\n"
    text += "#- api.env\nAPI_HOST=h\nAPI_POOL=many" + API + DOCKERFILE
    (message,) = messages(text)
    assert message.endswith("from API_POOL of the services api and worker")


def test_a_missing_field_is_on_the_services_name_in_each_environment_that_lacks_it():
    text = NO_HOST.replace(
        "  api:\n", "  api:\n  ^^^ missing-key: API_HOST, and Conf.host requires it (in default)\n"
    )
    check(
        text
        + "#- compose.prod.yaml\nservices: {api: {environment: [API_HOST=h]}}"
        + API
        + DOCKERFILE
    )


@pytest.mark.parametrize(
    ("written", "corrected"),
    [("API_HOTS: h", "API_HOST: h"), ("- API_HOTS=h", "- API_HOST=h"), ("HOST: h", "API_HOST: h")],
)
def test_a_near_miss_is_one_finding_with_a_fix(written, corrected):
    other = "- API_POOL=1" if written.startswith("-") else "API_POOL: 1"
    assert fixed(service("environment:", f"  {other}", f"  {written}") + API + DOCKERFILE).endswith(
        corrected
    )


@pytest.mark.parametrize(
    "dockerfile",
    [
        "FROM python",
        "FROM python\nCOPY conf.py /app/",
        'FROM python\ncopy --chown=app ["./conf.py", "/app/"]',
        "FROM python\nCOPY \\\n  # The source.\n  *.py \\\n  /app/",
        "ARG NAME=conf\nFROM python\nARG NAME\nADD ${NAME}.py /app/",
        "FROM python AS builder\nCOPY . .\nFROM python\nCOPY --from=builder /wheels /wheels",
        "FROM python\nCOPY other .\nRUN --mount=type=bind,target=/src pip install /src",
        "FROM python\nRUN <<EOF\nCOPY other .\nENV API_HOST=h\nEOF",
        "FROM python AS dev\nENV API_HOST=h\nFROM python\nARG API_HOST=h\nCOPY . .",
    ],
)
def test_the_link_is_inferred(dockerfile):
    assert messages(NO_HOST + API + f"#- api/Dockerfile\n{dockerfile}") == LACKS_HOST


@pytest.mark.parametrize(
    "text",
    [
        BAD_POOL + API + "#- api/Dockerfile\nFROM python\nCOPY web /app",
        BAD_POOL + API + DOCKERFILE + "#- api/.dockerignore\n*.py",
        BAD_POOL + API + "#- api/Dockerfile\nFROM python AS a\nCOPY . .\nFROM nginx\nCOPY web /",
        BAD_POOL + API + "class Other(BaseSettings):\n    a: int\n" + DOCKERFILE,
        BAD_POOL.replace("build: api", "build: web") + API + DOCKERFILE,
        BAD_POOL.replace("build: api", "image: api") + API + DOCKERFILE,
        service("environment: {TZ: UTC}") + API + DOCKERFILE,
        BAD_POOL + "    # configlens: settings=none" + API + DOCKERFILE,
        BAD_POOL + API + "#- api/Dockerfile\nFROM python AS a\nFROM node:22\nCOPY . .",
        BAD_POOL + API + DOCKERFILE + "#- configlens.toml\nmode = 'disabled'",
    ],
    ids=[
        "not copied",
        "ignored",
        "another stage",
        "two classes",
        "another context",
        "no build",
        "no variable",
        "turned off",
        "another runtime",
        "disabled",
    ],
)
def test_a_doubtful_link_is_silent(text):
    assert messages(text) == []


def test_many_missing_fields_are_one_finding_even_beside_a_templates_stand_in(run):
    classes = API + "    a: int\n    b: int\n    c: int\n"
    text = service("environment: [API_SIGNER]") + "#- .env.example\nAPI_SIGNER=changeme"
    shown = run(text + classes + DOCKERFILE, "check compose.yaml").stdout
    assert "lacks 4 variables that Conf requires: API_HOST, API_A, API_B, API_C\n" in shown
    assert "1 warning" in shown


@pytest.mark.parametrize("seed", range(6))
def test_results_follow_edits(seed):
    text = service("env_file: api.env", "environment: {API_POOL: '${POOL}'}")
    text += "#- .env\nPOOL=1\n#- .env.example\nPOOL=\n#- api.env\nAPI_HOST=h" + API + DOCKERFILE
    edits = [
        (".env", "POOL=1", "POOL=many"),
        (".env", "POOL", "PLOO"),
        (".env", "PO", "# Moved.\nPO"),
        (".env.example", "POOL", "OTHER"),
        ("api.env", "API_HOST", "API_HOTS"),
        ("api/conf.py", "pool: int", "pool: str"),
        ("api/conf.py", "class Conf", "# Moved.\nclass Conf"),
        ("api/Dockerfile", "COPY . .", "ENV API_HOST=h"),
        ("compose.yaml", "services", "# Moved.\nservices"),
    ]

    def observe(workspace, file):
        findings = workspace.analyse(str(file)).findings
        spans = ((f.span, *f.secondary_spans, *(r.span for r in f.related)) for f in findings)
        return [f.headline for f in findings], [[marked(s) for s in own] for own in spans]

    random = Random(seed)
    with opened(text) as (_, folder, workspace):
        for name, one, other in random.choices(edits, k=12):
            content = (folder / name).read_text()
            before, after = (other, one) if other in content else (one, other)
            (folder / name).write_text(content.replace(before, after, 1))
            workspace.refresh()
            for file in (folder / "compose.yaml", folder / ".env"):
                fresh = Workspace(DiskHost({}), roots=[str(folder)])
                assert observe(workspace, file) == observe(fresh, file)


def test_a_base_class_and_a_nested_one_do_not_count_as_further_classes():
    classes = (
        API + "class Db(BaseSettings):\n    url: str = ''\nclass Main(Conf):\n    db: Db = Db()\n"
    )
    assert messages(NO_HOST + classes + DOCKERFILE) == LACKS_HOST


@pytest.mark.parametrize(
    "text",
    [
        NO_HOST + API + DOCKERFILE + "ENV A=1 \\\n    API_HOST='a b'",
        NO_HOST + API + "#- api/Dockerfile\nFROM python AS base\nENV API_HOST h\nFROM base",
        NO_HOST + WITH_ENV_FILE + DOCKERFILE + "#- api/.env\nAPI_HOST=h",
        NO_HOST
        + WITH_ENV_FILE
        + DOCKERFILE
        + "#- api/.env.example\nAPI_HOST=\n#- .gitignore\n.env",
        NO_HOST
        + WITH_ENV_FILE
        + DOCKERFILE
        + "COPY docker.env .env\n#- api/docker.env\nAPI_HOST=h",
        NO_HOST
        + "    volumes: [./prod.env:/app/.env]\n#- prod.env\nAPI_HOST=h"
        + WITH_ENV_FILE
        + DOCKERFILE,
        NO_HOST
        + API
        + DOCKERFILE
        + 'ENTRYPOINT ["/app/start.sh"]\n#- api/start.sh\nexport API_HOST=h',
        NO_HOST + "    command: doppler run -- python main.py" + API + DOCKERFILE,
        NO_HOST + API + DOCKERFILE + "#- api/main.py\nload_dotenv()\n#- api/.env\nAPI_HOST=h",
        NO_HOST + API + DOCKERFILE + "#- api/main.py\nos.environ.setdefault('API_HOST', 'h')",
        NO_HOST + "    env_file: [{path: local.env, required: false}]" + API + DOCKERFILE,
        NO_HOST + API,
        NO_HOST
        + "    secrets: [{source: e, target: /app/.env}]\nsecrets: {e: {file: e.txt}}\n#- e.txt\nAPI_HOST=h"
        + WITH_ENV_FILE
        + DOCKERFILE,
        NO_HOST
        + API
        + DOCKERFILE
        + "CMD ./a.sh\n#- api/a.sh\nexec bin/b.sh\n#- api/bin/b.sh\nAPI_HOST=h main",
        NO_HOST + API + DOCKERFILE + 'CMD ["pipenv", "run", "main"]',
        NO_HOST + "  web: {extends: api, environment: {API_HOST: h}}" + API + DOCKERFILE,
        NO_HOST
        + "".join(
            f"#- compose.{name}.yaml\nservices: {{api: {{environment: [API_HOST=h]}}}}\n"
            for name in ("dev", "prod")
        )
        + API
        + DOCKERFILE,
        NO_HOST
        + "#- compose.override.yaml\nservices: {api: {environment: [API_HOST=h]}}\n#- compose.gpu.yaml\nservices: {api: {shm_size: 1g}}"
        + API
        + DOCKERFILE,
        service("environment: [API_HOST]") + API + DOCKERFILE,
    ],
    ids=[
        "ENV",
        "inherited ENV",
        "copied file",
        "template",
        "renamed file",
        "mounted file",
        "script",
        "secret store",
        "load_dotenv",
        "os.environ",
        "absent env file",
        "no Dockerfile",
        "secret",
        "inner script",
        "launcher",
        "extended base",
        "base of overlays",
        "add-on",
        "from the shell",
    ],
)
def test_a_field_that_something_may_supply_is_not_missing(text):
    assert messages(text) == []


@pytest.mark.parametrize(
    "files",
    [
        DOCKERFILE + "#- api/.dockerignore\n.env*",
        "#- api/Dockerfile\nFROM python\nCOPY conf.py .",
    ],
)
def test_an_env_file_that_stays_outside_the_container_supplies_nothing(files):
    assert messages(NO_HOST + WITH_ENV_FILE + "#- api/.env\nAPI_HOST=h\n" + files) == LACKS_HOST


@pytest.mark.parametrize(
    ("lines", "files"),
    [
        (
            ["env_file: [a.env, b.env]"],
            "#- a.env\nAPI_POOL=1\n#- a.env.example\nAPI_POOL=\n#- b.env\nAPI_HOST=h",
        ),
        (["env_file: .env"], "#- .env\nAPI_HOST: h\nN=2\nAPI_POOL=${M:-${N}}"),
        (["env_file: .env", "environment: {API_HOST: h, API_POOL: 2}"], "#- .env\nAPI_POOL=many"),
        (["environment: {API_HOST: h}", "labels: {a: $API_POOL}"], "#- .env\nAPI_POOL=many"),
        (
            [
                "environment: {API_HOST: h, API_POOLS: 1, API_PIN: 12345}",
                "command: sh -c 'API_PIN=1 main $$API_POOLS'",
            ],
            "",
        ),
    ],
    ids=["two files", "Compose's syntax", "overridden", "not passed", "used by the command"],
)
def test_what_the_class_does_not_get_is_no_finding_in_any_file(run, lines, files):
    assert run(service(*lines) + files + API + DOCKERFILE, "check").stdout.endswith("no findings\n")


def test_the_classs_own_env_file_need_not_set_what_the_image_sets(run):
    text = service("env_file: api/.env") + "#- api/.env\nAPI_POOL=1\n#- api/.env.example\nAPI_POOL="
    assert "3 warnings" in run(text + WITH_ENV_FILE + DOCKERFILE, "check").stdout
    assert (
        "no findings" in run(text + WITH_ENV_FILE + DOCKERFILE + "ENV API_HOST=h", "check").stdout
    )


def test_a_nested_settings_class_reads_variables_of_its_own(run):
    classes = API + "class Db(BaseSettings, env_prefix='DB_'):\n    port: int\n    url: SecretStr\n"
    classes += "class Main(Conf):\n    db: Db = Field(default_factory=Db)\n"
    text = service("environment: {API_HOST: h, DB_PORT: x, DB_URL: '${CONN:-orange-77}'}")
    text += classes + DOCKERFILE
    (message,) = messages(text)
    assert message.endswith("Db.port, from DB_PORT of the service api")
    assert "-77" not in run(text, "env").output + run(text, "resolve compose.yaml").output


def test_a_file_that_is_mounted_as_the_classs_own_is_checked():
    text = service("environment: {API_HOST: h}", "volumes: [./web/prod.env:/app/.env]")
    (finding,) = analyse(
        text + "#- web/prod.env\nAPI_POOL=many" + WITH_ENV_FILE + DOCKERFILE
    ).findings
    assert (finding.span.written, finding.secondary_spans[0].written) == ("api", "many")


@pytest.mark.parametrize(
    "files", ["#- .env\nOTHER=1", "#- .env.example\nPOOL=<size>", "#- .env.example\nPOOL=pool"]
)
def test_an_unset_variable_or_a_stand_in_causes_no_further_finding(files):
    text = service("environment: {API_HOST: h, API_POOL: '${POOL}'}") + files + API + DOCKERFILE
    assert {finding.code for finding in analyse(text).findings} == {"env-unset"}


def test_a_named_link_gives_errors_wherever_the_comment_is_in_the_service():
    for lines in (
        "  api:  # %s\n    image: a",
        "  # %s\n  api:\n    image: a",
        "  api:\n    image: a\n    # %s",
    ):
        text = "#- compose.yaml\nservices:\n  db: {image: db, environment: {API_POOL: x}}\n"
        text += (
            lines % "configlens: settings=api/conf.py:Conf" + "\n    environment: {API_POOL: many}"
        )
        assert messages(text + API) == [
            LACKS_HOST[0],
            'error: Cannot coerce "many" to integer: Conf.pool, from API_POOL of the service api',
        ]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("api/conf.py:Cnof", 'conf.py has no "Cnof"'),
        ("api/nope.py:Conf", "nope.py"),
        ("api/conf.py", "This does not name a class"),
        ("api/conf.py:Field", "Field is not a settings class"),
    ],
)
def test_a_comment_that_names_no_class_says_so(name, message):
    (finding,) = analyse(
        service(f"# configlens: settings={name}", "restart: always") + API
    ).findings
    assert message in finding.message
    assert finding.span.written == name


def test_resolve_prints_the_project_whatever_the_class_makes_of_it(run):
    text = BAD_POOL + "    # configlens: settings=api/conf.py:Conf" + API + DOCKERFILE
    assert run(text, "check").exit_code == 1
    result = run(text, "resolve compose.yaml")
    assert (result.exit_code, result.stderr) == (0, "")


def test_a_secret_field_masks_what_supplies_it(run):
    text = service(
        "labels: {note: '${WORD}'}",
        "env_file: api.env",
        "environment:",
        "  API_HOST: h",
        "  API_SIGNER: ${WORD}",
        "  API_PIN: too-long-77",
    )
    text += "#- .env\nWORD=orange-77\n#- api.env\nAPI_PIN=lemon-77" + API + DOCKERFILE
    shown = run(text, "check").output
    assert "is too long" in shown
    shown += run(text, "explain compose.yaml services.api").output
    shown += run(text, "explain compose.yaml services.api.labels.note").output
    shown += run(text, "explain .env WORD").output + run(text, "explain api.env API_PIN").output
    assert "Its environment, which Conf reads" in shown
    assert "-77" not in shown


def test_hover_on_a_variable_of_the_service_shows_its_field():
    shown = hovered(service("environment: {API_HOST: h, API_PO<|>OL: '08'}") + API + DOCKERFILE)
    assert "Conf.pool gets 8\nConf.pool: int · default 5 · conf.py:7\nOpen connections." in shown


@pytest.mark.parametrize(
    ("lines", "labels", "text"),
    [
        (["environment:", "  API_POOL: 1", "  <|>"], ["API_HOST", "API_HOSTS"], "API_HOST: "),
        (
            ["environment:", "  - API_POOL=1", "  - API_H<|>"],
            ["API_HOST", "API_HOSTS"],
            "API_HOST=",
        ),
        (["environment:", "  - API_HOST=h", "  <|>"], ["API_POOL", "API_HOSTS"], "- API_POOL="),
        (["environment:", "  <|>"], ["API_HOST", "API_POOL"], "API_HOST: "),
    ],
)
def test_completion_offers_the_classs_variables_required_ones_first(lines, labels, text):
    with at_cursor(service(*lines) + API + DOCKERFILE) as (workspace, analysis, offset):
        items = complete(workspace, analysis, offset).items
    assert [item.label for item in items[:2]] == labels
    assert items[0].text == text
