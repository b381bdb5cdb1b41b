"""Decides what a file is: its format, its framework, its configs, and whether to check it."""

from dataclasses import dataclass, replace

from configlens.core.text import SourceText
from configlens.engine.cache import Cache
from configlens.engine.framework import Framework, Reason
from configlens.engine.inputs import parsed_file
from configlens.engine.schema_pointers import other_tool_schemas, sibling_schema
from configlens.engine.settings import ConfigPlans, Options, Settings
from configlens.frameworks.registry import DEFAULT_FRAMEWORK, TOOL_FRAMEWORKS, framework_named
from configlens.project.document_stacks import document_stacks_of
from configlens.project.modeline import read_headers
from configlens.project.overlays import (
    MOST_ENVIRONMENTS,
    keys_fit,
    overlays_of,
    plans_with,
    readings_of,
)
from configlens.project.project_file import Project, is_project_file, project_above, project_at
from configlens.schema.documents import is_url
from configlens.syntax import formats
from configlens.syntax.parsed_file import Format

PROJECT_FILE = Reason("it is a project file")
LISTED = Reason("the project file lists it")
SIBLING_SCHEMA = Reason("it has a schema beside it")
MODELINE = Reason("it has a modeline")
OVERLAY = Reason("its name makes it an environment of the config beside it")
READ_BY_A_CONFIG = Reason("a config reads its variables")
NOT_DETECTED = Reason(
    "it has no modeline, no schema beside it and no env: placeholder", is_checked=False
)

# A framework, and the reason that it detected a file.
Match = tuple[Framework, Reason]


@dataclass(frozen=True, slots=True)
class Detection:
    """What `detect` found out about one file, and why the file is or is not checked."""

    file: str
    format: Format
    reason: Reason
    # The nearest project above the file, or the one that the file itself defines.
    project: Project | None
    is_project_file: bool = False
    # The configs that have the file as a layer. A file that is not checked has one too, for hover.
    configs: tuple[ConfigPlans, ...] = ()
    # What the file's name or contents showed, if that is why it is checked or how it is read.
    match: Match | None = None
    # The framework that would read the file if a `dialect` or a `[[config]]` did not prevent it.
    blocked_framework: Framework | None = None

    @property
    def is_checked(self) -> bool:
        return self.reason.is_checked


def detect(cache: Cache, file: str, options: Options, earlier: Match | None = None) -> Detection:
    """Say what a file is. An `earlier` match still holds, so typing cannot switch checks off."""
    was_overlay = earlier is not None and earlier[1] is OVERLAY
    alone = _detect_alone(cache, file, options, None if was_overlay else earlier)
    # `resolve FILE` means that file alone, unless it is asked for an environment.
    wants_overlays = options.finds_includers or options.environment
    if not (options.detects_frameworks and wants_overlays and _is_plain(alone, options)):
        return alone
    for base_file in dict.fromkeys(overlay.base for overlay in readings_of(file)):
        if overlays_of(cache, base_file):
            base = _detect_alone(cache, base_file, options, None)
            config = _with_overlays(cache, base, options, kept=file if was_overlay else None)
            if config and any(file in plan.layers for plan in config):
                match = DEFAULT_FRAMEWORK, OVERLAY
                return replace(alone, reason=OVERLAY, configs=(config,), match=match)
    config = _with_overlays(cache, alone, options, kept=None)
    return replace(alone, configs=(config,)) if config else alone


def _is_plain(detection: Detection, options: Options) -> bool:
    """Say whether neither a tool nor the user's settings decide which layers a file has."""
    settings = options.settings.over(
        detection.project.settings if detection.project else Settings()
    )
    is_a_tools = detection.match and detection.match[0] is not DEFAULT_FRAMEWORK
    is_decided = settings.framework or detection.reason is LISTED or detection.is_project_file
    return not (is_a_tools or is_decided or detection.blocked_framework)


def _with_overlays(
    cache: Cache, base: Detection, options: Options, kept: str | None
) -> ConfigPlans | None:
    """Return a config with the overlays beside it, if it has any. `kept` need not fit."""
    named = overlays_of(cache, base.file) if base.is_checked and _is_plain(base, options) else ()
    # So many files of one name are a series, such as translations.
    if not 0 < len(named) <= MOST_ENVIRONMENTS:
        return None
    plan = base.configs[0][0]
    stacks, _ = document_stacks_of(cache, plan, options)
    text = cache.read(base.file)
    if not (stacks and text) or stacks[0].settings.framework:
        return None
    settings = stacks[0].settings
    # A file that only names a published schema is another tool's, which has its own rules for this.
    is_published = settings.schema is not None and is_url(settings.schema.location)
    if is_published and base.reason not in (MODELINE, SIBLING_SCHEMA) and "${" not in text.content:
        return None
    schema = stacks[0].framework.schema(cache, settings)
    overlays = [
        overlay
        for overlay in named
        if _may_be_overlay(cache, overlay.file, options)
        and (overlay.file == kept or keys_fit(cache, overlay, schema))
    ]
    return plans_with(base.file, overlays, plan.settings) if overlays else None


