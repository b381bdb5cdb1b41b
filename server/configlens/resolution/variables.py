"""Collects the variables of one environment from its env files and from the process."""

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from types import MappingProxyType

from dotenv.variables import Variable as Expansion
from dotenv.variables import parse_variables

from configlens.core import limits
from configlens.core.findings import Code, Finding
from configlens.core.spans import Span
from configlens.resolution.secrets import is_secret_name
from configlens.resolution.values import Unknown, Variable
from configlens.syntax import tree
from configlens.syntax.dotenv_file import unsets
from configlens.syntax.formats import DOTENV_VARIABLES
from configlens.syntax.parsed_file import ParsedFile, VariableSyntax

# This stands in for the process environment where an untrusted workspace hides some variables.
HIDDEN_VARIABLES: Mapping[str, str] = MappingProxyType({})


@dataclass(frozen=True, slots=True, eq=False)
class Variables:
    """The variables that placeholders can read.

    A later env file overrides an earlier one, and the process environment overrides them all.
    """

    process: Mapping[str, str]
    from_files: Mapping[str, Variable]
    # The env files that are consulted, whether or not they exist.
    files: tuple[str, ...] = ()
    # A line of an env file did not parse, so a variable that seems unset may be defined there.
    partial: bool = False
    # Every assignment, including overridden ones, by the span of its value.
    assigned: Mapping[Span, Variable] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    # The total length of the env files' text, before expansion.
    length: int = 0
    # The env files that exist, as they were parsed.
    parsed_files: tuple[ParsedFile, ...] = ()
    # The names that an env file writes without `=`.
    bare_names: Set[str] = frozenset()
    # How to write a new variable in these env files.
    syntax: VariableSyntax = DOTENV_VARIABLES

    def get(self, name: str) -> Variable | None:
        value = self.process.get(name)
        return self.from_files.get(name) if value is None else Variable(name, value)

    @property
    def has_hidden(self) -> bool:
        """Say whether a variable that seems unset may be set in a place that is withheld."""
        return self.process is HIDDEN_VARIABLES

    @property
    def all_findings(self) -> list[Finding]:
        """Return the findings from parsing the env files and from expanding their values."""
        return [*(found for file in self.parsed_files for found in file.findings), *self.findings]

    def names(self) -> list[str]:
        return list(dict.fromkeys((*self.from_files, *self.process)))


# Expands one assignment. It takes the assignment, the variables before it, the maximum length of
# the value, and a list to add findings to. It returns None if the value would be too long.
Expander = Callable[[tree.Entry, Variables, int, list[Finding]], Variable | None]


def collect_variables(
    env_files: Sequence[ParsedFile],
    process: Mapping[str, str],
    files: tuple[str, ...] = (),
    expand: Expander | None = None,
) -> Variables:
    """Read the env files in order. Without `expand`, values expand as python-dotenv does it."""
    expand = expand or _expand_like_dotenv
    found: dict[str, Variable] = {}
    bare: set[str] = set()
    known = Variables(process, found, bare_names=bare)
    assigned: dict[Span, Variable] = {}
    findings: list[Finding] = []
    partial, length = False, 0
    remaining = limits.TOTAL_STRING_LENGTH
    for parsed in env_files:
        root = parsed.documents[0].root
        length += len(parsed.text.content)
        partial |= not isinstance(root, tree.Mapping) or root.partial
        for pair in root.pairs if isinstance(root, tree.Mapping) else ():
            if unsets(pair):
                found.pop(pair.name, None)
                bare.add(pair.name)
                continue
            variable = expand(pair, known, min(remaining, limits.STRING_LENGTH), findings)
            if variable is None:
                message = f"The expanded value is longer than {limits.STRING_LENGTH // 10**6} MB"
                findings.append(Finding(Code.LIMIT, message, pair.key))
                variable = Variable(pair.name, Unknown.FAILED, pair.value)
            found[pair.name] = assigned[pair.value] = variable
            remaining -= len(variable.value) if isinstance(variable.value, str) else 0
    return Variables(
        process, found, files, partial, assigned, tuple(findings), length, tuple(env_files), bare
    )


def _expand_like_dotenv(
    pair: tree.Entry, known: Variables, max_length: int, _: list[Finding]
) -> Variable | None:
    """Expand `${VAR}` and `${VAR:-x}` as python-dotenv's `load_dotenv` does.

    Return None if the value would be too long. A name that was written without `=` expands to the
    empty string rather than to its default.
    """
    failed = Variable(pair.name, Unknown.FAILED, pair.value)
    if not isinstance(pair.value, tree.Scalar):
        return failed
    pieces: list[str] = []
    holds_secret = False
    for atom in parse_variables(str(pair.value.value)):
        used = known.get(atom.name) if isinstance(atom, Expansion) else None
        is_bare = isinstance(atom, Expansion) and atom.name in known.bare_names
        piece = used.value if used else "" if is_bare else atom.resolve({})
        is_hidden = known.has_hidden and isinstance(atom, Expansion) and atom.default is None
        if piece is Unknown.UNTRUSTED or (is_hidden and not used):
            return Variable(pair.name, Unknown.UNTRUSTED, pair.value)
        if isinstance(piece, Unknown):
            return failed
        if len(piece) > max_length:
            return None
        max_length -= len(piece)
        pieces.append(piece)
        holds_secret |= isinstance(atom, Expansion) and is_secret_name(atom.name)
        holds_secret |= used is not None and used.holds_secret
    return Variable(pair.name, "".join(pieces), pair.value, holds_secret)
