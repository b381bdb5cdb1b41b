"""Defines the `holoconf` dialect: its parser, its resolvers, and how it turns values into text."""

import math
from decimal import Decimal

from configlens.dialects.holoconf import parser as grammar
from configlens.dialects.holoconf import text_resolvers
from configlens.dialects.holoconf.editing import SYNTAX_WRITER
from configlens.dialects.holoconf.file_resolver import FILE
from configlens.resolution.dialect import Dialect
from configlens.resolution.external_resolvers import ENV, deferred
from configlens.resolution.syntax_writer import HelpPhrases
from configlens.resolution.values import Value


def _as_text(value: Value) -> str:
    """Format a value as holoconf does inside a longer string."""
    match value.data:
        case str(text):
            return text
        case None:
            return "null"
        case bool(truth):
            return "true" if truth else "false"
        case float(number) if math.isfinite(number):
            return format(Decimal(repr(number)).normalize(), "f")
        case float(number) if math.isnan(number):
            return "NaN"
        case dict(entries):
            return (
                "{" + ", ".join(f"{key}: {_as_text(item)}" for key, item in entries.items()) + "}"
            )
        case list(items):
            return "[" + ", ".join(_as_text(item) for item in items) + "]"
        case other:
            return str(other)


HOLOCONF = Dialect(
    "holoconf",
    grammar.parse,
    {
        "env": ENV,
        "file": FILE,
        "json": text_resolvers.JSON,
        "yaml": text_resolvers.YAML,
        "split": text_resolvers.SPLIT,
        "csv": text_resolvers.CSV,
        "base64": text_resolvers.BASE64,
        "http": deferred("Fetched by the application"),
        "https": deferred("Fetched by the application"),
        "ssm": deferred("An AWS Systems Manager parameter, read by the application"),
        "s3": deferred("An S3 object, read by the application"),
        "cfn": deferred("A CloudFormation output, read by the application"),
        "extract": deferred("A file in an archive, read by the application"),
    },
    _as_text,
    SYNTAX_WRITER,
    HelpPhrases(
        "add default=…",
        "env:{}",
        "wrap the placeholder in ${split:…}",
        "wrap the placeholder in ${json:…}",
    ),
)
