"""The findings and values of env files and data files that a settings class reads."""

import json
import subprocess

import pytest

from tests.support.fixture import analyse, check, fixed, opened, resolved
from tests.support.required import required_program
from tests.support.settings import project

NESTED = 'env_file=".env", env_nested_delimiter="__"'
IGNORING = 'env_file=".env", extra="ignore"'
DB = "class Db(BaseModel):\n    host: str = 'db'\n    port: int = 5432"
BAD_PORT = "PORT=x\n     ^ coercion-failed"


def severities(text, **options):
    return [(f.code.value, f.severity.value) for f in analyse(text, **options).findings]


@pytest.mark.parametrize(
    ("line", "field", "options", "value"),
    [
        ("PORT=80", "port: int", "", 80),
        ("APP_PORT=80", "port: int", 'env_prefix="APP_"', 80),
        ("Port=80", "Port: int", "case_sensitive=True", 80),
        ("PORT=", "port: int = 1", "env_ignore_empty=True", 1),
        ("PORT=none", "port: int | None = 1", 'env_parse_none_str="none"', None),
        ("DEBUG=1", "debug: bool", "", True),
        ("IDS=[1, 1]", "ids: set[int]", "", [1]),
        ('DB={"PORT": "1"}', "db: Db", "", {"host": "db", "port": 1}),
        ("DB__PORT=1", "db: Db", 'env_nested_delimiter="__"', {"host": "db", "port": 1}),
        ("OLD=1", "port: int = Field(validation_alias=AliasChoices('new', 'old'))", "", 1),
        ("A=8\nPORT=${A}0", "port: int", 'extra="ignore"', 80),
        ("WAIT=00:01:30", "wait: timedelta", "", "PT1M30S"),
    ],
)
def test_values(line, field, options, value):
    before = f"from datetime import timedelta\n{DB}"
    text = project(line, field, f'env_file=".env", {options}', before)
    assert list(resolved(text).values()) == [value]
    assert analyse(text).findings == ()


@pytest.mark.parametrize(
    ("lines", "fields", "options"),
    [
        ("DB__PORT=abc\n         ^^^ coercion-failed: abc", "db: Db", NESTED),
        ('DB={"port": "x"}\n            ^^^ coercion-failed: db.port', "db: Db", NESTED),
        ('IDS="[1, \\"x\\"]"\n         ^^^^^ coercion-failed: ids[1]', "ids: list[int]", NESTED),
        ('IDS=[1,1,"x"]\n         ^^^ coercion-failed: ids[2]', "ids: set[int]", NESTED),
        ('HOSTS=a,b\n      ^^^ coercion-failed: ["a","b"]', "hosts: list[str]", NESTED),
        ("HOSTS=a\n      ^ coercion-failed: JSON list", "hosts: list[str] | None", NESTED),
        ("DB=a\n   ^ coercion-failed: JSON object", "db: Db", NESTED),
        ("URL=mysql://x/y\n    ^^^^^^^^^^^ constraint: scheme", "url: PostgresDsn", NESTED),
        ("MODE=prd\n     ^^^ constraint: prod", "mode: Literal['dev', 'prod']", NESTED),
        ("PORT=\n^^^^ coercion-failed: it is empty", "port: int = 1", NESTED),
        ("PROT=1\n^^^^ unknown-key: did you mean PORT?", "port: int", NESTED),
        ("PROT=1\n^^^^ possible-typo: did you mean PORT?", "port: int", IGNORING),
        ("DB__PROT=1\n^^^^^^^^ possible-typo: DB__PORT", "db: Db", NESTED),
        ("DB_PORT=1\n^^^^^^^ unknown-key: DB__PORT", "db: Db = Db()", NESTED),
        ("PORT=1\n^^^^ possible-typo: A_PORT", "port: int", f'{NESTED}, env_prefix="A_"'),
        ("A=1\n^ missing-key: PORT is not set", "a: int\nport: int", NESTED),
        ("PORT=\n^^^^ missing-key: counts as", "port: int", f"{NESTED}, env_ignore_empty=True"),
        ("A=a\n  ^ wrong-structure: before validator", "a: Annotated[list[str], NoDecode]", NESTED),
    ],
)
def test_mistakes_are_found_on_their_characters(lines, fields, options):
    (finding,) = check(project(lines, fields, options, DB))
    assert [related.span.file.endswith("settings.py") for related in finding.related] == [True]


