"""What a solver is asked, beside the model."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from fleetready._milp.model import Floats


@dataclass(frozen=True)
class Request:
    seconds: float
    gap: float
    start: Floats | None
    nodes: int | None
    # Called now and then with the best objective and the bound; true stops the solver.
    should_stop: Callable[[float, float], bool]


@cache  # HiGHS refuses to change its number of threads within a process.
def thread_limit() -> int:
    """The limit that a parallel sweep sets for each trial; 0 leaves it to the solver."""
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return int(limit) if limit.isdecimal() else 0
