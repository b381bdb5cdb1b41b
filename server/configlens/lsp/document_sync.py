"""pygls's protocol, less its own copy of the documents: `buffers` keeps them."""

from functools import reduce
from typing import Any

from lsprotocol import types
from pygls.protocol import LanguageServerProtocol

_SYNCHRONISATION = (
    types.TEXT_DOCUMENT_DID_OPEN,
    types.TEXT_DOCUMENT_DID_CHANGE,
    types.TEXT_DOCUMENT_DID_CLOSE,
)


class Protocol(LanguageServerProtocol):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for method in _SYNCHRONISATION:
            del self.fm.builtin_features[method]

    @property
    def was_shut_down(self) -> bool:
        return self._shutdown


def capability_of(capabilities: types.ClientCapabilities, dotted: str) -> Any:
    """None if the client left out any part of the path."""
    return reduce(
        lambda found, name: found and getattr(found, name), dotted.split("."), capabilities
    )
