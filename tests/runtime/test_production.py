"""What keeps an application safe: no preview values, mounted secrets, retries and workers."""

import asyncio
import copy
import multiprocessing
import pickle
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from pydantic import BaseModel, field_validator

from configlens import Config, ConfigError, ResolvedValue, ResolverError, TypeValidationError
from tests.support.client import PATIENCE
from tests.support.fixture import read_fixture

SERVICE = Path(__file__).parents[2] / "examples/service/config/base.yaml"


def test_production_takes_the_real_variable_and_no_stub(caplog):
    config = Config.from_project(SERVICE, "prod", env={"DB_HOST": "real-host"}, preview=False)
    assert (config.database.host, config.database.port) == ("real-host", 6432)
    with pytest.raises(ResolverError, match="No resolver is registered for ssm"):
        config.get("database.pool_size")
    assert caplog.messages == []


def test_production_needs_an_environments_name():
    with pytest.raises(ConfigError, match="several environments") as raised:
        Config.from_project(SERVICE, env={}, preview=False)
    assert raised.value.help.endswith("CONFIGLENS_ENV, to dev, staging or prod")
    named = {"CONFIGLENS_ENV": "staging"}
    assert Config.from_project(SERVICE, env=named, preview=False).service.workers == 4
    assert Config.from_project(SERVICE, "prod", env=named, preview=False).service.workers == 16
    with pytest.raises(ConfigError, match='no environment "qa"'):
        Config.from_project(SERVICE, env={"CONFIGLENS_ENV": "qa"}, preview=False)


def test_production_reads_no_template_and_a_lone_config_needs_no_name(tmp_path, caplog):
    text = "a: ${env:A,default=real}\n#- .env.example\nA=example\n#- configlens.toml\n"
    read_fixture(text + "env-files = ['.env.example']").write(tmp_path)
    file, env = tmp_path / "config.yaml", {"CONFIGLENS_ENV": "prod"}
    assert Config.from_project(file, env=env, preview=False).a == "real"
    assert Config.from_project(file, env=env).a == "example"
    (warning,) = caplog.messages
    assert warning.startswith("A comes from .env.example, which is a template")


@pytest.mark.parametrize(
    ("environment", "env", "resolvers", "warnings"),
    [
        ("prod", {"DB_HOST": "real-host"}, {}, ["DB_HOST comes from .env.prod", "A stub answers"]),
        ("prod", {"DB_HOST": "db.prod.internal", "OTHER": "x"}, {"ssm": print}, []),
        ("staging", {"DB_PORT": "1"}, {}, ["DB_PORT counts as unset"]),
        (None, {}, {}, ["No environment is named, so the first one, dev, is used"]),
        (None, {"CONFIGLENS_ENV": "prod"}, {}, ["CONFIGLENS_ENV is ignored"]),
        ("dev", {"DB_HOST": "real-host"}, {}, []),
    ],
)
def test_without_the_argument_each_preview_value_is_a_warning(
    caplog, environment, env, resolvers, warnings
):
    config = Config.from_project(SERVICE, environment, env=env, resolvers=resolvers)
    assert len(caplog.messages) == len(warnings)
    assert all(map(str.startswith, caplog.messages, warnings))
    assert "real-host" not in caplog.text
    caplog.clear()
    quiet = Config.from_project(SERVICE, environment, env=env, resolvers=resolvers, preview=True)
    assert (quiet.database.host, caplog.messages) == (config.database.host, [])


def test_a_mounted_secret_needs_its_folder_and_may_arrive_late(load, tmp_path_factory):
    mounted = tmp_path_factory.mktemp("secrets")
    text = f"password: ${{file:{mounted.as_posix()}/db}}"
    with pytest.raises(ResolverError, match="file_roots=") as raised:
        load(text).validate()
    assert "configlens.toml" not in str(raised.value)
    config = load(text, file_roots=mounted)
    with pytest.raises(ResolverError, match="There is no file"):
        config.validate()
    (mounted / "db").write_text("hunter2")
    assert config.password == "hunter2"


@pytest.mark.parametrize("failure", [TimeoutError, KeyError])
@pytest.mark.parametrize(
    "read",
    [lambda c: c.url, Config.validate, lambda c: asyncio.run(c.resolve_all())],
    ids=["one value", "validate", "resolve_all"],
)
def test_a_failure_is_tried_again_and_a_success_is_kept(load, failure, read):
    calls = []

    def vault(key):
        calls.append(key)
        if calls.count("flaky") == 1 and key == "flaky":
            raise failure
        return key

    config = load(
        "a: ${vault:flaky}\nurl: ${vault:good}/${a}/${vault:flaky}", resolvers={"vault": vault}
    )
    with pytest.raises(ResolverError, match=failure.__name__):
        read(config)
    assert sorted(calls) == ["flaky", "good"]
    assert config.to_dict() == {"a": "flaky", "url": "good/flaky/flaky"}
    assert sorted(calls) == ["flaky", "flaky", "good"]


