"""Dividing a population's work among threads."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

State = TypeVar("State")
Result = TypeVar("Result")
# Waking a thread costs about as much as processing a few individuals.
_MIN_RANGE_LENGTH = 32


def useful_threads(items: int) -> int:
    """Return the most threads that so many items are ever divided among."""
    return max(1, items // _MIN_RANGE_LENGTH)


class ThreadPool:
    """The calling thread and `count - 1` others, which end when this object is collected."""

    def __init__(self, count: int = 1) -> None:
        self.count = count
        self._executor: ThreadPoolExecutor | None = None

    def map_ranges(
        self, job: Callable[[State, int, int], Result], states: Sequence[State], items: int
    ) -> list[Result]:
        """Split `range(items)` evenly, call `job(state, start, stop)` on each part, in parallel.

        `states` holds each thread's private working memory. The results are returned in order.
        """
        ranges = min(len(states), useful_threads(items))
        if ranges == 1:
            return [job(states[0], 0, items)]
        if self._executor is None:
            from concurrent.futures import ThreadPoolExecutor

            self._executor = ThreadPoolExecutor(self.count - 1, "g3p")
        first, *others = pairwise(items * number // ranges for number in range(ranges + 1))
        futures = [
            self._executor.submit(job, states[at], *span) for at, span in enumerate(others, 1)
        ]
        try:
            first_result = job(states[0], *first)
        finally:
            other_results = [future.result() for future in futures]
        return [first_result, *other_results]

    def run_balanced(
        self, job: Callable[[State, int, int], None], states: Sequence[State], items: int
    ) -> None:
        """Like `map_ranges`, for items of uneven cost: an idle thread takes the next range."""
        bounds = [0]
        while bounds[-1] < items:
            left = items - bounds[-1]
            size = left if len(states) == 1 else max(_MIN_RANGE_LENGTH, left // (2 * len(states)))
            bounds.append(bounds[-1] + min(left, size))
        ranges: SimpleQueue[tuple[int, int]] = SimpleQueue()
        for span in pairwise(bounds):
            ranges.put(span)

        def take_ranges(state: State, _start: int, _stop: int) -> None:
            with suppress(Empty):
                while True:
                    job(state, *ranges.get_nowait())

        self.map_ranges(take_ranges, states, items)
