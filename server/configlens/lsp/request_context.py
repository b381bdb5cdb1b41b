"""What the answer to a request about one document is made from, on the analysis thread."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from configlens.core.spans import Span
from configlens.core.text import SourceText
from configlens.lsp.buffers import Buffers, uri_for
from configlens.lsp.positions import Positions
from configlens.project.analysis import Analysis, Preferred
from configlens.project.workspace import Workspace


class Refused(JsonRpcException):
    """An answer for the user to read, and no failure of the server's."""

    CODE = types.LSPErrorCodes.RequestFailed.value


@dataclass(frozen=True, slots=True)
class RequestContext:
    workspace: Workspace
    text: SourceText
    buffers: Buffers
    positions: Positions
    preferred: Preferred
    client_capability: Callable[[str], Any]
    shows_hints: bool

    @property
    def analysis(self) -> Analysis:
        analysis = self.workspace.analyse(self.text.file)
        if analysis is None:
            raise NothingToSayError
        return analysis

    @property
    def is_checked(self) -> bool:
        """What an editor asks unbidden must not make us analyse another tool's file."""
        return self.workspace.detect(self.text.file).is_checked

    def offset(self, position: types.Position) -> int:
        return self.positions.offset(self.text, position)

    def offsets(self, range: types.Range) -> tuple[int, int]:
        return self.offset(range.start), self.offset(range.end)

    def location(self, span: Span) -> types.Location:
        return types.Location(uri_for(span.file, self.buffers), self.positions.range(span))


class NothingToSayError(Exception):
    """The document is neither a config nor a project file. The answer is null."""
