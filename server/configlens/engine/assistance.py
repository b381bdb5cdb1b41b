"""The protocol through which a framework tells the editor what no value or schema shows."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.engine.pipeline import DocumentResult
from configlens.resolution.values import Value
from configlens.syntax.cursor import Cursor


@dataclass(frozen=True, slots=True)
class Explanation:
    """What a name in a file stands for, for hover and go to definition."""

    span: Span
    # Lines of Python, such as a signature, in which any secret is already masked.
    code: Sequence[str] = ()
    # Prose, in which backticks mark code.
    text: str | None = None
    definition: Span | None = None
    # Hover shows the value first, and this below it.
    is_addition: bool = False


@dataclass(frozen=True, slots=True)
class Candidates:
    """The words that can complete a key or a value, or one part of it."""

    # Each word has a text to show beside it, in which any secret is already masked.
    details: Mapping[str, str]
    # The part starts after this many of the typed characters, as after `torch.` in `torch.op`.
    start: int = 0
    # If this character follows the cursor, the part ends there.
    separator: str | None = None


class Assistance(Protocol):
    """Answers the editor's questions about one file. It works only when it is asked.

    Paths count from the top of the whole config.
    """

    @property
    def own_keys(self) -> Collection[str]:
        """Return the keys at the top of a file that are the framework's, and give no values."""

    def explain(self, result: DocumentResult, cursor: Cursor, offset: int) -> Explanation | None:
        """Say what the name at the cursor stands for."""

    def suggest(
        self, result: DocumentResult, path: Path, typed: str, *, for_key: bool
    ) -> Candidates | None:
        """Return what to complete at `path`, given the text that is typed there."""

    def values_elsewhere(self, path: Path) -> Iterable[tuple[str, Value | None]]:
        """Yield the value in each environment that is evaluated only on request."""

    def name_of(self, file: str) -> str | None:
        """Return the name to show for a file, where that of the file alone would be ambiguous."""

    def related_files(self) -> Iterable[tuple[str, Path]]:
        """List the files that may define or use the same keys, with each mount that they can have.

        They need not be layers of any environment that is evaluated.
        """

    def rename_refusal(self, paths: Collection[Path], new: str) -> str | None:
        """Say why the keys at `paths`, which have one name, cannot be renamed, if they cannot."""
