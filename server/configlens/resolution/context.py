"""Everything outside a tree that its resolution depends on."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

from configlens.core.spans import Span
from configlens.resolution.dialect import Dialect
from configlens.resolution.resolver import FileReader, Resolver
from configlens.resolution.syntax_writer import HelpPhrases
from configlens.resolution.values import Stub, Variable
from configlens.resolution.variables import Variables
from configlens.schema.loading import Schema


class Completeness(Enum):
    """Whether the layers are the whole config, or a tool adds files that configlens cannot see."""

    COMPLETE = auto()
    # Other files may add keys to any mapping.
    PARTIAL = auto()
    # As `PARTIAL`, and the layers are put below some key, so absolute references start elsewhere.
    NESTED = auto()


@dataclass(frozen=True, slots=True, eq=False)
class Context:
    dialect: Dialect
    variables: Variables
    files: FileReader
    schema: Schema | None = None
    file_roots: tuple[str, ...] = ()
    # The application's own resolvers, which outrank the dialect's.
    resolvers: Mapping[str, Resolver] = field(default_factory=dict)
    stubs: Mapping[str, Stub] = field(default_factory=dict)
    # The expanded values of env files that are themselves layers of the config.
    assignments: Mapping[Span, Variable] = field(default_factory=dict)
    # Only the structure is checked: placeholders are parsed, but every one is unknown.
    structural: bool = False
    completeness: Completeness = Completeness.COMPLETE

    @property
    def is_complete(self) -> bool:
        return self.completeness is Completeness.COMPLETE

    @property
    def help_phrases(self) -> HelpPhrases:
        return self.dialect.help_phrases

    def resolver(self, name: str) -> Resolver | None:
        dialect = self.dialect
        listed = self.resolvers.get(name) or dialect.resolvers.get(name)
        return listed or dialect.unlisted_resolver(name)
