"""Plants secrets in every way that marks one, and looks for them in everything that is said."""

import base64
import json
import re

import pytest
from click.testing import CliRunner

from configlens.cli.commands import commands
from tests.support.client import Client
from tests.support.fixture import read_fixture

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
    complaint: ${{UNSET:?not $DB_PASSWORD}}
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
    calls = [f"check --format {each}" for each in ("text", "json", "github", "sarif")]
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
        assert [each for each in client.received if leaks(json.dumps(each))] == []
        assert leaks(client.log) == []
