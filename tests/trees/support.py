import numpy as np

from g3p.grammar import parse_grammar
from g3p.languages.python import PythonLanguage
from g3p.problems.cases import Cases
from g3p.problems.measures import Measure
from g3p.sandbox import Sandbox
from g3p.trees import GrammarRepresentation, TreeOptions

ARITHMETIC = """
<program> ::= <line> | <line>{::}<program>
<line> ::= res0 = <e> | if <e> < <e>:{:<program>:} | if <e> < <e>:{:<program>:}else:{:<program>:}
<e> ::= <e> + <e> | <e> * <e> | (<e>) | <leaf>
<leaf> ::= in0 | 1 | 2
"""
DOUBLING = Cases(
    tuple((n,) for n in range(-3, 9)), tuple((2 * n,) for n in range(-3, 9)), ("int",), ("int",)
)
NO_ELITES = np.zeros(0, np.int64)


def trees(grammar=ARITHMETIC, threads=1, engine="auto", **options):
    return GrammarRepresentation(
        parse_grammar(grammar),
        DOUBLING,
        None,
        PythonLanguage(Sandbox(engine), Measure(), DOUBLING),
        TreeOptions(**options),
        threads,
    )


def rng(seed=0):
    return np.random.default_rng(seed)


def programs(representation, forest):
    return representation.programs(forest)


def vary(representation, forest, parents, elites, generator):
    return representation.breed(forest, parents, len(parents), elites, generator)[0]
