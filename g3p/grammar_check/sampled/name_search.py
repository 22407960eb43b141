"""Whether any program at all can mention a name, however the grammar puts it together.

Samples can miss a rare name, and terminals do not show one such as `in<digit>`. So a small scanner
is run over the grammar itself: for each rule, and each state that the scanner can be in before it,
the states that it can be in afterwards are worked out, until nothing changes.
"""

from collections import defaultdict
from collections.abc import Set

from g3p.grammar import Grammar
from g3p.trees.terminals import terminal_texts

# A mode, which inside a string literal is its quote; and the name that is being read.
_State = tuple[str, str]
_CODE, _OTHER_WORD, _COMMENT = ("code", ""), ("other word", ""), ("comment", "")
_QUOTES = ("'", '"')


class NameSearch:
    """Finds which of the given names occur in any program of the grammar.

    `assigned` holds those that some program has before a lone `=`, and `used` those that some
    program has anywhere else. `followers` holds the characters that can come next after each,
    spaces aside. String literals and comments do not count.
    """

    def __init__(self, grammar: Grammar, names: Set[str]) -> None:
        self.assigned: set[str] = set()
        self.used: set[str] = set()
        self.followers: dict[str, set[str]] = defaultdict(set)
        self._names = names
        self._starts = {name[:length] for name in names for length in range(1, len(name) + 1)}
        if names:
            self._scan(self._final_states(grammar), "\n")

    def _final_states(self, grammar: Grammar) -> set[_State]:
        """Return the states that the scanner can be in at the end of a program."""
        split = [(terminal_texts(each), each.children) for each in grammar.productions]
        root = (0, _CODE)
        ends: dict[tuple[int, _State], set[_State]] = {root: set()}
        dependents = defaultdict(set)
        pending = {root: None}  # Last in, first out: a rule is done before its users are again.
        while pending:
            rule, start = entry = pending.popitem()[0]
            count_before = len(ends[entry])
            for production in grammar.rules[rule].productions:
                terminals, children = split[production]
                states = self._scan({start}, terminals[0])
                for child, text in zip(children, terminals[1:], strict=True):
                    entries = {(child, state) for state in states}
                    pending |= dict.fromkeys(each for each in entries if each not in ends)
                    for each in entries:
                        dependents[each].add(entry)
                    after = (state for each in entries for state in ends.setdefault(each, set()))
                    states = self._scan(set(after), text)
                ends[entry] |= states
            if len(ends[entry]) > count_before:
                pending |= dict.fromkeys(dependents[entry])
        return ends[root]

    def _scan(self, states: set[_State], text: str) -> set[_State]:
        for character in text:
            states = {self._step(state, character) for state in states}
        return states

    def _step(self, state: _State, character: str) -> _State:
        """Return the scanner's next state, and record a name that the character completes."""
        mode, name = state
        if mode in _QUOTES:
            if character == "\\":
                return ("escape", mode)
            return _CODE if character in (mode, "\n") else state
        if mode == "escape":
            return (name, "")
        if state == _COMMENT:
            return _CODE if character in "\n{}" else state  # A block marker ends the line too.
        in_word = character.isalnum() or character == "_"
        if mode == "equals":
            (self.used if character == "=" else self.assigned).add(name)
        elif mode == "after" or (mode == "word" and not in_word and name in self._names):
            self.followers[name].update(character.strip(" "))
            if character in " =":
                return ("after" if character == " " else "equals", name)
            self.used.add(name)
        if in_word:
            word = name + character if mode == "word" else character
            return ("word", word) if state != _OTHER_WORD and word in self._starts else _OTHER_WORD
        if character in _QUOTES:
            return (character, "")
        return _COMMENT if character == "#" else _CODE
