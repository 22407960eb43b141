import json
import os
import subprocess
import sys
from pathlib import Path

from tests.registry.results import digests


def test_interpreted_code_gives_the_same_results_on_other_blas_threads_and_hash_seeds():
    interpreted = subprocess.run(
        [sys.executable, "-m", "tests.registry.results"],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONHASHSEED": "7"},
        stdout=subprocess.PIPE,
        check=True,
    )
    assert json.loads(interpreted.stdout) == digests()


def test_a_seed_gives_what_it_always_has():
    """Published runs must repeat, so making a strategy faster may not change one of these."""
    assert digests() == {
        "lexicase": 647907716,
        "epsilon-lexicase": 3668719235,
        "batch-lexicase": 4249086976,
        "weighted-lexicase": 2056133377,
        "dalex": 1454022418,
        "plexicase": 992748979,
        "nsga2": 1993395425,
        "novelty-lexicase": 2159616114,
        "tournament": 834370975,
        "fitness-sharing": 2214879557,
        "proportionate": 2631050199,
        "uniform": 2980543367,
        "epsilon-lexicase:mode=static": 806410322,
        "epsilon-lexicase:mode=dynamic": 706363340,
        "dalex:pressure=1": 3359817100,
        "all": 3450448236,
        "random": 2804863698,
        "informed": 166715765,
        "adaptive": 2130982854,
        "rolling": 2404894419,
        "disjoint": 1569117973,
        "informed:parent_rate=1": 1799646646,
        "adaptive:parent_rate=1,delta=40": 3285001012,
    }
