"""Makes up an initial value for a new key or variable, valid by the schema where that is easy."""

import math
from collections.abc import Iterator
from typing import Any

from configlens.core.findings import LimitError
from configlens.core.paths import Path
from configlens.core.redaction import secret_ranges
from configlens.core.secret_evidence import is_secret_name
from configlens.engine.pipeline import DocumentResult
from configlens.resolution.values import Value, from_plain
from configlens.schema.patterns import SlowPatternError
from configlens.schema.rules import Rules, always, children, named_types, possibly

_MAX_DEPTH = 6
_MAX_LENGTH = 64
_TEXTS = (
    *("", "example", "EXAMPLE", "0", "1.0.0", "/", "example.com", "https://example.com"),
    *("name@example.com", "192.0.2.1", "2001:db8::1", "2000-01-01", "2000-01-01T00:00:00Z"),
    *("00:00:00Z", "00000000-0000-0000-0000-000000000000"),
)


def sample_at(result: DocumentResult, path: Path) -> Any:
    """Return a sample value for `path`. A secret never gets a value that the schema lists."""
    try:
        secret = any(
            rule.is_secret for depth in range(len(path)) for rule in result.rules_at(path[:depth])
        )
        return _sample(result, result.given_rules(path), path, secret, _MAX_DEPTH)
    except (SlowPatternError, LimitError):
        return ""


def _sample(result: DocumentResult, rules: Rules, path: Path, is_secret: bool, depth: int) -> Any:
    """Return the first candidate that is certainly valid, or else the first candidate."""
    is_secret |= any(rule.is_secret for rule in possibly(rules))
    is_secret |= any(is_secret_name(str(step)) for step in path[-1:])
    validator, tried = result.checker.coercer.validator, []
    for data in _candidates(result, rules, path, is_secret, depth):
        value = from_plain(data, Value(None, result.value.node))
        if all(validator.verdict(rule, value).is_sure for rule in rules):
            return data
        tried.append(data)
    return tried[0] if tried else ""


def _candidates(
    result: DocumentResult, rules: Rules, path: Path, is_secret: bool, depth: int
) -> Iterator[Any]:
    """Yield values to try: those that the schema suggests, then generic ones of each type."""
    reachable = possibly(rules)
    for rule in () if is_secret else reachable:
        examples = rule.written.get("examples")
        suggested = [rule.written["default"]] if "default" in rule.written else []
        suggested += [*(examples if isinstance(examples, list) else ()), *(rule.choices or ())]
        yield from (data for data in suggested if data is not None and not secret_ranges(str(data)))
    needs_keys = any("required" in rule.keywords for rule in reachable)
    for kind in named_types(reachable) or ("object" if needs_keys else "string",):
        if kind in ("integer", "number"):
            yield from _numbers(reachable)
        elif kind == "string":
            yield from (*_TEXTS, "x" * _minimum_size(reachable, "minLength"))
        elif kind == "array" and depth:
            steps = range(min(_minimum_size(reachable, "minItems"), 3))
            inner = (children(reachable, step) for step in steps)
            yield [_sample(result, item_rules, path, is_secret, depth - 1) for item_rules in inner]
        elif kind == "object" and depth:
            branches = [branch for rule in always(rules) for branch in (*rule.any_of, *rule.one_of)]
            alternatives = [always((*rules, branch)) for branch in branches[:3]]
            for branch_rules in alternatives or [always(rules)]:
                yield {
                    key: _sample(result, children(branch_rules, key), (key,), is_secret, depth - 1)
                    for rule in branch_rules
                    for key in rule.keywords.get("required", ())
                }
        elif kind in ("boolean", "null"):
            yield False if kind == "boolean" else None


def _numbers(rules: Rules) -> Iterator[int | float]:
    yield from (0, 1)
    for rule in rules:
        for keyword in ("minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum", "multipleOf"):
            bound = rule.keywords.get(keyword)
            if type(bound) is int or (type(bound) is float and math.isfinite(bound)):
                yield from (bound, math.floor(bound) + 1, math.ceil(bound) - 1)
    yield 0.5


def _minimum_size(rules: Rules, keyword: str) -> int:
    return min(max((int(rule.keywords.get(keyword, 0)) for rule in rules), default=0), _MAX_LENGTH)