@pytest.mark.parametrize(
    ("line", "field", "after"),
    [
        ("HOSTS=a, b", "hosts: list[str]", 'HOSTS=["a","b"]'),
        ('HOSTS="a,b" # two', "hosts: list[str]", """HOSTS='["a","b"]' # two"""),
        ("HOSTS=['a', 'b']", "hosts: list[str]", 'HOSTS=["a","b"]'),
        ("HOSTS=[a,b]", "hosts: list[str]", 'HOSTS=["a","b"]'),
        ("HOSTS=", "hosts: list[str]", "HOSTS=[]"),
        ("IDS=1,2", "ids: list[int]", "IDS=[1,2]"),
        ("IDS=1", "ids: list[int]", "IDS=[1]"),
        ("MAP={'a': True}", "map: dict[str, bool]", 'MAP={"a":true}'),
        ("export PROT=1", "port: int", "export PORT=1"),
        ("MODE='prd'", "mode: Literal['dev', 'prod']", "MODE='prod'"),
    ],
)
def test_fixes(line, field, after):
    assert fixed(project(line, field)) == after


@pytest.mark.parametrize(
    "name", ["DB_HOST", "API_URL", "S2_BUCKET", "POSTGRES_HOST", "REDIS_ID", "MIN_SIZE", "PORT2"]
)
def test_a_similar_name_is_no_typo(name):
    fields = ["db_port", "app_url", "s3_bucket", "postgres_port", "redis_db", "max_size", "port"]
    check(project(f"{name}=1", "\n".join(f"{field}: int = 1" for field in fields), IGNORING))


def test_a_name_that_another_config_reads_is_no_typo():
    assert severities(project("HOSTS=a", "host: str = ''", IGNORING))
    files = "HOSTS=a\n#- compose.yaml\nservices: {a: {image: '${HOSTS}'}}"
    check(project(files, "host: str = ''", IGNORING))


@pytest.mark.parametrize(
    ("files", "options", "expected"),
    [
        ("OTHER=1", 'env_file=".env"', ["error"]),
        ("OTHER=", 'env_file=".env"', []),
        ("OTHER=1", IGNORING, []),
        ("OTHER=1", 'env_file=".env", dotenv_filtering="only_existing"', []),
        ("OTHER=1\nPORT=1", 'env_file=os.getenv("FILE")', ["warning"]),
        ("OTHER=1\nPORT=1", "", []),
        ("#- .env.example\nOTHER=1", 'env_file=".env"', ["warning"]),
    ],
)
def test_an_extra_is_an_error_only_if_the_class_surely_reads_it(files, options, expected):
    found = severities(project(files, "port: int = 1", options))
    assert found == [("unknown-key", severity) for severity in expected]


HOOK = """
@classmethod
def settings_customise_sources(
    cls, settings_cls, init_settings, env_settings, dotenv_settings, file_secret_settings
):
    return {}
"""


@pytest.mark.parametrize(
    ("more", "options", "after"),
    [
        (HOOK.format("dotenv_settings, Vault(settings_cls)"), "", ""),
        ("def __init__(self): ...", "", ""),
        ("", 'secrets_dir="/run/secrets"', ""),
        ("", "", "settings = Settings(port=1)"),
        ("", "", "settings = Settings(**load())"),
        ("@model_validator(mode='before')\ndef f(cls, data): return load(data)", "", ""),
    ],
)
def test_nothing_is_missing_where_code_may_supply_it(more, options, after):
    check(project("A=1", f"a: int\nport: int\n{more}", f'env_file=".env", {options}', after=after))


