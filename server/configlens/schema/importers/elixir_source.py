"""Finds the types, specs and functions that an Elixir file declares, without running it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from textwrap import dedent

from configlens.schema.importers.shapes import missing_extra

try:
    import tree_sitter_elixir
    from tree_sitter import Language, Node, Parser
except ImportError:
    raise missing_extra("elixir") from None

_TYPE_ATTRIBUTES = ("type", "typep", "opaque")
_SPEC_ATTRIBUTES = ("spec", "callback")
_DEFINERS = ("def", "defp", "defdelegate", "defmacro")


@dataclass(frozen=True, slots=True)
class Declaration:
    """One type attribute, such as `@type`, or one `@spec` or `@callback`."""

    attribute: str
    module: str
    name: str
    parameters: list[Node]
    body: Node
    whole: Node
    # These are the types that a `when` clause gives to type variables.
    constraints: dict[str, Node]
    description: str | None

    @property
    def is_type(self) -> bool:
        return self.attribute in _TYPE_ATTRIBUTES

    @property
    def label(self) -> str:
        return f"{self.module}.{self.name}/{len(self.parameters)}".lstrip(".")


@dataclass(slots=True)
class Source:
    """A parsed Elixir file and what it declares."""

    root: Node
    declarations: list[Declaration] = field(default_factory=list)
    # This holds the parameters of each function clause, by module and function name.
    clauses: dict[tuple[str, str], list[list[Node]]] = field(default_factory=dict)

    def parameter_names(self, spec: Declaration) -> list[str]:
        """Name each parameter as the spec does, or else as the first clause that names it does."""
        arity = len(spec.parameters)
        heads = [
            _with_arity(clause, arity) for clause in self.clauses.get((spec.module, spec.name), ())
        ]
        names: list[str] = []
        for index, parameter in enumerate(spec.parameters):
            stated = operands(parameter, "::")
            written = [*stated[:1], *(head[index] for head in heads if len(head) == arity)]
            free = (name for name in map(_variable_in, written) if name and name not in names)
            names.append(next(free, f"arg{index + 1}"))
        return names


def read_source(content: str) -> Source:
    root = Parser(Language(tree_sitter_elixir.language())).parse(content.encode()).root_node
    source = Source(root)
    _collect(root, "", source)
    return source


def text_of(node: Node | None) -> str:
    return (node.text or b"").decode() if node else ""


def parts_of(node: Node) -> list[Node]:
    return [child for child in node.named_children if child.type != "comment"]


def operands(node: Node, operator: str) -> list[Node]:
    """Return the node's two operands, or nothing if it is not that binary operator."""
    is_match = (
        node.type == "binary_operator" and text_of(node.child_by_field_name("operator")) == operator
    )
    sides = (node.child_by_field_name(side) for side in ("left", "right") if is_match)
    return [operand for operand in sides if operand]


def call_of(node: Node) -> tuple[str, list[Node]]:
    """Return a call's name and arguments. A bare name counts as a call with no arguments."""
    if node.type != "call":
        return text_of(node), []
    arguments = [
        argument
        for child in parts_of(node)
        if child.type == "arguments"
        for argument in parts_of(child)
    ]
    return text_of(node.child_by_field_name("target")), arguments


def pairs_of(keywords: Node) -> Iterator[tuple[str, Node]]:
    for pair in parts_of(keywords):
        if value := pair.child_by_field_name("value"):
            yield (
                text_of(pair.child_by_field_name("key")).strip().removesuffix(":").strip("\"'"),
                value,
            )


def _collect(block: Node, module: str, source: Source) -> None:
    description = None
    for node in parts_of(block):
        is_attribute = node.type == "unary_operator" and text_of(node).startswith("@")
        name, arguments = call_of(
            node.child_by_field_name("operand") or node if is_attribute else node
        )
        if is_attribute and name in ("doc", "typedoc") and arguments:
            description = _first_paragraph(arguments[0])
        elif is_attribute and name in (*_TYPE_ATTRIBUTES, *_SPEC_ATTRIBUTES) and arguments:
            source.declarations += _declaration(name, module, arguments[0], node, description)
            description = description if name in _SPEC_ATTRIBUTES else None
        elif name in _DEFINERS and arguments:
            function, parameters = call_of((operands(arguments[0], "when") or arguments)[0])
            source.clauses.setdefault((module, function), []).append(parameters)
            description = None
        elif name == "defmodule" and arguments:
            _collect(node, f"{module}.{text_of(arguments[0])}".lstrip("."), source)
        elif node.type in ("do_block", "call", "block", "ERROR"):
            _collect(node, module, source)


def _declaration(
    attribute: str, module: str, written: Node, whole: Node, description: str | None
) -> Iterator[Declaration]:
    written, *guards = operands(written, "when") or [written]
    if sides := operands(written, "::"):
        constraints = dict(pair for guard in guards for pair in pairs_of(guard))
        yield Declaration(
            attribute, module, *call_of(sides[0]), sides[-1], whole, constraints, description
        )


def _first_paragraph(node: Node) -> str | None:
    pieces = (text_of(part) for part in parts_of(node) if part.type == "quoted_content")
    lines = (line.strip() for line in dedent("".join(pieces)).strip().splitlines())
    return " ".join("\n".join(lines).partition("\n\n")[0].split()) or None


def _with_arity(parameters: list[Node], arity: int) -> list[Node]:
    """Drop parameters that have a default, from the right, until `arity` of them are left."""
    kept = list(parameters)
    for parameter in reversed(parameters):
        if len(kept) > arity and operands(parameter, "\\\\"):
            kept.remove(parameter)
    return kept


def _variable_in(pattern: Node) -> str | None:
    if pattern.type == "identifier":
        return text_of(pattern).lstrip("_") or None
    sides = operands(pattern, "\\\\")[:1] or operands(pattern, "=")
    return next(filter(None, map(_variable_in, sides)), None)
