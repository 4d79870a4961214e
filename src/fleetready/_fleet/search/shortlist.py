"""Choosing the packages worth showing to the integer solver, where there are too many.

Column generation solves the linear master. Its prices give each package a *regret*: any plan
that uses the package costs at least the linear bound plus that regret.
"""

from dataclasses import dataclass

import numpy as np

from fleetready._fleet.methods import Flags, totals
from fleetready._fleet.search.knowledge import Knowledge
from fleetready._fleet.search.master import Master
from fleetready._fleet.search.packages import Packages
from fleetready._fleet.tasks import Tasks
from fleetready._milp.model import Floats, Indices
from fleetready._milp.solver import Solver

_MOST_PRICINGS = 12


@dataclass(frozen=True)
class Shortlist:
    packages: Packages
    bound: float = -np.inf  # On any plan.
    bound_without: float = np.inf  # On any plan that uses a package left off the list.


def shortlist(
    tasks: Tasks, packages: Packages, knowledge: Knowledge, solver: Solver, size: int
) -> Shortlist:
    if len(packages) <= size:
        return Shortlist(packages)
    pricer = Pricer(packages, knowledge)
    first = packages.first_of_sortie
    costs, tried = pricer.cheapest(_opening_prices(tasks, knowledge)[tasks.kind])
    bound, regret = -np.inf, pricer.excess + costs[packages.sortie]
    for _ in range(_MOST_PRICINGS):
        master = Master(tasks, packages[tried], knowledge, for_prices=True)
        solution = solver.solve(master.model, relax=True)
        if solution.duals is None:
            bound = max(bound, solution.bound)
            break
        prices, assets, seats = master.prices(solution.duals)
        costs, cheapest = pricer.cheapest(prices[tasks.kind])
        reduced = costs - assets[packages.asset[first]] - seats[packages.mission[first]]
        gains = np.zeros(len(assets))
        np.minimum.at(gains, packages.asset[first], reduced)
        if solution.objective + gains.sum() > bound:
            bound = solution.objective + gains.sum()
            regret = pricer.excess + (reduced - gains[packages.asset[first]])[packages.sortie]
        promising = cheapest & ~tried & (reduced < 0)[packages.sortie]
        if not promising.any() or solution.objective - bound <= 2e-5 * solution.objective:
            break
        tried |= promising
    # Ties are all kept: among them is the linear solution, which a whole plan grows from.
    threshold = np.partition(regret, size)[size]
    kept = regret <= threshold + 1e-6
    return Shortlist(packages[kept], bound, bound + regret[~kept].min(initial=np.inf))


def _opening_prices(tasks: Tasks, knowledge: Knowledge) -> Floats:
    """The prices that hold while crews are plentiful: a task's cost, and its share of a crew."""
    crews = np.zeros_like(tasks.cost)
    for capacity in knowledge.capacities:
        share = tasks.fleet.spec.teams[capacity.team].fixed_cost * capacity.shares
        crews[capacity.team] = np.maximum(crews[capacity.team], share)
    return np.where(tasks.allowed, tasks.cost + crews, np.inf).min(axis=0)


class Pricer:
    """Finds each sortie's cheapest packages. A floor on the asset gets a price of its own."""

    def __init__(self, packages: Packages, knowledge: Knowledge) -> None:
        self._packages = packages
        self._sortie_of_need = packages.sortie[packages.first_of_need]
        self._losses = np.zeros(len(packages))
        self._allowances = np.zeros(len(packages.first_of_sortie))
        for row in knowledge.series.rows(packages, first_only=True):
            self._losses[row.packages] = row.losses
            self._allowances[row.sortie] = row.allowance - knowledge.margin
        self.excess = np.zeros(
            len(packages)
        )  # Over the cheapest for the same need, when last priced.

    def cheapest(self, task_prices: Floats) -> tuple[Floats, Flags]:
        """A floor under each sortie's price, and the packages that attain it."""
        packages = self._packages
        prices = totals(task_prices, packages.tasks)
        low, high = self._loss_prices(prices)
        marked = np.zeros(len(packages), bool)
        marked[self._best(prices, low)] = True
        marked[best := self._best(prices, high)] = True
        prices += high[packages.sortie] * self._losses
        self.excess = prices - prices[best][packages.need]
        return np.bincount(self._sortie_of_need, prices[best]) - high * self._allowances, marked

    def _loss_prices(self, prices: Floats) -> tuple[Floats, Floats]:
        """For each sortie, a price of loss just too low to meet its floor, and one just enough."""
        if not self._losses.any():
            return self._allowances * 0, self._allowances * 0
        low, high = np.outer([1e-9, 1e3], np.full(len(self._allowances), prices.max() or 1))
        for _ in range(18):
            middle = np.sqrt(low * high)
            losses = np.bincount(self._sortie_of_need, self._losses[self._best(prices, middle)])
            meets = losses <= self._allowances
            low, high = np.where(meets, low, middle), np.where(meets, middle, high)
        return low, high

    def _best(self, prices: Floats, loss_prices: Floats) -> Indices:
        packages = self._packages
        prices = prices + loss_prices[packages.sortie] * self._losses
        least = np.minimum.reduceat(prices, packages.first_of_need)
        ties = np.flatnonzero(prices == least[packages.need])
        return ties[np.diff(packages.need[ties], prepend=-1) > 0]
