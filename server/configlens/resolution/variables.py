"""The variables of one environment: env files, later ones winning, under the process's own."""

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, field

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


@dataclass(frozen=True, slots=True, eq=False)
class Variables:
    process: Mapping[str, str]
    from_files: Mapping[str, Variable]
    # The env files that are consulted, whether or not they exist.
    files: tuple[str, ...] = ()
    # A line of one did not parse, so a variable that seems unset may be there.
    partial: bool = False
    # Every assignment, overridden ones too, by the node of its value.
    assigned: Mapping[Span, Variable] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    # Of the env files, as written.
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
    def all_findings(self) -> list[Finding]:
        """The mistakes in the env files, from parsing them and from expanding their values."""
        return [*(found for file in self.parsed_files for found in file.findings), *self.findings]

    def names(self) -> list[str]:
        return list(dict.fromkeys((*self.from_files, *self.process)))


# Takes an assignment, the variables before it, the most characters that its value may have, and
# a list for findings. Gives the variable, or None if its value would be too long.
Expander = Callable[[tree.Entry, Variables, int, list[Finding]], Variable | None]


def collect_variables(
    env_files: Sequence[ParsedFile],
    process: Mapping[str, str],
    files: tuple[str, ...] = (),
    expand: Expander | None = None,
) -> Variables:
    """Read the env files in order. Without `expand`, values expand as python-dotenv does it."""
    expand = expand or _expand
    found: dict[str, Variable] = {}
    bare: set[str] = set()
    known = Variables(process, found, bare_names=bare)
    assigned: dict[Span, Variable] = {}
    findings: list[Finding] = []
    partial, length = False, 0
    room = limits.TOTAL_STRING_LENGTH
    for parsed in env_files:
        root = parsed.documents[0].root
        length += len(parsed.text.content)
        partial |= not isinstance(root, tree.Mapping) or root.partial
        for pair in root.pairs if isinstance(root, tree.Mapping) else ():
            if unsets(pair):
                found.pop(pair.name, None)
                bare.add(pair.name)
                continue
            variable = expand(pair, known, min(room, limits.STRING_LENGTH), findings)
            if variable is None:
                message = f"The expanded value is longer than {limits.STRING_LENGTH // 10**6} MB"
                findings.append(Finding(Code.LIMIT, message, pair.key))
                variable = Variable(pair.name, Unknown.FAILED, pair.value)
            found[pair.name] = assigned[pair.value] = variable
            room -= len(variable.value) if isinstance(variable.value, str) else 0
    return Variables(
        process, found, files, partial, assigned, tuple(findings), length, tuple(env_files), bare
    )


def _expand(pair: tree.Entry, known: Variables, room: int, _: list[Finding]) -> Variable | None:
    """`${VAR}` and `${VAR:-x}`, as python-dotenv's `load_dotenv` expands them. None if too long.

    A bare name, written without `=`, expands to nothing rather than to its default.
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
        if isinstance(piece, Unknown):
            return failed
        if len(piece) > room:
            return None
        room -= len(piece)
        pieces.append(piece)
        holds_secret |= isinstance(atom, Expansion) and is_secret_name(atom.name)
        holds_secret |= used is not None and used.holds_secret
    return Variable(pair.name, "".join(pieces), pair.value, holds_secret)
