"""Running the plain Python version of an algorithm, taken from its module's docstring."""

import re
from types import SimpleNamespace

from g3p._core.streams import Streams


def plain_version(module):
    """Run the docstring's Python block, and return what it defines."""
    (code,) = re.findall(r"```python\n(.*?)```", module.__doc__, re.DOTALL)
    names = {}
    exec(code, names)
    return SimpleNamespace(**names)


class StreamRandom:
    """The methods of `random.Random`, drawing from one stream as the compiled code does."""

    def __init__(self, key, number):
        self.streams = Streams(key)
        self.streams.open(number)

    def random(self):
        return (self.streams.bits() >> 11) / 2**53

    def randrange(self, stop):
        return self.streams.below(stop)

    def choice(self, items):
        return items[self.randrange(len(items))]

    def sample(self, items, count):
        assert count == 2
        first = self.randrange(len(items))
        return items[first], self.choice(items[first + 1 :] + items[:first])

    def shuffle(self, items):
        for position in range(len(items)):
            other = position + self.randrange(len(items) - position)
            items[position], items[other] = items[other], items[position]
