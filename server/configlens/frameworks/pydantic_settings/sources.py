"""Works out where a settings class gets its values: from which files, and in which order."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from configlens.core.file_names import is_inside
from configlens.engine.cache import Cache
from configlens.engine.env_files import folders_above
from configlens.engine.env_templates import template_beside
from configlens.python.evaluator import Evaluator
from configlens.python.models.config import as_plain_option
from configlens.python.models.description import Model
from configlens.python.objects import Call, Position
from configlens.python.project_folders import folders_in_repository, working_folder
from configlens.python.scopes import (
    Scope,
    descendants,
    parameter_name,
    parameter_nodes,
    without_comments,
)
from configlens.syntax import formats
from configlens.syntax.parsed_file import Format


class Standard(Enum):
    """The sources that every settings class has, unless it leaves them out."""

    ARGUMENTS = auto()
    PROCESS = auto()
    ENV_FILES = auto()
    SECRETS_FOLDER = auto()


@dataclass(frozen=True, slots=True)
class DataFiles:
    """A source that reads YAML, JSON or TOML files. Later files win."""

    format: Format
    files: tuple[str, ...]
    # The keys that lead to the part of the file that holds the settings.
    section: tuple[str, ...] = ()
    merges_deeply: bool = False


@dataclass(frozen=True, slots=True)
class Sources:
    """Everything that is known about where a class gets its values."""

    # Earlier sources win.
    order: tuple[Standard | DataFiles, ...] = tuple(Standard)
    # The options name these files, but no source is known to read them.
    unread: tuple[DataFiles, ...] = ()
    # Each item is the env files that one way of making the class reads. Later files win.
    env_file_lists: tuple[tuple[str, ...], ...] = ()
    has_computed_env_file: bool = False
    # A folder below the project's has such files too, so the program may start there.
    is_folder_in_doubt: bool = False
    # Something that configlens cannot read may supply any field.
    has_unseen: bool = False
    # The application's own code reads the variables, and may parse them in its own way.
    has_own_parser: bool = False

    @property
    def data_files(self) -> list[DataFiles]:
        return [source for source in self.order if isinstance(source, DataFiles)]


_HOOK = "settings_customise_sources"
_FORMATS = {"yaml": formats.YAML, "json": formats.JSON, "toml": formats.TOML}
_FILE_SOURCES = {f"pydantic_settings.{name.title()}ConfigSettingsSource": name for name in _FORMATS}
_SUPPLYING_OPTIONS = ("secrets_dir", "cli_parse_args")
# These hooks of Pydantic 1 change how variables are read.
_VERSION_1_HOOKS = ("customise_sources", "parse_env_var", "json_loads", "prepare_field")
_HARMLESS_ARGUMENTS = ("_env_file", "_env_file_encoding")
_OPTION = re.compile(r"(?<![\w.])_(?:env_\w+|case_sensitive)\b")


def sources_of(
    evaluator: Evaluator, definition: Scope, model: Model, calls: Sequence[Call]
) -> Sources:
    """Read a class's sources. `calls` are the places where the project makes an instance."""
    files = _FileNames(evaluator.importer.cache, definition.source_file.file, model)
    sources = _customised(evaluator, definition, files)
    read = {source.format for source in sources.data_files}
    unread = (files.data_files(Call(None), name) for name in _FORMATS if _FORMATS[name] not in read)
    options = model.config
    written = [options.get("env_file")]
    written += [
        as_plain_option(c.keywords["_env_file"]) for c in calls if "_env_file" in c.keywords
    ]
    lists = [files.located(names) for names in written]
    nearer = [found for names in written for found in files.located_nearer(names)]
    if Standard.ENV_FILES not in sources.order:
        named, nearer = [], []
    else:
        named = [*nearer, *filter(None, lists)]
    passed_on = _options_passed_on(evaluator, definition)
    arguments = {name for call in calls for name in call.keywords} | passed_on
    arguments -= {*_HARMLESS_ARGUMENTS}
    has_hook = any(name in options for name in _VERSION_1_HOOKS)
    return replace(
        sources,
        unread=tuple(source for source in unread if source and source.files),
        env_file_lists=tuple(dict.fromkeys(named)),
        has_computed_env_file=None in lists or "_env_file" in passed_on,
        is_folder_in_doubt=bool(nearer),
        has_unseen=sources.has_unseen
        or has_hook
        or model.may_fill_fields
        or bool(arguments)
        or any(call.has_more for call in calls)
        or any(map(options.get, _SUPPLYING_OPTIONS)),
        has_own_parser=sources.has_own_parser
        or has_hook
        or any(name.startswith(("_env", "_case")) for name in arguments),
    )


