"""A schedule's main choices. Who works and how much is made follow from them in a moment."""

from dataclasses import dataclass

from fleetready._policies.operate.simulation import Period


@dataclass(frozen=True)
class Outline:
    running: list[bool]
    repair_starts: dict[str, list[int]]  # For every component. Periods count from 0.

    @classmethod
    def of(cls, periods: list[Period]) -> "Outline":
        decisions = [period.decision for period in periods]
        starts = {
            name: [at for at, decision in enumerate(decisions) if name in decision.repairs_started]
            for name in periods[0].states
        }
        return cls([bool(decision.working) for decision in decisions], starts)

    def then(self, later: "Outline") -> "Outline":
        starts = {
            name: [*earlier, *(len(self.running) + at for at in later.repair_starts[name])]
            for name, earlier in self.repair_starts.items()
        }
        return Outline(self.running + later.running, starts)
