"""A progress bar that appears only on a terminal, and only once the work has taken long."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

DELAY_SECONDS = 1.0


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """Give a function that takes the number of files done, and their total.

    Until its first call the bar only pulses, as while a project file's configs are checked.
    """
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    # The timer's thread must not import these, as a process that is forked meanwhile could hang.
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    counts = TaskProgressColumn("{task.completed:,} of {task.total:,} files")
    columns = "Checking", BarColumn(), counts, TimeElapsedColumn()
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task("", total=None)
    timer = threading.Timer(DELAY_SECONDS, bar.start)
    timer.start()
    try:
        yield lambda done, total: bar.update(task, completed=done, total=total)
    finally:
        timer.cancel()
        timer.join()
        if bar.live.is_started:
            bar.stop()
