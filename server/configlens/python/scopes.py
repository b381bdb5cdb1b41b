"""Lists the names that a module, a class or a function defines, and where it defines them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import cast

from tree_sitter import Node

from configlens.python.parsing import SourceFile

_DEFINITIONS = ("class_definition", "function_definition")
# These nodes hold statements that belong to the enclosing scope.
_COMPOUND = frozenset(
    {"block", "ERROR", "if_statement", "elif_clause", "else_clause", "try_statement"}
    | {"except_clause", "finally_clause", "with_statement", "for_statement", "while_statement"}
    | {"match_statement", "case_clause"}
)
_PATTERNS = ("pattern_list", "tuple_pattern", "list_pattern", "list_splat_pattern")


class BindingKind(Enum):
    """The kind of statement that gives a name its value."""

    ASSIGNMENT = auto()
    DEFINITION = auto()
    IMPORT = auto()
    PARAMETER = auto()
    # The value is not written out, as with a loop variable or after `name += 1`.
    COMPUTED = auto()


@dataclass(frozen=True, slots=True, eq=False)
class Binding:
    """One statement that gives a name a value."""

    kind: BindingKind
    # The name, where the statement writes it.
    name: Node
    # This is the assigned expression or the definition. For other kinds it is the statement.
    node: Node
    # The innermost block of an `if`, a `try` or a loop that holds the statement.
    branch: Node | None = None
    # For an import: the module as it is written, and the name that is taken from it, if any.
    module: str = ""
    member: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Declaration:
    """An annotated name, such as `port: int = 80`."""

    name: Node
    # Only Pydantic 1 has fields without an annotation.
    annotation: Node | None
    value: Node | None
    statement: Node
    is_conditional: bool


@dataclass(slots=True)
class Contents:
    """What the statements of one scope define."""

    bindings: dict[str, list[Binding]] = field(default_factory=dict)
    declarations: dict[str, Declaration] = field(default_factory=dict)
    # The modules of each `from module import *`.
    star_imports: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Scope:
    """A module, or the body of a class or a function. There is one object for each."""

    source_file: SourceFile
    node: Node
    parent: Scope | None = None

    @property
    def is_class(self) -> bool:
        return self.node.type == "class_definition"

    @property
    def is_function(self) -> bool:
        return self.node.type == "function_definition"

    @property
    def has_mistake(self) -> bool:
        """Say whether a syntax error may hide some of the scope's statements."""
        return self.node.has_error or self.source_file.lacks_lines

    @property
    def name_node(self) -> Node:
        return self.node.child_by_field_name("name") or self.node

    @cached_property
    def name(self) -> str:
        return self.source_file.written(self.name_node) if self.parent else ""

    @property
    def body(self) -> Node:
        return self.node.child_by_field_name("body") or self.node

    @property
    def decorators(self) -> list[Node]:
        """Return the expression of each decorator."""
        outer = self.node.parent
        siblings = outer.named_children if outer and outer.type == "decorated_definition" else []
        return [node.named_children[0] for node in siblings if node.type == "decorator"]

    @cached_property
    def contents(self) -> Contents:
        collector = _Collector(self.source_file, Contents())
        for parameter in parameter_nodes(self):
            if name := parameter_name(parameter):
                collector.bind(Binding(BindingKind.PARAMETER, name, parameter))
        collector.collect(self.body)
        return collector.contents

    def inner(self, definition: Node) -> Scope:
        """Return the scope of a class or a function that is defined directly in this one."""
        key = Scope, definition.id
        if key not in self.source_file.memo:
            self.source_file.memo[key] = Scope(self.source_file, definition, self)
        return cast(Scope, self.source_file.memo[key])

    def definitions(self) -> Iterator[Scope]:
        """Yield the classes and functions that are defined directly in this scope."""
        for bindings in self.contents.bindings.values():
            for binding in bindings:
                if binding.kind is BindingKind.DEFINITION:
                    yield self.inner(binding.node)


def module_scope(source_file: SourceFile) -> Scope:
    if Scope not in source_file.memo:
        source_file.memo[Scope] = Scope(source_file, source_file.root)
    return cast(Scope, source_file.memo[Scope])


def scope_around(source_file: SourceFile, node: Node) -> Scope:
    """Return the scope in which the expression at `node` is evaluated."""
    definitions: list[Node] = []
    while outer := node.parent:
        if outer.type in _DEFINITIONS and node.type == "block":
            definitions.append(outer)
        node = outer
    scope = module_scope(source_file)
    for definition in reversed(definitions):
        scope = scope.inner(definition)
    return scope


