import pytest

from configlens.ide.actions.collect import actions
from configlens.resolution.display import export
from tests.support.fixture import apply_edits, at_cursor

SCHEMA = """
#- config.schema.yaml
properties:
  port: {type: integer, minimum: 1024}
  debug: {type: boolean}
  level: {enum: [debug, warning]}
  name: {type: string}
  hosts: {type: array}
  db:
    additionalProperties: false
    required: [host, pool]
    properties:
      host: {type: string, format: uri}
      user: {}
      password: {writeOnly: true, default: hush}
      pool: {type: object, required: [size], properties: {size: {type: integer, default: 5}}}
  login: {required: [password], properties: {password: {type: string, default: hush}}}
"""
POOL = '"pool": {"size": 5}'


def titles(text, **options):
    with at_cursor(text + SCHEMA) as (workspace, analysis, offset):
        return [
            action.title for action in actions(workspace, analysis.file, offset, offset, **options)
        ]


def applied(text, title, line_end="\n"):
    """Apply an action, and check that it removes its findings and causes no new ones."""
    with at_cursor(text, line_end=line_end) as (workspace, analysis, offset):
        found = {
            action.title: action for action in actions(workspace, analysis.file, offset, offset)
        }
        action = found[title]
        left = [finding.message for finding in analysis.findings if finding not in action.findings]
        changed = apply_edits(workspace, action.edits)
        after = [finding.message for finding in workspace.analyse(analysis.file).findings]
        # A misspelt variable is reported at both of its ends, and one fix clears both.
        assert after == [message for message in left if not message.startswith("No config reads")]
        assert workspace.detect(analysis.file).is_checked
        assert action.creates or all(t.count("\n") == t.count(line_end) for t in changed.values())
        return "|".join(
            content.replace(line_end, "\n").rstrip("\n") for content in changed.values()
        )


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("text", "title", "expected"),
    [
        (
            "db: {'<|>hots': x:y, pool: {size: 1}}",
            "Change to host",
            "db: {'host': x:y, pool: {size: 1}}",
        ),
        ("name: a\nb: ${<|>nmae}", "Change to name", "name: a\nb: ${name}"),
        ("b: ${<|>evn:X,default=1}", "Change to env", "b: ${env:X,default=1}"),
        ("b: ${env:X,<|>defualt=1}", "Change to default", "b: ${env:X,default=1}"),
        ("a: &base 1\nb: *<|>bsae", "Change to *base", "a: &base 1\nb: *base"),
        (
            "# configlens: mode=<|>strcit\nname: a",
            "Change to strict",
            "# configlens: mode=strict\nname: a",
        ),
        ("level: <|>warnign # why", "Change to warning", "level: warning # why"),
        ("level: <|>${env:L}\n#- .env\nL='warnign'", "Change to warning in .env", "L='warning'"),
        ("debug: ${env:D}\n#- .env\nD=<|>yes", "Change to true in .env", "D=true"),
        ("b: ${env:<|>HOTS}\n#- .env\nHOST=a", "Change to HOST", "b: ${env:HOST}"),
        ("debug: <|>yes", "Change to true", "debug: true"),
        ("debug: !!str <|>yes", "Change to true", "debug: true"),
        ("port: &p !!str <|>8080", "Write 8080", "port: &p 8080"),
        ("name: !!int <|>1", "Quote it", 'name: "1"'),
        ('port: <|>"8080"', "Write 8080", "port: 8080"),
        ("name: <|>1.10", "Quote it", 'name: "1.10"'),
        ("p: 1\nhosts: [<|>${p}, 80]", "Quote the placeholder", "p: 1\nhosts: ['${p}', 80]"),
        (
            "hosts: '<|>${env:H}'\n#- .env\nH=a,b",
            "Split it into a list",
            "hosts: '${split:${env:H}}'",
        ),
        ("port: ${env:P,<|>8080}", "Write default=", "port: ${env:P,default=8080}"),
        (
            "name: '${N<|>:-a,b}'",
            "Write default=",
            "name: '${env:N,default=@@a,b@@}'".replace("@", "'"),
        ),
        ("port: ${env:<|>P}", "Add a default", "port: ${env:P,default=1024}"),
        ("name: a${env:<|>P}", "Add a default", "name: a${env:P,default=}"),
        ("port: ${env:<|>P}\n#- .env\n# mine\nA=1", "Add P to .env", "# mine\nA=1\nP=1024"),
        ("level: ${env:<|>L}", "Add L to .env", "L=debug"),
        (
            "m:\n  - ${env:<|>A}",
            "Ignore env-unset on this line",
            "m:\n  # configlens: ignore[env-unset]\n  - ${env:A}",
        ),
        (
            "<|>db:\n    user: me  # mine\n\nname: a",
            'Add "host" and "pool"',
            "db:\n    user: me  # mine\n    host: https://example.com\n    pool:\n        size: 5\n\nname: a",
        ),
        ("<|>db: {host: a:b, }", 'Add "pool"', 'db: {host: a:b, pool: {"size": 5}, }'),
        ("<|>login: {}", 'Add "password"', 'login: {password: ""}'),
        (
            '#- config.json\n{<|>"db": {\n\t"host": "a:b"\n}}',
            'Add "pool"',
            '{"db": {\n\t"host": "a:b",\n\t' + POOL + "\n}}",
        ),
        (
            "hosts: [1, <|>${env:P,default=1} ]",
            "Quote the placeholder",
            "hosts: [1, '${env:P,default=1}' ]",
        ),
        (
            "hosts: [\n  <|>${env:P,default=1}\n]",
            "Quote the placeholder",
            "hosts: [\n  '${env:P,default=1}'\n]",
        ),
        (
            "db: {<|>hots: a:b, pool: {size: 1}}\nq: ${db.hots}",
            "Change to host",
            "db: {host: a:b, pool: {size: 1}}\nq: ${db.host}",
        ),
        (
            "<|>db: {\n  host: a:b # h\n}",
            'Add "pool"',
            'db: {\n  host: a:b, # h\n  pool: {"size": 5}\n}',
        ),
        ("# configlens: dialect=shell\na: ${<|>R:?x}", "Add R to .env", "R=change-me"),
        ("port: <|>8080", "Move into the variable PORT", "port: ${env:PORT,default=8080}"),
        ("m: [<|>a]", "Move into the variable M_0", 'm: ["${env:M_0,default=a}"]'),
        (
            "logLevel: <|>a, b",
            "Move into the variable LOG_LEVEL",
            "logLevel: ${env:LOG_LEVEL,default='a, b'}",
        ),
        ("n: <|>1\n#- .env\nN=2", "Move into the variable N_2, as text", "n: ${env:N_2,default=1}"),
        ("#- other.yaml\n<|>a: 1", "Check this file with configlens", "# configlens:\na: 1"),
    ],
)
def test_each_action_fixes_its_finding_and_brings_no_other(text, title, expected, line_end):
    assert applied(text + SCHEMA, title, line_end) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<|># nothing yet", "# nothing yet\na: 3"),
        ("- x: 1\n- <|>b: |\n    text", "- x: 1\n- b: |\n    text\n  a: 3"),
        ("#- config.env\n<|>B=1", "B=1\na=3"),
    ],
)
def test_a_key_is_added_wherever_a_mapping_can_be(text, expected):
    schema = "\n#- config.schema.yaml\n$ref: '#/$defs/m'\nprefixItems: [{}, {$ref: '#/$defs/m'}]"
    schema += "\n$defs: {m: {required: [a], properties: {a: {type: integer, exclusiveMinimum: 2}}}}"
    assert applied(text + schema, 'Add "a"') == expected


