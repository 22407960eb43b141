"""Errors and warnings that only an extended grammar can have."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator

from g3p.errors import did_you_mean
from g3p.grammar.extended.expansion import UNSET, Expansion, Instance
from g3p.grammar.issues import Issue, Source
from g3p.grammar.syntax import Definition, Parameter

MAX_NAMES_LISTED = 4
MAX_HINT_CANDIDATES = 200  # Among more names than this, a spelling hint would take too long.

_WEIGHT_AS_TEXT = re.compile(r"(?<![^ ])@\d+(?![^ ])|@\d+\Z")


def start_errors(expansion: Expansion) -> Iterator[Issue]:
    """Report a start rule that has conditions, or no finite tree."""
    start, source = expansion.definitions[0], expansion.source
    if start.conditions:
        message = (
            "the first rule is the start, so it cannot have conditions. "
            f"Put a rule such as `<start> ::= <{start.name}>` above it."
        )
        yield source.issue("error", "start", start.conditions[0].offset, message)
    elif not expansion.reachable:
        reason = _why_no_tree(expansion.instances[0], expansion)
        message = f"the start rule <{start.name}> has no finite tree: {reason}."
        yield source.issue("error", "endless", start.offset, message)


def extended_warnings(expansion: Expansion) -> Iterator[Issue]:
    """Warn of what has no effect, and of weights that are read as text."""
    definitions, source = expansion.definitions, expansion.source
    settings = [
        setting
        for definition in definitions
        for alternative in definition.alternatives
        for line in alternative.lines
        for lexeme in line
        for setting in lexeme.parameters
    ]
    values: dict[str, set[str]] = defaultdict(set)
    for setting in settings:
        values[setting.name].add(setting.value)
    explained = set()
    for number, definition in enumerate(definitions):
        for condition in definition.conditions:
            if message := _never_set(condition, values):
                explained.add(number)
                yield source.issue("warning", "parameter", condition.offset, message)
    yield from _untested_parameters(definitions, settings, source)
    yield from _unused(expansion, explained)
    yield from _misplaced_weights(definitions, source)


def _never_set(condition: Parameter, values: dict[str, set[str]]) -> str | None:
    name, value = condition.name, condition.value
    if name not in values:
        return f"nothing sets the parameter {name}, so it is always {UNSET}.{_hint(name, values)}"
    if value != UNSET and value not in values[name]:
        return f"nothing sets {name} to {value}.{_hint(value, values[name], UNSET)}"
    return None


def _untested_parameters(
    definitions: list[Definition], settings: list[Parameter], source: Source
) -> Iterator[Issue]:
    tested = {condition.name for definition in definitions for condition in definition.conditions}
    first_settings = {setting.name: setting for setting in reversed(settings)}
    for name, setting in first_settings.items():
        if name not in tested:
            message = f"no rule has a condition on the parameter {name}.{_hint(name, tested)}"
            yield source.issue("warning", "parameter", setting.offset, message)


def _hint(word: str, known: Collection[str], *others: str) -> str:
    if len(known) > MAX_HINT_CANDIDATES:
        return ""
    return did_you_mean(word, sorted([*known, *others]))


def _unused(expansion: Expansion, explained: set[int]) -> Iterator[Issue]:
    """Warn of each definition or alternative that is used in no scope, and say why.

    `explained` holds the definitions that have had a warning about their conditions.
    """
    used, source = expansion.used_alternatives(), expansion.source
    if len(used) == sum(len(definition.alternatives) for definition in expansion.definitions):
        return
    reachable = set(expansion.reachable)
    names = {instance.name for instance in reachable}
    tried: dict[int, Instance] = {}  # For each definition, an instance in which it holds.
    for instance in [*expansion.reachable, *expansion.instances]:
        if instance in reachable or not instance.has_tree:
            for number in instance.definitions:
                tried.setdefault(number, instance)
    for number, definition in enumerate(expansion.definitions):
        unused = [i for i in range(len(definition.alternatives)) if (number, i) not in used]
        if len(unused) < len(definition.alternatives):
            for index in unused:
                reason = _treeless_use(expansion, tried[number], (number, index))
                message = f"this alternative is used in no scope: {reason}."
                offset = definition.alternatives[index].offset
                yield source.issue("warning", "unreachable", offset, message)
        elif number not in explained:
            if number in tried:
                reason = _treeless_use(expansion, tried[number], (number, 0))
            elif definition.name in names:
                reason = f"its conditions hold nowhere that <{definition.name}> is used"
            else:
                reason = f"nothing leads to it from the start, <{expansion.instances[0].name}>"
            message = f"<{definition.head}> is used in no scope: {reason}."
            yield source.issue("warning", "unreachable", definition.offset, message)


def _treeless_use(expansion: Expansion, instance: Instance, key: tuple[int, int]) -> str:
    children = (instance.children[use] for use in expansion.templates[key[0]][key[1]].uses)
    child = next(child for child in children if not child.has_tree)
    lack = "which never ends" if child.definitions else "for which no definition's conditions hold"
    return f"it needs <{child.rule_name}>, {lack}"


def _why_no_tree(start: Instance, expansion: Expansion) -> str:
    """Name the nearest rule that has no definition in its scope, or else those that never end."""
    users: dict[Instance, Instance] = {start: start}
    needed = [start]
    for instance in needed:  # A breadth-first search: the list grows meanwhile.
        if not instance.definitions:
            values = dict(instance.scope)
            heads = [each for each in expansion.definitions if each.name == instance.name]
            tested = sorted({condition.name for head in heads for condition in head.conditions})
            where = ", ".join(f"{name}={values.get(name, UNSET)}" for name in tested)
            return (
                f"<{users[instance].rule_name}> uses <{instance.name}> where {where}, "
                "and no definition's conditions hold there"
            )
        for child in instance.children.values():
            if not child.has_tree and child not in users:
                users[child] = instance
                needed.append(child)
    names = [f"<{instance.rule_name}>" for instance in needed[1:] or needed]
    listed = " or ".join(names[:MAX_NAMES_LISTED]) + " ..." * (len(names) > MAX_NAMES_LISTED)
    return f"every alternative leads to a rule that never ends ({listed})"


def _misplaced_weights(definitions: list[Definition], source: Source) -> Iterator[Issue]:
    for definition in definitions:
        for alternative in definition.alternatives:
            for lexeme in alternative.lexemes("BARE"):
                if "@" in lexeme.text and (found := _WEIGHT_AS_TEXT.search(lexeme.text)):
                    message = (
                        f"`{found[0]}` is read as text. A weight follows a space, and ends its "
                        "alternative. If text is meant, quote it."
                    )
                    yield source.issue("warning", "doubt", lexeme.offset + found.start(), message)
