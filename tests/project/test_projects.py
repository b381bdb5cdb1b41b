"""Tests of a project's layers, environments and env files."""

from tests.support.fixture import analyse, check, hovered, opened, resolved

PROJECT = """
        #- configlens.toml
        [[config]]
        files = ["config.yaml"]
        optional-files = ["local.yaml"]
        schema = "schema.yaml"
        [config.environments.dev]
        [config.environments.qa]
        [config.environments.prod]
        files = ["prod.yaml"]
        env-files = [".env.prod"]
        process-env = false
        stubs = { "ssm:/port" = "x" }
        #- schema.yaml
        required: [port]
        properties: {port: {type: integer}, size: {type: integer}, key: {writeOnly: true}}
"""


def test_a_finding_names_its_environments_once_and_lands_where_the_value_is_written():
    findings = check(
        """
        port: ${env:PORT}
              ^^^^^^^^^^^ coercion-failed: (in dev, qa)
        size: 1
        other: ${nope}
                 ^^^^ bad-reference
        #- prod.yaml
        size: ${ssm:/port}
              ^^^^^^^^^^^^ coercion-failed: (in prod)
        #- .env
        PORT=abc
        #- .env.prod
        PORT=80"""
        + PROJECT
    )
    assert [finding.environments for finding in findings] == [("dev", "qa"), (), ("prod",)]
    assert [span.written for span in findings[0].secondary_spans] == ["abc"]


def test_an_overlay_inherits_required_keys_unless_a_null_removes_them():
    check(
        "\n        #- prod.yaml\n        size: 2\n        #- config.yaml\n        port: 1" + PROJECT
    )
    (finding,) = check(
        """
        port: 1
        ^^^^ missing-key: (in prod)
        #- prod.yaml
        port: null"""
        + PROJECT
    )
    assert finding.help == 'a null in prod.yaml removes "port": give it a value there'
    assert finding.related[0].span.file.endswith("prod.yaml")


def test_a_missing_layer_is_one_finding():
    findings = analyse("\n        size: ${elsewhere}\n        port: 1" + PROJECT).findings
    assert [(finding.code, finding.environments) for finding in findings] == [
        ("bad-reference", ("dev", "qa")),
        ("project", ()),
    ]


def test_the_process_environment_can_be_turned_off():
    text = "\n        port: ${env:PORT,default=1}\n        #- prod.yaml" + PROJECT
    results = analyse(text, env={"PORT": "2"}).results
    assert [result.value.plain["port"] for result in results] == [2, 2, 1]


def test_each_match_is_a_config_of_its_own():
    text = """
        #- s/b.yaml
        n: ${base}
        #- s/a.yaml
        only_in_a: 1
        #- s/schema.yaml
        properties: {n: {type: integer}}
        #- base.yaml
        base: "2"
        #- configlens.toml
        [[config]]
        files = ["base.yaml"]
        each = "s/*.yaml"
        schema = "s/schema.yaml"
    """
    assert resolved(text) == {"base": "2", "n": 2}
    with opened(text) as (_, folder, workspace):
        assert len(workspace.analyse(str(folder / "base.yaml")).configs) == 2
        assert not workspace.detect(str(folder / "s/schema.yaml")).is_checked


def test_hover_compares_layers_and_environments():
    layers = """
        #- config.yaml
        port: 1
        size: 5
        #- prod.yaml
        port: 2
        size: null"""
    assert hovered(layers.replace("port: 2", "po<|>rt: 2") + PROJECT).splitlines() == [
        "port = 2 · integer",
        "overrides config.yaml:1",
        "schema.yaml:2",
        "  Environment    Value  From",
        "  dev            1      config.yaml:1",
        "  qa             1      config.yaml:1",
        "  prod (active)  2      prod.yaml:1",
    ]
    in_base = layers.replace("size: 5", "si<|>ze: 5") + PROJECT
    assert "prod          absent" in hovered(in_base)
    assert "size is absent\nremoved by prod.yaml:2" in hovered(in_base, preferred=("prod",))
    in_base = layers.replace("port: 1", "po<|>rt: 1") + PROJECT
    assert "overridden by prod.yaml:1" in hovered(in_base, preferred=("prod",))


def test_hover_has_no_table_where_the_environments_agree():
    assert "Environment" not in hovered("\n        po<|>rt: 1\n        #- prod.yaml" + PROJECT)


def test_hover_in_an_env_file_lists_the_keys_that_use_the_variable():
    text = """
        #- .env.prod
        PO<|>RT=80
        #- config.yaml
        port: ${env:PORT,default=1}
        url: h:${port}
        #- prod.yaml"""
    assert hovered(text + PROJECT).splitlines() == [
        'PORT = "80"',
        "  Key   Value   Written in     Environment",
        "  port  80      config.yaml:1  prod",
        '  url   "h:80"  config.yaml:2  prod',
    ]


def test_an_env_file_finds_its_readers_without_a_project():
    text = "#- .env\nA<|>=1\nB=2\n#- config/app.yaml\nkey: ${env:A}"
    assert 'key  "1"    app.yaml:1' in hovered(text)
    assert "overridden by the process environment" in hovered(text, env={"A": "2"})
    assert "No checked config uses it" in hovered(text.replace("A<|>=1\nB", "A=1\nB<|>"))


def test_an_env_file_with_a_schema_is_a_config():
    text = """
        #- .env
        PORT=80
        DEBUG=maybe
              ^^^^^ coercion-failed
        #- .env.schema.yaml
        properties: {PORT: {type: integer}, DEBUG: {type: boolean}}
    """
    check(text)
    assert hovered(text.replace("PORT=", "PORT<|>=")).startswith("PORT = 80 · integer")


def test_a_change_redoes_the_configs_that_read_it_and_no_other():
    text = """
        #- a.yaml
        x: ${file:note.txt,default=none}
        #- b.yaml
        y: 1
        #- configlens.toml
        [[config]]
        files = ["a.yaml", "more/*.yaml"]
        [[config]]
        files = ["b.yaml"]
    """
    with opened(text) as (_, folder, workspace):

        def results():
            workspace.refresh()
            return [workspace.analyse(str(folder / f)).results[0] for f in ("a.yaml", "b.yaml")]

        _, b = results()
        (folder / "note.txt").write_text("hello")
        assert results()[0].value.plain == {"x": "hello"}
        assert results()[1] is b
        (folder / "more").mkdir()
        (folder / "more/z.yaml").write_text("z: 1")
        assert results()[0].value.plain == {"x": "hello", "z": 1}
        assert results()[1] is b


def test_ignore_comments():
    check("""
        a: ${env:A}  # configlens: ignore[env-unset]
        # configlens: ignore[bad-reference, env-unset]
        # Why.
        b: ${env:B} ${nope}
        c: ${env:C}  # configlens: ignore[constraint]
                 ^ env-unset
        d: "${env:D} # configlens: ignore[env-unset]"
                  ^ env-unset
        e: 1  # configlens: ignore[env-unst]
                                   ^^^^^^^^ project: did you mean "env-unset"?
        f: 1  # configlens: ignore
              ^^^^^^^^^^^^^^^^^^^^ project: This ignores nothing
    """)
