"""With `hideValues` on, no value appears unless the user asks for it."""

import json

import pytest

from tests.support.client import Client, requests_at

# Every value that comes from outside the config contains one of these.
MARKS = ("zebra", "70707")
CONFIG = """
    port: ${env:WORD}
    size: ${env:NUMBER}
    level: ${env:WORD}
    email: ${env:WORD}
    list: ${env:WORD}
    unique: ["${env:WORD}", "${env:WORD}"]
    closed: ${json:${env:OBJECT}}
    copy: ${port}
    fallback: ${env:NOPE,default=${env:WORD}}
    file: ${file:./${env:WORD}.txt}
    variable: ${env:${env:WORD}}
    reference: ${closed.${env:WORD}x}
    parsed: ${json:${env:WORD}}
    unset: ${env:UNSET}
    #- .env
    WORD=zebra
    NUMBER=70707
    OBJECT={"zebra": 1}
    #- config.schema.yaml
    properties:
      port: {type: integer}
      size: {type: integer, maximum: 9}
      level: {enum: [info, debug]}
      email: {type: string, format: email}
      list: {type: array}
      unique: {uniqueItems: true}
      closed: {additionalProperties: false}
      fallback: {type: integer}
"""
COMPOSE = """
    #- compose.yaml
    services:
      web:
        image: ${NOPE:?not $WORD}
        ports: ["${NUMBER}:80"]
        depends_on: ["${WORD}"]
        volumes: ["${WORD}:/data"]
    #- .env
    WORD=zebra
    NUMBER=70707
"""


def shown_unasked(client, name):
    """Return the diagnostics, and the answer to every request but hover at each placeholder."""
    shown = {"diagnostics": [client.settled(name), *client.diagnostics.values()]}
    for line, text in enumerate((client.folder / name).read_text().splitlines()):
        for method, params in requests_at(client.uri(name), line, text.find("${") + 2).items():
            if method != "hover":
                shown.setdefault(method, []).append(
                    client.request(f"textDocument/{method}", params)
                )
    return shown


def configure(client, **settings):
    client.notify("workspace/didChangeConfiguration", {"settings": {"configlens": settings}})


def places_with_values(shown):
    return {place for place in shown for mark in MARKS if mark in json.dumps(shown[place])}


@pytest.mark.parametrize(
    ("files", "name"),
    [(CONFIG, "config.yaml"), (COMPOSE, "compose.yaml")],
    ids=["config", "compose"],
)
def test_no_answer_but_hover_has_a_value(tmp_path, files, name):
    with Client(tmp_path) as client:
        client.write(files)
        client.open(name)
        before = shown_unasked(client, name)
        assert places_with_values(before) >= {"diagnostics", "inlayHint"}
        configure(client, hideValues=True)
        client.wait_for(
            lambda: client.diagnostics[client.uri(name)]["diagnostics"] != before["diagnostics"][0]
        )
        client.edit(name, "", (0, 0))
        after = shown_unasked(client, name)
        assert places_with_values(after) == set(), after["diagnostics"]
        assert [(found["code"], found["range"]) for found in after["diagnostics"][0]] == [
            (found["code"], found["range"]) for found in before["diagnostics"][0]
        ]


def test_a_message_still_says_what_is_wrong_and_hover_has_the_value(tmp_path):
    with Client(tmp_path, initializationOptions={"hideValues": True}) as client:
        client.write(CONFIG)
        client.open("config.yaml")
        first, *_, last = client.settled("config.yaml")
        assert first["message"] == "Check port: expected integer (inline values are hidden)"
        assert "UNSET" in last["message"]
        assert "zebra" in client.hover("config.yaml", 0, 0)


@pytest.mark.parametrize("at_start", [True, False])
def test_turning_hints_off_leaves_messages_and_completion_whole(tmp_path, at_start):
    with Client(tmp_path) as client:
        client.write(CONFIG)
        client.open("config.yaml")
        usual = shown_unasked(client, "config.yaml")
    assert places_with_values(usual) >= {"diagnostics", "completion", "inlayHint"}
    options = {"inlayHints": False} if at_start else {}
    with Client(tmp_path, initializationOptions=options) as client:
        if not at_start:
            configure(client, inlayHints=False)
        client.open("config.yaml")
        shown = shown_unasked(client, "config.yaml")
    assert not any(shown["inlayHint"])
    assert shown["diagnostics"][0] == usual["diagnostics"][0]
    assert shown["completion"] == usual["completion"]


@pytest.mark.parametrize(
    ("change", "places"),
    [({"hideValues": False}, {"diagnostics", "completion"}), ({"inlayHints": True}, set())],
)
def test_changing_one_setting_leaves_the_other_alone(tmp_path, change, places):
    options = {"inlayHints": False, "hideValues": True}
    with Client(tmp_path, initializationOptions=options) as client:
        client.write(CONFIG)
        configure(client, **change)
        client.open("config.yaml")
        found = places_with_values(shown_unasked(client, "config.yaml"))
    assert found & {"diagnostics", "completion", "inlayHint"} == places
