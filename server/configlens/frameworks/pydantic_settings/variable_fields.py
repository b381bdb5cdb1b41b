"""Describes the field that each variable of a settings class sets."""

from typing import cast

from configlens.engine.consumers import ConsumerField
from configlens.frameworks.pydantic_settings.catalogue import SettingsClass
from configlens.frameworks.pydantic_settings.naming import Target
from configlens.frameworks.pydantic_settings.secrecy import secret_variables
from configlens.frameworks.pydantic_settings.sources import Standard
from configlens.python.models.description import Default
from configlens.schema.rules import Rules, possible_children


def fields_by_variable(settings_class: SettingsClass) -> dict[str, ConsumerField]:
    """Return the fields by their usual variables. A nested settings class has its own."""
    memo, naming = settings_class.memo, settings_class.naming
    if fields_by_variable not in memo:
        reads_variables = {Standard.PROCESS, Standard.ENV_FILES} & {*settings_class.sources.order}
        memo[fields_by_variable] = {
            name: field_of(settings_class, name, target)
            for name, target in (naming.variables.items() if reads_variables else ())
            if not (target.type and (m := naming.sole_model(target.type)) and m.is_settings)
        }
    return cast("dict[str, ConsumerField]", memo[fields_by_variable])


def field_of(settings_class: SettingsClass, variable: str, target: Target) -> ConsumerField:
    field, root = target.field or target.outermost, settings_class.schema.root
    rules: Rules = (root,) if root else ()
    for key in target.path:
        rules = possible_children(rules, key)
    return ConsumerField(
        variable,
        f"{field.class_name}.{field.name}",
        field.location.span,
        rules,
        target.path in _required_paths(settings_class),
        any(secret_variables(settings_class, [variable])),
        len(target.path) == 1 or target.outermost.default in (Default.REQUIRED, {}),
    )


def _required_paths(settings_class: SettingsClass) -> set[tuple[str, ...]]:
    """Return the fields that need a variable, because they have no default and no other source."""
    memo, naming, sources = settings_class.memo, settings_class.naming, settings_class.sources
    if _required_paths not in memo:
        has_other_source = sources.has_unseen or sources.data_files or settings_class.model.doubt
        fields = () if has_other_source or not naming.is_known else settings_class.model.fields
        required = (field for field in fields if field.default is Default.REQUIRED)
        names = (name for field in required for name in naming.names_for(field, only_required=True))
        memo[_required_paths] = {t.path for name in names for t in naming.targets_of(name)}
    return cast("set[tuple[str, ...]]", memo[_required_paths])
