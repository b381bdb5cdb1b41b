"""Looks up what a name means in a scope, a module or a class, following imports and bases."""

import builtins
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence

from tree_sitter import Node

from configlens.python.constants import constant_attribute, is_constant
from configlens.python.importer import Importer, imported, may_export
from configlens.python.objects import (
    COMPUTED,
    Call,
    EnumMember,
    Imported,
    Module,
    NoSuchName,
    Position,
    Subscript,
    imported_name,
)
from configlens.python.scopes import Binding, BindingKind, Scope

ENUMS = frozenset(f"enum.{name}" for name in ("Enum", "IntEnum", "StrEnum", "Flag", "IntFlag"))
# These bases add no attribute that a config could name.
EMPTY_BASES = frozenset({"builtins.object", "typing.Generic", "typing.Protocol", "abc.ABC"})
# Names that depend on each other more deeply than this are left unknown.
_DEEPEST = 40
_MOST_ANCESTORS = 100
_ADDS_NAMES = re.compile(r"\b(?:globals|locals|vars|exec|setattr)\(|sys\.modules|\b__path__\b")


class NameLookup(ABC):
    """Resolves names. `Evaluator` adds the expressions that they are assigned."""

    def __init__(self, importer: Importer) -> None:
        self.importer = importer
        self._known: dict[Hashable, object] = {}
        self._in_progress: set[Hashable] = set()

    @abstractmethod
    def evaluate_node(self, node: Node, position: Position) -> object:
        """Return what the expression at `node` stands for."""

    @abstractmethod
    def class_arguments(self, definition: Scope) -> Call:
        """Return a class's bases and keywords, as the arguments of a call."""

    def lookup(self, name: str, position: Position) -> object:
        """Return what a bare name stands for at a position."""
        if name in position.arguments:
            return position.arguments[name]
        innermost = scope = position.scope
        is_running = True
        while True:
            # The names of a class are not visible in the functions and classes inside it.
            bindings = scope.contents.bindings.get(name, [])
            if bindings and (scope is innermost or not scope.is_class):
                earlier = [
                    binding for binding in bindings if binding.node.end_byte <= position.offset
                ]
                if is_running and earlier:
                    return self._one_of(earlier, scope, position)
                if not scope.is_class:
                    return self._one_of(bindings, scope)
            is_running &= not scope.is_function
            if scope.parent is None:
                return self._unbound(name, scope, innermost)
            scope = scope.parent

    def attribute(self, owner: object, name: str) -> object:
        """Return `owner.name`."""
        if isinstance(owner, Imported):
            return imported(f"{owner.name}.{name}")
        if isinstance(owner, Module):
            return self._module_attribute(owner, name)
        if isinstance(owner, Scope) and owner.is_class:
            return self._class_attribute(owner, name)
        return constant_attribute(owner, name)

    def own_attribute(self, scope: Scope, name: str) -> object:
        """Return the final value of a name that a scope itself binds."""
        return self._one_of(scope.contents.bindings[name], scope)

    def ancestors(self, definition: Scope) -> list[object]:
        """Return a class and its bases in the order in which Python searches them."""
        found = self._once(("ancestors", definition), lambda: self._linearize(definition))
        return found if isinstance(found, list) else [definition, COMPUTED]

    def is_enum(self, definition: Scope) -> bool:
        return any(imported_name(base) in ENUMS for base in self.ancestors(definition))

    def _once(self, key: Hashable, compute: Callable[[], object]) -> object:
        """Compute a value once. One that depends on itself, or on a long chain, is unknown."""
        if key not in self._known:
            if key in self._in_progress or len(self._in_progress) > _DEEPEST:
                return COMPUTED
            self._in_progress.add(key)
            try:
                self._known[key] = compute()
            finally:
                self._in_progress.remove(key)
        return self._known[key]

    def _one_of(
        self, bindings: Sequence[Binding], scope: Scope, position: Position | None = None
    ) -> object:
        """Return the value of a name after these statements, some of which may not have run."""
        candidates: list[Binding] = []
        for binding in bindings:
            branch = binding.branch
            is_sure = branch is None or (
                position is not None and branch.start_byte <= position.offset < branch.end_byte
            )
            candidates = [binding] if is_sure else [*candidates, binding]
        values = [self._value_of(binding, scope, position) for binding in candidates]
        if candidates[0].kind is BindingKind.IMPORT:
            # An import and its fallback give the same thing, so any that is found serves.
            found = (value for value in values if isinstance(value, Module | Scope))
            return next(found, values[0])
        first = values[0]
        is_same = (is_constant(first) and value == first for value in values[1:])
        return first if all(is_same) else COMPUTED

    def _value_of(self, binding: Binding, scope: Scope, position: Position | None) -> object:
        if binding.kind is BindingKind.DEFINITION:
            return scope.inner(binding.node)
        if binding.kind is BindingKind.IMPORT:
            return self._once(binding, lambda: self._import(binding, scope))
        if binding.kind is not BindingKind.ASSIGNMENT:
            return COMPUTED
        is_in_call = position is not None and position.scope is scope and position.arguments
        arguments = position.arguments if position and is_in_call else {}
        written_at = Position(scope, binding.node.start_byte, arguments)
        key = (binding, _Identity(arguments)) if arguments else binding
        return self._once(key, lambda: self.evaluate_node(binding.node, written_at))

    def _import(self, binding: Binding, scope: Scope) -> object:
        module = self.importer.module(binding.module, scope.source_file.file)
        if binding.member is None:
            return module
        if isinstance(module, Module) and module.scope is scope:
            # In `__init__.py`, `from . import name` can only mean a submodule.
            return self.importer.submodule(module, binding.member) or COMPUTED
        found = self.attribute(module, binding.member)
        return COMPUTED if isinstance(found, NoSuchName) else found

    def _unbound(self, name: str, module: Scope, innermost: Scope) -> object:
        if name == "__file__":
            return module.source_file.file
        if hasattr(builtins, name) and not name.startswith("_"):
            return Imported(f"builtins.{name}")
        # An annotation may name a class that is defined further down in the same class.
        if innermost.is_class and name in innermost.contents.bindings:
            return self.own_attribute(innermost, name)
        return self._from_star_imports(module, name) or COMPUTED

    def _from_star_imports(self, scope: Scope, name: str) -> object:
        """Return the name from a `*` import, `COMPUTED` if one may have it, or else None."""

        def compute() -> object:
            fallback: object = None
            for written in reversed(scope.contents.star_imports):
                module = self.importer.module(written, scope.source_file.file)
                found = self.attribute(module, name)
                if isinstance(module, Imported):
                    if may_export(module, name):
                        fallback = COMPUTED if fallback else found
                elif found is COMPUTED:
                    fallback = COMPUTED
                elif not isinstance(found, NoSuchName):
                    return found
            return fallback

        return self._once(("star", scope, name), compute) if scope.contents.star_imports else None

    def _module_attribute(self, module: Module, name: str) -> object:
        scope = module.scope
        if scope and name in scope.contents.bindings:
            return self.own_attribute(scope, name)
        if found := self.importer.submodule(module, name):
            return found
        if scope and name == "__file__":
            return scope.source_file.file
        if scope and (starred := self._from_star_imports(scope, name)) is not None:
            return starred
        if (scope and _may_add_names(scope)) or self.importer.has_compiled_module(module, name):
            return COMPUTED
        return NoSuchName(module, name)

    def _class_attribute(self, definition: Scope, name: str) -> object:
        for ancestor in self.ancestors(definition):
            if not isinstance(ancestor, Scope):
                if imported_name(ancestor) not in EMPTY_BASES:
                    return COMPUTED
            elif name in ancestor.contents.bindings:
                value = self.own_attribute(ancestor, name)
                is_member = self.is_enum(definition) and not isinstance(value, Scope)
                return EnumMember(name, value) if is_member else value
            elif ancestor.decorators or self.class_arguments(ancestor).keywords:
                return COMPUTED
        is_unsure = name.startswith("__") or definition.has_mistake
        return COMPUTED if is_unsure else NoSuchName(definition, name)

    def _linearize(self, definition: Scope) -> list[object]:
        """Merge the bases' own orders, as Python's C3 algorithm does."""
        header = self.class_arguments(definition)
        bases = [base.base if isinstance(base, Subscript) else base for base in header.arguments]
        bases = [base if isinstance(base, Scope | Imported) else COMPUTED for base in bases]
        bases += [COMPUTED] if header.has_more else []
        orders = [
            list(self.ancestors(base)) if isinstance(base, Scope) else [base] for base in bases
        ]
        merged: list[object] = [definition]
        while orders := [order for order in orders if order]:
            if len(merged) > _MOST_ANCESTORS:
                return [*merged, COMPUTED]
            heads = (order[0] for order in orders)
            free = (head for head in heads if not any(head in order[1:] for order in orders))
            merged.append(head := next(free, orders[0][0]))
            orders = [[base for base in order if base != head] for order in orders]
        return merged


class _Identity:
    """Makes an object a key by its identity, and keeps it alive so that the identity holds."""

    def __init__(self, value: object) -> None:
        self._value = value

    def __hash__(self) -> int:
        return id(self._value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and other._value is self._value


def _may_add_names(module: Scope) -> bool:
    """Say whether a module may have names that none of its statements writes out."""
    return (
        "__getattr__" in module.contents.bindings
        or module.has_mistake
        or _ADDS_NAMES.search(module.source_file.text.content) is not None
    )
