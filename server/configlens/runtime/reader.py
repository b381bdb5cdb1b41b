"""Reading, the library's second phase: resolves and checks one path at a time, on demand."""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

from configlens.core.findings import Finding, LimitError, Severity
from configlens.core.messages import escape_controls
from configlens.core.paths import Path, format_path, name_path
from configlens.core.work_budget import WorkBudget
from configlens.engine.merge_findings import sorted_findings
from configlens.engine.pipeline import DocumentResult, inputs_from, limit_finding
from configlens.project.suppressions import Suppressions
from configlens.resolution.reference_paths import DeadEnd, describe_dead_end
from configlens.resolution.resolution import Resolution, descend
from configlens.resolution.secrets import conceal
from configlens.resolution.values import Target, Unknown, Value
from configlens.runtime.errors import (
    ConfigError,
    KeyNotFoundError,
    ResolverError,
    error_for,
    logger,
    raise_errors,
)
from configlens.runtime.model_validators import with_model_validators
from configlens.runtime.resolver_calls import (
    Call,
    CallNeededError,
    Read,
    ResolverCalls,
    WouldBlockError,
)
from configlens.runtime.unresolved import unresolved_errors
from configlens.schema.loading import Schema
from configlens.schema.patterns import SlowPatternError
from configlens.schema.rules import Rules, possible_children, possibly
from configlens.validation.checking import STRUCTURAL_CODES, Checked
from configlens.validation.dependencies import is_unsettled, is_written_out, next_deciders, scope_of

T = TypeVar("T")


