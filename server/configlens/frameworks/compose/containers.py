"""Works out the environment that each service's container gets."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from configlens.core.messages import escape_controls
from configlens.core.paths import Path
from configlens.core.spans import Span, span_in
from configlens.engine.merged_files import PassedEnvFiles
from configlens.engine.programs import ProvidedVariable
from configlens.frameworks.compose.blame import cause_of
from configlens.frameworks.compose.named_files import ENV_FILE, NamedFiles
from configlens.frameworks.compose.pairs import pairs_in
from configlens.frameworks.compose.values import field_of, items_of, text_of
from configlens.frameworks.compose.variables import passed_variables, variables_mentioned
from configlens.resolution.secrets import value_of_variable
from configlens.resolution.values import Unknown, Value, Variable
from configlens.resolution.variables import Variables
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Mapping, Node

_BARE_NAME = re.compile(r"^[ \t]*+(?:export[ \t]++)?+(?P<name>[\w.-]++)[ \t]*+\r?$", re.MULTILINE)


@dataclass(slots=True)
class Containers:
    """The services of a project, with the env files that each one lists."""

    services: dict[str, Value]
    # For each service, the definitions that were merged into it, in order.
    definitions: dict[str, list[Value]]
    # The project's variables, with the secret ones marked.
    variables: Variables
    _env_files: dict[str, Variables] = field(default_factory=dict)
    # For each service, where it names each env file that was found.
    _listed: dict[str, dict[str, Span]] = field(default_factory=dict)

    def read_env_files(self, named_files: NamedFiles, folder: str) -> None:
        for name, service in self.services.items():
            for path in items_of(service.child("label_file")):
                named_files.find(path, folder, "label file")
            if entries := items_of(service.child("env_file")):
                self._env_files[name] = self._read(name, entries, named_files, folder)

    @property
    def passed_env_files(self) -> tuple[PassedEnvFiles, ...]:
        return tuple(
            PassedEnvFiles(f"the service {escape_controls(name)}", variables)
            for name, variables in self._env_files.items()
        )

    def variables_at(self, path: Path) -> list[ProvidedVariable] | None:
        is_service = len(path) == 2 and path[0] == "services" and path[1] in self.services
        return list(self.environment_of(str(path[1])).values()) if is_service else None

    def environment_of(self, service: str) -> dict[str, ProvidedVariable]:
        """Return the container's variables by name. `environment` wins over every env file."""
        from_env_files = list(self._from_env_files(service))
        assignments = [
            *from_env_files,
            *(found for part in self.definitions.get(service, ()) for found in self._written(part)),
        ]
        final = [*from_env_files, *self._written(self.services[service])]
        places: dict[str, dict[tuple[str, int], Span]] = {}
        for variable in assignments:
            places.setdefault(variable.name, {})[variable.source.file, variable.source.start] = (
                variable.source
            )
        return {
            variable.name: ProvidedVariable(
                variable.name,
                variable.value,
                variable.source,
                tuple(
                    span
                    for place, span in places.get(variable.name, {}).items()
                    if place != variable.source.place[:2]
                ),
                self._listed.get(service, {}).get(variable.source.file),
            )
            for variable in final
        }

    def knows_every_name(self, service: str) -> bool:
        """Say whether every env file of the service was read, and every variable has a name."""
        definition, from_files = self.services[service], self._env_files.get(service)
        written = definition.child("environment")
        if written and (written.partial or isinstance(written.data, Unknown)):
            return False
        lacks_a_file = len(self._listed.get(service, ())) < len(
            items_of(definition.child("env_file"))
        )
        is_list = written is not None and isinstance(written.data, list)
        pairs = pairs_in(written, self.variables.secret_names) if is_list else ()
        has_unnamed = any(pair.name is None for pair in pairs)
        return not (lacks_a_file or has_unnamed or (from_files and from_files.partial))

    def _read(
        self, name: str, entries: list[Value], named_files: NamedFiles, folder: str
    ) -> Variables:
        service, listed = self.services[name], self._listed.setdefault(name, {})
        files: dict[str, bool] = {}
        for entry in entries:
            required = entry.child("required")
            is_required = required is None or required.data is True
            if file := named_files.find(
                field_of(entry, "path"), folder, ENV_FILE, is_required=is_required
            ):
                listed[file] = cause_of(field_of(entry, "path") or entry).span
                files.pop(file, None)
                files[file] = text_of(entry.child("format")) == "raw"
        # Only the entries that the files expand count, so that services can share one result.
        texts = filter(None, map(named_files.cache.read, files))
        expanded = {found for text in texts for found in variables_mentioned(text.content)}
        own = tuple(
            Variable(found.name, _as_text(found.value), holds_secret=found.value.is_secret)
            for found in (self._written(service) if expanded else ())
            if found.name in expanded and found.value
        )
        raw_files = frozenset(file for file, is_raw in files.items() if is_raw)
        passed = passed_variables(named_files.cache, tuple(files), self.variables, raw_files, own)
        names = self.variables.secret_names
        hidden = {variable.name for variable in own if variable.holds_secret} | (
            expanded & self.variables.secret
        )
        return passed.with_secrets(replace(names, variables=names.variables | hidden))

    def _written(self, service: Value) -> Iterator[ProvidedVariable]:
        for pair in pairs_in(service.child("environment"), self.variables.secret_names):
            if pair.name is not None:
                yield ProvidedVariable(
                    pair.name, None if pair.value.data is None else pair.value, pair.place
                )

    def _from_env_files(self, service: str) -> Iterator[ProvidedVariable]:
        variables = self._env_files.get(service)
        if not variables:
            return
        for parsed in variables.parsed_files:
            root, names = parsed.documents[0].root, variables.secret_names
            for span in _bare_names(parsed):
                if inherited := self.variables.get(span.written):
                    yield ProvidedVariable(
                        span.written, value_of_variable(inherited, root, names), span
                    )
            for pair in root.pairs if isinstance(root, Mapping) else ():
                value = value_of_variable(variables.assigned[pair.value], pair.value, names)
                yield ProvidedVariable(pair.name, value, pair.key)


def _as_text(value: Value) -> str | Unknown:
    return value.data if isinstance(value.data, str | Unknown) else str(value.data).lower()


def _bare_names(parsed: ParsedFile) -> Iterator[Span]:
    """Find the names without a value, which pass on the project's variable of that name."""
    root = parsed.documents[0].root
    values: list[Node] = [pair.value for pair in root.pairs] if isinstance(root, Mapping) else []
    multi_line = [value for value in values if "\n" in value.written]
    for match in _BARE_NAME.finditer(parsed.text.content):
        if not any(value.covers(match.start()) for value in multi_line):
            yield span_in(parsed.text, *match.span("name"))
