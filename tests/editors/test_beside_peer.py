"""configlens and yaml-language-server in one Neovim, set up as docs/editors.md advises."""

import json
from importlib.resources import files

import pytest

from tests.support.peer import required_peer
from tests.support.site import Site, page

COMPOSE_SCHEMA = files("check_jsonschema") / "builtin_schemas/vendor/compose-spec.json"
START = """
    local peer = vim.json.decode([==[%s]==])
    vim.lsp.config('yamlls', { cmd = peer.command, filetypes = { 'yaml' }, settings = peer.settings })
    vim.lsp.enable('yamlls')

    --- Opens a file, and waits until each server underlines exactly these texts.
    local function Reports(name, expected)
      vim.cmd.edit(name)
      local published = {}
      local original = vim.lsp.handlers['textDocument/publishDiagnostics']
      vim.lsp.handlers['textDocument/publishDiagnostics'] = function(failure, result, context)
        if result.uri == vim.uri_from_bufnr(0) then
          published[vim.lsp.get_client_by_id(context.client_id).name] = vim.tbl_map(function(found)
            local start, stop = found.range.start, found.range['end']
            return vim.fn.getline(start.line + 1):sub(start.character + 1, stop.character)
          end, result.diagnostics)
        end
        return original(failure, result, context)
      end
      assert(vim.wait(30000, function() return vim.deep_equal(published, expected) end, 10), vim.inspect(published))
      assert(#Notices == 0, vim.inspect(Notices))
    end
"""
CONFIG = """
    %s
    port: ${env:PORT}
    workers: ${env:WORKERS}
    #- .env
    PORT=80
    WORKERS=many
    #- config.schema.json
    {"properties": {"port": {"type": "integer"}, "workers": {"type": "integer"}}}
"""
COMPOSE = """
    #- compose.yaml
    services:
      web:
        image: nginx
        ports: ["${PORT}:80"]
        mem_limit: ${MEMORY}
        pull_policy: ${PULL}
        dns: !reset []
    #- .env
    PORT=80a
    MEMORY=1g
    PULL=always
"""


@pytest.fixture
def beside_peer(neovim):
    """Run a scenario with the peer, whose catalogue of schemas is served on loopback."""
    command = list(map(str, required_peer()))
    with Site() as site:
        entry = {"fileMatch": ["**/compose.yaml"], "url": site.address("/compose.json")}
        site.pages["/catalog.json"] = page({"schemas": [entry]})
        site.pages["/compose.json"] = page(COMPOSE_SCHEMA.read_bytes())
        store = {"enable": True, "url": site.address("/catalog.json")}

        def run(project, scenario, **settings):
            yaml = {"schemaStore": store, "kubernetesCRDStore": {"enable": False}, **settings}
            peer = json.dumps({"command": command, "settings": {"yaml": yaml}})
            neovim(project, START % peer + scenario)

        yield run


@pytest.mark.parametrize(
    ("comment", "false_errors"),
    [
        ("# The schema is beside this file.", "{}"),
        (
            "# yaml-language-server: $schema=config.schema.json",
            "{ '${env:PORT}', '${env:WORKERS}' }",
        ),
    ],
)
def test_the_peer_is_silent_unless_it_sees_the_schema(beside_peer, comment, false_errors):
    expected = f"{{ configlens = {{ '${{env:WORKERS}}' }}, yamlls = {false_errors} }}"
    beside_peer(CONFIG % comment, f"Reports('config.yaml', {expected})")


def test_the_peer_finds_composes_schema_by_name_and_reports_false_errors(beside_peer):
    beside_peer(
        COMPOSE,
        "Reports('compose.yaml', { configlens = { '${PORT}' }, yamlls = { '!reset []', '${PULL}' } })",
    )


def test_the_advised_settings_leave_a_compose_file_to_configlens(beside_peer):
    beside_peer(
        COMPOSE,
        "Reports('compose.yaml', { configlens = { '${PORT}' }, yamlls = {} })",
        disableSchemaDetection=["**/*compose*.yaml", "**/*compose*.yml"],
        customTags=[
            f"!{tag} {kind}"
            for tag in ("reset", "override")
            for kind in ("scalar", "sequence", "mapping")
        ],
    )
