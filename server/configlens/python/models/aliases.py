"""Works out the aliases of a field, from its `Field(…)` and the model's alias generator."""

import re
from collections.abc import Callable, Mapping

from configlens.core.paths import Path
from configlens.python.evaluator import Evaluator
from configlens.python.models.known_types import without_version
from configlens.python.objects import Call, imported_name


def aliases_of(
    evaluator: Evaluator, name: str, arguments: Mapping[str, object], options: Mapping[str, object]
) -> tuple[Path, ...] | None:
    """Return the paths that replace a field's name, or None if they are not known.

    `arguments` are those of its `Field(…)`, and `options` are those of its model.
    """
    if options.get("validate_by_alias") is False:
        return ()
    alias = arguments.get("validation_alias") or arguments.get("alias")
    generator = options.get("alias_generator")
    if generator is not None and (alias is None or arguments.get("alias_priority") == 1):
        alias = _generated(evaluator, generator, name)
    if alias is None:
        return ()
    is_choice = isinstance(alias, Call) and alias.name == "pydantic.AliasChoices"
    if isinstance(alias, Call) and alias.has_more:
        return None
    paths = [*map(_path, alias.arguments if isinstance(alias, Call) and is_choice else [alias])]
    return tuple(filter(None, paths)) if all(paths) else None


def _path(alias: object) -> Path | None:
    if isinstance(alias, str):
        return (alias,)
    steps = (
        alias.arguments if isinstance(alias, Call) and alias.name == "pydantic.AliasPath" else ()
    )
    known = tuple(step for step in steps if isinstance(step, str | int))
    return known if len(known) == len(steps) else None


def _generated(evaluator: Evaluator, generator: object, name: str) -> object:
    if isinstance(generator, Call) and generator.name == "pydantic.AliasGenerator":
        generator = generator.argument(1, "validation_alias") or generator.argument(0, "alias")
        if generator is None:
            return None
    known = _GENERATORS.get(without_version(imported_name(generator)))
    return known(name) if known else evaluator.apply(Call(generator, (name,)))


def _to_pascal(name: str) -> str:
    return re.sub(r"(?<=[0-9A-Za-z])_(?=[0-9A-Z])", "", name.title())


def _to_camel(name: str) -> str:
    is_camel = re.fullmatch(r"[a-z][A-Za-z0-9]*", name) and not re.search(r"\d[a-z]", name)
    return name if is_camel else re.sub(r"^_*[A-Z]", lambda at: at[0].lower(), _to_pascal(name))


_GENERATORS: dict[str, Callable[[str], str]] = {
    "pydantic.alias_generators.to_pascal": _to_pascal,
    "pydantic.alias_generators.to_camel": _to_camel,
}
