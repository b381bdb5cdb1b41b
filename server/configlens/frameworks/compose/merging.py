"""Merges the values of two Compose files, by the rule that Compose has for each path.

A result keeps the form in which it was written, unless the two sides use different forms.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import TypeAlias, TypeVar

from configlens.core import work_budget
from configlens.core.findings import Code, Finding
from configlens.core.paths import Path, format_path
from configlens.engine.layers import Layer
from configlens.frameworks.compose.pairs import pairs_in, value_of_pairs
from configlens.frameworks.compose.path_table import PathTable, each
from configlens.frameworks.compose.repeats import IDENTITIES, without_repeats
from configlens.frameworks.compose.values import (
    as_partial,
    entries_of,
    is_unknown,
    is_written_as_mapping,
    items_of,
    new_mapping,
    text_of,
)
from configlens.resolution.secret_names import SecretNames
from configlens.resolution.values import Value, from_plain

T = TypeVar("T")
_Rule: TypeAlias = "Callable[[Merger, Value, Value, Path], Value]"
_DEFAULT_DEPENDENCY = {"condition": "service_started", "required": True}


@dataclass(frozen=True, slots=True, eq=False)
class Merger:
    """Merges values while one document is being loaded.

    Once Compose has loaded a document, it rewrites the values in their long forms and drops
    repeated entries. A few rules therefore depend on which document a value comes from.
    """

    current: Layer
    # `NAME=value` may become a key, and the name may make the value secret.
    secret_names: SecretNames
    # The merges that Compose refuses are added to this.
    findings: list[Finding]

    def merge(self, base: Value, override: Value, path: Path = ()) -> Value:
        rule = _RULES.rule_at(path)
        if override.data is None and rule is not _replace:
            return base
        if is_unknown(base) or is_unknown(override):
            return as_partial(override) if isinstance(override.data, dict) else override
        if base is override and self.is_loaded(base):
            return base
        return (rule or _by_shape)(self, base, override, path)

    def is_loaded(self, value: Value) -> bool:
        """Say whether the value comes from a document that Compose has finished loading."""
        node = value.node
        return node.file != self.current.file or node.start < self.current.document.start

    def entries_in(
        self, value: Value, entries: list[T], identity: Callable[[T], Hashable] | None
    ) -> list[T]:
        """Return a value's entries, with the repeated ones that Compose has not yet dropped."""
        merged_by, with_repeats = value.recall(Merger) or (None, entries)
        if merged_by is self.current or identity is None:
            return with_repeats
        if not self.is_loaded(value):
            return entries
        return without_repeats(entries, identity)

    def with_repeats(self, merged: Value, entries: Sequence[object]) -> Value:
        """Remember the entries of a merged value, including those that later ones replace."""
        merged.memo[Merger] = self.current, entries
        return merged


def is_a_list_to_compose(value: Value, path: Path) -> bool:
    """Say whether the value has been merged by name, whatever form it has here."""
    is_pairs = _RULES.rule_at(path) is _merge_pairs and path[-1] != "additional_contexts"
    return is_pairs and not is_written_as_mapping(value)


def _appended(
    first: list[T],
    second: list[T],
    identity: Callable[[T], Hashable] | None,
    text: Callable[[T], Hashable],
) -> list[T]:
    """Join two lists, leaving out each entry of the second that the first has word for word.

    As in Compose, such an entry does not even win back a place that its twin has lost.
    """
    known = set(map(text, first))
    winners = {identity(entry): text(entry) for entry in first} if identity else {}
    entries = list(first)
    for entry in second:
        name, written = identity(entry) if identity else None, text(entry)
        if written not in known or (name and winners.get(name) == written):
            entries.append(entry)
            winners[name] = written
    return entries


def _by_shape(merger: Merger, base: Value, override: Value, path: Path) -> Value:
    if isinstance(base.data, dict) and isinstance(override.data, dict):
        return _merge_mappings(merger, base, override, path)
    if isinstance(base.data, list) and isinstance(override.data, list):
        return _join(merger, base, override, path)
    return override


def _merge_mappings(merger: Merger, base: Value, override: Value, path: Path) -> Value:
    data, entries = dict(entries_of(base)), dict(base.entries or {})
    work_budget.spend(
        len(data) + len(entries_of(override)) * work_budget.COST_TO_VISIT, override.node
    )
    for key, new in entries_of(override).items():
        old = data.get(key)
        merged = data[key] = merger.merge(old, new, (*path, key)) if old else new
        # A merged section keeps the base's key, because a missing key should be reported there.
        if merged is new and override.entries and key in override.entries:
            entries[key] = override.entries[key]
    secrecy, partial = max(base.secrecy, override.secrecy), base.partial or override.partial
    return Value(data, base.node, None, secrecy, entries=entries, partial=partial)


def _join(merger: Merger, base: Value, override: Value, path: Path) -> Value:
    """Append the override's items. One that repeats an entry of the base replaces it."""
    work_budget.spend((base.size + override.size) * work_budget.COST_TO_VISIT, override.node)
    identity, has_long_form = IDENTITIES.rule_at(path), _WITH_LONG_FORMS.rule_at(path)

    def text(item: Value) -> Hashable:
        is_rewritten = bool(has_long_form) and not item.is_collection and merger.is_loaded(item)
        return item if item.holds_unknown else (repr(item.plain), is_rewritten)

    first, second = (merger.entries_in(side, items_of(side), identity) for side in (base, override))
    items = _appended(first, second, identity, text)
    return merger.with_repeats(
        Value(without_repeats(items, identity) if identity else items, base.node), items
    )


def _replace(_: Merger, base: Value, override: Value, path: Path) -> Value:
    return override


