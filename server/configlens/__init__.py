"""configlens: see the value that your application will get from its config.

Load a config with the same engine that checks it in the editor and in CI:

    from configlens import Config

    config = Config.load("config.yaml", schema="schema.yaml")
    port = config.database.port

`Config` loads config files, `load_env` and `load_with_schema` load environment variables, and
`validate_input` and `validate_output` check values that a program already has. They raise
`ConfigError` or one of its subclasses. `Resolver` and `ResolvedValue` are for adding your own
`${name:key}` placeholders.

The names in `__all__` are the whole public interface. They are imported on first use, so that the
command line and the language server start without them.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "CircularReferenceError",
    "Config",
    "ConfigError",
    "ParseError",
    "PathNotFoundError",
    "ResolvedValue",
    "Resolver",
    "ResolverError",
    "StructuralValidationError",
    "TypeValidationError",
    "load_env",
    "load_with_schema",
    "validate_input",
    "validate_output",
]

if TYPE_CHECKING:
    from configlens.runtime import (
        CircularReferenceError,
        Config,
        ConfigError,
        ParseError,
        PathNotFoundError,
        ResolvedValue,
        Resolver,
        ResolverError,
        StructuralValidationError,
        TypeValidationError,
        load_env,
        load_with_schema,
        validate_input,
        validate_output,
    )
else:

    def __getattr__(name: str) -> object:
        if name in __all__:
            return getattr(import_module("configlens.runtime"), name)
        raise AttributeError(f"module 'configlens' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
