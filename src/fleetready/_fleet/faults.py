"""The rules that a plan can break and the doubts that it can raise, each in a sentence."""

from collections import Counter
from collections.abc import Iterator, Mapping

from fleetready._fleet.fleet import Fleet
from fleetready._fleet.missions import TOLERANCE
from fleetready._fleet.parts import Action
from fleetready._fleet.plan import Cost, Crew, Reliability
from fleetready._fleet.spec import Team


def late_crews(crews: list[Crew], confidence: float) -> list[str]:
    return [
        f"Crew {number} finishes in time with probability {crew.completion_probability:.4f}, "
        f"under the {confidence:g} asked for."
        for number, crew in enumerate(crews, 1)
        if crew.completion_probability < confidence - 5e-7  # It was rounded to six places.
    ]


def doubtful_crews(crews: list[Crew], confidence: float) -> Iterator[str]:
    for number, crew in enumerate(crews, 1):
        chance, error = crew.completion_probability, crew.completion_error
        if error > 0.02 and chance - error < confidence <= chance:
            yield (
                f"Crew {number}'s chance of finishing may be off by {error:.2f}, since its work "
                "often ends very near the end of the break. Round the durations, or add a margin."
            )


def mission_faults(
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


def task_faults(fleet: Fleet, crews: list[Crew], teams: list[Team]) -> Iterator[str]:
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
            if not team.can_do(fleet.action(task)):
                yield f"{team.name} lacks the skill for {name} on {asset} {component}."
    for pin in fleet.spec.pinned:
        action, doer = seen.get((pin.asset, pin.component), (None, None))
        if action != pin.action or pin.team not in (None, doer):
            yield f"{pin.action} on {pin.asset} {pin.component} is not done as pinned."


def resource_faults(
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


def beyond_the_cap(fleet: Fleet) -> Iterator[str]:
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
