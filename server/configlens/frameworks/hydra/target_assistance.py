"""Explains and completes a `_target_`, and the keys that are passed to it."""

from dataclasses import dataclass, replace

from configlens.core.paths import Path
from configlens.core.redaction import REDACTED
from configlens.core.secret_evidence import is_secret_setting
from configlens.engine.assistance import Candidates, Explanation
from configlens.engine.cache import Cache
from configlens.engine.pipeline import DocumentResult
from configlens.frameworks.hydra.application import Location
from configlens.frameworks.hydra.targets import RESERVED_KEYS, TARGET, look_up, names_after
from configlens.python.signatures import Parameter, Signature
from configlens.syntax.cursor import Cursor
from configlens.syntax.tree import Scalar

_LISTED_PARAMETERS = 30
_LINE_WIDTH = 80
_PLAIN_DEFAULTS = (None, "None", "True", "False", '""', "''")


@dataclass(frozen=True, slots=True)
class TargetAssistance:
    """Answers for the targets of one composition."""

    cache: Cache
    location: Location
    result: DocumentResult

    def explain(self, cursor: Cursor) -> Explanation | None:
        parent, key = cursor.path[:-1], cursor.path[-1]
        signature = self._signature_at(parent)
        if signature is None:
            return None
        if key == TARGET:
            lines = self._lines_of(signature, parent)
            return Explanation(cursor.span, lines, signature.docstring, signature.location.span)
        parameter = next((found for found in signature.parameters if found.name == key), None)
        if parameter is None or cursor.span is cursor.node:
            return None
        label = f"{signature.name}({self._label(parameter, parent)})"
        return Explanation(cursor.span, [label], None, parameter.location.span, is_addition=True)

    def suggest(self, path: Path, typed: str, *, for_key: bool) -> Candidates | None:
        if not for_key:
            return self._python_names(typed) if path[-1:] == (TARGET,) else None
        signature = self._signature_at(path)
        parameters = signature.parameters if signature else ()
        details = {parameter.name: self._label(parameter, path) for parameter in parameters}
        if typed.startswith("_"):
            details |= dict.fromkeys(RESERVED_KEYS, "Hydra's own key")
        return Candidates(details)

    def _python_names(self, typed: str) -> Candidates:
        names = names_after(self.cache, self.location, typed.rpartition(".")[0])
        return Candidates(dict.fromkeys(names, "Python name"), typed.rfind(".") + 1, ".")

    def _signature_at(self, path: Path) -> Signature | None:
        target_path = (*path, TARGET)
        if target := self.result.value.at(target_path):
            name = None if target.holds_secret else target.data
        else:
            # Until its first key has a colon, a mapping is a scalar that replaces those below it.
            found = filter(None, (layer.find(target_path) for layer in self.result.layers[::-1]))
            name = next((node.value for _, node in found if isinstance(node, Scalar)), None)
        return look_up(self.cache, self.location, name).signature if isinstance(name, str) else None

    def _label(self, parameter: Parameter, parent: Path) -> str:
        """Return a parameter as it is written, but without a default that may be a secret."""
        if parameter.default in _PLAIN_DEFAULTS:
            return parameter.label
        value = self.result.value.at((*parent, parameter.name))
        names = self.result.resolution.context.secret_names
        is_secret = (
            (value is not None and value.holds_secret)
            or names.lists_as_secret(parameter.name)
            or is_secret_setting(parameter.name, str(parameter.default).strip("\"'"))
        )
        return (replace(parameter, default=REDACTED) if is_secret else parameter).label

    def _lines_of(self, signature: Signature, parent: Path) -> list[str]:
        listed = signature.parameters[:_LISTED_PARAMETERS]
        labels = [self._label(parameter, parent) for parameter in listed]
        if signature.may_take_more or len(listed) < len(signature.parameters):
            labels.append("…")
        line = f"{signature.name}({', '.join(labels)})"
        if len(line) <= _LINE_WIDTH:
            return [line]
        return [f"{signature.name}(", *(f"    {label}," for label in labels), ")"]
