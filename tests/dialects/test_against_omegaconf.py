"""Checks that generated configs resolve to OmegaConf's value, or fail where OmegaConf fails."""

import json
import os
import re
import warnings
from dataclasses import field, make_dataclass
from random import Random

import pytest
from omegaconf import OmegaConf

from configlens import ConfigError, validate_input
from configlens.core.text import SourceText
from configlens.engine.settings import Options, Settings
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from tests.support.fixture import nowhere
from tests.support.systems import IS_WINDOWS

# Each case asks about many files, which is slow on Windows.
CASES = int(os.environ.get("ORACLE_CASES", "300" if IS_WINDOWS else "1200"))
FAILS = "fails"
ENV = {"A": "1", "B": "two words", "E": "", "L": "[1, b, {k: 2.5}]", "R": "${n}", "K": "k"}
DATA = {
    "n": 3,
    "f": 1.5,
    "t": True,
    "s": "k",
    "z": None,
    "e": "",
    "i": 0,
    "p": "m.k",
    "q": "???",
    "l": [1, "b", {"k": 2}],
    "m": {"k": "v", "d": {"k": 0}, "a.b": 1},
    "r": "${m}",
}
PATHS = (
    *(
        "n",
        "f",
        "t",
        "s",
        "z",
        "e",
        "q",
        "l",
        "m",
        "m.k",
        "m[k]",
        "[m].d.k",
        "l.0",
        "l[1]",
        "l[-1].k",
    ),
    *(
        "l.3",
        "l.k",
        "l[-4]",
        "no",
        "n.k",
        "r.d",
        "r[k]",
        ".0",
        "..k",
        "...n",
        "....n",
        "m.a\\.b",
        "z.k",
    ),
)
WORDS = (
    *(
        "x",
        "1",
        "-2",
        "1.50",
        "1e3",
        ".5",
        "1_0",
        "01",
        "TRUE",
        "null",
        "inf",
        "a b",
        "a:b",
        "/p/q",
    ),
    *(
        "a\\,b",
        "\\ x",
        "a\\\\",
        "1.",
        "+1",
        "$",
        "''",
        "'a, b'",
        '"it\\"s"',
        "'\\\\'",
        "'1'",
        "a=b",
        "é",
        "(x)",
    ),
)
STRAY_TEXT = ("\\", "\\\\", "$", "{", "}", " ", "'", ",", ":", ".", "[", "]", "x", "${")


def placeholder(random, depth):
    def inner():
        return placeholder(random, depth - 1)

    def argument(depth):
        kind = random.random()
        if depth <= 0 or kind < 0.5:
            return random.choice(WORDS)
        if kind < 0.75:
            return random.choice(["{}", "'{}'", "a{}", '"x {}"', " {} "]).format(inner())
        items = [argument(depth - 1) for _ in range(random.randrange(3))]
        pairs = (f"k{n}: {item}" for n, item in enumerate(items))
        return f"[{', '.join(items)}]" if kind < 0.9 else f"{{{','.join(pairs)}}}"

    path, name = random.choice(PATHS), random.choice([*ENV, "UNSET", "UNSET"])
    forms = [
        lambda: path,
        lambda: f" {path} ",
        lambda: f"oc.env:{name}",
        lambda: random.choice(["m.${s}", "l[${i}]", "${p}", "m[${oc.env:K}]", "${t}", "l.${i}"]),
        lambda: f"oc.env:{name},{argument(depth)}",
        lambda: f"oc.select:'{path}'" + random.choice(["", f", {argument(depth)}"]),
        lambda: f"oc.decode:{argument(depth)}",
        lambda: f"oc.decode:${{oc.env:{name}}}",
        lambda: f"oc.create:[{argument(depth)}]",
        lambda: f"oc.{random.choice(['dict.keys', 'dict.values', 'deprecated'])}:'{path}'",
        lambda: f"oc.coerce:{random.choice(['int', 'float', 'bool', 'str'])},{argument(0)}",
    ]
    return f"${{{random.choice(forms if depth else forms[:4])()}}}"


def random_string(random):
    text = placeholder(random, 2)
    if random.random() < 0.25:
        text = random.choice(["a ", "\\", "\\\\", "$", ""]) + text + placeholder(random, 0)
    if random.random() < 0.25:
        at = random.randrange(len(text) + 1)
        text = text[:at] + random.choice(STRAY_TEXT) + text[at + random.randrange(2) :]
    return text


