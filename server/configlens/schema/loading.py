"""The package's entry point: loads a compiled schema from a file, a URL or plain data."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from configlens.core.findings import Code, Finding, Severity
from configlens.core.messages import escape_controls
from configlens.core.paths import Path
from configlens.core.redaction import mask_secrets
from configlens.core.spans import Span
from configlens.schema.compiler import Compiler, Flaw
from configlens.schema.documents import (
    NOT_A_SCHEMA,
    WITHHELD,
    SchemaDocument,
    SchemaReader,
    Unavailable,
    is_url,
)
from configlens.schema.recognition import is_blank
from configlens.schema.registry import Missing, SchemaRegistry
from configlens.schema.rules import Rule


@dataclass(frozen=True, slots=True)
class SchemaProblem:
    """Something that is wrong with a schema.

    `span` is None when the cause has no position of its own, as with a missing file.
    """

    message: str
    span: Span | None = None
    help: str | None = None
    severity: Severity = Severity.ERROR
    # The schema, or a part of it, was not read because the workspace is not trusted.
    is_withheld: bool = False

    def finding(self, pointer: Span) -> Finding:
        """Make a finding, at `pointer` (where the config names the schema) if it has no span."""
        return Finding(
            Code.SCHEMA, self.message, self.span or pointer, self.severity, help=self.help
        )


@dataclass(frozen=True, slots=True, eq=False)
class Schema:
    """A compiled schema, with its first problem if it has any.

    A schema with flaws still has a `root`, and values are checked against its valid parts.
    """

    location: str
    root: Rule | None
    problem: SchemaProblem | None = None
    has_secrets: bool = False
    # For a schema made from a Python type, this runs the type's own validators on data and returns
    # the path and message of each error.
    model_validators: Callable[[Any], list[tuple[Path, str]]] | None = None
    # The coercion profile that applies under this schema unless the user names another.
    coercion_profile: str | None = None


def load_schema(location: str, reader: SchemaReader) -> Schema:
    """Load the schema at an absolute path or a URL, which may end in a `#/pointer`."""
    registry = SchemaRegistry(reader)
    address, _, fragment = location.partition("#/")
    document = registry.open(address.rstrip("#"))
    if isinstance(document, Missing):
        return Schema(location, None, _describe_missing(document, None))
    schema = _compile(document, registry, f"/{fragment}" if fragment else "")
    if is_url(address) and not schema.problem and is_blank(document.contents):
        message = f"The schema {escape_controls(mask_secrets(address))} has no rules"
        help = "any value passes: check the URL, or try again later"
        return replace(schema, problem=SchemaProblem(message, None, help, Severity.WARNING))
    return schema


def schema_from_data(contents: Any, folder: str, reader: SchemaReader) -> Schema:
    """Compile a schema that is given as data. Its file references are relative to `folder`."""
    return _compile(
        SchemaDocument(os.path.join(folder, "schema"), contents), SchemaRegistry(reader), ""
    )


def self_contained_schema(name: str, contents: Any) -> Schema:
    """Compile a schema that is given as data and refers to no other file."""
    return self_contained_document(SchemaDocument(name, contents))


def self_contained_document(document: SchemaDocument) -> Schema:
    return _compile(document, SchemaRegistry(_NoFiles()), "")


class _NoFiles:
    """A reader of schemas that finds none."""

    def read(self, file: str) -> None:
        return None

    def fetch(self, url: str) -> Unavailable:
        return Unavailable("the schema may not refer to another")


def _compile(document: SchemaDocument, registry: SchemaRegistry, fragment: str) -> Schema:
    compiler = Compiler(registry)
    try:
        root = compiler.compile(document, fragment)
    # `referencing` raises these while it indexes a malformed document.
    except (ValueError, TypeError):
        message = "An $id is not a URL, or an $anchor is not a name"
        return Schema(document.location, None, _describe(Flaw(document, (), message)))
    except RecursionError:
        message = "The schema is nested too deeply to read"
        return Schema(document.location, None, _describe(Flaw(document, (), message)))
    problem = next(filter(None, map(_describe, compiler.flaws)), None)
    return Schema(document.location, root, problem, any(rule.is_secret for rule in compiler.rules))


def _describe(flaw: Flaw) -> SchemaProblem | None:
    span = flaw.document.span_of(flaw.pointer, value=True)
    # The user cannot fix a remote schema, so its flaws do not fail their build.
    severity = Severity.WARNING if is_url(flaw.document.location) else Severity.ERROR
    if flaw.missing:
        return _describe_missing(flaw.missing, span, severity)
    if span:
        return SchemaProblem(flaw.message, span, flaw.help)
    where = escape_controls(f"{flaw.document.name}#/{'/'.join(map(str, flaw.pointer))}")
    return SchemaProblem(f"{flaw.message}, at {mask_secrets(where)}", None, flaw.help, severity)


def _describe_missing(
    missing: Missing, referrer: Span | None, severity: Severity = Severity.ERROR
) -> SchemaProblem | None:
    why = missing.why
    name = escape_controls(mask_secrets(missing.location))
    if why is WITHHELD:
        message = f"The schema {name} is not read, as {WITHHELD.reason}"
        help = "values are not checked against it: copy it into the workspace"
        return SchemaProblem(message, referrer, help, Severity.WARNING, is_withheld=True)
    if is_url(missing.location):
        if isinstance(why, Finding):
            reason = NOT_A_SCHEMA.reason
        elif why.pending:
            return None
        else:
            reason = why.reason
        help = "values are not checked against it until it can be fetched"
        return SchemaProblem(
            f"Cannot fetch the schema {name}: {reason}", referrer, help, Severity.WARNING
        )
    if isinstance(why, Finding):
        return SchemaProblem(why.message, why.span, why.help)
    return SchemaProblem(f"Cannot read the schema {name}: {why.reason}", referrer, None, severity)
