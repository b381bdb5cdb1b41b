"""Converting Pydantic models, dataclasses and TypedDicts to schemas."""

import os
import re
import subprocess
import sys
from datetime import datetime, time, timedelta
from enum import IntEnum, IntFlag, StrEnum
from typing import Annotated, Literal

import pytest
from pydantic import (
    AliasChoices,
    AliasPath,
    BaseModel,
    ConfigDict,
    Field,
    SecretStr,
    field_validator,
    model_validator,
)
from pydantic.dataclasses import dataclass

from configlens import Config, ConfigError, TypeValidationError, validate_input, validate_output
from tests.support.fixture import read_fixture

MODELS = """
    #- models.py
    from dataclasses import dataclass, field
    from typing import Annotated, Literal, NotRequired, TypedDict
    from pydantic import BaseModel, Field, SecretStr
    print("noise")

    class Model(BaseModel):
        "The service"
        port: int = Field(80, ge=1, description="Its port")
        title: str | None = None
        token: SecretStr = SecretStr("hush")

    class Typed(TypedDict):
        port: Annotated[int, Field(le=9999)]
        level: NotRequired[Literal["on", "off"]]

    @dataclass
    class Data:
        port: int = field(metadata={"description": "Its port"})
        inner: Typed | None = None

    class Plain: ...
    instance = 1
"""


def test_a_model(generated):
    assert generated(MODELS, "from-python", "models:Model") == {
        "title": "Model",
        "description": "The service",
        "type": "object",
        "properties": {
            "port": {"description": "Its port", "type": "integer", "minimum": 1, "default": 80},
            "title": {"type": ["string", "null"], "default": None},
            "token": {"type": "string", "format": "password", "writeOnly": True},
        },
    }


def test_a_dataclass_with_a_typed_dict(generated):
    schema = generated(MODELS, "from-python", "models.py:Data")
    assert schema["properties"]["port"] == {"description": "Its port", "type": "integer"}
    typed = schema["$defs"]["Typed"]
    assert (typed["required"], typed["properties"]["level"]["enum"]) == (["port"], ["on", "off"])


@pytest.mark.parametrize("name", ["Model", "Typed", "Data"])
def test_end_to_end(check_end_to_end, name):
    check_end_to_end(MODELS, "from-python", f"models:{name}")


