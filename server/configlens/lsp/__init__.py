"""The language server, which is the only package that knows the Language Server Protocol."""
