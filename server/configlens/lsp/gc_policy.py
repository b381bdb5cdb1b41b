"""When memory is reclaimed: between analyses, once their diagnostics are out.

Left to itself, the cycle collector would walk a large tree many times while that is being built,
and every thread would wait for it.
"""

import gc
import sys
from contextlib import suppress

_LEAST_GROWTH = 10_000


def after_opening() -> None:
    """What exists now is mostly there to stay, so it is not looked at until a file is closed."""
    gc.disable()
    gc.freeze()


def after_editing() -> None:
    growth = gc.get_count()[0]
    if growth > _LEAST_GROWTH and growth > sys.getallocatedblocks() // 50:
        gc.collect()


def after_closing() -> None:
    gc.unfreeze()
    gc.collect()
    gc.freeze()
    # glibc keeps what is freed, unless it is asked.
    with suppress(ImportError, OSError, AttributeError, TypeError):
        import ctypes

        ctypes.CDLL(None).malloc_trim(0)
