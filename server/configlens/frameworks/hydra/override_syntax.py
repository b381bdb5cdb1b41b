"""Parses an override as Hydra's command line takes it, such as `db=mysql` or `+db.port=1`."""

import re
from dataclasses import dataclass

from configlens.core import limits
from configlens.core.spans import Span
from configlens.syntax.tree import Atom, Entry, Node, Scalar, Style, make_mapping, make_sequence

_START = re.compile(
    r"(?P<prefix>~|\+{0,2})(?P<key>[\w$][\w$./-]*)(?:@(?P<package>[\w$.-]*))?(?P<equals>=[ \t]*|$)",
    re.ASCII,
)
_QUOTED = re.compile(r"""(?P<quote>["'])(?P<text>(?:\\.|(?!(?P=quote)).)*)(?P=quote)""", re.DOTALL)
_ESCAPE = re.compile(r"\\([\\()\[\]{}:=, \t])")
_WORD = r"\$\{[^}]+\}|\\[\\()\[\]{}:=, \t]|[\w/\-\\+.$%*@?| \t]"
_UNQUOTED, _KEY = re.compile(rf"(?:{_WORD}|:)+", re.ASCII), re.compile(rf"(?:{_WORD})+", re.ASCII)
_DIGITS = r"[0-9](?:_?[0-9])*"
_INTEGER = re.compile(r"[-+]?(?:0|[1-9](?:_?[0-9]){0,300})")
_FLOAT = re.compile(
    rf"[-+]?(?:(?:(?:0|(?=[1-9]){_DIGITS})(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:e[-+]?{_DIGITS})?"
    r"|inf|nan)",
    re.IGNORECASE,
)
_WORDS: dict[str, Atom] = {"true": True, "false": False, "null": None}


@dataclass(frozen=True, slots=True)
class Override:
    """One override. If it does not parse, only `span` and `mistake` are set."""

    span: Span
    # This is empty, `+`, `++` or `~`.
    prefix: str = ""
    key: str = ""
    package: str | None = None
    value: Node | None = None
    mistake: str | None = None

    @property
    def group_key(self) -> str:
        return self.key if self.package is None else f"{self.key}@{self.package}"


class _UnexpectedError(Exception):
    """The value does not follow the grammar."""


def parse_override(text: str, span: Span) -> Override:
    """Parse an override, whose place is `span`."""
    start = _START.match(text)
    if start is None or not (start["equals"] or start["prefix"] == "~"):
        return Override(span, mistake="An override must be key=value, +key=value or ~key")
    parser = _ValueParser(text, start.end(), span)
    try:
        value = parser.whole() if start["equals"] else None
    except _UnexpectedError:
        is_sweep = text.startswith((",", "("), parser.position)
        advice = "Hydra reads it as a sweep" if is_sweep else "it has a special character"
        return Override(span, mistake=f"The value must be in quotes, as {advice}")
    return Override(span, start["prefix"], start["key"], start["package"], value)


@dataclass(slots=True)
class _ValueParser:
    """A recursive descent parser for the text after `=`."""

    text: str
    position: int
    span: Span

    def whole(self) -> Node:
        if self.position == len(self.text):
            return self._scalar(self.position, "")
        value = self._element(0)
        if self.position < len(self.text):
            raise _UnexpectedError
        return value

    def _element(self, depth: int) -> Node:
        start = self.position
        if depth > limits.NESTING:
            raise _UnexpectedError
        if self._takes("["):
            items: list[Node] = []
            while not self._ends("]", is_first=not items):
                items.append(self._element(depth + 1))
            return make_sequence(self._place(start), items)
        if self._takes("{"):
            pairs: list[Entry] = []
            while not self._ends("}", is_first=not pairs):
                key = self._unquoted(_KEY)
                if not self._takes(":"):
                    raise _UnexpectedError
                pairs.append(Entry(key, self._element(depth + 1)))
            return make_mapping(self._place(start), pairs)
        if quoted := _QUOTED.match(self.text, start):
            self.position, mark = quoted.end(), quoted["quote"]
            text = re.sub(
                rf"(\\+)(?={mark}|\Z)", lambda run: run[1][: len(run[1]) // 2], quoted["text"]
            )
            return self._scalar(start, text)
        return self._unquoted(_UNQUOTED)

    def _unquoted(self, pattern: re.Pattern[str]) -> Scalar:
        start, match = self.position, pattern.match(self.text, self.position)
        if match is None:
            raise _UnexpectedError
        self.position, written = match.end(), match[0].strip(" \t")
        if written.lower() in _WORDS:
            return self._scalar(start, _WORDS[written.lower()])
        if _INTEGER.fullmatch(written):
            return self._scalar(start, int(written))
        is_float = _FLOAT.fullmatch(written)
        return self._scalar(start, float(written) if is_float else _ESCAPE.sub(r"\1", written))

    def _ends(self, closer: str, *, is_first: bool) -> bool:
        if self._takes(closer):
            return True
        if not (is_first or self._takes(",")):
            raise _UnexpectedError
        return False

    def _takes(self, mark: str) -> bool:
        match = re.compile(rf"[ \t]*{re.escape(mark)}[ \t]*").match(self.text, self.position)
        self.position = match.end() if match else self.position
        return match is not None

    def _place(self, start: int) -> Span:
        """Return the place of the text from `start`, or all of it if it is written with escapes."""
        span = self.span
        if span.high - span.low != len(self.text):
            return span
        return Span(span.fragment, span.low + start, span.low + self.position)

    def _scalar(self, start: int, value: Atom) -> Scalar:
        place = self._place(start)
        return Scalar(place.fragment, place.low, place.high, value, Style.TYPED)
