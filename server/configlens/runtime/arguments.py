"""Checks the arguments of the library's functions, and converts them to the engine's types."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from types import GenericAlias, UnionType
from typing import Any, TypeAlias, get_origin

from configlens.core import file_names
from configlens.core.findings import Code, LimitError
from configlens.core.spans import span_in
from configlens.core.text import SourceText
from configlens.engine.cache import Cache
from configlens.engine.host import Host
from configlens.engine.inputs import SchemaFiles, is_offline
from configlens.engine.pipeline import limit_finding
from configlens.engine.settings import SchemaPointer, Settings, locate_schema
from configlens.project.choices import CHOICES, describe_bad_choice
from configlens.project.system_host.disk import DiskHost
from configlens.project.system_host.remote_schemas import RemoteSchemas
from configlens.python.schemas import schema_of
from configlens.resolution.values import Value, from_plain
from configlens.runtime.errors import ConfigError, error_for
from configlens.schema.documents import python_name_in
from configlens.schema.importers.shapes import RESULT, ConversionError
from configlens.schema.importers.signature import looks_like_signature
from configlens.schema.loading import Schema, load_schema, schema_from_data
from configlens.syntax.tree import Opaque

File: TypeAlias = str | os.PathLike[str]
SchemaArgument: TypeAlias = File | Mapping[str, Any] | bool | type | GenericAlias | UnionType

_SIGNATURE = "signature.sig"
_START = span_in(SourceText("", ""), 0, 0)
# The empty location of a value that came from the program and not from a file.
NOWHERE = Opaque(_START.fragment, 0, 0)


def make_host(env: Mapping[str, str] | None) -> DiskHost:
    """Make a host that reads from disk. `env`, if given, replaces the process environment."""
    for name, value in (env or {}).items():
        if not isinstance(value, str):
            raise ConfigError(f"env must hold strings, but {name!r} is a {type(value).__name__}")
    return DiskHost(env, RemoteSchemas(wait=True).fetch)


def valid_choice(name: str, value: str | None) -> str | None:
    """Return the value of the setting `name`, or raise `ConfigError` if it is not a valid one."""
    if value is not None and value not in CHOICES[name]:
        message, help = describe_bad_choice(name, str(value))
        raise ConfigError(message, help=help)
    return value


def schema_from(
    argument: SchemaArgument, host: Host | None = None, folder: str | None = None
) -> Schema:
    """Compile a `schema` argument. Raise `ConfigError` if it is missing or invalid.

    `CONFIGLENS_OFFLINE` applies if the host or the process has it. Paths count from `folder`.
    """
    host, folder = host or make_host(None), folder or file_names.absolute(os.curdir)
    files = SchemaFiles(host, is_offline(host.environ))
    is_file = isinstance(argument, str) and host.is_file(os.path.join(folder, argument))
    if isinstance(argument, Mapping | bool):
        schema = schema_from_data(as_data(argument), folder, files)
    elif isinstance(argument, str) and python_name_in(argument) and not is_file:
        pointer = SchemaPointer(locate_schema(argument, folder))
        found = schema_of(Cache(files.host), Settings(pointer))
        assert found is not None, "the settings name a schema"
        schema = found
    elif isinstance(argument, str) and looks_like_signature(argument) and not is_file:
        schema = load_schema(_SIGNATURE, _Signature(argument))
    elif isinstance(argument, str | os.PathLike):
        schema = load_schema(locate_schema(os.fspath(argument), folder), files)
    elif isinstance(argument, type) or get_origin(argument) is not None:
        schema = _from_type(argument, files)
    else:
        kind = type(argument).__name__
        raise ConfigError(f"A schema is a path, a mapping, a signature or a type, not a {kind}")
    if schema.problem:
        raise error_for(schema.problem.finding(NOWHERE))
    return schema


def is_signature(schema: Schema) -> bool:
    """Return whether the schema was compiled from a signature."""
    return schema.root is not None and schema.root.document.places is not None


def result_schema_of(signature: Schema) -> Schema:
    """Return the schema of a function signature's result. Any other signature is returned as is."""
    contents = signature.root.document.contents if signature.root else {}
    return schema_from(contents[RESULT[0]][RESULT[1]]) if RESULT[0] in contents else signature


@dataclass(frozen=True, slots=True)
class _Signature:
    """Serves a signature string to the schema loader as if it were a file."""

    text: str

    def read(self, file: str) -> SourceText:
        return SourceText(file, self.text)

    def fetch(self, url: str) -> SourceText:
        return self.read(url)


def _from_type(type_: Any, files: SchemaFiles) -> Schema:
    try:
        from configlens.schema.importers.python_types import PythonType

        model = PythonType(type_)
    except ConversionError as error:
        raise ConfigError(error.message, help=error.help, code=Code.SCHEMA.value) from None
    return replace(
        schema_from_data(model.schema, file_names.absolute(os.curdir), files),
        model_validators=model.validation_errors,
    )


def as_data(data: Any) -> Any:
    """Copy data into plain dicts and lists. Raise `ConfigError` if it contains itself."""
    try:
        return from_plain(data, Value(None, NOWHERE)).plain
    except (LimitError, RecursionError) as error:
        raise error_for(limit_finding(error, NOWHERE)) from None


def paths_of(files: Iterable[File] | File) -> tuple[str, ...]:
    """Return one path or several as absolute paths."""
    listed = [files] if isinstance(files, str | os.PathLike) else files
    return tuple(file_names.absolute(file) for file in listed)
