"""The action that names SchemaStore's schema, with a catalogue that is served on loopback."""

import json
import sys

import pytest

from configlens.core.text import SourceText
from configlens.schema.schema_store import schemas_for
from tests.support.client import Client, span
from tests.support.site import Site, held, page

SERVER = """
import sys
from configlens.__main__ import main
from configlens.schema import schema_store
schema_store.CATALOGUE_URL = sys.argv.pop(1)
main()
"""
TITLE = "Use SchemaStore's schema for Acme"
START = span((0, 0), (0, 0))


@pytest.fixture
def site():
    with Site() as site:
        entry = {"name": "Acme", "fileMatch": ["acme.{yaml,json}"], "url": site.url}
        site.pages["/catalog.json"] = page({"schemas": [entry, {"name": "No address"}]})
        yield site


def start(folder, site, env=None, **parameters):
    command = [sys.executable, "-c", SERVER, site.address("/catalog.json"), "serve"]
    env = {"CONFIGLENS_CACHE_DIR": str(folder / "cache"), "PORT": "abc", **(env or {})}
    return Client(folder, command=command, env=env, **parameters)


def offered(client, name, **context):
    return {action["title"]: action for action in client.actions(name, START, **context) or []}


@pytest.mark.parametrize(
    ("name", "text"),
    [("acme.yaml", "port: ${env:PORT}\n"), ("acme.json", '{\n  "port": "${env:PORT}"\n}\n')],
)
def test_the_action_names_the_schema_which_then_applies(tmp_path, site, name, text):
    with start(tmp_path, site) as client:
        client.write(f"#- configlens.toml\n[[config]]\nfiles = ['{name}']\n#- {name}\n{text}")
        client.open(name)
        client.settled(name, [])
        assert site.requests == []
        ((edit,),) = offered(client, name)[TITLE]["edit"]["changes"].values()
        place = edit["range"]["start"]
        client.edit(name, edit["newText"], (place["line"], place["character"]))
        client.settled(name, ["coercion-failed"])
        assert TITLE not in offered(client, name)
    assert [path for path, _ in site.requests] == ["/catalog.json", "/s.json"]


def test_the_cached_catalogue_serves_a_later_server_offline(tmp_path, site):
    for env in ({}, {"CONFIGLENS_OFFLINE": "1"}):
        with start(tmp_path, site, env) as client:
            client.open("acme.yaml", "port: ${env:PORT}\n")
            client.open("other.yaml", "port: ${env:PORT}\n")
            assert TITLE in offered(client, "acme.yaml")
            assert TITLE not in offered(client, "other.yaml")
    assert len(site.requests) == 1


@pytest.mark.parametrize(
    ("text", "options", "context"),
    [
        ("port: ${env:PORT}", {"env": {"CONFIGLENS_OFFLINE": "1"}}, {}),
        ("port: ${env:PORT}", {"initializationOptions": {"trusted": False}}, {}),
        ("port: ${env:PORT}", {}, {"triggerKind": 2}),
        ("port: 80", {}, {}),
    ],
    ids=["offline", "untrusted", "not asked for", "not checked"],
)
def test_nothing_is_fetched(tmp_path, site, text, options, context):
    with start(tmp_path, site, **options) as client:
        client.open("acme.yaml", text)
        assert TITLE not in offered(client, "acme.yaml", **context)
    assert site.requests == []


@pytest.mark.parametrize("answer", [page(b"<html>"), page(b"", 500), held(page(b""))])
def test_the_other_actions_do_not_depend_on_the_catalogue(tmp_path, site, answer):
    site.pages["/catalog.json"] = answer
    with start(tmp_path, site) as client:
        client.open("acme.yaml", "port: ${env:UNSET}\n")
        titles = [action["title"] for action in client.actions("acme.yaml", span((0, 13), (0, 13)))]
        assert "Add a default" in titles
        assert TITLE not in titles


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("/p/.acme/jobs/deep/a.yml", ["jobs", "any"]),
        ("/p/.acme/jobs/skip.yml", ["any"]),
        ("/p/acme/jobs/a.yml", ["any"]),
        ("/p/a.yaml", []),
    ],
)
def test_patterns_match_the_end_of_the_path_and_the_longest_comes_first(file, expected):
    entries = [
        {"name": "any", "url": "https://example.com/a", "fileMatch": ["*.yml"]},
        {"name": "odd", "url": "https://example.com/a b\nx", "fileMatch": ["*.yml"]},
        {
            "name": "jobs",
            "url": "https://example.com/b",
            "fileMatch": ["**/.acme/jobs/**/*.yml", "!skip.yml"],
        },
    ]
    catalogue = SourceText("catalog.json", json.dumps({"schemas": entries}))
    assert [schema.name for schema in schemas_for(file, catalogue)] == expected
