"""Finds a model's validators, and tells which fields they keep from being checked."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass, field

from tree_sitter import Node

from configlens.python.evaluator import Evaluator
from configlens.python.models.known_types import without_version
from configlens.python.objects import Call, called_name
from configlens.python.scopes import (
    BindingKind,
    Scope,
    descendants,
    parameter_name,
    parameter_nodes,
)

EVERY_FIELD = "*"

_FIELD_VALIDATORS = ("pydantic.field_validator", "pydantic.validator")
_MODEL_VALIDATORS = ("pydantic.model_validator", "pydantic.root_validator")


@dataclass(slots=True)
class Validators:
    """What the validators of a class and of its bases do."""

    # These fields are given to a validator before their type is checked, and these afterwards.
    before: set[str] = field(default_factory=set)
    after: set[str] = field(default_factory=set)
    # A validator of the whole model looks at these keys first, and writes or removes these.
    keys_read: set[str] = field(default_factory=set)
    keys_written: set[str] = field(default_factory=set)
    # Such a validator also does something that cannot be followed.
    may_change_anything: bool = False


def validators_of(evaluator: Evaluator, classes: list[Scope]) -> Validators:
    found = Validators()
    for definition in classes:
        for decorator, function in _decorated(evaluator, definition):
            name = without_version(called_name(decorator))
            call = decorator if isinstance(decorator, Call) else Call(decorator)
            is_early = call.keywords.get("mode", "after") != "after" or call.keywords.get("pre")
            if name in _FIELD_VALIDATORS:
                fields = [one if isinstance(one, str) else EVERY_FIELD for one in call.arguments]
                fields += [EVERY_FIELD] if call.has_more else []
                (found.before if is_early else found.after).update(fields)
            elif name in _MODEL_VALIDATORS and is_early:
                is_followed = function is not None and _note_keys(function, found)
                found.may_change_anything |= not is_followed
            elif not name.startswith("pydantic."):
                # A decorator of the project's own may make a validator for the fields it names.
                found.before.update(one for one in call.arguments if isinstance(one, str))
    return found


def _decorated(evaluator: Evaluator, definition: Scope) -> Iterator[tuple[object, Scope | None]]:
    """Yield each decorator with its method, also in the form `_check = validator("a")(check)`."""
    for method in definition.definitions():
        yield from ((decorator, method) for decorator in evaluator.decorators_of(method))
    for name, bindings in definition.contents.bindings.items():
        is_assigned = bindings[-1].kind is BindingKind.ASSIGNMENT
        if is_assigned and name not in definition.contents.declarations:
            value = evaluator.own_attribute(definition, name)
            if isinstance(value, Call) and isinstance(value.function, Call):
                yield value.function, None


def _note_keys(validator: Scope, found: Validators) -> bool:
    """Record the keys that a model validator uses. Return whether it does nothing but use those."""
    source_file = validator.source_file
    names = [name for node in parameter_nodes(validator) if (name := parameter_name(node))]
    written = [source_file.written(name) for name in names]
    data = next((name for name in written if name != "cls"), None)
    uses = [
        node
        for node in descendants(validator.body, "identifier")
        if source_file.written(node) == data
    ]
    returns = descendants(validator.body, "return_statement")
    returns_data = all(source_file.written(node).split() == ["return", data] for node in returns)
    return bool(uses) and returns_data and all(_note_use(validator, use, found) for use in uses)


def _note_use(validator: Scope, use: Node, found: Validators) -> bool:
    """Record one use of the data, and return whether it is one of the forms that are understood."""
    outer = use.parent
    while outer and outer.type in ("attribute", "argument_list"):
        outer = outer.parent
    if outer is None or outer.type == "return_statement":
        return True
    statement = outer.parent
    is_target = statement is not None and (
        statement.type == "delete_statement" or statement.child_by_field_name("left") == outer
    )
    match validator.source_file.expression(outer):
        case ast.Subscript(ast.Name(), ast.Constant(str(key))):
            (found.keys_written if is_target else found.keys_read).add(key)
        case ast.Call(ast.Attribute(ast.Name(), "get"), [ast.Constant(str(key)), *_]):
            found.keys_read.add(key)
        case ast.Call(
            ast.Attribute(ast.Name(), "pop" | "setdefault"), [ast.Constant(str(key)), *_]
        ):
            found.keys_written.add(key)
        case ast.Compare(ast.Constant(str(key)), [ast.In() | ast.NotIn()], [ast.Name()]):
            found.keys_read.add(key)
        case ast.Call(ast.Name("isinstance")):
            pass
        case _:
            return False
    return True
