"""The limits on the placeholders of one string, shared by every dialect's parser."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from configlens.core import limits
from configlens.core.findings import Code
from configlens.resolution.expression import Malformed, MalformedError


@dataclass(slots=True)
class PlaceholderLimits:
    depth: int = 0
    count: int = 0

    @contextmanager
    def placeholder(self, start: int) -> Iterator[None]:
        """Wraps the parsing of the placeholder that opens at `start`."""
        self.depth += 1
        self.count += 1
        if self.depth > limits.PLACEHOLDER_NESTING:
            raise _limit(start, f"Placeholders nest more than {limits.PLACEHOLDER_NESTING} deep")
        if self.count > limits.PLACEHOLDERS_IN_VALUE:
            raise _limit(
                start, f"A value has more than {limits.PLACEHOLDERS_IN_VALUE} placeholders"
            )
        yield
        self.depth -= 1


def check_length(start: int, position: int) -> None:
    if position - start > limits.PLACEHOLDER_LENGTH:
        length = f"{limits.PLACEHOLDER_LENGTH:,}"
        raise _limit(start, f"A placeholder is longer than {length} characters")


def _limit(start: int, message: str) -> MalformedError:
    return MalformedError(Malformed(start, start + 2, message, code=Code.LIMIT))