def test_a_variable_goes_to_the_env_file_of_each_environment_that_lacks_it():
    text = """
        a: ${env:<|>A}
        #- .env
        A=1
        #- x.env
        #- y.env
        #- configlens.toml
        [[config]]
        files = ["config.yaml"]
        environments = {dev = {}, x = {env-files = ["x.env"]}, y = {env-files = ["y.env", "z"]}}
    """
    assert applied(text, "Add A to x.env and y.env") == "A=|A="


@pytest.mark.parametrize("literal", ["a}b", "it's", "' a '", '"a: b #c"', "a\\b", "''", "é", "a=b"])
def test_moving_a_literal_keeps_its_value(literal):
    with at_cursor(f"name: <|>{literal}{SCHEMA}") as (workspace, analysis, offset):
        before = export(analysis.results[0].value)
        (action,) = actions(workspace, analysis.file, offset, offset)
        apply_edits(workspace, action.edits)
        assert export(workspace.analyse(analysis.file).results[0].value) == before


@pytest.mark.parametrize(
    "text",
    [
        "password: <|>hush",
        "url: <|>db://me:hush@x",
        "db: {host: a:b, pool: {size: 1}, password: <|>a}",
        "name: <|>${env:A,default=1}",
        "na<|>me: a",
        "a: |\n  x\n  ${no<|>thing_like_it}",
        '#- config.json\n{"debug": <|>"maybe"}',
        'name: <|>"x',
    ],
)
def test_nothing_is_offered(text):
    assert titles(text) == []


def test_no_light_bulb_where_nothing_is_wrong():
    assert titles("port: <|>8080", is_asked=False) == []
    assert titles("#- ci.yml\nif: <|>${{ a }}", is_asked=False) == []
    assert titles("#- a.yml\nb: 1\na: <|>${b}", is_asked=False) == [
        "Check this file with configlens"
    ]


def test_no_key_is_added_to_a_pair_without_braces():
    text = "l: [<|>b: 1]\n#- config.schema.yaml\nproperties: {l: {items: {required: [a]}}}"
    with at_cursor(text) as (workspace, analysis, offset):
        found = actions(workspace, analysis.file, offset, offset)
        assert [action.title for action in found] == ["Ignore missing-key on this line"]


def test_a_number_is_moved_as_it_is_written():
    with at_cursor("name: <|>1.10" + SCHEMA) as (workspace, analysis, offset):
        assert (
            actions(workspace, analysis.file, offset, offset)[-1].edits[0].text.endswith("=1.10}")
        )


@pytest.mark.parametrize(("overlay", "is_offered"), [("a: 2", True), ("port: null", False)])
def test_no_key_is_added_that_an_overlay_would_remove(overlay, is_offered):
    text = f"""
        <|>a: 1
        #- over.yaml
        {overlay}
        #- config.schema.yaml
        required: [port]
        #- configlens.toml
        [[config]]
        files = ["config.yaml", "over.yaml"]
    """
    with at_cursor(text) as (workspace, analysis, offset):
        assert [finding.code for finding in analysis.findings] == ["missing-key"]
        offered = [action.title for action in actions(workspace, analysis.file, offset, offset)]
    assert ('Add "port"' in offered) is is_offered
