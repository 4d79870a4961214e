"""What a plan really costs and promises, worked out from the fleet with none of the search."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from fleetready._errors import InputError
from fleetready._fleet.fleet import Fleet
from fleetready._fleet.missions import TOLERANCE, Mission
from fleetready._fleet.parts import Action
from fleetready._fleet.plan import Cost, Crew, Decisions, Plan, Reliability, Risk, Shift, Task
from fleetready._fleet.spec import Team, require
from fleetready._reliability.distributions import Floats
from fleetready._reliability.survival import at_least
from fleetready._reliability.workloads import Break, Workload

Done = Mapping[str, Action]  # One asset's actions, by component.


def verify(fleet: Fleet, decisions: Decisions, risk: Risk) -> Plan:
    """Score `decisions`. A crew under the confidence is a violation for `exact`, else a warning."""
    _check_names(fleet, decisions)
    spec, window = fleet.spec, Break(fleet.spec.break_)
    teams = [_team(fleet, shift) for shift in decisions.crews]
    done: dict[str, dict[str, Action]] = {asset: {} for asset in fleet.assets}
    crews, works, used = [], [], []
    for shift, team in zip(decisions.crews, teams, strict=True):
        actions = [_action(fleet, task.asset, task.component, task.action) for task in shift.tasks]
        for task, action in zip(shift.tasks, actions, strict=True):
            done[task.asset][task.component] = action
        works.append(window.workload([team.duration(action) for action in actions]))
        crews.append(_crew(shift, team, actions, window, works[-1]))
        used += actions

    missions = {name: decisions.missions.get(name, ()) for name in spec.missions}
    floors = [
        floor
        for name, assets in missions.items()
        for asset in assets
        for floor in _floors(fleet, asset, name, done[asset])
    ]
    cost = _cost(fleet, missions, crews, teams)
    late = _late_crews(crews, risk.confidence)
    violations = [
        *_mission_faults(fleet, missions, floors),
        *_task_faults(fleet, crews, teams),
        *_resource_faults(fleet, teams, used, cost),
        *(late if risk.method == "exact" else ()),
    ]
    return Plan(
        fleet=spec.name,
        status="violated" if violations else "feasible",
        cost=cost,
        risk=risk,
        missions=missions,
        crews=tuple(crews),
        all_crews_probability=round(window.joint_completion(works), 6),
        reliability=tuple(floors),
        simulated=bool(fleet.samples and fleet.samples.simulated),
        warnings=(
            *(() if risk.method == "exact" else late),
            *_doubtful_crews(crews, risk.confidence),
            *_beyond_the_cap(fleet),
        ),
        violations=tuple(violations),
    )


def reliabilities(
    fleet: Fleet, asset: str, mission: Mission, done: Done
) -> dict[str | None, float]:
    """The reliability of each subsystem that the mission needs; under None, of them all."""
    lengths = mission.lengths

    def survival(component: str) -> Floats:
        chances = fleet.survival(asset, component, done.get(component), lengths)
        if fleet.spec.averaging == "per_component":
            return np.full_like(chances, chances @ lengths.weights)
        return chances

    curves: dict[str | None, Floats] = {}
    for name in fleet.spec.floors(mission):
        subsystem = fleet.spec.subsystems[name]
        curves[name] = at_least(subsystem.needs, [survival(part) for part in subsystem.components])
    curves[None] = np.prod(list(curves.values()), axis=0)
    return {name: min(1.0, float(curve @ lengths.weights)) for name, curve in curves.items()}


def floors_of(mission: Mission) -> dict[str | None, float]:
    floors = [*mission.reliability.items(), (None, mission.asset_reliability)]
    return {name: floor for name, floor in floors if floor is not None}


def _check_names(fleet: Fleet, decisions: Decisions) -> None:
    spec = fleet.spec
    try:
        require(decisions.missions, spec.missions, "missions", "mission")
        for name, assets in decisions.missions.items():
            require(assets, fleet.state, f"mission {name}", "asset")
        for number, shift in enumerate(decisions.crews, 1):
            place, names = f"crew {number}", [team.name for team in spec.teams]
            require([shift.team or (None if len(names) == 1 else "")], names, place, "team")
            for task in shift.tasks:
                require([task.asset], fleet.state, place, "asset")
                require([task.component], spec.components, place, "component")
                known = {
                    *spec.components[task.component].actions,
                    *fleet.actions(task.asset, task.component),
                }
                require([task.action], sorted(known), f"{place}, {task.component}", "action")
    except ValueError as error:
        raise InputError(str(error)) from None


def _team(fleet: Fleet, shift: Shift) -> Team:
    return next(team for team in fleet.spec.teams if shift.team in (None, team.name))


def _action(fleet: Fleet, asset: str, component: str, name: str) -> Action:
    return (
        fleet.spec.components[component].actions.get(name) or fleet.actions(asset, component)[name]
    )


def _crew(shift: Shift, team: Team, actions: list[Action], window: Break, work: Workload) -> Crew:
    return Crew(
        team=team.name,
        tasks=tuple(
            Task(
                asset=t.asset,
                component=t.component,
                action=t.action,
                hours=team.hours(a),
                cost=team.cost(a),
            )
            for t, a in zip(shift.tasks, actions, strict=True)
        ),
        expected_hours=work.mean,
        completion_probability=round(window.completion(work), 6),
        completion_error=round(window.completion_error(work), 6),
        expected_overtime=round(window.overtime(work), 6),
    )


def _floors(fleet: Fleet, asset: str, name: str, done: Done) -> Iterator[Reliability]:
    mission = fleet.spec.missions[name]
    before, after = (reliabilities(fleet, asset, mission, actions) for actions in ({}, done))
    for subsystem, floor in floors_of(mission).items():
        yield Reliability(
            asset=asset,
            mission=name,
            subsystem=subsystem,
            floor=floor,
            before=before[subsystem],
            after=after[subsystem],
        )


def _cost(
    fleet: Fleet, missions: Mapping[str, tuple[str, ...]], crews: list[Crew], teams: list[Team]
) -> Cost:
    penalty = math.fsum(
        mission.penalty
        for name, mission in fleet.spec.missions.items()
        if len(set(missions[name])) < mission.assets
    )
    work = math.fsum(task.cost for crew in crews for task in crew.tasks)
    hiring = math.fsum(team.fixed_cost for team in teams)
    return Cost(total=penalty + work + hiring, penalty=penalty, work=work, crews=hiring)


def _late_crews(crews: list[Crew], confidence: float) -> list[str]:
    return [
        f"Crew {number} finishes in time with probability {crew.completion_probability:.4f}, "
        f"under the {confidence:g} asked for."
        for number, crew in enumerate(crews, 1)
        if crew.completion_probability < confidence - 5e-7  # It was rounded to six places.
    ]


def _doubtful_crews(crews: list[Crew], confidence: float) -> Iterator[str]:
    for number, crew in enumerate(crews, 1):
        chance, error = crew.completion_probability, crew.completion_error
        if error > 0.02 and chance - error < confidence <= chance:
            yield (
                f"Crew {number}'s chance of finishing may be off by {error:.2f}, since its work "
                "often ends very near the end of the break. Round the durations, or add a margin."
            )


def _mission_faults(
    fleet: Fleet, missions: Mapping[str, tuple[str, ...]], floors: list[Reliability]
) -> Iterator[str]:
    for asset, count in Counter(a for assets in missions.values() for a in assets).items():
        if count > 1:
            yield f"{asset} is assigned {count} times."
    for name, mission in fleet.spec.missions.items():
        if mission.required and len(set(missions[name])) < mission.assets:
            yield f"{name} is required, but has {len(missions[name])} of {mission.assets} assets."
        for asset in missions[name]:
            if not fleet.may_fly(asset, name):
                yield f"{asset} is unavailable for {name}, or barred from it."
    for floor in floors:
        if floor.after < floor.floor - 2 * TOLERANCE:
            yield (
                f"{floor.asset} {floor.subsystem or 'as a whole'} has reliability "
                f"{floor.after:.6f}, under the {floor.floor:g} that {floor.mission} needs."
            )


def _task_faults(fleet: Fleet, crews: list[Crew], teams: list[Team]) -> Iterator[str]:
    seen: dict[tuple[str, str], tuple[str, str]] = {}
    for crew, team in zip(crews, teams, strict=True):
        for task in crew.tasks:
            asset, component, name = task.asset, task.component, task.action
            if (asset, component) in seen:
                yield f"{asset} {component} has two actions."
            seen[asset, component] = name, team.name
            if name not in fleet.actions(asset, component):
                yield f"{name} does not suit the status of {asset} {component}."
            if any(rule.covers(asset, component, name) for rule in fleet.spec.forbidden):
                yield f"{name} on {asset} {component} is forbidden."
            if not team.can_do(_action(fleet, asset, component, name)):
                yield f"{team.name} lacks the skill for {name} on {asset} {component}."
    for pin in fleet.spec.pinned:
        action, doer = seen.get((pin.asset, pin.component), (None, None))
        if action != pin.action or pin.team not in (None, doer):
            yield f"{pin.action} on {pin.asset} {pin.component} is not done as pinned."


def _resource_faults(
    fleet: Fleet, teams: list[Team], used: list[Action], cost: Cost
) -> Iterator[str]:
    spec, hired = fleet.spec, Counter(team.name for team in teams)
    for team in spec.teams:
        if hired[team.name] > team.count:
            yield f"It hires {hired[team.name]} of {team.name}, and there are {team.count}."
    for spare, stock in spec.spares.items():
        if (count := sum(action.spares.get(spare, 0) for action in used)) > stock:
            yield f"It uses {count} of the spare {spare}, and there are {stock}."
    if spec.budget is not None and cost.work + cost.crews > spec.budget * (1 + 1e-9) + 1e-6:
        yield f"It spends {cost.work + cost.crews:,.2f}, over the budget of {spec.budget:,.2f}."


def _beyond_the_cap(fleet: Fleet) -> Iterator[str]:
    """Samples cannot exceed the model's cap, so they rate a longer mission 0 for every unit."""
    if fleet.samples is None:
        return
    cap = fleet.samples.cap or max(lives.max() for lives in fleet.samples.by_unit.values())
    limit = "the RUL model's cap" if fleet.samples.cap else "the longest RUL sample"
    for name, mission in fleet.spec.missions.items():
        if mission.cycles and float(mission.cycles.quantile(0.999)) >= cap:
            yield (
                f"{name} can last {float(mission.cycles.quantile(0.999)):g} cycles, and {limit} is "
                f"{cap:g}. The samples cannot vouch for a part that long, so only work on it "
                "counts. Train with a higher cap."
            )
