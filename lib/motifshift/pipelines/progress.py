"""A progress bar on standard error, only where a person is watching."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress(task: str, unit: str, total: int | None = None) -> Iterator[Callable[[int], object]]:
    """Gives a function to call with each further amount done."""
    if not (sys.stderr.isatty() and logging.getLogger("motifshift").isEnabledFor(logging.INFO)):
        yield lambda _: None
        return
    from tqdm import tqdm

    with tqdm(
        desc=task, unit=f" {unit}", total=total, unit_scale=True, leave=False, delay=1
    ) as bar:
        yield bar.update
