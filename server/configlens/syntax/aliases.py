"""Replaces YAML aliases and `<<` merge keys with the nodes that they name ("linking").

The same pass finds duplicate keys. An aliased node is shared, never copied, so the result is as
small as the text.
"""

from dataclasses import dataclass, field

from configlens.core import limits
from configlens.core.findings import Code, Finding, Fix, LimitError, Related, too_many_values
from configlens.core.messages import escape_controls, near_miss, quote
from configlens.core.paths import Path, name_path
from configlens.core.spans import Span
from configlens.syntax.tree import (
    Alias,
    AliasKey,
    Entry,
    InheritingMapping,
    Mapping,
    Node,
    Opaque,
    Scalar,
    Sequence,
    is_blank,
    needs_linking,
)

# The limit on merged entries is for the whole file. A document that repeats no more values than
# this is never reported for it, because the other documents are the cause.
_FEW_REPEATS = 1_000


@dataclass(slots=True)
class MergeCounter:
    """Counts the entries that `<<` has copied, over all the documents of a file."""

    count: int = 0


@dataclass(frozen=True, slots=True, eq=False)
class _Link:
    """How a collection was linked that has neither an anchor nor a mistake inside it."""

    written: Node
    linked: Node
    # These are its aliases, each with the node that it named.
    aliases: list[tuple[str, Node]]
    inner: list["_Link"]
    # These are what it added to the counts of repeated values and of merged entries.
    repeated: int
    merged: int


class Links:
    """Keeps linked collections for the file's next version, so that they stay the same nodes."""

    def __init__(self, earlier: object = None) -> None:
        links = earlier.current if isinstance(earlier, Links) else []
        self.earlier: dict[Node, _Link] = {known.written: known for known in links}
        self.current: list[_Link] = []


def link(
    root: Node,
    findings: list[Finding],
    merged: MergeCounter | None = None,
    *,
    recovering: bool = False,
    links: Links | None = None,
) -> Node:
    """Return the tree with its aliases and merge keys replaced, and append errors to `findings`.

    Pass `recovering` if some text did not parse. An alias is then not reported as undefined when
    its anchor may be in that text.
    """
    try:
        return _Linker(findings, merged or MergeCounter(), recovering, links or Links()).link(
            root, ()
        )
    except LimitError as error:
        findings.append(error.finding)
        return Opaque(root.fragment, root.low, root.low)


