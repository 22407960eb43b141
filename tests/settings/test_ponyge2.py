import warnings

import pytest

import g3p
from g3p.settings.config import merged
from g3p.settings.schema import Settings

PARAMETERS = """\
# A search for sums
POPULATION_SIZE:        1200
GENERATIONS:            30
MIN_INIT_TREE_DEPTH:    4
MAX_INIT_TREE_DEPTH:    8
MAX_TREE_DEPTH:         12
MAX_TREE_NODES:         None
CROSSOVER:              subtree
CROSSOVER_PROBABILITY:  0.8
MUTATION:               operators.mutation.subtree
MUTATION_EVENTS:        2
SELECTION:              tournament
TOURNAMENT_SIZE:        4
ELITE_SIZE:             3
RANDOM_SEED:            77
FITNESS_FUNCTION:       progsys
"""
EXPECTED = Settings(
    population=1200,
    generations=31,
    min_init_depth=4,
    max_init_depth=8,
    max_depth=12,
    crossover=0.8,
    mutations=2,
    selector="tournament:size=4",
    elites=3,
    seed=77,
    errors="distance",
    sampler="all",
    budget=10**18,
)
FILES = (
    "GRAMMAR_FILE: sums/My sums.bnf\nDATASET_TRAIN: Sums\\Train.txt\nDATASET_TEST: Sums/Test.txt"
)


@pytest.fixture
def read(tmp_path):
    """The settings in a text, and the warnings about it."""

    def call(text, encoding="utf-8", **given):
        path = tmp_path / "parameters" / "p.txt"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode(encoding))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            return Settings.of(merged(path, given)), "\n".join(str(each.message) for each in caught)

    return call


@pytest.mark.parametrize(
    "text",
    [
        PARAMETERS,
        PARAMETERS.lower(),
        PARAMETERS.replace("\n", "  # note\r\n\r\n"),
        PARAMETERS.replace("  ", "\t").replace(":", " :\u00a0"),
        PARAMETERS.replace("tournament", "'Tournament'").replace("progsys", "ｐｒｏｇｓｙｓ."),
        PARAMETERS + "GENERATIONS: 30",
    ],
)
def test_each_setting_is_mapped_however_the_file_is_typed(read, text):
    assert read(text) == read(text, "utf-16") == (EXPECTED, "")


def test_flags_win_and_what_is_left_out_is_as_in_ponyge2(read):
    settings, _ = read("GENERATIONS: 9", generations=2, population=1200, sampler="informed")
    assert (settings.generations, settings.sampler) == (2, "informed")
    assert (settings.elites, settings.selector, settings.crossover) == (
        12,
        "tournament:size=2",
        0.75,
    )
    assert read("MAX_TREE_DEPTH: None")[0].max_depth == 1000


def test_everything_without_a_counterpart_is_named(read):
    text = "CODON_SIZE: 9\nMY_OWN: 1\nMUTATION: int_flip_per_ind\nSELECTION: lexicase\n"
    settings, said = read(text + "TOURNAMENT_SIZE: 3\nFITNESS_FUNCTION: string_match")
    assert settings.selector == "lexicase"
    assert "no counterpart in g3p, and are not used: CODON_SIZE, MY_OWN" in said
    assert "p.txt:3: MUTATION: int_flip_per_ind has no counterpart" in said
    assert "p.txt:5: TOURNAMENT_SIZE is not used" in said
    assert "p.txt:6: FITNESS_FUNCTION: string_match has no counterpart" in said


@pytest.mark.parametrize(("grammars", "datasets"), [("grammars", "datasets"), ("parameters",) * 2])
def test_files_are_found_in_ponyge2s_folders_or_beside_the_file(read, tmp_path, grammars, datasets):
    names = (
        f"{grammars}/sums/My sums.bnf",
        f"{datasets}/Sums/Train.txt",
        f"{datasets}/Sums/Test.txt",
    )
    for name in names:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    settings, _ = read(FILES)
    found = (settings.grammar, settings.train, settings.test)
    assert all((tmp_path / name).samefile(file) for name, file in zip(names, found, strict=True))


