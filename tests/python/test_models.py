"""Reading Python types as schemas, without running them."""

import json
import subprocess
import sys

import pytest

from configlens import Config, ConfigError
from tests.support.fixture import analyse, check, hovered, opened, read_fixture, resolved

MODELINE = "# configlens: schema=models.py:Model"
IMPORTS = "from pydantic import *; from typing import *"
BAD_PORT = "port: x\n      ^ coercion-failed"


def config(lines, source, more=""):
    return f"{MODELINE}\n{lines}\n#- models.py\n{IMPORTS}\n{source}\n{more}"


@pytest.mark.parametrize(
    ("source", "more"),
    [
        ("class Model(BaseModel):\n    port: 'int'", ""),
        ("type Port = int\nclass Model[T = str](BaseModel):\n    port: Port", ""),
        ("class Model(TypedDict):\n    port: NotRequired[int]", ""),
        ("import dataclasses as d\n@d.dataclass\nclass Model:\n    port: int", ""),
        ("from lib import Base\nclass Model(Base): ...", "#- lib/__init__.py\nfrom .b import *"),
        ("import lib.b as m\nModel = m.Base", ""),
        ("from lib.b import Base as Model", ""),
        ("from installed import Model", ""),
    ],
)
def test_imports_aliases_and_bases_are_followed(source, more):
    base = f"{IMPORTS}\nclass Base(BaseModel):\n    port: int\nModel = Base"
    installed = "#- .venv/lib/python3.13/site-packages/installed/__init__.py"
    (finding,) = check(
        config(BAD_PORT, source, f"{more}\n#- lib/b.py\n{base}\n{installed}\n{base}")
    )
    assert finding.severity == "error"


def test_a_dotted_name_and_the_python_path():
    check(f"""
        #- conf/config.yaml
        port: x
              ^ coercion-failed
        #- configlens.toml
        python-path = ["vendor"]
        [[config]]
        files = ["conf/config.yaml"]
        schema = "app.models:Model"
        #- vendor/app/models.py
        {IMPORTS}
        class Model(BaseModel):
            port: int
    """)


@pytest.mark.parametrize(
    "field",
    [
        "port: missing.Port",
        "port: make_type()",
        "port: Annotated[int, BeforeValidator(f)]",
        "port: int\n    @field_validator('port', mode='wrap')\n    def f(cls, v, h): ...",
    ],
)
def test_what_cannot_be_followed_accepts_anything_and_hover_says_so(field):
    text = config("port: <|>x", f"import missing\nclass Model(BaseModel):\n    {field}")
    check(text)
    assert "Any value is accepted, as " in hovered(text)


def test_the_pydantic_profile_is_the_default_under_a_model():
    source = "class Model(BaseModel):\n    debug: bool\n    size: int | str\n    url: HttpUrl"
    text = config("debug: ${env:DEBUG}\nsize: '1'\nurl: HTTP://A.example", source)
    values = resolved(text, env={"DEBUG": "1"})
    assert values == {"debug": True, "size": "1", "url": "http://a.example/"}


@pytest.mark.parametrize(
    "field",
    [
        "port: int = Field(description='The port')",
        "port: int\n    'The port'",
        "# The port\n    port: int",
        "port: int  # The port",
    ],
)
def test_descriptions(field):
    assert "\nThe port" in hovered(config("po<|>rt: 1", f"class Model(BaseModel):\n    {field}"))


def test_a_file_that_never_parsed_gives_one_note_and_no_error():
    text = config("port: x", "class Model(BaseModel):\n    port: int\n    a = (")
    findings = analyse(text).findings
    assert [finding.severity for finding in findings if finding.code == "schema"] == ["info"]
    assert [finding for finding in findings if finding.severity == "error"] == []


@pytest.mark.parametrize(
    "source",
    [
        "class Model(Model): ...",
        "from models import Model",
        "A = B\nB = A\nclass Model(BaseModel):\n    a: A",
        "class Model(BaseModel):\n    a: 'Model | None' = None",
        "".join(f"T{n + 1} = dict[str, T{n} | list[T{n}]] | None\n" for n in range(60))
        + "class Model(BaseModel):\n    a: T60",
        "class Model(BaseModel):\n    c: int = 9**9**9\n    b: str = 'a' * 10**12",
        "class Model(BaseModel):\n    a: None | " + "list[" * 500 + "int" + "]" * 500,
    ],
    ids=range(7),
)
def test_cycles_and_huge_types_give_no_error(source):
    findings = analyse(config("a: null", source)).findings
    assert [finding.message for finding in findings if finding.severity == "error"] == []


def test_the_library_takes_a_name(tmp_path, monkeypatch):
    text = config("port: '${env:PORT}'", "class Model(BaseModel):\n    port: int")
    read_fixture(text).write(tmp_path)
    monkeypatch.chdir(tmp_path)
    assert Config.load("config.yaml", env={"PORT": "8.0"}).port == 8
    with pytest.raises(ConfigError, match='has no "Other"'):
        Config.load("config.yaml", schema="models.py:Other")


