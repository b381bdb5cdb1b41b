"""The context that a request handler receives, and the exceptions that end a request early."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from configlens.core.spans import Span
from configlens.core.text import SourceText
from configlens.ide.markup import Block, for_terminal, to_markdown
from configlens.lsp.buffers import Buffers, uri_for
from configlens.lsp.positions import Positions
from configlens.project.analysis import Analysis, PreferredEnvironments
from configlens.project.workspace import Workspace


class RequestRefusedError(JsonRpcException):
    """A refusal whose message is for the user. It is not a failure of the server."""

    CODE = types.LSPErrorCodes.RequestFailed.value


@dataclass(frozen=True, slots=True)
class RequestContext:
    """What a handler needs to answer a request about one document, on the analysis thread."""

    workspace: Workspace
    text: SourceText
    buffers: Buffers
    positions: Positions
    # These are the environments that the user has picked, latest first.
    preferred: PreferredEnvironments
    client_capability: Callable[[str], Any]
    shows_hints: bool
    shows_values: bool
    # The editor highlights Markdown's source, and does not render it.
    shows_raw_markdown: bool
    # A handler adds the messages to show to the user along with its answer.
    warnings: list[str]

    def markdown(self, blocks: Sequence[Block]) -> str:
        return to_markdown(for_terminal(blocks) if self.shows_raw_markdown else blocks)

    @property
    def analysis(self) -> Analysis:
        """Return the document's analysis, or raise `NoAnalysisError` if it has none."""
        analysis = self.workspace.analyse(self.text.file)
        if analysis is None:
            raise NoAnalysisError
        return analysis

    @property
    def is_checked(self) -> bool:
        """Return whether configlens checks this document.

        Handlers of requests that editors send automatically test this first, so that merely
        opening another tool's file does not analyse it.
        """
        return self.workspace.detect(self.text.file).is_checked

    def offset(self, position: types.Position) -> int:
        return self.positions.offset(self.text, position)

    def offsets(self, range: types.Range) -> tuple[int, int]:
        return self.offset(range.start), self.offset(range.end)

    def location(self, span: Span) -> types.Location:
        return types.Location(uri_for(span.file, self.buffers), self.positions.range(span))


class NoAnalysisError(Exception):
    """The document is neither a config nor a project file, so the request's result is null."""
