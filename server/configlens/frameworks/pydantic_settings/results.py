"""Evaluates the classes that read a file, and gives the editor a result for that file."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from configlens.core.findings import Code, Finding
from configlens.core.paths import Path
from configlens.engine.consumers import Consumption, Received
from configlens.engine.env_templates import is_template
from configlens.engine.framework import Framework
from configlens.engine.inputs import parsed_file
from configlens.engine.layers import Layer
from configlens.engine.merged_files import MergedFiles, MergeRequest, Remark
from configlens.engine.pipeline import DocumentResult, checker_of
from configlens.frameworks.pydantic_settings.by_field import values_by_field
from configlens.frameworks.pydantic_settings.consumer import SettingsConsumer
from configlens.frameworks.pydantic_settings.data_files import NO_PLACEHOLDERS, values_in
from configlens.frameworks.pydantic_settings.env_check import (
    CheckedVariables,
    check_env_file,
    check_process,
)
from configlens.frameworks.pydantic_settings.env_files import EnvFile
from configlens.frameworks.pydantic_settings.file_findings import (
    encoding_findings,
    notes_on_files,
    other_encoding_note,
    second_document_findings,
    unread_file_note,
)
from configlens.frameworks.pydantic_settings.file_schemas import (
    data_file_schema,
    env_file_schema,
    fields_schema,
)
from configlens.frameworks.pydantic_settings.loading import Load, read_env_files
from configlens.frameworks.pydantic_settings.missing_fields import (
    missing_from_env_file,
    missing_in,
    missing_key,
    not_set_elsewhere,
    one_note,
)
from configlens.frameworks.pydantic_settings.readers import Link, Reader, Scrutiny
from configlens.frameworks.pydantic_settings.remarks import effect_remark, source_remark
from configlens.frameworks.pydantic_settings.secrecy import secret_variables
from configlens.frameworks.pydantic_settings.unread_variables import UnreadVariables
from configlens.resolution.context import Context
from configlens.resolution.resolution import Resolution
from configlens.resolution.secret_names import SecretNames
from configlens.resolution.secrets import conceal
from configlens.resolution.values import Value
from configlens.resolution.variables import NO_VARIABLES, Variables
from configlens.schema.loading import Schema
from configlens.syntax import formats
from configlens.syntax.cursor import find, label_of
from configlens.validation.checking import STRUCTURAL_CODES, Checked
from configlens.validation.profiles import Mode


class Results:
    """The results for a plan's files. For a Python file, those are all that its classes read."""

    def __init__(
        self, request: MergeRequest, framework: Framework, readers: Sequence[Reader]
    ) -> None:
        self._request, self._framework = request, framework
        files = (parsed_file(request.cache, file) for file in request.plan.layers)
        self._layers = tuple(Layer(parsed, parsed.documents[0]) for parsed in files if parsed)
        self._root = self._layers[0].document.root
        self._is_of_class = self._layers[0].parsed.format is formats.PYTHON
        self._secret_names, self._partly_secret = self._find_secrets(readers)
        self._loads = [Load(request, reader, self._secret_names, self._root) for reader in readers]
        missing = missing_in(self._loads)
        self._missing = missing if self._is_of_class else not_set_elsewhere(missing)
        self._findings: list[Finding] = []
        self._in_other_encodings: set[str] = set()
        self._checks: dict[str, dict[Load, CheckedVariables]] = {}

    def merged_files(self, problems: Sequence[Finding] = ()) -> MergedFiles:
        env_files = {found.file: found for load in self._loads for found in load.env_files}
        data_files = {file: load for load in self._loads for file in load.data_files}
        shown = [*self._request.plan.layers]
        if self._is_of_class:
            shown = [*env_files, *data_files]
        parts = [self._env_part(env_files[file]) for file in shown if file in env_files]
        parts += [self._data_part(file, data_files[file]) for file in shown if file in data_files]
        self._findings += self._class_findings()
        whole = self._whole((*problems, *self._selected(self._findings)))
        secret = self._secret_names.variables - self._request.options.secret_variables
        return MergedFiles(
            tuple(parts) or (whole,),
            whole,
            tuple(part.layers[0].parsed for part in parts if self._is_of_class),
            (),
            lambda _: None,
            secret | self._partly_secret,
            remark_at=self._remark_at,
            in_other_encodings=frozenset(self._in_other_encodings),
            consumptions=tuple(
                Consumption(
                    SettingsConsumer(load.cache, load.settings_class),
                    partial(self._received_by, load),
                    is_guessed=load.reader.link is Link.INDIRECT,
                )
                for load in self._loads
                if load.reader.scrutiny is not Scrutiny.NONE
            ),
        )

    def _received_by(self, load: Load, name: str) -> Received | None:
        """Return what the class makes of a variable, as the last file that is shown sets it."""
        for checks in reversed(self._checks.values()):
            if load in checks and name in checks[load].values:
                return Received(checks[load].values[name], not checks[load].findings.get(name))
        return None

    def _find_secrets(self, readers: Sequence[Reader]) -> tuple[SecretNames, frozenset[str]]:
        settings, whole, partly = self._request.settings, set[str](), set[str]()
        for reader in readers:
            names = [name for f in read_env_files(self._request, reader) for name in f.entries]
            found = secret_variables(reader.settings_class, (*names, *self._request.cache.environ))
            whole, partly = whole | found[0], partly | found[1]
        # A value that expands JSON with a secret inside shows that secret as plain text.
        files = (found for reader in readers for found in read_env_files(self._request, reader))
        expanded = set[str]().union(*(e for f in files for e in f.variables.expansions.values()))
        variables = self._request.options.secret_variables | whole | (partly & expanded)
        names_ = SecretNames(settings.secrets or (), settings.not_secrets or (), variables)
        return names_, frozenset(partly)

    def _env_part(self, env_file: EnvFile) -> DocumentResult:
        loads = [load for load in self._loads if env_file.file in load.assignments]
        checks = {load: check_env_file(load, env_file) for load in loads}
        by_name = _agreed_findings(checks)
        unread = UnreadVariables(loads, env_file)
        for name, findings in by_name.items():
            is_on_key = findings[0].span is env_file.entries[name].key
            if is_on_key and findings[0].code is Code.UNKNOWN_KEY:
                findings[0] = unread.with_fix(findings[0], name)
        self._findings += (finding for findings in by_name.values() for finding in findings)
        self._findings += (*unread.findings(set(by_name)), *env_file.variables.findings)
        self._findings += encoding_findings(loads, env_file)
        if note := other_encoding_note(loads, env_file):
            self._findings.append(note)
            self._in_other_encodings.add(env_file.file)
        root = env_file.parsed.documents[0].root
        missing = [m for m in self._missing if self._place_for_missing(m.load) == env_file.file]
        unmeant = (one for one in missing if one.variable not in unread.meant)
        self._findings += filter(None, (missing_from_env_file(one, root.label) for one in unmeant))
        values = {name: found.value for name, found in loads[0].assignments[env_file.file].items()}
        for check in reversed(checks.values()):
            values |= check.values
        self._checks[env_file.file] = checks
        value = Value(values, root, entries=dict(env_file.entries))
        rejections = (replace(found[0], path=(name,)) for name, found in by_name.items())
        required = [one.variable for one in self._missing if one.variable]
        names = replace(
            self._secret_names, variables=self._secret_names.variables | self._partly_secret
        )
        return self._result(
            (Layer(env_file.parsed, env_file.parsed.documents[0]),),
            env_file_schema(loads, env_file, required),
            Checked(value, value, tuple(rejections)),
            env_file.variables.with_secrets(names),
        )

    def _data_part(self, file: str, first: Load) -> DocumentResult:
        parsed, source = first.data_files[file]
        value = values_in(self._request.cache, parsed, self._secret_names)
        loads = [load for load in self._loads if file in load.data_files]
        schema = data_file_schema(first, source.section)
        for load in loads:
            self._findings += self._data_findings(load, file, loads)
        checker = checker_of(self._request.settings, schema)
        checked = checker.check(conceal(value, (schema.root,) if schema.root else ()), schema.root)
        return self._result((Layer(parsed, parsed.documents[0]),), schema, checked)

    def _data_findings(self, load: Load, file: str, loads: list[Load]) -> Iterator[Finding]:
        parsed, source = load.data_files[file]
        section, root = load.section_of(file), parsed.documents[0].root
        is_sure = not (load.is_in_doubt or source in load.settings_class.sources.unread)
        is_sure &= not any(o.settings_class.is_alternative_to(load.settings_class) for o in loads)
        effective = {f.span.place: f for f in load.checked.findings if f.span.file == file}
        for finding in load.check(section).findings if section else ():
            # A section that is no mapping stops the source, whatever the other sources give.
            is_effective = finding.span.place in effective or not finding.path
            is_absence = finding.code is Code.MISSING_KEY
            if not (is_absence and (load.can_set(finding) or not is_effective)):
                placed = replace(finding, path=(*source.section, *(finding.path or ())))
                yield placed if is_sure and is_effective else placed.as_warning()
        written = find(root, source.section)
        at = label_of(*written) if written else root.label
        if source in load.settings_class.sources.unread:
            yield unread_file_note(load, parsed, at)
            return
        if is_sure:
            yield from second_document_findings(load, parsed)
        if self._place_for_missing(load) == file:
            own = (one for one in self._missing if one.load is load)
            yield from (missing_key(one, at, source.section) for one in own)

    def _place_for_missing(self, load: Load) -> str | None:
        """Return the one file in which a class's missing fields are reported."""
        if load.reader.is_base and not self._is_of_class:
            return None
        read = (f for source in load.settings_class.sources.data_files for f in source.files)
        files = [found.file for found in load.env_files]
        # A template is a list of all that is needed, wherever it comes among the files.
        own = [file for file in self._request.plan.layers if file in files and is_template(file)]
        return next(iter((*own, *files, *filter(load.data_files.__contains__, read))), None)

    def _class_findings(self) -> Iterator[Finding]:
        """Yield the findings that are about a class or the process, and not about one file."""
        start = self._root.label
        for load in self._loads:
            at = load.model.location.span if self._is_of_class else start
            found = check_process(load)
            yield from found if self._is_of_class else map(Finding.as_warning, found)
            if note := load.settings_class.note:
                yield note.finding(at)
            missing = [one for one in self._missing if one.load is load]
            if self._is_of_class and missing and self._place_for_missing(load) is None:
                yield one_note(missing)
            if self._is_of_class:
                yield from notes_on_files(load, self._request.settings.env_files or ())

    def _selected(self, findings: list[Finding]) -> list[Finding]:
        mode = self._request.settings.mode
        if mode == Mode.DISABLED:
            return []
        if self._request.options.structural:
            findings = [finding for finding in findings if finding.code in STRUCTURAL_CODES]
        return [f.as_warning() for f in findings] if mode == Mode.WARN_ONLY else findings

    def _whole(self, findings: tuple[Finding, ...]) -> DocumentResult:
        values = {load.model.name: values_by_field(load) for load in self._loads}
        value = next(iter(values.values())) if len(values) == 1 else Value(values, self._root)
        rejections = tuple(found for load in self._loads[:1] for found in load.checked.findings)
        schema = fields_schema(self._loads)
        whole = self._result(self._layers, schema, Checked(value, value, rejections))
        return whole.with_fields(findings=findings)

    def _result(
        self,
        layers: tuple[Layer, ...],
        schema: Schema | None,
        checked: Checked,
        own_variables: Variables = NO_VARIABLES,
    ) -> DocumentResult:
        settings = replace(self._request.settings, env_files=())
        variables = Variables({}, {}, secret_names=self._secret_names)
        context = Context(
            NO_PLACEHOLDERS, variables, self._request.cache, schema, own_variables=own_variables
        )
        return DocumentResult(
            self._request.plan.environment,
            layers,
            settings,
            self._framework,
            checker_of(settings, schema),
            Resolution(layers[0].document.root, context),
            checked.validated,
            checked,
            (),
            (),
        )

    def _remark_at(self, result: DocumentResult, path: Path) -> Remark | None:
        if result.layers is self._layers:
            value = result.value.at(path) if path else None
            is_written = value is not None and not value.origin and value.node is not self._root
            return source_remark(self._loads, value) if value and is_written else None
        file = result.layers[0].file
        is_variable = file in self._checks and len(path) == 1
        return effect_remark(self._checks[file], file, str(path[0])) if is_variable else None


def _agreed_findings(checks: dict[Load, CheckedVariables]) -> dict[str, list[Finding]]:
    """Return each variable's findings, unless another variant of the class accepts its value."""
    agreed: dict[str, list[Finding]] = {}
    for load, check in checks.items():
        if load.reader.scrutiny is Scrutiny.NONE:
            continue
        alternatives = [
            other_check
            for other, other_check in checks.items()
            if other.settings_class.is_alternative_to(load.settings_class)
        ]
        for name, findings in check.findings.items():
            if findings and all(o.findings.get(name) or name not in o.values for o in alternatives):
                agreed.setdefault(name, []).extend(findings)
    return agreed
