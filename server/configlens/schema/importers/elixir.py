"""Converts an Elixir `@type`, or a function's `@spec`, to a signature."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from configlens.core.messages import escape_controls, join, near_miss, quote, shorten
from configlens.schema.importers.elixir_source import (
    Declaration,
    Source,
    call_of,
    operands,
    pairs_of,
    parts_of,
    read_source,
    text_of,
)
from configlens.schema.importers.elixir_types import ANY, BUILT_IN, FUNCTION, TUPLE, UNSUPPORTED
from configlens.schema.importers.shapes import ConversionError, Shape, Signature

if TYPE_CHECKING:
    from tree_sitter import Node

_MAX_DEPTH = 3
_LITERALS = {"atom": "keyword", "quoted_atom": "keyword", "alias": "keyword", "boolean": "bool"}
_LITERALS |= {"integer": "int", "unary_operator": "int", "char": "int", "bitstring": "string"}


def from_elixir(
    content: str, wanted: str, *, strict: bool
) -> tuple[Signature, list[ConversionError]]:
    """Return the signature of the type or function `wanted`, and any warnings.

    With `strict`, a warning is an error. Raises `ConversionError`.
    """
    reader = _Reader(read_source(content), strict)
    try:
        signature = _signature(reader, wanted)
        return signature, [_in_characters(warning, content) for warning in reader.warnings]
    except ConversionError as error:
        raise _in_characters(error, content) from None


def _in_characters(error: ConversionError, content: str) -> ConversionError:
    """Convert the error's offset from bytes, which tree-sitter counts, to characters."""
    at = None if error.at is None else len(content.encode()[: error.at].decode())
    return ConversionError(error.message, error.help, at)


def _signature(reader: "_Reader", wanted: str) -> Signature:
    declaration = reader.choose(wanted)
    scope = _Scope(declaration, (declaration,) * declaration.is_type, 0)
    body = reader.shape(declaration.body, scope)
    about = {"description": declaration.description} if declaration.description else {}
    if declaration.is_type:
        return Signature(replace(body, keywords=body.keywords | about))
    names = reader.source.parameter_names(declaration)
    fields = {
        name: reader.shape(parameter, scope)
        for name, parameter in zip(names, declaration.parameters, strict=True)
    }
    return Signature(Shape("record", fields=fields, keywords=about), body)


@dataclass(frozen=True, slots=True)
class _Scope:
    """The declaration in which a type expression is read, and the values of its type variables."""

    declaration: Declaration
    # These custom types are being expanded, so meeting one again means that it is recursive.
    trail: tuple[Declaration, ...]
    depth: int
    arguments: dict[str, Shape] = field(default_factory=dict)


