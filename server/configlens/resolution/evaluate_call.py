"""Evaluates a call to a resolver, such as `${env:PORT}`."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from configlens.core import work_budget
from configlens.core.findings import Code, Finding, LimitError, Severity
from configlens.core.redaction import REDACTED, url_passwords
from configlens.core.spans import Fragment
from configlens.core.text import SourceText
from configlens.resolution.context import Completeness
from configlens.resolution.evaluate_template import TemplateEvaluator
from configlens.resolution.expression import Call, Template, default_of
from configlens.resolution.resolver import (
    AbsentError,
    Answer,
    ArgumentKind,
    CallError,
    Request,
    Resolver,
    WithheldError,
)
from configlens.resolution.secrets import NAMING_RESOLVERS, hide_loose_passwords, mark
from configlens.resolution.values import (
    Absent,
    FileContents,
    Secrecy,
    Target,
    Unknown,
    Value,
    Variable,
    first_unknown,
    from_plain,
)
from configlens.syntax.cursor import find
from configlens.syntax.offsets import span_within
from configlens.syntax.tree import Mapping, Scalar

# Where defaults are always evaluated, a default that is unknown for one of these reasons makes the
# whole call unknown.
_UNUSABLE_DEFAULT = (Unknown.FAILED, Unknown.UNSET, Unknown.MISSING)


@dataclass(slots=True)
class Invocation:
    """Evaluates one call. It also implements `Caller`, which the resolver calls back into."""

    evaluator: TemplateEvaluator
    call: Call
    # Collects the values of the placeholders nested in the call.
    parts: list[Value]
    # The arguments with their types, in a dialect that has typed arguments.
    values: list[Value] = field(default_factory=list)
    _default: Value | None = None

    def run(self) -> Value:
        evaluator, call, parts = self.evaluator, self.call, self.parts
        context = evaluator.tree.context
        resolver = context.resolver(call.name)
        assert resolver is not None
        request = self._request(resolver)
        unknown = first_unknown(parts) if parts else None
        if context.dialect.always_evaluates_defaults and (default := default_of(call)):
            self._default = evaluator.argument(default, parts)
            broken = first_unknown([self._default])
            unknown = unknown or (broken if broken in _UNUSABLE_DEFAULT else None)
        if context.structural or unknown:
            return evaluator.unknown(call, parts, unknown or Unknown.PENDING)
        try:
            if resolver.cost and request.argument:
                return self._run_within_budget(resolver, request, resolver.cost)
            return self._value_of(resolver.run(request), request)
        except CallError as error:
            return self._failure(error, request.argument)

    @property
    def wants_help(self) -> bool:
        return self.evaluator.wants_help

    @property
    def has_typed_arguments(self) -> bool:
        return self.evaluator.tree.context.dialect.has_typed_arguments

    def option(self, name: str) -> Value:
        return self.evaluator.argument(self.call.options[name].value, self.parts)

    def look_up(self, path_text: str) -> Target | None:
        tree, is_relative = self.evaluator.tree, path_text.startswith(".")
        is_reachable = is_relative or tree.context.completeness is not Completeness.NESTED
        path = tree.locate(path_text, self.evaluator.scope) if is_reachable else None
        found = None if path is None else tree.follow(self.call, path, relative=is_relative)
        if isinstance(found, Target):
            return found
        if found and path and found.length is not None:
            step = str(path[len(found.reached)])
            if not step.lstrip("+-").isdigit():
                raise CallError("A list is indexed by a whole number", code=Code.BAD_REFERENCE)
        scalar = self.evaluator.scalar
        if tree.context.is_complete:
            return None
        return Target(
            path or (path_text,), Value(tree.context.reason_for_unseen_key, scalar), scalar
        )

    def keys_at(self, path_text: str) -> list[str] | None:
        tree = self.evaluator.tree
        path = tree.locate(path_text, self.evaluator.scope)
        found = None if path is None or not tree.context.is_complete else find(tree.root, path)
        if found and isinstance(found[1], Mapping) and not found[1].partial:
            return list(found[1].entries)
        return None

    def evaluate(self, text: str, template: Template) -> Value | None:
        """Evaluate text that a resolver has parsed, or return None if that gives a finding.

        The text is not in any file, so no span may point into it. The result is therefore rebuilt
        from plain data and located at the call.
        """
        scalar = Scalar(Fragment(SourceText("", text), 0, text), 0, len(text), text)
        inner = replace(self.evaluator, scalar=scalar, findings=[])
        try:
            value = inner.template(template)
        except LimitError as error:
            if error.finding.span.fragment is scalar.fragment:
                error.finding = replace(error.finding, span=self.evaluator.span(self.call))
            raise
        secrecy = Secrecy.DERIVED if value.holds_secret else Secrecy.PUBLIC
        prototype = Value(None, self.evaluator.scalar, secrecy=secrecy, external=value.external)
        return None if inner.findings else from_plain(value.plain, prototype)

    def _request(self, resolver: Resolver) -> Request:
        evaluator, call, parts = self.evaluator, self.call, self.parts
        context = evaluator.tree.context
        if context.dialect.has_typed_arguments:
            self.values = [evaluator.argument(argument, parts) for argument in call.arguments]
            arguments = tuple(self._as_argument(value, resolver) for value in self.values)
            first = call.arguments[0]
            if len(call.arguments) == 1 and not (first.parts or first.form or call.options):
                self.values = []
        else:
            arguments = tuple([str(evaluator.text(argument, parts)) for argument in call.arguments])
        options = {
            name: ""
            if resolver.is_lazy or name == "default"
            else str(evaluator.text(option.value, parts))
            for name, option in call.options.items()
        }
        return Request(call.name, arguments, options, evaluator.scalar.file, context, self)

    def _as_argument(self, value: Value, resolver: Resolver) -> str:
        """Return the argument as text.

        A built-in resolver gets "" for an argument that is not a string, and reads it from `values`
        instead.
        """
        is_built_in = resolver.options is not None
        if value.holds_unknown or (is_built_in and not isinstance(value.data, str)):
            return ""
        return self.evaluator.as_text(value)

    def _run_within_budget(
        self, resolver: Resolver, request: Request, cost: Callable[[str], int]
    ) -> Value:
        """Run a resolver that parses its argument, and charge the work budget for it.

        Calls with the same text share one parse, but each builds its own values from it. An
        expression is not shared, because its result depends on where it is evaluated.
        """
        text, key = request.argument, (request.name, request.argument, *request.options.items())
        units = 0 if work_budget.is_done(key) else cost(text)
        with work_budget.reading(request.name, text, units, self.evaluator.scalar):
            if resolver.argument_kind is ArgumentKind.EXPRESSION:
                return self._value_of(resolver.run(request), request)
            answer = work_budget.once(key, lambda: resolver.run(request), CallError)
            return self._value_of(answer, request)

    def _value_of(self, answer: Answer, request: Request) -> Value:
        """Turn a resolver's answer into a value with its origin and secrecy."""
        evaluator, data, argument = self.evaluator, answer.data, request.argument
        source = answer.source
        # Outside text counts as input and so raises the work budget. An env file is already counted
        # by its written length, so its expanded variables are not counted again.
        is_counted = isinstance(source, Variable) and source.span is not None
        if answer.external and isinstance(data, str) and not is_counted:
            name = source.file if isinstance(source, FileContents) else argument
            work_budget.note_input((request.name, name), len(data))
        origin = evaluator.origin(self.call, self.parts, answer.source)
        external = answer.external or any(part.external for part in self.parts)
        if isinstance(data, Value) and isinstance(answer.source, Target):
            work_budget.spend(
                data.size * work_budget.COST_TO_VISIT * data.is_collection, evaluator.scalar
            )
            value = data.with_origin(origin, external=external)
        elif isinstance(data, Value):
            prototype = Value(None, evaluator.scalar, origin, external=external or data.external)
            value = mark(
                from_plain(data.plain, prototype),
                Secrecy.DERIVED if data.holds_secret else data.secrecy,
            )
        elif isinstance(data, str):
            value = Value(data, evaluator.scalar, origin, external=external)
        else:
            value = from_plain(data, Value(None, evaluator.scalar, origin, external=external))
        value = mark(value, answer.secrecy)
        if self.call.name in NAMING_RESOLVERS or not url_passwords(argument):
            return value
        return hide_loose_passwords(value, argument)

    def _failure(self, error: CallError, name: str) -> Value:
        """Return the call's default if it applies. Otherwise report the error."""
        evaluator, call, parts = self.evaluator, self.call, self.parts
        message, help = error.message, error.help
        if call.name in NAMING_RESOLVERS and any(
            part.holds_secret for part in parts if part is not self._default
        ):
            name = REDACTED
            message, help = f"{call.name} failed for {REDACTED}", None
        absent = None
        if isinstance(error, AbsentError):
            is_variable = error.code is Code.ENV_UNSET
            is_hidden = is_variable and evaluator.tree.context.variables.has_hidden
            absent = Absent(name, is_variable, empty=error.empty, may_be_hidden=is_hidden)
            if default := evaluator.default(call, parts, absent, self._default):
                return default
        at = call.options[error.option].value if error.option else call.arguments[0]
        span = evaluator.span(at if at.end > at.start else call)
        if error.option and at.end == at.start:
            span = span_within(evaluator.scalar, call.options[error.option].start, at.end)
        is_unset_warning = error.code is Code.ENV_UNSET and error.severity is not Severity.ERROR
        is_empty = is_unset_warning and evaluator.tree.context.dialect.unset_variable_is_empty
        message += ", so the empty string is used" if is_empty else ""
        finding = Finding(
            error.code, message, span, error.severity, evaluator.scope, help, cause=error.__cause__
        )
        absent = absent and replace(absent, finding=finding)
        failed = evaluator.failure(call, parts, finding, absent)
        if isinstance(error, WithheldError):
            return failed.with_data(Unknown.UNTRUSTED)
        return failed.with_data("") if is_empty else failed