@dataclass(slots=True)
class _Linker:
    """Links one document, remembering the anchors that it has passed."""

    findings: list[Finding]
    merged: MergeCounter
    recovering: bool
    links: Links
    # An anchor maps to None while its own node is still being linked.
    anchors: dict[str, Node | None] = field(default_factory=dict)

    _sizes: dict[Node, int] = field(default_factory=dict)
    # How many values the aliases so far expand to.
    _repeated: int = 0
    _followed: list[tuple[str, Node]] = field(default_factory=list)
    # This counts the anchors and the undefined aliases so far. Both must be linked again each time.
    _unrepeatable: int = 0

    def link(self, node: Node, path: Path) -> Node:
        if not needs_linking(node):
            return node
        if isinstance(node, Alias):
            return self._follow_alias(node.name, node, path)
        if node.anchor:
            self.anchors[node.anchor] = None
            self._unrepeatable += 1
        linked = self._linked_before(node) or self._link_and_record(node, path)
        if node.anchor and self.anchors[node.anchor] is None:
            self.anchors[node.anchor] = linked
        return linked

    def _linked_before(self, node: Node) -> Node | None:
        """Return the node as the previous version linked it, if its aliases still mean the same."""
        known = self.links.earlier.get(node)
        if known is None or any(self.anchors.get(name) is not to for name, to in known.aliases):
            return None
        if max(self._repeated + known.repeated, self.merged.count + known.merged) > limits.NODES:
            return None
        self._followed += known.aliases
        self._repeated += known.repeated
        self.merged.count += known.merged
        self.links.current += (*known.inner, known)
        return known.linked

    def _link_and_record(self, node: Node, path: Path) -> Node:
        findings, unrepeatable = len(self.findings), self._unrepeatable
        followed, recorded = len(self._followed), len(self.links.current)
        repeated, merged = self._repeated, self.merged.count
        linked = self._link_contents(node, path)
        has_no_mistake = findings == len(self.findings) <= limits.FINDINGS_IN_FILE
        if has_no_mistake and unrepeatable == self._unrepeatable:
            aliases = list(dict.fromkeys(self._followed[followed:]))
            costs = self._repeated - repeated, self.merged.count - merged
            inner = self.links.current[recorded:]
            self.links.current.append(_Link(node, linked, aliases, inner, *costs))
        return linked

    def _link_contents(self, node: Node, path: Path) -> Node:
        if isinstance(node, Mapping) and node.unlinked:
            return self._link_mapping(node, path)
        if isinstance(node, Sequence) and node.unlinked:
            items = [self.link(item, (*path, index)) for index, item in enumerate(node.items)]
            return Sequence(node.fragment, node.low, node.high, items)
        if isinstance(node, Opaque) and node.content:
            content = self.link(node.content, path)
            return Opaque(node.fragment, node.low, node.high, node.tag, content)
        return node

    def _follow_alias(self, name: str, at: Span, path: Path) -> Node:
        target = self.anchors.get(name)
        if target is not None:
            self._repeated += self._expanded_size(target)
            if self._repeated > limits.NODES:
                raise too_many_values(at)
            self._followed.append((name, target))
            return target
        self._unrepeatable += 1
        if len(self.findings) > limits.FINDINGS_IN_FILE:
            return Opaque(at.fragment, at.low, at.high)
        if name in self.anchors:
            message = f"The alias {quote(name)} is inside the value that it names"
            self.findings.append(Finding(Code.CIRCULAR_REFERENCE, message, at, path=path))
        elif not (self.recovering and f"&{name}" in at.text.content):
            meant = near_miss(name, self.anchors)
            help = f"did you mean {quote(meant)}?" if meant else "if this is text, put it in quotes"
            message = "No anchor with this name is defined above"
            fix = Fix(f"Change to *{escape_controls(meant)}", at, f"*{meant}") if meant else None
            self.findings.append(Finding(Code.SYNTAX, message, at, path=path, help=help, fix=fix))
        return Opaque(at.fragment, at.low, at.high)

    def _expanded_size(self, node: Node) -> int:
        if not isinstance(node, Mapping | Sequence):
            return 1
        if node not in self._sizes:
            inner = (
                node.items
                if isinstance(node, Sequence)
                else [entry.value for entry in node.entries.values()]
            )
            self._sizes[node] = 1 + sum(map(self._expanded_size, inner))
        return self._sizes[node]

    def _link_mapping(self, node: Mapping, path: Path) -> Mapping:
        own: dict[str, Entry] = {}
        inherited: dict[str, Entry] = {}
        partial = node.partial
        for pair in node.pairs:
            key = self._link_key(pair.key, path)
            name = str(key.value)
            value = self.link(pair.value, path if pair.is_merge else (*path, name))
            if pair.is_merge:
                partial |= not self._merge_into(value, pair, inherited)
                continue
            if name in own and len(self.findings) <= limits.FINDINGS_IN_FILE:
                self.findings.append(_duplicate_key(key, own[name].key, path))
            own[name] = pair if value is pair.value and key is pair.key else Entry(key, value)
        entries = inherited | own
        fields = node.fragment, node.low, node.high, node.pairs, entries, partial
        return InheritingMapping(*fields, inherited=inherited) if inherited else Mapping(*fields)

    def _link_key(self, key: Scalar, path: Path) -> Scalar:
        if isinstance(key, AliasKey):
            target = self._follow_alias(key.anchor or "", key, path)
            if isinstance(target, Scalar):
                text = target.value if isinstance(target.value, str) else target.written
                return Scalar(key.fragment, key.low, key.high, text)
        elif key.anchor:
            self.anchors[key.anchor] = key
            self._unrepeatable += 1
        return key

    def _merge_into(self, value: Node, pair: Entry, inherited: dict[str, Entry]) -> bool:
        """Add the entries that `<<` names to `inherited`. Return False if some are unknown.

        Where several mappings have the same key, the first one wins.
        """
        complete = True
        for source in value.items if isinstance(value, Sequence) else [value]:
            if isinstance(source, Mapping):
                self.merged.count += len(source.entries)
                if self.merged.count > limits.NODES and self._repeated > _FEW_REPEATS:
                    raise too_many_values(pair.key)
                for name, entry in source.entries.items():
                    inherited.setdefault(name, entry)
                complete &= not source.partial
                continue
            complete = False
            if not isinstance(source, Opaque):
                at = pair.key if is_blank(pair.value) else pair.value
                message = "<< takes a mapping or a list of mappings"
                self.findings.append(Finding(Code.SYNTAX, message, at, help="write <<: *anchor"))
                break
        return complete


def _duplicate_key(later: Scalar, earlier: Scalar, path: Path) -> Finding:
    name = str(later.value)
    return Finding(
        Code.DUPLICATE_KEY,
        f"Duplicate key {quote(name)}" + (f" in {name_path(path)}" if path else ""),
        later,
        path=(*path, name),
        help="remove or rename one of them",
        related=(Related(earlier, "first written here"),),
    )
