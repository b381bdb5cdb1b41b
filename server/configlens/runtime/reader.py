"""Phase 2, one path at a time: resolves what a read needs, and checks what it gives."""

import threading
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from configlens.core.findings import Finding, LimitError, Severity
from configlens.core.messages import escape_controls
from configlens.core.paths import Path, format_path, name_path
from configlens.core.work_budget import WorkBudget
from configlens.engine.merge_findings import in_order
from configlens.engine.pipeline import DocumentResult, inputs_from, limit_finding
from configlens.project.suppressions import Suppressions
from configlens.resolution.reference_paths import DeadEnd, describe_dead_end
from configlens.resolution.resolution import Resolution, descend
from configlens.resolution.resolver import Resolver
from configlens.resolution.secrets import conceal
from configlens.resolution.values import Target, Unknown, Value
from configlens.runtime.errors import (
    KeyNotFoundError,
    ResolverError,
    error_for,
    logger,
    raise_errors,
)
from configlens.runtime.model_validators import with_model_validators
from configlens.runtime.resolvers import Calls, WouldBlockError
from configlens.runtime.unresolved import failures
from configlens.schema.loading import Schema
from configlens.schema.patterns import SlowPatternError
from configlens.schema.rules import Rules, possible_children, possibly
from configlens.validation.checking import STRUCTURAL_CODES
from configlens.validation.dependencies import is_unsettled, is_written_out, next_deciders, scope_of


