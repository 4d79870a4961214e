"""Show that a sweep gives the same plans in sequence, on joblib and on Slurm.

Joblib runs all eight trials at once, on a SQLite store that does not exist yet. The others log to
the MLflow server.

Usage: scripts/local_cluster python scripts/check_launchers.py
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

SWEEP = [
    "fleet=coal",
    "solver=highs",
    "risk.method=saa,exact",
    "risk.confidence=0.7,0.9",
    "seed=0,1",
]
TRIALS = 8


def results_on(launcher: str, folder: Path, *options: str, **environment: str) -> tuple[dict, list]:
    """The plans as written, and the costs that the sweep read back from MLflow."""
    start = time.perf_counter()
    sweep = ["plan", "-m", *SWEEP, f"hydra/launcher={launcher}", *options, f"out={launcher}"]
    subprocess.run(
        [sys.executable, "-m", "fleetready", *sweep],
        cwd=folder,
        env=os.environ | environment,
        stdout=subprocess.DEVNULL,
        check=True,
        timeout=900,
    )
    assert not (folder / "mlruns").exists(), "A run did not reach the store that it was sent to."
    plans = {
        path.parent.name: json.loads(path.read_text()) | {"seconds": None}
        for path in (folder / launcher).glob("*/plan.json")
    }
    costs = pd.read_csv(folder / launcher / "runs.csv")["cost"]
    print(
        f"{launcher}: {costs.round(2).tolist()} in {time.perf_counter() - start:.0f} s", flush=True
    )
    assert len(plans) == costs.count() == TRIALS
    return plans, costs.tolist()


def main(folder: Path) -> None:
    in_sequence = results_on("basic", folder)
    at_once = f"hydra.launcher.n_jobs={TRIALS}"
    on_joblib = results_on("joblib", folder, at_once, MLFLOW_TRACKING_URI="sqlite:///new/runs.db")
    assert on_joblib == in_sequence, "joblib gave other plans."
    assert results_on("submitit_slurm", folder) == in_sequence, "Slurm gave other plans."
    print("The same plans in sequence, on joblib and on Slurm.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
