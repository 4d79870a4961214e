"""The adapter for HiGHS."""

from pathlib import Path
from typing import Any

import highspy
import numpy as np

from fleetready._milp.model import Arrays, Solution
from fleetready._milp.request import Request, thread_limit

_Status = highspy.HighsModelStatus


def solve(arrays: Arrays, request: Request) -> Solution:
    highs = _load(arrays)
    highs.setOptionValue("threads", thread_limit())
    highs.setOptionValue("time_limit", request.seconds)
    highs.setOptionValue("mip_rel_gap", request.gap)
    if request.nodes is not None:
        highs.setOptionValue("mip_max_nodes", request.nodes)
    if request.start is not None:
        count = len(request.start)
        highs.setSolution(count, np.arange(count, dtype=np.int32), request.start)

    def poll(event: Any) -> None:
        if request.should_stop(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound):
            event.interrupt()

    highs.cbMipInterrupt.subscribe(poll)
    highs.run()
    return _read(highs, is_linear=not arrays.integer.any())


def write_mps(arrays: Arrays, path: Path) -> None:
    if _load(arrays).writeModel(str(path)) == highspy.HighsStatus.kError:
        raise OSError(f"cannot write {path}")


def _load(arrays: Arrays) -> Any:
    highs: Any = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    matrix = arrays.matrix
    highs.passModel(
        matrix.shape[1],
        matrix.shape[0],
        matrix.nnz,
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        arrays.constant,
        arrays.cost,
        arrays.low,
        arrays.high,
        arrays.row_low,
        arrays.row_high,
        matrix.indptr,
        matrix.indices,
        matrix.data,
        arrays.integer.astype(np.int32),
    )
    return highs


def _read(highs: Any, *, is_linear: bool) -> Solution:
    status, info, found = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
    # Every model here has bounded cost, so "unbounded or infeasible" means infeasible.
    if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
        return Solution("infeasible", bound=np.inf)
    values, objective = np.array(found.col_value), info.objective_function_value
    if is_linear:
        if status != _Status.kOptimal:
            return Solution("stopped")
        return Solution("optimal", values, objective, objective, np.array(found.row_dual))
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Solution("stopped", bound=info.mip_dual_bound)
    if status == _Status.kOptimal:
        return Solution("optimal", values, objective, info.mip_dual_bound)
    return Solution("stopped", values, objective, info.mip_dual_bound)
