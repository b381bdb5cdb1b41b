"""Runs the whole pipeline on data in memory, for tests that do so thousands of times."""

import json

from configlens.core.text import SourceText
from configlens.engine.settings import Options, SchemaPointer, Settings
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from tests.support.fixture import nowhere

UNKNOWN = "${ssm:unknown}"
_CONFIG, _SCHEMA = nowhere("config.json"), nowhere("schema.json")


class Pipeline:
    """Checks any number of configs against one schema, without touching the disk."""

    def __init__(self, schema, *, host=None, **settings):
        self.host = host or DiskHost({})
        self.host.buffers = {_SCHEMA: SourceText(_SCHEMA, json.dumps(schema))}
        chosen = Settings(SchemaPointer(_SCHEMA), **settings)
        self.workspace = Workspace(self.host, Options(chosen))

    def analyse(self, data, env=None):
        dotenv = "".join(f"{name}='{value}'\n" for name, value in (env or {}).items())
        self.host.buffers[_CONFIG] = SourceText(_CONFIG, json.dumps(data))
        self.host.buffers[nowhere(".env")] = SourceText(nowhere(".env"), dotenv)
        self.workspace.refresh()
        return self.workspace.analyse(_CONFIG)

    def errors(self, data, env=None):
        return [
            finding for finding in self.analyse(data, env).findings if finding.severity == "error"
        ]


def parts(data, path=()):
    """Yield the path and the data of everything in `data`, itself included."""
    yield path, data
    if isinstance(data, dict | list):
        for step, part in data.items() if isinstance(data, dict) else enumerate(data):
            yield from parts(part, (*path, step))


def replaced(data, path, new):
    if not path:
        return new
    copy = data.copy()
    copy[path[0]] = replaced(data[path[0]], path[1:], new)
    return copy


def escaped(data):
    """Escape every `${` in the data's strings, so that none starts a placeholder."""
    for path, part in list(parts(data)):
        if isinstance(part, str) and "${" in part:
            data = replaced(data, path, part.replace("${", "\\${"))
    return data


def into_variables(data):
    """Replace integers and booleans with `${env:…}` placeholders.

    Return the new config, the variables, and the path of each variable.
    """
    env, paths = {}, {}
    for path, part in list(parts(data)):
        if isinstance(part, int):
            name = f"V{len(env)}"
            env[name], paths[name] = json.dumps(part), path
            data = replaced(data, path, f"${{env:{name}}}")
    return data, env, paths
