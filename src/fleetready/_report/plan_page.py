"""A plan as one self-contained page."""

from pathlib import Path

from fleetready._fleet.fleet import Fleet
from fleetready._fleet.plan import Plan
from fleetready._report.page import Section, write_page
from fleetready._report.work_orders import work_orders


def write_plan_page(path: Path, fleet: Fleet, plan: Plan, forecast: Path | None = None) -> None:
    sections = [Section("Work orders", table=work_orders(plan))]
    write_page(path, f"Plan for {fleet.spec.name}", sections, notices=plan.warnings)
