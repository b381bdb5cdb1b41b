"""Merges the sources of one settings class and validates the result, as making the class does."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import cast

from configlens.core.findings import Code, Finding
from configlens.core.paths import Step
from configlens.core.spans import Span
from configlens.engine.env_templates import is_template
from configlens.engine.inputs import parsed_file
from configlens.engine.merged_files import MergeRequest
from configlens.engine.pipeline import checker_of
from configlens.frameworks.pydantic_settings.data_files import values_in, with_field_keys
from configlens.frameworks.pydantic_settings.decoding import Decoder, overlay, process_place
from configlens.frameworks.pydantic_settings.env_files import Assignment, EnvFile, read_env_file
from configlens.frameworks.pydantic_settings.readers import Link, Reader, Scrutiny
from configlens.frameworks.pydantic_settings.sources import DataFiles, Standard
from configlens.python.models.description import Default, Field, Flavour, Type
from configlens.resolution.secret_names import SecretNames
from configlens.resolution.secrets import conceal, guess_from_key, value_of_variable
from configlens.resolution.values import Unknown, Value
from configlens.resolution.variables import Variables
from configlens.schema.rules import Rules, possible_children
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Node
from configlens.validation.checking import Checked
from configlens.validation.scalar_coercion import default_value

_MOST_REMEMBERED = 20_000


class Load:
    """One class, made from its files and from the process environment."""

    def __init__(
        self,
        request: MergeRequest,
        reader: Reader,
        secret_names: SecretNames,
        root: Node,
        given: Mapping[str, Value] | None = None,
    ) -> None:
        """`given` holds a container's variables, which take the place of the process's."""
        self.cache, self.reader = request.cache, reader
        self.settings_class = settings_class = reader.settings_class
        self.model, self.naming = settings_class.model, settings_class.naming
        self.checker = checker_of(request.settings, settings_class.schema)
        self.secret_names = secret_names
        self._root = root
        self.env_files = read_env_files(request, reader)
        self._process = self.cache.environ if reads_process(request) else {}
        self._decoder = Decoder(self.naming, secret_names, settings_class.sources.has_own_parser)
        # Every variable of each env file, by the file and then by the name as it is written.
        self.assignments = {found.file: self._assignments_in(found) for found in self.env_files}
        self.from_process = self._outer_assignments(
            self._from_process() if given is None else given
        )
        self.from_files = self._effective(self.env_files)
        self.data_files: dict[str, tuple[ParsedFile, DataFiles]] = {
            file: (parsed, source)
            for source in (*settings_class.sources.unread, *settings_class.sources.data_files)
            for file in source.files
            if (parsed := parsed_file(self.cache, file, source.format))
        }
        data = self._merged_sources()
        # The required fields that nothing sets.
        self.lacking = [
            field
            for field in self.model.fields
            if field.default is Default.REQUIRED and not data.partial and not self._has(data, field)
        ]
        absent = Value(self.why_supplied or Unknown.UNSET, root)
        self.checked = self.check(
            data.with_children({self.naming.key_of(field): absent for field in self.lacking})
        )

    @property
    def rules(self) -> Rules:
        root = self.settings_class.schema.root
        return (root,) if root else ()

    @property
    def not_json(self) -> Mapping[Assignment, Type]:
        return self._decoder.not_json

    @property
    def is_in_doubt(self) -> bool:
        """Say whether the class may accept what its fields seem to refuse."""
        is_unsure = self.reader.scrutiny is not Scrutiny.FULL
        return is_unsure or self.settings_class.sources.has_own_parser or bool(self.model.doubt)

    @property
    def why_supplied(self) -> Unknown | None:
        """Return why a field that no source is seen to set may have a value all the same."""
        if self.cache.is_confined:
            return Unknown.UNTRUSTED
        is_unseen = self.settings_class.sources.has_unseen or not self.naming.is_known
        return Unknown.DEFERRED if is_unseen or self.model.doubt else None

    @cached_property
    def assignments_by_span(self) -> dict[Span, Assignment]:
        in_files = (found for own in self.assignments.values() for found in own.values())
        every = (*in_files, *self.from_process.values())
        return {span: found for found in every for span in (found.key, found.value.node)}

    def rules_at(self, path: Iterable[str]) -> Rules:
        rules = self.rules
        for key in path:
            rules = possible_children(rules, key)
        return rules

    def check(self, data: Value) -> Checked:
        return self.checker.check(conceal(data, self.rules), next(iter(self.rules), None))

    def check_alone(self, assignments: Iterable[Assignment]) -> Checked:
        """Validate some variables as if nothing overrode them. Missing keys then mean nothing."""
        folded = {self.naming.fold(found.name): found for found in assignments}
        return self.check(replace(self._decoder.decode(folded, self._root), partial=True))

    def section_of(self, file: str) -> Value | None:
        """Return the part of a data file that holds the settings."""
        parsed, source = self.data_files[file]
        section = values_in(self.cache, parsed, self.secret_names).at(source.section)
        if section is None or section.data is None:
            return None
        return with_field_keys(section, self.naming)

    def can_set(self, finding: Finding) -> bool:
        """Say whether a finding is about a missing key that another source could supply."""
        path = finding.path or ()
        if finding.code is not Code.MISSING_KEY or not all(isinstance(key, str) for key in path):
            return False
        is_in_json = finding.span in self.assignments_by_span and not self.naming.delimiter
        return not is_in_json or self.why_supplied is not None

    def is_ignored(self, assignment: Assignment) -> bool:
        return assignment.value.data == "" and self.model.config.get("env_ignore_empty") is True

    def is_extra(self, assignment: Assignment) -> bool:
        """Say whether a variable of an env file is given to the class, though no field reads it."""
        if self.naming.targets_of(assignment.name) or not self.naming.is_known:
            return False
        if self.reader.link is Link.INDIRECT or self.model.flavour is not Flavour.PYDANTIC:
            return False
        name, filtering = (
            self.naming.fold(assignment.name),
            self.model.config.get("dotenv_filtering"),
        )
        if filtering is not None:
            return filtering == "match_prefix" and name.startswith(self.naming.prefix)
        is_bare_name = bool(self.naming.prefix) and name in self.naming.lookups
        return assignment.value.data != "" and not is_bare_name

    def extra_key(self, assignment: Assignment) -> str:
        """Return the key under which an extra variable is given to the class."""
        name, options = self.naming.fold(assignment.name), self.model.config
        keeps_prefix = options.get("extra") == "forbid" and not options.get("dotenv_filtering")
        return name if keeps_prefix else name.removeprefix(self.naming.prefix)

    def _assignments_in(self, env_file: EnvFile) -> dict[str, Assignment]:
        """Make a file's assignments. An unchanged one keeps its value, and so its results."""
        names, memo = self.secret_names, self.settings_class.memo
        variables = env_file.variables.with_secrets(names).from_files
        key = Assignment, env_file.file, names.secret, names.plain
        earlier = cast("dict[object, Assignment]", memo.get(key, {}))
        current: dict[object, Assignment] = {}
        for name, entry in env_file.entries.items():
            variable = variables[name]
            inputs = entry, variable.value, variable.is_secret or variable.holds_secret
            if inputs not in earlier:
                value = self._guess_secrecy(name, value_of_variable(variable, entry.value, names))
                earlier[inputs] = Assignment(name, entry.key, replace(value, external=True))
            current[inputs] = earlier[inputs]
        memo[key] = current
        return dict(zip(env_file.entries, current.values(), strict=True))

    def _from_process(self) -> dict[str, Value]:
        variables = Variables(self._process, {}, secret_names=self.secret_names)
        read = filter(None, map(variables.get, filter(self.naming.targets_of, self._process)))
        return {v.name: value_of_variable(v, self._root, self.secret_names) for v in read}

    def _outer_assignments(self, values: Mapping[str, Value]) -> dict[str, Assignment]:
        """Place the variables that no file of the class sets at the fields that read them."""
        names = self.secret_names
        key = Load, names.secret, names.plain
        known = cast("dict[object, Assignment]", self.settings_class.memo.setdefault(key, {}))
        if len(known) > _MOST_REMEMBERED:
            known.clear()
        found: dict[str, Assignment] = {}
        for name, given in values.items():
            if not (targets := self.naming.targets_of(name)):
                continue
            # An unchanged variable keeps its value, and so its results.
            inputs = name, given.data, given.secrecy
            if inputs not in known:
                field = targets[0].field or targets[0].outermost
                node = process_place(field, given.data if isinstance(given.data, str) else "")
                value = Value(given.data, node, secrecy=given.secrecy, external=True)
                value = self._guess_secrecy(name, value)
                known[inputs] = Assignment(name, process_place(field, name), value, True)
            if not self.is_ignored(known[inputs]):
                found[self.naming.fold(name)] = known[inputs]
        return found

    def _guess_secrecy(self, name: str, value: Value) -> Value:
        """Let a field's name mark a secret, where the variable has another name."""
        for target in self.naming.targets_of(name):
            if target.field and target.field.aliases:
                value = guess_from_key(value, target.field.name, self.secret_names)
        return value

    def _effective(self, env_files: Iterable[EnvFile]) -> dict[str, Assignment]:
        found: dict[str, Assignment] = {}
        for env_file in env_files:
            for name in env_file.variables.bare_names - env_file.entries.keys():
                found.pop(self.naming.fold(name), None)
            for name, assignment in self.assignments[env_file.file].items():
                if not self.is_ignored(assignment):
                    found[self.naming.fold(name)] = assignment
        return found

    def _merged_sources(self) -> Value:
        order = self.settings_class.sources.order
        # The variables of a file that the class does not read itself come through the process.
        if Standard.ENV_FILES not in order and Standard.PROCESS in order:
            index = order.index(Standard.PROCESS) + 1
            order = (*order[:index], Standard.ENV_FILES, *order[index:])
        layers = [self._values_from(source) for source in reversed(order)]
        merged = Value({}, self._root, entries={})
        for layer in filter(None, layers):
            is_first = not (merged.data or merged.partial) and layer.node is self._root
            merged = layer if is_first else overlay(merged, layer)
        is_partial = any(env_file.variables.partial for env_file in self.env_files)
        return self._over_defaults(replace(merged, partial=merged.partial or is_partial))

    def _values_from(self, source: Standard | DataFiles) -> Value | None:
        if source is Standard.PROCESS:
            return (
                self._decoder.decode(self.from_process, self._root) if self.from_process else None
            )
        if source is Standard.ENV_FILES:
            return self._with_extras(self._decoder.decode(self.from_files, self._root))
        if isinstance(source, Standard):
            return None
        merged: Value | None = None
        for section in map(self.section_of, filter(self.data_files.__contains__, source.files)):
            merged = overlay(merged, section, deeply=source.merges_deeply) if section else merged
        if merged and isinstance(merged.data, Unknown):
            return Value({}, merged.node, partial=True)
        return merged

    def _with_extras(self, data: Value) -> Value:
        """Add the extra variables that the class keeps, or that happen to be a field's key."""
        keeps = self.model.config.get("extra") == "allow"
        added: dict[Step, Value] = {}
        for assignment in filter(self.is_extra, self.from_files.values()):
            key = self.extra_key(assignment)
            if data.child(key) is None and (keeps or key in self.naming.keys):
                added[key] = assignment.value
        return data.with_children(added)

    def _over_defaults(self, data: Value) -> Value:
        """Apply `nested_model_default_partial_update`, which merges a model into its default."""
        if not self.model.config.get("nested_model_default_partial_update"):
            return data
        for field in self.model.fields:
            key = self.naming.key_of(field)
            given, rules = data.child(key), self.rules_at((key,))
            if given and isinstance(given.data, dict) and rules:
                if field.default is Default.COMPUTED:
                    data = data.with_children({key: replace(given, partial=True)})
                elif isinstance(field.default, dict) and self.naming.holds_model(field.type):
                    default = default_value(rules[0], Value(None, given.node))
                    data = data.with_children({key: overlay(default, given)})
        return data

    def _has(self, data: Value, field: Field) -> bool:
        if data.child(self.naming.key_of(field)):
            return True
        return any(data.child(str(path[0])) for path in self.model.paths_of(field))


def reads_process(request: MergeRequest) -> bool:
    """Say whether the process environment counts. A template is judged without it."""
    is_of_template = is_template(request.plan.layers[-1])
    is_off = request.settings.process_env is False or request.options.structural
    return not (is_off or is_of_template)


def read_env_files(request: MergeRequest, reader: Reader) -> list[EnvFile]:
    found = (read_env_file(request.cache, f, reads_process(request)) for f in reader.env_files)
    return list(filter(None, found))
