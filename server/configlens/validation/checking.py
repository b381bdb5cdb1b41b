"""The package's entry point: turns resolved values and a schema into final values and findings.

Phase 1 of validation, which runs before placeholders are resolved, is the same check on a tree
whose placeholders are all unknown.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice

from configlens.core import limits, work_budget
from configlens.core.findings import Code, Finding
from configlens.core.paths import Path
from configlens.resolution.evaluate_template import ResolutionView
from configlens.resolution.syntax_writer import HelpPhrases
from configlens.resolution.values import Value
from configlens.schema.rules import Rule, Rules, children, closure, possibly
from configlens.validation.bad_defaults import bad_defaults
from configlens.validation.best_match import distance, narrow
from configlens.validation.coercion import Coercer
from configlens.validation.defaults import Finalizer, Note, NoteKind
from configlens.validation.dependencies import Scope
from configlens.validation.messages import as_written
from configlens.validation.possible_typos import possible_typo
from configlens.validation.profiles import CoercionProfile, Mode
from configlens.validation.reporting import Reporter
from configlens.validation.root_causes import root_causes
from configlens.validation.validator import Validator
from configlens.validation.verdicts import Branch, Violation

STRUCTURAL_CODES = frozenset({Code.MISSING_KEY, Code.UNKNOWN_KEY, Code.WRONG_STRUCTURE})
_ONLY_FOR_WHOLE_CONFIGS = (NoteKind.HAS_DEFAULT, NoteKind.POSSIBLE_TYPO)


@dataclass(frozen=True, slots=True)
class Checked:
    """The result of checking a config against its schema."""

    # `value` is what the application gets. `validated` is the same before schema defaults were
    # filled in and integers were widened to floats.
    value: Value
    validated: Value
    findings: tuple[Finding, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Checker:
    """Coerces, validates and finalizes configs, for one coercion profile and one mode."""

    mode: Mode
    coercer: Coercer
    finalizer: Finalizer
    help_phrases: HelpPhrases

    def check(
        self, resolved: Value, root: Rule | None, tree: ResolutionView | None = None
    ) -> Checked:
        """Check a whole config. With `tree`, also check its unused placeholder defaults."""
        rules = (root,) if root else ()
        subject, validated, value, notes = self._coerce_and_finalize(resolved, rules, is_root=True)
        findings: Iterable[Finding] = ()
        if self.mode is not Mode.DISABLED:
            reporter = Reporter(validated, self.coercer.profile, self.help_phrases)
            violations = root_causes(subject, validated, rules, self.coercer)
            repeats = len(violations) - len(
                {(violation.value, violation.key) for violation in violations}
            )
            work_budget.spend(repeats * work_budget.COST_TO_EVALUATE, resolved.node)
            findings = _distinct_findings(
                reporter, violations, self._note_findings(notes, violations, reporter)
            )
            if tree:
                places = (
                    (note.path, note.rules) for note in notes if note.kind is NoteKind.HAS_DEFAULT
                )
                findings = [*findings, *bad_defaults(places, subject, rules, self.coercer, tree)]
        if self.mode is Mode.WARN_ONLY:
            findings = map(Finding.as_warning, findings)
        return Checked(value, validated, tuple(findings))

    def check_part(
        self, root: Value, scope: Scope, part: Value, wanted: Path
    ) -> tuple[Value, list[Finding]]:
        """Check `part`, which is at `scope` in `root`.

        Return its final value and the findings at or below the path `wanted`. A finding that only
        follows from another is kept, because the caller may never read the value that has the
        other.
        """
        _, validated, value, notes = self._coerce_and_finalize(
            part, scope.rules, is_root=not scope.path
        )
        verdicts = [self.coercer.validator.verdict(rule, validated) for rule in scope.rules]
        narrowed = narrow(
            [
                *narrow(violation for verdict in verdicts for violation in verdict.violations),
                *(warning for verdict in verdicts for warning in verdict.warnings),
            ]
        )
        placed = (violation.below(scope.path) for violation in narrowed)
        violations = [
            violation
            for violation in placed
            if (*violation.path, violation.key)[: len(wanted)] == wanted
        ]
        moved = (note._replace(path=(*scope.path, *note.path)) for note in notes)
        wanted_notes = [
            note
            for note in moved
            if note.path[: len(wanted)] == wanted and note.kind not in _ONLY_FOR_WHOLE_CONFIGS
        ]
        if self.mode is Mode.DISABLED or not (
            violations or (wanted_notes and self._warns(wanted_notes))
        ):
            return value, []
        reporter = Reporter(
            root.with_value_at(scope.path, validated), self.coercer.profile, self.help_phrases
        )
        findings = _distinct_findings(
            reporter, violations, self._note_findings(wanted_notes, violations, reporter)
        )
        return value, [
            *map(Finding.as_warning, findings)
        ] if self.mode is Mode.WARN_ONLY else findings

    def rules_at(self, validated: Value, root: Rule, path: Path) -> Rules:
        """Return the rules that describe the value at `path`, or would if there were one."""
        return self._intended_rules(self.given_rules(validated, root, path), validated.at(path))

    def given_rules(self, validated: Value, root: Rule, path: Path) -> Rules:
        """Return the rules that its parents give to `path`, before its value picks a branch."""
        rules: Rules = (root,)
        value: Value | None = validated
        for step in path:
            effective = self._intended_rules(rules, value)
            unevaluated = tuple(filter(None, (rule.unevaluated(step) for rule in effective)))
            rules = children(effective, step) or unevaluated
            value = value and value.child(step)
        return rules

    def _coerce_and_finalize(
        self, resolved: Value, rules: Rules, *, is_root: bool
    ) -> tuple[Value, Value, Value, tuple[Note, ...]]:
        """Return the value to validate, its coerced form, its final form, and the notes on it."""
        subject = _without_schema_pointer(resolved, rules) if is_root else resolved
        validated = self.coercer.coerce(subject, rules)
        value, notes = self.finalizer.finalize(validated, rules)
        if subject is not resolved and isinstance(value.data, dict):
            value = value.with_data({"$schema": resolved.child("$schema") or value} | value.data)
        return subject, validated, value, notes

    def _warns(self, notes: list[Note]) -> bool:
        """Return whether any of the notes would be reported as more than a hint."""
        return self.coercer.profile.warns or any(
            note.kind is NoteKind.UNNAMED_KEY or as_written(note.value) is not note.value
            for note in notes
        )

    def _intended_rules(self, rules: Rules, value: Value | None) -> Rules:
        """Return the rules in effect, keeping only the likeliest branch of a failed union."""
        if value is None:
            return possibly(rules)
        validator = self.coercer.validator

        def intended(rule: Rule) -> list[Rule]:
            following = [other for other, _ in validator.leads_to(rule, value)]
            for union in (rule.any_of, rule.one_of):
                failed = [
                    Branch(b, tuple(narrow(validator.verdict(b, value).violations))) for b in union
                ]
                if failed and value.is_collection and all(branch.violations for branch in failed):
                    best = min(failed, key=lambda branch: distance(branch, value)).rule
                    following = [
                        other for other in following if other is best or other not in union
                    ]
            return following

        return closure(rules, intended)

    def _note_findings(
        self, notes: Iterable[Note], violations: list[Violation], reporter: Reporter
    ) -> Iterator[Finding]:
        """Yield findings for the notes, except on values that already have a violation."""
        violated_paths = {violation.path for violation in violations if violation.key is None}
        lacking = {(*violation.path, violation.key) for violation in violations}
        for note in notes:
            if note.kind is NoteKind.UNNAMED_KEY and note.path not in violated_paths:
                yield reporter.unnamed_key(note)
            elif note.kind is NoteKind.POSSIBLE_TYPO and note.path not in violated_paths:
                typo = possible_typo(reporter.root, note.path, note.rules, lacking)
                yield from filter(None, [typo])
            elif note.kind is NoteKind.COERCED and note.path not in violated_paths:
                yield from filter(None, [reporter.coerced(note)])


@cache
def checker_for(profile: CoercionProfile, mode: Mode, help_phrases: HelpPhrases) -> Checker:
    """Return a shared checker, because results are cached under the stage that made them."""
    in_effect = profile if mode.coerces else profile.without_coercion
    validator = _validator(whole_floats=profile.whole_floats)
    coercer = Coercer(in_effect, validator)
    return Checker(mode, coercer, Finalizer(coercer, mode is Mode.STRICT), help_phrases)


@cache
def _validator(*, whole_floats: bool) -> Validator:
    return Validator(whole_floats)


def _without_schema_pointer(root: Value, rules: Rules) -> Value:
    """Remove a top-level `$schema`, which is meant for editors, unless the schema mentions it."""
    pointer = root.child("$schema")
    if pointer is None or not isinstance(pointer.data, str) or not isinstance(root.data, dict):
        return root
    for rule in possibly(rules):
        if "$schema" in rule.properties or "$schema" in rule.keywords.get("required", ()):
            return root
    return root.with_data({key: child for key, child in root.data.items() if key != "$schema"})


def _distinct_findings(
    reporter: Reporter, violations: list[Violation], note_findings: Iterator[Finding]
) -> list[Finding]:
    """Make the findings. A value repeated by aliases or references is reported only once.

    It is reported where it is written.
    """
    found: dict[object, Finding] = {}
    seen: set[object] = set()
    for violation in violations:
        repeat = (violation.value, violation.rule, violation.keyword)
        if not violation.value.is_collection and violation.keyword not in (
            "forbidden",
            "propertyNames",
        ):
            if repeat in seen:
                continue
            seen.add(repeat)
        finding = reporter.violation(violation)
        found.setdefault(_duplicate_key(finding), finding)
        if len(found) > limits.FINDINGS_IN_FILE:
            break
    for finding in islice(note_findings, limits.FINDINGS_IN_FILE + 1):
        found.setdefault(_duplicate_key(finding), finding)
    return list(found.values())


def _duplicate_key(finding: Finding) -> object:
    """Return a key that is equal for findings about the same mistake.

    The span is not enough: all the keys that one placeholder gives share its span, and values that
    a program passed in have none.
    """
    is_about_key = finding.code in (Code.MISSING_KEY, Code.UNKNOWN_KEY)
    key = (finding.path or ())[-1:] if is_about_key else None
    return finding.span.place if finding.span.file else finding.path, finding.code, key, finding.got
