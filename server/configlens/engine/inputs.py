"""Parses files and loads schemas through the cache, so that all configs share the results."""

from collections.abc import Mapping
from dataclasses import dataclass

from configlens.core.file_names import server_of
from configlens.core.text import SourceText
from configlens.core.trust import is_withheld
from configlens.engine.cache import Cache
from configlens.engine.host import Host
from configlens.engine.settings import Settings
from configlens.schema.documents import WITHHELD, Unavailable
from configlens.schema.loading import Schema, load_schema
from configlens.syntax.formats import format_to_read
from configlens.syntax.parse import parse
from configlens.syntax.parsed_file import Format, ParsedFile


def parsed_file(cache: Cache, file: str, format: Format | None = None) -> ParsedFile | None:
    """Parse a file, or return None if it is missing. The format defaults by name, then to YAML."""
    chosen = format or format_to_read(file)

    def compute(earlier: ParsedFile | None) -> ParsedFile | None:
        text = cache.read(file)
        return parse(text, chosen, earlier) if text else None

    return cache.get(("parse", file, chosen), compute)


def schema_of(cache: Cache, settings: Settings) -> Schema | None:
    """Load the schema that the settings name, if they name one."""
    if settings.schema is None:
        return None
    location = settings.schema.location
    offline = settings.offline or is_offline(cache.environ)
    named_in = settings.schema.span.file if settings.schema.span else location
    reader = SchemaFiles(cache, offline, server_of(named_in))
    return cache.get(
        ("schema", location, offline, reader.own_server), lambda _: load_schema(location, reader)
    )


def is_offline(environ: Mapping[str, str]) -> bool:
    return environ.get("CONFIGLENS_OFFLINE", "") not in ("", "0")


@dataclass(frozen=True, slots=True)
class SchemaFiles:
    """Gives the schema loader access to local files and URLs through a host."""

    host: Host
    offline: bool = False
    # The file server of the config itself. Offline, no other one is contacted.
    own_server: str | None = None

    def read(self, file: str) -> SourceText | Unavailable | None:
        if self.offline and server_of(file) not in (None, self.own_server):
            return Unavailable("it is on a file server, and configlens is offline")
        return WITHHELD if is_withheld(self.host, file) else self.host.read(file)

    def fetch(self, url: str) -> SourceText | Unavailable:
        return self.host.fetch(url, self.offline)
