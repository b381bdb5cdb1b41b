import pytest

from configlens.ide.inlay_hints import hints
from tests.support.fixture import at_cursor

ENV = "\n#- .env\nPORT=80\nHOST=db\nPW=hush\nLONG=" + "x" * 99


def shown(text, preferred=(), bounds=(0, 10**6)):
    with at_cursor(text) as (_, analysis, _):
        content = analysis.parsed.text.content
        for hint in reversed(hints(analysis, *bounds, preferred)):
            content = f"{content[: hint.offset]}«{hint.label}»{content[hint.offset :]}"
        return content.rstrip("\n")


@pytest.mark.parametrize(
    "expected",
    [
        "port: ${env:PORT}«= 80»",
        "port: '${env:PORT}'«= 80»  # quoted",
        'text: ${env:PORT}«= "80"»',
        'url: http://${env:HOST}:${env:NO,default=${env:PORT}}/«= "http://db:80/"»',
        "a: ${env:HOST}:${env:UNSET}",
        'a: ${env:LONG}${env:LONG}«= "' + "x" * 59 + '…"»',
        'l: ${split:${env:HOST}}«= ["db"]»',
        'a: >\n  x\n  ${env:HOST} y«= "x db y\\n"»',
        'a: ${env:LONG}«= "' + "x" * 35 + '…"»',
        'a: &x ${env:HOST}«= "db"»\nb: *x',
        'a: "x\nport: ${env:PORT}«= 80»',
        "password: ${env:PW}«= [REDACTED]»",
        "password: a${env:PW}«= [REDACTED]»",
        "u: db://me:${env:PW}@${env:HOST}«= [REDACTED]»",
        "a: ${env:UNSET}\nb: ${ssm:x}\nc: ${nope}\nd: ${env:\ne: 1\nf: \\${x}",
    ],
)
def test_hints(expected):
    text = "".join(part.rpartition("»")[2] for part in expected.split("«"))
    schema = "\n#- config.schema.yaml\nproperties: {port: {type: integer}}"
    assert shown(text + ENV + schema) == expected


def test_only_in_the_range():
    text = "a: 1\nb: ${a}\nc: ${a}\nd: ${a}"
    assert shown(text, bounds=(13, 21)) == "a: 1\nb: ${a}\nc: ${a}«= 1»\nd: ${a}"


def test_hints_follow_the_active_environment_and_skip_overridden_values():
    project = """
        a: ${env:A}
        b: ${env:A}
        #- prod.yaml
        b: 2
        #- .env
        A=dev
        #- .env.prod
        A=prod
        #- configlens.toml
        [[config]]
        files = ["config.yaml"]
        environments = {dev = {}, prod = {files = ["prod.yaml"], env-files = [".env.prod"]}}
    """
    assert shown(project) == 'a: ${env:A}«= "dev"»\nb: ${env:A}«= "dev"»'
    assert shown(project, ("prod",)) == 'a: ${env:A}«= "prod"»\nb: ${env:A}'
