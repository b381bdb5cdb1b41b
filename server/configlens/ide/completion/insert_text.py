"""Builds the text that a completion inserts, in the file's syntax, indentation and line ends."""

import json
import re
from typing import Any

from configlens.core.text import line_end_of
from configlens.ide.completion.candidate_rules import CandidateRules
from configlens.ide.completion.insertion_point import InsertionPoint, Syntax
from configlens.ide.edits import indent_unit_of
from configlens.resolution.display import toml_key, yaml_scalar
from configlens.syntax.parsed_file import ParsedFile

_PLAIN_KEY = re.compile(r"[\w$][\w$./-]*")
_DELIMITERS = {"object": ("{", "}"), "array": ("[", "]"), "string": ('"', '"')}


class InsertTextWriter:
    """Formats keys and values for one insertion point.

    Each public method returns the text to put before the cursor and the text to put after it.
    """

    def __init__(self, parsed: ParsedFile, point: InsertionPoint, *, as_item: bool = False) -> None:
        """Prepare to write at `point`. With `as_item`, the text starts a new block list item."""
        content = parsed.text.content
        self._point, self._variable_syntax = point, parsed.format.variable_syntax
        self._indent_width, self._line_end = indent_unit_of(content), line_end_of(content)
        self._comma = "," if point.needs_comma else ""
        self._space = " " if point.needs_space else ""
        self._column = point.column + (self._indent_width if point.needs_line else 0)
        self._key_lead = self._new_line(self._column) if point.needs_line else self._space
        self._value_lead = self._space
        if as_item:
            self._key_lead = self._value_lead = f"{self._key_lead}- "
            self._column += 2

    def key(self, name: str, value: CandidateRules, types: tuple[str, ...]) -> tuple[str, str]:
        """Format a key with its separator, and open its value if that has only one type."""
        point = self._point
        is_plain = bool(
            point.syntax is not Syntax.JSON and not point.quote and _PLAIN_KEY.fullmatch(name)
        )
        if point.syntax in (Syntax.TOML, Syntax.TOML_HEADER):
            is_plain = not point.quote and toml_key(name) == name
        key = self._key_lead + (name if is_plain else self._quoted(name))
        kinds = [type_name for type_name in types if type_name != "null"]
        kind = kinds[0] if len(kinds) == 1 else ""
        opening, closing = _DELIMITERS.get(kind, ("", ""))
        if point.has_separator:
            return key, ""
        match point.syntax:
            case Syntax.DOTENV:
                return f"{name}=", ""
            case Syntax.TOML if not point.is_inline and value.child(0).types == ("object",):
                steps = (toml_key(step) for step in (*point.path, name) if isinstance(step, str))
                return f"[[{'.'.join(steps)}]]{self._line_end}", ""
            case Syntax.TOML:
                return f"{key} = {opening}", closing
            case Syntax.BLOCK if kind in ("object", "array"):
                dash = "- " if kind == "array" else ""
                return f"{key}:{self._new_line(self._column + self._indent_width)}{dash}", ""
            case Syntax.BLOCK:
                return f"{key}: ", ""
            case Syntax.FLOW if kind == "string":
                return f"{key}: ", self._comma
            case _:
                return f"{key}: {opening}", closing + self._comma

    def value(self, data: Any) -> tuple[str, str]:
        return self._value_lead + self._literal(data), self._comma

    def collection(self, kind: str) -> tuple[str, str]:
        """Format an empty "object" or "array", with the cursor between the brackets."""
        opening, closing = _DELIMITERS[kind]
        return self._value_lead + opening, closing + self._comma

    def _literal(self, data: Any) -> str:
        point = self._point
        if not isinstance(data, str):
            return yaml_scalar(data)
        if self._variable_syntax and not point.quote:
            return self._variable_syntax.write_value(data)
        if point.quote or point.syntax in (Syntax.JSON, Syntax.TOML):
            return self._quoted(data)
        # Some parsers refuse a colon in plain text between brackets.
        is_risky = point.syntax is Syntax.FLOW and ":" in data
        return self._quoted(data) if is_risky else yaml_scalar(data)

    def _quoted(self, text: str) -> str:
        keeps_single = self._point.quote == "'" and self._point.syntax is not Syntax.JSON
        if keeps_single and text.isprintable() and "'" not in text:
            return f"'{text}'"
        return json.dumps(text, ensure_ascii=not text.isprintable())

    def _new_line(self, column: int) -> str:
        return self._line_end + " " * column