def parameter_nodes(function: Scope) -> list[Node]:
    """Return a function's parameters, with the separators `/` and `*`."""
    parameters = function.node.child_by_field_name("parameters")
    return without_comments(parameters) if parameters else []


def parameter_name(parameter: Node) -> Node | None:
    while parameter.type != "identifier":
        if not parameter.named_children:
            return None
        parameter = parameter.named_children[0]
    return parameter


def without_comments(node: Node) -> list[Node]:
    return [child for child in node.named_children if child.type != "comment"]


def descendants(node: Node, kind: str) -> Iterator[Node]:
    """Yield the nodes of one kind at any depth below `node`, in order."""
    stack = [node]
    while stack:
        node = stack.pop()
        if node.type == kind:
            yield node
        stack += reversed(node.named_children)


@dataclass(frozen=True, slots=True)
class _Collector:
    """Walks the statements of one scope, without entering the scopes inside it."""

    source_file: SourceFile
    contents: Contents

    def bind(self, binding: Binding) -> None:
        name = self.source_file.written(binding.name)
        self.contents.bindings.setdefault(name, []).append(binding)

    def collect(self, body: Node) -> None:
        stack: list[tuple[Node, Node | None]] = [(node, None) for node in body.named_children[::-1]]
        while stack:
            node, branch = stack.pop()
            if node.type not in _COMPOUND:
                self._statement(node, branch)
                continue
            if node.type == "for_statement" and (target := node.child_by_field_name("left")):
                self._computed(target, target, node)
            inner = node if node.type == "block" else branch
            stack += [(child, inner) for child in node.named_children[::-1]]

    def _statement(self, node: Node, branch: Node | None) -> None:
        match node.type:
            case "expression_statement" if node.named_children:
                self._assignment(node.named_children[0], node, branch)
            case "assignment":
                self._assignment(node, node, branch)
            case "class_definition" | "function_definition" | "decorated_definition":
                definition = node.child_by_field_name("definition") or node
                if name := definition.child_by_field_name("name"):
                    self.bind(Binding(BindingKind.DEFINITION, name, definition, branch))
            case "import_statement" | "import_from_statement":
                self._import(node, branch)
            case "type_alias_statement":
                left, value = node.child_by_field_name("left"), node.child_by_field_name("right")
                if left and value and (name := parameter_name(left)):
                    self.bind(Binding(BindingKind.ASSIGNMENT, name, value, branch))
            case "with_clause":
                for target in descendants(node, "as_pattern_target"):
                    for name in descendants(target, "identifier"):
                        self._computed(name, node, branch)

    def _assignment(self, node: Node, statement: Node, branch: Node | None) -> None:
        annotation = node.child_by_field_name("type")
        is_augmented = node.type == "augmented_assignment"
        targets: list[Node] = []
        value: Node | None = node
        while value and value.type in ("assignment", "augmented_assignment"):
            targets += filter(None, [value.child_by_field_name("left")])
            value = value.child_by_field_name("right")
        for target in targets:
            if target.type != "identifier" or is_augmented:
                self._computed(target, statement, branch)
                continue
            if value:
                self.bind(Binding(BindingKind.ASSIGNMENT, target, value, branch))
            if annotation:
                declaration = Declaration(target, annotation, value, statement, branch is not None)
                self.contents.declarations[self.source_file.written(target)] = declaration

    def _computed(self, target: Node, statement: Node, branch: Node | None) -> None:
        """Record the names that an assignment unpacks into, or whose items it changes."""
        if target.type == "identifier":
            self.bind(Binding(BindingKind.COMPUTED, target, statement, branch))
        elif target.type == "subscript" and (container := target.child_by_field_name("value")):
            self._computed(container, statement, branch)
        elif target.type in _PATTERNS:
            for name in descendants(target, "identifier"):
                self._computed(name, statement, branch)

    def _import(self, node: Node, branch: Node | None) -> None:
        source = node.child_by_field_name("module_name")
        module = "".join(self.source_file.written(source).split()) if source else None
        if module and any(child.type == "wildcard_import" for child in node.named_children):
            self.contents.star_imports.append(module)
        for imported in node.children_by_field_name("name"):
            alias = imported.child_by_field_name("alias")
            dotted = imported.child_by_field_name("name") or imported
            name = alias or next(iter(dotted.named_children), dotted)
            # `import a.b` binds `a`, whereas `import a.b as c` binds the inner module.
            written = self.source_file.written(dotted if alias else name)
            origin = (module, written) if module else (written, None)
            self.bind(Binding(BindingKind.IMPORT, name, node, branch, *origin))
