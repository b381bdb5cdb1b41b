"""`Config`, the library's entry point for loading config files."""

import os
from collections.abc import Iterable, Mapping
from typing import Self

from configlens.engine.cache import Cache
from configlens.engine.settings import Options, Plan, Settings
from configlens.project.workspace import Workspace
from configlens.runtime.arguments import File, SchemaArgument, make_host, schema_from, valid_choice
from configlens.runtime.errors import ConfigError
from configlens.runtime.loading import load, plan_in_project
from configlens.runtime.resolvers import Resolvers
from configlens.runtime.section import Section


class Config(Section):
    """A loaded config: a read-only mapping whose values are resolved when they are read.

    Create one with `Config.load` or `Config.from_project`:

        config = Config.load("base.yaml", "prod.yaml", schema="schema.yaml")
        config.database.port           # or config["database"]["port"]
        config.get("servers[0].host")
        config.to_dict(redact=True)    # everything, with secrets masked

    Loading checks only syntax and structure. Each value is resolved, coerced and checked against
    the schema when it is first read, and then kept. So a bad value raises a `ConfigError` only when
    it is read. Call `validate()` at start-up to check everything at once.

    A nested mapping is a `Section`, which is read in the same ways. Use `[]` for a key that starts
    with `_` or has the name of a method, such as `items` or `get`.

    Warnings go to the logger `configlens`. `repr()` masks secrets. A config may be read from
    several threads.
    """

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
        """Load and merge config files. No project file (`configlens.toml`) is read.

        An argument that is given overrides the same setting in a file's `# configlens:` comment.

        Args:
            files: The files to merge. A later file overrides an earlier one.
            schema: A path, a JSON Schema as a mapping, a signature string or a Python type. By
                default it is the schema that the files name, or the one beside them.
            profile: The coercion profile, which decides what text converts to which type:
                "holoconf", "arkenv", "env-loader", "ptc", "omegaconf" or "none". The default
                depends on the dialect.
            mode: "enabled" (the default) coerces values and raises on schema violations.
                "warn_only" logs the violations instead. "strict" does not coerce, and rejects keys
                that the schema does not name. "disabled" neither coerces nor validates.
            dialect: The placeholder syntax: "holoconf" (the default), "omegaconf" or "shell".
            env: The variables to use in place of the process environment, which is otherwise copied
                at load.
            env_files: One or more env files. The default is the nearest `.env`.
            resolvers: Your own resolvers by name, each a function or a `Resolver`.

        Raises:
            ParseError: A file is malformed.
            StructuralValidationError: A key is missing or unknown, or the nesting is wrong.
            ConfigError: A file does not exist, or the schema or an argument is invalid.
        """
        if not files:
            raise ConfigError("Config.load needs at least one file")
        cache, layers = Cache(make_host(env)), _paths(files)
        plan = Plan(layers, roots=(os.getcwd(),))
        forced = _settings(profile, mode, dialect, env_files)
        compiled = None if schema is None else schema_from(schema, env)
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
        """Load a config with its project's settings, exactly as the editor shows it.

        The project file (`configlens.toml`) supplies the layers, the schema and the env files. A
        stub in it answers for any resolver that is not in `resolvers`, so register the real ones in
        production.

        Args:
            file: One of the config's files, or a project file that defines exactly one config.
            environment: The name of the environment to load. The default is the first one that uses
                `file`, or else the config's first.
            env: The variables to use in place of the process environment.
            resolvers: Your own resolvers by name, each a function or a `Resolver`.

        Raises:
            ConfigError: The project file is invalid, `file` does not identify exactly one config,
                or the environment does not exist. The errors of `load` apply too.
        """
        workspace = Workspace(make_host(env), Options(detects_frameworks=False), [os.getcwd()])
        plan = plan_in_project(workspace, os.path.abspath(file), environment)
        return cls(load(workspace.cache, plan, Settings(), None, resolvers or {}))

    def validate(self, schema: SchemaArgument | None = None) -> None:
        """Resolve and check every value now, against `schema` if given, or else the config's own.

        If the schema is a Python type, its own validators run too.

        Raises:
            ConfigError: The first error, whose `errors` attribute lists all of them.
        """
        self._reader.check_all(None if schema is None else schema_from(schema))

    async def resolve_all(self) -> None:
        """Resolve every placeholder, running async resolvers concurrently.

        Inside an event loop, await this before reading a value that needs an async resolver. It
        does not check values against the schema: `validate` does that.

        Raises:
            ConfigError: A placeholder has no value. This is usually a `ResolverError`.
        """
        await self._reader.resolve_all()


def _settings(
    profile: str | None, mode: str | None, dialect: str | None, files: Iterable[File] | File | None
) -> Settings:
    listed = [files] if isinstance(files, str | os.PathLike) else files
    return Settings(
        profile=valid_choice("profile", profile),
        mode=valid_choice("mode", mode),
        dialect=valid_choice("dialect", dialect),
        env_files=None if listed is None else _paths(listed),
    )


def _paths(files: Iterable[File]) -> tuple[str, ...]:
    return tuple(os.path.abspath(file) for file in files)
