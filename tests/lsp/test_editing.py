"""The editing features over the protocol: capabilities, settings and half-typed text."""

import shutil
from pathlib import Path

import pytest

from tests.support.client import ACTION_LITERALS, Client, span

ROOT = Path(__file__).parents[2]
FILES = """
    a: "😀 ${env:A}"
    b: ${a}
    #- .env
    A=1
"""
FULL_CAPABILITIES = {
    "workspace": {
        "configuration": True,
        "inlayHint": {"refreshSupport": True},
        "workspaceEdit": {"documentChanges": True, "resourceOperations": ["create"]},
    },
    "textDocument": {
        "codeAction": ACTION_LITERALS,
        "definition": {"linkSupport": True},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
    },
}
ALL = span((0, 0), (99, 0))


def labels(client):
    return [hint["label"] for hint in client.about("inlayHint", "config.yaml", range=ALL)]


def test_hints_are_refreshed_and_can_be_switched_off(tmp_path):
    with Client(tmp_path, capabilities=FULL_CAPABILITIES) as client:
        client.write(FILES)
        client.open("config.yaml")
        client.settled("config.yaml")
        assert labels(client) == ['= "😀 1"', '= "😀 1"']
        client.write("#- .env\nA=2")
        client.asked("workspace/inlayHint/refresh")
        client.reply(client.asked("workspace/configuration"), [None])
        assert labels(client) == ['= "😀 2"', '= "😀 2"']
        client.notify("workspace/didChangeConfiguration", {"settings": None})
        client.reply(client.asked("workspace/configuration"), [{"inlayHints": False}])
        client.asked("workspace/inlayHint/refresh")
        assert labels(client) == []


def test_a_plain_client_is_asked_nothing_and_gets_plain_answers(tmp_path):
    with Client(tmp_path, capabilities={}) as client:
        client.write(FILES)
        client.open("config.yaml")
        client.settled("config.yaml", [])
        (tmp_path / ".env").unlink()
        client.settled("config.yaml", ["env-unset"])
        key = {"uri": client.uri("config.yaml"), "range": span((0, 0), (0, 1))}
        assert client.at("definition", "config.yaml", 1, 5) == [key]
        assert "location" in client.about("documentSymbol", "config.yaml")[0]
        assert client.actions("config.yaml", ALL) == []
        assert [
            message for message in client.received if "method" in message and "id" in message
        ] == []


def test_a_capable_client_gets_links_nesting_and_new_files(tmp_path):
    with Client(tmp_path, capabilities=FULL_CAPABILITIES) as client:
        client.open("config.yaml", 'a: "😀 ${env:A}"\nb: ${a}')
        assert "targetUri" in client.at("definition", "config.yaml", 1, 5)[0]
        assert "selectionRange" in client.about("documentSymbol", "config.yaml")[0]
        assert client.about("semanticTokens/full", "config.yaml")["data"][:8] == [
            0,
            7,
            2,
            0,
            0,
            0,
            2,
            3,
        ]
        created = client.actions("config.yaml", ALL)[0]["edit"]["documentChanges"]
        assert created[0] == {"kind": "create", "uri": client.uri(".env")}
        assert created[1]["edits"][0]["newText"] == "A=\n"
        assert client.actions("config.yaml", ALL, only=["refactor"]) == []


def test_rename_and_its_refusal(tmp_path):
    with Client(tmp_path) as client:
        client.write(FILES)
        client.open("config.yaml")
        prepared = client.at("prepareRename", "config.yaml", 0, 13)
        assert prepared == {"range": span((0, 13), (0, 14)), "placeholder": "A"}
        changes = client.at("rename", "config.yaml", 0, 13, newName="B")["changes"]
        assert changes[client.uri(".env")] == [{"range": span((0, 0), (0, 1)), "newText": "B"}]
        with pytest.raises(AssertionError, match=r"-32803.*b is already in use"):
            client.at("rename", "config.yaml", 0, 0, newName="b")


def test_typing_the_example_never_fails(tmp_path):
    shutil.copytree(ROOT / "examples/quickstart", tmp_path, dirs_exist_ok=True)
    text = (tmp_path / "config.yaml").read_text("utf-8")
    with Client(tmp_path) as client:
        client.open("config.yaml", "")
        at, answered = (0, 0), set()
        for character in text:
            client.edit("config.yaml", character, at)
            at = (at[0] + 1, 0) if character == "\n" else (at[0], at[1] + 1)
            answered |= {
                name for name, answer in client.everything("config.yaml", *at).items() if answer
            }
        assert answered >= {"hover", "completion", "inlayHint", "codeAction", "definition"}
        assert [diagnostic["code"] for diagnostic in client.settled("config.yaml")] == [
            "coercion-failed"
        ]
