"""Completion in a `# configlens:` comment: the modeline's settings, and the codes to ignore."""

import re
from collections.abc import Iterable, Iterator

from configlens.core.findings import Code
from configlens.ide.completion.context import CompletionContext
from configlens.ide.completion.file_paths import file_items
from configlens.ide.completion.insertion_point import Comment
from configlens.ide.completion.items import Item, Kind, matching
from configlens.project.choices import CHOICES
from configlens.project.modeline import MODELINE_SETTINGS
from configlens.project.project_schema import SETTINGS
from configlens.schema.documents import is_signature_file
from configlens.syntax import formats
from configlens.syntax.formats import format_of

_NAME = "configlens"
_OPENING = re.compile(r"(?:#|//)[ \t]*(?P<word>\w{3,})")
_DIRECTIVE = re.compile(r"(?:#|//)[ \t]*configlens:(?P<rest>.*)")
_IGNORING = re.compile(r"[ \t]*ignore\[(?P<given>(?:[^\]]*[\s,])?)(?P<word>[\w-]*)")
_PART = re.compile(r"(?:.*\s)?(?:(?P<name>\w+)=[\"']?(?P<value>[^\s\"']*)|(?P<word>\w*))")
_REST_OF_WORD = re.compile(r"[\w-]*")
_SCHEMA_FORMATS = (formats.YAML, formats.JSON, formats.JSON_WITH_COMMENTS)


def comment_items(context: CompletionContext, comment: Comment) -> Iterator[Item]:
    before = context.content[comment.start : context.offset]
    if (opening := _OPENING.fullmatch(before)) and _NAME.startswith(opening["word"]):
        if not context.content.startswith(":", _word_end(context)):
            yield from _word_items(context, opening["word"], [f"{_NAME}: "], Kind.OPTION)
    elif directive := _DIRECTIVE.fullmatch(before):
        yield from _directive_items(context, comment, directive["rest"])


def _directive_items(context: CompletionContext, comment: Comment, rest: str) -> Iterator[Item]:
    text = context.analysis.parsed.text
    line = text.line(text.position(context.offset)[0])
    if ignoring := _IGNORING.fullmatch(rest):
        given = re.findall(r"[\w-]+", ignoring["given"])
        codes = [code.value for code in Code if code not in given]
        closer = "" if "]" in line.partition("ignore[")[2] else "]"
        yield from _word_items(context, ignoring["word"], codes, Kind.VALUE, closer)
        return
    part = _PART.fullmatch(rest)
    if part is None or "ignore[" in rest or " #" in rest:
        return
    is_modeline = comment.start < context.document.body_start
    is_modeline &= not context.analysis.is_project_file
    if part["name"] == "schema" and is_modeline:
        yield from file_items(context, part["value"], _may_be_schema)
    elif part["name"] and is_modeline:
        yield from _word_items(context, part["value"], CHOICES.get(part["name"], ()), Kind.VALUE)
    elif not part["name"]:
        has_equals = context.content.startswith("=", _word_end(context))
        start, space = context.offset - len(part["word"]), "" if rest else " "
        descriptions = {setting.name: setting.description for setting in SETTINGS}
        unused = [
            part_name
            for part_name in MODELINE_SETTINGS
            if is_modeline and f"{part_name}=" not in line
        ]
        for name in matching(part["word"], unused):
            written = space + name + ("" if has_equals else "=")
            detail = descriptions.get(name, "")
            yield Item(f"{name}=", Kind.OPTION, start, _word_end(context), written, detail=detail)
        if rest.strip() == part["word"] and "ignore".startswith(part["word"]):
            yield Item("ignore[]", Kind.OPTION, start, _word_end(context), f"{space}ignore[", "]")


def _word_items(
    context: CompletionContext, typed: str, words: Iterable[str], kind: Kind, after: str = ""
) -> Iterator[Item]:
    for word in matching(typed, words):
        yield Item(word.strip(), kind, context.offset - len(typed), _word_end(context), word, after)


def _word_end(context: CompletionContext) -> int:
    rest = _REST_OF_WORD.match(context.content, context.offset)
    return rest.end() if rest else context.offset


def _may_be_schema(name: str) -> bool:
    return format_of(name) in _SCHEMA_FORMATS or is_signature_file(name)
