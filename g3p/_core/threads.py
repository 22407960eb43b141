"""Sharing a population's work among threads."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

Tool = TypeVar("Tool")
Part = TypeVar("Part")
# Waking a thread costs about as much as a few individuals do.
_LEAST_SHARE = 32


class ThreadPool:
    """The calling thread and `count - 1` others, which end when this object is collected."""

    def __init__(self, count: int = 1) -> None:
        self.count = count
        self._executor: ThreadPoolExecutor | None = None

    def map_ranges(
        self, job: Callable[[Tool, int, int], Part], tools: Sequence[Tool], items: int
    ) -> list[Part]:
        """Call `job(tool, start, stop)` on consecutive ranges of items, each with its own tool."""
        shares = max(1, min(len(tools), items // _LEAST_SHARE))
        if shares == 1:
            return [job(tools[0], 0, items)]
        if self._executor is None:
            from concurrent.futures import ThreadPoolExecutor

            self._executor = ThreadPoolExecutor(self.count - 1, "g3p")
        first, *others = pairwise(items * share // shares for share in range(shares + 1))
        futures = [
            self._executor.submit(job, tools[at], *span) for at, span in enumerate(others, 1)
        ]
        try:
            mine = job(tools[0], *first)
        finally:
            theirs = [future.result() for future in futures]
        return [mine, *theirs]

    def run_balanced(
        self, job: Callable[[Tool, int, int], None], tools: Sequence[Tool], items: int
    ) -> None:
        """Like `map_ranges`, for items of uneven cost: an idle thread takes the next range."""
        cuts = [0]
        while cuts[-1] < items:
            left = items - cuts[-1]
            size = left if len(tools) == 1 else max(_LEAST_SHARE, left // (2 * len(tools)))
            cuts.append(cuts[-1] + min(left, size))
        ranges: SimpleQueue[tuple[int, int]] = SimpleQueue()
        for span in pairwise(cuts):
            ranges.put(span)

        def take_ranges(tool: Tool, _start: int, _stop: int) -> None:
            with suppress(Empty):
                while True:
                    job(tool, *ranges.get_nowait())

        self.map_ranges(take_ranges, tools, items)
