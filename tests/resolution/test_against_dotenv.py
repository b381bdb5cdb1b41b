"""Compares our reading of generated env files with python-dotenv's.

DIFFERENTIAL_SEEDS sets the number of cases.
"""

import os
import random
import re
from collections import Counter
from unittest import mock

from dotenv import dotenv_values, load_dotenv

from configlens.engine.settings import Options, Settings
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from configlens.resolution.display import export
from tests.support.fixture import resolved

SEEDS = range(int(os.environ.get("DIFFERENTIAL_SEEDS", "400")))
NAMES = ["A", "B", "C", "d.e", "export"]
UNSET = "(unset)"
PIECES = [
    "x",
    "é😀",
    " ",
    "=",
    "#",
    " # c",
    "$A",
    "${A}",
    "${B}",
    "${C:-y}",
    "${A:-}",
    "${",
    "${B:x}",
]
ESCAPES = ["\\n", "\\r\\n", "\\t", "\\\\", "\\'", '\\"', "\\q", "\\${A}"]
BROKEN = ['A="open', "B='x' y", "=x", "two words"]
FEATURES = {
    "export": r"export +\w",
    "single quotes": r"= *'",
    "double quotes": r'= *"',
    "quoted name": r"'\w' *=",
    "escape": r'="[^"]*\\n',
    "several lines": r'="x*[\r\n]',
    "comment line": r"[\r\n]# ",
    "inline comment": r"=x* # ",
    "expansion": r"\$\{A\}",
    "default": r"\$\{C:-y\}",
    "bare name": r"[\r\n]C[\r\n]",
    "CRLF": r"\r\n",
    "CR": r"\r[^\n]",
}


def random_line(pick, chance):
    name = pick(NAMES)
    if chance() < 0.2:
        return pick(["", "  ", "# A=no", name, name])
    quote = pick(["", "'", '"'])
    pieces = [*PIECES, *ESCAPES, *(["\n"] * 3 if quote else ["x'", 'x"'])]
    value = "".join(pick(pieces) for _ in range(pick([0, 1, 2, 4])))
    head = pick(["", "", "export ", " export  ", "\t"]) + pick([name, name, f"'{name}'"])
    return head + pick(["=", "=", " = "]) + quote + value + quote + pick(["", "", " ", " # note"])


def generate(seed):
    """Return the texts of some random env files, and a random process environment."""
    rng = random.Random(seed)
    texts = []
    for _ in range(rng.choice([1, 1, 2, 3])):
        lines = [random_line(rng.choice, rng.random) for _ in range(rng.randint(1, 6))]
        if rng.random() < 0.05:
            lines.insert(rng.randrange(len(lines)), rng.choice(BROKEN))
        text = "\n".join(lines) + rng.choice(["", "\n"])
        texts.append(text.replace("\n", rng.choice(["\n", "\n", "\r\n", "\r\n", "\r"])))
    return texts, {name: rng.choice(["own", ""]) for name in NAMES if rng.random() < 0.15}


def read_with_python_dotenv(folder, texts, env):
    """Load the texts as one file, so that a later one overrides and can use the earlier ones."""
    (folder / "whole").write_bytes("\n".join(texts).encode())
    with mock.patch.dict(os.environ, env, clear=True):
        load_dotenv(folder / "whole")
        return [os.environ.get(name, UNSET) for name in NAMES]


def test_env_files(tmp_path, caplog):
    config = tmp_path / "config.yaml"
    config.write_text("".join(f"- ${{env:{name},default={UNSET}}}\n" for name in NAMES))
    reached = Counter()
    for seed in SEEDS:
        texts, env = generate(seed)
        files = [tmp_path / f"{index}.env" for index in range(len(texts))]
        caplog.clear()
        for file, text in zip(files, texts, strict=True):
            file.write_bytes(text.encode())
            dotenv_values(file, interpolate=False)
        # python-dotenv logs a line that it cannot read, and goes on.
        is_broken = bool(caplog.records)
        options = Options(Settings(env_files=tuple(map(str, files))))
        analysis = Workspace(DiskHost(env), options).analyse(str(config))
        assert {found.code for found in analysis.findings if found.severity == "error"} == (
            {"syntax"} if is_broken else set()
        ), seed
        if is_broken:
            reached["broken"] += 1
            continue
        assert export(analysis.results[0].value, reveal=True) == read_with_python_dotenv(
            tmp_path, texts, env
        ), seed
        reached.update(
            name for name, pattern in FEATURES.items() if re.search(pattern, "\n".join(texts))
        )
        reached.update({"several files": len(texts) > 1, "process": bool(env)})
    wanted = [*FEATURES, "broken", "several files", "process"]
    assert [feature for feature in wanted if reached[feature] < 10] == []


def test_a_bare_name_is_no_key_of_a_dotenv_config():
    assert resolved("#- app.env\nA=1\nB=${A}\nA\nC=${A:-x}\nD") == {"B": "1", "C": ""}


def test_a_quoted_value_may_end_in_an_escaped_backslash():
    """python-dotenv reads this from version 1.2.3 on."""
    fixture = 'a: ${env:A}\nb: ${env:B}\n#- .env\nA="C:\\\\dir\\\\"\nB="x"\n'
    assert resolved(fixture) == {"a": "C:\\dir\\", "b": "x"}


def test_a_comment_after_an_empty_value_is_not_the_value():
    """python-dotenv reads this from version 1.2.4 on."""
    assert resolved("a: x${env:A}\n#- .env\nA= # note\n") == {"a": "x"}
