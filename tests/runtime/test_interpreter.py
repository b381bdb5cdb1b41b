"""The library changes nothing in its host's interpreter, and copes with deep input all the same.

Each case runs in a process of its own, which has the interpreter's default settings.
"""

import json
import subprocess
import sys
import textwrap

import pytest

INTEGER_TREE = {
    "anyOf": [{"type": "integer"}, {"type": "object", "additionalProperties": {"$ref": "#"}}]
}


@pytest.fixture
def run(tmp_path):
    def run_program(program, config):
        (tmp_path / "config.yaml").write_text(config, "utf-8")
        source = f"import configlens\nTREE = {INTEGER_TREE}\n{textwrap.dedent(program)}"
        done = subprocess.run(
            [sys.executable, "-c", source], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr[-2_000:]
        return done.stdout.strip()

    return run_program


def nested(depth, leaf):
    return '{"a": ' * depth + json.dumps(leaf) + "}" * depth


def chain(length, placeholder):
    links = (
        f"k{number}: {placeholder.replace('NEXT', f'k{number + 1}')}" for number in range(length)
    )
    return "\n".join([*links, f"k{length}: end"])


def test_no_setting_of_the_interpreter_changes(run):
    program = """
        import gc, sys, threading

        def settings():
            return (
                sys.getrecursionlimit(), sys.getswitchinterval(), threading.stack_size(),
                gc.isenabled(), gc.get_threshold(), gc.get_freeze_count(), threading.active_count(),
            )

        before = settings()
        configlens.Config.load("config.yaml", schema=TREE).to_dict()
        configlens.Config.from_project("config.yaml").validate(TREE)
        configlens.validate_input({"a": "1"}, TREE)
        configlens.load_env()
        print(settings() == before)
    """
    assert run(program, nested(150, "1")) == "True"


def test_deep_json_in_a_small_thread_is_still_a_recursion_error(run):
    program = """
        import json, threading

        def parse():
            try:
                json.loads("[" * 200_000)
            except RecursionError:
                print("RecursionError")

        configlens.Config.load("config.yaml")
        threading.stack_size(2**20)
        threading.Thread(target=parse).start()
    """
    assert run(program, "a: 1") == "RecursionError"


def test_nesting_within_the_limit_is_coerced(run):
    program = """
        config = configlens.Config.load("config.yaml", schema=TREE, env={"N": "7"})
        print(repr(config.get(".".join("a" * 198))), len(config.to_dict()))
    """
    assert run(program, nested(198, "${env:N}")) == "7 1"


@pytest.mark.parametrize(
    "placeholder", ["${NEXT}", "${oc.select:NEXT}", "${env:UNSET,default=${NEXT}}", "${x:${NEXT}}"]
)
def test_a_chain_of_references_within_the_limit_resolves(run, placeholder):
    program = 'print(configlens.Config.load("config.yaml", env={}, resolvers={"x": str}).k0)'
    assert run(program, chain(99, placeholder)) == "end"


@pytest.mark.parametrize(
    ("call", "config"),
    [
        ('Config.load("config.yaml")', nested(100_000, 1)),
        ('Config.load("config.yaml")', "".join(f"{' ' * level}a:\n" for level in range(900))),
        ('Config.load("config.yaml").k0', chain(5_000, "${NEXT}")),
        ('Config.load("config.yaml", resolvers={"x": str}).k0', chain(5_000, "${x:${NEXT}}")),
        ("validate_input(deep, TREE)", ""),
        ("validate_input(1, deep)", ""),
    ],
    ids=["brackets", "blocks", "references", "resolvers", "data", "schema"],
)
def test_deeper_input_is_a_limit_error(run, call, config):
    program = f"""
        deep = {{}}
        for _ in range(5_000):
            deep = {{"not": deep}}
        try:
            configlens.{call}
        except configlens.ConfigError as error:
            print(error.code)
    """
    assert run(program, config) == "limit"
