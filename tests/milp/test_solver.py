import itertools
import os
import signal
import sys

import highspy
import numpy as np
import pytest

from fleetready import InputError
from fleetready._milp import gurobi
from fleetready._milp.clock import Clock
from fleetready._milp.highs import write_mps
from fleetready._milp.model import Model
from fleetready._milp.solver import Solver


def knapsack(values, weights, room):
    model = Model()
    model.constant = 100
    model.row(model.variables(len(values), cost=-np.asarray(values)), weights, high=room)
    return model


@pytest.mark.parametrize("seed", range(3))
def test_a_knapsack_matches_brute_force(solver, seed):
    values, weights = np.random.default_rng(seed).uniform(1, 9, (2, 8))
    choices = np.array(list(itertools.product([0, 1], repeat=8)))
    best = 100 - (choices @ values)[choices @ weights <= 20].max()
    solution = Solver(solver).solve(knapsack(values, weights, 20))
    assert solution.status == "optimal"
    assert (solution.objective, solution.bound) == pytest.approx((best, best))


def test_a_dual_is_the_worth_of_one_more_unit(solver):
    solution = Solver(solver).solve(knapsack([6, 4], [2, 4], 3), relax=True)
    assert solution.values == pytest.approx([1, 0.25])
    assert solution.duals == pytest.approx([-1])


def test_an_infeasible_model_has_an_infinite_bound(solver):
    solution = Solver(solver).solve(knapsack([1], [1], -1))
    assert (solution.status, solution.values, solution.bound) == ("infeasible", None, np.inf)


def test_highs_takes_over_when_gurobi_is_missing(monkeypatch):
    monkeypatch.setitem(sys.modules, "gurobipy", None)
    solver = Solver("auto")
    assert solver.solve(knapsack([1], [1], 1)).objective == 99
    assert solver.name == "highs"
    assert "not installed" in solver.reason


@pytest.mark.parametrize("choice", ["auto", "gurobi"])
@pytest.mark.parametrize(
    ("code", "words"), [(10009, "License expired"), (10010, "licence refuses")]
)
def test_a_licence_never_stops_the_job(monkeypatch, choice, code, words):
    import gurobipy

    def refuse():
        raise gurobipy.GurobiError(code, "License expired")

    monkeypatch.setattr(gurobi, "_environment", refuse)
    solver = Solver(choice)
    assert solver.solve(knapsack([1], [1], 1)).objective == 99
    assert solver.name == "highs"
    assert words in solver.reason


def test_the_first_ctrl_c_runs_the_clock_out_and_the_second_stops_the_program():
    clock = Clock(100)
    with clock.catching_interrupts():
        os.kill(os.getpid(), signal.SIGINT)
        assert clock.left == 0
        with pytest.raises(KeyboardInterrupt):
            os.kill(os.getpid(), signal.SIGINT)


def test_an_mps_file_holds_the_same_model(tmp_path):
    write_mps(knapsack([6, 4, 5], [2, 4, 3], 5).arrays(), tmp_path / "model.mps")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "model.mps"))
    highs.run()
    assert highs.getObjectiveValue() == 100 - 6 - 5


@pytest.mark.parametrize("arguments", [("cplex", 1), ("highs", 0)])
def test_a_wrong_setting_is_refused(arguments):
    with pytest.raises(InputError, match="solver"):
        Solver(*arguments)
