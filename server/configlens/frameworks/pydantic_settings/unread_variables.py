"""Reports the variables of an env file that no field reads: misspelt ones, and refused extras."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace

from configlens.core.findings import Code, Finding, Fix, Related, Severity
from configlens.core.messages import escape_controls, near_miss
from configlens.core.typos import meant_by
from configlens.frameworks.pydantic_settings.containers import set_by_compose
from configlens.frameworks.pydantic_settings.env_files import Assignment, EnvFile
from configlens.frameworks.pydantic_settings.loading import Load
from configlens.frameworks.pydantic_settings.naming import Naming, Target, may_be_unknown
from configlens.frameworks.pydantic_settings.readers import Link, Scrutiny
from configlens.python.source_search import variables_in_code
from configlens.resolution.values import Unknown

# Comparing names takes time, and a file with more unread variables than this is not the class's.
_MOST_COMPARED = 500


class UnreadVariables:
    """Judges the variables of one env file by all the classes that read it."""

    def __init__(self, loads: Sequence[Load], env_file: EnvFile) -> None:
        self._loads, self._env_file = loads, env_file
        # The variables that a misspelt one was meant to be. They are not also reported as missing.
        self.meant: set[str] = set()
        self._unset: dict[str, tuple[Load, Target]] | None = None
        self._remaining = _MOST_COMPARED

    def findings(self, refused: set[str]) -> Iterator[Finding]:
        """Yield a finding for each variable that needs one. `refused` already have one."""
        expanded = set[str]().union(*self._env_file.variables.expansions.values())
        for name in self._env_file.entries:
            readers = [load for load in self._loads if is_read_by_field(load, name)]
            if (readers and len(readers) == len(self._loads)) or name in refused:
                continue
            refusal = self._refusal(name, readers)
            if refusal or not (readers or name in expanded):
                yield from filter(None, [self._with_suggestion(name, refusal, bool(readers))])

    def with_fix(self, finding: Finding, name: str) -> Finding:
        """Add the variable that was meant to a finding about a nested model's unknown key."""
        return self._with_suggestion(name, finding, False) or finding

    def _refusal(self, name: str, readers: list[Load]) -> Finding | None:
        for load in self._loads:
            assignment = load.assignments[self._env_file.file][name]
            is_strict = load.model.forbids_extra and load.reader.scrutiny is Scrutiny.FULL
            if not (is_strict and _is_refused(load, assignment)):
                continue
            settings_class, model = load.settings_class, load.model
            is_sure = load.reader.link is Link.SURE and not load.reader.is_base
            is_anothers = any(r.settings_class.is_alternative_to(settings_class) for r in readers)
            if is_anothers or (readers and not is_sure):
                continue
            is_sure &= assignment.value.data is not Unknown.FAILED
            is_sure &= load.from_files.get(load.naming.fold(name)) is assignment
            class_name = escape_controls(model.name)
            return Finding(
                Code.UNKNOWN_KEY,
                f"Unknown variable {escape_controls(name)}: {class_name} refuses extra variables",
                assignment.key,
                Severity.ERROR if is_sure else Severity.WARNING,
                (name,),
                f'remove it, add a field, or set extra="ignore" in {class_name}',
                related=(Related(model.location.span, f"{class_name} is declared here"),),
            )
        return None

    def _with_suggestion(self, name: str, refusal: Finding | None, is_read: bool) -> Finding | None:
        self._remaining -= 1
        meant = None if is_read or self._remaining < 0 else self._meant(name, refusal is not None)
        if meant is None or (refusal is None and self._is_read_by_other_code(name)):
            return refusal
        load, target = self._unset_variables[meant]
        if refusal is None and load.naming.fold(meant) in set_by_compose(load):
            return None
        key, field = self._env_file.entries[name].key, target.field or target.outermost
        shown = escape_controls(meant)
        message = f"No field reads {escape_controls(name)}, and {shown} is not set"
        finding = refusal or Finding(Code.POSSIBLE_TYPO, message, key, Severity.WARNING, (name,))
        if refusal or target.outermost in load.lacking:
            self.meant.add(meant)
        return replace(
            finding,
            help=f"did you mean {shown}?",
            fix=Fix(f"Change to {shown}", key, meant),
            related=(
                Related(field.location.span, f"{escape_controls(field.name)} is declared here"),
            ),
        )

    def _is_read_by_other_code(self, name: str) -> bool:
        return any(is_read_by_other_code(load, name) for load in self._loads)

    def _meant(self, name: str, is_refused: bool) -> str | None:
        unset = self._unset_variables
        if found := meant_by(name, unset):
            return found
        for load in self._loads:
            # `PORT` is often another program's, so it stands for `APP_PORT` only if that is needed.
            prefixed = load.naming.spelled(load.naming.prefix + name)
            if prefixed in unset and (is_refused or unset[prefixed][1].outermost in load.lacking):
                return prefixed
        return near_miss(name, unset) if is_refused else None

    @property
    def _unset_variables(self) -> dict[str, tuple[Load, Target]]:
        if self._unset is None:
            self._unset = {}
            for load in (one for one in self._loads if one.reader.scrutiny is not Scrutiny.NONE):
                written = {
                    target.path
                    for name in self._env_file.entries
                    for target in load.naming.targets_of(name)
                }
                for name, target in load.naming.variables.items():
                    if target.path not in written:
                        self._unset.setdefault(name, (load, target))
        return self._unset


def is_read_by_other_code(load: Load, name: str) -> bool:
    """Say whether a nested settings class reads a variable, or a call such as `os.getenv` may."""
    models = load.settings_class.models
    inner = (m for m in models.by_key.values() if m.is_settings and m is not load.model)
    if any(Naming(models, model).targets_of(name) for model in inner):
        return True
    files = {field.location.file for field in load.model.fields}
    texts = filter(None, map(load.cache.read, sorted(files)))
    if any(quote + name + quote in text.content for text in texts for quote in "'\""):
        return True
    return name in variables_in_code(load.cache, os.path.dirname(load.settings_class.file))


def is_read_by_field(load: Load, name: str) -> bool:
    """Say whether a field reads the variable, or may do so."""
    for target in load.naming.targets_of(name):
        if target.type or may_be_unknown(target.outermost.type) or load.rules_at(target.path):
            return True
    return False


def _is_refused(load: Load, assignment: Assignment) -> bool:
    key = load.extra_key(assignment)
    is_known = key in load.naming.keys or key in load.model.validator_keys
    return load.is_extra(assignment) and not is_known
