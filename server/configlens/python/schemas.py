"""Loads a schema that is named as a Python type, such as `app/settings.py:Settings`.

The parser is imported only when there is such a schema.
"""

from configlens.engine import inputs
from configlens.engine.cache import Cache
from configlens.engine.settings import Settings
from configlens.schema.documents import PythonName, python_name_in
from configlens.schema.loading import Schema


def schema_of(cache: Cache, settings: Settings) -> Schema | None:
    """Load the schema that the settings name, whether it is a file, a URL or a Python type."""
    name = python_name_of(cache, settings)
    if name is None:
        return inputs.schema_of(cache, settings)
    from configlens.python.named_types import load_named_type

    return load_named_type(cache, name, settings.python_path or ())


def python_name_of(cache: Cache, settings: Settings) -> PythonName | None:
    """Return the Python type that the settings name as their schema, if they name one."""
    name = python_name_in(settings.schema.location) if settings.schema else None
    return None if name is None or cache.is_file(name.location) else name
