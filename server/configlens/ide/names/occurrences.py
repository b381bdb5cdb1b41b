"""Where a key or a variable is written: references and highlights."""

from collections.abc import Iterator

from configlens.ide.names.keys import KeyTies
from configlens.ide.names.name import Name, Occurrence, expansions, name_at
from configlens.ide.names.search_scope import Reach, reach_of, whole_reach
from configlens.project.analysis import Analysis, Preferred
from configlens.project.workspace import Workspace
from configlens.resolution.resolver import Takes
from configlens.syntax.tree import Mapping


def references(
    workspace: Workspace, analysis: Analysis, offset: int, preferred: Preferred = ()
) -> list[Occurrence]:
    name = name_at(analysis, offset, preferred)
    if name is None:
        return []
    return _occurrences(whole_reach(workspace, analysis, through_env_files=not name.outcome), name)


def highlights(analysis: Analysis, offset: int, preferred: Preferred = ()) -> list[Occurrence]:
    name = name_at(analysis, offset, preferred)
    found = _occurrences(reach_of([analysis]), name) if name else []
    return [each for each in found if each.span.file == analysis.file]


def variable_occurrences(reach: Reach, text: str) -> list[Occurrence]:
    found = {each.span.place: each for each in _of_variable(reach, text)}
    return [found[place] for place in sorted(found)]


def _occurrences(reach: Reach, name: Name) -> list[Occurrence]:
    if name.outcome:
        return KeyTies(reach, name.text).tied_to(name)[0]
    return variable_occurrences(reach, name.text)


def _of_variable(reach: Reach, text: str) -> Iterator[Occurrence]:
    for stack in reach.stacks:
        for mention in reach.mentions(stack, Takes.VARIABLE, text):
            if mention.name == text:
                yield Occurrence(mention.subject_span, is_computed=mention.subject.literal is None)
    for file in reach.env_files:
        root = reach.files[file].documents[0].root
        for pair in root.pairs if isinstance(root, Mapping) else ():
            if pair.name == text:
                yield Occurrence(pair.key, is_definition=True)
            yield from (Occurrence(each) for each in expansions(pair.value) if each.written == text)
