"""Runs the server's garbage collection between analyses, once their diagnostics have been sent.

Python's automatic collector would walk a large tree many times while it is being built, and every
thread would wait for it. docs/performance.md has the measurements. This module uses only the public
`gc` API, and tests/lsp/test_gc_policy.py checks the behaviour that it relies on.
"""

import gc
import sys
from contextlib import suppress

from configlens.core.secret_evidence import forget_names

# A collection is due once the number of objects has grown by this many, and by 2% of the heap.
_MINIMUM_NEW_OBJECTS = 10_000
# A few objects of garbage can keep a whole earlier text in memory, so texts count too.
_MOST_EDITED_CHARACTERS = 1_500_000
_PROBE_OBJECTS = 1000


def disable_automatic_collection() -> None:
    """Turn the automatic collector off, unless `after_editing` could not replace it.

    `after_editing` needs the interpreter to count new objects even while the collector is off.
    """
    gc.disable()
    count_before = gc.get_count()[0]
    probe: list[list[None]] = [[] for _ in range(_PROBE_OBJECTS)]
    if gc.get_count()[0] - count_before < len(probe) // 4:
        gc.enable()


def after_opening() -> None:
    """Exempt every existing object from collection until a file is closed, as most will stay."""
    gc.freeze()


def after_editing(edited_characters: int = 0) -> bool:
    """Collect garbage if there may be enough of it, and say whether that was done.

    `edited_characters` is the total length of the documents' versions since the last collection.
    """
    new_objects = gc.get_count()[0]
    is_due = edited_characters > _MOST_EDITED_CHARACTERS or (
        new_objects > _MINIMUM_NEW_OBJECTS and new_objects > sys.getallocatedblocks() // 50
    )
    if is_due:
        gc.collect()
    return is_due


def after_closing() -> None:
    """Collect all garbage, and return the freed memory to the operating system if possible."""
    forget_names()
    gc.unfreeze()
    gc.collect()
    gc.freeze()
    # glibc keeps freed memory unless it is asked to release it. Other C libraries lack this call.
    with suppress(ImportError, OSError, AttributeError, TypeError):
        import ctypes

        ctypes.CDLL(None).malloc_trim(0)
