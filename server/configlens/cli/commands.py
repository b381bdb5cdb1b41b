"""The `configlens` command and its subcommands.

The exit status is 0 with no errors, 1 with errors, and 2 if the command could not run.
"""

import io
import sys
from collections.abc import Callable

import click

from configlens.cli.check import check
from configlens.cli.diff import diff
from configlens.cli.env import env
from configlens.cli.explain import explain
from configlens.cli.init import init
from configlens.cli.resolve import resolve
from configlens.cli.schema import schema
from configlens.version import VERSION


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(VERSION, message="configlens %(version)s")
def commands() -> None:
    """See the values that an application will get from its config, and the mistakes in them."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a file or a pipe its old code page, which lacks most characters.
            is_code_page = stream.encoding.lower().startswith("cp") and not stream.isatty()
            stream.reconfigure(
                encoding="utf-8" if is_code_page else None, errors="backslashreplace"
            )


for command in (check, resolve, explain, diff, env, schema, init):
    commands.add_command(command)


def serve_command(start: Callable[[bool], None]) -> click.Command:
    """Return the `serve` command. It is given `start`, because `cli/` may not import `lsp/`."""

    @click.command()
    @click.option(
        "--stdio",
        is_flag=True,
        expose_value=False,
        help="Has no effect. It is accepted because some editors pass it.",
    )
    @click.option(
        "--untrusted",
        is_flag=True,
        help="Read nothing outside the workspace, hide the process environment and fetch nothing, "
        "even if the editor trusts the workspace.",
    )
    @click.option("--clientProcessId", hidden=True, expose_value=False)
    def serve(untrusted: bool) -> None:
        """Run the language server on standard input and output."""
        start(untrusted)

    return serve
