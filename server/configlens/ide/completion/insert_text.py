"""How a key or a value is written at a site, in the file's own indentation and line ends."""

import json
import re
from typing import Any

from configlens.ide.completion.candidate_rules import CandidateRules
from configlens.ide.completion.insertion_point import Site, Syntax
from configlens.ide.edits import indent_unit_of, line_end_of
from configlens.resolution.display import yaml_scalar
from configlens.syntax.parsed_file import ParsedFile

_PLAIN_KEY = re.compile(r"[\w$][\w$./-]*")
_PAIRS = {"object": ("{", "}"), "array": ("[", "]"), "string": ('"', '"')}


class Writer:
    """Each method gives the text before the cursor and the text after it."""

    def __init__(self, parsed: ParsedFile, site: Site, *, as_item: bool = False) -> None:
        """With `as_item`, what is written starts a new item of a block list."""
        content = parsed.text.content
        self._site, self._variable_syntax = site, parsed.format.variable_syntax
        self._unit, self._line_end = indent_unit_of(content), line_end_of(content)
        self._comma = "," if site.needs_comma else ""
        self._space = " " if site.needs_space else ""
        self._column = site.column + (self._unit if site.needs_line else 0)
        self._key_lead = self._new_line(self._column) if site.needs_line else self._space
        self._value_lead = self._space
        if as_item:
            self._key_lead = self._value_lead = f"{self._key_lead}- "
            self._column += 2

    def key(self, name: str, value: CandidateRules, types: tuple[str, ...]) -> tuple[str, str]:
        site = self._site
        is_plain = site.syntax is not Syntax.JSON and not site.quote and _PLAIN_KEY.fullmatch(name)
        key = self._key_lead + (name if is_plain else self._quoted(name))
        kinds = [each for each in types if each != "null"]
        kind = kinds[0] if len(kinds) == 1 else ""
        opening, closing = _PAIRS.get(kind, ("", ""))
        if site.has_separator:
            return key, ""
        match site.syntax:
            case Syntax.DOTENV:
                return f"{name}=", ""
            case Syntax.TOML if kind == "array" and value.child(0).types == ("object",):
                return f"[[{'.'.join(map(str, (*site.path, name)))}]]{self._line_end}", ""
            case Syntax.TOML:
                return f"{key} = {opening}", closing
            case Syntax.BLOCK if kind in ("object", "array"):
                dash = "- " if kind == "array" else ""
                return f"{key}:{self._new_line(self._column + self._unit)}{dash}", ""
            case Syntax.BLOCK:
                return f"{key}: ", ""
            case Syntax.FLOW if kind == "string":
                return f"{key}: ", self._comma
            case _:
                return f"{key}: {opening}", closing + self._comma

    def value(self, data: Any) -> tuple[str, str]:
        return self._value_lead + self._literal(data), self._comma

    def collection(self, kind: str) -> tuple[str, str]:
        opening, closing = _PAIRS[kind]
        return self._value_lead + opening, closing + self._comma

    def _literal(self, data: Any) -> str:
        site = self._site
        if not isinstance(data, str):
            return yaml_scalar(data)
        if self._variable_syntax and not site.quote:
            return self._variable_syntax.write_value(data)
        if site.quote or site.syntax in (Syntax.JSON, Syntax.TOML):
            return self._quoted(data)
        # Some parsers refuse a colon in plain text between brackets.
        is_risky = site.syntax is Syntax.FLOW and ":" in data
        return self._quoted(data) if is_risky else yaml_scalar(data)

    def _quoted(self, text: str) -> str:
        keeps_single = self._site.quote == "'" and self._site.syntax is not Syntax.JSON
        if keeps_single and text.isprintable() and "'" not in text:
            return f"'{text}'"
        return json.dumps(text, ensure_ascii=not text.isprintable())

    def _new_line(self, column: int) -> str:
        return self._line_end + " " * column
