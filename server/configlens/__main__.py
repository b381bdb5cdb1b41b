"""The `configlens` program: joins the command line and the server, which never meet otherwise."""

import gc
import sys

_SERVE = (["serve"], ["serve", "--stdio"])
# Trees are large and long-lived, and by default the cycle collector walks them again and again.
_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000
# A level of nesting or a reference costs about ten frames. The library leaves this limit alone.
_RECURSION_LIMIT = 10_000


def main() -> None:
    sys.setrecursionlimit(_RECURSION_LIMIT)
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    # An editor is waiting, so the usual way to start the server skips the command line's imports.
    if sys.argv[1:] in _SERVE:
        _serve()
    else:
        from configlens.cli.commands import commands, serving

        commands.add_command(serving(_serve))
        commands(prog_name="configlens")


def _serve() -> None:
    gc.disable()
    from configlens.lsp.startup import serve

    serve()


if __name__ == "__main__":
    main()
