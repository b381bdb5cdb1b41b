"""The three properties that define correctness, with plain jsonschema as the oracle."""

from random import Random

import pytest
from jsonschema import Draft202012Validator

from tests.support import generate
from tests.support.memory import UNKNOWN, Pipeline, into_variables, parts, replaced

SEEDS = range(8)


@pytest.mark.parametrize("seed", SEEDS)
def test_without_unknowns_the_verdict_is_that_of_jsonschema(seed):
    verdicts = set()
    for schema, oracle, samples in generate.cases(Random(seed), 60):
        pipeline = Pipeline(schema, profile="none")
        for data in samples:
            verdicts.add(oracle.is_valid(data))
            assert (not pipeline.errors(data)) == oracle.is_valid(data), (schema, data)
    assert verdicts == {True, False}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("profile", ["none", "holoconf"])
def test_no_false_alarm(seed, profile):
    random, tried = Random(seed), 0
    for schema, oracle, samples in generate.cases(random, 40):
        pipeline = Pipeline(schema, profile=profile)
        for data in filter(oracle.is_valid, samples):
            paths = [path for path, _ in parts(data)]
            for _ in range(3):
                hidden = data
                for path in sorted(random.sample(paths, min(2, len(paths))), key=len, reverse=True):
                    hidden = replaced(hidden, path, UNKNOWN)
                tried += 1
                assert pipeline.errors(hidden) == [], (schema, data, hidden)
    assert tried > 200


@pytest.mark.parametrize("seed", SEEDS)
def test_a_mistake_beside_an_unknown_is_still_reported(seed):
    verdicts = []
    for schema, oracle, samples in generate.cases(Random(seed), 30):
        pair = {"$defs": schema["$defs"], "prefixItems": schema["allOf"] * 2}
        pipeline = Pipeline(pair, profile="none")
        for data in samples:
            assert (not pipeline.errors([UNKNOWN, data])) == oracle.is_valid(data), (schema, data)
            verdicts.append(oracle.is_valid(data))
    assert min(verdicts.count(True), verdicts.count(False)) > 30


@pytest.mark.parametrize("seed", SEEDS)
def test_round_trip(seed):
    moved = 0
    for schema, oracle, samples in generate.cases(Random(seed), 100):
        pipeline = Pipeline(schema)
        for data in filter(oracle.is_valid, samples):
            config, env, _ = into_variables(data)
            moved += len(env)
            assert pipeline.errors(config, env) == [], (schema, data)
    assert moved > 200


@pytest.mark.parametrize("seed", SEEDS)
def test_one_mistake_is_one_finding_on_its_own_placeholder(seed):
    random, tried = Random(seed), 0
    for _ in range(25):
        definitions = {}
        schema, data = _section(random, 3, definitions)
        schema = {"$defs": definitions, "allOf": [schema]}
        oracle, pipeline = Draft202012Validator(schema), Pipeline(schema)
        assert oracle.is_valid(data)
        config, env, paths = into_variables(data)
        for name, path in paths.items():
            assert not oracle.is_valid(replaced(data, path, "bad"))
            errors = pipeline.errors(config, env | {name: "bad"})
            assert [each.span.written for each in errors] == [f"${{env:{name}}}"], (schema, data)
            tried += 1
    assert tried > 50


def _section(random, depth, definitions):
    """A schema as people write them, wrapped in a combining keyword, and valid data."""
    if depth == 0 or (depth < 3 and random.random() < 0.4):
        return random.choice(
            [
                ({"type": "integer", "minimum": 1}, 5),
                ({"type": "boolean"}, True),
                ({"enum": [1, 2]}, 2),
                ({"anyOf": [{"type": "integer"}, {"const": "auto"}]}, 3),
                ({"oneOf": [{"type": "boolean"}, {"type": "object"}]}, False),
                ({"not": {"type": "string"}}, 4),
            ]
        )
    fields = {key: _section(random, depth - 1, definitions) for key in random.sample("abcd", 2)}
    data = {key: each for key, (_, each) in fields.items()}
    schema = {"type": "object", "properties": {key: each for key, (each, _) in fields.items()}}
    other = {"properties": {"z": {"type": "integer"}}, "required": ["z"]}
    match random.choice(["$ref", "allOf", "anyOf", "oneOf", "tagged", "if", "not", "items"]):
        case "$ref":
            definitions[name := f"d{len(definitions)}"] = schema
            return {"$ref": f"#/$defs/{name}"}, data
        case "allOf":
            return {"allOf": [schema, schema | {"required": list(data)}]}, data
        case "anyOf" | "oneOf" as keyword:
            return {keyword: random.sample([schema, other, {"type": "string"}], 3)}, data
        case "tagged":
            branches = [
                {"allOf": [each], "properties": {"kind": {"const": kind}}}
                for kind, each in enumerate([other, schema])
            ]
            return {"oneOf": branches}, data | {"kind": 1}
        case "if":
            condition = {
                "if": {"properties": {"tls": {"const": True}}},
                "then": schema,
                "else": other,
            }
            return {"properties": {"tls": {"type": "boolean"}}} | condition, data | {"tls": True}
        case "not":
            return schema | {"not": other}, data
    return {"type": "array", "items": schema}, [data]
