"""Each kind of evidence masks its secrets, and leaves the values that only look like them."""

import json
import re

import pytest

from configlens.core.redaction import REDACTED, mask_secrets
from tests.support.fixture import analyse, check, hovered, resolved
from tests.support.secret_samples import (
    LONG,
    LOOK_ALIKES,
    MARK,
    PLACED,
    SECRET_NAMES,
    SECRET_SHAPES,
    SHORT,
)

KEY_LINES = f"{LONG}+/\n{LONG}\n{MARK}abc==\n-----END PRIVATE KEY-----"


def shown(text, **options):
    return resolved(text, reveal=False, **options)


@pytest.mark.parametrize("name", SECRET_NAMES)
def test_a_name_masks_its_variable_and_its_key(name):
    values = shown(f"a: ${{env:{name}}}\n{name}: ${{env:X}}\n#- .env\n{name}={SHORT}\nX={SHORT}")
    assert values == {"a": REDACTED, name: REDACTED}


@pytest.mark.parametrize("token", SECRET_SHAPES)
def test_a_shape_is_masked_under_any_name_and_inside_text(token):
    values = shown(f"a: ${{env:X}}\nb: {json.dumps(f'use {token} here')}", env={"X": token})
    assert values == {"a": REDACTED, "b": f"use {REDACTED} here"}


@pytest.mark.parametrize("text", PLACED)
def test_only_the_secret_part_of_a_text_is_masked(text):
    values = shown("a: ${env:X}", env={"X": re.sub("[<>]", "", text)})
    expected = re.sub("<[^>]*>", REDACTED, text)
    assert values["a"].replace(f"{REDACTED}:{REDACTED}", REDACTED) == expected


@pytest.mark.parametrize(("name", "text"), LOOK_ALIKES.items())
def test_a_look_alike_is_shown(name, text):
    values = shown(f"{name}: ${{env:{name}}}\nliteral:\n  {name}: '{text}'", env={name: text})
    assert values == {name: text, "literal": {name: text}}


@pytest.mark.parametrize(
    "written",
    [
        "{Authorization: 'Bearer ${env:X}'}",
        "'Authorization: Bearer ${env:X}'",
        "'Bearer ${env:X}'",
        "[{name: DB_PASSWORD, value: '${env:X}'}]",
        "[{value: '${env:X}', key: api-token}]",
        "[--password, '${env:X}']",
        "[CMD, redis-cli, -a, '${env:X}', ping]",
        "[CMD, /usr/bin/mysqladmin, ping, '-p${env:X}']",
        "[curl, -u, 'admin:${env:X}']",
        "{secrets: {stripe: '${env:X}'}}",
        "{tokens: {github: '${env:X}'}}",
        "{password: {value: '${env:X}'}}",
        "{kind: Secret, stringData: {db: '${env:X}'}}",
        "'serve --api-key ${env:X}'",
        "['API_KEY_2=${env:X}']",
        "'https://${env:X}@example.com'",
        "'https://hooks.slack.com/services/${env:X}'",
        """'{"client_secret": "${env:X}"}'""",
        "'${env:X,sensitive=true}'",
        "{password: '${copy}'}",
    ],
)
def test_a_variable_that_is_secret_by_its_place_is_secret_at_every_key(written):
    text = f"copy: ${{env:X}}\na: {written}\nplain: ${{env:Y}}\n#- .env\nX={SHORT}\nY=seen"
    values = shown(text)
    assert MARK not in json.dumps(values)
    assert (values["copy"], values["plain"]) == (REDACTED, "seen")


def test_a_reference_into_a_pair_or_past_a_flag_is_secret():
    values = shown(f"""
        a: ${{pairs[0].value}} ${{flags[1]}}
        b: ${{flags[3]}}
        pairs: [{{name: DB_PASSWORD, value: {SHORT}}}]
        flags: [--token, {SHORT}, --port, "80"]
    """)
    assert MARK not in json.dumps(values)
    assert values["b"] == "80"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        *((name, LONG) for name in ("PAGERDUTY_ROUTING_KEY", "DATA_KEY", "PULL_SECRET")),
        *((name, "48291736") for name in ("NO_REPLY_PASSWORD", "HEALTH_CHECK_TOKEN", "SIM_PIN")),
        ("N8N_PASSWORD", "4829"),
        ("DB_PASSWORD_ADMIN", "739184"),
        ("PROXY_PASS", "tiger"),
        ("DB_PASSWORD", "my.key"),
    ],
)
def test_a_value_settles_a_doubtful_name(name, text):
    assert shown(f"a: ${{env:{name}}}", env={name: text}) == {"a": REDACTED}


