"""Makes a settings class from what a container has: its variables, and the files in it."""

import glob
import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import islice

from configlens.core.findings import Code, Finding
from configlens.core.paths import name_path
from configlens.core.typos import meant_by
from configlens.engine.cache import Cache
from configlens.engine.consumers import ConsumerField, EnvironmentCheck, Received
from configlens.engine.env_templates import is_template, template_beside
from configlens.engine.merged_files import MergeRequest
from configlens.engine.programs import Program, ProvidedVariable
from configlens.engine.settings import Options, Plan, Settings
from configlens.frameworks.pydantic_settings.catalogue import SettingsClass
from configlens.frameworks.pydantic_settings.env_check import (
    check_env_file,
    check_outer_variables,
    is_about_a_dummy_secret,
)
from configlens.frameworks.pydantic_settings.guessing import variables_read
from configlens.frameworks.pydantic_settings.loading import Load
from configlens.frameworks.pydantic_settings.missing_fields import missing_in
from configlens.frameworks.pydantic_settings.readers import Link, Reader, readers_of
from configlens.frameworks.pydantic_settings.secrecy import secret_variables
from configlens.frameworks.pydantic_settings.stand_ins import (
    holds_stand_in,
    is_sealed,
    may_be_stand_in,
)
from configlens.frameworks.pydantic_settings.unread_variables import (
    is_read_by_field,
    is_read_by_other_code,
)
from configlens.frameworks.pydantic_settings.variable_fields import field_of, fields_by_variable
from configlens.python.project_folders import folders_in_repository
from configlens.python.source_search import loads_env_files, variables_in_code
from configlens.resolution.secret_names import SecretNames
from configlens.resolution.values import Absent, Unknown, Value, Variable, walk_origins
from configlens.syntax.tree import Scalar

# Comparing names takes time, and a container with more unread variables than this has no typo.
_MOST_COMPARED = 500