def test_a_missing_file_is_an_error_unless_the_flags_turn_to_another_problem(read):
    with pytest.raises(g3p.InputError, match=r"p\.txt:1: GRAMMAR_FILE names .* with --grammar"):
        read(FILES, train="t.csv")
    settings, said = read(FILES, grammar="g.bnf", train="t.csv")
    assert (settings.grammar, settings.train, settings.test) == ("g.bnf", "t.csv", None)
    assert "p.txt:3: DATASET_TEST names Sums/Test.txt" in said
    assert read(FILES, grammar="g.bnf", train="t.csv", holdout=0.5)[1] == ""
    assert read(FILES, problem="gcd")[0].grammar is None


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("POPULATON_SIZE: 5", "there is no setting POPULATON_SIZE. Did you mean POPULATION_SIZE?"),
        ("SELECTION: tournamnet", "SELECTION cannot be tournamnet. Did you mean tournament?"),
        ("population: 5", "POPULATION is not one of PonyGE2's settings"),
        ("POPULATION_SIZE: 1.000", "POPULATION_SIZE must be written without a dot"),
        ("POPULATION_SIZE: 1,000", "POPULATION_SIZE must be a whole number"),
        ("POPULATION_SIZE: __import__('os').getpid()", "POPULATION_SIZE must be a whole number"),
        ("CROSSOVER_PROBABILITY: 0,9", "CROSSOVER_PROBABILITY must be a number"),
        ("TOURNAMENT_SIZE: 0", "TOURNAMENT_SIZE must be at least 1"),
        ("ELITE_SIZE:", "ELITE_SIZE has no value"),
        ("GENERATIONS: 6", "GENERATIONS is already given on line 1"),
        ("ELITE_SIZE = 6", "this is neither `NAME: value` nor a # comment"),
    ],
)
def test_a_fault_is_located(read, line, message):
    with pytest.raises(g3p.InputError) as raised:
        read(f"GENERATIONS: 5\nDEBUG: False\n{line}\n")
    assert f"p.txt:3: {message}" in str(raised.value)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("GENERATIONS: 10\nPOPULATION_SIZE: 150", {"generations": 11, "elites": 2}),
        ("GENERATIONS: 0\nPOPULATION_SIZE: 40", {"generations": 1, "elites": 1}),
        ("POPULATION_SIZE: 250", {"generations": 51, "elites": 2}),
        ("ERROR_METRIC: rmse", {"errors": "squared"}),
        ("FITNESS_FUNCTION: supervised_learning.regression", {"errors": "squared"}),
        ("FITNESS_FUNCTION: supervised_learning.classification", {"errors": "f1"}),
        ("FITNESS_FUNCTION: classification\nERROR_METRIC: hinge", {"errors": "hinge"}),
        ("FITNESS_FUNCTION: progsys\nERROR_METRIC: mse", {"errors": "distance"}),
        (
            "FITNESS_FUNCTION: [minimise_nodes, regression]\nERROR_METRIC: mae",
            {"errors": "distance", "selector": "nsga2"},
        ),
        ("SELECTION: nsga2_selection\nTOURNAMENT_SIZE: 2", {"selector": "nsga2"}),
    ],
)
def test_counts_and_objectives_mean_what_they_do_in_ponyge2(read, text, expected):
    settings, said = read(text)
    assert ({name: getattr(settings, name) for name in expected}, said) == (expected, "")


@pytest.mark.parametrize(
    ("function", "advice"),
    [
        ("pymax", r"def errors\(program, cases\).*--evaluator"),
        ("regex.regex_eval, minimise_nodes", "--evaluator"),
        ("supervised_learning.boolean_problem", "makes its own cases.*--train"),
        ("supervised_learning.regression", "needs DATASET_TRAIN.*--train"),
    ],
)
def test_a_fitness_class_without_cases_is_refused_with_what_to_write(read, function, advice):
    text = f"FITNESS_FUNCTION: {function}\nERROR_METRIC: mse"
    with pytest.raises(
        g3p.InputError, match=rf"(?s)p\.txt:1: FITNESS_FUNCTION: {function} .*{advice}"
    ):
        read(text, grammar="g.bnf")
    assert read(text, grammar="g.bnf", train="t.csv")[0].errors == "squared"
    assert read(text, grammar="g.bnf", evaluator="f.py")[0].errors is None


@pytest.mark.parametrize(
    ("mutation", "function", "wrapping"),
    [
        ("int_flip_per_ind", "regression", 0.5),
        ("subtree", "regression", 0),
        ("int_flip", "progsys", 0),
    ],
)
def test_only_a_formulas_codon_flips_become_small_steps(read, mutation, function, wrapping):
    assert read(f"MUTATION: {mutation}\nFITNESS_FUNCTION: {function}")[0].wrapping == wrapping
