"""The quick fix that declares a name which points at nothing, or creates the missing file."""

import os
from collections.abc import Iterator
from typing import Any

from configlens.core.findings import Finding
from configlens.core.messages import quote
from configlens.core.text import SourceText
from configlens.engine.pipeline import DocumentResult
from configlens.ide.actions.action import Action
from configlens.ide.actions.missing_keys import add_entries, fill_blank
from configlens.ide.edits import Edit, insertion
from configlens.ide.named_references import named_reference_at
from configlens.syntax.tree import Document, Mapping, is_blank
from configlens.syntax.walking import is_bracketed


def declare_name(result: DocumentResult, document: Document, finding: Finding) -> Iterator[Action]:
    reference = named_reference_at(result, finding.span.file, finding.span.start)
    if reference is None or reference.target:
        return
    if reference.file:
        title = f"Create {quote(os.path.basename(reference.file))}"
        edit = insertion(SourceText(reference.file, ""), 0, "")
        yield Action(title, (edit,), (finding,), creates=(reference.file,))
    elif reference.sample_declaration and isinstance(document.written, Mapping):
        section, sample = reference.sample_declaration
        if edits := _add_under(document.written, section, {reference.name: sample}):
            title = f"Declare the {reference.kind} {quote(reference.name)}"
            yield Action(title, tuple(edits), (finding,), is_preferred=finding.fix is None)


def _add_under(root: Mapping, section: str, values: dict[str, Any]) -> list[Edit]:
    """Return the edits that add keys to a top-level mapping, or none if that is an alias."""
    entry = root.entries.get(section)
    if entry is None:
        return add_entries(root.text, root, {section: values})
    if isinstance(entry.value, Mapping):
        return add_entries(root.text, entry.value, values)
    can_fill = is_blank(entry.value) and not is_bracketed(root)
    return [fill_blank(root.text, entry.key, values)] if can_fill else []
