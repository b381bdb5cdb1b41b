"""The record that describes one way of writing placeholders."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from configlens.core.paths import Path
from configlens.resolution.expression import Call, Malformed, Template
from configlens.resolution.reference_paths import absolute_path
from configlens.resolution.resolver import Resolver
from configlens.resolution.syntax_writer import HelpPhrases, SyntaxWriter
from configlens.resolution.values import Value
from configlens.syntax.tree import Atom

_GENERAL_HELP = HelpPhrases("add a default", "{}")


@dataclass(frozen=True, slots=True, eq=False)
class Dialect:
    """A placeholder grammar with its resolvers. The defaults are those of the default dialect."""

    name: str
    # Gives None for a string that holds no placeholder and no escape.
    parse: Callable[[str], Template | Malformed | None]
    resolvers: Mapping[str, Resolver]
    # Turns a value into the text that it contributes to a longer string.
    as_text: Callable[[Value], str]
    # This is None only where nothing is a placeholder, as in the project file.
    syntax_writer: SyntaxWriter | None = None
    help_phrases: HelpPhrases = _GENERAL_HELP
    # The coercion profile that applies unless the user names another.
    coercion_profile: str = "holoconf"
    # Takes a reference as it is written and the path that holds it, and gives the path it names.
    reference_path: Callable[[str, Path], Path | None] = absolute_path
    # `a.0` means `a[0]` where `a` is a list.
    numeric_keys_index_lists: bool = False
    # A null in a later layer does not remove its key, and a reference to a null is not missing.
    null_is_a_value: bool = False
    # The string that marks a value as still to be supplied, such as `???`.
    missing_marker: str | None = None
    # Gives the type of an unquoted YAML scalar, if that differs from YAML 1.2.
    read_unquoted_scalar: Callable[[str], Atom] | None = None
    # Arguments, and the placeholders within a reference's path, keep their types.
    has_typed_arguments: bool = False
    # A default is evaluated, and its mistakes are reported, even where it is not used.
    always_evaluates_defaults: bool = False
    # A mapping in a later layer is merged into what a placeholder gives, and does not replace it.
    merges_into_placeholders: bool = False
    # A variable that is not set gives the empty string with its warning, and not an unknown value.
    unset_variable_is_empty: bool = False
    # Turns positional arguments into options, for a call whose name another placeholder supplied.
    bind_arguments: Callable[[Call], Call] = lambda call: call
    # Gives the resolver for a name that `resolvers` lacks, or None if that name is a mistake.
    unlisted_resolver: Callable[[str], Resolver | None] = lambda _: None