def _merge_pairs(merger: Merger, base: Value, override: Value, path: Path) -> Value:
    """Merge by name. Unlike elsewhere, a null replaces a value: it passes a variable through."""
    if not (base.is_collection and override.is_collection):
        return override
    work_budget.spend((base.size + override.size) * work_budget.COST_TO_VISIT, override.node)
    name_of = attrgetter("name")
    # Compose never drops the repeats among a volume's labels.
    identity = None if path[0] == "volumes" else name_of
    first, second = (
        merger.entries_in(side, pairs_in(side, merger.secret_names), identity)
        for side in (base, override)
    )
    pairs = _appended(first, second, name_of, attrgetter("text"))
    return merger.with_repeats(
        value_of_pairs(pairs, base, partial=base.partial or override.partial), pairs
    )


def _merge_ssh(merger: Merger, base: Value, override: Value, path: Path) -> Value:
    _check_same_form(merger, base, override, path, long_form=dict)
    return _merge_pairs(merger, base, override, path)


def _merge_gpus(merger: Merger, base: Value, override: Value, path: Path) -> Value:
    if merger.is_loaded(base) or isinstance(base.data, list):
        _check_same_form(merger, base, override, path, long_form=list)
    if isinstance(base.data, str) and isinstance(override.data, list) and merger.is_loaded(base):
        base = from_plain([{"count": "all"}], Value(None, base.node))
    return _by_shape(merger, base, override, path)


def _check_same_form(
    merger: Merger, base: Value, override: Value, path: Path, long_form: type
) -> None:
    """Report a setting whose two forms Compose cannot merge. A loaded value has the long one."""
    forms = {long_form if merger.is_loaded(side) else type(side.data) for side in (base, override)}
    if len(forms) > 1 and base.data is not None:
        message = f"Compose cannot merge this with the {format_path(path[2:])} that is already set"
        form = "list" if long_form is list else "mapping"
        help = f"put !override before it, or write both as a {form}"
        merger.findings.append(
            Finding(Code.WRONG_STRUCTURE, message, override.node.label, path=path, help=help)
        )


def _merge_hosts(merger: Merger, base: Value, override: Value, path: Path) -> Value:
    """Keep the addresses of both sides, as one name may have several."""

    def as_list(hosts: Value) -> Value:
        listed = [
            address.with_data(f"{name}={address.data}") if text_of(address) else address
            for name, addresses in entries_of(hosts).items()
            for address in items_of(addresses)
        ]
        return Value(listed, hosts.node) if isinstance(hosts.data, dict) else hosts

    return _join(merger, as_list(base), as_list(override), path)


def _merge_names(default: object) -> _Rule:
    """Make the rule for a list of names that may also be a mapping from names to settings."""

    def as_mapping(names: Value) -> Value:
        if not isinstance(names.data, list):
            return names
        data = {
            str(item.data): from_plain(default, Value(None, item.node))
            for item in names.data
            if text_of(item)
        }
        return new_mapping(names, data, partial=names.holds_unknown)

    def rule(merger: Merger, base: Value, override: Value, path: Path) -> Value:
        if isinstance(base.data, list) and isinstance(override.data, list):
            return _join(merger, base, override, path)
        return _by_shape(merger, as_mapping(base), as_mapping(override), path)

    return rule


def _merge_build(merger: Merger, base: Value, override: Value, path: Path) -> Value:
    def as_mapping(build: Value) -> Value:
        return new_mapping(build, {"context": build}) if isinstance(build.data, str) else build

    if isinstance(base.data, dict) or isinstance(override.data, dict):
        return _by_shape(merger, as_mapping(base), as_mapping(override), path)
    return override


def _merge_logging(merger: Merger, base: Value, override: Value, path: Path) -> Value:
    """Keep the base's options only while the driver stays the same."""
    old, new = base.child("driver"), override.child("driver")
    return (
        override
        if old and new and old.data != new.data
        else _by_shape(merger, base, override, path)
    )


def _merge_subnets(merger: Merger, base: Value, override: Value, path: Path) -> Value:
    """Merge pools by subnet. As in Compose, a pool that the override does not repeat is lost."""
    earlier = {text_of(pool.child("subnet")): pool for pool in items_of(base)}
    pools = [
        _by_shape(merger, earlier.get(text_of(pool.child("subnet")), pool), pool, (*path, index))
        for index, pool in enumerate(items_of(override))
    ]
    return Value(pools, override.node)


_SERVICE = "services.*."
_WITH_LONG_FORMS = PathTable(
    each("ports volumes devices secrets configs build.secrets env_file", True, _SERVICE)
)
_RULES: PathTable[_Rule] = PathTable(
    {
        **each("command entrypoint healthcheck.test ulimits.*", _replace, _SERVICE),
        **each("annotations environment labels sysctls deploy.labels", _merge_pairs, _SERVICE),
        **each("args additional_contexts labels", _merge_pairs, f"{_SERVICE}build."),
        **each("networks.*.labels volumes.*.labels", _merge_pairs),
        **each("dns dns_opt dns_search env_file label_file tmpfs", _join, _SERVICE),
        **each("extra_hosts build.extra_hosts", _merge_hosts, _SERVICE),
        **each("networks models", _merge_names(None), _SERVICE),
        f"{_SERVICE}depends_on": _merge_names(_DEFAULT_DEPENDENCY),
        f"{_SERVICE}build": _merge_build,
        f"{_SERVICE}build.ssh": _merge_ssh,
        f"{_SERVICE}gpus": _merge_gpus,
        f"{_SERVICE}logging": _merge_logging,
        "networks.*.ipam.config": _merge_subnets,
    }
)
