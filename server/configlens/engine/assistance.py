"""The protocol through which a framework tells the editor what no value or schema shows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.engine.framework import Suggestions
from configlens.resolution.values import Value
from configlens.syntax.cursor import Cursor


@dataclass(frozen=True, slots=True)
class Explanation:
    """What a name in a file stands for, for hover and go to definition."""

    span: Span
    # Lines of Python, such as a signature.
    code: Sequence[str] = ()
    # Prose, in which backticks mark code.
    text: str | None = None
    definition: Span | None = None
    # Hover shows the value first, and this below it.
    is_addition: bool = False


class Assistance(Protocol):
    """Answers the editor's questions about one file. It works only when it is asked.

    `root` is the value of the whole config, and paths count from there.
    """

    def explain(self, root: Value, cursor: Cursor, offset: int) -> Explanation | None:
        """Say what the name at the cursor stands for."""

    def suggest(self, root: Value, path: Path, typed: str, *, for_key: bool) -> Suggestions | None:
        """Return what to complete at `path`, given the text that is typed there."""

    def values_elsewhere(self, path: Path) -> Iterable[tuple[str, Value | None]]:
        """Yield the value in each environment that is evaluated only on request."""

    def related_files(self) -> Iterable[str]:
        """List the files that may define or use the same keys, though they are not layers."""

    def rename_refusal(self, root: Value, path: Path) -> str | None:
        """Say why the key at `path` cannot be renamed, if it cannot."""
