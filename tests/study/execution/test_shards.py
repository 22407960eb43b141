from collections import Counter

import pytest

from g3p.study.execution.shards import Shard
from tests.study.studies import grid_for
from tests.toy_problems import impossible


@pytest.mark.parametrize(("cells", "runs"), [(1, 7), (4, 1), (4, 6), (6, 5)])
def test_shards_divide_the_runs_evenly_and_more_runs_move_none(tmp_path, cells, runs):
    task = impossible(tmp_path)
    grid, longer = (grid_for(**task, elites=range(cells), runs=n) for n in (runs, runs + 3))
    for total in (1, 2, 3, 4, 7, 50):
        shards = [Shard(number, total) for number in range(1, total + 1)]
        parts = [[(cell.key, seed) for cell, seed in shard.runs(grid)] for shard in shards]
        everything = [(cell.key, seed) for cell in grid.cells for seed in cell.seeds]
        assert Counter(run for part in parts for run in part) == Counter(everything)
        assert max(map(len, parts)) - min(map(len, parts)) <= 1
        for shard, part in zip(shards, parts, strict=True):
            assert [(cell.key, seed) for cell, seed in shard.runs(longer)][: len(part)] == part
    assert runs == 1 or len({cell.key for cell, _ in Shard(1, 2).runs(grid)}) == cells
