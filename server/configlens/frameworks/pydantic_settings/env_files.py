"""Reads the variables of env files and of the process, as pydantic-settings gets them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from configlens.core.findings import Finding
from configlens.engine.cache import Cache
from configlens.engine.env_templates import is_dummy_value, is_template
from configlens.engine.inputs import parsed_file
from configlens.frameworks.pydantic_settings.stand_ins import holds_stand_in, is_sealed
from configlens.resolution.values import Unknown, Value, Variable
from configlens.resolution.variables import Variables, collect_variables, expand_like_dotenv
from configlens.syntax import formats, tree
from configlens.syntax.dotenv_file import find_expansions
from configlens.syntax.parsed_file import ParsedFile


@dataclass(frozen=True, slots=True, eq=False)
class Assignment:
    """A variable, with the place where it is set."""

    name: str
    # A variable of the process has no place of its own, so this is its field's name.
    key: tree.Scalar
    # The text, and whether it is a secret.
    value: Value
    is_from_process: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class EnvFile:
    """One env file, with its values expanded."""

    parsed: ParsedFile
    variables: Variables
    # For each variable that expands an unset one, this gives the unset one.
    unset_parts: Mapping[str, str]

    @property
    def file(self) -> str:
        return self.parsed.text.file

    @property
    def entries(self) -> Mapping[str, tree.Entry]:
        root = self.parsed.documents[0].root
        return root.entries if isinstance(root, tree.Mapping) else {}


def read_env_file(cache: Cache, file: str, process_env: bool) -> EnvFile | None:
    """Read a file by itself. In an expansion, its own variables outrank those of the process."""

    def compute(earlier: EnvFile | None) -> EnvFile | None:
        parsed = parsed_file(cache, file, formats.DOTENV)
        if parsed is None:
            return None
        expander = _Expander(cache.environ if process_env else {}, is_template(file), {})
        hidden = cache.environ if cache.is_confined else {}
        before = earlier.variables if earlier else None
        variables = collect_variables([parsed], hidden, (file,), expander.expand, before)
        return EnvFile(parsed, variables, expander.unset_parts)

    return cache.get(("settings env file", file, process_env), compute)


@dataclass(frozen=True, slots=True)
class _Expander:
    """Expands the values of one file, in the order in which they are written."""

    process: Mapping[str, str]
    is_template: bool
    unset_parts: dict[str, str]

    def expand(
        self, pair: tree.Entry, known: Variables, max_length: int, findings: list[Finding]
    ) -> Variable | None:
        if not isinstance(pair.value, tree.Scalar):
            return Variable(pair.name, Unknown.FAILED, pair.value)
        text = str(pair.value.value)
        self.unset_parts.pop(pair.name, None)
        if self.is_template and (is_dummy_value(text) or holds_stand_in(text)):
            return Variable(pair.name, Unknown.IN_TEMPLATE, pair.value)
        if is_sealed(text):
            return Variable(pair.name, Unknown.DEFERRED, pair.value)
        if "${" not in text:
            return expand_like_dotenv(pair, known, max_length, findings)
        names = [span.written for span in find_expansions(pair.value)]
        outer = [n for n in names if n not in known.from_files and n not in known.bare_names]
        if not known.has_hidden:
            known = replace(known, process={n: self.process[n] for n in outer if n in self.process})
        unset = [name for name in outer if name not in self.process and f"${{{name}}}" in text]
        unset += [self.unset_parts[name] for name in names if name in self.unset_parts]
        if unset:
            self.unset_parts[pair.name] = unset[0]
        variable = expand_like_dotenv(pair, known, max_length, findings)
        if self.is_template and variable and (unset or variable.value is Unknown.FAILED):
            return replace(variable, value=Unknown.IN_TEMPLATE)
        return variable
