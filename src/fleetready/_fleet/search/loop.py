"""The search: solve the master, pack its choice into crews, and teach it where that fails.

The master only ever knows true things about crews, so its optimum is a lower bound.
"""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from fleetready._fleet.methods import NOTHING, Method, within_the_break
from fleetready._fleet.outcome import Outcome, Watch
from fleetready._fleet.plan import Decisions, Shift
from fleetready._fleet.search.balancing import balance
from fleetready._fleet.search.knowledge import Capacity, Cover, Knowledge
from fleetready._fleet.search.master import Master, Selection
from fleetready._fleet.search.packages import Packager, Packages
from fleetready._fleet.search.packing import Load
from fleetready._fleet.search.series import SeriesFloors
from fleetready._fleet.search.shortlist import shortlist
from fleetready._fleet.search.staffing import Staffer
from fleetready._fleet.tasks import Tasks
from fleetready._milp.solver import Solver

_LARGE = 400  # Possible tasks. A larger fleet gets a fixed effort, not a proof.
_CAUTIOUS_ROUNDS = 8


@dataclass(frozen=True)
class _Candidate:
    cost: float
    packages: Packages
    loads: list[list[Load]]  # By team.


class Search:
    def __init__(
        self, tasks: Tasks, methods: list[Method], solver: Solver, seed: int, watch: Watch
    ) -> None:
        tasks = within_the_break(tasks, methods)
        self._tasks, self._spec, self._solver, self._watch = tasks, tasks.fleet.spec, solver, watch
        self._is_large = len(tasks.all) > _LARGE
        self._staffers = [
            Staffer(team, method, seed, solver.clock, fine=self._is_large)
            for team, method in enumerate(methods)
        ]
        self._packager = Packager(tasks)
        self._knowledge = Knowledge(
            SeriesFloors(list(self._spec.missions.values())),
            [Capacity(staffer.team, staffer.shares) for staffer in self._staffers],
        )
        self._shortlist_size = max(1500, 8 * len(tasks.fleet.assets))
        self._best: _Candidate | None = None
        self._bound = 0.0

    @property
    def _cost(self) -> float:
        return self._best.cost if self._best else np.inf

    def run(self, gap: float | None) -> Outcome:
        """Search until the proven gap is `gap`. None asks for a proof, or a fixed effort."""
        self._gap = 1e-6 if gap is None else max(gap, 1e-6)
        rounds = 0
        while self._is_open() and self._round(is_first=not rounds):
            rounds += 1
            if (
                gap is None
                and self._is_large
                and self._best
                and rounds * len(self._tasks.all) > 2500
            ):
                break
        return Outcome(self._best and self._decisions(self._best), self._bound)

    def _is_open(self) -> bool:
        self._watch(self._cost, self._bound)
        return self._solver.clock.left > 0 and self._bound < self._cost * (1 - self._gap) - 1e-9

    def _round(self, *, is_first: bool) -> bool:
        """Return whether another round could get further."""
        packages = self._packager.packages(self._knowledge.burden(self._tasks), self._solver.clock)
        selection, cost, bound, is_cramped = self._solve(packages, self._knowledge)
        if packages.is_complete:
            self._bound = max(self._bound, bound)
        elif is_first:
            self._bound_without_crews()
        if is_cramped:
            self._shortlist_size *= 3
        if selection is None or not self._is_open_to(cost):
            return is_cramped
        miss = self._knowledge.series.learn(selection.packages)
        loads, has_learnt = self._staff(selection, try_hard=not miss)
        if not miss:
            self._offer(selection, loads)
        if self._cost > cost * (1 + 1e-9) and (is_first or not (miss or has_learnt)):
            self._play_safe(packages, selection, loads, miss)
        return bool(miss) or has_learnt or is_cramped

    def _is_open_to(self, cost: float) -> bool:
        return cost < self._cost * (1 - 1e-9)

    def _solve(
        self, packages: Packages, knowledge: Knowledge
    ) -> tuple[Selection | None, float, float, bool]:
        """The master's choice, its cost, a bound, and whether a longer shortlist could raise it."""
        listed = shortlist(self._tasks, packages, knowledge, self._solver, self._shortlist_size)
        master = Master(self._tasks, listed.packages, knowledge)
        solution = self._solver.solve(
            master.model,
            gap=max(self._gap / 2, 5e-5 if self._is_large else 0),
            nodes=300 if self._is_large else None,
            seconds=0.6 * self._solver.clock.left,
            watch=lambda *_: self._watch(self._cost, self._bound),
        )
        bound = max(listed.bound, min(solution.bound, listed.bound_without))
        selection = None if solution.values is None else master.selection(solution.values)
        return selection, solution.objective, bound, bound < solution.bound * (1 - self._gap)

    def _bound_without_crews(self) -> None:
        """Where packages are too many to list, the cheapest alone still bound the cost."""
        knowledge = Knowledge(self._knowledge.series)
        packages = self._packager.packages(knowledge.burden(self._tasks), self._solver.clock)
        if packages.is_complete:
            self._bound = self._solve(packages, knowledge)[2]

    def _staff(self, selection: Selection, *, try_hard: bool) -> tuple[list[list[Load]], bool]:
        """Pack each team's work. Also return whether the master has learnt from a failure."""
        by_team, has_learnt = [], False
        for staffer, counts, crews in zip(
            self._staffers, selection.work, selection.crews, strict=True
        ):
            if not self._spec.teams[staffer.team].fixed_cost:
                crews = self._spec.teams[staffer.team].count
            loads = staffer.quick_loads(counts, crews)
            if len(loads) > crews and try_hard:
                if staffer.objection(counts, crews, self._knowledge):
                    has_learnt = True
                elif isinstance(answer := staffer.settle(counts, crews), Cover):
                    self._knowledge.covers.append(answer)
                    has_learnt = True
                elif answer is not None:
                    loads = answer
            by_team.append(loads)
        return by_team, has_learnt

    def _play_safe(
        self, packages: Packages, selection: Selection, loads: list[list[Load]], miss: float
    ) -> None:
        """Look for a good plan by asking the master for a margin. This proves nothing."""
        tighter: dict[int, Capacity] = {}
        margin = 0.0
        for attempt in range(_CAUTIOUS_ROUNDS):
            margin = max(margin, miss * 2**attempt) if self._is_large else 0
            for staffer, counts, crews in zip(
                self._staffers, selection.work, selection.crews, strict=True
            ):
                if len(own := loads[staffer.team]) > crews > 0:
                    sizes = staffer.method.sizes
                    packed = sorted((sizes[load].sum() for load in own), reverse=True)[:crews]
                    # Large teams know how full a crew gets. Small ones feel their way down.
                    room = min(
                        sizes @ counts / crews * (1 - 0.002 * 2**attempt),
                        np.mean(packed) * 1.02 if crews < 8 else np.mean(packed),
                    )
                    tighter[staffer.team] = Capacity(
                        staffer.team, np.minimum(sizes / max(room, 1e-9), 1)
                    )
            capacities = [*self._knowledge.capacities, *tighter.values()]
            cautious = replace(self._knowledge, capacities=capacities, margin=margin)
            if not self._is_open():
                return
            found, cost, *_ = self._solve(packages, cautious)
            if found is None or not self._is_open_to(cost * (1 + 2e-3 * self._is_large)):
                return
            selection, miss = found, self._knowledge.series.learn(found.packages)
            loads, _ = self._staff(selection, try_hard=not miss)
            if not miss:
                self._offer(selection, loads)
            if self._cost <= cost * (1 + 1e-9):
                return

    def _offer(self, selection: Selection, loads: list[list[Load]]) -> None:
        spec, hired = self._spec, list(zip(self._spec.teams, map(len, loads), strict=True))
        spent = float((self._tasks.cost * selection.work).sum())
        spent += sum(team.fixed_cost * crews for team, crews in hired)
        flown = set(selection.packages.mission.tolist())
        cost = spent + sum(
            m.penalty for n, m in enumerate(spec.missions.values()) if n not in flown
        )
        affordable = spec.budget is None or spent <= spec.budget * (1 + 1e-9) + 1e-6
        if affordable and all(crews <= team.count for team, crews in hired) and cost < self._cost:
            self._best = _Candidate(cost, selection.packages, loads)

    def _decisions(self, candidate: _Candidate) -> Decisions:
        tasks, packages = self._tasks, candidate.packages
        waiting = defaultdict(list)
        for number in [*tasks.pinned.values(), *packages.tasks[packages.tasks != NOTHING]]:
            waiting[tasks.kind[number]].append(number)
        hours = np.array([action.duration.mean for action in tasks.actions])
        shifts = []
        for team, staffer, loads in zip(
            self._spec.teams, self._staffers, candidate.loads, strict=True
        ):
            # Crews that cost nothing to hire may as well share the work.
            free = 0 if team.fixed_cost else min(team.count, sum(map(len, loads))) - len(loads)
            for load in balance(loads + [[]] * free, hours, staffer.method):
                numbers = sorted(waiting[kind].pop() for kind in load)
                shifts.append(
                    Shift(team=team.name, tasks=tuple(tasks.all[n].order() for n in numbers))
                )
        first = packages.first_of_sortie
        missions = {
            name: tuple(
                tasks.fleet.assets[a] for a in packages.asset[first][packages.mission[first] == n]
            )
            for n, name in enumerate(self._spec.missions)
        }
        return Decisions(missions=missions, crews=tuple(shifts))
