"""The whole pipeline on data in memory, for tests that run it thousands of times."""

import json

from configlens.core.text import SourceText
from configlens.engine.settings import Options, SchemaPointer, Settings
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace

UNKNOWN = "${ssm:unknown}"
_CONFIG, _SCHEMA = "/nowhere/config.json", "/nowhere/schema.json"


class Pipeline:
    def __init__(self, schema, *, host=None, **settings):
        self.host = host or DiskHost({})
        self.host.buffers = {_SCHEMA: SourceText(_SCHEMA, json.dumps(schema))}
        chosen = Settings(SchemaPointer(_SCHEMA), **settings)
        self.workspace = Workspace(self.host, Options(chosen))

    def analyse(self, data, env=None):
        dotenv = "".join(f"{name}='{value}'\n" for name, value in (env or {}).items())
        self.host.buffers[_CONFIG] = SourceText(_CONFIG, json.dumps(data))
        self.host.buffers["/nowhere/.env"] = SourceText("/nowhere/.env", dotenv)
        self.workspace.refresh()
        return self.workspace.analyse(_CONFIG)

    def errors(self, data, env=None):
        return [each for each in self.analyse(data, env).findings if each.severity == "error"]


def parts(data, path=()):
    """The path and the data of everything in `data`, itself included."""
    yield path, data
    if isinstance(data, dict | list):
        for step, each in data.items() if isinstance(data, dict) else enumerate(data):
            yield from parts(each, (*path, step))


def replaced(data, path, new):
    if not path:
        return new
    copy = data.copy()
    copy[path[0]] = replaced(data[path[0]], path[1:], new)
    return copy


def escaped(data):
    """Data whose strings stand for themselves."""
    for path, each in list(parts(data)):
        if isinstance(each, str) and "${" in each:
            data = replaced(data, path, each.replace("${", "\\${"))
    return data


def into_variables(data):
    """Moves integers and booleans out: gives the config, the variables, and each one's path."""
    env, paths = {}, {}
    for path, each in list(parts(data)):
        if isinstance(each, int):
            name = f"V{len(env)}"
            env[name], paths[name] = json.dumps(each), path
            data = replaced(data, path, f"${{env:{name}}}")
    return data, env, paths
