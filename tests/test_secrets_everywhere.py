"""Plants secrets in every way that marks one, and looks for them in everything that is said."""

import base64
import json
import re
import traceback

import pytest
from click.testing import CliRunner

from configlens import Config, ConfigError, load_env
from configlens.cli.commands import commands
from tests.support.client import Client
from tests.support.fixture import read_fixture
from tests.support.secret_samples import LOOK_ALIKES, MARK, SECRET_NAMES, SECRETS

URL_WITH_PASSWORD = f"pg://me:{MARK}@db"
ENCODED = base64.b64encode(b"hush-encoded").decode()
PLANTED = f"""
    flagged: ${{env:A,sensitive=true}}
    flagged_default: ${{env:UNSET,default=hush-default,sensitive=true}}
    write_only: hush-literal
    formatted: ${{env:B}}
    named: ${{env:DB_PASSWORD}}
    api_key: ${{env:C}}
    url: postgres://me:hush-url@db/x
    dsn: ${{env:DSN}}
    built: postgres://me:${{env:D}}@db/x
    expanded: ${{env:EXPANDED}}
    private_key: ${{file:key.txt}}
    stubbed: ${{ssm:/db/password}}
    copy: ${{flagged}}
    joined: a-${{named}}-${{write_only}}
    decoded: ${{base64:${{env:ENCODED_SECRET}}}}
    parsed: ${{json:${{env:JSON}}}}
    inner: ${{parsed.token}}
    pieces: ${{split:${{flagged}},delim=x}}
    section: {{token: "${{env:E}}"}}
    section_copy: ${{section}}
    #- bad.yaml
    number: ${{flagged}}
    choice: ${{write_only}}
    short: ${{joined}}
    not_json: ${{json:${{named}}}}
    not_yaml: ${{yaml:"[${{named}}"}}
    no_file: ${{file:${{named}}}}
    no_variable: ${{env:${{named}}}}
    no_key: ${{${{named}}}}
    wrong_literal: hush-wrong
    wrong_default: ${{env:A,default=hush-unused}}
    broken: ${{env:X_TOKEN,default=hush-broken
    write_only: hush-first
    write_only: hush-second
    #- .env
    A=hush-a
    B=hush-b
    C=hush-c
    D=hush-d
    E=hush-e
    DB_PASSWORD=hush-password
    DSN=redis://:hush-dsn@cache
    EXPANDED=x${{DB_PASSWORD}}
    ENCODED_SECRET={ENCODED}
    JSON={{"token": "hush-json"}}
    #- .env.bad
    A=hush-other
    LAST_TOKEN="hush-unclosed
    #- oc.yaml
    # configlens: schema=schema.yaml
    named: ${{oc.env:DB_PASSWORD,hush-default}}
    token: ${{oc.env:UNSET,'hush-quoted'}}
    formatted: ${{oc.env:B}}
    number: ${{oc.select:named}}
    decoded: ${{oc.decode:${{oc.env:DB_PASSWORD}}}}
    undecoded: ${{oc.decode:'[${{named}}'}}
    created: ${{oc.create:[a, ${{named}}]}}
    section: {{api_key: "${{oc.env:C}}"}}
    values: ${{oc.dict.values:section}}
    short: a ${{section}}
    choice: ${{${{named}}:x}} ${{oc.env:${{named}}}} ${{oc.deprecated:${{named}}}}
    wrong_literal: ${{oc.coerce:int,${{named}}}}
    #- shell.yaml
    # configlens: dialect=shell schema=schema.yaml
    number: $DB_PASSWORD
    token: ${{UNSET:-hush-default}}
    formatted: ${{B}}
    short: ${{UNSET:-x$DB_PASSWORD}}
    choice: ${{DB_PASSWORD:+hush-alternative}}
    message: ${{UNSET:?not $DB_PASSWORD}}
    url: db://me:$D@db/x
    listed: ['DB_PASSWORD=${{E}}']
    #- key.txt
    hush-file
    #- schema.yaml
    properties:
      write_only: {{writeOnly: true}}
      formatted: {{format: password}}
      number: {{type: integer}}
      choice: {{enum: [a]}}
      short: {{maxLength: 1}}
      wrong_literal: {{type: integer, writeOnly: true}}
      wrong_default: {{maxLength: 10, writeOnly: true}}
    #- configlens.toml
    [[config]]
    files = ["config.yaml"]
    schema = "schema.yaml"
    stubs = {{ "ssm:/db/password" = "hush-stub" }}
    [config.environments.good]
    [config.environments.bad]
    files = ["bad.yaml"]
    env-files = [".env", ".env.bad"]
    stubs = {{ "env:TOKEN" = "hush-unused-stub" }}
"""
FILES = read_fixture(PLANTED).files