def test_a_slow_resolver_blocks_only_the_reads_that_need_it(load):
    entered, release, calls = threading.Event(), threading.Event(), []

    def vault(key):
        calls.append(key)
        if key == "slow":
            entered.set()
            assert release.wait(PATIENCE)
        return key

    text = "slow: ${vault:slow}\nknown: ${vault:known}\nother: ${vault:other}\nplain: {a: 1}"
    config = load(text, resolvers={"vault": vault})
    assert config.known == "known"
    with ThreadPoolExecutor(4) as pool:
        waiting = [pool.submit(config.get, "slow") for _ in range(3)] + [
            pool.submit(config.validate)
        ]
        assert entered.wait(PATIENCE)
        assert (config.known, config.other, config.plain.a, len(config)) == ("known", "other", 1, 4)
        assert not any(future.done() for future in waiting)
        release.set()
    assert [future.result() for future in waiting] == ["slow"] * 3 + [None]
    assert sorted(calls) == ["known", "other", "slow"]


def test_a_resolver_may_read_the_config_but_not_its_own_result(load):
    config = load(
        "host: h\na: ${get:host}\nb: ${get:b}", resolvers={"get": lambda key: config[key]}
    )
    assert config.a == "h"
    with pytest.raises(ResolverError, match="needs its own result"):
        config.get("b")


WORKERS = """
    database: {port: "${env:PORT}", password: "${vault:db}", motd: "${file:motd.txt}"}
    later: ${upper:abc}
    lost: ${vault:other}
    #- motd.txt
    hello
    #- config.schema.yaml
    properties: {database: {properties: {port: {type: integer}}}}
"""


def in_worker(config, section):
    try:
        config.get("lost")
    except ResolverError as error:
        return section.to_dict(), section.to_dict(redact=True)["password"], config.later, error
    return None


def test_a_spawned_worker_gets_the_same_values_without_the_files(load, tmp_path, monkeypatch):
    resolvers = {"vault": lambda _: ResolvedValue("hunter2", sensitive=True), "upper": str.upper}
    config = load(WORKERS, env={"PORT": "80"}, resolvers=resolvers)
    expected = config.database.to_dict()
    for file in list(tmp_path.iterdir()):
        file.unlink()
    monkeypatch.setenv("PORT", "1")
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        answer = pool.apply_async(in_worker, (config, config.database)).get(PATIENCE * 4)
    assert answer[:3] == (expected, "[REDACTED]", "ABC")
    assert (answer[3].message, answer[3].path) == (
        "The resolver vault could not be pickled with the config",
        "lost",
    )


def test_pickling_calls_no_resolver_and_takes_only_the_variables_that_are_named(load):
    env = {"A": "B", "B": "computed-name", "UNRELATED": "unrelated-secret"}
    config = load("a: ${env:A}\nb: ${fail:x}", env=env, resolvers={"fail": pytest.fail})
    assert b"unrelated-secret" not in pickle.dumps(config)
    computed = load("a: ${env:${env:A}}", env=env)
    assert pickle.loads(pickle.dumps(computed)).a == "computed-name"


class Even(BaseModel):
    a: int

    @field_validator("a")
    @classmethod
    def is_even(cls, number):
        assert number % 2 == 0, "it is odd"
        return number


def test_every_kind_of_schema_survives_pickling(load, tmp_path, monkeypatch):
    class Local(BaseModel):
        a: int

    text = "a: '1'\n#- s.yaml\nproperties: {a: {type: integer}}"
    schemas = ("s.yaml", {"properties": {"a": {"type": "integer"}}}, "{a :int}", Local, Even)
    pickles = [pickle.dumps(load(text, schema=schema)) for schema in schemas]
    monkeypatch.chdir(tmp_path.parent)
    shutil.rmtree(tmp_path)
    assert [pickle.loads(data).a for data in pickles] == [1] * len(schemas)
    with pytest.raises(TypeValidationError, match="it is odd"):
        pickle.loads(pickles[-1]).validate()


def test_a_projects_config_can_be_pickled_and_warns_only_once(caplog):
    config = Config.from_project(SERVICE, "prod", env={})
    assert pickle.loads(pickle.dumps(config.database)).pool_size == 40
    assert len(caplog.messages) == 1


def test_a_deep_copy_keeps_even_a_resolver_that_cannot_be_pickled(load):
    config = load("a: {b: '${v:x}'}", resolvers={"v": lambda key: key})
    copied = copy.deepcopy({"whole": config, "part": config.a})
    assert copied["whole"] is not config
    assert (type(copied["whole"]), copied["whole"].a.b, copied["part"].b) == (Config, "x", "x")


def test_the_library_imports_nothing_of_the_server_or_the_command_line(tmp_path):
    (tmp_path / "a.yaml").write_text("a: 1")
    program = """
import sys, dataclasses, configlens
A = dataclasses.make_dataclass("A", [("a", int)])
assert configlens.Config.from_project("a.yaml", preview=False).to_model(A) == A(1)
assert configlens.load_with_schema(A, env={"A": "1"}) == A(1)
print(*sys.modules)
"""
    loaded = subprocess.check_output(
        [sys.executable, "-c", program], cwd=tmp_path, text=True
    ).split()
    unwanted = (
        "configlens.lsp",
        "configlens.cli",
        "configlens.ide",
        "pygls",
        "lsprotocol",
        "click",
        "rich",
        "pydantic",
    )
    assert [name for name in loaded if name.startswith(unwanted)] == []
