"""Generates the files that both language servers are measured on."""

import json
import re
import shutil
from dataclasses import dataclass, replace

from tests.support.required import required_suite

CONFIG = "config.yaml"
LARGE_SCHEMA_SUITE = "schemastore/venvironment-schema-v5.0.0"
HEADER = "# yaml-language-server: $schema=./schema.json\n"
SERVICE = """\
service_@:
  host: ${env:HOST_%,default=localhost}
  port: ${env:PORT_%,default=8080}
  url: https://${.host}:${.port}/v1
  replicas: @
  level: info
  tls: true
  retry:
    attempts: 3
    backoff: 1.@
"""
NETWORK = """\
- name: can_@
  database: ${env:HOST_%,default=db_@}
  can-fd-settings:
    arbitration-bit-rate-k-bit-s: ${env:RATE,default=500}
    data-bit-rate-k-bit-s: 1000
"""
KEYS = """\
host_@: ${env:HOST_%,default=localhost}
name_@: service @
limit_@: @
level_@: info
tls_@: true
"""
WIDE_SCHEMA = {
    "additionalProperties": {"type": ["string", "integer", "boolean"], "description": "A setting"},
    "properties": {"tags": {"type": "array"}, "one": {}, "other": {}},
}
SERVICE_SCHEMA = {
    "type": "object",
    "required": ["host", "port"],
    "additionalProperties": False,
    "properties": {
        "host": {"type": "string", "description": "Where it runs"},
        "port": {"type": "integer", "minimum": 1, "maximum": 65535, "description": "Its port"},
        "url": {"type": "string", "pattern": "^https://"},
        "replicas": {"type": "integer", "minimum": 0, "description": "How many run"},
        "level": {"enum": ["debug", "info", "warning"]},
        "tls": {"type": "boolean"},
        "tags": {"type": "array", "items": {"type": "string"}},
        "timeout": {"type": "number", "default": 30},
        "retry": {
            "type": "object",
            "properties": {"attempts": {"type": "integer"}, "backoff": {"type": "number"}},
        },
    },
}
_VARIABLES = 50


@dataclass(frozen=True)
class Workload:
    text: str
    # Line numbers near the middle: `edited` ends in a number, and `hovered` has a placeholder.
    edited: int
    hovered: int


def write(folder, shape, lines):
    """Write a workload. docs/performance.md describes the shapes: flat, nested, wide and store."""
    folder.mkdir(parents=True, exist_ok=True)
    variables = (f"HOST_{n}=host{n}\nPORT_{n}={8000 + n}\n" for n in range(0, _VARIABLES, 2))
    (folder / ".env").write_text("".join(variables))
    if shape == "store":
        shutil.copyfile(required_suite(LARGE_SCHEMA_SUITE) / "schema.json", folder / "schema.json")
        text = "version: 5.0.0\ncan-networks:\n" + _repeated(NETWORK, lines)
        edited, hovered = "- name:", "database:"
    elif shape == "wide":
        (folder / "schema.json").write_text(json.dumps(WIDE_SCHEMA, indent=2))
        text, edited, hovered = _repeated(KEYS, lines), "limit_", "host_"
    else:
        text, schema = _repeated(SERVICE, lines), {"additionalProperties": SERVICE_SCHEMA}
        if shape == "nested":
            text = "services:\n" + "".join(f"  {line}\n" for line in text.splitlines())
            schema = {"properties": {"services": schema}}
        (folder / "schema.json").write_text(json.dumps(schema, indent=2))
        edited, hovered = "replicas:", "port:"
    text = HEADER + text
    (folder / CONFIG).write_text(text)
    rows = text.splitlines()
    middle = range(len(rows) // 2, len(rows))
    return Workload(text, *(next(n for n in middle if key in rows[n]) for key in (edited, hovered)))


def as_toml(workload):
    """Return a flat workload as TOML, with the same number of lines."""
    text = re.sub(
        r"(?m)^(service_\d+):\n((?:  .*\n){6})  retry:", r"[\1]\n\2[\1.retry]", workload.text
    )
    text = re.sub(r"(?m)^ +(\w+): ([\d.]+|true)$", r"\1 = \2", text)
    text = re.sub(r"(?m)^ +(\w+): (.*)$", r'\1 = "\2"', text)
    return replace(workload, text=text.replace(HEADER, "#:schema ./schema.json\n"))


def _repeated(block, lines):
    numbers = range(lines // block.count("\n"))
    return "".join(block.replace("@", str(n)).replace("%", str(n % _VARIABLES)) for n in numbers)
