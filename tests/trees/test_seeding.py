import pytest

from g3p.errors import InputError
from g3p.grammar import parse_grammar
from g3p.trees import TreeOptions
from g3p.trees.rendering import Renderer
from g3p.trees.seeding import read_seeds

CODE = "<s> ::= res0 = <e> | if <e>:{:<s>:}\n<e> ::= in0 | 1 | (<e>+<e>)"
SAVED = (
    "Generation:\n7\n\nPhenotype:\n{}\n\nGenotype:\n[3, 1, 4]\nTree:\n"
    + "<s>(<e>) " * 3000
    + "\n\nTraining fitness:\n0.5\nTest fitness:\n0.6"
)


def seed(text, grammar=CODE, python=True):
    grammar = parse_grammar(grammar)
    (forest,) = read_seeds(grammar, TreeOptions(), {"best.txt": text}, python)
    return Renderer(grammar).render(forest).texts[0]


@pytest.mark.parametrize(
    "layout",
    [
        SAVED,
        SAVED.replace("\n", "\r\n"),
        "Phenotype:\n{}",
        "Genotype:\n[1]\nPhenotype: \n{}\nFitness:\n1",
    ],
    ids=["saved", "crlf", "alone", "reordered"],
)
@pytest.mark.parametrize("phenotype", ["if in0:{:res0 = (1+1):}", "if in0:\n  res0 = (1 + 1)"])
def test_ponyge2s_file_gives_its_phenotype(layout, phenotype):
    assert seed(layout.format(phenotype)) == "if in0:\n    res0 = (1+1)"


def test_a_phenotype_in_another_language_keeps_its_spaces():
    assert seed(SAVED.format(" a  "), "<s> ::= '' | a<s> | ' '<s>", python=False) == " a  "


def test_a_program_that_has_such_a_heading_stays_whole():
    assert seed("Phenotype:\na", "<s> ::= a | Phenotype:\\na", python=False) == "Phenotype:\na"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SAVED.format("if 1:\n  res0 = 2"), "best.txt:6:10: the program leaves the grammar"),
        ("Genotype:\n[1, 2]\n", "best.txt: it has no `Phenotype:`"),
        ("Phenotype:\nres0 = 1\n" * 2, "more than one"),
    ],
    ids=["position", "genotype", "two"],
)
def test_a_file_without_one_good_phenotype_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        seed(text)
