"""From sensor histories to a verified maintenance plan for a fleet.

The names in `__all__` are the whole public interface; everything else is private. Each is
imported on first use, so that planning never loads torch.
"""

import importlib
from typing import TYPE_CHECKING

from fleetready._errors import InputError, NoPlanError

if TYPE_CHECKING:
    from fleetready._fleet.fleet import Fleet
    from fleetready._fleet.loading import load_fleet
    from fleetready._fleet.plan import Plan, load_plan
    from fleetready._fleet.planner import plan
    from fleetready._fleet.scoring import score
    from fleetready._reliability.samples import RulSamples

__all__ = [
    "Fleet",
    "InputError",
    "NoPlanError",
    "Plan",
    "RulSamples",
    "load_fleet",
    "load_plan",
    "plan",
    "score",
]

_HOMES = {
    "Fleet": "_fleet.fleet",
    "load_fleet": "_fleet.loading",
    "Plan": "_fleet.plan",
    "load_plan": "_fleet.plan",
    "plan": "_fleet.planner",
    "score": "_fleet.scoring",
    "RulSamples": "_reliability.samples",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'fleetready' has no attribute {name!r}")
    return getattr(importlib.import_module(f"fleetready.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
