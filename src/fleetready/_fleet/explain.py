"""Why a plan leaves a mission unflown."""

import math

import numpy as np

from fleetready._fleet.methods import NOTHING, Method
from fleetready._fleet.missions import TOLERANCE, Mission
from fleetready._fleet.plan import Plan, Unflown
from fleetready._fleet.search.knowledge import Knowledge
from fleetready._fleet.search.packages import Packager
from fleetready._fleet.search.series import SeriesFloors
from fleetready._fleet.search.shortlist import Pricer
from fleetready._fleet.tasks import Tasks
from fleetready._fleet.verify import floors_of, reliabilities
from fleetready._milp.clock import Clock
from fleetready._milp.model import Indices

_CREWS_TRIED = 8


class Explainer:
    """Asks what it would take to add the mission to the plan as it stands."""

    def __init__(self, tasks: Tasks, methods: list[Method], plan: Plan) -> None:
        self._tasks, self._methods, self._plan = tasks, methods, plan
        self._fleet, self._spec = tasks.fleet, tasks.fleet.spec
        self._cost = np.where(tasks.allowed, tasks.cost, tasks.cost.max(axis=0)).min(axis=0)
        knowledge = Knowledge(SeriesFloors(list(self._spec.missions.values())))
        self._packages = Packager(tasks).packages(self._cost[tasks.kind, None], Clock(10))
        self._prices, self._cheapest = Pricer(self._packages, knowledge).cheapest(
            self._cost[tasks.kind]
        )

    def explain(self, name: str) -> Unflown:
        mission, assets = self._spec.missions[name], self._fleet.assets
        available = [asset for asset in assets if self._fleet.may_fly(asset, name)]
        if len(available) < mission.assets:
            return Unflown(
                reason="assets",
                detail=f"It needs {_assets(mission.assets)}, and only {len(available)} may fly it.",
            )
        first = self._packages.first_of_sortie
        sorties = np.flatnonzero(
            self._packages.mission[first] == list(self._spec.missions).index(name)
        )
        able = {assets[self._packages.asset[first[sortie]]]: sortie for sortie in sorties}
        if mission.asset_reliability:
            able = {
                a: s
                for a, s in able.items()
                if self._best(a, mission)[None] >= mission.asset_reliability - TOLERANCE
            }
        if not able and not any(team.count for team in self._spec.teams):
            return Unflown(reason="crew_time", detail="It needs work, and there is no crew.")
        if not able:
            return Unflown(reason="floor", detail=self._unreachable_floor(available, mission))
        busy = {asset for flying in self._plan.missions.values() for asset in flying}
        idle = sorted((s for a, s in able.items() if a not in busy), key=lambda s: self._prices[s])
        if len(idle) < mission.assets:
            detail = f"It needs {_assets(mission.assets)}, and {len(able)} can reach its floors"
            taken = f", but other missions take {len(able) - len(idle)}" * (len(idle) < len(able))
            return Unflown(reason="assets", detail=f"{detail}{taken}.")
        return self._price_of(self._work(idle[: mission.assets]), mission)

    def _work(self, sorties: list[int]) -> Indices:
        """The kinds of the cheapest tasks that ready these sorties."""
        chosen = self._packages[self._cheapest & np.isin(self._packages.sortie, sorties)]
        numbers = chosen.tasks[chosen.first_of_need]
        return self._tasks.kind[numbers[numbers != NOTHING]]

    def _price_of(self, work: Indices, mission: Mission) -> Unflown:
        price, spec, spent = self._cost[work].sum(), self._spec, self._plan.cost
        hiring = 0 if price >= mission.penalty else self._cost_of_more_crews(work)
        if math.isinf(hiring):
            hours = sum(self._tasks.actions[kind].duration.mean for kind in work)
            detail = f"Readying it takes {hours:,.1f} more hours, which the crews cannot fit into the break."
            return Unflown(reason="crew_time", detail=detail)
        price += hiring
        if price >= mission.penalty * (1 - 1e-6):
            return Unflown(
                reason="cost",
                detail=f"Readying it costs {price:,.2f}, and its penalty is only {mission.penalty:,.2f}.",
            )
        planned = [kind for loads in self._loads() for load in loads for kind in load]
        for (spare, stock), used in zip(spec.spares.items(), self._tasks.spares, strict=True):
            if (wanted := used[work].sum()) > (left := stock - used[planned].sum()):
                return Unflown(
                    reason="spares",
                    detail=f"Readying it takes {wanted:g} of the spare {spare}, and {left:g} remain.",
                )
        if spec.budget is not None and price > (left := spec.budget - spent.work - spent.crews):
            return Unflown(
                reason="budget",
                detail=f"Readying it costs {price:,.2f}, and {left:,.2f} of the budget remains.",
            )
        return Unflown(
            reason="unproven",
            detail="The search ended before it found room. Raise solver.time_limit.",
        )

    def _cost_of_more_crews(self, work: Indices) -> float:
        """Give each task to a crew with room, else hire one. Infinite if neither is possible."""
        cost, by_team, teams = 0.0, self._loads(), self._spec.teams
        for kind in sorted(work.tolist(), key=lambda kind: -self._methods[0].sizes[kind]):
            places = []
            for number in np.flatnonzero(self._tasks.allowed[:, kind]):
                loads, method = by_team[number], self._methods[number]
                loads.sort(key=lambda load: method.sizes[load].sum())
                places += [
                    (0.0, number, load)
                    for load in loads[:_CREWS_TRIED]
                    if method.fits([*load, kind])
                ]
                if len(loads) < teams[number].count and method.fits([kind]):
                    places.append((teams[number].fixed_cost, number, []))
            if not places:
                return math.inf
            hiring, number, load = min(places, key=lambda place: place[0])
            if not load:
                by_team[number].append(load)
            load.append(kind)
            cost += hiring
        return cost

    def _loads(self) -> list[list[list[int]]]:
        tasks = self._tasks
        kinds = {
            (t.asset, t.component, t.name): int(k)
            for t, k in zip(tasks.all, tasks.kind, strict=True)
        }
        return [
            [
                [kinds[t.asset, t.component, t.action] for t in crew.tasks]
                for crew in self._plan.crews
                if crew.team == team.name
            ]
            for team in self._spec.teams
        ]

    def _unreachable_floor(self, assets: list[str], mission: Mission) -> str:
        bests = [self._best(asset, mission) for asset in assets]
        missed = [
            f"{floor:g} on {subsystem or 'the whole asset'} (at best {best:.6g})"
            for subsystem, floor in floors_of(mission).items()
            if (best := max(each[subsystem] for each in bests)) < floor - TOLERANCE
        ]
        if missed:
            return f"No asset can reach {', or '.join(missed)}."
        short = {
            name or "the whole asset"
            for each in bests
            for name, floor in floors_of(mission).items()
            if each[name] < floor
        }
        return f"Every asset falls short on one of {', '.join(sorted(short))}."

    def _best(self, asset: str, mission: Mission) -> dict[str | None, float]:
        """The asset's reliabilities with the best possible action on each component."""
        tasks, done = self._tasks, {}
        for component in self._spec.components:
            numbers = [
                n for n in tasks.on[asset, component] if tasks.allowed[:, tasks.kind[n]].any()
            ]
            untouched = [] if numbers and (asset, component) in tasks.pinned else [None]
            actions = [*untouched, *(tasks.all[number].action for number in numbers)]
            chances = [
                self._fleet.survival(asset, component, a, mission.lengths) @ mission.lengths.weights
                for a in actions
            ]
            if best := actions[np.argmax(chances)]:
                done[component] = best
        return reliabilities(self._fleet, asset, mission, done)


def _assets(count: int) -> str:
    return f"{count} asset{'s' * (count != 1)}"
