"""Checks OpenTelemetry's configs: substitution by each tool's rules, detection and components."""

import pytest

from configlens.ide.completion.complete import complete
from configlens.ide.names.definition import definition
from configlens.ide.names.rename import RefusalError, rename
from tests.support.fixture import (
    analyse,
    apply_edits,
    at_cursor,
    check,
    fixed,
    marked,
    opened,
    resolved,
)

ENV = {"S": "text", "B": "true", "I": "7", "F": "2.5", "X": "0x1f", "E": "", "NAME": "S"}
ENV |= {"MAP": "a\nb: c", "LIST": "[a, 1]", "AGAIN": "${S}", "DOLLARS": "a$$"}
SDK = 'file_format: "1.0"\nresource:\n  key: %s'
COLLECTOR = "receivers:\n  key: %s\nexporters:"
IN_BOTH = [
    *(("${S}", "text"), ("${env:S}", "text"), ("${B}", True), ("${I}", 7), ("${F}", 2.5)),
    *(("${X}", 31), ("${MAP}", "a\nb: c"), ("a ${S} ${F}", "a text 2.5"), ("${UNSET}", None)),
    *(
        ("${env:UNSET:-d}", "d"),
        ("${env:UNSET:-8}", 8),
        ("${env:S:-d}", "text"),
        ("a${UNSET}", "a"),
    ),
    *(("$${S}", "${S}"), ("$$${S}", "$text"), ("$$$${S}", "$${S}"), ("$${S:-d}", "${S:-d}")),
    *(("$${S:-${S}}", "${S:-text}"), ("${env:U:-$${U}}", "${env:U:-${U}}"), ("a $$ b", "a $ b")),
    *(("a $ b", "a $ b"), ("$S $1", "$S $1"), ("${S", "${S"), ("\n    ${S}: 1", {"${S}": 1})),
]
IN_SDK = [
    *(
        ('"${B}"', "true"),
        ("'${I}'", "7"),
        ('"${X}"', "0x1f"),
        ("!!str ${I}", "7"),
        ("${I}${I}", 77),
    ),
    *(("${AGAIN}", "${S}"), ("${UNSET:-${S}}", "${S}"), ("${DOLLARS}", "a$$"), ("${E:-d}", "d")),
    *(("${LIST}", "[a, 1]"), ('"${UNSET}"', ""), ("${UNSET:-}", None), ("${}", "${}")),
]
IN_COLLECTOR = [
    *(
        ('"${B}"', True),
        ("${I}${I}", "77"),
        ("${env:UNSET:-${env:S}}", "text"),
        ("${DOLLARS}", "a$"),
    ),
    *(("${env:${NAME}}", "text"), ("${env:E:-d}", None), ("${LIST}", ["a", 1]), ("${env:U:-}", "")),
]
PIPELINES = """
receivers: {otlp: }
exporters: {debug: }
connectors: {count: }
service:
  pipelines:
    traces:
      receivers: [otlp]
      exporters: [%s]
"""


@pytest.mark.parametrize(("written", "expected"), IN_BOTH + IN_SDK)
def test_substitution_in_an_sdk(written, expected):
    assert repr(resolved(SDK % written, env=ENV)["resource"]["key"]) == repr(expected)


@pytest.mark.parametrize(("written", "expected"), IN_BOTH + IN_COLLECTOR)
def test_substitution_in_the_collector(written, expected):
    assert repr(resolved(COLLECTOR % written, env=ENV)["receivers"]["key"]) == repr(expected)


@pytest.mark.parametrize("config", [SDK, COLLECTOR])
@pytest.mark.parametrize("written", ["${S:?no}", "${1S}", "${S_$T}", "${env:S:8}", "${env:a.b}"])
def test_a_bad_placeholder_is_an_error(config, written):
    assert [found.code for found in analyse(config % written).findings] == ["interpolation-syntax"]


@pytest.mark.parametrize("config", [SDK, COLLECTOR])
@pytest.mark.parametrize("written", ["${file:/etc/x}", "${http://h/x}", "${sys:a.b}"])
def test_another_provider_is_unknown(config, written):
    analysis = analyse(config % written)
    assert (analysis.findings, analysis.results[0].value.holds_unknown) == ((), True)


def test_fixes_for_the_collector():
    assert "${env:PORT:-80}" in fixed(COLLECTOR % "${PORT:-80}")
    assert "$${1}" in fixed(COLLECTOR % "${1}")


