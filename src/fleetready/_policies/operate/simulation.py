"""Play a set of decisions period by period. This shares nothing with the formulation."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

from fleetready._policies.operate.line import Line, as_typed

State = Literal["working", "standby", "waiting", "repair"]


class BrokenRuleError(RuntimeError):
    """The decisions cannot be carried out on this line."""


@dataclass(frozen=True)
class Decision:
    """What is done in one period. No component works while the line stands."""

    working: tuple[str, ...] = ()
    repairs_started: tuple[str, ...] = ()
    quantity: int = 0


@dataclass(frozen=True)
class Period:
    """What a decision led to. `stock` and `rul` are as of the period's end."""

    number: int
    decision: Decision
    states: dict[str, State]
    rul: dict[str, float]
    stock: int
    workers: int
    costs: dict[str, float]


def simulate(line: Line, decisions: list[Decision]) -> list[Period]:
    floor = _Floor(line)
    _require(len(decisions) == line.periods, "there must be one decision a period")
    periods = [floor.play(number, decision) for number, decision in enumerate(decisions, 1)]
    _require(not floor.waiting, "a component is still waiting at the end")
    return periods


class _Floor:
    def __init__(self, line: Line) -> None:
        self.line = line
        self.components = {name: component for name, component, _ in line.components()}
        self.stages = {name: stage for name, _, stage in line.components()}
        self.rul = {name: as_typed(part.rul or 0) for name, part in self.components.items()}
        self.waiting: set[str] = set()
        self.back_in: dict[str, int] = {}  # When each component in repair is ready again.
        self.stock = line.stock

    def play(self, number: int, decision: Decision) -> Period:
        self._finish_repairs(number)
        worn_out = self._take_out_worn()
        workers = self._start_repairs(number, decision.repairs_started)
        self._produce(decision)
        self.stock += decision.quantity - self.line.demand[number - 1]

        prices = self.line.costs
        charged_starts = 0 if self.line.crew is None else len(decision.repairs_started)
        costs = {
            "repair": prices.repair * worn_out,
            "repair_start": prices.repair_start * number * charged_starts,
            "downtime": prices.downtime * (not decision.working),
            "inventory": prices.inventory * max(self.stock, 0),
            "backlog": prices.backlog * max(-self.stock, 0),
        }
        states = {name: self._state(name, decision) for name in self.components}
        rul = {name: float(left) for name, left in self.rul.items()}
        return Period(number, decision, states, rul, self.stock, workers, costs)

    def _finish_repairs(self, number: int) -> None:
        for name in [name for name, period in self.back_in.items() if period == number]:
            del self.back_in[name]
            self.rul[name] = as_typed(self.components[name].restored_rul)

    def _take_out_worn(self) -> int:
        worn = {
            name
            for name, left in self.rul.items()
            if self._is_ready(name) and left <= as_typed(self.stages[name].threshold)
        }
        self.waiting |= worn
        return len(worn)

    def _start_repairs(self, number: int, names: tuple[str, ...]) -> int:
        for name in names:
            _require(name in self.waiting, f"{name} is not due for repair in period {number}")
            self.waiting.remove(name)
            self.back_in[name] = number + self.stages[name].repair_periods
        workers = sum(self.stages[name].workers for name in self.back_in)
        if self.line.crew is None:
            _require(not self.waiting, f"with no crew limit, nothing waits in period {number}")
        else:
            _require(workers <= self.line.crew[number - 1], f"period {number} lacks workers")
        return workers

    def _produce(self, decision: Decision) -> None:
        if not decision.working:
            _require(decision.quantity == 0, "a standing line produces nothing")
            return
        _require(1 <= decision.quantity <= self.line.capacity, "the quantity is out of range")
        at_work = Counter(decision.working)
        for name, stage in self.line.stages.items():
            count = sum(at_work[component] for component in stage.components)
            _require(count == 1, f"stage {name} needs one working component, not {count}")
        for name in decision.working:
            _require(self._is_ready(name), f"{name} is not ready to work")
            self.rul[name] -= as_typed(self.components[name].wear)

    def _is_ready(self, name: str) -> bool:
        return name not in self.waiting and name not in self.back_in

    def _state(self, name: str, decision: Decision) -> State:
        if self._is_ready(name):
            return "working" if name in decision.working else "standby"
        return "waiting" if name in self.waiting else "repair"


def _require(holds: bool, rule: str) -> None:
    if not holds:
        raise BrokenRuleError(rule)
