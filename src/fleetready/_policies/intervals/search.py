"""How many actions to plan, when, and of which kinds."""

import math
import time
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from pydantic import Field

from fleetready._files.documents import validate
from fleetready._files.schema import Record
from fleetready._policies.intervals import refine
from fleetready._policies.intervals.annealing import anneal
from fleetready._policies.intervals.device import Device, Step
from fleetready._policies.intervals.dynamic import best_on_grid
from fleetready._policies.intervals.outcome import Outcome
from fleetready._policies.intervals.runs import Candidate, Problem
from fleetready._progress import progress

_MOST_ACTIONS = 60
_MOST_STATES = 500
_FINALISTS = 3
_HARDLY_EVER = 1e-4
_TIE = 1 - 1e-6


class Search(Record):
    quantile: float | None = Field(ge=0.001, le=0.999)
    count: int | None = Field(ge=0, le=_MOST_ACTIONS)
    max_count: int = Field(ge=0, le=_MOST_ACTIONS)
    method: Literal["dynamic", "annealing"]
    loops: int = Field(ge=1)
    seed: int = Field(ge=0)

    @property
    def counts(self) -> range:
        return (
            range(self.max_count + 1) if self.count is None else range(self.count, self.count + 1)
        )


@dataclass(frozen=True)
class IntervalPlan:
    device: Device
    search: Search
    steps: list[Step]
    objective: float
    objective_by_count: dict[int, float]
    seconds: float

    @cached_property
    def outcome(self) -> Outcome:
        return Outcome(self.device, self.steps)

    @property
    def cautions(self) -> list[str]:
        count, cautions = len(self.steps), []
        # Where kinds of action come in cycles, one more may not pay although three more would.
        if self.search.count is None and count and count > self.search.max_count - 3:
            cautions.append(
                f"The plan has {count} of the {self.search.max_count} actions that max_count "
                "allows. A higher limit may give a better plan."
            )
        late = np.array([step.time >= self.device.end * _TIE for step in self.steps], bool)
        if self.search.count and (idle := (late | (self.outcome.reached < _HARDLY_EVER)).sum()):
            cautions.append(
                f"Of the {count} actions asked for, {idle} fall at the horizon or are hardly ever "
                "reached. Fewer would do as well."
            )
        most = self.search.counts[-1]
        if self.search.method == "dynamic" and most > (exhaustive := _most_on_grid(self.device)):
            cautions.append(
                f"Every order of the kinds of action was searched for up to {exhaustive} actions. "
                "Longer plans come from a local search."
            )
        return cautions


def plan_intervals(
    device: Device,
    *,
    quantile: float | None = None,
    count: int | None = None,
    max_count: int = 12,
    method: str = "dynamic",
    loops: int = 10_000,
    seed: int = 0,
) -> IntervalPlan:
    """Maximise a quantile of time run per cost, or its mean if none is given.

    The plan has `count` actions, or else the best number up to `max_count`; of equally good plans,
    the shortest. `loops` and `seed` are for `method="annealing"`.
    """
    started = time.perf_counter()
    settings = {"quantile": quantile, "count": count, "max_count": max_count, "method": method}
    search = validate({**settings, "loops": loops, "seed": seed}, Search, "the settings")
    problem = Problem(device, search.quantile)
    if search.method == "annealing":
        plans = anneal(problem, search.counts, search.loops, search.seed)
    else:
        plans = _programme(problem, search.counts)
    best = next(plan for plan in plans if plan.value >= refine.best_of(plans).value * _TIE)
    names = list(device.actions)
    steps = [Step(float(at), names[kind]) for at, kind in zip(best.times, best.kinds, strict=True)]
    by_count = {len(plan.times): plan.value for plan in plans}
    return IntervalPlan(device, search, steps, best.value, by_count, time.perf_counter() - started)


def _programme(problem: Problem, counts: range) -> list[Candidate]:
    """The best plan of each count: the better of the grid's, and the last plan extended."""
    exhaustive = _most_on_grid(problem.device)
    plans = [problem.candidate(np.zeros(0), np.zeros(0, np.intp))]
    with progress("Planning", counts[-1]) as update:
        for count in range(1, counts[-1] + 1):
            found = [refine.extend(problem, plans[-1])]
            if count <= exhaustive:
                found.append(refine.polish(problem, best_on_grid(problem, count, found[0].value)))
            plans.append(refine.best_of(found))
            update(count, f"{count} of up to {counts[-1]} actions")
    finalists = sorted(counts, key=lambda count: -plans[count].value * _TIE**count)[:_FINALISTS]
    for count in filter(None, finalists):
        plans[count] = refine.perfect(problem, plans[count])
    return plans[counts[0] :]


def _most_on_grid(device: Device) -> int:
    """The most actions for which the programme's states, one for each tally of kinds, are few."""
    kinds = len(device.actions)
    return max(n for n in range(_MOST_ACTIONS + 1) if math.comb(n + kinds, n) <= _MOST_STATES)
