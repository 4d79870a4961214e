"""Show that a sweep gives the same plans in sequence, on joblib and on Slurm.

Usage: scripts/local_cluster python scripts/check_launchers.py
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

SWEEP = ["plan", "-m", "fleet=coal", "solver=highs", "risk.method=saa,exact", "seed=0,1"]
TRIALS = 4


def results_on(launcher: str, folder: Path) -> tuple[dict, list]:
    """The plans as written, and the costs as `compare` reads them back from MLflow."""
    start = time.perf_counter()
    sweep = [*SWEEP, f"hydra/launcher={launcher}", f"out={launcher}"]
    for arguments in (sweep, ["compare", f"out={launcher}-compared"]):
        command = [sys.executable, "-m", "fleetready", *arguments]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL, timeout=300)
    plans = {
        path.parent.name: json.loads(path.read_text()) | {"seconds": None}
        for path in (folder / launcher).glob("*/plan.json")
    }
    costs = pd.read_csv(folder / f"{launcher}-compared" / "runs.csv")["cost"].tolist()
    print(f"{launcher}: costs {costs} in {time.perf_counter() - start:.0f} s", flush=True)
    return plans, costs


def main(folder: Path) -> None:
    plans, costs = results_on("basic", folder)
    assert len(plans) == len(costs) == TRIALS
    for launcher in ("joblib", "submitit_slurm"):
        assert results_on(launcher, folder) == (plans, costs), f"{launcher} gave other results"
    assert not (folder / "mlruns").exists(), "A run did not reach the MLflow server."
    print("The same plans in sequence, on joblib and on Slurm.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
