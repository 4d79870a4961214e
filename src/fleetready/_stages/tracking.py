"""MLflow runs."""

import logging
import os
from functools import cache
from pathlib import Path
from typing import Any

from filelock import FileLock


def client() -> Any:
    return _client(os.environ.get("MLFLOW_TRACKING_URI") or "", Path.cwd())


@cache
def _client(uri: str, folder: Path) -> Any:
    os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
    import mlflow

    logging.getLogger("mlflow").setLevel(logging.ERROR)
    (folder / "mlruns").mkdir(exist_ok=True)
    with FileLock(folder / "mlruns" / ".lock"):
        return mlflow.MlflowClient(uri or f"sqlite:///{folder}/mlruns/mlflow.db")
