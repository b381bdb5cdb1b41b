"""`Config`: the top of a loaded config."""

import os
from collections.abc import Iterable, Mapping
from typing import Self

from configlens.engine.cache import Cache
from configlens.engine.settings import Options, Plan, Settings
from configlens.project.workspace import Workspace
from configlens.runtime.arguments import File, SchemaArgument, choice, host_with, schema_from
from configlens.runtime.errors import ConfigError
from configlens.runtime.loading import load, plan_in_project
from configlens.runtime.resolvers import Resolvers
from configlens.runtime.section import Section


class Config(Section):
    """Structure is checked when it is loaded, and each value when it is first read."""

    __slots__ = ()

    @classmethod
    def load(
        cls,
        *files: File,
        schema: SchemaArgument | None = None,
        profile: str | None = None,
        mode: str | None = None,
        dialect: str | None = None,
        env: Mapping[str, str] | None = None,
        env_files: Iterable[File] | File | None = None,
        resolvers: Resolvers | None = None,
    ) -> Self:
        """The files as layers, lowest first. No project file is read.

        `env` stands in for the process environment. `env_files` defaults to the nearest `.env`.
        """
        if not files:
            raise ConfigError("Config.load needs at least one file")
        cache, layers = Cache(host_with(env)), _paths(files)
        plan = Plan(layers, roots=(os.getcwd(),))
        forced = _settings(profile, mode, dialect, env_files)
        compiled = None if schema is None else schema_from(schema)
        return cls(load(cache, plan, forced, compiled, resolvers or {}))

    @classmethod
    def from_project(
        cls,
        file: File,
        environment: str | None = None,
        *,
        env: Mapping[str, str] | None = None,
        resolvers: Resolvers | None = None,
    ) -> Self:
        """The config that `file` is a layer of, just as the editor shows it.

        A stub answers only for a resolver that is not in `resolvers`.
        """
        workspace = Workspace(host_with(env), Options(detects_frameworks=False), [os.getcwd()])
        plan = plan_in_project(workspace, os.path.abspath(file), environment)
        return cls(load(workspace.cache, plan, Settings(), None, resolvers or {}))

    def validate(self, schema: SchemaArgument | None = None) -> None:
        """Checks every value, against `schema` if given. The error's `errors` has them all."""
        self._reader.check_all(None if schema is None else schema_from(schema))

    async def resolve_all(self) -> None:
        """Resolves every placeholder. Async resolvers run concurrently."""
        await self._reader.resolve_all()


def _settings(
    profile: str | None, mode: str | None, dialect: str | None, files: Iterable[File] | File | None
) -> Settings:
    listed = [files] if isinstance(files, str | os.PathLike) else files
    return Settings(
        profile=choice("profile", profile),
        mode=choice("mode", mode),
        dialect=choice("dialect", dialect),
        env_files=None if listed is None else _paths(listed),
    )


def _paths(files: Iterable[File]) -> tuple[str, ...]:
    return tuple(os.path.abspath(each) for each in files)
