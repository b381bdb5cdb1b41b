"""Describes the services that are built from the project's source, or that name a class."""

import os
import re
from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator
from functools import partial

from configlens.core.directives import DIRECTIVE
from configlens.core.spans import Span, span_in
from configlens.engine.cache import Cache
from configlens.engine.programs import Image, Program
from configlens.frameworks.compose.containers import Containers
from configlens.frameworks.compose.named_files import is_remote
from configlens.frameworks.compose.values import (
    field_of,
    is_certain,
    key_of,
    may_have_more_keys,
    text_of,
)
from configlens.resolution.values import Value
from configlens.syntax.cursor import cursor_at, find
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Mapping, Scalar

_COMMENT = re.compile(rf"(?<!\S)#{DIRECTIVE}[^\S\r\n]*settings=(?P<name>[^\s#]*)")


def programs_of(
    cache: Cache,
    root: Value,
    containers: Containers,
    files: Iterable[ParsedFile],
    folder: str,
    *,
    is_open: bool,
    extended: Collection[str],
) -> Iterator[Program]:
    """Yield the programs of a merged project.

    If it `is_open`, unseen files may add to it. An `extended` service may be only a base.
    """
    services = root.child("services")
    named = dict(found for parsed in files for found in _named_classes(parsed))
    for name, service in containers.services.items() if services and os.path.isabs(folder) else ():
        context = _build_context(service, folder)
        if services and (context or name in named):
            is_whole = not (is_open or name in extended or may_have_more_keys(service))
            yield Program(
                "service",
                name,
                key_of(services, name),
                ("services", name, "environment"),
                context,
                named.get(name),
                is_whole and containers.knows_every_name(name),
                partial(containers.environment_of, name),
                partial(_image_of, cache, root, service, folder, context),
            )


def _image_of(cache: Cache, root: Value, service: Value, folder: str, context: str | None) -> Image:
    from configlens.frameworks.compose.images import ServiceImage

    return ServiceImage(cache, root, service, folder, context)


def _build_context(service: Value, folder: str) -> str | None:
    build = service.child("build")
    if build is None:
        return None
    written = field_of(build, "context")
    path = "." if written is None else text_of(written) if is_certain(written) else None
    is_local = path is not None and not is_remote(path) and "\0" not in path
    return os.path.normpath(os.path.join(folder, path or ".")) if is_local else None


def _named_classes(parsed: ParsedFile) -> Iterator[tuple[str, Span]]:
    """Yield each service that has a `settings=` comment, with the name in that comment."""
    content = parsed.text.content
    found = find(parsed.documents[0].written, ("services",)) if "settings=" in content else None
    pairs = found[1].pairs if found and isinstance(found[1], Mapping) else []
    for comment in _COMMENT.finditer(content) if pairs else ():
        cursor = cursor_at(parsed, comment.start() + 1)
        if cursor and isinstance(cursor.span, Scalar):
            continue
        index = bisect_right(pairs, comment.start(), key=lambda pair: pair.key.start) - 1
        column = parsed.text.position(comment.start())[1]
        # A comment that lines up with the services' names is about the one below it.
        index += column <= parsed.text.position(pairs[0].key.start)[1]
        if 0 <= index < len(pairs):
            yield pairs[index].name, span_in(parsed.text, *comment.span("name"))