@pytest.mark.parametrize("config", [SDK, COLLECTOR])
@pytest.mark.parametrize(
    "template", ["", "\n#- .env.example\nOTHER=1", "\n#- .env\n#- .env.example"]
)
def test_an_unset_variable_is_only_a_hint(config, template):
    schema = "\n#- config.schema.yaml\nadditionalProperties: {properties: {key: {type: integer}}}"
    findings = analyse(config % "${env:PORT}" + schema + template).findings
    assert [(found.code, found.severity) for found in findings] == [("env-unset", "hint")]


@pytest.mark.parametrize(
    ("files", "title"),
    [
        (PIPELINES % "debug", "OpenTelemetry"),
        (SDK % 1, "OpenTelemetry"),
        ("#- otel-extra.yaml\nprocessors: {batch: }", "OpenTelemetry"),
        ("processors: {batch: }\n#- main.yaml" + PIPELINES % "debug", "OpenTelemetry"),
        ("processors: {batch: }", None),
        ("service: {port: 1}\n#- main.yaml" + PIPELINES % "debug", None),
        ("receivers: [{name: a}]\nexporters:", None),
        ("file_format: 1.1.0\nschema_url: x", None),
        ("{{- if .Values.on }}" + PIPELINES % "debug", None),
        ("# configlens: framework=none" + PIPELINES % "debug", None),
    ],
)
def test_detection(files, title):
    with opened(files) as (fixture, folder, workspace):
        assert workspace.analyse(str(folder / fixture.main)).results[0].framework.title == title


def test_a_config_inside_another_tools_file_is_not_checked():
    inner = (PIPELINES % "${env:E}").replace("\n", "\n    ")
    with opened(f"kind: ConfigMap\ndata:\n  config: |{inner}") as (_, folder, workspace):
        assert not workspace.detect(str(folder / "config.yaml")).is_checked


def test_names_must_be_declared_in_their_own_section():
    check("""
        receivers: {otlp: }
        exporters: {debug: }
        connectors: {count: }
        service:
          extensions: [pprof]
                       ^^^^^ bad-reference: There is no extension "pprof"
          pipelines:
            traces:
              receivers: [otlp, count, debug]
                                       ^^^^^ bad-reference: There is no receiver "debug"
              processors: [count]
                           ^^^^^ bad-reference
              exporters: [count, debgu, "${env:E:-debug}", "${file:name}"]
                                 ^^^^^ bad-reference: did you mean "debug"
    """)


@pytest.mark.parametrize(
    "more",
    [
        "#- more.yaml\nexporters: {kafka: }",
        "exporters::kafka: {}",
        "#- b.yml\nexporters: ${file:x}",
    ],
)
def test_a_component_may_be_declared_elsewhere(more):
    assert [found.code for found in analyse(PIPELINES % "kafka").findings] == ["bad-reference"]
    check(PIPELINES % "kafka" + more)


def test_a_new_file_beside_the_config_declares_a_component():
    with opened(PIPELINES % "kafka") as (_, folder, workspace):
        assert workspace.analyse(str(folder / "config.yaml")).findings
        (folder / "more.yaml").write_text("exporters: {kafka: }")
        workspace.refresh()
        assert workspace.analyse(str(folder / "config.yaml")).findings == ()


@pytest.mark.parametrize("typed", ["<|>", "debug, <|>", "c<|>"])
def test_completion(typed):
    with at_cursor(PIPELINES % typed) as place:
        labels = [item.label for item in complete(*place).items]
        assert labels.count("count") == 1
        assert "otlp" not in labels


def test_definition_and_rename_reach_a_merged_file():
    with at_cursor(PIPELINES % "<|>kafka" + "#- more.yaml\nexporters: {kafka: }") as place:
        assert list(map(marked, definition(*place).targets)) == [
            "more.yaml: exporters: {«kafka»: }"
        ]
        changed = apply_edits(place[0], rename(*place, "kafka/eu"))
        assert [text.count("kafka/eu") for text in changed.values()] == [1, 1]


def test_rename_leaves_an_independent_config_alone():
    with at_cursor(PIPELINES % "<|>debug" + "#- other.yaml" + PIPELINES % "debug") as place:
        for name, reason in (("count", "already"), ("a b", "not a valid name")):
            with pytest.raises(RefusalError, match=reason):
                rename(*place, name)
        changed = apply_edits(place[0], rename(*place, "debug/2"))
        assert {name: text.count("debug/2") for name, text in changed.items()} == {"config.yaml": 2}


def test_an_extension_is_renamed_in_the_settings_that_name_it():
    text = "extensions: {<|>oidc: }\nexporters: {a: {auth: {authenticator: oidc}}}\nreceivers:\n"
    with at_cursor(text + "service: {extensions: [oidc]}") as place:
        assert apply_edits(place[0], rename(*place, "oidc/a"))["config.yaml"].count("oidc/a") == 3
