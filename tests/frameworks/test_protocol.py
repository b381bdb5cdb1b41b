"""A framework gets every feature by overriding a few methods, as this made-up task runner does."""

from dataclasses import replace

import pytest

from configlens.core.findings import Code, Finding, Severity
from configlens.engine.framework import Framework, Reason
from configlens.engine.references import NamedReference
from configlens.engine.settings import Plan
from configlens.frameworks import registry
from configlens.ide.completion.complete import complete
from configlens.ide.names.definition import definition
from configlens.ide.names.occurrences import references
from configlens.ide.names.rename import RefusalError, rename
from configlens.schema.loading import schema_from_data
from configlens.syntax.cursor import find
from tests.support.fixture import (
    analyse,
    apply_edits,
    at_cursor,
    check,
    fixed,
    marked,
    nowhere,
    resolved,
)

SCHEMA = {"additionalProperties": {"properties": {"retries": {"type": "integer"}}}}
TASKS = "#- tasks.yaml\nbuild: {retries: 1}\ntest: {after: b<|>uild}\nship: {after: build}"


class Tasks(Framework):
    name = "tasks"
    title = "Tasks"

    def detect(self, cache, text, settings):
        return Reason("it lists tasks") if text.file.endswith("tasks.yaml") else None

    def plans(self, cache, file, settings):
        plans = [Plan((file,), "local", settings)]
        if cache.is_file(overlay := file.replace("tasks.yaml", "ci.yaml")):
            plans.append(Plan((file, overlay), "ci", settings))
        return [tuple(plans)]

    def complete_settings(self, cache, files, settings):
        return replace(settings, dialect=settings.dialect or "shell")

    def schema(self, cache, settings):
        own = cache.get("tasks schema", lambda _: schema_from_data(SCHEMA, nowhere(""), None))
        return super().schema(cache, settings) or own

    def references(self, document):
        tasks = {name: entry.key for name, entry in document.root.entries.items()}
        for name in tasks:
            if after := find(document.root, (name, "after")):
                yield NamedReference(after[1], "task", tasks)

    def check(self, document, findings):
        if entry := document.root.entries.get("help"):
            warning = Finding(Code.CONSTRAINT, "This name is reserved", entry.key, Severity.WARNING)
            return [*findings, warning]
        return findings


@pytest.fixture(autouse=True)
def registered():
    registry.TOOL_FRAMEWORKS.append(Tasks())
    yield
    registry.TOOL_FRAMEWORKS.pop()


def test_its_dialect_schema_environments_and_checks_apply():
    check("""
        #- tasks.yaml
        build: {retries: "${RETRIES:-2}"}
        help: {}
        ^^^^ constraint: reserved
        #- ci.yaml
        build: {retries: many}
                         ^^^^ coercion-failed: (in ci)
    """)
    assert resolved('#- tasks.yaml\na: {retries: "${RETRIES:-2}"}') == {"a": {"retries": 2}}


def test_a_name_that_points_at_nothing_has_a_finding_and_a_fix():
    text = "#- tasks.yaml\nbuild: {}\ntest: {after: biuld}"
    check(f'{text}\n              ^^^^^ bad-reference: There is no task "biuld"')
    assert fixed(text).endswith("{after: build}")


def test_one_list_of_references_feeds_every_editor_feature():
    with at_cursor(TASKS) as (workspace, analysis, offset):
        (target,) = definition(workspace, analysis, offset).targets
        assert marked(target) == "tasks.yaml: «build»: {retries: 1}"
        assert [found.span.line for found in references(workspace, analysis, offset)] == [1, 2, 3]
        assert [item.label for item in complete(workspace, analysis, offset).items] == ["build"]
        for unfit in ("ship", "a, b"):
            with pytest.raises(RefusalError):
                rename(workspace, analysis, offset, unfit)
        changed = apply_edits(workspace, rename(workspace, analysis, 0, "make-all"))
        assert changed["tasks.yaml"].count("make-all") == 3


def test_hydra_can_be_named_for_a_file_that_shows_no_sign_of_it():
    text = "lr: ${optimizer.lr}\nfast: yes"
    assert [finding.code for finding in analyse(text).findings] == ["bad-reference"]
    assert resolved(text, framework="hydra") == {"lr": "${optimizer.lr}", "fast": True}


def test_the_rules_for_hydras_files_hold_with_detection_off():
    text = "defaults: [_self_]\nlr: ${optimizer.lr}"
    assert resolved(text, framework="none") == {"lr": "${optimizer.lr}"}
