"""Translates and runs JSON Schema's regular expressions, which follow ECMA-262 (JavaScript).

They run on the `regex` module because, unlike `re`, it can be given a time limit.
"""

import re
import time
from dataclasses import dataclass
from typing import Any

from configlens.core import limits, work_budget
from configlens.core.findings import Code, Finding
from configlens.core.messages import quote
from configlens.core.spans import Span

_SPACE = r"\t\n\x0b\f\r \xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\ufeff"
_SETS = {"d": "0-9", "w": "0-9A-Za-z_", "s": _SPACE}
_WORD = "[0-9A-Za-z_]"
_OUTSIDE_CLASS = {
    "$": r"\Z",
    ".": r"[^\n\r\u2028\u2029]",
    "[]": "(?!)",
    "[^]": r"(?s:.)",
    "{": r"\{",
    r"\b": f"(?:(?<={_WORD})(?!{_WORD})|(?<!{_WORD})(?={_WORD}))",
    r"\B": f"(?:(?<={_WORD})(?={_WORD})|(?<!{_WORD})(?!{_WORD}))",
}
_ESCAPE = (
    r"\\u[dD][89abAB][0-9a-fA-F]{2}\\u[dD][c-fC-F][0-9a-fA-F]{2}"
    r"|\\(?:[pPu]\{[^}]*\}|k<\w+>|c[A-Za-z]|u[0-9a-fA-F]{4}|x[0-9a-fA-F]{2}|.)"
)
_TOKEN = re.compile(rf"{_ESCAPE}|\[(?:\\.|[^\]\\])*\]|\{{[0-9]+(?:,[0-9]*)?\}}|.", re.DOTALL)
_CLASS_ATOM = re.compile(rf"({_ESCAPE}|.)(?:-({_ESCAPE}|.))?", re.DOTALL)
_REPEAT = re.compile(r"\{([0-9]+)")
# `regex` unrolls counted repeats as it compiles, and the counts of nested ones multiply.
_MAX_UNROLLED_LENGTH = 200_000
# Each match gets this much time free of charge. It is ample for a pattern that does not backtrack,
# so such a pattern never uses up the budget, however many values it is tried on.
_FREE_SECONDS = 50e-6
_FREE_SECONDS_PER_CHARACTER = 0.5e-6
_CACHE_ABOVE_LENGTH = 200


class BadPatternError(ValueError):
    """The pattern is malformed, or too large to compile."""


class SlowPatternError(Exception):
    """Matching the pattern used up the time limit."""

    def __init__(self, source: str) -> None:
        super().__init__(source)
        self.source = source

    def finding(self, at: Span) -> Finding:
        message = f"The schema's pattern {quote(self.source)} takes more than a second"
        return Finding(Code.LIMIT, message, at, help="rewrite it without nested repetition")


@dataclass(frozen=True, slots=True, eq=False)
class Pattern:
    """A compiled pattern, with its source as the schema wrote it."""

    source: str
    compiled: Any

    def matches(self, text: str) -> bool:
        """Return whether the pattern matches anywhere in the text. Raises `SlowPatternError`."""
        if len(text) > _CACHE_ABOVE_LENGTH:
            return work_budget.once((self, text), lambda: self._search(text), SlowPatternError)
        return self._search(text)

    def _search(self, text: str) -> bool:
        """Search the text, and charge any time beyond the free share to the budget's one second."""
        budget = work_budget.current()
        spare = budget.pattern_seconds if budget else limits.PATTERN_SECONDS
        if spare <= 0:
            raise SlowPatternError(self.source)
        free = _FREE_SECONDS + len(text) * _FREE_SECONDS_PER_CHARACTER
        try:
            return self.compiled.search(text, timeout=free) is not None
        except (TimeoutError, MemoryError):
            timeout = spare + free
        # Measure this thread's CPU time, so that a busy machine does not make a pattern look slow.
        started = time.thread_time()
        try:
            return self.compiled.search(text, timeout=timeout) is not None
        except (TimeoutError, MemoryError):
            raise SlowPatternError(self.source) from None
        finally:
            if budget:
                left = timeout - (time.thread_time() - started)
                budget.pattern_seconds = min(left, limits.PATTERN_SECONDS)


def compile_pattern(source: str) -> Pattern:
    """Translate an ECMA-262 pattern and compile it. Raises `BadPatternError`."""
    import regex

    tokens = _TOKEN.findall(source)
    try:
        if _unrolled_length(tokens) > _MAX_UNROLLED_LENGTH:
            raise BadPatternError("its repeat counts are too large")
        return Pattern(source, regex.compile("".join(map(_translate, tokens)), regex.VERSION1))
    except regex.error as error:
        # `msg` leaves out the position, which is in the translated pattern. The stubs lack it.
        raise BadPatternError(error.msg) from None  # type: ignore[attr-defined]
    except (ValueError, OverflowError, RecursionError) as error:
        raise BadPatternError(str(error)) from None


def _unrolled_length(tokens: list[str]) -> int:
    """Estimate the number of tokens in the pattern once its counted repeats are written out."""
    groups, last = [0], 0
    for token in tokens:
        if token == "(":
            groups.append(0)
        elif repeat := _REPEAT.match(token):
            groups[-1] += last * max(int(repeat[1]) - 1, 0)
        else:
            last = groups.pop() if token == ")" and len(groups) > 1 else 1
            groups[-1] += last
    return sum(groups)


def _translate(token: str) -> str:
    if token in _OUTSIDE_CLASS:
        return _OUTSIDE_CLASS[token]
    if token.startswith("\\k<"):
        return f"(?P={token[3:-1]})"
    if token.startswith("[") and len(token) > 1:
        negated = token.startswith("[^")
        atoms = _CLASS_ATOM.findall(token[1 + negated : -1])
        return f"[{'^' * negated}{''.join(_class_range(*atom) for atom in atoms)}]"
    return _escape(token) if token.startswith("\\") and len(token) > 1 else token


def _class_range(first: str, last: str) -> str:
    low, high = (_escape(atom) if len(atom) > 1 else re.escape(atom) for atom in (first, last))
    if not last:
        return low
    # Next to a set such as `\w`, a dash is only a dash.
    is_range = not any(atom.startswith(("[", "\\p", "\\P")) for atom in (low, high))
    return f"{low}-{high}" if is_range else f"{low}\\-{high}"


def _escape(token: str) -> str:
    letter = token[1]
    if letter.lower() in _SETS:
        return f"[{'^' * letter.isupper()}{_SETS[letter.lower()]}]"
    if token.startswith("\\u{"):
        return f"\\U{int(token[3:-1], 16):08x}"
    if letter == "u" and len(token) == len("\\ud83d\\ude00"):
        return bytes.fromhex(token.replace("\\u", "")).decode("utf-16-be")
    if letter == "c" and len(token) > len("\\c"):
        return f"\\x{ord(token[2]) % 32:02x}"
    # `\A`, `\Z` and `\z` are not ECMA-262, but their authors never mean the letter.
    if len(token) > len("\\u") or letter in "0123456789bfnrtvAZz":
        return token
    return re.escape(letter)
