"""The server's log, on standard error. It records where a failure was, but no config text."""

import logging
import sys
import traceback

from pygls.exceptions import JsonRpcInvalidParams

from configlens.lsp.request_context import RequestRefusedError

_REFUSALS = (RequestRefusedError, JsonRpcInvalidParams)


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        # Leave out the arguments of other libraries' records, because pygls logs whole LSP
        # messages. Leave out an exception's text too, because it may quote a secret.
        is_own_record = record.name.startswith("configlens")
        message = record.getMessage() if is_own_record else record.msg
        text = f"{record.levelname} {record.name}: {message}"
        if record.exc_info and record.exc_info[0]:
            frames = "".join(traceback.format_tb(record.exc_info[2], limit=-20))
            text += f"\n{frames}{record.exc_info[0].__name__}"
        return text


def start_log() -> None:
    """Log errors to standard error. A refused request is not logged as one."""
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_Formatter())
    handler.addFilter(lambda record: not (record.exc_info and record.exc_info[0] in _REFUSALS))
    logging.basicConfig(level=logging.ERROR, handlers=[handler], force=True)
    logging.getLogger("configlens.lsp").setLevel(logging.WARNING)
