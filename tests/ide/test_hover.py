import pytest

from tests.support.fixture import hovered

FILES = """
    #- .env
    HOST=db
    IN=hunter2
    DB_PORT=6543
    #- config.schema.yaml
    properties:
      database:
        properties:
          port: {type: integer, minimum: 1, maximum: 65535, description: Database port}
"""


@pytest.mark.parametrize(
    "line", ["po<|>rt: ${env:DB_PORT,default=5432}", "port: ${env:DB<|>_PORT,default=5432}"]
)
def test_hover_shows_the_value_its_source_and_its_schema(line):
    assert hovered(f"\n    database:\n      {line}{FILES}", markdown=True).split("  \n") == [
        '**database.port** = `6543` · integer, coerced from the string `"6543"`',
        "from `DB_PORT` in [.env:3](file:///.env#L3) · default `5432` not used",
        "Database port · 1 to 65535 · [config.schema.yaml:4](file:///config.schema.yaml#L4)",
    ]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("a: <|>5", "a = 5 · integer"),
        ("a: ${env:<|>P}", 'a = "p" · string\nfrom P in the process environment'),
        ("a: ${env:<|>X,default=1}", 'a = "1" · string\nfrom the default, as X is not set'),
        ("a: ${env:<|>X}", "a is unknown: X is not set"),
        ("a: ${ssm:<|>x}", "a is unknown: it is resolved when the application runs"),
        ("a: !inc<|>lude x", "a is unknown: it is under a tag that only the application knows"),
        (
            'a: "😀 ${env:P} ${env:HO<|>ST}"',
            'a = "😀 p db" · string\n${env:HOST} = "db" · from HOST in .env:1',
        ),
        (
            "a: ${env:X,default=${env:<|>P}}",
            'a = "p" · string\nfrom the default, as X is not set: from P in the process environment\n'
            '${env:P} = "p" · from P in the process environment',
        ),
        (
            "a: x://u:${env:<|>IN}@h",
            'a = "x://u:[REDACTED]@h" · string\n${env:IN} = [REDACTED] · from IN in .env:2',
        ),
        (
            "token: a${env:<|>IN,default=x}",
            "token = [REDACTED] · string\n"
            "${env:IN,default=[REDACTED]} = [REDACTED] · from IN in .env:2 · default [REDACTED] not used",
        ),
        ("a: 1 # no<|>te", None),
    ],
)
def test_values_and_parts(line, expected):
    assert hovered(f"\n    {line}{FILES}", env={"P": "p"}) == expected


def test_a_bad_value_says_so():
    text = hovered("\n    database: {port: <|>abc}" + FILES)
    assert text.startswith('database.port = "abc" · string · invalid: expected integer')


def test_a_section_is_shown_resolved():
    text = hovered("""
        base: &base {on: "yes", list: [{a: 1, b: []}]}
        <|>section:
          <<: *base
          copy: ${base.on}
    """)
    assert text.split("\n") == [
        "section · a mapping of 3 keys",
        *('  "on": "yes"', "  list:", "    - a: 1", "      b: []", '  copy: "yes"'),
    ]


def test_a_long_section_is_cut():
    lines = hovered(f"<|>a: {list(range(100))}").split("\n")
    assert (len(lines), lines[-1]) == (22, "  # … 100 values in all")


def test_text_from_a_config_or_schema_cannot_become_markdown():
    text = hovered(
        """
        "[x](command:a)": <|>"`<img> \\e[2J"
        #- config.schema.yaml
        additionalProperties: {description: "![i](http://h) <b> `code`"}
        """,
        markdown=True,
    )
    assert text.startswith(r'**\["\[x\](command:a)"\]** = `` "`<img> \u001b[2J" ``')
    assert r"!\[i\](http://h) \<b\> `code`" in text


@pytest.mark.parametrize(
    ("text", "type", "is_named"),
    [
        ("80", "integer", False),
        ("true", "boolean", False),
        ("1.5", "number", False),
        ("007", "integer", True),
        ("1e3", "number", True),
    ],
)
def test_a_coercion_rule_is_named_only_where_the_value_reads_differently(text, type, is_named):
    schema = f"#- config.schema.yaml\nproperties: {{a: {{type: {type}}}}}"
    shown = hovered(f"<|>a: ${{env:A}}\n{schema}", env={"A": text})
    assert "coerced from" in shown
    assert ("holoconf rule: " in shown) == is_named