def is_documented(text, expected):
    """Say whether the case is one of the differences that docs/dialects.md lists."""
    paths = re.findall(r"oc\.(?:select|deprecated|dict\.\w+):'([^']*)'", text)
    return (
        "${" in expected
        or "q" in paths
        or any(path not in PATHS for path in paths)
        or "oc.dict.values:'m'" in text
        or ("oc.decode" in text and "oc.dict.values" in text)
        or ("oc.create" in text and "oc.env:R" in text)
    )


def resolve_with_configlens(*layers, path=()):
    host = DiskHost(ENV)
    files = [nowhere(f"{number}.yaml") for number in range(len(layers))]
    host.buffers = {file: SourceText(file, text) for file, text in zip(files, layers, strict=True)}
    analysis = Workspace(host, Options(Settings(dialect="omegaconf"))).analyse(*files)
    value = analysis.results[0].value.at(path)
    return FAILS if analysis.findings or value.holds_unknown else repr(value.plain)


def resolve_with_omegaconf(*layers, path=()):
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            found = OmegaConf.merge(*map(OmegaConf.create, layers))
            for step in path:
                found = found[step]
            return repr(_plain(found))
    except Exception:
        return FAILS


def _plain(found):
    if OmegaConf.is_config(found):
        return OmegaConf.to_container(found, resolve=True, throw_on_missing=True)
    if isinstance(found, dict):
        return {key: _plain(child) for key, child in found.items()}
    return [*map(_plain, found)] if isinstance(found, list) else found


@pytest.fixture(autouse=True)
def variables(monkeypatch):
    monkeypatch.delenv("UNSET", raising=False)
    for name, value in ENV.items():
        monkeypatch.setenv(name, value)


@pytest.mark.parametrize("seed", range(2))
def test_placeholders(seed):
    random, differences, failures, equal_values = Random(seed), [], 0, 0
    for _ in range(CASES):
        text = random_string(random)
        config = json.dumps(DATA | {"in": {"k": 7, "list": [5, text]}})
        actual, expected = (
            resolve(config, path=("in", "list", 1))
            for resolve in (resolve_with_configlens, resolve_with_omegaconf)
        )
        failures += expected == FAILS
        equal_values += actual == expected != FAILS
        if actual != expected and not is_documented(text, expected):
            differences.append((text, actual, expected))
    assert not differences, "\n".join(map(str, sorted(differences, key=lambda row: len(row[0]))))
    assert CASES / 5 < failures < CASES * 4 / 5
    # The documented differences must not excuse most of the cases.
    assert equal_values > (CASES - failures) * 3 / 4


def test_scalars():
    random = Random(0)
    pieces = (
        *"0011789_.:e-+xb",
        "E",
        "0o",
        "inf",
        ".inf",
        ".NaN",
        "yes",
        "No",
        "ON",
        "y",
        "~",
        "f",
    )
    compared = []
    for _ in range(CASES):
        text = "".join(random.choices(pieces, k=random.randint(1, 4)))
        if (expected := resolve_with_omegaconf(f"a: {text}")) != FAILS:
            assert resolve_with_configlens(f"a: {text}") == expected, text
            compared.append(expected)
    assert len(compared) > CASES * 3 / 4
    # The texts must be read as many different values, or the comparison shows little.
    assert len(set(compared)) > 100


def test_merging():
    random = Random(0)

    def data(depth):
        if depth and random.random() < 0.6:
            return {key: data(depth - 1) for key in "abc" if random.random() < 0.6}
        return random.choice([1, "x", None, None, "???", [1], []])

    compared = 0
    for _ in range(CASES // 3):
        layers = [json.dumps({"top": data(2)}) for _ in range(random.randint(2, 3))]
        if (expected := resolve_with_omegaconf(*layers)) != FAILS:
            compared += 1
            assert resolve_with_configlens(*layers) == expected, layers
    assert compared > CASES / 10


@pytest.mark.parametrize(
    ("kind", "name"), [(int, "integer"), (float, "number"), (bool, "boolean"), (str, "string")]
)
def test_the_profile_converts_as_a_structured_config_does(kind, name):
    texts = (
        "1",
        " 8 ",
        "-0",
        "1_0",
        "0x1",
        "1.0",
        "1e3",
        "٣",
        "inf",
        "",
        "TRUE",
        " true",
        "on",
        "N",
        "t",
    )
    converted = 0
    for value in (*texts, 0, 2, 1.0, 2.5, True, None, [1]):
        schema = OmegaConf.structured(make_dataclass("C", [("a", kind, field(default=kind()))]))
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                expected = repr(OmegaConf.merge(schema, {"a": value}).a)
        except Exception:
            expected = FAILS
        try:
            actual = repr(validate_input(value, {"type": name}, "omegaconf")[0])
        except ConfigError:
            actual = FAILS
        assert actual == expected, value
        converted += expected != FAILS
    assert converted >= 5