def leaks(text):
    return sorted(set(re.findall(rf"hush[\w-]*|{ENCODED[:8]}", text)))


@pytest.fixture
def say(tmp_path, monkeypatch):
    read_fixture(PLANTED).write(tmp_path)
    monkeypatch.chdir(tmp_path)

    def run(command):
        output = CliRunner().invoke(commands, command, catch_exceptions=False).output
        # A command that is refused, or prints nothing, leaks nothing and proves nothing.
        assert output, command
        assert "Usage:" not in output, command
        return output

    return run


def test_no_command_shows_one(say):
    keys = re.findall(r"^(\w+):", FILES["config.yaml"] + FILES["bad.yaml"], re.MULTILINE)
    calls = [f"check --format {name}" for name in ("text", "json", "github", "sarif")]
    calls += ["diff config.yaml good bad", "resolve bad.yaml", "check .env.bad"]
    calls += [f"explain bad.yaml {key}" for key in (".", *keys)]
    for name in ("oc.yaml", "shell.yaml"):
        calls += [f"explain {name} {key}" for key in re.findall(r"^(\w+):", FILES[name], re.M)]
    assert {call: found for call in calls if (found := leaks(say(call)))} == {}
    assert len(json.loads(say("check --format json"))) > 12


def test_only_reveal_shows_them(say, tmp_path):
    (tmp_path / "configlens.toml").write_text(FILES["configlens.toml"].rpartition("stubs")[0])
    for output in ("yaml", "json"):
        assert leaks(say(f"resolve config.yaml --format {output}")) == []
        assert len(leaks(say(f"resolve config.yaml --format {output} --reveal"))) >= 14


def test_no_message_of_the_server_and_no_log_shows_one(tmp_path):
    with Client(tmp_path) as client:
        client.write(PLANTED)
        names = [name for name in FILES if name not in ("key.txt", "schema.yaml")]
        for name in names:
            client.open(name)
            client.settled(name)
        for environment in ("good", "bad"):
            client.command("configlens.selectEnvironment", client.uri("config.yaml"), environment)
            for name in names:
                client.command("configlens.resolved", client.uri(name))
                client.command("configlens.info", client.uri(name))
                for number, line in enumerate(FILES[name].splitlines()):
                    for word in re.finditer(r"\w+", line):
                        client.everything(name, number, word.start())
        said = json.dumps(client.received)
        assert said.count("REDACTED") > 100
        assert [sent for sent in client.received if leaks(json.dumps(sent))] == []
        assert leaks(client.log) == []


def _sample_project(folder):
    """Write configs that read every sample, once as it is and once where it causes a finding."""
    variables = SECRETS | LOOK_ALIKES
    quoted = {name: json.dumps(text, ensure_ascii=False) for name, text in variables.items()}
    files = {
        ".env": [f"{name}={text}" for name, text in quoted.items()],
        ".env.other": [f"{name}={text.replace(MARK, MARK + '2')}" for name, text in quoted.items()],
        "config.yaml": [
            "read:",
            *(f"  v{number}: ${{env:{name}}}" for number, name in enumerate(variables)),
            "joined:",
            *(f"  v{number}: ${{read.v{number}}} and more" for number in range(len(variables))),
        ],
        "wrong.yaml": [
            "numbers:",
            *(f"  v{number}: ${{env:{name}}}" for number, name in enumerate(variables)),
            "  literals:",
            *(f"    {name}: {quoted[name]}" for name in SECRETS if name not in SECRET_NAMES),
        ],
        "schema.yaml": [
            "properties:",
            "  numbers:",
            "    properties: {literals: {additionalProperties: {type: integer}}}",
            "    additionalProperties: {const: 7}",
        ],
        "configlens.toml": [
            "[[config]]\nfiles = ['config.yaml']\nschema = 'schema.yaml'",
            "[config.environments.good]",
            "[config.environments.other]\nenv-files = ['.env.other']",
            "[config.environments.wrong]\nfiles = ['wrong.yaml']",
        ],
    }
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines) + "\n", "utf-8")
    return {name: "\n".join(lines).split("\n") for name, lines in files.items()}


def _lines_with_secrets(text):
    return [line for line in text.splitlines() if MARK.lower() in line.lower()]


