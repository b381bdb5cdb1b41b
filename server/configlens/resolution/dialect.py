"""The record that describes a dialect, which is one syntax for placeholders."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from configlens.core.paths import Path
from configlens.resolution.expression import Call, Malformed, Template
from configlens.resolution.reference_paths import absolute_path
from configlens.resolution.resolver import Resolver
from configlens.resolution.syntax_writer import HelpPhrases, SyntaxWriter
from configlens.resolution.values import Value
from configlens.syntax.tree import Atom, Scalar

_GENERAL_HELP = HelpPhrases("add a default", "{}")


@dataclass(frozen=True, slots=True, eq=False)
class Dialect:
    """A placeholder grammar with its resolvers and its rules of evaluation.

    The fields default to the behaviour of holoconf, the default dialect.
    """

    name: str
    # Parses a string. It returns None if the string has no placeholder and no escape.
    parse: Callable[[str], Template | Malformed | None]
    resolvers: Mapping[str, Resolver]
    # Turns a value into the text that it contributes to a longer string.
    as_text: Callable[[Value], str]
    # This is None only where nothing is a placeholder, as in the project file.
    syntax_writer: SyntaxWriter | None = None
    help_phrases: HelpPhrases = _GENERAL_HELP
    # The coercion profile that applies unless the user names another.
    coercion_profile: str = "holoconf"
    # Turns a reference's text, and the path of the value that contains it, into an absolute path.
    reference_path: Callable[[str, Path], Path | None] = absolute_path
    # `a.0` means `a[0]` where `a` is a list.
    numeric_keys_index_lists: bool = False
    # A path goes through a reference to a collection without resolving the rest of that.
    looks_through_references: bool = False
    # A null in a later layer does not remove its key, and a reference to a null is not missing.
    null_is_a_value: bool = False
    # The string that marks a value as still to be supplied, such as `???`.
    missing_marker: str | None = None
    # Parses an unquoted YAML scalar, if the dialect does not follow YAML 1.2.
    read_unquoted_scalar: Callable[[str], Atom] | None = None
    # Arguments, and the placeholders within a reference's path, keep their types.
    has_typed_arguments: bool = False
    # A default is evaluated, and its errors are reported, even when it is not used.
    always_evaluates_defaults: bool = False
    # A mapping in a later layer is merged into a placeholder's result instead of replacing it.
    merges_into_placeholders: bool = False
    # An unset variable still gets its warning, but its value is the empty string, not unknown.
    unset_variable_is_empty: bool = False
    # The deployment supplies the variables, so a template of the env file need not list them.
    variables_are_optional: bool = False
    # Gives the result of a whole string another type than that of its placeholders.
    type_result: Callable[[Value, Scalar, Template], Value] | None = None
    # Turns positional arguments into options. The parser cannot do this for a call whose resolver
    # name comes from another placeholder.
    bind_arguments: Callable[[Call], Call] = lambda call: call
    # Returns the resolver for a name that is not in `resolvers`, or None if that name is an error.
    unlisted_resolver: Callable[[str], Resolver | None] = lambda _: None
