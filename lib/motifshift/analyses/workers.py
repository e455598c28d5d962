"""Threads for kernels. Results come back in order, so nothing depends on how many there are."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np

# Once glibc has freed a block this large, it keeps smaller ones for reuse. Until then it gives each
# back to the system, and a kernel's next arrays cost more in page faults than in work.
np.empty(31 << 20, np.uint8)

Item = TypeVar("Item")
Result = TypeVar("Result")


def map_ordered(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int, *, ahead: bool = False
) -> Iterator[Result]:
    """Like `map`, with one more item in hand than there are threads, and no more.

    One thread is the caller's own, unless `ahead` asks that it fetch items meanwhile.
    """
    if threads == 1 and not ahead:
        yield from map(function, items)
        return
    pool = ThreadPoolExecutor(threads)
    try:
        pending: deque[Future[Result]] = deque()
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
