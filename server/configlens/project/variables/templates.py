"""Reports each variable that a config needs and that the project's template lacks."""

import re
from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass

from configlens.core.findings import Code, Finding
from configlens.core.paths import name_path
from configlens.core.text import SourceText
from configlens.engine.cache import Cache
from configlens.engine.env_templates import is_template, template_beside
from configlens.engine.environments import Evaluation
from configlens.engine.pipeline import DocumentResult
from configlens.engine.undocumented import documented_names, undocumented_finding
from configlens.project.variables.reads import PlaceholderRead, reads_in
from configlens.resolution.variable_names import gather_names, needed
from configlens.schema.summary import description_of

# The system, the shell or the CI service sets these, so no template lists them.
_SET_BY_THE_SYSTEM = re.compile(
    r"HOME|USER|USERNAME|USERPROFILE|LOGNAME|HOSTNAME|PWD|PATH|SHELL|TERM|LANG|TMPDIR|TE?MP|DISPLAY"
    r"|WAYLAND_DISPLAY|XAUTHORITY|SSH_AUTH_SOCK|(?:LOCAL)?APPDATA|[UG]ID|CI|VIRTUAL_ENV|CONDA_PREFIX"
    r"|(?:XDG|LC|COMPOSE|CI|RUNNER|SLURM)_\w+"
    r"|GITHUB_(?:SHA|REF\w*|ACTOR|ACTIONS|WORKSPACE|REPOSITORY\w*|RUN_\w+)"
)


@dataclass(frozen=True, slots=True)
class _Template:
    """The template of some env files, and the names that need no line in it."""

    text: SourceText
    documented: Set[str]
    # The config reads the template, because there is no env file.
    is_read: bool


def undocumented_variables(
    cache: Cache, documents: Iterable[tuple[Evaluation, DocumentResult]]
) -> Iterator[Finding]:
    """Report each such variable once in each file, at the first placeholder that needs it."""
    templates: dict[tuple[str, ...], _Template | None] = {}
    first: dict[tuple[str, str, str], tuple[PlaceholderRead, _Template]] = {}
    for evaluation, result in documents:
        files = result.settings.env_files or ()
        if files not in templates:
            templates[files] = _template_for(cache, files)
        are_needed = not result.resolution.context.dialect.variables_are_optional
        if are_needed and (template := templates[files]):
            for read in _undocumented_reads(evaluation, result, template):
                key = read.name, read.span.file, template.text.file
                if key not in first or read.span.start < first[key][0].span.start:
                    first[key] = read, template
    for read, template in first.values():
        reader, description = name_path(read.path), description_of(read.rules)
        yield undocumented_finding(read.name, reader, read.span, template.text, description)


def _template_for(cache: Cache, env_files: tuple[str, ...]) -> _Template | None:
    for index, file in enumerate(env_files):
        found = file if is_template(file) else template_beside(cache, file)
        text = cache.read(found) if found else None
        documented = documented_names(cache, text.file) if text else None
        if text and documented is not None:
            # An earlier env file that has no template holds defaults.
            defaults = (documented_names(cache, earlier) or () for earlier in env_files[:index])
            return _Template(text, documented.union(*defaults), found == file)
    return None


def _undocumented_reads(
    evaluation: Evaluation, result: DocumentResult, template: _Template
) -> Iterator[PlaceholderRead]:
    names = gather_names(result.value, result.resolution.context, needed) - template.documented
    lacking = {name for name in names if not _SET_BY_THE_SYSTEM.fullmatch(name)}
    if not lacking:
        return
    # Where the template is read, the finding that a variable is unset asks for the same line.
    unset = (f for f in evaluation.findings if f.code is Code.ENV_UNSET and template.is_read)
    lacking -= {finding.span.written for finding in unset}
    lacking.difference_update(evaluation.merged.set_by_application() if evaluation.merged else ())
    yield from (read for read in reads_in(evaluation, result, lacking) if read.is_needed)
