"""Adds every alias of a Pydantic field to its schema. Pydantic itself lists only the first."""

from typing import Any

from pydantic import AliasChoices, AliasPath
from pydantic.fields import FieldInfo


def add_aliases(schema: dict[str, Any], cls: type, config: Any) -> dict[str, Any]:
    """Add the aliases of the fields of `cls`, a model or dataclass, to its `schema`."""
    fields: dict[str, FieldInfo] = getattr(cls, "__pydantic_fields__", {})
    by_name = config.get("validate_by_name") or config.get("populate_by_name")
    for name, field in fields.items():
        paths = _paths(field.validation_alias) if config.get("validate_by_alias", True) else []
        paths += [[name]] if by_name and [name] not in paths else []
        keys = [str(path[0]) for path in paths if len(path) == 1]
        listed = next((key for key in (*keys, name) if key in schema.get("properties", ())), None)
        if listed is not None and paths not in ([], [[listed]]):
            _copy_to_aliases(schema, listed, paths)
    return schema


def _paths(alias: str | AliasPath | AliasChoices | None) -> list[list[str | int]]:
    if isinstance(alias, AliasChoices):
        return alias.convert_to_aliases()
    if isinstance(alias, AliasPath):
        return [alias.convert_to_aliases()]
    return [[alias]] if alias else []


def _copy_to_aliases(schema: dict[str, Any], listed: str, paths: list[list[str | int]]) -> None:
    """Give the rule of the property `listed` to each alias path. Any one satisfies `required`."""
    properties = schema["properties"]
    rule = properties[listed] if [listed] in paths else properties.pop(listed)
    default = {"default": rule.pop("default")} if "default" in rule else None
    for path in paths:
        _put_at_path(schema, path, rule)
    present = {path[0]: {"required": [path[0]]} for path in paths}
    conditions = schema.get("allOf", [])
    if listed in schema.get("required", ()):
        schema["required"].remove(listed)
        if not schema["required"]:
            del schema["required"]
        conditions.append(_any_of(list(present.values())))
    elif default and [listed] in paths and len(present) > 1 and not is_secret(rule):
        # Apply the default only when no other alias is present, or it would override the value that
        # the user wrote.
        others = [test for key, test in present.items() if key != listed]
        conditions.append({"if": _any_of(others), "else": {"properties": {listed: default}}})
    if conditions:
        schema["allOf"] = conditions


def _put_at_path(schema: dict[str, Any], path: list[str | int], rule: dict[str, Any]) -> None:
    for step in path:
        if isinstance(step, int):
            # An index may count from the end, which a schema cannot express. So the item gets no
            # rule, and if it is secret the whole list is marked secret.
            schema |= {"writeOnly": True} if is_secret(rule) else {}
            return
        schema = schema.setdefault("properties", {}).setdefault(step, {})
    schema |= rule | schema


def is_secret(rule: dict[str, Any]) -> bool:
    return bool(rule.get("writeOnly")) or any(map(is_secret, rule.get("anyOf", ())))


def _any_of(branches: list[dict[str, Any]]) -> dict[str, Any]:
    return branches[0] if len(branches) == 1 else {"anyOf": branches}
