"""Gives substituted text the type that YAML would have given it, by each tool's rule."""

from configlens.core import work_budget
from configlens.resolution.embedded_text import YAML_COST, parse_embedded_text
from configlens.resolution.expression import Template
from configlens.resolution.resolver import CallError
from configlens.resolution.values import Coercion, Origin, Value, from_plain
from configlens.syntax import formats
from configlens.syntax.tree import Scalar
from configlens.syntax.yaml.scalars import is_typed_by_its_text, read_plain


def typed_for_sdk(value: Value, scalar: Scalar, _: Template) -> Value:
    """Type the text of an unquoted value. It never becomes a list or a mapping."""
    return _as_scalar(value) if is_typed_by_its_text(scalar) else value


def typed_for_collector(value: Value, scalar: Scalar, template: Template) -> Value:
    """Read the result of a lone placeholder as YAML, whether or not the placeholder is quoted."""
    text, origin = value.data, value.origin
    if not (template.sole_placeholder and isinstance(text, str)):
        return value
    if not text and isinstance(origin, Origin) and origin.default:
        return value
    # The collector gives a text field the original text, which is what a secret nearly always is.
    if value.holds_secret or not text.startswith(("[", "{", "- ")):
        return _as_scalar(value)
    try:
        with work_budget.reading("env", text, YAML_COST(text), scalar):
            return from_plain(parse_embedded_text(text, formats.YAML), value)
    except CallError:
        return value


def _as_scalar(value: Value) -> Value:
    if not isinstance(text := value.data, str):
        return value
    atom = read_plain(text)
    return value if isinstance(atom, str) else value.with_data(atom, Coercion(text, "read as YAML"))
