"""The parts of each placeholder, for an editor to colour."""

import re
from collections.abc import Iterator
from itertools import groupby

from configlens.ide.kinds import Role
from configlens.ide.placeholder_uses import PlaceholderUse, placeholder_uses_in, strings_between
from configlens.project.analysis import Analysis, Preferred
from configlens.resolution.expression import Call, Text, templates_in
from configlens.resolution.resolver import ArgumentKind
from configlens.syntax.offsets import span_within

_ON_ONE_LINE = re.compile(r"\S(?:[^\r\n]*\S)?")


_SUBJECTS = {ArgumentKind.VARIABLE: Role.VARIABLE, ArgumentKind.PATH: Role.PATH}


def tokens(
    analysis: Analysis, start: int, end: int, preferred: Preferred = ()
) -> Iterator[tuple[int, int, Role]]:
    """In order. None overlaps another or runs over a line end."""
    content = analysis.parsed.text.content
    for result, path, scalar, template in strings_between(analysis, start, end, preferred):
        roles: list[Role | None] = [None] * template.end
        for use in placeholder_uses_in(result, path, scalar):
            for low, high, part in _parts(use):
                roles[low:high] = [part] * (high - low)
        high = 0
        for role, run in groupby(roles):
            low, high = high, high + len(list(run))
            if role:
                span = span_within(scalar, low, high)
                for line in _ON_ONE_LINE.finditer(content, span.start, span.end):
                    yield line.start(), line.end(), role


def _parts(use: PlaceholderUse) -> Iterator[tuple[int, int, Role]]:
    """Later ones lie over earlier ones."""
    placeholder, string = use.placeholder, str(use.scalar.value)
    yield placeholder.start, placeholder.end, Role.MARK
    names = [(each.start, each.name, Role.OPTION) for each in placeholder.options.values()]
    if isinstance(placeholder, Call):
        names.append((placeholder.name_start, placeholder.name, Role.RESOLVER))
    # A dialect may imply a name, or write it as a mark.
    yield from (
        (at, at + len(name), role) for at, name, role in names if string.startswith(name, at)
    )
    for template in templates_in(placeholder):
        argument_kind = use.argument_kind if template is use.subject else None
        role = _SUBJECTS.get(argument_kind, Role.TEXT) if argument_kind else Role.TEXT
        yield from (
            (each.start, each.end, role) for each in template.parts if isinstance(each, Text)
        )
