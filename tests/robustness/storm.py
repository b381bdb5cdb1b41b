"""Random edits, requests and cancellations against the real server. `make storm` runs 10,000."""

import json
import re
import shutil
import sys
import tempfile
from pathlib import Path
from random import Random

from tests.robustness.mutation import edit_of
from tests.support.client import Client, requests_at

EXAMPLE = Path(__file__).parents[2] / "examples/service"
FILES = ("config/base.yaml", "config/prod.yaml", "config/schema.yaml", ".env.prod", "extra.json")
_CANCELLED, _REFUSED = -32800, -32803


def storm(folder, steps, seed):
    shutil.copytree(EXAMPLE, folder, dirs_exist_ok=True)
    (folder / "extra.json").write_text('{\n  "a": "${env:PORT}",\n  "b": [1, {"c": "${a}"}]\n}\n')
    (folder / "extra.schema.yaml").write_text("properties: {a: {type: integer}}")
    random = Random(seed)
    originals = {name: (folder / name).read_text("utf-8") for name in FILES}
    texts, compared = dict(originals), 0
    with Client(folder) as client:
        for name in FILES:
            client.open(name)
        for step in range(steps):
            name = random.choice((FILES[0], *FILES))
            start, end, written = edit_of(random, texts[name], originals[name])
            text = texts[name]
            # The server keeps checking a file that once had a placeholder, and a fresh server would
            # not. So no placeholder is ever typed into a schema.
            written = written.replace("$", "") if "schema" in name else written
            start, end = (at - (text[at - 1 : at + 1] == "\r\n") for at in (start, end))
            client.edit(name, written, _position(text, start), _position(text, end))
            texts[name] = text[:start] + written + text[end:]
            requests = requests_at(client.uri(name), *_position(texts[name], start))
            requests["rename"] = requests["hover"] | {"newName": "fresh"}
            method = random.choice(list(requests))
            number = client.send_request(f"textDocument/{method}", requests[method])
            if random.random() < 0.2:
                client.notify("$/cancelRequest", {"id": number})
            if random.random() < 0.3 or step == steps - 1:
                client.answer_to(number)
            if step % 500 == 499 or step == steps - 1:
                compared += _compare_with_a_fresh_server(client, texts)
        answers = [answer for answer in client.received if "method" not in answer]
        errors = [answer["error"] for answer in answers if "error" in answer]
        assert [answer for answer in errors if answer["code"] not in (_CANCELLED, _REFUSED)] == []
        assert len(answers) > steps
        assert compared, "neither server published a diagnostic to compare"


def _compare_with_a_fresh_server(client, texts):
    """Return the number of diagnostics that were compared."""
    with Client(client.folder) as fresh:
        for name, text in texts.items():
            fresh.open(name, text)
        actual, expected = _settled_diagnostics(client, texts), _settled_diagnostics(fresh, texts)
        for name, text in texts.items():
            assert actual[name] == expected[name], (set(actual[name]) ^ set(expected[name]), text)
    return sum(map(len, expected.values()))


def _settled_diagnostics(client, names):
    """Return the final diagnostics. An empty edit is answered only after all earlier edits."""
    for name in names:
        client.edit(name, "", (0, 0))
    return {name: sorted(map(json.dumps, client.settled(name))) for name in names}


def _position(text, offset):
    lines = re.split(r"\r\n?|\n", text[:offset])
    return len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        storm(Path(name).resolve(), int(sys.argv[1]), seed=int(sys.argv[2]) if sys.argv[2:] else 7)
    print("No internal error, and the diagnostics are those of a fresh server")
