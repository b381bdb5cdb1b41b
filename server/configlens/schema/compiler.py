"""Builds the graph of rules from a schema's documents, and records what is wrong with them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from referencing.exceptions import Unresolvable
from referencing.jsonschema import lookup_recursive_ref

from configlens.core import limits
from configlens.core.messages import quote
from configlens.core.paths import Path, Step
from configlens.schema.documents import SchemaDocument, is_url
from configlens.schema.drafts import Draft, shape_problem
from configlens.schema.patterns import BadPatternError, Pattern, compile_pattern
from configlens.schema.registry import Missing, SchemaRegistry, declared_draft
from configlens.schema.rules import Rule

if TYPE_CHECKING:
    from referencing._core import Resolver

_REFERENCES = ("$ref", "$dynamicRef", "$recursiveRef")
_VALIDATION_VOCABULARY = frozenset(
    {"type", "enum", "const", "pattern", "required", "dependentRequired", "multipleOf"}
    | {"uniqueItems", "minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"}
    | {bound + name for bound in ("min", "max") for name in ("Contains", "Items", "Length")}
    | {"minProperties", "maxProperties"}
)


@dataclass(frozen=True, slots=True)
class Flaw:
    """A mistake at `pointer` in a schema document.

    `missing` is set when the mistake is a reference to a document that could not be loaded.
    """

    document: SchemaDocument
    pointer: Path
    message: str
    help: str | None = None
    missing: Missing | None = None


class Compiler:
    """Compiles one schema, and collects its `rules` and `flaws`."""

    def __init__(self, registry: SchemaRegistry) -> None:
        self.rules: list[Rule] = []
        self.flaws: list[Flaw] = []
        self._registry = registry
        self._known: dict[tuple[int, tuple[str, ...]], Rule] = {}
        self._unlinked: list[tuple[Rule, Resolver[Any]]] = []
        self._patterns: dict[str, Pattern] = {}
        self._has_dynamic_anchor: dict[str, bool] = {}
        self._switched_off: frozenset[str] = frozenset()

    def compile(self, document: SchemaDocument, fragment: str) -> Rule:
        """Return the root rule. Unreachable parts are not compiled, so their flaws are harmless."""
        resolver = self._registry.reference_registry(document).resolver(document.base_uri)
        resolver = resolver.in_subresource(self._registry.resource(document))
        self._switched_off = _keywords_switched_off(document.contents, self._registry, resolver)
        contents = {"$ref": f"#{fragment}"} if fragment else document.contents
        root = self._rule(contents, document, (), self._registry.draft_of(document), resolver)
        while self._unlinked:
            self._link(*self._unlinked.pop())
        self._cut_loops()
        return root

    def _rule(
        self,
        contents: Any,
        document: SchemaDocument,
        pointer: Path,
        draft: Draft,
        resolver: "Resolver[Any]",
    ) -> Rule:
        """Return the rule for a subschema. A new rule is queued for `_link` to fill in."""
        if not isinstance(contents, dict):
            rule = Rule(document, pointer, draft, {}, forbids=contents is False)
            if not isinstance(contents, bool):
                self._add_flaw(rule, (), "A schema must be a mapping, true or false")
            return rule
        key = (id(contents), self._dynamic_scope(resolver))
        if key not in self._known:
            rule = Rule(document, pointer, declared_draft(contents) or draft, contents)
            self._known[key] = rule
            self.rules.append(rule)
            self._unlinked.append((rule, resolver))
        return self._known[key]

    def _dynamic_scope(self, resolver: "Resolver[Any]") -> tuple[str, ...]:
        """Return the URIs that decide what a `$dynamicRef` below this point resolves to.

        A subschema is compiled to a separate rule for each such scope.
        """
        scope: dict[str, None] = {}
        for uri, registry in reversed(list(resolver.dynamic_scope())):
            if uri not in self._has_dynamic_anchor:
                written = repr(registry.contents(uri)) if uri in registry else ""
                anchors = ("$dynamicAnchor", "$recursiveAnchor")
                self._has_dynamic_anchor[uri] = any(anchor in written for anchor in anchors)
            if self._has_dynamic_anchor[uri]:
                scope[uri] = None
        return tuple(scope)

    def _link(self, rule: Rule, resolver: "Resolver[Any]") -> None:
        """Fill in the rule's keywords and its links to other rules."""
        keywords = rule.keywords = dict(self._keywords_in_effect(rule))

        def inner(*steps: Step) -> Rule:
            contents: Any = keywords
            for step in steps:
                contents = contents[step]
            within = resolver
            if isinstance(contents, dict) and ("$id" in contents or "id" in contents):
                draft = declared_draft(contents) or rule.draft
                within = resolver.in_subresource(draft.specification.create_resource(contents))
            return self._rule(contents, rule.document, (*rule.pointer, *steps), rule.draft, within)

        def one(keyword: str) -> Rule | None:
            return inner(keyword) if keyword in keywords else None

        def listed(keyword: str) -> tuple[Rule, ...]:
            return tuple(inner(keyword, index) for index in range(len(keywords.get(keyword, ()))))

        targets = [self._follow(rule, name, resolver) for name in _REFERENCES if name in keywords]
        rule.all_of = (*(target for target in targets if target), *listed("allOf"))
        rule.any_of, rule.one_of, rule.negated = listed("anyOf"), listed("oneOf"), one("not")
        if "if" in keywords:
            rule.condition, rule.then, rule.otherwise = one("if"), one("then"), one("else")
        for keyword in ("dependentSchemas", "dependencies"):
            for name, dependency in keywords.get(keyword, {}).items():
                if not isinstance(dependency, list):
                    rule.dependents[name] = inner(keyword, name)
        rule.properties = {
            name: inner("properties", name) for name in keywords.get("properties", ())
        }
        rule.pattern_properties = tuple(
            (pattern, inner("patternProperties", source))
            for source in keywords.get("patternProperties", ())
            if (pattern := self._pattern(rule, source, ("patternProperties", source)))
        )
        # Which keys are additional is not known when the rules that name keys are flawed.
        if not rule.incomplete:
            rule.other_properties = one("additionalProperties")
        rule.unevaluated_properties, rule.names = one("unevaluatedProperties"), one("propertyNames")
        if isinstance(keywords.get("items"), list):
            rule.first_items, rule.other_items = listed("items"), one("additionalItems")
        else:
            rule.first_items, rule.other_items = listed("prefixItems"), one("items")
        rule.unevaluated_items, rule.contains = one("unevaluatedItems"), one("contains")
        if "pattern" in keywords:
            rule.pattern = self._pattern(rule, keywords["pattern"], ("pattern",))

    def _keywords_in_effect(self, rule: Rule) -> Iterator[tuple[str, Any]]:
        written = rule.written
        if rule.draft.ref_hides_siblings and "$ref" in written:
            written = {"$ref": written["$ref"]}
        for keyword, value in written.items():
            if keyword in rule.draft.ignored_keywords or keyword in self._switched_off:
                continue
            if problem := shape_problem(rule.draft, keyword, value):
                self._add_flaw(rule, (keyword,), *problem)
            else:
                yield keyword, value

    def _follow(self, rule: Rule, keyword: str, resolver: "Resolver[Any]") -> Rule | None:
        reference = rule.keywords[keyword]
        self._registry.last_missing = None
        if is_url(rule.document.location) and reference.lower().startswith("file:"):
            self._add_flaw(rule, (keyword,), "A remote schema cannot refer to a local file")
            return None
        try:
            if keyword == "$recursiveRef":
                resolved = lookup_recursive_ref(resolver)
            else:
                resolved = self._registry.lookup(resolver, reference)
        # `referencing` raises the last three for a malformed URL or a pointer into a scalar.
        except (Unresolvable, ValueError, TypeError, AttributeError):
            message = f"{quote(reference)} refers to nothing"
            self._add_flaw(rule, (keyword,), message, missing=self._registry.last_missing)
            return None
        place = self._registry.locate(resolved.contents)
        document, pointer = place or (rule.document, (*rule.pointer, keyword))
        draft = self._registry.draft_of(document)
        return self._rule(resolved.contents, document, pointer, draft, resolved.resolver)

    def _pattern(self, rule: Rule, source: str, steps: Path) -> Pattern | None:
        try:
            if source not in self._patterns:
                self._patterns[source] = compile_pattern(source)
        except BadPatternError as error:
            self._add_flaw(rule, steps, f"This is not a valid pattern: {error}")
        return self._patterns.get(source)

    def _cut_loops(self) -> None:
        """Report and break reference cycles that never descend into the value.

        Validating against such a cycle would never finish.
        """
        finished: set[Rule] = set()
        for first in self.rules:
            trail = {first: _same_value_rules(first)}
            while trail:
                rule = next(reversed(trail))
                following = next(trail[rule], None)
                is_endless = following in trail or (following and len(trail) > limits.NESTING)
                if is_endless:
                    keyword = next((name for name in _REFERENCES if name in rule.keywords), None)
                    message = "This schema refers to itself for ever"
                    if following not in trail:
                        message = f"References and unions nest more than {limits.NESTING} deep"
                    self._add_flaw(rule, (keyword,) if keyword else (), message)
                    rule.all_of = rule.any_of = rule.one_of = ()
                    rule.negated = rule.condition = rule.then = rule.otherwise = None
                    rule.dependents = {}
                if following is None or is_endless:
                    finished.add(trail.popitem()[0])
                elif following not in finished:
                    trail[following] = _same_value_rules(following)

    def _add_flaw(
        self,
        rule: Rule,
        steps: Path,
        message: str,
        help: str | None = None,
        missing: Missing | None = None,
    ) -> None:
        rule.incomplete = True
        self.flaws.append(Flaw(rule.document, (*rule.pointer, *steps), message, help, missing))


def _same_value_rules(rule: Rule) -> Iterator[Rule]:
    tests = [test for test in (rule.negated, rule.condition) if test]
    return iter([*rule.all_of, *rule.alternatives(), *tests])


def _keywords_switched_off(
    contents: Any, registry: SchemaRegistry, resolver: "Resolver[Any]"
) -> frozenset[str]:
    """Return the keywords to ignore because a custom metaschema omits the validation vocabulary."""
    declared = contents.get("$schema") if isinstance(contents, dict) else None
    if not isinstance(declared, str) or "://json-schema.org/" in declared:
        return frozenset()
    try:
        vocabularies = registry.lookup(resolver, declared).contents["$vocabulary"]
        validates = any(uri.endswith("/validation") for uri in vocabularies)
    except (Unresolvable, LookupError, ValueError, TypeError, AttributeError):
        return frozenset()
    return frozenset() if validates else _VALIDATION_VOCABULARY
