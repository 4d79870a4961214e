"""Work packages: for each asset, mission and subsystem, the sets of tasks that meet the floor.

A package is dropped only if another is no worse in anything that the master problem can see.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fleetready._fleet.methods import NOTHING, Flags
from fleetready._fleet.missions import TOLERANCE, Lengths
from fleetready._fleet.search import pareto
from fleetready._fleet.search.combinations import Options, Part, Pruner, every_combination
from fleetready._fleet.tasks import Tasks
from fleetready._milp.clock import Clock
from fleetready._milp.model import Floats, Indices

_NARROW = 300  # Up to this many combinations, trying all is quicker than pruning.


@dataclass(frozen=True)
class Packages:
    """A row for each package, sorted by asset, mission and subsystem.

    A *sortie* is an asset on a mission. It has a *need* for each of the mission's subsystems,
    which one package must meet.
    """

    asset: Indices
    mission: Indices
    subsystem: Indices
    tasks: Indices
    curves: Floats  # Reliability by mission length, for missions with a floor on the asset.
    is_complete: bool = True

    def __len__(self) -> int:
        return len(self.asset)

    def __getitem__(self, rows: Indices | Flags) -> "Packages":
        columns = ("asset", "mission", "subsystem", "tasks", "curves")
        return replace(self, **{name: getattr(self, name)[rows] for name in columns})

    @cached_property
    def sortie(self) -> Indices:
        return _runs(self.asset, self.mission)

    @cached_property
    def need(self) -> Indices:
        return _runs(self.sortie, self.subsystem)

    @cached_property
    def first_of_sortie(self) -> Indices:
        return np.flatnonzero(np.diff(self.sortie, prepend=-1))

    @cached_property
    def first_of_need(self) -> Indices:
        return np.flatnonzero(np.diff(self.need, prepend=-1))


@dataclass(frozen=True)
class _Demand:
    """What the missions that need one subsystem ask of it. Their lengths lie side by side."""

    missions: Indices
    floors: Floats
    in_series: Flags  # Whether the mission has a floor on the whole asset.
    lengths: Lengths
    columns: list[slice]
    weights: Floats  # By length and mission.


class Packager:
    """Holds the survival of each component under each action, which no round changes."""

    def __init__(self, tasks: Tasks) -> None:
        self._tasks, self._fleet = tasks, tasks.fleet
        self._possible = tasks.possible
        spec = self._fleet.spec
        self._demands = {name: demand for name in spec.subsystems if (demand := self._demand(name))}
        self._choices = {
            (asset, component): self._survivals(asset, component, demand)
            for asset in self._fleet.assets
            for name, demand in self._demands.items()
            for component in spec.subsystems[name].components
        }
        in_series = [m for m in spec.missions.values() if m.asset_reliability is not None]
        self._curve_length = max((len(m.lengths.weights) for m in in_series), default=0)

    def packages(self, burden: Floats | None, clock: Clock) -> Packages:
        """`burden` has a row for each task. Without it, only a subset of a package beats it."""
        spec, blocks, is_complete = self._fleet.spec, [], True
        names, width = list(spec.missions), max(len(s.components) for s in spec.subsystems.values())
        for number, asset in enumerate(self._fleet.assets):
            may_fly = np.array([self._fleet.may_fly(asset, name) for name in names])
            for subsystem, demand in self._demands.items():
                place = list(spec.subsystems).index(subsystem)
                parts = self._parts(asset, subsystem, burden)
                needs = spec.subsystems[subsystem].needs
                for missions, tasks, curves, complete in self._meet(parts, needs, demand, clock):
                    keys = np.full((len(missions), 3 + width), NOTHING)
                    keys[:, 0], keys[:, 1], keys[:, 2] = number, missions, place
                    keys[:, 3 : 3 + tasks.shape[1]] = tasks
                    blocks.append((keys[may_fly[missions]], curves[may_fly[missions]]))
                    is_complete &= complete
        keys, curves = map(np.concatenate, zip(*blocks, strict=True))
        packages = Packages(keys[:, 0], keys[:, 1], keys[:, 2], keys[:, 3:], curves, is_complete)
        return self._whole_sorties(packages[np.lexsort(keys.T[2::-1])])

    def _meet(
        self, parts: list[Part], needs: int, demand: _Demand, clock: Clock
    ) -> Iterator[tuple[Indices, Indices, Floats, bool]]:
        one_by_one = np.ones(len(demand.missions), bool)
        if math.prod(len(part.tasks) for part in parts) <= _NARROW:
            one_by_one = demand.in_series
            options = every_combination(parts, needs)
            options = options[pareto.ranked(options.burden, options.task_counts)]
            meets = (options.lasting[:, needs] @ demand.weights >= demand.floors) & ~one_by_one
            beaten = np.triu(pareto.beats(options.burden, options.burden), 1).T @ meets
            rows, columns = np.nonzero(meets & ~beaten)
            no_curves = np.zeros((len(rows), self._curve_length))
            yield demand.missions[columns], options.tasks[rows], no_curves, True
        for column in np.flatnonzero(one_by_one):
            span = demand.columns[column]
            own = [replace(part, survival=part.survival[:, span]) for part in parts]
            pruner = Pruner(own, needs, demand.weights[span, column], demand.floors[column])
            options = pruner.best(clock, prize_reliability=bool(demand.in_series[column]))
            missions = np.full(len(options), demand.missions[column])
            yield missions, options.tasks, self._curves(options), pruner.is_complete

    def _curves(self, options: Options) -> Floats:
        curves = options.lasting[:, -1, : self._curve_length]
        return np.pad(curves, ((0, 0), (0, self._curve_length - curves.shape[1])), mode="edge")

    def _parts(self, asset: str, subsystem: str, burden: Floats | None) -> list[Part]:
        choices = [
            self._choices[asset, c] for c in self._fleet.spec.subsystems[subsystem].components
        ]
        tasks = np.concatenate([tasks for tasks, _ in choices])
        if burden is None:
            own = np.eye(len(tasks))[:, tasks != NOTHING]
        else:
            own = np.zeros((len(tasks), burden.shape[1]))
            own[tasks != NOTHING] = burden[tasks[tasks != NOTHING]]
        own = own[:, own.any(axis=0)] if own.any() else np.zeros((len(tasks), 1))
        ends = np.cumsum([len(tasks) for tasks, _ in choices])
        return [
            Part(tasks, own[end - len(tasks) : end], survival)
            for (tasks, survival), end in zip(choices, ends, strict=True)
        ]

    def _survivals(self, asset: str, component: str, demand: _Demand) -> tuple[Indices, Floats]:
        # A pinned task is done and paid for anyway, so it is this component's "do nothing".
        pinned = self._tasks.pinned.get((asset, component))
        on = self._tasks.on[asset, component]
        numbers = [n for n in on if self._possible[n]] if pinned is None else []
        actions = [None if n is None else self._tasks.all[n].action for n in (pinned, *numbers)]
        survival = np.array(
            [self._fleet.survival(asset, component, a, demand.lengths) for a in actions]
        )
        if self._fleet.spec.averaging == "per_component":
            counts = [span.stop - span.start for span in demand.columns]
            survival = np.repeat(survival @ demand.weights, counts, axis=1)
        return np.array([NOTHING, *numbers]), survival

    def _demand(self, subsystem: str) -> _Demand | None:
        spec = self._fleet.spec
        needing = {
            n: m for n, m in enumerate(spec.missions.values()) if subsystem in spec.floors(m)
        }
        if not needing:
            return None
        missions = list(needing.values())
        each = [mission.lengths for mission in missions]
        lengths = Lengths(
            *map(np.concatenate, zip(*((e.hours, e.cycles, e.weights) for e in each), strict=True))
        )
        owner = np.repeat(np.arange(len(each)), [len(e.weights) for e in each])
        ends = np.cumsum(np.bincount(owner))
        # A subsystem can be no less reliable than the asset that it is part of.
        floors = [max(spec.floors(m)[subsystem], m.asset_reliability or 0) for m in missions]
        return _Demand(
            missions=np.array(list(needing)),
            floors=np.array(floors) - TOLERANCE,
            in_series=np.array([bool(mission.asset_reliability) for mission in missions]),
            lengths=lengths,
            columns=[slice(end - len(e.weights), end) for e, end in zip(each, ends, strict=True)],
            weights=lengths.weights[:, None] * (owner[:, None] == np.arange(len(each))),
        )

    def _whole_sorties(self, packages: Packages) -> Packages:
        """Drop the sorties that have a need which no package meets."""
        spec = self._fleet.spec
        needs = np.array([len(spec.floors(mission)) for mission in spec.missions.values()])
        met = np.bincount(packages.sortie[packages.first_of_need])
        return packages[met[packages.sortie] == needs[packages.mission]]


def _runs(first: Indices, second: Indices) -> Indices:
    """Number the runs of rows in which neither column changes."""
    changes = (np.diff(first, prepend=-1) != 0) | (np.diff(second, prepend=-1) != 0)
    return changes.cumsum() - 1
