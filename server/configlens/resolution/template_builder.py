"""Helpers with which every dialect's parser builds templates and syntax errors."""

from configlens.resolution.expression import Malformed, MalformedError, Placeholder, Template, Text


class TemplateBuilder:
    """Builds a template from left to right. The gaps between added parts become literal text."""

    def __init__(self, string: str, start: int) -> None:
        self._string = string
        self._start = self._text_start = start
        self._parts: list[Text | Placeholder] = []

    def add(self, part: Text | Placeholder) -> None:
        self._flush(part.start)
        self._parts.append(part)
        self._text_start = part.end

    def finish(self, end: int) -> Template:
        self._flush(end)
        return Template(self._start, end, tuple(self._parts))

    def _flush(self, end: int) -> None:
        if end > self._text_start:
            self._parts.append(Text(self._text_start, end, self._string[self._text_start : end]))


def malformed(start: int, end: int, message: str, help: str | None) -> MalformedError:
    return MalformedError(Malformed(start, end, message, help))


def unclosed(string: str, opened: int, escape_help: str) -> MalformedError:
    line_end = string.find("\n", opened)
    end = len(string) if line_end < 0 else line_end
    return malformed(opened, end, "This placeholder is never closed", f"add }}, or {escape_help}")
