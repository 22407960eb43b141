from g3p.grammar import parse_grammar
from g3p.trees.diagram import format_tree


def test_a_tree_is_printed_with_its_terminals_in_order():
    grammar = parse_grammar(r"<e> ::= (<e><op><e>) | x | ''" "\n" r"<op> ::= + | \n")
    assert format_tree(grammar, [0, 0, 1, 3, 2, 4, 1]).split("\n") == [
        "<e>",
        "├─ '('",
        "├─ <e>",
        "│  ├─ '('",
        "│  ├─ <e> 'x'",
        "│  ├─ <op> '+'",
        "│  ├─ <e> ''",
        "│  └─ ')'",
        r"├─ <op> '\n'",
        "├─ <e> 'x'",
        "└─ ')'",
    ]