@pytest.mark.parametrize(
    ("files", "target", "message"),
    [
        (MODELS, "models", "is not MODULE:NAME"),
        (MODELS, "models:Modle", "did you mean Model?"),
        (MODELS, "models:instance", "is not a type"),
        (MODELS, "models:Plain", "No schema can be made from Plain"),
        ("", "nowhere_at_all:A", "Cannot import nowhere_at_all: ModuleNotFoundError"),
        ("#- models.py\n1 / 0", "models:A", "ZeroDivisionError"),
        ("#- models.py\nraise SystemExit(0)", "models:A", "SystemExit"),
    ],
)
def test_errors(run, files, target, message):
    result = run(files, "from-python", target)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    ("package", "arguments", "extra"),
    [
        ("pydantic", ["from-python", "a:B"], "python"),
        ("tree_sitter", ["from-elixir", __file__, "t"], "elixir"),
    ],
)
def test_a_missing_extra(package, arguments, extra):
    code = (
        f"import sys; sys.modules['{package}'] = None; from configlens.__main__ import main; main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, "schema", *arguments],
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 2
    assert done.stderr.endswith(f'pip install ".[{extra}]"\n')


def test_the_model_of_the_env_loader_document(tmp_path):
    class Settings(BaseModel):
        port: int
        debug: bool
        timeout: float
        domains: list[str]

    read_fixture("#- app.env\nport=8080\ndebug=yes\ntimeout=2\ndomains=a, b").write(tmp_path)
    config = Config.load(tmp_path / "app.env", schema=Settings, profile="env-loader")
    assert config.to_dict() == {"port": 8080, "debug": True, "timeout": 2.0, "domains": ["a", "b"]}


class Database(BaseModel):
    port: int
    password: SecretStr = SecretStr("")

    @field_validator("port")
    @classmethod
    def is_unprivileged(cls, port):
        if port < 1024:
            raise ValueError("it needs root")
        return port

    @model_validator(mode="after")
    def is_strong(self):
        if self.password.get_secret_value() == "hush":
            raise ValueError("hush is too weak")
        return self


class Service(BaseModel):
    databases: list[Database | int]


def test_the_validators_of_a_model_report_path_and_location(tmp_path):
    text = "databases:\n- port: ${env:P}\n- {port: 5432, password: hush}"
    read_fixture(text).write(tmp_path)
    config = Config.load(tmp_path / "config.yaml", schema=Service, env={"P": "80"})
    with pytest.raises(TypeValidationError) as caught:
        config.validate()
    reported = [(error.message, os.path.basename(error.location)) for error in caught.value.errors]
    assert reported == [
        ("It needs root: databases[0].port", "config.yaml:2:9"),
        ("[REDACTED] is too weak: databases[1]", "config.yaml:3:4"),
    ]


def test_the_library_functions_run_model_validators_too():
    assert validate_input({"port": "5432"}, Database)[0] == {"port": 5432}
    assert validate_input(["1"], list[int])[0] == [1]
    assert validate_output({"port": 1}, Database, mode="warn_only") == ["It needs root: port"]
    with pytest.raises(ConfigError, match="It needs root"):
        validate_input({"port": "1"}, Database)


def test_no_secret_and_no_marker_becomes_a_default(generated):
    models = """
        #- models.py
        from pydantic import BaseModel, SecretStr
        class Login(BaseModel):
            word: SecretStr = SecretStr("hush")
        class Model(BaseModel):
            login: Login = Login()
            api_key: str = "hush"
            urls: list[str] = ["db://me:hush@x"]
            rate: float = "???"
            copy_of: int = "${rate}"
            kept: str = "a"
    """
    found = generated(models, "from-python", "models:Model")["properties"]
    assert [key for key, rule in found.items() if "default" in rule] == ["kept"]


def test_values_that_are_not_plain_data():
    class Level(StrEnum):
        HIGH = "high"

    assert validate_output(Database(port=2000), Database) == []
    assert validate_input({"a": 30}, dict[str, timedelta])[0] == {"a": 30}
    assert validate_input({"a": {1}, "b": Level.HIGH}, "{a :any, b :string}")[0]["a"] == {1}
    with pytest.raises(ConfigError, match="integer"):
        validate_input([{1}, {1}], {"uniqueItems": True, "items": {"type": "integer"}})


class Aliased(BaseModel):
    model_config = ConfigDict(populate_by_name=True, extra="forbid")
    max_size: int = Field(alias="maxSize")
    wait: int = Field(5, validation_alias=AliasChoices("timeout", "delay"))


@dataclass
class Nested:
    port: int = Field(validation_alias=AliasPath("db", "port"))


@pytest.mark.parametrize(
    ("model", "given", "expected"),
    [
        (Aliased, {"maxSize": "1"}, {"maxSize": 1, "timeout": 5}),
        (Aliased, {"max_size": "1", "delay": "2"}, {"max_size": 1, "delay": 2}),
        (Aliased, {"max_size": 1, "wait": "2"}, {"max_size": 1, "wait": 2}),
        (Nested, {"db": {"port": 1}}, {"db": {"port": 1}}),
    ],
)
def test_a_field_goes_by_each_name_that_pydantic_reads(model, given, expected):
    assert validate_input(given, model)[0] == expected


@pytest.mark.parametrize(
    ("model", "given", "message"),
    [
        (Aliased, {}, "maxSize"),
        (Aliased, {"max_size": "x"}, "Cannot coerce"),
        (Nested, {"port": 1}, "db"),
    ],
)
def test_a_field_with_several_names_is_still_checked(model, given, message):
    with pytest.raises(ConfigError, match=message):
        validate_input(given, model)


def test_no_secret_becomes_the_default_of_another_name(generated):
    models = """
        #- models.py
        from pydantic import AliasChoices, BaseModel, Field, SecretStr
        class Model(BaseModel):
            typed: SecretStr = Field("hush", validation_alias=AliasChoices("a", "b"))
            word: str = Field("hush", validation_alias=AliasChoices("password", "word"))
            other: str = Field("hush", validation_alias=AliasChoices("other", "api_key"))
    """
    assert "hush" not in str(generated(models, "from-python", "models:Model"))


def test_the_default_of_a_union_with_a_secret_is_left_out(generated):
    models = """
        #- models.py
        from pydantic import BaseModel, SecretStr
        class Model(BaseModel):
            word: SecretStr | int = "hush"
    """
    assert "hush" not in str(generated(models, "from-python", "models:Model"))


Rank = IntEnum("Rank", "LOW HIGH")


def matching(pattern):
    return Annotated[str, Field(pattern=pattern)]


@pytest.mark.parametrize(
    ("type_", "good", "bad"),
    [
        (dict[Rank, int], {"1": 10}, {"3": 10}),
        (dict[Literal["a"], int], {"a": 10}, {"b": 10}),
        (IntFlag("Access", "READ WRITE"), 3, "all"),
        (matching(r"^\w+$"), "Zürich", "a b"),
        (matching(r"^[\w-]+\\w$"), "é-\\w", "é-a"),
        (matching(re.compile(r"^abc$", re.IGNORECASE)), "ABC", "x"),
        (matching(r"(?i)^abc$"), "ABC", "x"),
        (matching(r"^[[:alpha:]]+$"), "ABC", "1"),
        (datetime, "2024-01-01T10:00:00", "soon"),
        (time, "10:30:00", "noon"),
    ],
)
def test_the_schema_accepts_what_the_model_accepts(type_, good, bad):
    assert validate_input(good, type_) == (good, [])
    with pytest.raises(ConfigError):
        validate_input(bad, type_)


@pytest.mark.parametrize(("step", "text"), [("b", "a: {b: hush}"), (-1, "a: [hush]")])
def test_a_secret_behind_an_alias_path_is_secret(tmp_path, step, text):
    class Login(BaseModel):
        word: SecretStr = Field(validation_alias=AliasPath("a", step))

    read_fixture(text).write(tmp_path)
    assert "hush" not in str(
        Config.load(tmp_path / "config.yaml", schema=Login).to_dict(redact=True)
    )