@pytest.mark.parametrize(
    "written",
    [
        "{credentials: {user: '${env:X}', region: '${env:X}', client_id: '${env:X}'}}",
        "{secrets: {db: {file: '${env:X}'}}}",
        "{auth: {realm: '${env:X}'}}",
        "{kind: ConfigMap, data: {a: '${env:X}'}}",
        "[ls, -a, '${env:X}']",
        "[mysql, -P, '${env:X}', -p]",
    ],
)
def test_a_value_beside_a_secrets_place_is_shown(written):
    assert REDACTED not in json.dumps(shown(f"a: {written}", env={"X": "eu-west-1"}))


@pytest.mark.parametrize(
    ("written", "path"),
    [
        (f"{{passwords: {{ada: {LONG}}}}}", "b.passwords.ada"),
        (f"{{kind: Secret, data: {{db: {SHORT}}}}}", "b.data.db"),
        (f"[redis-cli, -a, {SHORT}]", "b[2]"),
        (f"[mysql, -p{SHORT}]", "b[1]"),
    ],
)
def test_a_literal_in_a_secrets_place_is_secret_through_a_reference(written, path):
    values = shown(f"a: ${{{path}}}\nb: {written}")
    assert values["a"] == REDACTED
    assert MARK not in json.dumps(values)


def test_parsed_text_keeps_its_shape_around_its_secrets():
    text = json.dumps({"id": "app", "client_secret": SHORT, "args": ["--token", SHORT]})
    assert shown("a: ${json:${env:J}}", env={"J": text}) == {
        "a": {"id": "app", "client_secret": REDACTED, "args": ["--token", REDACTED]}
    }


def test_secrecy_follows_expansions_in_an_env_file_both_ways():
    values = shown(f"""
        marked: ${{env:A,sensitive=true}}
        made_from_it: ${{env:B}}
        ingredient: ${{env:RAW}}
        in_a_url: ${{env:P}}
        host: ${{env:HOST}}
        #- .env
        A={SHORT}
        B=x${{A}}
        RAW={SHORT}
        DB_PASSWORD=${{RAW}}
        P={SHORT}
        HOST=db
        URL=postgres://me:${{P}}@${{HOST}}/x
    """)
    assert {key: value for key, value in values.items() if value != REDACTED} == {"host": "db"}


def test_a_variable_that_only_names_a_secret_is_shown():
    text = "password: ${env:${env:STAGE}_PASSWORD}\nstage: ${env:STAGE}"
    values = shown(text, env={"STAGE": "PROD", "PROD_PASSWORD": SHORT})
    assert values == {"password": REDACTED, "stage": "PROD"}


@pytest.mark.parametrize(
    "elsewhere",
    [
        "---\npassword: ${env:X}",
        "#- other.yaml\npassword: ${env:X}",
        "#- compose.yaml\nservices: {db: {environment: [POSTGRES_PASSWORD=$X]}}",
        "#- other.yaml\nb: ${env:X}\n#- other.schema.yaml\nproperties: {b: {writeOnly: true}}",
        "#- configlens.toml\n[[config]]\neach = '**/*.yaml'\n#- a/b/c.yaml\ntoken: ${env:X}",
        "#- configlens.toml\n[[config]]\nfiles = ['config.yaml']\n[config.environments.dev]\n"
        "[config.environments.prod]\nfiles = ['p/prod.yaml']\n#- p/prod.yaml\ntoken: ${env:X}",
    ],
)
def test_another_document_config_or_environment_makes_a_variable_secret(elsewhere):
    assert hovered(f"a: ${{env:<|>X}}\n#- .env\nX={SHORT}").startswith(f'a = "{SHORT}"')
    in_config = hovered(f"a: ${{env:<|>X}}\n{elsewhere}\n#- .env\nX={SHORT}")
    assert in_config.startswith(f"a = {REDACTED}")
    in_env_file = hovered(f"#- .env\n<|>X={SHORT}\n#- config.yaml\na: ${{env:X}}\n{elsewhere}")
    assert in_env_file.startswith(f"X = {REDACTED}")
    assert MARK not in in_config + in_env_file


