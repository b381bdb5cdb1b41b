"""Loading and reading a `Config`, and the errors that each raises."""

import asyncio
import copy
import logging
import pickle
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

import pytest

from configlens import (
    CircularReferenceError,
    Config,
    ConfigError,
    ParseError,
    PathNotFoundError,
    ResolverError,
    StructuralValidationError,
    TypeValidationError,
)

EXAMPLES = Path(__file__).parents[2] / "examples"
SCHEMA = """
#- schema.yaml
type: object
required: [database]
properties:
  database:
    type: object
    required: [host]
    properties:
      host: {type: string}
      port: {type: integer, minimum: 1, maximum: 65535, default: 5432}
  api: {properties: {timeout: {type: number, minimum: 0}}}
"""
BASE = "database: {host: h, port: '${env:DB_PORT}'}\napi: {timeout: 30}"


def test_structure_is_checked_at_load_after_merging(load):
    text = "database: {port: 1}\n#- over.yaml\ndatabase: {host: h}" + SCHEMA
    assert load(text, "over.yaml", schema="schema.yaml").database == {"host": "h", "port": 1}
    with pytest.raises(StructuralValidationError) as raised:
        load(text, schema="schema.yaml")
    assert str(raised.value).splitlines() == [
        'Missing required key "host" in database',
        "  Path: database.host",
        "  Schema: schema.yaml#/properties/database/required",
        f"  Location: {Path('config.yaml').absolute()}:1:1",
        '  Help: add "host" to database',
    ]


def test_a_bad_value_raises_only_when_it_is_read(load):
    config = load(BASE + SCHEMA, schema="schema.yaml", env={"DB_PORT": "not-a-number"})
    assert (config.database.host, repr(config.api.timeout)) == ("h", "30.0")
    assert "port" in config.database
    with pytest.raises(TypeValidationError) as raised:
        _ = config.database.port
    assert str(raised.value).splitlines()[1:6] == [
        "  Path: database.port",
        "  Expected: integer",
        '  Got: string ("not-a-number")',
        "  Resolved from: ${env:DB_PORT}",
        "  Schema: schema.yaml#/properties/database/properties/port",
    ]
    assert raised.value.help == "set DB_PORT to a whole number"
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


def test_without_a_schema_nothing_is_coerced_until_one_is_given(load):
    config = load(BASE.replace("30", "-1") + SCHEMA, env={"DB_PORT": "0"})
    assert config.database.port == "0"
    asyncio.run(config.resolve_all())
    config.validate()
    with pytest.raises(TypeValidationError) as raised:
        config.validate(schema="schema.yaml")
    assert [error.path for error in raised.value.errors] == ["database.port", "api.timeout"]
    assert "database.port" in str(raised.value)
    assert "api.timeout" in str(raised.value)


def test_a_value_is_as_bad_through_a_reference_or_an_alias(load):
    schema = {"additionalProperties": {"type": "integer"}}
    config = load("a: &x abc\nb: ${a}\nc: *x", schema=schema)
    for key in "abc":
        with pytest.raises(TypeValidationError):
            config[key]


@pytest.mark.parametrize(
    ("text", "kind", "said"),
    [
        ("${env:NOPE}", ResolverError, "The variable NOPE is not set"),
        ("x${b}", ResolverError, 'resolvers={"ssm": …}'),
        ("${vault:x}", ResolverError, 'Unknown resolver "vault"'),
        ("${json:x}", ResolverError, "not JSON"),
        ("!include x", ResolverError, "under a tag"),
        ("${c}", CircularReferenceError, "a → c → a"),
        ("${nope}", PathNotFoundError, "names nothing"),
        ("${env:", ParseError, "Location:"),
    ],
)
def test_each_failure_has_its_class(load, text, kind, said):
    config = load(f"a: |-\n  {text}\nb: ${{ssm:/x}}\nc: ${{a}}\nok: 1".replace("|-\n  !", "!"))
    assert config.ok == 1
    for read in (lambda: config.a, lambda: config.get("a", None), lambda: hasattr(config, "a")):
        with pytest.raises(kind) as raised:
            read()
        assert said in str(raised.value)
        assert raised.value.path
        assert "config.yaml:" in raised.value.location


@pytest.mark.parametrize(
    ("text", "arguments", "kind", "said"),
    [
        ('a: "x', {}, ParseError, "never closed"),
        ("a: 1\n---\na: 2", {}, ConfigError, "has 2 documents"),
        ("a: 1", {"schema": "nowhere.yaml"}, ConfigError, "no such file"),
        ("a: 1", {"schema": {"type": "strng"}}, ConfigError, "strng"),
        ("a: 1", {"schema": 5}, ConfigError, "not a int"),
        ("a: 1", {"mode": "strct"}, ConfigError, "did you mean"),
        ("a: 1", {"resolvers": {"x": 5}}, ConfigError, "neither a function"),
        ("a: 1", {"env": {"A": 5}}, ConfigError, "must hold strings"),
    ],
)
def test_what_cannot_load(load, text, arguments, kind, said):
    with pytest.raises(kind, match=said):
        load(text, **arguments)


