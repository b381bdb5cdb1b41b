"""Sums up every variable that a project reads, with no value of an env file or the process."""

import json
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from configlens.core.file_names import is_inside
from configlens.core.paths import name_path
from configlens.core.redaction import REDACTED, mask_secrets
from configlens.core.secret_evidence import is_secret_setting
from configlens.core.spans import Span
from configlens.engine.cache import Cache
from configlens.engine.consumers import Consumer, ConsumerField, Consumption
from configlens.engine.env_templates import is_template, template_beside
from configlens.engine.environments import Evaluation
from configlens.engine.programs import Program
from configlens.engine.undocumented import summary_of
from configlens.project.analysis import Analysis
from configlens.project.variables.reads import PlaceholderRead, reads_in
from configlens.python.project_folders import repository_root
from configlens.resolution.context import Context
from configlens.resolution.display import export
from configlens.resolution.expression import AsText, Constant, Template, default_of
from configlens.resolution.secret_names import SecretNames
from configlens.resolution.secrets import conceal, guess_from_inner_keys
from configlens.resolution.values import Secrecy, Value, from_plain
from configlens.resolution.variable_names import named
from configlens.resolution.variables import Variables
from configlens.schema.rules import Rules, annotated, named_types, possibly
from configlens.schema.summary import description_of
from configlens.syntax.tree import Scalar

# A comment with one of these may be a value that is switched off, or a heading's decoration.
_NOT_A_DESCRIPTION = re.compile(r"=|^\W|^configlens:")
_ASSIGNMENT = re.compile(r"(?:#\s*)?(?:export\s+)?([\w.-]+)\s*=")


@dataclass(slots=True)
class VariableSummary:
    """What all the readers of one variable say about it. Each dict is an ordered set."""

    name: str
    is_required: bool = False
    is_secret: bool = False
    types: dict[str, None] = field(default_factory=dict)
    # None stands for a default that is not plain text, such as one that is computed.
    defaults: dict[str | None, None] = field(default_factory=dict)
    description: str | None = None
    set_in: dict[str, None] = field(default_factory=dict)
    # Each reader's file, line and name.
    read_by: dict[tuple[str, int, str], None] = field(default_factory=dict)

    @property
    def type(self) -> str:
        """Return the narrowest type that a reader asks for. Any text will do for a string."""
        return next((name for name in self.types if name != "string"), "string")

    @property
    def default(self) -> str | None:
        """Return the default, if every reader has the same one."""
        (only,) = self.defaults if len(self.defaults) == 1 and not self.is_required else (None,)
        return REDACTED if only and self.is_secret else only and mask_secrets(only)


