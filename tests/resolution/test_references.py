"""Tests references between the values of a config."""

from tests.support.fixture import analyse, check, fixed, resolved


def test_relative_references_skip_lists():
    values = resolved("""
        a:
          x: 1
          b:
            y: 2
            up: ${..x}
            list: ["${.y}", {z: 3, own: "${.z}", out: "${..y}"}]
    """)
    assert values["a"]["b"] == {"y": 2, "up": 1, "list": [2, {"z": 3, "own": 3, "out": 2}]}


def test_a_relative_reference_in_an_alias_is_relative_to_where_it_is_used():
    values = resolved("""
        a: &a {n: 1, copy: "${.n}"}
        b: {<<: *a, n: 2}
    """)
    assert values == {"a": {"n": 1, "copy": 1}, "b": {"n": 2, "copy": 2}}


def test_a_reference_may_pass_through_another():
    assert resolved("{a: '${b.x}', b: '${c}', c: {x: 1}}")["a"] == 1


def test_references_to_nothing():
    check("""
        db: {host: h, list: [1], nil: null}
        a: ${db.hots}
             ^^^^^^^ bad-reference: did you mean "db.host"?
        b: {c: "${..nope}"}
                  ^^^^^^ bad-reference: "..nope" (nope)
        d: ${db.list[3]}
             ^^^^^^^^^^ bad-reference: a list of 1 item
        e: ${db.list.0}
             ^^^^^^^^^ bad-reference: [0]
        f: ${db.nil}
             ^^^^^^ bad-reference: is null
        g: ${HOME}
             ^^^^ bad-reference: ${env:HOME}
    """)
    assert fixed("host: h\na: ${hots}") == "host: h\na: ${host}"


def test_a_cycle_is_one_finding():
    check("""
        user: ${b}
        a: ${b}
             ^ circular-reference: a → b → a
        b: x${a}
        c: {d: "${c}"}
                  ^ circular-reference: c.d → c.d
    """)


def test_a_cycle_through_an_unused_default_is_not_reported():
    assert resolved("a: ${env:A,default=${b}}\nb: ${a}", env={"A": "1"}) == {"a": "1", "b": "1"}


def test_deferred_resolvers_are_unknown():
    analysis = analyse("a: ${ssm:/x}\nb: ${https://example.com/a?b=c,timeout=3}\nc: ${a.b}")
    assert analysis.findings == ()
    assert {child.data.name for _, child in analysis.results[0].value.children()} == {"DEFERRED"}


def test_the_process_wins_over_the_nearest_env_file():
    text = """
        #- app/config/a.yaml
        v: ["${env:A}", "${env:B}", "${env:C,default=unset}"]
        #- app/.env
        A=file
        B=file
        #- .env
        C=too far
    """
    assert resolved(text, env={"A": "process"})["v"] == ["process", "file", "unset"]
