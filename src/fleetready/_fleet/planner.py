"""Planning a fleet: solve, verify, explain."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Literal

from fleetready._errors import InputError, NoPlanError
from fleetready._files.documents import validate
from fleetready._files.writing import atomic
from fleetready._fleet.conflict import conflicting_rules
from fleetready._fleet.draft import Draft
from fleetready._fleet.fleet import Fleet
from fleetready._fleet.methods import Method, methods_by_team
from fleetready._fleet.outcome import OPTIMAL, Outcome, Watch
from fleetready._fleet.plan import Decisions, Plan, Risk
from fleetready._fleet.published import Published
from fleetready._fleet.search.loop import Search
from fleetready._fleet.tasks import Tasks
from fleetready._fleet.verify import verify
from fleetready._milp.highs import write_mps
from fleetready._milp.solver import Solver
from fleetready._progress import progress

RiskMethod = Literal["mean", "saa", "cvar", "exact"]


def plan(
    fleet: Fleet,
    *,
    method: RiskMethod = "cvar",
    confidence: float = 0.9,
    scenarios: int = 500,
    seed: int = 0,
    solver: str = "auto",
    time_limit: float = 90,
    gap: float | None = None,
    formulation: Literal["default", "published"] = "default",
    show_progress: bool = True,
) -> Plan:
    """Choose missions, repairs and crews at least cost.

    The search ends at a proven relative `gap`. Without one it proves a small fleet's optimum, and
    spends a fixed effort on a large fleet. At `time_limit` seconds, or on Ctrl-C, the best plan so
    far is returned. Raises `NoPlanError` if none exists or none was found.
    """
    risk = checked_risk(method, confidence, scenarios)
    check_search(formulation, gap)
    engine = Solver(solver, time_limit)
    with engine.clock.catching_interrupts(), progress("Planning", shown=show_progress) as update:

        def watch(cost: float, bound: float) -> None:
            update(0, _standing(cost, bound))

        tasks = Tasks(fleet, risk, seed)
        methods = methods_by_team(tasks, risk)
        if formulation == "published":
            outcome = Published(tasks, risk).solve(engine, gap, watch)
        else:
            outcome = Search(tasks, methods, engine, seed=seed, gap=gap, watch=watch).run()
        if outcome.bound == math.inf and not outcome.decisions:
            raise NoPlanError(_conflict(tasks, methods, risk, seed, engine))
        decisions, reasons = outcome.decisions, {}
        if decisions is None or not all(decisions.missions.values()):
            draft = Draft(tasks, methods, decisions)
            if formulation == "default" or decisions is None:
                decisions = draft.top_up()
                outcome = replace(outcome, bound=max(outcome.bound, draft.bound))
            reasons = {name: draft.reason(name) for name in draft.unflown}
        result = _verified(fleet, decisions, outcome, risk)
    return result.model_copy(
        update={
            "seed": seed,
            "solver": engine.name,
            "solver_reason": engine.reason,
            "unflown": reasons,
            "warnings": (*result.warnings, *_cut_short(result, engine)),
            "seconds": engine.clock.elapsed,
        }
    )


def export_mps(fleet: Fleet, path: Path, risk: Risk, seed: int) -> None:
    """Write the published formulation, on the scenarios that `plan` draws from this seed."""
    model = Published(Tasks(fleet, risk, seed), risk).model
    with atomic(path) as temporary:
        write_mps(model.arrays(), temporary)


def checked_risk(method: str, confidence: float, scenarios: int) -> Risk:
    return validate(
        {"method": method, "confidence": confidence, "scenarios": scenarios}, Risk, "risk"
    )


def check_search(formulation: str, gap: float | None) -> None:
    if formulation not in ("default", "published"):
        raise InputError(f"solver.formulation={formulation} is unknown. Use default or published.")
    if gap is not None and not (isinstance(gap, int | float) and 0 <= gap < 1):
        raise InputError(f"solver.gap={gap} must be a share from 0 to under 1, such as 0.01.")


def _verified(fleet: Fleet, decisions: Decisions, outcome: Outcome, risk: Risk) -> Plan:
    result = verify(fleet, decisions, risk)
    if result.violations and not outcome.decisions:
        raise NoPlanError("No plan was found, though one may exist. Raise solver.time_limit.")
    if result.violations:
        raise NoPlanError(f"The solver's answer failed verification: {result.violations[0]}")
    total = result.cost.total
    bound = min(max(outcome.bound, 0), total)
    gap = 1 - bound / total if total else 0.0
    status = "optimal" if gap <= OPTIMAL else "feasible"
    return result.model_copy(update={"status": status, "bound": bound, "gap": gap})


def _conflict(tasks: Tasks, methods: list[Method], risk: Risk, seed: int, engine: Solver) -> str:
    def is_impossible(fleet: Fleet) -> bool:
        if not engine.clock.left:
            return False
        eased = Tasks(fleet, risk, seed)
        search = Search(eased, methods_by_team(eased, risk), engine, seed=seed, gap=1)
        return search.run().bound == math.inf

    spec, draft = tasks.fleet.spec, Draft(tasks, methods, None)
    lines = [f"No plan exists for {spec.name}. Ease one of these:"]
    lines += [f"  - {rule}" for rule in conflicting_rules(tasks.fleet, is_impossible)]
    for name in (name for name, mission in spec.missions.items() if mission.required):
        if (why := draft.reason(name)).reason in ("floor", "assets"):
            lines.append(f"{name}: {why.detail}")
    return "\n".join(lines)


def _cut_short(result: Plan, engine: Solver) -> list[str]:
    if result.status == "optimal" or engine.clock.left:
        return []
    cause = "was interrupted" if engine.clock.interrupted else "reached its time limit"
    return [f"The search {cause}. The best plan may cost up to {result.gap:.2%} less."]


def _standing(cost: float, bound: float) -> str:
    bound = max(bound, 0)
    if math.isinf(cost):
        return f"no plan yet, bound {bound:,.2f}"
    return (
        f"best {cost:,.2f}, bound {bound:,.2f}, gap {max(0, 1 - bound / cost) if cost else 0:.2%}"
    )
