"""What was proven about a schedule, in words."""

from fleetready._milp.proof import Proof
from fleetready._report.text import format_value

_SOLVERS = {"highs": "HiGHS", "gurobi": "Gurobi"}


def describe_proof(proof: Proof) -> str:
    verdict = "Proven optimal"
    if proof.status != "optimal":
        verdict = f"Within {proof.gap:.2%} of the bound, {format_value(proof.bound)}"
    return f"{verdict}. {_SOLVERS[proof.solver]} took {proof.seconds:.1f} s; {proof.solver_reason}."
