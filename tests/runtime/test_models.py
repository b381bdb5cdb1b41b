"""`to_model` and `load_with_schema`."""

import subprocess
import sys
from dataclasses import InitVar, dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from enum import Enum
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, TypedDict

import pytest
from pydantic import BaseModel, ConfigDict, Field, HttpUrl, SecretStr, field_validator

from configlens import (
    ConfigError,
    StructuralValidationError,
    TypeValidationError,
    load_env,
    load_with_schema,
)


class Level(Enum):
    LOW = "low"


class Limits(TypedDict):
    cpu: int


@dataclass(frozen=True)
class Database:
    port: int
    replica: "Database | None" = None

    def __post_init__(self):
        if self.port == 13:
            raise ValueError("unlucky port")


@dataclass
class Service:
    database: Database
    ratio: float = 0
    level: Level | None = None
    mode: Literal["a", 1] = "a"
    folder: Path | None = None
    since: date | None = None
    price: Decimal | None = None
    pair: tuple[int, str] = (0, "")
    tags: frozenset[Annotated[str, "note"]] = frozenset()
    by_code: dict[int, list[Limits]] = field(default_factory=dict)
    anything: Any = None
    seed: InitVar[int] = 0
    made: bool = field(default=True, init=False)
    kind: ClassVar[str] = "service"


class Api(BaseModel):
    model_config = ConfigDict(strict=True)
    port: int = Field(ge=1)
    signer: SecretStr = SecretStr("")
    url: HttpUrl | None = None
    hosts: list[str] = Field([], alias="host_list")

    @field_validator("signer")
    @classmethod
    def is_long(cls, secret):
        assert len(secret.get_secret_value()) > 8, f"{secret.get_secret_value()} is short"
        return secret


def test_a_dataclass_gets_its_own_types(load):
    text = """
        database: {port: "${env:PORT}", replica: {port: 2}, unknown: 1}
        ratio: 1
        level: low
        mode: "1"
        folder: /srv
        since: 2030-01-31
        price: 0.1
        pair: ["1", b]
        tags: [a, a]
        by_code: {404: [{cpu: "2"}]}
        anything: [1]
        seed: 3
    """
    config = load(text, env={"PORT": "80"})
    made = config.to_model(Service)
    assert made == Service(
        Database(80, Database(2)), 1.0, Level.LOW, 1, Path("/srv"), date(2030, 1, 31),
        Decimal("0.1"), (1, "b"), frozenset("a"), {404: [{"cpu": 2}]}, [1],
    )  # fmt: skip
    assert isinstance(made.ratio, float)
    assert config.database.replica.to_model(Database) == Database(2)
    made.anything.append(2)
    assert config.get("anything") == [1]


def test_a_pydantic_model_is_coerced_for_even_if_it_is_strict(load):
    made = load(
        "port: ${env:PORT}\nurl: https://a.example\nhost_list: [a]", env={"PORT": "80"}
    ).to_model(Api)
    assert (made.port, made.url.host, made.hosts) == (80, "a.example", ["a"])
    assert made.model_fields_set == {"port", "url", "hosts"}


def test_a_before_validator_may_accept_what_the_type_does_not(load):
    class Split(BaseModel):
        hosts: list[str]
        split = field_validator("hosts", mode="before")(lambda text: text.split(";"))

    assert load("hosts: a;b").to_model(Split).hosts == ["a", "b"]


