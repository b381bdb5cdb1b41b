"""Lets a walk of a deeply nested config go on without raising the interpreter's recursion limit.

That limit belongs to the application that hosts the library: raising it can turn a
`RecursionError` elsewhere into a crash. Each thread counts its own frames, so a walk that is about
to run out continues on a new thread while the caller waits. Ordinary configs never get here.
"""

import sys
from collections.abc import Callable
from contextvars import copy_context
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

# A walk checks the stack only at values this deeply nested, or in chains this long.
DEEP = 12
# This many frames are kept free for the levels below `DEEP`, and for the schema's own nesting.
_RESERVED_FRAMES = 400


def stack_is_nearly_full() -> bool:
    """Return whether this thread is close to the interpreter's recursion limit."""
    try:
        sys._getframe(max(sys.getrecursionlimit() - _RESERVED_FRAMES, _RESERVED_FRAMES // 2))
    except ValueError:
        return False
    return True


def on_fresh_stack(function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Call the function on a new thread, which keeps the caller's work budget, and wait for it."""
    from concurrent.futures import ThreadPoolExecutor

    context = copy_context()
    with ThreadPoolExecutor(max_workers=1) as pool:
        return pool.submit(lambda: context.run(function, *args, **kwargs)).result()
