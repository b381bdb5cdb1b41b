"""`make demo`: shows a finding and a hover, in Neovim if there is one, or else in the terminal."""

import argparse
import asyncio
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from lsprotocol import types
from pygls.lsp.client import LanguageClient
from rich.console import Console
from rich.markdown import Markdown

DEMO = Path(__file__).resolve().parent
ROOT = DEMO.parents[1]
# init.lua opens the same file, with the cursor on the same word.
PROJECT = ROOT / "examples/service"
CONFIG = PROJECT / "config/base.yaml"
HOVERED_WORD = "DB_PORT"
OLDEST_NEOVIM = (0, 11)
TIMEOUT_SECONDS = 60


class NoUsableNeovimError(Exception):
    """The message says why the demo cannot use Neovim."""


def find_neovim():
    """Return the path of the user's Neovim, if it is new enough for the plugin."""
    program = shutil.which("nvim")
    if program is None:
        raise NoUsableNeovimError("Neovim is not on PATH")
    try:
        output = subprocess.check_output(
            [program, "--version"],
            stdin=subprocess.DEVNULL,
            errors="replace",
            timeout=TIMEOUT_SECONDS,
        )
    except (OSError, subprocess.SubprocessError):
        output = ""
    version = re.search(r"NVIM v?((\d+)\.(\d+)\S*)", output)
    if version is None:
        raise NoUsableNeovimError(f"`{program} --version` did not report a Neovim version")
    if (int(version[2]), int(version[3])) < OLDEST_NEOVIM:
        raise NoUsableNeovimError(f"Your Neovim, {version[1]}, is too old")
    return os.path.abspath(program)


def show_in_neovim(program):
    """Open the example in Neovim. Without a terminal, Neovim prints what it would show."""
    command = [program, "--clean", "-n", "-u", DEMO / "init.lua"]
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        command += ["--headless", "-l", DEMO / "headless.lua"]
    # The plugin looks for `configlens` on PATH, and it is installed beside this Python.
    path = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    return subprocess.call(command, cwd=ROOT, env=os.environ | {"PATH": path})


async def ask_server(text, position):
    """Open the example in the real server, as an editor would. Return its diagnostics and hover."""
    client = LanguageClient("configlens-demo", "1")
    uri = CONFIG.as_uri()
    published = asyncio.Queue()

    @client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    def receive_diagnostics(params):
        if params.uri == uri and params.diagnostics:
            published.put_nowait(params.diagnostics)

    @client.feature("$/configlens/changed")
    def ignore_change(params):
        """Editors refresh the resolved view on this notification, but the demo has none."""

    capabilities = types.ClientCapabilities(
        # With UTF-32 positions, a column is an index into a Python string.
        general=types.GeneralClientCapabilities(position_encodings=["utf-32"]),
        text_document=types.TextDocumentClientCapabilities(
            hover=types.HoverClientCapabilities(content_format=[types.MarkupKind.PlainText])
        ),
    )
    await client.start_io(sys.executable, "-m", "configlens", "serve")
    await client.initialize_async(
        types.InitializeParams(capabilities, process_id=os.getpid(), root_uri=PROJECT.as_uri())
    )
    client.initialized(types.InitializedParams())
    document = types.TextDocumentItem(uri=uri, language_id="yaml", version=1, text=text)
    client.text_document_did_open(types.DidOpenTextDocumentParams(document))
    diagnostics = await published.get()
    hover = await client.text_document_hover_async(
        types.HoverParams(types.TextDocumentIdentifier(uri), position)
    )
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()
    return diagnostics, hover


def show_in_terminal():
    """Print the example's diagnostics and hover, in the layout that headless.lua uses."""
    text = CONFIG.read_text("utf-8")
    lines = text.splitlines()
    row = next(number for number, line in enumerate(lines) if HOVERED_WORD in line)
    position = types.Position(row, lines[row].index(HOVERED_WORD))
    try:
        diagnostics, hover = asyncio.run(
            asyncio.wait_for(ask_server(text, position), TIMEOUT_SECONDS)
        )
    except TimeoutError:
        sys.exit(f"configlens gave no finding and hover for {CONFIG} in {TIMEOUT_SECONDS} seconds.")
    if hover is None:
        sys.exit(f"configlens gave no hover for {HOVERED_WORD} in {CONFIG}.")

    print(f"Diagnostics in {CONFIG.relative_to(ROOT)}")
    for diagnostic in diagnostics:
        start, end = diagnostic.range.start, diagnostic.range.end
        print(f"\n{start.line + 1:4} | {lines[start.line]}")
        print(f"     | {' ' * start.character}{'^' * (end.character - start.character)}")
        print(f"{diagnostic.code}: {diagnostic.message}")
    print(f"\nHover on line {row + 1}\n")
    if sys.stdout.isatty():
        # Rich prints a link to a file as raw Markdown, so only the link's text is kept.
        markdown = re.sub(r"\[([^\]]*)\]\(file:[^)]*\)", r"\1", hover.contents.value)
        Console().print(Markdown(markdown))
    else:
        print(hover.contents.value)
    return 0


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--terminal", action="store_true", help="do not use Neovim")
    choice.add_argument("--neovim", action="store_true", help="fail if Neovim cannot be used")
    arguments = parser.parse_args()
    if arguments.terminal:
        return show_in_terminal()
    try:
        return show_in_neovim(find_neovim())
    except NoUsableNeovimError as reason:
        advice = "With Neovim {}.{} or newer, the demo opens in the editor.".format(*OLDEST_NEOVIM)
        if arguments.neovim:
            sys.exit(f"{reason}. {advice}")
        print(f"{reason}, so here is what the server would show in it.\n{advice}\n", flush=True)
    return show_in_terminal()


if __name__ == "__main__":
    sys.exit(main())
