import numpy as np
import pytest

import g3p
from g3p.errors import InputError
from g3p.evolution.statistics import Statistics
from g3p.report.case_usage import MAX_HEATMAP_COLUMNS, MAX_HEATMAP_ROWS, CaseUsage, read_spans
from g3p.runner.storage.history import SAMPLES, History


def saved(folder, samples):
    folder.mkdir()
    history = History(folder)
    for cases in samples:
        history.add(Statistics(*[0] * 8), np.array(cases))
    history.flush()
    return folder


def usage_of(tmp_path, case_count, *runs):
    usage = CaseUsage(case_count, max(map(len, runs)))
    for number, samples in enumerate(runs):
        usage.add(read_spans(saved(tmp_path / str(number), samples), case_count))
    return usage


def test_a_run_that_has_ended_does_not_dim_later_generations(tmp_path):
    usage = usage_of(tmp_path, 3, [[0, 1]], [[0], [2], [2]])
    assert usage.heatmap.tolist() == [[1, 0, 0], [0.5, 0, 0], [0, 1, 1]]
    assert usage.active_share.tolist() == [1, 0.5, 0.5]


def test_a_long_run_weighs_no_more_than_a_short_one(tmp_path):
    assert usage_of(tmp_path, 2, [[0]], [[1]] * 9).shares.tolist() == [0.5, 0.5]


@pytest.mark.parametrize(("cases", "generations"), [(1, 1), (200, 50), (1003, 245)])
def test_each_cell_is_the_mean_of_what_it_covers(tmp_path, cases, generations):
    rng = np.random.default_rng(cases)
    runs = [rng.random((length, cases)) < 0.6 for length in (generations, generations // 2 + 1)]
    for run in runs:
        run[:, -1] = True
    usage = usage_of(tmp_path, cases, *([*map(np.flatnonzero, run)] for run in runs))
    for column in range(0, len(usage.column_edges) - 1, 3):
        going = np.concatenate(
            [run[slice(*usage.column_edges[column : column + 2])] for run in runs]
        )
        means = [part.mean() for part in np.split(going, usage.row_edges[1:-1], axis=1)]
        assert usage.heatmap[:, column] == pytest.approx(means)
    assert usage.shares == pytest.approx(np.mean([run.mean(axis=0) for run in runs], axis=0))


def test_a_hundred_thousand_cases_make_a_small_heatmap(tmp_path):
    folder = saved(tmp_path / "run", [])
    (folder / SAMPLES).write_text("0-99999\n" * 6000)
    usage = CaseUsage(100_000, 6000)
    usage.add(read_spans(folder, 100_000))
    assert usage.heatmap.shape == (MAX_HEATMAP_ROWS, MAX_HEATMAP_COLUMNS)
    assert (usage.heatmap == 1).all()


def test_a_line_that_is_half_written_is_left_out(tmp_path):
    (tmp_path / SAMPLES).write_text("0 2-3\n1-")
    assert [part.tolist() for part in read_spans(tmp_path, 4)] == [[0, 0], [0, 2], [1, 4]]


@pytest.mark.parametrize("text", ["4\n", "3-1\n", "x\n", "1-\n", "9" * 30 + "\n", "é\n"])
def test_damaged_samples_are_an_error_that_names_the_file(tmp_path, text):
    (tmp_path / SAMPLES).write_text(text, "utf-8")
    with pytest.raises(InputError, match=r"samples\.txt: is damaged"):
        read_spans(tmp_path, 4)


def test_on_fizz_buzz_informed_favors_certain_cases_and_random_does_not(tmp_path):
    generations, seeds, size, cases = 40, 3, 10, 200

    def unevenness(sampler):
        """Pearson's statistic for the cases' counts, over its mean under uniform sampling."""
        usage = CaseUsage(cases, generations)
        for seed in range(seeds):
            folder = tmp_path / f"{sampler[0]}{seed}"
            settings = {"population": 200, "generations": generations, "keep_going": True}
            g3p.run("fizz-buzz", sampler=sampler, seed=seed, threads=1, out=folder, **settings)
            usage.add(read_spans(folder, cases))
        rate = size / cases
        return usage.heatmap.mean(axis=1).var() * generations * seeds / (rate * (1 - rate))

    # Under uniform sampling, the standard deviation is 0.1.
    assert unevenness("random") == pytest.approx(1, abs=0.4)
    assert unevenness("informed:parent_rate=0.05") > 2
