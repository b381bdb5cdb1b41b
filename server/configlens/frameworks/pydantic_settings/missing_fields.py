"""Reports the required fields that nothing sets. The real environment may, so they are warnings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from configlens.core.findings import Code, Finding, Related, Severity
from configlens.core.messages import escape_controls, join, quote
from configlens.core.paths import name_path
from configlens.core.spans import Span
from configlens.engine.env_templates import env_file_of, is_template
from configlens.engine.undocumented import documented_names, undocumented_finding
from configlens.frameworks.pydantic_settings.containers import set_by_compose
from configlens.frameworks.pydantic_settings.guessing import variables_read
from configlens.frameworks.pydantic_settings.loading import Load
from configlens.frameworks.pydantic_settings.readers import Scrutiny, guessed_environments
from configlens.python.models.description import Default
from configlens.schema.summary import description_of


@dataclass(frozen=True, slots=True)
class Missing:
    """A required field that has no value."""

    load: Load
    # The keys that lead to it, and the variable that would set it, if one can.
    path: tuple[str, ...]
    variable: str | None
    declaration: Span
    # For a key of a nested model, this is the finding at the mapping that lacks it.
    finding: Finding | None = None


def missing_in(loads: Sequence[Load]) -> list[Missing]:
    """List what the classes lack. Of classes that are alternatives, all must lack it."""
    found = {load: list(_missing_in(load)) for load in loads}
    paths = {load: {missing.path for missing in found[load]} for load in loads}
    return [
        missing
        for load in loads
        for missing in found[load]
        if all(
            missing.path in paths[other]
            for other in loads
            if other.settings_class.is_alternative_to(load.settings_class)
        )
    ]


def missing_from_env_file(missing: Missing, at: Span) -> Finding | None:
    """Report a field at the start of an env file. Beside a real one, a template only documents."""
    load, name = missing.load, missing.variable
    real = env_file_of(at.file) if is_template(at.file) else None
    if not (name and real and load.cache.is_file(real)):
        return _missing_variable(missing, at)
    documented = documented_names(load.cache, at.file)
    if documented is None or load.naming.fold(name) in map(load.naming.fold, documented):
        return None
    description = description_of(load.rules_at(missing.path))
    owner = escape_controls(load.model.name)
    finding = undocumented_finding(name, owner, at, at.text, description)
    note = f"{escape_controls(missing.declaration.written)} is declared here"
    return replace(finding, path=(name,), related=(Related(missing.declaration, note),))


def _missing_variable(missing: Missing, at: Span) -> Finding:
    """Report a field as the variable that would set it."""
    if missing.variable is None:
        return missing_key(missing, at, ())
    name, owner = escape_controls(missing.variable), escape_controls(missing.load.model.name)
    message = f"{name} is not set, and {owner} requires it"
    help = "set it here, or in the environment that the application runs in"
    written = missing.load.assignments.get(at.file, {}).values()
    fold = missing.load.naming.fold
    if empty := next((a for a in written if fold(a.name) == fold(missing.variable)), None):
        message, at = f"{name} counts as not set, and {owner} requires it", empty.key
        help = "give it a value, here or in the environment that the application runs in"
    return _finding(missing, message, at, (missing.variable,), help)


def missing_key(missing: Missing, at: Span, section: tuple[str, ...]) -> Finding:
    """Report a field as a key of a data file."""
    path = (*section, *missing.path)
    message = f"Missing required key {quote(path[-1])}"
    help = f"add it to {name_path(path[:-1])}"
    help += f", or set {escape_controls(missing.variable)}" if missing.variable else ""
    if missing.finding and missing.finding.span.file == at.file:
        return replace(missing.finding.as_warning(), path=path)
    where = f"in {name_path(path[:-1])}" if path[:-1] else "at the top level"
    return _finding(missing, f"{message} {where}", at, path, help)


def not_set_elsewhere(missing: Sequence[Missing]) -> list[Missing]:
    """Leave out what a Compose file sets, or a file such as `.env.prod` over a guessed `.env`."""
    loads = {one.load for one in missing}
    supplied = {load: _set_in_overlays(load) | set_by_compose(load) for load in loads}
    return [m for m in missing if m.load.naming.fold(m.variable or "") not in supplied[m.load]]


def one_note(missing: Sequence[Missing]) -> Finding:
    """Sum up the missing fields of a class that has no file at all."""
    model = missing[0].load.model
    names = [escape_controls(one.variable or name_path(one.path)) for one in missing]
    names = list(dict.fromkeys(names))
    verb, pronoun = ("is", "it") if len(names) == 1 else ("are", "them")
    message = f"There is no env file, so {join(names, 'and')} {verb} not set"
    help = f"set {pronoun} in an env file, or in the environment that the application runs in"
    return Finding(Code.MISSING_KEY, message, model.location.span, Severity.INFO, help=help)


def _finding(missing: Missing, message: str, at: Span, path: tuple[str, ...], help: str) -> Finding:
    note = f"{escape_controls(missing.declaration.written)} is declared here"
    related = (Related(missing.declaration, note),) if at is not missing.declaration else ()
    return Finding(Code.MISSING_KEY, message, at, Severity.WARNING, path, help, related=related)


def _set_in_overlays(load: Load) -> set[str]:
    environments = guessed_environments(load.cache, load.settings_class)
    is_base = environments.get("") == load.reader.env_files
    overlays = [files[-1] for name, files in environments.items() if name and is_base]
    return set(map(load.naming.fold, variables_read(load.cache, overlays, load.settings_class)))


def _is_fragment(load: Load) -> bool:
    """Say whether a guessed file adds a few variables to a `.env` that does not exist yet."""
    sources, files = load.settings_class.sources, load.reader.env_files
    is_guessed = not any(files[-1:] == named[-1:] for named in sources.env_file_lists)
    is_on_nothing = len(files) > 1 and [found.file for found in load.env_files] == [files[-1]]
    if not (is_guessed and is_on_nothing and load.from_files) or is_template(files[-1]):
        return False
    required = sum(field.default is Default.REQUIRED for field in load.model.fields)
    return len(load.lacking) > required / 2


def _missing_in(load: Load) -> Iterator[Missing]:
    naming = load.naming
    is_whole = load.reader.scrutiny is Scrutiny.FULL and not load.reader.is_nested
    if load.why_supplied or not is_whole or _is_fragment(load):
        return
    for field in load.lacking:
        for name in naming.names_for(field, only_required=True):
            target = next(iter(naming.targets_of(name)), None)
            path = target.path if target else (naming.key_of(field),)
            declared = (target.field if target else None) or field
            yield Missing(load, path, name, declared.location.span)
    for finding in filter(load.can_set, load.checked.findings):
        path = tuple(map(str, finding.path or ()))
        spans = (rule.span() for rule in load.rules_at(path))
        declaration = next(filter(None, spans), load.model.location.span)
        is_one_key = bool(path) and load.checked.validated.at(path) is None
        variable = naming.name_at(path) if is_one_key else None
        yield Missing(load, path, variable, declaration, finding)
