"""The code action that writes a first project file, as `configlens init` does."""

import glob
import os
from collections.abc import Iterator
from itertools import chain

from configlens.core.spans import span_in
from configlens.core.text import SourceText
from configlens.ide.actions.action import Action
from configlens.ide.edits import Edit
from configlens.project.detection import Detection
from configlens.project.initial_file import PROJECT_FILE, initial_text
from configlens.project.workspace import Workspace
from configlens.syntax.formats import format_of

# To read more files than this would hold up the menu of actions.
_MOST_FILES = 300


def write_project_file(workspace: Workspace, detection: Detection) -> Iterator[Action]:
    """Offer a project file for a config whose environments are only detected by their names."""
    roots = (root for root in workspace.roots if detection.file.startswith(os.path.join(root, "")))
    folder, plans = max(roots, key=len, default=None), detection.configs[0]
    if not folder or detection.project or len(plans) < 2 or plans[0].detected_framework:
        return
    file = os.path.join(folder, PROJECT_FILE)
    patterns = (os.path.join(glob.escape(folder), "**", name) for name in ("*.y*ml", "*.json*"))
    others = list(filter(format_of, chain.from_iterable(map(workspace.cache.glob, patterns))))
    files = sorted({detection.file, *(others if len(others) <= _MOST_FILES else ())})
    if not workspace.cache.exists(file):
        edit = Edit(span_in(SourceText(file, ""), 0, 0), initial_text(workspace, folder, files))
        yield Action(f"List the environments in a new {PROJECT_FILE}", (edit,), creates=(file,))
