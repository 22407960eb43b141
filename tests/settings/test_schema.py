import inspect
from dataclasses import fields

import numpy as np
import pytest

from g3p import InputError, Sandbox
from g3p.settings import schema as module
from g3p.settings.config import merged
from g3p.settings.schema import ABOUT, Settings
from g3p.trees import TreeOptions


def test_the_defaults_are_the_papers():
    default = Settings()
    assert (default.population, default.budget, default.elite_count) == (1000, 60_000_000, 5)
    assert (default.crossover, default.mutations) == (0.95, 1)
    assert (default.max_init_depth, default.max_depth) == (10, 17)
    assert (default.sampler, default.selector) == ("informed", "lexicase")


def test_the_defaults_are_those_of_the_parts_that_use_them():
    theirs = {option.name: option.default for option in fields(TreeOptions)}
    parameters = inspect.signature(Sandbox).parameters
    theirs |= {name: parameters[name].default for name in ABOUT if ABOUT[name].group == "sandbox"}
    assert {name: getattr(Settings(), name) for name in theirs} == theirs


@pytest.mark.parametrize("budget", ["60e6", "60_000_000", "6.0E7", 60e6, np.int64(60_000_000)])
def test_a_whole_number_may_be_written_in_any_way(budget):
    assert repr(Settings.of({"budget": budget}).budget) == "60000000"


def test_a_long_seed_keeps_every_digit():
    assert Settings.of({"seed": "18446744073709551615"}).seed == 2**64 - 1


@pytest.mark.parametrize(("population", "elites"), [(1, 0), (2, 1), (9, 4), (10, 5), (1000, 5)])
def test_a_tiny_population_has_fewer_elites(population, elites):
    assert Settings(population=population).elite_count == elites


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"populaton": 5}, "there is no setting 'populaton'. Did you mean population?"),
        ({"Seed": 5}, "Did you mean seed?"),
        ({"engine": "natve"}, "Did you mean native?"),
        ({"errors": "passfail"}, "Did you mean pass-fail?"),
        (
            {"preset": "papr"},
            "preset must be paper, tuned, regression or classification, not 'papr'",
        ),
        ({"population": 0}, "population must be at least 1, not 0"),
        ({"population": 2.5}, "population must be a whole number, not 2.5"),
        ({"population": True}, "population must be a whole number, not True"),
        ({"population": "1,000"}, "population must be a whole number, not '1,000'"),
        ({"budget": "1e999999999"}, "budget must be at most"),
        ({"budget": "snan"}, "budget must be a whole number"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"crossover": "nan"}, "crossover must be a number"),
        ({"tolerance": "1e999"}, "tolerance must be a number"),
        ({"keep_going": "no"}, "keep_going must be true or false"),
        ({"population": 5, "elites": 5}, "elites must be fewer than the population of 5"),
        ({"types": ["age"]}, "COLUMN=TYPE"),
        ({"train": 3}, "train must be a path"),
        ({"sampler": {"name": "all"}}, "an object with a `sample` method"),
        ({"max_depth": 5, "max-depth": 6}, "max_depth is given twice"),
    ],
)
def test_a_wrong_setting_is_named(given, message):
    with pytest.raises(InputError) as raised:
        Settings.of(given)
    assert message in str(raised.value)


def test_a_preset_supplies_only_what_is_not_given(monkeypatch):
    monkeypatch.setitem(module.DEFAULTS, ("grammar", "paper"), {"elites": 0, "population": 7})
    chosen = Settings.of({"population": 9, "elites": None})
    assert (chosen.population, chosen.elites) == (9, 0)


def test_flags_win_over_the_config_file_whose_paths_start_beside_it(tmp_path):
    config = tmp_path / "study" / "run.toml"
    config.parent.mkdir()
    config.write_text(
        f"population = 50\nbudget = 1e6\nkeep-going = true\ngrammar = 'a.bnf'\n"
        f"train = '{tmp_path}/b.csv'\nplugin = 'c.py'\ntest = 'd.csv'\n[types]\n'a=b' = 'str'\n",
        encoding="utf-8-sig",
    )
    chosen = Settings.of(merged(config, {"population": "20", "budget": None, "test": "e.csv"}))
    assert (chosen.population, chosen.budget, chosen.keep_going) == (20, 10**6, True)
    assert (chosen.grammar, chosen.train) == (f"{config.parent}/a.bnf", f"{tmp_path}/b.csv")
    assert (chosen.plugins, chosen.test) == ((f"{config.parent}/c.py",), "e.csv")
    assert chosen.column_types == {"a=b": "str"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "seed = 1\n\nelite = 2\n",
            "run.toml:3: there is no setting 'elite'. Did you mean elites?",
        ),
        ("# seed = 1\nseed = 'x'\n", "run.toml:2: seed must be a whole number"),
        ("seed = 1\n[run]\nelites = 2\n", "run.toml:2: settings go at the top"),
        ("seed = 1\nsampler = all\n", "run.toml:2:11: is not valid TOML"),
        ("sampler = all\n", "Write text in quotes."),
        ("population = 1.000\n", "run.toml:1: population must be written without a dot"),
        ("crossover = 0,9\n", "Write numbers as in 1000 and 0.5."),
        ("seed =\u00a01\n", "no-break"),
        ("sampler = “all”\n", "curly quotes"),
        ("keep_going = TRUE\n", "lower case"),
        ('train = "C:\\data.csv"\n', "single quotes"),
        ("My run\nseed = 1\n", "a comment starts with #"),
        ("generations: 5\npopulation: 9\n", "name = value"),
        ("max_depth = 5\nmax-depth = 6\n", "run.toml:2: max_depth is given twice"),
    ],
)
def test_a_fault_in_a_config_file_is_located(tmp_path, text, message):
    (tmp_path / "run.toml").write_text(text, "utf-8")
    with pytest.raises(InputError) as raised:
        Settings.of(merged(tmp_path / "run.toml", {}))
    assert message in str(raised.value)


def test_a_holdout_flag_replaces_the_files_test_cases(tmp_path):
    (tmp_path / "run.toml").write_text("test = 't.csv'\nevaluator = 'e.py:f'\n")
    chosen = Settings.of(merged(tmp_path / "run.toml", {"holdout": 0.5}))
    assert (chosen.test, chosen.holdout, chosen.evaluator) == (None, 0.5, f"{tmp_path}/e.py:f")


def test_an_empty_config_file_is_remarked_on(tmp_path):
    (tmp_path / "run.toml").touch()
    with pytest.warns(UserWarning, match="holds no settings"):
        assert Settings.of(merged(tmp_path / "run.toml", {})) == Settings()


def test_every_file_of_a_run_can_be_found_and_moved():
    settings = Settings(
        train="t.csv", helpers="h.py", evaluator="C:/e.py:score", start_from=["a", "b"], plugins="p"
    )
    assert settings.files(module.RUN_FILES) == ["h.py", "C:/e.py", "p", "a", "b"]
    there = settings.with_files(module.FILES, lambda file: f"new/{file[-4:]}")
    assert (there.train, there.test, there.evaluator) == ("new/.csv", None, "new/e.py:score")
    assert there.start_from == ("new/a", "new/b")
