"""Tells a file that is meant to go over the base file from one that stands alone."""

from configlens.core.findings import LimitError
from configlens.engine.cache import Cache
from configlens.frameworks.compose.includers import files_reached_from
from configlens.frameworks.compose.merge_tags import has_merge_tags
from configlens.frameworks.compose.names import DEFAULT_NETWORK, names_used_by
from configlens.frameworks.compose.other_files import declared_in
from configlens.frameworks.compose.values import entries_of
from configlens.frameworks.compose.variables import COMPOSE_SHELL
from configlens.resolution.context import Context
from configlens.resolution.resolution import Resolution
from configlens.resolution.values import Value
from configlens.resolution.variables import NO_VARIABLES
from configlens.syntax.parsed_file import ParsedFile

# With one of these keys, a service needs no other file to run.
SOURCES_OF_AN_IMAGE = frozenset({"image", "build", "extends", "provider"})


def is_overlay(cache: Cache, parsed: ParsedFile, base: ParsedFile) -> bool:
    """Say whether the file needs the base, or only adjusts services that the base defines."""
    reached = files_reached_from(cache, parsed.text.file)
    if base.text.file in reached:
        return False
    services, base_services = _services(cache, parsed), _services(cache, base)
    if has_merge_tags(parsed.text.content) or not (services or reached):
        return True
    included = {name for file in reached for name in declared_in(cache, file)}
    in_base = {
        name
        for file in (base.text.file, *files_reached_from(cache, base.text.file))
        for name in declared_in(cache, file)
    }
    only_in_base = in_base - included - declared_in(cache, parsed.text.file)
    return any(
        (_is_adjustment(service, base_services.get(name)) and ("services", name) not in included)
        or any((use.section, use.name) in only_in_base for use in names_used_by(service))
        for name, service in services.items()
    )


def needs_other_files(cache: Cache, parsed: ParsedFile) -> bool:
    """Say whether a service has no image, or uses a name that the file does not provide."""
    files = (parsed.text.file, *files_reached_from(cache, parsed.text.file))
    declared = {("networks", DEFAULT_NETWORK)}.union(*(declared_in(cache, file) for file in files))
    return any(
        SOURCES_OF_AN_IMAGE.isdisjoint(entries_of(service))
        or any((use.section, use.name) not in declared for use in names_used_by(service))
        for service in _services(cache, parsed).values()
    )


def _is_adjustment(service: Value, in_base: Value | None) -> bool:
    """Say whether a service has no image, or repeats less than half of the base's other keys."""
    keys, base_keys = entries_of(service).keys(), entries_of(in_base).keys() - SOURCES_OF_AN_IMAGE
    is_brief = "extends" not in keys and 2 * len(keys & base_keys) < len(base_keys)
    return is_brief or not keys & SOURCES_OF_AN_IMAGE


def _services(cache: Cache, parsed: ParsedFile) -> dict[str, Value]:
    """Return the services as they are written, with every placeholder unknown."""

    def compute(_: object) -> dict[str, Value]:
        context = Context(COMPOSE_SHELL, NO_VARIABLES, cache, structural=True)
        try:
            roots = [
                Resolution(document.root, context).resolve_all() for document in parsed.documents
            ]
        except (LimitError, RecursionError):
            return {}
        return {
            name: service
            for root in roots
            for name, service in entries_of(root.child("services")).items()
        }

    return cache.get(("Compose services", parsed), compute)
