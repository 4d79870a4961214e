"""How long a planned crew's tasks may take."""

from fleetready._fleet.fleet import Fleet
from fleetready._fleet.plan import Crew
from fleetready._reliability.distributions import Law


def task_durations(fleet: Fleet, crew: Crew) -> list[Law]:
    """The law of each task's hours, at this crew's speed."""
    team = next(team for team in fleet.spec.teams if team.name == crew.team)
    return [team.duration(fleet.action(task)) for task in crew.tasks]
