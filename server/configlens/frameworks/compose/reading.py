"""Reads the files that `include` and `extends` name, and records what could not be read."""

from collections.abc import Sequence
from typing import NamedTuple

from configlens.core.findings import Code, Finding
from configlens.core.messages import escape_controls
from configlens.engine.inputs import parsed_file
from configlens.frameworks.compose.blame import cause_of, finding_at
from configlens.frameworks.compose.documents import ComposeDocument, Documents
from configlens.frameworks.compose.merging import Merger
from configlens.frameworks.compose.named_files import COMPOSE_FILE, NamedFiles
from configlens.resolution.display import show_text
from configlens.resolution.values import Value
from configlens.resolution.variables import Variables
from configlens.syntax import formats
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Scalar, is_blank


class Scope(NamedTuple):
    """The folder from which a file's relative paths start, and the variables that it reads."""

    folder: str
    variables: Variables


class Reader:
    """Reads the files of one project."""

    def __init__(self, documents: Documents, named_files: NamedFiles) -> None:
        self.named_files = named_files
        self.files: dict[ParsedFile, None] = {}
        # A file that could not be read may declare further names, and add to any service.
        self.is_open = False
        self.findings: list[Finding] = []
        self._documents = documents

    def merger_for(self, document: ComposeDocument) -> Merger:
        return Merger(
            document.result.layers[0], self._documents.context.secret_names, self.findings
        )

    def read(self, files: Sequence[ParsedFile], scope: Scope) -> list[ComposeDocument]:
        """Return the documents of the files, resolved with the scope's variables."""
        self.files.update(dict.fromkeys(files))
        return [
            document
            for parsed in files
            for document in self._documents.of_file(parsed, scope.variables)
        ]

    def parse(self, path: Value | None, folder: str) -> ParsedFile | None:
        """Parse the Compose file that a value names, or return None if there is none to read."""
        file = self.named_files.find(path, folder, COMPOSE_FILE)
        if file is None or path is None:
            return None
        format = formats.JSON if formats.format_of(file) is formats.JSON else formats.YAML
        parsed = parsed_file(self.named_files.cache, file, format)
        root = parsed.documents[0].root if parsed else None
        if isinstance(root, Scalar) and not is_blank(root):
            # A finding inside such a file would quote it, and it may be an env file or a key.
            message = f"{show_text(path, 80)} is not a Compose file"
            self.findings.append(finding_at(cause_of(path), Code.WRONG_STRUCTURE, message, None))
            return None
        return parsed

    def report_cycle(self, problem: str, names: list[str], last_link: Value) -> None:
        message = f"{problem}: {escape_controls(' → '.join(names))}"
        self.findings.append(
            finding_at(
                cause_of(last_link),
                Code.CIRCULAR_REFERENCE,
                message,
                None,
                "remove one link of the cycle",
            )
        )
