"""The columns of the cases:

in0: weight (int)
in1: express (bool)
res0: price (int)
"""


def mod(a, b):
    return a if b <= 1e-05 else a % b


def solve(in0, in1):
    res0 = (in0 + 1 + 1 if not in1 else in0) + (in0 + in0) + 9 - mod(7, int(in1))
    return res0