def test_sections_are_mappings(load):
    config = load(
        "items: 1\nget: 2\n_x: 3\na.b: 4\nservers: [{host: h}, [1]]\ncopy: ${servers[0]}\nl: ['${get}']",
        schema={"properties": {"extra": {"default": 5}}},
    )
    assert isinstance(config, Mapping)
    assert (config["items"], config["get"], config["_x"], config.get("a.b")) == (1, 2, 3, 4)
    assert config.servers[0].host == config.get("servers[0].host") == config.copy.host == "h"
    assert type(config.get("servers[0]")) is dict
    assert (
        list(config)
        == [*config.to_dict()]
        == ["items", "get", "_x", "a.b", "servers", "copy", "l", "extra"]
    )
    assert {**config} == config.to_dict() == copy.copy(config)
    assert {"servers", "extra", "validate"} <= set(dir(config))
    assert (config.get("nope", 7), hasattr(config, "nope"), "nope" in config) == (7, False, False)
    with pytest.raises(KeyError, match='did you mean "servers"'):
        config["server"]
    with pytest.raises(PathNotFoundError, match="list of 2 items"):
        config.get("servers[2]")
    config.get("servers").clear()
    assert len(config.servers) == 2


def test_secrets_are_masked_in_everything_but_the_values(load):
    schema = {"properties": {"n": {"type": "integer"}, "pin": {"writeOnly": True}}}
    text = "db: {password: '${env:P}', host: h}\nn: ${db.password}\npin: hush"
    config = load(text, schema=schema, env={"P": "hush"})
    assert config.db.password == "hush"
    assert repr(config.db) == "Section({'password': '[REDACTED]', 'host': 'h'})"
    assert config.db.to_dict(redact=True)["password"] == "[REDACTED]"
    with pytest.raises(TypeValidationError) as raised:
        config.validate()
    assert "hush" not in f"{config!r} {raised.value} {raised.value!r} {vars(raised.value)}"


def test_modes(load, caplog):
    schema = {"properties": {"a": {"type": "integer"}, "b": {"type": "integer"}}, "required": ["c"]}
    with caplog.at_level(logging.WARNING, "configlens"):
        config = load("a: '1'\nb: x", schema=schema, mode="warn_only")
        assert (config.a, config.b, config.to_dict()) == (1, "x", {"a": 1, "b": "x"})
    assert [message.split()[0] for message in caplog.messages] == ["Missing", "Cannot"]
    assert load("a: '1'", schema=schema, mode="disabled").a == "1"
    with pytest.raises(StructuralValidationError, match='Unknown key "d"'):
        load("c: 1\nd: 1", schema=schema, mode="strict")


def test_what_ci_ignores_the_application_does_too(load):
    assert (
        load(
            "a: x  # configlens: ignore[constraint]", schema={"properties": {"a": {"enum": ["y"]}}}
        ).a
        == "x"
    )


def test_from_project_loads_what_the_editor_shows():
    base = EXAMPLES / "service/config/base.yaml"
    assert Config.from_project(base, env={}).database.port == 6543
    assert Config.from_project(base.with_name("staging.yaml")).service.workers == 4
    prod = Config.from_project(EXAMPLES / "service/configlens.toml", environment="prod")
    assert (prod.database.pool_size, "profiler" in prod) == (40, False)
    with pytest.raises(ResolverError, match="No resolver is registered for vault"):
        _ = prod.database.password
    real = Config.from_project(base, "prod", resolvers={"ssm": lambda _: "7"})
    assert real.database.pool_size == 7
    with pytest.raises(ConfigError, match="use dev, staging or prod"):
        Config.from_project(base, "live")


def test_the_library_does_not_import_the_server():
    script = "import sys; from configlens import *; Config; print(sorted({'pygls', 'lsprotocol', 'click'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


def test_the_example_application_starts():
    command = [sys.executable, EXAMPLES / "application/app.py"]
    started = subprocess.run(
        command, env={"PORT": "9000"}, capture_output=True, text=True, check=True
    )
    assert started.stdout.splitlines()[0] == "greeter would listen on 127.0.0.1:9000 with 2 workers"
    assert "'signing_key': '[REDACTED]'" in started.stdout
    failed = subprocess.run(
        command, env={"PORT": "abc"}, capture_output=True, text=True, check=False
    )
    assert failed.returncode == 1
    assert failed.stderr.startswith('Cannot coerce "abc" to integer: server.port')


def test_a_mapping_with_unknown_keys_cannot_be_read(load):
    config = load("a:\n  <<: !include x\n  b: 1")
    with pytest.raises(ResolverError, match="merged with a tag"):
        config.to_dict()
