"""Parsing signatures, and using them as schemas."""

import pytest

from configlens import Config, ConfigError, validate_input, validate_output
from tests.support.fixture import check, hovered, read_fixture

INT = {"type": "integer"}
RECORD = {"type": "object", "required": ["id"], "properties": {"id": INT}}
SEARCH = (
    "(query :string, limit :int) -> {results [{customer {id :int}, amount :float}], note :string?}"
)


@pytest.mark.parametrize(
    ("text", "schema"),
    [
        (":string", {"type": "string"}),
        (":float?", {"type": ["number", "null"]}),
        (":bool", {"type": "boolean"}),
        (":keyword", {"type": "string", "format": "keyword"}),
        (":any?", {}),
        (":map", {"type": "object"}),
        ("[[:int]]", {"type": "array", "items": {"type": "array", "items": INT}}),
        ("{id :int}", RECORD),
        ("{:id :int,}", RECORD),
        ("{\n  id: :int  # note\n}", RECORD),
        (
            '{"a b" :int? c-d :any?}',
            {"type": "object", "properties": {"a b": {"type": ["integer", "null"]}, "c-d": {}}},
        ),
        ("(id :int)->:int", RECORD | {"$defs": {"result": INT}}),
        ("() -> {id :int}", {"type": "object", "$defs": {"result": RECORD}}),
    ],
)
def test_schemas(generated, text, schema):
    assert generated("", "from-signature", text) == schema


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "1:1: Expected a type, but found the end"),
        ("{a :integer}", '1:4: There is no type ":integer"\nHelp: did you mean :int?'),
        ("{a int}", "Help: did you mean :int?"),
        ("{a :int", '1:8: Expected a name or "}", but found the end'),
        ("{a :int, a :int}", '1:10: The name "a" is there twice'),
        ("[:int :int]", "a list has one type"),
        ("(a :int)", 'Expected "->"'),
        (":int :int", "Unexpected text"),
        ("[" * 5_000, "nests too deeply"),
        ("gone.sig", "There is no such file"),
    ],
)
def test_a_malformed_signature(run, text, message):
    result = run("", "from-signature", text)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_end_to_end(check_end_to_end):
    check_end_to_end("", "from-signature", "{port :int}")


def test_a_file_as_the_schema():
    text = "# configlens: schema=a.sig\n<|>port: '80'\n#- a.sig\n{\n  port :int\n}"
    assert hovered(text).endswith("\na.sig:2")
    check("# configlens: schema=a.sig\na: 1\n#- a.sig\n{a :nt}\n   ^ schema: did you mean :int")


def test_input_takes_the_parameters():
    value, warnings = validate_input({"query": "a", "limit": "10"}, SEARCH, profile="ptc")
    assert (value, warnings) == (
        {"query": "a", "limit": 10},
        ['Coerced string "10" to integer: limit'],
    )


def test_output_takes_the_result(tmp_path):
    (tmp_path / "a.sig").write_text(SEARCH)
    rows = [{"customer": {"id": "abc"}, "amount": 1}, {"customer": {"id": 4.0}, "amount": None}]
    for schema in (SEARCH, tmp_path / "a.sig"):
        assert validate_output({"results": [], "note": None, "extra": 1}, schema) == []
        with pytest.raises(ConfigError) as caught:
            validate_output({"results": rows}, schema)
        paths = [error.path for error in caught.value.errors]
        assert paths == ["results[0].customer.id", "results[1].customer.id", "results[1].amount"]
        with pytest.raises(ConfigError, match='Unknown key "extra"'):
            validate_output({"results": [], "extra": 1}, schema, mode="strict")


def test_a_config_takes_a_signature_too(tmp_path):
    read_fixture("port: '80'").write(tmp_path)
    assert Config.load(tmp_path / "config.yaml", schema="{port :int}").port == 80
    with pytest.raises(ConfigError, match="There is no type"):
        Config.load(tmp_path / "config.yaml", schema="{port :x}")
