"""A progress bar that appears only on a terminal, and only once the work has taken long."""

import sys
import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")

DELAY_SECONDS = 1.0


def with_progress(items: Sequence[T]) -> Iterator[T]:
    deadline = time.monotonic() + DELAY_SECONDS
    for index, item in enumerate(items):
        if time.monotonic() >= deadline and sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import track

            console = Console(stderr=True)
            yield from track(
                items[index:], "Checking", len(items), index, console=console, transient=True
            )
            return
        yield item
