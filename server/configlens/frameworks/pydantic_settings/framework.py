"""Joins the parts of this folder to the Framework protocol.

Detection runs in every project. The other parts, and the Python parser, are imported only once a
file is found that mentions pydantic-settings.
"""

import os
from collections.abc import Sequence

from configlens.core.file_names import is_inside
from configlens.core.messages import escape_controls, join
from configlens.core.text import SourceText
from configlens.engine.cache import Cache
from configlens.engine.consumers import Consumer
from configlens.engine.framework import Reason
from configlens.engine.merged_files import MergedFiles, MergeRequest, MergingFramework
from configlens.engine.schema_pointers import sibling_schema
from configlens.engine.settings import ConfigPlans, Options, Plan, Settings
from configlens.python.schemas import python_name_of
from configlens.python.source_search import areas_around, files_using_settings
from configlens.schema.documents import PythonName
from configlens.schema.loading import SchemaProblem
from configlens.syntax import formats
from configlens.syntax.parsed_file import ParsedFile

_PYTHON_FILE = Reason("it defines settings classes")
# A data file with one of these has placeholders or a schema, so something else reads it.
_SIGNS_OF_ANOTHER_READER = ("${", "$schema")
_SLOW_IMPORTS = (f"{__package__}.selection", f"{__package__}.results", "jsonschema")


class PydanticSettings(MergingFramework):
    """Reads the files of a settings class as pydantic-settings does."""

    name = "pydantic-settings"
    title = "Pydantic Settings"
    defines_keys = True
    skips_bad_lines = True

    def detect(self, cache: Cache, text: SourceText, settings: Settings) -> Reason | None:
        format = formats.format_to_read(text.file)
        if not os.path.isabs(text.file):
            return None
        if format is formats.PYTHON:
            return _PYTHON_FILE
        if settings.schema or (
            not format.is_env_file and any(s in text.content for s in _SIGNS_OF_ANOTHER_READER)
        ):
            return None
        areas = areas_around(cache, os.path.dirname(text.file), for_env_file=format.is_env_file)
        if sibling_schema(cache, text.file) or not files_using_settings(cache, areas):
            return None
        cache.preload(_SLOW_IMPORTS)
        from configlens.frameworks.pydantic_settings.selection import detected_readers

        readers = detected_readers(cache, text.file, settings)
        names = join([escape_controls(r.settings_class.model.name) for r in readers], "and")
        return Reason(f"it is a file of the settings in {names}") if readers else None

    def plans(self, cache: Cache, file: str, settings: Settings) -> list[ConfigPlans]:
        if formats.format_to_read(file) is not formats.PYTHON:
            return super().plans(cache, file, settings)
        from configlens.frameworks.pydantic_settings.selection import plans_of_classes

        return [plans_of_classes(cache, file, settings)]

    def applies_without_detection(
        self, cache: Cache, files: Sequence[ParsedFile], settings: Settings
    ) -> bool:
        """Read an env file by a class's rules wherever the user names that class as its schema."""
        if any(parsed.format is formats.PYTHON for parsed in files):
            return True
        are_env_files = all(parsed.format.is_env_file for parsed in files)
        if not (are_env_files and python_name_of(cache, settings)):
            return False
        from configlens.frameworks.pydantic_settings.selection import named_class

        return named_class(cache, settings) is not None

    def env_files(self, cache: Cache, plan: Plan, options: Options) -> tuple[str, ...]:
        """Return none, as each class has its own."""
        return ()

    def merge_files(self, request: MergeRequest) -> MergedFiles:
        from configlens.frameworks.pydantic_settings.results import Results
        from configlens.frameworks.pydantic_settings.selection import readers_for

        readers, problems = readers_for(request)
        return Results(request, self, readers).merged_files(problems)

    def consumers_in(self, cache: Cache, folder: str, settings: Settings) -> Sequence[Consumer]:
        areas = areas_around(cache, folder, for_env_file=True)
        if not files_using_settings(cache, areas):
            return ()
        cache.preload(_SLOW_IMPORTS)
        from configlens.frameworks.pydantic_settings.catalogue import settings_classes
        from configlens.frameworks.pydantic_settings.consumer import consumers_among

        classes = settings_classes(cache, areas, settings.python_path or ())
        return consumers_among(
            cache, (c for c in classes if is_inside(c.file, folder)), settings.python_path or ()
        )

    def consumer_named(
        self, cache: Cache, name: PythonName, settings: Settings
    ) -> Consumer | SchemaProblem | None:
        cache.preload(_SLOW_IMPORTS)
        from configlens.frameworks.pydantic_settings.catalogue import class_named
        from configlens.frameworks.pydantic_settings.consumer import SettingsConsumer
        from configlens.python.named_types import file_of_module

        python_path = settings.python_path or ()
        if found := class_named(cache, name, (), python_path):
            return SettingsConsumer(cache, found, python_path)
        problem = file_of_module(cache, name, python_path)
        return problem if isinstance(problem, SchemaProblem) else None
