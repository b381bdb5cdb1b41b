from lsprotocol import types

from configlens.lsp.document_sync import DocumentSyncProtocol


def test_every_override_replaces_the_built_in_handler_of_pygls():
    """If pygls renames a handler, both would be registered and either could win."""
    handlers = [getattr(DocumentSyncProtocol, name) for name in dir(DocumentSyncProtocol)]
    for method in (
        types.TEXT_DOCUMENT_DID_OPEN,
        types.TEXT_DOCUMENT_DID_CHANGE,
        types.TEXT_DOCUMENT_DID_CLOSE,
    ):
        modules = [
            handler.__module__
            for handler in handlers
            if getattr(handler, "method_name", None) == method
        ]
        assert modules == [DocumentSyncProtocol.__module__]
