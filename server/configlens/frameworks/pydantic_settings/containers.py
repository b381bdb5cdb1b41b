"""Finds the variables that a Compose file gives the application, so that its env file need not."""

import glob
import os
import re
from collections.abc import Iterator

from configlens.core.paths import Step
from configlens.engine.cache import Cache
from configlens.engine.inputs import parsed_file
from configlens.frameworks.pydantic_settings.data_files import values_in
from configlens.frameworks.pydantic_settings.loading import Load
from configlens.python.project_folders import folders_in_repository
from configlens.resolution.secret_names import SecretNames
from configlens.resolution.values import Value


def set_by_compose(load: Load) -> set[str]:
    """Return the folded names that the Compose files above the class set for built services."""
    cache = load.cache
    folders = folders_in_repository(cache, os.path.dirname(load.settings_class.file))
    patterns = (os.path.join(glob.escape(folder), "*compose*.y*ml") for folder in folders)
    files = (file for pattern in patterns for file in cache.glob(pattern))
    services = [service for file in files for service in _services_in(cache, file)]
    # A service that no file builds, such as a database, is not the application.
    built = {name for name, service in services if service.child("build")}
    own = (service for name, service in services if name in built)
    return {load.naming.fold(name) for service in own for name in _names_set_for(service)}


def _services_in(cache: Cache, file: str) -> list[tuple[Step, Value]]:
    def compute(_: object) -> list[tuple[Step, Value]]:
        parsed = parsed_file(cache, file)
        services = values_in(cache, parsed, SecretNames()).child("services") if parsed else None
        return list(services.children()) if services else []

    return cache.get(("unresolved services", file), compute)


def _names_set_for(service: Value) -> Iterator[str]:
    environment = service.child("environment")
    for key, value in environment.children() if environment else ():
        name, text = str(key), "" if value.data is None else str(value.data)
        if isinstance(key, int):
            name, _, text = text.partition("=")
        # `PORT: ${PORT}` only passes on what the env file must set.
        if text and not re.search(rf"\$\{{?{re.escape(name)}\b(?!:?-[^}}])", text):
            yield name
