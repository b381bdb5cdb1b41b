"""Generated strings give what bash gives with `set -u`, where Compose and bash agree."""

import json
import subprocess
from random import Random

from tests.support.memory import Pipeline
from tests.support.required import required_program

ENV = {"A": "one", "AB": "two $A words", "E": ""}


def string(random, depth):
    """As Compose and as bash write it. They differ only in the escape for a dollar sign."""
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
            pieces.append(f"${{{name}{operator}{string(random, depth - 1)}}}")
    return "".join(pieces)


def test_strings():
    bash = required_program("bash")
    random, pipeline = Random(0), Pipeline({}, dialect="shell")
    pipeline.host.environ.update(ENV)
    texts = [string(random, 3) for _ in range(2_000)]
    quoted = (each.replace("\0", "\\$") for each in texts)
    script = "set -u\n" + "".join(f'(echo "={each}") || echo fails\n' for each in quoted)
    said = subprocess.run([bash], input=script, env=ENV, capture_output=True, text=True, check=True)
    answers = said.stdout.splitlines()
    for text, wanted in zip(texts, answers, strict=True):
        analysis = pipeline.analyse({"a": text.replace("\0", "$$")})
        mine = "fails" if analysis.findings else f"={analysis.results[0].value.plain['a']}"
        assert mine == wanted, json.dumps(text)
    assert 200 < answers.count("fails") < 1_500
