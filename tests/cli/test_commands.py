"""Tests of `check`, `resolve` and `explain` on single configs."""

import json

import pytest

PROJECT = """
    name: é😀
    port: ${env:APP_PORT}
    token: ${env:APP_KEY,default=hunter2}
    #- good.env
    APP_PORT=80
    #- .env
    APP_PORT=abc
    #- config.schema.yaml
    properties: {port: {type: integer}}
"""


def test_check_as_text(run):
    result = run(PROJECT, "check config.yaml")
    assert result.exit_code == 1
    assert result.stdout.split("\n") == [
        'config.yaml:2:7: error[coercion-failed]: Cannot coerce "abc" to integer: port, '
        "resolved from ${env:APP_PORT}",
        "   2 | port: ${env:APP_PORT}",
        "     |       ^^^^^^^^^^^^^^^",
        "  Path: port",
        "  Expected: integer",
        '  Got: string ("abc")',
        "  Resolved from: ${env:APP_PORT}",
        "  Schema: config.schema.yaml#/properties/port",
        "  Help: set APP_PORT to a whole number",
        "  .env:1:10: APP_PORT is set here",
        "  config.schema.yaml:1:21: the schema's rule",
        "",
        "Checked 1 file: 1 error",
        "",
    ]


def test_check_as_json_counts_characters_from_one(run):
    (found,) = json.loads(
        run("#- d/a.yaml\nl: [é😀, '${x}']", "check d/a.yaml --format json").stdout
    )
    keys = ("file", "line", "column", "end_line", "end_column", "severity", "code", "path")
    assert [found[key] for key in keys] == [
        "d/a.yaml",
        1,
        12,
        1,
        13,
        "error",
        "bad-reference",
        "l[1]",
    ]


def test_a_quoted_line_hides_its_secrets(run):
    text = """
        {pw: hunter2, url: "x://u:hunter2@h", n: x}
        #- s.yaml
        properties: {pw: {writeOnly: true, minLength: 9}, n: {type: integer}}
    """
    output = run(text, "check config.yaml --schema s.yaml").stdout
    assert "hunter2" not in output
    assert '{pw: [REDACTED], url: "x://u:[REDACTED]@h", n: x}\n     |      ^^^^^^^^^^\n' in output


@pytest.mark.parametrize(
    ("flags", "output"),
    [
        ("", 'name: "é😀"\nport: 80\ntoken: "[REDACTED]"\n'),
        ("--get port", "80\n"),
        ("--get token", "[REDACTED]\n"),
        ("--get token --reveal", "hunter2\n"),
        ("--get port --format json --mode disabled", '"80"\n'),
    ],
)
def test_resolve(run, flags, output):
    result = run(PROJECT, f"resolve config.yaml --env-file good.env {flags}")
    assert (result.exit_code, result.stdout) == (0, output)


def test_resolve_merges_layers(run):
    text = "{a: {x: 1, y: 1}, b: 1, l: [1]}\n#- over.yaml\n{a: {y: '${.x}2'}, b: null, l: [2]}"
    output = run(text, "resolve config.yaml over.yaml --format json").stdout
    assert json.loads(output) == {"a": {"x": 1, "y": "12"}, "l": [2]}


@pytest.mark.parametrize("text", [PROJECT, "a: ${env:APP_UNSET}"])
def test_resolve_fails_on_errors_and_unset_variables(run, text):
    result = run(text, "resolve config.yaml")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "config.yaml:" in result.stderr


@pytest.mark.parametrize(
    ("flags", "is_named"), [("", True), ("--get m --format json", True), ("--get d", False)]
)
def test_resolve_names_a_mapping_that_has_more_keys_than_it_prints(run, flags, is_named):
    files = "d: {a: 1}\nm: ${d}\n#- over.yaml\nm: {b: 2}"
    result = run(files, f"resolve config.yaml over.yaml --dialect omegaconf {flags}")
    assert result.exit_code == 0
    assert ("Not all keys of m are shown" in result.stderr) is is_named


def test_explain_a_variable(run):
    files = "port: ${env:P}\n#- .env\nP=80\n#- configlens.toml\n[[config]]\nfiles = ['config.yaml']"
    output = run(files, "explain .env P").stdout
    assert output.startswith('P = "80"\n')
    assert "config.yaml:1" in output


def test_explain(run):
    assert run(PROJECT, "explain config.yaml port --env-file good.env").stdout == (
        'port = 80 · integer, coerced from the string "80"\n'
        "from APP_PORT in good.env:1\n"
        "config.schema.yaml:1\n"
    )


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("check nope.yaml", "nope.yaml"),
        ("check config.yaml --schema nope.yaml", "no file nope.yaml"),
        ("explain config.yaml prot", 'did you mean "port"?'),
        ("explain config.yaml a[", "not a path"),
    ],
)
def test_a_call_that_cannot_run(run, command, message):
    result = run(PROJECT, command)
    assert result.exit_code == 2
    assert message in result.stderr


def test_many_files_give_the_findings_of_each(run):
    files = "".join(
        f"#- c{n:03}.yaml\ntoken: ${{env:A,default=hush}}${{{'nope' if n % 50 == 0 else 'x'}}}\nx: 1\n"
        for n in range(200)
    )
    output = run(files, "check").output
    assert [line[:9] for line in output.splitlines() if "error[" in line] == [
        f"c{n:03}.yaml" for n in (0, 50, 100, 150)
    ]
    assert "hush" not in output
    assert output.endswith("Checked 200 files: 4 errors\n")