@pytest.mark.parametrize(
    ("text", "model", "kind", "path", "line", "message"),
    [
        ("a: 1\ndatabase: {port: x}", Service, TypeValidationError, "database.port", 2, "coerce"),
        ("a: 1\ndatabase: {port: 13}", Service, TypeValidationError, "database", 2, "Unlucky port"),
        (
            "database: {port: 1}\nsince: soon",
            Service,
            TypeValidationError,
            "since",
            2,
            "valid date",
        ),
        ("a: 1", Service, StructuralValidationError, "database", 1, "Missing required"),
        ("a: 1\nport: 0", Api, TypeValidationError, "port", 2, "at least 1"),
        ("port: 1\nurl: nope", Api, TypeValidationError, "url", 2, "valid URL"),
        ("port: 1\nsigner: hunter2", Api, TypeValidationError, "signer", 2, "is short"),
    ],
)
def test_a_failure_is_a_located_error(load, text, model, kind, path, line, message):
    with pytest.raises(kind, match=message) as raised:
        load(text, mode="warn_only").to_model(model)
    assert raised.value.path == path
    assert f"config.yaml:{line}:" in raised.value.location
    assert "hunter2" not in str(raised.value)


def test_a_sections_error_has_the_whole_path(load):
    with pytest.raises(TypeValidationError) as raised:
        load("a: {b: {port: x}}").a.b.to_model(Database)
    assert raised.value.path == "a.b.port"


def test_other_types_need_pydantic_and_other_classes_are_refused(load):
    @dataclass
    class Job:
        every: timedelta

    assert load("every: 60").to_model(Job).every == timedelta(minutes=1)
    with pytest.raises(ConfigError, match="a Pydantic model or a dataclass, but got dict"):
        load("a: 1").to_model(dict)


def test_mypy_sees_the_models_type(tmp_path):
    (tmp_path / "use.py").write_text(
        "import dataclasses, configlens\n@dataclasses.dataclass\nclass A: ...\n"
        "reveal_type(configlens.Config.load('a').to_model(A))\n"
        "reveal_type(configlens.load_with_schema(A))\n"
    )
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", tmp_path / "use.py"]
    shown = subprocess.run(
        command, cwd=Path(__file__).parents[2], capture_output=True, text=True, check=False
    )
    assert shown.stdout.count('Revealed type is "use.A"') == 2, shown.stdout


@dataclass
class PlainSettings:
    port: int
    debug: bool
    domains: list[str]
    timeout: float = 1.5


class ModelSettings(BaseModel, extra="forbid"):
    port: int
    debug: bool
    domains: list[str]
    timeout: float = 1.5


@pytest.fixture
def project(tmp_path, monkeypatch):
    (tmp_path / ".git").mkdir()
    (tmp_path / "app").mkdir()
    (tmp_path / ".env").write_text("PORT=1\nDebug= y \nDOMAINS=a, b\nOTHER=x\n")
    (tmp_path / "local.env").write_text("DEBUG=maybe\n")
    monkeypatch.chdir(tmp_path / "app")
    return tmp_path


@pytest.mark.parametrize("model", [PlainSettings, ModelSettings])
def test_the_process_wins_over_the_nearest_env_file_in_any_case(project, model):
    expected = model(port=255, debug=True, domains=["a", "b"])
    assert load_with_schema(model, env={"port": "0xFF"}) == expected


@pytest.mark.parametrize("model", [PlainSettings, ModelSettings])
def test_an_error_names_the_variable(project, model):
    with pytest.raises(TypeValidationError, match="debug, from DEBUG") as raised:
        load_with_schema(model, env={}, env_files=["../.env", "../absent.env", "../local.env"])
    assert raised.value.location == f"{project / 'local.env'}:1:7"
    with pytest.raises(ConfigError) as raised:
        load_with_schema(model, env={"PORT": "x"}, env_files=())
    assert sorted(error.message for error in raised.value.errors) == [
        'Cannot coerce "x" to integer: port, from PORT in the process environment',
        "The variable DEBUG is not set",
        "The variable DOMAINS is not set",
    ]


def test_load_env_takes_its_files_and_its_environment(project):
    assert load_env({"PORT": int}, env={})["PORT"] == 1
    assert load_env(env_files=project / "local.env", env={"A": "1"}) == {"DEBUG": "maybe", "A": "1"}
    (project / ".git").rmdir()
    assert load_env(env={}) == {}
