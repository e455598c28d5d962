"""Options on how a tool runs, which change no result."""

import os
from dataclasses import dataclass
from typing import Annotated

from motifshift.cli.option import PYTHON_ONLY, Option


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    group = "run"

    threads: Annotated[
        int | None, Option("threads to use (default: the cores allowed)", least=1, most=1024)
    ] = None

    def __post_init__(self) -> None:
        if self.threads is None:
            cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
            object.__setattr__(self, "threads", min(len(cores) or os.cpu_count() or 1, 1024))


@dataclass(frozen=True, kw_only=True)
class FrameOptions:
    group = PYTHON_ONLY

    as_frame: Annotated[
        bool,
        Option("return the table as a polars frame, and write it only to a file that is named"),
    ] = False
