"""Set-ups that work in pydantic-settings, though a plain reading of the class would refuse them."""

import pytest

from tests.support.fixture import analyse, check, opened
from tests.support.settings import project

IGNORING = 'env_file=".env", extra="ignore"'
BAD_PORT = "PORT=x\n     ^ coercion-failed"


def severities(text):
    return [(found.code.value, found.severity.value) for found in analyse(text).findings]


@pytest.mark.parametrize(
    "name", [".env.example.prod", ".env.prod-example", "prod.example.env", ".env.tpl", ".env.j2"]
)
def test_a_template_is_known_by_a_word_in_its_name(name):
    check(project(f"#- {name}\nSIZE=\n{BAD_PORT}", "port: int\nsize: int", ""))


@pytest.mark.parametrize(
    "value",
    [
        *("12xxxx", "***", "???", "__ID__", "$ID", "{id}", "PLACEHOLDER", "yourid", "enter one"),
        *("admin_id", "telegram id", "1|2", "1 or 2", "https://...", "pg://u:p@host:port/db"),
    ],
)
def test_a_templates_value_may_describe_what_to_write(value):
    check(project(f"#- .env.example\nADMIN_ID={value}", "admin_id: int"))
    assert severities(project(f"ADMIN_ID={value}", "admin_id: int"))


@pytest.mark.parametrize("value", ["80a", "eighty", "8 0", "1,2", "30s", "http://admin/id"])
def test_a_templates_mistake_is_no_stand_in(value):
    assert severities(project(f"#- .env.example\nADMIN_ID={value}", "admin_id: int"))


@pytest.mark.parametrize(
    "value", ["ENC[AES256_GCM,data:a,type:str]", "encrypted:" + "Ab1+" * 9, "op://app/db/port"]
)
def test_a_value_that_another_tool_unseals_is_unknown(value):
    check(project(f"PORT={value}", "port: int"))


def test_whatever_loads_a_file_for_the_class_may_expand_more_than_python_dotenv():
    check(project("PORT=$CI_PORT", "port: int", ""))
    assert severities(project("PORT=$CI_PORT", "port: int")) == [("coercion-failed", "error")]


@pytest.mark.parametrize("field", ["port: int", "port: int | None", "port: Secret[int]"])
def test_the_help_for_an_empty_value(field):
    (finding,) = analyse(project("PORT=", field)).findings
    assert finding.help == "it is empty: remove the line, or change it to a whole number"


SERVICE = "backend/app/settings.py"


def test_the_program_may_start_in_a_folder_nearer_to_the_class():
    files = f"#- backend/.env\n{BAD_PORT}\nHOST=a\n#- .env\nTAG=1"
    check(project(files, "port: int\nhost: str", name=SERVICE))


@pytest.mark.parametrize(
    ("line", "expected"), [("TAG=1", []), ("PORT=1:1\nTAG=1", [("coercion-failed", "warning")])]
)
def test_the_env_file_of_the_other_folder_may_be_for_compose(line, expected):
    files = f"{line}\n#- backend/.env\nPORT=1\nHOST=a"
    assert severities(project(files, "port: int\nhost: str", name=SERVICE)) == expected


def test_resolve_reads_the_named_files_of_the_nearer_folder(run):
    options = 'env_file=(".env.template", ".env")'
    text = project("#- backend/.env.template\nPORT=1", "port: int", options, name=SERVICE)
    assert run(text, f"resolve {SERVICE}").output == "port: 1\n"


def test_a_class_that_names_no_file_yields_to_one_that_does(run):
    other = "class Library(BaseSettings):\n    debug: bool\n    signer: SecretStr\n    key: str"
    text = project("DEBUG=app:all\nSIGNER=hush", "debug: str\nsigner: str", after=other)
    check(text)
    assert "hush" not in run(text, "resolve .env").output


def test_a_class_that_names_no_file_checks_variables_of_its_own():
    other = "class Server(BaseSettings):\n    port: int"
    check(project(f"{BAD_PORT}\nDEBUG=1", "debug: bool", IGNORING, after=other))


@pytest.mark.parametrize(("options", "port"), [("", "http"), (IGNORING, "1")])
def test_a_nested_settings_class_gets_its_values_from_the_outer_one(options, port):
    inner = f"class Db(BaseSettings, {options}):\n    host: str\n    port: int = 1"
    outer = f'{IGNORING}, env_nested_delimiter="__"'
    check(project(f"DB__HOST=a\nPORT={port}", "db: Db\nport: str", outer, inner))


def test_a_nested_settings_class_that_reads_a_variable_makes_it_no_typo(run):
    inner = f"class Db(BaseSettings, {IGNORING}, env_prefix='DB_'):\n    host: str\n    port: int"
    outer = f'{IGNORING}, env_nested_delimiter="__"'
    text = project("DB_HOST=a\nDB__PORT=1", "db: Db", outer, inner)
    assert "typo" not in run(text, "check app/settings.py:Settings").output


