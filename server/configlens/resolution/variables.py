"""Collects the variables of one environment from its env files and from the process."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import lru_cache
from types import MappingProxyType

from dotenv.variables import Variable as Expansion
from dotenv.variables import parse_variables

from configlens.core import limits
from configlens.core.findings import Code, Finding
from configlens.core.redaction import is_whole_secret, secret_ranges, uncovers_secret
from configlens.core.secret_evidence import is_secret_setting
from configlens.core.spans import Span
from configlens.resolution.secret_names import NO_SECRET_NAMES, SecretNames
from configlens.resolution.values import Unknown, Variable
from configlens.syntax import tree
from configlens.syntax.dotenv_file import unsets
from configlens.syntax.formats import DOTENV_VARIABLES
from configlens.syntax.parsed_file import ParsedFile, VariableSyntax

# A value is searched this far for the places of secrets, as expansion can make many long values.
_LONGEST_SEARCH = 2_000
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
    # For each variable in an env file, the variables that its assignments expand.
    expansions: Mapping[str, Set[str]] = field(default_factory=dict)
    # The assignments that expand nothing, and so keep their value while their line is unchanged.
    literal: Mapping[tree.Entry, Variable] = field(default_factory=dict)
    # The names that `with_secrets` was given, and the variables that it found to be secret.
    secret_names: SecretNames = NO_SECRET_NAMES
    secret: Set[str] = frozenset()
    _with_secrets: dict[SecretNames, "Variables"] = field(default_factory=dict, init=False)

    def get(self, name: str) -> Variable | None:
        value = self.process.get(name)
        if value is None:
            return self.from_files.get(name)
        is_secret = name in self.secret or _is_secret(name, value, self.secret_names)
        return Variable(name, value, is_secret=is_secret)

    def with_secrets(self, names: SecretNames) -> "Variables":
        """Return these variables with the secret ones marked. Equal names give the same object."""
        if names not in self._with_secrets:
            self._with_secrets[names] = _mark_secrets(self, names)
        return self._with_secrets[names]

    def linked_to(self, names: Iterable[str]) -> set[str]:
        """Return the variables that these expand, or that expand these, at any remove."""
        if not self.expansions:
            return set()
        return _reachable(_reachable(names, self.expansions), _inverted(self.expansions))

    def expanding(self, name: str) -> set[str]:
        """Return a variable, and those that expand it at any remove."""
        return _reachable([name], _inverted(self.expansions))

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


NO_VARIABLES = Variables({}, {})

# Expands one assignment. It takes the assignment, the variables before it, the maximum length of
# the value, and a list to add findings to. It returns None if the value would be too long.
Expander = Callable[[tree.Entry, Variables, int, list[Finding]], Variable | None]


def collect_variables(
    env_files: Sequence[ParsedFile],
    process: Mapping[str, str],
    files: tuple[str, ...] = (),
    expand: Expander | None = None,
    earlier: Variables | None = None,
) -> Variables:
    """Read the env files in order. Without `expand`, values expand as python-dotenv does it.

    `earlier` is the result of the same call before an edit. Its unchanged assignments are reused.
    """
    reusable = earlier.literal if earlier else {}
    literal: dict[tree.Entry, Variable] = {}
    expand = expand or expand_like_dotenv
    found: dict[str, Variable] = {}
    bare: set[str] = set()
    known = Variables(process, found, bare_names=bare)
    assigned: dict[Span, Variable] = {}
    expansions: dict[str, set[str]] = {}
    findings: list[Finding] = []
    partial, length = False, 0
    remaining = limits.TOTAL_STRING_LENGTH
    for parsed in env_files:
        root = parsed.documents[0].root
        length += len(parsed.text.content)
        partial |= not isinstance(root, tree.Mapping) or root.partial
        for pair in root.pairs if isinstance(root, tree.Mapping) else ():
            same = reusable.get(pair)
            if same and same.name not in found and remaining >= limits.STRING_LENGTH:
                found[same.name] = assigned[pair.value] = literal[pair] = same
                remaining -= len(same.value) if isinstance(same.value, str) else 0
                continue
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
            syntax = parsed.format.variable_syntax
            if isinstance(pair.value, tree.Scalar) and "$" not in pair.value.written:
                if isinstance(variable.value, str):
                    literal[pair] = variable
            elif syntax and isinstance(pair.value, tree.Scalar):
                expanded = (name.written for name in syntax.find_expansions(pair.value))
                expansions.setdefault(pair.name, set()).update(expanded)
            remaining -= len(variable.value) if isinstance(variable.value, str) else 0
    return Variables(
        process,
        found,
        files,
        partial,
        assigned,
        tuple(findings),
        length,
        tuple(env_files),
        bare,
        expansions=expansions,
        literal=literal,
    )


def expand_like_dotenv(
    pair: tree.Entry, known: Variables, max_length: int, _: list[Finding]
) -> Variable | None:
    """Expand `${VAR}` and `${VAR:-x}` as python-dotenv's `load_dotenv` does.

    Return None if the value would be too long. A name that was written without `=` expands to the
    empty string rather than to its default.
    """
    text = str(pair.value.value) if isinstance(pair.value, tree.Scalar) else None
    if text is not None and "${" not in text:
        return Variable(pair.name, text, pair.value) if len(text) <= max_length else None
    failed = Variable(pair.name, Unknown.FAILED, pair.value)
    if text is None:
        return failed
    pieces: list[str] = []
    for atom in parse_variables(text):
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
    return Variable(pair.name, "".join(pieces), pair.value)


@lru_cache(maxsize=4_096)
def _is_secret(name: str, value: str | Unknown | None, names: SecretNames) -> bool:
    """Judge one variable by its own name and value."""
    if name in names.variables or names.lists_as_secret(name):
        return True
    text = value if isinstance(value, str) else None
    is_guessed = is_secret_setting(name, text) or (text is not None and is_whole_secret(text))
    return is_guessed and not names.lists_as_plain(name)


def _mark_secrets(variables: Variables, names: SecretNames) -> Variables:
    """Mark the secret variables, those that they expand, and those that expand any of these."""
    expansions, assigned = variables.expansions, variables.assigned.values()
    secret = {found.name for found in assigned if _is_secret(found.name, found.value, names)}
    derived: set[str] = set()
    for name, expanded in expansions.items():
        text = _start_of(variables.from_files.get(name)) or ""
        hidden = {text[start:end] for start, end in secret_ranges(text)}
        pieces = {part: _start_of(variables.get(part)) for part in expanded}
        secret.update(
            part
            for part, piece in pieces.items()
            if _is_secret(part, piece, names)
            or (piece in hidden and not names.lists_as_plain(part))
        )
        if uncovers_secret(filter(None, pieces.values()), text):
            derived.add(name)
    secret |= {name for name in _reachable(secret, expansions) if not names.lists_as_plain(name)}
    expanders = _inverted(expansions)
    derived.update(user for name in secret for user in expanders.get(name, ()))
    derived = _reachable(derived, expanders)

    def marked(variable: Variable) -> Variable:
        flags = variable.name in derived, variable.name in secret
        return Variable(variable.name, variable.value, variable.span, *flags, variable.provider)

    names_to_mark = secret | derived
    from_files = dict(variables.from_files)
    from_files.update(
        (name, marked(from_files[name])) for name in names_to_mark & from_files.keys()
    )
    return replace(
        variables,
        from_files=from_files,
        assigned={
            span: marked(found) if found.name in names_to_mark else found
            for span, found in variables.assigned.items()
        },
        secret_names=names,
        secret=secret,
    )


def _start_of(variable: Variable | None) -> str | None:
    value = variable.value if variable else None
    return value[:_LONGEST_SEARCH] if isinstance(value, str) else None


def _inverted(links: Mapping[str, Set[str]]) -> dict[str, set[str]]:
    inverted: dict[str, set[str]] = {}
    for name, others in links.items():
        for other in others:
            inverted.setdefault(other, set()).add(name)
    return inverted


def _reachable(names: Iterable[str], links: Mapping[str, Set[str]]) -> set[str]:
    """Return the names, and all that the links lead to from them."""
    found = set(names)
    pending = list(found)
    while pending:
        new = [name for name in links.get(pending.pop(), ()) if name not in found]
        found.update(new)
        pending += new
    return found
