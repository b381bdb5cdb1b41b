"""Fixtures that run `configlens schema` and check the schemas that it generates."""

import json
import sys

import pytest
from click.testing import CliRunner
from jsonschema import Draft202012Validator

from configlens.cli.commands import commands
from configlens.core.text import SourceText
from configlens.syntax import formats
from configlens.syntax.parse import parse
from configlens.syntax.plain_data import to_plain
from tests.support.fixture import check, hovered, read_fixture


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Return a function that writes some files and runs `configlens schema` in their folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def invoke(files, *arguments):
        read_fixture(files).write(tmp_path)
        sys.modules.pop("models", None)
        return CliRunner().invoke(commands, ["schema", *arguments], catch_exceptions=False)

    return invoke


@pytest.fixture
def generated(run):
    """Return a function that generates a schema.

    It checks that the schema passes the metaschema and is the same as YAML and as JSON.
    """

    def generate(files, *arguments):
        result = run(files, *arguments, "--format", "json")
        assert result.exit_code == 0, result.output
        schema = json.loads(result.stdout)
        Draft202012Validator.check_schema(schema)
        parsed = parse(SourceText("s.yaml", run(files, *arguments).stdout), formats.YAML)
        assert to_plain(parsed.documents[0].root) == schema
        assert schema.pop("$schema") == Draft202012Validator.META_SCHEMA["$id"]
        return schema

    return generate


@pytest.fixture
def check_end_to_end(run):
    """Return a function that generates a schema with an integer `port` and then uses it.

    The schema must coerce a good variable and underline a bad one.
    """

    def use(files, *arguments):
        schema = f"\n#- config.schema.yaml\n{run(files, *arguments).stdout}"
        hover = hovered("<|>port: ${env:PORT}" + schema, env={"PORT": "80"})
        assert hover.startswith('port = 80 · integer, coerced from the string "80"')
        check("port: ${env:PORT}\n      ^^^^^^^^^^^ coercion-failed" + schema, env={"PORT": "x"})

    return use
