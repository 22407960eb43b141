"""Expanding rules with parameters into ordinary rules, one for each name and scope.

1. Find the parameters that each name depends on. A rule's scope holds only those, so a rule that
   depends on none, such as `<digit>`, stays one rule.
2. From the start rule, make an instance of each name in each scope in which it is used.
3. Find the instances that have a finite tree, and drop the alternatives that use any other.
4. Number the instances that can still be reached.

This runs at the start of every run, so each alternative is read once, not once for each scope.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from g3p.grammar.checks import limits
from g3p.grammar.issues import Source
from g3p.grammar.parts import Parts, production_parts
from g3p.grammar.ranges import CaseCounts
from g3p.grammar.rules import Grammar, Production, Rule
from g3p.grammar.syntax import Alternative, Definition, Lexeme

UNSET = "none"

Scope = tuple[tuple[str, str], ...]  # Parameters and their values, sorted, and without the unset.


class LimitError(Exception):
    """The expansion is too large. The arguments are an offset, the limit and its unit."""


class Use(NamedTuple):
    """A non-terminal in an alternative, with the parameters that it sets."""

    name: str
    settings: dict[str, str]


class Template(NamedTuple):
    """A written alternative, ready to be copied into any scope.

    Attributes:
        key: The number of its definition in the file, and its own number in that definition.
        productions: The parts of each of its productions, with use numbers for non-terminals.
        uses: Those use numbers.
        position: Its line and column.
        weight: The weight of each of its productions.
    """

    key: tuple[int, int]
    productions: list[Parts]
    uses: tuple[int, ...]
    position: tuple[int, int]
    weight: int


class Instance:
    """A name in one scope.

    Attributes:
        definitions: The numbers of the name's definitions whose conditions hold there.
        templates: Their alternatives. If it is reachable, only those that have a finite tree.
        children: The instance that each use number in those definitions stands for.
        has_tree: Whether it has a finite tree.
    """

    __slots__ = ("children", "definitions", "has_tree", "name", "scope", "templates")

    def __init__(self, name: str, scope: Scope) -> None:
        self.name, self.scope = name, scope
        self.definitions: list[int] = []
        self.templates: list[Template] = []
        self.children: dict[int, Instance] = {}
        self.has_tree = False

    @property
    def rule_name(self) -> str:
        """The name with its scope, such as `int(b=int,x=int)`."""
        values = ",".join(map("=".join, self.scope))
        return f"{self.name}({values})" if values else self.name


class Expansion:
    """The instances of a text's rules. An undefined name has no tree.

    The constructor raises LimitError as soon as the expansion passes a limit.

    Attributes:
        templates: The alternatives of each definition.
        instances: All that the start rule leads to, with or without a tree. The start is first.
        reachable: Those that occur in a tree of the start rule, by written name and then by scope.
    """

    def __init__(self, definitions: list[Definition], source: Source, counts: CaseCounts) -> None:
        self.definitions, self.source = definitions, source
        self._by_name: dict[str, list[int]] = {}
        self._uses: list[Use] = []
        self._use_numbers: dict[str, int] = {}  # By the symbol's text.
        self.templates: list[list[Template]] = []  # [definition]
        for number, definition in enumerate(definitions):
            self._by_name.setdefault(definition.name, []).append(number)
            alternatives = enumerate(definition.alternatives)
            self.templates.append(
                [self._template((number, index), each, counts) for index, each in alternatives]
            )
        self._uses_in = [  # [definition]
            list(dict.fromkeys(use for template in templates for use in template.uses))
            for templates in self.templates
        ]
        self.instances = self._instantiate(self._dependencies())
        self._mark_trees()
        self.reachable = self._prune()

    def used_alternatives(self) -> set[tuple[int, int]]:
        """Return the `Template.key` of each alternative that is used in some scope."""
        return {template.key for instance in self.reachable for template in instance.templates}

    def grammar(self) -> Grammar:
        """Return the reachable instances as rules. The start rule must have a tree."""
        numbers = {instance: number for number, instance in enumerate(self.reachable)}
        rules: list[Rule] = []
        productions: list[Production] = []
        for instance, number in numbers.items():
            rule_of: dict[str | int, int] = {
                use: numbers[child] for use, child in instance.children.items() if child in numbers
            }
            first = len(productions)
            productions += [
                Production(number, tuple(map(rule_of.get, parts, parts)), line, column, weight)
                for _, written, _, (line, column), weight in instance.templates
                for parts in written
            ]
            head = self.definitions[instance.templates[0].key[0]]
            position = self.source.position(head.offset)
            rules.append(Rule(instance.rule_name, range(first, len(productions)), *position))
        source = self.source
        return Grammar(tuple(rules), tuple(productions), source.path, self._written(), source.text)

    def _template(
        self, key: tuple[int, int], alternative: Alternative, counts: CaseCounts
    ) -> Template:
        productions = production_parts(alternative, self._use_number, counts)
        uses = tuple([part for part in productions[0] if isinstance(part, int)])
        position = self.source.position(alternative.offset)
        return Template(key, productions, uses, position, alternative.weight)

    def _use_number(self, symbol: Lexeme) -> int:
        if symbol.text not in self._use_numbers:
            self._use_numbers[symbol.text] = len(self._uses)
            self._uses.append(Use(symbol.name, {p.name: p.value for p in symbol.parameters}))
        return self._use_numbers[symbol.text]

    def _dependencies(self) -> dict[str, list[str]]:
        """Return, in sorted order, the parameters that each name depends on.

        They are those that its conditions test, and those of each rule that it uses without setting
        them.
        """
        testers: dict[str, set[str]] = defaultdict(set)
        users: dict[str, list[tuple[str, Use]]] = defaultdict(list)
        for definition, uses in zip(self.definitions, self._uses_in, strict=True):
            for condition in definition.conditions:
                testers[condition.name].add(definition.name)
                if len(testers) > limits.MAX_PARAMETERS:
                    raise LimitError(condition.offset, limits.MAX_PARAMETERS, "parameters")
            for use in map(self._uses.__getitem__, uses):
                users[use.name].append((definition.name, use))
        dependencies: dict[str, list[str]] = defaultdict(list)
        for parameter, dependents in sorted(testers.items()):
            unvisited = list(dependents)
            while unvisited:
                name = unvisited.pop()
                dependencies[name].append(parameter)
                for user, use in users[name]:
                    if user not in dependents and parameter not in use.settings:
                        dependents.add(user)
                        unvisited.append(user)
        return dependencies

    def _instantiate(self, dependencies: dict[str, list[str]]) -> list[Instance]:
        instances = [Instance(self.definitions[0].name, ())]
        by_key = {(instances[0].name, instances[0].scope): instances[0]}
        resolved: dict[Scope, dict[int, Instance]] = defaultdict(dict)  # [scope][use number]
        size = _Size(self.definitions, self.templates, len(self.source.text))

        def resolve(use: Use, inherited: dict[str, str]) -> Instance:
            values = inherited | use.settings
            scope = [
                (p, values[p]) for p in dependencies[use.name] if values.get(p, UNSET) != UNSET
            ]
            key = (use.name, tuple(scope))
            if key not in by_key:
                by_key[key] = Instance(*key)
                instances.append(by_key[key])
            return by_key[key]

        for instance in instances:  # A breadth-first search: the list grows meanwhile.
            values, known = dict(instance.scope), resolved[instance.scope]
            candidates = self._by_name.get(instance.name, [])
            instance.definitions = [n for n in candidates if _holds(self.definitions[n], values)]
            for number in instance.definitions:
                instance.templates += self.templates[number]
                for use in self._uses_in[number]:
                    if use not in known:
                        known[use] = resolve(self._uses[use], values)
                    instance.children[use] = known[use]
            if candidates:
                size.add(candidates, instance.definitions, len(instances))
        return instances

    def _mark_trees(self) -> None:
        """Set `has_tree`. Each alternative waits for one child at a time, so the time is linear."""
        waiting: dict[Instance, list[tuple[Instance, Iterator[int]]]] = defaultdict(list)
        for instance in reversed(self.instances):
            for template in instance.templates:
                if instance.has_tree:
                    break
                ready = [(instance, iter(template.uses))]
                while ready:
                    owner, uses = entry = ready.pop()
                    for use in uses:
                        if not owner.children[use].has_tree:
                            waiting[owner.children[use]].append(entry)
                            break
                    else:
                        owner.has_tree = True
                        ready += waiting.pop(owner, ())

    def _prune(self) -> list[Instance]:
        """Drop the alternatives that have no tree, and return the instances that are left."""
        unvisited = [self.instances[0]] if self.instances[0].has_tree else []
        reached = set(unvisited)
        while unvisited:
            instance = unvisited.pop()
            children = set(instance.children.values())
            if dead := {use for use, child in instance.children.items() if not child.has_tree}:
                instance.templates = [t for t in instance.templates if dead.isdisjoint(t.uses)]
                children = {instance.children[use] for t in instance.templates for use in t.uses}
            unvisited += children - reached
            reached |= children
        return sorted(reached, key=lambda each: (self._by_name[each.name][0], each.scope))

    def _written(self) -> dict[tuple[int, int], tuple[str, str]]:
        written = {}
        for definition, templates in zip(self.definitions, self.templates, strict=True):
            head = definition.head
            for alternative, template in zip(definition.alternatives, templates, strict=True):
                written[template.position] = (head, alternative.text)
        return written


class _Size:
    """Keeps the expansion within the limits, which also bounds the time that it takes."""

    def __init__(
        self, definitions: list[Definition], templates: list[list[Template]], text_length: int
    ) -> None:
        self.offsets = [definition.offset for definition in definitions]
        ends = [*self.offsets[1:], text_length]
        self.lengths = [end - start for start, end in zip(self.offsets, ends, strict=True)]
        self.counts = [sum(len(t.productions) for t in each) for each in templates]
        self.weights = [sum(len(t.productions) * t.weight for t in each) for each in templates]
        self.productions = self.weight = self.characters = 0

    def add(self, tested: list[int], copied: list[int], rules: int) -> None:
        """Count one more instance, by the definitions that were tested and copied for it."""
        for number in tested:
            self.characters += self.lengths[number]
        for number in copied:
            self.productions += self.counts[number]
            self.weight += self.weights[number]
        for count, limit, unit in (
            (rules, limits.MAX_RULES, "rules"),
            (self.productions, limits.MAX_PRODUCTIONS, "alternatives"),
            (self.weight, limits.MAX_TOTAL_WEIGHT, "for the sum of the weights"),
            (self.characters, limits.MAX_EXPANDED_CHARACTERS, "characters"),
        ):
            if count > limit:
                unit += ", when each rule is counted once for each of its scopes"
                raise LimitError(self.offsets[tested[0]], limit, unit)


def _holds(definition: Definition, values: dict[str, str]) -> bool:
    for name, value, negated, _ in definition.conditions:
        if (values.get(name, UNSET) == value) == negated:
            return False
    return True
