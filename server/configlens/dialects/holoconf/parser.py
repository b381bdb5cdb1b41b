r"""Parses the `holoconf` dialect, which has this grammar.

string       = (text | "\${" | placeholder)*
placeholder  = "${" (path | name ":" argument) ("," (option "=")? argument)* "}"
argument     = quoted string | string up to a "," or "}" outside brackets and braces
"""

import re
from functools import lru_cache

from configlens.resolution.call_patterns import (
    BLANKS,
    OPTION_NAME,
    REFERENCE_RESOLVER,
    RESOLVER_NAME,
)
from configlens.resolution.expression import (
    Call,
    Malformed,
    MalformedError,
    Option,
    Placeholder,
    Reference,
    Rewrite,
    Template,
    Text,
)
from configlens.resolution.placeholder_limits import PlaceholderLimits, check_length
from configlens.resolution.template_builder import TemplateBuilder, malformed, unclosed

_OPENING = re.compile(r"\\?\$\{")
_ARGUMENT_MARK = re.compile(r"\\?\$\{|[{}\[\],]")
_QUOTED_MARK = re.compile(r"""\\?\$\{|\\['"\\]|['"]""")
_ARGUMENT_END = re.compile(r"\s*[,}]")
_COMMA_AS_VALUE = re.compile(r",(?=\s*[,}])")
_NOT_IN_PATH = re.compile(r"[^\w.\[\]/@-]")
_INDEX = re.compile(r"\[(?![0-9]{1,18}\])[^\]]*\]?")
_SHELL_DEFAULT = re.compile(r"\s*(?:env:)?(?P<name>[A-Za-z_]\w*)(?P<mark>:-)(?P<default>[^{}]*)\}")
_ESCAPE_HELP = "write \\${ for a literal ${"


@lru_cache(maxsize=16_384)
def parse(string: str) -> Template | Malformed | None:
    """Parse a string, or return None if it has no placeholder and no escape."""
    if "${" not in string:
        return None
    try:
        return _Parser(string).parse_string()
    except MalformedError as error:
        return error.malformed


