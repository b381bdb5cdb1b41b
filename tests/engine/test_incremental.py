"""After any edits, an incremental analysis gives the same result as a fresh one."""

import json
from random import Random

import pytest

from configlens.core.text import SourceText
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from tests.robustness.mutation import edit_of
from tests.support.fixture import nowhere
from tests.support.observing import observable_results

PROJECT = """
[[config]]
files = ["config.%s"]
schema = "schema.json"
[config.environments.dev]
[config.environments.prod]
files = ["prod.yaml"]
env-files = [".env", "prod.env"]
stubs = {"ssm:x" = "7"}
"""
SERVICE = {"properties": {"port": {"type": "integer", "maximum": 90}, "n": {"type": "integer"}}}
SCHEMA = {"properties": {"services": {"additionalProperties": SERVICE | {"required": ["port"]}}}}
VALUES = (
    *("${env:PORT}", "${env:UNSET}", "${env:N,default=x}", "${env:N,default=${name}}", "${ssm:x}"),
    *("${.port}", "${..s3.port}", "${services.s9.n}", "${services.s20}", "${name}-${.port}"),
    *("${file:note.txt}", "${gone,default=1}", "${${which}}", "${env:A_TOKEN}", "1", "x"),
)


def config(random, format):
    def service():
        return {"port": random.choice(VALUES[:5]), "n": random.choice(VALUES), "l": ["${.port}"]}

    services = {f"s{n}": service() for n in range(60)}
    services["s9"]["n"], services["s20"]["n"] = "${name}", "2"
    if format == "json":
        return json.dumps({"name": "5", "which": "name", "services": services}, indent=2)
    if format == "toml":
        lines = ['name = "5"', 'which = "name"']
        for name, settings in services.items():
            lines += [
                f"[services.{name}]",
                *(f"{k} = {json.dumps(v)}" for k, v in settings.items()),
            ]
            lines += random.choice([[], ['d.e = "${..port}"'], ["[[jobs]]", 'n = "${name}"']])
        return "\n".join(lines) + "\n"
    lines = ["name: &a 5", "which: name", "password: &p ${env:PORT}", "base: &b", "  m: ${.port}"]
    lines += ["  port: 1", "services:"]
    for name, settings in services.items():
        lines += [f"  {name}:", f"    port: {settings['port']}", f"    n: {settings['n']}"]
        lines += [random.choice(["    l:\n    - ${.port}", "    <<: *b", "    a: *a", "    p: *p"])]
    return "\n".join(lines) + "\n"


def in_omegaconf(text):
    text = text.replace("${env:", "${oc.env:").replace("${gone,", "${oc.select:gone,")
    return text.replace("default=", "").replace("${file:note.txt}", "${services.s1.l[-1]}")


@pytest.mark.parametrize(
    ("format", "to_dialect"), [("yaml", str), ("json", str), ("toml", str), ("yaml", in_omegaconf)]
)
@pytest.mark.parametrize("seed", range(2))
def test_the_incremental_result_is_the_fresh_one(seed, format, to_dialect):
    values = list(map(to_dialect, VALUES))
    random, file = Random(seed), nowhere(f"config.{format}")
    originals = {
        file: to_dialect(config(random, format)),
        nowhere("prod.yaml"): "name: 6\nservices:\n  s3:\n    port: 99\n  s4: null\n",
        nowhere(".env"): "PORT=80\nA_TOKEN=1\n",
        nowhere("prod.env"): "N=3\n",
        nowhere("note.txt"): "4",
    }
    fixed = {
        nowhere("configlens.toml"): PROJECT % format,
        nowhere("schema.json"): json.dumps(SCHEMA),
    }
    host = DiskHost({})
    host.buffers = {name: SourceText(name, text) for name, text in (originals | fixed).items()}
    workspace = Workspace(host)
    with_findings = with_hovers = 0
    for _ in range(80):
        name = random.choice([file] * 8 + list(originals))
        text = host.buffers[name].content
        start, end, written = edit_of(random, text, originals[name])
        if (old := random.choice(values)) in text and random.random() < 0.4:
            start = text.find(old, random.randrange(text.rfind(old) + 1))
            end, written = start + len(old), random.choice(values)
        host.buffers[name] = SourceText(name, text[:start] + written + text[end:])
        workspace.refresh()
        offsets = [random.randrange(len(host.buffers[file].content) + 1) for _ in range(10)]
        fresh = observable_results(Workspace(host), file, offsets)
        assert observable_results(workspace, file, offsets) == fresh
        findings, _, _, hovers = fresh
        with_findings += bool(findings)
        with_hovers += any(hovers)
    # Two empty results would be equal too.
    assert min(with_findings, with_hovers) > 20


@pytest.mark.parametrize("format", ["yaml", "json"])
def test_an_edit_and_another_environment_leave_most_values_as_they_were(format):
    file, host = nowhere(f"config.{format}"), DiskHost({})
    services = {f"s{n}": {"port": "${env:P,default=1}", "n": "${.port}"} for n in range(400)}
    text = json.dumps({"services": services}, indent=1)
    if format == "yaml":
        text = "services:\n" + "".join(f"  {k}: {json.dumps(v)}\n" for k, v in services.items())
    texts = {file: text, nowhere("configlens.toml"): PROJECT % format, nowhere("prod.yaml"): "a: 1"}
    texts[nowhere("schema.json")] = json.dumps(SCHEMA)
    host.buffers = {name: SourceText(name, content) for name, content in texts.items()}
    workspace = Workspace(host)

    def values():
        results = workspace.analyse(file).results
        return [set(result.value.child("services").data.values()) for result in results]

    dev, prod = values()
    assert dev == prod
    host.buffers[file] = SourceText(file, text.replace("default=1", "default=22", 1))
    workspace.refresh()
    assert 340 < len(dev & values()[0]) < 400