@dataclass(slots=True)
class _Reader:
    """Converts the type expressions of one file to shapes, and collects warnings."""

    source: Source
    strict: bool
    warnings: list[ConversionError] = field(default_factory=list)

    def choose(self, wanted: str) -> Declaration:
        """Find the declaration that `wanted` names, as `name`, `name/arity` or `Module.name`."""
        name, _, arity = wanted.partition("/")
        named = [
            candidate
            for candidate in self.source.declarations
            if f".{candidate.module}.{candidate.name}".endswith(f".{name}")
        ]
        found = [candidate for candidate in named if arity in ("", str(len(candidate.parameters)))]
        found = [candidate for candidate in found if not candidate.is_type] or found
        if not found:
            meant = near_miss(name, [candidate.name for candidate in self.source.declarations])
            help = f"there is {_labels(named)}" if named else meant and f"did you mean {meant}?"
            if not help and self.source.root.has_error:
                help = "part of the file is not valid Elixir"
            raise ConversionError(f"There is no @type or @spec {quote(wanted)}", help)
        highest = max(found, key=lambda candidate: len(candidate.parameters))
        if len({candidate.module for candidate in found}) > 1 or (
            self.strict and any(candidate.label != highest.label for candidate in found)
        ):
            raise ConversionError(f"{quote(wanted)} is ambiguous", f"name {_labels(found)}")
        if sum(candidate.label == highest.label for candidate in found) > 1:
            self._warn_or_fail(
                f"{highest.label} has several specs", "the first is used", highest.whole
            )
        _require_valid(highest)
        return highest

    def shape(self, node: "Node", scope: _Scope) -> Shape:
        parts = parts_of(node)
        if annotated := operands(node, "::"):
            return self.shape(annotated[-1], scope)
        if operands(node, "|") or node.type in ("tuple", "nil"):
            return self._union(node, scope)
        if bounds := operands(node, ".."):
            numbers = map(_integer, bounds)
            keywords = {
                keyword: number
                for keyword, number in zip(("minimum", "maximum"), numbers, strict=False)
                if number is not None
            }
            return Shape("int", keywords=keywords)
        match node.type:
            case "block" if parts and parts[0].type != "stab_clause":
                return self.shape(parts[0], scope)
            case "block":
                raise _unsupported(node, FUNCTION)
            case "keywords":
                return Shape(
                    "record",
                    fields={key: self.shape(value, scope) for key, value in pairs_of(node)},
                )
            case "list" if parts and parts[0].type == "keywords":
                return self.shape(parts[0], scope)
            case "list":
                return self._list(parts[0] if parts else None, scope, is_nonempty=len(parts) > 1)
            case "map":
                return self._map(node, scope)
            case "call" | "identifier" | "dot":
                return self._named(node, scope)
        if node.type not in _LITERALS:
            raise ConversionError(f"{_shown(node)} is not a type", None, node.start_byte)
        return Shape(_LITERALS[node.type])

    def _named(self, node: "Node", scope: _Scope) -> Shape:
        name, arguments = call_of(node)
        declaration = scope.declaration
        if node.type == "identifier" and name in scope.arguments:
            return scope.arguments[name]
        if node.type == "identifier" and name in declaration.constraints:
            others = {key: bound for key, bound in declaration.constraints.items() if key != name}
            inner = replace(scope, declaration=replace(declaration, constraints=others))
            return self.shape(declaration.constraints[name], inner)
        if custom := self._custom(name, len(arguments), declaration.module):
            return self._expand(custom, node, scope)
        if name in UNSUPPORTED:
            raise _unsupported(node, UNSUPPORTED[name])
        if name in ("list", "nonempty_list") and arguments:
            return self._list(arguments[0], scope, is_nonempty=name != "list")
        if name in ("keyword", "Keyword.t") and arguments:
            values = self.shape(arguments[0], scope)
            return values if arguments[0].type == "keywords" else Shape("dictionary", values)
        is_variable = declaration.is_type and name in map(text_of, declaration.parameters)
        if name not in BUILT_IN and not is_variable:
            self._warn_or_fail(
                f"{_shown(node)} is not defined in this file", "it becomes :any", node
            )
        return BUILT_IN.get(name, ANY)

    def _custom(self, name: str, arity: int, module: str) -> Declaration | None:
        owner, _, local = name.replace("__MODULE__", module).rpartition(".")
        for candidate in self.source.declarations if name not in BUILT_IN else ():
            is_there = (
                f".{candidate.module}".endswith(f".{owner}")
                if owner
                else candidate.module == module
            )
            if (
                is_there
                and candidate.is_type
                and (candidate.name, len(candidate.parameters)) == (local, arity)
            ):
                return candidate
        return None

    def _expand(self, custom: Declaration, node: "Node", scope: _Scope) -> Shape:
        reasons = {
            "is opaque": custom.attribute == "opaque",
            "refers to itself": any(outer is custom for outer in scope.trail),
            f"is more than {_MAX_DEPTH} custom types deep": scope.depth == _MAX_DEPTH,
        }
        if reason := next((text for text, holds in reasons.items() if holds), None):
            self._warn_or_fail(f"{_shown(node)} {reason}", "it becomes :any", node)
            return ANY
        _require_valid(custom)
        given = zip(custom.parameters, call_of(node)[1], strict=True)
        arguments = {text_of(name): self.shape(argument, scope) for name, argument in given}
        shape = self.shape(
            custom.body, _Scope(custom, (*scope.trail, custom), scope.depth + 1, arguments)
        )
        about = {"description": custom.description} if custom.description else {}
        return replace(shape, keywords=shape.keywords | about)

    def _list(self, item: "Node | None", scope: _Scope, *, is_nonempty: bool) -> Shape:
        inner = self.shape(item, scope) if item and text_of(item) != "..." else ANY
        return Shape("list", inner, keywords={"minItems": 1} if is_nonempty else {})

    def _map(self, node: "Node", scope: _Scope) -> Shape:
        fields: dict[str, Shape] = {}
        for entry in (
            item for part in parts_of(node) if part.type == "map_content" for item in parts_of(part)
        ):
            if entry.type == "keywords":
                fields |= self.shape(entry, scope).fields
            elif sides := operands(entry, "=>"):
                wrapper, inside = call_of(sides[0])
                key, value = inside[0] if inside else sides[0], self.shape(sides[-1], scope)
                if key.type in ("atom", "quoted_atom"):
                    is_optional = value.is_optional or wrapper == "optional"
                    fields[text_of(key)[1:].strip("\"'")] = replace(value, is_optional=is_optional)
        return Shape("record", fields=fields) if fields else Shape("map")

    def _union(self, node: "Node", scope: _Scope) -> Shape:
        members = _members(node)
        is_optional = any(member.type == "nil" for member in members)
        members = [member for member in members if member.type != "nil"]
        if not any(member.type == "tuple" for member in members):
            merged = self._merged([self.shape(member, scope) for member in members], node)
            return replace(merged, is_optional=is_optional or merged.is_optional)
        sides: dict[str, list[Shape]] = {"result": [], "error": []}
        for member in members:
            tag, *payload = parts_of(member) or [member] if member.type == "tuple" else [member]
            if text_of(tag) not in (":ok", ":error", ":err") or len(payload) > 1:
                raise _unsupported(
                    next(other for other in (member, *members) if other.type == "tuple"), TUPLE
                )
            shape = self.shape(payload[0], scope) if payload else Shape("keyword")
            sides["result" if text_of(tag) == ":ok" else "error"].append(shape)
        fields = {name: self._merged(shapes, node) for name, shapes in sides.items() if shapes}
        if "error" in fields:
            fields["error"] = replace(fields["error"], is_optional=True)
        return Shape("record", fields=fields, is_optional=is_optional)

    def _merged(self, shapes: list[Shape], node: "Node") -> Shape:
        """Return the narrowest type that covers all the shapes, as a signature has no unions."""
        kinds = {shape.kind for shape in shapes}
        is_optional = any(shape.is_optional for shape in shapes)
        if all(shape == shapes[0] for shape in shapes):
            return shapes[0] if shapes else ANY
        if kinds <= {"record", "map", "dictionary"}:
            return Shape("map", is_optional=is_optional)
        if len(kinds) == 1 or kinds == {"int", "float"}:
            return Shape(min(kinds), ANY if kinds == {"list"} else None, is_optional=is_optional)
        if "any" not in kinds:
            self._warn_or_fail(f"{_shown(node)} mixes types", "it becomes :any", node)
        return replace(ANY, is_optional=is_optional)

    def _warn_or_fail(self, problem: str, result: str, node: "Node") -> None:
        """Warn that a type is only approximated, or in strict mode raise an error."""
        if self.strict:
            raise ConversionError(problem, "write the signature by hand", node.start_byte)
        if all(warning.at != node.start_byte for warning in self.warnings):
            self.warnings.append(ConversionError(f"{problem}, so {result}", None, node.start_byte))


def _members(node: "Node") -> list["Node"]:
    return [member for side in operands(node, "|") for member in _members(side)] or [node]


def _integer(node: "Node") -> int | None:
    try:
        return int(text_of(node), 0)
    except ValueError:
        return None


def _labels(declarations: list[Declaration]) -> str:
    return escape_controls(
        join(list(dict.fromkeys(declaration.label for declaration in declarations)))
    )


def _require_valid(declaration: Declaration) -> None:
    if declaration.whole.has_error:
        raise ConversionError(
            f"{declaration.label} is not valid Elixir", None, declaration.whole.start_byte
        )


def _shown(node: "Node") -> str:
    return escape_controls(shorten(" ".join(text_of(node).split()), 60))


def _unsupported(node: "Node", why: tuple[str, str]) -> ConversionError:
    return ConversionError(
        f"The type {_shown(node)} is not supported: {why[0]}", why[1], node.start_byte
    )
