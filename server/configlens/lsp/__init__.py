"""The language server: the only package that knows LSP."""

from configlens.lsp.attrs_patch import import_types

import_types()
