"""Evaluates the text around placeholders, and their arguments and defaults.

`evaluate_call.py` and `evaluate_reference.py` build on this module, and `evaluator.py` joins the
three. They are split this way to avoid an import cycle.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Protocol

from configlens.core import limits, work_budget
from configlens.core.findings import Code, Finding
from configlens.core.paths import Path
from configlens.core.redaction import uncovers_secret
from configlens.core.spans import Span
from configlens.resolution.context import Context
from configlens.resolution.embedded_secrets import parts_after_secret_names, parts_in_secret_places
from configlens.resolution.expression import (
    AsText,
    Call,
    Constant,
    Form,
    ListLiteral,
    Placeholder,
    Template,
    Text,
    default_of,
)
from configlens.resolution.reference_paths import DeadEnd
from configlens.resolution.secrets import (
    inherited_secrecy,
    mark,
)
from configlens.resolution.values import (
    Absent,
    Data,
    Origin,
    Secrecy,
    Source,
    Target,
    Unknown,
    Value,
    chain_length,
    first_unknown,
)
from configlens.syntax.offsets import span_within
from configlens.syntax.tree import Node, Scalar


class ResolutionView(Protocol):
    """The parts of `Resolution` that evaluating a placeholder needs."""

    root: Node
    context: Context

    def locate(self, path_text: str, scope: Path) -> Path | None:
        """Return the absolute path for a reference written at `scope`, or None if invalid."""

    def follow(self, placeholder: Placeholder, path: Path, *, relative: bool) -> Target | DeadEnd:
        """Resolve the value at `path` on behalf of `placeholder`."""


@dataclass(slots=True)
class TemplateEvaluator(ABC):
    """Evaluates the parsed string of one scalar, whose path in the config is `scope`.

    In every method, `parts` is the list that collects the values of the placeholders nested in the
    current one. They become its `Origin.parts`.
    """

    tree: ResolutionView
    scalar: Scalar
    scope: Path
    findings: list[Finding]

    @property
    def wants_help(self) -> bool:
        """Say whether a help text is worth computing.

        Searching for a similar name is slow, and findings past the limit are never shown.
        """
        return len(self.findings) <= 2 * limits.FINDINGS_IN_FILE

    def template(self, template: Template) -> Value:
        """Evaluate a template. A placeholder with no text around it keeps its type."""
        if template.sole_placeholder:
            return self.placeholder(template.sole_placeholder)
        if template.form:
            return self._typed_argument(template, template.form)
        values = {
            part: self.placeholder(part) for part in template.parts if not isinstance(part, Text)
        }
        return self.join(template, values)

    def join(self, template: Template, values: dict[Placeholder, Value]) -> Value:
        """Concatenate a template into a string, given the values of its placeholders."""
        for part in parts_after_secret_names(template, values):
            if values[part].external and values[part].secrecy is not Secrecy.CLEARED:
                values = values | {part: mark(values[part], Secrecy.DECLARED)}
        parts = list(values.values())
        secrecy = inherited_secrecy(parts)
        data: str | Unknown | None = first_unknown(parts)
        if data is not None:
            texts = [part.value if isinstance(part, Text) else "…" for part in template.parts]
        else:
            texts = [
                part.value if isinstance(part, Text) else self.as_text(values[part])
                for part in template.parts
            ]
            data = self._concatenate(template, texts)
        # A URL is shown with its password masked, so only the parts inside the password become
        # secret. The whole string does too if the mask would not cover all of such a part.
        placed = parts_in_secret_places(template, texts, secrecy is Secrecy.CLEARED)
        for part, is_masked in placed.items():
            values = values | {part: mark(values[part], Secrecy.DECLARED)}
            if isinstance(data, str) and not is_masked:
                secrecy = Secrecy.DERIVED
            parts = list(values.values())
        inserted = (part.data for part in parts if isinstance(part.data, str))
        if secrecy is Secrecy.PUBLIC and isinstance(data, str) and uncovers_secret(inserted, data):
            secrecy = Secrecy.DERIVED
        external = any(part.external for part in parts)
        return Value(data, self.scalar, self.origin(template, parts), secrecy, external)

    @abstractmethod
    def placeholder(self, placeholder: Placeholder) -> Value:
        """Evaluate one call or reference."""

    def argument(self, template: Template, parts: list[Value]) -> Value:
        """Evaluate an argument or an option, and add it to `parts` if it has placeholders."""
        if template.literal is not None and not template.form:
            return Value(template.literal, self.scalar, Origin(self.scalar, self.scope, template))
        value = self.template(template)
        if template.literal is None:
            parts.append(value)
        return value

    def text(self, template: Template, parts: list[Value]) -> str | Unknown:
        """Evaluate an argument as `argument` does, and convert the result to text."""
        if template.literal is not None and not template.form:
            return template.literal
        value = self.argument(template, parts)
        return first_unknown([value]) or self.as_text(value)

    def as_text(self, value: Value) -> str:
        if value.is_collection:
            work_budget.spend(value.size * work_budget.COST_TO_VISIT + value.length, self.scalar)
        return self.tree.context.dialect.as_text(value)

    def default(
        self,
        placeholder: Placeholder,
        parts: list[Value],
        absent: Absent,
        value: Value | None = None,
    ) -> Value | None:
        """Return the placeholder's default as its result, or None if it has no default.

        Pass `value` if the default has been evaluated already.
        """
        template = default_of(placeholder)
        if template is None:
            return None
        value = value or self.argument(template, parts)
        origin = self.origin(placeholder, parts, absent, value)
        return value.with_origin(origin, external=isinstance(placeholder, Call))

    def failure(
        self,
        placeholder: Placeholder,
        parts: list[Value],
        finding: Finding,
        absent: Absent | None = None,
    ) -> Value:
        """Report `finding`, and return an unknown value for the placeholder."""
        self.findings.append(finding)
        reason = Unknown.UNSET if absent and absent.is_variable else Unknown.FAILED
        return self.unknown(placeholder, parts, reason, absent)

    def unknown(
        self, placeholder: Placeholder, parts: list[Value], reason: Unknown, source: Source = None
    ) -> Value:
        origin = self.origin(placeholder, parts, source)
        return Value(reason, self.scalar, origin, external=isinstance(placeholder, Call))

    def origin(
        self,
        expression: Template | Placeholder,
        parts: list[Value],
        source: Source = None,
        default: Value | None = None,
    ) -> Origin:
        chain = max(map(chain_length, parts)) if parts else 0
        if isinstance(source, Target):
            chain = max(chain, chain_length(source.value) + 1)
        return Origin(self.scalar, self.scope, expression, source, tuple(parts), default, chain)

    def span(self, expression: Template | Placeholder) -> Span:
        return span_within(self.scalar, expression.start, expression.end)

    def _typed_argument(self, template: Template, form: Form) -> Value:
        parts: list[Value] = []
        data: Data
        if isinstance(form, Constant):
            data = form.value
        elif isinstance(form, AsText):
            inner = self.argument(form.inner, parts)
            stays_null = inner.data is None and form.keeps_null
            data = None if stays_null else first_unknown([inner]) or self.as_text(inner)
        elif isinstance(form, ListLiteral):
            data = [self.argument(item, parts) for item in form.items]
        else:
            data = {key: self.argument(item, parts) for key, item in form.pairs}
        external = any(part.external for part in parts)
        value = Value(data, self.scalar, self.origin(template, parts), external=external)
        return mark(value, inherited_secrecy(parts))

    def _concatenate(self, template: Template, texts: list[str]) -> str | Unknown:
        length = sum(map(len, texts))
        if length > limits.STRING_LENGTH:
            message = f"The resolved string is longer than {limits.STRING_LENGTH // 10**6} MB"
            self.findings.append(Finding(Code.LIMIT, message, self.span(template), path=self.scope))
            return Unknown.FAILED
        text = "".join(texts)
        work_budget.spend_on_text(text, self.scalar, is_new=True)
        return text
