"""The parts of each placeholder, for an editor to colour."""

import re
from collections.abc import Iterator
from itertools import groupby

from configlens.ide.kinds import Role
from configlens.ide.placeholder_uses import Mention, mentions_in, strings_between
from configlens.project.analysis import Analysis, Preferred
from configlens.resolution.expression import Call, Text, templates_in
from configlens.resolution.resolver import Takes
from configlens.syntax.offsets import span_within

_ON_ONE_LINE = re.compile(r"\S(?:[^\r\n]*\S)?")


_SUBJECTS = {Takes.VARIABLE: Role.VARIABLE, Takes.PATH: Role.PATH}


def tokens(
    analysis: Analysis, start: int, end: int, preferred: Preferred = ()
) -> Iterator[tuple[int, int, Role]]:
    """In order. None overlaps another or runs over a line end."""
    content = analysis.parsed.text.content
    for outcome, path, scalar, template in strings_between(analysis, start, end, preferred):
        roles: list[Role | None] = [None] * template.end
        for mention in mentions_in(outcome, path, scalar):
            for low, high, part in _parts(mention):
                roles[low:high] = [part] * (high - low)
        high = 0
        for role, run in groupby(roles):
            low, high = high, high + len(list(run))
            if role:
                span = span_within(scalar, low, high)
                for line in _ON_ONE_LINE.finditer(content, span.start, span.end):
                    yield line.start(), line.end(), role


def _parts(mention: Mention) -> Iterator[tuple[int, int, Role]]:
    """Later ones lie over earlier ones."""
    placeholder, string = mention.placeholder, str(mention.scalar.value)
    yield placeholder.start, placeholder.end, Role.MARK
    names = [(each.start, each.name, Role.OPTION) for each in placeholder.options.values()]
    if isinstance(placeholder, Call):
        names.append((placeholder.name_start, placeholder.name, Role.RESOLVER))
    # A dialect may imply a name, or write it as a mark.
    yield from (
        (at, at + len(name), role) for at, name, role in names if string.startswith(name, at)
    )
    for template in templates_in(placeholder):
        takes = mention.takes if template is mention.subject else None
        role = _SUBJECTS.get(takes, Role.TEXT) if takes else Role.TEXT
        yield from (
            (each.start, each.end, role) for each in template.parts if isinstance(each, Text)
        )
