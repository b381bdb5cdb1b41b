"""The semantic token types and code action kinds that the server announces at start-up.

They have a module of their own so that announcing them does not import the features.
"""

from enum import Enum


class Role(Enum):
    """The role of a piece of a placeholder. Each value is a semantic token type."""

    MARK = "operator"
    RESOLVER = "function"
    OPTION = "parameter"
    VARIABLE = "variable"
    PATH = "property"
    TEXT = "string"


class ActionKind(Enum):
    """Whether a code action fixes a finding or is a refactoring."""

    FIX = "quickfix"
    EXTRACT = "refactor.extract"
