"""Generates seeded schemas and data from a small vocabulary, so that the two often match."""

from jsonschema import Draft202012Validator

KEYS = ("a", "b", "c")
SCALARS = (0, 1, 2, 7, -3, True, False, None, "x", "yy", "")
TYPES = ("integer", "boolean", "string", "number", "null", "object", "array")


def data(random, depth=2):
    kind = random.random()
    if depth == 0 or kind < 0.3:
        return random.choice(SCALARS)
    if kind < 0.8:
        return {key: data(random, depth - 1) for key in KEYS if random.random() < 0.65}
    return [data(random, depth - 1) for _ in range(random.randrange(4))]


def schema(random):
    definitions = {"first": _subschema(random, 1, ())}
    definitions["second"] = _subschema(random, 2, ("first",))
    return {"$defs": definitions, "allOf": [_subschema(random, 3, tuple(definitions))]}


def cases(random, count):
    """Yield `count` random schemas, each with a jsonschema validator and sample data."""
    for _ in range(count):
        generated = schema(random)
        yield generated, Draft202012Validator(generated), [data(random) for _ in range(12)]


def _subschema(random, depth, definitions):
    def inner():
        return _subschema(random, depth - 1, definitions)

    def several():
        return [inner() for _ in range(random.randint(2, 3))]

    assertions = [
        lambda: {"type": random.choice(TYPES)},
        lambda: {"type": random.sample(TYPES, 2)},
        lambda: {"const": data(random, random.randrange(2))},
        lambda: {"enum": random.sample(SCALARS, 3)},
        lambda: {random.choice(["minimum", "maximum"]): random.randint(0, 3)},
        lambda: {"required": random.sample(KEYS, random.randint(1, 2))},
        lambda: {"uniqueItems": True},
        lambda: {"maxLength": 1},
    ]
    applicators = [
        lambda: {"properties": {key: inner() for key in random.sample(KEYS, 2)}},
        lambda: {"properties": {key: inner() for key in random.sample(KEYS, 2)}},
        lambda: {"patternProperties": {"^[ab]$": inner()}},
        lambda: {"additionalProperties": random.choice([False, inner()])},
        lambda: {"unevaluatedProperties": random.choice([False, inner()])},
        lambda: {"dependentSchemas": {random.choice(KEYS): inner()}},
        lambda: {random.choice(["items", "contains", "unevaluatedItems"]): inner()},
        lambda: {"prefixItems": [inner()]},
        lambda: {"allOf": several()},
        lambda: {"anyOf": several()},
        lambda: {"oneOf": several()},
        lambda: {"not": inner()},
        lambda: {"if": inner(), "then": inner(), "else": inner()},
        lambda: {"if": inner(), random.choice(["then", "else"]): inner()},
    ]
    if definitions:
        applicators.append(lambda: {"$ref": f"#/$defs/{random.choice(definitions)}"})
    found = {}
    for _ in range(random.randint(1, 2)):
        found |= random.choice(applicators if depth and random.random() < 0.8 else assertions)()
    return found
