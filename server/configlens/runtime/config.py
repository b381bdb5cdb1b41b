"""`Config`, the library's entry point for loading config files."""

import os
from collections.abc import Iterable, Mapping
from typing import Self

from configlens.core import file_names
from configlens.engine.settings import Options, Plan, Settings
from configlens.project.workspace import Workspace
from configlens.runtime.arguments import (
    File,
    SchemaArgument,
    make_host,
    paths_of,
    schema_from,
    valid_choice,
)
from configlens.runtime.errors import ConfigError
from configlens.runtime.project_plans import (
    ENVIRONMENT_VARIABLE,
    config_in_project,
    environment_warnings,
    preview_plan,
    production_plan,
    value_warnings,
)
from configlens.runtime.recording_host import RecordingHost
from configlens.runtime.resolver_calls import ResolverCalls
from configlens.runtime.resolvers import Resolvers
from configlens.runtime.section import Section
from configlens.runtime.source import Recipe, Source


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
    several threads, and may be pickled for another process.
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
        file_roots: Iterable[File] | File = (),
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
            dialect: The placeholder syntax: "holoconf" (the default), "omegaconf", "otel" or
                "shell".
            env: The variables to use in place of the process environment, which is otherwise copied
                at load.
            env_files: One or more env files. The default is the nearest `.env`.
            resolvers: Your own resolvers by name, each a function or a `Resolver`.
            file_roots: The folders that `${file:…}` may read, besides the config's own, such as
                "/run/secrets".

        Raises:
            ParseError: A file is malformed.
            StructuralValidationError: A key is missing or unknown, or the nesting is wrong.
            ConfigError: A file does not exist, or the schema or an argument is invalid.
        """
        if not files:
            raise ConfigError("Config.load needs at least one file")
        forced = Settings(
            profile=valid_choice("profile", profile),
            mode=valid_choice("mode", mode),
            dialect=valid_choice("dialect", dialect),
            env_files=None if env_files is None else paths_of(env_files),
            file_roots=paths_of(file_roots or ()),
        )
        recipe = Recipe(
            Plan(paths_of(files), roots=(file_names.absolute(os.curdir),)),
            forced,
            schema,
            file_names.absolute(os.curdir),
        )
        return cls(Source(RecordingHost(make_host(env)), recipe, ResolverCalls(resolvers or {})))

    @classmethod
    def from_project(
        cls,
        file: File,
        environment: str | None = None,
        *,
        env: Mapping[str, str] | None = None,
        resolvers: Resolvers | None = None,
        preview: bool | None = None,
    ) -> Self:
        """Load a config with its project's settings. In production, pass `preview=False`.

        The project file (`configlens.toml`) supplies the layers, the schema and the env files.

        Args:
            file: One of the config's files, or a project file that defines exactly one config.
            environment: The name of the environment to load.
            env: The variables to use in place of the process environment.
            resolvers: Your own resolvers by name, each a function or a `Resolver`.
            preview: With False, stubs never answer, the process environment wins whatever
                `process-env` says, and no template such as `.env.example` is read. If there are
                several environments, `environment` or the variable `CONFIGLENS_ENV` must name one.
                With True, you get what the editor shows, by default for the first environment
                that uses `file`. Leaving it out does the same, and logs a warning wherever that
                changes a value.

        Raises:
            ConfigError: The project file is invalid, `file` does not identify exactly one config,
                or the environment is unknown or not named. The errors of `load` apply too.
        """
        host, file = RecordingHost(make_host(env)), file_names.absolute(file)
        workspace = Workspace(
            host, Options(detects_frameworks=False), [file_names.absolute(os.curdir)]
        )
        config = config_in_project(workspace, file)
        from_variable = host.environ.get(ENVIRONMENT_VARIABLE, "")
        if preview is None or preview:
            plan = preview_plan(config, file, environment)
        else:
            plan = production_plan(config, environment, from_variable)
        recipe = Recipe(
            workspace.with_roots(plan), Settings(), None, file_names.absolute(os.curdir)
        )
        source = Source(host, recipe, ResolverCalls(resolvers or {}))
        if preview is None:
            if environment is None:
                source.reader.log(environment_warnings(config, file, plan, from_variable))
            source.reader.log(value_warnings(workspace.cache, source.reader))
        return cls(source)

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
