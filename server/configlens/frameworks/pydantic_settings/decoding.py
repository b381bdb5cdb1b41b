"""Turns variables into the data that a class validates, and parses those that hold JSON."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import cast

from configlens.frameworks.pydantic_settings.env_files import Assignment
from configlens.frameworks.pydantic_settings.naming import (
    Naming,
    Target,
    is_complex,
    may_be_complex,
)
from configlens.python.models.description import Decoding, Field, Flavour, Kind, Type
from configlens.python.models.known_types import ANY
from configlens.resolution.embedded_secrets import hide_loose_secrets
from configlens.resolution.secret_names import SecretNames
from configlens.resolution.values import Coercion, Unknown, Value, from_plain
from configlens.syntax.tree import Entry, Node, Scalar


@dataclass(frozen=True, slots=True)
class Decoder:
    """Decodes the variables of one source at a time, for one class."""

    naming: Naming
    secret_names: SecretNames
    # The application parses variables with its own code, so text that is not JSON is unknown.
    has_own_parser: bool
    # The variables that must be JSON and are not, each with the type that it is for.
    not_json: dict[Assignment, Type] = field(default_factory=dict)

    def decode(self, assignments: Mapping[str, Assignment], root: Node) -> Value:
        """Return a mapping with a key for each field that is set. Names must be folded."""
        nested: dict[str, list[tuple[Assignment, Target]]] = {}
        for assignment in assignments.values() if self.naming.delimiter else ():
            for target in self.naming.targets_of(assignment.name):
                if len(target.path) > 1:
                    nested.setdefault(target.outermost.name, []).append((assignment, target))
        data: dict[str, Value] = {}
        entries: dict[str, Entry] = {}
        for field_ in self.naming.model.fields:
            key, whole, value = self.naming.key_of(field_), None, None
            for lookup in self.naming.lookups[field_.name]:
                if whole := assignments.get(lookup.name):
                    key, value = lookup.key, self._whole(whole, field_, is_path=lookup.is_path)
                    break
            parts = nested.get(field_.name, [])
            if parts and (whole is None or (value and isinstance(value.data, dict))):
                value = overlay(value, self._exploded(parts))
            if value:
                data[key] = value
                entries[key] = Entry((whole or parts[0][0]).key, value.node)
        return Value(data, root, entries=entries)

    def _whole(self, assignment: Assignment, field_: Field, *, is_path: bool) -> Value | None:
        value, type_ = self._plain(assignment, field_.type), field_.type
        if value is not assignment.value or not (is_path or may_be_complex(type_)):
            return value
        is_version_1 = self.naming.model.flavour is Flavour.PYDANTIC_1
        is_optional = sum(not member.is_null for member in type_.choices) == 1
        must_parse = is_complex(type_) or (is_version_1 and is_optional)
        parsed = self._json(assignment, type_, must_parse=must_parse)
        # pydantic-settings takes JSON's null for a variable that is not set.
        return None if parsed.data is None else parsed

    def _exploded(self, parts: Iterable[tuple[Assignment, Target]]) -> Value:
        """Return the mapping that variables such as `DB__PORT` make."""
        result: Value | None = None
        for assignment, target in parts:
            value = self._part(assignment, target)
            for key in reversed(target.path[1:]):
                entry = Entry(assignment.key, value.node)
                value = Value({key: value}, assignment.key, entries={key: entry})
            result = overlay(result, value)
        assert result is not None, "there is at least one part"
        return result

    def _part(self, assignment: Assignment, target: Target) -> Value:
        type_, outermost = target.type, target.outermost
        value = self._plain(assignment, type_ if target.field else None)
        if value is not assignment.value or value.data == "":
            return value
        is_bare_dict = outermost.type.kind is Kind.DICT and "[" not in outermost.annotation
        if type_ is None or (is_bare_dict and type_.kind is Kind.ANY):
            is_dict = outermost.type.kind is Kind.DICT
            return self._json(assignment, ANY, must_parse=False) if is_dict else value
        if not may_be_complex(type_):
            return value
        parsed = self._json(assignment, type_, must_parse=bool(target.field) and is_complex(type_))
        return parsed if target.field or is_complex(type_) or parsed.is_collection else value

    def _plain(self, assignment: Assignment, type_: Type | None) -> Value:
        """Apply `env_parse_none_str` and `env_parse_enums`."""
        value, options = assignment.value, self.naming.model.config
        if not isinstance(value.data, str):
            return value
        if value.data == options.get("env_parse_none_str"):
            return value.with_data(None, Coercion(value.data, "env_parse_none_str"))
        for member in type_.choices if type_ and options.get("env_parse_enums") else ():
            if value.data in member.members:
                coercion = Coercion(value.data, "env_parse_enums")
                return value.with_data(member.members[value.data], coercion)
        return value

    def _json(self, assignment: Assignment, type_: Type, *, must_parse: bool) -> Value:
        value, text = assignment.value, assignment.value.data
        if not isinstance(text, str):
            return value
        is_off = self.naming.model.config.get("enable_decoding") is False
        if type_.decoding is not Decoding.FORCE_DECODE and (is_off or type_.decoding):
            return value.with_data(Unknown.DEFERRED) if self.has_own_parser else value
        key = self.naming, id(type_), self.secret_names.secret, self.secret_names.plain
        if parsed := value.recall(key):
            return cast(Value, parsed)
        try:
            data = json.loads(text)
        except (ValueError, RecursionError):
            if self.has_own_parser:
                return value.with_data(Unknown.DEFERRED)
            if not must_parse:
                return value
            self.not_json[assignment] = type_
            return value.with_data(Unknown.FAILED)
        parsed = self._with_field_names(from_plain(data, replace(value, external=True)), type_)
        if parsed.is_collection:
            parsed = parsed.with_data(parsed.data, Coercion(text, "JSON"))
        masked = value.memo[key] = hide_loose_secrets(parsed, text, self.secret_names)
        return masked

    def _with_field_names(self, value: Value, type_: Type | None) -> Value:
        if type_ is None or not isinstance(value.data, dict):
            return value
        corrected = ((*self.naming.corrected_key(type_, key), v) for key, v in value.data.items())
        return value.with_data({key: self._with_field_names(v, t) for key, t, v in corrected})


def overlay(low: Value | None, high: Value, *, deeply: bool = True) -> Value:
    """Merge two values as pydantic-settings merges its sources: `high` wins, key by key."""
    if low is None or not isinstance(high.data, dict):
        return high
    if isinstance(low.data, Unknown):
        return replace(high, partial=True)
    if not isinstance(low.data, dict):
        return high
    data = low.data | {
        key: overlay(low.data.get(key), value) if deeply else value
        for key, value in high.data.items()
    }
    entries = dict(low.entries or {})
    for key, value in high.data.items():
        if high.entries and key in high.entries and data[key] is value:
            entries[key] = high.entries[key]
        elif data[key] is value:
            entries.pop(key, None)
    # A default has no place in a file, so a finding about the mapping must point at the other.
    base = high if low.origin else low
    return replace(base, data=data, entries=entries, partial=low.partial or high.partial)


def process_place(field_: Field, text: str) -> Scalar:
    """Make a node for a variable of the process, which is located at the field that reads it."""
    span = field_.location.span
    return Scalar(span.fragment, span.low, span.high, text)
