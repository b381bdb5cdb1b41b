"""Works out what surrounds the cursor, for completion and signature help."""

from dataclasses import dataclass, replace

from configlens.engine.assistance import Assistance
from configlens.engine.layers import Layer
from configlens.engine.pipeline import DocumentResult, DocumentStack, run_pipeline
from configlens.ide.completion.insertion_point import Comment, InsertionPoint
from configlens.ide.completion.locate_in_assignments import locate_in_assignments
from configlens.ide.completion.locate_in_block_yaml import locate_in_block_yaml
from configlens.ide.completion.locate_in_brackets import locate_in_json
from configlens.project.analysis import Analysis, PreferredEnvironments
from configlens.project.workspace import Workspace
from configlens.resolution.resolver import Resolver
from configlens.resolution.syntax_writer import SyntaxWriter, UnfinishedPlaceholder
from configlens.syntax.cursor import document_at
from configlens.syntax.parsed_file import Notation
from configlens.syntax.tree import Document


@dataclass(frozen=True, slots=True)
class CompletionContext:
    """The file, document and insertion point at which completion was requested."""

    workspace: Workspace
    analysis: Analysis
    offset: int
    document: Document
    # The result is None in an env file that is not itself a config.
    result: DocumentResult | None
    point: InsertionPoint | Comment | None

    @property
    def content(self) -> str:
        return self.analysis.parsed.text.content

    @property
    def assistance(self) -> Assistance | None:
        result = self.result
        view = self.analysis.view_of(self.document, (result.environment,)) if result else None
        return view.assistance if view else None


@dataclass(frozen=True, slots=True)
class OpenPlaceholder:
    """The placeholder around the cursor, which may be unfinished.

    `start` and `end` are the file offsets of the word to replace. `typed` is the part of that word
    before the cursor.
    """

    result: DocumentResult
    point: InsertionPoint
    syntax_writer: SyntaxWriter
    unfinished: UnfinishedPlaceholder
    start: int
    end: int
    typed: str

    @property
    def resolvers(self) -> dict[str, Resolver]:
        context = self.result.resolution.context
        return {**context.dialect.resolvers, **context.resolvers}

    @property
    def resolver(self) -> Resolver | None:
        return self.resolvers.get(self.unfinished.resolver or "")

    @property
    def options(self) -> dict[str, str]:
        """Return the description of each option that the placeholder accepts, by name."""
        own = self.resolver.options if self.resolver else None
        return {**(own or {}), **self.syntax_writer.common_options}


def context_at(
    workspace: Workspace, analysis: Analysis, offset: int, preferred: PreferredEnvironments
) -> CompletionContext | None:
    """Return the context at `offset`, or None if the file cannot be read."""
    parsed = analysis.parsed
    if parsed.text.unreadable:
        return None
    document = document_at(parsed, offset)
    match parsed.format.notation:
        case Notation.TOML:
            # Only a TOML file should cost the import of its parser.
            from configlens.ide.completion.locate_in_toml import locate_in_toml

            point = locate_in_toml(parsed, offset)
        case Notation.ASSIGNMENTS:
            point = locate_in_assignments(parsed, offset)
        case Notation.JSON:
            point = locate_in_json(parsed.text, document, offset)
        case Notation.YAML:
            point = locate_in_block_yaml(parsed.text, document, offset)
    result = _result_of(analysis, document, preferred)
    if result and isinstance(point, InsertionPoint) and (mount := result.mount_of(document)):
        point = replace(point, path=(*mount, *point.path))
    return CompletionContext(workspace, analysis, offset, document, result, point)


def placeholder_at(context: CompletionContext) -> OpenPlaceholder | None:
    """Return the placeholder around the cursor, if there is one.

    Another tool's placeholders and an env file's own expansions do not count.
    """
    point, result = context.point, context.result
    if result is None or not isinstance(point, InsertionPoint) or not point.string:
        return None
    syntax_writer = result.resolution.context.dialect.syntax_writer
    low, high = point.string
    if syntax_writer is None or context.analysis.is_env_file or not low <= context.offset <= high:
        return None
    unfinished = syntax_writer.find_unfinished(context.content[low:high], context.offset - low)
    if (
        unfinished is None
        or context.workspace.detect(context.analysis.file).reason.belongs_to_another_tool
    ):
        return None
    start, end = low + unfinished.start, low + unfinished.end
    typed = context.content[start : context.offset]
    return OpenPlaceholder(result, point, syntax_writer, unfinished, start, end, typed)


def _result_of(
    analysis: Analysis, document: Document, preferred: PreferredEnvironments
) -> DocumentResult | None:
    """Return a document's result in the active environment, evaluating an empty one if needed."""
    if view := analysis.view_of(document, preferred):
        return view.active
    if analysis.is_env_file or not document.is_empty:
        return None
    # Analysis skips an empty document among others, so evaluate it with its neighbour's settings.
    results = [view.active for view in analysis.views(preferred)]
    above = [result for result in results if result.layers[-1].document.start < document.start]
    for neighbour in above[-1:] or results[:1]:
        stack = DocumentStack(
            (Layer(analysis.parsed, document),), neighbour.settings, neighbour.framework
        )
        return run_pipeline(neighbour.environment, stack, neighbour.resolution.context)
    return None
