"""Everything that is known about the place of the cursor."""

from dataclasses import dataclass

from configlens.engine.layers import Layer
from configlens.engine.pipeline import DocumentResult, DocumentStack, run_pipeline
from configlens.ide.completion.insertion_point import Comment, Site, Syntax
from configlens.ide.completion.locate_in_assignments import line_site
from configlens.ide.completion.locate_in_block_yaml import block_site
from configlens.ide.completion.locate_in_brackets import json_site
from configlens.project.analysis import Analysis, Preferred
from configlens.project.workspace import Workspace
from configlens.resolution.resolver import Resolver
from configlens.resolution.syntax_writer import SyntaxWriter, UnfinishedPlaceholder
from configlens.syntax.cursor import document_at
from configlens.syntax.parsed_file import Notation
from configlens.syntax.tree import Document


@dataclass(frozen=True, slots=True)
class CompletionContext:
    workspace: Workspace
    analysis: Analysis
    offset: int
    document: Document
    # None in an env file that is not a config itself.
    result: DocumentResult | None
    site: Site | Comment | None

    @property
    def content(self) -> str:
        return self.analysis.parsed.text.content


@dataclass(frozen=True, slots=True)
class OpenPlaceholder:
    """The placeholder around the cursor. `start` and `end` are those of `typing`, in the file."""

    result: DocumentResult
    site: Site
    syntax_writer: SyntaxWriter
    typing: UnfinishedPlaceholder
    start: int
    end: int
    typed: str

    @property
    def resolvers(self) -> dict[str, Resolver]:
        context = self.result.resolution.context
        return {**context.dialect.resolvers, **context.resolvers}

    @property
    def resolver(self) -> Resolver | None:
        return self.resolvers.get(self.typing.resolver or "")

    @property
    def options(self) -> dict[str, str]:
        own = self.resolver.options if self.resolver else None
        return {**(own or {}), **self.syntax_writer.common_options}


def locate(
    workspace: Workspace, analysis: Analysis, offset: int, preferred: Preferred
) -> CompletionContext | None:
    parsed = analysis.parsed
    if parsed.text.unreadable:
        return None
    document = document_at(parsed, offset)
    match parsed.format.notation:
        case Notation.TOML:
            site = line_site(parsed, offset, Syntax.TOML)
        case Notation.ASSIGNMENTS:
            site = line_site(parsed, offset, Syntax.DOTENV)
        case Notation.JSON:
            site = json_site(parsed.text, document, offset)
        case Notation.YAML:
            site = block_site(parsed.text, document, offset)
    result = _outcome_of(analysis, document, preferred)
    return CompletionContext(workspace, analysis, offset, document, result, site)


def placeholder_at(place: CompletionContext) -> OpenPlaceholder | None:
    """None too where placeholders are another tool's, or an env file's own expansions."""
    site, result = place.site, place.result
    if result is None or not isinstance(site, Site) or not site.string:
        return None
    syntax_writer = result.resolution.context.dialect.syntax_writer
    low, high = site.string
    if syntax_writer is None or place.analysis.is_env_file or not low <= place.offset <= high:
        return None
    typing = syntax_writer.typing(place.content[low:high], place.offset - low)
    if typing is None or place.workspace.detect(place.analysis.file).reason.belongs_to_another_tool:
        return None
    start, end = low + typing.start, low + typing.end
    typed = place.content[start : place.offset]
    return OpenPlaceholder(result, site, syntax_writer, typing, start, end, typed)


def _outcome_of(
    analysis: Analysis, document: Document, preferred: Preferred
) -> DocumentResult | None:
    if view := analysis.view_of(document, preferred):
        return view.active
    if analysis.is_env_file or not document.is_empty:
        return None
    # An empty document among others is not evaluated, so it borrows its neighbour's settings.
    results = [each.active for each in analysis.views(preferred)]
    above = [each for each in results if each.layers[-1].document.start < document.start]
    for model in above[-1:] or results[:1]:
        stack = DocumentStack((Layer(analysis.parsed, document),), model.settings, model.framework)
        return run_pipeline(model.environment, stack, model.resolution.context)
    return None
