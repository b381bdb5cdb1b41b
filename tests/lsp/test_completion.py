from tests.support.client import Client, span

FILES = """
app:
  x
port: ${env:PORT}
#- config.schema.yaml
properties:
  app: {properties: {$extra: {type: object, description: "*More*"}}}
"""
ITEM_CAPABILITIES = {"snippetSupport": True, "documentationFormat": ["markdown"]}


def first_item(folder, capabilities):
    with Client(folder, capabilities=capabilities) as client:
        client.write(FILES)
        client.open("config.yaml")
        return client.at("completion", "config.yaml", 1, 3)["items"][0]


def test_an_old_client_gets_plain_text(tmp_path):
    item = first_item(tmp_path, {})
    assert item["textEdit"] == {"range": span((1, 2), (1, 3)), "newText": "$extra:\n    "}
    assert item["documentation"] == "*More*"
    assert "insertTextFormat" not in item


def test_snippets_and_markdown_are_escaped(tmp_path):
    item = first_item(
        tmp_path, {"textDocument": {"completion": {"completionItem": ITEM_CAPABILITIES}}}
    )
    assert (item["textEdit"]["newText"], item["insertTextFormat"]) == ("\\$extra:\n  $0", 2)
    assert item["documentation"] == {"kind": "markdown", "value": "\\*More\\*"}


def test_signature_help(tmp_path):
    with Client(tmp_path, capabilities={}) as client:
        client.write(FILES)
        client.open("config.yaml")
        found = client.at("signatureHelp", "config.yaml", 2, 13)
    assert found["signatures"][0]["parameters"][found["activeParameter"]]["label"] == "NAME"
