"""Compares the default dialect with the holoconf library on generated configs.

DIFFERENTIAL_SEEDS sets the number of cases, for a longer search.
"""

import json
import os
from collections import Counter
from unittest import mock

import holoconf
import pytest

from configlens.core.paths import parse_path
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from configlens.resolution.display import export
from tests.dialects.holoconf_cases import FILES, Case
from tests.support.memory import parts
from tests.support.systems import not_on_windows

SEEDS = range(int(os.environ.get("DIFFERENTIAL_SEEDS", "900")))
FAILS = "fails"
KINDS = ["absolute", "relative", "ref", "env", "file", "json", "yaml", "split", "csv", "base64"]
FEATURES = [
    *["layers", "index", "concatenation", "sensitive", "nested name", "nested default"],
    *["reference default", "env default", "file default", "file encoding", "file parse"],
    *["split delim", "split trim", "split skip_empty", "split limit"],
    *["csv delim", "csv header", "csv trim"],
]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "sub").mkdir()
    for name, text in FILES.items():
        (tmp_path / name).write_bytes(text.encode())
    (tmp_path / "latin.txt").write_bytes(b"caf\xe9")
    (tmp_path / "marked.txt").write_bytes(b"\xef\xbb\xbfhi")
    return tmp_path.resolve()


def resolve_with_both(folder, layers, path="v", env=None):
    """Return holoconf's and configlens's value at `path`, as JSON so that types and order count."""
    files = [folder / f"layer{index}.yaml" for index in range(len(layers))]
    for file, layer in zip(files, layers, strict=True):
        file.write_text(json.dumps(layer, ensure_ascii=False), encoding="utf-8")
    names = [str(file) for file in files]
    return resolve_with_holoconf(names, path, env or {}), resolve_with_configlens(
        names, path, env or {}
    )


def resolve_with_holoconf(files, path, env):
    with mock.patch.dict(os.environ, env, clear=True):
        config = holoconf.Config.load(files[0])
        for file in files[1:]:
            config.merge(holoconf.Config.load(file))
        try:
            return json.dumps(config.get(path) if path else config.to_dict(), default=repr)
        except holoconf.HoloconfError:
            return FAILS


def resolve_with_configlens(files, path, env):
    analysis = Workspace(DiskHost(env)).analyse(*files)
    value = analysis.results[0].value.at(parse_path(path))
    if value.holds_unknown:
        assert analysis.findings
        return FAILS
    return json.dumps(export(value, reveal=True))


@not_on_windows("cannot give holoconf an empty variable")
def test_placeholders(folder):
    worked, failed, disagreements = Counter(), Counter(), []
    for seed in SEEDS:
        case = Case(seed, folder)
        expected, found = resolve_with_both(folder, case.layers, case.path, case.env)
        if found != expected:
            disagreements.append((seed, expected, found))
        (failed if expected == FAILS else worked).update(case.used)
    assert disagreements == []
    assert [name for name in (*KINDS, *FEATURES) if worked[name] < 10] == []
    assert [name for name in KINDS if failed[name] < 10] == []


def test_merging(folder):
    reached = Counter()
    for seed in SEEDS[::4]:
        case = Case(seed, folder)
        layers = [case.mapping(4) for _ in range(case.pick(2, 3))]
        expected, found = resolve_with_both(folder, layers, "")
        assert found == expected, seed
        below = dict(parts(layers[0]))
        reached.update(
            (type(below[path]), type(over))
            for path, over in parts(layers[1])
            if path and path in below
        )
    pairs = [(dict, dict), (list, list), (dict, list), (str, dict), (dict, str)]
    assert [pair for pair in pairs if reached[pair] < 3] == []
    assert sum(count for (_, over), count in reached.items() if over is type(None)) >= 3


@pytest.mark.parametrize(
    ("written", "in_holoconf", "in_configlens"),
    [
        ("${env:Z,default=a${n}b}", FAILS, "a1b"),
        ("${env:Z,default='a'}", "'a'", "a"),
        ("${env:Z,default=[1,2]}", "[1", "[1,2]"),
        ("${env:Z,default=\\${n}}", "\\1", "${n}"),
        ("${env:Z,default =a}", FAILS, "a"),
        ("${env:Z,default=${n}}", "1", 1),
        ("${.z,default=a}", FAILS, "a"),
        ("${.n,sensitive=false}", FAILS, 1),
        ("${inner.near}", 1, 3),
        ("${a-b}", FAILS, 2),
        ("${m}", {"k": "${n}"}, {"k": 1}),
        ("${via.k}", FAILS, 1),
        ("${nothing,default=a}", None, "a"),
        ("${split:a;b,delim=,}", ["", "a", ";", "b", ""], ["a;b"]),
        ("${split:a,trimm=true}", ["a"], FAILS),
        ("${base64:aGk=}", FAILS, "hi"),
        ("${json:9223372036854775809}", 2.0**63, 2**63 + 1),
        ("${yaml:1: a}", FAILS, {"1": "a"}),
        ("${yaml:0b11}", 3, "0b11"),
        ("${file:marked.txt}", "\ufeffhi", "hi"),
        ("${file:latin.txt,encoding=latin-1}", FAILS, "café"),
        ("${file:latin.txt,default=a}", "a", FAILS),
        ("${file:../gone.txt,default=a}", "a", FAILS),
        pytest.param(
            "${file:a.txt/x,default=a}", FAILS, "a", marks=not_on_windows("calls this file missing")
        ),
    ],
)
def test_the_documented_differences(folder, written, in_holoconf, in_configlens):
    data = {"n": 1, "a-b": 2, "m": {"k": "${n}"}, "via": "${m}", "nothing": "${json:null}"}
    data["inner"] = {"n": 3, "near": "${ref:.n}"}
    expected = tuple(
        result if result is FAILS else json.dumps(result) for result in (in_holoconf, in_configlens)
    )
    assert resolve_with_both(folder, [data | {"v": written}]) == expected