def test_a_source_of_the_applications_own_may_parse_lists():
    hook = HOOK.format("(Commas(settings_cls),)")
    text = project("HOSTS=a,b\nPORT=x", f"hosts: list[str]\nport: int\n{hook}")
    assert severities(text) == [("coercion-failed", "warning")]


@pytest.mark.parametrize(
    "value", ["", "changeme", "<your port>", "postgres://u@<host>:<port>", "${UNSET}", "# a number"]
)
def test_a_templates_stand_in_is_unknown(value):
    check(project(f"#- .env.example\nPORT={value}", "port: int"))


def test_a_template_is_checked_without_the_process_or_the_real_file():
    files = f"#- .env.example\n{BAD_PORT}\n#- .env\nPORT=1"
    (finding,) = check(project(files, "port: int"), env={"PORT": "2"})
    assert finding.severity == "error"


def test_a_mistake_that_is_overridden_is_a_warning():
    warned = [("coercion-failed", "warning")]
    text = project("PORT=x\n#- .env.local\nPORT=1", "port: int", 'env_file=(".env", ".env.local")')
    assert severities(text) == warned
    assert resolved(text) == {"port": 1}
    assert severities(project("PORT=x", "port: int"), env={"port": "1"}) == warned


def test_a_mistake_in_the_process_environment_is_shown_at_its_field():
    (finding,) = analyse(project("PORT=1", "port: int"), env={"PORT": "x"}).findings
    assert (finding.severity, finding.span.written) == ("warning", "port")
    assert finding.message.endswith("from PORT in the process environment")


def test_what_python_dotenv_skips_or_empties_is_a_warning():
    assert severities(project("PORT=1\nnot a line", "port: int")) == [("syntax", "warning")]
    assert severities(project("PORT=${UNSET}", "port: int")) == [("coercion-failed", "warning")]


def test_several_classes_check_one_file():
    other = f"class Other(BaseSettings, {IGNORING}):\n    debug: bool"
    files = f"{BAD_PORT}\nDEBUG=2\n      ^ coercion-failed"
    check(project(files, "port: int", IGNORING, after=other))
    values = resolved(project("PORT=1\nDEBUG=1", "port: int", IGNORING, after=other))
    assert values == {"Settings": {"port": 1}, "Other": {"debug": True}}


def test_of_variants_of_one_class_any_may_accept_the_file():
    variants = """
        #- app/variants.py
        from typing import Literal
        from app.settings import Settings
        class Dev(Settings):
            mode: Literal["dev"]
            reload: bool
        class Prod(Settings):
            mode: Literal["prod"]
            dsn: str
    """
    check(project(f"MODE=dev\nRELOAD=1\n{BAD_PORT}", "port: int", after=variants))


@pytest.mark.parametrize(
    ("file", "options", "before", "is_checked"),
    [
        ("conf/app.env", 'env_file="conf/app.env"', "", True),
        ("conf/.env", 'env_file=f"{ROOT}/conf/.env"', "ROOT = Path(__file__).parents[1]", True),
        (".env.prod", "env_file=f\".env.{os.environ['E']}\"", "", True),
        (".env.prod", "", "", True),
        ("env.example", 'env_file=".env"', "", True),
        ("web/.env", "", "", False),
        (".env", 'env_prefix=os.getenv("PREFIX")', "", False),
    ],
)
def test_which_files_are_checked(file, options, before, is_checked):
    text = project(f"#- {file}\nPORT=1\n#- web/package.json\n{{}}", "port: int", options, before)
    with opened(text) as (_, folder, workspace):
        assert workspace.detect(str(folder / file)).is_checked == is_checked


