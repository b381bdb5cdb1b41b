"""`load_env`, `validate_input` and `validate_output`, tested with their documented examples."""

import pytest

from configlens import (
    ConfigError,
    StructuralValidationError,
    TypeValidationError,
    load_env,
    validate_input,
    validate_output,
)


@pytest.fixture
def cast(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def cast_line(text, wanted, **arguments):
        (tmp_path / ".env").write_text(f"SOME_VALUE={text}\n")
        return load_env({"SOME_VALUE": wanted} if wanted else None, **arguments)["SOME_VALUE"]

    return cast_line


@pytest.mark.parametrize(
    ("text", "wanted", "expected"),
    [
        *((text, int, int(text)) for text in ("8080", "0", "-100", "  8080  ")),
        *((text, bool, True) for text in ("true", "1", "yes", "y", "t", "  true  ")),
        *((text, bool, False) for text in ("false", "0", "no", "n", "f")),
        *(
            (text, float, float(text))
            for text in ("3.14", "0.5", "100", "1e-3", "1e3", "1.5e-2", "30.5", "inf", "nan")
        ),
        ('["a.com","b.com","c.com"]', list, ["a.com", "b.com", "c.com"]),
        ("[1,2,3]", list, [1, 2, 3]),
        ('["a",1,true,null]', list, ["a", 1, True, None]),
        ('[1, null, "test"]', list, [1, None, "test"]),
        ("10,20,400", list, ["10", "20", "400"]),
        ("10,20,400", list[int], [10, 20, 400]),
        ("192.168.1.1,10.0.0.1", list, ["192.168.1.1", "10.0.0.1"]),
        *((text, list, []) for text in ("[]", "", " ")),
        ("[invalid json", list, ["[invalid json"]),
        ("", str, ""),
        ("8080", None, "8080"),
    ],
)
def test_casts(cast, text, wanted, expected):
    assert repr(cast(text, wanted)) == repr(expected)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("not-a-number", int),
        ("12.5", int),
        ("1e3", int),
        ("", int),
        ("maybe", bool),
        ("", bool),
        ("not-a-float", float),
    ],
)
def test_a_failed_cast_names_the_line_even_with_a_default(cast, text, wanted):
    with pytest.raises(TypeValidationError, match=f'Cannot coerce "{text}"') as raised:
        cast(text, wanted, defaults={"SOME_VALUE": 0})
    assert raised.value.path == "SOME_VALUE"
    assert raised.value.location.endswith((".env:1:12", ".env:1:1"))


def test_the_process_wins_and_defaults_fill(cast, monkeypatch):
    monkeypatch.setenv("SOME_VALUE", "2")
    monkeypatch.setenv("SOME_TOKEN", "hush")
    assert cast("1", int) == 2
    loaded = load_env(types={"SOME_PORT": int}, defaults={"SOME_PORT": 8080})
    assert (loaded["SOME_PORT"], loaded["SOME_TOKEN"]) == (8080, "hush")
    assert "'SOME_TOKEN': '[REDACTED]'" in repr(loaded)
    with pytest.raises(ConfigError, match="cannot be cast"):
        load_env(types={"A": dict})


def test_the_repr_of_variables_masks_url_passwords(cast):
    cast("pg://app:hush@db/main", None)
    shown = repr(load_env(defaults={"SOME_URLS": ["pg://app:hush@db/other"]}))
    assert "'SOME_VALUE': 'pg://app:[REDACTED]@db/main'" in shown
    assert "'SOME_URLS': ['pg://app:[REDACTED]@db/other']" in shown


RESULT = {
    "properties": {
        "id": {"type": "integer"},
        "note": {"type": ["string", "null"]},
        "results": {
            "items": {
                "properties": {
                    "customer": {"properties": {"id": {"type": "integer"}}},
                    "amount": {"type": "number"},
                }
            }
        },
        "metadata": {"properties": {"timestamp": {"type": "string"}}},
    },
    "required": ["id"],
}


def test_input_is_coerced_with_warnings_and_never_interpolated():
    given = {"id": "42", "note": "${env:HOME}"}
    assert validate_input(given, RESULT, profile="ptc") == (
        {"id": 42, "note": "${env:HOME}"},
        ['Coerced string "42" to integer: id'],
    )
    assert given["id"] == "42"
    assert validate_input(given, RESULT, profile="ptc", mode="disabled") == (given, [])
    assert validate_input("42", {"type": "integer"}) == (42, [])
    with pytest.raises(TypeValidationError, match='Cannot coerce "hello" to integer'):
        validate_input("hello", {"type": "integer"}, profile="ptc")
    with pytest.raises(TypeValidationError):
        validate_input(given, RESULT, profile="ptc", mode="strict")


@pytest.mark.parametrize(
    ("value", "mode", "error"),
    [
        ({"id": 1, "note": None}, None, None),
        ({"id": "1"}, None, TypeValidationError),
        ({"id": None}, None, TypeValidationError),
        ({}, None, StructuralValidationError),
        ({"id": 1, "extra": 1}, "enabled", None),
        ({"id": 1, "extra": 1}, "strict", StructuralValidationError),
        ({"id": "1"}, "disabled", None),
    ],
)
def test_output_is_never_coerced(value, mode, error):
    if error is None:
        assert validate_output(value, RESULT, mode=mode) == []
        return
    with pytest.raises(error):
        validate_output(value, RESULT, mode=mode)


def test_every_error_has_its_path():
    results = [{"customer": {"id": "abc"}}, {}, {"amount": None}]
    value = {"id": 1, "results": results, "metadata": {"timestamp": 1703849400}}
    with pytest.raises(TypeValidationError) as raised:
        validate_output(value, RESULT)
    assert [(e.path, e.expected, e.got, e.location) for e in raised.value.errors] == [
        ("results[0].customer.id", "integer", 'string ("abc")', None),
        ("results[2].amount", "number", "null", None),
        ("metadata.timestamp", "string", "integer (1703849400)", None),
    ]
    assert len(validate_output(value, RESULT, mode="warn_only")) == 3


def test_equal_mistakes_in_two_places_are_two_errors():
    with pytest.raises(TypeValidationError) as raised:
        validate_input(["x", "x"], {"items": {"type": "integer"}})
    assert [error.path for error in raised.value.errors] == ["[0]", "[1]"]
    assert len(validate_input(["1", "1"], {"items": {"type": "integer"}}, profile="ptc")[1]) == 2


def test_data_that_holds_itself_is_refused():
    loop = []
    loop.append(loop)
    with pytest.raises(ConfigError, match="nested more than"):
        validate_input(loop, {})