class _Parser:
    """A recursive-descent parser. `opened` is always the offset of the enclosing placeholder."""

    def __init__(self, string: str) -> None:
        self._string = string
        self._at = 0
        self._limits = PlaceholderLimits()
        # The offsets of the placeholders that contain an unclosed `[`. Their brackets are plain
        # text.
        self._unbalanced: set[int] = set()

    def parse_string(self) -> Template:
        parts = TemplateBuilder(self._string, 0)
        while mark := _OPENING.search(self._string, self._at):
            parts.add(self._placeholder_or_escape(mark))
        return parts.finish(len(self._string))

    def _placeholder_or_escape(self, mark: re.Match[str]) -> Text | Placeholder:
        """Parse the placeholder or the backslash escape that starts at `mark`."""
        self._at = mark.end()
        if mark.group().startswith("\\"):
            return Text(mark.start(), mark.end(), mark.group()[1:])
        with self._limits.placeholder(mark.start()):
            return self._placeholder(mark.start())

    def _placeholder(self, start: int) -> Placeholder:
        if shell := _SHELL_DEFAULT.match(self._string, self._at):
            self._reject_shell_default(start, shell)
        resolver = RESOLVER_NAME.match(self._string, self._at)
        if resolver:
            self._at = resolver.end()
        arguments = [self._argument(start)]
        options: dict[str, Option] = {}
        while self._string[self._at] == ",":
            self._at += 1
            if option := OPTION_NAME.match(self._string, self._at):
                self._at = option.end()
                options[option[1]] = Option(option.start(1), option[1], self._option_value(start))
            else:
                arguments.append(self._argument(start))
        self._at += 1
        check_length(start, self._at)
        if resolver and resolver[1] != REFERENCE_RESOLVER:
            return Call(start, self._at, resolver[1], resolver.start(1), tuple(arguments), options)
        self._check_path(start, arguments, any_key=resolver is not None)
        return Reference(start, self._at, arguments[0], options)

    def _option_value(self, opened: int) -> Template:
        if self._string.endswith("delim=", 0, self._at) and _COMMA_AS_VALUE.match(
            self._string, self._at
        ):
            self._at += 1
            comma = Template(self._at - 1, self._at, (Text(self._at - 1, self._at, ","),))
            self._skip_blanks()
            return comma
        return self._argument(opened)

    def _argument(self, opened: int) -> Template:
        """Parse one argument, and stop on the `,` or `}` that ends it."""
        self._skip_blanks()
        start, count = self._at, self._limits.count
        if self._string.startswith(("'", '"'), start):
            if quoted := self._quoted(opened):
                return quoted
            self._at, self._limits.count = start, count
        parts = TemplateBuilder(self._string, start)
        braces = brackets = 0
        while mark := _ARGUMENT_MARK.search(self._string, self._at):
            check_length(opened, mark.start())
            found = mark.group()
            if len(found) > 1:
                parts.add(self._placeholder_or_escape(mark))
                continue
            if found == "}" and brackets and not braces:
                self._unbalanced.add(opened)
                self._at, self._limits.count = start, count
                return self._argument(opened)
            if not braces and (found == "}" or (found == "," and not brackets)):
                self._at = mark.start()
                return parts.finish(start + len(self._string[start : self._at].rstrip()))
            self._at = mark.end()
            braces += (found == "{") - (found == "}")
            if found == "]" or (found == "[" and opened not in self._unbalanced):
                brackets = max(brackets + (1 if found == "[" else -1), 0)
        raise unclosed(self._string, opened, _ESCAPE_HELP)

    def _quoted(self, opened: int) -> Template | None:
        """Parse a quoted argument.

        Return None unless the quotes enclose the whole argument, so that `'tis` is plain text.
        """
        quote = self._string[self._at]
        self._at += 1
        parts = TemplateBuilder(self._string, self._at)
        while mark := _QUOTED_MARK.search(self._string, self._at):
            check_length(opened, mark.start())
            if len(mark.group()) > 1:
                parts.add(self._placeholder_or_escape(mark))
                continue
            self._at = mark.end()
            if mark.group() == quote:
                if not _ARGUMENT_END.match(self._string, self._at):
                    return None
                self._skip_blanks()
                return parts.finish(mark.start())
        return None

    def _skip_blanks(self) -> None:
        blanks = BLANKS.match(self._string, self._at)
        self._at = blanks.end() if blanks else self._at

    def _check_path(self, start: int, arguments: list[Template], *, any_key: bool) -> None:
        path = arguments[0]
        if not path.parts:
            raise malformed(start, self._at, "This placeholder is empty", _ESCAPE_HELP)
        quoted = self._string[path.start - 1] in "'\""
        for part in path.parts:
            if not isinstance(part, Text) or quoted:
                continue
            if not any_key and (bad := _NOT_IN_PATH.search(self._string, part.start, part.end)):
                raise malformed(*bad.span(), "A path cannot contain this character", _ESCAPE_HELP)
            if len(path.parts) == 1 and (bad := _INDEX.search(self._string, part.start, part.end)):
                raise malformed(
                    *bad.span(), "An index is a whole number", "write list[0] or map.key"
                )
        if len(arguments) > 1:
            extra = arguments[1]
            rewrite = Rewrite("Write default=", extra.start, extra.start, "default=")
            message = "A reference takes one path"
            help = "write default= before a default"
            raise MalformedError(Malformed(extra.start, extra.end, message, help, rewrite))

    def _reject_shell_default(self, start: int, shell: re.Match[str]) -> None:
        """Report `${NAME:-x}`, with a fix that rewrites it in this dialect."""
        # For these resolvers the `-` starts the argument, as in `${json:-1}`.
        if shell["name"] in ("json", "yaml", "split", "csv"):
            return
        default = shell["default"]
        default = f"'{default}'" if "," in default else default
        replacement = f"${{env:{shell['name']},default={default}}}"
        raise MalformedError(
            Malformed(
                *shell.span("mark"),
                "This dialect does not write defaults with :-",
                f"write ${{env:{shell['name']},default=…}}, or choose dialect=shell",
                Rewrite("Write default=", start, shell.end(), replacement),
            )
        )
