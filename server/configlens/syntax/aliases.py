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


def link(
    root: Node,
    findings: list[Finding],
    merged: MergeCounter | None = None,
    *,
    recovering: bool = False,
) -> Node:
    """Return the tree with its aliases and merge keys replaced, and append errors to `findings`.

    Pass `recovering` if some text did not parse. An alias is then not reported as undefined when
    its anchor may be in that text.
    """
    try:
        return _Linker(findings, merged or MergeCounter(), recovering).link(root, ())
    except LimitError as error:
        findings.append(error.finding)
        return Opaque(root.fragment, root.low, root.low)


@dataclass(slots=True)
class _Linker:
    """Links one document, remembering the anchors that it has passed."""

    findings: list[Finding]
    merged: MergeCounter
    recovering: bool
    # An anchor maps to None while its own node is still being linked.
    anchors: dict[str, Node | None] = field(default_factory=dict)

    _sizes: dict[Node, int] = field(default_factory=dict)
    # How many values the aliases so far expand to.
    _repeated: int = 0

    def link(self, node: Node, path: Path) -> Node:
        if not needs_linking(node):
            return node
        if isinstance(node, Alias):
            return self._follow_alias(node.name, node, path)
        if node.anchor:
            self.anchors[node.anchor] = None
        linked: Node = node
        if isinstance(node, Mapping) and node.unlinked:
            linked = self._link_mapping(node, path)
        elif isinstance(node, Sequence) and node.unlinked:
            items = [self.link(item, (*path, index)) for index, item in enumerate(node.items)]
            linked = Sequence(node.fragment, node.low, node.high, items)
        elif isinstance(node, Opaque) and node.content:
            linked = Opaque(
                node.fragment, node.low, node.high, node.tag, self.link(node.content, path)
            )
        if node.anchor and self.anchors[node.anchor] is None:
            self.anchors[node.anchor] = linked
        return linked

    def _follow_alias(self, name: str, at: Span, path: Path) -> Node:
        target = self.anchors.get(name)
        if target is not None:
            self._repeated += self._expanded_size(target)
            if self._repeated > limits.NODES:
                raise too_many_values(at)
            return target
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
