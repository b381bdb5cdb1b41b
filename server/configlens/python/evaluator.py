"""Works out what an expression stands for by reading the source. It never runs any of it."""

import ast
from collections.abc import Iterable
from pathlib import PurePath

from tree_sitter import Node

from configlens.python import constants
from configlens.python.importer import Importer
from configlens.python.names import NameLookup
from configlens.python.objects import (
    COMPUTED,
    Call,
    Imported,
    Lambda,
    NoSuchName,
    Position,
    Subscript,
)
from configlens.python.parsing import parse_expression
from configlens.python.scopes import (
    Scope,
    descendants,
    parameter_name,
    parameter_nodes,
    without_comments,
)

_UNION = Imported("typing.Union")
# These bound the work that a small file can cause. Beyond them, values are unknown.
_MOST_EXPRESSIONS = 500_000
_DEEPEST_EXPRESSION = 100


class Evaluator(NameLookup):
    """Evaluates expressions as far as their values are written out."""

    def __init__(self, importer: Importer) -> None:
        super().__init__(importer)
        self._remaining = _MOST_EXPRESSIONS
        self._depth = 0

    def value_at(self, scope: Scope, node: Node) -> object:
        """Evaluate the expression at `node`, which is written directly in `scope`."""
        return self.evaluate_node(node, Position(scope, node.start_byte))

    def call_at(self, scope: Scope, node: Node) -> Call | None:
        """Evaluate the function and the arguments of the call at `node`, without applying it."""
        call, position = scope.source_file.expression(node), Position(scope, node.start_byte)
        if not isinstance(call, ast.Call):
            return None
        return self._call_of(self.evaluate(call.func, position), call, position)

    def evaluate_node(self, node: Node, position: Position) -> object:
        return self.evaluate(position.scope.source_file.expression(node), position)

    def evaluate_text(self, written: str, position: Position) -> object:
        """Evaluate an annotation that is written in quotes."""
        return self.evaluate(parse_expression(written), position)

    def decorators_of(self, definition: Scope) -> list[object]:
        outer = definition.parent or definition
        return [self.value_at(outer, node) for node in definition.decorators]

    def class_arguments(self, definition: Scope) -> Call:
        def compute() -> object:
            node = definition.node.child_by_field_name("superclasses")
            if node is None or definition.parent is None:
                return Call(definition)
            call = parse_expression("_" + definition.source_file.written(node))
            position = Position(definition.parent, definition.node.start_byte)
            return self._call_of(definition, call, position) if isinstance(call, ast.Call) else None

        found = self._once(("bases", definition), compute)
        return found if isinstance(found, Call) else Call(definition, has_more=True)

    def evaluate(self, node: ast.expr | None, position: Position) -> object:
        self._remaining -= 1
        if node is None or self._remaining < 0 or self._depth > _DEEPEST_EXPRESSION:
            return COMPUTED
        self._depth += 1
        try:
            value = self._evaluate(node, position)
        except RecursionError:
            return COMPUTED
        finally:
            self._depth -= 1
        return COMPUTED if isinstance(value, NoSuchName) else value

    def apply(self, call: Call) -> object:
        """Return the result of a call if that is known, and otherwise the call itself."""
        function = call.function
        if isinstance(function, Lambda) and not (call.has_more or call.keywords):
            names = [parameter.arg for parameter in function.node.args.args]
            if len(names) == len(call.arguments):
                outer = function.position
                arguments = {**outer.arguments, **dict(zip(names, call.arguments, strict=True))}
                inside = Position(outer.scope, outer.scope.node.end_byte, arguments)
                return self.evaluate(function.node.body, inside)
        if isinstance(function, Scope) and function.is_function and not call.has_more:
            return self._follow_call(function, call)
        return constants.result_of(call)

    def _evaluate(self, node: ast.expr, position: Position) -> object:
        match node:
            case ast.Constant(value):
                return constants.within_limits(value)
            case ast.Name(name):
                return self.lookup(name, position)
            case ast.Attribute(owner, name):
                return self.attribute(self.evaluate(owner, position), name)
            case ast.List(items) | ast.Set(items) | ast.Tuple(items):
                values, has_more = self._items(items, position)
                return COMPUTED if has_more else constants.within_limits(values)
            case ast.Dict(keys, contents):
                return self._dict(zip(keys, contents, strict=True), position)
            case ast.Call(function):
                return self.apply(self._call_of(self.evaluate(function, position), node, position))
            case ast.Subscript(base, index):
                return self._subscript(self.evaluate(base, position), index, position)
            case ast.BinOp(_, ast.BitOr(), _):
                return self._union(node, position)
            case ast.BinOp(left, symbol, right):
                operands = self.evaluate(left, position), self.evaluate(right, position)
                return constants.apply_operator(symbol, *operands)
            case ast.UnaryOp(sign, operand):
                return constants.apply_operator(sign, self.evaluate(operand, position))
            case ast.JoinedStr(parts):
                texts = [self.evaluate(part, position) for part in parts]
                is_known = all(isinstance(text, str | int | PurePath) for text in texts)
                return constants.within_limits("".join(map(str, texts))) if is_known else COMPUTED
            case ast.FormattedValue(inner, -1, None):
                return self.evaluate(inner, position)
            case ast.Lambda():
                return Lambda(node, position)
        return COMPUTED

    def _items(self, nodes: Iterable[ast.expr], position: Position) -> tuple[list[object], bool]:
        """Evaluate items, and say whether a `*` adds more that are not known."""
        values: list[object] = []
        for node in nodes:
            if not isinstance(node, ast.Starred):
                values.append(self.evaluate(node, position))
            elif isinstance(unpacked := self.evaluate(node.value, position), list):
                values += unpacked
            else:
                return values, True
        return values, False

    def _dict(
        self, pairs: Iterable[tuple[ast.expr | str | None, ast.expr]], position: Position
    ) -> dict[object, object]:
        """Make a dict. If it has entries that are not known, `COMPUTED` is one of its keys."""
        entries: dict[object, object] = {}
        for key_node, value_node in pairs:
            value = self.evaluate(value_node, position)
            key = self.evaluate(key_node, position) if isinstance(key_node, ast.expr) else key_node
            if key_node is None and isinstance(value, dict):
                entries |= value
            else:
                entries[key if key_node and constants.is_constant(key) else COMPUTED] = value
        return entries

    def _call_of(self, function: object, node: ast.Call, position: Position) -> Call:
        arguments, has_more = self._items(node.args, position)
        given = self._dict(((keyword.arg, keyword.value) for keyword in node.keywords), position)
        keywords = {name: value for name, value in given.items() if isinstance(name, str)}
        return Call(function, tuple(arguments), keywords, has_more or COMPUTED in given)

    def _subscript(self, base: object, index: ast.expr, position: Position) -> object:
        arguments, has_more = self._items(
            index.elts if isinstance(index, ast.Tuple) else [index], position
        )
        if isinstance(base, Imported | Scope | Subscript):
            return Subscript(base, (*arguments, *[COMPUTED] * has_more), position)
        key = arguments[0] if len(arguments) == 1 else None
        if isinstance(base, list) and isinstance(key, int) and -len(base) <= key < len(base):
            return base[key]
        return (
            base.get(key, COMPUTED) if isinstance(base, dict) and isinstance(key, str) else COMPUTED
        )

    def _union(self, node: ast.expr, position: Position) -> object:
        """Evaluate `a | b | c`, which joins types or merges dicts."""
        operands: list[object] = []
        while isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitOr):
            operands.insert(0, self.evaluate(node.right, position))
            node = node.left
        operands.insert(0, self.evaluate(node, position))
        if any(isinstance(operand, dict) for operand in operands):
            dicts = (one if isinstance(one, dict) else {COMPUTED: COMPUTED} for one in operands)
            return {key: value for entries in dicts for key, value in entries.items()}
        return Subscript(_UNION, tuple(operands), position)

    def _follow_call(self, function: Scope, call: Call) -> object:
        """Evaluate a call of a plain function whose only `return` is its last statement."""
        last = next(reversed(without_comments(function.body)), None)
        is_plain = function.parent and not function.parent.is_class and not function.decorators
        if not (is_plain and last and last.type == "return_statement" and last.named_children):
            return call
        if len(list(descendants(function.body, "return_statement"))) > 1:
            return call
        arguments: dict[str, object] = {}
        for index, parameter in enumerate(parameter_nodes(function)):
            name_node = parameter_name(parameter)
            if name_node is None or "*" in function.source_file.written(parameter)[:1]:
                return call
            name, default = function.source_file.written(name_node), COMPUTED
            if len(function.contents.bindings[name]) > 1:
                return call
            written = parameter.child_by_field_name("value")
            fallback = self.value_at(function.parent or function, written) if written else default
            arguments[name] = call.argument(index, name, fallback)
        result = last.named_children[0]
        return self.evaluate_node(result, Position(function, result.start_byte, arguments))