def _may_be_overlay(cache: Cache, file: str, options: Options) -> bool:
    """Say whether a file lacks a schema, a dialect and a framework that are its own."""
    own, parsed = _detect_alone(cache, file, options, None), parsed_file(cache, file)
    if parsed is None or own.reason is SIBLING_SCHEMA or not _is_plain(own, options):
        return False
    written = _modeline(cache, parsed.text) or Settings()
    has_pointer = any(other_tool_schemas(parsed))
    is_own = written.schema or written.dialect or written.framework or has_pointer
    return not (is_own or own.reason.belongs_to_another_tool)


def _detect_alone(cache: Cache, file: str, options: Options, earlier: Match | None) -> Detection:
    if is_project_file(file):
        project = project_at(cache, file)
        reason = PROJECT_FILE if project else NOT_DETECTED
        return Detection(file, formats.PROJECT_FILE, reason, project, is_project_file=True)
    project = project_above(cache, file)
    inherited = project.settings if project else Settings()
    listed = tuple(project.configs_by_layer.get(file, ())) if project else ()
    format = formats.format_to_read(file)
    if project and file in project.env_files and not format.is_env_file:
        # The project file makes it an env file, whatever its name and contents suggest.
        configs = listed or tuple(DEFAULT_FRAMEWORK.plans(cache, file, inherited))
        reason = LISTED if listed else NOT_DETECTED
        return Detection(file, formats.DOTENV, reason, project, configs=configs)

    text = cache.read(file)
    modeline = _modeline(cache, text) if text and format.comment_mark else None
    written = options.settings.over(
        (modeline or Settings()).over(listed[0][0].settings if listed else inherited)
    )
    match = _match_tool(cache, text, written, earlier) if options.detects_frameworks else None
    blocked = None
    if match and not written.framework and (listed or written.dialect):
        blocked, match = match[0], None
    if listed:
        return Detection(file, format, LISTED, project, configs=listed, blocked_framework=blocked)

    framework = match[0] if match else framework_named(written.framework)
    detected_name = framework.name if match else None
    if sibling_schema(cache, file):
        reason = SIBLING_SCHEMA
    elif modeline:
        reason = MODELINE
    else:
        match = match or _match_default(cache, text, written, earlier)
        reason = match[1] if match else NOT_DETECTED
    if options.in_editor and not reason.is_checked:
        # Looking at another tool's file must not fetch that tool's schema.
        inherited = replace(inherited, offline=True)
    including = (
        framework.including_configs(cache, file, inherited) if options.finds_includers else []
    )
    configs = tuple(
        tuple(replace(plan, detected_framework=detected_name) for plan in config)
        for config in including or framework.plans(cache, file, inherited)
    )
    return Detection(file, format, reason, project, False, configs, match, blocked)


def _modeline(cache: Cache, text: SourceText) -> Settings | None:
    """Return the settings of all the file's modelines together, or None if it has none."""
    parsed = parsed_file(cache, text.file) if "configlens" in text.content.lower() else None
    merged = None
    for header in read_headers(parsed) if parsed else ():
        if header.modeline:
            merged = (merged or Settings()).over(header.modeline)
    return merged


def _match_tool(
    cache: Cache, text: SourceText | None, written: Settings, earlier: Match | None
) -> Match | None:
    """Run the detection of the framework that the user named, or else of each one in turn."""
    for framework in TOOL_FRAMEWORKS:
        if text and written.framework in (None, framework.name):
            if earlier and earlier[0] is framework:
                return earlier
            if reason := framework.detect(cache, text, written):
                return framework, reason
    return None


def _match_default(
    cache: Cache, text: SourceText | None, written: Settings, earlier: Match | None
) -> Match | None:
    if earlier and earlier[0] is DEFAULT_FRAMEWORK:
        return earlier
    reason = DEFAULT_FRAMEWORK.detect(cache, text, written) if text else None
    return (DEFAULT_FRAMEWORK, reason) if reason else None