class Inventory:
    """Collects the variables of analyses and of classes, in the order in which they are read."""

    def __init__(self, cache: Cache) -> None:
        self._cache = cache
        self._summaries: dict[str, VariableSummary] = {}
        self._seen: set[Evaluation] = set()
        self._set_in: dict[str, dict[str, None]] = {}
        self._secret: set[str] = set()
        self._consumers: dict[tuple[str, str], Consumer] = {}
        self._env_files: dict[str, None] = {}
        self._secret_names: set[SecretNames] = set()

    def add_analysis(self, analysis: Analysis) -> None:
        self._secret |= analysis.secret_variables
        for evaluation in (run for config in analysis.configs for run in config):
            if evaluation not in self._seen:
                self._seen.add(evaluation)
                self._add_evaluation(evaluation)

    def add_fields(self, fields: Iterable[ConsumerField]) -> None:
        for found in fields:
            summary = self._add(found.variable, found.span, found.label, found.rules)
            summary.is_required |= found.is_required
            summary.is_secret |= found.is_secret
            default = _default_of_field(found)
            # A path within the project was computed from `__file__`, and holds only in this clone.
            folder = os.path.dirname(found.span.file)
            is_local = default and is_inside(
                os.path.normpath(default), repository_root(self._cache, folder) or folder
            )
            summary.defaults[None if is_local else default] = None

    def summaries(self) -> list[VariableSummary]:
        """Return the variables in the order of their names."""
        comments = dict(self._template_comments())
        self._note_other_names()
        for name, summary in self._summaries.items():
            summary.set_in |= self._set_in.get(name, {})
            summary.description = summary.description or comments.get(name)
            is_named_so = is_secret_setting(name, next(filter(None, summary.defaults), None))
            is_named_so &= not any(names.lists_as_plain(name) for names in self._secret_names)
            is_listed = any(names.lists_as_secret(name) for names in self._secret_names)
            summary.is_secret |= name in self._secret or is_named_so or is_listed
        return sorted(self._summaries.values(), key=lambda summary: summary.name)

    def _note_other_names(self) -> None:
        """Count a field as set where another of its names is, such as an alias or another case."""
        for consumer in self._consumers.values():
            usual = {(f.label, *f.rules): name for name, f in consumer.fields.items()}
            for name, files in self._set_in.items():
                for found in consumer.fields_reading(name):
                    if summary := self._summaries.get(usual.get((found.label, *found.rules), "")):
                        summary.set_in |= files

    def _add_evaluation(self, evaluation: Evaluation) -> None:
        merged = evaluation.merged
        for result in evaluation.results:
            context = result.resolution.context
            self._secret_names.add(context.secret_names)
            self._env_files |= dict.fromkeys(result.settings.env_files or ())
            self._note_set(context.variables)
            for read in reads_in(evaluation, result):
                self._add_read(read)
            for bare in result.variable_references:
                if bare.value is None:
                    self._add(bare.name, bare.span, bare.name, ()).defaults[None] = None
        for passed in merged.passed_env_files if merged else ():
            self._note_set(passed.variables)
        for consumption in merged.consumptions if merged else ():
            self.add_fields(consumption.consumer.fields.values())
            self._consumers[consumption.consumer.file, consumption.consumer.name] = (
                consumption.consumer
            )
            if consumption.program is None:
                for result in evaluation.results:
                    self._note_set(result.resolution.context.own_variables)
            elif merged and consumption.is_linked:
                self._note_provided(
                    consumption, consumption.program, merged.whole.resolution.context
                )

    def _note_provided(self, consumption: Consumption, program: Program, context: Context) -> None:
        """Note where a program's variables are set. `PORT: ${PORT}` only passes one on."""
        places = dict(program.image().preset_variables)
        for name, variable in consumption.provided.items():
            if variable.value and name not in named(variable.value, context):
                places[name] = variable.source
        for name, span in places.items():
            if consumption.consumer.fields_reading(name) and not is_template(span.file):
                self._set_in.setdefault(name, {})[span.file] = None

    def _add_read(self, read: PlaceholderRead) -> None:
        summary = self._add(read.name, read.span, name_path(read.path), read.rules)
        default = default_of(read.call)
        is_passed_to_required = default is None and any(f.is_required for f in read.fields)
        summary.is_required |= read.is_needed or is_passed_to_required
        text = _text_of(default) if default else None
        # A default within a secret is a part of that secret.
        is_hidden = bool(text) and read.value.secrecy is Secrecy.DECLARED
        summary.defaults[REDACTED if is_hidden else text] = None
        if read.is_whole_value and read.value.coercion and not read.rules:
            summary.types[read.value.type_name] = None

    def _add(self, name: str, span: Span, reader: str, rules: Rules) -> VariableSummary:
        summary = self._summaries.setdefault(name, VariableSummary(name))
        summary.read_by[span.file, span.line, reader] = None
        if types := [found for found in named_types(possibly(rules)) if found != "null"]:
            # A type with a form as text, such as a duration, is that form in a variable.
            summary.types["string" if "string" in types else " or ".join(types)] = None
        summary.description = summary.description or summary_of(description_of(rules))
        return summary

    def _note_set(self, variables: Variables) -> None:
        self._secret |= variables.secret
        self._env_files |= dict.fromkeys(variables.files)
        for found in variables.assigned.values():
            if found.holds_secret:
                self._secret.add(found.name)
            if found.span and not is_template(found.span.file):
                self._set_in.setdefault(found.name, {})[found.span.file] = None

    def _template_comments(self) -> Iterator[tuple[str, str]]:
        """Yield each variable of a template with the comment line that is about it alone."""
        files = (f if is_template(f) else template_beside(self._cache, f) for f in self._env_files)
        for text in filter(None, map(self._cache.read, dict.fromkeys(filter(None, files)))):
            lines = ["", *map(str.strip, text.content.splitlines()), ""]
            for before, above, line, below in zip(
                lines, lines[1:], lines[2:], lines[3:], strict=False
            ):
                variable, comment = _ASSIGNMENT.match(line), above.removeprefix("#").strip()
                # A comment above several variables is a heading, and a longer one is not a summary.
                is_own = not (_ASSIGNMENT.match(below) or before.startswith("#"))
                is_comment = above.startswith("#") and not _NOT_A_DESCRIPTION.search(comment)
                if variable and is_own and is_comment and (summary := summary_of(comment)):
                    yield variable[1], summary


def _text_of(default: Template) -> str | None:
    """Return a placeholder's default as text, unless it is null, a collection or computed."""
    form = default.form
    if isinstance(form, AsText):
        return _text_of(form.inner)
    if isinstance(form, Constant) and form.value is not None:
        return form.value if isinstance(form.value, str) else json.dumps(form.value)
    return None if form else default.literal


def _default_of_field(found: ConsumerField) -> str | None:
    """Return the text of the variable that would give a field its default, if there is one."""
    rule = annotated(found.rules, "default")
    if rule is None or rule.written["default"] is None or not found.has_own_default:
        return None
    node = Scalar(found.span.fragment, found.span.low, found.span.high, "")
    value = from_plain(rule.written["default"], Value(None, node))
    data = export(conceal(guess_from_inner_keys(value) if value.is_collection else value, (rule,)))
    return data if isinstance(data, str) else json.dumps(data, ensure_ascii=False, default=str)
