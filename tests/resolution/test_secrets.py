"""Tests which values count as secrets, and how they are masked."""

import json
import re

import pytest

from configlens.core.redaction import mask_secrets
from configlens.core.secret_evidence import is_secret_name
from tests.support.fixture import check, resolved

HIDDEN = "[REDACTED]"


@pytest.mark.parametrize(
    "name",
    [
        "DB_PASSWORD",
        "PGPASSWORD",
        "secret",
        "apiKey",
        "api-key",
        "GH_TOKEN",
        "tls.private_key",
        "API_KEYS",
        "RAILS_MASTER_KEY",
    ],
)
def test_secret_names(name):
    assert is_secret_name(name)


@pytest.mark.parametrize(
    "name", ["MAX_TOKENS", "TOKEN_TTL", "PWD", "bypass", "sort_key", "PASSWORD_FILE"]
)
def test_other_names(name):
    assert not is_secret_name(name)


def test_what_is_secret():
    values = resolved(
        """
        marked: ${env:A,sensitive=true}
        named: ${env:DB_PASSWORD}
        token: ${env:B}
        password: a literal
        sort_key: a literal
        lifted: ${env:CSRF_TOKEN,sensitive=false}
        by_schema: {inner: x}
        derived: a${marked}
        through: ${by_schema.inner}
        expanded: ${env:DSN}
        url: postgres://u:${env:C}@h/db
        #- .env
        A=1
        B=2
        C=3
        DB_PASSWORD=4
        CSRF_TOKEN=5
        DSN=u/${DB_PASSWORD}
        #- config.schema.yaml
        properties: {by_schema: {writeOnly: true}}
        """,
        reveal=False,
    )
    shown = {key: value for key, value in values.items() if value != HIDDEN}
    assert shown == {"sort_key": "a literal", "lifted": "5", "url": f"postgres://u:{HIDDEN}@h/db"}


def test_a_finding_masks_the_value_and_the_default():
    (finding,) = check("""
        pin: ${env:PIN,default=hunter2,sensitive=true}
                               ^^^^^^^ coercion-failed
        #- config.schema.yaml
        properties: {pin: {type: integer}}
    """)
    assert finding.message == (
        f"Cannot coerce {HIDDEN} to integer: pin, "
        f"resolved from ${{env:PIN,default={HIDDEN},sensitive=true}}"
    )
    assert finding.got == f"string ({HIDDEN})"


@pytest.mark.parametrize(
    "url",
    [
        "postgres://app:{}@db/app",
        "postgresql://db/app?user=a&password={}&ssl=1",
        "Server=db;User Id=sa;Password={};",
        "app:{}@tcp(db:3306)/app",
        "Password={};Server=db",
        "Pwd={};Server=db",
        "Server=db; Pwd={}",
        "host=db password={} port=5432",
        "host = db password = {}",
        "mysql --password={} app < dump.sql; echo done",
        "localhost:6379,password={},ssl=true",
        "java -Dspring.datasource.password={} -jar app.jar",
        "java -Dpassword={}",
        "Server=db;Password ={};",
        "Server=db;Pwd = {};",
        "Password= {};",
        "Use password={} for local runs; see the wiki",
    ],
)
def test_the_password_in_an_address_is_masked(url):
    shown = resolved("u: ${env:U}", env={"U": url.format("Zx9/kQ2w")}, reveal=False)
    assert shown == {"u": url.format(HIDDEN)}


@pytest.mark.parametrize(
    ("address", "password"),
    [
        ("host=db password='%s' port=1", r"two \' words"),
        ('Server=db;Password="%s";Port=1', "semi;colon"),
        ("Driver=x;PWD={%s};Port=1", "semi;colon"),
        ("Password=%s;Server=db", "two words"),
        ("Pwd=%s;Server=db", "two words"),
        ("Server=db;Password=%s", "two words"),
        ("Password=%s;", "this&that"),
        ("host=db password=%s", "semi;colon"),
        ("PWD={%s};", "closing}}brace"),
        ("/?password=%s&x=1", "{brace}first"),
    ],
)
def test_a_password_with_a_separator_is_masked_whole(address, password):
    shown = resolved("u: ${env:U}", env={"U": address % password}, reveal=False)
    assert shown == {"u": address % HIDDEN}


@pytest.mark.parametrize(
    "line",
    [
        "DSN=Password=hunter2;Server=db",
        r'dsn: "Server=db;Password=\"hunter2\";"',
        "dsn: 'host=db password=''hunter2'' port=1'",
        r'dsn: "host=db\npassword=hunter2"',
        "dsn: host=db password='hunter2 goes on",
        "flags: [password=hunter2, other]",
    ],
)
def test_a_password_is_masked_in_its_line_as_written(line):
    assert mask_secrets(line) == re.sub("hunter2( goes on)?", HIDDEN, line)


@pytest.mark.parametrize("setting", ["password='%s'", 'password="%s"', "password = %s"])
def test_the_default_of_a_password_setting_is_hidden(setting):
    text = "u: host=db " + setting % "${env:UNSET,default=hunter2}${ssm:x}"
    assert "hunter2" not in resolved(text, reveal=False)["u"]


def test_parsed_text_keeps_its_shape_while_each_password_is_masked():
    def tenants(password):
        return [{"n": n, "db": f"pg://app:{password(n)}@db/{n}"} for n in range(2_000)]

    shown = resolved("t: ${json:${env:T}}", env={"T": json.dumps(tenants(str))}, reveal=False)
    assert shown == {"t": tenants(lambda _: HIDDEN)}


def test_a_referenced_password_that_the_mask_would_half_cover_hides_its_connection_string():
    shown = resolved("p: two words\nu: host=db password=${p}", reveal=False)
    assert shown["u"] == HIDDEN


@pytest.mark.parametrize(
    "url",
    [
        "http://host:8080/@me",
        "oci://[::1]:5000/app@sha256:1",
        "file://C:/a@b",
        "/?password_min=8",
        "PWD=/srv/app",
        "ask_password=true",
        "--no-password=true",
        "password= host=db",
        "cd /x; PWD=/srv/app make",
        "SELECT id FROM users WHERE password = ? OR password = :hash",
        "--password={{ vault_password }}",
    ],
)
def test_an_address_without_a_password_is_shown(url):
    assert resolved("u: ${env:U}", env={"U": url}, reveal=False) == {"u": url}


def test_a_password_that_the_mask_would_only_half_cover_hides_its_url():
    shown = resolved("u: db://me:${env:P}@host", env={"P": "ab@cd/ef gh"}, reveal=False)
    assert shown == {"u": HIDDEN}


def test_files_that_hold_a_secret():
    text = """
        a: ${file:db_password.txt}
        b: ${file:tls.pem}
        c: ${file:motd.txt}
        #- db_password.txt
        hush
        #- tls.pem
        -----BEGIN PRIVATE KEY-----
        #- motd.txt
        hello
    """
    assert [key for key, value in resolved(text, reveal=False).items() if value != HIDDEN] == ["c"]
