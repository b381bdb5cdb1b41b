"""Checks the variables of one env file against one class, and gives each its typed value."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from configlens.core.findings import Code, Finding
from configlens.core.messages import escape_controls
from configlens.core.redaction import REDACTED
from configlens.engine.env_templates import is_template
from configlens.frameworks.pydantic_settings.env_files import Assignment, EnvFile
from configlens.frameworks.pydantic_settings.json_text import not_json_finding, placed_in_json
from configlens.frameworks.pydantic_settings.loading import Load
from configlens.frameworks.pydantic_settings.naming import Target
from configlens.frameworks.pydantic_settings.readers import Link
from configlens.frameworks.pydantic_settings.secrecy import may_hold_secrets
from configlens.frameworks.pydantic_settings.stand_ins import may_be_stand_in, may_be_substituted
from configlens.python.models.description import Decoding
from configlens.resolution.secrets import mark
from configlens.resolution.values import Secrecy, Value
from configlens.schema.rules import Rule
from configlens.validation.checking import Checked
from configlens.validation.locations import with_rule_location

# Every variable is text, and a misspelt one is found by its whole name.
_NOT_FOR_VARIABLES = (Code.COERCED, Code.POSSIBLE_TYPO)


@dataclass(slots=True)
class CheckedVariables:
    """What one class makes of some variables. The keys are their names as they are written."""

    values: dict[str, Value] = field(default_factory=dict)
    findings: dict[str, list[Finding]] = field(default_factory=dict)
    # For a variable that has no effect, this is the one that takes its place, if there is one.
    overridden: dict[str, Assignment | None] = field(default_factory=dict)


def check_env_file(load: Load, env_file: EnvFile) -> CheckedVariables:
    """Check every variable that a field reads. A mistake in one that has no effect is a warning."""
    result, own = CheckedVariables(), load.assignments[env_file.file]
    for name, assignment in own.items():
        if targets := load.naming.targets_of(name):
            final = load.checked.value.at(targets[0].path)
            if load.is_ignored(assignment):
                is_default = final is not None and isinstance(final.origin, Rule)
                result.values[name] = final if final and is_default else assignment.value
            elif final and (_is_from(final, assignment) or isinstance(final.origin, Rule)):
                result.values[name] = final
            else:
                result.overridden[name] = (
                    load.assignments_by_span.get(final.node) if final else None
                )
    _collect(load, load.checked, own, result)
    if result.overridden:
        alone = load.check_alone(own[name] for name in result.overridden)
        hidden, lesser = {name: own[name] for name in result.overridden}, CheckedVariables()
        _collect(load, alone, hidden, lesser)
        for name, assignment in hidden.items():
            final = alone.value.at(load.naming.targets_of(name)[0].path)
            result.values[name] = (
                final if final and _is_from(final, assignment) else assignment.value
            )
            found = (f.as_warning() for f in lesser.findings.get(name, ()) if not _is_absence(f))
            result.findings.setdefault(name, list(found))
    for name, findings in result.findings.items():
        result.findings[name] = list(_softened(load, findings, env_file, name))
    for name, value in result.values.items():
        # JSON that is not parsed, or not accepted, may have a secret under an unexpected key.
        is_unparsed = value is own[name].value and "{" in str(value.data)
        if (is_unparsed or name in result.findings) and not value.is_collection:
            text = _text_of(load, own[name])
            if text.is_secret or own[name] in load.not_json:
                result.values[name] = text
    return result


def check_outer_variables(load: Load) -> CheckedVariables:
    """Check the variables of the process, or of the container. Findings are at their fields."""
    result, own = CheckedVariables(), {found.name: found for found in load.from_process.values()}
    _collect(load, load.checked, own, result)
    for name, assignment in own.items():
        final = load.checked.value.at(load.naming.targets_of(name)[0].path)
        is_typed = final and name not in result.findings and _is_from(final, assignment)
        result.values[name] = final if final and is_typed else _text_of(load, assignment)
    return result


def check_process(load: Load) -> list[Finding]:
    """Report the mistakes in the variables of the process, at the fields that read them."""
    result = check_outer_variables(load)
    return [
        replace(
            finding,
            message=f"{finding.message}, from {escape_controls(name)} in the process environment",
            fix=None,
        )
        for name, findings in result.findings.items()
        for finding in findings
    ]


def _is_from(value: Value, assignment: Assignment) -> bool:
    """Say whether the variable gives the value, or some of the keys of a merged mapping."""
    node = assignment.value.node
    return value.node is node or (
        isinstance(value.data, dict) and any(inner.node is node for _, inner in value.walk())
    )


def _is_absence(finding: Finding) -> bool:
    return finding.code is Code.MISSING_KEY


def _collect(
    load: Load, checked: Checked, own: dict[str, Assignment], result: CheckedVariables
) -> None:
    """Add to `result` the findings that are about the variables in `own`."""
    found: list[tuple[Assignment, Finding]] = []
    for assignment, type_ in load.not_json.items():
        if own.get(assignment.name) is assignment:
            finding = not_json_finding(assignment, _text_of(load, assignment), type_)
            target = load.naming.targets_of(assignment.name)[0]
            found.append((assignment, _linked(load, finding, target)))
    for finding in checked.findings:
        source = load.assignments_by_span.get(finding.span)
        is_own = source is not None and own.get(source.name) is source
        if (
            source
            and is_own
            and finding.code not in _NOT_FOR_VARIABLES
            and not load.can_set(finding)
        ):
            found.append((source, _reworded(load, finding, source)))
    for assignment, finding in found:
        shown = finding.as_warning() if load.is_in_doubt else finding
        result.findings.setdefault(assignment.name, []).append(shown)


def _reworded(load: Load, finding: Finding, assignment: Assignment) -> Finding:
    """Fit a finding about the settings to the variable that it comes from."""
    path = finding.path or ()
    targets = load.naming.targets_of(assignment.name)
    target = next((found for found in targets if path[: len(found.path)] == found.path), None)
    if target is None:
        # The finding is about a mapping that variables such as `DB__PORT` make.
        return replace(finding, fix=None, help=None if finding.expected_types else finding.help)
    inner = path[len(target.path) :]
    if finding.code is Code.WRONG_STRUCTURE and finding.expected_types[0] in ("array", "object"):
        finding = replace(finding, help=f"write a JSON {finding.expected_types[0]} here")
        if not inner and target.type:
            if target.type.decoding is Decoding.NO_DECODE:
                return replace(
                    finding, help="the field is NoDecode, so it needs a before validator"
                )
            reworded = not_json_finding(assignment, _text_of(load, assignment), target.type)
            return _linked(load, reworded, target)
    if inner:
        return placed_in_json(finding, assignment, inner)
    if finding.code is Code.UNKNOWN_KEY:
        message = f"Unknown variable {escape_controls(assignment.name)}: no field reads it"
        return replace(finding, message=message, help="remove it", fix=None)
    # No text stands for null in a variable, so the help must not offer it.
    node, help = assignment.value.node, finding.help and finding.help.removesuffix(" or null")
    if not node.written:
        help = help and f"it is empty: remove the line, or {help.removeprefix('it is empty: ')}"
    return replace(finding, span=node if node.written else assignment.key, help=help)


def _linked(load: Load, finding: Finding, target: Target) -> Finding:
    rules = load.rules_at(target.path)
    located = replace(finding, path=target.path)
    return with_rule_location(located, rules[0], None) if rules else located


def _text_of(load: Load, assignment: Assignment) -> Value:
    """Return a variable's text, which is secret if any part of what it is for may be."""
    targets = load.naming.targets_of(assignment.name)
    is_secret = any(may_hold_secrets(load.rules_at(target.path)) for target in targets)
    return mark(assignment.value, Secrecy.DECLARED) if is_secret else assignment.value


def _softened(
    load: Load, findings: list[Finding], env_file: EnvFile, name: str
) -> Iterator[Finding]:
    text = str(load.assignments[env_file.file][name].value.data)
    is_excused = is_template(env_file.file) and may_be_stand_in(name, text)
    is_excused |= load.reader.link is Link.INDIRECT and may_be_substituted(text)
    for finding in findings:
        if is_excused and finding.code is not Code.UNKNOWN_KEY:
            continue
        if unset := env_file.unset_parts.get(name):
            help = f"{escape_controls(unset)} is not set here, so it expands to nothing"
            yield replace(finding.as_warning(), help=help, fix=None)
        elif not (is_template(env_file.file) and is_about_a_dummy_secret(finding)):
            yield finding


def is_about_a_dummy_secret(finding: Finding) -> bool:
    """Say whether a secret is too short or of the wrong form, as a template's is on purpose."""
    is_about_form = "is too short" in finding.message or "does not match" in finding.message
    return is_about_form and finding.message.startswith(REDACTED)
