"""Asks the repository's other Compose files whether they supply what a fragment lacks.

A fragment may be combined with any of them on the command line. They are read only when there
would otherwise be an error.
"""

import glob
import os
from functools import cached_property

from configlens.engine.cache import Cache
from configlens.engine.inputs import parsed_file
from configlens.engine.merged_files import MergeRequest
from configlens.engine.settings import Options, Plan
from configlens.frameworks.compose.detection import is_compose_file
from configlens.frameworks.compose.folders import (
    environment_name,
    files_with_compose_names,
    folders_in_repository,
    is_top_of_repository,
)
from configlens.frameworks.compose.includers import files_reached_from
from configlens.frameworks.compose.names import SECTIONS
from configlens.syntax.cursor import find
from configlens.syntax.tree import Mapping

_MOST_FILES = 300
# A development container's file is added to the project's own, whatever it is called.
_FOLDER_OF_FRAGMENTS = ".devcontainer"
# DDEV adds the files in this folder to a base that it generates.
_FOLDER_WITH_UNSEEN_BASE = ".ddev"


def has_unseen_base(plan: Plan) -> bool:
    return os.path.basename(os.path.dirname(plan.layers[0])) == _FOLDER_WITH_UNSEEN_BASE


def may_be_a_fragment(plan: Plan, options: Options) -> bool:
    """Say whether the plan's files may be used after others that we cannot tell."""
    is_for_container = _FOLDER_OF_FRAGMENTS in plan.layers[0].split(os.sep)
    return options.finds_includers and (plan.is_guessed or is_for_container)


class OtherFiles:
    """The Compose files of the repository, apart from a project's own."""

    def __init__(self, request: MergeRequest, own_files: set[str]) -> None:
        self._request, self._cache, self._own_files = request, request.cache, own_files

    def declare(self, section: str, name: str) -> bool:
        """Say whether another file declares the name, and may be used with the project."""
        return self._request.options.finds_includers and (section, name) in self._declared

    def complete(self, service: str) -> bool:
        """Say whether a file such as `compose.prod.yaml` beside the project gives it an image."""
        if not self._request.options.finds_includers:
            return False
        folder = os.path.dirname(self._request.plan.layers[0])
        files = filter(environment_name, files_with_compose_names(self._cache, folder))
        parsed = (parsed_file(self._cache, file) for file in files if file not in self._own_files)
        roots = (other.documents[0].root for other in parsed if other)
        return any(
            find(root, ("services", service, key)) for root in roots for key in ("image", "build")
        )

    @cached_property
    def _declared(self) -> set[tuple[str, str]]:
        first = self._request.plan.layers[0]
        reached = {file: files_reached_from(self._cache, file) for file in self._files()}
        if not may_be_a_fragment(self._request.plan, self._request.options):
            reached = {file: others for file, others in reached.items() if others.get(first)}
        files = {other for file, others in reached.items() for other in (file, *others)}
        # A service that another file extends is completed there.
        is_extended = any(others.get(first) is False for others in reached.values())
        files = files - self._own_files | ({first} if is_extended else set())
        return {name for file in files for name in declared_in(self._cache, file)}

    def _files(self) -> list[str]:
        cache, plan = self._cache, self._request.plan
        folders = folders_in_repository(cache, os.path.dirname(plan.layers[0]))
        if not folders:
            return []
        tops = (
            folder
            for folder in folders
            if folder in plan.roots or is_top_of_repository(cache, folder)
        )
        named = files_with_compose_names(cache, next(tops, folders[0]), "**")
        beside = cache.glob(os.path.join(glob.escape(folders[0]), "*.y*ml"))
        texts = map(cache.read, list(dict.fromkeys((*beside, *named)))[:_MOST_FILES])
        return [
            text.file
            for text in texts
            if text and text.file not in self._own_files and is_compose_file(cache, text)
        ]


def declared_in(cache: Cache, file: str) -> frozenset[tuple[str, str]]:
    """Return each section and name that a file declares, as it is written."""

    def compute() -> frozenset[tuple[str, str]]:
        parsed = parsed_file(cache, file)
        roots = [document.root for document in parsed.documents] if parsed else []
        found = ((section, find(root, (section,))) for root in roots for section in SECTIONS)
        mappings = ((section, entry[1]) for section, entry in found if entry)
        return frozenset(
            (section, name)
            for section, node in mappings
            if isinstance(node, Mapping)
            for name in node.entries
        )

    return cache.get_stable(("Compose declarations", file), compute)
