"""The variables of the process, whose names Windows compares without regard to case."""

import os
from collections.abc import Iterator, Mapping


class AnyCase(Mapping[str, str]):
    """Variables that are found by their name in any case."""

    def __init__(self, variables: Mapping[str, str]) -> None:
        self._variables = {name.upper(): value for name, value in variables.items()}

    def __getitem__(self, name: str) -> str:
        return self._variables[name.upper()]

    def __iter__(self) -> Iterator[str]:
        return iter(self._variables)

    def __len__(self) -> int:
        return len(self._variables)


def copy_of(variables: Mapping[str, str]) -> Mapping[str, str]:
    """Copy the process's variables as the system compares them, and any others as they are."""
    ignores_case = isinstance(variables, AnyCase) or (variables is os.environ and os.name == "nt")
    return AnyCase(variables) if ignores_case else dict(variables)
