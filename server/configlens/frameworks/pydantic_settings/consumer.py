"""Presents a settings class to the rest of configlens, as a consumer of variables."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from configlens.engine.cache import Cache
from configlens.engine.consumers import ConsumerField, EnvironmentCheck
from configlens.engine.programs import Program, ProvidedVariable
from configlens.engine.settings import Options, Settings
from configlens.frameworks.pydantic_settings.catalogue import SettingsClass, class_named
from configlens.frameworks.pydantic_settings.container_check import ContainerCheck
from configlens.frameworks.pydantic_settings.sources import Standard
from configlens.frameworks.pydantic_settings.variable_fields import field_of, fields_by_variable
from configlens.schema.documents import PythonName


@dataclass(frozen=True, slots=True, eq=False)
class SettingsConsumer:
    """One settings class. The methods are those of the `Consumer` protocol."""

    cache: Cache
    settings_class: SettingsClass
    python_path: tuple[str, ...] = ()
    is_nested: bool = False

    @property
    def name(self) -> str:
        return self.settings_class.model.name

    @property
    def file(self) -> str:
        return self.settings_class.file

    @property
    def fields(self) -> Mapping[str, ConsumerField]:
        return fields_by_variable(self.settings_class)

    @property
    def nested(self) -> list["SettingsConsumer"]:
        outer, found = self.settings_class, list[SettingsConsumer]()
        for model in outer.models.by_key.values():
            if model.is_settings and model is not outer.model:
                name = PythonName(*os.path.split(model.location.file), model.name)
                inner = class_named(self.cache, name, (), self.python_path)
                # Without a prefix, the outer class is taken to fill it through its delimiter.
                if inner and (inner.naming.prefix or not outer.naming.delimiter):
                    found.append(SettingsConsumer(self.cache, inner, self.python_path, True))
        return found

    def fields_reading(self, variable: str) -> Sequence[ConsumerField]:
        targets = self.settings_class.naming.targets_of(variable)
        return [field_of(self.settings_class, variable, t) for t in targets if t.type]

    def check(
        self,
        program: Program,
        variables: Mapping[str, ProvidedVariable],
        settings: Settings,
        options: Options,
    ) -> EnvironmentCheck:
        if Standard.PROCESS not in self.settings_class.sources.order:
            return EnvironmentCheck()
        check = ContainerCheck(
            self.cache, self.settings_class, program, variables, settings, options
        )
        result = check.result()
        # Unless a nested class is made by itself, the outer one may pass it what it lacks.
        return (
            replace(result, missing=())
            if self.is_nested and not self.settings_class.is_made
            else result
        )


def consumers_among(
    cache: Cache, classes: Iterable[SettingsClass], python_path: tuple[str, ...]
) -> list[SettingsConsumer]:
    """Leave out each class that is only a base of another, and mark the nested ones."""
    listed = [found for found in classes if found.model.fields]
    bases = {base for found in listed for base in found.bases}
    inner = {
        model.location
        for found in listed
        for model in found.models.by_key.values()
        if model is not found.model
    }
    return [
        SettingsConsumer(cache, found, python_path, found.model.location in inner)
        for found in listed
        if found.is_made or found.name not in bases
    ]
