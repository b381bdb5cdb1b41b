"""The server's log, on standard error. It says where a failure was, never with what text."""

import logging
import sys
import traceback

from configlens.lsp.request_context import Refused


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        # pygls logs whole messages, and an exception's text may quote a value.
        is_ours = record.name.startswith("configlens")
        text = f"{record.levelname} {record.name}: {record.getMessage() if is_ours else record.msg}"
        if record.exc_info and record.exc_info[0]:
            frames = "".join(traceback.format_tb(record.exc_info[2], limit=-20))
            text += f"\n{frames}{record.exc_info[0].__name__}"
        return text


def start_log() -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_Formatter())
    handler.addFilter(lambda record: not (record.exc_info and record.exc_info[0] is Refused))
    logging.basicConfig(level=logging.ERROR, handlers=[handler], force=True)
