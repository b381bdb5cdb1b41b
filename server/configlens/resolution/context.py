"""The inputs of a resolution other than the config itself, such as the dialect and variables."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.resolution.dialect import Dialect
from configlens.resolution.resolver import FileReader, Resolver
from configlens.resolution.secret_names import SecretNames
from configlens.resolution.syntax_writer import HelpPhrases
from configlens.resolution.values import Stub, Unknown, Variable
from configlens.resolution.variables import NO_VARIABLES, Variables
from configlens.schema.loading import Schema


class Completeness(Enum):
    """Says whether the layers are the whole config, or a tool adds files that we cannot see."""

    COMPLETE = auto()
    # Other files may add keys to any mapping.
    PARTIAL = auto()
    # Other files may add keys, and the tool also places these layers below some key. An absolute
    # reference therefore starts at a root that we cannot see.
    NESTED = auto()
    # A layer that may add keys is not read, because the workspace is not trusted.
    WITHHELD = auto()


@dataclass(frozen=True, slots=True, eq=False)
class Context:
    """Everything outside a config's tree that its resolved values depend on."""

    dialect: Dialect
    variables: Variables
    files: FileReader
    schema: Schema | None = None
    # The folders, besides the config's own, that a placeholder may read files from.
    file_roots: tuple[str, ...] = ()
    # The application's own resolvers. They take precedence over the dialect's.
    resolvers: Mapping[str, Resolver] = field(default_factory=dict)
    # The user's stand-in results for resolvers that are not run here, by `resolver:argument`.
    stubs: Mapping[str, Stub] = field(default_factory=dict)
    # When an env file is itself a layer of the config, this holds its expanded variables by the
    # span of their values.
    own_variables: Variables = NO_VARIABLES
    # If true, only the structure is checked: placeholders are parsed, but their values are unknown.
    structural: bool = False
    completeness: Completeness = Completeness.COMPLETE
    # What the user must do so that a placeholder may read from another folder.
    how_to_add_file_root: str = "add its folder to file-roots in configlens.toml"
    # Says whether another choice of files could supply a path that these layers lack.
    may_be_supplied: Callable[[Path], bool] | None = None

    @property
    def assignments(self) -> Mapping[Span, Variable]:
        return self.own_variables.assigned

    @property
    def secret_names(self) -> SecretNames:
        return self.variables.secret_names

    @property
    def is_complete(self) -> bool:
        return self.completeness is Completeness.COMPLETE

    @property
    def reason_for_unseen_key(self) -> Unknown:
        """Say why a key that no layer has is unknown, in a config that is not complete."""
        is_withheld = self.completeness is Completeness.WITHHELD
        return Unknown.UNTRUSTED if is_withheld else Unknown.ELSEWHERE

    @property
    def help_phrases(self) -> HelpPhrases:
        return self.dialect.help_phrases

    def resolver(self, name: str) -> Resolver | None:
        dialect = self.dialect
        listed = self.resolvers.get(name) or dialect.resolvers.get(name)
        return listed or dialect.unlisted_resolver(name)
