"""Describes a Hydra application: its config folder, and the calls that start it."""

import os
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class EntryPoint:
    """A call in the source that gives Hydra its config folder."""

    file: str
    folder: str
    primaries: tuple[str, ...] = ()
    # The call asks for the rules of Hydra 1.2 or later.
    is_modern: bool = False


@dataclass(frozen=True, slots=True)
class Location:
    """A config folder, with what the source and the project file say about it."""

    folder: str
    entry_points: tuple[EntryPoint, ...] = ()
    # The primary configs that the project file lists.
    listed: tuple[str, ...] = ()
    python_path: tuple[str, ...] = ()

    @property
    def program_folder(self) -> str:
        """Return the folder from which the application's modules are looked for."""
        files = (point.file for point in self.entry_points)
        return os.path.dirname(next(files, self.folder))
