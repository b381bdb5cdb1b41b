"""The one patch of Pydantic's internals, which lets it read `typing.TypedDict` on Python 3.11.

Before Python 3.12, Pydantic refuses a `typing.TypedDict`, because such a class does not record
its bases. It has no public switch for this. The public alternative is a copy made with
`typing_extensions.TypedDict`, but to use that for a nested TypedDict, every class of the user's
that contains it would have to be copied or changed too.

Delete this module when support for Python 3.11 ends.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from threading import RLock

_PRIVATE_MODULE = "pydantic._internal._generate_schema"
_PRIVATE_FLAG = "_SUPPORTS_TYPEDDICT"
# Without the lock, one thread could restore the flag while another still needs it.
_lock = RLock()


@contextmanager
def allow_typing_typed_dict() -> Iterator[None]:
    """Make Pydantic accept `typing.TypedDict` inside the block, and restore it afterwards.

    If Pydantic no longer has the flag, nothing is patched. Other types still convert, and a
    `typing.TypedDict` gets Pydantic's own error, which says to use `typing_extensions`.
    """
    try:
        module = import_module(_PRIVATE_MODULE) if sys.version_info < (3, 12) else None
    except ImportError:
        module = None
    if module is None or not hasattr(module, _PRIVATE_FLAG):
        yield
        return
    with _lock:
        before = getattr(module, _PRIVATE_FLAG)
        setattr(module, _PRIVATE_FLAG, True)
        try:
            yield
        finally:
            setattr(module, _PRIVATE_FLAG, before)
