"""Evaluates the text around placeholders, and their arguments and defaults.

Calls and references build on this. `evaluator.py` joins the three.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Protocol

from configlens.core import limits, work_budget
from configlens.core.findings import Code, Finding
from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.resolution.context import Context
from configlens.resolution.expression import (
    Call,
    Constant,
    Form,
    Items,
    Placeholder,
    Template,
    Text,
    Textual,
    default_of,
)
from configlens.resolution.reference_paths import DeadEnd
from configlens.resolution.secrets import (
    inherited_secrecy,
    mark,
    parts_after_secret_names,
    parts_in_url_password,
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
    chain_of,
    first_unknown,
)
from configlens.syntax.offsets import span_within
from configlens.syntax.tree import Node, Scalar


class Tree(Protocol):
    """The resolution that an expression is part of."""

    root: Node
    context: Context

    def locate(self, typed: str, scope: Path) -> Path | None: ...

    def follow(self, by: Placeholder, path: Path, *, relative: bool) -> Target | DeadEnd: ...


@dataclass(slots=True)
class TemplateEvaluator(ABC):
    """`parts` is always the list that gathers the values inside the current placeholder."""

    tree: Tree
    scalar: Scalar
    scope: Path
    findings: list[Finding]

    @property
    def wants_help(self) -> bool:
        """Past the limit on findings nobody will read a help, and a near miss takes time."""
        return len(self.findings) <= 2 * limits.FINDINGS_IN_FILE

    def template(self, template: Template) -> Value:
        if lone := template.lone:
            return self.placeholder(lone)
        if template.form:
            return self._formed(template, template.form)
        values = {p: self.placeholder(p) for p in template.parts if not isinstance(p, Text)}
        return self.join(template, values)

    def join(self, template: Template, values: dict[Placeholder, Value]) -> Value:
        """The template as text, given the values of its placeholders."""
        for part in parts_after_secret_names(template):
            if values[part].external and values[part].secrecy is not Secrecy.CLEARED:
                values = values | {part: mark(values[part], Secrecy.DECLARED)}
        parts = list(values.values())
        secrecy = inherited_secrecy(parts)
        data: str | Unknown | None = first_unknown(parts)
        if data is not None:
            texts = [each.value if isinstance(each, Text) else "…" for each in template.parts]
        else:
            texts = [
                p.value if isinstance(p, Text) else self.as_text(values[p]) for p in template.parts
            ]
            data = self._concatenate(template, texts)
        # A URL is shown without its password, so only the parts that make the password hide.
        for part, is_masked in parts_in_url_password(template, texts).items():
            values = values | {part: mark(values[part], Secrecy.DECLARED)}
            if isinstance(data, str) and not is_masked:
                secrecy = Secrecy.DERIVED
            parts = list(values.values())
        external = any(part.external for part in parts)
        return Value(data, self.scalar, self.origin(template, parts), secrecy, external)

    @abstractmethod
    def placeholder(self, placeholder: Placeholder) -> Value:
        """Evaluate one call or reference."""

    def argument(self, template: Template, parts: list[Value]) -> Value:
        if template.literal is not None and not template.form:
            return Value(template.literal, self.scalar, Origin(self.scalar, self.scope, template))
        value = self.template(template)
        if template.literal is None:
            parts.append(value)
        return value

    def text(self, template: Template, parts: list[Value]) -> str | Unknown:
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
        """None if the placeholder has no default. `value` is that, if it is evaluated already."""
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
        self.findings.append(finding)
        why = Unknown.UNSET if absent and absent.is_variable else Unknown.FAILED
        return self.unknown(placeholder, parts, why, absent)

    def unknown(
        self, placeholder: Placeholder, parts: list[Value], why: Unknown, source: Source = None
    ) -> Value:
        origin = self.origin(placeholder, parts, source)
        return Value(why, self.scalar, origin, external=isinstance(placeholder, Call))

    def origin(
        self,
        expression: Template | Placeholder,
        parts: list[Value],
        source: Source = None,
        default: Value | None = None,
    ) -> Origin:
        chain = max(map(chain_of, parts)) if parts else 0
        if isinstance(source, Target):
            chain = max(chain, chain_of(source.value) + 1)
        return Origin(self.scalar, self.scope, expression, source, tuple(parts), default, chain)

    def span(self, expression: Template | Placeholder) -> Span:
        return span_within(self.scalar, expression.start, expression.end)

    def _formed(self, template: Template, form: Form) -> Value:
        parts: list[Value] = []
        data: Data
        if isinstance(form, Constant):
            data = form.value
        elif isinstance(form, Textual):
            inner = self.argument(form.inner, parts)
            stays = inner.data is None and form.keeps_null
            data = None if stays else first_unknown([inner]) or self.as_text(inner)
        elif isinstance(form, Items):
            data = [self.argument(each, parts) for each in form.items]
        else:
            data = {key: self.argument(each, parts) for key, each in form.pairs}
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
