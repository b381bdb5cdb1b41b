"""Tests the grammar of the default dialect, and its syntax errors."""

import json

import pytest

from tests.support.fixture import check, fixed, resolved

DATA = 'n: 1\nf: 2.0\nk: a\na-b: 7\nnil: null\nm: {a: 1, b: "${.a}"}\nl: [1, x]\n'


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("${n}", 1),
        ("${ n }", 1),
        ("${ref:m.a}", 1),
        ("${l[1]}", "x"),
        ("${a-b}", 7),
        ("${m}", {"a": 1, "b": 1}),
        ("${m.${k}}", 1),
        ("${n} ${f} ${m} ${l}", "1 2 {a: 1, b: 1} [1, x]"),
        (r"\${n} $n $${n} a}b \x", r"${n} $n $1 a}b \x"),
        ("${env:A}", "5"),
        ("${env:${env:NAME}}", "5"),
        ("${env:EMPTY,default=x}", ""),
        ("${env:Z, default= a b }", "a b"),
        ("${env:Z,default=}", ""),
        ("${env:Z,default=http://x:80/y?a=b}", "http://x:80/y?a=b"),
        ("${env:Z,default={a,b}}", "{a,b}"),
        ("${env:Z,default=[1,2]}", "[1,2]"),
        ("${env:Z,default=[}", "["),
        ("${env:Z,default=it's}", "it's"),
        ("${env:Z,default='a, }\\' ${n}'}", "a, }' 1"),
        ("${env:Z,default=${n}}", 1),
        ("${env:Z,default=a${n}b}", "a1b"),
        ("${nil,default=3}", "3"),
        ("${.nope,default=3}", "3"),
        ("${l[5],default=3}", "3"),
    ],
)
def test_grammar(written, value):
    env = {"A": "5", "NAME": "A", "EMPTY": ""}
    assert resolved(f"{DATA}v: {json.dumps(written)}", env=env)["v"] == value


def test_mistakes_in_placeholders():
    check(r"""
        a: x ${env:A
             ^^^^^^^ interpolation-syntax: never closed
        b: "a${*b}"
               ^ interpolation-syntax: \${
        c: ${}
           ^^^ interpolation-syntax: empty
        d: ${l[x]}
              ^^^ interpolation-syntax: index
        e: ${evn:A}
             ^^^ unknown-resolver: did you mean "env"?
        f: ${env:A,defualt=1}
                   ^^^^^^^ resolver-failed: did you mean "default"?
        g: ${env:A,sensitive=yes}
                   ^^^^^^^^^^^^^ resolver-failed
        h: ${env:}
           ^^^^^^^ resolver-failed: name of a variable
    """)


@pytest.mark.parametrize("written", ["${env:PORT,8080}", "${env:PORT:-8080}", "${PORT:-8080}"])
def test_other_ways_to_write_a_default_have_a_fix(written):
    assert fixed(f"port: {written}") == "port: ${env:PORT,default=8080}"
