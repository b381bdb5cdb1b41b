"""Rearranges the rules of settings classes to fit a file, for hover, completion and fixes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from configlens.frameworks.pydantic_settings.env_files import EnvFile
from configlens.frameworks.pydantic_settings.loading import Load
from configlens.schema.loading import Schema
from configlens.schema.python_keywords import python_fields
from configlens.schema.rules import Rule, Rules, always


def env_file_schema(loads: Sequence[Load], env_file: EnvFile, required: list[str]) -> Schema:
    """Return a schema with a key for each variable, spelt as the file spells it."""
    memo, key = loads[0].settings_class.memo, (env_file_schema, env_file.file)
    inputs = [load.settings_class for load in loads[1:]], list(env_file.entries), required
    earlier = cast("tuple[object, Schema] | None", memo.get(key))
    if earlier is None or earlier[0] != inputs:
        earlier = memo[key] = inputs, _schema_by_variable(loads, env_file, required)
    return earlier[1]


def _schema_by_variable(loads: Sequence[Load], env_file: EnvFile, required: list[str]) -> Schema:
    rules: dict[str, Rules] = {}
    for load in loads:
        naming = load.naming
        written = {
            name: targets for name in env_file.entries if (targets := naming.targets_of(name))
        }
        taken = {target.path for targets in written.values() for target in targets}
        paths = {name: [t.path] for name, t in naming.variables.items() if t.path not in taken}
        paths |= {name: [target.path for target in targets] for name, targets in written.items()}
        known = cast("dict[object, Rules]", load.settings_class.memo.setdefault(Schema, {}))
        for name, own in paths.items():
            for path in own:
                if path not in known:
                    known[path] = load.rules_at(path)
                rules[name] = (*rules.get(name, ()), *known[path])
    like = loads[0].rules[0]
    properties = {name: _all_of(like, found) for name, found in rules.items() if found}
    root = _mapping(like, properties)
    root.keywords["required"] = [name for name in required if name in properties]
    return _with_root(loads, root)


def data_file_schema(load: Load, section: tuple[str, ...]) -> Schema:
    """Return the class's schema, under the keys that lead to its section of a file."""
    root = load.rules[0]
    for key in reversed(section):
        root = _mapping(root, {key: root})
    return _with_root([load], root)


def fields_schema(loads: Sequence[Load]) -> Schema | None:
    """Return a schema by the names of the fields. Several classes each stand under their name."""
    by_class: dict[str, Rule] = {}
    for load in loads:
        memo = load.settings_class.memo
        if fields_schema not in memo:
            keyed = [inner for rule in always(load.rules) for inner in rule.properties.values()]
            fields = {field.name: rule for rule, field in reversed(python_fields(keyed))}
            memo[fields_schema] = _mapping(load.rules[0], fields)
        by_class[load.model.name] = cast(Rule, memo[fields_schema])
    if not loads:
        return None
    first = next(iter(by_class.values()))
    return _with_root(loads, first if len(by_class) == 1 else _mapping(first, by_class))


def _mapping(like: Rule, properties: dict[str, Rule]) -> Rule:
    return Rule(like.document, (), like.draft, {}, properties=properties)


def _all_of(like: Rule, rules: Rules) -> Rule:
    return rules[0] if len(rules) == 1 else Rule(like.document, (), like.draft, {}, all_of=rules)


def _with_root(loads: Sequence[Load], root: Rule) -> Schema:
    first, *others = (load.settings_class for load in loads)
    location = ", ".join((first.schema.location, *(other.model.name for other in others)))
    return replace(first.schema, location=location, root=root)