def test_a_name_that_the_class_reads_by_hand_is_no_typo():
    check(project("HOSTS=a", "host: str = os.getenv('HOSTS', '')", IGNORING))


@pytest.mark.parametrize(
    "use", ["settings = Settings()", "BY_NAME = {'dev': Settings}", "def pick(): return Settings"]
)
def test_a_base_that_is_made_itself_is_one_of_the_variants(use):
    strict = f"class Prod(Settings):\n    mode: Literal['prod']\n    dsn: str\n{use}"
    check(project(f"MODE=dev\n{BAD_PORT}", "mode: str\nport: int", after=strict))
    prefixed = f"class Worker(Settings, env_prefix='W_'): ...\n{use}"
    check(project(f"W_PORT=1\n{BAD_PORT}", "port: int", IGNORING, after=prefixed))


def test_an_overlay_lacks_nothing_while_its_base_does_not_exist():
    fields = "host: str\nport: int\nuser: str"
    check(project("#- .env.docker\nHOST=db", fields, ""))
    missing = [("missing-key", "warning")]
    assert severities(project("#- .env.docker\nHOST=db\nPORT=1", fields, "")) == missing


def test_a_guessed_base_may_leave_a_variable_to_its_overlays():
    options = "env_file=('.env', f'.env.{os.getenv(\"STAGE\")}')"
    files = "PORT=1\n^^^^ missing-key: USER\n#- .env.prod\nHOST=db"
    check(project(files, "host: str\nport: int\nuser: str", options))


def test_a_guessed_file_off_the_way_gets_only_warnings_for_its_values():
    files = "#- deploy/proxy.env\nPORT=80:80\nHOST=a\nWORKERS=2"
    text = project(files, "host: str\nport: int\nuser: str", "env_file=os.getenv('FILE')")
    assert severities(text) == [("coercion-failed", "warning")]


@pytest.mark.parametrize("file", [".env.bak", ".env.old2", "tests/data/.env"])
def test_backups_and_test_data_are_not_guessed(file):
    check(project(f"#- {file}\nPORT=x", "port: int", ""))


def test_an_init_that_changes_the_options_leaves_only_warnings():
    fields = "port: int\ndef __init__(self): super().__init__(_env_prefix='A_')"
    assert severities(project("PORT=auto\nA_PORT=1", fields))[0] == ("coercion-failed", "warning")


def test_a_decorator_of_the_projects_own_may_be_a_validator():
    before = "def lenient(*names): return field_validator(*names, mode='before')"
    fields = "size: int\nport: int\n@lenient('size')\ndef parse(cls, text): ..."
    check(project(f"SIZE=auto\n{BAD_PORT}", fields, before=before))


@pytest.mark.parametrize(
    ("service", "is_missing"),
    [
        ("{build: ., environment: {HOST: db}}", False),
        ("{build: ., environment: [HOST=db]}", False),
        ("{environment: [HOST=db]}\n#- compose.override.yaml\nservices: {app: {build: .}}", False),
        ("{build: ., environment: {HOST: '${HOST:-db}'}}", False),
        ("{<<: {build: .}, environment: {HOST: '${DB_HOST}'}}", False),
        ("{build: ., environment: {HOST: '${HOST}'}}", True),
        ("{build: ., environment: [HOST]}", True),
        ("{image: postgres, environment: {HOST: db}}", True),
        ("[build]", True),
    ],
)
def test_a_compose_file_may_set_a_required_variable(service, is_missing):
    files = f"PORT=1\n#- compose.yaml\nservices:\n  app: {service}"
    found = severities(project(files, "host: str\nport: int"))
    assert (("missing-key", "warning") in found) == is_missing


def test_a_name_is_no_typo_for_one_that_a_compose_file_sets():
    compose = "#- compose.prod.yaml\nservices: {app: {build: ., environment: [APP_MODE=prod]}}"
    check(project(f"MODE=dev\n{compose}", "mode: str", f"{IGNORING}, env_prefix='APP_'"))


@pytest.mark.parametrize(("encoding", "severities"), [("latin-1", ["info"]), ("utf-8", ["error"])])
def test_a_file_in_the_encoding_that_the_class_names_is_no_mistake(encoding, severities):
    options = f'env_file=".env", env_file_encoding="{encoding}"'
    with opened(project("A=1", "city: str", options)) as (_, folder, workspace):
        (folder / ".env").write_bytes("CITY=Orléans\n".encode("latin-1"))
        findings = workspace.analyse(str(folder / ".env")).findings
    assert [finding.severity.value for finding in findings] == severities
