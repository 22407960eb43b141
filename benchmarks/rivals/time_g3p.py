"""Time the generations of one run, in whichever g3p this Python has. See `benchmarks.versions`.

It uses only what the first release had. The argument is the run's settings, as JSON. After each
generation it prints the seconds taken and a checksum of the errors, and then waits for a line.
"""

import json
import os
import sys
import time
import zlib
from typing import Any

import g3p


class TakingTurns:
    def __init__(self) -> None:
        self.lexicase = g3p.make_selector("lexicase")
        self.start = 0.0

    def select(self, errors: Any, count: int, rng: Any) -> Any:
        spent = time.perf_counter() - self.start
        print(spent, zlib.crc32(errors.tobytes()), flush=True)
        if not sys.stdin.readline():
            os._exit(0)  # g3p would report `sys.exit` as this selector's failure.
        self.start = time.perf_counter()
        return self.lexicase.select(errors, count, rng)


if __name__ == "__main__":
    g3p.run(**json.loads(sys.argv[1]), selector=TakingTurns(), out=None)
