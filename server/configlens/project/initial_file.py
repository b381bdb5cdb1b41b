"""Writes the text of a first `configlens.toml`, which states what is detected without one."""

import glob
import json
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from configlens.core import file_names
from configlens.engine.settings import ConfigPlans, Plan
from configlens.frameworks.registry import DEFAULT_FRAMEWORK, framework_named
from configlens.project.document_stacks import document_stacks_of
from configlens.project.workspace import Workspace

PROJECT_FILE = "configlens.toml"

_HEADER = """\
# These are the configs that configlens checks, and their environments. Paths count from this file.
# A config that is listed here has only the environments that are listed with it."""
_BARE_KEY = re.compile(r"[\w-]+", re.ASCII)


def initial_text(workspace: Workspace, folder: str, files: Iterable[str]) -> str:
    """Return a project file for `folder` that lists the plain configs among these files."""
    configs: dict[ConfigPlans, None] = {}
    by_tool = Counter[str]()
    for detection in map(workspace.detect_config, files):
        # A file below another project file belongs to that one.
        if not detection.is_checked or detection.project or detection.is_project_file:
            continue
        plan = detection.configs[0][0]
        stacks, _ = document_stacks_of(workspace.cache, plan, workspace.options)
        framework = stacks[0].framework if stacks else framework_named(plan.detected_framework)
        if framework is not DEFAULT_FRAMEWORK:
            by_tool[framework.title or framework.name] += 1
        elif not detection.format.is_env_file:
            configs[detection.configs[0]] = None
    notes = [
        f"# {title} is detected in {count} file{'s' * (count > 1)}, and needs no entry."
        for title, count in sorted(by_tool.items())
    ]
    tables = ["\n".join(_table(workspace, folder, config)) for config in configs]
    example = (
        [] if tables else ['# [[config]]\n# files = ["config.yaml"]\n# schema = "schema.yaml"']
    )
    return "\n\n".join(("\n".join((_HEADER, *notes)), *tables, *example)) + "\n"


def _table(workspace: Workspace, folder: str, config: ConfigPlans) -> Iterator[str]:
    yield "[[config]]"
    yield f"files = {_paths(folder, map(glob.escape, config[0].layers))}"
    for plan in config if len(config) > 1 else ():
        name = (
            plan.environment if _BARE_KEY.fullmatch(plan.environment) else _string(plan.environment)
        )
        yield f"\n[config.environments.{name}]"
        if plan.layers[1:]:
            yield f"files = {_paths(folder, map(glob.escape, plan.layers[1:]))}"
        if env_files := _own_env_files(workspace, plan):
            yield f"env-files = {_paths(folder, env_files)}"


def _own_env_files(workspace: Workspace, plan: Plan) -> list[str]:
    """Return an environment's env files if it has more than the usual `.env`."""
    cache = workspace.cache
    files = DEFAULT_FRAMEWORK.env_files(cache, workspace.with_roots(plan), workspace.options)
    return list(filter(cache.is_file, files)) if any(map(cache.is_file, files[1:])) else []


def _paths(folder: str, files: Iterable[str]) -> str:
    relative = (file_names.relative(file, folder).replace(os.sep, "/") for file in files)
    return f"[{', '.join(map(_string, relative))}]"


def _string(text: str) -> str:
    """Write a TOML string, whose escapes are those of JSON."""
    return json.dumps(text, ensure_ascii=False)
