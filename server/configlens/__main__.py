"""The `configlens` program: tunes the interpreter, then runs the command line or the server."""

import gc
import sys

_SERVE_FLAGS = {"--stdio", "--untrusted"}
# Parsed trees are large and long-lived, so the default of 700 would have them walked many times.
# The server goes further: see lsp/gc_policy.py.
_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000
# A level of nesting or a reference costs about ten frames. The library leaves this limit alone.
_RECURSION_LIMIT = 10_000


def main() -> None:
    sys.setrecursionlimit(_RECURSION_LIMIT)
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    # An editor is waiting, so the usual way to start the server skips the command line's imports.
    flags = set(sys.argv[2:])
    if sys.argv[1:2] == ["serve"] and flags <= _SERVE_FLAGS:
        _serve(untrusted="--untrusted" in flags)
    else:
        from configlens.cli.commands import commands, serve_command

        commands.add_command(serve_command(_serve))
        commands(prog_name="configlens")


def _serve(untrusted: bool) -> None:
    from configlens.lsp import attrs_patch, gc_policy

    # Both of these speed up the import that follows, so they must come before it.
    gc_policy.disable_automatic_collection()
    attrs_patch.import_lsp_types()
    from configlens.lsp.startup import serve

    serve(untrusted=untrusted)


if __name__ == "__main__":
    main()
