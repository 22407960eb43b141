"""Print the `lexicase` package's best time, in seconds, for as many parents as there are rows."""

import json
import sys
import timeit

import numpy as np
from lexicase import lexicase_selection

question = json.load(sys.stdin)
fitness = -np.array(question["errors"])
times = timeit.repeat(
    lambda: lexicase_selection(fitness, len(fitness), seed=question["seed"]),
    number=1,
    repeat=question["repeats"],
)
print(min(times))
