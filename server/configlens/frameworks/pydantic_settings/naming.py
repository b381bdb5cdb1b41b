"""The rules by which pydantic-settings matches the names of variables to a class's fields."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from configlens.python.models.description import (
    Default,
    Field,
    Flavour,
    Kind,
    Model,
    Models,
    Type,
)

_COMPLEX = (Kind.LIST, Kind.SET, Kind.TUPLE, Kind.DICT, Kind.MODEL)
_NAMING_OPTIONS = ("env_prefix", "env_prefix_target", "env_nested_delimiter", "case_sensitive")
_PYDANTIC = (Flavour.PYDANTIC, Flavour.PYDANTIC_1)
_DEEPEST = 5
_MOST_VARIABLES = 3_000
_MOST_REMEMBERED = 20_000


@dataclass(frozen=True, slots=True)
class Lookup:
    """One name under which a field's value is looked for."""

    # The name as it is compared: in lower case, unless the class is case-sensitive.
    name: str
    # The key under which the value is given to Pydantic.
    key: str
    # The field is somewhere inside the variable's JSON, as with an `AliasPath`.
    is_path: bool = False


@dataclass(frozen=True, slots=True)
class Target:
    """The place in the settings that a variable sets."""

    # The class's own field, and the keys from the top of the settings.
    outermost: Field
    path: tuple[str, ...]
    # The field or the type at the end of the path. Both are None if the class has nothing there.
    field: Field | None
    type: Type | None


def is_complex(type_: Type) -> bool:
    """Say whether a variable of this type must be JSON."""
    return type_.kind in _COMPLEX


def may_be_complex(type_: Type) -> bool:
    """Say whether a variable of this type is read as JSON if it is valid JSON."""
    return is_complex(type_) or (
        type_.kind is Kind.UNION and any(map(may_be_complex, type_.arguments))
    )


def may_be_unknown(type_: Type) -> bool:
    return any(member.kind is Kind.UNKNOWN for member in type_.choices)


