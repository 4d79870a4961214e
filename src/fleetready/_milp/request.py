"""What a solver is asked, beside the model."""

from collections.abc import Callable
from dataclasses import dataclass

from fleetready._milp.model import Floats


@dataclass(frozen=True)
class Request:
    seconds: float
    gap: float
    start: Floats | None
    nodes: int | None
    # Called now and then with the best objective and the bound; true stops the solver.
    should_stop: Callable[[float, float], bool]
