"""Progress on standard error: a bar on a terminal, and elsewhere a line now and then."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

log = logging.getLogger(__name__)

SECONDS_BETWEEN_LINES = 30


@contextmanager
def progress(task: str, unit: str, total: int | None = None) -> Iterator[Callable[[int], object]]:
    """Gives a function to call with each further amount done."""
    if not (sys.stderr.isatty() and log.isEnabledFor(logging.INFO)):
        yield _lines(task, unit, total)
        return
    from tqdm import tqdm

    with tqdm(
        desc=task, unit=f" {unit}", total=total, unit_scale=True, leave=False, delay=1
    ) as bar:
        yield bar.update


def _lines(task: str, unit: str, total: int | None) -> Callable[[int], None]:
    done, last = 0, time.monotonic()

    def advance(amount: int) -> None:
        nonlocal done, last
        done += amount
        if (now := time.monotonic()) - last >= SECONDS_BETWEEN_LINES:
            last = now
            log.info(f"{task}: {done:,}{f' of {total:,}' if total else ''} {unit}")

    return advance
