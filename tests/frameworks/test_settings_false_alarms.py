"""Set-ups that work in pydantic-settings, though a plain reading of the class would refuse them."""

import pytest

from tests.support.fixture import analyse, check
from tests.support.settings import project

IGNORING = 'env_file=".env", extra="ignore"'
BAD_PORT = "PORT=x\n     ^ coercion-failed"


def severities(text):
    return [(found.code.value, found.severity.value) for found in analyse(text).findings]


@pytest.mark.parametrize(
    "name", [".env.example.prod", ".env.prod-example", "prod.example.env", ".env.tpl", ".env.j2"]
)
def test_a_template_is_known_by_a_word_in_its_name(name):
    check(project(f"#- {name}\nSIZE=\n{BAD_PORT}", "port: int\nsize: int", ""))


@pytest.mark.parametrize(
    "value",
    [
        *("12xxxx", "***", "???", "__ID__", "$ID", "{id}", "PLACEHOLDER", "yourid", "enter one"),
        *("admin_id", "telegram id", "1|2", "1 or 2", "https://...", "pg://u:p@host:port/db"),
    ],
)
def test_a_templates_value_may_describe_what_to_write(value):
    check(project(f"#- .env.example\nADMIN_ID={value}", "admin_id: int"))
    assert severities(project(f"ADMIN_ID={value}", "admin_id: int"))


@pytest.mark.parametrize("value", ["80a", "eighty", "8 0", "1,2", "30s", "http://admin/id"])
def test_a_templates_mistake_is_no_stand_in(value):
    assert severities(project(f"#- .env.example\nADMIN_ID={value}", "admin_id: int"))


@pytest.mark.parametrize(
    "value", ["ENC[AES256_GCM,data:a,type:str]", "encrypted:" + "Ab1+" * 9, "op://app/db/port"]
)
def test_a_value_that_another_tool_unseals_is_unknown(value):
    check(project(f"PORT={value}", "port: int"))


def test_whatever_loads_a_file_for_the_class_may_expand_more_than_python_dotenv():
    check(project("PORT=$CI_PORT", "port: int", ""))
    assert severities(project("PORT=$CI_PORT", "port: int")) == [("coercion-failed", "error")]


@pytest.mark.parametrize("field", ["port: int", "port: int | None", "port: Secret[int]"])
def test_the_help_for_an_empty_value(field):
    (finding,) = analyse(project("PORT=", field)).findings
    assert finding.help == "it is empty: remove the line, or change it to a whole number"
