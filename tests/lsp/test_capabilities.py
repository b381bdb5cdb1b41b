"""The server uses an optional part of the protocol only if the client has it."""

import pytest

from tests.support.client import ACTION_LITERALS, Client, span

TYPO = span((0, 6), (0, 6))
CORRECTION = {"range": span((0, 5), (0, 8)), "newText": "env"}


@pytest.mark.parametrize(
    ("offered", "chosen"),
    [(["utf-8", "utf-16", "utf-32"], "utf-16"), (["utf-32", "utf-8"], "utf-32"), ([], "utf-16")],
)
def test_utf_16_is_preferred(tmp_path, offered, chosen):
    with Client(tmp_path, capabilities={"general": {"positionEncodings": offered}}) as client:
        assert client.server["capabilities"]["positionEncoding"] == chosen


def test_without_action_literals_a_fix_is_a_command(tmp_path):
    with Client(tmp_path, capabilities={"workspace": {"applyEdit": True}}) as client:
        assert client.server["capabilities"]["codeActionProvider"] is True
        client.open("a.yaml", "a: ${evn:PORT}")
        fix, *_ = client.actions("a.yaml", TYPO)
        assert set(fix) == {"title", "command", "arguments"}
        assert fix["command"] in client.server["capabilities"]["executeCommandProvider"]["commands"]
        client.command(fix["command"], *fix["arguments"])
        assert client.asked("workspace/applyEdit")["params"] == {
            "label": fix["title"],
            "edit": {"changes": {client.uri("a.yaml"): [CORRECTION]}},
        }


def test_a_client_that_can_apply_no_fix_is_offered_none(tmp_path):
    with Client(tmp_path, capabilities={}) as client:
        assert client.server["capabilities"]["codeActionProvider"] is False
        client.open("a.yaml", "a: ${evn:PORT}")
        assert client.actions("a.yaml", TYPO) == []


def test_edits_name_the_version_of_each_open_file(tmp_path):
    capabilities = {
        "workspace": {"workspaceEdit": {"documentChanges": True}},
        "textDocument": {"codeAction": ACTION_LITERALS},
    }
    with Client(tmp_path, capabilities=capabilities) as client:
        client.write("#- .env\nPORT=1")
        client.open("a.yaml", "")
        client.edit("a.yaml", "a: ${evn:PORT}\nb: ${env:PORT}")
        document = {"uri": client.uri("a.yaml"), "version": 2}
        assert client.actions("a.yaml", TYPO)[0]["edit"] == {
            "documentChanges": [{"textDocument": document, "edits": [CORRECTION]}]
        }
        renamed = client.at("rename", "a.yaml", 1, 10, newName="P")["documentChanges"]
        assert {
            change["textDocument"]["uri"]: change["textDocument"]["version"] for change in renamed
        } == {
            client.uri("a.yaml"): 2,
            client.uri(".env"): None,
        }


@pytest.mark.parametrize(
    ("kinds", "tags", "expected"), [([19], [1], (19, [1])), ([17], [2], (17, None))]
)
def test_completion_uses_only_listed_kinds_and_tags(tmp_path, kinds, tags, expected):
    completion = {
        "completionItemKind": {"valueSet": kinds},
        "completionItem": {"tagSupport": {"valueSet": tags}},
    }
    with Client(tmp_path, capabilities={"textDocument": {"completion": completion}}) as client:
        client.write("#- a.schema.yaml\nproperties: {old: {deprecated: true}}\n#- folder/file\nx")
        client.open("a.yaml", "a: ${file:./}\nol")
        paths = client.at("completion", "a.yaml", 0, 12)["items"]
        (folder,) = (item for item in paths if item["label"].startswith("folder"))
        (key,) = client.at("completion", "a.yaml", 1, 2)["items"]
        assert (folder["kind"], key.get("tags")) == expected


def test_a_client_can_decline_related_information(tmp_path):
    capabilities = {"textDocument": {"publishDiagnostics": {"relatedInformation": False}}}
    with Client(tmp_path, capabilities=capabilities) as client:
        client.open("a.yaml", "# configlens:\na: 1\na: 2")
        (duplicate,) = client.settled("a.yaml", ["duplicate-key"])
        assert "relatedInformation" not in duplicate
