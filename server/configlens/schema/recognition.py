"""Tells a downloaded schema from a server's error message, which often is valid JSON too.

Almost any JSON object is formally a schema that allows everything, so an error that was taken for
one would switch the checks off without a word. A download therefore has to show that it is one.
"""

from typing import Any

from configlens.core.findings import Finding
from configlens.core.text import SourceText
from configlens.schema.documents import read_document
from configlens.schema.drafts import DEFAULT_DRAFT, TYPES, draft_named, shape_problem

# An error message has none of these with a valid value.
_STRUCTURE_KEYWORDS = frozenset(
    {"$ref", "$dynamicRef", "$recursiveRef", "$defs", "definitions", "allOf", "anyOf", "oneOf"}
    | {"patternProperties", "additionalProperties", "unevaluatedProperties", "propertyNames"}
    | {"prefixItems", "additionalItems", "unevaluatedItems", "dependentRequired"}
    | {"dependentSchemas"}
)
# These are ordinary words too, so they count only in a mapping that does not report an error.
_CONSTRAINT_KEYWORDS = frozenset(
    {"enum", "const", "required", "not", "if", "items", "contains", "dependencies", "pattern"}
    | {"uniqueItems", "multipleOf", "minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"}
    | {bound + name for bound in ("min", "max") for name in ("Items", "Length", "Properties")}
)
# These count only in a mapping that has no other keys, since errors have titles and descriptions.
_ANNOTATION_KEYWORDS = frozenset(
    {"id", "title", "description", "markdownDescription", "default", "examples", "format"}
    | {"writeOnly", "readOnly", "deprecated", "contentEncoding", "contentMediaType"}
    | {"contentSchema", "then", "else", "minContains", "maxContains"}
)
_ERROR_KEYS = frozenset(
    {"error", "errors", "err", "errorcode", "errormessage", "exception", "fault", "failure"}
    | {"message", "messages", "msg", "detail", "reason", "retryafter", "statuscode"}
)
_LONGEST_BLANK = 10_000


def looks_like_schema(text: SourceText) -> bool:
    """Return whether the text is a schema, or a document that holds schemas for `$ref` to name."""
    if text.content.lstrip().startswith("<"):
        return False
    document = read_document(text.file, text)
    contents = None if isinstance(document, Finding) else document.contents
    if not isinstance(contents, dict):
        return isinstance(contents, bool)
    return (
        _only_annotates(contents)
        or _holds_rules(contents)
        or all(
            not _is_error_key(name) and value and _only_annotates(value)
            for name, value in contents.items()
        )
    )


def is_blank(contents: Any) -> bool:
    """Return whether a document is no more than `{}` or a title, as an error's body can be too.

    A document that names its draft in `$schema` is blank on purpose, and does not count.
    """
    return contents is True or (_only_annotates(contents) and not _holds_rules(contents))


def is_blank_text(text: SourceText) -> bool:
    """Apply `is_blank` to a download. A long one is not blank, and is not parsed to find that."""
    if len(text.content) > _LONGEST_BLANK:
        return False
    document = read_document(text.file, text)
    return not isinstance(document, Finding) and is_blank(document.contents)


def _only_annotates(value: Any) -> bool:
    return isinstance(value, dict) and all(
        key in _ANNOTATION_KEYWORDS or str(key).startswith(("$", "x-")) for key in value
    )


def _holds_rules(contents: dict[Any, Any]) -> bool:
    """Return whether a mapping at any depth is clearly a schema, outside of any error report."""
    seen: set[int] = set()
    stack: list[tuple[Any, Any]] = [("", contents)]
    while stack:
        name, value = stack.pop()
        if id(value) in seen:
            continue
        seen.add(id(value))
        if isinstance(value, list):
            stack.extend((name, item) for item in value)
        elif isinstance(value, dict):
            if _has_structure(value):
                return True
            if _is_error_key(name) or _reports_error(value):
                continue
            if _has_valid(value, _CONSTRAINT_KEYWORDS):
                return True
            stack.extend(value.items())
    return False


def _has_structure(mapping: dict[Any, Any]) -> bool:
    declared, types, properties = map(mapping.get, ("$schema", "type", "properties"))
    return (
        (isinstance(declared, str) and draft_named(declared) is not None)
        or any(name in TYPES for name in (types if isinstance(types, list) else [types]))
        or (
            isinstance(properties, dict)
            and all(isinstance(value, dict | bool) for value in properties.values())
        )
        or _has_valid(mapping, _STRUCTURE_KEYWORDS)
    )


def _has_valid(mapping: dict[Any, Any], keywords: frozenset[str]) -> bool:
    return any(_is_valid(keyword, mapping[keyword]) for keyword in keywords & mapping.keys())


def _is_valid(keyword: str, value: Any) -> bool:
    # Older drafts allow a list of schemas here, but an API's list of results has the same name.
    if keyword == "items" and isinstance(value, list):
        return bool(value) and all(
            isinstance(item, bool) or _only_annotates(item) for item in value
        )
    return shape_problem(DEFAULT_DRAFT, keyword, value) is None


def _reports_error(mapping: dict[Any, Any]) -> bool:
    """Return whether a mapping has an error's key, other than as the name of a definition."""
    return any(
        (_is_error_key(key) and not (isinstance(value, dict) and _may_be_definition(value)))
        or (key in ("status", "code") and isinstance(value, int) and value >= 400)
        or (key in ("ok", "success") and value is False)
        for key, value in mapping.items()
    )


def _may_be_definition(mapping: dict[Any, Any]) -> bool:
    return _has_structure(mapping) or not any(map(_is_error_key, mapping))


def _is_error_key(key: object) -> bool:
    return str(key).lower().replace("_", "").replace("-", "") in _ERROR_KEYS
