"""The `schema` commands, which generate a schema from a config or from types."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from configlens.cli import text_report
from configlens.cli.flags import (
    FILE,
    CannotRun,
    analyse_values,
    require_environment,
    with_workspace,
)
from configlens.cli.python_objects import import_object
from configlens.core import file_names
from configlens.core.findings import Code
from configlens.core.messages import escape_controls
from configlens.core.redaction import secret_ranges
from configlens.core.secret_evidence import is_secret_name
from configlens.core.text import SourceText, with_line_feeds
from configlens.core.work_budget import Inputs, WorkBudget
from configlens.ide.inference.infer_schema import infer_schema
from configlens.ide.inference.schema_yaml import schema_yaml
from configlens.project.choices import CHOICES
from configlens.project.source_redaction import SourceRedactions
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from configlens.schema.documents import is_signature_file
from configlens.schema.drafts import subschemas
from configlens.schema.importers.shapes import ConversionError, signature_schema, signature_text
from configlens.schema.importers.signature import read_signature


def _format_option(*more: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    return click.option(
        "--format",
        "output",
        type=click.Choice(["yaml", "json", *more]),
        default="yaml",
        show_default=True,
        help="How to print the schema.",
    )


@click.group()
def schema() -> None:
    """Print a JSON Schema made from a config or from types."""


@schema.command()
@click.argument("file", type=FILE)
@_format_option()
@with_workspace
def infer(workspace: Workspace, file: str, output: str) -> None:
    """Infer a schema from a config file.

    It is based on the values, defaults, variables and comments of FILE's config.
    """
    analysis = analyse_values(workspace, file)
    require_environment(workspace)
    if blocking := [
        finding for finding in analysis.findings if finding.code in (Code.SYNTAX, Code.LIMIT)
    ]:
        redactions = SourceRedactions()
        redactions.add_analysis(analysis)
        click.echo(
            "\n".join(text_report.render(finding, redactions) for finding in blocking), err=True
        )
        raise SystemExit(1)
    with WorkBudget(Inputs(analysis.length)):
        _print(infer_schema(analysis.results), output)


@schema.command("from-python")
@click.argument("target", metavar="MODULE:NAME")
@_format_option()
def from_python(target: str, output: str) -> None:
    """Convert a Pydantic model, a dataclass or a TypedDict.

    Name it as app.settings:Settings or app/settings.py:Settings. The module is imported, so its
    code runs.
    """
    with _reporting_errors():
        from configlens.schema.importers.python_types import PythonType

        contents = PythonType(import_object(target)).schema
    _drop_secret_defaults(contents)
    _print(contents, output)


@schema.command("from-signature")
@click.argument("text")
@_format_option()
def from_signature(text: str, output: str) -> None:
    """Convert a signature, which is a short notation for types.

    TEXT is a signature such as '{port :int, hosts [:string]?}', or the path of a .sig file.
    """
    source = _read(text) if is_signature_file(text) else SourceText("signature", text)
    with _reporting_errors(source):
        _print(signature_schema(read_signature(source.content)), output)


@schema.command("from-elixir")
@click.argument("file", type=FILE)
@click.argument("name")
@click.option(
    "--mode",
    type=click.Choice(CHOICES["mode"]),
    help="strict fails on a type that cannot be converted exactly, instead of warning.",
)
@_format_option("signature")
def from_elixir(file: str, name: str, mode: str | None, output: str) -> None:
    """Convert an Elixir @type or @spec.

    NAME is the type or the function in FILE, written as name, name/arity or Module.name.
    """
    source = _read(file)
    with _reporting_errors(source):
        from configlens.schema.importers import elixir

        content = with_line_feeds(source.content)
        signature, warnings = elixir.from_elixir(content, name, strict=mode == "strict")
    for warning in warnings:
        click.echo(f"Warning: {_error_text(warning, source)}", err=True)
    if output == "signature":
        click.echo(signature_text(signature))
    else:
        _print(signature_schema(signature), output)


def _drop_secret_defaults(contents: dict[str, Any], condition: object = None) -> None:
    """Remove the defaults that look like secrets, so that the printed schema leaks none.

    `condition` is the `if` beside this subschema. It lists a field's aliases, and any of those
    names can mark the default as secret.
    """
    aliases = re.findall(r'"([^"]*)"', json.dumps(condition))
    for key, rule in contents.get("properties", {}).items():
        written = json.dumps({key: rule.get("default")}) if isinstance(rule, dict) else ""
        names = re.findall(r'"([^"]*)": "[^"]', written)
        if secret_ranges(written) or (names and any(map(is_secret_name, names + aliases))):
            del rule["default"]
    for inner in subschemas(contents):
        _drop_secret_defaults(inner, contents.get("if"))


def _print(contents: dict[str, Any], output: str) -> None:
    click.echo(
        schema_yaml(contents) if output == "yaml" else json.dumps(contents, indent=2) + "\n",
        nl=False,
    )


def _read(file: str) -> SourceText:
    text = DiskHost({}).read(file_names.absolute(file))
    if text is None or text.unreadable:
        reason = text.unreadable.reason if text and text.unreadable else "There is no such file"
        raise CannotRun(f"{escape_controls(file)}: {reason}")
    return SourceText(file, text.content)


@contextmanager
def _reporting_errors(source: SourceText | None = None) -> Iterator[None]:
    try:
        yield
    except ConversionError as error:
        raise CannotRun(_error_text(error, source)) from None
    except RecursionError:
        raise CannotRun("The types nest too deeply") from None


def _error_text(error: ConversionError, source: SourceText | None) -> str:
    place = ""
    if source and error.at is not None:
        line, column = source.position(error.at)
        place = f"{escape_controls(source.file)}:{line + 1}:{column + 1}: "
    return place + error.message + (f"\nHelp: {error.help}" if error.help else "")
