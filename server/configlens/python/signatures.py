"""Finds what a dotted name such as `torch.optim.Adam` calls, and the parameters that it takes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from tree_sitter import Node

from configlens.core.messages import shorten
from configlens.core.redaction import mask_secrets
from configlens.python.documentation import docstring_of
from configlens.python.evaluator import Evaluator
from configlens.python.models.annotations import AnnotationReader
from configlens.python.models.description import Location, Type
from configlens.python.models.known_types import ANY
from configlens.python.names import EMPTY_BASES
from configlens.python.objects import Call, Position, Subscript, called_name, imported_name
from configlens.python.scopes import Scope, parameter_name, parameter_nodes

_KEEP_THE_SIGNATURE = ("builtins.staticmethod", "builtins.classmethod", "abc.abstractmethod")
_DATACLASS = "dataclasses.dataclass"
_DEEPEST_PARTIAL = 10
_WIDTH = 60


@dataclass(frozen=True, slots=True)
class Parameter:
    """A parameter that can be given by keyword. The annotation and default are as written."""

    name: str
    location: Location
    annotation: str | None = None
    default: str | None = None
    type: Type = ANY

    @property
    def label(self) -> str:
        annotation = f": {self.annotation}" if self.annotation else ""
        equals = " = " if self.annotation else "="
        return self.name + annotation + (equals + self.default if self.default else "")


@dataclass(frozen=True, slots=True)
class Signature:
    """A class or a function, as something to call."""

    name: str
    location: Location
    docstring: str | None
    parameters: tuple[Parameter, ...] = ()
    # It takes `**kwargs`, or code that cannot be followed may change its parameters.
    may_take_more: bool = True


def signature_of(evaluator: Evaluator, target: object) -> Signature | None:
    """Describe what the evaluator found for a name, or return None if its source is not known."""
    for _ in range(_DEEPEST_PARTIAL):
        if isinstance(target, Call) and target.name == "functools.partial" and target.arguments:
            target = target.arguments[0]
        elif isinstance(target, Subscript):
            target = target.base
    if not isinstance(target, Scope) or target.parent is None:
        return None
    location = Location.of(target.source_file.span_of(target.name_node))
    signature = Signature(target.name, location, docstring_of(target))
    if target.is_function:
        return _with_parameters(evaluator, signature, target)
    return _of_class(evaluator, signature, target)


def _of_class(evaluator: Evaluator, signature: Signature, definition: Scope) -> Signature:
    is_changed = False
    ancestors = evaluator.ancestors(definition)
    for ancestor in ancestors:
        if not isinstance(ancestor, Scope):
            if imported_name(ancestor) in EMPTY_BASES:
                continue
            return signature
        bindings = ancestor.contents.bindings
        decorators = {called_name(found) for found in evaluator.decorators_of(ancestor)}
        is_changed |= "__new__" in bindings or bool(decorators - {_DATACLASS})
        is_changed |= (
            "metaclass" in evaluator.class_arguments(ancestor).keywords or ancestor.has_mistake
        )
        if "__init__" in bindings:
            method = evaluator.own_attribute(ancestor, "__init__")
            if not isinstance(method, Scope):
                return signature
            found = _with_parameters(evaluator, signature, method)
            docstring = found.docstring or docstring_of(method)
            return replace(
                found, docstring=docstring, may_take_more=found.may_take_more or is_changed
            )
        if _DATACLASS in decorators:
            classes = [base for base in ancestors if isinstance(base, Scope)]
            fields = {p.name: p for base in reversed(classes) for p in _fields(evaluator, base)}
            is_open = is_changed or any(
                not isinstance(base, Scope) and imported_name(base) not in EMPTY_BASES
                for base in ancestors
            )
            return replace(signature, parameters=tuple(fields.values()), may_take_more=is_open)
    return replace(signature, may_take_more=is_changed)


def _with_parameters(evaluator: Evaluator, signature: Signature, function: Scope) -> Signature:
    decorators = {called_name(found) for found in evaluator.decorators_of(function)}
    outer, written = function.parent or function, function.source_file.written
    nodes = parameter_nodes(function)
    if outer.is_class and "builtins.staticmethod" not in decorators:
        nodes = nodes[1:]
    parameters: list[Parameter] = []
    for node in nodes:
        name = parameter_name(node)
        if node.type == "positional_separator":
            parameters.clear()
        elif name and not written(node).startswith("*"):
            annotation, default = map(node.child_by_field_name, ("type", "value"))
            parameters.append(_parameter(evaluator, outer, name, annotation, default))
    has_kwargs = any(written(node).startswith("**") for node in nodes)
    is_wrapped = not decorators.issubset(_KEEP_THE_SIGNATURE) or function.has_mistake
    return replace(signature, parameters=tuple(parameters), may_take_more=has_kwargs or is_wrapped)


def _fields(evaluator: Evaluator, owner: Scope) -> Iterator[Parameter]:
    for declaration in owner.contents.declarations.values():
        name, annotation, default = declaration.name, declaration.annotation, declaration.value
        yield _parameter(evaluator, owner, name, annotation, default)


def _parameter(
    evaluator: Evaluator, scope: Scope, name: Node, annotation: Node | None, default: Node | None
) -> Parameter:
    source_file = scope.source_file
    texts = [
        shorten(mask_secrets(" ".join(source_file.written(node).split())), _WIDTH) if node else None
        for node in (annotation, default)
    ]
    type_ = ANY
    if annotation:
        position = Position(scope, annotation.start_byte)
        reader = AnnotationReader(evaluator, lambda _: None)
        type_ = reader.read(evaluator.evaluate_node(annotation, position), position)
    location = Location.of(source_file.span_of(name))
    return Parameter(source_file.written(name), location, texts[0], texts[1], type_)
