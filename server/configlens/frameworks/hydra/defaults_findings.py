"""Words and places the problems of `defaults` lists, and decides which of them are mistakes."""

import re
from collections.abc import Iterator

from configlens.core.findings import Code, Finding, Fix, Related, Severity
from configlens.core.messages import escape_controls, join, near_miss, quote
from configlens.core.spans import Span, span_in
from configlens.core.typos import meant_by
from configlens.engine.cache import Cache
from configlens.frameworks.hydra.compositions import Composition, Compositions
from configlens.frameworks.hydra.config_tree import ConfigTree, normalised
from configlens.frameworks.hydra.defaults_list import Cause, Place, Problem
from configlens.frameworks.hydra.entry_spans import EntrySpans, spans_of
from configlens.frameworks.hydra.outline import has_ignored_header

# Without the application's source, a config with such a name is taken to be in its ConfigStore.
_STORED_NAME = re.compile(r"(?:^|/)base_[^/]*$|schema[^/]*$")
_CERTAIN = (Cause.NOT_FOUND, Cause.MALFORMED, Cause.CYCLE, Cause.TOO_MANY)


def defaults_findings(
    cache: Cache, compositions: Compositions, composition: Composition, *, is_asked_for: bool
) -> Iterator[Finding]:
    """Yield the findings of a composition's lists.

    If the user has asked for exactly this composition, each problem is an error. Otherwise, an
    entry is reported only if it fails in every composition that holds its file.
    """
    for override, mistake in composition.refused:
        yield Finding(Code.BAD_REFERENCE, escape_controls(mistake), override.span)
    for problem in dict.fromkeys(composition.problems):
        severity = _severity(compositions, composition, problem, is_asked_for)
        finding = severity and _describe(cache, compositions.tree, composition, problem)
        if finding:
            yield finding if severity is Severity.ERROR else finding.as_warning()


def _severity(
    compositions: Compositions, composition: Composition, problem: Problem, is_asked_for: bool
) -> Severity | None:
    if problem.cause is Cause.UNSEEN:
        return None
    if problem.cause is Cause.MAYBE_SUPPLIED or _may_be_stored(compositions.tree, problem):
        is_slip = meant_by(normalised(problem.subject), compositions.tree.configs)
        is_typed = problem.place.config is None
        return Severity.WARNING if is_asked_for or (is_slip and not is_typed) else None
    if is_asked_for:
        return Severity.ERROR
    config = problem.place.config
    if config is None or problem.cause is Cause.MANDATORY:
        return None
    is_primary = config.name in compositions.tree.primaries
    if is_primary and problem not in compositions.own_of(config).problems:
        # The cause is a choice that configlens has made, and not the primary config.
        return None
    if problem.cause not in (Cause.MALFORMED, Cause.TOO_MANY) and not is_primary:
        holders = compositions.holding(config)
        sound = [other for other in holders if _holds_in(other, problem.place)]
        if any(problem.place not in other.expansion.replaced for other in sound):
            return None
        # Some files that include this one replace the entry. It matters only if others do not.
        including = [other for other in holders if not other.chooses(config)]
        if not set(including).isdisjoint(sound):
            return Severity.WARNING if any(problem in one.problems for one in including) else None
    is_unplaced = not compositions.candidates_for(config)
    if problem.cause is Cause.UNUSED_OVERRIDE and not is_unplaced:
        is_absent = problem.group not in compositions.tree.groups
        is_sure = is_absent or not any(
            slot.group == problem.group
            for other in compositions.all
            for slot in other.expansion.slots.values()
        )
        return Severity.ERROR if is_sure or not composition.is_appended else Severity.WARNING
    if problem.cause in _CERTAIN:
        return Severity.ERROR
    return None if is_unplaced else Severity.WARNING if composition.is_appended else Severity.ERROR


def _holds_in(composition: Composition, place: Place) -> bool:
    """Say whether an entry causes no problem there, other than by a choice that replaces it."""
    replacement = composition.expansion.replaced.get(place)
    is_chosen_away = replacement is not None and replacement.config is None
    fails = any(place in (problem.place, problem.other) for problem in composition.problems)
    return place in composition.expansion.entries and not (fails or is_chosen_away)


def _may_be_stored(tree: ConfigTree, problem: Problem) -> bool:
    """Say whether a config that is not found may be in source that is not in the project."""
    if problem.cause is not Cause.NOT_FOUND or tree.location.entry_points:
        return False
    first, _, rest = problem.group.partition("/")
    is_other_package = rest and first not in tree.groups
    return bool(
        _STORED_NAME.search(problem.subject)
        or (is_other_package and not near_miss(problem.group, tree.groups))
    )