class ContainerCheck:
    """One class in one container."""

    def __init__(
        self,
        cache: Cache,
        settings_class: SettingsClass,
        program: Program,
        variables: Mapping[str, ProvidedVariable],
        settings: Settings,
        options: Options,
    ) -> None:
        self._cache, self._class, self._naming = cache, settings_class, settings_class.naming
        self._program, self._variables, self._image = program, variables, program.image()
        self._folder, self._options = os.path.dirname(settings_class.file), options
        self._named_files = [f for files in settings_class.sources.env_file_lists for f in files]
        env_files = tuple(dict.fromkeys(filter(None, map(self._in_container, self._named_files))))
        span = settings_class.model.location.span
        root = Scalar(span.fragment, span.low, span.high, "")
        given = dict.fromkeys(self._image.preset_variables, Value(Unknown.DEFERRED, root))
        given |= {
            name: _as_text(variable, root)
            for name, variable in variables.items()
            if self._naming.targets_of(name)
        }
        in_files = variables_read(cache, env_files, settings_class)
        whole, partly = secret_variables(settings_class, (*variables, *in_files))
        self._secret = frozenset(whole | partly)
        names = SecretNames(
            settings.secrets or (), settings.not_secrets or (), options.secret_variables | whole
        )
        plan, own_settings = Plan((settings_class.file,)), Settings(process_env=False)
        request = MergeRequest(cache, plan, options, own_settings, ())
        reader = Reader(settings_class, env_files, Link.LIKELY)
        self._load = Load(request, reader, names, root, given)

    def result(self) -> EnvironmentCheck:
        checked = check_outer_variables(self._load)
        refused = [
            (variable, _without_place(finding))
            for name, findings in checked.findings.items()
            if (variable := self._variables.get(name))
            for finding in findings
            if not (_is_excused(variable, finding) or self._image.changes_at_start(name))
        ]
        rejected = {variable.name for variable, _ in refused}
        received = {n: Received(value, n not in rejected) for n, value in checked.values.items()}
        misspelt = list(self._misspelt())
        meant = {field.variable for _, field in misspelt}
        missing = [field for field in self._missing() if field.variable not in meant]
        refused += self._refused_in_files()
        return EnvironmentCheck(received, refused, missing, misspelt, self._secret)

    def _in_container(self, env_file: str) -> str | None:
        """Return the file that the container has where the class looks for one of its own."""
        found = self._image.file_in_place_of(env_file)
        if found or not self._image.has(env_file):
            return found
        if self._cache.is_file(env_file) or not self._options.falls_back_on_templates:
            return env_file
        return template_beside(self._cache, env_file) or env_file

    def _names(self, env_file: str) -> bool:
        readers = readers_of(self._cache, env_file, [self._class])
        return any(reader.link is not Link.INDIRECT for reader in readers)

    def _refused_in_files(self) -> Iterator[tuple[ProvidedVariable, Finding]]:
        """Check the files that stand in for the class's own. Those are checked by themselves."""
        for env_file in self._load.env_files:
            if not self._names(env_file.file):
                checked = check_env_file(self._load, env_file)
                for name, findings in checked.findings.items():
                    found = self._load.assignments[env_file.file][name]
                    variable = ProvidedVariable(
                        name, found.value, found.key, (), self._program.span
                    )
                    if name not in checked.overridden and name not in env_file.unset_parts:
                        yield from ((variable, _without_place(finding)) for finding in findings)

    def _missing(self) -> Iterator[ConsumerField]:
        lacking = missing_in([self._load]) if self._program.has_only_listed_variables else []
        for name in dict.fromkeys(one.variable for one in lacking if one.variable):
            if not self._may_be_set(name):
                yield field_of(self._class, name, self._naming.targets_of(name)[0])

    def _may_be_set(self, name: str) -> bool:
        """Say whether something that is not a source of the class may set a variable first."""
        if self._program.source_folder and not self._image.is_known:
            return True
        if self._image.may_set(name) or self._lacks_a_private_file:
            return True
        fold = self._naming.fold
        if fold(name) in map(fold, variables_in_code(self._cache, self._folder)):
            return True
        is_loose = self._class.sources.has_computed_env_file
        if not (is_loose or loads_env_files(self._cache, self._folder)):
            return False
        folders = folders_in_repository(self._cache, self._folder)
        near = (
            f for at in folders for f in self._cache.glob(os.path.join(glob.escape(at), ".env*"))
        )
        renamed = self._image.file_in_place_of(os.path.join(self._folder, ".env"))
        files = [*filter(self._image.has, near), *filter(None, [renamed])]
        return fold(name) in map(fold, variables_read(self._cache, files, self._class))

    @cached_property
    def _lacks_a_private_file(self) -> bool:
        """Say whether the container would have an env file that each developer writes for it."""
        absent = [file for file in self._load.reader.env_files if not self._cache.is_file(file)]
        folders = folders_in_repository(self._cache, os.path.dirname(absent[0])) if absent else ()
        texts = (self._cache.read(os.path.join(folder, ".gitignore")) for folder in folders)
        is_private = any(".env" in text.content for text in texts if text)
        return is_private and len(absent) == len(self._load.reader.env_files)

    def _misspelt(self) -> Iterator[tuple[ProvidedVariable, ConsumerField]]:
        load = self._load
        unread = [v for name, v in self._variables.items() if not is_read_by_field(load, name)]
        if not unread:
            return
        set_names = (*self._variables, *self._image.preset_variables, *load.from_files)
        taken = {target.path for name in set_names for target in self._naming.targets_of(name)}
        fields = fields_by_variable(self._class)
        unset = {n: f for n, f in fields.items() if self._naming.variables[n].path not in taken}
        for variable in islice(unread if unset else (), _MOST_COMPARED):
            prefixed = self._naming.spelled(self._naming.prefix + variable.name)
            is_unprefixed = prefixed in unset and unset[prefixed].is_required
            meant = prefixed if is_unprefixed else meant_by(variable.name, unset)
            if meant is None or self._image.reads_at_start(variable.name):
                continue
            if is_read_by_other_code(load, variable.name):
                continue
            # An env file that the class is known to read has this finding already.
            if not (variable.listed_at and self._names(variable.source.file)):
                yield variable, unset[meant]


def _as_text(variable: ProvidedVariable, root: Scalar) -> Value:
    """Return the text that the container gets. What the user's shell may yet set is unknown."""
    value = variable.value
    if value is None or value.is_collection:
        return Value(Unknown.UNSET, root)
    sources = [origin.source for _, origin in walk_origins(value)]
    text = str(value.data).lower() if isinstance(value.data, bool) else str(value.data)
    data: str | Unknown = value.data if isinstance(value.data, Unknown) else text
    if any(isinstance(source, Absent) and source.finding for source in sources):
        data = Unknown.UNSET
    elif is_sealed(text):
        data = Unknown.DEFERRED
    elif _is_from_template(variable) and holds_stand_in(text):
        data = Unknown.IN_TEMPLATE
    return Value(data, root, secrecy=value.secrecy)


def _is_from_template(variable: ProvidedVariable) -> bool:
    sources = (
        (origin.source for _, origin in walk_origins(variable.value)) if variable.value else ()
    )
    spans = (source.span for source in sources if isinstance(source, Variable))
    return any(is_template(span.file) for span in (variable.source, *filter(None, spans)))


def _is_excused(variable: ProvidedVariable, finding: Finding) -> bool:
    """Say whether the value is a template's description of what to write."""
    if variable.value is None or not _is_from_template(variable):
        return False
    is_stand_in = may_be_stand_in(variable.name, str(variable.value.data))
    return finding.code is not Code.UNKNOWN_KEY and (
        is_stand_in or is_about_a_dummy_secret(finding)
    )


def _without_place(finding: Finding) -> Finding:
    message = finding.message.removesuffix(f": {name_path(finding.path or ())}")
    return replace(finding, message=message, path=None, fix=None, secondary_spans=())