WATCHED = """
import sys
from click.testing import CliRunner
from configlens.cli.commands import commands

def watch(event, arguments):
    is_project_code = event == "exec" and sys.argv[1] in getattr(arguments[0], "co_filename", "")
    if is_project_code or event.startswith(("subprocess.", "os.exec", "os.system", "os.posix_sp")):
        print("RAN", event, file=sys.__stdout__)

sys.addaudithook(watch)
for call in ("check .env config.yaml", "resolve app.settings:Settings", "explain .env PORT"):
    print(CliRunner().invoke(commands, call).output)
print("imported:", {"app", "pydantic", "pydantic_settings"} & set(sys.modules))
"""


def test_no_project_code_interpreter_or_pydantic_is_run():
    trap = "open('ran', 'w')"
    text = f"""
        # configlens: schema=app.settings:Settings
        port: 1
        #- .env
        PORT=81
        #- pyproject.toml
        #- .venv/lib/python3.13/site-packages/trap.pth
        import os; {trap}
        #- .venv/lib/python3.13/site-packages/base.py
        from pydantic_settings import BaseSettings
        {trap}
        #- app/__init__.py
        {trap}
        #- app/settings.py
        from base import BaseSettings
        class Settings(BaseSettings, env_file=".env"):
            port: int = {trap}
    """
    with opened(text) as (_, folder, _):
        command = [sys.executable, "-I", "-c", WATCHED, str(folder)]
        output = subprocess.check_output(command, cwd=folder, text=True)
        assert not (folder / "ran").exists()
    assert "port: 81" in output
    assert "RAN" not in output
    assert output.endswith("imported: set()\n")


ORACLE_MODELS = """
    #- oracle_models.py
    import dataclasses, enum
    from typing import Annotated, Any, Literal, NotRequired, Optional
    from annotated_types import Ge, MaxLen
    from pydantic import BaseModel, ConfigDict, Field, SecretStr, conlist
    from pydantic.alias_generators import to_camel
    from typing_extensions import TypedDict

    class Level(enum.Enum):
        LOW = "low"
        HIGH = "high"

    class Limits(TypedDict):
        size: Annotated[int, Ge(1)]
        unit: NotRequired[Literal["kb", "mb"]]

    @dataclasses.dataclass
    class Pool:
        size: int = 5
        limits: Optional[Limits] = None

    class Base(BaseModel):
        model_config = ConfigDict(extra="forbid", alias_generator=to_camel)
        log_level: Level = Level.LOW
        max_ratio: float = Field(0.5, gt=0, le=1, description="A share")

    class Model(Base):
        name: Annotated[str, MaxLen(5), Field(pattern="^a")]
        port: int = Field(80, alias="PORT", ge=1, multiple_of=2)
        tags: conlist(str, min_length=1) = ["a"]
        pair: tuple[int, bool] = (1, True)
        sizes: dict[str, int | None] = {}
        pool: Pool | None = None
        either: int | list[str] = 1
        anything: Any = None
        signer: SecretStr | None = None
        child: "Model | None" = None
"""
VALUES = [None, True, 0, 2, 3, 0.5, 1.5, "", "a", "abcdef", "low", "kb", [], ["a"], [1, True], {}]
VALUES += [{"a": 1}, {"size": 0}, {"size": 1, "unit": "gb"}, {"limits": {"size": 0}}, {"name": "a"}]
KEYS = "logLevel log_level maxRatio name PORT tags pair sizes pool either anything signer child"


@pytest.mark.parametrize(
    ("name", "base", "keys"),
    [("Model", {"name": "a"}, KEYS), ("Pool", {}, "size limits"), ("Limits", {}, "size unit")],
    ids=["model", "dataclass", "typed dict"],
)
def test_the_reader_agrees_with_schema_from_python(run, tmp_path, name, base, keys):
    generated = run(ORACLE_MODELS, f"schema from-python oracle_models.py:{name}").stdout
    (tmp_path / "generated.yaml").write_text(generated)
    documents = [base | {key: value} for key in keys.split() for value in VALUES]
    (tmp_path / "c.yaml").write_text("\n---\n".join(map(json.dumps, documents)))
    verdicts, values = [], []
    for schema in ("generated.yaml", f"oracle_models.py:{name}"):
        flags = f"c.yaml --schema {schema} --profile none --format json"
        findings = json.loads(run("#- notes.txt", f"check {flags}").stdout)
        verdicts.append({(found["line"], found["code"], found["path"]) for found in findings})
        values.append(run("#- notes.txt", f"resolve {flags} --mode disabled").stdout.splitlines())
    assert len(verdicts[0]) > len(documents) / 2
    assert verdicts[1] == verdicts[0]
    assert values[1] == values[0] != []
