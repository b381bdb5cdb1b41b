"""The protocol for a tool that resolves each file by itself, and then merges the values.

Compose works this way: a file's variables decide which other files it includes, and each of those
has its own variables and its own folder. So there is a result for each file, which the editor uses
inside that file, and one for the whole, which `resolve` prints.
"""

from abc import abstractmethod
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.engine.assistance import Assistance
from configlens.engine.cache import Cache
from configlens.engine.consumers import Consumption
from configlens.engine.framework import Framework
from configlens.engine.pipeline import DocumentResult
from configlens.engine.programs import Program, ProvidedVariable
from configlens.engine.settings import Options, Plan, Settings
from configlens.resolution.variables import Variables
from configlens.syntax.parsed_file import ParsedFile


@dataclass(frozen=True, slots=True)
class PassedEnvFiles:
    """Env files whose variables the tool passes on to a program, and does not substitute."""

    # The program, as a phrase for messages: "the service api".
    recipient: str
    variables: Variables


@dataclass(frozen=True, slots=True)
class Remark:
    """Something for hover to say about a value, which may end in a link to a place."""

    text: str
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class MergedFiles:
    """The results of one config in one environment, file by file and as a whole."""

    # A result for each document of each file, with the values that it has by itself.
    parts: tuple[DocumentResult, ...]
    # The merged values and all findings. Its layers are the documents whose keys keep their paths.
    whole: DocumentResult
    # The config files that were read.
    files: tuple[ParsedFile, ...]
    passed_env_files: tuple[PassedEnvFiles, ...]
    # Returns the environment of the program at a path, or None if the path is not a program's.
    variables_provided_at: Callable[[Path], Sequence[ProvidedVariable] | None]
    # The variables that the tool uses as secrets, other than through the config's own values.
    secret_variables: frozenset[str] = frozenset()
    # Whatever the framework wants to reuse after an edit, or in the next environment.
    reusable: object = None
    # Says where a value of a part or of the whole comes from, or why it has no effect.
    remark_at: Callable[[DocumentResult, Path], Remark | None] = lambda *_: None
    assistance: Assistance | None = None
    # Whether the tool starts with this config, if some errors only show once a value is read.
    is_accepted: bool | None = None
    # The tool reads these files in an encoding that configlens does not, so they have no mistake.
    in_other_encodings: frozenset[str] = frozenset()
    # The programs that the tool starts, if anything may tell which class reads their variables.
    programs: tuple[Program, ...] = ()
    # The classes that read these files, or that read the variables of the programs.
    consumptions: tuple[Consumption, ...] = ()
    # Returns the variables that the application sets for itself before it reads the config.
    set_by_application: Callable[[], Collection[str]] = tuple

    @property
    def variables(self) -> list[Variables]:
        """Return each set of variables that was read, once."""
        substituted = (part.variables for part in self.parts)
        passed = (files.variables for files in self.passed_env_files)
        return list(dict.fromkeys((*substituted, *passed)))


@dataclass(frozen=True, slots=True)
class MergeRequest:
    """What a `MergingFramework` is asked to evaluate."""

    cache: Cache
    plan: Plan
    options: Options
    # The plan's settings, completed by flags, modelines and the framework.
    settings: Settings
    # This environment's last result, and that of the environment before it.
    earlier: Sequence[MergedFiles]


class MergingFramework(Framework):
    """A framework that runs the pipeline on each file, and merges the results itself."""

    @abstractmethod
    def merge_files(self, request: MergeRequest) -> MergedFiles:
        """Evaluate the plan's layers, and the files that they lead to."""
