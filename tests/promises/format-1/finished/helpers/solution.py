"""The columns of the cases:

in0: account (int)
res0: check digit (int)
"""


def digit_sum(number: int) -> int:
    return sum(map(int, str(abs(number))))


def mod(a, b):
    return a if b <= 1e-05 else a % b


def solve(in0):
    MODULUS = 7
    res0 = mod(digit_sum(in0), MODULUS)
    return res0
