import numpy as np

import g3p

errors = [[0, 1, 1], [1, 0, 0], [1, 0, 1]]  # errors[individual][case]
parents = g3p.make_selector("lexicase").select(errors, 9000, np.random.default_rng(1))
print(np.bincount(parents, minlength=3) / 9000)  # About 1/3, 2/3 and 0