class Reader:
    """Reads and caches the values of one loaded config. It is safe to use from several threads."""

    def __init__(
        self, structure: DocumentResult, calls: ResolverCalls, suppressions: Suppressions
    ) -> None:
        """`structure` is the result of loading, in which no placeholder is resolved yet."""
        self.structure, self.calls = structure, calls
        # The values that were read without an error. These two are looked up without the lock.
        self.values_read: dict[Path, Value] = {}
        self._read_shallowly: dict[Path, Value] = {}
        self.logged: set[str] = set()
        self._suppressions = suppressions
        # The inputs are kept between reads, as the values that were made from them are.
        self._inputs = inputs_from(layer.parsed for layer in structure.layers)
        self._inputs.length += structure.resolution.context.variables.length
        self._unresolved_root = structure.resolution.resolve_all()
        schema = structure.schema
        self._rules: Rules = (schema.root,) if schema and schema.root else ()
        self._current_read = Read()
        self._resolution = self._new_resolution()
        self._lock = threading.RLock()

    def read(self, path: Path) -> Value:
        """Return the value at `path`, with everything in it resolved, coerced and checked."""
        return self.values_read.get(path) or self._run(path, lambda: self._read(path))

    def read_shallow(self, path: Path) -> Value:
        """Return a scalar's final value, or a collection whose contents may still be unchecked."""
        value = self._read_shallowly.get(path)
        if value is None:
            value = self._read_shallowly[path] = self._run(path, lambda: self._read_shallow(path))
        return value

    def keys(self, path: Path) -> list[str]:
        """Return a mapping's keys: those that are written, then those that have a default."""
        written = [str(step) for step, _ in self.read_shallow(path).children()]
        rules = self._rules
        for step in path:
            rules = possible_children(rules, step)
        defaults = {key: None for rule in possibly(rules) for key in rule.defaults}
        return [
            *written,
            *(key for key in defaults if key not in written and self._has((*path, key))),
        ]

    def check_all(self, schema: Schema | None = None) -> tuple[Value, list[str]]:
        """Check the whole config, against `schema` if given. Return its value and warnings."""

        def check() -> Checked:
            rules = (schema.root,) if schema and schema.root else self._rules
            resolved = conceal(self._resolution.resolve_all(), rules)
            checked = self.structure.checker.check(resolved, rules[0] if rules else None)
            if unresolved := unresolved_errors(resolved, (), self._resolution.findings):
                self._report(checked.findings, unresolved)
            return checked

        checked = self._run((), check)
        mode = self.structure.checker.mode
        findings = with_model_validators(checked, schema or self.structure.schema, mode)
        return checked.value, self._report(findings)

    async def resolve_all(self) -> None:
        """Resolve every placeholder, in rounds.

        Each round finds the calls whose arguments are known, and runs the async ones concurrently.
        """
        read, has_failed = Read(), False
        try:
            while True:
                resolved, findings, unfinished = self.resolve_without_calls(read)
                if not unfinished:
                    errors = unresolved_errors(resolved, (), findings)
                    has_failed = bool(errors)
                    raise_errors(sorted_findings(errors))
                    return
                await self.calls.finish_all(unfinished)
        finally:
            if has_failed or read.saw_failure:
                self._forget_failures()

    def resolve_without_calls(self, read: Read) -> tuple[Value, list[Finding], list[Call]]:
        """Resolve what needs no further call of a resolver, and list the calls that are next."""
        read.unfinished = []
        trial = self._resolving_for(lambda: read)
        with self._as_config_errors(()):
            return trial.resolve_all(), trial.findings, read.unfinished

    def _run(self, path: Path, action: Callable[[], T]) -> T:
        """Run the engine under the lock, and make each call that it needs without the lock."""
        read, has_failed = Read(), False
        try:
            while True:
                with self._as_config_errors(path):
                    try:
                        with self._lock:
                            self._current_read = read
                            return action()
                    except CallNeededError as needed:
                        call = needed.call
                self._finish(call, path)
        except ConfigError as error:
            has_failed = any(isinstance(one, ResolverError) for one in error.errors)
            raise
        finally:
            if has_failed or read.saw_failure:
                self._forget_failures()

    def _forget_failures(self) -> None:
        """Let the next read try again. The results of the calls that succeeded are kept."""
        with self._lock:
            self.calls.forget_failures()
            self._resolution = self._new_resolution()

    def _read(self, path: Path) -> Value:
        if path not in self.values_read:
            value, findings = self._check(path, whole=True)
            self._report(findings, unresolved_errors(value, path, self._resolution.findings))
            self.values_read[path] = value
        return self.values_read[path]

    def _read_shallow(self, path: Path) -> Value:
        written = self._unresolved_root.at(path)
        if written and is_written_out(written) and isinstance(written.data, dict):
            return written
        if path in self.values_read:
            return self.values_read[path]
        value, findings = self._check(path, whole=False)
        if not value.is_collection:
            return self._read(path)
        is_list = isinstance(value.data, list)
        self._report(
            [f for f in findings if f.code in STRUCTURAL_CODES or (is_list and f.path == path)]
        )
        return value

    def _check(self, path: Path, *, whole: bool) -> tuple[Value, list[Finding]]:
        """Resolve and check `path`, along with the values that decide which rules apply to it.

        Without `whole`, the contents of a literal collection are left unresolved.
        """
        checker = self.structure.checker
        scope = scope_of(self._unresolved_root, self._rules, path)
        depth = len(scope.path)
        part = self._unresolved_root.at(scope.path) or self._unresolved_root
        needed = [absolute[depth:] for absolute in self._paths_to_resolve(path, whole)]
        while needed or (needed := next_deciders(part, scope.rules, path[depth:], checker.coercer)):
            for relative in needed:
                part = part.with_value_at(relative, self._resolved((*scope.path, *relative)))
            needed = []
        value, findings = checker.check_part(self._unresolved_root, scope, part, path)
        found = descend(Target(scope.path, value, value.node), path)
        if isinstance(found, Target) and is_unsettled(found.value, scope, path, checker.coercer):
            value, findings = checker.check_part(
                self._unresolved_root, scope, self._resolved(scope.path), path
            )
            found = descend(Target(scope.path, value, value.node), path)
        if isinstance(found, DeadEnd):
            self._report([finding for finding in findings if finding.path == path])
            raise _not_found(path, found)
        return found.value, findings

    def _paths_to_resolve(self, path: Path, whole: bool) -> list[Path]:
        """Return the path to resolve, if any: `path`, or a placeholder above it that makes it."""
        depth, value = 0, self._unresolved_root
        while depth < len(path) and is_written_out(value):
            child = value.child(path[depth])
            if child is None:
                return []
            depth, value = depth + 1, child
        return [path[:depth]] if whole or not is_written_out(value) else []

    def _resolved(self, path: Path) -> Value:
        found = self._resolution.look_up(path)
        return (
            found.value
            if isinstance(found, Target)
            else Value(Unknown.FAILED, self._unresolved_root.node)
        )

    def _has(self, path: Path) -> bool:
        try:
            self.read_shallow(path)
        except KeyNotFoundError:
            return False
        return True

    def _report(self, findings: Iterable[Finding], unresolved: Iterable[Finding] = ()) -> list[str]:
        """Raise the errors, or else log and return the warnings.

        Ignore comments apply to `findings` but not to `unresolved`, as they cannot supply a value.
        """
        warnings = raise_errors(sorted_findings([*unresolved, *self._suppressions.apply(findings)]))
        self.log(warnings)
        return warnings

    def log(self, warnings: Iterable[str]) -> None:
        """Log each warning that has not been logged before."""
        for warning in warnings:
            if warning not in self.logged:
                self.logged.add(warning)
                logger.warning("%s", warning)

    def _new_resolution(self) -> Resolution:
        return self._resolving_for(lambda: self._current_read)

    def _resolving_for(self, current: Callable[[], Read]) -> Resolution:
        earlier = self.structure.resolution
        resolvers = {**earlier.context.resolvers, **self.calls.for_engine(current)}
        return Resolution(
            earlier.root, replace(earlier.context, resolvers=resolvers, structural=False)
        )

    def _finish(self, call: Call, path: Path) -> None:
        try:
            self.calls.finish(call)
        except WouldBlockError:
            name = escape_controls(call.name)
            message = f"The resolver {name} is async, and would block the event loop"
            help = "await config.resolve_all() first"
            raise ResolverError(message, format_path(path), help=help) from None

    @contextmanager
    def _as_config_errors(self, path: Path) -> Iterator[None]:
        """Run a block under a work budget, and turn internal exceptions into `ConfigError`."""
        try:
            with WorkBudget(self._inputs):
                yield
        except (LimitError, SlowPatternError, RecursionError) as error:
            finding = limit_finding(error, self._unresolved_root.node.label)
            raise error_for(replace(finding, severity=Severity.ERROR, path=path)) from None


def _not_found(path: Path, end: DeadEnd) -> KeyNotFoundError:
    _, help, _ = describe_dead_end(format_path(path), path, end)
    return KeyNotFoundError(f"Nothing is at {name_path(path)}", format_path(path), help=help)
