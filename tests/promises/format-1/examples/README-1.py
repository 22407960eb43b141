def divInt(a, b):
    return a if b <= 1e-05 else a // b


def solve(in0):
    res0 = sum((divInt(x - 6, 3) for x in in0))
    return res0