@pytest.mark.parametrize(
    "text",
    [
        project("#- .env.other\nPORT=1\n#- .env\nPORT=1", "port: int"),
        project("#- .env.other\nPORT=1", "port: int", "", name="tests/settings.py"),
        project("#- .env.other\nOTHER=1", "port: int", ""),
    ],
    ids=["beside a named file", "for a class in tests", "with no shared variable"],
)
def test_a_file_is_not_guessed(text):
    with opened(text) as (fixture, folder, workspace):
        assert not workspace.detect(str(folder / fixture.main)).is_checked


def test_a_file_that_a_call_names():
    after = 'settings = Settings(_env_file="prod.env")'
    check(project(f"#- prod.env\n{BAD_PORT}", "port: int", "", after=after))


def test_a_project_with_no_marker_at_all():
    check(project(BAD_PORT, "port: int").replace("#- pyproject.toml\n", ""))


def test_detection_can_be_turned_off_or_outranked():
    text = project("PORT=x", "port: int")
    assert analyse(text, framework="none").findings == ()
    assert analyse(f"{text}\n#- .env.schema.yaml\ntype: object").findings == ()


def test_a_class_that_is_named_as_the_schema_of_an_env_file():
    files = f"#- x.env\n# configlens: schema=app/settings.py:Settings\n{BAD_PORT}"
    check(project(files, "port: int"))
    check(project(files, "port: int"), framework="none")


def test_pydantic_1():
    check("""
        #- .env
        HTTP_PORT=x
                  ^ coercion-failed
        APP_HOSTS=a
                  ^ coercion-failed
        OTHER=1
        #- settings.py
        from typing import List, Optional
        from pydantic import BaseSettings, Field
        class Settings(BaseSettings):
            port: int = Field(env="HTTP_PORT")
            hosts: Optional[List[str]]
            name: Optional[str]
            class Config:
                env_file = ".env"
                env_prefix = "APP_"
    """)


@pytest.mark.parametrize(
    ("kind", "content", "more"),
    [
        ("yaml", "debug: on\ndb:\n  port: x\n        ^ coercion-failed", ""),
        ("yaml", "app:\n  dbb: {}\n  ^^^ unknown-key: db", ', yaml_config_section="app"'),
        ("json", '{"db": {"port": "x"}}\n                ^^^ coercion-failed', ""),
        ("toml", 'debug = true\n[db]\nport = "x"\n       ^^^ coercion-failed', ""),
    ],
)
def test_data_files(kind, content, more):
    hook = HOOK.format(f"env_settings, {kind.title()}ConfigSettingsSource(settings_cls)")
    fields, options = f"debug: bool = False\ndb: Db = Db()\n{hook}", f'{kind}_file="c.{kind}"{more}'
    (finding,) = check(project(f"#- c.{kind}\n{content}", fields, options, DB))
    assert finding.severity == "error"


@pytest.mark.parametrize(
    ("content", "code"), [("- 1", "wrong-structure"), ("port: 1\n---\nport: 2", "syntax")]
)
def test_a_data_file_must_be_one_mapping(content, code):
    fields = "port: int = 1" + HOOK.format("(YamlConfigSettingsSource(settings_cls, 'c.yaml'),)")
    assert severities(project(f"#- c.yaml\n{content}", fields)) == [(code, "error")]


@pytest.mark.parametrize(
    ("more", "is_reported"), [("", True), ("env_file_encoding='utf-16'", False)]
)
def test_an_env_file_in_utf_16(run, tmp_path, more, is_reported):
    (tmp_path / "a.env").write_text("PORT=1", encoding="utf-16")
    text = project("#- notes.txt", "port: int", f"env_file='a.env', {more}")
    assert ("is UTF-16" in run(text, "check a.env").stdout) == is_reported


def test_a_data_file_is_merged_with_the_variables():
    hook = HOOK.format("dotenv_settings, YamlConfigSettingsSource(settings_cls, 'c.yaml')")
    files = "#- c.yaml\ndb: {host: a, port: 1}\n#- .env\nDB__PORT=2"
    assert resolved(project(files, f"db: Db\n{hook}", NESTED, DB)) == {
        "db": {"host": "a", "port": 2}
    }


