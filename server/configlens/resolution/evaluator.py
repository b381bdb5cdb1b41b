"""Evaluates one string, by dispatching each placeholder to a call or a reference."""

from dataclasses import replace

from configlens.core import work_budget
from configlens.resolution.embedded_secrets import holds_any_secret
from configlens.resolution.evaluate_call import Invocation
from configlens.resolution.evaluate_reference import follow_reference
from configlens.resolution.evaluate_template import TemplateEvaluator
from configlens.resolution.expression import Call, Placeholder, Reference
from configlens.resolution.placeholder_checks import check_placeholder
from configlens.resolution.secrets import with_secrecy
from configlens.resolution.values import Unknown, Value, first_unknown


class Evaluator(TemplateEvaluator):
    """Checks each placeholder of a string, evaluates it, and decides whether it is secret."""

    __slots__ = ()

    def placeholder(self, placeholder: Placeholder) -> Value:
        parts: list[Value] = []
        if isinstance(placeholder, Call) and placeholder.computed_name:
            name = self.text(placeholder.computed_name, parts)
            if isinstance(name, Unknown) or any(map(holds_any_secret, parts)):
                return self.unknown(placeholder, parts, first_unknown(parts) or Unknown.DEFERRED)
            placeholder = self.tree.context.dialect.bind_arguments(replace(placeholder, name=name))
        if finding := check_placeholder(placeholder, self.scalar, self.tree.context):
            value = self.failure(placeholder, parts, replace(finding, path=self.scope))
        elif isinstance(placeholder, Reference):
            value = follow_reference(self, placeholder, parts)
        else:
            value = Invocation(self, placeholder, parts).run()
        if isinstance(value.data, str):
            work_budget.spend_on_text(value.data, self.scalar)
        return with_secrecy(placeholder, value, parts, self.tree.context.secret_names)
