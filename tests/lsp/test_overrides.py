from lsprotocol import types

from configlens.lsp.protocol import Protocol


def test_every_override_replaces_the_built_in_handler_of_pygls():
    """If pygls renames a handler, both would be registered and either could win."""
    handlers = [getattr(Protocol, name) for name in dir(Protocol)]
    for method in (
        types.INITIALIZE,
        types.WORKSPACE_EXECUTE_COMMAND,
        types.TEXT_DOCUMENT_DID_OPEN,
        types.TEXT_DOCUMENT_DID_CHANGE,
        types.TEXT_DOCUMENT_DID_CLOSE,
    ):
        modules = [
            handler.__module__
            for handler in handlers
            if getattr(handler, "method_name", None) == method
        ]
        assert modules == [Protocol.__module__]