def _describe(
    cache: Cache, tree: ConfigTree, composition: Composition, problem: Problem
) -> Finding | None:
    spans = _spans_at(cache, composition, problem.place)
    if spans is None:
        return None
    subject = escape_controls(problem.subject)
    match problem.cause:
        case Cause.NOT_FOUND | Cause.MAYBE_SUPPLIED:
            return _not_found(tree, problem, spans)
        case Cause.UNUSED_OVERRIDE:
            return _unused_override(tree, composition, problem, spans)
        case Cause.MANDATORY:
            options = [escape_controls(option) for option in tree.groups.get(problem.group, [])]
            help = f"add --override {subject}=OPTION, with {join(options)}" if options else None
            message = f"An option must be chosen for {subject}"
            return Finding(Code.MISSING_KEY, message, spans.option_or_whole, help=help)
        case Cause.REPEATED_GROUP:
            other = _spans_at(cache, composition, problem.other) if problem.other else None
            return Finding(
                Code.DUPLICATE_KEY,
                f"The group {subject} is in the defaults lists twice",
                spans.group or spans.whole,
                help='write "override" before it to replace the other choice',
                related=(Related(other.whole, "it is also chosen here"),) if other else (),
            )
        case Cause.CYCLE:
            message = f"The defaults lists form a cycle: {subject} includes itself"
            return Finding(Code.CIRCULAR_REFERENCE, message, spans.option_or_whole)
        case Cause.BAD_INTERPOLATION:
            keys = [key for key, slot in composition.expansion.slots.items() if slot.value]
            meant = near_miss(problem.subject, keys)
            help = f"did you mean {quote(meant)}?" if meant else "name a group that has an option"
            message = f"No option is chosen for {quote(problem.subject)}"
            return Finding(Code.BAD_REFERENCE, message, spans.option_or_whole, help=help)
        case Cause.TOO_MANY:
            message = "The defaults lists include too many configs to compose"
            return Finding(Code.LIMIT, message, spans.whole)
    return Finding(Code.WRONG_STRUCTURE, problem.subject, spans.whole)


def _spans_at(cache: Cache, composition: Composition, place: Place) -> EntrySpans | None:
    if place.config is None:
        span = composition.overrides[place.index].span if place.index >= 0 else None
        return EntrySpans(span) if span else None
    text = cache.read(place.config.file) if place.config.file else None
    if text and place.index < -1:
        start = max(text.content.find("#"), 0)
        return EntrySpans(span_in(text, start, start + len(text.content[start:].splitlines()[0])))
    return spans_of(cache, place.config, place.index)


def _not_found(tree: ConfigTree, problem: Problem, spans: EntrySpans) -> Finding:
    group, path = problem.group, normalised(problem.subject).removesuffix(".yaml")
    if group and group not in tree.groups and spans.group:
        return _no_group(tree, group, spans.group)
    span = spans.option_named(path)
    written = span.written.removesuffix(".yaml")
    # Only the part of the path that is written at the span can be corrected there.
    start = path.removesuffix(normalised(written.lstrip("/"))) if written else path
    names = [name.removeprefix(start) for name in tree.configs if name.startswith(start)]
    meant = near_miss(path.removeprefix(start), names) if start != path else None
    message = f"There is no config {quote(path + '.yaml')}"
    options = [escape_controls(name) for name in tree.groups.get(group, ()) if "/" not in name]
    help = (
        f"the options of {escape_controls(group)} are {join(options, 'and')}" if options else None
    )
    if meant is None:
        return Finding(Code.BAD_REFERENCE, message, span, help=help)
    meant = "/" * written.startswith("/") + meant
    fix = Fix(f"Change to {escape_controls(meant)}", span, meant)
    return Finding(Code.BAD_REFERENCE, message, span, help=f"did you mean {quote(meant)}?", fix=fix)


def _no_group(tree: ConfigTree, group: str, span: Span) -> Finding:
    message, written = f"There is no config group {quote(group)}", span.written
    start = group.removesuffix(written.lstrip("/"))
    meant = None
    if written in tree.groups:
        meant = f"/{written}"
    elif start != group:
        names = (name.removeprefix(start) for name in tree.groups if name.startswith(start))
        near = near_miss(written.lstrip("/"), names)
        meant = near and "/" * written.startswith("/") + near
    if meant is None:
        return Finding(Code.BAD_REFERENCE, message, span)
    fix = Fix(f"Change to {escape_controls(meant)}", span, meant)
    return Finding(Code.BAD_REFERENCE, message, span, help=f"did you mean {quote(meant)}?", fix=fix)


def _unused_override(
    tree: ConfigTree, composition: Composition, problem: Problem, spans: EntrySpans
) -> Finding:
    group, span = problem.group, spans.group or spans.whole
    if group not in tree.groups and spans.group:
        return _no_group(tree, group, spans.group)
    keys = [slot.key for slot in composition.expansion.slots.values() if slot.group == group]
    help = "start with + to add the group" if problem.place.config is None else 'remove "override"'
    if problem.subject not in keys and keys:
        help = f"did you mean {join([quote(key) for key in keys])}?"
        if problem.place.config is not None and has_ignored_header(span.text.content):
            help = "move the # @package line to the top: Hydra ignores it below any other line"
    message = f"No defaults list has {quote(problem.subject)}, so it cannot be overridden"
    return Finding(Code.BAD_REFERENCE, message, span, help=help)
