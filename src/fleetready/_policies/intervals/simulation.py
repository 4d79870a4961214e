"""Devices run one by one from the law itself: a check that shares no code with the search."""

import numpy as np

from fleetready._policies.intervals.device import Device, Steps
from fleetready._reliability.distributions import Floats


def simulate(device: Device, steps: Steps, runs: int, seed: int = 0) -> tuple[Floats, Floats]:
    """Each run's time and total cost."""
    rng = np.random.default_rng(seed)
    times, costs = np.full(runs, device.end), np.full(runs, device.costs.acquisition)
    working = np.arange(runs)
    now, age, speed = 0.0, 0.0, 1.0
    for until, name in [*steps, (device.end, None)]:
        fatal_ages = device.life.quantile(rng.uniform(device.life.cdf(age), 1, len(working)))
        failure_times = now + (fatal_ages - age) / speed
        fails = failure_times <= until
        times[working[fails]] = failure_times[fails]
        costs[working[fails]] += device.costs.failure
        working = working[~fails]
        if name is None:
            break
        action, gained = device.actions[name], (until - now) * speed
        costs[working] += action.cost
        if action.kijima == 1:
            age += action.age_factor * gained
        else:
            age = action.age_factor * (age + gained)
        now, speed = until, speed * action.acceleration
    return times, costs
