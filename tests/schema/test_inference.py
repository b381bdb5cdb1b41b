import json
from random import Random

import pytest
from jsonschema import Draft202012Validator

from configlens.ide.actions.collect import actions
from configlens.ide.inference.infer_schema import infer_schema
from configlens.project.choices import CHOICES
from tests.conformance import suites
from tests.support import generate
from tests.support.fixture import apply_edits, at_cursor
from tests.support.memory import Pipeline, into_variables
from tests.support.required import required_suite

ENV = "\n#- .env\nN=80\nX=0.5\nZIP=007\nT=text\nDB_PASSWORD=1234"


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("1", {"type": "integer"}),
        ("'1'", {"type": "string"}),
        ("null", {}),
        ("[1, 2.5, null]", {"type": "array", "items": {"type": ["number", "null"]}}),
        ("${env:N}", {"type": "integer"}),
        ("${env:X,default=1}", {"type": "number"}),
        ("${env:UNSET,default=true}", {"type": "boolean"}),
        ("${env:N,default=auto}", {"type": "string"}),
        ("${env:ZIP}", {"type": "string"}),
        ("${env:T}:${env:N}", {"type": "string"}),
        ("${split:${env:N}}", {"type": "array", "items": {"type": "integer"}}),
        ("${env:UNSET}", {}),
        ("${ssm:x,default=5}", {"type": "integer"}),
        ("${env:DB_PASSWORD}", {"type": "string", "writeOnly": True}),
    ],
)
def test_types(generated, value, expected):
    assert generated(f"a: {value}{ENV}", "infer", "config.yaml")["properties"]["a"] == expected


def test_descriptions_and_no_secret(generated):
    text = """
        # configlens: profile=holoconf
        # The name, in
        # two lines
        name: a
        # old: 1
        db:  # The database
          port: 1  # Its port
          # was hush1
          password: hush2
          url: db://me:hush3@x  # like db://me:hush4@x
          user: me  # goes with hush2
          blob: ${json:${env:A_TOKEN}}
        text: |
          # no comment
        last: 1
        #- .env
        A_TOKEN={"hush5": 1}
    """
    found = generated(text, "infer", "config.yaml")["properties"]
    assert [each.get("description") for each in found.values()] == [
        "The name, in two lines",
        "The database",
        None,
        None,
    ]
    assert found["db"]["properties"]["port"]["description"] == "Its port"
    assert "hush" not in json.dumps(found)


def test_every_layer_and_environment_counts(generated):
    text = """
        a: 1
        b: 1
        #- prod.yaml
        a: 1.5
        b: null
        # Only here
        c: x
        #- configlens.toml
        [[config]]
        files = ["config.yaml"]
        environments = {dev = {}, prod = {files = ["prod.yaml"]}}
    """
    assert generated(text, "infer", "prod.yaml") == {
        "type": "object",
        "required": ["a"],
        "properties": {
            "a": {"type": "number"},
            "b": {"type": "integer"},
            "c": {"description": "Only here", "type": "string"},
        },
    }


def test_a_file_that_does_not_parse(run):
    result = run('a: "x', "infer", "config.yaml")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "never closed" in result.stderr


def test_the_whole_way(whole_way):
    whole_way("port: ${env:PORT,default=1}", "infer", "config.yaml")


def test_the_action_starts_the_checking():
    with at_cursor("#- app.yaml\nport: 1\nb: 2<|>") as (workspace, analysis, offset):
        offered = {each.title: each for each in actions(workspace, analysis.file, offset, offset)}
        apply_edits(workspace, offered["Write app.schema.yaml from this config"].edits)
        assert workspace.detect(analysis.file).is_checked
        assert workspace.analyse(analysis.file).findings == ()
        assert not any(each.creates for each in actions(workspace, analysis.file, offset, offset))
    with at_cursor("<|>a: ${A:-1}") as (workspace, analysis, offset):
        assert not any(each.creates for each in actions(workspace, analysis.file, offset, offset))


def assert_valid_under_its_own_schema(data, env=None, **settings):
    schema = infer_schema(Pipeline({}, **settings).analyse(data, env).results)
    Draft202012Validator.check_schema(schema)
    assert Pipeline(schema, **settings).errors(data, env) == [], (data, env, schema)


@pytest.mark.parametrize("profile", CHOICES["profile"])
def test_a_config_is_valid_under_its_own_schema(profile):
    random = Random(profile)
    for _ in range(60):
        data = [generate.data(random, 3) for _ in range(3)]
        config, env, _ = into_variables(data)
        odd = {
            name: random.choice(["1.5", "x", "TRUE", "1e3"])
            for name in env
            if random.random() < 0.2
        }
        assert_valid_under_its_own_schema(data, profile=profile)
        assert_valid_under_its_own_schema(config, env | odd, profile=profile)


def test_real_configs_are_valid_under_their_own_schemas(run):
    files = sorted(required_suite("schemastore").glob("*/valid/*"))
    configs = [data for file in files for data in suites.documents_of(file)]
    assert sum(map(bool, configs)) > 100
    for data in configs:
        assert_valid_under_its_own_schema(data)