class Reader:
    """Safe to use from several threads."""

    def __init__(self, structure: DocumentResult, calls: Calls, suppressions: Suppressions) -> None:
        """`structure` is the outcome of phase 1."""
        self.structure = structure
        # The values that were read without an error.
        self.known: dict[Path, Value] = {}
        self._calls = calls
        self._suppressions = suppressions
        # They outlast a read, as the values that were made from them do.
        self._inputs = inputs_from(layer.parsed for layer in structure.layers)
        self._inputs.length += structure.resolution.context.variables.length
        self._skeleton = structure.resolution.resolve_all()
        schema = structure.schema
        self._rules: Rules = (schema.root,) if schema and schema.root else ()
        self._resolution = self._resolving_with(calls.blocking())
        self._logged: set[str] = set()
        self._lock = threading.RLock()

    def read(self, path: Path) -> Value:
        """The final value, with everything in it."""
        with self._guarded(path):
            if path not in self.known:
                value, findings = self._check(path, whole=True)
                self._report(findings, failures(value, path, self._resolution.findings))
                self.known[path] = value
            return self.known[path]

    def glance(self, path: Path) -> Value:
        """A scalar's final value, or a collection whose contents are not yet to be trusted."""
        with self._guarded(path):
            written = self._skeleton.at(path)
            if written and is_written_out(written) and isinstance(written.data, dict):
                return written
            if path in self.known:
                return self.known[path]
            value, findings = self._check(path, whole=False)
            if not value.is_collection:
                return self.read(path)
            is_list = isinstance(value.data, list)
            self._report(
                [f for f in findings if f.code in STRUCTURAL_CODES or (is_list and f.path == path)]
            )
            return value

    def keys(self, path: Path) -> list[str]:
        """Those that are written, and those that the schema's defaults supply."""
        with self._guarded(path):
            written = [str(step) for step, _ in self.glance(path).children()]
            rules = self._rules
            for step in path:
                rules = possible_children(rules, step)
            defaults = {key: None for rule in possibly(rules) for key in rule.defaults}
            supplied = (key for key in defaults if key not in written and self._has((*path, key)))
            return [*written, *supplied]

    def check_all(self, schema: Schema | None = None) -> tuple[Value, list[str]]:
        """The whole config and its warnings, under `schema` if that is given."""
        with self._guarded(()):
            rules = (schema.root,) if schema and schema.root else self._rules
            resolved = conceal(self._resolution.resolve_all(), rules)
            checked = self.structure.checker.check(resolved, rules[0] if rules else None)
            unresolved = failures(resolved, (), self._resolution.findings)
            mode = self.structure.checker.mode
            findings = with_model_validators(checked, schema or self.structure.schema, mode)
            return checked.value, self._report(findings, unresolved)

    async def resolve_all(self) -> None:
        """Each pass finds the async calls whose arguments are known, and they run together."""
        while True:
            unfinished: set[Hashable] = set()
            trial = self._resolving_with(self._calls.deferring(unfinished))
            with self._as_config_errors(()):
                resolved = trial.resolve_all()
            if not unfinished:
                raise_errors(in_order(failures(resolved, (), trial.findings)))
                return
            await self._calls.finish(unfinished)

    def _check(self, path: Path, *, whole: bool) -> tuple[Value, list[Finding]]:
        checker = self.structure.checker
        scope = scope_of(self._skeleton, self._rules, path)
        depth = len(scope.path)
        part = self._skeleton.at(scope.path) or self._skeleton
        needed = [each[depth:] for each in self._written_place(path, whole)]
        while needed or (needed := next_deciders(part, scope.rules, path[depth:], checker.coercer)):
            for each in needed:
                part = part.with_value_at(each, self._resolved((*scope.path, *each)))
            needed = []
        value, findings = checker.check_part(self._skeleton, scope, part, path)
        found = descend(Target(scope.path, value, value.node), path)
        if isinstance(found, Target) and is_unsettled(found.value, scope, path, checker.coercer):
            value, findings = checker.check_part(
                self._skeleton, scope, self._resolved(scope.path), path
            )
            found = descend(Target(scope.path, value, value.node), path)
        if isinstance(found, DeadEnd):
            self._report([each for each in findings if each.path == path])
            raise _not_found(path, found)
        return found.value, findings

    def _written_place(self, path: Path, whole: bool) -> list[Path]:
        """What must be resolved for `path` itself."""
        depth, value = 0, self._skeleton
        while depth < len(path) and is_written_out(value):
            child = value.child(path[depth])
            if child is None:
                return []
            depth, value = depth + 1, child
        return [path[:depth]] if whole or not is_written_out(value) else []

    def _resolved(self, path: Path) -> Value:
        found = self._resolution.look_up(path)
        return (
            found.value if isinstance(found, Target) else Value(Unknown.FAILED, self._skeleton.node)
        )

    def _has(self, path: Path) -> bool:
        try:
            self.glance(path)
        except KeyNotFoundError:
            return False
        return True

    def _report(self, findings: Iterable[Finding], unresolved: Iterable[Finding] = ()) -> list[str]:
        """An ignore comment silences the schema, but cannot supply a value."""
        warnings = raise_errors(in_order([*unresolved, *self._suppressions.apply(findings)]))
        self.log(warnings)
        return warnings

    def log(self, warnings: list[str]) -> None:
        for warning in warnings:
            if warning not in self._logged:
                self._logged.add(warning)
                logger.warning("%s", warning)

    def _resolving_with(self, resolvers: dict[str, Resolver]) -> Resolution:
        earlier = self.structure.resolution
        resolvers = {**earlier.context.resolvers, **resolvers}
        return Resolution(
            earlier.root, replace(earlier.context, resolvers=resolvers, structural=False)
        )

    @contextmanager
    def _guarded(self, path: Path) -> Iterator[None]:
        with self._lock, self._as_config_errors(path):
            yield

    @contextmanager
    def _as_config_errors(self, path: Path) -> Iterator[None]:
        try:
            with WorkBudget(self._inputs):
                yield
        except (LimitError, SlowPatternError, RecursionError) as error:
            finding = limit_finding(error, self._skeleton.node.label)
            raise error_for(replace(finding, severity=Severity.ERROR, path=path)) from None
        except WouldBlockError as error:
            name = escape_controls(str(error))
            message = f"The resolver {name} is async, and would block the event loop"
            help = "await config.resolve_all() first"
            raise ResolverError(message, format_path(path), help=help) from None


def _not_found(path: Path, end: DeadEnd) -> KeyNotFoundError:
    _, help, _ = describe_dead_end(format_path(path), path, end)
    return KeyNotFoundError(f"Nothing is at {name_path(path)}", format_path(path), help=help)
