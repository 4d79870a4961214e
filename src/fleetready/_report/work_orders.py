"""A plan's tasks as work orders: a row for each, in the order in which its crew takes them."""

from pathlib import Path

import pandas as pd

from fleetready._files.writing import write_csv
from fleetready._fleet.plan import Plan

_WHAT = ["crew", "team", "order", "asset", "component", "action", "mission"]
_FIGURES = ["expected_hours", "expected_start", "expected_end", "cost"]


def work_orders(plan: Plan) -> pd.DataFrame:
    """Start and end are in hours from the start of the break."""
    missions = {asset: name for name, assets in plan.missions.items() for asset in assets}
    rows = []
    for number, crew in enumerate(plan.crews, 1):
        start = 0.0
        for order, task in enumerate(crew.tasks, 1):
            what = task.asset, task.component, task.action, missions.get(task.asset, "")
            figures = task.hours, start, start + task.hours, task.cost
            rows.append((number, crew.team, order, *what, *figures))
            start += task.hours
    return pd.DataFrame(rows, columns=_WHAT + _FIGURES)


def write_work_orders(path: Path, plan: Plan) -> None:
    write_csv(path, work_orders(plan).round(2))