def test_a_data_file_that_no_source_reads_gets_only_warnings():
    text = project("#- c.yaml\nport: x", "port: int", 'yaml_file="c.yaml"')
    assert severities(text) == [("schema", "info"), ("coercion-failed", "warning")]


def test_resolve_prints_a_class_by_field_and_an_env_file_by_variable(run):
    fields = "port: int = Field(alias='HTTP')\nsigner: SecretStr\nwhen: int = now()"
    text = project("HTTP=80\nSIGNER=hush", fields)
    for name in ("app/settings.py:Settings", "app.settings:Settings", "app/settings.py"):
        assert run(text, f"resolve {name}").stdout == 'port: 80\nsigner: "[REDACTED]"\nwhen: "…"\n'
    assert run(text, "resolve .env").stdout == 'HTTP: "80"\nSIGNER: "[REDACTED]"\n'
    assert "from HTTP in .env:1" in run(text, "explain app/settings.py:Settings port").stdout


def test_resolve_fails_without_a_required_value_and_reads_no_template(run):
    text, name = project("#- .env.example\nPORT=1", "port: int"), "app/settings.py:Settings"
    result = run(text, f"resolve {name}")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "There is no env file, so PORT is not set" in result.stderr
    assert run(text, f"resolve {name} --env-file .env.example").stdout == "port: 1\n"
    assert "taken from the template" in run(text, f"check {name}").stdout


def test_guessed_files_are_environments(run):
    text = project("PORT=1\n#- .env.prod\nPORT=2", "port: int", "env_file=os.getenv('FILE')")
    table = run(text, "diff app/settings.py:Settings default prod").stdout
    assert table.split()[-3:] == ["port", "1", "2"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("app/settings.py:Setings", 'did you mean "Settings"?'),
        ("app/settings.py:Db", "settings.py:Db is not a settings class"),
        ("app/missing.py:Settings", "does not exist"),
        ("app.missing:Settings", "Cannot find the module app.missing"),
    ],
)
def test_a_wrong_name(run, name, message):
    result = run(project("", "port: int = 1", before=DB), f"resolve {name}")
    assert result.exit_code
    assert message in result.stderr


def test_check_finds_an_env_file_that_git_ignores(run, tmp_path):
    subprocess.run([required_program("git"), "init", "-q", tmp_path], check=True)
    text = project("PORT=x\n#- .gitignore\n*.env\n#- other.env\n=", "port: int")
    findings = json.loads(run(text, "check --format json").stdout)
    assert [finding["code"] for finding in findings] == ["coercion-failed"]


@pytest.mark.parametrize(
    "lines",
    [
        "SIGNER=hunter2",
        "SIGNER=hunter2\nPORT=${SIGNER}",
        'PART={"signer": "hunter2", "size": "x"}',
        'PART={"signer": "hunter2",',
        'PART={"signer": "hunter2"}\nPORT=${PART}',
        "SIGNERS=hunter2,b",
        "PORT=postgres://me:hunter2@db",
        "SIGNRE=hunter2",
        "SIGNER=hunter2\nSIGNER=long enough",
    ],
)
def test_a_secret_is_in_no_output(run, lines):
    fields = """
        signer: SecretStr = Field(SecretStr("hunter2"), min_length=10)
        signers: list[SecretStr] = []
        part: Part | None = None
        port: int = 1
        lacking: int
    """
    before = "class Part(BaseModel):\n    signer: SecretStr\n    size: int = 1"
    text, name = project(lines, fields, before=before), lines.rpartition("\n")[2].partition("=")[0]
    calls = ["check", "check --format json", "resolve .env", f"explain .env {name}"]
    calls += [f"{command} app/settings.py:Settings" for command in ("check", "resolve")]
    outputs = [run(text, call).output for call in calls]
    assert all(outputs)
    assert [output for output in outputs if "hunter2" in output] == []