class Naming:
    """The variables of one settings class."""

    def __init__(self, models: Models, model: Model) -> None:
        self.models, self.model = models, model
        options = model.config
        # An option that is computed leaves every name in doubt.
        self.is_known = Default.COMPUTED not in map(options.get, _NAMING_OPTIONS)
        self.is_case_sensitive = options.get("case_sensitive") is True
        self.prefix = self.fold(_text(options.get("env_prefix")))
        self.delimiter = _text(options.get("env_nested_delimiter"))
        most_splits = options.get("env_nested_max_split")
        self._most_splits = most_splits - 1 if isinstance(most_splits, int) else -1
        # Every key that Pydantic takes for one of the fields.
        self.keys = {str(path[0]) for field in model.fields for path in model.paths_of(field)}
        self.lookups = {field.name: self._lookups_of(field) for field in model.fields}
        self._named: dict[str, list[Target]] = {}
        self._nesting: list[tuple[str, Field, str]] = []
        for field in model.fields if self.is_known else ():
            for lookup in self.lookups[field.name]:
                target = Target(field, (lookup.key,), field, field.type)
                self._named.setdefault(lookup.name, []).append(target)
                if self.delimiter and (may_be_complex(field.type) or may_be_unknown(field.type)):
                    self._nesting.append((lookup.name + self.delimiter, field, self.key_of(field)))
        self._targets: dict[str, list[Target]] = {}

    def fold(self, name: str) -> str:
        return name if self.is_case_sensitive else name.lower()

    def spelled(self, name: str) -> str:
        """Write a name as people do: in capitals, unless its case matters."""
        return name if self.is_case_sensitive else name.upper()

    def key_of(self, field: Field) -> str:
        """Return the key under which a field's whole value is given to Pydantic."""
        if not field.aliases:
            return field.name
        paths = self.model.paths_of(field)
        return str(next((path for path in paths if len(path) == 1), paths[0])[0])

    def targets_of(self, name: str) -> list[Target]:
        """Return the places that a variable sets. Two fields may read one variable."""
        found = self._targets.get(name)
        if found is None:
            if len(self._targets) > _MOST_REMEMBERED:
                self._targets.clear()
            folded = self.fold(name)
            nested = {
                field.name: self._nested_target(field, key, folded[len(prefix) :])
                for prefix, field, key in reversed(self._nesting)
                if folded.startswith(prefix)
            }
            found = self._targets[name] = [*self._named.get(folded, ()), *nested.values()]
        return found

    def read_among(self, names: Sequence[tuple[str, str]]) -> Iterator[str]:
        """Yield the names that a field reads, from sorted pairs of a lower-case name and the name.

        This costs what the class reads, so that many classes can share one long env file.
        """
        for start in map(str.lower, (*self._named, *(prefix for prefix, _, _ in self._nesting))):
            index = bisect_left(names, (start,))
            is_prefix = bool(self.delimiter) and start.endswith(self.delimiter.lower())
            while index < len(names) and (
                names[index][0] == start or (is_prefix and names[index][0].startswith(start))
            ):
                if self.targets_of(names[index][1]):
                    yield names[index][1]
                index += 1

    @cached_property
    def variables(self) -> dict[str, Target]:
        """Return the usual variable for each field. A nested model has one for each of its own."""
        fields = self.model.fields if self.is_known else ()
        names = (name for field in fields for name in self.names_for(field))
        targets = ((name, self.targets_of(name)) for name in islice(names, _MOST_VARIABLES))
        return {name: found[0] for name, found in targets if found}

    def names_for(self, field: Field, *, only_required: bool = False) -> Iterator[str]:
        """Yield the variables that together set a field of the class."""
        lookups = self.lookups[field.name]
        first = next((lookup for lookup in lookups if not lookup.is_path), lookups[0])
        depth = _DEEPEST if self._most_splits < 0 else self._most_splits + 1
        inner = self._inner_names(first.name, field.type, depth, only_required)
        return map(self.spelled, islice(inner, _MOST_VARIABLES))

    def name_at(self, path: tuple[str, ...]) -> str | None:
        """Return the variable that sets the value at a path, if one can."""
        field = next((f for f in self.model.fields if self.key_of(f) == path[0]), None)
        if field is None or (len(path) > 1 and not self.delimiter):
            return None
        name = self.spelled(self.delimiter.join((self.lookups[field.name][0].name, *path[1:])))
        return name if any(target.path == path for target in self.targets_of(name)) else None

    def corrected_key(self, type_: Type | None, written: str) -> tuple[str, Type | None]:
        """Return a key of a nested model in the case that its field has, with the field's type."""
        model = self.sole_model(type_) if type_ and not self.is_case_sensitive else None
        for field in model.fields if model else ():
            for key in [str(path[0]) for path in field.aliases] or [field.name]:
                if key.lower() == written.lower():
                    return key, field.type
        return written, None

    def sole_model(self, type_: Type) -> Model | None:
        """Return the model of a type such as `Db` or `Db | None`, if it is one of Pydantic's."""
        members = [member for member in type_.choices if not member.is_null]
        model = self.models.model_of(members[0]) if len(members) == 1 else None
        return model if model and model.flavour in _PYDANTIC else None

    def holds_model(self, type_: Type) -> bool:
        return any(map(self.models.model_of, type_.choices))

    def _lookups_of(self, field: Field) -> tuple[Lookup, ...]:
        key = self.key_of(field)
        if self.model.flavour is Flavour.PYDANTIC_1:
            names = field.variables or (self.prefix + field.name,)
            return tuple(Lookup(self.fold(name), key) for name in names)
        target = self.model.config.get("env_prefix_target") or "variable"
        for_alias, for_name = (self.prefix * (target in (t, "all")) for t in ("alias", "variable"))
        lookups = [
            Lookup(
                self.fold(for_alias + str(path[0])),
                str(path[0]) if len(path) > 1 else key,
                len(path) > 1,
            )
            for path in field.aliases
        ]
        if self.model.accepts_names or not lookups:
            lookups.append(Lookup(self.fold(for_name + field.name), key))
        return tuple(dict.fromkeys(lookups))

    def _nested_target(self, outermost: Field, key: str, rest: str) -> Target:
        path, field = [key], None
        type_: Type | None = outermost.type
        corrected: Type | None = outermost.type
        for step in rest.split(self.delimiter, self._most_splits):
            field, type_ = self._inside(type_, step) if type_ else (None, None)
            key, corrected = self.corrected_key(corrected, step)
            path.append(key)
        return Target(outermost, tuple(path), field, type_)

    def _inside(self, type_: Type, step: str) -> tuple[Field | None, Type | None]:
        """Return the field that a step leads to, or only a type if the step is a dict's key."""
        if type_.kind is Kind.DICT:
            return None, type_.arguments[1]
        for argument in type_.arguments:
            if (found := self._inside(argument, step))[1]:
                return found
        model = self.models.model_of(type_)
        for field in model.fields if model and model.flavour in _PYDANTIC else ():
            names = (field.name, *(str(path[0]) for path in field.aliases))
            if step in map(self.fold, names):
                return field, field.type
        return None, None

    def _inner_names(
        self, name: str, type_: Type, depth: int, only_required: bool
    ) -> Iterator[str]:
        members = [member for member in type_.choices if not member.is_null]
        model = self.models.model_of(members[0]) if len(members) == 1 else None
        fields = [
            field
            for field in (model.fields if model and self.delimiter and depth else ())
            if field.default is Default.REQUIRED or not only_required
        ]
        if not (model and fields):
            yield name
            return
        for field in fields:
            inner = name + self.delimiter + self.fold(model.key_of(field))
            yield from self._inner_names(inner, field.type, depth - 1, only_required)


def _text(option: object) -> str:
    return option if isinstance(option, str) else ""
