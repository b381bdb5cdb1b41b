"""Compares the shell dialect with bash under `set -u`, on syntax that Compose and bash share."""

import json
import subprocess
from random import Random

from tests.support.memory import Pipeline
from tests.support.required import required_program

ENV = {"A": "one", "AB": "two $A words", "E": ""}


def random_string(random, depth):
    """Return a string with a NUL for each literal `$`, which Compose and bash escape differently."""
    pieces = []
    for _ in range(random.randint(0, 3)):
        name, kind = random.choice([*ENV, "U"]), random.random()
        if kind < 0.3:
            pieces.append(random.choice(["x", "B", " ", "/", ":", "-", "=", "%"]))
        elif kind < 0.4:
            pieces.append("\0")
        elif kind < 0.6 or not depth:
            pieces.append(random.choice([f"${name}", f"${{{name}}}"]))
        else:
            operator = random.choice([":-", "-", ":?", "?", ":+", "+"])
            pieces.append(f"${{{name}{operator}{random_string(random, depth - 1)}}}")
    return "".join(pieces)


def test_strings():
    bash = required_program("bash")
    random, pipeline = Random(0), Pipeline({}, dialect="shell")
    pipeline.host.environ.update(ENV)
    texts = [random_string(random, 3) for _ in range(2_000)]
    quoted = (text.replace("\0", "\\$") for text in texts)
    script = "set -u\n" + "".join(f'(echo "={text}") || echo fails\n' for text in quoted)
    process = subprocess.run(
        [bash], input=script, env=ENV, capture_output=True, text=True, check=True
    )
    answers = process.stdout.splitlines()
    for text, expected in zip(texts, answers, strict=True):
        analysis = pipeline.analyse({"a": text.replace("\0", "$$")})
        actual = "fails" if analysis.findings else f"={analysis.results[0].value.plain['a']}"
        assert actual == expected, json.dumps(text)
    assert 200 < answers.count("fails") < 1_500
