"""A plan in a few lines of the terminal."""

from rich.console import Console

from fleetready._fleet.fleet import Fleet
from fleetready._fleet.plan import Plan
from fleetready._report.text import printable


def print_plan(console: Console, fleet: Fleet, plan: Plan) -> None:
    console.print(printable(f"{fleet.spec.name}: {plan.status}, cost {plan.cost.total:,.2f}"))
    for name, assets in plan.missions.items():
        console.print(printable(f"{name}: {', '.join(assets[:8]) or 'unflown'}"))
