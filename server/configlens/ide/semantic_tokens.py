"""Semantic tokens: splits each placeholder into pieces for the editor to colour."""

import re
from collections.abc import Iterator
from itertools import groupby

from configlens.ide.kinds import Role
from configlens.ide.placeholder_uses import PlaceholderUse, placeholder_uses_in, strings_between
from configlens.project.analysis import Analysis, PreferredEnvironments
from configlens.resolution.expression import Call, Text, templates_in
from configlens.resolution.resolver import ArgumentKind
from configlens.syntax.offsets import span_within

_ON_ONE_LINE = re.compile(r"\S(?:[^\r\n]*\S)?")
_SUBJECT_ROLES = {ArgumentKind.VARIABLE: Role.VARIABLE, ArgumentKind.PATH: Role.PATH}


def tokens(
    analysis: Analysis, start: int, end: int, preferred: PreferredEnvironments = ()
) -> Iterator[tuple[int, int, Role]]:
    """Yield the start, end and role of each token, in order.

    Tokens never overlap, and none spans a line end.
    """
    content = analysis.parsed.text.content
    for result, path, scalar, template in strings_between(analysis, start, end, preferred):
        roles: list[Role | None] = [None] * template.end
        for use in placeholder_uses_in(result, path, scalar):
            for low, high, range_role in _role_ranges(use):
                roles[low:high] = [range_role] * (high - low)
        high = 0
        for role, run in groupby(roles):
            low, high = high, high + len(list(run))
            if role:
                span = span_within(scalar, low, high)
                for line in _ON_ONE_LINE.finditer(content, span.start, span.end):
                    yield line.start(), line.end(), role


def _role_ranges(use: PlaceholderUse) -> Iterator[tuple[int, int, Role]]:
    """Yield the ranges of a placeholder with their roles. Later ranges override earlier ones."""
    placeholder, string = use.placeholder, str(use.scalar.value)
    yield placeholder.start, placeholder.end, Role.MARK
    names = [(option.start, option.name, Role.OPTION) for option in placeholder.options.values()]
    if isinstance(placeholder, Call):
        names.append((placeholder.name_start, placeholder.name, Role.RESOLVER))
    # Skip a name that is not in the text, because a dialect may imply it or use punctuation for it.
    yield from (
        (start, start + len(name), role)
        for start, name, role in names
        if string.startswith(name, start)
    )
    for template in templates_in(placeholder):
        argument_kind = use.argument_kind if template is use.subject else None
        role = _SUBJECT_ROLES.get(argument_kind, Role.TEXT) if argument_kind else Role.TEXT
        yield from (
            (part.start, part.end, role) for part in template.parts if isinstance(part, Text)
        )
