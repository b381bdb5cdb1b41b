"""The way into this package: resolved values and a schema to final values and findings.

Phase 1 is the same check on a tree whose placeholders are all unknown.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice

from configlens.core import limits, work_budget
from configlens.core.findings import Code, Finding, Severity
from configlens.core.paths import Path
from configlens.resolution.evaluate_template import Tree
from configlens.resolution.syntax_writer import HelpPhrases
from configlens.resolution.values import Value
from configlens.schema.rules import Rule, Rules, children, possibly
from configlens.validation.bad_defaults import bad_defaults
from configlens.validation.best_match import distance, narrow
from configlens.validation.coercion import Coercer
from configlens.validation.defaults import Finisher, Note, Remark
from configlens.validation.dependencies import Scope
from configlens.validation.messages import as_written
from configlens.validation.profiles import CoercionProfile, Mode
from configlens.validation.reporting import Reporter
from configlens.validation.root_causes import root_causes
from configlens.validation.validator import Validator
from configlens.validation.verdicts import Branch, Violation

STRUCTURAL_CODES = frozenset({Code.MISSING_KEY, Code.UNKNOWN_KEY, Code.WRONG_STRUCTURE})


@dataclass(frozen=True, slots=True)
class Checked:
    # What the application gets, and the same before defaults and widening.
    value: Value
    validated: Value
    findings: tuple[Finding, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Checker:
    mode: Mode
    coercer: Coercer
    finisher: Finisher
    help_phrases: HelpPhrases

    def check(self, resolved: Value, root: Rule | None, tree: Tree | None = None) -> Checked:
        """With `tree`, the unused defaults are evaluated in it and checked too."""
        rules = (root,) if root else ()
        subject, validated, value, notes = self._settle(resolved, rules, is_root=True)
        findings: Iterable[Finding] = ()
        if self.mode is not Mode.DISABLED:
            reporter = Reporter(validated, self.coercer.profile, self.help_phrases)
            violations = root_causes(subject, validated, rules, self.coercer)
            repeats = len(violations) - len({(each.value, each.key) for each in violations})
            work_budget.spend(repeats * work_budget.COST_TO_EVALUATE, resolved.node)
            findings = _distinct(reporter, violations, self._remarks(notes, violations, reporter))
            if tree:
                places = ((n.path, n.rules) for n in notes if n.remark is Remark.HAS_DEFAULT)
                findings = [*findings, *bad_defaults(places, subject, rules, self.coercer, tree)]
        if self.mode is Mode.WARN_ONLY:
            findings = map(_softened, findings)
        return Checked(value, validated, tuple(findings))

    def check_part(
        self, root: Value, scope: Scope, part: Value, wanted: Path
    ) -> tuple[Value, list[Finding]]:
        """`part` stands at `scope` in `root`. Gives it finished, and the findings within `wanted`.

        None is dropped for following from another, as the other may never be looked at.
        """
        _, validated, value, notes = self._settle(part, scope.rules, is_root=not scope.path)
        verdicts = [self.coercer.validator.verdict(rule, validated) for rule in scope.rules]
        narrowed = narrow(
            [
                *narrow(f for v in verdicts for f in v.violations),
                *(w for v in verdicts for w in v.warnings),
            ]
        )
        placed = (each.below(scope.path) for each in narrowed)
        violations = [f for f in placed if (*f.path, f.key)[: len(wanted)] == wanted]
        moved = (each._replace(path=(*scope.path, *each.path)) for each in notes)
        remarks = [
            each
            for each in moved
            if each.path[: len(wanted)] == wanted and each.remark is not Remark.HAS_DEFAULT
        ]
        if self.mode is Mode.DISABLED or not (violations or (remarks and self._warns(remarks))):
            return value, []
        reporter = Reporter(
            root.with_value_at(scope.path, validated), self.coercer.profile, self.help_phrases
        )
        findings = _distinct(reporter, violations, self._remarks(remarks, violations, reporter))
        return value, [*map(_softened, findings)] if self.mode is Mode.WARN_ONLY else findings

    def rules_at(self, validated: Value, root: Rule, path: Path) -> Rules:
        """The rules that describe the value at `path`, or would if there were one."""
        return self._meant(self.given_rules(validated, root, path), validated.at(path))

    def given_rules(self, validated: Value, root: Rule, path: Path) -> Rules:
        """The rules that the collections around `path` give it, before its own value has a say."""
        rules: Rules = (root,)
        value: Value | None = validated
        for step in path:
            effective = self._meant(rules, value)
            leftovers = tuple(filter(None, (rule.unevaluated(step) for rule in effective)))
            rules = children(effective, step) or leftovers
            value = value and value.child(step)
        return rules

    def _settle(
        self, resolved: Value, rules: Rules, *, is_root: bool
    ) -> tuple[Value, Value, Value, tuple[Note, ...]]:
        """What the schema is asked about, the same coerced, the same finished, and its notes."""
        subject = _without_schema_pointer(resolved, rules) if is_root else resolved
        validated = self.coercer.coerce(subject, rules)
        value, notes = self.finisher.finish(validated, rules)
        if subject is not resolved and isinstance(value.data, dict):
            value = value.with_data({"$schema": resolved.child("$schema") or value} | value.data)
        return subject, validated, value, notes

    def _warns(self, notes: list[Note]) -> bool:
        """Whether any is more than a hint."""
        return self.coercer.profile.warns or any(
            each.remark is Remark.UNNAMED_KEY or as_written(each.value) is not each.value
            for each in notes
        )

    def _meant(self, rules: Rules, value: Value | None) -> Rules:
        """Those in effect, with only the likeliest branch of a union that has failed."""
        if value is None:
            return possibly(rules)
        validator = self.coercer.validator
        found: dict[Rule, None] = {}
        stack = list(reversed(rules))
        while stack:
            rule = stack.pop()
            if rule in found:
                continue
            found[rule] = None
            following = [each for each, _ in validator.leads_to(rule, value)]
            for union in (rule.any_of, rule.one_of):
                failed = [
                    Branch(b, tuple(narrow(validator.verdict(b, value).violations))) for b in union
                ]
                if failed and value.is_collection and all(branch.violations for branch in failed):
                    best = min(failed, key=lambda branch: distance(branch, value)).rule
                    following = [each for each in following if each is best or each not in union]
            stack.extend(reversed(following))
        return tuple(found)

    def _remarks(
        self, notes: Iterable[Note], violations: list[Violation], reporter: Reporter
    ) -> Iterator[Finding]:
        faulty = {violation.path for violation in violations if violation.key is None}
        for note in notes:
            if note.remark is Remark.UNNAMED_KEY and note.path not in faulty:
                yield reporter.unnamed_key(note)
            elif note.remark is Remark.COERCED and note.path not in faulty:
                yield from filter(None, [reporter.coerced(note)])


@cache
def checker_for(profile: CoercionProfile, mode: Mode, help_phrases: HelpPhrases) -> Checker:
    """Only one of each, because results are kept on values under the stage that made them."""
    in_effect = profile if mode.coerces else profile.without_coercion
    validator = _validator(whole_floats=profile.whole_floats)
    coercer = Coercer(in_effect, validator)
    return Checker(mode, coercer, Finisher(coercer, mode is Mode.STRICT), help_phrases)


@cache
def _validator(*, whole_floats: bool) -> Validator:
    return Validator(whole_floats)


def _without_schema_pointer(root: Value, rules: Rules) -> Value:
    """A top-level `$schema` is for editors, unless the schema itself speaks of it."""
    pointer = root.child("$schema")
    if pointer is None or not isinstance(pointer.data, str) or not isinstance(root.data, dict):
        return root
    for rule in possibly(rules):
        if "$schema" in rule.properties or "$schema" in rule.keywords.get("required", ()):
            return root
    return root.with_data({key: each for key, each in root.data.items() if key != "$schema"})


def _distinct(
    reporter: Reporter, violations: list[Violation], remarks: Iterator[Finding]
) -> list[Finding]:
    """A value that aliases or references repeat is reported once, where it is written."""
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
        found.setdefault(_mistake(finding), finding)
        if len(found) > limits.FINDINGS_IN_FILE:
            break
    for finding in islice(remarks, limits.FINDINGS_IN_FILE + 1):
        found.setdefault(_mistake(finding), finding)
    return list(found.values())


def _mistake(finding: Finding) -> object:
    """The keys that one placeholder gives share its place, and a program's values have none."""
    is_about_key = finding.code in (Code.MISSING_KEY, Code.UNKNOWN_KEY)
    key = (finding.path or ())[-1:] if is_about_key else None
    return finding.span.place if finding.span.file else finding.path, finding.code, key, finding.got


def _softened(finding: Finding) -> Finding:
    is_error = finding.severity is Severity.ERROR
    return replace(finding, severity=Severity.WARNING) if is_error else finding