def test_the_samples_are_many_and_can_be_revealed(tmp_path, monkeypatch):
    _sample_project(tmp_path)
    monkeypatch.chdir(tmp_path)
    assert len(SECRETS) >= 60
    assert len(LOOK_ALIKES) >= 40
    command = "resolve config.yaml --get read --format json"
    revealed = CliRunner().invoke(commands, f"{command} --reveal")
    assert list(json.loads(revealed.stdout).values()) == [*SECRETS.values(), *LOOK_ALIKES.values()]
    assert revealed.stderr == ""
    masked = CliRunner().invoke(commands, command)
    assert list(json.loads(masked.stdout).values())[len(SECRETS) :] == [*LOOK_ALIKES.values()]
    assert "--reveal" in masked.stderr
    plain = CliRunner().invoke(commands, f"resolve config.yaml --get read.v{len(SECRETS)}")
    assert (plain.stdout, plain.stderr) == ("</s>\n", "")


def test_no_command_shows_a_sample(tmp_path, monkeypatch):
    _sample_project(tmp_path)
    monkeypatch.chdir(tmp_path)
    calls = [f"check --format {name}" for name in ("text", "json", "github", "sarif")]
    calls += ["resolve config.yaml", "resolve config.yaml --format json", "resolve wrong.yaml"]
    calls += ["resolve .env", "diff config.yaml good other", "explain wrong.yaml numbers"]
    for call in calls:
        output = CliRunner().invoke(commands, call, catch_exceptions=False).output
        assert _lines_with_secrets(output) == [], call
        assert output.count("REDACTED") >= (15 if "explain" in call else len(SECRETS)), call
    for number in range(len(SECRETS)):
        output = CliRunner().invoke(commands, f"explain config.yaml joined.v{number}").output
        assert _lines_with_secrets(output) == []
        assert "REDACTED" in output


def test_the_server_shows_no_sample(tmp_path):
    files = _sample_project(tmp_path)
    with Client(tmp_path) as client:
        for name in ("config.yaml", "wrong.yaml", ".env"):
            client.open(name)
            client.settled(name)
            client.command("configlens.resolved", client.uri(name))
            client.everything(name, len(files[name]) - 1, 0)
            for number, line in enumerate(files[name]):
                for method in ("hover", "completion"):
                    client.at(method, name, number, line.find("{") + 6 if "${" in line else 3)
        said = "\n".join(map(json.dumps, client.received))
        assert _lines_with_secrets(said + client.log) == []
        assert said.count("REDACTED") > 5 * len(SECRETS)
        assert all(json.dumps(text)[1:-1] in said for text in ("bert-base-uncased", "https://h/t"))


def test_the_library_shows_no_sample(tmp_path, monkeypatch, caplog):
    _sample_project(tmp_path)
    monkeypatch.chdir(tmp_path)
    config = Config.from_project("config.yaml", env={})
    assert MARK in config.read.v0
    said = [repr(config.to_dict(redact=True)), repr(config), repr(config.read), repr(load_env())]
    with pytest.raises(ConfigError) as raised:
        Config.from_project("wrong.yaml", env={}).validate()
    said += ["".join(traceback.format_exception(raised.value)), repr(raised.value.errors)]
    assert len(raised.value.errors) > len(SECRETS)
    Config.load("wrong.yaml", schema="schema.yaml", mode="warn_only", env={}).validate()
    assert caplog.text.count("REDACTED") >= len(SECRETS)
    assert _lines_with_secrets("\n".join([*said, caplog.text])) == []


def test_the_library_masks_a_variable_at_every_key(tmp_path):
    (tmp_path / "a.yaml").write_text("password: ${env:X}\ncopy: ${env:X}\nhost: ${env:H}")
    config = Config.load(tmp_path / "a.yaml", env={"X": "hush", "H": "db"})
    assert config.copy == "hush"
    assert "hush" not in repr(config)
    assert config.to_dict(redact=True) == {
        "password": "[REDACTED]",
        "copy": "[REDACTED]",
        "host": "db",
    }


def test_a_traceback_does_not_show_the_password_in_a_resolvers_exception(tmp_path):
    def connect(_):
        raise OSError("cannot reach " + URL_WITH_PASSWORD)

    (tmp_path / "a.yaml").write_text("a: ${db:x}")
    with pytest.raises(ConfigError, match="cannot reach pg://me:") as raised:
        Config.load(tmp_path / "a.yaml", resolvers={"db": connect}).get("a")
    assert _lines_with_secrets("".join(traceback.format_exception(raised.value))) == []