@dataclass(frozen=True, slots=True)
class _FileNames:
    """Turns the file names in one class into paths."""

    cache: Cache
    class_file: str
    model: Model

    def located(self, written: object) -> tuple[str, ...] | None:
        """Return the paths of one name or of several, or None if any is computed."""
        names = written if isinstance(written, list) else [] if written is None else [written]
        known = [name for name in names if isinstance(name, str) and not name.startswith("~")]
        return tuple(map(self._path, known)) if len(known) == len(names) else None

    def located_nearer(self, written: object) -> Iterator[tuple[str, ...]]:
        """Yield the paths from each folder between the class and its project that has one."""
        usual, start = self.located(written), working_folder(self.cache, self.class_file)
        if not (usual and start):
            return
        names = written if isinstance(written, list) else [written]
        for folder in folders_above(self.class_file):
            if folder == start or not is_inside(folder, start):
                break
            paths = tuple(os.path.normpath(os.path.join(folder, str(name))) for name in names)
            if any(self._is_present(path) for path in paths if path not in usual):
                yield paths

    def data_files(self, call: Call, kind: str) -> DataFiles | None:
        """Describe a call such as `YamlConfigSettingsSource(…)`, unless a part is computed."""

        def option(name: str) -> object:
            given = call.keywords
            return as_plain_option(given[name]) if name in given else self.model.config.get(name)

        is_positional = len(call.arguments) > 1
        files = self.located(
            as_plain_option(call.arguments[1]) if is_positional else option(f"{kind}_file")
        )
        section = option({"yaml": "yaml_config_section", "toml": "toml_table_header"}.get(kind, ""))
        steps = section.split(".") if isinstance(section, str) else section or []
        if files is None or call.has_more or not isinstance(steps, list):
            return None
        if not all(isinstance(step, str) for step in steps):
            return None
        return DataFiles(_FORMATS[kind], files, tuple(steps), option("deep_merge") is True)

    def _path(self, name: str) -> str:
        start = working_folder(self.cache, self.class_file)
        depth = self.model.config.get("env_file_depth")
        if start is None:
            folders = folders_in_repository(self.cache, os.path.dirname(self.class_file))
        else:
            levels = 1 + (depth if isinstance(depth, int) else 0)
            folders = folders_above(os.path.join(start, ""))[: max(levels, 1)]
        paths = [os.path.normpath(os.path.join(folder, name)) for folder in folders]
        return next(filter(self._is_present, paths), paths[0])

    def _is_present(self, path: str) -> bool:
        return self.cache.is_file(path) or template_beside(self.cache, path) is not None


def _options_passed_on(evaluator: Evaluator, definition: Scope) -> set[str]:
    """Return the options, such as `_env_prefix`, that the class's own `__init__` mentions."""
    classes = (base for base in evaluator.ancestors(definition) if isinstance(base, Scope))
    methods = (m for scope in classes for m in scope.definitions() if m.name == "__init__")
    return {name for m in methods for name in _OPTION.findall(m.source_file.written(m.body))}


def _customised(evaluator: Evaluator, definition: Scope, files: _FileNames) -> Sources:
    """Read what `settings_customise_sources` returns, if the class has that method."""
    classes = (base for base in evaluator.ancestors(definition) if isinstance(base, Scope))
    owner = next((scope for scope in classes if _HOOK in scope.contents.bindings), None)
    if owner is None:
        return Sources()
    returned = _returned_by(evaluator, evaluator.own_attribute(owner, _HOOK))
    if not isinstance(returned, list):
        return Sources(has_unseen=True, has_own_parser=True)
    order: list[Standard | DataFiles] = []
    for item in returned:
        if isinstance(item, Call) and item.name in _FILE_SOURCES:
            order += filter(None, [files.data_files(item, _FILE_SOURCES[item.name])])
        elif isinstance(item, Standard):
            order.append(item)
    has_unseen = len(order) < len(returned)
    if has_unseen and Standard.ENV_FILES not in order:
        # Such a source is usually a subclass of the standard ones.
        variables = dict.fromkeys((*order, Standard.PROCESS, Standard.ENV_FILES))
        return Sources(tuple(variables), has_unseen=True, has_own_parser=True)
    return Sources(tuple(order), has_unseen=has_unseen)


def _returned_by(evaluator: Evaluator, method: object) -> object:
    """Evaluate the method's result, if it does nothing but assign names and then return."""
    if not isinstance(method, Scope) or not method.is_function:
        return None
    statements = without_comments(method.body)
    returns = list(descendants(method.body, "return_statement"))
    if returns != statements[-1:] or not returns or not returns[0].named_children:
        return None
    for statement in statements[:-1]:
        for inner in descendants(statement, "attribute"):
            # A statement such as `sources.append(…)` may change what is returned.
            if inner.start_byte == statement.start_byte or statement.type != "expression_statement":
                return None
    names = [name for node in parameter_nodes(method) if (name := parameter_name(node))]
    written = [method.source_file.written(name) for name in names]
    standard = {
        name: source
        for name, source in zip(written[2:], Standard, strict=False)
        if len(method.contents.bindings[name]) == 1
    }
    result = returns[0].named_children[0]
    return evaluator.evaluate_node(result, Position(method, result.start_byte, standard))