ITEM = {
    "required": ["n"],
    "properties": {"n": {"type": "integer", "maximum": 90}, "z": {"default": 1}},
}
OTHER_ITEM = {
    "required": ["m"],
    "properties": {"m": {"type": "number"}},
    "additionalProperties": False,
}
WIDE_SCHEMA = {
    "properties": {
        "items": {"items": {"oneOf": [ITEM, OTHER_ITEM]}},
        "tuple": {"prefixItems": [{"type": "boolean"}] * 2, "items": {"type": "integer"}},
        "keys": {
            "properties": {"k7": {"type": "boolean"}, "k9": {"writeOnly": True}},
            "additionalProperties": {"type": "integer"},
        },
    }
}
WIDE_VALUES = (
    *(
        "1",
        "2",
        "3",
        "99",
        "x",
        "${env:PORT}",
        "${env:N,default=7}",
        "${top}",
        "${.r}",
        "${env:UNSET}",
    ),
    *("${items[3].r}", "${keys.k2}", "${tuple[5]}", "${env:PORT,default=${.gone}}", "--password"),
)
CYCLES = (
    "${keys.k1}",
    "${keys.k2}",
    "${keys.k3}",
    "${keys}",
    "${items[3]}",
    "${items[3].n}",
    "${top}",
)


def wide_line(random, section, values):
    value, padding = random.choice(values), "#" * 60
    if section == "items":
        key = random.choice(["n", "n", "n", "m", "password"])
        return f"- {key}: {value} {padding}\n" + f"  r: {random.randrange(9)}\n" * (key != "m")
    return (
        f"- {value} {padding}\n"
        if section == "tuple"
        else f"  k{random.randrange(300)}: {value} {padding}\n"
    )


@pytest.mark.parametrize("values", [WIDE_VALUES, WIDE_VALUES[:5] + CYCLES])
@pytest.mark.parametrize("seed", range(3))
def test_wide_collections_and_cycles_follow_edits(seed, values):
    random, file, host = Random(seed), nowhere("config.yaml"), DiskHost({})
    plain = WIDE_VALUES[:3] * 4 + values
    sections = {
        name: [wide_line(random, name, plain) for _ in range(70)] for name in ("items", "tuple")
    }
    sections["keys"] = [f"  k{n}: {random.choice(plain)} {'#' * 60}\n" for n in range(70)]
    texts = {nowhere("config.schema.json"): json.dumps(WIDE_SCHEMA), nowhere(".env"): "PORT=80\n"}
    host.buffers = {name: SourceText(name, text) for name, text in texts.items()}
    workspace, top, codes = Workspace(host), "5", set()
    for _ in range(40):
        section = random.choice(list(sections))
        lines = sections[section]
        row = random.choice([random.randrange(5), random.randrange(len(lines))])
        lines[row : row + random.randrange(2)] = [
            wide_line(random, section, values)
        ] * random.randrange(2)
        if random.random() < 0.15:
            top = random.choice(values)
        if random.random() < 0.15:
            variables = f"PORT={random.choice(['1', 'x'])}\n" + random.choice(
                ["", "N=1", "UNSET=95"]
            )
            host.buffers[nowhere(".env")] = SourceText(nowhere(".env"), variables)
        text = f"top: {top}\n" + "".join(
            f"{name}:\n{''.join(own)}" for name, own in sections.items()
        )
        host.buffers[file] = SourceText(file, text)
        workspace.refresh()
        offsets = [text.find(": ", random.randrange(len(text))) + 3 for _ in range(10)]
        fresh = observable_results(Workspace(host), file, offsets)
        assert observable_results(workspace, file, offsets) == fresh
        codes.update(finding[1] for finding in fresh[0])
    assert ("circular-reference" if CYCLES[0] in values else "bad-default") in codes


@pytest.mark.parametrize(
    ("before", "line", "after", "old", "new"),
    [
        (
            "l:\n",
            "- {n: @, p: '${env:P,default=1}', t: '${top}'}\n",
            "top: 1\n",
            "- {n: 0,",
            "- {}\n- {n: 0,",
        ),
        ("l:\n", "  k@: {n: @, t: '${top}'}\n", "top: 1\na: ${b}\nb: ${a}\n", "n: 0,", "n: 1,"),
        (f"b: &b\n  x: {'x' * 600}\nl:\n", "  k@: {<<: *b, n: @}\n", "", "n: 0}", "n: 1}"),
    ],
    ids=["a new first item", "beside a cycle", "with merge keys"],
)
def test_an_edit_leaves_most_of_a_collection_as_it_was(before, line, after, old, new):
    file, host = nowhere("config.yaml"), DiskHost({})
    text = before + "".join(line.replace("@", str(number)) for number in range(400)) + after
    workspace = Workspace(host)

    def children(content):
        host.buffers = {file: SourceText(file, content)}
        workspace.refresh()
        return {
            child for _, child in workspace.analyse(file).results[0].value.child("l").children()
        }

    assert 300 < len(children(text) & children(text.replace(old, new))) < 400
