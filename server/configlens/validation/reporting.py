"""Turns narrowed faults and notes into findings: each in its place, with origin and rule."""

import json
import os
import re
from dataclasses import dataclass

from configlens.core.findings import Code, Finding, Fix, Severity
from configlens.core.messages import escape_controls, shorten
from configlens.core.paths import Path, format_path
from configlens.core.redaction import url_passwords
from configlens.core.spans import Span
from configlens.resolution.display import quote_like, show, show_expression
from configlens.resolution.syntax_writer import HelpPhrases
from configlens.resolution.values import CoercionKind, Origin, Value, Variable, first_source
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
from configlens.validation.locations import citing, key_span, origins, value_span
from configlens.validation.messages import Complaint, as_written, complain, describe_got
from configlens.validation.profiles import CoercionProfile
from configlens.validation.scalar_coercion import converted_types, spelling
from configlens.validation.verdicts import Violation

_TAG_AT_END = re.compile(r"(?<![^\s\[{,])!(?:!\w+)?[ \t]+\Z")


@dataclass(frozen=True, slots=True)
class Reporter:
    root: Value
    profile: CoercionProfile
    help_phrases: HelpPhrases

    def violation(self, violation: Violation) -> Finding:
        if missing_keys(violation):
            return missing_key(self.root, violation)
        is_key = bool(violation.path) and isinstance(violation.path[-1], str)
        if is_key and violation.keyword in ("forbidden", "propertyNames"):
            return unknown_key(self.root, violation)
        if excluded := excluded_keys(violation):
            return excluded_key(self.root, violation, excluded)
        return self._about_value(violation, complain(violation, self.profile, self.help_phrases))

    def unnamed_key(self, note: Note) -> Finding:
        rule = next(each for each in note.rules if each.properties or each.pattern_properties)
        return unknown_key(
            self.root, Violation("properties", rule, note.value, note.path), note.rules
        )

    def coerced(self, note: Note) -> Finding | None:
        """A literal that is not written as its type. A resolved string has no other way."""
        value, coercion = note.value, note.value.coercion
        if coercion is None:
            return None
        span = value_span(self.root, note.path, value)
        is_literal = value.origin is None and not value.is_secret
        # `1.10` made text is "1.1", which its author does not expect.
        is_garbled = (
            is_literal
            and isinstance(value.data, str)
            and not isinstance(coercion.before, str)
            and value.data != spelling(value)
        )
        if coercion.kind is CoercionKind.ACCEPTED_AS_TEXT or is_garbled:
            read = value.with_data(coercion.before)
            headline = f"Expected text, but this is read as the {read.type_name} {show(read)}"
            fix = _retyping("Quote it", span, json.dumps(spelling(value))) if is_literal else None
            help = "put it in quotes" if value.origin is None else "quote it where it is written"
            message = _with_place(headline, note.path, value)
            return Finding(Code.COERCED, message, span, Severity.WARNING, note.path, help, fix=fix)
        is_resolved = value.origin is not None or has_env_file_name(value.node.file)
        if not isinstance(coercion.before, str) or (is_resolved and not self.profile.warns):
            return None
        before, (was, now) = show(value.with_data(coercion.before)), converted_types(value)
        message = _with_place(f"Coerced {was} {before} to {now}", note.path, value)
        literal = json.dumps(value.plain)
        can_fix = (
            is_literal and not is_resolved and not value.holds_secret and _is_portable(literal)
        )
        fix = _retyping(f"Write {shorten(literal)}", span, literal) if can_fix else None
        help_phrases = f"write {shorten(literal)}" if fix else None
        severity = Severity.WARNING if self.profile.warns else Severity.HINT
        return Finding(Code.COERCED, message, span, severity, note.path, help_phrases, fix=fix)

    def _about_value(self, violation: Violation, complaint: Complaint) -> Finding:
        value, path = as_written(violation.value), violation.path
        by_key = complaint.code is Code.WRONG_STRUCTURE and value.is_collection
        span = (key_span if by_key else value_span)(self.root, path, value)
        source = first_source(value)
        finding = Finding(
            complaint.code,
            _with_place(complaint.headline, path, value),
            span,
            Severity.WARNING if complaint.code is Code.FORMAT else Severity.ERROR,
            path,
            complaint.help,
            complaint.expected,
            describe_got(value),
            show_expression(value),
            related=tuple(origins(self.root, path, value)),
            fix=_correction(value, span, complaint.meant),
            secondary_spans=(source.span,) if isinstance(source, Variable) and source.span else (),
            expected_types=complaint.expected_types,
        )
        return citing(finding, violation.rule, violation.keyword, labelled=False)


def _with_place(headline: str, path: Path, value: Value) -> str:
    expression = show_expression(value)
    parts = [format_path(path), expression and f"resolved from {expression}"]
    place = ", ".join(filter(None, parts))
    return f"{headline}: {place}" if place else headline


def _correction(value: Value, span: Span, meant: object) -> Fix | None:
    """Only text that a config or an env file holds just as it is can be corrected in place."""
    if meant is None:
        return None
    if value.origin is None:
        if not isinstance(value.node, Scalar) or value.node.value != value.data:
            return None
        literal = quote_like(meant, span) if isinstance(meant, str) else json.dumps(meant)
        fix = Fix if isinstance(meant, str) else _retyping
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


def _retyping(title: str, span: Span, literal: str) -> Fix:
    """A tag such as `!!str` goes with the value, as it would keep the old type."""
    tag = _TAG_AT_END.search(span.fragment.content, max(0, span.low - 40), span.low)
    return Fix(title, Span(span.fragment, tag.start(), span.high) if tag else span, literal)


def _is_portable(literal: str) -> bool:
    is_finite = "NaN" not in literal and "Infinity" not in literal
    return is_finite and literal.isprintable() and not url_passwords(literal)
