"""Knows the names that Compose expects, and the folders in which to look for related files."""

import glob
import os
import re

from configlens.engine.cache import Cache

# Both lists are in Compose's order of preference.
BASE_NAMES = ("compose.yaml", "compose.yml", "docker-compose.yml", "docker-compose.yaml")
OVERRIDE_NAMES = (
    "compose.override.yml",
    "compose.override.yaml",
    "docker-compose.override.yml",
    "docker-compose.override.yaml",
)
# This covers `compose.yaml`, `docker-compose.prod.yml` and `test-compose.yml`.
_COMPOSE_NAME = re.compile(r"(?:.*[._-])?(?:docker_?)?compose(?:[._-].*)?\.ya?ml", re.IGNORECASE)
_ENVIRONMENT_NAME = re.compile(r"(?:docker-)?compose[._-](?P<name>.+)\.ya?ml")
# A service, a volume or a secret must have such a name.
VALID_NAME = re.compile(r"[A-Za-z0-9._-]+")
_MOST_FOLDERS = 6


def has_compose_name(file: str) -> bool:
    return _COMPOSE_NAME.fullmatch(os.path.basename(file)) is not None


def has_default_name(file: str) -> bool:
    """Say whether Compose reads the file when no `-f` names one."""
    return os.path.basename(file) in (*BASE_NAMES, *OVERRIDE_NAMES)


def environment_name(file: str) -> str | None:
    """Return `prod` for `compose.prod.yaml`."""
    match = _ENVIRONMENT_NAME.fullmatch(os.path.basename(file))
    return match["name"] if match else None


def files_with_compose_names(cache: Cache, folder: str, *subfolders: str) -> list[str]:
    """List the files in a folder, or below it by patterns such as `*`. Default names come first."""
    found = cache.glob(os.path.join(glob.escape(folder), *subfolders, "*ompose*.y*ml"))
    return sorted(filter(has_compose_name, found), key=lambda file: not has_default_name(file))


def folders_in_repository(cache: Cache, folder: str) -> list[str]:
    """Return a folder and the few above it, nearest first, up to the top of its repository."""
    folders = [folder] if os.path.isabs(folder) else []
    while 0 < len(folders) < _MOST_FOLDERS and not is_top_of_repository(cache, folders[-1]):
        parent = os.path.dirname(folders[-1])
        # In an untrusted workspace, the folders outside it do not seem to exist.
        if parent == folders[-1] or (cache.is_confined and not cache.exists(parent)):
            break
        folders.append(parent)
    return folders


def is_top_of_repository(cache: Cache, folder: str) -> bool:
    return cache.exists(os.path.join(folder, ".git"))
