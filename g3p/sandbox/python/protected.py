"""Protected functions, which return a default where Python would raise, under PonyGE2's names.

An exported solution carries the source of those it uses, so a docstring here would appear there.
"""

import math
from typing import Any


def div(a: Any, b: Any) -> Any:
    return a if b <= 0.00001 else a / b


def divInt(a: Any, b: Any) -> Any:
    return a if b <= 0.00001 else a // b


def mod(a: Any, b: Any) -> Any:
    return a if b <= 0.00001 else a % b


def pdiv(a: Any, b: Any) -> Any:
    return 1.0 if b == 0 else a / b


def aq(a: Any, b: Any) -> Any:
    return a / math.sqrt(1.0 + b * b)


def psqrt(a: Any) -> float:
    return math.sqrt(abs(a))


def psqrt2(a: Any) -> float:
    return math.copysign(math.sqrt(abs(a)), a)


def plog(a: Any) -> float:
    return math.log(1.0 + abs(a))


def rlog(a: Any) -> float:
    return 1.0 if a == 0 else math.log(abs(a))


def ppow(a: Any, b: Any) -> float:
    return math.pow(abs(a), b)


def ppow2(a: Any, b: Any) -> Any:
    return ((a > 0) - (a < 0)) * math.pow(abs(a), b)


def getIndexIntList(items: Any, index: Any) -> Any:
    return items[index % len(items)] if items else 0


def getIndexFloatList(items: Any, index: Any) -> Any:
    return items[index % len(items)] if items else 0.0


def getIndexBoolList(items: Any, index: Any) -> Any:
    return items[index % len(items)] if items else False


def getIndexStringList(items: Any, index: Any) -> Any:
    return items[index % len(items)] if items else ""


def getCharFromString(text: Any, index: Any) -> Any:
    return text[index % len(text)] if text else ""


def setListIndexTo(items: Any, index: Any, value: Any) -> None:
    if items:
        items[index % len(items)] = value


def deleteListItem(items: Any, index: Any) -> None:
    if items:
        del items[index % len(items)]


def saveChr(code: Any) -> str:
    return chr(code % 128)


def saveOrd(text: Any) -> int:
    return ord(text[0]) if text else 32


def saveSplit(text: Any, separator: Any) -> Any:
    return text.split(separator) if separator else []


def saveRange(start: Any, stop: Any) -> range:
    return range(start, min(stop, start + 10000))