@pytest.mark.parametrize(
    ("dialect", "variable"),
    [("holoconf", "${env:%s}"), ("omegaconf", "${oc.env:%s}"), ("shell", "$%s")],
)
def test_the_project_file_marks_names_in_every_dialect(dialect, variable):
    values = shown(f"""
        by_variable: {variable % "LICENCE"}
        by_pattern: {variable % "MAIN_DSN"}
        Seed: a literal
        db: {{conn: x, host: h}}
        conn: x
        page_token: {variable % "PAGE_TOKEN"}
        anonymous: {variable % "ANON"}
        url: {variable % "URL"}
        #- .env
        LICENCE=1
        MAIN_DSN=2
        PAGE_TOKEN=first
        ANON={SECRET_SHAPES[0]}
        URL=https://me:{SHORT}@h/?token=abc
        #- configlens.toml
        dialect = "{dialect}"
        secrets = ["LICENCE", "*_DSN"]
        not-secrets = ["PAGE_TOKEN", "ANON", "URL"]
        [[config]]
        files = ["config.yaml"]
        secrets = ["seed", "db.conn"]
    """)
    assert values == {
        **dict.fromkeys(("by_variable", "by_pattern", "Seed"), REDACTED),
        "db": {"conn": REDACTED, "host": "h"},
        "conn": "x",
        "page_token": "first",
        "anonymous": SECRET_SHAPES[0],
        "url": f"https://me:{REDACTED}@h/?token=abc",
    }


def test_a_listed_path_holds_through_aliases_and_references():
    values = shown("""
        first: &shared {conn: x}
        db: *shared
        copy: ${db.conn}
        inner: ${vault.a}
        vault: {a: y}
        #- configlens.toml
        secrets = ["db.conn", "vault"]
    """)
    assert values == {
        "first": {"conn": "x"},
        "db": {"conn": REDACTED},
        **dict.fromkeys(("copy", "inner", "vault"), REDACTED),
    }


def test_sensitive_false_lifts_every_guess():
    text = "a: ${env:X,sensitive=false}\nb: /?token=${env:X,sensitive=false}\nc: ${env:X}"
    token = SECRET_SHAPES[0]
    assert shown(text, env={"X": token}) == {"a": token, "b": f"/?token={token}", "c": REDACTED}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (SHORT, "set DB_PASSWORD to"),
        (f"{SHORT}\n", "it ends with a line break"),
        (f" {SHORT}", "white space"),
        (f"'{SHORT}'", "its quotes are part of the value"),
        ("", "is set but empty"),
    ],
)
def test_a_finding_says_what_is_wrong_with_a_secret(text, said):
    config = "a: ${env:DB_PASSWORD}\n#- config.schema.yaml\nproperties: {a: {minLength: 20}}"
    (finding,) = analyse(config, env={"DB_PASSWORD": text}).findings
    assert finding.message.startswith(f"{REDACTED} is too short (expected at least 20 characters)")
    assert said in finding.help


@pytest.mark.parametrize("placeholder", ["${env:${env:U}}", "${${env:U}}", "${file:${env:U}}"])
def test_a_name_that_is_computed_from_a_url_is_masked_in_findings(placeholder):
    (finding,) = analyse(f"a: {placeholder}", env={"U": f"pg://me:{MARK}.{MARK}@db/x"}).findings
    assert REDACTED in finding.message
    assert MARK not in f"{finding.message} {finding.help}"


@pytest.mark.parametrize("reader", ["a: ${env:TLS}\nb: ${env:B}", "#- compose.yaml\nname: $TLS$B"])
@pytest.mark.parametrize(
    ("before", "lines"),
    [
        ("TLS=", KEY_LINES),
        ("TLS=", f"Proc-Type: 4,ENCRYPTED\n\n{KEY_LINES}"),
        ("TLS=", f"{LONG}\n{LONG}=="),
        ("TLS=\n", KEY_LINES),
    ],
)
def test_an_unquoted_key_in_an_env_file_is_one_finding(reader, before, lines):
    carets = " " * len(before.split("\n")[-1]) + "^" * len("-----BEGIN PRIVATE KEY-----")
    first = f"{before}-----BEGIN PRIVATE KEY-----\n{carets} syntax: needs quotes"
    text = f"{reader}\n#- .env\n{first}\n{lines}\nB=1"
    check(text)
    assigned = analyse(text).results[0].variables.assigned.values()
    assert [variable.name for variable in assigned] == ["TLS", "B"]


def test_a_quoted_key_in_an_env_file_is_no_finding():
    text = f'a: ${{env:TLS}}\n#- .env\nTLS="-----BEGIN PRIVATE KEY-----\n{KEY_LINES}\n"'
    check(text)
    assert shown(text) == {"a": REDACTED}


def test_masking_twice_changes_nothing():
    for text in PLACED:
        once = mask_secrets(re.sub("[<>]", "", text))
        assert mask_secrets(once) == once
