"""Turns violations and notes into findings, with their locations, origins and fixes."""

import json
import os
import re
from dataclasses import dataclass

from configlens.core.findings import Code, Finding, Fix, Severity
from configlens.core.messages import escape_controls, shorten
from configlens.core.paths import Path, format_path
from configlens.core.redaction import secret_ranges
from configlens.core.spans import Span
from configlens.resolution.display import export, quote_like, show, show_expression
from configlens.resolution.syntax_writer import HelpPhrases
from configlens.resolution.values import CoercionKind, Origin, Value, Variable, first_source
from configlens.schema.python_keywords import traits_of
from configlens.syntax.formats import has_env_file_name
from configlens.syntax.offsets import span_within
from configlens.syntax.tree import Scalar
from configlens.validation.best_match import missing_keys
from configlens.validation.defaults import Note
from configlens.validation.key_findings import (
    excluded_key,
    excluded_keys,
    missing_key,
    unknown_key,
)
from configlens.validation.locations import (
    key_span,
    origin_locations,
    value_span,
    with_rule_location,
)
from configlens.validation.messages import (
    ViolationMessage,
    as_written,
    describe_got,
    describe_violation,
)
from configlens.validation.profiles import CoercionProfile
from configlens.validation.scalar_coercion import converted_types, written_text
from configlens.validation.verdicts import Violation

_TAG_AT_END = re.compile(r"(?<![^\s\[{,])!(?:!\w+)?[ \t]+\Z")


@dataclass(frozen=True, slots=True)
class Reporter:
    """Makes the findings for one config, whose validated value is `root`."""

    root: Value
    profile: CoercionProfile
    help_phrases: HelpPhrases

    def violation(self, violation: Violation) -> Finding:
        finding = self._finding_for(violation)
        return finding.as_warning() if traits_of(violation.rule).is_doubtful else finding

    def _finding_for(self, violation: Violation) -> Finding:
        if missing_keys(violation):
            return missing_key(self.root, violation)
        is_key = bool(violation.path) and isinstance(violation.path[-1], str)
        if is_key and violation.keyword in ("forbidden", "propertyNames"):
            return unknown_key(self.root, violation)
        if excluded := excluded_keys(violation):
            return excluded_key(self.root, violation, excluded)
        return self._about_value(
            violation, describe_violation(violation, self.profile, self.help_phrases)
        )

    def unnamed_key(self, note: Note) -> Finding:
        """Report a key that the schema does not name, which strict mode rejects."""
        rule = next(rule for rule in note.rules if rule.properties or rule.pattern_properties)
        return unknown_key(
            self.root, Violation("properties", rule, note.value, note.path), note.rules
        )

    def coerced(self, note: Note) -> Finding | None:
        """Report a literal that is not written as the type that the schema requires.

        A placeholder can only give text, so its coercion is reported only if the profile asks for
        that.
        """
        value, coercion = note.value, note.value.coercion
        if coercion is None:
            return None
        span = value_span(self.root, note.path, value)
        is_literal = value.origin is None and not value.is_secret
        # `1.10` converted to text is "1.1", which its author does not expect.
        is_text_changed = (
            is_literal
            and isinstance(value.data, str)
            and not isinstance(coercion.before, str)
            and value.data != written_text(value)
        )
        if coercion.kind is CoercionKind.ACCEPTED_AS_TEXT or is_text_changed:
            read = value.with_data(coercion.before)
            headline = f"Expected text, but this is read as the {read.type_name} {show(read)}"
            fix = (
                _type_changing_fix("Quote it", span, json.dumps(written_text(value)))
                if is_literal
                else None
            )
            help = "put it in quotes" if value.origin is None else "quote it where it is written"
            message = with_place(headline, note.path, value)
            return Finding(Code.COERCED, message, span, Severity.WARNING, note.path, help, fix=fix)
        is_resolved = value.origin is not None or has_env_file_name(value.node.file)
        if not isinstance(coercion.before, str) or (is_resolved and not self.profile.warns):
            return None
        before, (was, now) = show(value.with_data(coercion.before)), converted_types(value)
        message = with_place(f"Coerced {was} {before} to {now}", note.path, value)
        fix, advice = None, None
        if is_literal and not is_resolved and not value.holds_secret:
            # Only the edit gets the exact text. What the user reads is masked.
            literal = json.dumps(export(value, reveal=True))
            if _is_portable(literal):
                shown = shorten(json.dumps(export(value)))
                fix, advice = _type_changing_fix(f"Write {shown}", span, literal), f"write {shown}"
        severity = Severity.WARNING if self.profile.warns else Severity.HINT
        return Finding(Code.COERCED, message, span, severity, note.path, advice, fix=fix)

    def _about_value(self, violation: Violation, message: ViolationMessage) -> Finding:
        value, path = as_written(violation.value), violation.path
        by_key = message.code is Code.WRONG_STRUCTURE and value.is_collection
        span = (key_span if by_key else value_span)(self.root, path, value)
        source = first_source(value)
        finding = Finding(
            message.code,
            with_place(message.headline, path, value),
            span,
            Severity.WARNING if message.code is Code.FORMAT else Severity.ERROR,
            path,
            message.help,
            message.expected,
            describe_got(value),
            show_expression(value),
            related=tuple(origin_locations(self.root, path, value)),
            fix=correction(value, span, message.meant),
            secondary_spans=(source.span,) if isinstance(source, Variable) and source.span else (),
            expected_types=message.expected_types,
        )
        return with_rule_location(finding, violation.rule, violation.keyword, labelled=False)


def with_place(headline: str, path: Path, value: Value) -> str:
    """Append the value's path, and the placeholder that it came from, to a headline."""
    expression = show_expression(value)
    parts = [format_path(path), expression and f"resolved from {expression}"]
    place = ", ".join(filter(None, parts))
    return f"{headline}: {place}" if place else headline


def correction(value: Value, span: Span, meant: object) -> Fix | None:
    """Make a fix that writes `meant`, if a config or an env file holds the wrong text verbatim."""
    if meant is None:
        return None
    if value.origin is None:
        if not isinstance(value.node, Scalar) or value.node.value != value.data:
            return None
        literal = quote_like(meant, span) if isinstance(meant, str) else json.dumps(meant)
        fix = Fix if isinstance(meant, str) else _type_changing_fix
        return fix(f"Change to {escape_controls(literal)}", span, literal)
    text = meant if isinstance(meant, str) else json.dumps(meant)
    is_default = isinstance(value.origin, Origin) and value.origin.default is not None
    if not text.replace("-", "_").isidentifier():
        return None
    if is_default and span.written == value.data:
        return Fix(f"Change to {text}", span, text)
    source = first_source(value)
    assigned = source.span if isinstance(source, Variable) else None
    if isinstance(assigned, Scalar) and assigned.value == value.data:
        title = f"Change to {text} in {escape_controls(os.path.basename(assigned.file))}"
        return Fix(title, span_within(assigned, 0, len(str(assigned.value))), text)
    return None


def _type_changing_fix(title: str, span: Span, literal: str) -> Fix:
    """Make a fix that also removes a tag such as `!!str`, which would keep the old type."""
    tag = _TAG_AT_END.search(span.fragment.content, max(0, span.low - 40), span.low)
    return Fix(title, Span(span.fragment, tag.start(), span.high) if tag else span, literal)


def _is_portable(literal: str) -> bool:
    """Return whether the JSON text is valid in every config format and holds no password."""
    is_finite = "NaN" not in literal and "Infinity" not in literal
    return is_finite and literal.isprintable() and not secret_ranges(literal)
