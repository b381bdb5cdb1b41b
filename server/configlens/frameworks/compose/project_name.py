"""Works out the project's name, which Compose offers as the variable `COMPOSE_PROJECT_NAME`."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from configlens.core.findings import Code, Finding
from configlens.core.spans import Span
from configlens.engine.cache import Cache
from configlens.frameworks.compose.variables import substitute
from configlens.resolution.values import Unknown, Variable
from configlens.resolution.variables import Variables
from configlens.syntax.cursor import find
from configlens.syntax.parsed_file import ParsedFile

_VARIABLE = "COMPOSE_PROJECT_NAME"


def with_project_name(cache: Cache, variables: Variables, files: Sequence[ParsedFile]) -> Variables:
    """Set the variable from `name`, or else from the first file's folder, unless it is set."""
    known = variables.get(_VARIABLE)
    if (known and known.value) or variables.has_hidden:
        return variables
    roots = (document.root for parsed in files for document in parsed.documents)
    written = [found[1] for root in roots if (found := find(root, ("name",)))]
    text = substitute(cache, written[-1], variables) if written else ""
    if text is None or _normalised(text):
        name = Variable(
            _VARIABLE, _normalised(text or "") or Unknown.FAILED, provider="the project's name"
        )
    else:
        folder = os.path.basename(os.path.dirname(files[0].text.file))
        name = Variable(_VARIABLE, _normalised(folder), provider="the name of the project's folder")
    return cache.get(
        ("Compose project name", variables, name),
        lambda _: replace(variables, from_files={**variables.from_files, _VARIABLE: name}),
    )


def project_name_findings(variables: Variables, start: Span) -> Iterator[Finding]:
    """Report a variable that is no valid name. Compose corrects `name`, but not the variable."""
    variable = variables.get(_VARIABLE)
    if (
        variable
        and isinstance(variable.value, str)
        and variable.value != _normalised(variable.value)
    ):
        help = "use only lower-case letters, digits, - and _, and start with a letter or a digit"
        message = f"{_VARIABLE} is not a valid project name"
        yield Finding(Code.CONSTRAINT, message, variable.span or start, help=help)


def _normalised(name: str) -> str:
    return re.sub(r"[^a-z0-9_-]", "", name.lower()).lstrip("_-")
