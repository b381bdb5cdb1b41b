"""Reads and writes settings such as `environment`: a mapping, or a list of `NAME=value`."""

from collections.abc import Hashable
from dataclasses import dataclass
from operator import attrgetter

from configlens.core.redaction import mask_secrets
from configlens.core.spans import Span
from configlens.frameworks.compose.repeats import name_in, without_repeats
from configlens.frameworks.compose.values import entries_of, key_of
from configlens.resolution.secret_names import SecretNames
from configlens.resolution.secrets import guess_from_key, mark
from configlens.resolution.values import Origin, Secrecy, Value, Variable
from configlens.syntax.tree import Entry, Scalar


@dataclass(frozen=True, slots=True, eq=False)
class Pair:
    """A name with its value, which is null for a bare name."""

    # This is None if a placeholder leaves the name unknown.
    name: str | None
    value: Value
    # The key, or the list item.
    place: Span
    # The whole `NAME=value`, if it is written so.
    item: Value | None = None

    @property
    def text(self) -> Hashable:
        """Return what is equal for two pairs that Compose would write alike."""
        data = self.value.data
        if self.value.holds_unknown:
            return self
        if data is None:
            return self.name, None
        return self.name, str(data).lower() if isinstance(data, bool) else str(data)


def pairs_in(value: Value | None, secret_names: SecretNames) -> list[Pair]:
    if value is None:
        return []
    if not isinstance(value.data, list):
        return [Pair(name, inner, key_of(value, name)) for name, inner in entries_of(value).items()]
    named = ((_shown_name(item), item) for item in value.data)
    return [Pair(name, _value_in(item, secret_names), item.node, item) for name, item in named]


def value_of_pairs(pairs: list[Pair], like: Value, *, partial: bool) -> Value:
    """Keep the last pair of each name. The result is a list only if every pair was in one."""
    final = without_repeats(pairs, attrgetter("name"))
    items = [pair.item for pair in final if pair.item]
    if len(items) == len(final) and isinstance(like.data, list):
        return Value(items, like.node)
    named = {pair.name: pair for pair in final if pair.name is not None}
    keys = {
        name: Entry(pair.place, pair.value.node)
        for name, pair in named.items()
        if isinstance(pair.place, Scalar)
    }
    data = {name: pair.value for name, pair in named.items()}
    return Value(data, like.node, entries=keys, partial=partial or len(named) < len(final))


def _shown_name(item: Value) -> str | None:
    """Return the item's name, unless a secret is in its place, as in `PASSWORD: x` or `$TOKEN`."""
    name = name_in(item)
    source = item.origin.source if isinstance(item.origin, Origin) else None
    is_passed_through = isinstance(source, Variable) and source.name == name
    is_written = str(getattr(item.node, "value", "")).startswith(name or "")
    is_computed = item.is_secret and not (is_written or is_passed_through)
    return None if name is None or is_computed or mask_secrets(name) != name else name


def _value_in(item: Value, secret_names: SecretNames) -> Value:
    if not isinstance(item.data, str):
        return item
    name, equals, text = item.data.partition("=")
    value = item.with_data(text if equals else None)
    # The name may have been the only sign of a secret, and it is no longer in the text.
    is_masked = mask_secrets(item.data) != f"{name}{equals}{mask_secrets(text)}"
    if is_masked and value.secrecy is not Secrecy.CLEARED:
        return mark(value, Secrecy.DECLARED)
    return guess_from_key(value, name, secret_names)
