"""Programs may use every name here that does not start with an underscore."""

MODULUS = 7


def digit_sum(number: int) -> int:
    return sum(map(int, str(abs(number))))


def reverse(number: int) -> int:
    return int(str(abs(number))[::-1])
